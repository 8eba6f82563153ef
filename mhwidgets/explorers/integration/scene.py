"""IntegrationExplorer's picture: the integrand, the running estimate and its error."""

from dataclasses import dataclass

import numpy as np

from mhwidgets.explorers.base import panels
from mhwidgets.explorers.integration.quadrature import Outline
from mhwidgets.sampling.monte_carlo import MonteCarloEstimate
from mhwidgets.sampling.targets.target import as_target
from mhwidgets.sampling.types import Distribution, Floats
from mhwidgets.views.layers import Arrows, Band, Curve, Layer, Points, hline
from mhwidgets.views.scene import Axis, Panel, Scene
from mhwidgets.views.timing import Words, between, upto

MOST_DRAWS = 100_000


@dataclass(frozen=True, eq=False)
class Integral:
    """An estimate of which the first `n` draws are ready."""

    estimate: MonteCarloEstimate
    n: int
    outline: Outline
    proposal: Distribution | None  # None is uniform on the limits, which are `length` apart
    length: float

    def density(self, x: Floats) -> Floats:
        if self.proposal is None:
            return np.full(len(x), 1 / self.length)
        return np.exp(as_target(self.proposal).evaluate(x))


def integration_scene(integral: Integral) -> Scene:
    integrand = _integrand(integral)
    estimate, error = _convergence(integral)
    return Scene(
        [[integrand, estimate], [integrand, error]],
        widths=(1, 1.1),
        heights=(205, 215),
        frames=integral.n,
        frame_name="Draw",
        caption=_arithmetic(integral),
        summary=_summary(integral),
        description="Monte Carlo integration: the draws on the integrand, the running estimate "
        "with its 95% band, and its error against the number of draws on log axes.",
    )


def _integrand(integral: Integral) -> Panel:
    found = integral.outline
    x, y = integral.estimate.points[: integral.n], integral.estimate.values[: integral.n]
    edge = len(found.y) // 100  # an infinite spike at a limit may leave the picture
    inner = found.y[edge : len(found.y) - edge]
    bottom, top = min(inner.min(), 0), max(inner.max(), 0)
    span = top - bottom or 1.0
    strip = bottom - span * (0.03 + 0.09 * panels.jitter(len(x)))
    matched = integral.density(found.x) * (found.area or 1)
    layers = [
        Band(found.x, 0, found.y, color="muted", alpha=0.18),
        Curve(found.x, matched, color="proposal", dash=True, label="Density q, scaled to f's area"),
        Curve(found.x, found.y, color="target", label="Integrand, exact answer"),
        panels.cloud(x, strip, rows=upto(), label="Draws"),
        Points(x[:100], y[:100], size=3.5, rows=upto(), only="step"),
        Arrows(x, strip, x, y, head=False, **panels.NOW),
        Points(x, y, size=7, marker="ring", **panels.NOW),
    ]
    top += 0.3 * span
    up = Axis(bottom - 0.14 * span, top, "f(x)", ticks=dict(Axis(bottom, top).marks()))
    return Panel(Axis(found.left, found.right, "x"), up, layers, title="Integrand and draws")


def _convergence(integral: Integral) -> tuple[Panel, Panel]:
    """The axes come from the integrand alone, so that sampling densities can be compared."""
    found, n, exact = integral.outline, integral.n, integral.outline.exact
    # A log axis has no room for every late draw.
    count = np.unique(np.geomspace(1, n, 1500).round().astype(int))
    rows = between(0, np.searchsorted(count, np.arange(n + 1), side="right"))
    value = integral.estimate.running_value[count - 1]
    error = integral.estimate.running_error[count - 1]
    centre = found.y.mean() * (found.right - found.left) if exact is None else exact
    spread = max(found.y.std() * (found.right - found.left), 0.05 * found.area) or 1.0
    floor, half_width = spread / 20_000, 1.96 * np.nan_to_num(error)
    running: list[Layer] = [
        Band(count, value - half_width, value + half_width, rows=rows),
        Curve(count, value, rows=rows, label="Estimate, 95% band"),
    ]
    errors: list[Layer] = [
        Curve(
            [1, MOST_DRAWS],
            spread / np.sqrt([1, MOST_DRAWS]) * 3,
            color="muted",
            dash=True,
            width=1.5,
            label="Slope of 1/√N",
        ),
        Curve(
            count,
            np.maximum(error, floor),
            rows=rows,
            color="extra",
            width=2.5,
            label="Standard error",
        ),
    ]
    if exact is not None:
        running.insert(1, hline(exact, width=1.5))
        errors.insert(0, Curve(count, np.maximum(abs(value - exact), floor), rows=rows, width=1.2))
    reach = 0.7 * spread
    early = [(30, Axis(centre - 4 * reach, centre + 4 * reach, "Estimate Î"))]
    return (
        Panel(
            Axis(1, 1.6 * MOST_DRAWS, "Number of draws N", log=True),
            Axis(centre - reach, centre + reach, "Estimate Î", early=early),
            running,
            title="Running estimate",
        ),
        Panel(
            Axis(1, 1.6 * MOST_DRAWS, "Number of draws N", log=True),
            Axis(floor, 4 * spread, "Error", log=True),
            errors,
            title="Standard error" if exact is None else "Actual error |Î − I| and standard error",
        ),
    )


def _arithmetic(integral: Integral) -> Words:
    estimate, n = integral.estimate, integral.n
    f, inverse = estimate.values[:n], np.exp(estimate.log_weights[:n])
    inside = "x = {x:.4g} has f(x) = {f:.4g} and q(x) = {q:.4g}, so f(x) / q(x) = {term:.4g}."
    outside = "x = {x:.4g} is outside the limits, so it counts as 0."
    first = "\nWith one draw, that is the estimate. It has no standard error yet."
    later = (
        "\nThe mean of all the terms so far is Î = {value:.5g}, with standard error {error:.2g}."
    )
    return Words(
        [inside + first, outside + first, inside + later, outside + later],
        (inverse == 0) + 2 * (np.arange(n) > 0),
        x=estimate.points[:n],
        f=f,
        q=1 / np.where(inverse > 0, inverse, np.inf),
        term=f * inverse,
        value=estimate.running_value[:n],
        error=np.nan_to_num(estimate.running_error[:n]),
    )


def _summary(integral: Integral) -> str:
    n, exact = integral.n, integral.outline.exact
    if n < len(integral.estimate.points):
        return f"{n:,} draws so far."
    value, error = integral.estimate.value, integral.estimate.error
    text = f"From {n:,} draws, Î = {integral.estimate} (one standard error)."
    if exact is None:
        return f"{text}\nQuadrature gave no value to compare with: the integral may not exist."
    exact = 0.0 if abs(exact) < 1e-9 * integral.outline.area else exact
    text += f"\nBy quadrature, I = {panels.number(exact, '.7g')}"
    if error <= 1e-9 * abs(value):
        return f"{text}. Every term f(x) / q(x) is the same."
    return f"{text}, which is {abs(value - exact) / error:,.1f} standard errors away."
