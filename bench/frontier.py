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
LABEL_PLACES = {"fast": ((-4, -11), "right"), "25 iterations": ((0, -13), "center")}  # else above and to the right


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
        for point, place in zip(own, zip(seconds, costs)):
            offset, align = LABEL_PLACES.get(point.setting, ((5, 5), "left"))
            axes.annotate(point.setting, place, offset, textcoords="offset points", ha=align, color=color, fontsize=8)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("Seconds")
    axes.margins(0.25, 0.12)
    axes.grid(which="both", alpha=0.2)


def plot(measured: dict[str, list[Point]], picture: str) -> None:
    figure, panels = plt.subplots(1, len(measured), figsize=(11, 3.6), layout="constrained")
    for axes, (name, points) in zip(panels, measured.items()):
        draw(axes, points)
        axes.set_title(TITLES[name], fontsize=10)
    panels[0].set_ylabel("Cost over that of faiss as it comes")
    panels[-1].legend(loc="lower right", fontsize=8)
    figure.savefig(picture, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cli")
    parser.add_argument("picture")
    arguments = parser.parse_args()
    plot({name: measure(name, arguments.cli) for name in TITLES}, arguments.picture)


if __name__ == "__main__":
    main()
