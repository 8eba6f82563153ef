"""matplotlib's own typeface for Pillow, found without loading matplotlib."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont


class MissingLetterError(LookupError):
    """The typeface lacks a letter, or is not where matplotlib's wheels keep it."""


def font_for(text: str, size: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    if not text.isascii() and not all(_has(letter, bold) for letter in set(text)):
        raise MissingLetterError(text)
    return _font(size, bold)


@lru_cache(maxsize=32)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    package = find_spec("matplotlib")
    folder = Path((package and package.origin) or "").parent / "mpl-data" / "fonts" / "ttf"
    try:
        return ImageFont.FreeTypeFont(f"{folder}/DejaVuSans{'-Bold' * bold}.ttf", size)
    except (OSError, ImportError) as problem:  # the latter if Pillow was built without FreeType
        raise MissingLetterError from problem


@cache
def _has(letter: str, bold: bool) -> bool:
    """A font draws the same box for each letter that it lacks."""
    drawn, box = (bytes(_font(12, bold).getmask(each)) for each in (letter, "\uffff"))
    return drawn != box
