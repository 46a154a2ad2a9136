"""The exact verdicts on random formulas, against roots and eigenvalues to 50 digits."""

import cmath
import math
from fractions import Fraction as F

import mpmath
import numpy as np
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from replicate.methods import Block, Multistep

seeded = settings(derandomize=True, deadline=None, max_examples=60)
small = st.integers(-6, 6).map(lambda n: F(n, 4))
# Roots inside, on and outside the circle, so that products have every kind of repetition.
FACTORS = [[0, 1], [-1, 2], [1, 3], [1, 1, 2], [1, -2, 2], [1, 1], [-1, 1], [1, 0, 1], [1, 1, 1], [-5, 4]]
AXIS = [1j * y for y in np.geomspace(0.01, 1000, 12)]


def product(factors):
    result = np.array([F(1)])
    for factor in factors:
        result = np.convolve(result, factor)
    return result


@st.composite
def multisteps(draw):
    rho = product([[-1, 1], *draw(st.lists(st.sampled_from(FACTORS), max_size=2))])
    sigma = [*draw(st.lists(small, min_size=len(rho) - 1, max_size=len(rho) - 1)), F(draw(st.integers(0, 9)))]
    common = product(draw(st.lists(st.sampled_from(FACTORS), max_size=1)) if draw(st.booleans()) else [])
    return Multistep(np.convolve(rho, common), np.convolve(sigma, common))


@st.composite
def blocks(draw):
    """Two old and two new values, so that one step is a 2 by 2 matrix."""
    a, b, c = (draw(small) / 2 for _ in range(3))
    beta = [[draw(small) / 2 + 2 * (j == i + 2) for j in range(4)] for i in range(2)]
    return Block([-1, 0, 1, 2], [[a, -1 - a - c, 1, c], [b, -1 - b, 0, 1]], beta)


@mpmath.workdps(50)
def spectral_radius(m, z):
    def entries(alpha, beta):
        return [mpmath.mpmathify(a) - mpmath.mpmathify(z) * b for a, b in zip(alpha, beta, strict=True)]

    if isinstance(m, Block):
        rows = mpmath.matrix([entries(a, b) for a, b in zip(m.alpha, m.beta, strict=True)])
        if abs(mpmath.det(rows[:, 2:])) < 1e-40:
            return math.inf
        return max(map(abs, mpmath.eig(rows[:, 2:] ** -1 * rows[:, :2], right=False)))
    p = entries(m.alpha, m.beta)
    if abs(p[-1]) < 1e-40:
        return math.inf
    start = np.roots([complex(c) for c in reversed(p)]) + 1e-12j * np.arange(1, m.steps + 1)
    roots = mpmath.polyroots(p[::-1], maxsteps=2000, extraprec=600, roots_init=list(map(mpmath.mpc, start)))
    return max(map(abs, roots))


def grows(m, z):
    return spectral_radius(m, z) - 1 > 1e-20


@seeded
@given(st.lists(st.sampled_from(FACTORS), min_size=1, max_size=5))
def test_zero_stability(factors):
    rho = product(factors)
    roots = sympy.roots(sympy.Poly(rho[::-1].tolist(), sympy.Symbol("x")))
    expected = all(abs(root) < 1 or (abs(root) == 1 and times == 1) for root, times in roots.items())
    assert Multistep(rho, [0] * len(rho)).is_zero_stable == expected


@seeded
@given(multisteps() | blocks(), small, small)
def test_stability_at_a_point(m, x, y):
    radius = spectral_radius(m, complex(x, y))
    assume(abs(radius - 1) > 1e-10)
    assert m.is_stable_at((x, y)) == (radius < 1)


@seeded
@given(multisteps() | blocks())
def test_a_stability_has_either_no_growth_or_a_witness(m):
    if m.is_a_stable:
        assert not any(grows(m, z) for z in [*AXIS, -0.3, -3 + 1j, -1e4])
        return
    z, root = m.witness
    assert z.real <= 0
    if abs(root) > 1 + 1e-9:
        assert z.real < 0 or math.isinf(abs(root))
        assert math.isinf(abs(root)) or math.isclose(spectral_radius(m, z), abs(root), rel_tol=1e-9)
    else:
        assert sum(abs(other - root) < 1e-4 for other in m.roots(z)) >= 2


@seeded
@given(multisteps() | blocks())
def test_the_real_interval_is_stable_and_ends_where_it_says(m):
    left = m.real_stability_interval[0]
    if left:
        assert not any(grows(m, max(left, -1e4) * part) for part in (1e-3, 0.3, 0.7, 1 - 1e-12))
    if math.isfinite(left) and not grows(m, left * (1 + 1e-12) - 1e-12):
        assert not m.is_stable_at(m.real_stability_limit or F(-1, 10**6))


@settings(seeded, max_examples=40)
@given(multisteps() | blocks())
def test_the_angle_is_where_the_locus_enters(m):
    angle = m.stability_angle
    if angle > 0:
        edge = -cmath.rect(1, math.radians(angle - 1e-8))
        assert not any(grows(m, edge * t) for t in np.geomspace(1e-3, 1e5, 9))
        locus = m.boundary_locus(20_001)
        nearest = np.abs(np.angle(-locus[np.abs(locus) > 1e-7], deg=True)).min(initial=90)
        assert angle - 1e-6 <= nearest <= angle + 0.05


@seeded
@given(multisteps(), st.sampled_from([2, 3]))
def test_taking_steps_in_blocks_changes_no_verdict(as_block, m, size):
    block = as_block(m, size)
    assert (block.order, block.is_zero_stable, block.is_a_stable) == (
        m.order,
        m.is_zero_stable,
        m.is_a_stable,
    )
    assert block.real_stability_interval == m.real_stability_interval
    assert abs(block.stability_angle - m.stability_angle) < 1e-8
