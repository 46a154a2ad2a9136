"""Timing for the benchmarks of the fixed-step solvers."""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

TARGET_ERROR = 1e-6
# Repeats stop once they have taken this long, in seconds.
BUDGET = 2.0


class Run(NamedTuple):
    setting: float
    error: float
    seconds: float

    def __str__(self) -> str:
        missed = "" if self.error <= TARGET_ERROR else ", which MISSES the target error"
        return f"{1e3 * self.seconds:.3g} ms at {self.setting:.3g}, error {self.error:.1e}{missed}"


def least_seconds(run: Callable[[], object], repeats: int = 30) -> float:
    """The least CPU time of several runs."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < BUDGET:
        began = time.process_time()
        run()
        times.append(time.process_time() - began)
    return min(times)


def at_target_error(error_at: Callable[[float], float], settings: Iterable[float]) -> Run:
    """The loosest of the settings that reaches the target error, or else the last, and its time."""
    for setting in settings:
        error = error_at(setting)
        if error <= TARGET_ERROR:
            break
    return Run(setting, error, least_seconds(lambda: error_at(setting)))
