"""A Scene as a Pillow image: its panels, with their frames and all the words around them."""

from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw

from mhwidgets.views import layers as kinds
from mhwidgets.views.layers import Layer
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.still.layout import CAPTION_FONT, FONT, LINE, MARGIN, WIDTH, Layout
from mhwidgets.views.still.lettering import font_for
from mhwidgets.views.still.pixels import Pixels
from mhwidgets.views.theme import light

_SWATCH = 24, 12


def draw(scene: Scene, frame: int | None = None) -> Image.Image:
    """The picture at one frame, or of the whole run."""
    layout = Layout(scene, frame)
    page = Image.new("RGB", (WIDTH, int(layout.height)), "white")
    for panel in scene.panels:
        _panel(page, panel, layout)
    _legend(page, layout)
    for row, line in enumerate(layout.caption.splitlines()):
        down = page.height - layout.below + 10 + 18 * row
        _write(page, MARGIN, down, line, "lm", CAPTION_FONT)
    return page


def _panel(page: Image.Image, panel: Panel, layout: Layout) -> None:
    frame, box = layout.frame, layout.box(panel)
    left, top, width, height = round(box.left), round(box.top), *(max(round(v), 1) for v in box[2:])
    right, bottom = left + width, top + height
    canvas = Pixels(page.crop((left, top, right, bottom)), panel.x.at(frame), panel.y.at(frame))
    for layer in filter(layout.shows, panel.layers):
        canvas.draw(layer, frame, layout.scene.frames)
    page.paste(canvas.picture, (left, top))
    _write(page, left + width / 2, top - 12, layout.title(panel), "mm", bold=True)
    if panel.bare:
        return
    pen, grey, (x_ticks, y_ticks) = ImageDraw.Draw(page), light("muted"), layout.ticks(panel)
    pen.line([left - 1, top, left - 1, bottom, right, bottom], grey)
    for place, label in x_ticks:
        across = left + int(canvas.place(place, canvas.y.low)[0])
        if left <= across <= right:
            pen.line([across, bottom, across, bottom + 4], grey)
            _write(page, across, bottom + 14, label, "mm")
    _write(page, left + width / 2, bottom + (31 if x_ticks else 14), canvas.x.label, "mm")
    longest = 0.0
    for place, label in y_ticks:
        down = top + int(canvas.place(canvas.x.low, place)[1])
        if top <= down <= bottom:
            pen.line([left - 5, down, left - 1, down], grey)
            longest = max(longest, 8 + _write(page, left - 8, down, label, "rm"))
    if words := canvas.y.label:
        font = font_for(words, FONT)
        strip = Image.new("L", (int(font.getlength(words)) + 2, LINE))
        ImageDraw.Draw(strip).text((1, LINE / 2), words, 255, font, "lm")
        corner = round(left - longest - LINE - 2), top + (height - strip.width) // 2
        page.paste("black", corner, strip.rotate(90, expand=True))


def _legend(page: Image.Image, layout: Layout) -> None:
    across, down = float(MARGIN), 16
    for layer in layout.keys:
        width = _SWATCH[0] + 6 + font_for(layer.label, FONT).getlength(layer.label)
        if across > MARGIN and across + width > WIDTH:
            across, down = MARGIN, down + LINE
        page.paste(_swatch(layer), (round(across), down - _SWATCH[1] // 2))
        _write(page, across + _SWATCH[0] + 6, down, layer.label, "lm")
        across += width + 14


def _swatch(layer: Layer) -> Image.Image:
    canvas = Pixels(Image.new("RGB", _SWATCH, "white"), Axis(0, 1), Axis(0, 1))
    ends, middle = np.array([0.0, 1.0]), np.array([0.5])
    match layer:
        case kinds.Curve() | kinds.Arrows():
            canvas.line(replace(layer, alpha=1), ends, middle)
        case kinds.Points():
            canvas.markers(replace(layer, alpha=1), middle, middle, np.array([4.0]))
        case kinds.Field():
            canvas.image(replace(layer, extent=(0, 1, 0, 1)), layer.palette()[None, 1:])
        case _:
            canvas.band(layer, ends, 0 * ends, 0 * ends + 1)
    return canvas.picture


def _write(
    page: Image.Image,
    x: float,
    y: float,
    text: str,
    anchor: str,
    size: int = FONT,
    bold: bool = False,
) -> float:
    """Gives the text's width."""
    font, text = font_for(text, size, bold), " ".join(text.splitlines())
    ImageDraw.Draw(page).text((round(x), round(y)), text, "black", font, anchor)
    return font.getlength(text)
