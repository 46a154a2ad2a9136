"""Draws a formula's stability region. The picture is in floating point; no verdict comes from it."""

import cmath
import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from replicate.methods import Formula
from replicate.report.style import COLOURS, GREY

__all__ = ["Window", "draw_region", "region_window"]

# Left, right, bottom, top.
Window = tuple[float, float, float, float]
ComplexArray = NDArray[np.complex128]

GRID_POINTS = 300
LOCUS_POINTS = 2881
# Roots on the unit circle count as stable, so rounding must not push them out.
RADIUS = 1 + 1e-7
SHADE = 0.22
MARGIN = 0.2


def looks_stable(method: Formula, z: ComplexArray) -> NDArray[np.bool_]:
    """The Schur-Cohn test, on all the points at once."""
    exact = method.stability_polynomial
    largest = max(abs(c) for row in exact for c in row)
    table = np.array([[float(c / largest) * RADIUS**i for i, c in enumerate(row)] for row in exact])
    stable = np.isfinite(z)
    with np.errstate(all="ignore"):
        p = np.polynomial.polynomial.polyval(z, table)
        while len(p) > 1:
            p = p / p[-1]
            stable &= np.abs(p[0]) < 1
            p = p[1:] - p[0] * p[-2::-1].conj()
    return stable


def region_window(method: Formula) -> Window:
    """A window that holds the origin and the region's edge, or the near part of an endless edge."""
    locus = method.boundary_locus(LOCUS_POINTS)
    return window_around(locus, looks_stable(method, locus))


def window_around(locus: ComplexArray, on_edge: NDArray[np.bool_]) -> Window:
    points = locus[on_edge]
    # An edge that is only the origin, or a few isolated points, gives no scale.
    if len(points) < 8:
        points = locus[np.isfinite(locus)]
    sizes = np.abs(points)
    if not sizes.any():
        return -2.0, 2.0, -2.0, 2.0
    if not np.isfinite(locus).all() or sizes.max() > 200 * np.median(sizes):
        points = points[sizes <= 2 * np.quantile(sizes, 0.6)]
    left, right = min(points.real.min(), 0.0), max(points.real.max(), 0.0)
    half = (1 + 2 * MARGIN) * max((right - left) / 2, np.abs(points.imag).max()) or 2.0
    middle = (left + right) / 2
    return float(middle - half), float(middle + half), float(-half), float(half)


def draw_region(
    axes: Axes,
    method: Formula,
    *,
    window: Window | None = None,
    colour: str = COLOURS[0],
    label: str | None = None,
    shade: bool = True,
    annotate: bool = False,
) -> None:
    """Shade where `method` is stable and draw the edge, with the rest of the boundary locus dotted.

    To compare methods, draw them in one `window`, perhaps with `shade=False`. `annotate` adds the stable
    sector and the witness, and a label for each, for a legend.
    """
    locus = method.boundary_locus(LOCUS_POINTS)
    on_edge = looks_stable(method, locus)
    window = window or window_around(locus, on_edge)
    left, right, bottom, top = window
    if shade:
        x, y = np.linspace(left, right, GRID_POINTS), np.linspace(bottom, top, GRID_POINTS)
        stable = np.array([looks_stable(method, x + 1j * rows[:, None]) for rows in np.split(y, 10)])
        axes.contourf(x, y, np.vstack(list(stable)), levels=[0.5, 1.5], colors=[colour], alpha=SHADE)
    # A branch that leaves for infinity must not be joined to its return across the picture.
    visible = np.abs(locus) < 20 * max(map(abs, window))
    rest, edge = (joined(locus, visible & part) for part in (~on_edge, on_edge))
    axes.plot(rest.real, rest.imag, color=colour, linewidth=0.8, linestyle=":")
    axes.plot(edge.real, edge.imag, color=colour, label=label)
    if annotate:
        draw_evidence(axes, method, window)
    axes.axhline(0, color=GREY, linewidth=0.6, zorder=1)
    axes.axvline(0, color=GREY, linewidth=0.6, zorder=1)
    axes.ticklabel_format(scilimits=(-2, 3))
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="Re hλ", ylabel="Im hλ")


def joined(locus: ComplexArray, shown: NDArray[np.bool_]) -> ComplexArray:
    """All branches as one line, with gaps between them and wherever they are not shown."""
    gap = complex(np.nan, np.nan)
    return np.append(np.where(shown, locus, gap), np.full((1, *locus.shape[1:]), gap), axis=0).T.ravel()


def draw_evidence(axes: Axes, method: Formula, window: Window) -> None:
    left, right, bottom, top = window
    if 0 < method.stability_angle < 90:
        tip = -cmath.rect(2 * max(map(abs, window)), math.radians(method.stability_angle))
        label = f"stable sector, {method.stability_angle:.2f}°"
        axes.plot([tip.real, 0, tip.real], [tip.imag, 0, -tip.imag], "--", c=GREY, linewidth=1, label=label)
    if method.witness and left < (z := method.witness.z).real < right and bottom < z.imag < top:
        label = f"root of modulus {abs(method.witness.root):.4g}"
        axes.plot(z.real, z.imag, "x", color=COLOURS[1], markersize=7, markeredgewidth=1.6, label=label)
