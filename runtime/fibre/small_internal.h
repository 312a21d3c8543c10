/* Fixed-size algebra for the inner loops. */
#ifndef PLAS_FIBRE_SMALL_INTERNAL_H
#define PLAS_FIBRE_SMALL_INTERNAL_H

#include <math.h>

/* One instruction, where fmax is a call. A NaN in b comes through. */
static inline double plas_larger(double a, double b) {
    return a > b ? a : b;
}

static inline double plas_smaller(double a, double b) {
    return a < b ? a : b;
}

static inline int plas_lower_index(int n, int i, int j) {
    return i > j ? i * n + j : j * n + i;
}

/* Inverts a symmetric n x n matrix in place by sweeping its pivots in order, and returns how many
 * were negative. Only the lower triangle is read. With n a constant the loops unroll. */
static inline int plas_invert(int n, double *a) {
    int negative = 0;
#define AT(i, j) a[plas_lower_index(n, i, j)]
#pragma GCC unroll 5
    for (int k = 0; k < n; k++) {
        double pivot = 1 / AT(k, k);
        negative += pivot < 0;
#pragma GCC unroll 5
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            double ratio = AT(i, k) * pivot;
            AT(i, i) -= ratio * AT(i, k);
#pragma GCC unroll 5
            for (int j = i + 1; j < n; j++)
                if (j != k)
                    AT(j, i) -= ratio * AT(j, k);
            AT(i, k) = ratio;
        }
        AT(k, k) = -pivot;
    }
#undef AT
#pragma GCC unroll 5
    for (int i = 0; i < n; i++)
#pragma GCC unroll 5
        for (int j = 0; j <= i; j++)
            a[j * n + i] = a[i * n + j] = -a[i * n + j];
    return negative;
}

#endif
