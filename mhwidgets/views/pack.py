"""A Scene as the player reads it: a JSON description, and one buffer that holds the numbers."""

import re
import string

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mhwidgets.views.layers import Curve, Field, Layer
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.theme import TONES
from mhwidgets.views.timing import Motion, Move, Rows, Words

Json = dict[str, object]
_PLAIN = (str, int, float)
_FORMAT = re.compile(r"(\+?)(,?)(?:\.(\d+)([fg%])|d)?")


class Packer:
    """Packs scenes into one buffer, in which equal columns are stored once."""

    def __init__(self) -> None:
        self._offsets: dict[bytes, int] = {}
        self.size = 0

    def buffer(self) -> bytes:
        return b"".join(chunk + bytes(-len(chunk) % 8) for chunk in self._offsets)

    @np.errstate(over="ignore", invalid="ignore")
    def scene(self, scene: Scene) -> Json:
        legend = scene.legend()
        return {
            "panels": [self._panel(panel, scene, legend) for panel in scene.panels],
            "height": float(scene.height),
            "frames": int(scene.frames),
            "frameName": scene.frame_name,
            "speed": float(scene.speed),
            "description": scene.description,
            "summary": scene.summary,
            "caption": self._words(scene.caption),
            "tones": TONES,
        }

    def _panel(self, panel: Panel, scene: Scene, legend: list[Layer]) -> Json:
        precise = _needs_doubles(panel.x) or _needs_doubles(panel.y)
        layers = [
            self._layer(layer, precise) | {"key": legend.index(layer) if layer in legend else -1}
            for layer in panel.layers
        ]
        return {
            "cell": [float(share) for share in scene.cell(panel)],
            "x": _axis(panel.x),
            "y": _axis(panel.y),
            "title": self._words(panel.title),
            "layers": layers,
            "pick": panel.pick,
            **{name: bool(getattr(panel, name)) for name in ("equal", "bare", "drag")},
        }

    def _layer(self, layer: Layer, precise: bool) -> Json:
        packed: Json = {"kind": type(layer).__name__}
        for name, value in vars(layer).items():
            if value is None or name in layer.COLUMNS:
                continue
            if isinstance(value, _PLAIN):
                packed[name] = value
            elif isinstance(value, np.generic):
                packed[name] = value.item()
            elif isinstance(value, (Rows, Move, Motion)):
                packed[name] = {key: self._series(v, precise) for key, v in vars(value).items()}
            elif name == "texts":
                packed[name] = [str(text) for text in value]
        if isinstance(layer, Field):
            levels = layer.levels()
            return packed | {
                "levels": self._array(levels),
                "shape": levels.shape,
                "palette": self._array(layer.palette()),
                "extent": [float(edge) for edge in layer.extent],
            }
        columns = layer.columns()
        for name, column in zip(layer.COLUMNS, columns, strict=True):
            packed[name] = self._column(column, precise)
        if layer.where is not None:
            packed["where"] = self._array(
                np.broadcast_to(layer.where, len(columns[0])).astype("u1")
            )
        if isinstance(layer, Curve):
            packed["sorted"] = bool(np.all(columns[0][1:] >= columns[0][:-1]))
        return packed | {"length": len(columns[0])}

    def _words(self, text: str | Words) -> Json:
        words = Words("{text}", text=text) if isinstance(text, str) else text
        return {
            "templates": [_template(template, words) for template in words.templates],
            "pick": self._series(words.pick, precise=False),
            "values": {name: self._value(value) for name, value in words.values.items()},
        }

    def _value(self, value: ArrayLike) -> str | float | Json:
        if isinstance(value, str):
            return value
        values = np.asarray(value)
        if values.dtype.kind in "UO":
            names, index = np.unique(values.astype(str), return_inverse=True)
            return {"names": names.tolist(), "index": self._column(index, precise=False)}
        if values.ndim == 0:
            return float(values) if np.isfinite(values) else str(values)
        sizes = np.abs(values[np.isfinite(values) & (values != 0)].astype(float))
        return self._column(values, precise=bool(np.any((sizes < 1e-37) | (sizes > 1e3))))

    def _series(self, value: ArrayLike | None, precise: bool) -> str | float | Json | None:
        if value is None or isinstance(value, str):
            return value
        scalar = isinstance(value, _PLAIN) or np.ndim(value) == 0
        return float(np.asarray(value)) if scalar else self._column(value, precise)

    def _column(self, column: ArrayLike, precise: bool) -> Json:
        values = np.asarray(column, dtype=float)
        if values.size > 2:  # a constant or a count is not sent
            first, rise = values.item(0), values.item(1) - values.item(0)
            likely = rise in (0, 1) and values.item(-1) == first + rise * (values.size - 1)
            if likely and (values.strides == (0,) or (values[1:] - values[:-1] == rise).all()):
                return {"array": "ramp", "first": first, "rise": rise, "length": values.size}
        values = values.astype("<f8" if precise else "<f4").ravel()
        if values.size > 1000 and _repeats(values):
            table, index = np.unique(values, return_inverse=True)
            if len(table) <= 256:  # few different values take a byte each
                parts = {"table": self._array(table), "index": self._array(index.astype("u1"))}
                return {"array": "table", **parts}
        return self._array(values)

    def _array(self, values: NDArray[np.generic]) -> Json:
        chunk = values.tobytes()
        if chunk not in self._offsets:
            self._offsets[chunk] = self.size
            self.size += len(chunk) + -len(chunk) % 8
        return {"array": values.dtype.char, "offset": self._offsets[chunk], "length": values.size}


def _repeats(values: NDArray[np.generic]) -> bool:
    """A quick look at a sample, which spares most columns a sort."""
    sample = values[:: values.size // 64].view(f"u{values.itemsize}")  # so that NaN equals NaN
    return len(set(sample.tolist())) <= 32


def _needs_doubles(axis: Axis) -> bool:
    """Whether single precision would show on this axis, as it does from 1e6 to 1e6 + 1."""
    size = max(abs(axis.low), abs(axis.high))
    return bool(size > 1e3 * (axis.high - axis.low) or not 1e-25 < size < 1e25)


def _axis(axis: Axis) -> Json:
    return {
        "low": float(axis.low),
        "high": float(axis.high),
        "label": axis.label,
        "log": bool(axis.log),
        "ticks": axis.marks(),
        "early": [(int(until), _axis(stage)) for until, stage in axis.early],
    }


def _template(template: str, words: Words) -> list[str | Json]:
    parts: list[str | Json] = []
    for literal, name, spec, _ in string.Formatter().parse(template):
        parts.append(literal)
        if name is not None:
            match = _FORMAT.fullmatch(spec or "")
            if not match or name not in words.values:
                raise ValueError(f"The player cannot fill in {{{name}:{spec}}} in {template!r}.")
            sign, commas, digits, style = match.groups()
            parts.append(
                {"name": name, "sign": sign, "commas": bool(commas)}
                | {"digits": int(digits or 0), "style": style or "f"}
            )
    return parts
