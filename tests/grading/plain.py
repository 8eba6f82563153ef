"""A plain right answer to each check, as a student would write it, and a way to edit one."""

# ruff: noqa: B007  (edits use the loop counters)

import inspect
import math
import random
import sys

import numpy as np


def metropolis(log_density, start, n, step, rng):
    x = start
    chain = []
    for i in range(n):
        y = rng.normal(x, step)
        log_r = log_density(y) - log_density(x)
        if np.log(rng.uniform()) < log_r:
            x = y
        chain.append(x)
    return np.array(chain)


def hastings(log_density, propose, log_q, start, n, rng):
    x = start
    chain = []
    for i in range(n):
        y = propose(x, rng)
        log_r = log_density(y) - log_density(x) + log_q(x, y) - log_q(y, x)
        if np.log(rng.uniform()) < log_r:
            x = y
        chain.append(x)
    return np.array(chain)


def gibbs(rho, start, n, rng):
    x, y = start
    sd = np.sqrt(1 - rho**2)
    chain = []
    for i in range(n):
        x = rng.normal(rho * y, sd)
        y = rng.normal(rho * x, sd)
        chain.append((x, y))
    return np.array(chain)


def hmc(log_density, gradient, start, n, step, leapfrog, rng):
    x = start
    chain = []
    for i in range(n):
        p0 = rng.normal(size=len(x))
        y, p = x, p0
        for _ in range(leapfrog):
            p = p + step / 2 * gradient(y)
            y = y + step * p
            p = p + gradient(y) * step / 2
        log_r = log_density(y) - p @ p / 2 - log_density(x) + p0 @ p0 / 2
        if np.log(rng.uniform()) < log_r:
            x = y
        chain.append(x)
    return np.array(chain)


def monte_carlo(g, draw, n, rng):
    x = draw(n, rng)
    values = g(x)
    return values.mean(), values.std(ddof=1) / np.sqrt(n)


def importance(g, log_density, draw, log_q, n, rng):
    x = draw(n, rng)
    w = np.exp(log_density(x) - log_q(x))
    return np.sum(w * g(x)) / np.sum(w)


def stationary(P):
    values, vectors = np.linalg.eig(P.T)
    v = vectors[:, np.argmax(values.real)].real
    return v / v.sum()


def rhat(chains):
    chains = np.concatenate(np.split(chains, 2, axis=1))
    n = chains.shape[1]
    within = chains.var(axis=1, ddof=1).mean()
    between = n * chains.mean(axis=1).var(ddof=1)
    return np.sqrt(((n - 1) / n * within + between / n) / within)


def edited(answer, edits):
    """A copy of `answer` with pieces of its source replaced. A new line keeps the old indent."""
    source = inspect.getsource(answer)
    for old, new in edits.items():
        before, found, _ = source.partition(old)
        assert found, f"{old!r} is not in {answer.__name__}"
        line = before.rpartition("\n")[2] + old
        indent = line[: len(line) - len(line.lstrip())]
        source = source.replace(old, new.replace("\n", "\n" + indent))
    namespace = {"np": np, "math": math, "random": random, "sys": sys}
    exec(source, namespace)
    return namespace[answer.__name__]


# Pieces of the samplers above, for use in edits.
SETUP = "chain = []"
PROPOSE = "rng.normal(x, step)"
RATIO = "log_density(y) - log_density(x)"
ACCEPT = "np.log(rng.uniform()) < log_r"
MOVE = "x = y"
RECORD = "chain.append(x)"
LOOP = "for i in range(n):"
RETURN = "return np.array(chain)"
Q_RATIO = " + log_q(x, y) - log_q(y, x)"
DRAW_X = "x = rng.normal(rho * y, sd)"
DRAW_Y = "y = rng.normal(rho * x, sd)"
RECORD_XY = "chain.append((x, y))"
SD = "np.sqrt(1 - rho**2)"
MOMENTUM = "p0 = rng.normal(size=len(x))"
KICK = "p = p + step / 2 * gradient(y)"
DRIFT = "y = y + step * p"
LAST_KICK = "p = p + gradient(y) * step / 2"
