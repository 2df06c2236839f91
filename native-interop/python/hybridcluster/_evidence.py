"""Why a fit chose its number of clusters."""

from __future__ import annotations

from ctypes import byref
from dataclasses import dataclass, field

import numpy as np

from . import _abi
from ._library import Handle, call, read


@dataclass(frozen=True)
class Evidence:
    """Why n_clusters="auto" chose its k. `str` gives it in sentences."""

    structure: str
    """Is "separated" by valleys in the density, "overlapping", or "none" if the rows are one blob and k is 1."""
    suggested_k: int
    """The k found or, if that is 1, the k to try for segments anyway."""
    runners_up: tuple[int, ...]
    """The other values of k with the highest scores, best first."""
    candidates: dict[int, float]
    """Each k above 1 that was tried, and its score: a silhouette, of at most 1."""
    separated_groups: int
    """The groups that valleys part; 1 if there is no valley."""
    significance: float
    """Of the weakest of those valleys, in standard errors."""
    depth: float
    """The share by which the density falls in it."""
    threshold: float
    """The significance that a valley needed."""
    rows_examined: int
    """Fewer than all, if the data are large."""
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def read_evidence(result: Handle, text: bytes) -> Evidence:
    found = _abi.Evidence()
    call("hc_result_get_evidence", result, byref(found))
    ks = np.empty(found.candidates, np.int64)
    scores = read("hc_result_candidates", result, ks.ctypes, shape=found.candidates, dtype=np.float64)
    return Evidence(
        structure=_abi.STRUCTURES[found.structure],
        suggested_k=found.suggested_k,
        runners_up=tuple(read("hc_result_runners_up", result, shape=found.runners_up, dtype=np.int64).tolist()),
        candidates=dict(zip(ks.tolist(), scores.tolist())),
        separated_groups=found.separated_groups,
        significance=found.significance,
        depth=found.depth,
        threshold=found.threshold,
        rows_examined=found.rows_examined,
        text=text.decode(),
    )
