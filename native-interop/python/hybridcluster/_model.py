"""An hc_model: what labels new rows."""

from __future__ import annotations

import os
import tempfile
from ctypes import byref, c_double
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._dataset import Dataset
from ._interrupts import interruptibly
from ._library import Handle, call, read

# Below this many multiplications a call ends within milliseconds, and a thread to wait on would add a good part.
BRIEF_WORK = 10**7


class Model:
    """Immutable. It is pickled as its model file.

    The file is read at the first use and not while unpickling. So a forked worker gets as far as its task, where an
    error is reported; a multiprocessing pool would wait for ever on a worker that failed before that.
    """

    def __init__(self, source: Handle | bytes) -> None:
        self._source = source
        self._centers: NDArray[np.float64] | None = None

    def __reduce__(self) -> tuple[type[Model], tuple[bytes]]:
        source = self._source
        if isinstance(source, bytes):
            return Model, (source,)
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model")
            self.save(os.fsencode(file))
            return Model, (file.read_bytes(),)

    def __deepcopy__(self, memo: object) -> Model:
        return self

    @staticmethod
    def load(path: bytes) -> Model:
        return Model(Handle("model", "hc_model_load", path, None))

    @property
    def handle(self) -> Handle:
        source = self._source
        if isinstance(source, bytes):
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, "model")
                file.write_bytes(source)
                source = self._source = Model.load(os.fsencode(file)).handle
        return source

    @property
    def info(self) -> _abi.ModelInfo:
        info, handle = _abi.ModelInfo(), self.handle
        call("hc_model_get_info", handle, byref(info))
        info.owner = handle
        return info

    @property
    def names(self) -> list[str] | None:
        info = self.info
        return [name.decode() for name in info.column_names[:info.columns]] if info.column_names else None

    def save(self, path: bytes) -> None:
        call("hc_model_save", self.handle, path)

    def centers(self) -> NDArray[np.float64]:
        info = self.info
        return read("hc_model_centers", self.handle, shape=(info.k, info.columns), dtype=np.float64)

    def has_centers(self, centers: Any) -> bool:
        if self._centers is None:
            self._centers = self.centers()
        return np.array_equal(centers, self._centers)

    def predict(self, data: Dataset, threads: int) -> NDArray[np.int32]:
        labels = np.empty(data.rows, np.int32)
        self._measure("hc_model_predict", data, [threads], [labels.ctypes, labels.size])
        return labels

    def distances(self, data: Dataset, threads: int) -> NDArray[np.float64]:
        distances = np.empty((data.rows, self.info.k))
        self._measure("hc_model_distances", data, [threads], [distances.ctypes, distances.size])
        return distances

    def nearest(self, data: Dataset, count: int, threads: int) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
        clusters, distances = np.empty((data.rows, count), np.int32), np.empty((data.rows, count))
        self._measure("hc_model_nearest", data, [count, threads], [clusters.ctypes, distances.ctypes, clusters.size])
        return clusters, distances

    def cost(self, data: Dataset, threads: int) -> float:
        cost = c_double()
        self._measure("hc_model_cost", data, [threads], [byref(cost)])
        return cost.value

    def _measure(self, function: str, data: Dataset, settings: list[int], outputs: list[object]) -> None:
        def work(cancellation: Handle | None) -> None:
            data.use(lambda rows: call(function, self.handle, rows, *settings, cancellation, *outputs))

        if data.values.size * self.info.k < BRIEF_WORK:
            work(None)
        else:
            interruptibly(work)
