"""Where a polynomial's roots lie against the unit circle, decided exactly without finding them.

This is the Schur-Cohn reduction, with Miller's rule for roots on the circle.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import Any

from replicate.methods.polynomials import Polynomial, add, multiply, square_free, substitute, trim

# Pairs (real, imaginary) of integers, fractions or algebraic numbers, the constant term first.
ComplexPolynomial = list[tuple[Any, Any]]


def schur_transform(p: ComplexPolynomial) -> ComplexPolynomial:
    """(conj(p_n) p - p_0 p*) / x, with p* the reflection of p in the circle. Its last entry is real."""
    (a, b), (c, d) = p[-1], p[0]
    return [
        (a * x + b * y - c * u - d * v, a * y - b * x - d * u + c * v)
        for (x, y), (u, v) in zip(p[1:], p[-2::-1], strict=True)
    ]


def rescaled(p: ComplexPolynomial) -> ComplexPolynomial:
    """Without this the digits would double at every transform."""
    if isinstance(p[-1][0], int):
        content = gcd(*(part for pair in p for part in pair))
        return [(x // content, y // content) for x, y in p]
    inverse = Fraction(1) / p[-1][0]
    return [(x * inverse, y * inverse) for x, y in p]


def roots_in_disc(p: ComplexPolynomial, *, simple_on_circle: bool) -> bool:
    """Whether every root is inside the unit circle or, if allowed, on it and simple.

    A zero leading coefficient stands for a root at infinity.
    """
    if not any(p[-1]):
        return False
    while len(p) > 1:
        reduced = schur_transform(p)
        if reduced[-1][0] > 0:
            p = rescaled(reduced)
        elif simple_on_circle and not any(x or y for x, y in reduced):
            # p is its own reflection: its roots are on the circle and simple just if those of p' are inside.
            p = [(j * x, j * y) for j, (x, y) in enumerate(p)][1:]
            simple_on_circle = False
        else:
            return False
    return True


def meets_root_condition(p: Sequence[Any]) -> bool:
    """Dahlquist's root condition for a real polynomial."""
    return roots_in_disc([(c, 0) for c in p], simple_on_circle=True)


def roots_inside_circle(p: Polynomial) -> bool:
    return roots_in_disc([(c, 0) for c in p], simple_on_circle=False)


def roots_in_right_half_plane(p: Polynomial) -> bool:
    """Whether every root has a positive real part: z = (1 + x) / (1 - x) carries the open disc there."""
    return roots_inside_circle(substitute(trim(p), [1, 1], [1, -1]))


def has_root_outside_circle(p: ComplexPolynomial) -> bool:
    """For Gaussian integers. Roots at infinity do not count."""
    real, imaginary = ([pair[i] for pair in p] for i in (0, 1))
    with_conjugates = add(multiply(real, real), multiply(imaginary, imaginary)) if any(imaginary) else real
    return any(with_conjugates) and not meets_root_condition(square_free(trim(with_conjugates)))
