"""Make the pictures of the README and the explorer gallery. From the checkout, with Chromium:

python -m tools.make_pictures
"""

import io
from pathlib import Path

from PIL import Image

import mhwidgets as mh
from mhwidgets.views.still import few_colors
from tests.browser.lab import open_lab

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images"


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    mh.MetropolisExplorer("bimodal", step=2.5, burn_in=0).save_gif(FOLDER / "run.gif", 30, fps=2)
    with open_lab() as lab:
        for name in (name for name in dir(mh) if name.endswith("Explorer")):
            target = "'banana'" if name == "MetropolisExplorer" else ""
            lab.show(f"mh.{name}({target})").screenshot(picture := FOLDER / f"{name}.png")
            image = Image.open(io.BytesIO(picture.read_bytes())).convert("RGB")
            few_colors(image).save(picture, optimize=True)
            lab.clear()


if __name__ == "__main__":
    main()
