/* Finished HTML that passes through cmark as a token, and is put in its place afterwards. */
#ifndef INTERP_OUTPUT_REPORT_INSERTS_H
#define INTERP_OUTPUT_REPORT_INSERTS_H

#include "interp/vm.h"

/* A token is a number between two characters of Unicode's private use area. */
#define TOKEN_START "\xEE\x80\x80"
#define TOKEN_END "\xEE\x80\x81"
#define EMPTY_TOKEN TOKEN_START TOKEN_END

typedef struct {
    const char *html;
    const char *plain; /* for where there can be no markup: an attribute, or the title */
} Insert;

typedef struct {
    Vm *vm;
    Insert *items;
    int count, capacity;
} Inserts;

Inserts *inserts_new(Vm *vm);
const char *insert_token(Inserts *inserts, Insert insert);

/* Copies HTML, with each token replaced. With `is_plain` it copies text, and adds no markup. */
void expand_tokens(const Inserts *inserts, Text *out, const char *text, bool is_plain);

/* The source with a token for each formula, and every line still in its place. `is_code` says of
 * each line, from 1, whether it belongs to a block of code. */
const char *set_formulas_aside(Inserts *inserts, const Source *source, const bool *is_code);

#endif
