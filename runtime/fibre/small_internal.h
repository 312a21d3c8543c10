/* Fixed-size algebra for the inner loops. */
#ifndef PLAS_FIBRE_SMALL_INTERNAL_H
#define PLAS_FIBRE_SMALL_INTERNAL_H

#include "runtime/core/vector_internal.h"

/* Of entry (i, j) of a symmetric n x n matrix of which only the lower triangle is kept. */
INLINED int plas_lower_index(int n, int i, int j) {
    return i > j ? i * n + j : j * n + i;
}

/* Inverts such a matrix in each lane by sweeping its pivots in order, and returns how many were
 * negative. With n a constant the loops unroll. */
INLINED plas_mask plas_invert(int n, plas_lanes *a) {
    plas_mask negative = {0};
#define AT(i, j) a[plas_lower_index(n, i, j)]
    UNROLLED
    for (int k = 0; k < n; k++) {
        plas_lanes pivot = 1 / AT(k, k);
        negative -= (plas_mask)(pivot < 0);
        UNROLLED
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            plas_lanes ratio = AT(i, k) * pivot;
            AT(i, i) -= ratio * AT(i, k);
            UNROLLED
            for (int j = i + 1; j < n; j++)
                if (j != k)
                    AT(j, i) -= ratio * AT(j, k);
            AT(i, k) = ratio;
        }
        AT(k, k) = -pivot;
    }
    UNROLLED
    for (int i = 0; i < n; i++) {
        UNROLLED
        for (int j = 0; j <= i; j++)
            AT(i, j) = -AT(i, j);
    }
#undef AT
    return negative;
}

#endif
