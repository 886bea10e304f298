"""A fork server: local jobs start as copies of a process that has already done their imports.

The imports take longer than most jobs. Snakemake runs `fork_client.py` in a script's place. That
sends its arguments, folder, environment and streams here, and ends when the job does. The server
runs on Linux only. Elsewhere, or if it is lost, each job starts its own interpreter.
"""

import gc
import marshal
import os
import runpy
import signal
import socket
import struct
import sys
import traceback
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from spanrisk.core.child_process import CAN_FORK
from spanrisk.core.code_keys import code_key
from spanrisk.study.plan.folders import task_module
from spanrisk.workflow.job import spec_type
from spanrisk.workflow.outputs import adapter

ADDRESS = "SPANRISK_FORK_SERVER"
_CLIENT = Path(__file__).with_name("fork_client.py")
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")  # as Snakemake sets
_SHARED_WITH_SNAKEMAKE = ("numpy", "pydantic.main", "pydantic.fields", "jinja2", "yaml")
_LONGEST_NAME, _BACKLOG = 256, 4096
# Tasks import these late, to spare the commands that do not need them. Here all jobs share them.
_BUILDING = (
    *("spanrisk.engines.condensed.engine", "spanrisk.models.bridges.girder.single_span"),
    *("spanrisk.models.bridges.viaduct.layout", "openseespy.opensees", "scipy.optimize"),
)
_LATE_IMPORTS = {
    "build_model": (*_BUILDING, "spanrisk.engines.condensed.reduction.condensing"),
    "analyse": ("spanrisk.engines.condensed.engine", "scipy.sparse.linalg"),
    "analyse_samples": (*_BUILDING, "spanrisk.engines.condensed.reduction.condensing"),
    "analyse_bridge": (*_BUILDING, "spanrisk.engines.condensed.reduction.condensing"),
    "analyse_chosen": (
        *(*_BUILDING, "spanrisk.engines.condensed.reduction.condensing"),
        *("spanrisk.study.tasks.analyse_bridge", "spanrisk.study.tasks.fit_bridge"),
    ),
    "audit": _BUILDING,
    "audit_bridge": _BUILDING,
}


def interpreter() -> list[str]:
    """Return the command that runs a file of scripts/."""
    address = os.environ.get(ADDRESS)
    return [sys.executable, *(["-IS", str(_CLIENT), address] if address else [])]


@contextmanager
def serving(first_rules: Sequence[str]) -> Iterator[None]:
    """Run the fork server in a child of this process. Enter before any thread starts."""
    address, listener = f"spanrisk-{uuid.uuid4().hex}", None
    if CAN_FORK:
        with suppress(OSError):
            listener = socket.create_server(f"\0{address}", family=socket.AF_UNIX, backlog=_BACKLOG)
    if listener is None:
        yield
        return
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
    for module in _SHARED_WITH_SNAKEMAKE:
        import_module(module)
    if (child := os.fork()) == 0:
        _serve(listener, first_rules)
    listener.close()
    os.environ[ADDRESS] = address
    try:
        yield
    finally:
        os.kill(child, signal.SIGTERM)
        os.waitpid(child, 0)


def _serve(listener: socket.socket, first_rules: Sequence[str]) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        null, parent = os.open(os.devnull, os.O_RDWR), os.getppid()
        for stream in range(3):
            os.dup2(null, stream)
        for rule in first_rules:
            _import_task(rule)
        listener.settimeout(0.5)
        while os.getppid() == parent:
            with suppress(OSError), listener.accept()[0] as client:
                _fork_job(listener, client)
            _reap_children()
    finally:
        _reap_children()
        os._exit(0)


def _reap_children() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _import_task(rule: str) -> None:
    gc.disable()
    with suppress(Exception):  # the job meets the same error, and reports it
        adapter(spec_type(getattr(import_module(task := task_module(rule)), rule)))
        if rule in _LATE_IMPORTS:
            code_key(task)  # it reads the sources, for the keys of analyses and kernels
            for module in _LATE_IMPORTS[rule]:
                import_module(module)
    gc.freeze()
    gc.enable()


def _fork_job(listener: socket.socket, client: socket.socket) -> None:
    credentials = client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("3i"))
    if struct.unpack("3i", credentials)[1] != os.getuid():
        return
    rule, streams, _, _ = socket.recv_fds(client, _LONGEST_NAME, 3)
    _import_task(rule.decode())
    try:
        if os.fork() == 0:
            try:
                listener.close()
                client.sendall(bytes([_run_script(client, streams)]))
            finally:
                os._exit(0)
    finally:
        for stream in streams:
            os.close(stream)


def _run_script(client: socket.socket, streams: list[int]) -> int:
    """Adopt the client's folder, environment and streams, and return its script's exit status."""
    import fcntl

    client.sendall(b"\n")
    sys.argv, folder, environment = marshal.load(client.makefile("rb"))
    # The client sends no more, so the next event is its death. SIGIO then ends this process.
    fcntl.fcntl(client, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(client, fcntl.F_SETFL, os.O_ASYNC)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environb.update(environment)
    status = 0
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as ending:
        status = int(ending.code or 0)
    except Exception:
        traceback.print_exc()
        status = 1
    sys.stdout.flush()
    sys.stderr.flush()
    return status
