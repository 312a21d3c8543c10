/* The pool: what a statement allocates, freed when it ends. */
#include <stdlib.h>
#include <string.h>

#include "interp/vm.h"

void pool_add(Pool *pool, void (*cleanup)(void *), void *data) {
    if (pool->count == pool->capacity)
        pool->entries = grow(pool->entries, pool->count, &pool->capacity, sizeof *pool->entries);
    pool->entries[pool->count++] = (struct Cleanup){cleanup, data};
}

void defer(Vm *vm, void (*cleanup)(void *), void *data) {
    pool_add(&vm->pool, cleanup, data);
}

static void unwind(Pool *pool, int mark) {
    while (pool->count > mark) {
        struct Cleanup cleanup = pool->entries[--pool->count];
        cleanup.run(cleanup.data);
    }
}

void pool_drain(Vm *vm, int mark) {
    unwind(&vm->pool, mark);
}

void pool_move(Vm *vm, int mark, Pool *destination) {
    for (int i = mark; i < vm->pool.count; i++)
        pool_add(destination, vm->pool.entries[i].run, vm->pool.entries[i].data);
    vm->pool.count = mark;
}

void pool_free(Pool *pool) {
    unwind(pool, 0);
    free(pool->entries);
}

Value pooled(Vm *vm, Value owned) {
    if (owned.type >= VALUE_STRING)
        defer(vm, object_release, owned.object);
    return owned;
}

void *scratch(Vm *vm, size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size ? size : 1);
    if (!block)
        fail_for_memory(vm);
    defer(vm, free, block);
    return block;
}

const char *keep_text(Vm *vm, Text *text) {
    const char *string = text_string(text);
    defer(vm, free, text->chars);
    *text = (Text){0};
    return string;
}

static void free_text(void *text) {
    text_free(text);
}

Text *scratch_text(Vm *vm) {
    Text *text = scratch(vm, 1, sizeof *text);
    defer(vm, free_text, text);
    return text;
}

const char *vformat(Vm *vm, const char *pattern, va_list arguments) {
    if (!strchr(pattern, '%'))
        return pattern;
    Text text = {0};
    text_vformat(&text, pattern, arguments);
    return keep_text(vm, &text);
}

const char *format(Vm *vm, const char *pattern, ...) {
    const char *text;
    FORMAT_ARGUMENTS(vm, pattern, text);
    return text;
}
