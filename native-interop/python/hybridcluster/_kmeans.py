"""The k-means estimator."""

from __future__ import annotations

from ctypes import byref, sizeof
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from . import _abi, _keywords
from ._dataset import Dataset, dense_view
from ._estimator import Clusterer, run_fit
from ._evidence import Evidence, read_evidence
from ._library import Handle, call, read
from ._model import Model
from ._sklearn import TransformerMixin

# scikit-learn's names. Elkan's method is Lloyd's with bounds, which the library uses wherever they pay.
SYNONYMS = {"k-means++": "kmeans++", "elkan": "lloyd", "full": "lloyd"}
SQUARED_METRICS = ("euclidean", "mahalanobis")


class KMeans(TransformerMixin, Clusterer):
    """K-means, in place of sklearn.cluster.KMeans.

    Parameters
    ----------
    n_clusters : int or "auto"
        "auto" finds the number, and leaves the reasons in `evidence_`.
    init : str, array or callable
        "k-means++", "random", "random-partition", "farthest", "ward-sample", "pca-part", "anomalous" or "bisecting";
        the centres to start from; or a function of (X, n_clusters, random_state) that returns them.
    n_init : int or "auto"
        The runs to keep the best of. "auto" is 1, which usually beats many runs of Lloyd's method.
    max_iter : int
        The most iterations of each stage.
    tol : float
        Stop when the centres' squared shifts add up to at most this times the columns' mean variance.
    verbose : int
        Print each iteration.
    random_state : int, RandomState, Generator or None
        None is the seed 0, so that every run gives the same result.
    copy_x : bool
        Ignored: X is never changed.
    algorithm : str
        "auto" (Lloyd, moves of whole centres, then Hartigan), "lloyd" (or "elkan"), "hartigan", "online", "minibatch"
        or "medoids".
    effort : str
        How far "auto" searches: "draft", "fast", "normal" or "thorough".
    metric : str
        "euclidean", "cosine", "manhattan", "kl", "itakura-saito", "mahalanobis", or "precomputed" if X is a matrix of
        distances, for which medoids are found.
    metric_matrix : array or None
        For "mahalanobis", in place of the inverse covariance.
    scaling : str or None
        "zscore" or "range" for columns; "l1", "l2" or "tfidf" for rows. The model applies it to new rows too.
    min_size, max_size : int or None
        Limits on the rows in each cluster. `predict` ignores them.
    balanced : bool
        Sizes that differ by at most one.
    outlier_share : float
        This share of the weight, farthest from its centres, is labelled -1.
    moved_share : float
        Stop when less than this share of the rows moves.
    sample_size, batch_size : int or None
        The rows that "ward-sample" and "farthest" look at, and those in a batch of "minibatch".
    warm_start : bool
        Start from the last fit's model, with its metric and scaling, and not from `init`.
    threads : int or None
        None is OMP_NUM_THREADS if that is set, and otherwise all cores. It never changes the result.
    memory_limit : int or None
        The most bytes to spend on speed.
    checkpoint : path or None
        A file for the fit's progress. If the fit is stopped, the same call goes on from there. The file stays
        afterwards: delete it before another fit.
    checkpoint_interval : float
        The least seconds between two writes of it.

    Attributes
    ----------
    labels_, cluster_centers_, inertia_, n_features_in_, feature_names_in_
        As in scikit-learn. The centres are float64. They are in the data's own units, unless rows are scaled, as the
        cosine, "l1", "l2" and "tfidf" do. `inertia_`, `score` and `transform` measure after any scaling.
    n_iter_ : int
        The iterations of all stages.
    converged_ : bool
    n_clusters_ : int
        Fewer than were asked for if the data have fewer distinct rows.
    medoid_rows_ : array or None
        The row on which each medoid lies.
    evidence_ : Evidence or None
        Why this number of clusters was found.
    """

    medoid_rows_: NDArray[np.int64] | None
    evidence_: Evidence | None

    def __init__(
        self,
        n_clusters: int | str = 8,
        *,
        init: Any = "k-means++",
        n_init: int | str = "auto",
        max_iter: int = 1000,
        tol: float = 0.0,
        verbose: int = 0,
        random_state: _keywords.Seed = None,
        copy_x: bool = True,
        algorithm: str = "auto",
        effort: str = "normal",
        metric: str = "euclidean",
        metric_matrix: Any = None,
        scaling: str | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        balanced: bool = False,
        outlier_share: float = 0.0,
        moved_share: float = 0.0,
        sample_size: int | None = None,
        batch_size: int | None = None,
        warm_start: bool = False,
        threads: int | None = None,
        memory_limit: int | None = None,
        checkpoint: _keywords.Path | None = None,
        checkpoint_interval: float = 60.0,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.verbose = verbose
        self.random_state = random_state
        self.copy_x = copy_x
        self.algorithm = algorithm
        self.effort = effort
        self.metric = metric
        self.metric_matrix = metric_matrix
        self.scaling = scaling
        self.min_size = min_size
        self.max_size = max_size
        self.balanced = balanced
        self.outlier_share = outlier_share
        self.moved_share = moved_share
        self.sample_size = sample_size
        self.batch_size = batch_size
        self.warm_start = warm_start
        self.threads = threads
        self.memory_limit = memory_limit
        self.checkpoint = checkpoint
        self.checkpoint_interval = checkpoint_interval

    def transform(self, X: Any) -> NDArray[Any]:
        """Each row's distance to each centre: not squared, and float32 if X is."""
        return self._apply(lambda model, data, threads: _plain(model.distances(data, threads), model, data), X)

    def fit_transform(self, X: Any, y: object = None, sample_weight: object = None) -> NDArray[Any]:
        """Clusters the rows of X, and returns their distances to the centres."""
        return self.fit(X, sample_weight=sample_weight).transform(X)

    def nearest(self, X: Any, count: int) -> tuple[NDArray[np.int32], NDArray[Any]]:
        """Each row's `count` nearest centres, nearest first, and their distances as `transform` has them."""

        def find(model: Model, data: Dataset, threads: int) -> tuple[NDArray[np.int32], NDArray[Any]]:
            clusters, distances = model.nearest(data, _keywords.whole("count", count, most=model.info.k), threads)
            return clusters, _plain(distances, model, data)

        return self._apply(find, X)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[np.object_]:
        """The names of the columns of `transform`: kmeans0, kmeans1 and so on."""
        info = self._fitted_model().info
        if input_features is not None:
            self._check_columns(list(input_features), len(input_features), info.columns)
        return np.array([f"{type(self).__name__.lower()}{cluster}" for cluster in range(info.k)], object)

    def _fit(self, data: Dataset) -> Handle:
        k = _keywords.whole_or_auto(0, "n_clusters", self.n_clusters)
        options = self._options(data.columns)
        self._set_start(options, data, k)
        return run_fit(data, options, "hc_kmeans_fit", k) if k else run_fit(data, options, "hc_kmeans_find_k")

    def _options(self, columns: int) -> _abi.KMeansOptions:
        options = _abi.KMeansOptions()
        call("hc_kmeans_options_init", byref(options), sizeof(options))
        self._set_shared_options(options)
        n_init = "auto" if _keywords.is_word(self.n_init, "warn") else self.n_init  # scikit-learn 1.2's default
        options.restarts = _keywords.whole_or_auto(1, "n_init", n_init)
        options.tolerance = _keywords.real("tol", self.tol)
        options.refinement = _keywords.choice("algorithm", self.algorithm, _abi.REFINEMENTS, SYNONYMS)
        options.effort = _keywords.choice("effort", self.effort, _abi.EFFORTS)
        options.metric = _keywords.metric(self.metric)
        options.balanced = _keywords.flag("balanced", self.balanced)
        options.min_size = _keywords.whole_or(0, "min_size", self.min_size, least=0)
        options.memory_limit = _keywords.whole_or(-1, "memory_limit", self.memory_limit, 0, _keywords.MOST_INT64)
        for name in ("max_size", "sample_size", "batch_size"):
            setattr(options, name, _keywords.whole_or(0, name, getattr(self, name)))
        for name in ("outlier_share", "moved_share", "checkpoint_interval"):
            setattr(options, name, _keywords.real(name, getattr(self, name)))
        if self.metric_matrix is not None:
            options.point("metric_matrix", _keywords.metric_matrix(self.metric_matrix, columns).ctypes)
        if self.checkpoint is not None:
            options.checkpoint = _keywords.path("checkpoint", self.checkpoint)
        return options

    def _set_start(self, options: _abi.KMeansOptions, data: Dataset, k: int) -> None:
        if _keywords.flag("warm_start", self.warm_start) and self.__sklearn_is_fitted__():
            model = self._fitted_model()
            self._check_columns(data.names, data.columns, model.info.columns)
            options.point("warm_start", model.handle)
        elif isinstance(self.init, str):
            options.seeding = _keywords.choice("init", self.init, _abi.SEEDINGS, SYNONYMS)
        elif not callable(self.init):
            options.point("initial_centers", dense_view("init", self.init))
        elif k:
            random_state = np.random.RandomState(options.seed % 2**32)
            options.point("initial_centers", dense_view("init", self.init(data.values, k, random_state=random_state)))
        else:
            raise ValueError('A function for init needs a number of clusters, but n_clusters is "auto".')

    def _adopt_result(self, result: Handle, info: _abi.ResultInfo) -> None:
        super()._adopt_result(result, info)
        self.evidence_ = read_evidence(result, info.evidence) if info.evidence else None
        self.medoid_rows_ = None
        if self.algorithm == "medoids" or _abi.METRICS[self._model.info.metric] == "precomputed":
            self.medoid_rows_ = read("hc_result_medoid_rows", result, shape=info.k, dtype=np.int64)

    def _current_model(self) -> Model:
        """Programs sort or replace `cluster_centers_`, and expect predictions to follow."""
        if hasattr(self, "_model") and self._model.has_centers(self.cluster_centers_):
            return self._model
        has_outliers = hasattr(self, "_model") and self._model.info.outlier_distance < np.inf
        if _keywords.scaling(self.scaling) or self.outlier_share or has_outliers:
            raise ValueError(
                "cluster_centers_ was changed, but centres alone make no model with a scaling or an outlier share. "
                "Fit again, with them as init."
            )
        centers = Dataset(self.cluster_centers_, name="cluster_centers_")
        if len(names := getattr(self, "feature_names_in_", [])) == centers.columns:
            centers.names = list(names)
        matrix = None
        if self.metric_matrix is not None:
            matrix = _keywords.metric_matrix(self.metric_matrix, centers.columns).ctypes
        metric = _keywords.metric(self.metric)
        self._model = Model(Handle("model", "hc_model_from_centers", centers.view(), metric, matrix, None))
        self.n_clusters_ = centers.rows
        return self._model

    def __sklearn_tags__(self) -> Any:
        """For scikit-learn from 1.6."""
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = _keywords.is_word(self.metric, "precomputed")
        tags.input_tags.sparse = not tags.input_tags.pairwise
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """For scikit-learn before 1.6."""
        return {
            "pairwise": _keywords.is_word(self.metric, "precomputed"),
            "preserves_dtype": [np.float64, np.float32],
            # It shuffles the rows, and expects the clusters in the same order. scikit-learn's KMeans is excused too.
            "_xfail_checks": {"check_sample_weights_invariance": "the clusters' order depends on that of the rows"},
        }


def _plain(distances: NDArray[np.float64], model: Model, data: Dataset) -> NDArray[Any]:
    if _abi.METRICS[model.info.metric] in SQUARED_METRICS:
        np.sqrt(distances, out=distances)
    return distances.astype(np.float32) if data.is_single else distances
