"""Each kind of layer as a few plain marks. `js/layers.js` draws the same in the browser."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mhwidgets.views import layers as kinds
from mhwidgets.views.layers import Floats, Layer
from mhwidgets.views.scene import Axis
from mhwidgets.views.timing import entry

Stroked = kinds.Curve | kinds.Arrows


class Canvas(ABC):
    """One panel. A subclass makes the marks, at places in the axes' units. NaN breaks a mark."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self.x, self.y = x, y

    @abstractmethod
    def line(self, layer: Stroked, x: Floats, y: Floats) -> None: ...

    @abstractmethod
    def inside(self, layer: kinds.Curve, x: Floats, y: Floats) -> None: ...

    @abstractmethod
    def band(self, layer: Layer, x: Floats, low: Floats, high: Floats) -> None: ...

    @abstractmethod
    def markers(self, layer: kinds.Points, x: Floats, y: Floats, size: Floats) -> None: ...

    @abstractmethod
    def heads(self, layer: kinds.Arrows, x: Floats, y: Floats) -> None:
        """Each row holds an arrow's tail and its tip."""

    @abstractmethod
    def polygons(self, layer: Layer, polygons: Sequence[ArrayLike]) -> None: ...

    @abstractmethod
    def text(self, layer: kinds.Labels, x: float, y: float, text: str) -> None: ...

    @abstractmethod
    def image(self, layer: kinds.Field, rgba: NDArray[np.uint8]) -> None: ...

    @np.errstate(over="ignore", invalid="ignore")
    def draw(self, layer: Layer, frame: int | None, frames: int) -> None:
        frame = frames if frame is None else frame
        if isinstance(layer, kinds.Field):
            images = layer.levels()
            levels = images[0] if len(images) == 1 else entry(images, frame, frames)
            if levels is not None:
                self.image(layer, layer.palette()[levels])
            return
        columns = layer.columns()
        if layer.where is not None:
            columns[0] = np.where(layer.where, columns[0], np.nan)
        rows = layer.rows.at(frame, len(columns[0])) if layer.rows else slice(None)
        columns = [column[rows] for column in columns]
        match layer:
            case kinds.Curve():
                self._curve(layer, columns, frame, frames)
            case kinds.Band():
                x, low, high = columns
                self.band(layer, _near(x, self.x), _near(low, self.y), _near(high, self.y))
            case kinds.Points():
                x, y, size = _whole_rows(columns)
                self.markers(layer, _near(x, self.x), _near(y, self.y), size)
            case kinds.Arrows():
                self._arrows(layer, *_whole_rows(columns))
            case kinds.Bars():
                self._bars(layer, *_whole_rows(columns))
            case kinds.Histogram():
                (values,) = _whole_rows(columns)
                counts, bins = np.histogram(values, layer.bins, (layer.low, layer.high))
                width = np.diff(bins)
                density = counts / (max(len(values), layer.least) * width)
                self._bars(layer, bins[1:] - width / 2, density, 0 * width, width)
            case kinds.Labels():
                one = len(layer.texts) == 1
                texts = list(layer.texts) * len(columns[0]) if one else layer.texts[rows]
                x, y = _near(columns[0], self.x), _near(columns[1], self.y)
                for across, up, text in zip(x, y, texts, strict=True):
                    if not np.isnan(across + up):
                        self.text(layer, across, up, str(text))
            case kinds.Shapes():
                self.polygons(layer, layer.polygons)

    def _curve(self, layer: kinds.Curve, columns: list[Floats], frame: int, frames: int) -> None:
        x, y = columns
        if layer.move:
            dx, dy, sx, sy = (entry(v, frame, frames) for v in vars(layer.move).values())
            if any(value is None for value in (dx, dy, sx, sy)):
                return
            x, y = dx + sx * x, dy + sy * y
        x, y = _near(x, self.x), _near(y, self.y)
        if layer.fill and len(x):
            self.inside(layer, x, y)
        self.line(layer, x, y)

    def _arrows(self, layer: kinds.Arrows, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> None:
        x, y = _near(np.c_[x0, x1], self.x), _near(np.c_[y0, y1], self.y)
        gap = np.full(len(x), np.nan)
        self.line(layer, np.c_[x, gap].ravel(), np.c_[y, gap].ravel())
        if layer.head:
            long = (x[:, 0] != x[:, 1]) | (y[:, 0] != y[:, 1])
            self.heads(layer, x[long], y[long])

    def _bars(
        self,
        layer: kinds.Bars | kinds.Histogram,
        at: Floats,
        top: Floats,
        base: Floats,
        wide: Floats,
    ) -> None:
        across = at[:, None] + wide[:, None] * [-0.5, 0.5, 0.5, -0.5]
        along = np.c_[base, base, top, top]
        x, y = (along, across) if layer.horizontal else (across, along)
        self.polygons(layer, list(np.stack([_near(x, self.x), _near(y, self.y)], -1)))


def _whole_rows(columns: list[Floats]) -> list[Floats]:
    kept = ~np.isnan(columns).any(axis=0)
    return [column[kept] for column in columns]


def _near(values: Floats, axis: Axis) -> Floats:
    """Brings infinite and far-off values to where they can be drawn, still out of sight."""
    if axis.log:
        return values.clip(axis.low / 1e3, axis.high * 1e3)
    reach = 200 * (axis.high - axis.low)
    return values.clip(axis.low - reach, axis.high + reach)
