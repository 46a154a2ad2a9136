"""Keeps a run's folder sound: one run at a time, and no old report passing for a new one."""

import json
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from replicate.files import write_atomically
from replicate.pipeline.locations import FAILURES, PROVENANCE, REPORT, STATE, VERDICTS

# Starts the lines that `replicate run` passes on from the workflow.
PREFIX = "replicate: "
OUT_OF_DATE = (
    "> [!WARNING]\n"
    "> **This report is out of date.** A later run began and has not finished:\n"
    "> it is under way, was stopped, or had a job fail (see `logs/`).\n"
    "> Every number below is from an earlier run. Run the same command again.\n\n"
)


def say(message: str) -> None:
    print(PREFIX + message, file=sys.stderr, flush=True)


def take_folder() -> FileLock:
    """Wait until no other run uses the folder; the lock holds while the result lives.

    Snakemake's own lock outlives a killed run and must be lifted by hand. This one goes with its process.
    """
    STATE.mkdir(parents=True, exist_ok=True)
    lock = FileLock(STATE / "lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say("another run is using this folder; waiting for it to end")
        lock.acquire()
    return lock


def begin(due_rules: set[str]) -> None:
    """Clear what a broken run left, and retire the results that this one is about to replace."""
    shutil.rmtree(FAILURES, ignore_errors=True)
    for pattern in (".*.partial", "results/**/.*.partial", "figures/**/.*.partial"):
        for path in Path().glob(pattern):
            path.unlink(missing_ok=True)
    if "aggregate" in due_rules:
        VERDICTS.unlink(missing_ok=True)
    if "report" in due_rules:
        _retire_report()


def fail() -> None:
    VERDICTS.unlink(missing_ok=True)
    _retire_report()
    for failure in failures():
        say(failure["message"])
    say("the run did not finish; the same command goes on from here")


def failures(folder: Path = Path()) -> list[dict[str, str]]:
    """What the last run's failed jobs said: each has a `message` and a `kind`, input or error."""
    return [
        json.loads(path.read_text(encoding="utf-8")) for path in sorted((folder / FAILURES).glob("*.json"))
    ]


def _retire_report() -> None:
    # The report's job also writes the provenance. Without that file it is due, however new REPORT.md looks.
    PROVENANCE.unlink(missing_ok=True)
    with suppress(FileNotFoundError):
        report = REPORT.read_bytes()
        if not report.startswith(OUT_OF_DATE.encode()):
            try:
                write_atomically(REPORT, OUT_OF_DATE.encode() + report)
            except OSError:  # no room even for the warning
                REPORT.unlink()
