"""The kinds of layer in a panel. Columns hold one value a row, and a scalar is repeated.

Coordinates are in the axes' units. NaN hides a row and breaks a line, and an infinite coordinate
reaches the panel's edge. Sizes are in pixels. A colour is a name in `theme.TONES`, or `#rrggbb`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, ClassVar, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import ImageColor

from mhwidgets.views.theme import light
from mhwidgets.views.timing import Motion, Move, Rows

Floats = NDArray[np.float64]
Extent = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """What all layers share."""

    COLUMNS: ClassVar[tuple[str, ...]] = ()

    color: str = "sample"
    alpha: float = 1.0
    label: str = ""  # its entry in the scene's legend; equal labels share one
    rows: Rows | None = None  # None shows every row at every frame
    where: ArrayLike | None = None  # rows that are False here never show
    only: Literal["step", "whole"] | None = None  # only at single frames, or on the whole run
    motion: Motion | None = None  # how new rows arrive; None puts them in place at once

    def columns(self) -> list[Floats]:
        """The columns as float arrays of one length."""
        given = [np.asarray(getattr(self, name), dtype=float).reshape(-1) for name in self.COLUMNS]
        length = next((len(column) for column in given if len(column) != 1), 1)
        return [c if len(c) == length else np.broadcast_to(c, length) for c in given]


@dataclass(frozen=True, eq=False)
class Curve(Layer):
    """A line through the rows: a density, a trace, a path. `fill` is its inside's opacity."""

    COLUMNS = ("x", "y")
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    width: float = 2.0
    dash: bool = False
    fill: float = 0.0
    move: Move | None = None


@dataclass(frozen=True, eq=False)
class Band(Layer):
    """The area between two curves."""

    COLUMNS = ("x", "low", "high")
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    _: KW_ONLY
    alpha: float = 0.2


@dataclass(frozen=True, eq=False)
class Points(Layer):
    """Markers of radius `size`."""

    COLUMNS = ("x", "y", "size")
    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    size: ArrayLike = 2.5
    marker: Literal["dot", "ring", "cross", "plus", "diamond"] = "dot"


@dataclass(frozen=True, eq=False)
class Arrows(Layer):
    """Arrows from (x, y) to (x1, y1), or plain segments with `head=False`."""

    COLUMNS = ("x", "y", "x1", "y1")
    x: ArrayLike
    y: ArrayLike
    x1: ArrayLike
    y1: ArrayLike
    _: KW_ONLY
    width: float = 2.0
    dash: bool = False
    head: bool = True


@dataclass(frozen=True, eq=False)
class Bars(Layer):
    """Bars centred `at`, from `base` to `value`. `thickness` is in the axis's units."""

    COLUMNS = ("at", "value", "base", "thickness")
    at: ArrayLike
    value: ArrayLike
    _: KW_ONLY
    base: ArrayLike = 0.0
    thickness: ArrayLike = 0.8
    horizontal: bool = False


@dataclass(frozen=True, eq=False)
class Histogram(Layer):
    """The rows shown, as a density in equal bins. Rows outside the bins count in the total.

    The total is taken to be `least` until there are more rows, so that the first bars pile up
    from the floor and do not tower.
    """

    COLUMNS = ("values",)
    values: ArrayLike
    low: float
    high: float
    bins: int = 40
    _: KW_ONLY
    alpha: float = 0.55
    least: int = 1
    horizontal: bool = False


@dataclass(frozen=True, eq=False)
class Labels(Layer):
    """One text a row, or one for all the rows, centred vertically on its point."""

    COLUMNS = ("x", "y")
    x: ArrayLike
    y: ArrayLike
    texts: Sequence[str]
    _: KW_ONLY
    color: str = "text"
    size: float = 13
    align: Literal["left", "center", "right"] = "center"
    bold: bool = False
    halo: bool = False  # a rim in the page's colour, to stand out from lines beneath


@dataclass(frozen=True, eq=False)
class Shapes(Layer):
    """Filled polygons that never move, each an array of (x, y) corners. One layer a colour."""

    COLUMNS = ("x", "y")
    polygons: Sequence[ArrayLike]
    _: KW_ONLY
    edge: str | None = None
    width: float = 1.0

    def columns(self) -> list[Floats]:
        return list(join(self.polygons))


@dataclass(frozen=True, eq=False)
class Field(Layer):
    """An image `values[row, column]` that fills `extent` (left, right, bottom, top).

    Row 0 is at the bottom. With a third, leading axis there is one image a frame (see
    `timing.entry`). It fades from clear to `color`, unless `colormap` names one of matplotlib's.
    """

    values: ArrayLike
    extent: Extent
    _: KW_ONLY
    colormap: str | None = None
    span: tuple[float, float] | None = None  # the values at the two ends of the colours
    smooth: bool = True

    def levels(self) -> NDArray[np.uint8]:
        """`(images, rows, columns)` of indices into the palette. 0 is clear, for NaN."""
        values = np.asarray(self.values)
        values = values.reshape(-1, *values.shape[-2:])
        finite = np.isfinite(values)
        if not finite.any():
            return np.zeros(values.shape, np.uint8)
        low, high = map(float, self.span or (values[finite].min(), values[finite].max()))
        levels = np.empty(values.shape, np.uint8)
        for first in range(0, len(values), 64):  # in blocks, as a film in floats is large
            share = (values[first : first + 64].astype(float) - low) / (high - low or 1)
            levels[first : first + 64] = np.fmax(1.5 + 254 * share.clip(0, 1), 0)
        return levels

    def palette(self) -> NDArray[np.uint8]:
        """256 RGBA colours, in their light-page tones."""
        return _palette(self.colormap, self.color)


@lru_cache(maxsize=32)
def _palette(colormap: str | None, color: str) -> NDArray[np.uint8]:
    shares = np.linspace(0, 1, 255)
    rgba = np.zeros((256, 4))
    if colormap:
        from matplotlib import colormaps

        rgba[1:] = colormaps[colormap](shares)
    else:
        rgba[1:, :3], rgba[1:, 3] = np.divide(ImageColor.getrgb(light(color)), 255), shares
    return (255 * rgba).round().astype(np.uint8)


def join(lines: Sequence[ArrayLike]) -> tuple[Floats, Floats]:
    """Several lines of (x, y) points as the columns of one Curve, with NaN between them."""
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([gap, *(part for line in lines for part in (np.asarray(line), gap))])
    return points[1:, 0], points[1:, 1]


class Style(TypedDict, total=False):
    """The options of every `Layer`."""

    color: str
    alpha: float
    label: str
    rows: Rows | None
    where: ArrayLike | None
    only: Literal["step", "whole"] | None
    motion: Motion | None


class CurveStyle(Style, total=False):
    """The options of a `Curve`."""

    width: float
    dash: bool
    fill: float
    move: Move | None


def contours(
    x: ArrayLike, y: ArrayLike, z: ArrayLike, levels: ArrayLike, **style: Unpack[CurveStyle]
) -> Curve:
    """The contour lines of `z[row, column]`, whose rows follow `y`."""
    from contourpy import contour_generator

    generator: Any = contour_generator(x, y, np.ma.masked_invalid(z))
    lines = [line for level in np.ravel(levels) for line in generator.lines(float(level))]
    return Curve(*join(lines), **CurveStyle(color="target", width=1.2) | style)


def hline(y: float, **style: Unpack[CurveStyle]) -> Curve:
    """A level line across the panel."""
    return Curve([-np.inf, np.inf], y, **CurveStyle(color="target") | style)


def vline(x: float, **style: Unpack[CurveStyle]) -> Curve:
    """An upright line across the panel."""
    return Curve(x, [-np.inf, np.inf], **CurveStyle(color="target") | style)


def vspan(left: float, right: float, **style: Unpack[Style]) -> Band:
    """An upright shaded strip."""
    return Band([left, right], -np.inf, np.inf, **Style(color="muted") | style)
