#!/usr/bin/python3
"""Plots cost against time for each effort, faiss and scikit-learn, on the heavy workloads of race.py.

    frontier.py PATH/hybridcluster PICTURE.png

Needs what race.py needs, and python3-matplotlib. Every side starts in its own way. Times are the fit alone. Costs are
recomputed from the labels, and given over that of faiss as it comes.
"""
import argparse
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import race  # first, since it sets the environment that the peers load with

import matplotlib.pyplot as plt
from matplotlib.ticker import FuncFormatter, NullFormatter
from sklearn.cluster import KMeans

TITLES = {
    "glosses": "Sentence embeddings\n100000 × 384, k = 1024",
    "sift": "Image descriptors\n160000 × 128, k = 2048",
    "pixels": "Pixels\n4096000 × 3, k = 256",
}
COLORS = {"HybridCluster": "#0b62a4", "faiss": "#d1600f", "scikit-learn": "#6b6b6b"}


class Point(NamedTuple):
    side: str
    setting: str
    seconds: float
    cost: float


def measure(name: str, cli: str) -> list[Point]:
    """The first point is faiss as it comes."""
    workload = race.WORKLOADS[f"draft-{name}"]
    rows = workload.data()
    points: list[Point] = []

    def note(side: str, setting: str, result: tuple[float, Any]) -> None:
        point = Point(side, setting, result[0], race.cost(rows, result[1]))
        points.append(point)
        sizes = race.np.bincount(result[1]) / len(rows)
        print(
            f"{name}, {side}, {setting}: {point.seconds:.2f} s ({points[0].seconds / point.seconds:.1f}x), "
            f"cost {point.cost / points[0].cost:.4f}, unevenness {workload.k * (sizes**2).sum():.2f}",
            flush=True,
        )

    note("faiss", "as it comes", race.faiss_as_it_comes(rows, workload.k))
    note("faiss", "5 iterations", race.faiss_as_it_comes(rows, workload.k, niter=5))
    peer = KMeans(workload.k, init="random", n_init=1, max_iter=25, random_state=0)
    note("scikit-learn", "25 iterations", race.scikit(peer, rows))
    with tempfile.TemporaryDirectory() as folder:
        for effort in race.EFFORTS:
            note("HybridCluster", effort, race.ours(cli, workload._replace(job=effort), rows, rows[:1], Path(folder)))
    return points


def draw(axes: Any, points: list[Point]) -> None:
    for side, color in COLORS.items():
        own = [point for point in points if point.side == side]
        seconds = [point.seconds for point in own]
        costs = [point.cost / points[0].cost for point in own]
        axes.plot(seconds, costs, "o-", color=color, label=side)
        for place, point in enumerate(own):
            above = (place % 2 == 0) != (side == "scikit-learn")
            axes.annotate(
                point.setting,
                (seconds[place], costs[place]),
                xytext=(0, 7 if above else -13),
                textcoords="offset points",
                ha="center",
                color=color,
                fontsize=8,
            )
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("Seconds")
    axes.margins(0.17)
    axes.grid(which="both", alpha=0.2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cli")
    parser.add_argument("picture")
    arguments = parser.parse_args()
    figure, panels = plt.subplots(1, len(TITLES), figsize=(11, 3.6), layout="constrained")
    for axes, (name, title) in zip(panels, TITLES.items()):
        draw(axes, measure(name, arguments.cli))
        axes.set_title(title, fontsize=10)
    panels[0].set_ylabel("Cost over that of faiss as it comes")
    panels[0].legend(loc="upper left", fontsize=8)
    figure.savefig(arguments.picture, dpi=100)


if __name__ == "__main__":
    main()
