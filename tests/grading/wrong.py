"""Wrong answers: a name, the edits that break the plain answer, and the words expected in reply.

`None` marks a mistake that has no name in the grader. It must fail, and must not be given one.
"""

from tests.grading.plain import (
    ACCEPT,
    DRAW_X,
    DRAW_Y,
    DRIFT,
    KICK,
    LAST_KICK,
    LOOP,
    MOMENTUM,
    MOVE,
    PROPOSE,
    Q_RATIO,
    RATIO,
    RECORD,
    RECORD_XY,
    RETURN,
    SD,
    SETUP,
)

_CACHED = {SETUP: "chain, here = [], log_density(x)", RATIO: "log_density(y) - here"}
_ADAPT = "chain.append(x)\nif i > {}: step *= 1.002 if x == y else 0.9985"

METROPOLIS = [
    ("drops rejections", {RECORD: "pass", MOVE: "x = y\nchain.append(x)"}, "not recorded"),
    ("until accepted", {LOOP: "while len(chain) < n:", RECORD: "if x == y: chain.append(x)"},
     "not recorded"),
    ("leaves zeros", {RECORD: "chain.append(x if x == y else 0)"}, "not recorded"),
    ("records candidates", {RECORD: "chain.append(y)"}, "never repeats a state. What"),
    ("upside down", {RATIO: "log_density(x) - log_density(y)"}, "upside down"),
    ("log ratio and u", {ACCEPT: "rng.uniform() < log_r"}, "log ratio is compared with u"),
    ("log u and ratio", {"< log_r": "< np.exp(log_r)"}, "every candidate"),
    ("always accepts", {ACCEPT: "True"}, "every candidate"),
    ("divides logs", {RATIO: "log_density(y) / log_density(x)", ACCEPT: "rng.random() < log_r"},
     "divided"),
    ("wrong way", {"< log_r": "> log_r"}, "wrong way"),
    ("greedy", {ACCEPT: "log_r > 0"}, "never accepted"),
    ("Barker", {ACCEPT: "rng.random() < 1 / (1 + np.exp(-log_r))"}, "Barker"),
    ("lazy", {ACCEPT: f"rng.random() < 0.5 and {ACCEPT}"}, "half of the moves"),
    ("a little lazy", {ACCEPT: f"rng.random() < 0.95 and {ACCEPT}"}, None),
    ("tempered", {"< log_r": "< 0.8 * log_r"}, None),
    ("never moves", {MOVE: "pass"}, "never updated"),
    ("stale density", _CACHED, "not updated after a move"),
    ("density of the last candidate", {**_CACHED, RECORD: "chain.append(x)\nhere = log_density(y)"},
     None),
    ("first move is free", {"< log_r": "< log_r or i == 0"}, "very beginning"),
    ("variance as sd", {PROPOSE: "rng.normal(x, step**2)"}, "variance and standard deviation"),
    ("sd as variance", {PROPOSE: "rng.normal(x, step**0.5)"}, "variance and standard deviation"),
    ("step ignored", {PROPOSE: "rng.normal(x)"}, "`step` is ignored"),
    ("step halved", {PROPOSE: "rng.normal(x, step / 2)"}, "`step` is scaled"),
    ("step 7% long", {PROPOSE: "rng.normal(x, 1.07 * step)"}, None),
    ("uniform", {PROPOSE: "x + rng.uniform(-step, step)"}, "uniform"),
    ("uniform, same sd", {PROPOSE: "x + 3**0.5 * rng.uniform(-step, step)"}, "uniform"),
    ("Student t", {PROPOSE: "x + step * rng.standard_t(10)"}, None),
    ("centred on the start", {PROPOSE: "rng.normal(start, step)"}, "not centred"),
    ("centred on the candidate", {PROPOSE: "rng.normal(y if i else x, step)"}, None),
    ("reflects at 0", {PROPOSE: f"abs({PROPOSE}) if x > 0 else {PROPOSE}"}, None),
    ("clips", {PROPOSE: f"min(max({PROPOSE}, -1000), 1000)"}, None),
    ("redraws outside", {f"y = {PROPOSE}": f"while log_density(y := {PROPOSE}) == -np.inf: pass"},
     "drawn again"),
    ("thins", {LOOP: "for i in range(2 * n):", RETURN: "return chain[1::2]"}, "thinned"),
    ("burns in", {LOOP: "for i in range(n + 50):", RETURN: "return chain[50:]"}, "very beginning"),
    ("ignores the start", {"x = start": "x = 0.0"}, "very beginning"),
    ("one u", {SETUP: "chain, u = [], rng.random()", "rng.uniform()": "u"}, None),
    ("u kept on rejection", {SETUP: "chain, u = [], rng.random()", "rng.uniform()": "u",
                             MOVE: "x, u = y, rng.random()"}, None),
    ("noise recycled", {SETUP: "chain, z = [], rng.normal(0, step, 10_000)",
                        PROPOSE: "x + z[i % 10_000]"}, "more than once"),
    ("one noise", {SETUP: "chain, z = [], rng.normal(0, step)", PROPOSE: "x + z"}, None),
    ("one list for all calls", {"rng):": "rng, chain=[]):", SETUP: ""}, "grows with every call"),
    ("reseeds", {SETUP: "chain, rng = [], np.random.default_rng(1)"}, "seed is set"),
    ("integer array", {RETURN: "return np.array(chain, dtype=int)"}, "integers"),
    ("adapts late", {RECORD: _ADAPT.format(3000)}, "changes as it runs"),
    ("adapts very late", {RECORD: _ADAPT.format(20_000)}, "changes as it runs"),
    ("escapes when stuck", {ACCEPT: f"{ACCEPT} or (i > 30 and chain[-30] == x)"}, None),
]  # fmt: skip

HASTINGS = [
    ("no term", {Q_RATIO: ""}, "Hastings term is missing"),
    ("reversed", {Q_RATIO: " + log_q(y, x) - log_q(x, y)"}, "Hastings term is reversed"),
    ("half", {Q_RATIO: " - log_q(y, x)"}, "only one of its two"),
    ("no brackets", {Q_RATIO: " + log_q(x, y) + log_q(y, x)"}, "wrong sign"),
    ("log-normal only", {Q_RATIO: " + np.log(abs(y / x))"}, None),
    ("target upside down", {RATIO: "log_density(x) - log_density(y)"}, "upside down"),
    ("log ratio and u", {ACCEPT: "rng.uniform() < log_r"}, "log ratio is compared with u"),
    ("drops rejections", {RECORD: "if x == y: chain.append(x)"}, "not recorded"),
    ("proposes twice", {MOVE: "x = propose(x, rng)"}, None),
    ("capped too soon", {RATIO: f"min(0, {RATIO})"}, None),
]

GIBBS = [
    ("old value", {DRAW_X: "x, y = rng.normal(rho * y, sd), rng.normal(rho * x, sd)", DRAW_Y: ""},
     "old value"),
    ("variance as sd", {SD: "1 - rho**2"}, "variance is used as a standard deviation"),
    ("unit sd", {SD: "1"}, "standard deviation is wrong"),
    ("sd 7% large", {SD: f"1.07 * {SD}"}, None),
    ("one sd wrong", {DRAW_Y: "y = rng.normal(rho * x, sd**2)"}, None),
    ("no rho", {"rho * ": ""}, "mean is wrong"),
    ("size of rho", {"rho * ": "abs(rho) * "}, "wrong sign"),
    ("itself", {DRAW_X: "x = rng.normal(x * rho, sd)", DRAW_Y: "y = rng.normal(y * rho, sd)"},
     "on itself"),
    ("random scan", {DRAW_X: f"if (heads := rng.random() < 0.5): {DRAW_X}",
                     DRAW_Y: f"if not heads: {DRAW_Y}"}, "at random"),
    ("one noise", {DRAW_X: "z = rng.normal(0, sd)\nx = rho * y + z", DRAW_Y: "y = rho * x + z"},
     "one random number"),
    ("half sweeps", {DRAW_X: f"{DRAW_X}\n{RECORD_XY}"}, "each half of a sweep"),
    ("aliased rows", {RECORD_XY: "start[:] = x, y\nchain.append(start)"}, "changed in place"),
    ("ignores the start", {"x, y = start": "x = y = 0"}, "very beginning"),
    ("integer array", {RETURN: "return np.array(chain, dtype=int)"}, "integers"),
    ("direct", {DRAW_X: "x = rng.normal()"}, "independent draws"),
    ("columns swapped", {RECORD_XY: "chain.append((y, x))"}, None),
]  # fmt: skip

HMC = [
    ("Euler", {KICK: "y, p = y + step * p, p + step * gradient(y)", DRIFT: "", LAST_KICK: ""},
     "Euler"),
    ("no last half step", {LAST_KICK: f"if _ < leapfrog - 1: {LAST_KICK}"}, "half step"),
    ("whole steps", {"step / 2": "step"}, "half step"),
    ("one step short", {"range(leapfrog)": "range(leapfrog - 1)"}, "number of leapfrog steps"),
    ("one step over", {"range(leapfrog)": "range(leapfrog + 1)"}, "number of leapfrog steps"),
    ("gradient sign", {"p = p + ": "p = p - "}, "gradient has the wrong sign"),
    ("no kinetic energy", {" - p @ p / 2": "", " + p0 @ p0 / 2": ""}, "kinetic energy is left out"),
    ("momentum aliased", {KICK: "p += step / 2 * gradient(y)",
                          LAST_KICK: "p += step / 2 * gradient(y)"}, "kinetic energy is left out"),
    ("no half in energy", {"p / 2 - ": "p - ", "p0 / 2": "p0"}, "wrong factor"),
    ("no decision", {ACCEPT: "True"}, "every trajectory"),
    ("position aliased", {DRIFT: "y += step * p"}, "changed in place"),
    ("upside down", {"< log_r": "< -log_r"}, "upside down"),
    ("drops rejections", {RECORD: "if x is y: chain.append(x)"}, "not recorded"),
    ("scalar momentum", {MOMENTUM: "p0 = np.ones(len(x)) * rng.normal()"}, "one random number"),
    ("momentum drawn once", {MOMENTUM: f"if i == 0: {MOMENTUM}"}, None),
    ("momentum carried on", {MOMENTUM: "p0 = p if i else rng.normal(size=len(x))"}, None),
    ("step jittered", {SETUP: "chain, given = [], step",
                       MOMENTUM: f"{MOMENTUM}\nstep = given * rng.uniform(0.9, 1.1)"}, None),
]  # fmt: skip

MONTE_CARLO = [
    ("sd as error", {" / np.sqrt(n)": ""}, "spread of one draw"),
    ("over n", {"np.sqrt(n)": "n"}, "too fast"),
    ("variance", {".std(": ".var("}, "variance is used"),
    ("sd of x", {"values.std": "x.std"}, "not of g"),
    ("g of the mean", {"values.mean()": "g(x.mean())"}, "after averaging"),
    ("sum", {"values.mean()": "values.sum()"}, "not divided"),
    ("median", {"values.mean()": "np.median(values)"}, None),
    ("n ignored", {"draw(n, rng)": "draw(1000, rng)"}, "1,000 draws"),
    ("reseeds", {"draw(n, rng)": "draw(n, np.random.default_rng(0))"}, "seed is set"),
]

IMPORTANCE = [
    ("not normalised", {"np.sum(w)": "n"}, "not normalised"),
    ("upside down", {"log_density(x) - log_q(x)": "log_q(x) - log_density(x)"}, "upside down"),
    ("log weights", {"np.exp": ""}, "log weights"),
    ("no proposal", {" - log_q(x)": ""}, "left out"),
    ("divides twice", {"np.sum(w * ": "np.mean(w * "}, "divided by n as well"),
    ("fresh draws", {"g(x)": "g(draw(n, rng))"}, "same ones"),
]

STATIONARY = [
    ("no transpose", {"P.T": "P"}, "rows and columns"),
    ("not scaled", {" / v.sum()": ""}, "sum to 1"),
    ("first eigenvector", {"np.argmax(values.real)": "0"}, "eigenvalue 1"),
    ("row of vectors", {"[:, np.argmax(values.real)]": "[np.argmax(values.real)]"}, None),
    ("ten steps", {"v / v.sum()": "np.linalg.matrix_power(P, 10)[0]"}, "too few steps"),
]

RHAT = [
    ("no root", {"np.sqrt": ""}, "square root"),
    ("divisor", {", ddof=1": ""}, "wrong divisor"),
    ("no n", {"between = n * ": "between = "}, "factor of n"),
    ("axes", {"np.concatenate(np.split(chains, 2, axis=1))": "chains.T"}, "changed axes"),
    ("sd for variance", {"chains.var(": "chains.std("}, None),
]

WRONG = {
    "metropolis": METROPOLIS,
    "hastings": HASTINGS,
    "gibbs": GIBBS,
    "hmc": HMC,
    "monte_carlo": MONTE_CARLO,
    "importance": IMPORTANCE,
    "stationary": STATIONARY,
    "rhat": RHAT,
}
