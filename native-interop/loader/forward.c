/* Passes each call on to the engine. The compiler checks this list against the header. */
#include "engine.h"
#include "hybridcluster.h"

/* CALL returns a status; MAKE also returns a handle through its last argument; FREE frees one. */
#define FUNCTIONS(CALL, MAKE, FREE)                                                                                    \
    MAKE(hc_dataset_dense,                                                                                             \
         (const void* values, int32_t type, int64_t rows, int64_t columns, int64_t row_stride, const double* weights,  \
          hc_dataset** data),                                                                                          \
         (values, type, rows, columns, row_stride, weights, data), data)                                               \
    MAKE(hc_dataset_sparse,                                                                                            \
         (const void* values, int32_t type, const int32_t* column_indices, const int64_t* row_starts, int64_t rows,    \
          int64_t columns, int64_t stored, const double* weights, hc_dataset** data),                                  \
         (values, type, column_indices, row_starts, rows, columns, stored, weights, data), data)                       \
    MAKE(hc_dataset_sparse_narrow,                                                                                     \
         (const void* values, int32_t type, const int32_t* column_indices, const int32_t* row_starts, int64_t rows,    \
          int64_t columns, int64_t stored, const double* weights, hc_dataset** data),                                  \
         (values, type, column_indices, row_starts, rows, columns, stored, weights, data), data)                       \
    MAKE(hc_dataset_with_column_names,                                                                                 \
         (const hc_dataset* data, const char* const* names, int64_t count, hc_dataset** named),                        \
         (data, names, count, named), named)                                                                           \
    FREE(hc_dataset_free, hc_dataset)                                                                                  \
    MAKE(hc_cancellation_create, (hc_cancellation * *cancellation), (cancellation), cancellation)                      \
    CALL(hc_cancellation_request, (hc_cancellation * cancellation), (cancellation))                                    \
    FREE(hc_cancellation_free, hc_cancellation)                                                                        \
    CALL(hc_result_get_info, (const hc_result* result, hc_result_info* info), (result, info))                          \
    CALL(hc_result_labels, (const hc_result* result, int32_t* labels, int64_t capacity), (result, labels, capacity))   \
    CALL(hc_result_sizes, (const hc_result* result, int64_t* sizes, int64_t capacity), (result, sizes, capacity))      \
    CALL(hc_result_cluster_costs, (const hc_result* result, double* costs, int64_t capacity),                          \
         (result, costs, capacity))                                                                                    \
    CALL(hc_result_medoid_rows, (const hc_result* result, int64_t* rows, int64_t capacity), (result, rows, capacity))  \
    CALL(hc_result_get_evidence, (const hc_result* result, hc_evidence* evidence), (result, evidence))                 \
    CALL(hc_result_runners_up, (const hc_result* result, int64_t* ks, int64_t capacity), (result, ks, capacity))       \
    CALL(hc_result_candidates, (const hc_result* result, int64_t* ks, double* scores, int64_t capacity),               \
         (result, ks, scores, capacity))                                                                               \
    MAKE(hc_result_model, (const hc_result* result, hc_model** model), (result, model), model)                         \
    FREE(hc_result_free, hc_result)                                                                                    \
    CALL(hc_model_get_info, (const hc_model* model, hc_model_info* info), (model, info))                               \
    CALL(hc_model_centers, (const hc_model* model, double* centers, int64_t capacity), (model, centers, capacity))     \
    CALL(hc_model_predict,                                                                                             \
         (const hc_model* model, const hc_dataset* data, int32_t threads, const hc_cancellation* cancellation,         \
          int32_t* labels, int64_t capacity),                                                                          \
         (model, data, threads, cancellation, labels, capacity))                                                       \
    CALL(hc_model_predict_row,                                                                                         \
         (const hc_model* model, const void* row, int32_t type, int64_t columns, int32_t* label),                      \
         (model, row, type, columns, label))                                                                           \
    CALL(hc_model_predict_rows,                                                                                        \
         (const hc_model* model, const void* values, int32_t type, int64_t rows, int64_t columns, int32_t* labels),    \
         (model, values, type, rows, columns, labels))                                                                 \
    CALL(hc_model_distances,                                                                                           \
         (const hc_model* model, const hc_dataset* data, int32_t threads, const hc_cancellation* cancellation,         \
          double* distances, int64_t capacity),                                                                        \
         (model, data, threads, cancellation, distances, capacity))                                                    \
    CALL(hc_model_training_means, (const hc_model* model, double* means, int64_t capacity), (model, means, capacity))  \
    MAKE(hc_model_with_training_means,                                                                                 \
         (const hc_model* model, const hc_dataset* training, int32_t threads, const hc_cancellation* cancellation,     \
          hc_model** copy),                                                                                            \
         (model, training, threads, cancellation, copy), copy)                                                         \
    CALL(hc_model_nearest,                                                                                             \
         (const hc_model* model, const hc_dataset* data, int64_t count, int32_t threads,                               \
          const hc_cancellation* cancellation, int32_t* clusters, double* distances, int64_t capacity),                \
         (model, data, count, threads, cancellation, clusters, distances, capacity))                                   \
    CALL(hc_model_cost,                                                                                                \
         (const hc_model* model, const hc_dataset* data, int32_t threads, const hc_cancellation* cancellation,         \
          double* cost),                                                                                               \
         (model, data, threads, cancellation, cost))                                                                   \
    MAKE(hc_model_from_centers,                                                                                        \
         (const hc_dataset* centers, int32_t metric, const double* metric_matrix, const hc_bregman* bregman,           \
          hc_model** model),                                                                                           \
         (centers, metric, metric_matrix, bregman, model), model)                                                      \
    CALL(hc_model_save, (const hc_model* model, const char* path), (model, path))                                      \
    MAKE(hc_model_load, (const char* path, const hc_bregman* bregman, hc_model** model), (path, bregman, model),       \
         model)                                                                                                        \
    FREE(hc_model_free, hc_model)                                                                                      \
    CALL(hc_kmeans_options_init, (hc_kmeans_options * options, size_t size), (options, size))                          \
    MAKE(hc_kmeans_fit, (const hc_dataset* data, int64_t k, const hc_kmeans_options* options, hc_result** result),     \
         (data, k, options, result), result)                                                                           \
    MAKE(hc_kmeans_find_k, (const hc_dataset* data, const hc_kmeans_options* options, hc_result** result),             \
         (data, options, result), result)                                                                              \
    MAKE(hc_kmeans_change,                                                                                             \
         (const hc_dataset* data, const hc_model* model, int32_t step, int64_t argument,                               \
          const hc_kmeans_options* options, hc_result** result),                                                       \
         (data, model, step, argument, options, result), result)                                                       \
    CALL(hc_divisive_options_init, (hc_divisive_options * options, size_t size, int32_t preset),                       \
         (options, size, preset))                                                                                      \
    MAKE(hc_divisive_fit, (const hc_dataset* data, const hc_divisive_options* options, hc_result** result),            \
         (data, options, result), result)                                                                              \
    MAKE(hc_result_cut, (const hc_result* tree, int64_t k, hc_result** cut), (tree, k, cut), cut)                      \
    MAKE(hc_model_cut, (const hc_model* tree, int64_t k, hc_model** cut), (tree, k, cut), cut)                         \
    CALL(hc_model_linkage, (const hc_model* tree, double* linkage, int64_t capacity), (tree, linkage, capacity))       \
    CALL(hc_model_get_split, (const hc_model* tree, int64_t split, hc_split_info* info), (tree, split, info))          \
    CALL(hc_model_loadings, (const hc_model* tree, int64_t split, double* loadings, int64_t capacity),                 \
         (tree, split, loadings, capacity))                                                                            \
    CALL(hc_result_base_vector, (const hc_result* tree, int64_t split, double* vector, int64_t capacity),              \
         (tree, split, vector, capacity))                                                                              \
    CALL(hc_score_agreement,                                                                                           \
         (int32_t score, const int32_t* truth, const int32_t* labels, int64_t rows, double* value),                    \
         (score, truth, labels, rows, value))                                                                          \
    CALL(hc_score_shape,                                                                                               \
         (int32_t score, const hc_dataset* data, const int32_t* labels, int64_t rows, int32_t metric, int32_t scaling, \
          int32_t threads, const hc_cancellation* cancellation, double* value),                                        \
         (score, data, labels, rows, metric, scaling, threads, cancellation, value))                                   \
    CALL(hc_audit_options_init, (hc_audit_options * options, size_t size), (options, size))                            \
    MAKE(hc_audit_run,                                                                                                 \
         (const hc_dataset* data, const int32_t* labels, int64_t rows, const hc_audit_options* options,                \
          hc_audit** audit),                                                                                           \
         (data, labels, rows, options, audit), audit)                                                                  \
    CALL(hc_audit_get_info, (const hc_audit* audit, hc_audit_info* info), (audit, info))                               \
    CALL(hc_audit_polished_labels, (const hc_audit* audit, int32_t* labels, int64_t capacity),                         \
         (audit, labels, capacity))                                                                                    \
    FREE(hc_audit_free, hc_audit)

#define INDEX(name, ...) index_##name,
#define NAME(name, ...) #name,
enum { index_hc_isa, index_hc_last_error, FUNCTIONS(INDEX, INDEX, INDEX) function_count };
const char* const hc_function_names[] = {"hc_isa", "hc_last_error", FUNCTIONS(NAME, NAME, NAME) NULL};
hc_function hc_functions[function_count];

#define DEFINE_CALL(name, parameters, arguments)                                           \
    hc_status name parameters {                                                            \
        hc_function function = hc_engine_function(index_##name);                           \
        return function ? ((hc_status(*) parameters)function)arguments : HC_NOT_INSTALLED; \
    }
#define DEFINE_MAKE(name, parameters, arguments, made)                                     \
    hc_status name parameters {                                                            \
        hc_function function = hc_engine_function(index_##name);                           \
        if (made) *made = NULL;                                                            \
        return function ? ((hc_status(*) parameters)function)arguments : HC_NOT_INSTALLED; \
    }
#define DEFINE_FREE(name, type)                                                  \
    void name(type* handle) {                                                    \
        hc_function function = handle ? hc_engine_function(index_##name) : NULL; \
        if (function) ((void (*)(type*))function)(handle);                       \
    }
FUNCTIONS(DEFINE_CALL, DEFINE_MAKE, DEFINE_FREE)

const char* hc_version(void) { return HC_VERSION; }

const char* hc_isa(void) {
    hc_function function = hc_engine_function(index_hc_isa);
    return function ? ((const char* (*)(void))function)() : NULL;
}

const char* hc_last_error(void) {
    hc_function function = hc_engine_function(index_hc_last_error);
    return function ? ((const char* (*)(void))function)() : hc_engine_failure();
}
