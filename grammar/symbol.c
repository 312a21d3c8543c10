#include "grammar/symbol.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/text.h"

static Symbol **bucket_of(const Symbols *symbols, const char *text, size_t length) {
    return &symbols->buckets[hash_text(text, length) % (uint32_t)symbols->capacity];
}

static void chain(Symbols *symbols, Symbol *symbol) {
    Symbol **bucket = bucket_of(symbols, symbol->text, strlen(symbol->text));
    symbol->next_in_bucket = *bucket;
    *bucket = symbol;
}

Symbol *symbol_find(const Symbols *symbols, const char *text, size_t length) {
    Symbol *symbol = symbols->capacity ? *bucket_of(symbols, text, length) : NULL;
    while (symbol && (strncmp(symbol->text, text, length) != 0 || symbol->text[length]))
        symbol = symbol->next_in_bucket;
    return symbol;
}

Symbol *symbol_intern(Symbols *symbols, const char *text, size_t length) {
    Symbol *symbol = symbol_find(symbols, text, length);
    if (symbol)
        return symbol;
    if (symbols->count == symbols->capacity) {
        symbols->capacity = symbols->capacity ? 2 * symbols->capacity : 256;
        symbols->all = reallocate(symbols->all, symbols->capacity * sizeof(Symbol *));
        free(symbols->buckets);
        symbols->buckets = allocate(symbols->capacity * sizeof(Symbol *));
        for (int i = 0; i < symbols->count; i++)
            chain(symbols, symbols->all[i]);
    }
    symbol = arena_allocate(&symbols->arena, sizeof *symbol);
    symbol->text = arena_text(&symbols->arena, text, length);
    symbol->id = symbols->count;
    symbols->all[symbols->count++] = symbol;
    chain(symbols, symbol);
    return symbol;
}

void symbols_free(Symbols *symbols) {
    free(symbols->all);
    free(symbols->buckets);
    arena_free(&symbols->arena);
}
