"""Where the parts of a still go, in pixels from its top left. The player lays them out alike."""

import math
import textwrap
from typing import NamedTuple

import numpy as np

from mhwidgets.views.layers import Layer
from mhwidgets.views.scene import Axis, Panel, Scene, Ticks
from mhwidgets.views.timing import text_at

WIDTH = 900
DPI = 100
FONT = 12
CAPTION_FONT = 13
LINE = 20
MARGIN = 12
_LETTER = 7.2  # its width, about


class Box(NamedTuple):
    """A panel's plotting area."""

    left: float
    top: float
    width: float
    height: float


class Layout:
    """The legend above, the panels, and the caption below. All frames have the same size."""

    def __init__(self, scene: Scene, frame: int | None) -> None:
        self.scene, self.frame = scene, frame
        self.keys = [layer for layer in scene.legend() if self.shows(layer)]
        self.columns, lines = _legend_shape(scene.legend())
        self.above = 8 + LINE * lines
        self.below = 8 + LINE * max(2, _caption(scene, None).count("\n") + 1)
        self.height = self.above + scene.height + self.below
        self.caption = _caption(scene, frame)

    def shows(self, layer: Layer) -> bool:
        return layer.only != ("step" if self.frame is None else "whole")

    def title(self, panel: Panel) -> str:
        frames = self.scene.frames
        return text_at(panel.title, frames if self.frame is None else self.frame, frames)

    def box(self, panel: Panel) -> Box:
        scene = self.scene
        left, top, right, bottom = np.multiply(scene.cell(panel), [WIDTH, scene.height] * 2)
        top += 26
        if panel.bare:
            left, right, bottom = left + 6, right - 6, bottom - 6
        else:
            longest = _longest(panel.y.at(self.frame))
            left += (max(38, 16 + _LETTER * longest) if longest else 4) + 20 * bool(panel.y.label)
            right, bottom = right - 20, bottom - 42
        width, height = room = right - left, bottom - top
        if panel.equal:
            across, up = panel.x.high - panel.x.low, panel.y.high - panel.y.low
            unit = min(width / across, height / up)
            width, height = unit * across, unit * up
        left, top = left + (room[0] - width) / 2, top + (room[1] - height) / 2
        return Box(left, self.above + top, width, height)

    def ticks(self, panel: Panel) -> tuple[Ticks, Ticks]:
        """Of each axis: every tick, or every second or third, so that the labels keep apart."""
        box, x, y = self.box(panel), panel.x.at(self.frame), panel.y.at(self.frame)
        return _spaced(x, box.width / (6 + _LETTER * _longest(x))), _spaced(y, box.height / 14)


def _longest(axis: Axis) -> int:
    return max((len(label) for _, label in axis.marks()), default=0)


def _spaced(axis: Axis, room: float) -> Ticks:
    ticks = axis.marks()
    return ticks[:: max(1, math.ceil((len(ticks) - 1) / room))]


def _caption(scene: Scene, frame: int | None) -> str:
    text = scene.summary
    if frame is not None:
        text = text_at(scene.caption, frame, scene.frames)
        if not text.startswith(f"{scene.frame_name} "):
            text = f"{scene.frame_name} {frame:,}. {text}"
    return "\n".join(textwrap.fill(line, 125) for line in text.splitlines())


def _legend_shape(keys: list[Layer]) -> tuple[int, int]:
    """The fewest lines in which the legend fits, with its number of columns."""
    for lines in range(1, len(keys) + 1):
        columns = [keys[first : first + lines] for first in range(0, len(keys), lines)]
        if sum(45 + 6.6 * max(len(key.label) for key in column) for column in columns) < WIDTH:
            return len(columns), lines
    return 1, len(keys)
