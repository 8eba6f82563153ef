"""A Scene as a matplotlib Figure or a GIF, laid out as the player lays it out."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.legend_handler import HandlerTuple
from PIL import Image

from mhwidgets.views.figure import NotebookFigure, plain
from mhwidgets.views.layers import Layer
from mhwidgets.views.marks import DPI, PX, Canvas, swatch
from mhwidgets.views.scene import Axis, Panel, Scene, Ticks
from mhwidgets.views.timing import text_at

WIDTH = 900
FONT = 12 * PX
_LETTER = 7.2  # pixels, about
_LINE = 20


def draw(scene: Scene, frame: int | None = None) -> NotebookFigure:
    """The picture at one frame, or of the whole run."""
    columns, legend_lines = _legend_shape(scene.legend())
    above, below = (
        8 + _LINE * legend_lines,
        8 + _LINE * max(2, _caption(scene, None).count("\n") + 1),
    )
    height = above + scene.height + below
    with matplotlib.style.context("default"):  # the same picture whatever the user's style
        figure = NotebookFigure(figsize=(WIDTH / DPI, height / DPI), dpi=DPI, facecolor="white")
        for panel in scene.panels:
            left, top, right, bottom = _box(scene, panel, frame)
            place = (left / WIDTH, 1 - (above + bottom) / height)
            ax = figure.add_axes((*place, (right - left) / WIDTH, (bottom - top) / height))
            shown = scene.frames if frame is None else frame
            canvas = Canvas(ax, panel.x.at(frame), panel.y.at(frame), shown, scene.frames)
            for order, layer in enumerate(panel.layers):
                if _shows(layer, frame):
                    canvas.draw(layer, order)
            _dress(canvas, panel, right - left, bottom - top)
        if keys := [layer for layer in scene.legend() if _shows(layer, frame)]:
            figure.legend(
                [swatch(layer) for layer in keys],
                [plain(layer.label) for layer in keys],
                handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
                loc="upper left",
                ncols=columns,
                fontsize=FONT,
                frameon=False,
                columnspacing=1.2,
                handletextpad=0.5,
            )
        words = plain(_caption(scene, frame))
        figure.text(
            12 / WIDTH, (below - 4) / height, words, size=FONT * 1.08, va="top", linespacing=1.35
        )
    return figure


def save_gif(scene: Scene, path: Path, frames: Sequence[int | None], fps: float) -> None:
    """These frames as a looping GIF, which rests a moment on the last."""
    images = []
    for frame in frames:
        canvas: Any = draw(scene, frame).canvas
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        images.append(few_colors(image))
        canvas.figure.clear()
    durations = [round(1000 / fps)] * (len(images) - 1) + [2000]
    images[0].save(path, "gif", save_all=True, append_images=images[1:], duration=durations, loop=0)


def few_colors(image: Image.Image) -> Image.Image:
    """256 colours: half for what covers most of the picture, half for its rare, strong tones."""
    from scipy.spatial import KDTree

    methods = Image.Quantize.MEDIANCUT, Image.Quantize.MAXCOVERAGE
    found = [(image.quantize(128, method).getpalette() or [])[:384] for method in methods]
    palette = np.reshape(found[0] + found[1], (-1, 3))
    # Pillow's own search for the nearest colour is rough, and would turn white to grey.
    packed = np.asarray(image).astype(np.int32) @ np.array([2**16, 2**8, 1], np.int32)
    used, places = np.unique(packed, return_inverse=True)
    _, nearest = KDTree(palette).query(np.c_[used >> 16, used >> 8 & 255, used & 255])
    indexed = Image.fromarray(np.asarray(nearest, np.uint8)[places].reshape(packed.shape))
    indexed.putpalette(palette.astype(np.uint8).tobytes())
    return indexed


def _shows(layer: Layer, frame: int | None) -> bool:
    return layer.only != ("step" if frame is None else "whole")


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


def _box(scene: Scene, panel: Panel, frame: int | None) -> tuple[float, float, float, float]:
    """The plotting area's left, top, right and bottom, in pixels."""
    left, top, right, bottom = np.multiply(scene.cell(panel), [WIDTH, scene.height] * 2)
    top += 26
    if panel.bare:
        left, right, bottom = left + 6, right - 6, bottom - 6
    else:
        longest = max((len(label) for _, label in panel.y.at(frame).marks()), default=0)
        left += (max(38, 16 + _LETTER * longest) if longest else 4) + (20 if panel.y.label else 0)
        right, bottom = right - 20, bottom - 42
    if panel.equal:
        across, up = panel.x.high - panel.x.low, panel.y.high - panel.y.low
        unit = min((right - left) / across, (bottom - top) / up)
        spare_x, spare_y = (right - left - unit * across) / 2, (bottom - top - unit * up) / 2
        return left + spare_x, top + spare_y, right - spare_x, bottom - spare_y
    return left, top, right, bottom


def _dress(canvas: Canvas, panel: Panel, width: float, height: float) -> None:
    ax, x, y = canvas.ax, canvas.x, canvas.y
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    title = plain(text_at(panel.title, canvas.frame, canvas.frames))
    ax.set_title(title, size=FONT, weight="bold", y=1, pad=5)
    if panel.bare:
        ax.set_axis_off()
    else:
        longest = max((len(label) for _, label in x.marks()), default=0)
        for side, axis, ticks in (
            (ax.xaxis, x, _spaced(x, width / (6 + _LETTER * longest))),
            (ax.yaxis, y, _spaced(y, height / 14)),
        ):
            side.set_ticks([place for place, _ in ticks], [plain(label) for _, label in ticks])
            side.set_label_text(plain(axis.label), size=FONT)
        ax.minorticks_off()
        ax.tick_params(labelsize=FONT, color="#808080")
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color("#808080")
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))


def _spaced(axis: Axis, room: float) -> Ticks:
    """Every tick, or every second or third, so that the labels keep apart."""
    ticks = axis.marks()
    return ticks[:: max(1, int(np.ceil((len(ticks) - 1) / room)))]
