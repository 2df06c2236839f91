"""The usual way to find k: scikit-learn's k-means for each k of a range, keeping the best silhouette.

Usage: silhouette_sweep.py, then for each data set a line "ROWS COLUMNS MOST_K" and a line of its values on standard input.
Each answer is a line of labels. The `finding-k` experiment of HybridCluster.Papers runs this as its peer.
"""
import sys

import numpy as np
from sklearn.cluster import KMeans
from sklearn.metrics import pairwise_distances, silhouette_score

MOST_SCORED = 2000

while header := sys.stdin.readline():
    rows, columns, most = map(int, header.split())
    data = np.array(sys.stdin.readline().split(), dtype=float).reshape(rows, columns)
    scored = np.random.default_rng(0).permutation(rows)[:MOST_SCORED]
    distances = pairwise_distances(data[scored])
    fits = (KMeans(k, n_init=1, random_state=0).fit_predict(data) for k in range(2, most + 1))
    print(*max(fits, key=lambda labels: silhouette_score(distances, labels[scored], metric="precomputed")), flush=True)
