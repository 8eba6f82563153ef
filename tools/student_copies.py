"""Make the students' copies of the assignments from their sources.

    python tools/student_copies.py

It takes the steps of `nbgrader generate_assignment` that need no gradebook.
"""

from pathlib import Path

import nbformat
from nbgrader import preprocessors

ASSIGNMENTS = Path(__file__).resolve().parents[1] / "notebooks" / "assignments"
SOURCES = sorted(ASSIGNMENTS.glob("source/*/*.ipynb"))
STEPS = [
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
    preprocessors.CheckCellMetadata,
]


def student_copy(source: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(source, as_version=4)
    for step in STEPS:
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def main() -> None:
    for source in SOURCES:
        nbformat.write(student_copy(source), ASSIGNMENTS / source.name)
        print(source.name)


if __name__ == "__main__":
    main()
