/* Every function of the header, on data whose answers are known. An argument names the instruction set that must be in
 * use. */
#include "check.h"

enum { ROWS = 240, COLUMNS = 33, GROUPS = 4 };

static hc_dataset* data;
static float* values;
static int32_t truth[ROWS], labels[ROWS];

static void expect_groups(const hc_result* result) {
    double agreement;
    OK(hc_result_labels(result, labels, ROWS));
    OK(hc_score_agreement(HC_AGREEMENT_ADJUSTED_RAND, truth, labels, ROWS, &agreement));
    CHECK(agreement == 1);
}

static void layouts_and_weights(void) {
    const double strided[] = {0, NAN, 4, NAN}, weights[] = {3, 1}, stored[] = {4};
    const int32_t indices[] = {0};
    const int64_t starts[] = {0, 0, 1};
    hc_dataset* forms[2];
    OK(hc_dataset_dense(strided, HC_DOUBLE, 2, 1, 2, weights, &forms[0]));
    OK(hc_dataset_sparse(stored, HC_DOUBLE, indices, starts, 2, 1, 1, weights, &forms[1]));
    for (int form = 0; form < 2; form++) {
        hc_result* fit;
        hc_model* model;
        double center, cost, distances[2];
        int64_t size;
        OK(hc_kmeans_fit(forms[form], 1, NULL, &fit));
        OK(hc_result_model(fit, &model));
        OK(hc_model_centers(model, &center, 1));
        OK(hc_result_sizes(fit, &size, 1));
        OK(hc_result_cluster_costs(fit, &cost, 1));
        hc_result_free(fit);
        OK(hc_model_distances(model, forms[form], 0, NULL, distances, 2));
        CHECK(center == 1 && cost == 12 && size == 2 && distances[0] == 1 && distances[1] == 9);
        hc_model_free(model);
        hc_dataset_free(forms[form]);
    }
}

static double square(void* context, const double* point, int64_t columns) {
    double sum = 0;
    while (columns--)
        sum += *(double*)context * point[columns] * point[columns];
    return sum;
}

static void slope(void* context, const double* point, int64_t columns, double* gradient) {
    while (columns--)
        gradient[columns] = 2 * *(double*)context * point[columns];
}

static double cost_with(const hc_kmeans_options* options) {
    hc_result* fit;
    OK(hc_kmeans_fit(data, GROUPS, options, &fit));
    expect_groups(fit);
    double cost = info_of(fit).cost;
    hc_result_free(fit);
    return cost;
}

static void metrics_and_methods(void) {
    static double matrix[COLUMNS * COLUMNS];
    double three = 3, plain = cost_with(NULL);
    const hc_bregman bregman = {sizeof bregman, square, slope, &three};
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.restarts = 2;
    for (options.refinement = HC_REFINEMENT_LLOYD; options.refinement <= HC_REFINEMENT_MEDOIDS; options.refinement++)
        CHECK(cost_with(&options) >= plain);
    options.refinement = HC_REFINEMENT_LLOYD;
    for (options.metric = HC_METRIC_COSINE; options.metric <= HC_METRIC_ITAKURA_SAITO; options.metric++)
        CHECK(cost_with(&options) != plain);

    for (int i = 0; i < COLUMNS; i++)
        matrix[i * COLUMNS + i] = 2;
    options.metric = HC_METRIC_MAHALANOBIS;
    options.metric_matrix = matrix;
    NEAR(cost_with(&options), 2 * plain);
    options.metric = HC_METRIC_BREGMAN;
    options.metric_matrix = NULL;
    options.bregman = &bregman;
    NEAR(cost_with(&options), 3 * plain);
}

static void draft(void) {
    hc_result* fit;
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.effort = HC_EFFORT_DRAFT;
    OK(hc_kmeans_fit(data, GROUPS, &options, &fit));
    expect_groups(fit);
    CHECK(info_of(fit).stop_reason == HC_STOP_REASON_DRAFT);
    hc_result_free(fit);
}

static int32_t count_to_two(void* calls, const hc_iteration* iteration) {
    CHECK(iteration->size == sizeof *iteration && !strcmp(iteration->stage, "lloyd") && iteration->cost > 0);
    CHECK(iteration->iteration == ++*(int*)calls && iteration->moved_rows > 0);
    return *(int*)calls == 2;
}

static void progress_and_cancelling(void) {
    int calls = 0;
    hc_result* fit;
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.progress = count_to_two;
    options.progress_context = &calls;
    REFUSED(hc_kmeans_fit(data, 12, &options, &fit), HC_CANCELLED, "cancelled");
    CHECK(calls == 2 && !fit);

    /* A cancelled fit keeps its checkpoint, and the same call goes on from its last write: the second iteration. */
    char path[64];
    snprintf(path, sizeof path, "features-%p.checkpoint", (void*)&path);
    options.checkpoint = path;
    options.checkpoint_interval = 0;
    calls = 0;
    CHECK(hc_kmeans_fit(data, 12, &options, &fit) == HC_CANCELLED);
    calls = 1;
    CHECK(hc_kmeans_fit(data, 12, &options, &fit) == HC_CANCELLED && calls == 2);
    remove(path);
}

static void finding_k_and_models(void) {
    const char* names[COLUMNS];
    hc_dataset* named;
    hc_result *fit, *more, *fewer;
    hc_model *model, *loaded;
    int32_t predicted[ROWS], one;
    for (int c = 0; c < COLUMNS; c++)
        names[c] = c ? "other"
                     : "gr\xc3\xb6\xc3\x9f"
                       "e";
    OK(hc_dataset_with_column_names(data, names, COLUMNS, &named));
    OK(hc_kmeans_find_k(named, NULL, &fit));
    expect_groups(fit);
    hc_result_info found = info_of(fit);
    CHECK(found.k == GROUPS && found.rows == ROWS && found.converged && found.evidence[0] && !found.notices[0]);

    hc_evidence evidence = {.size = sizeof evidence};
    int64_t ks[64], runners_up[3];
    double scores[64];
    OK(hc_result_get_evidence(fit, &evidence));
    CHECK(evidence.structure == HC_STRUCTURE_SEPARATED && evidence.has_structure && evidence.suggested_k == GROUPS);
    CHECK(evidence.separated_groups == GROUPS && evidence.significance > evidence.threshold);
    CHECK(evidence.runners_up == 3 && evidence.rows_examined == ROWS);
    OK(hc_result_runners_up(fit, runners_up, 3));
    OK(hc_result_candidates(fit, ks, scores, 64));
    CHECK(ks[0] == 2 && ks[evidence.candidates - 1] == evidence.candidates + 1);
    CHECK(scores[GROUPS - 2] > scores[runners_up[0] - 2] && scores[runners_up[0] - 2] >= scores[runners_up[1] - 2]);
    CHECK(hc_result_candidates(fit, ks, scores, 1) != HC_OK);

    char path[64];
    snprintf(path, sizeof path, "features-%p.model", (void*)&path);
    OK(hc_result_model(fit, &model));
    hc_model* with_means;
    double means[COLUMNS], first_sum = 0;
    CHECK(hc_model_training_means(model, means, COLUMNS) != HC_OK && strstr(hc_last_error(), "no training means"));
    OK(hc_model_with_training_means(model, data, 0, NULL, &with_means));
    OK(hc_model_save(with_means, path));
    hc_model_free(with_means);
    OK(hc_model_load(path, NULL, &loaded));
    remove(path);
    OK(hc_model_training_means(loaded, means, COLUMNS));
    for (int i = 0; i < ROWS; i++)
        first_sum += values[i * COLUMNS];
    NEAR(means[0], first_sum / ROWS);
    hc_model_info info = {.size = sizeof info};
    OK(hc_model_get_info(loaded, &info));
    CHECK(info.k == GROUPS && info.columns == COLUMNS && !info.is_tree && !strcmp(info.column_names[0], names[0]));
    CHECK(info.outlier_distance > 1e308);
    OK(hc_model_predict(loaded, data, 0, NULL, predicted, ROWS));
    OK(hc_model_predict_row(loaded, values + 7 * COLUMNS, HC_FLOAT, COLUMNS, &one));
    CHECK(!memcmp(predicted, labels, sizeof labels) && one == labels[7]);

    OK(hc_kmeans_change(data, model, HC_STEP_SPLIT, -1, NULL, &more));
    OK(hc_kmeans_change(data, model, HC_STEP_MERGE, 2, NULL, &fewer));
    CHECK(info_of(more).k == GROUPS + 1 && info_of(fewer).k == 2 && !info_of(more).evidence);
    CHECK(hc_result_get_evidence(more, &evidence) != HC_OK);
    hc_result_free(more);
    hc_result_free(fewer);
    hc_result_free(fit);
    hc_model_free(model);
    hc_model_free(loaded);
    hc_dataset_free(named);
}

static void size_limits(void) {
    const double line[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 100};
    hc_dataset* rows;
    hc_result* fit;
    hc_kmeans_options options;
    int64_t sizes[2];
    OK(hc_dataset_dense(line, HC_DOUBLE, 10, 1, 0, NULL, &rows));
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.min_size = 3;
    OK(hc_kmeans_fit(rows, 2, &options, &fit));
    OK(hc_result_labels(fit, labels, ROWS));
    CHECK(labels[7] == labels[9] && labels[6] != labels[9]);
    REFUSED(hc_result_medoid_rows(fit, sizes, 2), HC_INVALID_ARGUMENT, "medoids");
    hc_result_free(fit);

    options.balanced = 1;
    OK(hc_kmeans_fit(rows, 2, &options, &fit));
    OK(hc_result_sizes(fit, sizes, 2));
    CHECK(sizes[0] == 5 && sizes[1] == 5);
    hc_result_free(fit);
    options.max_size = 4;
    REFUSED(hc_kmeans_fit(rows, 2, &options, &fit), HC_INVALID_INPUT, "2 x 4 = 8");
    hc_dataset_free(rows);
}

static void medoids_of_a_matrix(void) {
    const double places[] = {0, 1, 2, 10, 11, 12};
    double matrix[36];
    hc_dataset* rows;
    hc_result* fit;
    hc_kmeans_options options;
    int64_t medoids[2];
    for (int v = 0; v < 36; v++)
        matrix[v] = fabs(places[v / 6] - places[v % 6]);
    OK(hc_dataset_dense(matrix, HC_DOUBLE, 6, 6, 0, NULL, &rows));
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.metric = HC_METRIC_PRECOMPUTED;
    OK(hc_kmeans_fit(rows, 2, &options, &fit));
    OK(hc_result_medoid_rows(fit, medoids, 2));
    CHECK(medoids[0] * medoids[1] == 4 && medoids[0] + medoids[1] == 5 && info_of(fit).cost == 4);
    hc_result_free(fit);
    hc_dataset_free(rows);
}

static void serving(void) {
    const double centers[] = {0, 0, 4, 0, 0, 3}, stored[] = {4, 3, 2};
    const int32_t indices[] = {0, 1, 0}, starts[] = {0, 2, 3};
    hc_dataset *table, *rows;
    hc_model* model;
    int32_t nearest[4];
    double distances[4], cost;
    OK(hc_dataset_dense(centers, HC_DOUBLE, 3, 2, 0, NULL, &table));
    OK(hc_model_from_centers(table, HC_METRIC_EUCLIDEAN, NULL, NULL, &model));
    hc_dataset_free(table);
    OK(hc_dataset_sparse_narrow(stored, HC_DOUBLE, indices, starts, 2, 2, 3, NULL, &rows));
    OK(hc_model_nearest(model, rows, 2, 0, NULL, nearest, distances, 4));
    CHECK(nearest[0] == 1 && nearest[1] == 2 && nearest[2] == 0 && nearest[3] == 1);
    CHECK(distances[0] == 9 && distances[1] == 16 && distances[2] == 4 && distances[3] == 4);
    OK(hc_model_nearest(model, rows, 1, 0, NULL, nearest, NULL, 4));
    CHECK(nearest[1] == 0);
    REFUSED(hc_model_nearest(model, rows, 3, 0, NULL, nearest, distances, 4), HC_INVALID_ARGUMENT, "room");
    OK(hc_model_cost(model, rows, 0, NULL, &cost));
    CHECK(cost == 13);
    OK(hc_model_predict_rows(model, centers, HC_DOUBLE, 3, 2, nearest));
    CHECK(nearest[0] == 0 && nearest[1] == 1 && nearest[2] == 2);
    REFUSED(hc_model_predict_rows(model, centers, HC_DOUBLE, 2, 3, nearest), HC_INVALID_INPUT, "2 columns");
    hc_model_free(model);
    hc_dataset_free(rows);
}

static void trees(void) {
    hc_divisive_options options;
    hc_result *tree, *cut;
    hc_model *model, *root;
    double linkage[5 * 4], loadings[COLUMNS], base[ROWS], length = 0, gain = 0;
    OK(hc_divisive_options_init(&options, sizeof options, HC_PRESET_DEPDDP));
    CHECK(options.stop == HC_STOP_NO_MINIMUM && options.split == HC_SPLIT_PRINCIPAL_DENSITY &&
          options.multimodal_share == 0.32);
    OK(hc_divisive_options_init(&options, sizeof options, HC_PRESET_BISECTING));
    options.k = 6;
    options.start = HC_START_KMEANS_PLUS_PLUS;
    options.trials = 3;
    OK(hc_divisive_fit(data, &options, &tree));
    OK(hc_result_cut(tree, GROUPS, &cut));
    expect_groups(cut);

    hc_split_info split = {.size = sizeof split};
    OK(hc_result_model(tree, &model));
    OK(hc_model_cut(model, 2, &root));
    OK(hc_model_get_split(root, 0, &split));
    OK(hc_model_linkage(model, linkage, 5 * 4));
    OK(hc_model_loadings(model, 0, loadings, COLUMNS));
    OK(hc_result_base_vector(tree, 0, base, ROWS));
    for (int i = 0; i < ROWS; i++)
        length += base[i] * base[i];
    for (int c = 0; c < COLUMNS; c++)
        gain += loadings[c] * loadings[c];
    NEAR(length, 1.0);
    NEAR(gain, split.gain);
    CHECK(split.first == ~0 && split.second == ~1 && split.weight == ROWS && linkage[5 * 4 - 1] == 6);
    hc_result_free(tree);
    hc_result_free(cut);
    hc_model_free(model);
    hc_model_free(root);
}

static void audits(void) {
    hc_audit* audit;
    hc_audit_options options;
    hc_audit_info info = {.size = sizeof info};
    double silhouette;
    memcpy(labels, truth, sizeof labels);
    labels[0] = 1;
    OK(hc_audit_options_init(&options, sizeof options));
    options.claimed_cost = 1;
    OK(hc_audit_run(data, labels, ROWS, &options, &audit));
    OK(hc_audit_get_info(audit, &info));
    CHECK(info.level == HC_LEVEL_NONE && info.k == GROUPS && info.misassigned_rows == 1 && info.improving_moves == 1 &&
          strstr(info.report, "cost"));
    CHECK(info.lower_bound > 0 && info.lower_bound <= info.polished_cost && info.polished_cost < info.cost &&
          isnan(info.claimed_center_error));
    NEAR(info.claimed_cost_error, 1 - info.cost);
    OK(hc_audit_polished_labels(audit, labels, ROWS));
    CHECK(!memcmp(labels, truth, sizeof labels));
    OK(hc_score_shape(HC_SHAPE_SILHOUETTE, data, labels, ROWS, HC_METRIC_EUCLIDEAN, HC_SCALING_NONE, 0, NULL,
                      &silhouette));
    CHECK(silhouette > 0.9 && silhouette < 1);
    hc_audit_free(audit);
}

static int32_t watch_bound(void* stop, double share) {
    CHECK(share > 0 && share <= 1);
    return *(int32_t*)stop;
}

static void tight_bounds(void) {
    enum { FEW = 40 };
    hc_dataset* few;
    hc_audit* audit;
    hc_audit_options options;
    hc_audit_info info = {.size = sizeof info};
    char path[64], magic[2];
    snprintf(path, sizeof path, "certificate-%s.npz", hc_isa());
    OK(hc_dataset_dense(values, HC_FLOAT, FEW, COLUMNS, 0, NULL, &few));
    for (int32_t stop = 0; stop < 2; stop++) {
        OK(hc_audit_options_init(&options, sizeof options));
        options.bound = HC_BOUND_TIGHT;
        options.certificate = path;
        options.bound_progress = watch_bound;
        options.bound_progress_context = &stop;
        /* The true groups are proved optimal at once; seven clusters need a search that is long enough to stop. */
        for (int i = 0; i < FEW; i++)
            labels[i] = stop ? i % 7 : truth[i];
        OK(hc_audit_run(few, labels, FEW, &options, &audit));
        OK(hc_audit_get_info(audit, &info));
        CHECK(info.lower_bound > 0 && info.lower_bound <= info.cost);
        CHECK(stop ? info.bound_notice && strstr(info.bound_notice, "cut short")
                   : !info.bound_notice && info.level == HC_LEVEL_OPTIMAL);
        hc_audit_free(audit);
        FILE* file = fopen(path, "rb");
        CHECK(file && fread(magic, 1, 2, file) == 2 && !memcmp(magic, "PK", 2));
        CHECK(!fclose(file) && !remove(path));
    }
    options.bound_seconds = -1;
    CHECK(hc_audit_run(few, truth, FEW, &options, &audit) == HC_INVALID_INPUT && !fopen(path, "rb"));
    hc_dataset_free(few);
}

int main(int count, char** arguments) {
    printf("%s on %s\n", hc_version(), hc_isa());
    CHECK(count < 2 || !strcmp(hc_isa(), arguments[1]));
    values = make_groups(ROWS, COLUMNS, GROUPS, 50);
    for (int i = 0; i < ROWS; i++)
        truth[i] = i % GROUPS;
    OK(hc_dataset_dense(values, HC_FLOAT, ROWS, COLUMNS, 0, NULL, &data));
    layouts_and_weights();
    metrics_and_methods();
    draft();
    progress_and_cancelling();
    finding_k_and_models();
    size_limits();
    medoids_of_a_matrix();
    serving();
    trees();
    audits();
    tight_bounds();
    hc_dataset_free(data);
    free(values);
    return 0;
}
