"""Measure and draw the properties of the base scenario's model."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

import spanrisk.report.figures.model_check  # noqa: F401  (the fork server keeps it)
from spanrisk.core.child_process import ChildKilled
from spanrisk.core.errors import SpanriskError
from spanrisk.core.files import write_atomically
from spanrisk.engines.model_check.properties import UNFINISHED_CHECK, ModelProperties
from spanrisk.report import model_check
from spanrisk.study.model_check.pictures import stored_pictures
from spanrisk.study.model_check.requests import stored_properties
from spanrisk.study.outputs import CheckedModel, StoredPicture
from spanrisk.study.specs import BuildModelSpec
from spanrisk.workflow.outputs import file_hashes


def check_model(spec: BuildModelSpec, output: Path) -> CheckedModel:
    try:
        found = _properties_with_retry(spec)
    except ChildKilled:  # the job fails and stores nothing, so the next run tries again
        raise
    except SpanriskError as error:  # the analyses are valid without the check
        return CheckedModel(
            {}, [UNFINISHED_CHECK(f"The model could not be drawn and checked: {error}")]
        )
    properties = TypeAdapter(ModelProperties).validate_python(found)
    figures = stored_pictures(properties, Path(), shape=spec.file is not None)
    html, pictures = model_check.study_section(properties, figures), []
    for each in figures.values():
        kinds = {"svg": each.svg, "png": each.png, "narrow.svg": each.narrow, "pdf": each.pdf}
        paths = [output.with_suffix("") / f"{each.name}.{kind}" for kind in kinds]
        for path, content in zip(paths, kinds.values(), strict=True):
            write_atomically(path, content)
        pictures.append(StoredPicture(each.name, each.caption, paths))
    files = file_hashes(path for each in pictures for path in each.files)
    return CheckedModel(files, properties.all_diagnostics(), found, html, pictures)


def _properties_with_retry(spec: BuildModelSpec) -> dict[str, Any]:
    with suppress(ChildKilled):
        return stored_properties(spec, Path(), progress=False)
    return stored_properties(spec, Path(), progress=False)
