/* Anderson's acceleration of an iteration x <- x + step(x). On a linear problem it is GMRES, so it
 * converges where a few modes alone would make the plain iteration slow or divergent. */
#ifndef PLAS_LINEAR_ANDERSON_INTERNAL_H
#define PLAS_LINEAR_ANDERSON_INTERNAL_H

#include "runtime/core/status.h"

typedef struct {
    int size;
    int count;        /* of differences kept; -1 before the first step */
    double *weights;  /* the caller's to fill: they make the entries of a step comparable */
    double *steps;    /* orthonormal differences of weighted steps */
    double *iterates; /* the matching differences of x + step */
    double *last_step, *last_iterate;
} plas_anderson;

plas_status plas_anderson_create(plas_anderson *mixer, int size);
void plas_anderson_free(plas_anderson *mixer);

/* Forgets the steps so far, as a new problem needs. */
void plas_anderson_restart(plas_anderson *mixer);

/* Moves x to the combination of the iterates so far whose step is least. */
void plas_anderson_advance(plas_anderson *mixer, double *x, const double *step);

#endif
