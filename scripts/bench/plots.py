"""The cactus and scatter plots, as SVG."""

import io

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bench.scoring import Scores

# Times below this are mostly the noise of starting a process.
_FLOOR_SECONDS = 0.001
_MARKS = {"sat": ("o", "#0072b2"), "unsat": ("x", "#d55e00"), "unknown": ("s", "#999999")}

# Names are plain text, and the same results give the same bytes.
mpl.rcParams.update({"text.parse_math": False, "svg.hashsalt": "vsmt", "svg.fonttype": "none"})


def cactus(scores: Scores) -> str:
    figure, axes = _figure(7.5, 4.2)
    lines = []
    for solver in scores.runs:
        times = sorted(max(r.wall_seconds, _FLOOR_SECONDS) for r in scores.solved(solver))
        lines += axes.plot(range(1, len(times) + 1), times, marker=".", markersize=4)
    axes.legend(lines, [f"{s} ({len(scores.solved(s))})" for s in scores.runs], loc="upper left")
    axes.set(xlabel=f"Files solved, of {len(scores.truth)}", ylabel="Seconds for each file")
    axes.set(xlim=(0, None), ylim=(_FLOOR_SECONDS * 0.8, scores.limit * 1.2))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _svg(figure)


def scatter(scores: Scores, first: str, second: str) -> str:
    """A point below the diagonal is a file on which `first` is faster."""
    figure, axes = _figure(4.4, 4.4)
    unsolved = 2 * scores.limit
    across, up = (
        {r.file: max(r.wall_seconds, _FLOOR_SECONDS) for r in scores.solved(solver)}
        for solver in (second, first)
    )
    for answer, (marker, colour) in _MARKS.items():
        if files := [file for file, truth in scores.truth.items() if truth == answer]:
            xs, ys = ([times.get(file, unsolved) for file in files] for times in (across, up))
            axes.scatter(xs, ys, s=16, marker=marker, color=colour, alpha=0.6, label=answer)
    span = (_FLOOR_SECONDS * 0.7, unsolved * 1.5)
    axes.plot(span, span, color="grey", linewidth=0.8)
    for draw in (axes.axhline, axes.axvline):
        draw(scores.limit, color="grey", linewidth=0.8, linestyle="--")
    axes.set(xscale="log", xlim=span, ylim=span, xlabel=f"{second}, s", ylabel=f"{first}, s")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    if scores.truth:
        figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return _svg(figure)


def _figure(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot(yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.grid(alpha=0.3)
    return figure, axes


def _svg(figure: Figure) -> str:
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()
