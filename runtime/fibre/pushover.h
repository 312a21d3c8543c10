/* The equilibrium path of a plane frame, through its peak load and down the falling branch. */
#ifndef PLAS_FIBRE_PUSHOVER_H
#define PLAS_FIBRE_PUSHOVER_H

#include "runtime/core/status.h"
#include "runtime/fibre/accuracy.h"
#include "runtime/frame/frame.h"

enum { PLAS_PUSHOVER_MAX_STEPS = 100000 }; /* asked for; no picture or table needs more */

typedef struct {
    int node; /* whose displacement is followed */
    plas_dof dof;
    double to; /* the displacement at which to stop; NAN: well past the peak */
    int steps; /* at least so many equal steps; 0: the solver's own */
    bool first_order;
    double lean; /* every node is moved by lean (y - the lowest y) along x, free of stress */
    double tolerance;
} plas_pushover_options;

typedef struct {
    double u, factor;
} plas_path_point;

typedef struct {
    double factor, u_peak; /* the factor of greatest size on the path, and where */
    double factor_end, u_end;
    int count; /* the path begins under the constant loads alone */
    plas_path_point *path;
    plas_fibre_accuracy accuracy; /* of the whole path, over its peak factor */
} plas_pushover;

/* PLAS_NO_CONVERGENCE keeps the path so far. Release the result whatever the status. */
plas_status plas_pushover_solve(const plas_frame *frame, const plas_pushover_options *options,
                                plas_pushover *result, plas_context *context);
void plas_pushover_free(plas_pushover *result);

#endif
