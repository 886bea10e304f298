"""The condensed engine, behind the interface that both engines share."""

import numpy as np

from spanrisk.engines.condensed.model import Reduced
from spanrisk.engines.condensed.plasticity import Influences
from spanrisk.engines.condensed.stepping import integrate
from spanrisk.engines.interface import Floats, Ground, Status, analyse


class CondensedEngine:
    name = "condensed"

    def __init__(self, model: Reduced, components: tuple[str, ...]) -> None:
        self.model = model
        self.components = components
        strains = len(model.rest_strains)
        self._influences = Influences(np.empty((strains, strains)), np.zeros(strains // 3, bool))
        # Compile or load the kernel now, outside any analysis's time limit.
        analyse(self, Ground(np.zeros((1, 3)), 1.0), 1.0)

    def shake(self, ground: Ground, scale: float, trace: Floats) -> tuple[Status, str]:
        accelerations = np.ascontiguousarray(ground.acceleration_g * scale, dtype=np.float64)
        if not np.isfinite(accelerations).all():
            return "failed", "the ground motion holds a value that is not a number"
        if integrate(self.model, self._influences, accelerations, float(ground.step_s), trace):
            return "ok", ""
        return "failed", "no convergence, even in 64 parts of a step"
