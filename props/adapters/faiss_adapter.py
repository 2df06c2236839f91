"""faiss for hybridcluster-verify --precision float."""
import json
import sys

import faiss
import numpy as np

for line in sys.stdin:
    request = json.loads(line)
    rows = np.array(request["rows"], np.float32)
    start = np.array(request["centers"], np.float32)
    model = faiss.Kmeans(
        rows.shape[1],
        len(start),
        niter=request["max_iterations"],
        min_points_per_centroid=1,
        max_points_per_centroid=len(rows),  # or it would train on a sample
    )
    model.train(rows, init_centroids=start)
    distances, labels = model.assign(rows)
    reply = {"labels": labels.tolist(), "centers": model.centroids.tolist(), "cost": float(distances.sum())}
    print(json.dumps(reply), flush=True)
