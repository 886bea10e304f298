"""How every script runs its task: `script.py SPEC OUTPUT LOG`."""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, get_type_hints

from pydantic_core import to_jsonable_python

from spanrisk.core.errors import SpanriskError, format_os_error
from spanrisk.core.files import write_json
from spanrisk.core.study_folder import SPECS
from spanrisk.workflow.outputs import load

type Task = Callable[[Any, Path], Any]

ERROR_MARK = "spanrisk: "


def spec_type(task: Task) -> Any:
    return get_type_hints(task)["spec"]


def run_task_to_file(task: Task, spec: Path, output: Path) -> None:
    """Call `task(spec, output)` in the study's folder, and write what it returns to the output."""
    result = task(load(spec_type(task), spec), output)
    write_json(output, to_jsonable_python(result), indent=None)


def run_job(task: Task) -> None:
    """Run a task as a script. It prints to the log, and errors start with `ERROR_MARK`."""
    given = [Path(argument) for argument in sys.argv[1:]]
    study = given[0].parents[len(SPECS.parts) + 1]  # not ".", if another workflow imports this
    spec, output, log = (path.relative_to(study) for path in given)
    terminal = os.dup(2)
    try:
        os.chdir(study)
        # OpenSees writes to the process's own streams, a line at exit included.
        log.parent.mkdir(parents=True, exist_ok=True)
        stream = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
        os.dup2(stream, 1)
        os.dup2(stream, 2)
        run_task_to_file(task, spec, output)
        print(f"The job took {sum(os.times()[:4]):.2f} CPU s.")
        return
    except KeyboardInterrupt:
        sys.exit(130)
    except SpanriskError as error:
        message = str(error)
    except OSError as error:
        message = format_os_error(error)
    except Exception as error:
        with suppress(OSError):
            traceback.print_exc()
        message = f"{log}: an error in spanrisk itself, with its traceback there: {error!r}"
    marked = "".join(f"{ERROR_MARK}{line}\n" for line in message.splitlines())
    for descriptor in (terminal, 2):
        with suppress(OSError):
            os.write(descriptor, f"\n{marked}".encode(errors="replace"))
    sys.exit(1)
