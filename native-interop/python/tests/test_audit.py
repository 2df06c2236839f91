"""Audits."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn import cluster

from hybridcluster import KMeans, audit

POINTS = [[0, 0], [1, 0], [2, 0], [9, 9], [9, 8], [50, 50]]


def test_judges_scikit_learns_fit_and_its_claims(noise):
    theirs = cluster.KMeans(12, n_init=1, tol=0, random_state=0).fit(noise)
    report = audit(noise, theirs.labels_, centers=theirs.cluster_centers_, cost=theirs.inertia_)
    assert (report.level, report.k, report.misassigned_rows) == ("lloyd", 12, 0)
    assert report.cost == pytest.approx(theirs.inertia_)
    assert report.improving_moves > 0 and report.lower_bound <= report.polished_cost < report.cost
    assert abs(report.claimed_cost_error) < 1e-9 and report.claimed_center_error < 1e-9
    assert report.verdict in str(report)
    assert audit(noise, report.polished_labels).level == "hartigan"


@pytest.mark.parametrize(
    "left, right, out",
    [(7, -5, -1), (2**40, 2**41, -1), (1.0, 2.0, -1.0), (2.0**40, 2.0, -1.0), ("b", "a", "c")],
)
@pytest.mark.parametrize("container", [list, pd.Series])
def test_polished_labels_keep_the_names_that_were_given(left, right, out, container):
    report = audit(POINTS, container([left, left, right, right, right, out]))
    assert (report.level, report.misassigned_rows, report.polished_cost) == ("none", 1, 2.5)
    assert_array_equal(report.polished_labels, [left, left, left, right, right, out])


def test_what_was_not_asked_for_is_none():
    report = audit(POINTS, [0, 0, 0, 1, 1, 2], polish=False, bound="none", sample_weight=2)
    assert report.cost == 5
    assert report.polished_labels is report.polished_cost is report.lower_bound is report.claimed_cost_error is None


def test_measures_as_the_fit_did(noise):
    keywords = dict(metric="mahalanobis", metric_matrix=np.diag([1, 2, 3, 4, 5]), scaling="zscore")
    fit = KMeans(4, **keywords).fit(noise)
    assert audit(noise, fit.labels_, **keywords).cost == pytest.approx(fit.inertia_)


def test_the_tight_bound_beats_the_spectral_one_and_leaves_a_proof(noise, tmp_path):
    rows = noise[:60, :2]
    labels = KMeans(4).fit_predict(rows)
    tight = audit(rows, labels, bound="tight", bound_seconds=100, certificate=tmp_path / "proof.npz")
    assert audit(rows, labels).lower_bound < 0.8 * tight.cost < tight.lower_bound <= tight.cost
    assert np.load(tmp_path / "proof.npz").files


@pytest.mark.parametrize(
    "labels, message",
    [
        ([0, 1], r"labels has the shape \(2,\), but there are 6 rows"),
        ([0, 0, 0.5, 1, 1, 1], "The label of row 2 is 0.5"),
        (pd.Series([0, None, 0, 1, 1, 1], dtype="Int64"), "The label of row 1 is nan"),
        (pd.Series(["a", "a", "a", None, "b", "b"]), "The label of row 3 is nan"),
        ([None] * 6, "must hold integers or strings"),
    ],
)
def test_bad_labels(labels, message):
    with pytest.raises(ValueError, match=message):
        audit(POINTS, labels)
