/* How every libplas routine reports failure, progress and a request to stop. */
#ifndef PLAS_CORE_STATUS_H
#define PLAS_CORE_STATUS_H

#include <stdbool.h>

typedef enum {
    PLAS_OK,
    PLAS_INVALID,        /* the data are wrong or incomplete */
    PLAS_OUT_OF_RANGE,   /* the data are sound, but the method does not hold for them */
    PLAS_UNSTABLE,       /* the structure moves with no load */
    PLAS_COLLAPSE,       /* the load cannot be carried */
    PLAS_NO_CONVERGENCE, /* the solver failed, or its answer did not pass its own check */
    PLAS_TOO_LARGE,      /* past a stated limit */
    PLAS_NO_MEMORY,
    PLAS_INTERRUPTED
} plas_status;

/* Why a routine failed, in the structure's terms. The texts are static. `reason` may hold {node},
 * {member}, {index}, {place} and {value}, for the caller to fill in from the fields below. */
typedef struct {
    const char *reason;
    const char *remedy; /* may be NULL */
    int node, member;   /* positions in the frame's arrays */
    int index;          /* position in any other input array: a load, a part, a vertex */
    double x, y;        /* {place} */
    double value;       /* its meaning is documented by the routine that fails */
} plas_fault;

/* One per call chain, zero-initialised. Routines that take one also accept NULL. */
typedef struct {
    /* Called often in long work with the share done (0 to 1); returns false to stop it. */
    bool (*progress)(void *data, double done);
    void *data;
    plas_fault fault;
} plas_context;

/* Call once before anything else: GSL aborts on any error until its handler is turned off. */
void plas_init(void);

/* Records the fault and returns `status`, for `return plas_fail(...)`. */
static inline plas_status plas_fail(plas_context *context, plas_status status, plas_fault fault) {
    if (context)
        context->fault = fault;
    return status;
}

/* False when the caller wants the work abandoned with PLAS_INTERRUPTED. */
static inline bool plas_keep_going(plas_context *context, double done) {
    return !context || !context->progress || context->progress(context->data, done);
}

/* A general description, for failures that left no reason. */
const char *plas_status_text(plas_status status);

#endif
