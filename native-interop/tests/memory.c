/* Ten thousand cycles of making, fitting and freeing level off in memory. */
#define _XOPEN_SOURCE 700
#include <sys/resource.h>

#include "check.h"

enum { ROWS = 1500, COLUMNS = 8, CYCLES = 10000 };

static long peak_kilobytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    usage.ru_maxrss /= 1024;
#endif
    return usage.ru_maxrss;
}

int main(void) {
    float* values = make_groups(ROWS, COLUMNS, 4, 20);
    long halfway = 0;
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.effort = HC_EFFORT_FAST;
    for (int cycle = 0; cycle < CYCLES; cycle++) {
        hc_dataset* data;
        hc_result *fit, *none;
        hc_model* model;
        OK(hc_dataset_dense(values, HC_FLOAT, ROWS, COLUMNS, 0, NULL, &data));
        OK(hc_kmeans_fit(data, 4, &options, &fit));
        OK(hc_result_model(fit, &model));
        CHECK(hc_kmeans_fit(data, ROWS + 1, NULL, &none) == HC_INVALID_INPUT);
        hc_model_free(model);
        hc_result_free(fit);
        hc_dataset_free(data);
        if (cycle == CYCLES / 2) halfway = peak_kilobytes();
    }

    /* One leaked array of labels in each cycle would add 30 MB. */
    printf("peak: %ld kB after %d cycles, %ld kB after %d\n", halfway, CYCLES / 2, peak_kilobytes(), CYCLES);
    CHECK(peak_kilobytes() - halfway < 4096);
    free(values);
    return 0;
}
