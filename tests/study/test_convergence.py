import doctest
import math
from types import SimpleNamespace

import numpy as np
import pytest

from replicate.solvers.fixed import STARTERS
from replicate.study import Convergence, Error, convergence
from replicate.study.slips import STARTS


def off_by_h_squared(t_span, h):
    """y = (1, 2) with the error (3, 4) t h²."""
    t = np.arange(round(t_span[1] / h) + 1) * h
    return SimpleNamespace(t=t, y=np.array([1 + 3 * t * h**2, 2 + 4 * t * h**2]))


def exact(t):
    return [1, 2]


@pytest.mark.parametrize(
    ("options", "in_h_squared"),
    [
        ({}, 4),
        ({"norm": "euclidean"}, 5),
        ({"norm": "sum"}, 7),
        ({"norm": "rms"}, 5 / math.sqrt(2)),
        ({"component": 0}, 3),
        ({"scale": "relative"}, 2),
        ({"scale": "mixed"}, 1.5),
        ({"shift": -1}, 2),
        ({"shift": 1}, 6),
        ({"over": "max"}, 4),
        ({"over": "mean"}, 2),
        ({"over": "rms"}, math.sqrt(20 / 3)),
        ({"over": "l2"}, math.sqrt(10)),
    ],
)
def test_each_error_measure(options, in_h_squared):
    table = Convergence((0, 1), {"h": [0.5]}, {"e": Error(off_by_h_squared, exact, **options)}).table()
    assert table["e"] == pytest.approx([in_h_squared / 4])


def test_orders_and_ratios_with_uneven_refinement():
    sizes = {"m": [2, 4, 20], "h": [0.5, 0.25, 0.05]}
    errors = {"e": Error(off_by_h_squared, exact)}
    table = Convergence(
        (0, 1), sizes, errors, orders={"p": "e"}, ratios={"r": "e"}, ratio_row="Ratio"
    ).table()
    assert table["m"] == [2, 4, 20, "Ratio"]
    assert table["p"][1:3] == pytest.approx([2, 2])
    assert table["r"][1:3] == pytest.approx([4, 25])
    assert table["e"][3] == pytest.approx(25)


def test_a_failed_run_gives_no_error():
    failed = Error(lambda t_span, h: SimpleNamespace(success=False, message="blew up"), exact)
    with pytest.raises(ArithmeticError, match=r"h = 0\.5: blew up"):
        Convergence((0, 1), {"h": [0.5]}, {"e": failed}).table()


def test_diagnosis_tries_every_starter_of_the_solvers():
    assert set(STARTS) == {"auto", "ladder", *STARTERS}


def test_the_docstrings_examples():
    results = doctest.testmod(convergence)
    assert results.attempted and not results.failed
