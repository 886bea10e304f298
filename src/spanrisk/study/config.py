"""A study folder's settings: loaded, overridden and checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spanrisk.bridge.components import default_limits
from spanrisk.errors import InputError, fault
from spanrisk.files import write_whole
from spanrisk.limits import Limits
from spanrisk.locations import BUNDLE
from spanrisk.motions.listing import RecordSet, StudyPlaces, list_records
from spanrisk.settings.limits import resolve_limits
from spanrisk.settings.loading import apply_overrides, load_yaml, merge, validate
from spanrisk.settings.study import Study
from spanrisk.study.layout import CONFIG, RESULTS, WORK

_OWN_PARTS = (CONFIG.parent, RESULTS, WORK, Path("Snakefile"))
_SNAKEFILE = """\
# Lets plain `snakemake --cores N` run this study. `spanrisk run` does not read it.
from spanrisk.locations import BUNDLE


include: str(BUNDLE / "Snakefile")


rule study:
    input:
        rules.all.input,
    default_target: True
"""


@dataclass(frozen=True)
class Config:
    settings: Study
    limits: Limits
    records: RecordSet


def load_config(
    folder: Path, overrides: Iterable[str] = (), values: Mapping[str, Any] | None = None
) -> Config:
    """Read the folder's config, lay nested `values` over it, then `KEY=VALUE` overrides."""
    if not (folder / CONFIG).is_file():
        cause = "no such file; `spanrisk init DIR` writes a study folder"
        raise InputError(fault(folder / CONFIG, None, cause))
    document = load_yaml(folder / CONFIG)
    if not document.data:
        cause = "holds no settings; for the default study, write `version: 1`"
        raise InputError(fault(folder / CONFIG, None, cause))
    document = replace(document, data=merge(document.data, dict(values or {})))
    document = apply_overrides(document, overrides)
    settings = validate(Study, document)
    limits = resolve_limits(
        settings.limits,
        default_limits(settings.model),
        lambda key, cause: document.fault(["limits", *key], cause),
    )
    base = Path.cwd() if document.origin("records").is_override else folder
    own = StudyPlaces(folder / CONFIG.parent, tuple(folder / part for part in _OWN_PARTS))
    return Config(settings, limits, list_records(settings.records, base, own))


def init_study(folder: Path) -> Path:
    """Write a study folder with a commented config, and return the config's path."""
    if (folder / CONFIG).exists():
        raise InputError(fault(folder / CONFIG, None, "exists already, and is left as it is"))
    if not (folder / "Snakefile").exists():
        write_whole(folder / "Snakefile", _SNAKEFILE)
    write_whole(folder / CONFIG, (BUNDLE / CONFIG).read_bytes())
    return folder / CONFIG
