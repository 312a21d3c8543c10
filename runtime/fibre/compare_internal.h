/* How far apart the paths of two passes are. */
#ifndef PLAS_FIBRE_COMPARE_INTERNAL_H
#define PLAS_FIBRE_COMPARE_INTERNAL_H

#include "runtime/fibre/pushover.h"

/* Differences as shares of the peak factor. The whole of each is taken as the error of the finer
 * path, which is true of convergence at first order, and three times too much at second. */
typedef struct {
    double error;
    int agreed; /* how many of its points come before the first error above the tolerance */
    double agreed_error;
    bool peak_agreed; /* the peak is among those, and is not the last of them */
} plas_comparison;

/* `same_end` when both were asked to stop at the same u. */
plas_comparison plas_compare_paths(const plas_pushover *coarse, const plas_pushover *fine,
                                   bool same_end, double tolerance);

#endif
