"""Demand recorders: demands defined as weighted sums of responses, which any engine can read."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

type Sum = dict[Response, float]

NODAL_QUERIES = {"displacement": "nodeDisp", "velocity": "nodeVel", "acceleration": "nodeAccel"}


class Response(NamedTuple):
    """One number that OpenSees reports for a node or an element."""

    kind: Literal["displacement", "velocity", "acceleration", "element"]
    """A node's acceleration is absolute: it includes the ground's."""
    tag: int
    index: int  # type: ignore[assignment]
    """Its index in the list that OpenSees returns, from zero."""
    request: tuple[str | int, ...] = ()
    """For an element, the arguments of `eleResponse`: `("section", 1, "deformation")`."""

    @property
    def query(self) -> tuple[Any, ...]:
        """The name and the arguments of the command whose answer holds it."""
        return NODAL_QUERIES.get(self.kind, "eleResponse"), self.tag, *self.request

    def ground_share(self, directions: dict[int, int]) -> list[bool]:
        """Return whether it includes each column of the ground motion."""
        along = self.index + 1 if self.kind == "acceleration" else 0
        return [directions.get(column) == along for column in range(3)]


@dataclass(frozen=True)
class DemandRecorder:
    """One place where a demand is read. A component's demand is the largest of its recorders."""

    component: str | None
    """None for a recorder that only watches for uplift or collapse."""
    axes: tuple[Sum, ...]
    """The value is that of one sum, or the resultant of several."""
    reading: Literal["peak", "positive", "residual"] = "peak"
    """The largest absolute value, the largest positive value, or the absolute final value."""
    from_rest: bool = True
    """Whether the sums count from the gravity state."""
    offset: float = 0.0
    """Added to the first sum."""
    place: str = ""
    """One of the model's `places`, such as "pier 2"."""
    collapse_at: float | None = None
    """The analysis ends as `collapsed` at the step where the reading reaches this."""
    cause: str | None = None
    """The component that such a collapse is put down to, if that is not `component`."""
    lifts: bool = False
    """A value above zero means that a bearing has lifted."""


@dataclass(frozen=True)
class ReactionFriction:
    """A one-way `ElasticPP` spring whose strength is set, after each step, from a reaction."""

    element: int
    strength: Sum
    """It includes the gravity state's share."""
    least: float
    """The lower limit of the strength."""


def nodal_motion(node: int, direction: int) -> Response:
    """Return a node's displacement or rotation along an OpenSees direction, from 1."""
    return Response("displacement", node, direction - 1)
