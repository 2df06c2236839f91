"""NumPy arrays through ctypes, without a copy: python3 example.py PATH/libhybridcluster.so"""
import ctypes
import sys
from ctypes import byref, c_int64, c_void_p

import numpy as np

hc = ctypes.CDLL(sys.argv[1])
hc.hc_last_error.restype = ctypes.c_char_p


def check(status):
    if status:
        raise ValueError(hc.hc_last_error().decode())


def kmeans(points, k):
    """Returns the labels and each cluster's cost."""
    points = np.ascontiguousarray(points, np.float32 if points.dtype == np.float32 else np.float64)
    rows, columns = map(c_int64, points.shape)
    labels, costs = np.empty(len(points), np.int32), np.zeros(k)
    data, fit = c_void_p(), c_void_p()
    try:
        check(hc.hc_dataset_dense(c_void_p(points.ctypes.data), int(points.itemsize == 8), rows, columns, c_int64(0), None, byref(data)))
        check(hc.hc_kmeans_fit(data, c_int64(k), None, byref(fit)))
        check(hc.hc_result_labels(fit, c_void_p(labels.ctypes.data), rows))
        check(hc.hc_result_cluster_costs(fit, c_void_p(costs.ctypes.data), c_int64(k)))
    finally:
        hc.hc_result_free(fit)
        hc.hc_dataset_free(data)
    return labels, costs


labels, costs = kmeans(np.array([[0, 0], [0, 1], [1, 0], [9, 9], [9, 10], [10, 9]]), 2)
print(f"cost {costs.sum():.4f}; labels {labels}")
