"""Checks of the propositions and of the G-stability inequalities."""

import numpy as np

from replicate.study import Claim, Results

from .tables import Table, groups, halanay_rate

# The propositions are about true solutions, for which computed ones stand in.
DISCRETISATION = 1e-3
ROUNDING = 1e-10


def _ratio(table: Table) -> Table:
    return np.asarray(table["beta"] / -table["alpha"])


def bounded_distance(results: Results) -> Claim:
    table = results.computed()
    is_covered = _ratio(table) <= 1
    largest, outside = table["distance"][is_covered].max(), table[~is_covered]
    return Claim(
        largest <= 1 + DISCRETISATION,
        f"For β ≤ −α the distance is at most {largest:.4f} times the bound, over {table['pairs'][0]:g} "
        f"pairs of histories. At β = −{_ratio(outside).max():g}α, as a control, it reaches "
        f"{outside['distance'].max():.3g} times the bound.",
        computed=largest,
        tolerance=DISCRETISATION,
    )


def vanishing_distance(results: Results) -> Claim:
    table = results.computed()
    cases = [rows for _, rows in groups(table[_ratio(table) < 1], "beta")]
    worst = max(np.max(rows["distance"] * np.exp(halanay_rate(rows) * rows["t"])) for rows in cases)
    ends = " and ".join(f"{rows['distance'][-1]:.1e} for β = −{_ratio(rows)[0]:g}α" for rows in cases)
    edge = table[_ratio(table) == 1]["distance"][-1]
    return Claim(
        worst <= 1 + DISCRETISATION,
        f"By t = {table['t'].max():g} the share of the distance left is {ends}. It is at most "
        f"{worst:.3f} times Halanay's bound, which tends to zero. At β = −α, as a control, the share left is "
        f"{edge:.4f}.",
        computed=worst,
        tolerance=DISCRETISATION,
    )


def g_inequality(results: Results) -> Claim:
    table = results.computed()
    rows = table[table["tested"]]
    least, smallest = rows["slack"].min(), rows["least eigenvalue of G"].min()
    matrices = ", ".join(f"{row['G']} for {row['method']}" for row in rows)
    return Claim(
        least >= -ROUNDING and smallest > 0,
        f"Over all unit vectors a, the right side less the left is at least {round(least, 10) + 0.0:g}, "
        f"to ten places. G is {matrices}; the least eigenvalue among them is {smallest:.3f}.",
        computed=least,
        tolerance=ROUNDING,
        noise=ROUNDING,
    )


def a_stable_is_g_stable(results: Results) -> Claim:
    table = results.computed()
    has_g = (table["slack"] >= -ROUNDING) & (table["least eigenvalue of G"] > 0)
    is_a_stable = table["A-stable"]
    confirmed = int(np.sum(is_a_stable & has_g & (table["leading ratio"] > 0)))
    return Claim(
        0 < confirmed == is_a_stable.sum(),
        f"Of {is_a_stable.sum()} A-stable formulas, {confirmed} have both properties. Of "
        f"{np.sum(~is_a_stable)} that are not A-stable, {np.sum(has_g & ~is_a_stable)} have a matrix G.",
        computed=confirmed,
    )


def along_runs(results: Results, inequality: str) -> Claim:
    table = results.computed()
    excess = table[inequality].max()
    return Claim(
        excess <= ROUNDING,
        f"Over {table['steps'].sum():,.0f} steps in {table.size} pairs of runs, the left side is at worst "
        f"{abs(excess):.1e} {'above' if excess > 0 else 'below'} the right, in relative terms.",
        computed=excess,
        noise=max(ROUNDING, abs(excess) / 100),
    )
