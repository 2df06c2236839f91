"""Each keyword does what the tool's option does, to the bit."""

import json
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from hybridcluster import DivisiveClustering, KMeans, load

FITS = {
    "-k 9": KMeans(9),
    "-k 9 --effort fast --seed 5 --scale zscore": KMeans(9, effort="fast", random_state=5, scaling="zscore"),
    "-k 9 --method lloyd --restarts 4 --tol 0.01": KMeans(9, algorithm="lloyd", n_init=4, tol=0.01),
    "-k 9 --method lloyd --moved-share 0.05 --init farthest --sample-size 50":
        KMeans(9, algorithm="lloyd", moved_share=0.05, init="farthest", sample_size=50),
    "-k 9 --method minibatch --batch-size 64 --metric kl": KMeans(9, algorithm="minibatch", batch_size=64, metric="kl"),
    "-k 9 --outliers 0.1 --memory 0 --threads 1": KMeans(9, outlier_share=0.1, memory_limit=0, threads=1),
    "-k 9 --method bisecting --choose size --split-start mirrored-row --trials 3 --split-hartigan --seed 2":
        DivisiveClustering(9, choice="size", start="mirrored-row", trials=3, hartigan=True, random_state=2),
    "--method pddp --max-depth 4 --min-size 30": DivisiveClustering(preset="pddp", max_depth=4, min_size=30),
    "--method depddp --split-rule random-density --stop directions --directions 20 --multimodal-share 0.05":
        DivisiveClustering(
            preset="depddp", split="random-density", stop="directions", directions=20, multimodal_share=0.05
        ),
}


def run(tool, *arguments):
    return subprocess.run([tool, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.parametrize("options", FITS)
def test_same_fit_as_the_tool(tool, noise, tmp_path, options):
    np.save(tmp_path / "rows.npy", noise)
    files = ["--labels", tmp_path / "labels", "--model", tmp_path / "model"]
    theirs = json.loads(run(tool, "fit", tmp_path / "rows.npy", *options.split(), *files, "--json"))
    ours = FITS[options].fit(noise)
    assert_array_equal(ours.labels_, np.loadtxt(tmp_path / "labels"))
    assert (ours.inertia_, ours.n_iter_) == (theirs["cost"], theirs["iterations"])
    assert_array_equal(load(tmp_path / "model").predict(noise), ours.labels_)


def test_the_tool_finds_a_data_frames_columns_by_name(tool, root, tmp_path):
    shops = root / "samples/shops.csv"
    fit = KMeans(5, scaling="zscore").fit(pd.read_csv(shops).select_dtypes("number").iloc[:, ::-1])
    fit.save(tmp_path / "model")
    assert run(tool, "predict", tmp_path / "model", shops).split() == list(map(str, fit.labels_))
