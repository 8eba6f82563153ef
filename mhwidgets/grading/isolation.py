"""Keep a check from leaving a trace: no output, and every random state put back."""

import os
import random
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np


@contextmanager
def silence() -> Iterator[None]:
    """Drop prints, warnings, progress bars and pictures. Any stderr costs a cell its marks."""
    with ExitStack() as undo:
        undo.enter_context(warnings.catch_warnings(action="ignore"))
        undo.enter_context(np.errstate(all="ignore"))
        streams = [stream for stream in (sys.stdout, sys.stderr) if stream is not None]
        _flush(streams)
        for descriptor in (1, 2):
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                saved = os.dup(descriptor)
                undo.callback(os.close, saved)
                undo.callback(os.dup2, saved, descriptor)
                os.dup2(nowhere.fileno(), descriptor)
        undo.callback(_flush, streams)
        # Muting the streams themselves also reaches loggers that already hold them.
        for stream in streams:
            _replace(undo, stream, "write", len)
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if shell is not None:
            for method in ("publish", "clear_output"):
                _replace(undo, shell.display_pub, method, lambda *_, **__: None)
        _disable_widget_bars(undo)
        undo.callback(_close_figures, keep=_figures())
        yield


@contextmanager
def seeded(f: object, source: np.random.Generator) -> Iterator[None]:
    """Seed from `source` each generator that `f` may use, and afterwards put its state back."""

    for_old, for_new = source.spawn(2)

    def entropy(bits: int = 128, stream: np.random.Generator = for_old) -> int:
        return int.from_bytes(stream.bytes(bits // 8))

    with ExitStack() as undo:
        for generator in (random, np.random, *_generators_near(f)):
            if isinstance(generator, np.random.Generator):
                bits = generator.bit_generator
                undo.callback(setattr, bits, "state", bits.state)
                bits.state = type(bits)(entropy()).state
            elif generator is np.random or isinstance(generator, np.random.RandomState):
                undo.callback(generator.set_state, generator.get_state(legacy=False))
                generator.seed(entropy(32))
            else:
                undo.callback(generator.setstate, generator.getstate())
                generator.seed(entropy())
        # This is where an unseeded `np.random.default_rng()` gets its seed.
        _replace(undo, np.random.bit_generator, "randbits", partial(entropy, stream=for_new))
        yield


def _generators_near(f: object) -> list[Any]:
    """The generators among the global variables, closure and default arguments of `f`."""
    values = [*getattr(f, "__globals__", {}).values(), *(getattr(f, "__defaults__", None) or ())]
    for cell in getattr(f, "__closure__", None) or ():
        with suppress(ValueError):  # an empty cell
            values.append(cell.cell_contents)
    kinds = (np.random.Generator, np.random.RandomState, random.Random)
    return [value for value in values if type(value) in kinds]


def _replace(undo: ExitStack, owner: object, name: str, value: object) -> None:
    """Set an attribute until `undo` closes, where the owner has it and allows that."""
    with suppress(AttributeError, TypeError):
        original, its_own = getattr(owner, name), name in vars(owner)
        setattr(owner, name, value)
        if its_own:
            undo.callback(setattr, owner, name, original)
        else:
            undo.callback(delattr, owner, name)


def _disable_widget_bars(undo: ExitStack) -> None:
    """A notebook progress bar for each of hundreds of calls would flood the browser."""
    from tqdm import tqdm

    original = tqdm.__init__

    def initialise(*arguments: Any, **options: Any) -> None:
        original(*arguments, **(options | {"disable": True} if options.get("gui") else options))

    _replace(undo, tqdm, "__init__", initialise)


def _flush(streams: list[Any]) -> None:
    for stream in streams:
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _close_figures(keep: set[int]) -> None:
    for number in _figures() - keep:
        sys.modules["matplotlib.pyplot"].close(number)
