"""Trees."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from hybridcluster import DivisiveClustering, load


def test_a_density_tree_finds_the_clusters(blobs, truth):
    assert adjusted_rand_score(truth, DivisiveClustering(preset="depddp").fit_predict(blobs)) == 1


def test_scipy_draws_the_linkage(noise):
    tree = DivisiveClustering(9).fit(noise)
    assert hierarchy.is_valid_linkage(tree.linkage_, throw=True) and hierarchy.is_monotonic(tree.linkage_)
    assert sorted(hierarchy.dendrogram(tree.linkage_, no_plot=True)["leaves"]) == list(range(9))


@pytest.mark.parametrize("k", range(1, 10))
def test_a_cut_is_the_tree_that_stopped_there(noise, k):
    tree = DivisiveClustering(9).fit(noise)
    cut, stopped = tree.cut(k), DivisiveClustering(k).fit(noise)
    assert_array_equal(cut.labels_, stopped.labels_)
    assert_array_equal(cut.predict(noise), stopped.labels_)
    assert_allclose(cut.cluster_centers_, stopped.cluster_centers_)
    assert_allclose(cut.linkage_, stopped.linkage_)
    assert cut.inertia_ == pytest.approx(stopped.inertia_)
    height = [0, *tree.linkage_[:, 2]][9 - k]
    assert adjusted_rand_score(hierarchy.fcluster(tree.linkage_, height, "distance")[tree.labels_], cut.labels_) == 1
    assert tree.n_clusters_ == 9


def test_the_squared_loadings_add_up_to_the_gain(noise):
    tree = DivisiveClustering(2).fit(noise)
    assert np.sum(tree.loadings(0) ** 2) == pytest.approx(noise.var(axis=0).sum() * len(noise) - tree.inertia_)


def test_a_tree_from_a_file_can_be_cut(noise, tmp_path):
    tree = DivisiveClustering(6, scaling="range").fit(noise)
    tree.save(tmp_path / "baum-ä")
    cut = load(tmp_path / "baum-ä").cut(3)
    assert_array_equal(cut.predict(noise), tree.cut(3).labels_)
    assert cut.scaling == "range" and not hasattr(cut, "labels_")


def test_refusals(noise):
    tree = DivisiveClustering(3).fit(noise)
    for mistake, message in [
        (lambda: tree.cut(4), "n_clusters is 4, but it must be from 1 to 3"),
        (lambda: tree.loadings(2), "split"),
        (lambda: DivisiveClustering(0).fit(noise), "n_clusters is 0"),
        (lambda: DivisiveClustering(preset="ward").fit(noise), "preset is 'ward'"),
        (lambda: DivisiveClustering(3, preset="pddp", trials=2).fit(noise), "only to splits by 2-means"),
    ]:
        with pytest.raises(ValueError, match=message):
            mistake()
