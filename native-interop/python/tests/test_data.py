"""What is viewed, what is converted, and what is refused."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from hybridcluster import KMeans, load

COUNTS = np.random.default_rng(3).poisson(0.8, size=(120, 6))


def unsorted(matrix):
    """With each row's entries from right to left, as scikit-learn's vectorisers may leave them."""
    mirrored = sparse.csr_matrix(matrix[:, ::-1])
    return sparse.csr_matrix((mirrored.data, matrix.shape[1] - 1 - mirrored.indices, mirrored.indptr), matrix.shape)


def halved(matrix):
    """With each entry stored as two halves."""
    whole = sparse.csr_matrix(matrix)
    return sparse.csr_matrix((whole.data.repeat(2) / 2, whole.indices.repeat(2), whole.indptr * 2), matrix.shape)


def wide_indices(matrix):
    wide = sparse.csr_matrix(matrix)
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    return wide


def unaligned(matrix):
    return np.frombuffer(b"\0" + matrix.astype(float).tobytes(), offset=1).reshape(matrix.shape)


FORMS = {
    **{name: lambda x, name=name: x.astype(name) for name in ("i8", "u1", "f2", "f4", ">f8", "longdouble", "O")},
    "list": np.ndarray.tolist,
    "fortran": lambda x: np.asfortranarray(x, float),
    "rows apart": lambda x: x.astype(float).repeat(2, axis=0)[::2],
    "columns apart": lambda x: x.astype(float).repeat(2, axis=1)[:, ::2],
    "backwards": lambda x: x[::-1].astype(float)[::-1],
    "unaligned": unaligned,
    "masked": np.ma.masked_invalid,
    "frame": pd.DataFrame,
    "mixed frame": lambda x: pd.DataFrame(x, columns=list("abcdeé")).astype({"a": "Int64", "b": "float32"}),
    "csr": sparse.csr_matrix,
    "csr array": sparse.csr_array,
    "csc": sparse.csc_matrix,
    "coo": sparse.coo_matrix,
    "lil": sparse.lil_matrix,
    "dok": sparse.dok_matrix,
    "unsorted": unsorted,
    "duplicates": halved,
    "wide indices": wide_indices,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_fit(form):
    start = COUNTS[:4] + np.random.default_rng(0).uniform(size=(4, 6))
    expected = KMeans(4, init=start, algorithm="lloyd").fit(COUNTS.astype(float))
    rows = FORMS[form](COUNTS)
    fit = KMeans(4, init=start, algorithm="lloyd").fit(rows)
    assert_array_equal(fit.labels_, expected.labels_)
    assert_array_equal(fit.predict(rows), expected.labels_)
    assert_allclose(fit.cluster_centers_, expected.cluster_centers_, atol=1e-12)
    assert fit.transform(rows).dtype == (np.float32 if form == "f4" else np.float64)


def test_large_integers_are_not_rounded_to_float32():
    assert KMeans(1).fit(np.array([[2**24 + 1, 0]], np.int32)).cluster_centers_[0, 0] == 2**24 + 1


@pytest.mark.parametrize("make", [unsorted, halved])
def test_a_sparse_matrix_is_not_put_in_order(make):
    matrix = make(COUNTS.astype(float))
    KMeans(3).fit(matrix)
    assert_array_equal(matrix.indices, make(COUNTS).indices)
    assert_array_equal(matrix.data, make(COUNTS).data)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(
    "form, is_copied",
    [
        (np.asarray, False),
        (lambda x: x[::2, :150], False),
        (sparse.csr_matrix, False),
        (unsorted, False),
        (np.asfortranarray, True),
    ],
)
def test_what_is_copied(dtype, form, is_copied):
    rows = form(np.random.default_rng(0).random((4000, 200), dtype))
    tracemalloc.start()
    try:
        KMeans(2, algorithm="lloyd", tol=1).fit(rows).predict(rows)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (peak > rows.size) == is_copied  # a byte for each value


def test_a_data_frames_names_are_kept_and_checked(blobs, tmp_path):
    frame = pd.DataFrame(blobs, columns=["höhe", "b", "c"])
    fit = KMeans(4).fit(frame)
    fit.save(tmp_path / "model")
    assert list(load(tmp_path / "model").feature_names_in_) == ["höhe", "b", "c"]
    assert_array_equal(fit.predict(blobs), fit.labels_)
    with pytest.raises(ValueError, match="Column 1 is 'c', but it was 'b'"):
        fit.predict(frame[["höhe", "c", "b"]])
    assert not hasattr(fit.fit(blobs), "feature_names_in_")


def damaged(part, change):
    matrix = wide_indices(np.eye(3))
    setattr(matrix, part, change(getattr(matrix, part)))
    return matrix


@pytest.mark.parametrize(
    "rows, message",
    [
        ([[1, 2], [3, np.nan]], r"Row 1, column 1 \(counted from 0\): the value is NaN"),
        ([[1, None], [3, 4]], "Row 0, column 1.*NaN"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 3), "Row 1, column 0.*NaN"),
        (pd.DataFrame({"a": [1, 2], "b": pd.array([1, None])}), "Row 1, column 1.*NaN"),
        (sparse.csr_matrix([[0, np.inf], [1, 0]]), "Row 0, column 1.*inf"),
        (pd.DataFrame({"a": [1, 2], "city": ["Rome", "Oslo"]}), "column 'city' does not"),
        (pd.DataFrame({"day": pd.to_datetime(["2020-01-01", "2020-01-02"])}), "must hold numbers"),
        ([["a", "b"], ["c", "d"]], "must hold numbers"),
        ([[1, 2], [3]], "X is no array"),
        ([1, 2, 3], "Reshape your data"),
        (np.zeros((2, 2, 2)), "must have rows and columns"),
        (None, "must have rows and columns"),
        (np.zeros((0, 2)), "The data have no rows"),
        (sparse.csr_matrix([[1j, 0], [0, 1]]), "Complex data"),
        (damaged("indptr", lambda starts: starts[:-1]), "damaged"),
        (damaged("indices", lambda indices: indices[:-1]), "damaged"),
        (damaged("indptr", lambda starts: starts * 9), "Row 0"),
        (damaged("indices", lambda indices: indices + 2**32), "Row 0"),
    ],
)
def test_bad_rows_are_a_value_error(rows, message):
    with pytest.raises(ValueError, match=message):
        KMeans(2).fit(rows)


@pytest.mark.parametrize(
    "weights, message",
    [([1, 1], "but there are 3 rows"), ([1, -1, 1], "Row 1"), ([0, 0, 0], "weight of zero"), ("abc", "numbers")],
)
def test_bad_weights_are_a_value_error(weights, message):
    with pytest.raises(ValueError, match=message):
        KMeans(2).fit(np.eye(3), sample_weight=weights)


def test_bad_files(tmp_path):
    (tmp_path / "text").write_text("no model")
    with pytest.raises(ValueError, match="model"):
        load(tmp_path / "text")
    with pytest.raises(OSError, match="absent"):
        load(tmp_path / "absent")
    with pytest.raises(OSError, match="absent"):
        KMeans(2).fit(np.eye(3)).save(tmp_path / "absent" / "model")
