from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from replicate.files import write_csv
from replicate.methods import Multistep, adams_bashforth, adams_moulton, bdf, milne_simpson
from replicate.papers import multistep_notes
from replicate.papers.multistep_notes import exact_claims, experiments, measured_claims, members
from replicate.study import Results

FOLDER = Path(multistep_notes.__file__).parent


def results_of(folder, rows):
    write_csv(folder / "item.csv", list(rows[0]), [row.values() for row in rows])
    return Results("item", {"item": str(folder / "item.csv")}, {})


def test_the_stated_solution_solves_the_test_problem():
    t = np.linspace(0, 2, 21)
    assert experiments.exact(t + 1e-20j).imag / 1e-20 == pytest.approx(experiments.f(t, experiments.exact(t)))


@pytest.mark.parametrize("steps", range(1, 7))
def test_the_barrier_families_reach_the_highest_orders(steps):
    assert members.most_accurate(steps, explicit=False).order == 2 * steps
    assert members.most_accurate(steps, explicit=True).order == 2 * steps - 1
    rho = list(adams_moulton(steps).alpha)
    assert rho in members.first_polynomials(steps)
    assert members.best_for(rho, explicit=False) == adams_moulton(steps)
    assert members.best_for(rho, explicit=True) == adams_bashforth(steps)


def test_the_two_step_families_hold_the_textbook_formulas():
    assert members.two_step(-1) == milne_simpson(2)
    assert members.two_step(-5) == Multistep([-5, 4, 1], [2, 4, 0])
    assert members.second_order(Fraction(1, 3), Fraction(2, 3)) == bdf(2)


def test_the_divergent_member_follows_its_recurrence():
    h = 0.05
    y = [1, np.exp(-h)]
    for _ in range(19):
        y.append(-4 * y[-1] + 5 * y[-2] - h * (4 * y[-1] + 2 * y[-2]))
    rows = experiments.two_step_family()
    assert [row["y"] for row in rows if (row["a"], row["h"]) == ("-5", h)] == pytest.approx(y, rel=1e-6)


def test_verdicts(run_jobs):
    claims = {one.item: one for one in run_jobs(FOLDER)}
    assert {
        name: one.verdict for name, one in claims.items() if one.verdict != "reproduced"
    } == dict.fromkeys(
        ["formula_4_19", "formula_4_26", "consistency_condition", "trapezoidal_least_plain_constant"],
        "explained",
    )
    assert claims["bdf_angles"].computed == pytest.approx(17.8397777922457, abs=1e-8)
    assert claims["trapezoidal_least_constant"].computed == pytest.approx(1 / 12)
    assert "-19/270" in claims["milne_factor"].note


def test_a_breach_of_the_barriers_would_be_seen(tmp_path):
    results = results_of(
        tmp_path, [{"steps": 1, "order": 3, "explicit": True, "zero-stable": True, "A-stable": True}]
    )
    assert not exact_claims.first_barrier(results, explicit=False).holds
    assert not exact_claims.first_barrier(results, explicit=True).holds
    assert not exact_claims.second_barrier(results).holds
    assert not exact_claims.explicit_not_a_stable(results).holds


def test_a_lost_order_would_be_seen(tmp_path):
    rows = [{"family": "BDF", "steps": 3, "order": 3, "h": h, "error": h**2} for h in (0.1, 0.05)]
    assert not measured_claims.orders(results_of(tmp_path, rows), "BDF").holds
