"""Run one record at some levels."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from spanrisk.engines.ground import ground_motion
from spanrisk.engines.interface import Ground
from spanrisk.motions.measures import intensity
from spanrisk.motions.motion import Motion, load_motion
from spanrisk.settings.analysis import Analysis
from spanrisk.settings.intensity import Intensity
from spanrisk.study.job import Order
from spanrisk.study.jobs.model import built_engine
from spanrisk.study.store import Analyst


def analyse(order: Order, output: Path) -> list[dict[str, Any]]:
    choice, scaling = built_engine(order), Intensity(**order["intensity"])
    motion = load_motion(Path(order["motion"]))
    ground, own = (
        ground_of(motion, choice.analysis),
        intensity(motion, scaling.measure, scaling.horizontal),
    )
    with Analyst(choice) as analyst:
        return [
            {"im": level, "scale": level / own, "engine": choice.name}
            | asdict(analyst.analyse(ground, level / own))
            for level in scaling.levels
        ]


def ground_of(motion: Motion, analysis: Analysis) -> Ground:
    return ground_motion(
        motion.acceleration_g,
        motion.dt_s,
        step_s=analysis.time_step_s,
        rest_s=analysis.rest_s,
        angle_deg=analysis.angle_deg,
    )
