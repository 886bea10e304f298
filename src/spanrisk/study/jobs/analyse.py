"""Run one record at some levels: none for a record as it is, more if IDA adapts."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from spanrisk.engines.choice import Choice
from spanrisk.engines.ground import ground_motion
from spanrisk.engines.interface import Ground
from spanrisk.motions.measures import intensity
from spanrisk.motions.motion import Motion, load_motion
from spanrisk.settings.analysis import Analysis
from spanrisk.study.job import Order
from spanrisk.study.jobs.model import built_engine, scaling_of
from spanrisk.study.refinement import next_level
from spanrisk.study.store import Analyst


def analyse(order: Order, output: Path) -> list[dict[str, Any]]:
    return run_levels(built_engine(order), order)


def run_levels(choice: Choice, order: Order) -> list[dict[str, Any]]:
    scaling = scaling_of(order)
    motion = load_motion(Path(order["motion"]))
    ground = ground_of(motion, choice.analysis)
    own = intensity(motion, scaling.measure, scaling.horizontal, scaling.period_s)
    planned = order["levels"] or [own]
    with Analyst(choice) as analyst:
        outcomes = {level: analyst.analyse(ground, scaling.scale(level, own)) for level in planned}
        while refinement := order.get("refinement"):
            if (level := next_level(outcomes, planned=planned, **refinement)) is None:
                break
            outcomes[level] = analyst.analyse(ground, scaling.scale(level, own))
    return [
        {"im": level, "scale": scaling.scale(level, own), "engine": choice.name}
        | asdict(outcome)
        | {"added": level not in planned}
        for level, outcome in sorted(outcomes.items())
    ]


def ground_of(motion: Motion, analysis: Analysis) -> Ground:
    return ground_motion(
        motion.acceleration_g,
        motion.dt_s,
        step_s=analysis.time_step_s,
        rest_s=analysis.rest_s,
        angle_deg=analysis.angle_deg,
    )
