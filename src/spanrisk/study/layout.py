"""Where things are in a study folder. Jobs run in that folder, so paths are relative to it."""

from pathlib import Path

CONFIG = Path("config/config.yaml")
RESULTS = Path("results")
WORK = Path("work")
LOCK = WORK / "lock"
ANALYSES = WORK / "analyses"
MOTIONS = WORK / "motions"
WORKFLOW_LOG = WORK / "logs" / "snakemake.log"

RESULTS_VERSION = 1


def order_path(rule: str, key: str) -> Path:
    return WORK / "orders" / rule / f"{key}.json"


def output_path(rule: str, key: str) -> Path:
    return WORK / rule / f"{key}.json"


def log_path(rule: str, key: str) -> Path:
    return WORK / "logs" / rule / f"{key}.log"
