"""The estimator for trees."""

from __future__ import annotations

import copy
from ctypes import byref, sizeof

import numpy as np
from numpy.typing import NDArray

from . import _abi, _keywords
from ._dataset import Dataset
from ._estimator import Clusterer, run_fit
from ._library import Handle, call, read
from ._model import Model

PARTS = {"choice": _abi.CHOICES, "split": _abi.SPLITS, "start": _abi.STARTS, "stop": _abi.STOPS}


class DivisiveClustering(Clusterer):
    """Splits one cluster in two, again and again. The clusters are the tree's leaves, numbered left to right.

    Parameters
    ----------
    n_clusters : int or "auto"
        The most leaves. With "auto" the tree grows until its stop rule or another limit ends it.
    preset : str
        "bisecting", "pddp", "depddp", "bikm-r" or "bikm-r-a". It sets those of the next four that are None.
    choice : str or None
        The leaf to split next: "cost", "size", "mean-cost", "covariance", "gain", "minimum" or "multimodal".
    split : str or None
        How: "two-means", "principal-mean", "principal-density" or "random-density".
    start : str or None
        Where 2-means starts: "principal", "mirrored-row", "kmeans++" or "anomalous".
    stop : str or None
        When a leaf is left whole: "limits", "no-minimum", "directions", "directions-retried", "likelihood" or
        "random-likelihood".
    trials : int
        The runs of 2-means to keep the best of, for each split.
    hartigan : bool
        End each 2-means with Hartigan's moves.
    min_size : int
        The fewest rows on each side of a split.
    max_depth : int or None
    directions : int or None
        The number of random directions.
    multimodal_share : float or None
        The share of them that must show a density minimum.
    scaling, max_iter, random_state, threads, verbose
        As for KMeans.

    Attributes
    ----------
    labels_, cluster_centers_, inertia_, n_iter_, converged_, n_clusters_, n_features_in_, feature_names_in_
        As for KMeans. A row's leaf need not have the nearest centre.
    linkage_ : array
        The tree as scipy.cluster.hierarchy takes it, with the leaves as its observations.
    """

    linkage_: NDArray[np.float64]

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        preset: str = "bisecting",
        choice: str | None = None,
        split: str | None = None,
        start: str | None = None,
        stop: str | None = None,
        trials: int = 1,
        hartigan: bool = False,
        min_size: int = 1,
        max_depth: int | None = None,
        directions: int | None = None,
        multimodal_share: float | None = None,
        scaling: str | None = None,
        max_iter: int = 1000,
        random_state: _keywords.Seed = None,
        threads: int | None = None,
        verbose: int = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.preset = preset
        self.choice = choice
        self.split = split
        self.start = start
        self.stop = stop
        self.trials = trials
        self.hartigan = hartigan
        self.min_size = min_size
        self.max_depth = max_depth
        self.directions = directions
        self.multimodal_share = multimodal_share
        self.scaling = scaling
        self.max_iter = max_iter
        self.random_state = random_state
        self.threads = threads
        self.verbose = verbose

    def cut(self, n_clusters: int) -> DivisiveClustering:
        """A new estimator, with the tree as it stood when it had that many leaves."""
        model = self._fitted_model()
        k = _keywords.whole("n_clusters", n_clusters, most=self.n_clusters_)
        cut = copy.copy(self)
        cut.n_clusters = k
        cut._adopt(Model(Handle("model", "hc_model_cut", model.handle, k)))

        # A tree that was read from a file has no rows.
        if hasattr(self, "labels_"):
            undone = self.linkage_[:self.n_clusters_ - k]
            cut.labels_ = _cluster_of_each_leaf(undone, self.n_clusters_)[self.labels_]

            # A merge's height is the cost that it and the merges before it add.
            cut.inertia_ = self.inertia_ + float(undone[:, 2].max(initial=0))
        return cut

    def loadings(self, split: int) -> NDArray[np.float64]:
        """How much each column separates the sides of a split. Split 0 is the root; the others follow as made."""
        model = self._fitted_model()
        index = _keywords.whole("split", split, least=0)
        if index >= (splits := model.info.k - 1):
            raise ValueError(f"split is {index}, but it must be less than the number of splits, {splits}.")
        return read("hc_model_loadings", model.handle, index, shape=self.n_features_in_, dtype=np.float64)

    def _fit(self, data: Dataset) -> Handle:
        options = _abi.DivisiveOptions()
        preset = _keywords.choice("preset", self.preset, _abi.PRESETS)
        call("hc_divisive_options_init", byref(options), sizeof(options), preset)
        self._set_shared_options(options)
        for part, names in PARTS.items():
            if getattr(self, part) is not None:
                setattr(options, part, _keywords.choice(part, getattr(self, part), names))
        options.k = _keywords.whole_or_auto(0, "n_clusters", self.n_clusters)
        options.trials = _keywords.whole("trials", self.trials)
        options.hartigan = _keywords.flag("hartigan", self.hartigan)
        options.min_size = _keywords.whole("min_size", self.min_size)
        options.max_depth = _keywords.whole_or(-1, "max_depth", self.max_depth, least=0)
        options.directions = _keywords.whole_or(0, "directions", self.directions)
        if self.multimodal_share is not None:
            options.multimodal_share = _keywords.real("multimodal_share", self.multimodal_share)
        return run_fit(data, options, "hc_divisive_fit")

    def _adopt(self, model: Model) -> None:
        super()._adopt(model)
        self.linkage_ = read("hc_model_linkage", model.handle, shape=(self.n_clusters_ - 1, 4), dtype=np.float64)


def _cluster_of_each_leaf(merges: NDArray[np.float64], leaves: int) -> NDArray[np.int32]:
    # Each subtree is a range of leaves. A merge joins two that touch, so the right one no longer starts a cluster.
    first_leaf = list(range(leaves))
    starts_cluster = np.ones(leaves, np.int32)
    for pair in merges[:, :2].astype(int):
        left, right = sorted(first_leaf[subtree] for subtree in pair)
        first_leaf.append(left)
        starts_cluster[right] = 0
    return starts_cluster.cumsum(dtype=np.int32) - np.int32(1)
