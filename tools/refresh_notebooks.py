"""Run notebooks and save them with outputs and stills, but no widget state or widget views.

    python tools/refresh_notebooks.py [NOTEBOOK ...]

With no argument it refreshes the lessons and the assignment sources.
"""

import base64
import io
import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

from mhwidgets.views.still import few_colors

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def shrink(png: str) -> str:
    """The same picture in 256 colours, which takes about a third of the bytes."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    buffer = io.BytesIO()
    few_colors(image).save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            data.pop(WIDGET_VIEW, None)
            if "image/png" in data:
                data["image/png"] = shrink(data["image/png"])
    nbformat.write(notebook, path)


def main() -> None:
    os.environ["MHWIDGETS_PROGRESS"] = "0"
    everything = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("assignments/source/*/*.ipynb")]
    for path in [Path(name) for name in sys.argv[1:]] or sorted(everything):
        began = time.perf_counter()
        refresh(path)
        print(f"{path.name}: {time.perf_counter() - began:.0f} s, {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
