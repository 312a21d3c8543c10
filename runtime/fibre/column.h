/* The peak load of a bowed column, with spreading plasticity and large displacements. */
#ifndef PLAS_FIBRE_COLUMN_H
#define PLAS_FIBRE_COLUMN_H

#include "runtime/column/bar.h"
#include "runtime/fibre/accuracy.h"

typedef struct {
    double P;          /* compression */
    double w;          /* the largest offset from the line of the supports, bow included */
    double shortening; /* the approach of the ends */
} plas_column_point;

typedef struct {
    plas_column_point peak;
    int count; /* the path from no load to just past the peak, or as far as it was followed */
    plas_column_point *path;
    plas_fibre_accuracy accuracy; /* of peak.P */
} plas_fibre_column;

/* The bar needs a bow above 0. A section that is not symmetric in depth is bowed both ways, and
 * the weaker is reported. An overstress material is taken as loaded slowly.
 * PLAS_OUT_OF_RANGE when the load has no peak, as in an elastic bar. PLAS_NO_CONVERGENCE keeps the
 * path so far; its {value} is the load reached. Release the result whatever the status. */
plas_status plas_fibre_column_solve(const plas_bar *bar, double tolerance,
                                    plas_fibre_column *result, plas_context *context);
void plas_fibre_column_free(plas_fibre_column *result);

#endif
