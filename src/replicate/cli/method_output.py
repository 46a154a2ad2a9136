"""A formula's properties as text and as JSON."""

import json
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from replicate.methods import Block, Multistep

SHARED = (
    "name",
    "alpha",
    "beta",
    "is_explicit",
    "order",
    "error_constant",
    "is_consistent",
    "is_zero_stable",
    "is_a_stable",
    "stability_angle",
    "real_stability_interval",
    "real_stability_limit",
    "characteristic_polynomial",
    "stability_polynomial",
)
OF_MULTISTEP = ("steps", "is_g_stable", "g_matrix")
OF_BLOCK = ("nodes", "tie", "row_orders")

# A formula that misses consistency by less than this was probably typed with rounded coefficients.
NEAR_MISS = Fraction(1, 500)
LABEL_WIDTH = 27


def as_json(formula: Multistep | Block) -> str:
    kind, own = ("block", OF_BLOCK) if isinstance(formula, Block) else ("multistep", OF_MULTISTEP)
    values = {key: plain(getattr(formula, key)) for key in SHARED + own}
    witness = None
    if formula.witness:
        z, root = formula.witness
        witness = {"z": plain(z), "root": plain(root), "modulus": plain(abs(root))}
    rest = {"roots": plain(formula.roots()), "witness": witness, "notes": notes(formula)}
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in ({"kind": kind} | values | rest).items())
    return "{\n" + ",\n".join(lines) + "\n}"


def plain(value: Any) -> Any:
    """JSON has no fractions, infinities or complex numbers: the first two become text, the last a pair."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return plain((value.real, value.imag))
    if isinstance(value, Fraction) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value


def notes(formula: Multistep | Block) -> list[str]:
    if isinstance(formula, Block):
        rows = list(zip(formula.row_orders, formula.error_constant, strict=True))
    else:
        rows = [(formula.order, formula.error_constant)]
    miss = max((abs(constant) for order, constant in rows if order == 0), default=None)
    if miss is None or miss > NEAR_MISS:
        return list(formula.notes)
    advice = f"consistency fails by only {float(miss):.1e}; if the coefficients are rounded, give fractions"
    return [*formula.notes, advice]


def as_text(formula: Multistep | Block) -> str:
    lines = [formula.name, *(f"  {equation}" for equation in equations(formula)), ""]
    for label, value in properties(formula):
        lines.append(f"{label + ':':<{LABEL_WIDTH}}" + value.replace("\n", "\n" + " " * LABEL_WIDTH))
    if remarks := notes(formula):
        lines += ["", *(f"Note: {remark}." for remark in remarks)]
    return "\n".join(lines)


def properties(formula: Multistep | Block) -> Iterable[tuple[str, str]]:
    kind = "explicit" if formula.is_explicit else "implicit"
    order = str(formula.order) if formula.is_consistent else "0 (inconsistent)"
    if isinstance(formula, Block):
        yield "Kind", f"{kind} {formula.size}-point block"
        yield "Order", f"{order} (by row: {', '.join(map(str, formula.row_orders))})"
        yield "Error constants", ", ".join(map(str, formula.error_constant))
    else:
        yield "Kind", f"{kind} {formula.steps}-step formula"
        yield "Order", order
        yield "Error constant", str(formula.error_constant)
    yield "Zero-stable", "yes" if formula.is_zero_stable else "no"
    yield "A-stable", "yes" if formula.is_a_stable else "no"
    if formula.witness:
        yield "Witness", witness_text(*formula.witness)
    angle = f"{formula.stability_angle:.8f}".rstrip("0").rstrip(".")
    yield "Stability angle", f"{angle} degrees" + ("" if formula.stability_angle else " (no stable sector)")
    yield "Real stability interval", interval_text(formula)
    if isinstance(formula, Multistep):
        yield "G-stable (one-leg form)", "yes" if formula.is_g_stable else "no"
        if formula.g_matrix:
            yield "G", matrix_text(formula.g_matrix) + "\nfor sigma(1) = 1, oldest value first"
    yield "Characteristic polynomial", polynomial_text(formula.characteristic_polynomial)
    yield "Its roots", ", ".join(map(complex_text, formula.roots()))
    yield "Stability polynomial", stability_text(formula.stability_polynomial)


def equations(formula: Multistep | Block) -> list[str]:
    if isinstance(formula, Block):
        nodes, rows = formula.nodes, list(zip(formula.alpha, formula.beta, strict=True))
    else:
        nodes, rows = tuple(map(Fraction, range(formula.steps + 1))), [(formula.alpha, formula.beta)]
    places = [f"[n{'+' if node > 0 else ''}{node or ''}]" for node in nodes]
    ys, fs = ([letter + place for place in places] for letter in "yf")
    return [f"{sum_text(alpha, ys)} = h ({sum_text(beta, fs)})" for alpha, beta in rows]


def sum_text(coefficients: Sequence[Fraction], symbols: Sequence[str]) -> str:
    """The last term first."""
    text = ""
    for c, symbol in reversed(list(zip(coefficients, symbols, strict=True))):
        if c:
            term = symbol if symbol and abs(c) == 1 else f"{abs(c)} {symbol}".strip()
            text += (" - " if c < 0 else " + ") + term if text else "-" * (c < 0) + term
    return text or "0"


def power(symbol: str, exponent: int) -> str:
    return ("", symbol)[exponent] if exponent < 2 else f"{symbol}^{exponent}"


def polynomial_text(p: Sequence[Fraction]) -> str:
    return sum_text(p, [power("x", i) for i in range(len(p))])


def stability_text(rows: Sequence[Sequence[Fraction]]) -> str:
    lines = [polynomial_text(rows[0])]
    for j, row in enumerate(rows[1:], start=1):
        if lead := next((c for c in reversed(row) if c), None):
            sign, terms = ("+", row) if lead > 0 else ("-", [-c for c in row])
            lines.append(f"{sign} {power('z', j)} ({polynomial_text(terms)})")
    return "\n".join(lines)


def complex_text(z: complex) -> str:
    real = 0.0 if abs(z.real) < 1e-15 * abs(z.imag) else z.real
    if not z.imag:
        return f"{real:.10g}"
    return f"{real:.10g}{z.imag:+.10g}i" if real else f"{z.imag:.10g}i"


def witness_text(z: complex, root: complex) -> str:
    if math.isinf(abs(root)):
        return f"at z = {complex_text(z)} the formula cannot be solved for its new values"
    text = f"z = {complex_text(z)} has the root {complex_text(root)}, of modulus {abs(root):.10g}"
    return text if abs(root) > 1 + 1e-9 else text + " (repeated on the unit circle, or barely outside it)"


def interval_text(formula: Multistep | Block) -> str:
    left, exact = formula.real_stability_interval[0], formula.real_stability_limit
    if exact == 0:
        return "empty"
    if exact is None or exact.denominator == 1:
        return f"({left:.12g}, 0)"
    return f"({exact}, 0) = ({left:.12g}, 0)"


def matrix_text(matrix: Sequence[Sequence[Fraction]]) -> str:
    width = max(len(str(c)) for row in matrix for c in row)
    return "\n".join("[" + "  ".join(str(c).rjust(width) for c in row) + "]" for row in matrix)
