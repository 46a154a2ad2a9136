"""The figures. They only read results."""

from matplotlib.figure import Figure

from replicate.report.style import COLOURS, GREY, MARKERS, new_figure
from replicate.study import Results

# Below this a gap is rounding.
SMALLEST_GAP = 1e-15


def trajectory(results: Results) -> Figure:
    table = results.computed()
    figure, (values, errors) = new_figure(1, 2)
    for name, style in (("x", "-"), ("y", "--")):
        values.plot(table["t"], table[name], style, label=name)
        errors.plot(table["t"], table[name] - table[f"exact {name}"], style, label=name)
    values.set(xlabel="t", ylabel="BDF2 solution")
    errors.set(xlabel="t", ylabel="computed less exact")
    errors.ticklabel_format(axis="y", scilimits=(-2, 3))
    values.legend()
    errors.legend()
    return figure


def gaps(results: Results) -> Figure:
    table = results.computed()
    figure, panels = new_figure(1, 3, size=(11.5, 3.8))
    for axes, name in zip(panels, dict.fromkeys(table["problem"]), strict=True):
        own = table[table["problem"] == name]
        axes.axhline(1, color=GREY, linestyle=":", label="Theorem 1's bound")
        for m, marker in zip(dict.fromkeys(own["m"]), MARKERS, strict=False):
            run = own[(own["m"] == m) & (own["gap in u"] > SMALLEST_GAP)]
            label = f"h = τ/{m:g}" if m > 1 else f"h = {1 / m:g}τ" if m < 1 else "h = τ"
            axes.semilogy(run["window"], run["gap in u"], marker=marker, markersize=3, label=label)
        axes.set(xlabel="t / max(τ, h)", ylabel="gap in u / change to the history", title=name)
        axes.set(xlim=(0, table["window"].max() + 1), ylim=(SMALLEST_GAP, 10))
    figure.legend(handles=panels[0].lines, loc="lower center", ncols=5)
    figure.set_layout_engine("tight", rect=(0, 0.07, 1, 1))
    return figure


def example4(results: Results) -> Figure:
    table = results.computed()
    t = table["t"]
    figure, (stated, second, gap) = new_figure(1, 3, size=(11.5, 3.8))
    parts = zip(("x₁", "x₂", "x₃", "y"), COLOURS, MARKERS, ("-", "--", "-", "--"), strict=False)
    for index, (name, colour, marker, style) in enumerate(parts):
        stated.plot(t, table[f"stated {name}"], style, color=colour, label=name)
        stated.plot(t, table[f"BDF2 {name}"], marker, color=colour, markevery=(5 * index, 20))
        second.plot(t, table[f"second {name}"], style, color=colour, label=name)
    gap.semilogy(t, table["gap"], color="black")
    stated.set(xlabel="t", ylabel="value", title="The stated solution (lines) and BDF2 (marks)")
    second.set(xlabel="t", ylabel="value", title="The second solution", ylim=(-1.1, 1.45))
    gap.set(xlabel="t", ylabel="gap in x / change to the history", title="BDF2 from a perturbed history")
    stated.legend()
    second.legend(ncols=4, loc="upper center")
    return figure
