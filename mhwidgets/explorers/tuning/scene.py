"""TuningExplorer's picture: acceptance and ESS against the step size, and a trace."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from mhwidgets.explorers.tuning.equal_cost_runs import SAMPLERS, TRACED, Trial, normal_acceptance
from mhwidgets.sampling.checks import percent
from mhwidgets.sampling.run import Run
from mhwidgets.sampling.types import Floats, Integers
from mhwidgets.views.layers import Curve, Layer, Points, hline, vline
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.timing import Words, current, upto

_RATES = Axis(-0.04, 1.04, "Share accepted", ticks={0: "0", 0.234: "0.234", 0.44: "0.44", 1: "1"})
_FLOOR = 0.1  # where an ESS of 0 is drawn, below the log scale
_EFFICIENCIES = Axis(
    0.06, 3000, "ESS", log=True, ticks={_FLOOR: "0", 1: "1", 10: "10", 100: "100", 1000: "1,000"}
)


@dataclass(frozen=True, eq=False)
class Sweep:
    """One sampler's trials in one dimension, from the smallest step up."""

    sampler: str
    dim: int
    trials: tuple[Trial, ...]

    @cached_property
    def best(self) -> Trial:
        """The trial nearest to the middle of the hill. The highest is often only the luckiest."""
        sizes = np.array([trial.efficiency for trial in self.trials])
        places = np.log([trial.step for trial in self.trials])
        # With its neighbours' help, so that a lone spike is not taken for the hill.
        smooth = np.convolve(np.pad(sizes, 1, "edge"), [0.25, 0.5, 0.25], "valid")
        lows = np.flatnonzero(smooth < smooth.max() / 2)
        hill = np.searchsorted(lows, np.arange(len(sizes))) == np.searchsorted(
            lows, smooth.argmax()
        )
        weights = hill * np.maximum(sizes - smooth.max() / 2, 0) ** 2
        middle = np.average(places, weights=weights) if weights.any() else places[0]
        return self.trials[int(abs(places - middle).argmin())]


@dataclass(frozen=True, eq=False)
class Tuning:
    """The sweeps, the first being the chosen sampler's, and its run at the chosen step."""

    steps: Floats
    limits: tuple[float, float]  # of the coordinate that is traced
    name: str
    standard_normal: bool
    sweeps: tuple[Sweep, ...] = ()
    run: Run | None = None
    chosen: Trial | None = None
    pilot: Floats | None = None  # its trace so far, which is all there is to show at first

    @property
    def rivals(self) -> list[Sweep]:
        """The sweeps that compete, which leaves out the one in a single dimension."""
        return [sweep for sweep in self.sweeps if sweep.dim == self.sweeps[0].dim]


def tuning_scene(tuning: Tuning, budget: int) -> Scene:
    """A frame is one step size of the sweep."""
    guides = [hline(rate, color="muted", width=1, alpha=0.6) for rate in (0.234, 0.44)]
    walks = [sweep for sweep in tuning.rivals if sweep.sampler == "normal"]
    exact = []
    if tuning.standard_normal and walks:
        steps = np.geomspace(tuning.steps[0], tuning.steps[-1], 81)
        rates = normal_acceptance(steps, walks[0].dim)
        exact = [Curve(steps, rates, color="target", width=1.2, label="Exact rate")]
    acceptance = _against_step(tuning, "acceptance", _RATES, "Acceptance rate", [*guides, *exact])
    efficiency = _against_step(tuning, "efficiency", _EFFICIENCIES, "ESS per 1,000 evaluations", [])
    trace = _trace(tuning, budget)
    return Scene(
        [[acceptance, efficiency], [trace, trace]],
        heights=(275, 175),
        frames=len(tuning.steps),
        frame_name="Run",
        speed=1,
        caption=_words(tuning),
        summary=_summary(tuning),
        description="The acceptance rate and the effective sample size per evaluation, against the "
        "step size, for samplers with equal budgets. Beneath them, the trace of one run.",
    )


def _style(tuning: Tuning, sweep: Sweep) -> tuple[str, str]:
    """A sweep's colour and label."""
    label = _capital(SAMPLERS[sweep.sampler])
    if sweep not in tuning.rivals:
        return "muted", f"{label}, 1 dimension"
    return "sample" if sweep is tuning.sweeps[0] else "extra", label


def _against_step(tuning: Tuning, field: str, up: Axis, title: str, layers: list[Layer]) -> Panel:
    def heights(*trials: Trial) -> Floats:
        values = np.array([getattr(trial, field) for trial in trials], dtype=float)
        return np.where(values > 0, np.maximum(values, 2 * _FLOOR), _FLOOR) if up.log else values

    dead = partial(
        Points, rows=upto(), marker="cross", size=4.5, color="rejected", label="Never moved"
    )
    for sweep in tuning.sweeps:
        color, label = _style(tuning, sweep)
        x, y = tuning.steps[: len(sweep.trials)], heights(*sweep.trials)
        if sweep not in tuning.rivals:
            layers.append(Curve(x, y, color=color, dash=True, width=1.5, label=label))
        elif sweep.trials:
            best = partial(Points, marker="diamond", size=6.5, label="Near best", only="whole")
            stuck = np.array([trial.acceptance == 0 for trial in sweep.trials])
            layers += [
                Curve(x, y, rows=upto(), color=color, width=2.5, label=label),
                Points(x, y, rows=upto(), color=color, size=3),
                *([dead(x, y, where=stuck)] if stuck.any() else []),
                Points(x, y, rows=current(), only="step", color=color, size=8, marker="ring"),
                best(sweep.best.step, heights(sweep.best), color=color),
            ]
    low, high = tuning.steps[0], tuning.steps[-1]
    if chosen := tuning.chosen:
        low, high = min(low, chosen.step), max(high, chosen.step)
        layers += [
            vline(chosen.step, color="proposal", dash=True, width=1.5, label="Your step"),
            Points(
                chosen.step, heights(chosen), marker="ring", size=8, only="whole", color="proposal"
            ),
        ]
    return Panel(Axis(low / 1.2, high * 1.2, "Step size", log=True), up, layers, title=title)


def _trace(tuning: Tuning, budget: int) -> Panel:
    def spent(trial: Trial) -> Integers:
        return trial.cost * np.arange(len(trial.trace))

    if tuning.pilot is not None:
        pilot = Curve(np.arange(len(tuning.pilot)), tuning.pilot, width=1.2, color="muted")
        across = Axis(0, max(TRACED, len(tuning.pilot)), "Evaluations spent", whole=True)
        return Panel(across, Axis(*tuning.limits, tuning.name), [pilot], title="The pilot run")
    layers: list[Layer] = []
    if chosen := tuning.chosen:
        layers.append(Curve(spent(chosen), chosen.trace, width=1.2, only="whole"))
    for sweep in reversed(tuning.rivals):
        if sweep.trials:
            x, y = spent(sweep.trials[0]), np.array([trial.trace for trial in sweep.trials])
            rows, color = current(len(x)), _style(tuning, sweep)[0]
            layers.append(
                Curve(np.tile(x, len(y)), y, rows=rows, only="step", color=color, width=1.2)
            )
    return Panel(
        Axis(0, min(TRACED, budget), "Evaluations spent", whole=True),
        Axis(*tuning.limits, tuning.name),
        layers,
        title=f"Trace of {tuning.name}: the start of the ringed run",
    )


def _figures(trial: Trial) -> str:
    ess = f"{trial.efficiency:,.{0 if trial.efficiency >= 10 else 1}f}"
    return f"{percent(trial.acceptance)} accepted, ESS {ess}"


def _words(tuning: Tuning) -> Words:
    templates = []
    for index, step in enumerate(tuning.steps):
        lines = [
            f"{_style(tuning, sweep)[1]} at step {step:.3g}: {_figures(sweep.trials[index])}. "
            + _comment(sweep, sweep.trials[index])
            for sweep in tuning.rivals
            if len(sweep.trials) == len(tuning.steps)
        ]
        templates.append("\n".join(lines))
    return Words(templates, np.arange(len(templates)))


def _comment(sweep: Sweep, trial: Trial) -> str:
    if trial.acceptance == 0:
        return "The chain never moved."
    if trial.efficiency >= 0.7 * sweep.best.efficiency:
        return "This is near its best."
    if trial.step < sweep.best.step:
        return "The moves are too short."
    return "Too many candidates are rejected." if trial.acceptance < 0.5 else "A shorter step wins."


def _summary(tuning: Tuning) -> str:
    chosen, rivals = tuning.chosen, tuning.rivals
    if chosen is None:
        return "A pilot run is finding the width of the target."
    text = f"At step {chosen.step:.3g}: {_figures(chosen)} per 1,000 evaluations."
    if tuning.run and tuning.run.slip:
        return f"{text} {tuning.run.slip.headline}"
    if any(len(sweep.trials) < len(tuning.steps) for sweep in rivals):
        return text
    bests = [
        f"\n{_style(tuning, sweep)[1]} is best near step {sweep.best.step:.3g}: "
        + _figures(sweep.best)
        + (f", at {sweep.best.cost} evaluations a draw." if sweep.best.cost > 1 else ".")
        for sweep in rivals
    ]
    return f"{text} {_comment(rivals[0], chosen)}{''.join(bests)}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
