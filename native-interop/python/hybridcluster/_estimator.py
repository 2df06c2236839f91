"""What k-means and trees share: the steps of a fit, its attributes, and the use of its model."""

from __future__ import annotations

import inspect
import warnings
from ctypes import byref
from typing import Any, Callable, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _abi, _keywords
from ._dataset import Dataset
from ._interrupts import interruptibly
from ._library import Handle, call, read
from ._model import Model
from ._sklearn import BaseEstimator, ClusterMixin, ConvergenceWarning, NotFittedError

C = TypeVar("C", bound="Clusterer")
T = TypeVar("T")


class ClusteringWarning(ConvergenceWarning):
    """A notice of the library's: the result is usable, but there is something to know about it."""


def warn(notices: bytes | None) -> None:
    """Warns of each line, at the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for notice in (notices or b"").decode().splitlines():
        warnings.warn(notice, ClusteringWarning, stacklevel=level)


def run_fit(data: Dataset, options: _abi.Sized, function: str, *arguments: object) -> Handle:
    """Calls function(data, arguments, options) for an hc_result."""

    def work(cancellation: Handle) -> Handle:
        options.point("cancellation", cancellation)
        return data.use(lambda rows: Handle("result", function, rows, *arguments, byref(options)))

    return interruptibly(work)


def _print_iteration(context: object, pointer: Any) -> int:
    step = pointer.contents
    print(f"Run {step.restart}, {step.stage.decode()} {step.iteration}: cost {step.cost}, {step.moved_rows} rows moved")
    return 0


class Clusterer(ClusterMixin, BaseEstimator):
    scaling: str | None
    max_iter: int
    random_state: _keywords.Seed
    threads: int | None
    verbose: int

    labels_: NDArray[np.int32]
    cluster_centers_: NDArray[np.float64]
    inertia_: float
    n_iter_: int
    converged_: bool
    n_clusters_: int
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]
    _model: Model

    def fit(self: C, X: Any, y: object = None, sample_weight: object = None) -> C:
        """Clusters the rows of X. `y` is ignored. A weight of 2 counts a row twice."""
        data = Dataset(X, sample_weight)
        if data.weights is not None and data.rows and not data.weights.any():
            raise ValueError("Every row has a weight of zero: at least one needs more.")
        result, info = self._fit(data), _abi.ResultInfo()
        call("hc_result_get_info", result, byref(info))
        self._adopt(Model(Handle("model", "hc_result_model", result)))
        self._adopt_result(result, info)
        warn(info.notices)
        return self

    def fit_predict(self, X: Any, y: object = None, sample_weight: object = None) -> NDArray[np.int32]:
        """Clusters the rows of X, and returns their labels."""
        return self.fit(X, sample_weight=sample_weight).labels_

    def predict(self, X: Any, sample_weight: object = None) -> NDArray[np.int32]:
        """The cluster of each row. The weights, which older versions of scikit-learn take, are ignored."""
        return self._apply(Model.predict, X)

    def score(self, X: Any, y: object = None, sample_weight: object = None) -> float:
        """Minus the cost of the rows: the sum of weight times distance to the centre of their predicted cluster.

        Rows predicted as outliers add nothing, so scores of different outlier shares cannot be compared.
        """
        return -self._apply(Model.cost, X, sample_weight)

    def save(self, path: _keywords.Path) -> None:
        """Writes the model file, which `load`, the tool and the .NET and C libraries read."""
        self._fitted_model().save(_keywords.path("path", path))

    def _fit(self, data: Dataset) -> Handle:
        raise NotImplementedError

    def _set_shared_options(self, options: _abi.Sized) -> None:
        options.scaling = _keywords.scaling(self.scaling)
        options.max_iterations = _keywords.whole("max_iter", self.max_iter)
        options.seed = _keywords.seed(self.random_state)
        options.threads = _keywords.threads(self.threads)
        if self.verbose:
            options.progress = _abi.Progress(_print_iteration)

    def _adopt(self, model: Model) -> None:
        """Sets the attributes that a model file holds."""
        self._model = model
        self.cluster_centers_ = model.centers()
        self.n_clusters_, self.n_features_in_ = self.cluster_centers_.shape
        vars(self).pop("feature_names_in_", None)
        if names := model.names:
            self.feature_names_in_ = np.array(names, object)

    def _adopt_result(self, result: Handle, info: _abi.ResultInfo) -> None:
        """Sets those that only a fit has."""
        self.labels_ = read("hc_result_labels", result, shape=info.rows, dtype=np.int32)
        self.inertia_ = info.cost
        self.n_iter_ = info.iterations
        self.converged_ = bool(info.converged)

    def _fitted_model(self) -> Model:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet. Call fit first.")
        return self._current_model()

    def _current_model(self) -> Model:
        return self._model

    def _apply(self, method: Callable[[Model, Dataset, int], T], X: Any, sample_weight: object = None) -> T:
        """Calls method(model, rows, threads), if the rows have the model's columns."""
        model, data = self._fitted_model(), Dataset(X, sample_weight)
        self._check_columns(data.names, data.columns, model.info.columns)
        data.names = None  # A model needs them no further.
        return method(model, data, _keywords.threads(self.threads))

    def _check_columns(self, names: list[str] | None, columns: int, expected: int) -> None:
        if columns != expected:
            raise ValueError(
                f"X has {columns} features, but {type(self).__name__} is expecting {expected} features as input."
            )
        for column, (name, known) in enumerate(zip(names or [], getattr(self, "feature_names_in_", []))):
            if name != known:
                raise ValueError(
                    "The feature names should match those that were passed during fit. "
                    f"Column {column} is {name!r}, but it was {known!r}."
                )

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "cluster_centers_")

    def __sklearn_tags__(self) -> Any:
        """For scikit-learn from 1.6."""
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.sparse = True
        return tags
