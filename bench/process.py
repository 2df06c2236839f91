#!/usr/bin/python3
"""Measures whole processes: start-up, memory, growth with the rows, files larger than the heap, and the C library.

    process.py PATH/hybridcluster startup | memory | growth | large | native PATH/fit_file

`large` writes 11 GB to the temporary folder. `native` takes the fit_file program of the C library's build.
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from race import DATA, EFFORTS, WORKLOADS, fashion

CLI = sys.argv[1]


def fit(path, *options, **environment):
    """The tool's summary, and its peak resident memory in MB."""
    command = ["/usr/bin/time", "-f", "%M", CLI, "fit", path, *map(str, options), "--json", "--quiet"]
    done = subprocess.run(command, capture_output=True, check=True, env=os.environ | environment)
    return json.loads(done.stdout), int(done.stderr.split()[-1]) / 1024


def blobs(path, rows, columns):
    """Overlapping Gaussian clusters as float32, written a part at a time."""
    rng = np.random.default_rng(0)
    centers = rng.standard_normal((256, columns), np.float32) / 2
    array = np.lib.format.open_memmap(path, "w+", np.float32, (rows, columns))
    for first in range(0, rows, 100_000):
        count = min(100_000, rows - first)
        array[first : first + count] = centers[rng.integers(256, size=count)] + rng.standard_normal((count, columns), np.float32)
    array.flush()


def startup(_):
    seconds = []
    for _ in range(21):
        began = time.perf_counter()
        subprocess.run([CLI, "fit", DATA / "iris.csv", "-k", "3", "--truth", "class"], stdout=subprocess.DEVNULL, check=True)
        seconds.append(time.perf_counter() - began)
    print(f"iris.csv, whole process: median {statistics.median(seconds):.3f} s, best {min(seconds):.3f} s (target 0.15 s)")


def memory(folder):
    np.save(folder / "x.npy", np.eye(4))
    _, idle = fit(folder / "x.npy", "-k", 2)
    for name, w in WORKLOADS.items():
        if w.job not in ("lloyd", *EFFORTS) or name.startswith("text"):
            continue
        X = w.data()
        np.save(folder / "x.npy", X)
        method = ["--effort", w.job] if w.job in EFFORTS else ["--method", "lloyd", "--init", "random", "--max-iter", w.iterations]
        _, peak = fit(folder / "x.npy", "-k", w.k, *method)
        size = X.nbytes / 2**20
        limit = X.size * 2 / 2**20 + len(X) * 100 / 2**20 + 64
        print(f"{name}: data {size:.0f} MB, working memory {peak - idle - size:.0f} MB (limit {limit:.0f} MB)", flush=True)


def growth(folder):
    for options in (["--method", "lloyd", "--max-iter", 20], ["--effort", "draft"], ["--effort", "fast", "--max-iter", 20], ["--method", "bisecting"]):
        runs = []
        for rows in (200_000, 2_000_000):
            blobs(folder / "x.npy", rows, 32)
            summaries = [fit(folder / "x.npy", "-k", 64, *options) for _ in range(3)]
            runs.append((min(s["fit_seconds"] / s["iterations"] for s, _ in summaries), summaries[0][1]))
        print(f"{options[1]}: ten times the rows take {runs[1][0] / runs[0][0]:.1f} times as long for each pass, and {runs[1][1] / runs[0][1]:.1f} times the memory")


def large(folder):
    times = []
    for gigabytes in (1, 10):
        rows = gigabytes * 2**30 // (4 * 128)
        blobs(folder / "x.npy", rows, 128)
        options = ["-k", 64, "--method", "lloyd", "--init", "random", "--max-iter", 10]
        summary = min((fit(folder / "x.npy", *options, DOTNET_GCHeapHardLimit="0x40000000")[0] for _ in range(2)), key=lambda s: s["fit_seconds"])
        times.append(summary["fit_seconds"] / rows / summary["iterations"])
        print(f"{gigabytes} GB, {rows * 128} values, heap capped at 1 GB: {summary['fit_seconds']:.1f} s, {times[-1] * 1e9:.0f} ns for each row and pass")
    print(f"ratio {times[1] / times[0]:.2f} (target at most 1.5)")


def native(folder):
    np.save(folder / "x.npy", fashion(20_000))
    for method in ("lloyd", "auto", "bisecting"):
        ours, theirs = [], []
        for _ in range(5):
            theirs.append(fit(folder / "x.npy", "-k", 64, "--method", method)[0]["fit_seconds"])
            ours.append(float(subprocess.check_output([sys.argv[3], folder / "x.npy", "64", method, folder / "labels.txt"])))
        print(f"{method}: C {min(ours):.3f} s, .NET {min(theirs):.3f} s, ratio {min(ours) / min(theirs):.2f} (target at most 1.10)")


with tempfile.TemporaryDirectory() as scratch:
    {job.__name__: job for job in (startup, memory, growth, large, native)}[sys.argv[2]](Path(scratch))
