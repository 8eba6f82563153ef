"""`python -m mhwidgets`, for when the command is not on PATH."""

from mhwidgets.cli import main

if __name__ == "__main__":
    main()
