"""Estimators from model files."""

from __future__ import annotations

import os

from . import _abi, _keywords
from ._divisive import DivisiveClustering
from ._kmeans import KMeans
from ._model import Model


def load(path: _keywords.Path) -> KMeans | DivisiveClustering:
    """Reads a model file from `save`, the tool, or the .NET or C library.

    It holds the model alone, and nothing of the fit: no `labels_`, `inertia_`, `medoid_rows_` or `evidence_`.
    """
    file = _keywords.path("path", path)
    os.stat(file)  # so that a missing file is a FileNotFoundError
    model = Model.load(file)
    info = model.info
    scaling = _abi.SCALINGS[info.scaling] if info.scaling else None
    estimator: KMeans | DivisiveClustering
    if info.is_tree:
        estimator = DivisiveClustering(info.k, scaling=scaling)
    else:
        estimator = KMeans(info.k, metric=_abi.METRICS[info.metric], scaling=scaling)
    estimator._adopt(model)
    return estimator
