"""Fast, exact and repeatable k-means and divisive clustering, with scikit-learn's interface.

    from hybridcluster import KMeans, audit

    fit = KMeans(n_clusters=10).fit(X)
    print(audit(X, fit.labels_).verdict)
"""

from ._audit import AuditReport, audit
from ._divisive import DivisiveClustering
from ._estimator import ClusteringWarning
from ._evidence import Evidence
from ._kmeans import KMeans
from ._library import instruction_set, version
from ._loading import load

__version__ = version()
__all__ = [
    "AuditReport",
    "ClusteringWarning",
    "DivisiveClustering",
    "Evidence",
    "KMeans",
    "audit",
    "instruction_set",
    "load",
]
