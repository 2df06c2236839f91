"""Checks the certificate of a tight lower bound, with NumPy alone. docs/audit.md gives the proof.

Usage: python3 check_bound.py CERTIFICATE.npz
"""
import sys

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

file = np.load(sys.argv[1])
k, cosine, claim, weights = int(file["k"]), bool(file["cosine"]), float(file["bound"]), file["weights"]
dense = file["rows"] if "rows" in file else None
indptr, indices, data = (file.get(name) for name in ("indptr", "indices", "data"))


def points(rows: Integers) -> Floats:
    """Some rows, if sparse in just the columns that they use; for the cosine, their directions."""
    if dense is not None:
        x: Floats = dense[rows]
    else:
        entries = np.concatenate([np.arange(indptr[i], indptr[i + 1]) for i in rows])
        used, columns = np.unique(indices[entries], return_inverse=True)
        x = np.zeros((len(rows), len(used)))
        x[np.repeat(np.arange(len(rows)), np.diff(indptr)[rows]), columns] = data[entries]
    if cosine:
        x = x / np.linalg.norm(x, axis=1, keepdims=True)
    return x


def part_bound(p: int) -> float:
    """u'Mu plus the k - 1 least eigenvalues of M on the complement of u, for an M that is nowhere above the costs."""
    x, w = points(file[f"rows_{p}"]), file[f"weights_{p}"]
    u = np.sqrt(w / w.sum())
    costs = np.outer(np.sqrt(w), np.sqrt(w)) * np.array([((x - row) ** 2).sum(axis=1) for row in x]) / 2

    # Each cut adds a multiple of p_aj - p_aa + (p_ah - p_jh), which no clustering makes positive.
    (a, j, h), times = file[f"cuts_{p}"].T, np.maximum(file[f"multipliers_{p}"], 0)
    cuts = np.zeros_like(costs)
    for place, amount in [((a, j), times), ((a, a), -times), ((a, h), times * (h >= 0)), ((j, h), -times * (h >= 0))]:
        np.add.at(cuts, place, amount)
    costs += (cuts + cuts.T) / 2 / np.outer(u, u)

    m = np.zeros_like(costs)
    m[np.tril_indices(len(u))] = file[f"m_{p}"]
    m = np.minimum(m + np.tril(m, -1).T, costs)
    complement = np.linalg.qr(u[:, None], mode="complete")[0][:, 1:]
    bound = u @ m @ u + np.linalg.eigvalsh(complement.T @ m @ complement)[: k - 1].sum()

    # Without this, the mere rounding of a huge M or of huge multipliers could pass for a proof.
    terms = times * (1 / u[a] + (h >= 0) / u[h]) * (1 / u[a] + 1 / u[j])
    size = 4 * k * len(u) * np.hypot.reduce(m.ravel()) + 16 * terms.sum()
    return float(bound - np.finfo(float).eps * size) if len(u) >= k else 0


def spectral_bound(rows: Integers) -> float:
    """The total scatter, less its k - 1 largest eigenvalues."""
    x, w = points(rows), weights[rows]
    x = (x - np.average(x, axis=0, weights=w)) * np.sqrt(w)[:, None]
    return float((np.linalg.svd(x, compute_uv=False)[k - 1:] ** 2).sum())


# Under the cosine a row of zeros has no direction: it is in no part, and always costs its weight.
filled = (dense != 0).any(axis=1) if dense is not None else np.diff(np.r_[0, np.cumsum(data != 0)][indptr]) > 0
available = weights * filled if cosine else weights


def as_cost(squares: float) -> float:
    """A bound on the squared Euclidean cost of the points, as one on the cost of the rows."""
    if not cosine:
        return squares
    share = min(1, squares / available.sum()) if squares > 0 else 0
    return float(weights[~filled].sum() + squares / (1 + np.sqrt(1 - share)))


spent = np.zeros_like(weights)
for part in range(int(file["parts"])):
    np.add.at(spent, file[f"rows_{part}"], np.abs(file[f"weights_{part}"]))
if not (spent <= available * (1 + 1e-12)).all():
    sys.exit("The parts use more weight than the rows have.")
proved = as_cost(sum(max(part_bound(part), 0) for part in range(int(file["parts"]))))
if proved < claim * (1 - 1e-9):
    proved = max(proved, as_cost(spectral_bound(np.flatnonzero(available))))
if not proved >= claim * (1 - 1e-9):
    sys.exit(f"The certificate claims {claim:.12g}, but proves only {proved:.12g}.")
print(f"Checked: no clustering of these {np.count_nonzero(weights)} rows into {k} costs less than {claim:.9g}.")
