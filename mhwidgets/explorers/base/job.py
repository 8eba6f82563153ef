"""Slow work under way: done a slice at a time, between the kernel's other tasks."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

from mhwidgets.explorers.base import frontend
from mhwidgets.explorers.base.slow_work import Progress, Work
from mhwidgets.sampling.own_warnings import own_warnings
from mhwidgets.views.scene import Scene

Result = TypeVar("Result")
_NEXT_PICTURE = 0.3  # seconds, at least, between half-done pictures


@dataclass
class Outcome(Generic[Result]):
    """Finished work, with the settings that it is for and its picture."""

    values: dict[str, object]
    result: Result
    scene: Scene


class Job(Generic[Result]):
    """The work for one change of settings, the time it has taken and the warnings it has raised."""

    progress: Progress[Result]
    result: Result

    def __init__(self, work: Work[Result]) -> None:
        self.warned: dict[str, None] = {}
        self.seconds = 0.0
        self._work = work
        self._timer: asyncio.TimerHandle | None = None
        self._picture_due = 0.0

    def work_for(self, seconds: float) -> bool:
        """True if that was enough for the `result`. If not, there is new `progress`."""
        stop = time.perf_counter() + seconds
        try:
            self.progress = next(self._work)
            while time.perf_counter() < stop:
                self.progress = next(self._work)
        except StopIteration as done:
            self.result = done.value
            return True
        return False

    @contextmanager
    def running(self) -> Iterator[None]:
        """The time and the warnings of what is done inside count as this job's."""
        began = time.perf_counter()
        try:
            with own_warnings(always=UserWarning, again=True) as caught:
                yield
        finally:
            self.seconds += time.perf_counter() - began
        self.warned |= {str(w): None for w in caught if isinstance(w, UserWarning | RuntimeWarning)}

    def show_if_due(self, show: Callable[[Progress[Result]], None]) -> None:
        """Show the progress, so seldom that showing takes at most a fifth of the time."""
        began = time.perf_counter()
        if began > self._picture_due:
            show(self.progress)
            now = time.perf_counter()
            self._picture_due = now + max(_NEXT_PICTURE, 4 * (now - began))

    def schedule(self, resume: Callable[[], object]) -> None:
        """Have the kernel call `resume`, once it has seen to the controls."""
        if not frontend.in_nbgrader():
            self._timer = asyncio.get_running_loop().call_later(0.004, resume)

    def unschedule(self) -> None:
        if self._timer:
            self._timer.cancel()
