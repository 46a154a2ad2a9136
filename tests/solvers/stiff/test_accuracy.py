"""Published stiff problems, against their reference values, exact solutions or SciPy's Radau."""

import numba
import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp

from replicate.solvers import solve_stiff
from replicate.solvers.stiff.problems import HIRES, PROBLEMS, ROBER

each_problem = pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
COMPILED = {problem.name: numba.njit(problem.f) for problem in PROBLEMS}


def solved(problem, rtol, atol):
    result = solve_stiff(COMPILED[problem.name], problem.t_span, problem.y0, rtol, atol)
    assert result.success
    return result


@each_problem
def test_errors_are_within_the_tolerance_and_fall_with_it(problem):
    tolerances = 10.0 ** -np.arange(3, 11)
    errors = np.array(
        [problem.error(solved(problem, r, r * problem.atol_per_rtol).y[:, -1]) for r in tolerances]
    )
    assert (errors < tolerances).all()
    assert (errors[2:] < errors[:-2]).all()


@each_problem
@pytest.mark.parametrize("atol", [0, 1e-30])
def test_purely_relative_control_can_start_from_zero(problem, atol):
    assert problem.error(solved(problem, 1e-6, atol).y[:, -1]) < 1e-6


@pytest.mark.parametrize("power", [1, 2, 5])
@pytest.mark.parametrize("t_span", [(0, 2), (1, 2), (2, 0)])
def test_purely_relative_control_follows_a_rise_from_zero_at_any_time(t_span, power):
    sign = np.sign(t_span[1] - t_span[0])
    result = solve_stiff(lambda t, y: sign * max(sign * (t - 1), 0) ** power, t_span, [0], 1e-6, 0)
    assert result.success
    since = sign * (result.t - 1)
    risen = since > 1e-6
    np.testing.assert_allclose(result.y[0, risen], since[risen] ** (power + 1) / (power + 1), rtol=1e-5)


def test_purely_relative_control_starts_a_chain_of_reactions_at_any_time():
    result = solve_stiff(COMPILED["HIRES"], np.add(HIRES.t_span, 5), HIRES.y0, 1e-6, 0)
    assert HIRES.error(result.y[:, -1]) < 1e-6


@pytest.mark.parametrize("atol", [1e-4, 1e-5, 1e-6, 1e-8])
def test_rober_stays_on_its_branch_under_a_loose_atol(atol):
    for rtol in np.logspace(-1, -8, 15):
        np.testing.assert_allclose(solved(ROBER, rtol, atol).y[:, -1], ROBER.y_end, atol=atol, rtol=rtol)


def test_plain_and_compiled_functions_take_the_same_steps():
    plain = solve_stiff(HIRES.f, HIRES.t_span, HIRES.y0, 1e-5, 1e-9)
    np.testing.assert_allclose(plain.y, solved(HIRES, 1e-5, 1e-9).y, rtol=1e-6, atol=1e-12)


def orego(t, y):
    return np.array(
        [
            77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1])),
            (y[2] - (1 + y[0]) * y[1]) / 77.27,
            0.161 * (y[0] - y[2]),
        ]
    )


def e5(t, y):
    a, b, c, m = 7.89e-10 * y[0], 1.1e7 * y[0] * y[2], 1.13e3 * y[3], 1.13e9 * y[1] * y[2]
    return np.array([-a - b, a - m, (a - m) - (b - c), b - c])


def b5(t, y):
    return np.array(
        [-10 * y[0] + 100 * y[1], -100 * y[0] - 10 * y[1], -4 * y[2], -y[3], -y[4] / 2, -y[5] / 10]
    )


def van_der_pol(t, y):
    return np.array([y[1], 1000 * (1 - y[0] ** 2) * y[1] - y[0]])


def prothero_robinson(t, y):
    return -1e6 * (y - np.sin(t)) + np.cos(t)


def kaps(t, y):
    return np.array([-1002 * y[0] + 1000 * y[1] ** 2, y[0] - y[1] * (1 + y[1])])


def flame(t, y):
    return y**2 - y**3


def brusselator(t, y):
    n = y.size // 2
    u, v = np.ones(n + 2), np.full(n + 2, 3.0)
    u[1:-1], v[1:-1] = y[:n], y[n:]
    diffusion, reaction = 0.02 * (n + 1) ** 2, y[:n] ** 2 * y[n:]
    du = 1 + reaction - 4 * y[:n] + diffusion * (u[2:] - 2 * u[1:-1] + u[:-2])
    dv = 3 * y[:n] - reaction + diffusion * (v[2:] - 2 * v[1:-1] + v[:-2])
    return np.concatenate((du, dv))


def brusselator_start(n):
    return np.concatenate([1 + np.sin(2 * np.pi * np.arange(1, n + 1) / (n + 1)), np.full(n, 3.0)])


@pytest.mark.parametrize(
    ("f", "end", "y0", "floor"),
    [
        (orego, 60, [1, 2, 3], 1e-2),
        (e5, 1e7, [1.76e-3, 0, 0, 0], 1e-18),
        (b5, 2, np.ones(6), 1e-2),
        (van_der_pol, 1000, [2, 0], 1e-2),
        (kaps, 5, [1, 1], 1e-3),
        (flame, 2e4, [1e-4], 1e-4),
        (brusselator, 10, brusselator_start(20), 1),
    ],
)
def test_other_stiff_problems_agree_with_radau(f, end, y0, floor):
    times = end * np.array([0.01, 0.13, 0.37, 0.61, 1])
    expected = solve_ivp(f, (0, end), np.array(y0, float), "Radau", times, rtol=1e-8, atol=1e-8 * floor).y
    for rtol in (1e-3, 1e-6):
        result = solve_stiff(f, (0, end), y0, rtol, rtol * floor, t_eval=times)
        np.testing.assert_allclose(result.y, expected, rtol=3 * rtol, atol=3 * rtol * floor)


def test_badly_scaled_chemistry_keeps_its_conservation_law():
    y = solve_stiff(e5, (0, 1e11), [1.76e-3, 0, 0, 0], 1e-4, 1.7e-24).y
    assert abs(y[1, -1] - y[2, -1] - y[3, -1]) < 0.01 * y[1, -1]


def test_dense_output_is_as_accurate_as_the_points_in_a_very_stiff_problem():
    result = solve_stiff(prothero_robinson, (0, 10), [0], 1e-7, 1e-7)
    times = np.linspace(0, 10, 2001)
    assert np.abs(result(times) - np.sin(times)).max() < 1e-7


@pytest.mark.parametrize("rate", [-10 + 1000j, -0.01 + 1.5j])
def test_a_lightly_damped_oscillation_outside_the_stable_sector_is_right(rate):
    f = numba.njit(lambda t, y, rate: rate * (y - np.sin(t)) + np.cos(t))
    result = solve_stiff(f, (0, 20), [1 + 0j], 1e-6, 1e-6, args=(rate,))
    assert result.success
    assert np.abs(result.y - np.sin(result.t) - np.exp(rate * result.t)).max() < 1e-5


@pytest.mark.parametrize("size", [1, 10])
@pytest.mark.parametrize("rate", [-10 + 1000j, -50 + 1000j, 10 + 1000j])
def test_the_step_passes_the_unstable_lobe_once_an_oscillation_has_died(rate, size):
    end = -10 * np.sign(rate.real)
    result = solve_stiff(
        lambda t, y: rate * (y - np.sin(t)) + np.cos(t), (0, end), np.ones(size, complex), 1e-4, 1e-4
    )
    assert np.abs(result.y - np.sin(result.t) - np.exp(rate * result.t)).max() < 1e-3
    assert abs(result.y[0, -1] - np.sin(end)) < 1e-5
    # The lobe ends before |h rate| = 4.
    assert np.abs(np.diff(result.t[np.abs(result.t) > 5])).mean() > 10 / abs(rate)


def test_a_jump_in_f_is_resolved_wherever_it_falls():
    for moment in np.linspace(0.3, 1.7, 40):
        result = solve_stiff(lambda t, y, moment: (t > moment) - y, (0, 2), [1], 1e-6, 1e-6, args=(moment,))
        assert result.y[0, -1] == pytest.approx(np.exp(-2) + 1 - np.exp(moment - 2), abs=1e-5)


@pytest.mark.parametrize("atol", [1e-12, 0])
@pytest.mark.parametrize(
    ("t_span", "moment"), [((0, 2), 1), ((1, 2), 1), ((0, 1.3), 0.7), ((0, 1), 1 - 1e-16)]
)
def test_a_stiff_switch_sharper_than_rounding_is_passed(t_span, moment, atol):
    result = solve_stiff(lambda t, y: 1e6 * ((t > moment) - y), t_span, [0], 1e-8, atol)
    assert result.success
    np.testing.assert_allclose(result.y[0], -np.expm1(-1e6 * np.maximum(result.t - moment, 0)), atol=2e-8)


def test_growth_from_below_atol_is_not_damped_away():
    assert solve_stiff(lambda t, y: y * (1 - y), (0, 1e4), [1e-8]).y[0, -1] == pytest.approx(1)


def test_differences_stay_inside_the_domain_of_f():
    with np.errstate(invalid="ignore"):
        result = solve_stiff(lambda t, y: -1 + 0 * np.sqrt(1 - y), (0, 0.5), [1], first_step=1e-12)
    assert result.success
    assert result.y[0, -1] == pytest.approx(0.5)


@pytest.mark.parametrize("n", [10, 60])
def test_a_sparsity_pattern_changes_the_work_but_not_the_answer(n):
    line, local = sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(n, n)), sparse.eye_array(n)
    dense, patterned, incomplete = (
        solve_stiff(brusselator, (0, 2), brusselator_start(n), 1e-6, 1e-6, jac_sparsity=pattern)
        for pattern in (
            None,
            sparse.block_array([[line, local], [local, line]]),
            sparse.block_diag([line, line]),
        )
    )
    assert patterned.nfev < dense.nfev
    np.testing.assert_allclose(patterned.y[:, -1], dense.y[:, -1], rtol=1e-6)
    np.testing.assert_allclose(incomplete.y[:, -1], dense.y[:, -1], rtol=1e-5)


def test_ten_thousand_points_of_the_heat_equation():
    n = 10_000
    matrix = (n + 1) ** 2 * sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(n, n))
    mode = np.sin(np.pi * np.arange(1, n + 1) / (n + 1))
    rate = -4 * (n + 1) ** 2 * np.sin(np.pi / (2 * n + 2)) ** 2
    for source in ({"jac": matrix}, {"jac": lambda t, y: matrix}, {"jac_sparsity": matrix}):
        result = solve_stiff(lambda t, y: matrix @ y, (0, 0.1), mode, 1e-5, 1e-8, t_eval=[0.1], **source)
        np.testing.assert_allclose(result.y[:, 0], np.exp(0.1 * rate) * mode, rtol=1e-5)
