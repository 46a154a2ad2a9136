"""The figures. A solver has one colour and one marker throughout."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from replicate.report.style import COLOURS, GREY, MARKERS, new_figure
from replicate.study import Results

from .names import DEFAULT, MATLAB, PAPER, SCIPY

LABELS = {PAPER: f"{PAPER}, reconstructed", **{name: f"SciPy {name}" for name in SCIPY}, DEFAULT: DEFAULT}
PRINTED_MARKERS = dict(zip((PAPER, *MATLAB), "os^", strict=True))
QUANTITIES = {"MAXE": "maximum error, MAXE", "TSs": "total steps, TSs"}
REGION_WINDOWS = {"1": (-2, 8, -5, 5), "2": (-2, 8, -5, 5), "5/9": (-7, 15, -11, 11)}


def _style(solver: str) -> dict[str, Any]:
    index = list(LABELS).index(solver)
    colour = "black" if solver == DEFAULT else COLOURS[index]
    return {"color": colour, "marker": MARKERS[index], "label": LABELS[solver]}


def _draw_printed(axes: Axes, printed: Any, method: str, column: str) -> None:
    rows = printed[printed["Method"] == method]
    style: dict[str, Any] = {"marker": PRINTED_MARKERS[method], "markersize": 9, "fillstyle": "none"}
    label = f"{method}, printed" if method == PAPER else f"MATLAB {method}, printed"
    axes.loglog(rows["TOL"], rows[column], ":", color=GREY, linewidth=1, mec="black", label=label, **style)


def _against_tolerance(results: Results, printed_column: str, column: str) -> Figure:
    """The item's problem is that of the printed table which it uses."""
    (table,) = results.printed_files
    number = int(table.removeprefix("table"))
    runs = results.computed("work")
    runs = runs[runs["problem"] == number]
    figure, axes = new_figure(size=(7.6, 4.2))
    for solver in (PAPER, *SCIPY):
        own = runs[runs["solver"] == solver]
        axes.loglog(own["TOL"], own[column], **_style(solver))
        if solver == PAPER and column == "MAXE":
            axes.loglog(own["TOL"], own["mixed MAXE"], "--", color=COLOURS[0], label="the same, mixed error")
    for method in PRINTED_MARKERS:
        _draw_printed(axes, results.printed(table), method, printed_column)
    axes.set(xlabel="tolerance, TOL", ylabel=QUANTITIES[printed_column], title=f"Problem {number}")
    axes.invert_xaxis()
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def errors(results: Results) -> Figure:
    return _against_tolerance(results, "MAXE", "MAXE")


def steps(results: Results) -> Figure:
    return _against_tolerance(results, "TSs", "steps")


def _work_against_error(table: Any, measures: dict[str, str], error: str) -> Figure:
    figure, grid = new_figure(len(measures), 3, size=(11, 6.6))
    for panels, problem in zip(grid.T, dict.fromkeys(table["problem"].tolist()), strict=True):
        runs = table[table["problem"] == problem]
        for axes, column in zip(panels, measures, strict=True):
            for solver in dict.fromkeys(runs["solver"]):
                own = runs[runs["solver"] == solver]
                axes.loglog(own["error"], own[column], **_style(solver))
            axes.invert_xaxis()
        panels[0].set_title(problem if isinstance(problem, str) else f"Problem {problem:g}")
        panels[-1].set_xlabel(error)
    for axes, label in zip(grid[:, 0], measures.values(), strict=True):
        axes.set_ylabel(label)
    _legend_below(figure)
    return figure


def _legend_below(figure: Figure) -> None:
    """Fixed margins, since fitting them to six panels takes longer than drawing them."""
    figure.set_layout_engine("none")
    figure.subplots_adjust(left=0.075, right=0.985, top=0.95, bottom=0.14, wspace=0.26, hspace=0.16)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="lower center", ncols=len(labels))


def linear_work(results: Results) -> Figure:
    measures = {"steps": "steps", "evaluations": "evaluations of f"}
    return _work_against_error(results.computed(), measures, "maximum absolute error")


def hard_work(results: Results) -> Figure:
    measures = {"evaluations": "evaluations of f", "factorisations": "factorisations"}
    return _work_against_error(results.computed(), measures, "relative error at the end")


def regions(results: Results) -> Figure:
    from replicate.methods import block_bdf
    from replicate.report.regions import draw_region

    figure, panels = new_figure(1, 3, size=(11, 4.3))
    for axes, ratio in zip(panels, results.computed()["ratio"].tolist(), strict=True):
        draw_region(axes, block_bdf(ratio), window=REGION_WINDOWS[ratio], annotate=True)
        axes.set_title(f"step ratio {ratio}")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)
    return figure


def octave(results: Results) -> Figure:
    table = results.computed()
    figure, grid = new_figure(2, 3, size=(11, 6.6))
    for number, panels in enumerate(grid.T, 1):
        printed = results.printed(f"table{number}")
        for axes, (column, label) in zip(panels, QUANTITIES.items(), strict=True):
            for solver, colour in zip(MATLAB, COLOURS[4:], strict=False):
                own = table[(table["problem"] == number) & (table["solver"] == solver)]
                marker = PRINTED_MARKERS[solver]
                axes.loglog(own["TOL"], own[column], color=colour, marker=marker, label=f"Octave {solver}")
                _draw_printed(axes, printed, solver, column)
            axes.set_ylabel(label if number == 1 else "")
            axes.invert_xaxis()
        panels[0].set_title(f"Problem {number}")
        panels[-1].set_xlabel("tolerance, TOL")
    _legend_below(figure)
    return figure
