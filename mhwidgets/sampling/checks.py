"""Checks of single arguments. Each message names the argument, the value and the mend."""

import difflib
import math
import numbers
import os
import re
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def show(value: object) -> str:
    """A short form of a value for a message, as a student would type it."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return f"{value:.6g}" if isinstance(value, float) else reprlib.repr(value)


def real(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """One finite number from `low` to `high`, both included."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, but it is {show(value)}.")
    if not low <= float(value) <= high:
        raise ValueError(f"{name} must be {_span(low, high)}, but it is {show(value)}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    """One finite number above zero."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, but it is {show(value)}.")
    return number


def count(name: str, value: Any, low: int = 1, high: float = math.inf) -> int:
    """A whole number from `low` to `high`. `1e4` counts as whole."""
    if not real(name, value, low, high).is_integer():
        raise ValueError(f"{name} must be a whole number, but it is {show(value)}.")
    return int(np.asarray(value).item())


def choice(name: str, value: object, choices: Iterable[str]) -> str:
    """The choice that `value` names, whatever its letter case, spaces and hyphens."""
    known = {_fold(option): option for option in choices}
    typed = _fold(value) if isinstance(value, str) else ""
    if typed in known:
        return known[typed]
    close = difflib.get_close_matches(typed, known, n=1)
    guess = f" Did you mean {known[close[0]]!r}?" if close else ""
    listed = ", ".join(map(repr, known.values()))
    raise ValueError(f"Unknown {name} {show(value)}.{guess} The choices are {listed}.")


def progress_wanted() -> bool:
    """False under MHWIDGETS_PROGRESS=0, which keeps outputs independent of the machine's speed."""
    return os.environ.get("MHWIDGETS_PROGRESS") != "0"


def _fold(name: str) -> str:
    return re.sub(r"[\s_\-–]", "", name).casefold()


def _span(low: float, high: float) -> str:
    if math.isinf(high):
        return f"at least {low:,.12g}"
    if math.isinf(low):
        return f"at most {high:,.12g}"
    return f"from {low:,.12g} to {high:,.12g}"
