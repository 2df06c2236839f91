/* What the tests share: checks that end the program, and rows in separate groups. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hybridcluster.h"

#define CHECK(condition)                                                                         \
    do {                                                                                         \
        if (!(condition)) {                                                                      \
            fprintf(stderr, "%s:%d: %s\n%s\n", __FILE__, __LINE__, #condition, hc_last_error()); \
            exit(1);                                                                             \
        }                                                                                        \
    } while (0)
#define OK(call) CHECK((call) == HC_OK)
#define NEAR(a, b) CHECK(fabs((a) - (b)) <= 1e-9 * fabs(b))
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(hc_last_error(), words))

/* Row i lies in group i % groups, within 1 of that group's corner; corners are `apart` apart. */
static inline float* make_groups(int rows, int columns, int groups, float apart) {
    float* values = malloc(sizeof(float) * rows * columns);
    uint32_t state = 1;
    for (int i = 0; i < rows * columns; i++) {
        state = state * 1664525u + 1013904223u;
        values[i] = 1 + apart * (float)(i % columns == i / columns % groups) + (float)(state >> 8) / (1 << 24);
    }
    return values;
}

static inline hc_result_info info_of(const hc_result* result) {
    hc_result_info info = {.size = sizeof info};
    OK(hc_result_get_info(result, &info));
    return info;
}

#endif
