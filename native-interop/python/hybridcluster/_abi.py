"""What the package uses of hybridcluster.h, for ctypes. A test holds it to the header."""

from __future__ import annotations

from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int32, c_int64, c_size_t, c_void_p, sizeof
from typing import Any

# The names of each enumeration, in the order of their numbers. They are the tool's.
TYPES = ("float32", "float64")
METRICS = ("euclidean", "cosine", "manhattan", "kl", "itakura-saito", "mahalanobis", "bregman", "precomputed")
SCALINGS = ("none", "zscore", "range", "l1", "l2", "tfidf")
SEEDINGS = ("kmeans++", "random", "random-partition", "farthest", "ward-sample", "pca-part", "anomalous", "bisecting")
REFINEMENTS = ("auto", "lloyd", "online", "hartigan", "minibatch", "medoids")
EFFORTS = ("normal", "fast", "thorough", "draft")
STRUCTURES = ("none", "overlapping", "separated")
PRESETS = ("bisecting", "pddp", "depddp", "bikm-r", "bikm-r-a")
CHOICES = ("cost", "size", "mean-cost", "covariance", "gain", "minimum", "multimodal")
SPLITS = ("two-means", "principal-mean", "principal-density", "random-density")
STARTS = ("principal", "mirrored-row", "kmeans++", "anomalous")
STOPS = ("limits", "no-minimum", "directions", "directions-retried", "likelihood", "random-likelihood")
BOUNDS = ("spectral", "tight", "none")
LEVELS = ("none", "lloyd", "hartigan", "optimal")

# The exception for each hc_status. Any other is a RuntimeError.
ERRORS = {1: ValueError, 2: ValueError, 4: MemoryError, 5: OSError}


class Sized(Structure):
    """A struct that begins with its size."""

    def __init__(self) -> None:
        super().__init__(sizeof(self))
        self._targets: list[object] = []

    def point(self, field: str, target: Any) -> None:
        """Sets a pointer to a handle or to an array's `ctypes`, which then lives as long as the struct."""
        self._targets.append(target)
        setattr(self, field, target._as_parameter_)


def fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [("size", c_size_t), *((name, kind) for kind, names in groups for name in names.split())]


class Iteration(Sized):
    _fields_ = fields((c_char_p, "stage"), (c_int64, "restart iteration moved_rows"), (c_double, "cost center_shift"))


Progress = CFUNCTYPE(c_int32, c_void_p, POINTER(Iteration))


class ResultInfo(Sized):
    _fields_ = fields(
        (c_int64, "rows k iterations"),
        (c_double, "cost"),
        (c_int32, "stop_reason converged"),
        (c_char_p, "notices evidence"),
    )


class ModelInfo(Sized):
    _fields_ = fields(
        (c_int64, "k columns"),
        (c_int32, "metric scaling is_tree"),
        (POINTER(c_char_p), "column_names"),
        (c_double, "outlier_distance"),
    )


class KMeansOptions(Sized):
    _fields_ = fields(
        (c_int32, "metric scaling seeding refinement effort threads"),
        (c_int64, "max_iterations restarts seed sample_size batch_size memory_limit"),
        (c_double, "tolerance moved_share outlier_share checkpoint_interval"),
        (c_char_p, "checkpoint"),
        (c_void_p, "metric_matrix bregman initial_centers warm_start collective cancellation"),
        (Progress, "progress"),
        (c_void_p, "progress_context"),
        (c_int64, "min_size max_size balanced"),
    )


class Evidence(Sized):
    _fields_ = fields(
        (c_int32, "structure has_structure"),
        (c_int64, "suggested_k runners_up candidates separated_groups"),
        (c_double, "significance depth threshold dismissed"),
        (c_int64, "pieces rows_examined"),
    )


class DivisiveOptions(Sized):
    _fields_ = fields(
        (c_int32, "choice split start stop scaling threads hartigan trials"),
        (c_int64, "k min_size max_depth max_iterations directions seed"),
        (c_double, "multimodal_share"),
        (c_void_p, "collective cancellation"),
        (Progress, "progress"),
        (c_void_p, "progress_context"),
    )


class AuditOptions(Sized):
    _fields_ = fields(
        (c_int32, "metric scaling threads polish lower_bound"),
        (c_double, "claimed_cost"),
        (c_void_p, "claimed_centers metric_matrix bregman cancellation"),
        (c_int32, "bound"),
        (c_double, "bound_seconds"),
        (c_char_p, "certificate"),
        (c_void_p, "bound_progress bound_progress_context"),
    )


class AuditInfo(Sized):
    _fields_ = fields(
        (c_int32, "level"),
        (c_int64, "k misassigned_rows improving_moves fragile_rows empty_clusters duplicate_centers"),
        (c_double, "cost cost_error claimed_cost_error claimed_center_error polished_cost lower_bound"),
        (c_char_p, "verdict report bound_notice"),
    )


# Each function's parameters: a pointer, an int32_t, an int64_t (long) or a size_t.
PARAMETERS = {"p": c_void_p, "i": c_int32, "l": c_int64, "z": c_size_t}
TEXT_FUNCTIONS = ("hc_version", "hc_isa", "hc_last_error")
FREE_FUNCTIONS = ("hc_dataset_free", "hc_cancellation_free", "hc_result_free", "hc_model_free", "hc_audit_free")
STATUS_FUNCTIONS = {
    "hc_dataset_dense": "pilllpp",
    "hc_dataset_sparse": "pipplllpp",
    "hc_dataset_sparse_narrow": "pipplllpp",
    "hc_dataset_with_column_names": "pplp",
    "hc_cancellation_create": "p",
    "hc_cancellation_request": "p",
    "hc_result_get_info": "pp",
    "hc_result_labels": "ppl",
    "hc_result_medoid_rows": "ppl",
    "hc_result_model": "pp",
    "hc_result_get_evidence": "pp",
    "hc_result_runners_up": "ppl",
    "hc_result_candidates": "pppl",
    "hc_model_from_centers": "pippp",
    "hc_model_get_info": "pp",
    "hc_model_centers": "ppl",
    "hc_model_predict": "ppippl",
    "hc_model_distances": "ppippl",
    "hc_model_nearest": "pplipppl",
    "hc_model_cost": "ppipp",
    "hc_model_save": "pp",
    "hc_model_load": "ppp",
    "hc_model_cut": "plp",
    "hc_model_linkage": "ppl",
    "hc_model_loadings": "plpl",
    "hc_kmeans_options_init": "pz",
    "hc_kmeans_fit": "plpp",
    "hc_kmeans_find_k": "ppp",
    "hc_divisive_options_init": "pzi",
    "hc_divisive_fit": "ppp",
    "hc_audit_options_init": "pz",
    "hc_audit_run": "pplpp",
    "hc_audit_get_info": "pp",
    "hc_audit_polished_labels": "ppl",
}
