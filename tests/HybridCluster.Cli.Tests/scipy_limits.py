"""scipy_limits.py TOOL: checks fits under size limits against SciPy's linear programming."""

import json
import subprocess
import sys

import numpy as np
from scipy import optimize, sparse
from scipy.spatial.distance import cdist


def cheapest(rows, centers, least, most):
    """The labels and cost of the cheapest assignment. The relaxation's corners are whole numbers."""
    n, k = len(rows), len(centers)
    sizes = sparse.kron(np.ones((1, n)), sparse.eye(k))
    solution = optimize.linprog(
        cdist(rows, centers, "sqeuclidean").ravel(),
        A_ub=sparse.vstack([sizes, -sizes]),
        b_ub=[most] * k + [-least] * k,
        A_eq=sparse.kron(sparse.eye(n), np.ones((1, k))),
        b_eq=np.ones(n),
        method="highs-ds",
    )
    return solution.x.reshape(n, k).argmax(axis=1), solution.fun


def alternate(rows, centers, least, most):
    """The cost at which the cheapest assignment and the means, in turn, come to rest."""
    last = np.inf
    while True:
        labels, cost = cheapest(rows, centers, least, most)
        if cost >= last * (1 - 1e-12):
            return cost
        last = cost
        centers = np.array([rows[labels == j].mean(axis=0) for j in range(len(centers))])


def fit(*flags):
    command = [sys.argv[1], "fit", "rows.npy", "--init", "start.npy", "--json", "--quiet", *map(str, flags)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


# Groups of very unequal size, so that rows must go far beyond their nearest centres.
random = np.random.default_rng(0)
for n, k, least, most, whole_run in [(300, 6, 50, 50, True), (240, 60, 3, 240, True), (1500, 12, 60, 140, False)]:
    groups = random.normal(scale=6, size=(5, 3))
    rows = groups[random.choice(5, size=n, p=[0.6, 0.25, 0.1, 0.03, 0.02])] + random.normal(size=(n, 3))
    start = random.normal(scale=6, size=(k, 3))
    np.save("rows.npy", rows)
    np.save("start.npy", start)
    limits = ["--min-size", least, "--max-size", most]

    step = fit(*limits, "--method", "lloyd", "--max-iter", 1)
    assert least <= min(step["sizes"]) and max(step["sizes"]) <= most, step["sizes"]
    np.testing.assert_allclose(step["cost"], cheapest(rows, step["centers"], least, most)[1], rtol=1e-9)
    if whole_run:
        expected = alternate(rows, start, least, most)
        np.testing.assert_allclose(fit(*limits, "--method", "lloyd")["cost"], expected, rtol=1e-9)
        assert fit(*limits)["cost"] <= expected * (1 + 1e-9)
