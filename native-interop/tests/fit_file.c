/* fit_file DATA.npy K auto|lloyd|hartigan|bisecting LABELS.txt
 * Fits a row-major float .npy file through the C library, writes the labels, and prints the fit's seconds. */
#define _POSIX_C_SOURCE 200809L
#include <time.h>

#include "check.h"

static double now(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
#endif
}

int main(int count, char** arguments) {
    CHECK(count == 5);
    FILE* file = fopen(arguments[1], "rb");
    char header[1024];
    long long rows, columns;
    CHECK(file && fread(header, 1, 10, file) == 10 && fgets(header, sizeof header, file) && strstr(header, "False"));
    CHECK(strchr(header, '(') && sscanf(strchr(header, '('), "(%lld, %lld", &rows, &columns) == 2);
    int type = strstr(header, "<f4") ? HC_FLOAT : HC_DOUBLE;
    size_t bytes = (size_t)(rows * columns) * (type == HC_FLOAT ? 4 : 8);
    void* values = malloc(bytes);
    CHECK(fread(values, 1, bytes, file) == bytes);
    fclose(file);

    /* The tool's reader also goes over the values before its clock starts. In a virtual machine the first look at a
     * page is slow. */
    for (size_t byte = 0; byte < bytes; byte += 4096)
        (void)((volatile char*)values)[byte];

    hc_dataset* data;
    hc_result* fit;
    hc_kmeans_options flat;
    hc_divisive_options tree;
    OK(hc_dataset_dense(values, type, rows, columns, 0, NULL, &data));
    OK(hc_kmeans_options_init(&flat, sizeof flat));
    OK(hc_divisive_options_init(&tree, sizeof tree, HC_PRESET_BISECTING));
    tree.k = atoi(arguments[2]);
    flat.refinement = !strcmp(arguments[3], "lloyd")      ? HC_REFINEMENT_LLOYD
                      : !strcmp(arguments[3], "hartigan") ? HC_REFINEMENT_HARTIGAN
                                                          : HC_REFINEMENT_AUTO;
    double began = now();
    OK(!strcmp(arguments[3], "bisecting") ? hc_divisive_fit(data, &tree, &fit)
                                          : hc_kmeans_fit(data, tree.k, &flat, &fit));
    printf("%.4f\n", now() - began);

    int32_t* labels = malloc(sizeof(int32_t) * (size_t)rows);
    OK(hc_result_labels(fit, labels, rows));
    CHECK((file = fopen(arguments[4], "wb")) != NULL);
    for (long long i = 0; i < rows; i++)
        fprintf(file, "%d\n", (int)labels[i]);
    CHECK(!fclose(file));
    hc_result_free(fit);
    hc_dataset_free(data);
    free(labels);
    free(values);
    return 0;
}
