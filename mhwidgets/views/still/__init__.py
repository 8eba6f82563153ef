"""A Scene as a picture that needs no browser.

Plain pixels come from Pillow, since loading matplotlib would take longer than all else that the
first explorer does. `with_matplotlib` gives the same picture as a Figure that a user can edit.
"""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from mhwidgets.views.scene import Scene
from mhwidgets.views.still import with_pillow
from mhwidgets.views.still.layout import DPI
from mhwidgets.views.still.lettering import MissingLetterError


def image(scene: Scene, frame: int | None = None) -> Image.Image:
    """The picture at one frame, or of the whole run."""
    try:
        return with_pillow.draw(scene, frame)
    except MissingLetterError:  # matplotlib can borrow it from another font
        from mhwidgets.views.still import with_matplotlib

        return Image.open(io.BytesIO(with_matplotlib.draw(scene, frame)._repr_png_())).convert(
            "RGB"
        )


def png(scene: Scene) -> bytes:
    """The whole run, as it goes into a notebook."""
    image(scene).save(buffer := io.BytesIO(), "png", dpi=(DPI, DPI))
    return buffer.getvalue()


def save_gif(scene: Scene, path: Path, frames: Sequence[int | None], fps: float) -> None:
    """These frames as a looping GIF, which rests a moment on the last."""
    images = [few_colors(image(scene, frame)) for frame in frames]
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
