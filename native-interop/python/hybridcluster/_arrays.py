"""Turns what a caller passes into arrays of floats, copying only what the library cannot read as it is.

Some messages hold the phrases that scikit-learn's checks, and programs written for it, look for.
"""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class WrongType(ValueError, TypeError):
    """Bad input is always a ValueError. Where the type is at fault, scikit-learn's users expect a TypeError."""


def is_sparse(value: object) -> bool:
    # Whoever has a sparse matrix has imported SciPy.
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def column_names(table: object) -> list[str] | None:
    """A data frame's names, if all are strings."""
    names = list(getattr(table, "columns", []))
    return names if names and all(isinstance(name, str) for name in names) else None


def as_array(name: str, value: Any) -> NDArray[Any]:
    """An array of any type, in which what pandas or a mask calls missing is NaN."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is no array: {error}") from None
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        return np.where(value.mask, np.nan, array)
    if array.dtype == object and hasattr(value, "isna"):
        return np.where(np.asarray(value.isna()), np.nan, array)
    return array


def as_floats(name: str, value: Any, names: list[str] | None = None) -> NDArray[Any]:
    """float32 where that holds every value of the type, and otherwise float64."""
    array = as_array(name, value)
    if array.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: give {name}'s real and imaginary parts as separate columns.")
    if array.dtype.kind not in "biufO":
        raise WrongType(f"{name} holds values of the type {array.dtype}, but it must hold numbers.")
    dtype = np.dtype(np.float32 if np.can_cast(array.dtype, np.float32) else np.float64)
    try:
        return array if array.dtype == dtype else array.astype(dtype, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise WrongType(f"{name} must hold numbers only{_first_text_column(array, names)}: {error}") from None


def _first_text_column(array: NDArray[Any], names: list[str] | None) -> str:
    for column in range(array.shape[1] if array.ndim == 2 else 0):
        try:
            array[:, column].astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            return f", but column {names[column] if names else column!r} does not"
    return ""


def packed(array: NDArray[Any], dtype: DTypeLike = None) -> NDArray[Any]:
    """The array itself if it is of that type, aligned and in C order, and otherwise such a copy."""
    return np.require(array, dtype, ["C", "A"])


def check_table(name: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise ValueError(
            f"{name} has the shape {shape}, but it must have rows and columns. Reshape your data with "
            "reshape(-1, 1) if it is one column, or reshape(1, -1) if it is one row."
        )
    if shape[1] == 0:
        raise ValueError(f"{name} has 0 feature(s) (shape={shape}) while a minimum of 1 is required.")


def as_weights(sample_weight: object, rows: int) -> NDArray[Any]:
    weights = as_floats("sample_weight", sample_weight)
    if weights.shape not in ((), (rows,)):
        raise ValueError(f"sample_weight has the shape {weights.shape}, but there are {rows} rows.")
    return packed(np.broadcast_to(weights, rows), np.float64)
