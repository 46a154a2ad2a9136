"""Checks against the numerical experiments."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from replicate.study import Claim, Results, observed_order

# Far enough from 1/2 that no neighbouring order could pass.
ORDER_MARGIN = 0.25


def series(table: Any, *keys: str) -> Iterator[Any]:
    """The rows for each value of the keys, in the table's order."""
    labels = table[list(keys)].tolist()
    for label in dict.fromkeys(labels):
        yield table[[other == label for other in labels]]


def slope(rows: Any) -> float:
    return observed_order(rows["h"], rows["error"])


def _agreement(evidence: str, measured: Any, predicted: Any) -> Claim:
    """A slope over a few steps cannot disprove a limit, so a miss is no counter-example."""
    gap = float(np.abs(np.subtract(measured, predicted)).max())
    return Claim(gap <= ORDER_MARGIN, evidence, computed=gap, tolerance=ORDER_MARGIN, counterexample=False)


def orders(results: Results, family: str) -> Claim:
    table = results.computed()
    runs = list(series(table[table["family"] == family], "steps"))
    measured, predicted = [slope(rows) for rows in runs], [rows["order"][0] for rows in runs]
    steps = ", ".join(f"{rows['steps'][0]:g}" for rows in runs)
    pairs = ", ".join(f"{one:.2f} ({other:g})" for one, other in zip(measured, predicted, strict=True))
    evidence = f"With {steps} steps, the measured (predicted) orders are {pairs}."
    return _agreement(evidence, measured, predicted)


def divergence(results: Results, a: str) -> Claim:
    table = results.computed()
    runs = list(series(table[table["a"] == a], "h"))
    errors = np.array([rows["error"].max() for rows in runs])
    evidence = (
        f"From exact starting values the error is {errors[0]:.1e} at h = {runs[0]['h'][0]:g}, "
        f"and {errors[-1]:.1e} at h = {runs[-1]['h'][0]:g}."
    )
    return Claim(all(np.diff(errors) > 0), evidence, computed=np.log10(errors[-1]))


def starter_rule(results: Results) -> Claim:
    table = results.computed()
    runs = list(series(table[~np.isnan(table["starter order"])], "steps", "starter"))
    cases = [(rows["steps"][0], rows["starter order"][0], slope(rows)) for rows in runs]
    wrong = sum((order >= p - ORDER_MARGIN) != (q >= p - 1) for p, q, order in cases)
    gap = max(abs(order - min(p, q + 1)) for p, q, order in cases)
    evidence = (
        f"The rule is right in {len(cases) - wrong} of {len(cases)} cases. With a starter of order q, "
        f"the measured order is within {gap:.2f} of min(p, q + 1)."
    )
    return Claim(not wrong, evidence, computed=gap, tolerance=ORDER_MARGIN)


def started_order(results: Results, steps: int, starter: str, order: int) -> Claim:
    table = results.computed()
    measured = slope(table[(table["steps"] == steps) & (table["starter"] == starter)])
    return _agreement(f"The measured order is {measured:.2f}.", measured, order)


def contraction(results: Results) -> Claim:
    table = results.computed()
    q = table["q = hLβ"]
    ratio = np.max(table["error factor of a pass"] / q)
    # The factor is a quotient of small differences, which rounding disturbs.
    margin = 1e-3
    evidence = f"For q from {q.min():g} to {q.max():g}, a pass multiplies the error by at most {ratio:.3f} q."
    return Claim(ratio <= 1 + margin, evidence, computed=ratio, tolerance=margin, noise=margin)


def newton_when_stiff(results: Results) -> Claim:
    table = results.computed()
    stiff = table[table["q = hLβ"] > 1]
    fixed_point, newton = stiff["fixed point converges"].sum(), stiff["Newton converges"].sum()
    evidence = f"Of {stiff.size} runs with q > 1, fixed-point iteration completes {fixed_point}"
    evidence += f" and Newton's {newton}."
    return Claim(fixed_point == 0 and newton == stiff.size, evidence, computed=newton - fixed_point)


def milne_estimate(results: Results) -> Claim:
    table = results.computed()
    h, gap = table["h"], table["their difference"]
    share, order = gap / table["true local error"], observed_order(h, gap / h)
    evidence = (
        f"The estimate is off by {share[0]:.1%} of the true local error at h = {h[0]:g}, and by "
        f"{share[-1]:.1%} at h = {h[-1]:g}. Per unit step, the difference has order {order:.2f}."
    )
    holds = order >= 5 - ORDER_MARGIN
    return Claim(holds, evidence, computed=order, tolerance=ORDER_MARGIN, counterexample=False)
