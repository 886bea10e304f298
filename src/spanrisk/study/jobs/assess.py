"""Run an assessment that a study names beside its seismic one."""

import shutil
from pathlib import Path
from typing import Any

from spanrisk.assessments import input_hashes, write_assessment
from spanrisk.errors import changed_meanwhile
from spanrisk.study.job import Order, files_in, vouch_for


def assess(order: Order, output: Path) -> dict[str, Any]:
    command, file, folder = order["command"], Path(order["file"]), output.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    found = write_assessment(command, file, (), folder)
    if input_hashes(command, file) != order["inputs"]:
        raise changed_meanwhile(file)
    chapter = {"folder": command, "title": found.title, "html": str(found.sections[0].html)}
    return {"chapter": chapter, "warnings": found.warnings} | vouch_for(files_in(folder))
