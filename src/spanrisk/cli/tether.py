"""Snakemake, tied to the command that started it: however that ends, the jobs end too."""

import os
import signal
import sys
import threading
from contextlib import suppress

import psutil


def _end_with(tether: int) -> None:
    os.read(tether, 1)
    while children := [c for c in psutil.Process().children(recursive=True) if _alive(c)]:
        for child in children:
            with suppress(psutil.Error):
                child.kill()
    os._exit(130)


def _alive(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGINT, lambda *_: None)

    from snakemake.cli import main

    main(sys.argv[1:])
