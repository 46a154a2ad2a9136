"""The tests of the paper's claims, and the findings that carry no verdict."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicate.study import Claim, Results, observed_order

Table = NDArray[Any]

COLUMNS = ("error for (2.7)", "error for (2.8)")
ORDER_MARGIN = 0.2
# Two schemes are the same if they differ by no more than this share of the solution.
ROUNDING = 1e-11


def order_in_table(results: Results, order: int, at_least: bool = False) -> Claim:
    """By the paper's own measure, the ratio of the last two errors."""
    ratios = np.array([results.computed()[column][-1] for column in COLUMNS])
    orders = np.log2(ratios)
    worst = orders.min() if at_least else orders[np.abs(orders - order).argmax()]
    holds = worst >= order - ORDER_MARGIN and (at_least or worst <= order + ORDER_MARGIN)
    evidence = (
        f"The last error ratios are {ratios[0]:.3f} and {ratios[1]:.3f}, "
        f"which are orders {orders[0]:z.2f} and {orders[1]:z.2f}."
    )
    return Claim(holds, evidence, computed=worst, tolerance=ORDER_MARGIN)


def heun_start(results: Results) -> str:
    exact, heun, printed = results.computed(), results.computed(variant="heun_start"), results.printed()
    moves, gaps = (
        np.concatenate([100 * np.abs(heun[column] / other[column] - 1)[:-1] for column in COLUMNS])
        for other in (exact, printed)
    )
    return (
        f"Taking the second value from Heun's method moves these errors by {_percent(moves.min())} to "
        f"{_percent(moves.max())}. The nearest of them is then {_percent(gaps.min())} from the printed one."
    )


def ratio_tends_to_four(results: Results) -> Claim:
    """An error A h² + B h³ has a ratio r between 4 and 8, and (r - 4) / (8 - r) halves with h."""
    table = results.computed()[1:]
    m, ratio, principal = table["m"], table["ratio, exact start"], table["ratio, principal start"]
    excess = (ratio - 4) / (8 - ratio)
    shrinking = excess[1:] / excess[:-1]
    evidence = (
        f"The ratio goes from {ratio[0]:.2f} at m = {m[0]:.0f} to {ratio[-1]:.2f} at m = {m[-1]:.0f}. "
        f"For an error A·h² + B·h³ the ratio r tends to 4 and (r − 4)/(8 − r) halves with h; here it changes "
        f"by factors of {shrinking.min():.2f} to {shrinking.max():.2f}. "
        f"From the principal start the ratio at m = {m[0]:.0f} is {principal[0]:.2f}."
    )
    return Claim(bool(np.all(np.abs(shrinking - 0.5) < 0.05)), evidence, computed=ratio[-1])


def keeps_order(results: Results, scheme: str) -> Claim:
    orders, slopes = _slopes(results.computed(), scheme, "problem", "h")
    gap = np.abs(slopes - orders).max()
    evidence = (
        f"In {orders.size} studies of formulas of orders {orders.min():.0f} to {orders.max():.0f}, "
        f"the observed order is within {gap:.2f} of the formula's."
    )
    return Claim(gap <= ORDER_MARGIN, evidence, computed=gap, tolerance=ORDER_MARGIN)


def classical_orders(results: Results) -> str:
    table = results.computed()
    is_bdf = np.char.startswith(table["formula"], "BDF")
    (_, bdf), (_, adams) = (_slopes(table[rows], "classical", "problem", "h") for rows in (is_bdf, ~is_bdf))
    return (
        f"Under the classical scheme the observed orders are {bdf.min():.2f} to {bdf.max():.2f} for BDF, and "
        f"{adams.min():.2f} to {adams.max():.2f} for the Adams formulas, which the paper does not try. "
        "An Adams formula meets the values from before an impulse only in terms that are multiplied by h."
    )


def keeps_order_with_few_steps(results: Results, scheme: str) -> Claim:
    orders, slopes = _slopes(results.computed(), scheme, "m", "hλ")
    gap = np.abs(slopes - orders - 1).max()
    evidence = (
        f"In {orders.size} studies with m < k, the power of hλ in the error is within {gap:.2f} of p + 1."
    )
    return Claim(gap <= ORDER_MARGIN, evidence, computed=gap, tolerance=ORDER_MARGIN)


def are_equal(results: Results, pair: str) -> Claim:
    table = results.computed()
    gaps = table["gap"][table["pair"] == pair]
    size = f"less than {ROUNDING:g}" if gaps.max() < ROUNDING else f"up to {gaps.max():.1e}"
    evidence = f"In {gaps.size} runs they differ by {size} of the solution's size."
    return Claim(gaps.max() < ROUNDING, evidence, computed=gaps.max(), tolerance=ROUNDING, noise=ROUNDING)


def equal_without_flow(results: Results) -> Claim:
    finest = results.computed()[-1]
    literal, transformed = finest["by (4.7)"], finest["by (4.13)"]
    evidence = (
        f"With a = 0 and b = −1/2, (4.7) gives x(5) = {literal:.4f} and (4.13) gives {transformed:.4f}; "
        f"the true value is {finest['true x(5)']:.4f}. This is BDF2 with m = {finest['m']:.0f}."
    )
    return Claim(abs(literal / transformed - 1) < ROUNDING, evidence, computed=literal)


def order_without_flow(results: Results) -> Claim:
    table = results.computed()
    literal, transformed = (
        observed_order(1 / table["m"], np.abs(table[column] - table["true x(5)"]))
        for column in ("by (4.7)", "by (4.13)")
    )
    evidence = f"With BDF2 the observed order of (4.7) is {literal:.2f}. That of (4.13) is {transformed:.2f}."
    return Claim(abs(literal - 2) <= ORDER_MARGIN, evidence, computed=literal, tolerance=ORDER_MARGIN)


def decay_without_flow(results: Results) -> Claim:
    factor = np.abs(results.computed()["x(5)/x(4) by (4.7)"]).max()
    evidence = (
        f"With BDF2, x changes by a factor of {factor:.6f} in unit time, while the true solution halves."
    )
    return Claim(factor < 1 - ROUNDING, evidence, computed=factor)


def long_run_grows(results: Results, grows: bool) -> Claim:
    table = peaks(results.computed())
    middle, end = table[table.size // 2], table[-1]
    factor, true = (
        (end[column] / middle[column]) ** (1 / (end["t"] - middle["t"]))
        for column in ("modulus", "true modulus")
    )
    evidence = (
        f"In unit time |x| changes by a factor of {factor:.3f}, and the true solution by {true:.3f}. "
        f"At t = {end['t']:.0f} they are {end['modulus']:.3g} and {end['true modulus']:.3g}."
    )
    return Claim(true < 1 and (factor > 1) == grows, evidence, computed=factor, noise=1e-6)


def peaks(table: Table) -> Table:
    """The rows of a long run at the impulses."""
    return table[(np.abs(table["t"] - table["t"].round()) < 1e-9) & (table["t"] > 0)]


def steps_that_grow(results: Results) -> str:
    table = results.computed()

    def where(scheme: str) -> str:
        m = table["m"][table[scheme] > 1]
        return f"{m.size}, from m = {m.min():.0f} to {m.max():.0f}" if m.size else "none"

    return (
        f"Of these {table.size} values of m, the scaled scheme grows for {where('scaled')}. "
        f"The transformed scheme grows for {where('transformed')}."
    )


def always_decays(results: Results, scheme: str) -> Claim:
    runs = _decaying_runs(results, scheme)
    growing, largest = runs[runs[scheme] >= 1], runs[scheme].max()
    if not growing.size:
        evidence = f"All {runs.size} runs decay. The largest factor per unit time is {largest:.4f}."
        return Claim(True, evidence, computed=largest)
    first = growing[0]
    formulas = ", ".join(dict.fromkeys(growing["formula"]))
    evidence = (
        f"With {_case(first)}, it grows by {first[scheme]:.3f} per unit time; the true factor is "
        f"{first['true']:.3f}. In all, {growing.size} of {runs.size} runs grow ({formulas})."
    )
    return Claim(False, evidence, computed=first[scheme])


def bounded_factors_suffice(results: Results) -> Claim:
    """In (3.11) each γ is a power of 1 + b with no negative exponent, so |1/γ| ≤ 1 where |1 + b| ≥ 1."""
    runs = _decaying_runs(results, "scaled")
    runs = runs[runs["|1 + b|"] >= 1]
    worst = runs[runs["scaled"].argmax()]
    evidence = (
        f"Scheme (3.11) meets the hypotheses with ε = a and |1/γ| ≤ 1 in {runs.size} runs, and "
        f"{np.sum(runs['scaled'] >= 1)} of them grow. The largest factor per unit time is "
        f"{worst['scaled']:.3g}, with {_case(worst)}. "
        "The proof's (4.2) defines one sequence y only if γ depends on n + i alone."
    )
    return Claim(worst["scaled"] < 1, evidence, computed=worst["scaled"])


def _decaying_runs(results: Results, scheme: str) -> Table:
    table = results.computed()
    return table[(table["true"] < 1) & ~np.isnan(table[scheme])]


def _case(run: Any) -> str:
    return f"{run['formula']}, {run['problem'].replace('-', '−')} and m = {run['m']:.0f}"


def _slopes(table: Table, scheme: str, case: str, step: str) -> tuple[Table, Table]:
    """For each formula and case: the formula's order, and the slope of the three smallest steps."""
    table = table[table["scheme"] == scheme]
    keys = table[["formula", case]]
    studies = [table[keys == key][-3:] for key in np.unique(keys)]
    return (
        np.array([study["order"][0] for study in studies]),
        np.array([observed_order(study[step], study["error"]) for study in studies]),
    )


def _percent(value: float) -> str:
    return np.format_float_positional(value, precision=2, fractional=False, trim="-") + "%"
