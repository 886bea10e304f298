"""Write the exports folder."""

from pathlib import Path

from spanrisk.fragility.assessment import Assessment


def write_exports(folder: Path, assessment: Assessment) -> list[str]:
    return []
