"""Run Snakemake, and end it and its jobs when the command that started it ends, for any reason.

    python -m spanrisk.scheduling.watchdog MODE ARGUMENT...

MODE is `local`, `remote`, or the prefix of the study's Slurm jobs. The arguments are Snakemake's;
with none, the jobs are only ended.
"""

import gc
import os
import signal
import sys
import threading
import time
from contextlib import nullcontext, suppress

import psutil

from spanrisk.core.errors import SpanriskError
from spanrisk.scheduling import fork_server
from spanrisk.scheduling.executor import LOCAL, REMOTE
from spanrisk.scheduling.slurm import cancel_jobs

_TIME_TO_CANCEL_S = 60
_DEFAULT_JOB_RATE = {"max_jobs": 100, "timespan": 1}  # Snakemake's; a user's own limit is kept
_FIRST_RULES = ("check_records", "build_model", "analyse")  # imported while Snakemake starts


def _end_with(pipe: int, mode: str) -> None:
    os.read(pipe, 1)
    if mode == REMOTE:  # only Snakemake's executor knows how to cancel these jobs
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        time.sleep(_TIME_TO_CANCEL_S)
    elif mode != LOCAL:  # replacing the process stops its threads, which would submit again
        os.execv(sys.executable, [sys.executable, "-P", "-m", "spanrisk.scheduling.watchdog", mode])
    _end(mode)


def _end(mode: str) -> None:
    while children := [c for c in psutil.Process().children(recursive=True) if _alive(c)]:
        for child in children:
            with suppress(psutil.Error):
                child.kill()
    if mode not in (LOCAL, REMOTE):
        with suppress(SpanriskError):  # the parent command, if alive, retries and reports it
            cancel_jobs(mode)
    os._exit(130)


def _alive(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _snakemake(mode: str, arguments: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler if mode == REMOTE else lambda *_: None)
    threading.Thread(target=_end_with, args=(os.dup(0), mode), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    from snakemake.cli import args_to_api, parse_args, print_exception

    try:
        parser, options = parse_args(arguments)
        # The limit on jobs a second starts a timer at each pass of the scheduler, and each timer
        # causes another pass, so its CPU time grows with every job. No option turns it off.
        if vars(options.max_jobs_per_timespan) == _DEFAULT_JOB_RATE:
            options.max_jobs_per_timespan = None
        succeeded = args_to_api(options, parser)
    except Exception as error:
        print_exception(error)
        succeeded = False
    gc.freeze()  # as the command does at its end
    sys.exit(0 if succeeded else 1)


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as in the command itself; the jobs inherit it
    mode, *arguments = sys.argv[1:]
    if not arguments:
        _end(mode)
    os.environ.pop(fork_server.ADDRESS, None)  # of a study whose job has started this one
    with fork_server.serving(_FIRST_RULES) if mode == LOCAL else nullcontext():
        _snakemake(mode, arguments)
