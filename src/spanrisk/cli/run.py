"""`spanrisk run`: plan a study, hand what is missing to Snakemake, and show the answer."""

from collections import Counter
from pathlib import Path

from spanrisk.cli.summary import print_summary
from spanrisk.files import PARTIAL_SUFFIX
from spanrisk.study.config import load_config
from spanrisk.study.graph import Plan
from spanrisk.study.layout import RESULTS, WORK
from spanrisk.study.lock import lock_study
from spanrisk.study.planning import plan_study


def run_study(folder: Path, overrides: list[str], cores: int | None, dry_run: bool) -> None:
    config = load_config(folder, overrides)
    if config.records.remarks:
        print(*config.records.remarks, "", sep="\n", flush=True)
    lock = lock_study(folder)
    try:
        plan = plan_study(config, folder)
        if not plan.pending:
            print("Nothing to do: the results are up to date.")
        elif dry_run:
            _list_jobs(plan)
        else:
            from spanrisk.cli.workflow import run_workflow

            for part in (WORK, RESULTS):
                for leftover in (folder / part).rglob(f".*{PARTIAL_SUFFIX}"):
                    leftover.unlink(missing_ok=True)
            run_workflow(plan, folder, cores)
        if not dry_run:
            print_summary(folder / RESULTS)
    finally:
        lock.release()


def _list_jobs(plan: Plan) -> None:
    for rule, count in Counter(job.rule for job in plan.pending).items():
        print(f"{rule:<16}{count:>5} {'job' if count == 1 else 'jobs'}")
    analyses = sum(job.analyses for job in plan.pending)
    print(
        f"{f'Up to {analyses}' if analyses else 'None'} of the {plan.analyses} analyses would run."
    )
