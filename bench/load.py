#!/usr/bin/env python3
"""Time and peak memory of loading a large CSV file, beside pandas.read_csv.

    load.py --cli PATH/hybridcluster [--megabytes 500] [--runs 3] [SHAPE ...]

The tool is asked for one cluster more than there are rows, so that it loads the file and then refuses. Its time is
that of the whole process; that of pandas is the call alone. Peaks are those of the whole processes. Exits with 1 if
the tool is slower than pandas, or peaks at twice the matrix or more, as it must for a file that is small beside the
runtime itself.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

BLOCK_ROWS = 5000
PANDAS = """
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1], sep=sys.argv[2], decimal=sys.argv[3])
print(time.perf_counter() - start)
"""


def mixed(random):
    table = pd.DataFrame(random.normal(size=(BLOCK_ROWS, 20)).round(4) * 100).round(2)
    return table.assign(name=[f"Name; {i}" for i in range(BLOCK_ROWS)], day="31.01.2024")


# Each shape is a block of rows, which is repeated to fill the file, with a separator and a decimal mark.
SHAPES = {
    "six-decimals": (lambda random: pd.DataFrame(random.normal(size=(BLOCK_ROWS, 50)).round(6)), ",", "."),
    "full-precision": (lambda random: pd.DataFrame(random.normal(size=(BLOCK_ROWS, 20))), ",", "."),
    "pixels": (lambda random: pd.DataFrame(random.integers(256, size=(BLOCK_ROWS, 784))), ",", "."),
    "narrow": (lambda random: pd.DataFrame(random.normal(size=(BLOCK_ROWS, 4)).round(3)), ",", "."),
    "european-with-text": (mixed, ";", ","),
}


def write(path, shape, megabytes):
    make, separator, mark = SHAPES[shape]
    text = io.StringIO()
    table = make(np.random.default_rng(1)).add_prefix("c")
    table.to_csv(text, index=False, sep=separator, decimal=mark)
    header, block = text.getvalue().encode().split(b"\n", 1)
    repeats = max(1, round(megabytes * 1e6 / len(block)))
    with open(path, "wb") as file:
        file.write(header + b"\n")
        for _ in range(repeats):
            file.write(block)
    return repeats * BLOCK_ROWS, table.select_dtypes("number").shape[1]


def run(command, expected_status=0):
    """The output, the seconds and the peak resident bytes of a process."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != expected_status:
        sys.exit(f"{command[0]} failed: {output}")
    return output, time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(path, shape, args):
    rows, columns = write(path, shape, args.megabytes)
    ours, theirs = [], []
    for _ in range(args.runs):
        output, seconds, peak = run([args.cli, "fit", path, "-k", str(rows + 1)], expected_status=2)
        if f" {rows} rows" not in output or peak < rows * columns * 8:
            sys.exit(f"{shape}: {rows} rows of {columns} columns were not loaded: {output}")
        ours.append((seconds, peak))
        output, _, peak = run([sys.executable, "-c", PANDAS, path, *SHAPES[shape][1:]])
        theirs.append((float(output.split()[-1]), peak))
    matrix = rows * columns * 8
    return [(min(t for t, _ in runs), max(peak for _, peak in runs) / matrix) for runs in (ours, theirs)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cli", required=True)
    parser.add_argument("--megabytes", type=int, default=500)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help=" ".join(SHAPES))
    args = parser.parse_args()
    if unknown := set(args.shapes) - set(SHAPES):
        parser.error(f"unknown shapes: {', '.join(sorted(unknown))}")

    print(f"{'shape':20}{'ours s':>8}{'pandas s':>10}{'speed-up':>10}{'peak/matrix':>13}{'pandas':>8}")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for shape in args.shapes or SHAPES:
            (ours, our_peak), (theirs, their_peak) = measure(Path(folder) / "data.csv", shape, args)
            met &= ours <= theirs and our_peak < 2
            print(f"{shape:20}{ours:8.2f}{theirs:10.2f}{theirs / ours:10.2f}{our_peak:13.2f}{their_peak:8.2f}", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
