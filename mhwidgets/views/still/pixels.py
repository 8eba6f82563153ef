"""A panel's marks as pixels. Pillow's edges are hard, so shapes are drawn large and then shrunk."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw

from mhwidgets.views import layers as kinds
from mhwidgets.views.layers import Floats, Layer
from mhwidgets.views.scene import Axis
from mhwidgets.views.still.lettering import font_for
from mhwidgets.views.still.marks import Canvas, Stroked
from mhwidgets.views.theme import light

_FINE = 3  # times as large
_DASH, _PERIOD = 6, 10  # pixels
_FAR = 1e6  # Pillow's whole numbers overflow not far beyond
_LARGEST = 200  # a marker's radius


class Pixels(Canvas):
    """Paints on a `picture` of the plotting area alone, which cuts off what lies outside."""

    def __init__(self, picture: Image.Image, x: Axis, y: Axis) -> None:
        super().__init__(x, y)
        self.picture = picture

    @np.errstate(all="ignore")
    def place(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Pixels across and down, along a last axis."""
        width, height = self.picture.size
        across, down = width * _share(x, self.x), height * (1 - _share(y, self.y))
        return np.stack(np.broadcast_arrays(across, down), -1).clip(-_FAR, _FAR)

    def line(self, layer: Stroked, x: Floats, y: Floats) -> None:
        points = self.place(x, y)
        if layer.dash:
            points = _dashes(points, max(self.picture.size))
        self._stroke([*map(_thinned, _unbroken(points))], layer.color, layer.alpha, layer.width)

    def inside(self, layer: kinds.Curve, x: Floats, y: Floats) -> None:
        self._fill(_unbroken(self.place(x, y)), layer.color, layer.alpha * layer.fill)

    def band(self, layer: Layer, x: Floats, low: Floats, high: Floats) -> None:
        edges = _unbroken(np.c_[self.place(x, low), self.place(x, high)])
        outlines = [np.r_[_thinned(each[:, :2]), _thinned(each[:, 2:])[::-1]] for each in edges]
        self._fill(outlines, layer.color, layer.alpha)

    def heads(self, layer: kinds.Arrows, x: Floats, y: Floats) -> None:
        tail, tip = self.place(x, y).swapaxes(0, 1)
        back = tail - tip
        back *= (6 + 2.5 * layer.width) / np.hypot(*back.T).clip(1e-9)[:, None]
        side = back[:, ::-1] * [0.45, -0.45]
        corners = np.stack([tip, tip + back + side, tip + back - side], 1)
        self._fill(list(corners), layer.color, layer.alpha)

    def polygons(self, layer: Layer, polygons: Sequence[ArrayLike]) -> None:
        placed = (self.place(*np.transpose(polygon)) for polygon in polygons)
        outlines = [part for each in placed for part in _unbroken(each)]
        self._fill(outlines, layer.color, layer.alpha)
        if isinstance(layer, kinds.Shapes) and layer.edge:
            closed = [np.r_[each, each[:1]] for each in outlines]
            self._stroke(closed, layer.edge, layer.alpha, layer.width)

    def markers(self, layer: kinds.Points, x: Floats, y: Floats, size: Floats) -> None:
        """Each one lets through a share of what is beneath, so a crowd of faint ones is dark."""
        radii = (4 * size.clip(0, _LARGEST)).round() / 4
        centres, reach = np.floor(self.place(x, y)).astype(int), _reach(radii.max(initial=0))
        near = ((-reach <= centres) & (centres < np.add(self.picture.size, reach))).all(axis=1)
        if not (near := near & (radii > 0)).any():
            return
        corner = centres[near].min(axis=0) - reach
        width, height = centres[near].max(axis=0) + reach + 1 - corner
        log_clear = np.zeros(height * width)
        for radius in set(radii[near].tolist()):
            down, across = np.nonzero(ink := _marker(layer.marker, radius))
            spread = (down - len(ink) // 2) * width + across - len(ink) // 2
            chosen = (centres[near & (radii == radius)] - corner) @ [1, width]
            places, counts = np.unique(chosen, return_counts=True)
            weights = np.outer(counts, np.log1p(-0.999 * layer.alpha * ink[down, across]))
            inked = np.add.outer(places, spread)
            log_clear += np.bincount(inked.ravel(), weights.ravel(), log_clear.size)
        opacity = (255.5 - 255 * np.exp(log_clear)).astype("u1").reshape(height, width)
        self.picture.paste(light(layer.color), (*corner.tolist(),), Image.fromarray(opacity))

    def text(self, layer: kinds.Labels, x: float, y: float, text: str) -> None:
        font = font_for(text, max(round(0.92 * layer.size), 1), layer.bold)
        place = self.place(x, y).round().tolist()
        anchor = {"left": "lm", "center": "mm", "right": "rm"}[layer.align]
        lettered = self.picture if layer.alpha == 1 else self.picture.copy()
        pen, color = ImageDraw.Draw(lettered), light(layer.color)
        pen.text(place, text, color, font, anchor, stroke_width=2 * layer.halo, stroke_fill="white")
        if lettered is not self.picture:
            self.picture.paste(Image.blend(self.picture, lettered, layer.alpha))

    def image(self, layer: kinds.Field, rgba: NDArray[np.uint8]) -> None:
        (left, bottom), (right, top) = self.place(layer.extent[:2], layer.extent[2:])
        if left == right or top == bottom:
            return
        across, down = rgba.shape[1] / (right - left), rgba.shape[0] / (top - bottom)
        stretched = Image.fromarray(rgba).transform(
            self.picture.size,
            Image.Transform.AFFINE,
            (across, 0, -across * left, 0, down, -down * bottom),
            Image.Resampling.BILINEAR if layer.smooth else Image.Resampling.NEAREST,
        )
        self.picture.paste(stretched, mask=_faded(stretched.getchannel("A"), layer.alpha))

    def _stroke(self, lines: list[Floats], color: str, alpha: float, width: float) -> None:
        if width > 0:
            with self._stencil(lines, color, alpha, width) as (pen, fine):
                for line in fine:
                    pen.line(line, 255, max(1, round(_FINE * width)))

    def _fill(self, outlines: list[Floats], color: str, alpha: float) -> None:
        roomy = [each for each in outlines if len(each) > 2 and np.ptp(each, axis=0).all()]
        with self._stencil(roomy, color, alpha) as (pen, fine):
            for outline in fine:
                pen.polygon(outline, 255)

    @contextmanager
    def _stencil(
        self, shapes: list[Floats], color: str, alpha: float, rim: float = 0
    ) -> Iterator[tuple[ImageDraw.ImageDraw, list[list[int]]]]:
        """A pen and the shapes at its scale. What it draws is then inked onto the picture."""
        points = np.concatenate(shapes or [np.zeros((1, 2))])
        ends = np.array([points.min(axis=0) - rim - 1, points.max(axis=0) + rim + 2])
        corner, far = ends.clip(0, self.picture.size).astype(int)
        stencil = Image.new("L", (*(_FINE * (far - corner).clip(1)).tolist(),))
        fine = [np.floor(_FINE * (each - corner)).astype(int).ravel().tolist() for each in shapes]
        yield ImageDraw.Draw(stencil), fine
        self.picture.paste(light(color), (*corner.tolist(),), _faded(stencil.reduce(_FINE), alpha))


def _share(values: ArrayLike, axis: Axis) -> Floats:
    """How far along an axis each value lies."""
    if axis.log:
        return np.asarray(
            np.log(np.divide(values, axis.low).clip(0)) / np.log(axis.high / axis.low)
        )
    return np.asarray(np.subtract(values, axis.low) / (axis.high - axis.low))


def _faded(opacity: Image.Image, alpha: float) -> Image.Image:
    return opacity if alpha == 1 else opacity.point([round(alpha * v) for v in range(256)])


def _unbroken(rows: Floats) -> list[Floats]:
    """The stretches of two rows or more between those that hold NaN."""
    edges = np.flatnonzero(np.diff(np.r_[False, ~np.isnan(rows).any(axis=1), False]))
    return [rows[start:end] for start, end in edges.reshape(-1, 2) if end - start > 1]


def _thinned(line: Floats) -> Floats:
    """A trace with many rows to a pixel needs only each column's ends and extremes."""
    if len(line) < 1000 or (np.diff(line[:, 0]) < 0).any():
        return line
    starts = np.flatnonzero(np.diff(np.floor(line[:, 0]), prepend=np.nan))
    if len(line) < 4 * len(starts):
        return line
    first, last = line[starts], line[np.r_[starts[1:], 0] - 1]
    middle = (first[:, 0] + last[:, 0]) / 2
    extremes = (
        np.c_[middle, pick.reduceat(line[:, 1], starts)] for pick in (np.minimum, np.maximum)
    )
    return np.stack([first, *extremes, last], 1).reshape(-1, 2)


def _dashes(line: Floats, side: int) -> Floats:
    """The dashes that come near a square of this side, with NaN between them."""
    start, step = line[:-1], np.diff(line, axis=0)
    with np.errstate(all="ignore"):
        crossings = np.sort([(-_PERIOD - start) / step, (side + _PERIOD - start) / step], axis=0)
    enters, leaves = crossings[0].max(axis=1).clip(0), crossings[1].min(axis=1).clip(max=1)
    seen = (enters < leaves) & step.any(axis=1)
    if not seen.any():
        return line[:0]
    start, step = (start + enters.clip(max=1)[:, None] * step)[seen], step[seen]
    unit = step / np.hypot(*step.T)[:, None]
    ends = np.r_[0, np.cumsum((leaves - enters)[seen] * np.hypot(*step.T))]
    dashes = np.arange(0, ends[-1], _PERIOD)
    cuts = np.sort(np.r_[ends, dashes, dashes + _DASH].clip(max=ends[-1]))
    pieces = np.c_[cuts[:-1], cuts[1:], np.full(len(cuts) - 1, np.nan)]
    pieces = pieces[(cuts[:-1] < cuts[1:]) & (cuts[:-1] % _PERIOD < _DASH)]
    own = np.searchsorted(ends, pieces[:, :1], "right") - 1
    return np.reshape(start[own] + (pieces - ends[own])[..., None] * unit[own], (-1, 2))


def _reach(radius: float) -> int:
    return int(1.2 * radius + 2)


@lru_cache(maxsize=256)
def _marker(kind: str, radius: float) -> Floats:
    """The share of each pixel that a marker covers, around the one at its centre."""
    side, half = 2 * _reach(radius) + 1, np.clip(radius / 2, 1, 2) / 2
    x, y = np.abs(np.meshgrid(*2 * [(np.arange(4 * side) + 0.5) / 4 - side / 2]))
    inked = {
        "dot": np.hypot(x, y) < radius,
        "ring": np.abs(np.hypot(x, y) - radius) < half,
        "diamond": x + y < 1.2 * radius,
        "plus": (np.minimum(x, y) < half) & (np.maximum(x, y) < radius),
        "cross": (np.abs(x - y) < half * 2**0.5) & (x + y < 2 * radius),
    }[kind]
    return np.asarray(inked.reshape(side, 4, side, 4).mean(axis=(1, 3)))
