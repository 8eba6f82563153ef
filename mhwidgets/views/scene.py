"""A Scene is a picture as data: panels of layers, which the player and the still both draw."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache

from mhwidgets.views.layers import Layer
from mhwidgets.views.timing import Words

Ticks = tuple[tuple[float, str], ...]


@dataclass(frozen=True, eq=False)
class Axis:
    """`ticks` maps places to labels: None chooses them, and `{}` shows none.

    `early` holds (frame, axis) pairs, in order: up to that frame, that axis stands in for this
    one. A trace uses it to stay readable during the first steps.
    """

    low: float
    high: float
    label: str = ""
    _: KW_ONLY
    log: bool = False
    whole: bool = False  # ticks at whole numbers only
    ticks: Mapping[float, str] | None = None
    early: Sequence[tuple[int, Axis]] = ()

    def __post_init__(self) -> None:
        floor = 0 if self.log else -math.inf
        if not floor < self.low < self.high < math.inf:
            raise ValueError(f"An axis cannot run from {self.low} to {self.high}.")

    def at(self, frame: int | None) -> Axis:
        stages = (axis for until, axis in self.early if frame is not None and frame <= until)
        return next(stages, self)

    def marks(self) -> Ticks:
        if self.ticks is not None:
            return tuple((float(place), str(label)) for place, label in self.ticks.items())
        return _choose_ticks(float(self.low), float(self.high), self.log, self.whole)


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. Later layers are painted over earlier ones."""

    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    title: str | Words = ""
    equal: bool = False  # a unit is as long on both axes
    bare: bool = False  # no frame, ticks or axis labels
    pick: str = ""  # a click or drag here goes back to Python under this name
    drag: bool = True  # False: one point for each click, and none while the pointer moves


@dataclass(frozen=True, eq=False)
class Scene:
    """`grid` lists rows of panels. A panel that is repeated spans those cells.

    The reader sees the whole run, with `summary` beneath it, or one frame from 0 to `frames`,
    with `caption`. The whole run is the last frame, less the layers marked `only="step"`.
    """

    grid: Sequence[Sequence[Panel]]
    _: KW_ONLY
    description: str  # what the picture shows, for a reader who cannot see it
    frames: int = 0
    summary: str = ""
    caption: str | Words = ""
    widths: Sequence[float] = ()  # of the columns, relative; equal by default
    heights: Sequence[float] = ()  # of the rows, in pixels when the picture is 900 wide
    frame_name: str = "Step"
    speed: float = 10  # frames a second, until the reader chooses

    @property
    def panels(self) -> list[Panel]:
        return list(dict.fromkeys(panel for row in self.grid for panel in row))

    @property
    def height(self) -> float:
        return sum(self._heights)

    def cell(self, panel: Panel) -> tuple[float, float, float, float]:
        """A panel's left, top, right and bottom, as shares of the picture."""
        places = [
            (i, j) for i, row in enumerate(self.grid) for j, p in enumerate(row) if p is panel
        ]
        (top, left), (bottom, right) = places[0], places[-1]
        widths = self.widths or [1] * len(self.grid[0])
        return (
            sum(widths[:left]) / sum(widths),
            sum(self._heights[:top]) / self.height,
            sum(widths[: right + 1]) / sum(widths),
            sum(self._heights[: bottom + 1]) / self.height,
        )

    def legend(self) -> list[Layer]:
        """The first layer with each label."""
        first: dict[str, Layer] = {}
        for panel in self.panels:
            for layer in panel.layers:
                if layer.label:
                    first.setdefault(layer.label, layer)
        return list(first.values())

    @property
    def _heights(self) -> Sequence[float]:
        return self.heights or [440 / len(self.grid)] * len(self.grid)


@lru_cache(maxsize=256)
def _choose_ticks(low: float, high: float, log: bool, whole: bool) -> Ticks:
    """Round numbers: at most seven on a linear axis, and at most ten powers on a log axis."""
    if log and high / low > 2:
        digits = (1,) if high / low >= 100 else (1, 2, 5) if high / low >= 5 else range(1, 10)
        powers = range(math.floor(math.log10(low)), math.floor(math.log10(high) + 1e-9) + 1)
        stride = math.ceil((len(powers) - 1) / 9) or 1
        places = [float(f"{d}e{power}") for power in powers if not power % stride for d in digits]
    else:
        least = (1 - 1e-9) * (high - low) / 6
        steps = (float(f"{d}e{math.floor(math.log10(least))}") for d in (1, 2, 5, 10))
        step = next(step for step in steps if step >= least)
        step = max(step, 1) if whole and math.floor(high) > math.ceil(low) else step
        places = [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
    slack = 1e-9 * (low if log else high - low)
    inside = [float(place) for place in places if low - slack <= place <= high + slack]
    return tuple((place, _tick_label(0 if abs(place) < slack else place)) for place in inside)


def _tick_label(place: float) -> str:
    label = f"{place:,.12g}"
    if label.endswith(",000,000"):
        digits, power = f"{place:.9e}".split("e")
        label = f"{float(digits):.9g}e{int(power)}"
    return label.replace("e-0", "e-").replace("-", "−")
