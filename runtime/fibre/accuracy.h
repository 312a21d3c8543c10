/* What every driver of the fibre solver shares: it repeats its analysis on ever finer elements,
 * stations, fibres and steps until two passes agree to the tolerance. */
#ifndef PLAS_FIBRE_ACCURACY_H
#define PLAS_FIBRE_ACCURACY_H

#define PLAS_FIBRE_TOLERANCE 0.005    /* taken when a tolerance is given as 0 */
#define PLAS_FIBRE_MIN_TOLERANCE 1e-5 /* the finest pass resolves no more */
#define PLAS_FIBRE_MAX_TOLERANCE 0.1  /* the coarsest pass is already better than this */

typedef struct {
    double error; /* relative, from the last two passes; NAN when there were fewer */
    int passes;
    int elements, steps; /* of the last pass */
    long iterations;     /* of all passes */
} plas_fibre_accuracy;

#endif
