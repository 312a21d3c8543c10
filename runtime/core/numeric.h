/* Roots, minima and integrals of one variable, by GSL, with every status checked.
 * A function that returns a non-finite value ends the search with PLAS_NO_CONVERGENCE. */
#ifndef PLAS_CORE_NUMERIC_H
#define PLAS_CORE_NUMERIC_H

#include "runtime/core/status.h"

#define PLAS_PI 3.14159265358979323846
#define PLAS_GRAVITY 9.80665 /* standard gravity, m/s^2 */

typedef double (*plas_function)(double x, void *data);

/* Brent's method, to `tolerance` relative to the root (0: machine precision).
 * PLAS_INVALID when f has the same sign at a and b. */
plas_status plas_root(plas_function f, void *data, double a, double b, double tolerance,
                      double *root);

/* The lowest of `samples` + 1 even samples of [a, b], ends included, refined by Brent's method. */
plas_status plas_minimize(plas_function f, void *data, double a, double b, int samples, double *x,
                          double *least);

/* Adaptive Gauss-Kronrod quadrature, to `tolerance` relative to the integral of |f|. */
plas_status plas_integrate(plas_function f, void *data, double a, double b, double tolerance,
                           double *integral);

#endif
