"""Scores the clusters found without k against known classes, beside an analyst's sweep of silhouettes.

Each TABLE is a CSV file of numbers with a column named class. The score is the adjusted Rand index (ARI). The sweep is
scikit-learn's k-means with three starts for each k from 2 to 35, keeping the best silhouette on up to 2000 rows.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score, silhouette_score

MOST_K = 35
MOST_SCORED = 2000


class Answer(NamedTuple):
    k: int
    ari: float
    seconds: float


def read(path: Path, zscore: bool) -> tuple[NDArray[np.float64], NDArray[np.str_]]:
    cells = np.loadtxt(path, dtype=str, delimiter=",")
    is_class = np.char.strip(cells[0], '"') == "class"
    rows = cells[1:, ~is_class].astype(float)
    if zscore:
        rows = rows[:, rows.std(axis=0) > 0]
        rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    return rows, cells[1:, is_class].ravel()


def sweep(rows: NDArray[np.float64], classes: NDArray[np.str_]) -> Answer:
    began = time.perf_counter()
    ks = range(2, min(MOST_K, len(rows) // 5) + 1)
    fits = [KMeans(k, n_init=3, random_state=0).fit_predict(rows) for k in ks]
    sample = min(len(rows), MOST_SCORED)
    best = max(fits, key=lambda labels: float(silhouette_score(rows, labels, sample_size=sample, random_state=0)))
    return Answer(len(set(best)), adjusted_rand_score(classes, best), time.perf_counter() - began)


def find(cli: str, rows: NDArray[np.float64], classes: NDArray[np.str_], seed: int) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        data, labels = f"{folder}/rows.npy", f"{folder}/labels.txt"
        np.save(data, rows)
        command = [cli, "fit", data, "--seed", str(seed), "--labels", labels, "--json", "--quiet"]
        fit = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return Answer(fit["k"], adjusted_rand_score(classes, np.loadtxt(labels)), fit["fit_seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="+", type=Path, metavar="TABLE")
    parser.add_argument("--cli", required=True, help="the hybridcluster tool")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--zscore", action="store_true", help="z-score the columns first")
    args = parser.parse_args()

    print("| Table | Classes | k | ARI | Sweep's k | Sweep's ARI | Time over the sweep's |\n" + "|---" * 7 + "|")
    ours, theirs = [], []
    for path in args.tables:
        rows, classes = read(path, args.zscore)
        found = [find(args.cli, rows, classes, seed) for seed in range(args.seeds)]
        swept = sweep(rows, classes)
        ours.append([answer.ari for answer in found])
        theirs.append(swept.ari)
        ks = sorted({answer.k for answer in found})
        span = f"{ks[0]} to {ks[-1]}" if len(ks) > 1 else f"{ks[0]}"
        ratio = np.median([answer.seconds for answer in found]) / swept.seconds
        print(
            f"| {path.stem} | {len(set(classes))} | {span} | {np.mean(ours[-1]):.2f} "
            f"| {swept.k} | {swept.ari:.2f} | {ratio:.2f} |",
            flush=True,
        )
    by_seed = np.mean(ours, axis=0)
    print(f"\nMean ARI {by_seed.mean():.3f}, from {by_seed.min():.3f} to {by_seed.max():.3f} over the seeds.")
    print(f"The sweep's is {np.mean(theirs):.3f}.")


if __name__ == "__main__":
    main()
