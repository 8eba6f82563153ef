"""The `mhwidgets` command."""

import argparse
import os
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from mhwidgets import course, lessons


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    if options.command == "course" and rest:
        parser.error(f"course takes one folder and no options, but got: {' '.join(rest)}")
    folder = options.folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        parser.exit(1, f"mhwidgets: {folder} is a file. Name a folder, new or old.\n")
    try:
        if options.command == "course":
            _lay_out_course(folder)
            return
        _copy_lessons(folder)
    except OSError as problem:
        parser.exit(1, f"mhwidgets: cannot write to {folder}: {problem.strerror}. Name another.\n")
    passed = [f"--{name}={value}" for name in ("ip", "port") if (value := getattr(options, name))]
    _open_lab(folder, [*passed, *rest])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mhwidgets", description="Learn and teach MCMC.")
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser(
        "lab",
        help="copy the lessons to a folder and open JupyterLab on them",
        description="Copy the lessons to DIR, never over an existing file, and open JupyterLab.",
        epilog="Any other option, such as --no-browser or --NAME=VALUE, goes to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default="mhwidgets-lessons",
        help="default: %(default)s",
    )  # fmt: skip
    lab.add_argument("--port", help="the port that JupyterLab listens on")
    lab.add_argument("--ip", help="the address that JupyterLab listens on")
    teach = commands.add_parser(
        "course",
        help="lay out an nbgrader course with the assignments and their solutions",
        description="Lay out an nbgrader course in DIR, never over an existing file.",
        allow_abbrev=False,
    )
    teach.add_argument("folder", metavar="DIR", type=Path, help="a folder, new or old")
    return parser


def _copy_lessons(folder: Path) -> None:
    files = lessons.student_files()
    copied = lessons.write_new(files, folder)
    print(f"Copied {copied} notebooks to {folder}.", flush=True)
    _say_kept(len(files) - copied)


def _say_kept(kept: int) -> None:
    if kept:
        print(f"Kept the {kept} already there. Delete one to get a fresh copy.", flush=True)


def _lay_out_course(folder: Path) -> None:
    written, kept = course.lay_out(folder)
    print(f"Wrote {written} files to {folder}.")
    _say_kept(kept)
    print("The notebooks in source/ hold the solutions, so keep this folder from students.")
    if find_spec("nbgrader") is None:
        print("Grading needs nbgrader, which is not installed. In your copy of the project, run:")
        print('    python -m pip install ".[grading]"   (or: uv pip install ".[grading]")')
    print("Next, in the course's folder, run:\n    nbgrader generate_assignment assignment_1")


def _open_lab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    os.chdir(folder)
    start = f"--LabApp.default_url=/lab/tree/{lessons.START_PAGE}"
    launch: Callable[[list[str]], None] = LabApp.launch_instance
    launch([f"--ServerApp.root_dir={folder}", start, *options])
