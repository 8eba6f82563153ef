"""The base of every explorer: controls, a message line and a player, which follow the settings."""

from __future__ import annotations

import base64
import inspect
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import ipywidgets
import numpy as np
from traitlets import Bunch

from mhwidgets.explorers.base import frontend, message
from mhwidgets.explorers.base.ahead import Ahead
from mhwidgets.explorers.base.controls import Changes, Controls, close_parts, first_settings
from mhwidgets.explorers.base.job import Job, Outcome
from mhwidgets.explorers.base.settings import Setting
from mhwidgets.explorers.base.slow_work import Progress, Work, finish
from mhwidgets.explorers.base.understudy import understudy
from mhwidgets.sampling import checks
from mhwidgets.sampling.keywords import explains_keywords
from mhwidgets.views import still
from mhwidgets.views.player import Player
from mhwidgets.views.scene import Panel, Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Bundle = dict[str, object]  # an output's data or metadata, by MIME type
Result = TypeVar("Result")
FIRST_PICTURE = 0.15  # seconds of work before a half-done picture is shown


class Explorer(ipywidgets.VBox, Generic[Result]):
    """A subclass declares its settings as class attributes, passes their values to `__init__`, and
    writes `_compute`, `_scene` and `code`.
    """

    HINT: ClassVar[str] = ""
    FIRST: ClassVar[tuple[str, ...]] = ()  # the settings in view; if any, the rest fold away
    # For long work that leaves nothing in a Memo for other settings: see `Ahead`.
    KEEPS_WORK_AHEAD: ClassVar[bool] = False

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        if inspect.isfunction(constructor := vars(cls).get("__init__")):
            type.__setattr__(cls, "__init__", explains_keywords(constructor))

    def __init__(self, **values: object) -> None:
        declared = (item for cls in type(self).__mro__[::-1] for item in vars(cls).items())
        self._settings = {name: s for name, s in declared if isinstance(s, Setting)}
        self._trait_values.update(dict.fromkeys(self._settings))
        self._lock = threading.RLock()  # a kernel may serve widgets on a thread of their own
        self._job: Job[Result] | None = None
        self._shown: Outcome[Result] | None = None  # to which an error falls back
        self._error: Exception | None = None
        self._on_screen: Scene | None = None
        super().__init__()
        self.add_class("mhw-explorer")
        first = first_settings(type(self))
        self._controls = Controls(self._settings, self._buttons(), self._attempt, first)
        self._message = ipywidgets.HTML(layout={"margin": "0"}).add_class("mhw-status")
        self.player = Player()
        self.player.observe(self._clicked, "picked")
        self.children = [self._controls.box, self._message, self.player]
        self._ahead = Ahead(
            self.player,
            self._settings,
            self.controls,
            self._rehearse,
            self._busy,
            self._lock,
            self.KEEPS_WORK_AHEAD,
        )
        try:
            self.update(**values)
        except BaseException:
            self.close()
            raise

    # What a subclass writes.

    def _compute(self) -> Result | Work[Result]:
        """The numbers for the present settings. Slow work is a generator: see `slow_work.py`."""
        raise NotImplementedError

    def _scene(self, result: Result) -> Scene:
        raise NotImplementedError

    def code(self) -> str:
        """The few lines of Python that reproduce what is shown."""
        raise NotImplementedError

    def _adjust(self, changes: dict[str, object]) -> None:
        """Add what these unchecked changes entail, as a new target entails a new start."""

    def _picked(self, name: str, x: float, y: float) -> Changes:
        """The changes asked for by a click in the panel whose `pick` is `name`."""
        return {name: (x, y)}

    def _buttons(self) -> dict[str, Callable[[], Changes]]:
        """For each button's label, a function that gives the changes it makes."""
        return {"New seed": lambda: {"seed": self.seed + 1}} if "seed" in self._settings else {}

    def _hidden(self) -> set[str]:
        """The controls that make no sense with the present settings."""
        return set()

    # What a user calls.

    @property
    def controls(self) -> Mapping[str, ipywidgets.Widget]:
        """The ipywidgets controls, by setting, to link or to rearrange."""
        return self._controls.widgets

    @property
    def error(self) -> str | None:
        """The error on show, if there is one."""
        return message.words_for(self._error) if self._error else None

    @property
    def result(self) -> Result:
        """What was computed for the present settings. It waits for work still under way."""
        return self._finished().result

    @property
    def scene(self) -> Scene:
        """The picture as data."""
        return self._finished().scene

    def update(self, **changes: object) -> None:
        """Change several settings at once. After an error, none of them has changed."""
        with self._lock:
            before, job = self._values(), self._job
            try:
                self._store(changes)
                self._ahead.changed(self._changed_since(before))
                self._job = Job(self._ahead.rehearsed(self._values()) or self._work())
                self._advance(self._job, FIRST_PICTURE if frontend.can_wait() else np.inf)
            except BaseException as problem:
                self._trait_values.update(before)
                self._job = job
                self._report(problem)
                raise
            if job:
                job.unschedule()
            self._controls.show(self, self._hidden())
            self._ahead.publish(whole=self._job is None)
            self._announce(before)

    def figure(self, frame: int | None = None) -> Figure:
        """The whole run, or one frame of it, as a matplotlib Figure."""
        from mhwidgets.views.still.with_matplotlib import draw

        scene = self.scene
        return draw(scene, None if frame is None else checks.count("frame", frame, 0, scene.frames))

    def save_gif(
        self, path: str | PathLike[str], frames: int | Iterable[int] = 40, fps: float = 8
    ) -> None:
        """Write the animation: these frames, or so many of them, and then the whole run."""
        from mhwidgets.explorers.base.export import write_gif

        write_gif(self.scene, Path(path), frames, fps)

    def save_html(
        self, path: str | PathLike[str], title: str | None = None, **slider: Iterable[object]
    ) -> None:
        """Write one page that plays with no kernel and no network.

        One setting may be given a range of values, as in `step=[0.1, 1, 10]`: the page then has a
        slider for it.
        """
        from mhwidgets.explorers.base.export import write_html

        write_html(self, Path(path), title, slider)

    def close(self) -> None:
        """Stop any work, and remove the explorer from the page and from the kernel."""
        if getattr(self, "comm", None) is not None:
            if self._job:
                self._job.unschedule()
            self._job = None
            self._ahead.stop()
            close_parts(self)
            super().close()

    def __repr__(self) -> str:
        told = {k: v for k, v in self._values().items() if not self._settings[k].is_off(v)}
        shown = ", ".join(f"{name}={_brief(value)}" for name, value in told.items())
        return f"{type(self).__name__}({shown})"

    def _repr_mimebundle_(self, **options: object) -> Bundle | tuple[Bundle, Bundle]:
        live = self.comm is not None and not frontend.in_marimo()
        bundle: Bundle = super()._repr_mimebundle_(**options) if live else {}
        if self._on_screen:
            bundle["image/png"] = base64.b64encode(still.png(self._on_screen)).decode()
        bundle["text/plain"] = repr(self)
        metadata = self.player.display_metadata() if live else {}
        return (bundle, metadata) if metadata else bundle

    # How a change is carried out.

    def _values(self) -> dict[str, object]:
        return {name: self._trait_values[name] for name in self._settings}

    def _store(self, changes: dict[str, object]) -> None:
        changes = {checks.choice("setting", name, self._settings): v for name, v in changes.items()}
        self._adjust(changes)
        for name, setting in self._settings.items():
            if name in changes:
                self._trait_values[name] = setting.clean(changes[name], self)
            else:
                self._trait_values[name] = setting.carry_over(self._trait_values[name], self)

    def _work(self) -> Work[Result]:
        result: Any = self._compute()
        finished: Result = (yield from result) if inspect.isgenerator(result) else result
        return finished

    def _scene_with(self, changes: dict[str, object]) -> Scene:
        """The picture that other settings would give. Nothing on screen changes."""
        with self._lock:
            before = self._finished().values
            try:
                self._store(changes)
                return self._scene(finish(self._work()))
            finally:
                self._trait_values.update(before)

    def _rehearse(self, name: str, value: object) -> Work[Outcome[Result]]:
        """The picture for another value of one setting, with no effect on this explorer."""
        twin, before = understudy(self), self._values()
        twin._store({name: value})
        if twin._changed_since(before) - {name}:
            raise LookupError(f"{name} takes other settings with it.")
        work = twin._work()
        try:
            while True:
                yield next(work)[0], None
        except StopIteration as done:
            result: Result = done.value
        return Outcome(twin._values(), result, twin._scene(result))

    def _busy(self) -> bool:
        return self._job is not None

    def _advance(self, job: Job[Result], seconds: float) -> None:
        """Work for about this long, then show how far it got and come back for the rest."""
        with job.running():
            if job.work_for(seconds):
                scene = self._scene(job.result)
                self._paint(scene, whole=True)
                self._shown, self._job = Outcome(self._values(), job.result, scene), None
            else:
                job.show_if_due(self._show_progress)
                job.schedule(partial(self._resume, job))
        self._error = None
        if self._job is None:
            self._ahead.timed(job.seconds, self._values())
            notes = list(job.warned)[:3]
            self._message.value = message.warning(notes) if notes else message.hint(self.HINT)

    def _show_progress(self, progress: Progress[Result]) -> None:
        share, so_far = progress
        if so_far:
            self._paint(self._scene(so_far()), whole=False)
        self._message.value = message.progress(share)

    def _paint(self, scene: Scene, whole: bool) -> None:
        with self.player.hold_sync():
            self.player.show(scene)
            self._ahead.publish(whole)
        self._on_screen = scene

    def _resume(self, job: Job[Result], seconds: float = 0.02) -> BaseException | None:
        with self._lock:
            if job is not self._job:
                return None
            job.unschedule()
            error, shown = self._error, self._message.value
            try:
                self._advance(job, seconds)
            except BaseException as problem:
                self._job, before = None, self._values()
                if self._shown:
                    self._trait_values.update(self._shown.values)
                    self._paint(self._shown.scene, whole=True)
                    self._controls.show(self, self._hidden())
                    self._announce(before)
                self._report(problem)
                return problem
            if error:  # a later change was refused, and the reader should still see why
                self._error, self._message.value = error, shown
            return None

    def _finished(self) -> Outcome[Result]:
        with self._lock:
            problem = self._resume(self._job, np.inf) if self._job else None
            if problem or self._shown is None:
                raise problem or self._error or RuntimeError("The first run was stopped.")
            return self._shown

    def _changed_since(self, before: dict[str, object]) -> set[str]:
        return {name for name, new in self._values().items() if not _same(before[name], new)}

    def _announce(self, before: dict[str, object]) -> None:
        for name, new in self._values().items():
            old = before[name]
            if not _same(old, new):
                self.notify_change(Bunch(name=name, old=old, new=new, owner=self, type="change"))

    def _report(self, problem: BaseException, label: str = "") -> None:
        self._error = problem if isinstance(problem, Exception) else RuntimeError("Interrupted.")
        self._message.value = message.error(message.words_for(self._error), label)
        self._ahead.end_era()
        self._ahead.publish(whole=self._job is None)

    def _attempt(self, changes: Callable[[], Changes], label: str = "") -> None:
        """A change from the browser, where an error is shown since nobody would see it raised."""
        try:
            self.update(**changes())
        except Exception as problem:
            self._report(problem, label)

    def _clicked(self, change: Bunch) -> None:
        point = change.new
        self._attempt(lambda: self._picked(point["name"], point["x"], point["y"]))

    def _clickable(self, name: str) -> Panel:
        """The panel on screen whose `pick` is `name`."""
        assert self._on_screen is not None
        return next(panel for panel in self._on_screen.panels if panel.pick == name)


def _same(old: Any, new: Any) -> bool:
    with suppress(Exception):  # whatever the user's objects do when compared
        return old is new or bool(np.array_equal(old, new))
    return False


def _brief(value: object) -> str:
    """A value in a few characters that are the same on every run."""
    if isinstance(value, tuple) and len(value) <= 4:
        return "(" + ", ".join(map(_brief, value)) + ("," if len(value) == 1 else "") + ")"
    if value is None or isinstance(value, str | int | float):
        return checks.show(value)
    return f"<{getattr(value, '__name__', type(value).__name__).strip('<>')}>"
