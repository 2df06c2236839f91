/* Misuse and bad input get a status by cause and a message, and never a crash. */
#include "check.h"

static int32_t fail(void* context, double* values, int64_t count) {
    (void)context;
    (void)values;
    (void)count;
    return 17;
}

int main(void) {
    const double values[] = {1, 2, 3, NAN};
    hc_dataset *data, *bad = (hc_dataset*)values;
    hc_result *fit, *none;
    hc_model* model;
    int32_t labels[3] = {7, 7, 7};
    CHECK(!strcmp(hc_last_error(), ""));

    REFUSED(hc_dataset_dense(NULL, HC_DOUBLE, 3, 1, 0, NULL, &bad), HC_INVALID_ARGUMENT, "values is NULL");
    CHECK(!bad);
    REFUSED(hc_dataset_dense(values, HC_DOUBLE, 3, 1, 0, NULL, NULL), HC_INVALID_ARGUMENT, "data is NULL");
    REFUSED(hc_dataset_dense(values, 5, 3, 1, 0, NULL, &bad), HC_INVALID_ARGUMENT, "type is 5");
    REFUSED(hc_dataset_dense(values, HC_DOUBLE, INT64_C(1) << 32, 1, 0, NULL, &bad), HC_INVALID_ARGUMENT,
            "rows is 4294967296");
    REFUSED(hc_dataset_dense(values, HC_DOUBLE, -1, 1, 0, NULL, &bad), HC_INVALID_ARGUMENT, "rows is -1");
    REFUSED(hc_dataset_dense(values, HC_DOUBLE, 3, 1, INT64_MAX, NULL, &bad), HC_INVALID_INPUT, "stride");
    REFUSED(hc_dataset_dense(values, HC_DOUBLE, INT32_MAX, INT32_MAX, 0, NULL, &bad), HC_INVALID_INPUT, "stride");

    OK(hc_dataset_dense(values, HC_DOUBLE, 2, 2, 0, NULL, &bad));
    REFUSED(hc_kmeans_fit(bad, 1, NULL, &fit), HC_INVALID_INPUT, "Row 1, column 1");
    hc_dataset_free(bad);

    const int32_t indices[] = {0, 9, 0};
    const int64_t starts[][3] = {{0, 1, 2}, {0, 1, 4}, {1, 0, 1}, {-1, 0, 1}};
    const char* causes[] = {"column 9", "within the 3 stored", "must not decrease", "within the 3 stored"};
    for (int i = 0; i < 4; i++) {
        OK(hc_dataset_sparse(values, HC_DOUBLE, indices, starts[i], 2, 2, 3, NULL, &bad));
        REFUSED(hc_kmeans_fit(bad, 1, NULL, &fit), HC_INVALID_INPUT, causes[i]);
        REFUSED(hc_divisive_fit(bad, NULL, &fit), HC_INVALID_INPUT, causes[i]);
        hc_dataset_free(bad);
    }
    REFUSED(hc_dataset_sparse(values, HC_DOUBLE, indices, NULL, 2, 2, 3, NULL, &bad), HC_INVALID_ARGUMENT,
            "row_starts is NULL");

    hc_kmeans_options options = {0};
    OK(hc_dataset_dense(values, HC_DOUBLE, 3, 1, 0, NULL, &data));
    REFUSED(hc_kmeans_fit(NULL, 1, NULL, &fit), HC_INVALID_ARGUMENT, "data is NULL");
    REFUSED(hc_kmeans_fit(data, 4, NULL, &fit), HC_INVALID_INPUT, "k is 4");
    REFUSED(hc_kmeans_fit(data, INT64_C(1) << 32 | 1, NULL, &fit), HC_INVALID_ARGUMENT, "k is 4294967297");
    REFUSED(hc_kmeans_fit(data, 2, &options, &fit), HC_INVALID_ARGUMENT, "init function");
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.seeding = 99;
    REFUSED(hc_kmeans_fit(data, 2, &options, &fit), HC_INVALID_INPUT, "seeding is 99");

    const hc_collective broken = {sizeof broken, 0, 2, fail, NULL}, outside = {sizeof outside, 2, 2, fail, NULL};
    options.seeding = HC_SEEDING_RANDOM;
    options.collective = &broken;
    REFUSED(hc_kmeans_fit(data, 2, &options, &fit), HC_CALLBACK_FAILED, "returned 17");
    options.collective = &outside;
    REFUSED(hc_kmeans_fit(data, 2, &options, &fit), HC_INVALID_INPUT, "rank is 2");

    /* A struct from a later header works as long as it leaves the new fields alone. */
    struct {
        hc_kmeans_options known;
        int64_t later;
    } grown = {.later = 5};
    OK(hc_kmeans_options_init(&grown.known, sizeof grown));
    OK(hc_kmeans_fit(data, 2, &grown.known, &fit));
    grown.later = 1;
    REFUSED(hc_kmeans_fit(data, 2, &grown.known, &none), HC_INVALID_ARGUMENT, "Update");

    hc_result_info unsized = {0};
    REFUSED(hc_result_get_info(fit, &unsized), HC_INVALID_ARGUMENT, "sizeof");
    REFUSED(hc_result_labels(fit, labels, 2), HC_INVALID_ARGUMENT, "3 are needed");
    CHECK(labels[0] == 7);
    REFUSED(hc_result_labels((hc_result*)data, labels, 3), HC_INVALID_ARGUMENT, "another kind");
    REFUSED(hc_result_cut(fit, 1, &none), HC_INVALID_ARGUMENT, "k-means");
    REFUSED(hc_model_load("no-such-file.model", NULL, &model), HC_IO_ERROR, "no-such-file.model");
    REFUSED(hc_model_load(__FILE__, NULL, &model), HC_INVALID_INPUT, "not a HybridCluster model");
    OK(hc_result_model(fit, &model));
    REFUSED(hc_model_predict_row(model, values, HC_DOUBLE, 2, labels), HC_INVALID_INPUT, "1 columns");
    REFUSED(hc_model_save(model, NULL), HC_INVALID_ARGUMENT, "path is NULL");

    hc_model_free(model);
    hc_result_free(fit);
    hc_dataset_free(data);
    hc_model_free(NULL);
    hc_result_free(NULL);
    hc_dataset_free(NULL);
    hc_audit_free(NULL);
    return 0;
}
