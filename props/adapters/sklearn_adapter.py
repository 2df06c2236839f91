"""scikit-learn for hybridcluster-verify. An argument may name the algorithm: lloyd or elkan."""
import json
import sys

import numpy as np
from sklearn.cluster import KMeans

algorithm = sys.argv[1] if len(sys.argv) > 1 else "lloyd"
for line in sys.stdin:
    request = json.loads(line)
    start = np.array(request["centers"], float)
    model = KMeans(len(start), init=start, n_init=1, max_iter=request["max_iterations"], tol=0, algorithm=algorithm)
    model.fit(np.array(request["rows"], float))
    reply = {"labels": model.labels_.tolist(), "centers": model.cluster_centers_.tolist(), "cost": model.inertia_}
    print(json.dumps(reply), flush=True)
