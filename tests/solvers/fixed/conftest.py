import numpy as np
import pytest


@pytest.fixture
def measured_order():
    """The slope of log error against log h, fitted over the given step sizes."""

    def measure(error_at, sizes):
        return np.polyfit(np.log(sizes), np.log([error_at(h) for h in sizes]), 1)[0]

    return measure
