/* Allocation for small things whose size the input limits bound. These never return NULL. */
#ifndef GRAMMAR_MEMORY_H
#define GRAMMAR_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

void *allocate(size_t size); /* zeroed */
void *reallocate(void *block, size_t size);

/* Returns `items`, moved if need be, with room for one more than `count`. */
void *grow(void *items, int count, int *capacity, size_t item_size);

/* Many allocations that are freed together. Zero-initialise it. */
typedef struct {
    struct ArenaBlock *blocks;
    size_t used, capacity;
} Arena;

void *arena_allocate(Arena *arena, size_t size); /* zeroed */
char *arena_text(Arena *arena, const char *text, size_t length);
void arena_free(Arena *arena);

#endif
