"""Where the jobs run: Snakemake's arguments for a profile and for what the user passes on.

After `--`, Snakemake's --config, --configfile, --directory, --snakefile, --profile and --dry-run
are refused, with what to use instead.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from platformdirs import site_config_path, user_config_path

from spanrisk.core.cores import usable_cores
from spanrisk.core.errors import InputError, format_error
from spanrisk.locations import BUNDLE
from spanrisk.parsing.yaml.loading import load_yaml
from spanrisk.scheduling.slurm import job_prefix, slurm_arguments

LOCAL, REMOTE = "local", "remote"
_PROFILE_FILES = (
    *("profile.v9+.yaml", "config.v9+.yaml", "profile.v8+.yaml", "config.v8+.yaml"),
    *("profile.yaml", "config.yaml"),
)
_REFUSED = {
    ("--config", "-C", "--configfile", "--configfiles"): "give settings with --set",
    ("--directory", "-d", "--snakefile", "-s"): "name the study as DIR",
    ("--profile",): "put --profile before the `--`",
    ("--dry-run", "--dryrun", "-n"): "put --dry-run before the `--`",
}
_JOBS_AT_ONCE = 50


@dataclass(frozen=True)
class Executor:
    arguments: list[str]
    jobs_at_once: int
    """As far as it is known here. It serves only to estimate the time."""
    remote: bool = False
    slurm_prefix: str | None = None


def choose_executor(
    folder: Path, cores: int | None, profile: str | Path | None, passed: Sequence[str]
) -> Executor:
    """Choose where jobs run. `cores` limits concurrent jobs, and `passed` overrides the rest."""
    for options, advice in _REFUSED.items():
        for argument in passed:
            if argument.partition("=")[0] in options:
                raise InputError(f"{argument} cannot be passed on to Snakemake: {advice}")
    arguments, settings = [], {}
    if profile := profile or os.environ.get("SNAKEMAKE_PROFILE"):
        file = _profile_file(str(profile))
        arguments, settings = ["--profile", str(file.parent)], load_yaml(file).data
    name = _executor_name(passed, settings)
    if name == LOCAL:
        if cores or not {"cores", "jobs"} & settings.keys():
            arguments += ["--cores", str(cores or usable_cores())]
        return Executor([*arguments, *passed], cores or usable_cores())
    if cores or "jobs" not in settings:
        arguments += ["--jobs", str(cores or _JOBS_AT_ONCE)]
    if "cores" not in settings:
        arguments += ["--cores", "1"]
    if name != "slurm":
        return Executor([*arguments, *passed], cores or _JOBS_AT_ONCE, remote=True)
    prefix = job_prefix(folder)
    arguments += [*slurm_arguments(), *passed, "--slurm-jobname-prefix", prefix]
    return Executor(arguments, cores or _JOBS_AT_ONCE, remote=True, slurm_prefix=prefix)


def _profile_file(profile: str) -> Path:
    """Find a profile by its folder, or by name among spanrisk's, the user's and the site's."""
    homes = (user_config_path("snakemake"), site_config_path("snakemake"))
    for home in (Path(), BUNDLE / "workflow/profiles", *homes):
        for name in _PROFILE_FILES:
            if (file := home / Path(profile).expanduser() / name).is_file():
                return file.absolute()
    cause = "no such profile; give `slurm`, or a folder that holds a Snakemake config.yaml"
    raise InputError(format_error(profile, None, cause))


def _executor_name(passed: Sequence[str], settings: dict[str, Any]) -> str:
    name = settings.get("executor", LOCAL)
    for argument, following in zip(passed, [*passed[1:], ""], strict=False):
        option, _, value = argument.partition("=")
        if option in ("--executor", "-e"):
            name = value or following
    return str(name)
