"""What a sampler returns: the draws, and a record of what each step did."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from mhwidgets.sampling import checks
from mhwidgets.sampling.checks import read_only, show
from mhwidgets.sampling.diagnostics import mcse
from mhwidgets.sampling.diagnostics.advice import Kernel, Ladder, Setup
from mhwidgets.sampling.diagnostics.convergence import obstacle
from mhwidgets.sampling.diagnostics.summary import Summary, summarize
from mhwidgets.sampling.diagnostics.tails import no_variance
from mhwidgets.sampling.diagnostics.verdict import Verdict, axes_slip
from mhwidgets.sampling.run.arviz_export import sample_stats, to_arviz
from mhwidgets.sampling.run.estimate import Estimate
from mhwidgets.sampling.run.warning import warn_caller
from mhwidgets.sampling.targets.bounds import Bounds
from mhwidgets.sampling.types import (
    Array,
    Floats,
    PointFunction,
)
from mhwidgets.sampling.variables import Shapes, apply, column_names, join, split, states_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Records = dict[str, Array]


class _Record:
    """An attribute of a Run that only some samplers fill in. Its shape is `(chains, n, ...)`."""

    def __init__(self, source: str = "metropolis or hmc") -> None:
        self.source = source

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, run: Run | None, owner: type) -> Array:
        if run is None:  # Asked of the class, as by help(Run).
            return self  # type: ignore[return-value]
        if self.name not in run.records:
            raise AttributeError(f"This run has no {self.name}. It is recorded by {self.source}.")
        return run.records[self.name]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """Draws of shape `(chains, n, dim)`. It never changes, and its arrays are read-only.

    The start is not a draw, and a rejection repeats the state.
    """

    draws: Array
    shapes: Shapes  # Each variable's name and shape, in the order of the columns.
    records: Records = field(default_factory=dict)
    starts: Any = None  # (chains, dim): the state before the first draw.
    form: Literal["number", "vector", "named"] = "named"  # How a function gets one state.
    sampler: str = "draws"
    seed: int | None = None
    evaluations: int = 0  # Of the density in Metropolis, of the gradient in HMC; sweeps in Gibbs.
    tuning: Run | None = None
    tuned: Records = field(default_factory=dict)  # The settings that tuning chose, for each chain.
    warnings: tuple[str, ...] = ()
    slip: Verdict | None = None  # A probable mistake in the input, which is then the verdict.
    kernel: Kernel | None = None  # What moved the chains, if `sampler` does not say enough.
    scale: Bounds | None = None  # The bounds, if the chains moved on a scale without them.

    plotter: ClassVar[Callable[..., Figure] | None] = None

    proposed = _Record()
    accepted = _Record("a sampler")
    log_ratio = _Record()
    uniform = _Record()
    current_log_density = _Record()
    proposed_log_density = _Record()
    energy = _Record("hmc or nuts")
    energy_error = _Record("hmc or nuts")
    step_size = _Record("hmc or nuts")
    divergent = _Record("hmc or nuts")
    leapfrogs = _Record("hmc or nuts")
    positions = _Record("hmc or nuts(..., trajectories=True)")
    momenta = _Record("hmc or nuts(..., trajectories=True)")
    energies = _Record("hmc or nuts(..., trajectories=True)")
    acceptance = _Record("nuts")
    tree_depth = _Record("nuts")
    cut_short = _Record("nuts")
    times = _Record("nuts(..., trajectories=True)")
    picks = _Record("nuts(..., trajectories=True)")
    betas = _Record("tempering")
    swapped = _Record("tempering")
    swap_log_ratio = _Record("tempering")
    swap_uniform = _Record("tempering(..., every_rung=True)")
    swap_log_density = _Record("tempering(..., every_rung=True)")
    rung_draws = _Record("tempering(..., every_rung=True)")
    half_steps = _Record("gibbs(..., half_steps=True)")
    updated = _Record("gibbs(..., half_steps=True)")

    def __post_init__(self) -> None:
        keep = partial(object.__setattr__, self)
        keep("draws", read_only(self.draws))
        keep("starts", None if self.starts is None else read_only(self.starts))
        keep("records", {name: read_only(array) for name, array in self.records.items()})
        keep("tuned", {name: read_only(array) for name, array in self.tuned.items()})
        if self.draws.ndim != 3:
            raise ValueError(
                f"draws must have shape (chains, n, dim), but its shape is {self.draws.shape}. "
                "For one chain of shape (n, dim), use draws[None]."
            )
        from_elsewhere = self.starts is None and not self.records
        if from_elsewhere and not self.slip and (slip := axes_slip(self.draws)):
            keep("slip", slip)
            keep("warnings", (*self.warnings, str(slip)))
            warn_caller(str(slip))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling and deep copying make new arrays, which must be read-only too."""
        self.__dict__.update(state)
        self.__post_init__()

    @classmethod
    def from_variables(cls, named: Mapping[str, ArrayLike], sampler: str = "draws") -> Run:
        """A Run from arrays of shape `(chains, n, ...)`, one for each variable."""
        return cls(*join(named), sampler=sampler)

    @classmethod
    def before_sampling(
        cls, sampler: str, starts: Floats, names: Sequence[str] | None, seed: int
    ) -> Run:
        """A Run with no draws yet, from starts of shape `(chains,)` or `(chains, dim)`."""
        rows = starts.reshape(len(starts), -1)
        return cls(
            rows[:, None][:, :0],
            dict.fromkeys(names, ()) if names else {"x": starts.shape[1:]},
            starts=rows,
            form="number" if starts.ndim == 1 else "vector",
            sampler=sampler,
            seed=seed,
        )

    @property
    def chains(self) -> int:
        """The number of chains."""
        return len(self.draws)

    @property
    def n(self) -> int:
        """The number of draws in each chain."""
        return int(self.draws.shape[1])

    @property
    def dim(self) -> int:
        """The number of columns in a draw."""
        return int(self.draws.shape[2])

    @property
    def names(self) -> tuple[str, ...]:
        """A name for each column."""
        return column_names(self.shapes)

    @property
    def variables(self) -> dict[str, Array]:
        """Each variable's draws, of shape `(chains, n, ...)`."""
        return split(self.draws, self.shapes)

    @property
    def samples(self) -> Array:
        """All chains pooled: `(chains·n,)` from a scalar start, else `(chains·n, dim)`."""
        scalar = self.form != "vector" and list(self.shapes.values()) == [()]
        return self.draws.reshape(-1) if scalar else self.draws.reshape(-1, self.dim)

    @property
    def ratio(self) -> Floats:
        """Each step's ratio r, Hastings correction included. It was accepted if `uniform` < r."""
        with np.errstate(over="ignore"):
            ratio: Floats = np.exp(self.log_ratio)
        return ratio

    @property
    def log_density(self) -> Floats:
        """The log density of each draw."""
        return np.where(self.accepted, self.proposed_log_density, self.current_log_density)

    @property
    def acceptance_rate(self) -> float:
        """The share of candidates accepted. In Gibbs, that of its Metropolis updates, if any.

        NUTS has no one candidate. Its rate is the mean of min(1, exp(−ΔH)) over its trajectories.
        """
        if "acceptance" in self.records and self.n:
            return float(self.acceptance.mean())
        if "metropolis_tries" in self.records:
            tries = self.records["metropolis_tries"].sum()
            return float(self.records["metropolis_moves"].sum() / tries) if tries else np.nan
        return float(self.accepted.mean()) if self.n and "accepted" in self.records else np.nan

    @property
    def divergences(self) -> int:
        """The number of HMC trajectories that diverged."""
        return int(self.divergent.sum()) if "divergent" in self.records else 0

    @property
    def ladder(self) -> Floats:
        """The powers β of a tempered run, `(chains, rungs)`, from 1 downward."""
        return self.betas[:, -1]

    @property
    def swap_rates(self) -> Floats:
        """The share of swaps accepted between each rung and the next, `(chains, rungs - 1)`."""
        with np.errstate(invalid="ignore"):
            rates: Floats = self.swapped.sum(axis=1) / (~np.isnan(self.swap_log_ratio)).sum(axis=1)
        return rates

    def __getitem__(self, name: str) -> Array:
        """One variable, `(chains, n, ...)`, or one column such as `"beta[0]"`."""
        if not isinstance(name, str):
            raise TypeError(f"A Run takes a name, not {show(name)}. For positions, use run.draws.")
        if name in self.shapes:
            return self.variables[name]
        if name in self.names:
            return self.draws[:, :, self.names.index(name)]
        return self.variables[checks.choice("variable", name, self.shapes)]

    def __contains__(self, name: object) -> bool:
        return name in self.shapes or name in self.names

    def discard(self, k: int) -> Run:
        """A Run without the first `k` draws of each chain."""
        k = checks.count("k, the number of draws to discard,", k, 0, max(self.n - 1, 0))
        return replace(
            self._keep(slice(k, None)), starts=self.draws[:, k - 1] if k else self.starts
        )

    def thin(self, k: int) -> Run:
        """A Run with the first draw of each chain and every `k`th after it."""
        return self._keep(slice(None, None, checks.count("k, the thinning interval,", k)))

    def transform(self, function: Callable[[dict[str, Array]], Mapping[str, ArrayLike]]) -> Run:
        """A Run of other variables, with the same record of steps.

        `function` maps a dict of `(chains, n, ...)` arrays to another, draw by draw:
        `run.transform(lambda v: {"sigma": np.exp(v["log_sigma"])})`.
        """

        def convert(states: Array) -> tuple[Array, Shapes]:
            return join(function(split(states.copy(), self.shapes)))

        draws, shapes = convert(self.draws)
        if draws.shape[:2] != self.draws.shape[:2]:
            raise ValueError(
                f"The new variables must keep the leading shape {self.draws.shape[:2]}, "
                f"which is (chains, n), but they have {draws.shape[:2]}."
            )
        paths = ("positions", "momenta", "half_steps", "updated", "rung_draws")
        records = {name: array for name, array in self.records.items() if name not in paths}
        with np.errstate(all="ignore"):  # Rejected candidates may be anywhere.
            if "proposed" in records:
                records["proposed"] = convert(self.proposed)[0]
            starts = None if self.starts is None else convert(self.starts[:, None])[0][:, 0]
            tuning = self.tuning and self.tuning.transform(function)
        changed = replace(self, draws=draws, shapes=shapes, records=records, form="named")
        return replace(changed, starts=starts, tuning=tuning, scale=None)

    def rename(self, names: Sequence[str]) -> Run:
        """A Run in which each column is a variable with the name given."""
        names = checks.labels("names", names)
        if len(names) != self.dim:
            raise ValueError(f"names must name all {self.dim} columns, but it is {show(names)}.")
        tuning = self.tuning and self.tuning.rename(names)
        return replace(self, shapes=dict.fromkeys(names, ()), tuning=tuning)

    def expectation(self, g: PointFunction) -> Estimate:
        """The mean of g over the draws, with its Monte Carlo standard error.

        g gets one state as the target did (a dict after Gibbs) and returns a number or an array.
        """
        checks.function("g", g, "lambda x: x**2")
        rows = self._some_draws().reshape(-1, self.dim)
        values = apply(g, states_of(rows, self.shapes, self.form), len(rows))
        columns = values.reshape(self.chains, self.n, -1)
        errors = mcse(columns, warn=False)
        if np.isnan(errors).any():
            reason = self._why_no_error(columns[:, :, np.isnan(errors).argmax()])
            warnings.warn(f"The standard error is NaN, because {reason}.", RuntimeWarning, 2)
        elif doubt := _doubt_about(columns, errors):
            warnings.warn(f"{doubt} Quantiles of g are safer than its mean.", RuntimeWarning, 2)
        if values.ndim == 1:
            return Estimate(float(values.mean()), float(errors[0]))
        return Estimate(values.mean(axis=0), errors.reshape(values.shape[1:]))

    def summary(self) -> Summary:
        """A table of estimates and diagnostics, with a verdict in words."""
        return summarize(
            *(self._some_draws(), self.names, self.acceptance_rate, self.divergences),
            setup=setup_of(self),
            slip=self.slip,
            warnings=self.warnings,
        )

    def plot(self, kind: str | None = None, names: str | Sequence[str] | None = None) -> Figure:
        """A matplotlib Figure of "trace", "histogram", "autocorrelation", "rank" or "pair"."""
        if Run.plotter is None:
            raise RuntimeError("Run.plotter is not set: it is the function that draws a Run.")
        figure = Run.plotter(self._some_draws(), self.names, kind, names)
        if self.slip:
            figure.suptitle(f"{self.slip.headline} See run.summary().")
        return figure

    def to_arviz(self) -> Any:
        """The draws, step records and tuning steps in ArviZ's own container, under its names."""
        groups = [self.variables, sample_stats(self.records, self.tuned)]
        if self.tuning and self.tuning.n:
            groups += [self.tuning.variables, sample_stats(self.tuning.records, {})]
        return to_arviz(*groups)

    def __repr__(self) -> str:
        parts = [f"{_counted(self.chains, 'chain')} × {_counted(self.n, 'draw')}"]
        parts.append(_counted(self.dim, "dimension"))
        if not np.isnan(self.acceptance_rate):
            parts.append(f"{checks.percent(self.acceptance_rate)} accepted")
        if self.divergences:
            parts.append(f"{self.divergences:,} divergent")
        return f"Run({self.sampler}: {', '.join(parts)})"

    def _some_draws(self) -> Array:
        if not self.n:
            hint = " Its tuning steps so far are in run.tuning." if self.tuning else ""
            raise ValueError(f"This run stopped before its first draw.{hint}")
        return self.draws

    def _why_no_error(self, values: Floats) -> str | None:
        """Whether the chains or g are to blame, given g's `(chains, n)` values."""
        if not np.isfinite(values).all():
            return "g is NaN or infinite at some draws"
        if all(obstacle(self.draws[:, :, j]) for j in range(self.dim)):
            return obstacle(values)
        return "g never moved from one value in a chain. If that is a rare event, run longer"

    def _keep(self, steps: slice) -> Run:
        records = {name: array[:, steps] for name, array in self.records.items()}
        return replace(self, draws=self.draws[:, steps], records=records)


def _doubt_about(columns: Floats, errors: Floats) -> str | None:
    """Whether some column has no variance, judged on draws far enough apart to be independent."""
    for values, error in zip(columns.reshape(-1, len(errors)).T, errors, strict=True):
        spacing = len(values) * error**2 / (values.var() or 1)
        if np.isfinite(spacing) and (doubt := no_variance(values[:: max(round(spacing), 1)])):
            return doubt
    return None


def setup_of(run: Run) -> Setup:
    """What a verdict's advice needs to know of how a run was made."""
    usual: dict[str, Kernel] = {"metropolis": "walk", "hmc": "hmc", "nuts": "hmc", "gibbs": "gibbs"}
    kernel, rates = run.kernel or usual.get(run.sampler, "fixed"), ()
    if kernel == "gibbs" and "metropolis_tries" in run.records:
        moves, tries = (run.records[f"metropolis_{k}"].sum(axis=(0, 1)) for k in ("moves", "tries"))
        rates = tuple((moves / np.maximum(tries, 1)).tolist())
    if "betas" in run.records:
        rungs, least = run.betas.shape[2], np.fmin.reduce(run.swap_rates, axis=None, initial=1)
        trimmed = run.evaluations > 2 * run.chains * run.n * rungs
        ladder = Ladder(rungs, float(run.ladder.min()), float(least))
        tuning = run.tuning.n if run.tuning else 0
        return Setup("walk", tuning, trimmed=trimmed, ladder=ladder, scale=run.scale)
    trimmed = kernel not in ("hmc", "fixed") and run.evaluations > 2 * run.chains * run.n
    return Setup(kernel, run.tuning.n if run.tuning else 0, rates, trimmed, scale=run.scale)


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
