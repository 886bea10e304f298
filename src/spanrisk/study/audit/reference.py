"""The audit's reference: an analysis in OpenSeesPy, with fibres only where steel yields."""

from dataclasses import replace
from itertools import product

import numpy as np

from spanrisk.engines.condensed.engine import start_condensed
from spanrisk.engines.interface import AnalysisOutcome, Ground, analyse
from spanrisk.engines.selection import EngineSpec
from spanrisk.models.bridges.elastic_members import STRAIN, ElasticMembers
from spanrisk.models.bridges.model import BuiltInModel
from spanrisk.study.analysis.cache import AnalysisCache

_NEAR_YIELD, _SHARES = 0.95, (0.98, 1.0, 1.02)  # shares of the yield strain and of the scale
_TOLERANCE_M = 1e-6  # it spares an iteration, and moved no peak by more than 0.002%


def reference_analysis(fast: EngineSpec, ground: Ground, scale: float) -> AnalysisOutcome:
    """The fast engine says which members may yield.

    It is not trusted: if another one yields in OpenSeesPy, that runs again with fibres in all.
    """
    if isinstance(fast.model, BuiltInModel) and fast.model.structure.fibre_beams:
        engine, near = start_condensed(fast.model, fast.analysis, fast.reduced_file), set()
        shocks = [(ground.mainshock, 1.0)] if ground.mainshock else []
        for share, (each, factor) in product(_SHARES, [*shocks, (ground, scale)]):
            analyse(engine, each, share * factor)
            near.update(np.flatnonzero(engine.integrator.readings() > _NEAR_YIELD).tolist())
        given = {"tolerance_m": fast.analysis.tolerance_m or _TOLERANCE_M}
        analysis = fast.analysis.model_copy(update=given)
        with AnalysisCache(
            EngineSpec("opensees", ElasticMembers(fast.model, near), analysis)
        ) as cache:
            before = [cache.analyse(replace(each, keep=True), 1.0) for each, _ in shocks]
            outcome = cache.analyse(ground, scale)
        if all(each.collapse_cause != STRAIN for each in (*before, outcome)):
            del outcome.peaks[STRAIN]
            return outcome
    with AnalysisCache(replace(fast, name="opensees")) as cache:
        return cache.analyse(ground, scale)
