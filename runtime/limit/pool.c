#include "runtime/limit/pool_internal.h"

#include <stdint.h>
#include <stdlib.h>

union plas_block {
    union plas_block *next;
    max_align_t alignment;
};

void *plas_pool_take(plas_pool *pool, size_t count, size_t size) {
    bool fits = count <= (SIZE_MAX - sizeof(union plas_block)) / size;
    union plas_block *block = fits ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    return block + 1;
}

void plas_pool_free(plas_pool *pool) {
    while (pool->blocks) {
        union plas_block *next = pool->blocks->next;
        free(pool->blocks);
        pool->blocks = next;
    }
}
