/* The equilibrium path of a plane frame, through its peak load and down the falling branch. */
#ifndef PLAS_FIBRE_PUSHOVER_H
#define PLAS_FIBRE_PUSHOVER_H

#include "runtime/fibre/accuracy.h"
#include "runtime/frame/state.h"

enum { PLAS_PUSHOVER_MAX_STEPS = 100000 }; /* asked for; no picture or table needs more */

/* The lean, and the bow as a share of each member's length, that decide which way a perfect frame
 * buckles. */
#define PLAS_PUSHOVER_NUDGE 1e-6
#define PLAS_PUSHOVER_MAX_LEAN 0.2 /* more is a different frame, not an imperfection */

typedef struct {
    int node;     /* whose displacement is followed */
    plas_dof dof; /* PLAS_UX or PLAS_UY */
    double to;    /* the displacement at which to stop; NAN: well past the peak */
    int steps;    /* at least so many equal steps; 0: the solver's own */
    bool first_order;
    double lean; /* every node is moved by lean (y - the lowest y) along x, free of stress */
    double tolerance;
} plas_pushover_options;

typedef struct {
    double u, factor;
    double reach; /* the largest translation anywhere, since the start of the path */
} plas_path_point;

typedef struct {
    double factor, u_peak; /* the peak, and where; negative when `to` is against the loads */
    double factor_end, u_end;
    bool rising;    /* the factor still grows at the end, so that it is no peak */
    bool cut_short; /* with no `to`, the path ends early, where its falling branch ceased to settle
                     */
    bool nudged;    /* the frame was perfect, and was given PLAS_PUSHOVER_NUDGE */
    double unstable_from; /* the factor from which the rising path is not stable, or NAN */
    int count;            /* the path begins under the constant loads alone */
    plas_path_point *path;
    plas_fibre_accuracy accuracy; /* of the whole path, over its peak factor */

    /* At the end of the path. N and V are along and across the displaced member. */
    double *displacements, *reactions; /* [PLAS_NODE_DOFS * node + dof] */
    plas_member_summary *members;
    plas_station *stations; /* along each member in turn */
    int station_count;
} plas_pushover;

/* PLAS_NO_CONVERGENCE keeps the path so far. Release the result whatever the status. */
plas_status plas_pushover_solve(const plas_frame *frame, const plas_pushover_options *options,
                                plas_pushover *result, plas_context *context);
void plas_pushover_free(plas_pushover *result);

#endif
