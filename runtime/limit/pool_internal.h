/* Arrays that are released together. Take them all, then look at `failed` once. */
#ifndef PLAS_LIMIT_POOL_INTERNAL_H
#define PLAS_LIMIT_POOL_INTERNAL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    union plas_block *blocks;
    bool failed;
} plas_pool;

/* Zeroed; NULL when there is no memory. */
void *plas_pool_take(plas_pool *pool, size_t count, size_t size);
void plas_pool_free(plas_pool *pool);

#endif
