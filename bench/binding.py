#!/usr/bin/env python3
"""Times a fit through the installed Python package beside the same fit by the tool.

    binding.py --cli PATH/hybridcluster [--runs 3] [CASE ...]

Python's time is all of `fit`, and the tool's is its `fit_seconds`; each is the best of the runs. Exits with 1 if Python
takes more than 1.1 times as long, or ends at another cost.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

from hybridcluster import DivisiveClustering, KMeans

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
TARGET = 1.1

# The file, the tool's options, and the estimator that does the same.
CASES = {
    "glosses": ("glosses.npy", "-k 64 --effort fast", KMeans(64, effort="fast")),
    "sift": ("sift.npy", "-k 64 --method lloyd --tol 0.001", KMeans(64, algorithm="lloyd", tol=0.001)),
    "letter": ("letter.csv", "-k 26", KMeans(26)),
    "birch1": ("birch1.csv", "-k 100", KMeans(100)),
    "k1b": ("k1b.mtx", "-k 20 --metric cosine --scale tfidf", KMeans(20, metric="cosine", scaling="tfidf")),
    "tree": ("glosses.npy", "-k 64 --method bisecting", DivisiveClustering(64)),
}


def read(path: Path, folder: Path) -> tuple[Any, Path]:
    """The rows as a Python program would have them, and a file of just those rows."""
    if path.suffix == ".mtx":
        return scipy.io.mmread(path).tocsr(), path
    if path.suffix == ".npy":
        return np.load(path), path
    frame = pd.read_csv(path).drop(columns="class")
    frame.to_csv(folder / path.name, index=False)
    return frame, folder / path.name


def compare(case: str, cli: str, runs: int, folder: Path) -> bool:
    name, options, estimator = CASES[case]
    rows, file = read(DATA / name, folder)
    ours = theirs = float("inf")
    for _ in range(runs):
        summary = json.loads(subprocess.check_output([cli, "fit", str(file), *options.split(), "--json", "--quiet"]))
        theirs = min(theirs, summary["fit_seconds"])
        start = time.perf_counter()
        estimator.fit(rows)
        ours = min(ours, time.perf_counter() - start)
    is_same = bool(estimator.inertia_ == summary["cost"])
    print(f"{case:10}{ours:10.3f}{theirs:10.3f}{ours / theirs:8.2f}  {'same' if is_same else 'DIFFERENT'}", flush=True)
    return is_same and ours <= TARGET * theirs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cli", required=True)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=" ".join(CASES))
    args = parser.parse_args()
    if unknown := set(args.cases) - set(CASES):
        parser.error(f"unknown cases: {', '.join(sorted(unknown))}")
    print(f"{'case':10}{'Python s':>10}{'tool s':>10}{'ratio':>8}  cost")
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(case, args.cli, args.runs, Path(folder)) for case in args.cases or CASES]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
