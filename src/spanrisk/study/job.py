"""How every script runs its job: `script.py ORDER OUTPUT LOG`."""

import os
import sys
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from spanrisk.errors import SpanriskError, system_fault
from spanrisk.files import PARTIAL_SUFFIX, file_sha256, read_json, write_json

type Order = dict[str, Any]

FAULT_MARK = "spanrisk: "


def vouch_for(paths: Iterable[Path]) -> dict[str, Any]:
    """The part of an output that names the job's other files. It reruns if one is lost."""
    return {"files": {path.as_posix(): file_sha256(path) for path in paths}}


def files_in(folder: Path) -> list[Path]:
    return sorted(p for p in folder.rglob("*") if p.is_file() and p.suffix != PARTIAL_SUFFIX)


def run_job(job: Callable[[Order, Path], Any]) -> None:
    """Call `job(order, output)`, and write what it returns to the output, last of all."""
    order, output, log = map(Path, sys.argv[1:])
    terminal = os.dup(2)
    try:
        # OpenSees writes to the process's own streams, a line at exit included.
        log.parent.mkdir(parents=True, exist_ok=True)
        stream = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        os.dup2(stream, 1)
        os.dup2(stream, 2)
        write_json(output, job(read_json(order), output))
        return
    except KeyboardInterrupt:
        sys.exit(130)
    except SpanriskError as error:
        message = str(error)
    except OSError as error:
        message = system_fault(error)
    except Exception as error:
        with suppress(OSError):
            traceback.print_exc()
        message = f"{log}: a fault in spanrisk itself, with its traceback there: {error!r}"
    marked = "".join(f"{FAULT_MARK}{line}\n" for line in message.splitlines())
    for descriptor in (terminal, 2):
        with suppress(OSError):
            os.write(descriptor, f"\n{marked}".encode(errors="replace"))
    sys.exit(1)
