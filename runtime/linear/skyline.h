/* Sparse symmetric matrices assembled from elements, factorised as L D L^T without pivoting.
 * The matrix may be indefinite. The equations are reordered once, inside; the caller always uses
 * its own numbers. Only plas_skyline_create allocates. One thread at a time may use a matrix. */
#ifndef PLAS_LINEAR_SKYLINE_H
#define PLAS_LINEAR_SKYLINE_H

#include "runtime/core/status.h"

typedef struct plas_skyline plas_skyline;

/* Element e couples equations[e * width] to equations[e * width + width - 1]; a negative one is
 * left out. `size` may be 0. PLAS_TOO_LARGE when the factor would take more than 2 GB. */
plas_status plas_skyline_create(int size, int elements, int width, const int *equations,
                                plas_skyline **matrix);
void plas_skyline_free(plas_skyline *matrix);

void plas_skyline_clear(plas_skyline *matrix);

/* Adds an element's symmetric width x width matrix. */
void plas_skyline_add(plas_skyline *matrix, int element, const double *values);

/* The same from its lower triangle, with entry (i, j) at values[stride * (i * width + j)]. */
void plas_skyline_add_lower(plas_skyline *matrix, int element, const double *values, int stride);

void plas_skyline_add_diagonal(plas_skyline *matrix, int equation, double value);

typedef struct {
    int negative; /* pivots kept that are below zero: as many as negative eigenvalues */
    int dropped;  /* pivots taken as infinite, so that their unknowns are solved as 0 */
    int suspect;  /* the equation of the first pivot that was negative or dropped, or -1 */
} plas_pivots;

/* Replaces the matrix by its factors. Drops a pivot that is zero or not finite. */
plas_pivots plas_skyline_factor(plas_skyline *matrix);

/* The same for a matrix meant to be positive definite: also drops any pivot that is not above
 * `threshold` times its diagonal entry. */
plas_pivots plas_skyline_factor_definite(plas_skyline *matrix, double threshold);

/* Replaces the right-hand side by the solution. */
void plas_skyline_solve(plas_skyline *matrix, double *vector);

/* The logarithm of |determinant|, after factorisation. */
double plas_skyline_log_determinant(const plas_skyline *matrix);

#endif
