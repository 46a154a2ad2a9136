"""Keeps runs out of each other's way, and the jobs of a killed run out of the next one's.

The locks are the kernel's: each ends with its process, and none passes to a child.
Snakemake's own lock outlives a killed run, and must be lifted by hand.
"""

import errno
import fcntl
import os
import signal
import sys
from pathlib import Path

from replicate.pipeline.guard import say
from replicate.pipeline.locations import STATE

RUN_LOCK = STATE / "run.lock"
JOBS_LOCK = STATE / "jobs.lock"
PR_SET_PDEATHSIG = 1


def take_folder() -> None:
    """Wait until no other run, and no job of one, uses the folder. It is ours until this process ends."""
    STATE.mkdir(parents=True, exist_ok=True)
    _lock(RUN_LOCK, fcntl.LOCK_EX, "another run is using this folder; waiting for it to end")
    # Such a job would write what older code computed over this run's result.
    os.close(_lock(JOBS_LOCK, fcntl.LOCK_EX, "jobs of a killed run are still at work; waiting for them"))


def join_run() -> None:
    """Count this process as a job at work in the folder."""
    _lock(JOBS_LOCK, fcntl.LOCK_SH)


def end_with(parent: int) -> None:
    """Have this process killed when its parent ends. Only Linux can; elsewhere the next run waits for it."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        # A parent that has ended already sends no signal.
        try:
            os.kill(parent, 0)
        except ProcessLookupError:
            os._exit(1)


def _lock(path: Path, mode: int, if_busy: str = "") -> int:
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.lockf(descriptor, mode | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            if if_busy:
                say(if_busy)
            fcntl.lockf(descriptor, mode)
        elif path == RUN_LOCK:
            say(f"this disk has no locks ({error.strerror}); start no other run here until this one ends")
    return descriptor
