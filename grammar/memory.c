#include "grammar/memory.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ARENA_BLOCK_SIZE = 32768 };

struct ArenaBlock {
    struct ArenaBlock *next;
    alignas(max_align_t) char bytes[];
};

/* With no room for a few bytes, not even a diagnostic can be built. */
static void *or_give_up(void *block) {
    if (!block) {
        fputs("plas: error: there is not enough memory\n", stderr);
        fflush(stdout);
        _Exit(3);
    }
    return block;
}

void *allocate(size_t size) {
    return or_give_up(calloc(1, size ? size : 1));
}

void *reallocate(void *block, size_t size) {
    return or_give_up(realloc(block, size ? size : 1));
}

void *grow(void *items, int count, int *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    *capacity = count < 4 ? 8 : 2 * count;
    return reallocate(items, (size_t)*capacity * item_size);
}

void *arena_allocate(Arena *arena, size_t size) {
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (!arena->blocks || arena->used + size > arena->capacity) {
        arena->capacity = size > ARENA_BLOCK_SIZE ? size : ARENA_BLOCK_SIZE;
        struct ArenaBlock *block = reallocate(NULL, sizeof *block + arena->capacity);
        block->next = arena->blocks;
        arena->blocks = block;
        arena->used = 0;
    }
    arena->used += size;
    return memset(arena->blocks->bytes + arena->used - size, 0, size); /* pages are touched late */
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    return memcpy(arena_allocate(arena, length + 1), text, length);
}

void arena_free(Arena *arena) {
    while (arena->blocks) {
        struct ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
