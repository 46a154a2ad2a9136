"""Checks of the convergence theorems, and remarks on what lies outside their hypotheses."""

import numpy as np

from replicate.study import Claim, Results, observed_order

from .tables import Table, groups

ORDER_MARGIN = 0.1
# The share by which a quantity that does not depend on N may still move, as the sums near their integrals.
SIZE_MARGIN = 0.1
# The solution is of size 1, so a run with such an error has failed.
FAILED = 1.0


def _order(rows: Table, column: str = "error") -> float:
    return observed_order(rows["h"], rows[column]) if np.isfinite(rows[column]).all() else 0.0


def _spread(values: Table) -> float:
    return float(np.ptp(values) / np.abs(values).min()) if np.isfinite(values).all() else np.inf


def moderate_constants(results: Results) -> Claim:
    table = results.computed()
    power = -observed_order(1 / (table["N"] + 1), table["L"])
    moved = max(_spread(table["α"]), _spread(table["β"]))
    return Claim(
        abs(power - 2) <= ORDER_MARGIN and moved <= SIZE_MARGIN,
        f"L grows as 1/Δx to the power {power:.2f}, up to {table['L'].max():.1e}. "
        f"α and β move by at most {moved:.1%}, on the range of values that the solution takes.",
        computed=power,
        tolerance=ORDER_MARGIN,
    )


def order(results: Results, method: str, interpolation: str) -> Claim:
    table = results.computed()
    rows = table[(table["method"] == method) & (table["interpolation"] == interpolation)]
    found = {place: _order(some) for place, some in groups(rows, "delay")}
    p, is_a_stable = rows["p"][0], rows["A-stable"][0]
    worst = max(found.values(), key=lambda value: abs(value - p))
    orders = " and ".join(f"{value:.2f} with the delay {place}" for place, value in found.items())
    return Claim(
        bool(is_a_stable) and abs(worst - p) <= ORDER_MARGIN,
        f"The observed order is {orders}. "
        f"The formula has classical order {p:g} and is {'' if is_a_stable else 'not '}A-stable.",
        computed=worst,
        tolerance=ORDER_MARGIN,
        counterexample=bool(is_a_stable and worst < p),
    )


def nearest_node(results: Results) -> str:
    table = results.computed()
    rows = table[table["interpolation"] == "nearest node"]
    return (
        f"As a control, the lagged value was taken from the nearest node, with no interpolation. "
        f"{rows['method'][0]} then shows order {_order(rows):.2f}."
    )


def independent_of_size(results: Results, interpolation: str) -> Claim:
    table = results.computed()
    table = table[table["A-stable"] & (table["interpolation"] == interpolation)]
    moved = {method: _spread(rows["error"]) for method, rows in groups(table, "method")}
    worst = max(moved.values())
    shares = ", ".join(f"{method} {share:.2%}" for method, share in moved.items())
    return Claim(
        worst <= SIZE_MARGIN,
        f"From N = {table['N'].min():,.0f} to {table['N'].max():,.0f} the errors move by at most "
        f"{worst:.2%}: {shares}.",
        computed=worst,
        tolerance=SIZE_MARGIN,
    )


def controls_fail(results: Results) -> Claim:
    table = results.computed()
    controls = dict(groups(table[~table["A-stable"]], "method"))
    failures = sum(rows["error"][0] < FAILED <= rows["error"][-1] for rows in controls.values())
    evidence = " ".join(
        f"The error of the {method} formula is {rows['error'][0]:.1e} at N = {rows['N'][0]:,.0f} "
        f"and {rows['error'][-1]:.1e} at N = {rows['N'][-1]:,.0f}."
        for method, rows in controls.items()
    )
    return Claim(0 < failures == len(controls), evidence, computed=failures, counterexample=False)


def starting_errors(results: Results) -> Claim:
    table = results.computed()
    growth, largest = 0.0, 0.0
    for _, rows in groups(table, "method"):
        constants = [
            np.max(some["error"] / (some["h"] ** some["p"] + some["starting error"]))
            for _, some in groups(rows, "N")
        ]
        growth, largest = max(growth, max(constants) / constants[0] - 1), max(largest, *constants)
    return Claim(
        growth <= SIZE_MARGIN,
        f"With starting errors of {table['starting error'].max():g}, the C of (2.12) need be no more than "
        f"{largest:.2f}. It grows by at most {growth:.1%} from N = {table['N'].min():,.0f} to "
        f"{table['N'].max():,.0f}.",
        computed=largest,
    )


def local_order(results: Results) -> Claim:
    methods = dict(groups(results.computed(), "method"))
    shortfall = max(rows["p"][0] + 1 - _order(rows) for rows in methods.values())
    found = ", ".join(f"{_order(rows):.2f} for {method}" for method, rows in methods.items())
    plain = ", ".join(f"{_order(rows, 'error without c1'):.2f}" for rows in methods.values())
    return Claim(
        shortfall <= ORDER_MARGIN,
        f"The orders are {found}. With c₁ = 0, as a control, they are {plain}.",
        computed=shortfall,
        tolerance=ORDER_MARGIN,
    )


def unforced(results: Results) -> str:
    table = results.computed()
    orders = ", ".join(f"{_order(rows):.2f} for {method}" for method, rows in groups(table, "method"))
    doubt = np.max(table["error of the reference"] / table["error"])
    return (
        f"The observed orders are {orders}. Doubling the step of the reference solution moves it by at most "
        f"{doubt:.0%} of any error measured."
    )
