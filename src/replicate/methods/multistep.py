"""A linear multistep formula as a value with exact coefficients."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm

from replicate.methods.coefficients import Coefficient, read_numbers
from replicate.methods.order import leading_error_term
from replicate.methods.root_condition import meets_root_condition


@dataclass(frozen=True, init=False, repr=False)
class Multistep:
    """sum(alpha_j y_{n+j}) = h sum(beta_j f_{n+j}), oldest first, scaled so that alpha_k = 1."""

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
            raise ValueError(
                "the leading coefficient of alpha (its last, since the oldest comes first) is zero"
            )
        self.__dict__.update(
            alpha=tuple(c / a[-1] for c in a),
            beta=tuple(c / a[-1] for c in b),
            name=name or f"{len(a) - 1}-step formula",
            notes=tuple(notes),
        )

    @property
    def steps(self) -> int:
        return len(self.alpha) - 1

    @property
    def is_explicit(self) -> bool:
        return not self.beta[-1]

    @cached_property
    def _error_term(self) -> tuple[int, Fraction]:
        return leading_error_term(range(self.steps + 1), self.alpha, self.beta)

    @property
    def order(self) -> int:
        return max(self._error_term[0] - 1, 0)

    @property
    def error_constant(self) -> Fraction:
        return self._error_term[1]

    @cached_property
    def is_zero_stable(self) -> bool:
        scale = lcm(*(c.denominator for c in self.alpha))
        return meets_root_condition([int(c * scale) for c in self.alpha])
