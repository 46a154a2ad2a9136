"""Reads coefficients, however they were typed, as exact fractions."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational, Real
from typing import Any

Coefficient = int | float | str | Fraction | Decimal
Point = Coefficient | complex | tuple[Coefficient, Coefficient]

# A decimal this long is taken to be rounded; a shorter one means just what it says.
ROUNDED_DIGITS = 12
DOUBLE_DIGITS = 17
SINGLE_BYTES, SINGLE_BITS = 4, 23
# A fraction is evident if one so simple would lie so near by chance at most about this often.
COINCIDENCE = Fraction(1, 50)
# A decimal with fewer digits than a float holds may well be exact, so it needs stronger evidence.
TYPED_COINCIDENCE = Fraction(1, 10_000)
# Floats are often computed (1 - 1/3), so they may be a few units in the last place off.
COMPUTED_ULPS = 2
LARGEST_EXPONENT = 400
MOST_CHARACTERS = 1000

DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE](?P<exponent>[+-]?\d+))?")
COMPLEX = re.compile(r"(?:(?P<real>.*[^eE])(?=[+-]))?(?P<sign>[+-]?)(?P<imaginary>.*)[ij]")


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], from the continued fraction the two share."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    previous, current = (0, 1), (1, 0)
    while math.ceil(low) > high:
        whole = math.floor(low)
        previous, current = current, (whole * current[0] + previous[0], whole * current[1] + previous[1])
        low, high = 1 / (high - whole), 1 / (low - whole)
    whole = math.ceil(low)
    return Fraction(whole * current[0] + previous[0], whole * current[1] + previous[1])


def simple_fraction_near(
    centre: Fraction, radius: Fraction, chance: Fraction = COINCIDENCE
) -> Fraction | None:
    simple = simplest_between(centre - radius, centre + radius)
    return simple if simple.denominator**2 * radius < chance else None


def evident_fraction(decimal: Decimal, ulps: float) -> Fraction:
    """The simple fraction of which a long decimal is a rounding, or else the decimal itself."""
    literal = Fraction(decimal)
    _, digits, exponent = decimal.as_tuple()
    if len(digits) < ROUNDED_DIGITS:
        return literal
    readings = []
    if len(digits) <= DOUBLE_DIGITS and math.isfinite(nearest := float(decimal)):
        radii = [Fraction(math.ulp(nearest) * n) + abs(Fraction(nearest) - literal) for n in (0.5, ulps)]
        readings = [simple_fraction_near(literal, radius) for radius in radii]
    readings.append(simple_fraction_near(literal, Fraction(10) ** int(exponent) / 2, TYPED_COINCIDENCE))
    return next(filter(None, readings), literal)


def widened(single: float) -> float:
    """The double that a single-precision float evidently stands for."""
    exact = Fraction(single)
    return float(simple_fraction_near(exact, abs(exact) / 2**SINGLE_BITS) or exact)


def read_decimal(text: str, ulps: float) -> Fraction:
    match = DECIMAL.fullmatch(text)
    if not match:
        raise ValueError("is not a finite number such as 2, -0.5 or 4/3")
    if abs(int(match["exponent"] or 0)) > LARGEST_EXPONENT:
        raise ValueError(f"has an exponent beyond {LARGEST_EXPONENT}")
    return evident_fraction(Decimal(text), ulps)


def read_number(value: object, name: str, notes: list[str] | None = None) -> Fraction:
    """`value` as a fraction. A float, or a decimal that is not taken literally, adds a line to `notes`."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        raise TypeError(f"{name} must be a real number or text such as '4/3', not {value!r}")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if getattr(value, "itemsize", None) == SINGLE_BYTES and math.isfinite(single := float(value)):
        value = widened(single)
    is_float = isinstance(value, float | Real)
    text = repr(float(value)) if is_float else str(value).strip().replace("−", "-")
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"{name} is longer than {MOST_CHARACTERS} characters")
    above, bar, below = (part.strip() for part in text.partition("/"))
    try:
        number = read_decimal(above, COMPUTED_ULPS if is_float else 0.5)
        if bar:
            return number / read_decimal(below, 0.5)
    except ValueError as error:
        raise ValueError(f"{name} = {value!r} {error}") from None
    except ZeroDivisionError:
        raise ValueError(f"{name} = {value!r} divides by zero") from None
    if notes is not None and (number != Fraction(text) or (is_float and number.denominator > 1)):
        notes.append(f"{name} = {text} was read as {number}")
    return number


def read_list(values: object, name: str) -> list[object]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {values!r}")
    return list(values)


def read_numbers(values: object, name: str, notes: list[str]) -> tuple[Fraction, ...]:
    return tuple(read_number(value, f"{name}[{i}]", notes) for i, value in enumerate(read_list(values, name)))


def read_point(z: Any) -> tuple[Fraction, Fraction]:
    """The real and imaginary parts of z. A float stands for an evident fraction only if that rounds to it."""
    if isinstance(z, str) and z.strip().endswith(("i", "j")):
        match = COMPLEX.fullmatch("".join(z.split()))
        if not match:
            raise ValueError(f"z = {z!r} is not a number such as -1/2 or -1/2+3/4i")
        parts = (match["real"] or 0, match["sign"] + (match["imaginary"] or "1"))
    elif isinstance(z, tuple | list) and len(z) == 2:
        parts = tuple(z)
    elif isinstance(z, Complex) and not isinstance(z, Real):
        parts = (z.real, z.imag)
    else:
        parts = (z, 0)
    real, imaginary = (read_part(part) for part in parts)
    return real, imaginary


def read_part(part: object) -> Fraction:
    number = read_number(part, "z")
    return Fraction(repr(float(part))) if isinstance(part, float) and float(number) != part else number


def to_float(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def as_source(numbers: Iterable[Fraction]) -> str:
    return repr([int(c) if c.denominator == 1 else str(c) for c in numbers])
