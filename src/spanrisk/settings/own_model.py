"""A structure that the user builds in OpenSeesPy."""

from typing import Any

from pydantic import Field

from spanrisk.settings.base import Group


class OwnModel(Group):
    """Your own OpenSeesPy model, in place of the girder bridge."""

    file: str = Field(min_length=1)
    """The Python file that builds it, from the study's folder."""
    parameters: dict[str, Any] = Field({})
    """Keyword arguments for the file's `build`."""
