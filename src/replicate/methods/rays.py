"""Exact stability along a ray z = t u, t > 0.

Stability can change only at the t where a root meets the unit circle, or two roots on it meet each other.
Those are roots of one polynomial in t. They cut the ray into stretches, and one point decides each stretch.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from replicate.methods.algebraic import Algebraic
from replicate.methods.elimination import Bivariate, eliminate
from replicate.methods.polynomials import Polynomial, gcd, multiply, substitute, trim
from replicate.methods.real_roots import RealRoot, positive_roots
from replicate.methods.recurrence import Recurrence
from replicate.methods.root_condition import roots_in_right_half_plane

# u as (real, imaginary).
Direction = tuple[int, int]
NEGATIVE_AXIS = (-1, 0)
IMAGINARY_AXIS = (0, 1)
# Most formulas that are not A-stable fail at one of these z, which costs far less than a ray.
LIKELY_FAILURES = (-1, -2, -5, -10, -100, -1000)


class Stretch(NamedTuple):
    """The open interval of t between two critical points, and a part of it with rational ends.

    None stands for 0 and for infinity.
    """

    start: RealRoot | None
    end: RealRoot | None
    low: Fraction
    high: Fraction


def on_circle(recurrence: Recurrence, direction: Direction) -> tuple[Bivariate, Bivariate]:
    """The real and imaginary parts of the stability polynomial at z = t u and x = (1 + iv) / (1 - iv)."""
    rows = [substitute(row, [1, 1], [1, -1]) for row in recurrence.essential]
    real, imaginary = [], []
    for i, column in enumerate(zip(*rows, strict=True)):
        x, y = ((1, 0), (0, 1), (-1, 0), (0, -1))[i % 4]
        terms = []
        for c in column:
            terms.append((c * x, c * y))
            x, y = x * direction[0] - y * direction[1], x * direction[1] + y * direction[0]
        real.append(trim(x for x, _ in terms))
        imaginary.append(trim(y for _, y in terms))
    return trim(real), trim(imaginary)


def critical_polynomial(recurrence: Recurrence, direction: Direction) -> Polynomial:
    real, imaginary = on_circle(recurrence, direction)
    length = max(len(real), len(imaginary))
    at_minus_one = gcd(*(part[-1] for part in (real, imaginary) if len(part) == length))
    # `shared` holds the roots that stay on the circle all along the ray, as the trapezoidal rule's does.
    crossings, shared = eliminate(real, imaginary)
    collisions, _ = eliminate(shared, [[i * c for c in p] for i, p in enumerate(shared)][1:])
    return multiply(multiply(crossings, collisions), at_minus_one)


def stretches(recurrence: Recurrence, direction: Direction) -> Iterator[Stretch]:
    """From the origin outwards."""
    start = None
    for end in positive_roots(critical_polynomial(recurrence, direction)):
        while start and start.high >= end.low:
            start.narrow()
            end.narrow()
        yield Stretch(start, end, start.high if start else end.low / 2, end.low)
        start = end
    low = start.high if start else Fraction(1)
    yield Stretch(start, None, low, 2 * low)


def growing_stretches(recurrence: Recurrence, direction: Direction) -> Iterator[Stretch]:
    """Those with a root of modulus above 1."""
    for stretch in stretches(recurrence, direction):
        z = (stretch.low * direction[0], stretch.low * direction[1])
        if not recurrence.has_simple_stable_roots(*z) and recurrence.grows_at(*z):
            yield stretch


def is_stretch_stable(recurrence: Recurrence, direction: Direction, stretch: Stretch) -> bool:
    low, high = stretch.low, stretch.high
    if recurrence.has_simple_stable_roots(low * direction[0], low * direction[1]):
        return True
    # A repeated root may have all its eigenvectors by accident, but at fewer points than this (Bezout).
    enough = 2 * recurrence.size * len(recurrence.polynomial[0])
    points = (low + (high - low) * Fraction(i, enough) for i in range(enough + 1))
    return all(recurrence.is_stable_at(t * direction[0], t * direction[1]) for t in points)


def is_point_stable(recurrence: Recurrence, direction: Direction, point: RealRoot) -> bool:
    t = point.as_fraction() or Algebraic(point)
    return recurrence.is_stable_at(t * direction[0], t * direction[1])


def first_failure(recurrence: Recurrence, direction: Direction) -> Stretch | None:
    """The first stretch that is unstable, or that starts at an unstable point."""
    for stretch in stretches(recurrence, direction):
        if not is_stretch_stable(recurrence, direction, stretch):
            return stretch
        if stretch.start and not is_point_stable(recurrence, direction, stretch.start):
            return stretch
    return None


def is_a_stable(recurrence: Recurrence) -> bool:
    """With no pole in the closed left half-plane, the maximum principle leaves only its edge to be tested."""
    return (
        roots_in_right_half_plane(recurrence.denominator)
        and all(recurrence.is_stable_at(z, 0) for z in (0, *LIKELY_FAILURES))
        and first_failure(recurrence, IMAGINARY_AXIS) is None
    )
