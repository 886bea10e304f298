"""Run a function in a child process, which OpenSees is free to crash, exit or hang.

    def task(parent: ParentChannel, count: int) -> str:  # runs in the child
        for number in range(count):
            parent.send(number)
        return "done"

    with ChildProcess(task, 2) as child:
        child.receive(), child.receive(), child.receive()  # 0, 1, "done"

Messages are pickled. A child never outlives its parent. A child that exits or crashes raises
`ChildFailed`, which may be recorded as a result. One that is killed from outside raises
`ChildKilled`, which must never be. Planning uses this module, so it imports no NumPy.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any, NoReturn, Self

from spanrisk.core.cores import usable_cores
from spanrisk.core.errors import SpanriskError

CAN_FORK = sys.platform == "linux"
"""macOS has `os.fork` too, but its system libraries are not safe in a forked child."""

_WINDOWS = sys.platform == "win32"
_CRASH_SIGNALS = ("SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGSEGV", "SIGSYS", "SIGTRAP")
# Windows has no signals. These are the exit statuses left by Task Manager and taskkill, by
# os.kill and psutil, by Ctrl-C, and by a shutdown.
_WINDOWS_KILLS = (1, 9, 15, 0xC000013A, 0x40010004)
_FIRST_LINE = b"spanrisk child process\n"
_STDERR_BYTES = 2000


class ChildEnded(Exception):
    """The child ended before it sent the message that was waited for."""

    def __init__(self, ending: str) -> None:
        super().__init__(ending)
        self.ending = ending
        """How the process ended, such as `status 3` or `signal 11`."""


class ChildFailed(ChildEnded):
    """The child exited or crashed by itself."""


class ChildTimedOut(Exception):
    """The child sent nothing in the time allowed. It is still running."""


class ChildKilled(ChildEnded, SpanriskError):
    """A user, a scheduler or a lack of memory ended the child. Its task is not at fault."""

    def __str__(self) -> str:
        return (
            f"a child process was killed from outside ({self.ending}). If memory is short, use "
            "fewer --cores; the same command resumes"
        )


@dataclass(frozen=True)
class ParentChannel:
    """The child's connection to its parent."""

    incoming: IO[bytes]
    outgoing: IO[bytes]

    def send(self, message: Any) -> None:
        """Send a message. An exception is raised by the parent's `receive`."""
        _write(self.outgoing, message)

    def receive(self) -> Any:
        return pickle.loads(pickle.load(self.incoming))


class ChildProcess:
    """A child that runs `task(channel, *arguments)`, and sends what that returns or raises.

    Args:
        task: A function at the top level of a module, or `by_name(module, function)`.
        fork: Start as a copy of this process if `CAN_FORK`, which saves the imports. The copy
            shares this process's output and environment. Do not fork from a thread pool.
        capture_stderr: Keep the child's error stream off the terminal. Its end is in `stderr`
            once the child is stopped. Its standard output is always discarded.
        env: Environment variables to add.
    """

    def __init__(
        self,
        task: Callable[..., Any],
        *arguments: Any,
        fork: bool = False,
        capture_stderr: bool = False,
        env: Mapping[str, str] | None = None,
    ) -> None:
        forked, self.stderr = fork and CAN_FORK, ""
        start = None if forked else (task, arguments)
        self._log = tempfile.TemporaryFile() if capture_stderr else None  # noqa: SIM115
        self._process: Any = (
            _Fork(task, arguments, self._log) if forked else _spawn(self._log, env or {})
        )
        self._guard: Any = _start_guard(self._process.pid)
        # Windows cannot wait on a pipe with a time limit, so a thread reads it into a queue.
        self._inbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._reader = threading.Thread(target=self._read_messages, daemon=True)
        self._reader.start()
        try:
            self.send(start)  # the child waits for this, so it does no work without its guard
        except BaseException:
            self.stop()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def send(self, message: Any) -> None:
        with suppress(OSError):  # the child has ended, and `receive` will say how
            _write(self._process.stdin, message)

    def receive(self, timeout_s: float | None = None) -> Any:
        """Return the child's next message, or raise it if it is an exception.

        Raises `ChildTimedOut` if the child is still at work after `timeout_s` seconds, and
        `ChildFailed` or `ChildKilled` if it has ended.
        """
        try:
            pickled = self._inbox.get(timeout=timeout_s and min(timeout_s, threading.TIMEOUT_MAX))
        except Empty:
            raise ChildTimedOut from None
        if pickled is None:
            self._inbox.put(None)
            raise _exit_error(self._process.wait())
        if isinstance(message := pickle.loads(pickled), Exception):
            raise message
        return message

    def stop(self) -> None:
        """End the child, if it still runs."""
        for process in (self._process, self._guard):
            process.kill()
        for process in (self._process, self._guard):
            process.wait()
            with suppress(OSError):
                process.stdin.close()
        self._reader.join(1)
        if self._log and not self._log.closed:
            with self._log as log:
                log.seek(max(log.seek(0, os.SEEK_END) - _STDERR_BYTES, 0))
                self.stderr = log.read().decode(errors="replace")

    def _read_messages(self) -> None:
        with self._process.stdout as stream, suppress(EOFError, OSError, pickle.UnpicklingError):
            any(line.endswith(_FIRST_LINE) for line in stream)  # skip what start-up has printed
            while True:
                self._inbox.put(pickle.load(stream))
        self._inbox.put(None)


@contextmanager
def meanwhile[T](work: Callable[[], T], *, fork: bool) -> Iterator[Callable[[], T]]:
    """Yield a function that returns the result of `work`, which may start now on another core."""
    if fork and CAN_FORK and usable_cores() > 1:
        with ChildProcess(lambda _: work(), fork=True) as child:
            yield child.receive
    else:
        yield work


def by_name(module: str, function: str) -> Callable[..., Any]:
    """Return a task whose module only the child imports."""
    return partial(_call_by_name, module, function)


def _call_by_name(module: str, function: str, *arguments: Any) -> Any:
    return getattr(import_module(module), function)(*arguments)


def _write(stream: IO[bytes], message: Any) -> None:
    """Pickle twice, so that a message can be read off the pipe without importing its classes."""
    pickle.dump(pickle.dumps(message), stream)
    stream.flush()


def _exit_error(status: int) -> ChildEnded:
    ending = f"signal {-status}" if status < 0 else f"status {status}"
    crashes = {getattr(signal, name, None) for name in _CRASH_SIGNALS}
    if status in _WINDOWS_KILLS if _WINDOWS else status < 0 and -status not in crashes:
        return ChildKilled(ending)
    return ChildFailed(ending)


def _start_guard(pid: int) -> "subprocess.Popen[bytes]":
    """Start a process that kills `pid` when its input closes, as it does however this one ends.

    The child cannot watch for that itself, since OpenSees and Tcl hold Python's global lock.
    """
    if _WINDOWS:
        command = [sys.executable, "-ISc", f"import os; os.read(0, 1); os.kill({pid}, 9)"]
    else:  # a shell starts ten times sooner than Python
        command = ["/bin/sh", "-c", f"read line; kill -9 {pid}"]
    null = subprocess.DEVNULL
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=null, stderr=null, start_new_session=True
    )


def _spawn(log: IO[bytes] | None, env: Mapping[str, str]) -> "subprocess.Popen[bytes]":
    """Start a new interpreter. Unlike `multiprocessing`, it does not rerun the user's script."""
    return subprocess.Popen(
        [sys.executable, "-Pc", f"from {__name__} import _main; _main()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8", **env},
    )


class _Fork:
    """A forked child, with as much of `Popen`'s interface as `ChildProcess` uses."""

    def __init__(
        self, task: Callable[..., Any], arguments: tuple[Any, ...], log: IO[bytes] | None
    ) -> None:
        (child_reads, parent_writes), (parent_reads, child_writes) = os.pipe(), os.pipe()
        sys.stdout.flush()
        sys.stderr.flush()
        self.pid = os.fork()
        self._status: int | None = None
        for unused in (child_reads, child_writes) if self.pid else (parent_reads, parent_writes):
            os.close(unused)
        if not self.pid:
            if log:
                os.dup2(log.fileno(), 2)
            _run_task(child_reads, child_writes, (task, arguments))
        self.stdin, self.stdout = os.fdopen(parent_writes, "wb"), os.fdopen(parent_reads, "rb")

    def kill(self) -> None:
        if self._status is None:
            os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> int:
        if self._status is None:
            self._status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self._status


def _main() -> NoReturn:
    """Reserve the standard streams for messages, so that the task cannot read or write them."""
    incoming, outgoing, null = os.dup(0), os.dup(1), os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    _run_task(incoming, outgoing)


def _run_task(incoming: int, outgoing: int, inherited: Any = None) -> NoReturn:
    status = 2
    try:
        for number in signal.valid_signals():  # Python's handlers wait for OpenSees
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        parent = ParentChannel(os.fdopen(incoming, "rb"), os.fdopen(outgoing, "wb"))
        parent.outgoing.write(_FIRST_LINE)
        try:
            task, arguments = parent.receive() or inherited
            parent.send(task(parent, *arguments))
        except Exception as error:
            parent.send(_picklable(error))
        status = 0
    except SystemExit as ending:
        status = ending.code if isinstance(ending.code, int) else 0
    finally:
        os._exit(status)  # whatever threads or exit handlers a user's model has left


def _picklable(error: Exception) -> Exception:
    """Return the error with its traceback as a note, or a stand-in if it cannot be pickled."""
    details = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(details)
    return error
