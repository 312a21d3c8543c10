/* Wider vector instructions, chosen when the program starts. */
#ifndef PLAS_CORE_VECTOR_INTERNAL_H
#define PLAS_CORE_VECTOR_INTERNAL_H

#include <stdlib.h> /* for __GLIBC__ */

/* Both versions do the same operations in the same order, and so give the same bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_VECTORS
#endif

#endif
