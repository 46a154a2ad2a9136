import cmath
import math
import pickle

import numba
import numpy as np
import pytest

from replicate.methods import Multistep, adams_bashforth, adams_moulton, bdf, milne_simpson, nystrom, theta
from replicate.solvers import solve_ode
from replicate.solvers.fixed import STARTERS

FAMILIES = [
    *(adams_bashforth(k) for k in range(1, 7)),
    *(adams_moulton(k) for k in range(1, 6)),
    *(bdf(k) for k in range(1, 7)),
    *(nystrom(k) for k in range(2, 6)),
    *(milne_simpson(k) for k in range(2, 6)),
    *(theta(value) for value in ("0", "1/3", "1/2", "1")),
]


def limit_cycle(t, y):
    damping = 1 - y[0] ** 2 - y[1] ** 2
    return [damping * y[0] / 4 - 3 * y[1], damping * y[1] / 4 + 3 * y[0]]


def on_limit_cycle(t):
    return np.array([np.cos(3 * t), np.sin(3 * t)]) / np.sqrt(1 + 3 * np.exp(-t / 2))


def cycle_error(**options):
    def error_at(h):
        result = solve_ode(limit_cycle, (0, 2), on_limit_cycle(0.0), h=h, **options)
        assert result.success
        return np.abs(result.y - on_limit_cycle(result.t)).max()

    return error_at


@pytest.mark.parametrize("method", FAMILIES, ids=lambda m: m.name)
def test_declared_order_is_the_measured_order(method, measured_order):
    h = 1 / 160 if method.order < 6 else 1 / 80  # above the rounding level
    assert measured_order(cycle_error(method=method), [h, h / 2]) == pytest.approx(method.order, abs=0.25)


@pytest.mark.parametrize("method", [bdf(1), bdf(3), bdf(5), adams_moulton(4), adams_bashforth(4)], ids=str)
def test_interpolation_keeps_the_order(method, measured_order):
    times = np.linspace(0, 2, 701)

    def error_at(h):
        result = solve_ode(limit_cycle, (0, 2), on_limit_cycle(0.0), h=h, method=method)
        return np.abs(result(times) - on_limit_cycle(times)).max()

    assert measured_order(error_at, [1 / 40, 1 / 80]) > method.order - 0.2


@pytest.mark.parametrize(
    ("start", "order"),
    dict(zip(STARTERS, (5, 2, 2, 2, 3, 3, 3, 5), strict=True)).items(),
)
def test_a_starter_of_order_q_allows_order_q_plus_one(start, order, measured_order):
    error_at = cycle_error(method=bdf(5), start=start)
    assert measured_order(error_at, [1 / 160, 1 / 320]) == pytest.approx(order, abs=0.25)


def test_the_ladder_climbs_its_own_family():
    y = solve_ode(lambda t, y: -y, (0, 1), 1, h=0.1, method=bdf(3), start="ladder").y[0]
    assert y[1] == pytest.approx(1 / 1.1, rel=1e-15)
    assert y[2] == pytest.approx((4 * y[1] - 1) / 3.2, rel=1e-15)


@pytest.mark.parametrize("start", [[0.9, 0.7], [[0.9], [0.7]], [1, 0.9, 0.7], lambda t: 1 - t / 2 - 5 * t**2])
def test_the_callers_starting_values_are_used_as_given(start):
    y = solve_ode(lambda t, y: -y, (0, 1), 1, h=0.1, method=bdf(3), start=start).y[0]
    assert y[:4] == pytest.approx([1, 0.9, 0.7, (18 * 0.7 - 9 * 0.9 + 2) / 11.6], rel=1e-14)


@pytest.mark.parametrize("method", [bdf(4), adams_moulton(3), adams_bashforth(4)], ids=str)
def test_complex_and_backwards(method):
    rate = -0.5 + 2j
    result = solve_ode(lambda t, y, a: a * y, (1, -1), [1 + 0j], h=0.003, method=method, args=(rate,))
    assert result.t[-1] == -1 and (np.diff(result.t) < 0).all() and np.diff(result.t).min() >= -0.003
    assert result.y[0] == pytest.approx(np.exp(rate * (result.t - 1)), rel=1e-8)
    assert result(0.1234)[0] == pytest.approx(cmath.exp(rate * (0.1234 - 1)), rel=1e-8)


@pytest.mark.parametrize("span", [(0, 1), (1, 0)])
def test_t_eval_gives_what_the_interpolant_would(span):
    times = np.linspace(*span, 37)
    full, kept = (
        solve_ode(limit_cycle, span, [1, 1], h=0.01, method=bdf(4), t_eval=t_eval) for t_eval in (None, times)
    )
    assert (kept.t == times).all() and (kept.y == full(times)).all()
    assert (kept(times[5]) == kept.y[:, 5]).all()
    with pytest.raises(ValueError, match="t_eval"):
        kept(0.123)


def test_an_interval_shorter_than_the_formula_keeps_its_accuracy():
    result = solve_ode(lambda t, y: -y, (0, 0.05), 1, h=1, method=bdf(5))
    assert result.y[0, -1] == pytest.approx(math.exp(-0.05), abs=1e-11)


def test_an_empty_interval_gives_the_initial_state():
    result = solve_ode(lambda t, y: -y, (2, 2), [3, 4], h=1)
    assert result.success and result.t.tolist() == [2] and result(2).tolist() == [3, 4]


@pytest.mark.parametrize("t_eval", [None, [0.25]])
def test_a_result_can_be_sent_to_another_process(t_eval):
    result = solve_ode(lambda t, y: 2 * t, (0, 1), 0, h=0.1, t_eval=t_eval)
    assert pickle.loads(pickle.dumps(result))(0.25) == pytest.approx([1 / 16])


def test_rounding_does_not_build_up():
    assert (solve_ode(lambda t, y: 0, (0, 1), 0.1, h=1e-3, method=bdf(5)).y == 0.1).all()


def test_compiled_and_plain_functions_agree():
    plain, compiled = (
        solve_ode(f, (0, 1), [1, 1], h=0.01, method=bdf(3)) for f in (limit_cycle, numba.njit(limit_cycle))
    )
    assert compiled.y == pytest.approx(plain.y, abs=1e-13)


def test_a_formula_that_is_not_zero_stable_runs_with_a_warning():
    with pytest.warns(RuntimeWarning, match="not zero-stable"):
        result = solve_ode(lambda t, y: -y, (0, 1), 1, h=0.05, method=Multistep([-5, 4, 1], [2, 4, 0]))
    assert abs(result.y[0, -1]) > 1e3


def test_fixed_point_iteration_finds_newtons_root_without_a_jacobian():
    newton, fixed = (
        solve_ode(limit_cycle, (0, 2), on_limit_cycle(0.0), h=0.05, start=on_limit_cycle, iteration=iteration)
        for iteration in ("newton", "fixed_point")
    )
    assert fixed.y == pytest.approx(newton.y, abs=1e-13)
    assert fixed.njev == fixed.nlu == 0 < newton.njev


def test_fixed_point_iteration_fails_on_a_stiff_problem():
    result = solve_ode(lambda t, y: -1000 * y, (0, 1), 1, h=0.01, iteration="fixed_point")
    assert not result.success and "fixed-point" in result.message


@pytest.mark.parametrize("final_evaluation", [True, False])
@pytest.mark.parametrize(("steps", "corrections", "order"), [(4, 1, 4), (2, 1, 3), (2, 2, 4), (1, 2, 3)])
def test_each_correction_adds_an_order(steps, corrections, order, final_evaluation, measured_order):
    error_at = cycle_error(
        method=adams_moulton(3),
        predictor=adams_bashforth(steps),
        corrections=corrections,
        final_evaluation=final_evaluation,
    )
    assert measured_order(error_at, [1 / 320, 1 / 640]) == pytest.approx(order, abs=0.25)


@pytest.mark.parametrize(
    ("final_evaluation", "second", "calls"), [(True, 0.905**2, 5), (False, 0.905 - 0.05 * (0.9 + 0.815), 3)]
)
def test_heun_as_a_pair(final_evaluation, second, calls):
    result = solve_ode(
        lambda t, y: -y,
        (0, 0.2),
        1,
        h=0.1,
        method=theta("1/2"),
        predictor=theta(0),
        final_evaluation=final_evaluation,
    )
    assert result.y[0] == pytest.approx([1, 0.905, second], rel=1e-14)
    assert result.nfev == calls and result.error_estimate is None


def test_milnes_estimate_is_the_local_error():
    pair = {"method": adams_moulton(3), "predictor": adams_bashforth(4)}
    result = solve_ode(lambda t, y: y, (0, 0.04), 1, h=0.01, start=math.exp, **pair)
    assert np.isnan(result.error_estimate[0, :4]).all()
    assert result.error_estimate[0, 4] == pytest.approx(math.exp(0.04) - result.y[0, 4], rel=0.1, abs=0)
