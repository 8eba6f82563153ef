import itertools

import numpy as np
import pytest

from mhwidgets.models import ising
from mhwidgets.sampling.diagnostics import mcse


def errors(draws, exact):
    return abs(draws.mean() - exact) / mcse(draws)


def test_known_values_at_the_critical_coupling():
    assert round(ising.CRITICAL, 4) == 0.4407
    # From the number of 4×4 states with 0, 4, 6, ... of their 32 pairs in disagreement.
    broken = np.array([0, *range(4, 29, 2), 32])
    half = [2, 32, 64, 424, 1728, 6688, 13568]
    states = np.array([*half, 20524, *half[::-1]])
    assert states.sum() == 2**16
    agreement = np.average(1 - broken / 16, weights=states * np.exp(-2 * ising.CRITICAL * broken))
    assert ising.Lattice(ising.CRITICAL, 4).exact().agreement == pytest.approx(agreement)


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
@pytest.mark.parametrize(
    ("coupling", "size", "options"),
    [
        (ising.CRITICAL, 4, {}),
        (0.0, 4, {}),
        (0.3, 2, {}),
        (0.3, 3, {}),
        (-0.4, (3, 4), {"field": 0.3}),
        (0.5, (3, 2), {"periodic": False}),
    ],
)
def test_sweeps_agree_with_enumeration(method, coupling, size, options):
    lattice = ising.Lattice(coupling, size, **options)
    run = lattice.sample(4000, method=method, start="up", keep="spins", seed=1).discard(50)
    exact, agreement = lattice.exact(), lattice.agreement(run["spins"])
    assert errors(agreement, exact.agreement) < 4.5
    assert errors(abs(lattice.magnetisation(run["spins"])), exact.abs_magnetisation) < 4.5
    other = ising.Lattice(coupling + 0.15, size, **options).exact()
    assert errors(agreement, other.agreement) > 4.5


@pytest.mark.parametrize("size", [2, 3, 4, 5, (2, 3), (6, 7), (7, 2)])
@pytest.mark.parametrize("periodic", [True, False])
def test_neighbours_are_never_updated_together(size, periodic):
    lattice = ising.Lattice(0.4, size, periodic=periodic)
    updated = np.concatenate([sites for sites, _, _ in lattice._groups])
    assert sorted(updated) == list(range(np.prod(lattice.shape)))
    assert not any(np.isin(around, sites).any() for sites, around, _ in lattice._groups)


def test_a_large_cold_lattice_is_like_an_infinite_one():
    run = ising.Lattice(0.55, 33).sample(600, start="up", seed=1).discard(50)
    limit = ising.infinite_lattice(0.55)
    assert errors(run["magnetisation"], limit.abs_magnetisation) < 4.5
    assert errors(run["agreement"], limit.agreement) < 4.5
    assert errors(run["agreement"], ising.infinite_lattice(0.53).agreement) > 4.5


@pytest.mark.parametrize(
    ("coupling", "means"),
    [(0, (0, 0)), (1e-3, (0, 1e-3)), (ising.CRITICAL, (0, 0.5**0.5)), (1e3, (1, 1)), (-9, (0, -1))],
)
def test_known_values_on_an_infinite_lattice(coupling, means):
    assert ising.infinite_lattice(coupling) == pytest.approx(means, abs=1e-8)


def test_denoising_agrees_with_bayes_rule_written_out():
    seen = np.array([[1, 1, -1], [1, -1, -1]])
    states = np.array(list(itertools.product([-1, 1], repeat=6))).reshape(-1, 2, 3)
    weights = [
        np.exp(0.6 * (np.sum(x[0] * x[1]) + np.sum(x[:, 1:] * x[:, :-1])))
        * np.where(x == seen, 0.8, 0.2).prod()
        for x in states
    ]
    exact = np.average(states, axis=0, weights=weights)
    for image in (seen, seen > 0, 255 * (seen > 0).astype(np.uint8), (seen > 0).tolist()):
        np.testing.assert_allclose(ising.denoising(image, 0.2, 0.6).exact().spins, exact)
    spins = ising.denoising(seen, 0.2, 0.6).sample(4000, keep="spins", seed=1)["spins"]
    assert errors(spins[..., 0, 2], exact[0, 2]) < 4.5 < errors(spins[..., 0, 2], exact[0, 0])


def test_what_is_kept_does_not_change_the_chain():
    lattice = ising.Lattice(0.4, (4, 6))
    run = lattice.sample(20, chains=2, seed=5)
    spins = lattice.sample(30, chains=2, keep="spins", seed=5)["spins"][:, :20]
    np.testing.assert_array_equal(run["magnetisation"], lattice.magnetisation(spins))
    np.testing.assert_array_equal(run["agreement"], lattice.agreement(spins))
    assert "agreement" in str(run.summary())


@pytest.mark.parametrize("method", ["gibbs", "metropolis"])
def test_a_huge_coupling_freezes_the_lattice(method):
    run = ising.Lattice(1e5, 4).sample(5, method=method, start=-np.ones((4, 4)), seed=1)
    assert (run["magnetisation"] == -1).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ising.Lattice(np.nan), "coupling must be a finite number"),
        (lambda: ising.Lattice(0.4, 1), "size must be from 2"),
        (lambda: ising.Lattice(0.4, (2, 3, 4)), "size must be a side"),
        (lambda: ising.Lattice(0.4, 4, field=np.ones(4)), "field has shape"),
        (lambda: ising.Lattice(0.4, 5).exact(), "too many to list"),
        (lambda: ising.Lattice(0.4).sample(method="wolff"), "'gibbs', 'metropolis'"),
        (lambda: ising.Lattice(0.4).sample(start="cold"), "'random', 'up', 'down'"),
        (lambda: ising.Lattice(0.4).sample(start=np.ones((2, 2))), "start has shape"),
        (lambda: ising.Lattice(0.4).sample(keep="energy"), "'agreement'"),
        (lambda: ising.Lattice(0.4, 64).sample(1e7, keep="spins"), "memory"),
        (lambda: ising.denoising([[0.2, 0.9], [0, 1]], 0.1), "threshold"),
        (lambda: ising.denoising(np.ones((4, 4, 3)), 0.1), "one channel"),
        (lambda: ising.denoising(np.ones((4, 4)), 15), "at most 0.5"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
