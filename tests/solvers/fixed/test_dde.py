import math
import tracemalloc
from fractions import Fraction

import numba
import numpy as np
import pytest
from scipy import sparse
from scipy.special import lambertw

from replicate.methods import Multistep, adams_bashforth, adams_moulton, bdf, theta
from replicate.solvers import solve_dde

METHODS = [*(bdf(k) for k in range(1, 6)), adams_moulton(1), adams_moulton(4), adams_bashforth(5)]


def feedback(t, y, y_lag):
    return -y_lag


def exact_response(t, delays, rate=-1.0, kick=1.0):
    """y' = rate y - sum(y_lag), with history 0 and y(0) = kick, summed over the paths through the delays."""
    total, paths = 0.0, {(0,) * len(delays): 1}
    for level in range(60):
        following = {}
        for counts, ways in paths.items():
            age = t - np.dot(counts, delays)
            if age >= 0:
                total += ways * (-age) ** level / math.factorial(level) * math.exp(rate * age)
                for j in range(len(delays)):
                    key = (*counts[:j], counts[j] + 1, *counts[j + 1 :])
                    following[key] = following.get(key, 0) + ways
        paths = following
    return kick * total


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_the_order_survives_the_breaking_points(method, measured_order):
    def error_at(h):
        result = solve_dde(feedback, (0, 10), lambda t: [1], delay=1, h=h, method=method)
        assert set(range(11)) <= set(result.t.round(12)) and (np.diff(result.t) > 0).all()
        return abs(result.y[0, -1] - Fraction(10493, 518400))

    assert measured_order(error_at, [1 / 40.5, 1 / 81.5]) == pytest.approx(method.order, abs=0.3)


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize(
    "delays", [[0.73], [1.0, math.sqrt(0.5)], [0.3, 0.6, 0.9], [0.002], [0.011, 1.0]], ids=str
)
def test_any_delays_keep_the_order_after_a_jump_at_t0(method, delays, measured_order):
    times = np.linspace(0.001, 4, 23)
    exact = [exact_response(t, delays, -2.0) for t in times]

    def error_at(h):
        def f(t, y, y_lag):
            return -2 * y - y_lag.sum(axis=0)

        result = solve_dde(f, (0, 4), 0, y0=1, delay=delays, h=h, method=method)
        return np.abs(result(times)[0] - exact).max()

    assert measured_order(error_at, [1 / 50, 1 / 100, 1 / 200]) > method.order - 0.4


@pytest.mark.parametrize("method", [bdf(2), bdf(5), adams_moulton(3), adams_bashforth(4)], ids=str)
@pytest.mark.parametrize("steps_in_delay", [0.1, 0.6, 1.0, 2.5])
def test_a_delay_inside_the_starting_block(method, steps_in_delay, measured_order):
    def error_at(h):
        delay = steps_in_delay * h
        rate = lambertw(-3 * delay).real / delay
        result = solve_dde(
            lambda t, y, y_lag: -3 * y_lag,
            (0, 1),
            lambda t: math.exp(rate * t),
            delay=delay,
            h=h,
            method=method,
            breaking_points=False,
        )
        return np.abs(result.y[0] - np.exp(rate * result.t)).max()

    assert measured_order(error_at, [1 / 100, 1 / 200]) > method.order - 0.2


@pytest.mark.parametrize("steps", range(1, 6))
def test_a_stiff_delay_equation(steps):
    result = solve_dde(lambda t, y, y_lag: y_lag - 1000 * y, (0, 3), 1, delay=1, h=0.02, method=bdf(steps))
    assert result([1, 2])[0] == pytest.approx([1e-3, 1e-6], rel=1e-4) and np.abs(result.y).max() == 1


@pytest.mark.parametrize("steps", range(1, 6))
@pytest.mark.parametrize(
    ("now", "lagged", "delay"), [(0, -1e4, 1e-5), (-1e4, 8e3, 0.01), (-1e4, -8e3, 0.013)]
)
def test_a_stiff_lagged_term_inside_the_step(steps, now, lagged, delay):
    def f(t, y, y_lag):
        return now * (y - math.sin(t)) + lagged * (y_lag - math.sin(t - delay)) + math.cos(t)

    result = solve_dde(f, (0, 2), math.sin, delay=delay, h=0.05, method=bdf(steps), jac=[[now]])
    assert result.success, result.message
    assert np.abs(result.y[0] - np.sin(result.t)).max() < 0.05 ** (steps + 1)


def test_a_delay_just_over_the_step_does_not_halve_it():
    assert np.diff(solve_dde(feedback, (0, 10), 1, delay=0.11, h=0.1).t)[-2] > 0.099


def test_a_complex_state():
    rate = complex(lambertw(-1))
    result = solve_dde(feedback, (0, 3), lambda t: np.exp(rate * t), delay=1, h=0.005, method=bdf(4))
    assert result.y[0] == pytest.approx(np.exp(rate * result.t), abs=1e-8)


@pytest.mark.parametrize("compiled", [False, True])
def test_jac_and_args_get_to_every_function(compiled):
    wrap = numba.njit if compiled else lambda function: function
    f = wrap(lambda t, y, y_lag, k: -k * y * y_lag)
    jac = wrap(lambda t, y, y_lag, k: ((-k * y_lag[0],),))
    result = solve_dde(f, (0, 1), lambda t, k: 1 / k, delay=1, h=0.01, method=bdf(5), args=(4.0,), jac=jac)
    assert result.y[0, -1] == pytest.approx(math.exp(-1) / 4, rel=1e-9)
    assert result.njev == 1


@pytest.mark.parametrize("delay", [1.0, 0.004, [1.0, 0.377]], ids=str)
def test_t_eval_gives_what_the_interpolant_would(delay):
    times = np.linspace(0, 20, 173)
    full, kept = (
        solve_dde(lambda t, y, z: -z.sum(), (0, 20), 1, delay=delay, h=0.03, method=bdf(4), t_eval=t_eval)
        for t_eval in (None, times)
    )
    assert (kept.y == full(times)).all()


def test_t_eval_bounds_the_memory_by_the_delay():
    f = numba.njit(lambda t, y, y_lag: (-math.pi / 2 * y_lag[0],))
    options = {"delay": 1, "h": 0.005, "method": adams_bashforth(4)}
    solve_dde(f, (0, 1), 1, **options)
    tracemalloc.start()
    result = solve_dde(f, (0, 5000), 1, t_eval=[4996, 5000], **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000
    assert result.y[0, 0] == pytest.approx(result.y[0, 1], abs=1e-6) and abs(result.y[0, 0]) > 0.1


MIDPOINT, NOT_BDF = theta("1/2"), Multistep([0, -1, 1], ["1/4", 0, "3/4"])


def hutchinson_error(size, h, **options):
    """Hutchinson's equation, with a source that makes x (1 - x) (2 + sin 3t) its solution."""
    x = np.arange(1, size + 1) / (size + 1)
    diffusion = (
        sparse.diags_array([1.0, -2, 1], offsets=[-1, 0, 1], shape=(size, size)) * (size + 1) ** 2
    ).tocsr()

    def exact(t):
        return x * (1 - x) * (2 + math.sin(3 * t))

    def f(t, y, y_lag):
        source = (
            3 * x * (1 - x) * math.cos(3 * t) + 2 * (2 + math.sin(3 * t)) - exact(t) * (1 - exact(t - 0.97))
        )
        return diffusion @ y + y * (1 - y_lag) + source

    result = solve_dde(f, (0, 2), exact, delay=0.97, h=h, jac_sparsity=diffusion, **options)
    assert result.success, result.message
    assert result.nfev < 12 * result.t.size
    return np.abs(result.y[:, -1] - exact(2)).max()


@pytest.mark.parametrize("interpolation", ["linear", "averaged"])
@pytest.mark.parametrize("method", [bdf(1), MIDPOINT, bdf(2), NOT_BDF], ids=str)
def test_one_leg_methods_keep_their_order(method, interpolation, measured_order):
    def error_at(h):
        return hutchinson_error(10, h, method=method, one_leg=True, interpolation=interpolation)

    assert measured_order(error_at, [1 / 40, 1 / 80, 1 / 160]) == pytest.approx(method.order, abs=0.15)


def test_the_error_does_not_grow_with_the_stiffness():
    coarse, fine = (hutchinson_error(size, 0.02) for size in (11, 10_000))
    assert fine == pytest.approx(coarse, rel=0.05)


@pytest.mark.parametrize("interpolation", ["linear", "averaged"])
def test_one_leg_steps_are_the_published_recurrence(interpolation):
    h, m, delta, sigma = 0.1, 4, 0.3, [0.25, 0, 0.75]
    y = {n: math.cos(n * h) for n in range(-m, 2)}
    for n in range(19):
        place = n + 1.5 - m + delta
        low, x = math.floor(place), place % 1
        if interpolation == "averaged":
            lag = sum(
                b * (delta * y[n + j - m + 1] + (1 - delta) * y[n + j - m]) for j, b in enumerate(sigma)
            )
        else:
            lag = math.cos(place * h) if place <= 0 else x * y[low + 1] + (1 - x) * y[low]
        rate = -((n + 1.5) * h + lag**2)
        y[n + 2] = (y[n + 1] + h * rate * y[n] / 4) / (1 - 0.75 * h * rate)

    result = solve_dde(
        lambda t, y, y_lag: -(t + y_lag**2) * y,
        (0, 2),
        math.cos,
        delay=(m - delta) * h,
        h=h,
        method=NOT_BDF,
        start=math.cos,
        one_leg=True,
        interpolation=interpolation,
    )
    assert result.y[0] == pytest.approx([y[n] for n in range(21)], rel=1e-13)


@pytest.mark.parametrize("interpolation", ["linear", "averaged"])
@pytest.mark.parametrize("method", [MIDPOINT, NOT_BDF, adams_bashforth(2)], ids=str)
def test_a_one_leg_method_with_the_delay_inside_the_step(method, interpolation, measured_order):
    def error_at(h):
        options = {"method": method, "one_leg": True, "interpolation": interpolation}
        return abs(solve_dde(feedback, (0, 1), 1, delay=1e-4, h=h, **options).y[0, -1] - exact)

    exact = exact_response(1 + 1e-4, [1e-4], 0.0)
    assert measured_order(error_at, [1 / 20, 1 / 40]) == pytest.approx(2, abs=0.2)


def test_a_delay_far_beyond_the_interval_reads_the_history():
    result = solve_dde(lambda t, y, z: -z[0] * z[1], (0, 2), 1, delay=[1, 1e300], h=0.1)
    assert result.y[0, -1] == pytest.approx(-0.5)
