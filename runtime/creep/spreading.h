/* Delayed buckling by the fibre solver, in which each fibre flows only while it is above the
 * elastic limit. This holds in every zone. Slopes are small, as in the paper. */
#ifndef PLAS_CREEP_SPREADING_H
#define PLAS_CREEP_SPREADING_H

#include "runtime/creep/creep.h"
#include "runtime/fibre/accuracy.h"

typedef struct {
    double P;
    double t_crack, w_crack; /* NAN when the flow dies out first */
    double w_settled;        /* where it does so */
    int count;
    plas_creep_sample *history;
    plas_fibre_accuracy accuracy; /* of the three above, or of P when that is sought */
} plas_creep_spreading;

/* Each needs a bow above 0, and bows a section that is not symmetric in depth both ways.
 * A tolerance of 0 is the default. Release a result whatever the status. */

/* Under a load below the Euler load. PLAS_NO_CONVERGENCE keeps the history so far. */
plas_status plas_creep_spreading_solve(const plas_bar *bar, double P, double tolerance,
                                       plas_creep_spreading *result, plas_context *context);

/* Under the load that cracks the bar after `life`. */
plas_status plas_creep_spreading_life(const plas_bar *bar, double life, double tolerance,
                                      plas_creep_spreading *result, plas_context *context);

void plas_creep_spreading_free(plas_creep_spreading *result);

/* The greatest load that never cracks the bar. Flow that has died out leaves an equilibrium of the
 * perfectly plastic bar, so this is its peak load, or the load at crack_strain if that is first. */
plas_status plas_creep_long_term_load(const plas_bar *bar, double tolerance, double *P,
                                      plas_fibre_accuracy *accuracy, plas_context *context);

#endif
