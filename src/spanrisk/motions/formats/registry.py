"""The formats that can be read. A file's content chooses among them; its name never does."""

from typing import Protocol

from spanrisk.motions.formats import csmip_v1, peer
from spanrisk.motions.formats.source import Source
from spanrisk.motions.motion import Component


class Format(Protocol):
    """What a format's module provides."""

    NAME: str

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> list[Component]: ...


FORMATS: tuple[Format, ...] = (csmip_v1, peer)


def parse(source: Source) -> list[Component]:
    for candidate in FORMATS:
        if candidate.recognises(source):
            return candidate.read(source)
    known = ", ".join(candidate.NAME for candidate in FORMATS)
    raise source.error(None, f"no header of a known record format ({known})")
