"""The `mhwidgets` command."""

import argparse
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from mhwidgets import lessons


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    folder = options.folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        parser.exit(1, f"mhwidgets: {folder} is a file. Name a folder, new or old.\n")
    try:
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
    return parser


def _copy_lessons(folder: Path) -> None:
    files = lessons.student_files()
    copied = lessons.write_new(files, folder)
    print(f"Copied {copied} notebooks to {folder}.", flush=True)
    if copied < len(files):
        kept = len(files) - copied
        print(f"Kept the {kept} already there. Delete one to get a fresh copy.", flush=True)


def _open_lab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    os.chdir(folder)
    start = f"--LabApp.default_url=/lab/tree/{lessons.START_PAGE}"
    launch: Callable[[list[str]], None] = LabApp.launch_instance
    launch([f"--ServerApp.root_dir={folder}", start, *options])
