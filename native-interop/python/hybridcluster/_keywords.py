"""Turns keywords into the fields of an options struct.

ctypes would wrap an integer that is too large, so types and sizes are checked here. The library checks the rest.
"""

from __future__ import annotations

import os
from numbers import Integral, Real
from typing import Any, Mapping, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._arrays import WrongType, as_floats, packed

Path = Union[str, "os.PathLike[str]"]
Seed = Union[int, np.random.RandomState, np.random.Generator, None]

MOST_INT32 = 2**31 - 1
MOST_INT64 = 2**63 - 1


def is_word(value: object, word: str) -> bool:
    """Whether a keyword, which may be an array, is that word."""
    return isinstance(value, str) and value == word


def whole(name: str, value: object, least: int = 1, most: int = MOST_INT32, alternative: str = "") -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise WrongType(f"{name} is {value!r}, but it must be an integer{alternative}.")
    if not least <= int(value) <= most:
        raise ValueError(f"{name} is {value}, but it must be from {least} to {most}{alternative}.")
    return int(value)


def whole_or(default: int, name: str, value: object, least: int = 1, most: int = MOST_INT32) -> int:
    """`default` stands for None."""
    return default if value is None else whole(name, value, least, most, ", or None")


def whole_or_auto(default: int, name: str, value: object) -> int:
    """`default` stands for "auto"."""
    return default if is_word(value, "auto") else whole(name, value, alternative=', or "auto"')


def real(name: str, value: object) -> float:
    if not isinstance(value, Real) or isinstance(value, bool):
        raise WrongType(f"{name} is {value!r}, but it must be a number.")
    return float(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise WrongType(f"{name} is {value!r}, but it must be True or False.")
    return bool(value)


def choice(name: str, value: object, names: Sequence[str], synonyms: Mapping[str, str] = {}) -> int:
    """The number of a name in one of the enumerations."""
    word = synonyms.get(value, value) if isinstance(value, str) else None
    if word is None or word not in names:
        raise ValueError(f"{name} is {value!r}, but it must be one of {', '.join(map(repr, names))}.")
    return names.index(word)


def path(name: str, value: object) -> bytes:
    if not isinstance(value, (str, os.PathLike)):
        raise WrongType(f"{name} is {value!r}, but it must be the path of a file.")
    text = os.fspath(value)
    if not text or "\0" in text:
        raise ValueError(f"{name} is {text!r}, which no file can be called.")
    return str(text).encode()


def metric(value: object) -> int:
    # A function of the caller's would be called for each distance, from many threads, under the GIL.
    offered = [name for name in _abi.METRICS if name != "bregman"]
    return _abi.METRICS.index(offered[choice("metric", value, offered)])


def metric_matrix(value: object, columns: int) -> NDArray[Any]:
    matrix = packed(as_floats("metric_matrix", value), np.float64)
    if matrix.shape != (columns, columns):
        raise ValueError(f"metric_matrix has the shape {matrix.shape}, but the data have {columns} columns.")
    return matrix


def scaling(value: object) -> int:
    return 0 if value is None else choice("scaling", value, _abi.SCALINGS)


def seed(random_state: object) -> int:
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(MOST_INT32))
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(MOST_INT32))
    return whole_or(0, "random_state", random_state, -MOST_INT64 - 1, MOST_INT64)


def threads(value: object) -> int:
    """0 is all cores. joblib sets OMP_NUM_THREADS in its workers, so that they share the cores."""
    limit = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    return whole_or(min(int(limit), MOST_INT32) if limit.isdecimal() else 0, "threads", value, least=0)
