"""In the place of scikit-learn's KMeans, and without scikit-learn."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import cluster
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from hybridcluster import DivisiveClustering, KMeans


@pytest.mark.filterwarnings("ignore::hybridcluster.ClusteringWarning", "ignore:.*check_sample_weights_invariance")
@pytest.mark.parametrize(
    "estimator",
    [KMeans(), KMeans("auto"), KMeans(3, algorithm="medoids"), DivisiveClustering(), DivisiveClustering(3)],
    ids=repr,
)
def test_check_estimator(estimator):
    excuses = {}
    if "expected_failed_checks" in inspect.signature(check_estimator).parameters:
        names = [f"check_sample_weight_equivalence_on_{kind}_data" for kind in ("dense", "sparse")]
        excuses = {"expected_failed_checks": dict.fromkeys(names, "the clusters come in another order")}
    check_estimator(estimator, **excuses)


def test_weights_are_repeated_rows_up_to_the_order_of_the_clusters(blobs):
    """What the one check that is excused stands for."""
    weights = np.random.default_rng(0).integers(4, size=len(blobs))
    order = np.random.default_rng(1).permutation(len(blobs))
    weighted = KMeans(4).fit(blobs[order], sample_weight=weights[order])
    repeated = KMeans(4).fit(blobs.repeat(weights, axis=0))
    assert_allclose(np.sort(weighted.transform(blobs)), np.sort(repeated.transform(blobs)))
    assert weighted.inertia_ == pytest.approx(repeated.inertia_)


def test_takes_every_keyword_of_scikit_learn(blobs, truth):
    keywords = cluster.KMeans(4, n_init=10).get_params()
    assert adjusted_rand_score(truth, KMeans(**keywords).fit_predict(blobs)) == 1


@pytest.mark.parametrize("algorithm", ["lloyd", "elkan"])
@pytest.mark.parametrize("weights", [None, 2.5, np.linspace(0.5, 3, 400)], ids=["none", "number", "array"])
def test_lloyd_from_the_same_centres_gives_what_scikit_learn_does(noise, algorithm, weights):
    keywords = dict(n_clusters=7, init=noise[:7], n_init=1, tol=0, algorithm=algorithm)
    ours, theirs = (kind(**keywords).fit(noise, sample_weight=weights) for kind in (KMeans, cluster.KMeans))
    new = noise[::-1] * 1.1
    assert_array_equal(ours.labels_, theirs.labels_)
    assert_allclose(ours.cluster_centers_, theirs.cluster_centers_)
    assert ours.inertia_ == pytest.approx(theirs.inertia_)
    assert ours.n_iter_ == theirs.n_iter_
    assert_array_equal(ours.predict(new), theirs.predict(new))
    assert_allclose(ours.transform(new), theirs.transform(new))
    assert ours.score(new, sample_weight=weights) == pytest.approx(theirs.score(new, sample_weight=weights))
    assert_array_equal(ours.get_feature_names_out(), theirs.get_feature_names_out())


def test_grid_search_over_a_pipeline_in_two_processes(blobs, truth):
    pipeline = make_pipeline(StandardScaler(), KMeans(2)).fit(blobs)
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(pipeline, {"kmeans__n_clusters": [2, 4, 7]}, scoring="adjusted_rand_score", cv=folds)
    search.set_params(n_jobs=2, error_score="raise").fit(blobs, truth)
    assert search.best_params_ == {"kmeans__n_clusters": 4}
    assert search.best_score_ == 1


def test_cross_validation_cuts_a_matrix_of_distances_both_ways(blobs):
    matrix = np.linalg.norm(blobs[:, None] - blobs, axis=2)
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(KMeans(metric="precomputed"), {"n_clusters": [2, 4]}, cv=folds, error_score="raise")
    assert search.fit(matrix).best_params_ == {"n_clusters": 4}


def test_transform_can_give_a_data_frame(blobs):
    frame = pd.DataFrame(blobs, columns=list("abc"), index=np.arange(len(blobs)) + 5)
    distances = KMeans(2).set_output(transform="pandas").fit_transform(frame)
    assert list(distances.columns) == ["kmeans0", "kmeans1"]
    assert_array_equal(distances.index, frame.index)


@pytest.mark.parametrize("estimator", [KMeans(4, scaling="zscore", outlier_share=0.1), DivisiveClustering(4)], ids=repr)
def test_a_pickle_keeps_the_whole_model_and_a_clone_none_of_it(noise, estimator):
    fit = clone(estimator).fit(noise)
    unused = pickle.loads(pickle.dumps(fit))
    for copy in (pickle.loads(pickle.dumps(unused)), unused):
        assert_array_equal(copy.predict(noise), fit.labels_)
        assert copy.score(noise) == fit.score(noise)
    with pytest.raises(NotFittedError):
        clone(fit).predict(noise)


def test_too_few_distinct_rows_give_scikit_learns_kind_of_warning():
    with pytest.warns(ConvergenceWarning, match="Found 2 clusters, not 3") as caught:
        assert KMeans(3).fit_predict([[0, 0], [0, 0], [1, 1], [1, 1]]).max() == 1
    assert caught[0].filename == __file__


def test_needs_numpy_alone(python):
    printed = python("""
        import pickle, sys
        sys.modules.update(sklearn=None, scipy=None, pandas=None)
        from hybridcluster import KMeans

        fit = KMeans().set_params(n_clusters=2, effort="fast")
        for mistake in (lambda: fit.predict([[0, 0]]), lambda: fit.set_params(k=2)):
            try:
                mistake()
            except ValueError as error:
                print(str(error).split(".")[0])
        fit = pickle.loads(pickle.dumps(fit.fit([[0, 0], [1, 0], [9, 9], [9, 8]])))
        print(fit, fit.get_params()["effort"], fit.score([[0, 0]]))
    """)
    assert printed.splitlines() == [
        "This KMeans is not fitted yet",
        "KMeans has no parameter 'k'",
        "KMeans(effort='fast', n_clusters=2) fast -0.25",
    ]


def test_tags_for_scikit_learn_from_1_6(python):
    """Debian's is older, so the base classes here are stand-ins that set tags as the newer ones do."""
    printed = python("""
        import sys
        from types import SimpleNamespace as Bag

        class BaseEstimator:
            def __sklearn_tags__(self):
                return Bag(estimator_type=None, transformer_tags=None, input_tags=Bag(sparse=False, pairwise=False))

        class ClusterMixin:
            def __sklearn_tags__(self):
                return Bag(**{**vars(super().__sklearn_tags__()), "estimator_type": "clusterer"})

        class TransformerMixin:
            def __sklearn_tags__(self):
                return Bag(**{**vars(super().__sklearn_tags__()), "transformer_tags": Bag(preserves_dtype=["float64"])})

        sys.modules["sklearn"] = Bag()
        sys.modules["sklearn.base"] = sys.modules[__name__]
        sys.modules["sklearn.exceptions"] = Bag(ConvergenceWarning=UserWarning, NotFittedError=ValueError)
        from hybridcluster import DivisiveClustering, KMeans

        for estimator in (KMeans(), KMeans(metric="precomputed"), DivisiveClustering()):
            tags = estimator.__sklearn_tags__()
            kept = tags.transformer_tags and tags.transformer_tags.preserves_dtype
            print(tags.estimator_type, tags.input_tags.sparse, tags.input_tags.pairwise, kept)
    """)
    assert printed.splitlines() == [
        "clusterer True False ['float64', 'float32']",
        "clusterer False True ['float64', 'float32']",
        "clusterer True False None",
    ]
