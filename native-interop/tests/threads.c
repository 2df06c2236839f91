/* Eight threads that fit and predict at once get the answers of one, and each its own error. Then they act as ranks,
 * and are cancelled. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <time.h>

#include "check.h"

enum { ROWS = 8000, COLUMNS = 24, THREADS = 8, K = 9 };

static float* values;
static hc_dataset *data, *start;
static hc_model* shared;
static int32_t expected[THREADS][ROWS];

static hc_result* fit(const hc_dataset* rows, int seed, int threads, const hc_collective* collective) {
    hc_result* result;
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.seed = seed;
    options.threads = threads;
    options.collective = collective;
    if (seed == 0) {
        options.refinement = HC_REFINEMENT_LLOYD;
        options.initial_centers = start;
    } else {
        options.effort = HC_EFFORT_FAST;
    }
    OK(hc_kmeans_fit(rows, K, &options, &result));
    return result;
}

static void* fit_and_predict(void* argument) {
    int number = (int)(intptr_t)argument;
    int32_t labels[ROWS];
    char words[32];
    hc_result* result;
    snprintf(words, sizeof words, "k is %d,", ROWS + 1 + number);
    REFUSED(hc_kmeans_fit(data, ROWS + 1 + number, NULL, &result), HC_INVALID_INPUT, words);
    for (int round = 0; round < 3; round++) {
        result = fit(data, number, 2, NULL);
        OK(hc_result_labels(result, labels, ROWS));
        CHECK(!memcmp(labels, expected[number], sizeof labels));
        hc_result_free(result);
        OK(hc_model_predict(shared, data, 1, NULL, labels, ROWS));
        CHECK(!memcmp(labels, expected[0], sizeof labels));
    }
    CHECK(strstr(hc_last_error(), words));
    return NULL;
}

/* A sum over the threads, in the order of their ranks. */
static int32_t sum(void* rank, double* own, int64_t count) {
    static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t done = PTHREAD_COND_INITIALIZER;
    static double* parts[THREADS];
    static int arrived, round;
    pthread_mutex_lock(&gate);
    parts[(intptr_t)rank] = own;
    if (++arrived < THREADS) {
        /* NOLINTNEXTLINE(bugprone-infinite-loop): the last thread to arrive starts the next round. */
        for (int waiting = round; waiting == round;)
            pthread_cond_wait(&done, &gate);
    } else {
        for (int64_t i = 0; i < count; i++) {
            double total = 0;
            for (int r = 0; r < THREADS; r++)
                total += parts[r][i];
            for (int r = 0; r < THREADS; r++)
                parts[r][i] = total;
        }
        arrived = 0;
        round++;
        pthread_cond_broadcast(&done);
    }
    return pthread_mutex_unlock(&gate);
}

static void* act_as_rank(void* rank) {
    const hc_collective collective = {sizeof collective, (int32_t)(intptr_t)rank, THREADS, sum, rank};
    int first = collective.rank * (ROWS / THREADS);
    int32_t labels[ROWS / THREADS];
    hc_dataset* own;
    OK(hc_dataset_dense(values + first * COLUMNS, HC_FLOAT, ROWS / THREADS, COLUMNS, 0, NULL, &own));
    hc_result* result = fit(own, 0, 1, &collective);
    OK(hc_result_labels(result, labels, ROWS / THREADS));
    CHECK(!memcmp(labels, expected[0] + first, sizeof labels));
    hc_result_free(result);
    hc_dataset_free(own);
    return NULL;
}

static hc_cancellation* cancellation;

/* The first thread ends the billion restarts of the others. */
static void* fit_until_cancelled(void* number) {
    hc_result* result;
    hc_kmeans_options options;
    OK(hc_kmeans_options_init(&options, sizeof options));
    options.restarts = 1000000000;
    options.cancellation = cancellation;
    if (number) {
        REFUSED(hc_kmeans_fit(data, K, &options, &result), HC_CANCELLED, "cancelled");
    } else {
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
        OK(hc_cancellation_request(cancellation));
    }
    return NULL;
}

static void run_on_all(void* (*body)(void*)) {
    pthread_t threads[THREADS];
    for (intptr_t t = 0; t < THREADS; t++)
        CHECK(!pthread_create(&threads[t], NULL, body, (void*)t));
    for (int t = 0; t < THREADS; t++)
        CHECK(!pthread_join(threads[t], NULL));
}

int main(void) {
    values = make_groups(ROWS, COLUMNS, 5, 1);
    OK(hc_dataset_dense(values, HC_FLOAT, ROWS, COLUMNS, 0, NULL, &data));
    OK(hc_dataset_dense(values, HC_FLOAT, K, COLUMNS, 0, NULL, &start));
    for (int t = 0; t < THREADS; t++) {
        hc_result* result = fit(data, t, 1, NULL);
        OK(hc_result_labels(result, expected[t], ROWS));
        if (t == 0) OK(hc_result_model(result, &shared));
        hc_result_free(result);
    }
    run_on_all(fit_and_predict);
    run_on_all(act_as_rank);
    OK(hc_cancellation_create(&cancellation));
    run_on_all(fit_until_cancelled);
    hc_cancellation_free(cancellation);
    hc_model_free(shared);
    hc_dataset_free(data);
    hc_dataset_free(start);
    free(values);
    return 0;
}
