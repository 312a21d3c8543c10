/* The greatest factor at which a frame under repeated loads stops yielding after a while, by
 * Melan's theorem, checked by Koiter's. Each group of scaled loads varies by itself, between the
 * `min` and `max` of its first load; constant loads stay as they are. Only bending yields in frame
 * members. */
#ifndef PLAS_LIMIT_SHAKEDOWN_H
#define PLAS_LIMIT_SHAKEDOWN_H

#include "runtime/limit/limit.h"

enum {
    PLAS_MAX_ENVELOPE = 4000000,  /* varying groups times loaded stretches: about 200 MB */
    PLAS_MAX_COMBINATIONS = 50000 /* load combinations times members, for `factor_limit` */
};

typedef enum {
    PLAS_SHAKEDOWN_INCREMENTAL, /* each cycle adds to a mechanism */
    PLAS_SHAKEDOWN_ALTERNATING, /* one place yields to and fro */
    PLAS_SHAKEDOWN_COLLAPSE     /* one combination collapses it before either happens */
} plas_shakedown_mode;

typedef struct {
    double factor, lower, upper;
    double factor_first; /* the first hinge, under the worst combination */
    double factor_limit; /* collapse likewise; NAN when there are too many to try */
    plas_shakedown_mode mode;
    int member; /* where yield alternates; -1 in other modes */
    double at, x, y;
    plas_limit_caveats caveats; /* of the combination that gives `factor_limit` */
    plas_frame_state *residual; /* one set of forces that lets it shake down; it has no load */
} plas_shakedown;

/* Fails as plas_limit_load does. PLAS_OUT_OF_RANGE also for a cable, which is not linear. */
plas_status plas_shake_down(const plas_frame *frame, plas_shakedown *shakedown,
                            plas_context *context);
void plas_shakedown_free(plas_shakedown *shakedown);

#endif
