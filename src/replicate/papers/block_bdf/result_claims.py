"""Checks of what the paper says about its problems and its results."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from replicate.study import Claim, Results, Variant

from .names import MATLAB, PAPER

# The equations have terms of size 1000, which rounding leaves wrong by about 1e-12.
ROUNDING = 1e-9


def _facts(results: Results, number: int) -> Any:
    table = results.computed()
    return table[table["problem"] == number][0]


def eigenvalues(results: Results, number: int, printed: Sequence[float]) -> Claim:
    facts = _facts(results, number)
    found = np.unique([facts["least eigenvalue"], facts["greatest eigenvalue"]])

    def agree(values: Any) -> bool:
        return len(values) == len(printed) and np.allclose(values, sorted(printed), rtol=ROUNDING)

    return Claim(
        agree(found),
        f"The Jacobian has {' and '.join(f'{value:.6g}' for value in found)}.",
        computed=found[0],
        variant=Variant("a lost zero", agree(found / 10), found[0] / 10),
    )


def exact_solution(results: Results, number: int) -> Claim:
    facts = _facts(results, number)
    defect, unrounded = facts["defect"], facts["unrounded defect"]
    holds = defect <= ROUNDING
    evidence = f"It meets the equation and the initial value to within {ROUNDING:g}."
    if not holds:
        evidence = f"It misses the equation by {defect:.1e}."
    if defect != unrounded:
        own = results.computed(f"table{number}", variant="unrounded_solution")[-1]
        printed = results.printed(f"table{number}")
        cell = printed["MAXE"][(printed["Method"] == PAPER) & (printed["TOL"] == own["TOL"])][0]
        rounding = facts["mixed error of rounding"]
        evidence += (
            f" Its constants are 997/999 and 2000/999, rounded. That alone is a mixed error of "
            f"{rounding:.2e}, or {rounding / cell:.1%} of the MAXE printed for TOL = {own['TOL']:.0e}. "
            f"The solver's own mixed error there is {own['MAXE']:.1e}."
        )
    variant = Variant("unrounded constants", unrounded <= ROUNDING)
    return Claim(holds, evidence, computed=defect, tolerance=ROUNDING, variant=variant)


class Contest(NamedTuple):
    """One cell of the block method against the printed cell of a MATLAB solver at the same tolerance."""

    problem: int
    rival: str
    tol: float
    printed: float
    recomputed: float
    theirs: float


def _contests(results: Results, column: str) -> Iterator[Contest]:
    for number in (1, 2, 3):
        printed, computed = results.printed(f"table{number}"), results.computed(f"table{number}")
        own = {row["TOL"]: row[column] for row in printed[printed["Method"] == PAPER]}
        recomputed = {row["TOL"]: row[column] for row in computed}
        for row in printed[np.isin(printed["Method"], MATLAB)]:
            tol = row["TOL"]
            yield Contest(number, row["Method"], tol, own[tol], recomputed[tol], row[column])


def fewer_steps(results: Results) -> Claim:
    contests = list(_contests(results, "TSs"))
    lost = [one for one in contests if one.printed >= one.theirs]
    by_points = sum(2 * one.printed < one.theirs for one in contests)
    cases = "; ".join(f"{one.printed:g} against {one.theirs:g} for {one.rival}" for one in lost)
    places = "; ".join(f"Problem {one.problem} at TOL = {one.tol:.0e}" for one in lost)
    evidence = f"In the paper's tables it is ahead in {len(contests) - len(lost)} of {len(contests)} cases"
    evidence += f", but not in these: {cases}. They are {places}." if lost else "."
    evidence += f" A block is also two points: counted by points, it is ahead in {by_points}."
    return Claim(not lost, evidence, computed=len(lost))


def smaller_errors(results: Results) -> Claim:
    contests = list(_contests(results, "MAXE"))
    printed = sum(one.printed < one.theirs for one in contests)
    recomputed = sum(one.recomputed < one.theirs for one in contests)
    evidence = (
        f"Its printed MAXE is the smaller in {printed} of {len(contests)} comparisons, and our absolute "
        f"error in {recomputed}. These are at equal TOL, which each solver reads in its own way, "
        "and MATLAB's values are taken as printed."
    )
    return Claim(printed == recomputed == len(contests), evidence, computed=recomputed)
