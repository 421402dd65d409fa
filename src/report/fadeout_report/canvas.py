"""The look that all plots share, and their rendering."""
from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from .document import Picture
from .results import Floats, Results
from .wording import number, printable

# Okabe and Ito's palette, without the yellow that vanishes on white.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK = COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000")
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2.5)))

# At this width in inches, text keeps its size on a phone and in a journal's column.
WIDTH = 4.4

_STYLE: dict[Any, Any] = {
    "font.size": 9.5, "axes.titlesize": 9.5, "axes.titleweight": "bold", "legend.fontsize": 9,
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": "#555555",
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e8e8e8", "grid.linewidth": 0.6,
    "axes.formatter.useoffset": False, "lines.linewidth": 1.6, "legend.frameon": False,
    "text.parse_math": False,
    "svg.fonttype": "none",  # the browser has fonts for scripts that matplotlib lacks
    "svg.hashsalt": "fadeout",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 300,
}
# Without a time stamp, the same results give the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": {"CreationDate": None},
    "png": {},
}


def wrapped(text: str, width: int, lines: int = 3) -> str:
    rows = textwrap.wrap(printable(text), width, break_on_hyphens=False)
    if len(rows) > lines:
        # The end is kept, as that is where the names of keys and points differ.
        end = " ".join(rows[lines - 1:])[-width:]
        rows = [*rows[:lines - 1], "…" + (end.partition(" ")[2] or end[1:])]
    return "\n".join(rows)


def colour_of(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def needs_log_scale(lowest: float, highest: float, least: float) -> bool:
    return 20 * max(lowest, least) < highest


def _row_name(label: str) -> str:
    return wrapped(label, 26, 4)


def rows_height(labels: list[str]) -> float:
    """The height of a plot with a row for each label."""
    lines = max((_row_name(label).count("\n") + 1 for label in labels), default=1)
    return 1.1 + 0.165 * max(lines, 2) * max(len(labels), 2)


def label_ticks(axis: Any, form: Callable[[float], str]) -> None:
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: form(value)))
    axis.set_minor_formatter(ticker.NullFormatter())


class Plot:
    """One panel, with its legend underneath where it hides no data."""

    def __init__(self, title: str = "", height: float = 2.8) -> None:
        heading = wrapped(title, 46, 4)
        self.figure: Any = Figure((WIDTH, height + 0.16 * heading.count("\n")),
                                  layout="constrained")
        FigureCanvasAgg(self.figure)
        self.axes: Any = self.figure.add_subplot()
        if heading:
            self.figure.suptitle(heading, fontsize=9.5, fontweight="bold")
        self.legend: dict[str, Any] = {}

    def explain(self, artist: Any, label: str) -> None:
        if isinstance(artist, Collection):
            # A legend can show a patch in any figure, but a collection only in its own.
            artist = Patch(facecolor=artist.get_facecolor()[0], linewidth=0)
        self.legend.setdefault(label, artist)

    def time_axis(self, results: Results) -> float:
        """Returns what to add to a day to get its x."""
        last = results.days[-1]
        start = results.date(0)
        origin = 0.0
        if start and results.date(last):
            origin = float(dates.date2num(start))
            locator = (dates.AutoDateLocator(minticks=3, maxticks=7) if last > 6
                       else dates.DayLocator())
            self.axes.xaxis.set_major_locator(locator)
            self.axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(
                locator, show_offset=bool(last < 366)))
            self.axes.set_xlabel("Date")
        else:
            self.axes.xaxis.set_major_locator(ticker.MaxNLocator(5, integer=True))
            label_ticks(self.axes.xaxis, number)
            self.axes.set_xlabel("Time (days)")
        self.axes.set_xlim(origin, origin + max(last, 1))
        return origin

    def percent_axis(self, label: str, highest: float, headroom: float = 0) -> None:
        """From zero to just above `highest`, with a share of the height left free on top."""
        top = highest if highest > 1e-12 else 1.0
        ticks = ticker.MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]).tick_values(0, top)
        self.axes.set_yticks([tick for tick in ticks if 0 <= tick <= min(1.04 * top, 1.0001)])
        self.axes.set_ylim(-0.02 * top, 1.04 * top / (1 - headroom))
        label_ticks(self.axes.yaxis, lambda share: f"{100 * share:g}")
        self.axes.set_ylabel(f"{label} (%)")

    def prevalence_axis(self, lowest: float, highest: float, least: float,
                        headroom: float = 0) -> None:
        """Logarithmic down to about `least` if the curves fall far, so that the approach to zero
        can be seen. Below that it is linear, and so has room for zero itself."""
        if not needs_log_scale(lowest, highest, least):
            self.percent_axis("Prevalence", highest, headroom)
            return
        first = math.floor(math.log10(least))
        self.axes.set_yscale("symlog", linthresh=10.0 ** first, linscale=0.5)
        scale = self.axes.yaxis.get_transform()
        top = scale.transform([highest])[0]
        ticks = [10.0 ** power for power in range(first, 1) if 10.0 ** power <= 1.3 * highest]
        self.axes.set_yticks([0, *ticks])
        self.axes.set_ylim(*scale.inverted().transform([-0.02 * top, 1.06 * top / (1 - headroom)]))
        label_ticks(self.axes.yaxis, lambda share: f"{100 * share:g}")
        self.axes.set_ylabel("Prevalence (%, log scale)")

    def rows_axis(self, labels: list[str]) -> None:
        """Names the rows 0, 1, 2 and so on, from the top."""
        self.axes.set_yticks(range(len(labels)), [_row_name(label) for label in labels])
        self.axes.set_ylim(len(labels) - 0.5, -0.5)

    def curve(self, x: Floats, y: Floats, index: int, label: str) -> None:
        """Dashes as well as colours tell the curves apart, for print in grey."""
        dashes = DASHES[(index + index // len(COLOURS)) % len(DASHES)]
        line, = self.axes.plot(x, y, color=colour_of(index), linestyle=dashes)
        self.explain(line, label)

    def intervals(self, at: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str,
                  upright: bool = True) -> None:
        """Not error bars, which refuse an interval that does not hold its estimate."""
        places, ends = np.array(at), np.array([low, high])
        known = np.isfinite(ends).all(axis=0)
        draw = self.axes.vlines if upright else self.axes.hlines
        draw(places[known], *ends[:, known], color=colour, linewidth=1.1, zorder=5)

    def place_legend(self) -> None:
        if not self.legend:
            return
        labels = [wrapped(label, 52) for label in self.legend]
        legend = self.figure.legend(
            list(self.legend.values()), ["-"] * len(labels), loc="lower center",
            ncol=2 if max(map(len, labels)) <= 24 else 1,
            columnspacing=1.2, labelspacing=0.3, handletextpad=0.5, borderaxespad=0.1)
        # Set afterwards, because matplotlib drops an entry whose label starts with "_".
        for text, label in zip(legend.get_texts(), labels):
            text.set_text(label)
        extra = legend.get_window_extent(self.figure.canvas.get_renderer()).height / self.figure.dpi
        height = self.figure.get_figheight() + extra
        self.figure.set_figheight(height)
        self.figure.get_layout_engine().set(rect=(0, extra / height, 1, 1 - extra / height))


class Renderer:
    """Renders plots as SVG for the page, and as files if a format was asked for."""

    def __init__(self, figure_format: str | None, prefix: str = "") -> None:
        self._format = figure_format
        self._prefix = prefix
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")

    def prefixed(self, prefix: str) -> Renderer:
        """A renderer whose pictures have names of their own, for one of several files."""
        return Renderer(self._format, prefix)

    def picture(self, plot: Plot, name: str, description: str) -> Picture:
        plot.place_legend()
        on_page = _rendered(plot, "svg")
        as_file = on_page if self._format == "svg" else self._as_file(plot)
        return Picture(self._prefix + name, description, on_page, as_file)

    def panels(self, plots: list[tuple[Plot, str, str]]) -> tuple[list[Picture], Picture | None]:
        """Renders plots, each with its name and description, that share one legend on the page.
        A figure's file stands alone, so it keeps its own."""
        if len(plots) == 1:
            return [self.picture(*plots[0])], None
        shared = Plot(height=0.05)
        shared.axes.remove()
        pictures = []
        for plot, name, description in plots:
            for label, artist in plot.legend.items():
                shared.explain(artist, label)
            on_page = _rendered(plot, "svg")
            if self._format:
                plot.place_legend()
            pictures.append(Picture(self._prefix + name, description, on_page, self._as_file(plot)))
        if not shared.legend:
            return pictures, None
        shared.place_legend()
        name = f"{self._prefix}legend-of-{plots[0][1]}"
        return pictures, Picture(name, "Legend: " + "; ".join(shared.legend),
                                 _rendered(shared, "svg"))

    def _as_file(self, plot: Plot) -> bytes:
        return _rendered(plot, self._format) if self._format else b""


class FigureKeeper(Renderer):
    """Keeps each plot's figure by its name, with its own legend, and renders none."""

    def __init__(self, prefix: str = "", figures: dict[str, Figure] | None = None) -> None:
        super().__init__(None, prefix)
        self.figures = {} if figures is None else figures

    def prefixed(self, prefix: str) -> Renderer:
        return FigureKeeper(prefix, self.figures)

    def picture(self, plot: Plot, name: str, description: str) -> Picture:
        plot.place_legend()
        self.figures[self._prefix + name] = plot.figure
        return Picture(self._prefix + name, description, b"")

    def panels(self, plots: list[tuple[Plot, str, str]]) -> tuple[list[Picture], Picture | None]:
        return [self.picture(*plot) for plot in plots], None


def _rendered(plot: Plot, form: str) -> bytes:
    buffer = io.BytesIO()
    plot.figure.savefig(buffer, format=form, metadata=_METADATA[form])
    return buffer.getvalue()
