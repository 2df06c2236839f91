"""The options and results that are our own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score

from hybridcluster import ClusteringWarning, KMeans, load


def test_auto_finds_k_and_says_why(blobs, truth):
    fit = KMeans("auto").fit(blobs)
    assert fit.n_clusters_ == 4 and adjusted_rand_score(truth, fit.labels_) == 1
    evidence = fit.evidence_
    assert (evidence.structure, evidence.suggested_k, evidence.rows_examined) == ("separated", 4, len(blobs))
    assert evidence.significance > evidence.threshold
    assert max(evidence.candidates, key=evidence.candidates.get) == 4
    assert set(evidence.runners_up) <= set(evidence.candidates) - {4}
    assert "4" in str(evidence)
    assert fit.set_params(n_clusters=4).fit(blobs).evidence_ is None


def test_auto_warns_of_one_blob():
    with pytest.warns(ClusteringWarning, match="no cluster structure"):
        fit = KMeans("auto").fit(np.random.default_rng(0).normal(size=(500, 3)))
    assert (fit.n_clusters_, fit.evidence_.structure) == (1, "none")


def test_medoids_are_rows(noise):
    fit = KMeans(5, algorithm="medoids", metric="manhattan").fit(noise)
    assert_array_equal(noise[fit.medoid_rows_], fit.cluster_centers_)
    assert KMeans(5).fit(noise).medoid_rows_ is None


def test_medoids_of_a_matrix_of_distances():
    places = np.array([0, 1, 2, 10, 11, 12])
    fit = KMeans(2, metric="precomputed").fit(abs(places[:, None] - places))
    assert (sorted(fit.medoid_rows_), fit.inertia_) == ([1, 4], 4)
    assert_array_equal(fit.transform([abs(9 - places)])[0], abs(9 - places[fit.medoid_rows_]))


@pytest.mark.parametrize(
    "limits, least, most", [({"balanced": True}, 60, 60), ({"min_size": 45}, 45, 90), ({"max_size": 70}, 30, 70)]
)
def test_size_limits(blobs, limits, least, most):
    sizes = np.bincount(KMeans(4, **limits).fit_predict(blobs))
    assert least <= sizes.min() and sizes.max() <= most


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan", "mahalanobis"])
def test_transform_and_nearest_give_plain_distances(noise, metric):
    matrix = np.diag([1.0, 2, 3, 4, 5]) if metric == "mahalanobis" else None
    fit = KMeans(6, metric=metric, metric_matrix=matrix).fit(noise)
    extra = {} if matrix is None else {"VI": matrix}
    expected = cdist(noise, fit.cluster_centers_, metric.replace("manhattan", "cityblock"), **extra)
    clusters, distances = fit.nearest(noise, 3)
    assert_allclose(fit.transform(noise), expected)
    assert_array_equal(clusters, expected.argsort()[:, :3])
    assert_allclose(distances, np.sort(expected)[:, :3])


def test_a_long_prediction_gives_the_same_as_brief_ones(noise):
    fit = KMeans(50, effort="fast").fit(noise)
    assert_array_equal(fit.predict(np.tile(noise, (120, 1))), np.tile(fit.labels_, 120))


def test_seeds(noise):
    def cost(random_state):
        return KMeans(9, algorithm="lloyd", random_state=random_state).fit(noise).inertia_

    assert cost(None) == cost(0) != cost(1) == cost(np.int64(1))
    for make in (np.random.RandomState, np.random.default_rng):
        shared = make(5)
        assert cost(shared) == cost(make(5)) != cost(shared)


def test_init_may_be_a_function(noise):
    given = KMeans(5, init=noise[:5].tolist(), algorithm="lloyd").fit(noise)
    called = KMeans(5, init=lambda X, k, random_state: X[:k], algorithm="lloyd").fit(noise)
    assert_array_equal(called.labels_, given.labels_)


def test_a_warm_start_goes_on_from_the_last_fit(noise):
    whole = KMeans(5, algorithm="lloyd").fit(noise)
    with pytest.warns(ClusteringWarning, match="iteration limit"):
        fit = KMeans(5, algorithm="lloyd", max_iter=3, warm_start=True).fit(noise)
    assert not fit.converged_
    fit.set_params(max_iter=1000).fit(noise)
    assert fit.converged_ and fit.n_iter_ < whole.n_iter_
    assert_array_equal(fit.labels_, whole.labels_)


def test_predictions_follow_changed_centres(blobs):
    fit = KMeans(4).fit(blobs)
    assert_array_equal(fit.predict(blobs), fit.labels_)
    fit.cluster_centers_[:] = fit.cluster_centers_[::-1].copy()
    assert_array_equal(fit.predict(blobs), 3 - fit.labels_)

    unfitted = KMeans(metric="manhattan")
    unfitted.cluster_centers_ = [[0, 0], [5, 5]]
    assert_array_equal(unfitted.transform([[1, 2]]), [[3, 7]])

    scaled = KMeans(4, scaling="zscore").fit(blobs)
    scaled.cluster_centers_ += 1
    with pytest.raises(ValueError, match="cluster_centers_ was changed"):
        scaled.predict(blobs)


def test_a_loaded_model_does_not_lose_its_outlier_rule_to_new_centres(blobs, tmp_path):
    KMeans(4, outlier_share=0.1).fit(blobs).save(tmp_path / "model")
    loaded = load(tmp_path / "model")
    loaded.cluster_centers_ = loaded.cluster_centers_[::-1]
    with pytest.raises(ValueError, match="cluster_centers_ was changed"):
        loaded.predict(blobs)


def test_a_missing_model_is_a_file_not_found(tmp_path):
    with pytest.raises(FileNotFoundError):
        load(tmp_path / "none")


def test_scikit_learns_placeholder_for_n_init_is_taken(blobs):
    assert KMeans(4, n_init="warn").fit(blobs).inertia_ == KMeans(4).fit(blobs).inertia_


def test_a_checkpoint_is_written_and_refused_for_other_data(noise, tmp_path):
    estimator = KMeans(5, checkpoint=tmp_path / "progress", checkpoint_interval=0)
    assert estimator.fit(noise).inertia_ == KMeans(5).fit(noise).inertia_
    with pytest.raises(ValueError, match="checkpoint"):
        estimator.fit(noise + 1)


def test_only_a_verbose_fit_prints(noise, capfd):
    KMeans(5, algorithm="lloyd").fit(noise)
    assert capfd.readouterr() == ("", "")
    fit = KMeans(5, algorithm="lloyd", verbose=1).fit(noise)
    lines = capfd.readouterr().out.splitlines()
    assert len(lines) == fit.n_iter_ and lines[0].startswith("Run 0, lloyd 1: cost ")


@pytest.mark.parametrize(
    "keywords, message",
    [
        ({"n_clusters": 0}, "n_clusters is 0"),
        ({"n_clusters": 2.5}, 'n_clusters is 2.5, but it must be an integer, or "auto"'),
        ({"n_clusters": 2**64 + 2}, "n_clusters is 18446744073709551618"),
        ({"n_clusters": 401}, "k is 401, but the data have only 400 rows"),
        ({"n_init": True}, "n_init is True"),
        ({"max_iter": 0}, "max_iter is 0"),
        ({"tol": -1}, "tolerance"),
        ({"tol": "small"}, "tol is 'small'"),
        ({"threads": 2**32}, "threads is 4294967296"),
        ({"random_state": "seed"}, "random_state is 'seed'"),
        ({"init": "kmeans"}, "init is 'kmeans', but it must be one of"),
        ({"init": np.zeros((8, 2))}, "initial centres have 2 columns"),
        ({"init": np.zeros((2, 5))}, "k is 8, but there are 2 centres"),
        ({"init": None}, "init has the shape"),
        ({"init": print, "n_clusters": "auto"}, "needs a number of clusters"),
        ({"metric": "bregman"}, "metric is 'bregman'"),
        ({"metric": "mahalanobis", "metric_matrix": np.eye(2)}, "metric_matrix has the shape"),
        ({"max_size": 0}, "max_size is 0"),
        ({"max_size": 10}, "400"),
        ({"balanced": "no"}, "balanced is 'no'"),
        ({"algorithm": "lloyd", "effort": "fast"}, "Effort applies to the auto method only"),
        ({"checkpoint": "a\0b"}, "checkpoint is"),
    ],
    ids=str,
)
def test_a_bad_keyword_is_a_value_error_and_the_last_fit_stays(noise, keywords, message):
    fit = KMeans().fit(noise)
    labels = fit.labels_
    with pytest.raises(ValueError, match=message):
        fit.set_params(**keywords).fit(noise)
    assert fit.labels_ is labels
