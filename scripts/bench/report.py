"""The scores as text for the terminal and as one self-contained HTML page."""

from base64 import b64encode
from html import escape

from bench import plots
from bench.scoring import Scores, Table

_ALL_CLEAR = "No wrong answers, disagreements or crashes."
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Benchmark report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1em }
h2 { margin: 1.6em 0 .4em; font-size: 1.2em }
table { border-collapse: collapse; display: block; overflow-x: auto }
th, td { padding: .2em .7em; border-bottom: 1px solid #ddd; text-align: left }
.number { text-align: right; font-variant-numeric: tabular-nums }
.alarm h2 { color: #b00020 }
img { max-width: 100% }
</style>
<h1>Benchmark report</h1>"""


def as_text(scores: Scores) -> str:
    alarms = [_text_table(table) for table in scores.alarms()] or [_ALL_CLEAR]
    return "\n\n".join([*alarms, _text_table(scores.standings()), _text_table(scores.families())])


def as_html(scores: Scores) -> str:
    alarms = "".join(map(_html_table, scores.alarms())) or f"<p>{_ALL_CLEAR}</p>"
    parts = [
        _HEAD,
        f'<section class="alarm">{alarms}</section>',
        _html_table(scores.standings()),
        "<p>Ranked by errors, then files solved, then the time spent on those. PAR-2 is the mean "
        "wall time, with twice the limit for each file not solved.</p>",
        _html_table(scores.families()),
        "<h2>Cactus plot</h2>",
        _image(plots.cactus(scores), "Cactus plot"),
    ]
    first, *others = scores.runs
    if others:
        parts.append(
            f"<h2>File by file</h2><p>Below the diagonal {escape(first)} is faster. Files that "
            "were not solved lie beyond the dashed limit.</p>"
        )
        parts += [_image(plots.scatter(scores, first, o), f"{first} against {o}") for o in others]
    return "\n".join([*parts, "</html>\n"])


def _cells(table: Table) -> list[list[tuple[str, bool]]]:
    """The header and the rows: each cell's text, and whether its column holds numbers."""
    numeric = [any(not isinstance(r[i], str) for r in table.rows) for i in range(len(table.header))]
    texts = [[f"{c:.2f}" if isinstance(c, float) else str(c) for c in row] for row in table.rows]
    printable = [[t if t.isprintable() else ascii(t) for t in row] for row in texts]
    return [list(zip(row, numeric, strict=True)) for row in [table.header, *printable]]


def _text_table(table: Table) -> str:
    rows = _cells(table)
    widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]
    lines = [table.title]
    for row in rows:
        cells = (t.rjust(w) if n else t.ljust(w) for (t, n), w in zip(row, widths, strict=True))
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _html_table(table: Table) -> str:
    lines = [f"<h2>{escape(table.title)}</h2><table>"]
    for index, row in enumerate(_cells(table)):
        tag = "td" if index else "th"
        cells = (f"<{tag}{' class=number' if n else ''}>{escape(t)}</{tag}>" for t, n in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "\n".join([*lines, "</table>"])


def _image(svg: str, description: str) -> str:
    data = b64encode(svg.encode()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'
