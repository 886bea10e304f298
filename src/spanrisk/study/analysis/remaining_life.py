"""Fit the analyses at all ages together, for the risk over the remaining life."""

from spanrisk.fragility.fit import assess
from spanrisk.fragility.gravity import beyond_gravity
from spanrisk.fragility.results import Assessment
from spanrisk.risk.hazard.matching import match_hazard
from spanrisk.risk.life.remaining import LifeAnalyses
from spanrisk.risk.sampling.evidence import SiteHazard, StudyData
from spanrisk.settings.seismic.model import NO_TRAIN
from spanrisk.study.analysis.demand_table import demand_table
from spanrisk.study.outputs import BuiltModel, MeasuredRecords
from spanrisk.study.specs import FitSpec
from spanrisk.workflow.outputs import load


def remaining_life(spec: FitSpec, today: Assessment) -> LifeAnalyses | None:
    if not (life := spec.life) or spec.hazard is None:
        return None
    limits, ratios = {}, {}
    for name, scenario in life.scenarios.items():
        under_gravity = load(BuiltModel, scenario.model).gravity.demands
        limits[name], _ = beyond_gravity(scenario.limits, under_gravity)
        if own := load(MeasuredRecords, scenario.records).hazard_ratios:
            ratios[name] = own
    assessment = assess(
        demand_table({name: each.demands for name, each in life.scenarios.items()}),
        limits,
        spec.fitting,
        im=today.im,
        im_unit=today.im_unit,
        horizontal=today.horizontal,
        design=today.design,
        default_only=True,
        tables=["fragility", "observed"],
    )
    match = match_hazard(assessment, spec.fitting, spec.hazard, ratios or None)
    site = SiteHazard(StudyData(match.assessment, spec.fitting), match.hazard)
    trainless = {name for name, each in life.scenarios.items() if each.loading == NO_TRAIN}
    years = max(age.years_on for ages in life.ages.values() for age in ages)
    return LifeAnalyses(life.ages, assessment, site, life.occupancy, trainless, years)
