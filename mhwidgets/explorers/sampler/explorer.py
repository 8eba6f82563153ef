"""SamplerExplorer: its settings, the race that they ask for, and the button that checks."""

from __future__ import annotations

import functools
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mhwidgets import grading
from mhwidgets.explorers.base import frontend, message, panels
from mhwidgets.explorers.base.chain_settings import Start
from mhwidgets.explorers.base.clicks import Clicks, rounded
from mhwidgets.explorers.base.controls import Changes
from mhwidgets.explorers.base.job import Job, Outcome
from mhwidgets.explorers.base.number_text import Position
from mhwidgets.explorers.base.python_code import script
from mhwidgets.explorers.base.settings import Choice, Count, Pair, Seed, Slider, Step, Switch
from mhwidgets.explorers.base.size_limit import check_room
from mhwidgets.explorers.base.slow_work import Memo, Work, warn_of
from mhwidgets.explorers.base.step_scale import Scale, Usual
from mhwidgets.explorers.base.target_explorer import SteppedExplorer
from mhwidgets.explorers.sampler import race
from mhwidgets.explorers.sampler.arguments import Lopsided, correlation_of
from mhwidgets.explorers.sampler.defaults import DEFAULTS, kind_of, suited_step
from mhwidgets.explorers.sampler.first_mistake import WrongStep, first_mistake
from mhwidgets.explorers.sampler.our_samplers import LABELS, Setup
from mhwidgets.explorers.sampler.own_function import UNWRITTEN, Fault, name_of, watch_function
from mhwidgets.explorers.sampler.scene import Race, race_scene
from mhwidgets.explorers.sampler.watched import MOST_COST, Course, Watched
from mhwidgets.grading.runner import StudentFunction
from mhwidgets.models import gallery
from mhwidgets.sampling import checks
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.targets import Target, TargetLike
from mhwidgets.sampling.types import PointLike
from mhwidgets.views.scene import Scene

Sampler = str | StudentFunction
Check = Callable[[StudentFunction], object]
NO_DENSITY = "Your function is not given a density. Pass the one that it samples as target."
CHECK = "Check my sampler"
MOST_DRAWS = 20_000


_bivariate = functools.lru_cache(maxsize=4)(gallery.correlated)  # the same Target keeps its survey


class _Verdict(NamedTuple):
    passed: bool
    words: str


class _Sampler(Choice[StudentFunction]):
    def clean(self, value: object, explorer: object) -> Sampler:
        if not (value is None or isinstance(value, str) or callable(value)):
            raise ValueError(
                f"{self.key} must be a name or a function, but it is {checks.show(value)}. "
                "Pass the function's name, with no brackets after it."
            )
        return super().clean("none" if value is None else value, explorer)


class SamplerExplorer(SteppedExplorer[Race]):
    """Watch your own sampler run beside a rival, which gets as many evaluations as it used.

    sampler: a function with one of the grader's signatures, or "metropolis", "langevin", "hmc",
        "nuts" or "tempering". A named one is tuned, unless you give `step` or `leapfrog`.
    target: a gallery name, a log-density function, a SciPy distribution or a `Target`.
    n: the number of draws. By default, one to suit the sampler.
    step: the step size that the sampler is given.
    leapfrog: the leapfrog steps in a trajectory, for a sampler that takes them.
    start: the first state. By default, one to suit the target.
    tune: whether a named sampler tunes itself, in place of using `step` and `leapfrog`.
    seed: fixes the random numbers, so that the same settings give the same picture.
    rival: another name or function, or None. A named rival is always tuned.
    rho: the correlation of the normal that a Gibbs function samples.
    pair: in more than two dimensions, the two coordinates to show, counted from 0.
    check: what the button calls with your function, in place of its signature's check.
    seconds: the processor time after which your function is stopped.

    All but the last two are traits: `explorer.step = 3` moves the slider and redraws.
    """

    HINT = "Press Step to follow the chain, with any points at which it evaluates the target."
    FIRST = ("step", "leapfrog", "rho", "target", "rival")
    USUAL_STEP = Usual(1.0)

    sampler = _Sampler("Sampler", LABELS, own="your own")
    rival = _Sampler("Rival", LABELS | {"none": "none"}, own="your own")
    rho = Slider("Correlation", -0.999, 0.999, 0.001)
    tune = Switch("Tune the sampler")
    step = Step("Step size", 0.01, 100)
    leapfrog = Count("Leapfrog steps", 1, 100, slider=True)
    start = Start()
    n = Count("Draws", 1, MOST_DRAWS)
    pair = Pair("Show", lambda e: panels.coordinate_names(e._target, np.size(e.start)))
    seed = Seed()

    def __init__(
        self,
        sampler: Sampler = "hmc",
        target: TargetLike | None = None,
        n: int | None = None,
        step: PointLike = USUAL_STEP,
        rival: Sampler | None = "metropolis",
        seed: int | None = 1,
        *,
        start: PointLike | str | None = None,
        leapfrog: int | None = None,
        rho: float = 0.9,
        pair: tuple[int, int] = (0, 1),
        check: Check | None = None,
        seconds: float = 3.0,
    ) -> None:
        if check is not None:
            checks.function("check", check, "mh.grading.check_metropolis")
        self._own_check = check
        self._seconds = checks.positive("seconds", seconds)
        self._guessed = False  # The target is a default, and the function cannot be told of it.
        self._clicks = Clicks()
        self._tuned, self._tuned_rival = Memo[Setup](), Memo[Setup]()
        self._led, self._chased, self._raced = Memo[Watched](), Memo[Watched](), Memo[Race]()
        self._verdict, self._mistake = Memo[_Verdict](), Memo[list[WrongStep]]()
        # The seconds of work before the first display. Under nbgrader nobody looks, so nothing
        # runs until the result is read.
        self._opening: float | None = 0 if frontend.in_nbgrader() else 2
        chain = {"n": n, "step": step, "start": start, "leapfrog": leapfrog, "seed": seed}
        super().__init__(sampler=sampler, target=target, rival=rival, rho=rho, pair=pair, **chain)

    @property
    def run(self) -> Run:
        """The sampler's Run. If the function gave no chain, a ValueError says why."""
        if self.result.chain is None:
            raise ValueError(self.result.problem)
        return self.result.chain.run

    @property
    def rival_run(self) -> Run | None:
        """The rival's Run, if there is one."""
        return self.result.rival.run if self.result.rival else None

    def check(self) -> str:
        """Press the button: show the check's words, go to any step at fault, and give the words."""
        self._run_check()
        self._finished()
        self.update()
        return self._said(self.result)

    def code(self) -> str:
        """The few lines of Python that reproduce what is shown."""
        result, values = self.result, self._values()
        if not (isinstance(self.sampler, str) and isinstance(self.rival, str)):
            unused = {"pair", "tune"} | self._hidden() | ({"step"} if self._is_tuned else set())
            given = ", ".join(f"{name}={{{name}}}" for name in values if name not in unused)
            values = {name: value for name, value in values.items() if name not in unused}
            lines = f"explorer = mh.SamplerExplorer({given})", "run = explorer.run"
            return script(*lines, "rival_run = explorer.rival_run", **values)
        calls, named = [], {key: values[key] for key in ("target", "start", "seed")}
        for name, chain in (("run", result.chain), ("rival_run", result.rival)):
            if chain and chain.setup:
                function, options = chain.setup
                named |= {f"{name}_{key}": value for key, value in options.items()}
                given = "".join(f"{key}={{{name}_{key}}}, " for key in options)
                call = f"mh.{function}({{target}}, {{start}}, {chain.run.n}, {given}seed={{seed}})"
                calls.append(f"{name} = {call}")
        return script(*calls, **named)

    # Settings.

    @property
    def _kind(self) -> str:
        return kind_of(self.sampler)

    @property
    def _is_tuned(self) -> bool:
        return isinstance(self.sampler, str) and self.tune

    @property
    def _target(self) -> Target:
        return _bivariate(self.rho) if self._kind == "gibbs" else super()._target

    def _store(self, changes: dict[str, object]) -> None:
        changes = dict(changes)
        kind = kind_of(changes.get("sampler", self.sampler))
        if "sampler" in changes and (self.sampler is None or kind != self._kind):
            changes.setdefault("step", self.USUAL_STEP)
            if kind == "gibbs":
                changes.setdefault("target", None)
        if changes.get("leapfrog") is not None and kind == "hmc":
            changes.setdefault("tune", False)
        elif "step" in changes:
            changes.setdefault("tune", isinstance(changes["step"], Usual))
        if changes.get("leapfrog", 1) is None:
            changes["leapfrog"] = 20
        if changes.get("n", 1) is None:
            changes["n"] = DEFAULTS[kind].n
        if "target" in changes:
            self._guessed = changes["target"] is None and kind == "sampler"
            if self._guessed and isinstance(changes.get("start"), Mapping):
                raise ValueError(NO_DENSITY)
            if changes["target"] is None:
                changes["target"] = DEFAULTS[kind].target
                if changes.get("start") is None:
                    changes["start"] = DEFAULTS[kind].start
            elif kind == "gibbs" and changes["target"] != "correlated":
                changes["rho"] = correlation_of(self._resolve(changes["target"]))
            self._clicks = Clicks()
            changes = {"start": None, "pair": (0, 1)} | changes
            if isinstance(self.step, tuple):
                changes.setdefault("step", self.USUAL_STEP)
        super()._store({"pair": self.pair} | changes)

    def _scale(self) -> Scale | None:
        kind = self._kind
        if kind == "gibbs" or (kind == "hastings" and Lopsided.on(self._target, 1).lognormal):
            return None
        return super()._scale()

    def _default_step(self) -> Position:
        return self._step_for(self.sampler)

    def _step_for(self, sampler: Sampler) -> Position:
        kind, scale = kind_of(sampler), self._scale()
        usual = DEFAULTS[kind].step
        if scale is None:
            return usual
        if not isinstance(sampler, str):
            return suited_step(kind, usual, scale, self._target)
        return scale.single_step(usual) if kind in ("hmc", "nuts") else scale.walk_step(usual)

    def _hidden(self) -> set[str]:
        kind, named = self._kind, isinstance(self.sampler, str)
        hmc_rival = callable(self.rival) and kind_of(self.rival) == "hmc"
        shown = {
            "rho": kind == "gibbs",
            "target": kind != "gibbs",
            "tune": named,
            "step": kind not in ("gibbs", "sampler") and not self._is_tuned,
            "leapfrog": (kind == "hmc" and not self._is_tuned) or hmc_rival,
            "pair": np.size(self.start) > 2,
            CHECK: self._checker() is not None,
        }
        return {name for name, wanted in shown.items() if not wanted}

    def _picked(self, name: str, x: float, y: float) -> Changes:
        click = rounded(self._clickable(name), x, y)
        return {"start": self._clicks.move(self.start, click, self.pair)}

    # The race.

    def _compute(self) -> Work[Race]:
        yield 0, None
        course = Course(self._target, self.start, self.n, self.step, self.leapfrog, self.seed)
        most = (MOST_DRAWS if self.sampler in ("hmc", "nuts") else 100 * MOST_DRAWS) // course.dim
        check_room(self.n, most, f"in {course.dim:,} dimensions", "the sampler itself")
        key = course, self.sampler, self.rival, self.tune
        result, typed = self._raced.get(key), self._clicks.typed(self.start)
        if result is None:
            result = yield from self._surveyed(
                self._chains(course),
                self.start,
                lambda found, parts: Race(found.including(typed), course, *parts),
            )
        if result.chain:
            warn_of(result.chain.run)
        return self._raced.keep(key, result)

    def _chains(self, course: Course) -> Work[tuple[Watched | None, Watched | None, str]]:
        try:
            key = course, self.sampler, self.tune
            chain = self._led.get(key) or (yield from race.share_of(0, 0.5, self._lead(course)))
            self._led.keep(key, chain)
            if self.rival == "none":
                return chain, None, ""
            if chain.cost > MOST_COST:
                raise Fault(
                    f"The chain costs {chain.cost:,} evaluations, and a rival can be given at most "
                    f"{MOST_COST:,}. Lower n, or choose no rival."
                )
            rival = yield from race.share_of(0.5, 1, self._chase(course, chain.cost))
        except Fault as fault:
            if self._shown and self._shown.result.chain:
                raise ValueError(str(fault)) from None  # The last good picture stays.
            return None, None, str(fault)
        return chain, rival.within(chain.cost), ""

    def _lead(self, course: Course) -> Generator[float, None, Watched]:
        if not isinstance(self.sampler, str):
            return watch_function(self.sampler, course, self._seconds)
        setup = Setup.by_hand(self.sampler, course)
        if self.tune:
            setup = yield from race.tune(self.sampler, self._for_tuning(self.sampler), self._tuned)
        return (yield from race.lead(setup, course))

    def _chase(self, course: Course, budget: int) -> Generator[float, None, Watched]:
        rival = self.rival
        if not isinstance(rival, str):
            alike = kind_of(rival) == self._kind and not self._is_tuned
            course = course if alike else replace(course, step=self._step_for(rival))
            return race.chase_with(rival, course, budget, self._seconds)
        setup = yield from race.tune(rival, self._for_tuning(rival), self._tuned_rival)
        key = setup, course.start, course.seed
        kept = self._chased.get(key)
        if kept and kept.cost >= budget:
            return kept
        return self._chased.keep(key, (yield from race.chase(setup, course, budget)))

    def _for_tuning(self, name: str) -> Course:
        start = self._clicks.typed(self.start)
        return Course(self._target, start, 1, self._step_for(name), 10, 0)

    def _scene(self, result: Race) -> Scene:
        titles = _title(self.sampler, self.tune), f"Rival: {_title(self.rival, True)}"
        return race_scene(result, titles, self.pair, self._first_mistake(result))

    def _rehearse(self, name: str, value: object) -> Work[Outcome[Race]]:
        if not (isinstance(self.sampler, str) and isinstance(self.rival, str)):
            raise LookupError("The reader's function may be slow or endless: it runs when asked.")
        return super()._rehearse(name, value)

    def _advance(self, job: Job[Race], seconds: float) -> None:
        if self._opening is not None:
            seconds, self._opening = self._opening and max(self._opening, seconds), None
        super()._advance(job, seconds)
        if self._job is None:
            self._tell(job.result)

    # The check.

    def _buttons(self) -> dict[str, Callable[[], Changes]]:
        return {CHECK: self._run_check, **super()._buttons()}

    def _checker(self) -> Check | None:
        if isinstance(self.sampler, str):
            return None
        usual = None if self._kind == "sampler" else getattr(grading, f"check_{self._kind}")
        return self._own_check or usual

    def _run_check(self) -> Changes:
        checker = self._checker()
        if checker is None or isinstance(self.sampler, str):
            raise ValueError(
                "No check goes with this sampler. For a function of (start, n, rng), give "
                "check=lambda f: mh.grading.check_sampler(f, step, starts=[...])."
            )
        self._message.value = message.hint("Checking. This takes a few seconds.")
        try:
            verdict = _Verdict(True, str(checker(self.sampler) or "Passed."))
        except AssertionError as failure:
            verdict = _Verdict(False, str(failure))
        self._verdict.keep(self.sampler, verdict)
        if mistake := self._first_mistake(self.result):
            self.player.playing, self.player.frame = False, mistake.frame
        return {}

    def _first_mistake(self, result: Race) -> WrongStep | None:
        """Only a function that has failed its check is blamed for a step."""
        verdict, chain = self._verdict.get(self.sampler), result.chain
        if verdict is None or verdict.passed or chain is None:
            return None
        found = self._mistake.get(chain)
        if found is None:
            mistake = first_mistake(self._kind, chain, result.course, verdict.words)
            found = self._mistake.keep(chain, [mistake] if mistake else [])
        return found[0] if found else None

    def _said(self, result: Race) -> str:
        verdict, mistake = self._verdict.get(self.sampler), self._first_mistake(result)
        where = f"\nIn this run, the first wrong step is step {mistake.frame:,}." if mistake else ""
        return verdict.words + where if verdict else ""

    def _tell(self, result: Race) -> None:
        """Show a fault, or the check's words for as long as the function stays."""
        verdict = self._verdict.get(self.sampler)
        if result.problem == UNWRITTEN:
            self._message.value = message.hint(UNWRITTEN)
        elif result.problem:
            self._error = ValueError(result.problem)
            passed = "\nThe check passes, on its own targets." if verdict and verdict.passed else ""
            self._message.value = message.error(result.problem + passed, "")
        elif verdict:
            words = self._said(result)
            self._message.value = (
                message.hint(words) if verdict.passed else message.warning([words])
            )
        elif self._guessed:
            self._message.value = message.warning([NO_DENSITY])


def _title(sampler: Sampler, tuned: bool) -> str:
    if isinstance(sampler, str):
        return LABELS.get(sampler, "") + ", tuned" * tuned
    return f"Your {name_of(sampler)}"
