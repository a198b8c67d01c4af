"""The still figure, for print and for readers with neither a kernel nor JavaScript."""

import base64
import io
import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure, SubFigure
from PIL import Image

from tslearn.core.style import COLOURS, plot_style
from tslearn.explore.declaration import Explorer
from tslearn.explore.marks import Array, Band, Histogram, HLine, Line, Mark, Points, Stems, VLine
from tslearn.explore.panels import Axis, Panel, Readout, rows_of, slide_rows

PAGE_WIDTH, ROW_HEIGHT, TILE_HEIGHT, TEXT_HEIGHT = 8.4, 2.9, 0.7, 0.2  # inches
SLIDE_WIDTH, SLIDE_PANELS_HEIGHT = 10.8, 4.4
DPI = 130
_LETTERS = 14  # of small type, to the inch
_MUTED = "#57606a"


def draw(explorer: Explorer, settings: dict[str, Any], slide: bool = False) -> Figure:
    """The title and setting, the panels, then the read-outs: upright for a page, or wide for a slide."""
    items = explorer(**settings)
    panels = [item for item in items if isinstance(item, Panel)]
    readouts = [item for item in items if isinstance(item, Readout)]
    wide = [panel.wide for panel in panels]
    rows, width = (slide_rows(wide), SLIDE_WIDTH) if slide else (rows_of(wide, 2), PAGE_WIDTH)
    letters = int(width * _LETTERS)
    tile_rows = -(-len(readouts) // (6 if slide else 4))
    setting = textwrap.wrap(describe(explorer, settings), letters)
    heights = [
        TEXT_HEIGHT * (len(setting) + (0.4 if slide else 1.9)),
        SLIDE_PANELS_HEIGHT if slide else ROW_HEIGHT * len(rows),
        TILE_HEIGHT * tile_rows + 0.01,
    ]
    with mpl.rc_context():
        plot_style()
        figure = Figure(figsize=(width, sum(heights)), facecolor="white")
        figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.06)
        strips = figure.add_gridspec(3, height_ratios=heights)
        head, body, foot = (figure.add_subfigure(strips[i]) for i in range(3))
        if not slide:  # which has a title of its own
            head.text(0.015, 0.88, explorer.title, va="top", size=12, weight="bold", parse_math=False)
        head.text(0.015, 0.1, "\n".join(setting), va="bottom", size=9, color=_MUTED, parse_math=False)
        grid = body.add_gridspec(len(rows), 6)
        for r, row in enumerate(rows):
            span = 6 // len(row)
            cells = [body.add_subplot(grid[r, c : c + span]) for c in range(0, 6, span)]
            _draw_row(cells, [panels[i] for i in row], letters // len(row))
        _draw_readouts(foot, readouts, tile_rows, letters)
    return figure


def png(explorer: Explorer, slide: bool = False) -> str:
    """The still at the default setting, as a base64 PNG, cut to 256 colours to keep it small."""
    figure, file = draw(explorer, {}, slide), io.BytesIO()
    figure.set_dpi(DPI)
    canvas: Any = FigureCanvasAgg(figure)
    pixels, size = canvas.print_to_buffer()  # `savefig` would draw everything twice
    image = Image.frombuffer("RGBA", size, pixels).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()


def describe(explorer: Explorer, settings: dict[str, Any]) -> str:
    """The setting in the words of the controls."""
    parts = []
    for name, control in explorer.controls.items():
        value = settings.get(name, control.value)
        text = control.texts[control.values.index(value)] if value in control.values else value
        parts.append(f"{control.label}: {text}")
    return "  ·  ".join(parts)


def _draw_row(cells: list[Axes], panels: list[Panel], letters: int) -> None:
    """Each panel is about `letters` wide. The titles stand at one height, above the tallest legend."""
    row = list(zip(cells, panels, strict=True))
    legend_rows = max(_draw_legend(axes, _draw_panel(axes, panel), letters - 7) for axes, panel in row)
    for axes, panel in row:
        title, pad = textwrap.fill(panel.title, int(0.7 * letters)), 8 + 12 * legend_rows
        axes.set_title(title, loc="left", y=1, size=10, weight="bold", pad=pad, parse_math=False)


def _draw_panel(axes: Axes, panel: Panel) -> dict[str, Any]:
    """Draw the axes and marks, and return the legend's entries."""
    for view, axis in ((axes.xaxis, panel.x), (axes.yaxis, panel.y)):
        axes.set(**{f"{view.axis_name}scale": "log" if axis.log else "linear"})
        ticks = axis.tick_texts()
        view.set_ticks(list(ticks), list(ticks.values()), size=8.5, parse_math=False)
        view.set_label_text(axis.label, size=9, parse_math=False)
    axes.minorticks_off()
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    if panel.square:
        axes.set_box_aspect(panel.y.length / panel.x.length)
    legend: dict[str, Any] = {}
    for order, (mark, colour) in enumerate(zip(panel.marks, panel.colours(), strict=True)):
        artist = _draw_mark(axes, panel, mark, {"color": COLOURS[colour], "zorder": 3 + order})
        if mark.label:
            legend.setdefault(mark.label, artist)
    return legend


def _draw_legend(axes: Axes, entries: dict[str, Any], room: int) -> int:
    """Put the legend above the plot, where it can never cover a curve. Returns its number of rows."""
    if not entries:
        return 0
    widths = [len(label) + 6 for label in entries]  # in letters
    columns = len(entries) if sum(widths) <= room else max(1, room // max(widths))
    axes.legend(
        entries.values(),
        [label.replace("$", r"\$") for label in entries],
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        fontsize=8.5,
        borderpad=0,
        borderaxespad=0.5,
        columnspacing=1.2,
        handlelength=1.6,
        handletextpad=0.5,
        labelspacing=0.3,
    )
    return -(-len(entries) // columns)


def _draw_mark(axes: Axes, panel: Panel, mark: Mark, style: dict[str, Any]) -> Any:
    """Draw the mark, and return the artist that stands for it in the legend."""
    match mark:
        case Line():
            x, y = _finite(mark.x, panel.x), _finite(mark.y, panel.y)
            return axes.plot(x, y, ls=mark.dash, lw=1.0 if _is_jagged(y) else 1.7, **style)[0]
        case Band():
            low, high = _finite(mark.low, panel.y), _finite(mark.high, panel.y)
            return axes.fill_between(_finite(mark.x, panel.x), low, high, alpha=0.2, lw=0, **style)
        case Histogram():
            edges, heights = _finite(mark.bins, panel.x), _finite(mark.density, panel.y)
            axes.stairs(heights, edges, lw=1.1, **style)
            return axes.stairs(heights, edges, fill=True, alpha=0.3, lw=0, **style)
        case Stems():
            sets = [other for other in panel.marks if isinstance(other, Stems)]
            gap = 0.0 if panel.x.log else panel.x.length / max(60, len(sets) * len(mark.x))
            shift = (sets.index(mark) - (len(sets) - 1) / 2) * gap
            shown = _within(mark.x, panel.x)
            x, y = mark.x[shown] + shift, mark.y[shown]
            base, top = (np.clip(v, panel.y.low, panel.y.high) for v in (0.0, y))
            axes.vlines(x, base, top, lw=1.4, clip_on=False, in_layout=False, **style)
            return _draw_dots(axes, x, y, _within(y, panel.y), 4 if len(x) <= 45 else 2, style)
        case Points():
            shown = _within(mark.x, panel.x) & _within(mark.y, panel.y)
            size = 7 if len(mark.x) <= 12 else 4 if len(mark.x) <= 80 else 2.5
            return _draw_dots(axes, mark.x, mark.y, shown, size, style)
        case HLine():
            return axes.axhline(_finite(mark.y, panel.y).item(), ls=mark.dash, lw=1.1, **style)
        case VLine():
            return axes.axvline(_finite(mark.x, panel.x).item(), ls=mark.dash, lw=1.1, **style)
    raise ValueError(f"{mark!r} is not a kind of mark that can be drawn.")


def _is_jagged(y: Array) -> bool:
    """Whether a line turns so often, as a sample path does, that it reads better drawn thin."""
    steps = np.diff(y)
    return bool(np.sum(steps[1:] * steps[:-1] < 0) > 30)


def _draw_dots(axes: Axes, x: Array, y: Array, shown: Any, size: float, style: dict[str, Any]) -> Any:
    # Not clipped, so that a dot on the edge of the panel stays whole.
    return axes.plot(x[shown], y[shown], "o", ms=size, mew=0, clip_on=False, in_layout=False, **style)[0]


def _within(values: Array, axis: Axis) -> Any:
    slack = 1e-9 * (axis.low if axis.log else axis.length)
    return (axis.low - slack <= values) & (values <= axis.high + slack)


def _finite(values: Array | float, axis: Axis) -> Array:
    """Infinities, and what a log axis cannot show, moved to a place far off the axis."""
    if axis.log:
        return np.clip(values, axis.low * 1e-30, axis.high * 1e30)
    return np.clip(values, axis.low - 250 * axis.length, axis.high + 250 * axis.length)


def _draw_readouts(strip: SubFigure, readouts: list[Readout], rows: int, letters: int) -> None:
    columns = -(-len(readouts) // max(rows, 1))
    for i, readout in enumerate(readouts):
        row, column = divmod(i, columns)
        x, y = (column + 0.5) / columns, 1 - (row + 0.42) / rows
        size = 13 if len(readout.text) * columns <= 0.58 * letters else 9
        label = textwrap.fill(readout.label, letters // columns)
        strip.text(x, y, readout.text, ha="center", va="bottom", size=size, weight="bold", parse_math=False)
        strip.text(x, y - 0.05 / rows, label, ha="center", va="top", size=8.5, color=_MUTED, parse_math=False)
