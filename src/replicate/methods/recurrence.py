"""What a formula becomes on y' = lambda y: a linear recurrence that depends on z = h lambda."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from replicate.methods.matrices import Matrix, determinant, is_power_bounded, row_reduce
from replicate.methods.polynomials import Polynomial, common_denominator, evaluate, interpolate, trim
from replicate.methods.root_condition import ComplexPolynomial, has_root_outside_circle, roots_in_disc

Rows = Sequence[Sequence[Fraction]]


class Recurrence:
    """sum_m (A_m - z B_m) Y_{n+m} = 0 for vectors Y of `size` values. A multistep formula has size 1.

    `alpha` and `beta` hold the rows of (A_0 A_1 ...) and (B_0 B_1 ...), oldest first.
    """

    def __init__(self, alpha: Rows, beta: Rows) -> None:
        self.size = len(alpha)
        scales = [common_denominator((*a, *b)) for a, b in zip(alpha, beta, strict=True)]
        self.scale = prod(scales)
        self.rows = [
            [(int(a * scale), int(b * scale)) for a, b in zip(a_row, b_row, strict=True)]
            for a_row, b_row, scale in zip(alpha, beta, scales, strict=True)
        ]

    @cached_property
    def polynomial(self) -> list[Polynomial]:
        """`scale` times det sum_m (A_m - z B_m) x^m. Entry [j][i] multiplies z^j x^i."""
        if self.size == 1:
            return [[a for a, _ in self.rows[0]], [-b for _, b in self.rows[0]]]
        xs, zs = range(len(self.rows[0]) - self.size + 1), range(self.size + 1)
        at_each_z = [interpolate(xs, [self.determinant_at(x, z) for x in xs]) for z in zs]
        by_power_of_x = [interpolate(zs, values) for values in zip(*at_each_z, strict=True)]
        return [list(row) for row in zip(*by_power_of_x, strict=True)]

    def determinant_at(self, x: int, z: int) -> int:
        rows = [[a - z * b for a, b in row] for row in self.rows]
        return determinant([[evaluate(row[j :: self.size], x) for j in range(self.size)] for row in rows])

    @cached_property
    def essential(self) -> list[Polynomial]:
        """The polynomial without its permanent roots at x = 0, and without powers of z that never occur."""
        start = min(i for row in self.polynomial for i, c in enumerate(row) if c)
        degree = max(j for j, row in enumerate(self.polynomial) if any(row))
        return [row[start:] for row in self.polynomial[: degree + 1]]

    @property
    def denominator(self) -> Polynomial:
        """The polynomial in z at whose roots, the poles, the new values cannot be solved for."""
        return trim(row[-1] for row in self.polynomial)

    def essential_at(self, real: Any, imaginary: Any) -> ComplexPolynomial:
        """A multiple of `essential` at one z, in integers if z is rational."""
        scale = 1
        if is_rational(real, imaginary):
            scale = common_denominator((real, imaginary))
            real, imaginary = int(real * scale), int(imaginary * scale)
        result: ComplexPolynomial = [(0, 0)] * len(self.essential[0])
        for j, row in enumerate(reversed(self.essential)):
            result = [
                (x * real - y * imaginary + c * scale**j, x * imaginary + y * real)
                for (x, y), c in zip(result, row, strict=True)
            ]
        return result

    def has_simple_stable_roots(self, real: Any, imaginary: Any) -> bool:
        return roots_in_disc(self.essential_at(real, imaginary), simple_on_circle=True)

    def grows_at(self, real: Fraction, imaginary: Fraction) -> bool:
        """Whether z is no pole and has a root of modulus above 1."""
        p = self.essential_at(real, imaginary)
        return any(p[-1]) and has_root_outside_circle(p)

    def is_stable_at(self, real: Any, imaginary: Any) -> bool:
        """Whether the recurrence can be solved and all its solutions are bounded."""
        if self.has_simple_stable_roots(real, imaginary):
            return True
        if self.size == 1 or (is_rational(real, imaginary) and self.grows_at(real, imaginary)):
            return False
        # In a block, a repeated root on the circle is harmless if it has a full set of eigenvectors.
        step = self.step_matrix(real, imaginary)
        return step is not None and is_power_bounded(step, generators=self.size * (2 if imaginary else 1))

    def step_matrix(self, real: Any, imaginary: Any) -> Matrix | None:
        """The map from these back values to the next, or None at a pole. A complex value is two reals."""
        rows: Matrix = []
        for row in self.rows:
            entries = [(a - real * b, -imaginary * b) for a, b in row]
            if imaginary:
                rows += [[c for x, y in entries for c in (x, -y)], [c for x, y in entries for c in (y, x)]]
            else:
                rows.append([x for x, _ in entries])
        new = len(rows)
        solved, rank = row_reduce([row[-new:] + row[:-new] for row in rows])
        if rank < new:
            return None
        old = len(rows[0]) - new
        shift = [[Fraction(j == i + new) for j in range(old)] for i in range(old - new)]
        return shift + [[-c for c in row[new:]] for row in solved]


def is_rational(*numbers: Any) -> bool:
    return all(isinstance(number, Fraction | int) for number in numbers)
