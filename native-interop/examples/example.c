/* cc example.c $(pkg-config --cflags --libs hybridcluster) */
#include <hybridcluster.h>
#include <stdio.h>

int main(void) {
    const float points[6][2] = {{0, 0}, {0, 1}, {1, 0}, {9, 9}, {9, 10}, {10, 9}};
    int32_t labels[6];
    hc_dataset* data = NULL;
    hc_result* fit = NULL;
    hc_result_info info = {.size = sizeof info};

    int failed = hc_dataset_dense(points, HC_FLOAT, 6, 2, 0, NULL, &data) || hc_kmeans_fit(data, 2, NULL, &fit) ||
                 hc_result_get_info(fit, &info) || hc_result_labels(fit, labels, 6);
    if (failed)
        fprintf(stderr, "%s\n", hc_last_error());
    else
        printf("cost %.4f on %s; the first and last rows are in clusters %d and %d\n", info.cost, hc_isa(), labels[0],
               labels[5]);

    hc_result_free(fit);
    hc_dataset_free(data);
    return failed;
}
