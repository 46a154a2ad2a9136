"""Exact arithmetic with a real algebraic number, for the isolated points at which stability can fail."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from replicate.methods.polynomials import add, evaluate, gcd, multiply, primitive, quotient, sign_at, trim
from replicate.methods.real_roots import RealRoot


def long_division(p: Sequence[Any], q: Sequence[Any]) -> tuple[list[Fraction], list[Fraction]]:
    rest, result = [Fraction(c) for c in p], []
    while len(rest) >= len(q):
        result.append(rest.pop() / q[-1])
        for j, c in enumerate(q[:-1], start=len(rest) - len(q) + 1):
            rest[j] -= result[-1] * c
    return result[::-1], trim(rest)


class Algebraic:
    """A polynomial with rational coefficients, evaluated at `root`.

    The root's own polynomial need not be irreducible: it is cut down whenever a test for zero finds a factor.
    """

    def __init__(self, root: RealRoot, coefficients: Sequence[Fraction | int] = (0, 1)) -> None:
        self.root = root
        self.coefficients = long_division(coefficients, root.polynomial)[1]

    def __add__(self, other: Any) -> "Algebraic":
        return Algebraic(self.root, add(self.coefficients, coefficients_of(other)))

    def __mul__(self, other: Any) -> "Algebraic":
        return Algebraic(self.root, multiply(self.coefficients, coefficients_of(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Algebraic":
        return self * -1

    def __sub__(self, other: Any) -> "Algebraic":
        return self + -other

    def __rsub__(self, other: Any) -> "Algebraic":
        return -self + other

    def __rtruediv__(self, other: Any) -> "Algebraic":
        if not self:
            raise ZeroDivisionError("division by an algebraic zero")
        # Extended Euclid. The test above has left the two polynomials coprime.
        p: Sequence[Any] = self.root.polynomial
        q = self.coefficients
        before: list[Any] = []
        factor: list[Any] = [1]
        while len(q) > 1:
            whole, rest = long_division(p, q)
            p, q, before, factor = q, rest, factor, add(before, multiply([-c for c in whole], factor))
        return Algebraic(self.root, [c / q[0] for c in factor]) * other

    def __bool__(self) -> bool:
        if len(self.coefficients) < 2:
            return bool(self.coefficients)
        root = self.root
        common = gcd(root.polynomial, primitive(self.coefficients))
        vanishes = sign_at(common, root.low) != sign_at(common, root.high)
        root.polynomial = common if vanishes else quotient(root.polynomial, common)
        return not vanishes

    def __gt__(self, other: Any) -> bool:
        difference = self - other
        if not difference:
            return False
        # The positive and the negative terms each increase with the root, which is positive.
        gains = [max(c, 0) for c in difference.coefficients]
        losses = [max(-c, 0) for c in difference.coefficients]
        while True:
            if evaluate(gains, self.root.low) > evaluate(losses, self.root.high):
                return True
            if evaluate(gains, self.root.high) < evaluate(losses, self.root.low):
                return False
            self.root.narrow()


def coefficients_of(number: Any) -> list[Fraction]:
    return number.coefficients if isinstance(number, Algebraic) else [number]
