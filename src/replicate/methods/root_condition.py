"""Where a polynomial's roots lie against the unit circle, decided in integers without finding them.

This is the Schur-Cohn reduction in the form of J. J. H. Miller, "On the location of zeros of certain classes
of polynomials with applications to numerical analysis", J. Inst. Math. Appl. 8 (1971).
"""

from collections.abc import Sequence
from math import gcd

# Gaussian integers as (real, imaginary), the constant term first.
ComplexPolynomial = list[tuple[int, int]]


def schur_transform(p: ComplexPolynomial) -> ComplexPolynomial:
    """(conj(p_n) p - p_0 p*) / x, with p* the reflection of p in the circle. Its last entry is real."""
    (a, b), (c, d) = p[-1], p[0]
    reduced = [
        (a * x + b * y - c * u - d * v, a * y - b * x - d * u + c * v)
        for (x, y), (u, v) in zip(p[1:], p[-2::-1], strict=True)
    ]
    content = gcd(*(part for pair in reduced for part in pair)) or 1
    return [(x // content, y // content) for x, y in reduced]


def roots_in_disc(p: ComplexPolynomial, *, simple_on_circle: bool) -> bool:
    """Whether every root is inside the unit circle or, if allowed, on it and simple.

    A zero leading coefficient stands for a root at infinity.
    """
    if p[-1] == (0, 0):
        return False
    while len(p) > 1:
        reduced = schur_transform(p)
        if reduced[-1][0] > 0:
            p = reduced
        elif simple_on_circle and not any(x or y for x, y in reduced):
            # p is its own reflection: its roots are on the circle and simple just if those of p' are inside.
            p = [(j * x, j * y) for j, (x, y) in enumerate(p)][1:]
            simple_on_circle = False
        else:
            return False
    return True


def meets_root_condition(p: Sequence[int]) -> bool:
    """Dahlquist's root condition for a real polynomial."""
    return roots_in_disc([(c, 0) for c in p], simple_on_circle=True)
