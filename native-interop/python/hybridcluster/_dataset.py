"""Rows as the library views them."""

from __future__ import annotations

from ctypes import c_char_p
from typing import Any, Callable, TypeVar

import numpy as np

from . import _abi
from ._arrays import as_array, as_floats, as_weights, check_table, column_names, is_sparse, packed
from ._library import Handle

T = TypeVar("T")


class Dataset:
    """An array, a sparse matrix, a data frame or a list of rows, with the weights if there are any."""

    def __init__(self, table: Any, sample_weight: object = None, name: str = "X") -> None:
        self.names = column_names(table)
        self._name = name
        self._is_sparse = is_sparse(table)
        given = table if self._is_sparse else as_array(name, table)
        check_table(name, given.shape)
        self.values = given.tocsr() if is_sparse(given) else as_floats(name, given, self.names)
        self.is_single = bool(given.dtype == np.float32)
        self.rows, self.columns = map(int, given.shape)
        self.weights = None if sample_weight is None else as_weights(sample_weight, self.rows)

    def use(self, work: Callable[[Handle], T]) -> T:
        """Calls work(hc_dataset)."""
        try:
            return work(self.view())
        except ValueError:
            # SciPy adds up the entries that share a place, and the library refuses them. They are rare, and looking
            # for them first would cost a sort of every matrix.
            if not (self._is_sparse and self._sum_duplicates()):
                raise
        return work(self.view())

    def view(self) -> Handle:
        weights = None if self.weights is None else self.weights.ctypes
        view = self._sparse_view(weights) if self._is_sparse else self._dense_view(weights)
        if self.names is None:
            return view
        names = (c_char_p * self.columns)(*(name.encode(errors="replace") for name in self.names))
        return Handle("dataset", "hc_dataset_with_column_names", view, names, self.columns)

    def _dense_view(self, weights: object) -> Handle:
        # Whole rows may lie apart, as in X[::2] or X[:, :3].
        values, size = self.values, self.values.itemsize
        stride, rest = divmod(values.strides[0], size)
        if rest or stride < self.columns or values.strides[1] != size or not values.flags.aligned:
            values, stride = packed(values), self.columns
        kind = _abi.TYPES.index(values.dtype.name)
        return Handle("dataset", "hc_dataset_dense", values.ctypes, kind, self.rows, self.columns, stride, weights)

    def _sparse_view(self, weights: object) -> Handle:
        matrix = self.values
        if matrix.indptr.shape != (self.rows + 1,) or matrix.indices.shape != matrix.data.shape:
            raise ValueError(f"{self._name} is damaged: the lengths of its indptr, indices and data do not agree.")
        values = packed(as_floats(self._name, matrix.data))

        # An index that 32 bits cannot hold stays outside the matrix, where the library refuses it.
        indices = matrix.indices if matrix.indices.dtype == np.int32 else matrix.indices.clip(-1, 2**31 - 1)
        is_narrow = matrix.indptr.dtype == np.int32
        return Handle(
            "dataset",
            "hc_dataset_sparse_narrow" if is_narrow else "hc_dataset_sparse",
            values.ctypes,
            _abi.TYPES.index(values.dtype.name),
            packed(indices, np.int32).ctypes,
            packed(matrix.indptr, np.int32 if is_narrow else np.int64).ctypes,
            self.rows,
            self.columns,
            values.size,
            weights,
        )

    def _sum_duplicates(self) -> bool:
        """Goes on with a copy in which they are added up, and says whether there were any."""
        try:
            summed = self.values.copy()
            summed.check_format(full_check=True)
        except ValueError:
            return False
        stored = summed.nnz
        summed.sum_duplicates()
        self.values = summed
        return bool(summed.nnz < stored)


def dense_view(name: str, table: Any) -> Handle:
    """Of a few rows, such as centres."""
    return Dataset(table.toarray() if is_sparse(table) else table, name=name).view()
