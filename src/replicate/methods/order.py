"""The order and error constant of one formula, from its Taylor expansion."""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial

from replicate.methods.polynomials import common_denominator


def leading_error_term(
    nodes: Sequence[Fraction | int], alpha: Sequence[Fraction], beta: Sequence[Fraction]
) -> tuple[int, Fraction]:
    """The first q with C_q != 0, and C_q, in sum(alpha y) - h sum(beta y') = sum(C_q h^q y^(q)).

    Hermite interpolation on the nodes shows that there is one, unless all the coefficients vanish.
    """
    scale = common_denominator((*alpha, *beta))
    terms = [(x, int(a * scale), int(b * scale)) for x, a, b in zip(nodes, alpha, beta, strict=True)]
    q, residual = 0, Fraction(sum(a for _, a, _ in terms))
    while not residual:
        q += 1
        residual = Fraction(sum((a * x - q * b) * x ** (q - 1) for x, a, b in terms))
    return q, residual / (scale * factorial(q))
