import numpy as np
import pytest

import mhwidgets as mh
from mhwidgets.views.timing import text_at


def caption(explorer, frame):
    return text_at(explorer.scene.caption, frame, explorer.scene.frames)


def drawn(explorer, label, frame):
    """The rows of the layer with this label that a frame shows."""
    layer = next(layer for layer in explorer.scene.legend() if layer.label == label)
    rows = np.column_stack(layer.columns())
    return rows[layer.rows.at(frame, len(rows))]


def test_frames_follow_the_leapfrog_and_end_in_the_decision():
    explorer = mh.HMCExplorer("correlated", step=0.4, leapfrog=5, start=(1, 1), n=30, mass=(1, 2))
    run, target = explorer.run, mh.gallery.correlated()
    assert explorer.scene.frames == 30 * 7
    assert "Trajectory 2 begins with a new momentum" in caption(explorer, 8)
    x, p = mh.leapfrog(target.gradient, run.draws[0, 0], run.momenta[0, 1, 0], 0.4, 3, (1, 2))
    assert drawn(explorer, "Trajectory", 11) == pytest.approx(x)
    (arrow,) = drawn(explorer, "Momentum p", 11)
    stretch = (arrow[2:] - arrow[:2]) / p[-1]
    assert stretch[0] == pytest.approx(stretch[1])
    assert stretch[0] > 0
    potential, kinetic = -target(x[-1]), p[-1] ** 2 @ [1, 0.5] / 2
    assert f"step 3 of 5.\nU = {potential:.3g}, K = {kinetic:.3g}," in caption(explorer, 11)
    assert 0 < run.acceptance_rate < 1
    for t in range(30):
        assert caption(explorer, 7 * t + 7).endswith("move" if run.accepted[0, t] else "stay")
        assert len(drawn(explorer, "Accepted", 7 * t + 6)) == t
    assert drawn(explorer, "Accepted", 210)[:, :2] == pytest.approx(run.draws[0])


@pytest.mark.parametrize("target", ["normal", "banana"])
def test_a_trajectory_that_barely_moves_says_why(target):
    explorer = mh.HMCExplorer(target)
    told = np.array(["little momentum" in caption(explorer, 17 * t + 5) for t in range(50)])
    speeds = np.linalg.norm(explorer.run.momenta[0], axis=-1).max(axis=1)
    assert told[0]
    assert "By chance it is small" in caption(explorer, 1)
    assert speeds[told].max() < 0.32 < speeds[~told].min()


def test_one_dimension_is_drawn_as_position_and_momentum():
    explorer = mh.HMCExplorer("normal", step=0.05, start=2)
    x, p = drawn(explorer, "Trajectory", 16).T
    assert x**2 + p**2 == pytest.approx(4 + p[0] ** 2, rel=0.01)


@pytest.mark.parametrize(("target", "step"), [("funnel", 3), ("gamma", 3), ("banana", 1e6)])
def test_divergences_are_told_and_drawn(target, step):
    explorer = mh.HMCExplorer(target, step=step)
    first = explorer.run.divergent[0].argmax()
    assert "diverged" in caption(explorer, 17 * first + 17)
    assert f"{explorer.run.divergences} diverged" in explorer.scene.summary
    assert not any("nan" in caption(explorer, frame) for frame in range(1, 851))
    assert explorer.figure(17 * first + 16)._repr_png_()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"target": "correlated", "mass": "2, 1; 1, 2", "jitter": 0.3},
        {"target": lambda x: -(x**4), "gradient": lambda x: -4 * x**3, "start": 1},
        {"target": mh.gallery.normal(5), "pair": (4, 1), "n": 1, "leapfrog": 1},
    ],
)
def test_code_gives_the_same_draws(settings):
    explorer, names = mh.HMCExplorer(**settings), {}
    exec(explorer.code(), names)
    assert np.array_equal(names["run"].draws, explorer.run.draws)


def test_axes_hold_still_under_the_step_and_a_click():
    explorer = mh.HMCExplorer()
    before = [(p.x.low, p.x.high, p.y.low, p.y.high) for p in explorer.scene.panels]
    explorer.step = 2
    explorer.player.picked = {"name": "start", "x": 1.2345, "y": -4.0}
    assert explorer.start == (1.23, -4)
    assert [(p.x.low, p.x.high, p.y.low, p.y.high) for p in explorer.scene.panels] == before


def test_a_new_target_drops_the_old_gradient_and_mass():
    explorer = mh.HMCExplorer(mh.gallery.normal(2), gradient=lambda x: -x, mass=(1, 2))
    explorer.target = "gamma"
    assert (explorer.gradient, explorer.mass, explorer.start) == (None, 1, 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"step": 0}, "step must be greater than 0"),
        ({"mass": "1, 2, 3"}, "mass must be"),
        ({"mass": "heavy"}, "mass"),
        ({"mass": -1}, "mass"),
        ({"n": 10_000}, "50,000 steps"),
        ({"gradient": lambda x: x}, "gradient does not match"),
        ({"target": "discrete"}, "no gradient"),
    ],
)
def test_bad_input_keeps_the_last_run(change, message):
    explorer = mh.HMCExplorer(n=5)
    run = explorer.run
    with pytest.raises(ValueError, match=message):
        explorer.update(**change)
    assert explorer.run is run


def test_the_first_default_trajectory_crosses_the_ring():
    explorer = mh.HMCExplorer()
    assert np.linalg.norm(explorer.run.draws[0, 0] - explorer.start) > 2
    assert mh.HMCExplorer(start=(3, 0), n=1).start == (3, 0)


@pytest.mark.parametrize("settings", [{}, {"start": (5, 5)}, {"target": "normal", "start": 30}])
def test_the_energies_are_named_and_stay_in_their_panel(settings):
    scene = mh.HMCExplorer(**settings).scene
    panel = scene.panels[1]
    assert [layer.label for layer in panel.layers] == ["Potential U", "Kinetic K", "Total H"]
    assert np.nanmax(np.abs([layer.y for layer in panel.layers])) < panel.y.high == -panel.y.low


def test_only_the_default_donut_takes_another_seed_and_its_first_trajectory_is_long():
    explorer = mh.HMCExplorer(n=1)
    assert np.linalg.norm(explorer.run.proposed[0, 0] - explorer.start) > 2
    others = [{"seed": 1}, {"target": "banana"}, {"start": (0, 3)}]
    assert [mh.HMCExplorer(n=1, **given).seed for given in others] == [1, 1, 1]
