"""A Scene as a matplotlib Figure."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike, NDArray

from mhwidgets.views import layers as kinds
from mhwidgets.views.figure import NotebookFigure, plain
from mhwidgets.views.layers import Floats, Layer
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.still.layout import CAPTION_FONT, DPI, FONT, MARGIN, WIDTH, Layout
from mhwidgets.views.still.marks import Canvas, Stroked
from mhwidgets.views.theme import light

_PX = 72 / DPI  # points in a pixel
_MARKERS = {"dot": "o", "ring": "o", "cross": "x", "plus": "+", "diamond": "D"}


def draw(scene: Scene, frame: int | None = None) -> NotebookFigure:
    """The picture at one frame, or of the whole run."""
    layout = Layout(scene, frame)
    height = layout.height
    with matplotlib.style.context("default"):  # the same picture whatever the user's style
        figure = NotebookFigure(figsize=(WIDTH / DPI, height / DPI), dpi=DPI, facecolor="white")
        for panel in scene.panels:
            box = layout.box(panel)
            place = box.left / WIDTH, 1 - (box.top + box.height) / height
            ax = figure.add_axes((*place, box.width / WIDTH, box.height / height))
            canvas = _OnAxes(ax, panel.x.at(frame), panel.y.at(frame))
            for layer in filter(layout.shows, panel.layers):
                canvas.order += 0.001
                canvas.draw(layer, frame, scene.frames)
            _dress(canvas, panel, layout)
        if layout.keys:
            figure.legend(
                [_swatch(layer) for layer in layout.keys],
                [plain(layer.label) for layer in layout.keys],
                handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
                loc="upper left",
                ncols=layout.columns,
                fontsize=FONT * _PX,
                frameon=False,
                columnspacing=1.2,
                handletextpad=0.5,
            )
        corner = MARGIN / WIDTH, (layout.below - 4) / height
        words = plain(layout.caption)
        figure.text(*corner, words, size=CAPTION_FONT * _PX, va="top", linespacing=1.35)
    return figure


class _Style(TypedDict):
    """What matplotlib is told of every layer."""

    color: str
    alpha: float
    zorder: float


class _Line(TypedDict):
    linewidth: float
    linestyle: Literal["-", "--"]
    solid_capstyle: Literal["butt"]


class _OnAxes(Canvas):
    def __init__(self, ax: Axes, x: Axis, y: Axis) -> None:
        super().__init__(x, y)
        self.ax, self.order = ax, 0.1

    def _style(self, layer: Layer, share: float = 1) -> _Style:
        return _Style(color=light(layer.color), alpha=share * layer.alpha, zorder=self.order)

    def line(self, layer: Stroked, x: Floats, y: Floats) -> None:
        # Agg refuses one very long, tangled line.
        for first in range(0, len(x), 5000):
            part = slice(first, first + 5001)
            self.ax.plot(x[part], y[part], **_line(layer), **self._style(layer))

    def inside(self, layer: kinds.Curve, x: Floats, y: Floats) -> None:
        self.ax.fill(x, y, linewidth=0, **self._style(layer, layer.fill))

    def band(self, layer: Layer, x: Floats, low: Floats, high: Floats) -> None:
        self.ax.fill_between(x, low, high, linewidth=0, **self._style(layer))

    def markers(self, layer: kinds.Points, x: Floats, y: Floats, size: Floats) -> None:
        solid = layer.marker in ("dot", "diamond")
        self.ax.scatter(
            x,
            y,
            s=((1.7 if layer.marker == "diamond" else 2) * _PX * size) ** 2,
            marker=_MARKERS[layer.marker],
            linewidths=0 if solid else np.clip(size.max(initial=0) / 2, 1, 2) * _PX,
            facecolors="none" if layer.marker == "ring" else None,
            **self._style(layer),
        )

    def heads(self, layer: kinds.Arrows, x: Floats, y: Floats) -> None:
        for (x0, x1), (y0, y1) in zip(x, y, strict=True):
            head = FancyArrowPatch(
                (x0, y0),
                (x1, y1),
                arrowstyle="-|>",
                shrinkA=0,
                shrinkB=0,
                lw=0,
                mutation_scale=2.5 * _PX * (6 + 2.5 * layer.width),
                **self._style(layer),
            )
            self.ax.add_patch(head)

    def polygons(self, layer: Layer, polygons: Sequence[ArrayLike]) -> None:
        edge, width = (layer.edge, layer.width) if isinstance(layer, kinds.Shapes) else (None, 0)
        shapes = PolyCollection(
            polygons,
            facecolor=light(layer.color),
            edgecolor=light(edge) if edge else "none",
            linewidth=width * _PX,
            alpha=layer.alpha,
            zorder=self.order,
        )
        self.ax.add_collection(shapes, autolim=False)

    def text(self, layer: kinds.Labels, x: float, y: float, text: str) -> None:
        self.ax.text(
            x,
            y,
            plain(text),
            size=0.92 * layer.size * _PX,
            weight="bold" if layer.bold else "normal",
            ha=layer.align,
            va="center",
            clip_on=True,
            path_effects=[withStroke(linewidth=3, foreground="white")] if layer.halo else [],
            **self._style(layer),
        )

    def image(self, layer: kinds.Field, rgba: NDArray[np.uint8]) -> None:
        self.ax.imshow(
            rgba,
            extent=layer.extent,
            origin="lower",
            aspect="auto",
            alpha=layer.alpha,
            zorder=self.order,
            interpolation="bilinear" if layer.smooth else "nearest",
        )


def _dress(canvas: _OnAxes, panel: Panel, layout: Layout) -> None:
    ax, x, y = canvas.ax, canvas.x, canvas.y
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    ax.set_title(plain(layout.title(panel)), size=FONT * _PX, weight="bold", y=1, pad=5)
    if panel.bare:
        ax.set_axis_off()
    else:
        for side, axis, ticks in zip(
            (ax.xaxis, ax.yaxis), (x, y), layout.ticks(panel), strict=True
        ):
            side.set_ticks([place for place, _ in ticks], [plain(label) for _, label in ticks])
            side.set_label_text(plain(axis.label), size=FONT * _PX)
        ax.minorticks_off()
        ax.tick_params(labelsize=FONT * _PX, color=light("muted"))
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(light("muted"))
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))


def _swatch(layer: Layer) -> Any:
    """A layer's sign in the legend, as a tuple of artists, which matplotlib's types leave out."""
    color = light(layer.color)
    match layer:
        case kinds.Curve() | kinds.Arrows():
            return (Line2D([], [], color=color, **_line(layer)),)
        case kinds.Points():
            face = "none" if layer.marker == "ring" else color
            return (Line2D([], [], ls="", marker=_MARKERS[layer.marker], color=color, mfc=face),)
        case kinds.Field():
            return tuple(Patch(color=tuple(rgba / 255), lw=0) for rgba in layer.palette()[1::36])
    return (Patch(color=color, alpha=layer.alpha, linewidth=0),)


def _line(layer: Stroked) -> _Line:
    return {
        "linewidth": layer.width * _PX,
        "linestyle": "--" if layer.dash else "-",
        "solid_capstyle": "butt",
    }
