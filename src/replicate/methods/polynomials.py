"""Polynomials with integer coefficients, as lists with the constant term first.

SymPy has all of this, but importing it takes longer than the whole analysis of a usual formula.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any, TypeVar

Polynomial = list[int]
Number = TypeVar("Number")


def trim(p: Iterable[Number]) -> list[Number]:
    """Without leading zeros, so that the zero polynomial is the empty list."""
    trimmed = list(p)
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed


def add(p: Sequence[Any], q: Sequence[Any]) -> list[Any]:
    return [a + b for a, b in zip_longest(p, q, fillvalue=0)]


def multiply(p: Sequence[Any], q: Sequence[Any]) -> list[Any]:
    product = [0] * (len(p) + len(q) - 1) if p and q else []
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            product[i + j] += a * b
    return product


def evaluate(p: Sequence[Any], x: Any) -> Any:
    value = 0
    for c in reversed(p):
        value = value * x + c
    return value


def sign_at(p: Polynomial, x: Fraction) -> int:
    value, power = 0, 1
    for c in reversed(p):
        value, power = value * x.numerator + c * power, power * x.denominator
    return (value > 0) - (value < 0)


def derivative(p: Polynomial) -> Polynomial:
    return [j * c for j, c in enumerate(p)][1:]


def substitute(p: Polynomial, above: Polynomial, below: Polynomial) -> Polynomial:
    """below^n p(above / below), where n + 1 is the length of p."""
    result, power = p[-1:], [1]
    for c in p[-2::-1]:
        power = multiply(power, below)
        result = add(multiply(result, above), [c * b for b in power])
    return result


def common_denominator(numbers: Iterable[Fraction | int]) -> int:
    return math.lcm(*(c.denominator for c in numbers))


def primitive(p: Sequence[Fraction | int]) -> Polynomial:
    """The positive multiple of p whose coefficients are coprime integers."""
    scale = common_denominator(p)
    whole = [c.numerator * (scale // c.denominator) for c in p]
    content = math.gcd(*whole) or 1
    return [c // content for c in whole]


def exact_quotient(p: Polynomial, q: Polynomial) -> Polynomial | None:
    """p / q, or None if that is not a polynomial with integer coefficients."""
    rest, result = trim(p), []
    while len(rest) >= len(q):
        factor, left_over = divmod(rest.pop(), q[-1])
        if left_over:
            return None
        for j, c in enumerate(q[:-1], start=len(rest) - len(q) + 1):
            rest[j] -= factor * c
        result.append(factor)
    return None if any(rest) else result[::-1]


def quotient(p: Polynomial, factor: Polynomial) -> Polynomial:
    result = exact_quotient(p, factor)
    if result is None:
        raise ArithmeticError(f"{factor} does not divide {p}")
    return result


def gcd(*polynomials: Polynomial) -> Polynomial:
    """The primitive greatest common divisor, read off the digits of the gcd of the values at a large integer.

    With a base above twice the coefficients, a candidate that divides them all is the gcd (Char, Geddes and
    Gonnet's heuristic), and a large enough base always gives one.
    """
    parts = [primitive(p) for p in map(trim, polynomials) if p]
    if len(parts) < 2:
        return parts[0] if parts else []
    bits = min(max(c.bit_length() for c in p) for p in parts) + 8
    while True:
        base = (1 << bits) + 1
        value, digits = math.gcd(*(evaluate(p, base) for p in parts)), []
        while value:
            value, digit = divmod(value + base // 2, base)
            digits.append(digit - base // 2)
        candidate = primitive(digits)
        if all(exact_quotient(p, candidate) is not None for p in parts):
            return candidate
        bits += bits // 2


def square_free(p: Polynomial) -> Polynomial:
    """The same roots, each once."""
    return primitive(quotient(p, gcd(p, derivative(p))))


def multiplicity_layers(p: Polynomial) -> list[Polynomial]:
    """Square-free factors of p: the first has all its roots, the second the repeated ones, and so on."""
    layers, rest = [], trim(p)
    while len(rest) > 1:
        layers.append(square_free(rest))
        rest = quotient(rest, layers[-1])
    return layers


def without_zero_roots(p: Polynomial) -> Polynomial:
    return trim(trim(p)[::-1])[::-1]


def interpolate(points: Sequence[int], values: Sequence[int]) -> Polynomial:
    """The integer polynomial with these values. Its divided differences at integers are integers."""
    differences = list(values)
    for level in range(1, len(points)):
        for i in range(len(points) - 1, level - 1, -1):
            differences[i] = (differences[i] - differences[i - 1]) // (points[i] - points[i - level])
    result: Polynomial = []
    for point, difference in zip(reversed(points), reversed(differences), strict=True):
        result = add(multiply(result, [-point, 1]), [difference])
    return result
