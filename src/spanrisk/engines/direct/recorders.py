"""A model's recorders, read from OpenSees after each step."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from operator import call
from typing import Any

import numpy as np
from scipy import sparse

from spanrisk.core.arrays import Floats
from spanrisk.core.opensees import OpenSees
from spanrisk.engines.interface import UPLIFT, blame_recorder, recorder_owners, update_peaks
from spanrisk.models.contract import Model, ModelError
from spanrisk.models.demand_recorders import Sum

_FIRST_PARAMETER = 900_001  # clear of a model's own tags


class SumReader:
    """Weighted sums of responses. Each list is asked of OpenSees once."""

    def __init__(self, ops: OpenSees, sums: Sequence[Sum], directions: dict[int, int]) -> None:
        starts: dict[tuple[Any, ...], range] = {}
        size, column_of = 0, dict.fromkeys(chain.from_iterable(sums), 0)
        for response in column_of:
            if (query := response.query) not in starts:
                count = len(getattr(ops, query[0])(*query[1:]))
                starts[query], size = range(size, size + count), size + count
            if response.index >= len(starts[query]):
                raise ModelError(f"{query[0]}{query[1:]} has no value {response.index + 1}")
            column_of[response] = starts[query][response.index]
        self._calls = [partial(getattr(ops, name), *arguments) for name, *arguments in starts]
        weights = np.array([weight for each in sums for weight in each.values()], float)
        columns = np.array([column_of[response] for each in sums for response in each], int)
        ends = np.cumsum([0, *map(len, sums)])
        self._weights = sparse.csr_array((weights, columns, ends), shape=(len(sums), size))
        shares = np.zeros((size, 3))
        for response, column in column_of.items():
            shares[column] = response.ground_share(directions)
        self._ground = self._weights @ shares

    def read(self, ground: Floats) -> Floats:
        """`ground` is the ground's acceleration along X, Y and Z, in the model's units."""
        answers = np.fromiter(chain.from_iterable(map(call, self._calls)), float)
        return np.asarray(self._weights @ answers + self._ground @ ground)


class FrictionUpdater:
    """Sets the strength of each of a model's `frictions` between time steps."""

    def __init__(self, ops: OpenSees, model: Model) -> None:
        self._ops, self._frictions = ops, dict(enumerate(model.frictions, _FIRST_PARAMETER))
        for tag, friction in self._frictions.items():
            ops.parameter(tag, "element", friction.element, "Fy")

    def update(self, strengths: Floats) -> None:
        for (tag, friction), strength in zip(self._frictions.items(), strengths, strict=True):
            self._ops.updateParameter(tag, max(float(strength), friction.least))


class RecorderReader:
    """Keeps each recorder's reading, and updates friction from reactions. Create it at rest."""

    def __init__(self, ops: OpenSees, model: Model) -> None:
        recorders = model.recorders
        axes = [(g, axis, not turn) for g in recorders for turn, axis in enumerate(g.axes)]
        sums = [*(axis for _, axis, _ in axes), *(each.strength for each in model.frictions)]
        self._sums = SumReader(ops, sums, model.directions)
        rest = self._sums.read(np.zeros(3))[: len(axes)]
        self.offsets = np.array([g.offset * first for g, _, first in axes])
        self.offsets -= rest * [g.from_rest for g, _, _ in axes]
        self._first = np.flatnonzero([first for _, _, first in axes])
        self._signed = np.array([g.reading == "positive" and len(g.axes) == 1 for g in recorders])
        self._kept = np.array([g.reading != "residual" for g in recorders])
        self._collapse = np.array([g.collapse_at or np.inf for g in recorders])
        self._lifts = np.array([g.lifts for g in recorders], dtype=bool)
        self.readings, self.latest = np.zeros((2, len(recorders)))
        self.owners = recorder_owners(model)
        self._frictions = FrictionUpdater(ops, model)

    def read(self, ground: Floats, own: Floats, progress: Floats) -> bool:
        """Update `progress`, given the peaks of the user's function. True means a collapse."""
        values, collapsed = self._sums.read(ground), False
        self._frictions.update(values[len(self.offsets) :])
        if len(self.readings):
            values = values[: len(self.offsets)] + self.offsets
            sizes, first = np.sqrt(np.add.reduceat(values**2, self._first)), values[self._first]
            if not np.isfinite(sizes).all():
                raise ModelError("the solver returned a demand that is not a number")
            now = self.latest = np.where(self._signed, np.maximum(first, 0.0), sizes)
            self.readings = np.maximum(now, self.readings * self._kept)
            progress[UPLIFT] = progress[UPLIFT] or (first[self._lifts] > 0).any()
            if collapsed := bool((now >= self._collapse).any()):
                blame_recorder(progress, self.owners, int(np.argmax(now / self._collapse)))
        update_peaks(progress, own, self.readings, self.owners)
        return collapsed
