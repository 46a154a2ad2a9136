"""Exact properties of formulas, found without time stepping."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from replicate.methods import Multistep, adams_bashforth, adams_moulton, bdf, milne_simpson, nystrom, theta

from .members import best_for, first_polynomials, most_accurate, second_order, two_step

Rows = list[dict[str, Any]]

FAMILIES = {
    "Adams-Bashforth": (adams_bashforth, 1),
    "Adams-Moulton": (adams_moulton, 1),
    "Nyström": (nystrom, 2),
    "Milne-Simpson": (milne_simpson, 2),
    "BDF": (bdf, 1),
}
MOST_STEPS, MOST_BARRIER_STEPS = 12, 6


def _described(family: str, method: Multistep) -> dict[str, Any]:
    """Exact numbers are in brackets, so that the CSV file keeps them as text."""
    return {
        "family": family,
        "steps": method.steps,
        "alpha": f"({', '.join(map(str, method.alpha))})",
        "beta": f"({', '.join(map(str, method.beta))})",
        "order": method.order,
        "error constant": f"({method.error_constant})",
        "zero-stable": method.is_zero_stable,
    }


def formulas() -> Rows:
    """The generated families, members of the two-step family, and two inconsistent formulas as controls."""
    rows = [
        _described(name, family(steps))
        for name, (family, fewest) in FAMILIES.items()
        for steps in range(fewest, MOST_STEPS + 1)
    ]
    rows += [_described("two-step", two_step(Fraction(n, 2))) for n in range(-12, 5)]
    controls = Multistep(["-1/2", 1], ["1/2", "1/2"]), Multistep([-1, 1], [0, 2])
    return rows + [_described("inconsistent", method) for method in controls]


def bdf_stability() -> Rows:
    rows = []
    for steps in range(1, MOST_STEPS + 1):
        method = bdf(steps)
        others = sorted(method.roots(), key=lambda root: abs(root - 1))[1:]
        rows.append(
            {
                "steps": steps,
                "zero-stable": method.is_zero_stable,
                "largest modulus of another root": max(map(abs, others), default=None),
                "A-stable": method.is_a_stable,
                "angle": method.stability_angle if method.is_zero_stable else None,
            }
        )
    return rows


def _barrier_formulas() -> Iterator[tuple[str, Multistep]]:
    for steps, explicit in product(range(1, MOST_BARRIER_STEPS + 1), (True, False)):
        yield "most accurate", most_accurate(steps, explicit)
        for rho in first_polynomials(steps):
            yield "best for its ρ", best_for(rho, explicit)
    for family, fewest in FAMILIES.values():
        for steps in range(fewest, MOST_BARRIER_STEPS + 1):
            yield "classical", family(steps)
    for eighths in range(9):
        yield "theta", theta(Fraction(eighths, 8))
    for quarters, weight in product(range(-4, 4), range(25)):
        if weight != 12:  # the trapezoidal rule, with a common factor in rho and sigma
            yield "two-step", second_order(Fraction(quarters, 4), Fraction(weight, 24))


def barriers() -> Rows:
    """A row for each distinct formula."""
    families: dict[Multistep, str] = {}
    for family, method in _barrier_formulas():
        families.setdefault(method, family)
    return [
        _described(family, method)
        | {"explicit": method.is_explicit, "A-stable": method.is_zero_stable and method.is_a_stable}
        for method, family in families.items()
    ]
