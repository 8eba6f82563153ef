"""Checks of single arguments. Each message names the argument, the value and the mend."""

import difflib
import math
import numbers
import os
import re
import reprlib
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from mhwidgets.sampling.types import Array, Floats


def show(value: object) -> str:
    """A short form of a value for a message, as a student would type it."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        some = [f"{show(name)}: {show(value[name])}" for name in list(value)[:10]]
        return "{" + ", ".join(some + ["..."] * (len(value) > 10)) + "}"
    return f"{value:.6g}" if isinstance(value, float) else reprlib.repr(value)


def percent(share: float) -> str:
    """A whole percentage, with decimals where 0% or 100% would hide the exceptions."""
    digits = 0
    while 0 < share < 1 and digits < 6 and float(f"{share:.{digits}%}"[:-1]) in (0, 100):
        digits += 1
    return f"{share:.{digits}%}"


def real(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """One finite number from `low` to `high`, both included."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, but it is {show(value)}.")
    if not low <= float(value) <= high:
        raise ValueError(f"{name} must be {_span(low, high)}, but it is {show(value)}.")
    return float(value)


def positive(name: str, value: object) -> float:
    """One finite number above zero."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than 0, but it is {show(value)}.")
    return number


def count(name: str, value: object, low: int = 1, high: float = math.inf) -> int:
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
    guess, listed = did_you_mean(value, known.values()), ", ".join(map(repr, known.values()))
    raise ValueError(f"Unknown {name} {show(value)}.{guess} The choices are {listed}.")


def did_you_mean(value: object, choices: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the nearest choice if any is near."""
    known = {_fold(option): option for option in choices}
    close = difflib.get_close_matches(_fold(value) if isinstance(value, str) else "", known, n=1)
    return f" Did you mean {known[close[0]]!r}?" if close else ""


def function(name: str, value: object, example: str) -> None:
    """Something that can be called."""
    if not callable(value):
        raise ValueError(f"{name} must be a function, such as {example}, but it is {show(value)}.")


def labels(name: str, value: object) -> tuple[str, ...]:
    """Different names, as text. One string is one name."""
    several = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    names = tuple(map(str, several))
    if not names or len(set(names)) < len(names):
        raise ValueError(f"{name} must list different names, but it is {show(value)}.")
    return names


def array(name: str, value: object) -> Floats:
    """A float copy of one or more finite numbers, in an array of any shape."""
    try:
        given = np.asarray(value)
        copy = np.array(given if given.dtype.kind in "biufO" else math.nan, dtype=float)
    except (TypeError, ValueError, OverflowError):
        copy = np.array(math.nan)
    if not (copy.size and np.isfinite(copy).all()):
        raise ValueError(f"{name} must be one or more finite numbers, but it is {show(value)}.")
    return copy


def point(name: str, value: object) -> Floats:
    """A copy of one point: shape `()` for a number, `(dim,)` for a vector."""
    given = array(name, value)
    if given.ndim > 1:
        raise ValueError(
            f"{name} must be a number or a flat list of numbers, but it has shape {given.shape}. "
            "For one chain from each of several points, use starts=[...]."
        )
    return given


def steps(name: str, value: object) -> float | Floats:
    """A positive float, or a flat array of them."""
    scale = array(name, value)
    if scale.ndim > 1:
        raise ValueError(
            f"{name} must be a number or one for each coordinate, but it is {show(value)}. "
            "A matrix goes to a proposal object: proposal=proposals.Normal(covariance=matrix)."
        )
    if (scale <= 0).any():
        raise ValueError(f"{name} must be greater than 0, but it is {show(value)}.")
    return scale if scale.ndim else float(scale)


def cholesky(name: str, value: object) -> Floats:
    """The lower-triangular factor of a symmetric, positive definite matrix."""
    matrix = np.atleast_2d(array(name, value))
    if matrix.shape != (len(matrix),) * 2:
        raise ValueError(f"{name} must be a square matrix, but its shape is {matrix.shape}.")
    sizes = np.sqrt(np.abs(np.diag(matrix)))
    if (np.abs(matrix - matrix.T) > 1e-6 * np.outer(sizes, sizes)).any():
        raise ValueError(f"{name} must be symmetric, but it is {show(value)}.")
    try:
        return np.linalg.cholesky(matrix).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError(
            f"{name} must be positive definite, but it is {show(value)}. Its diagonal must be "
            "greater than 0, and its correlations between -1 and 1."
        ) from None


def raised(who: str, error: Exception, where: str, hint: str = "") -> ValueError:
    """The error that says where a user's function raised `error`."""
    text = str(error).rstrip(".")
    return ValueError(f"{who} raised {type(error).__name__} at {where}: {text}. {hint}".strip())


def read_only(array: ArrayLike) -> Array:
    """A view of an array that cannot be written to."""
    view = np.asarray(array).view()
    view.flags.writeable = False
    return view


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
