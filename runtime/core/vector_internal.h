/* Four doubles at a time, in wider instructions where the processor has them. */
#ifndef PLAS_CORE_VECTOR_INTERNAL_H
#define PLAS_CORE_VECTOR_INTERNAL_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h> /* for __GLIBC__ */

/* The version is chosen when the program starts. Both do the same operations in the same order,
 * and so give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_VECTORS
#endif

/* For what such a function calls. The versions pass lanes differently, so a function that takes or
 * returns them by value must have this. */
#define INLINED static inline __attribute__((always_inline))

#define UNROLLED _Pragma("GCC unroll 8")

enum { PLAS_LANES = 4 };

/* They need no more alignment than a double. A comparison gives -1 or 0 in each lane of a mask. */
typedef double plas_lanes __attribute__((vector_size(PLAS_LANES * sizeof(double)), aligned(8)));
typedef int64_t plas_mask __attribute__((vector_size(PLAS_LANES * sizeof(double)), aligned(8)));

/* GCC builds a vector that is assigned straight to memory one lane at a time, which is slow. */
INLINED plas_lanes lanes_from(double a, double b, double c, double d) {
    plas_lanes lanes = {a, b, c, d};
    return lanes;
}

INLINED plas_lanes lanes_of(double x) {
    return lanes_from(x, x, x, x);
}

INLINED plas_lanes lanes_abs(plas_lanes x) {
    return (plas_lanes)((plas_mask)x & INT64_MAX);
}

INLINED plas_lanes lanes_choose(plas_mask which, plas_lanes chosen, plas_lanes otherwise) {
    return (plas_lanes)((which & (plas_mask)chosen) | (~which & (plas_mask)otherwise));
}

/* One instruction, where fmax is a call. A NaN in b comes through. */
static inline double plas_larger(double a, double b) {
    return a > b ? a : b;
}

static inline double plas_smaller(double a, double b) {
    return a < b ? a : b;
}

/* Likewise. */
INLINED plas_lanes lanes_larger(plas_lanes a, plas_lanes b) {
    return lanes_choose((plas_mask)(a > b), a, b);
}

INLINED plas_lanes lanes_sqrt(plas_lanes x) {
    return (plas_lanes){sqrt(x[0]), sqrt(x[1]), sqrt(x[2]), sqrt(x[3])};
}

#endif
