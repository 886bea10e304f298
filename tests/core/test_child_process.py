"""Child processes: their messages, how they end, and that none outlives its parent."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from spanrisk.core import child_process
from spanrisk.core.child_process import (
    ChildFailed,
    ChildKilled,
    ChildProcess,
    ChildTimedOut,
    by_name,
)
from spanrisk.core.errors import InputError

TASKS = """
import ctypes, os, sys
from spanrisk.core.errors import InputError

def echo(parent, first):
    os.write(1, b"noise")
    parent.send(first)
    return parent.receive()

def run(parent, code):
    parent.send(os.getpid())
    exec(code)
"""
HOLD_THE_LOCK = (
    "ctypes.PyDLL(None).sleep(600)"  # PyDLL keeps Python's global lock, as OpenSees does
)
both_starts = pytest.mark.parametrize("fork", [False, True], ids=["spawned", "forked"])
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture(autouse=True)
def tasks(tmp_path, monkeypatch):
    (tmp_path / "child_tasks.py").write_text(TASKS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def running(code, **options):
    return ChildProcess(by_name("child_tasks", "run"), code, **options)


def wait_for_end(process):
    deadline = time.monotonic() + 30
    with suppress(psutil.NoSuchProcess):
        while process.status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                process.kill()
                pytest.fail("the child outlived its parent")
            time.sleep(0.01)


@both_starts
def test_messages_pass_both_ways_whatever_is_printed(fork, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('welcome', end='', flush=True)")
    large, before = os.urandom(1_000_000), psutil.Process().children()
    with ChildProcess(by_name("child_tasks", "echo"), large, fork=fork) as child:
        assert child.receive() == large
        child.send(None)
        assert child.receive() is None
    assert psutil.Process().children() == before


@both_starts
@pytest.mark.parametrize(
    ("code", "error", "message"),
    [
        ("raise InputError('a.csv: empty')", InputError, "^a.csv: empty"),
        ("raise type('Local', (Exception,), {})('odd')", RuntimeError, "^Local: odd"),
        ("os._exit(0)", ChildFailed, "^status 0$"),
        ("sys.exit(3)", ChildFailed, "^status 3$"),
        ("import faulthandler as f; f.disable(); f._sigsegv()", ChildFailed, "^signal 11$"),
    ],
)
def test_a_failure_comes_after_the_messages_before_it(fork, code, error, message):
    with running(code, fork=fork) as child:
        assert child.receive() != os.getpid()
        with pytest.raises(error, match=message):
            child.receive()


@both_starts
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM", "SIGUSR2"])
def test_a_kill_from_outside_is_not_a_failure(fork, name):
    with running(HOLD_THE_LOCK, fork=fork) as child:
        pid = child.receive()
        with pytest.raises(ChildTimedOut):
            child.receive(0.01)
        os.kill(pid, getattr(signal, name))
        with pytest.raises(ChildKilled, match="killed from outside"):
            child.receive()


@pytest.mark.parametrize(
    ("status", "kind"),
    [(1, ChildKilled), (0xC000013A, ChildKilled), (0xC0000005, ChildFailed), (0, ChildFailed)],
)
def test_windows_statuses_tell_a_kill_from_a_crash(monkeypatch, status, kind):
    monkeypatch.setattr(child_process, "_WINDOWS", True)
    assert type(child_process._exit_error(status)) is kind


def test_the_error_stream_is_captured(capfd):
    with running("os.write(2, b'singular')", capture_stderr=True) as child:
        child.receive(), child.receive()
    assert child.stderr == "singular" and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("fork", "windows_guard"), [(False, False), (True, False), (False, True)])
def test_a_busy_child_ends_when_its_parent_is_killed(fork, windows_guard):
    script = f"""
from spanrisk.core import child_process as c
c._WINDOWS = {windows_guard}
child = c.ChildProcess(c.by_name("child_tasks", "run"), {HOLD_THE_LOCK!r}, fork={fork})
print(child.receive(), flush=True)
child.receive()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        try:
            int(parent.stdout.readline())
            family = psutil.Process(parent.pid).children()
        finally:
            parent.kill()
    assert len(family) == 2  # the child and its guard
    for process in family:
        wait_for_end(process)


@pytest.mark.parametrize(("fork", "cores"), [(True, 2), (True, 1), (False, 2)])
def test_work_runs_meanwhile_only_on_a_second_core(monkeypatch, fork, cores):
    monkeypatch.setattr(child_process, "usable_cores", lambda: cores)
    with child_process.meanwhile(os.getpid, fork=fork) as result:
        assert (result() != os.getpid()) == (fork and cores > 1 and child_process.CAN_FORK)
