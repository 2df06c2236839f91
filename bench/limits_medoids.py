#!/usr/bin/python3
"""Times size limits and medoids against the plain default, SciPy's alternation and R's cluster::pam.

    limits_medoids.py PATH/hybridcluster balanced ROWS | alternation | pam | glosses [SEEDS]

The data sets are those of ../shared/data. Times are the tool's fit_seconds, and for R those of the call alone.
"""
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

PAM = """
arguments <- commandArgs(TRUE)
rows <- as.integer(arguments[2])
distances <- as.dist(matrix(readBin(arguments[1], "double", rows * rows), rows))
for (seed in seq_len(as.integer(arguments[3]))) {
    set.seed(seed)
    seconds <- system.time(fit <- cluster::pam(distances, 50, variant = "faster", keep.diss = FALSE))[["elapsed"]]
    cat(seconds, fit$objective[["swap"]] * rows, "\\n")
}
"""


def fit(path: Path, *flags: object) -> Any:
    command = [sys.argv[1], "fit", str(path), *map(str, flags), "--json", "--quiet"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def shapes(rows: int) -> Iterator[tuple[str, Any]]:
    """Rows of 16 columns: in equal groups, in groups of very unequal size, and in none."""
    rng = np.random.default_rng(0)
    groups = rng.normal(scale=3, size=(100, 16))
    yield "equal groups", groups[rng.integers(100, size=rows)] + rng.normal(size=(rows, 16))
    shares = 1 / np.arange(1, 101)
    yield "unequal groups", groups[rng.choice(100, size=rows, p=shares / shares.sum())] + rng.normal(size=(rows, 16))
    yield "no groups", rng.normal(size=(rows, 16))


def samples(rows: int) -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(0)
    for name, columns in (("birch1", 2), ("letter", 16)):
        values = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", skip_header=1)
        yield name, rng.permutation(values[:, ~np.isnan(values[0])][:, :columns])[:rows]
    yield "sift", rng.permutation(np.load(DATA / "sift.npy"))[:rows].astype(float)
    yield list(shapes(rows))[1]


def against_default(name: str, path: Path, common: list[object], flags: list[object], seeds: int) -> None:
    for seed in range(1, seeds + 1):
        plain = fit(path, "-k", 100, "--seed", seed, *common)
        other = fit(path, "-k", 100, "--seed", seed, *common, *flags)
        print(
            f"{name}: {other['fit_seconds']:.2f} s against {plain['fit_seconds']:.2f} s, "
            f"{other['fit_seconds'] / plain['fit_seconds']:.1f} times; cost {other['cost'] / plain['cost']:.3f} times",
            flush=True,
        )


def balanced(folder: Path, rows: int, seeds: int = 3) -> None:
    for name, values in shapes(rows):
        np.save(folder / "rows.npy", values)
        against_default(name, folder / "rows.npy", [], ["--balanced"], seeds)


def glosses(_: Path, seeds: int = 3) -> None:
    against_default("glosses", DATA / "glosses.npy", ["--metric", "cosine"], ["--method", "medoids"], seeds)


def alternation(folder: Path, rows: int = 1000, k: int = 20) -> None:
    for name, values in samples(rows):
        centers = values[:k]
        np.save(folder / "rows.npy", values)
        np.save(folder / "start.npy", centers)
        last = np.inf
        while True:
            costs = np.repeat(cdist(values, centers, "sqeuclidean"), rows // k, axis=1)
            order, places = linear_sum_assignment(costs)
            if costs[order, places].sum() >= last * (1 - 1e-12):
                break
            last = costs[order, places].sum()
            centers = np.array([values[places // (rows // k) == j].mean(axis=0) for j in range(k)])
        for method in ("lloyd", "auto"):
            cost = fit(folder / "rows.npy", "--init", folder / "start.npy", "--balanced", "--method", method)["cost"]
            print(f"{name}, {method}: {cost / last:.6f} times SciPy's cost", flush=True)


def pam(folder: Path, seeds: int = 3) -> None:
    for name, values in samples(5000):
        matrix = cdist(values, values)
        np.save(folder / "matrix.npy", matrix)
        matrix.tofile(folder / "matrix.bin")
        command = ["Rscript", "-e", PAM, str(folder / "matrix.bin"), str(len(values)), str(seeds)]
        for seed, line in enumerate(subprocess.check_output(command, text=True).splitlines(), 1):
            seconds, cost = map(float, line.split())
            ours = fit(folder / "matrix.npy", "-k", 50, "--metric", "precomputed", "--seed", seed)
            print(
                f"{name}: {ours['fit_seconds']:.3f} s against {seconds:.2f} s, "
                f"{seconds / ours['fit_seconds']:.1f} times as fast; cost {ours['cost']:.6g} against {cost:.6g}",
                flush=True,
            )


jobs: dict[str, Any] = {job.__name__: job for job in (balanced, alternation, pam, glosses)}
with tempfile.TemporaryDirectory() as scratch:
    jobs[sys.argv[2]](Path(scratch), *map(int, sys.argv[3:]))
