/* HybridCluster: fast, exact and repeatable k-means and divisive clustering.
 *
 *     hc_dataset* data;
 *     hc_result* fit;
 *     int32_t labels[ROWS];
 *     if (hc_dataset_dense(values, HC_FLOAT, ROWS, COLUMNS, 0, NULL, &data) ||
 *         hc_kmeans_fit(data, 10, NULL, &fit) ||
 *         hc_result_labels(fit, labels, ROWS))
 *         fprintf(stderr, "%s\n", hc_last_error());
 *
 * Errors      A function that can fail returns an hc_status, and hc_last_error() then says why. On failure a handle
 *             that was to be returned is set to NULL. No exception or signal crosses this interface.
 * Ownership   Every handle that a function returns is yours, to be freed once with its own free function. Freeing NULL
 *             does nothing. Handles do not depend on each other and may be freed in any order. A pointer that you pass
 *             is used only during the call, except those that a data set is made over.
 * Threads     What a handle stands for never changes, so any number of threads may use it at once, until it is freed.
 *             The exception is a cancellation, which is safe to request from any thread. Every function may be called
 *             from any thread. A call runs on the calling thread and on helper threads that end before it returns.
 *             Callbacks run on the calling thread, and must not throw or longjmp.
 * Buffers     An output buffer comes with its capacity, counted in elements. One that is too small is refused
 *             untouched.
 * Structs     Each begins with its size, so that it can grow. Start options with their init function. Before passing an
 *             info struct, set its size to its sizeof. A program built against an older header keeps working: the
 *             options that it lacks take their defaults, and nothing is written beyond the size that it gives.
 * Results     The same data, options and seed give the same bits at any number of threads.
 */
#ifndef HYBRIDCLUSTER_H
#define HYBRIDCLUSTER_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(HC_BUILDING)
#define HC_API __declspec(dllexport)
#elif defined(_WIN32)
#define HC_API __declspec(dllimport)
#else
#define HC_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- The library ------------------------------------------------------------------------------------------------- */

typedef int32_t hc_status;
enum {
    HC_OK = 0,
    HC_INVALID_ARGUMENT = 1, /* a null pointer, a handle of the wrong kind, an impossible size, a buffer too small */
    HC_INVALID_INPUT = 2,    /* data, an option or a model file that cannot be used; the message names the place */
    HC_CANCELLED = 3,        /* by the progress callback, or by hc_cancellation_request */
    HC_OUT_OF_MEMORY = 4,
    HC_IO_ERROR = 5,        /* a file could not be read or written */
    HC_CALLBACK_FAILED = 6, /* the collective's callback reported a failure */
    HC_NOT_INSTALLED = 7,   /* no libhybridcluster-engine-* file for this processor is in the library's folder */
    HC_INTERNAL_ERROR = 8
};

/* The version, such as "1.0.0". The string is the library's and lives for ever. */
HC_API const char* hc_version(void);

/* The instruction set in use: "avx512", "avx2", "vector128" or "scalar". The environment variable HYBRIDCLUSTER_ISA can
 * force a narrower one. NULL if that cannot be honoured or no engine is installed. The string lives for ever. */
HC_API const char* hc_isa(void);

/* Why this thread's last failed call failed, in UTF-8; "" if none has. Valid until this thread's next failure. */
HC_API const char* hc_last_error(void);

/* ---- Data -------------------------------------------------------------------------------------------------------- */

typedef struct hc_dataset hc_dataset;

enum { HC_FLOAT = 0, HC_DOUBLE = 1 };

/* A data set that views your memory, which is neither copied nor changed. It must stay valid, and unchanged during any
 * call that is given the data set. Values are checked by the call that uses them. There may be 2^31 - 1 rows and as
 * many columns.
 *   type        HC_FLOAT or HC_DOUBLE
 *   row_stride  values from one row's start to the next; 0 means columns
 *   weights     NULL, or one for each row, none negative; these are copied */
HC_API hc_status hc_dataset_dense(const void* values, int32_t type, int64_t rows, int64_t columns, int64_t row_stride,
                                  const double* weights, hc_dataset** data);

/* Compressed sparse rows, on the same terms. Row i has entries row_starts[i] to row_starts[i + 1] - 1 of values and
 * column_indices, which both have `stored` entries. A row's entries may come in any order, but no column twice. */
HC_API hc_status hc_dataset_sparse(const void* values, int32_t type, const int32_t* column_indices,
                                   const int64_t* row_starts, int64_t rows, int64_t columns, int64_t stored,
                                   const double* weights, hc_dataset** data);

/* The same with 32-bit row starts, as SciPy and Eigen have them. */
HC_API hc_status hc_dataset_sparse_narrow(const void* values, int32_t type, const int32_t* column_indices,
                                          const int32_t* row_starts, int64_t rows, int64_t columns, int64_t stored,
                                          const double* weights, hc_dataset** data);

/* A new data set over the same memory, with a UTF-8 name for each column. Models remember the names. */
HC_API hc_status hc_dataset_with_column_names(const hc_dataset* data, const char* const* names, int64_t count,
                                              hc_dataset** named);

HC_API void hc_dataset_free(hc_dataset* data);

/* ---- Choices that several calls share ---------------------------------------------------------------------------- */

enum {
    HC_METRIC_EUCLIDEAN = 0, /* squared */
    HC_METRIC_COSINE = 1,    /* 1 - cos */
    HC_METRIC_MANHATTAN = 2,
    HC_METRIC_KL = 3,
    HC_METRIC_ITAKURA_SAITO = 4,
    HC_METRIC_MAHALANOBIS = 5, /* with the data's inverse covariance, unless a matrix is given */
    HC_METRIC_BREGMAN = 6,     /* the divergence of your own hc_bregman */
    HC_METRIC_PRECOMPUTED = 7  /* row i holds, in column j, its distance to training row j; a fit finds medoids */
};

/* ZSCORE and RANGE scale each column; L1, L2 and TFIDF scale each row. Any but NONE works on a copy of the data, in
 * doubles. */
enum {
    HC_SCALING_NONE = 0,
    HC_SCALING_ZSCORE = 1,
    HC_SCALING_RANGE = 2,
    HC_SCALING_L1 = 3,
    HC_SCALING_L2 = 4,
    HC_SCALING_TFIDF = 5
};

/* A strictly convex function F, for the divergence F(x) - F(c) - grad F(c) . (x - c). Unlike other callbacks, these run
 * on several threads at once. The struct is copied; its context must outlive every model that uses it. */
typedef struct hc_bregman {
    size_t size;
    double (*value)(void* context, const double* point, int64_t columns); /* NaN outside the domain */
    void (*gradient)(void* context, const double* point, int64_t columns, double* gradient);
    void* context;
} hc_bregman;

typedef struct hc_iteration {
    size_t size;
    const char* stage; /* "lloyd", "online", "hartigan", "minibatch", "medoids", "search" or "split" */
    int64_t restart;   /* from 0 */
    int64_t iteration; /* from 1 within the stage */
    int64_t moved_rows;
    double cost;
    double center_shift; /* the sum of the centres' squared shifts */
} hc_iteration;

/* Called after each iteration. Return 0 to go on, and anything else to end the call with HC_CANCELLED. */
typedef int32_t (*hc_progress)(void* context, const hc_iteration* iteration);

/* Lets another thread end calls, within about 100 ms, with HC_CANCELLED. Once requested, it cancels every call that is
 * given it. Wherever one is taken, NULL is allowed. hc_cancellation_request must not be called from a signal
 * handler. */
typedef struct hc_cancellation hc_cancellation;
HC_API hc_status hc_cancellation_create(hc_cancellation** cancellation);
HC_API hc_status hc_cancellation_request(hc_cancellation* cancellation);
HC_API void hc_cancellation_free(hc_cancellation* cancellation);

/* Joins processes that each hold some of the rows. All make the same call with the same options and their own rows, of
 * which there may be none. A process gets the labels of its own rows; centres, sizes and costs are those of all rows.
 * To cancel a call, every process must cancel it. */
typedef struct hc_collective {
    size_t size;
    int32_t rank;
    int32_t ranks;
    /* Replace each value by its sum over all processes (MPI_Allreduce in place with MPI_SUM), and return 0. */
    int32_t (*sum)(void* context, double* values, int64_t count);
    void* context;
} hc_collective;

/* ---- Results and models ------------------------------------------------------------------------------------------ */

typedef struct hc_result hc_result; /* a fit: labels, costs and a model */
typedef struct hc_model hc_model;   /* what labels new rows: centres, or a tree */

/* Why a fit ended. */
enum {
    HC_STOP_REASON_NO_CHANGE = 0,      /* no label changed */
    HC_STOP_REASON_SMALL_SHIFT = 1,    /* the centres moved less than the tolerance */
    HC_STOP_REASON_FEW_MOVED = 2,      /* fewer rows moved than moved_share */
    HC_STOP_REASON_NO_IMPROVEMENT = 3, /* mini-batches no longer lowered the cost */
    HC_STOP_REASON_MAX_ITERATIONS = 4, /* usable, but not converged */
    HC_STOP_REASON_DRAFT = 5           /* HC_EFFORT_DRAFT made its few passes: usable, but not converged */
};

typedef struct hc_result_info {
    size_t size;
    int64_t rows;
    int64_t k; /* fewer than were asked for if the data have fewer distinct rows */
    int64_t iterations;
    double cost; /* the sum of weight times distance to the row's centre, after scaling */
    int32_t stop_reason;
    int32_t converged;
    const char* notices;  /* what you should know, a sentence on each line; owned by the result */
    const char* evidence; /* why this k was found; NULL if it was given; owned by the result */
} hc_result_info;

HC_API hc_status hc_result_get_info(const hc_result* result, hc_result_info* info);

/* One label from 0 for each row; -1 for a row set aside as an outlier. */
HC_API hc_status hc_result_labels(const hc_result* result, int32_t* labels, int64_t capacity);

/* One value for each cluster. */
HC_API hc_status hc_result_sizes(const hc_result* result, int64_t* sizes, int64_t capacity);
HC_API hc_status hc_result_cluster_costs(const hc_result* result, double* costs, int64_t capacity);

/* For each cluster of a fit of medoids, the row that its centre lies on, from 0. Other fits have none, and are
 * refused. */
HC_API hc_status hc_result_medoid_rows(const hc_result* result, int64_t* rows, int64_t capacity);

HC_API hc_status hc_result_model(const hc_result* result, hc_model** model);
HC_API void hc_result_free(hc_result* result);

typedef struct hc_model_info {
    size_t size;
    int64_t k;
    int64_t columns;
    int32_t metric;
    int32_t scaling;
    int32_t is_tree;
    const char* const* column_names; /* NULL if there are none; owned by the model */
    double outlier_distance;         /* a row beyond it is labelled -1; infinite unless the fit set outliers aside */
} hc_model_info;

/* A model of centres that were found elsewhere, one a row. They are copied. metric_matrix and bregman are as in
 * hc_kmeans_options, and NULL for the other metrics; HC_METRIC_MAHALANOBIS needs its matrix. */
HC_API hc_status hc_model_from_centers(const hc_dataset* centers, int32_t metric, const double* metric_matrix,
                                       const hc_bregman* bregman, hc_model** model);

HC_API hc_status hc_model_get_info(const hc_model* model, hc_model_info* info);

/* k rows of `columns` values, in the data's own units; after the L1, L2 or TFIDF scaling, in the scaled ones. */
HC_API hc_status hc_model_centers(const hc_model* model, double* centers, int64_t capacity);

/* One label for each row. The model scales the rows itself. threads: 0 for all cores. */
HC_API hc_status hc_model_predict(const hc_model* model, const hc_dataset* data, int32_t threads,
                                  const hc_cancellation* cancellation, int32_t* labels, int64_t capacity);

/* The label of one dense row, without allocating. */
HC_API hc_status hc_model_predict_row(const hc_model* model, const void* row, int32_t type, int64_t columns,
                                      int32_t* label);

/* The labels of dense rows that lie one after another, up to 2^31 - 1 values, on the calling thread. The first calls
 * lay the centres out; later ones allocate nothing. labels has room for `rows`. */
HC_API hc_status hc_model_predict_rows(const hc_model* model, const void* values, int32_t type, int64_t rows,
                                       int64_t columns, int32_t* labels);

/* For each row in turn, its distance to each of the k centres. Not for trees. */
HC_API hc_status hc_model_distances(const hc_model* model, const hc_dataset* data, int32_t threads,
                                    const hc_cancellation* cancellation, double* distances, int64_t capacity);

/* For each row in turn, its `count` nearest centres, nearest first, and their distances, without a table of all. Both
 * buffers have the capacity given, and distances may be NULL. Not for trees. */
HC_API hc_status hc_model_nearest(const hc_model* model, const hc_dataset* data, int64_t count, int32_t threads,
                                  const hc_cancellation* cancellation, int32_t* clusters, double* distances,
                                  int64_t capacity);

/* The sum of weight times distance to the centre of each row's predicted cluster. Outliers add nothing. */
HC_API hc_status hc_model_cost(const hc_model* model, const hc_dataset* data, int32_t threads,
                               const hc_cancellation* cancellation, double* cost);

/* The mean of each column of the training rows, unscaled and unweighted, to fill the gaps of new rows with.
 * The tool's models have them. A fit does not find them by itself: the second call makes a copy that has them. */
HC_API hc_status hc_model_training_means(const hc_model* model, double* means, int64_t capacity);
HC_API hc_status hc_model_with_training_means(const hc_model* model, const hc_dataset* training, int32_t threads,
                                              const hc_cancellation* cancellation, hc_model** copy);

/* The file has the same format as in the .NET library and the tool. Paths are UTF-8. An old file is replaced only once
 * the new one is whole.
 * bregman: the function of a model with HC_METRIC_BREGMAN, which a file cannot hold; otherwise NULL. */
HC_API hc_status hc_model_save(const hc_model* model, const char* path);
HC_API hc_status hc_model_load(const char* path, const hc_bregman* bregman, hc_model** model);

HC_API void hc_model_free(hc_model* model);

/* ---- K-means ----------------------------------------------------------------------------------------------------- */

/* Where the centres start. */
enum {
    HC_SEEDING_KMEANS_PLUS_PLUS = 0,
    HC_SEEDING_RANDOM = 1,           /* random rows */
    HC_SEEDING_RANDOM_PARTITION = 2, /* the means of a random partition */
    HC_SEEDING_FARTHEST = 3,         /* each next centre is the row farthest from those so far */
    HC_SEEDING_WARD_SAMPLE = 4,      /* Ward's agglomerative clustering of a sample */
    HC_SEEDING_PCA_PART = 5,         /* cuts across principal directions; no randomness */
    HC_SEEDING_ANOMALOUS = 6,        /* clusters grown from the rows farthest from the mean; no randomness */
    HC_SEEDING_BISECTING = 7         /* the leaves of bisecting k-means; no randomness */
};

/* How they are then improved. */
enum {
    HC_REFINEMENT_AUTO = 0, /* Lloyd, moves of whole centres, then Hartigan */
    HC_REFINEMENT_LLOYD = 1,
    HC_REFINEMENT_ONLINE = 2,   /* one row at a time, to its nearest centre */
    HC_REFINEMENT_HARTIGAN = 3, /* one row at a time, wherever that lowers the cost */
    HC_REFINEMENT_MINIBATCH = 4,
    HC_REFINEMENT_MEDOIDS = 5
};

enum { HC_EFFORT_NORMAL = 0, HC_EFFORT_FAST = 1, HC_EFFORT_THOROUGH = 2, HC_EFFORT_DRAFT = 3 };

/* Each default is 0 or NULL unless it is given here. */
typedef struct hc_kmeans_options {
    size_t size;
    int32_t metric;
    int32_t scaling;
    int32_t seeding;
    int32_t refinement;
    int32_t effort;         /* how far HC_REFINEMENT_AUTO searches */
    int32_t threads;        /* 0 for all cores */
    int64_t max_iterations; /* of each stage; 1000 */
    int64_t restarts;       /* 1 */
    int64_t seed;
    int64_t sample_size;         /* of the Ward and farthest seedings; 0 to leave it to the library */
    int64_t batch_size;          /* of mini-batches; 0 to leave it to the library */
    int64_t memory_limit;        /* the most bytes to spend on speed; -1, the default, to leave it to the library */
    double tolerance;            /* stop when the squared shifts are at most this times the columns' mean variance */
    double moved_share;          /* stop when less than this share of the rows moves */
    double outlier_share;        /* this share of the weight, farthest from its centres, is labelled -1 */
    double checkpoint_interval;  /* in seconds; 60 */
    const char* checkpoint;      /* a file for the fit's progress; if it is stopped, the same call resumes from it */
    const double* metric_matrix; /* for HC_METRIC_MAHALANOBIS: columns x columns, symmetric, positive definite */
    const hc_bregman* bregman;   /* for HC_METRIC_BREGMAN */
    const hc_dataset* initial_centers; /* k rows to start from */
    const hc_model* warm_start;        /* a model to start from, with its metric and scaling */
    const hc_collective* collective;
    const hc_cancellation* cancellation;
    hc_progress progress;
    void* progress_context;
    /* Limits on the rows in each cluster; 0 for none. The rows get the cheapest assignment that meets them, so a row
     * may not have its nearest centre, and prediction ignores them. They need k, and take no weights or outlier
     * share. */
    int64_t min_size;
    int64_t max_size;
    int64_t balanced; /* not 0 for sizes that differ by at most one */
} hc_kmeans_options;

/* Fills in the defaults. size: sizeof(hc_kmeans_options). */
HC_API hc_status hc_kmeans_options_init(hc_kmeans_options* options, size_t size);

/* Clusters the rows around k centres. options: NULL for the defaults. */
HC_API hc_status hc_kmeans_fit(const hc_dataset* data, int64_t k, const hc_kmeans_options* options, hc_result** result);

/* The same, but finds k. The result's evidence says why. */
HC_API hc_status hc_kmeans_find_k(const hc_dataset* data, const hc_kmeans_options* options, hc_result** result);

enum {
    HC_STRUCTURE_NONE = 0,        /* the rows are one blob, so k is 1 */
    HC_STRUCTURE_OVERLAPPING = 1, /* more than one blob, but some clusters have no density valley between them */
    HC_STRUCTURE_SEPARATED = 2    /* a valley in the density parts each cluster from its neighbours */
};

typedef struct hc_evidence {
    size_t size;
    int32_t structure;
    int32_t has_structure;    /* whether k is above 1 */
    int64_t suggested_k;      /* the k found or, if that is 1, the k to try for segments anyway */
    int64_t runners_up;       /* how many hc_result_runners_up gives: at most 3 */
    int64_t candidates;       /* how many hc_result_candidates gives */
    int64_t separated_groups; /* the groups that valleys part; 1 if there is no valley */
    double significance;      /* of the weakest of those valleys, in standard errors; 0 if there is none */
    double depth;             /* the share by which the density falls in it; 0 if there is none */
    double threshold;         /* the significance that a valley needed */
    double dismissed;         /* that of the last valley that fell short */
    int64_t pieces;           /* how finely the search for valleys cut the rows */
    int64_t rows_examined;    /* fewer than all, if the data are large */
} hc_evidence;

/* These three refuse a result whose k was given. */
HC_API hc_status hc_result_get_evidence(const hc_result* result, hc_evidence* evidence);

/* The other values of k with the highest scores, best first. */
HC_API hc_status hc_result_runners_up(const hc_result* result, int64_t* ks, int64_t capacity);

/* Each k above 1 that was tried, in order, and its score: a silhouette, of at most 1. capacity: that of each buffer. */
HC_API hc_status hc_result_candidates(const hc_result* result, int64_t* ks, double* scores, int64_t capacity);

enum {
    HC_STEP_SPLIT = 0,     /* argument: a cluster, or -1 for that of greatest cost */
    HC_STEP_INTRODUCE = 1, /* adds a centre at the row farthest from its own centre; argument: -1 */
    HC_STEP_DISPERSE = 2,  /* removes a centre; argument: its cluster, or -1 for that whose loss costs least */
    HC_STEP_MERGE = 3      /* argument: the number of clusters to end with */
};

/* Changes a model's number of clusters by one of the steps, and refines the centres as the options say. */
HC_API hc_status hc_kmeans_change(const hc_dataset* data, const hc_model* model, int32_t step, int64_t argument,
                                  const hc_kmeans_options* options, hc_result** result);

/* ---- Divisive clustering (squared Euclidean) --------------------------------------------------------------------- */

/* Each sets which leaf is split next, how, and when to stop. docs/trees.md explains them and their parts. */
enum { HC_PRESET_BISECTING = 0, HC_PRESET_PDDP = 1, HC_PRESET_DEPDDP = 2, HC_PRESET_BIKM_R = 3, HC_PRESET_BIKM_RA = 4 };

/* Which leaf is split next. */
enum {
    HC_CHOICE_LARGEST_COST = 0,
    HC_CHOICE_LARGEST_SIZE = 1,
    HC_CHOICE_LARGEST_MEAN_COST = 2,
    HC_CHOICE_LARGEST_COVARIANCE = 3,
    HC_CHOICE_LARGEST_GAIN = 4,
    HC_CHOICE_DEEPEST_MINIMUM = 5,
    HC_CHOICE_MOST_MULTIMODAL = 6
};

/* How it is split, and where 2-means starts. */
enum {
    HC_SPLIT_TWO_MEANS = 0,
    HC_SPLIT_PRINCIPAL_MEAN = 1,
    HC_SPLIT_PRINCIPAL_DENSITY = 2,
    HC_SPLIT_RANDOM_DENSITY = 3
};
enum { HC_START_PRINCIPAL = 0, HC_START_MIRRORED_ROW = 1, HC_START_KMEANS_PLUS_PLUS = 2, HC_START_ANOMALOUS = 3 };

/* The test that a leaf must pass to be split, besides the limits on leaves, size and depth. */
enum {
    HC_STOP_LIMITS = 0,
    HC_STOP_NO_MINIMUM = 1,
    HC_STOP_RANDOM_DIRECTIONS = 2,
    HC_STOP_RANDOM_DIRECTIONS_RETRIED = 3,
    HC_STOP_LIKELIHOOD_RATIO = 4,
    HC_STOP_RANDOM_LIKELIHOOD_RATIO = 5
};

typedef struct hc_divisive_options {
    size_t size;
    int32_t choice;
    int32_t split;
    int32_t start;
    int32_t stop;
    int32_t scaling;
    int32_t threads;
    int32_t hartigan;       /* not 0 to end each 2-means with Hartigan's moves */
    int32_t trials;         /* runs of 2-means for each split; 1 */
    int64_t k;              /* the most leaves; 0 for no limit */
    int64_t min_size;       /* the fewest rows on each side of a split; 1 */
    int64_t max_depth;      /* -1, the default, for no limit */
    int64_t max_iterations; /* of each 2-means; 1000 */
    int64_t directions;     /* the number of random directions; 0 to leave it to the library */
    int64_t seed;
    double multimodal_share; /* of the random directions that must show a density minimum; 0.32 */
    const hc_collective* collective;
    const hc_cancellation* cancellation;
    hc_progress progress;
    void* progress_context;
} hc_divisive_options;

/* Fills in a preset, whose parts you may then change. size: sizeof(hc_divisive_options). */
HC_API hc_status hc_divisive_options_init(hc_divisive_options* options, size_t size, int32_t preset);

/* Builds a tree. Its leaves are the clusters. options: NULL for HC_PRESET_BISECTING. */
HC_API hc_status hc_divisive_fit(const hc_dataset* data, const hc_divisive_options* options, hc_result** result);

/* The tree as it was when it had k leaves. */
HC_API hc_status hc_result_cut(const hc_result* tree, int64_t k, hc_result** cut);
HC_API hc_status hc_model_cut(const hc_model* tree, int64_t k, hc_model** cut);

/* SciPy's linkage matrix over the leaves: k - 1 rows of 4 values. */
HC_API hc_status hc_model_linkage(const hc_model* tree, double* linkage, int64_t capacity);

/* A tree of k leaves has splits 0 (the root) to k - 2, in the order in which they were made. */
typedef struct hc_split_info {
    size_t size;
    int64_t first;  /* a later split, or if negative, the leaf ~first */
    int64_t second; /* likewise */
    double weight;  /* of the rows that were split */
    double cost;    /* their sum of squared errors before */
    double gain;    /* how much the split lowered it */
    double share;   /* the gain as a share of the cost of all rows as one cluster */
} hc_split_info;

HC_API hc_status hc_model_get_split(const hc_model* tree, int64_t split, hc_split_info* info);

/* A split's loadings, one for each column, say how much that column separates its sides. Its base vector has a value
 * for each row: positive on the first side, negative on the second and 0 elsewhere, with weighted mean 0 and length
 * 1. */
HC_API hc_status hc_model_loadings(const hc_model* tree, int64_t split, double* loadings, int64_t capacity);
HC_API hc_status hc_result_base_vector(const hc_result* tree, int64_t split, double* vector, int64_t capacity);

/* ---- Judging labels from any tool -------------------------------------------------------------------------------- */

/* How well two labellings agree. Labels are any integers, one for each row; -1 leaves a row out. */
enum { HC_AGREEMENT_ADJUSTED_RAND = 0, HC_AGREEMENT_NORMALIZED_MUTUAL_INFORMATION = 1, HC_AGREEMENT_PURITY = 2 };
HC_API hc_status hc_score_agreement(int32_t score, const int32_t* truth, const int32_t* labels, int64_t rows,
                                    double* value);

/* How compact and well separated the clusters are.
 * metric: any but HC_METRIC_BREGMAN. The silhouette takes time that grows with the square of the rows. */
enum { HC_SHAPE_SILHOUETTE = 0, HC_SHAPE_CALINSKI_HARABASZ = 1, HC_SHAPE_DAVIES_BOULDIN = 2, HC_SHAPE_COHESION = 3 };
HC_API hc_status hc_score_shape(int32_t score, const hc_dataset* data, const int32_t* labels, int64_t rows,
                                int32_t metric, int32_t scaling, int32_t threads, const hc_cancellation* cancellation,
                                double* value);

typedef struct hc_audit hc_audit;

/* How the best possible cost is bounded. The spectral bound is quick, but weak unless the columns are many. The tight
 * one takes seconds to minutes and is often within a few percent; it needs the Euclidean or cosine metric. */
enum { HC_BOUND_SPECTRAL = 0, HC_BOUND_TIGHT = 1, HC_BOUND_NONE = 2 };

/* Called on the calling thread with the share, from 0 to 1, of the search for a tight bound that is done. Return 0 to
 * go on, and anything else to end the search. As after a cancellation at that stage, the audit then succeeds, with the
 * weaker bound that was proved by then. */
typedef int32_t (*hc_bound_progress)(void* context, double share);

typedef struct hc_audit_options {
    size_t size;
    int32_t metric;
    int32_t scaling;
    int32_t threads;
    int32_t polish;                    /* not 0 to find what Hartigan's method would gain; 1 */
    int32_t lower_bound;               /* not 0 to bound the best possible cost; 1 */
    double claimed_cost;               /* NaN, the default, for none */
    const hc_dataset* claimed_centers; /* in ascending order of the labels */
    const double* metric_matrix;
    const hc_bregman* bregman;
    const hc_cancellation* cancellation;
    int32_t bound;           /* HC_BOUND_SPECTRAL; the fields below are for HC_BOUND_TIGHT */
    double bound_seconds;    /* the most time for the search; NaN, the default, for no limit */
    const char* certificate; /* a file to write the proof to, with the rows, as NumPy's .npz; or NULL */
    hc_bound_progress bound_progress;
    void* bound_progress_context;
} hc_audit_options;

/* The strongest statement that holds. Each includes those before it. LLOYD: no row has a nearer centre.
 * HARTIGAN: no move of one row lowers the cost. OPTIMAL: no clustering into k clusters costs less. */
enum { HC_LEVEL_NONE = 0, HC_LEVEL_LLOYD = 1, HC_LEVEL_HARTIGAN = 2, HC_LEVEL_OPTIMAL = 3 };

/* What was not asked for, or has no meaning for the metric, is NaN or -1. */
typedef struct hc_audit_info {
    size_t size;
    int32_t level;
    int64_t k;
    int64_t misassigned_rows; /* a nearer centre exists */
    int64_t improving_moves;  /* rows whose move alone lowers the cost */
    int64_t fragile_rows;     /* float32 dot products could flip them */
    int64_t empty_clusters;
    int64_t duplicate_centers;
    double cost;
    double cost_error; /* a bound on how far the cost is from its exact value */
    double claimed_cost_error;
    double claimed_center_error;
    double polished_cost;
    double lower_bound;       /* no clustering into k clusters costs less */
    const char* verdict;      /* a few plain sentences; owned by the audit */
    const char* report;       /* all findings as text; owned by the audit */
    const char* bound_notice; /* why a tight bound is weaker than it could be, or missing; or NULL */
} hc_audit_info;

/* Fills in the defaults. size: sizeof(hc_audit_options). */
HC_API hc_status hc_audit_options_init(hc_audit_options* options, size_t size);

/* Judges one label for each row. options: NULL for the defaults. */
HC_API hc_status hc_audit_run(const hc_dataset* data, const int32_t* labels, int64_t rows,
                              const hc_audit_options* options, hc_audit** audit);
HC_API hc_status hc_audit_get_info(const hc_audit* audit, hc_audit_info* info);

/* The labels after Hartigan's method has run from the given ones, numbered as they were given. */
HC_API hc_status hc_audit_polished_labels(const hc_audit* audit, int32_t* labels, int64_t capacity);
HC_API void hc_audit_free(hc_audit* audit);

#ifdef __cplusplus
}
#endif

#endif
