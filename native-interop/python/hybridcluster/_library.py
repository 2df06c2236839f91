"""Calls into the C library: its errors, its handles, and the refusal to run after a fork.

ctypes releases the GIL for each call.
"""

from __future__ import annotations

import ctypes
import os
import re
import sys
import weakref
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _abi


def _open() -> ctypes.CDLL:
    names = {"win32": "hybridcluster.dll", "darwin": "libhybridcluster.dylib"}
    path = Path(__file__).with_name(names.get(sys.platform, "libhybridcluster.so"))
    if not path.exists():
        raise ImportError(f"{path} is missing. Install the wheel that build-wheel makes; the source alone cannot run.")
    library = ctypes.CDLL(str(path))
    for name in _abi.TEXT_FUNCTIONS:
        getattr(library, name).restype = ctypes.c_char_p
    for name in _abi.FREE_FUNCTIONS:
        getattr(library, name).restype = None
    for name, parameters in _abi.STATUS_FUNCTIONS.items():
        getattr(library, name).argtypes = [_abi.PARAMETERS[letter] for letter in parameters]
    return library


# Opening the library starts nothing. The first call starts its runtime, which does not survive a fork.
_library = _open()
_started_in: int | None = None


def _enter() -> None:
    global _started_in
    if _started_in is None:
        _started_in = os.getpid()
    elif _started_in != os.getpid():
        raise RuntimeError(
            "hybridcluster cannot run in a process that was forked after its parent had used it. Start workers with "
            'spawn, as in multiprocessing.get_context("spawn"), or fork them before the first use.'
        )


def _last_error() -> str:
    # With infinity as Python spells it, which is also what scikit-learn's checks look for.
    message: str = _library.hc_last_error().decode(errors="replace")
    return re.sub(r"( is -?)Infinity\b", r"\1inf", message)


def call(function: str, *arguments: object) -> None:
    """Calls a function that returns a status, and raises the library's message if it fails."""
    _enter()
    status = getattr(_library, function)(*arguments)
    if status:
        raise _abi.ERRORS.get(status, RuntimeError)(_last_error())


def read(function: str, *arguments: object, shape: int | tuple[int, int], dtype: DTypeLike) -> NDArray[Any]:
    """Calls a function whose last parameters are a buffer and its capacity."""
    buffer = np.empty(shape, dtype)
    call(function, *arguments, buffer.ctypes, buffer.size)
    return buffer


def _free(kind: str, pointer: ctypes.c_void_p) -> None:
    if _started_in == os.getpid():
        getattr(_library, f"hc_{kind}_free")(pointer)


class Handle:
    """An hc_<kind>, which a function returns through its last parameter. It is freed with this object."""

    def __init__(self, kind: str, function: str, *arguments: object) -> None:
        self._as_parameter_ = ctypes.c_void_p()

        # A data set views the memory that it was made over.
        self._viewed = arguments if kind == "dataset" else ()

        # Not at exit, when a daemon thread may still be using it.
        weakref.finalize(self, _free, kind, self._as_parameter_).atexit = False
        call(function, *arguments, ctypes.byref(self._as_parameter_))


def version() -> str:
    return str(_library.hc_version().decode())


def instruction_set() -> str:
    """The instruction set in use: "avx512", "avx2", "vector128" or "scalar"."""
    _enter()
    name = _library.hc_isa()
    if name is None:
        raise RuntimeError(_last_error())
    return str(name.decode())
