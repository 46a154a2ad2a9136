"""A linear multistep formula as a value with exact coefficients."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from replicate.methods.coefficients import Coefficient, as_source, read_numbers
from replicate.methods.formula import Formula
from replicate.methods.g_stability import g_matrix
from replicate.methods.order import leading_error_term
from replicate.methods.recurrence import Recurrence


@dataclass(frozen=True, init=False, repr=False)
class Multistep(Formula):
    """sum(alpha_j y_{n+j}) = h sum(beta_j f_{n+j}), oldest first, scaled so that alpha_k = 1.

    Two formulas are equal if their scaled coefficients are. `notes` says how any floats were read.

    >>> bdf2 = Multistep([1, -4, 3], [0, 0, 2])
    >>> bdf2
    Multistep(['1/3', '-4/3', 1], [0, 0, '2/3'])
    >>> bdf2.order, bdf2.error_constant, bdf2.is_a_stable
    (2, Fraction(-2, 9), True)
    >>> euler = Multistep([-1, 1], [1, 0])
    >>> euler.real_stability_interval, euler.is_stable_at(-1 + 1j), euler.witness
    ((-2.0, 0.0), True, Witness(z=(-5+0j), root=(-4+0j)))
    """

    alpha: tuple[Fraction, ...]
    beta: tuple[Fraction, ...]
    name: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self, alpha: Iterable[Coefficient], beta: Iterable[Coefficient], name: str | None = None
    ) -> None:
        notes: list[str] = []
        a, b = read_numbers(alpha, "alpha", notes), read_numbers(beta, "beta", notes)
        if len(a) != len(b):
            raise ValueError(f"alpha and beta must have the same length, not {len(a)} and {len(b)}")
        if len(a) < 2:
            raise ValueError("alpha and beta need at least two coefficients each")
        if not a[-1]:
            raise ValueError("alpha has a zero leading coefficient (its last: the oldest comes first)")
        self.__dict__.update(
            alpha=tuple(c / a[-1] for c in a),
            beta=tuple(c / a[-1] for c in b),
            name=name or self._plain_name(len(a) - 1),
            notes=tuple(notes),
        )

    @staticmethod
    def _plain_name(steps: int) -> str:
        return f"{steps}-step formula"

    def __repr__(self) -> str:
        name = "" if self.name == self._plain_name(self.steps) else f", name={self.name!r}"
        return f"Multistep({as_source(self.alpha)}, {as_source(self.beta)}{name})"

    @cached_property
    def _recurrence(self) -> Recurrence:
        return Recurrence([self.alpha], [self.beta])

    @cached_property
    def _error_terms(self) -> list[tuple[int, Fraction]]:
        return [leading_error_term(range(self.steps + 1), self.alpha, self.beta)]

    @property
    def steps(self) -> int:
        return len(self.alpha) - 1

    @property
    def is_explicit(self) -> bool:
        return not self.beta[-1]

    @property
    def error_constant(self) -> Fraction:
        """C_{p+1} with alpha_k = 1. Where even constants are not integrated exactly, it is C_0 = rho(1)."""
        return self._error_terms[0][1]

    @cached_property
    def g_matrix(self) -> tuple[tuple[Fraction, ...], ...] | None:
        """A positive definite G that shows the one-leg method to be G-stable, or None if it is not.

        With rho and sigma scaled to sigma(1) = 1, and the oldest value first, for all real a

            |a_1 .. a_k|_G^2 - |a_0 .. a_{k-1}|_G^2 <= 2 sum(sigma_j a_j) sum(rho_j a_j).

        >>> [[str(g) for g in row] for row in Multistep([1, -4, 3], [0, 0, 2]).g_matrix]
        [['1/2', '-1'], ['-1', '5/2']]
        """
        matrix = g_matrix(self.alpha, self.beta) if self.is_a_stable else None
        return None if matrix is None else tuple(map(tuple, matrix))

    @property
    def is_g_stable(self) -> bool:
        return self.g_matrix is not None
