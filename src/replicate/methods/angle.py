"""The A(alpha) angle: estimated from the boundary locus, then bracketed by exact tests on rays."""

import cmath
import math
from fractions import Fraction

import numpy as np

from replicate.methods.coefficients import simplest_between
from replicate.methods.floating import locus_at, moving_part, poles
from replicate.methods.rays import IMAGINARY_AXIS, Direction, growing_stretches
from replicate.methods.recurrence import Recurrence

# In degrees: the bracket ends no wider than a few times this.
TOLERANCE = 1e-9
SAMPLES = 257
ZOOMS = 4
# Nearer to 0 than this, rounding hides the direction of a point of the locus.
NEAR_ORIGIN = 1e-5


def estimate_angle(recurrence: Recurrence) -> float:
    """The least angle between the negative axis and the locus."""
    coefficients = moving_part(recurrence)
    low, high, least = 0.0, math.pi, 90.0
    for _ in range(ZOOMS):
        arguments = np.linspace(low, high, SAMPLES)
        locus = locus_at(coefficients, arguments)
        angles = np.where(np.abs(locus) > NEAR_ORIGIN, np.abs(np.angle(-locus, deg=True)), 90.0)
        nearest = angles.min(axis=1, initial=90.0)
        best = int(nearest.argmin())
        low, high, least = arguments[max(best - 1, 0)], arguments[min(best + 1, SAMPLES - 1)], nearest[best]
    return float(least)


def direction_near(degrees: float) -> Direction:
    """A ray with small integer coordinates, within a quarter of the tolerance."""
    steep = degrees > 45
    from_axis = 90 - degrees if steep else degrees
    low, high = (Fraction(math.tan(math.radians(from_axis + side * TOLERANCE / 4))) for side in (-1, 1))
    slope = simplest_between(low, high)
    return (-slope.numerator, slope.denominator) if steep else (-slope.denominator, slope.numerator)


def is_ray_stable(recurrence: Recurrence, direction: Direction) -> bool:
    return not any(growing_stretches(recurrence, direction))


def stability_angle(recurrence: Recurrence) -> float:
    """For a recurrence that is stable on the negative axis.

    By the maximum principle, a sector free of poles is then stable if no root grows on its edge.
    """
    low, high = 0.0, min([90.0, *(abs(math.degrees(cmath.phase(-pole))) for pole in poles(recurrence))])
    estimate = estimate_angle(recurrence)
    # If the angle is that at which the locus leaves 0 or infinity, the estimate is rough but often whole.
    guesses = [estimate, float(round(estimate))]
    trials = [guess + side * TOLERANCE for guess in guesses for side in (-1, 1)]
    trials += [estimate - 1e-3, estimate + 1e-3]
    while high - low > 3 * TOLERANCE:
        trial = next((angle for angle in trials if low < angle < high), (low + high) / 2)
        if is_ray_stable(recurrence, direction_near(trial)):
            low = trial
        else:
            high = trial
    if low == 0.0:  # the locus touches the negative axis
        return 0.0
    fitting = (guess for guess in reversed(guesses) if low - TOLERANCE <= guess <= high + TOLERANCE)
    angle = next(fitting, (low + high) / 2)
    return angle if angle < 90 or is_ray_stable(recurrence, IMAGINARY_AXIS) else 90 - TOLERANCE
