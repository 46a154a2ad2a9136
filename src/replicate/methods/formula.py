"""The linear stability properties that multistep and block formulas share."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

from replicate.methods import rays
from replicate.methods.coefficients import Point, read_point, to_float
from replicate.methods.recurrence import Recurrence

if TYPE_CHECKING:
    from replicate.methods.floating import ComplexArray


class Witness(NamedTuple):
    """A z with Re z <= 0 at which a formula is unstable, and the root to blame.

    As a rule Re z < 0 and |root| > 1. Where there is no such z, the root is a repeated one on the unit
    circle, or is infinite because the formula cannot be solved at z.
    """

    z: complex
    root: complex


class Formula(ABC):
    """A `Multistep` or a `Block`. It is stable at z = h lambda if it keeps y' = lambda y bounded.

    Whatever needs NumPy imports it on first use, since the solvers need none of it.
    """

    name: str
    notes: tuple[str, ...]

    @property
    @abstractmethod
    def _recurrence(self) -> Recurrence: ...

    @property
    @abstractmethod
    def _error_terms(self) -> list[tuple[int, Fraction]]:
        """For each row, the first q with C_q != 0, and C_q."""

    @property
    def order(self) -> int:
        """0 where inconsistent. For a block, the least over its rows."""
        return max(min(q for q, _ in self._error_terms) - 1, 0)

    @property
    def is_consistent(self) -> bool:
        return self.order >= 1

    @property
    def is_explicit(self) -> bool:
        """Whether a step needs no equation in f solved."""
        return len(self._recurrence.denominator) == 1

    @cached_property
    def stability_polynomial(self) -> tuple[tuple[Fraction, ...], ...]:
        """Entry [j][i] multiplies z^j x^i: rho(x) - z sigma(x), or for a block the determinant like it."""
        recurrence = self._recurrence
        return tuple(tuple(Fraction(c, recurrence.scale) for c in row) for row in recurrence.polynomial)

    @property
    def characteristic_polynomial(self) -> tuple[Fraction, ...]:
        """rho, the stability polynomial at z = 0, with the constant term first."""
        return self.stability_polynomial[0]

    def roots(self, z: Point = 0) -> tuple[complex, ...]:
        """The finite roots of the stability polynomial at z, in floating point, the largest first."""
        from replicate.methods.floating import complex_roots

        p = self._recurrence.essential_at(*read_point(z))
        return (*complex_roots(p), *[0j] * (len(self.characteristic_polynomial) - len(p)))

    def is_stable_at(self, z: Point) -> bool:
        """Decided exactly, so the region's edge counts as it should. z may be a pair (real, imaginary)."""
        return self._recurrence.is_stable_at(*read_point(z))

    @cached_property
    def is_zero_stable(self) -> bool:
        return self.is_stable_at(0)

    @cached_property
    def is_a_stable(self) -> bool:
        """Whether it is stable at every z with Re z <= 0, decided exactly."""
        return rays.is_a_stable(self._recurrence)

    @cached_property
    def witness(self) -> Witness | None:
        """Evidence against A-stability, or None if it is A-stable."""
        if self.is_a_stable:
            return None
        from replicate.methods.witness import find_witness

        return Witness(*find_witness(self._recurrence))

    @cached_property
    def stability_angle(self) -> float:
        """The largest alpha <= 90 degrees with all |arg(-z)| < alpha stable, to 1e-8; 0 if none."""
        if self.is_a_stable:
            return 90.0
        if self._negative_axis_failure:
            return 0.0
        from replicate.methods.angle import stability_angle

        return stability_angle(self._recurrence)

    @cached_property
    def _negative_axis_failure(self) -> rays.Stretch | None:
        return None if self.is_a_stable else rays.first_failure(self._recurrence, rays.NEGATIVE_AXIS)

    @property
    def real_stability_interval(self) -> tuple[float, float]:
        """The longest stable open interval (left, 0). left is -inf if it is unbounded, 0 if empty."""
        failure = self._negative_axis_failure
        if not failure:
            return -math.inf, 0.0
        return (-to_float(failure.start.approximation(bits=80)) if failure.start else 0.0), 0.0

    @property
    def real_stability_limit(self) -> Fraction | None:
        """The interval's left end exactly, if it is a fraction of up to some 25 digits; else None."""
        failure = self._negative_axis_failure
        if not failure:
            return None
        size = failure.start.as_fraction() if failure.start else Fraction(0)
        return None if size is None else -size

    def boundary_locus(self, points: int = 721) -> "ComplexArray":
        """The z with a root exp(i theta), for `points` values of theta from 0 to 2 pi; NaN at infinity.

        A multistep formula gives a vector, and a block one column for each branch.
        """
        if isinstance(points, bool) or not isinstance(points, Integral):
            raise TypeError(f"points must be a whole number, not {points!r}")
        if points < 2:
            raise ValueError(f"points must be at least 2, not {points}")
        from replicate.methods.floating import boundary_locus

        locus = boundary_locus(self._recurrence, points)
        return locus.ravel() if self._recurrence.size == 1 else locus
