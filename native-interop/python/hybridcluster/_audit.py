"""Judging labels from any tool."""

from __future__ import annotations

import math
from ctypes import byref, sizeof
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi, _keywords
from ._arrays import WrongType, as_array
from ._dataset import Dataset, dense_view
from ._estimator import warn
from ._interrupts import interruptibly
from ._library import Handle, call, read


@dataclass(frozen=True, eq=False)
class AuditReport:
    """What an audit found. `str` gives all of it as text. What was not asked for, or the metric lacks, is None."""

    level: str
    """The strongest that holds of "none", "lloyd" (no row has a nearer centre), "hartigan" (no move of one row lowers
    the cost) and "optimal"."""
    verdict: str
    """A few plain sentences."""
    k: int
    cost: float
    cost_error: float | None
    """A bound on how far the cost is from its exact value."""
    misassigned_rows: int
    """The rows that have a nearer centre."""
    improving_moves: int | None
    """The rows whose move alone lowers the cost."""
    fragile_rows: int | None
    """The rows that float32 dot products could flip."""
    empty_clusters: int
    duplicate_centers: int
    claimed_cost_error: float | None
    claimed_center_error: float | None
    lower_bound: float | None
    """No clustering into k clusters costs less."""
    polished_cost: float | None
    """The cost after Hartigan's method has run from the labels."""
    polished_labels: NDArray[Any] | None = field(repr=False)
    """The labels then, named as they were given."""
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def audit(
    X: Any,
    labels: Any,
    *,
    sample_weight: object = None,
    metric: str = "euclidean",
    metric_matrix: Any = None,
    scaling: str | None = None,
    centers: Any = None,
    cost: float | None = None,
    polish: bool = True,
    bound: str = "spectral",
    bound_seconds: float | None = None,
    certificate: _keywords.Path | None = None,
    threads: int | None = None,
) -> AuditReport:
    """Judges a clustering of the rows of X.

    Parameters
    ----------
    labels : array
        Any integers or strings, one for each row. The number -1 leaves a row out.
    sample_weight, metric, metric_matrix, scaling, threads
        As for KMeans. Give those that the clustering was made with.
    centers, cost
        What the other tool claimed. The centres come in rising order of the labels.
    polish : bool
        Find what Hartigan's method would gain.
    bound : str
        How the best possible cost is bounded: "spectral" (quick, but often weak), "tight" (seconds to minutes) or
        "none".
    bound_seconds : float or None
        The most time for the tight bound.
    certificate : path or None
        A .npz file for the proof of the tight bound.
    """
    data = Dataset(X, sample_weight)
    numbers, names = _number(labels, data.rows)
    options = _abi.AuditOptions()
    call("hc_audit_options_init", byref(options), sizeof(options))
    options.metric = _keywords.metric(metric)
    options.scaling = _keywords.scaling(scaling)
    options.threads = _keywords.threads(threads)
    options.polish = _keywords.flag("polish", polish)
    options.bound = _keywords.choice("bound", bound, _abi.BOUNDS)
    if metric_matrix is not None:
        options.point("metric_matrix", _keywords.metric_matrix(metric_matrix, data.columns).ctypes)
    if centers is not None:
        options.point("claimed_centers", dense_view("centers", centers))
    if cost is not None:
        options.claimed_cost = _keywords.real("cost", cost)
    if bound_seconds is not None:
        options.bound_seconds = _keywords.real("bound_seconds", bound_seconds)
    if certificate is not None:
        options.certificate = _keywords.path("certificate", certificate)

    def work(cancellation: Handle) -> Handle:
        options.point("cancellation", cancellation)
        return data.use(lambda rows: Handle("audit", "hc_audit_run", rows, numbers.ctypes, data.rows, byref(options)))

    return _report(interruptibly(work), data.rows, names)


def _number(labels: Any, rows: int) -> tuple[NDArray[np.int32], NDArray[Any] | None]:
    """The labels as 32-bit integers. If they were anything else, also the label for each number, and last for -1."""
    given = as_array("labels", labels)
    if given.shape != (rows,):
        raise ValueError(f"labels has the shape {given.shape}, but there are {rows} rows.")
    if given.dtype == object:
        given = _of_one_type(given)
    if given.dtype.kind not in "biufUS":
        raise WrongType(f"labels holds values of the type {given.dtype}, but it must hold integers or strings.")
    if given.dtype.kind == "f" and (broken := np.flatnonzero(~np.isfinite(given) | (given != np.floor(given)))).size:
        raise ValueError(f"The label of row {broken[0]} is {given[broken[0]]}. Give an integer; -1 leaves a row out.")
    is_number = given.dtype.kind in "iuf"
    if is_number and -2**31 <= int(given.min(initial=0)) and int(given.max(initial=0)) < 2**31:
        return given.astype(np.int32), None
    kept = given != -1 if is_number else np.ones(rows, bool)
    numbers = np.full(rows, -1, np.int32)
    names, numbers[kept] = np.unique(given[kept], return_inverse=True)
    return numbers, np.append(names, given[~kept][:1])


def _of_one_type(labels: NDArray[Any]) -> NDArray[Any]:
    # NumPy would turn a missing value among strings into the string "nan", and so into a cluster.
    is_text = np.array([isinstance(label, str) for label in labels], bool)
    if is_text.any() and not is_text.all():
        row = int(is_text.argmin())
        raise WrongType(f"The label of row {row} is {labels[row]!r}, but others are strings.")
    return np.array(labels.tolist())


def _report(findings: Handle, rows: int, names: NDArray[Any] | None) -> AuditReport:
    info = _abi.AuditInfo()
    call("hc_audit_get_info", findings, byref(info))
    polished = None
    if not math.isnan(info.polished_cost):
        polished = read("hc_audit_polished_labels", findings, shape=rows, dtype=np.int32)
    warn(info.bound_notice)
    return AuditReport(
        level=_abi.LEVELS[info.level],
        verdict=info.verdict.decode(),
        k=info.k,
        cost=info.cost,
        cost_error=_real(info.cost_error),
        misassigned_rows=info.misassigned_rows,
        improving_moves=_count(info.improving_moves),
        fragile_rows=_count(info.fragile_rows),
        empty_clusters=info.empty_clusters,
        duplicate_centers=info.duplicate_centers,
        claimed_cost_error=_real(info.claimed_cost_error),
        claimed_center_error=_real(info.claimed_center_error),
        lower_bound=_real(info.lower_bound),
        polished_cost=_real(info.polished_cost),
        polished_labels=polished if polished is None or names is None else names[polished],
        text=info.report.decode(),
    )


def _real(value: float) -> float | None:
    return None if math.isnan(value) else value


def _count(value: int) -> int | None:
    return None if value < 0 else value
