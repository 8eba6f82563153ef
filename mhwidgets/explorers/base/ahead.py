"""Makes the scenes for a slider's next notches before they are needed, as the player asks for them.

Each scene goes with its standing: the values of all the controls, and an era. The era ends at any
change but the reader's move of one slider. `views/js/ahead.js` chooses what to show from these.
"""

from __future__ import annotations

import asyncio
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ipywidgets import Widget

from mhwidgets.explorers.base import frontend, sliders
from mhwidgets.explorers.base.job import Job, Outcome
from mhwidgets.explorers.base.settings import Seed, Setting
from mhwidgets.explorers.base.slow_work import Work
from mhwidgets.views.player import Player

# For one request of the player's, which each move of the slider replaces.
MOST_SCENES = 16
MOST_SECONDS = 1.0
MOST_BYTES = 3_000_000
# Bytes on their way beyond which two scenes are enough, as a real answer must queue behind them.
MOST_IN_TRANSIT = 1_000_000
# Seconds beyond which work is slow: for a notch, and for a change that may survey a new target.
SLOW_NOTCH = 0.4
SLOW_CHANGE = 2.0
SLOW_GALLERY_NOTCH = MOST_SECONDS  # those densities are quick, so the time is the machine's


@dataclass
class _Request:
    """The values of one setting's slider that the player lacks, the most urgent first."""

    name: str
    values: list[float]
    token: object  # the player's, which takes only the scenes that carry its latest
    seconds: float = 0.0
    size: int = 0


@dataclass
class _Progress:
    """What has been sent or begun for one token, while the other controls hold the `basis`."""

    token: object = None
    basis: object = None
    sent: set[float] = field(default_factory=set)
    in_transit: dict[float, int] = field(default_factory=dict)  # sizes, by value
    begun: tuple[float, Job[Outcome[Any]]] | None = None
    kept: deque[Job[Outcome[Any]]] = field(default_factory=lambda: deque(maxlen=8))


class Ahead:
    """`rehearse` gives the work for a scene with one setting changed. `busy` says to give way.

    With `keeps`, results on a gallery target are kept, and the real move does not work again.
    """

    def __init__(
        self,
        player: Player,
        settings: Mapping[str, Setting[Any]],
        controls: Mapping[str, Widget],
        rehearse: Callable[[str, object], Work[Outcome[Any]]],
        busy: Callable[[], bool],
        lock: threading.RLock,
        keeps: bool,
    ) -> None:
        self._player, self._settings, self._lock = player, settings, lock
        self._rehearse, self._busy, self._keeps = rehearse, busy, keeps
        self._watched = [part for control in controls.values() for part in _inputs(control)]
        self._sliders = {
            name: controls[name]
            for name, setting in settings.items()
            if name in controls and (sliders.is_slider(controls[name]) or isinstance(setting, Seed))
        }
        self._era = 0
        self._moved: str | None = None
        self._slow: dict[str, bool] = {}
        self._slow_notch = SLOW_NOTCH
        self._too_large = False
        self._request: _Request | None = None
        self._progress = _Progress()
        self._scheduled = False
        for slider in self._sliders.values():
            slider.add_class(f"mhw-ahead-{slider.model_id}")
        player.sliders = [slider.model_id for slider in self._sliders.values()]
        player.on_msg(self._asked)

    def changed(self, names: set[str]) -> None:
        """These settings have new values, and the work for them is about to begin."""
        moved = (name for name, slider in self._sliders.items() if sliders.from_browser(slider))
        self._moved = next(moved, None)
        if self._moved is None or names - {self._moved}:
            self.end_era()

    def end_era(self) -> None:
        """No scene made so far may be shown."""
        self._era += 1
        self._moved, self._too_large = None, False
        self.stop()

    def stop(self) -> None:
        """Drop the request. The player asks again when the standing changes, if it still cares."""
        self._request, self._progress = None, _Progress()

    def timed(self, seconds: float, values: Mapping[str, object]) -> None:
        """The work for these settings is done, and took this long."""
        self._slow_notch = SLOW_GALLERY_NOTCH if _all_ours(values) else SLOW_NOTCH
        if self._moved:
            self._slow[self._moved] = seconds > self._slow_notch
        else:
            self._slow = dict.fromkeys(self._sliders, seconds > SLOW_CHANGE)
        with suppress(RuntimeError):  # no loop here: the player will ask again
            self._schedule()

    def rehearsed(self, values: Mapping[str, object]) -> Work[Any] | None:
        """Work that only hands over the result for these settings, if that was kept."""
        for job in self._progress.kept:
            if job.result.values == values:
                self._progress.kept.remove(job)
                return _again(job)
        return None

    def publish(self, whole: bool) -> None:
        """Tell the player what the explorer's own picture stands for."""
        self._player.standing = {"era": self._era, "at": self._at(), "whole": whole}

    def _at(self) -> dict[str, object]:
        """What each control holds, by widget and trait, as the browser knows it."""
        at = {f"{part.model_id} {trait}": getattr(part, trait) for part, trait in self._watched}
        return at | {f"{self._player.model_id} picked": self._player.picked}

    def _asked(self, _: Widget, content: Any, buffers: object) -> None:
        with self._lock:
            names = {slider.model_id: name for name, slider in self._sliders.items()}
            if "received" in content:
                self._progress.in_transit.pop(content["received"], None)
            elif name := names.get(content.get("slider")):
                self._request = _Request(name, content["values"][:MOST_SCENES], content["token"])
                if content["token"] != self._progress.token:
                    self._progress = _Progress(content["token"])
            else:
                self.stop()
            self._schedule()

    def _schedule(self) -> None:
        sizes = self._progress.in_transit.values()
        clogged = len(sizes) >= 2 and sum(sizes) > MOST_IN_TRANSIT
        if self._request and not self._scheduled and not clogged:
            asyncio.get_running_loop().call_later(0.002, self._resume)
            self._scheduled = True

    def _resume(self) -> None:
        with self._lock:
            self._scheduled = False
            if self._busy():  # `timed` takes the request up again
                return
            if self._request and not self._advance(self._request):
                self._request = self._progress.begun = None
            self._schedule()

    def _advance(self, request: _Request) -> bool:
        """A moment's work, or False if there is to be no more for this request."""
        spent = request.seconds >= MOST_SECONDS or request.size >= MOST_BYTES
        costly = self._too_large or self._slow.get(request.name)
        if spent or costly or frontend.cell_is_running():
            return False
        slider = self._sliders[request.name]
        at, key = self._at(), f"{slider.model_id} value"
        if (basis := at | {key: None}) != self._progress.basis:
            self._progress = _Progress(request.token, basis)
        progress = self._progress
        if not (progress.begun and progress.begun[0] in request.values):
            request.values = [value for value in request.values if value not in progress.sent]
            if not request.values:
                return False
            value = request.values[0]
            progress.begun = value, Job(self._work(request.name, value))
        value, job = progress.begun
        before = job.seconds
        try:
            with job.running():
                if not job.work_for(0.005):
                    return True
                standing = {"era": self._era, "at": at | {key: value}, "whole": True}
                label = {"standing": standing, "slider": slider.model_id, "token": request.token}
                size = self._player.offer(job.result.scene, label, MOST_BYTES)
                request.size, self._too_large = request.size + size, size > MOST_BYTES
                progress.in_transit[value] = size
            if self._keeps and _all_ours(job.result.values):
                progress.kept.append(job)
        except Exception:  # the reader is told if the slider really goes there
            pass
        finally:
            request.seconds += job.seconds - before
            self._slow[request.name] = job.seconds > self._slow_notch
        progress.sent.add(value)
        progress.begun = None
        return True

    def _work(self, name: str, value: float) -> Work[Outcome[Any]]:
        asked = self._settings[name].read(sliders.Moved(self._sliders[name], value))
        return (yield from self._rehearse(name, asked))


def _all_ours(values: Mapping[str, object]) -> bool:
    """Whether the target is the gallery's, and no setting holds a user's code."""
    plain = all(isinstance(value, str | int | float | tuple | None) for value in values.values())
    return plain and isinstance(values.get("target"), str)


def _again(job: Job[Outcome[Any]]) -> Work[Any]:
    for text in job.warned:
        warnings.warn(text, stacklevel=2)
    yield from ()
    return job.result.result


def _inputs(control: Widget) -> Iterator[tuple[Widget, str]]:
    """The parts of a control that the reader can change, each with the trait that then changes."""
    for trait in {"value", "index"} & set(control.keys):
        if hasattr(control, "disabled") and isinstance(getattr(control, trait), str | int | float):
            yield control, trait
    for child in getattr(control, "children", ()):
        yield from _inputs(child)
