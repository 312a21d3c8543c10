/* Names, stored once so that they compare by address. */
#ifndef GRAMMAR_SYMBOL_H
#define GRAMMAR_SYMBOL_H

#include <stdbool.h>

#include "grammar/memory.h"

typedef struct Symbol {
    const char *text;
    int id;            /* position in the table */
    bool is_unit;      /* a `unit` statement has named it, so it may continue a compound unit */
    bool is_variable;  /* some statement parsed so far assigns it */
    bool is_mentioned; /* as a value or in a `let`, by a script other than the standard library */
    struct Symbol *next_in_bucket;
} Symbol;

/* Zero-initialise it. */
typedef struct {
    Arena arena;
    Symbol **all, **buckets;
    int count, capacity;
} Symbols;

Symbol *symbol_intern(Symbols *symbols, const char *text, size_t length);
Symbol *symbol_find(const Symbols *symbols, const char *text, size_t length); /* or NULL */
void symbols_free(Symbols *symbols);

#endif
