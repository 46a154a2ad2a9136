"""Each G is put back into the inequality that defines it, with SymPy's exact tests of definiteness."""

from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from replicate.methods import Multistep, adams_bashforth, bdf, theta


def assert_proves_g_stability(m):
    g = sympy.Matrix(m.g_matrix)
    rho, sigma = (sympy.Matrix(p) / sum(m.beta) for p in (m.alpha, m.beta))
    slack = rho * sigma.T + sigma * rho.T - sympy.diag(0, g) + sympy.diag(g, 0)
    assert g.is_symmetric()
    # A symmetric matrix has no negative eigenvalue just if these coefficients have no negative sign.
    assert all(c > 0 for c in (-g).charpoly().all_coeffs())
    assert all(c >= 0 for c in (-slack).charpoly().all_coeffs())


def test_textbook_matrices():
    assert bdf(1).g_matrix == theta("1/2").g_matrix == ((1,),)
    assert bdf(2).g_matrix == ((F(1, 2), -1), (-1, F(5, 2)))


@pytest.mark.parametrize("m", [bdf(3), adams_bashforth(1), theta("49/100")])
def test_without_a_stability_there_is_none(m):
    assert (m.is_g_stable, m.g_matrix) == (False, None)


def test_common_factors():
    assert_proves_g_stability(Multistep([0, -1, 1], [0, 0, 1]))
    assert_proves_g_stability(Multistep([1, -3, 2], [0, -1, 2]))
    # These are A-stable, but nothing damps the mode of the common factor.
    for m in (Multistep([0, -1, 1], [0, "1/2", "1/2"]), Multistep([-1, 0, 1], [0, 1, 1])):
        assert m.is_a_stable and not m.is_g_stable


def positive_real(terms):
    """sigma / rho = (x + 1) / (2 (x - 1)) + sum(w (x + a) / (x - a)) has Re >= 0 outside the circle."""
    rho, sigma = np.array([F(-1), 1]), np.array([F(1, 2), F(1, 2)])
    for a, w in terms.items():
        rho, sigma = np.convolve(rho, [-a, 1]), np.convolve(sigma, [-a, 1]) + w * np.convolve(rho, [a, 1])
    return Multistep(rho, sigma)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.dictionaries(
        st.integers(-9, 9).filter(bool).map(lambda n: F(n, 10)),
        st.integers(1, 30).map(lambda n: F(n, 10)),
        max_size=4,
    )
)
def test_every_irreducible_a_stable_formula_gets_a_proof(terms):
    assert_proves_g_stability(positive_real(terms))
