/* Follows the equilibrium path of a model as its scaled loads change. */
#ifndef PLAS_FIBRE_PATH_INTERNAL_H
#define PLAS_FIBRE_PATH_INTERNAL_H

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/pushover.h"

/* A displacement is judged against itself, or against this share of the largest in the structure.
 */
#define PLAS_SHARE_OF_REACH 0.5

typedef enum {
    PLAS_PATH_ARRIVED, /* at `to` */
    PLAS_PATH_FALLEN,  /* past the peak, as far as was asked */
    PLAS_PATH_LEVEL,   /* a first-order mechanism */
    PLAS_PATH_RISING,  /* the displacements grew large with no peak */
    PLAS_PATH_STILL,   /* the loads do not move the unknown that is followed */
    PLAS_PATH_FORKED,  /* it became unstable while the load still rose */
    PLAS_PATH_ASTRAY,  /* the displacements grew large, but not towards `to` */
    PLAS_PATH_TOPPLED, /* u turned back, and the factor fell to zero under the constant loads */
    PLAS_PATH_STUCK    /* no step finds equilibrium */
} plas_path_end;

typedef struct {
    int followed;   /* the unknown u */
    double to;      /* NAN for none */
    double spacing; /* a step ends at every multiple of this from the start; 0 for none */
    double fall;    /* without `to`, the share of the peak at which to stop */
    double size;    /* of the structure */

    /* As shares of the factor: how far a step's chord may stray from the path, and a peak be cut.
     */
    double chord_tolerance, peak_tolerance;
    int least_steps;  /* to `to` */
    int most_steps;   /* 0 for no limit */
    bool has_plateau; /* nothing hardens without end, so that first order must level off */
    bool imperfect;   /* so that a fork is to be steered round, not reported */

    /* What a coarser pass found, if any: its peak and its points. While those advance, the steps
     * take about half the length of theirs, and so are seldom wasted. */
    double expected_peak;
    const plas_path_point *guide;
    int guide_count;

    /* Called for the first state and after every step, with the largest translation so far. */
    plas_status (*record)(void *data, double reach);
    void *data;
} plas_path_plan;

typedef struct {
    plas_path_end end;
    int steps;
    bool falling;         /* or at least not stable */
    bool rising;          /* at its highest, and not yet level */
    double unstable_from; /* the factor at which a fork could not be steered round, or NAN */
} plas_path_outcome;

/* Starts from the committed state, and leaves the last state of the path committed. */
plas_status plas_follow_path(plas_model *model, const plas_path_plan *plan,
                             plas_path_outcome *outcome, plas_context *context);

/* Takes the constant loads from nothing to their full size, in at least `steps` steps if anything
 * yields. Returns the share that was carried stably. */
double plas_apply_constant_loads(plas_model *model, int steps);

#endif
