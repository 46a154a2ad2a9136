import math
import runpy
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

EXAMPLES = Path(__file__).parents[2] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / name), run_name="__main__")


def test_drug_doses_agree_with_restarting_scipy(capsys):
    example, amounts = run("drug_doses.py"), np.zeros(2)
    for span in pairwise([*example["DOSE_TIMES"], 96]):
        amounts[0] += example["DOSE"]
        amounts = solve_ivp(example["rates"], span, amounts, rtol=1e-10, atol=1e-10).y[:, -1]
    assert example["result"](96)[1] == pytest.approx(amounts[1], rel=1e-5)
    assert "peak" in capsys.readouterr().out


def test_mackey_glass_loses_its_steady_state_where_theory_says():
    example = run("mackey_glass.py")
    # About y = 1 the equation is z' = -0.1 z - 0.4 z(t - delay).
    critical = math.acos(-0.25) / math.sqrt(0.4**2 - 0.1**2)
    assert example["solve"](0.9 * critical).y == pytest.approx(1, abs=1e-6)
    assert np.ptp(example["solve"](1.1 * critical).y) > 0.1
    assert len(example["peak_heights"](example["solve"](17))) > 5


def test_the_circuit_charges_after_one_transit_and_settles_at_its_operating_point():
    result = run("delayed_circuit.py")["result"]
    incident = 2 * 50 / 70
    assert result(1.0) == pytest.approx([0, incident, 0])
    assert result(1.05)[0] == pytest.approx(2 * incident * (1 - math.exp(-0.1)), rel=1e-3)
    steady = brentq(lambda v: (2 - v) / 20 - 1e-12 * math.expm1(v / 0.026), 0, 1)
    assert result(30)[0] == pytest.approx(steady, rel=1e-5)
