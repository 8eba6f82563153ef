"""Names in scripts that matplotlib's own font lacks."""

import io

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import mhwidgets as mh
from mhwidgets.views import fonts, still
from mhwidgets.views.figure import NotebookFigure
from mhwidgets.views.layers import Labels
from mhwidgets.views.scene import Axis, Panel, Scene

RARE = "\U00017000"  # Tangut


def test_any_script_draws_without_a_warning(tmp_path, recwarn, caplog):
    names = ["晴れ", "बादल", RARE]
    explorer = mh.MarkovChainExplorer([[0.5, 0.25, 0.25]] * 3, states=names, n=5)
    explorer.save_gif(tmp_path / "chain.gif", frames=[1])
    run = mh.metropolis(mh.Target(lambda x: -x @ x, start=[0, 0, 0], names=names), n=20, seed=1)
    run.plot("trace").savefig(io.BytesIO(), bbox_inches="tight")
    assert [str(warning.message) for warning in recwarn] == caplog.messages == []


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A font of one black square, installed since matplotlib made its list."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in (0, 900), (900, 900), (900, 0):
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap({ord(RARE): "square"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": "A Sans Square", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "square.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "square.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", font_manager.fontManager.ttflist[:])
    for remembered in (fonts._families, fonts._lender):
        remembered.cache_clear()
    yield
    for remembered in (fonts._families, fonts._lender):
        remembered.cache_clear()


def test_an_installed_font_lends_its_letters(installed, caplog):
    figure = NotebookFigure(figsize=(1, 1), dpi=72)
    figure.text(0.1, 0.1, RARE, size=50, weight="bold")
    figure.canvas.draw()
    assert (np.asarray(figure.canvas.buffer_rgba())[..., 0] == 0).mean() > (43 / 72) ** 2
    assert caplog.messages == []


def test_a_still_borrows_a_letter_too(installed):
    panel = Panel(Axis(0, 1), Axis(0, 1), [Labels(0.5, 0.5, [RARE], size=100)], bare=True)
    dark = np.asarray(still.image(Scene([[panel]], description="")).convert("L")) < 60
    assert dark.sum() > 80**2
