"""`spanrisk run`: plan a study, hand what is missing to Snakemake, and show the answer."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from spanrisk.cli.summary import print_summary
from spanrisk.engines.probe import require_opensees
from spanrisk.files import PARTIAL_SUFFIX
from spanrisk.study.config import load_config
from spanrisk.study.graph import Plan
from spanrisk.study.layout import RESULTS, WORK
from spanrisk.study.lock import lock_study
from spanrisk.study.planning import plan_study


def run_study(
    folder: Path,
    overrides: list[str],
    cores: int | None,
    dry_run: bool,
    profile: str | None = None,
    snakemake_args: Sequence[str] = (),
) -> None:
    with planned_study(folder, overrides, sys.stdout) as plan:
        if not plan.pending:
            print("Nothing to do: the results are up to date.")
        elif dry_run:
            _list_jobs(plan)
        if not dry_run:
            run_plan(plan, folder, cores, profile=profile, snakemake_args=snakemake_args)
            print_summary(folder / RESULTS)


@contextmanager
def planned_study(folder: Path, overrides: list[str], remarks: TextIO) -> Iterator[Plan]:
    """What is still to do in a study, which stays locked for the block."""
    config = load_config(folder, overrides)
    if config.records.remarks:
        print(*config.records.remarks, "", sep="\n", file=remarks, flush=True)
    lock = lock_study(folder)
    try:
        yield plan_study(config, folder)
    finally:
        lock.release()


def run_plan(
    plan: Plan,
    folder: Path,
    cores: int | None,
    *,
    profile: str | None = None,
    snakemake_args: Sequence[str] = (),
) -> None:
    if not plan.pending:
        return
    from spanrisk.cli.workflow import run_workflow

    if any(job.analyses or job.rule in ("build_model", "audit") for job in plan.pending):
        require_opensees()
    for part in (WORK, RESULTS):
        for leftover in (folder / part).rglob(f".*{PARTIAL_SUFFIX}"):
            leftover.unlink(missing_ok=True)
    run_workflow(plan, folder, cores, profile=profile, snakemake_args=snakemake_args)


def _list_jobs(plan: Plan) -> None:
    for rule, count in Counter(job.rule for job in plan.pending).items():
        print(f"{rule:<16}{count:>5} {'job' if count == 1 else 'jobs'}")
    analyses = sum(job.analyses for job in plan.pending)
    print(
        f"{f'Up to {analyses}' if analyses else 'None'} of the {plan.analyses} analyses would run."
    )
