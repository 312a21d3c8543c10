/* The motion of a bowed bar under an axial force that varies in time, and after it. */
#ifndef PLAS_FIBRE_DYNAMIC_H
#define PLAS_FIBRE_DYNAMIC_H

#include "runtime/column/bar.h"
#include "runtime/fibre/accuracy.h"

/* All zero gives the defaults. */
typedef struct {
    double tolerance;
    double until;       /* 0: the end of the load and three periods of free vibration. Under a load
                           that stays: until the bar collapses, or has swung a few times */
    double damping;     /* share of critical in the first mode of the unloaded bar, by mass */
    bool axial_inertia; /* false: the mass moves only sideways, and the force acts all along at once
                         */
} plas_fibre_dynamic_options;

/* w is the offset from the line of the supports where the bow peaks, bow included. */
typedef struct {
    double t, P, w, v;
} plas_motion_point;

typedef struct {
    double t_yield;      /* first yield of an extreme fibre */
    double w_max, t_max; /* the offset of greatest size, and when it is first reached */
    double w_end, v_end; /* when the load ends */
    double w_residual;   /* the mean over the last period of free vibration */
    double w_perm;       /* w_residual - e */
    double t_collapse;
    /* The offset passed a tenth of the buckling length (three tenths while elastic), or the
     * section was crushed in the fold or squashed by the force alone. The history ends there. */
    bool collapsed;
    bool squashed;
    double work, kinetic, strain_energy, dissipated; /* at the last instant */
    double energy_error; /* the largest imbalance of those four, over the largest work */
    int count;
    plas_motion_point *history;
    plas_fibre_accuracy accuracy; /* of w_max, w_end and w_residual over w_max, or of t_collapse */
} plas_fibre_dynamic;

/* The bar needs a mass. A collapse is an answer, with PLAS_OK. Near the squash load its time may
 * hang on ever finer folds; when four passes in a row collapse that is the answer, though the error
 * of t_collapse be above the tolerance. PLAS_NO_CONVERGENCE keeps the history so far; its {value}
 * is the time reached. Release the result whatever the status. */
plas_status plas_fibre_dynamic_solve(const plas_bar *bar, const plas_axial_load *load,
                                     const plas_fibre_dynamic_options *options,
                                     plas_fibre_dynamic *result, plas_context *context);
void plas_fibre_dynamic_free(plas_fibre_dynamic *result);

#endif
