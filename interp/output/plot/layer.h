/* One table of a chart, and what to draw of it. */
#ifndef INTERP_OUTPUT_PLOT_LAYER_H
#define INTERP_OUTPUT_PLOT_LAYER_H

#include "interp/call.h"

enum { MAX_SERIES = 12 }; /* columns of one layer; more could not be told apart */

typedef enum {
    STYLE_AUTO,
    STYLE_LINES,
    STYLE_POINTS,
    STYLE_BOTH,
    STYLE_DASHED,
    STYLE_BARS,
    STYLE_TEXT
} Style;
#define STYLE_NAMES "auto", "lines", "points", "both", "dashed", "bars", "text"

/* Lists of names end with NULL. Whatever is left out gets a default from layer_complete(). */
typedef struct {
    Value source;
    const char *table_name;
    const char *x, *y[MAX_SERIES + 1], *by[MAX_SERIES + 1], *z;
    const char *text; /* a column, or else the very words, to write at each point */
    const char *labels[MAX_SERIES + 1];
    Style style;
    const Call *call; /* which gave the keys; NULL for an overlay */
    Span span;

    const Table *table;
    int key_count; /* of a sweep, whose first columns they are */
} Layer;

Layer main_layer(Vm *vm, const Call *call, Value source, const char *table_name);
Layer overlay_layer(Vm *vm, Value given, Span span);

/* Finds the table. `main`, which may be NULL, lends an overlay the name of its own. */
void layer_open(Vm *vm, Layer *layer, const Layer *main);
void layer_complete(Vm *vm, Layer *layer, const Layer *main);

Span layer_span(const Layer *layer, const char *key);

/* Fails, pointing at `key`, if the table has no such column. */
int layer_column(Vm *vm, const Layer *layer, const char *key, const char *name);

int name_count(const char *const *names);
bool has_text(const Table *table, int column);
bool same_cell(Value a, Value b);

/* None, or NAN, when the table has no such column. */
Value cell_named(const Table *table, int row, const char *column);
double number_at(const Table *table, int row, const char *column);

/* NULL when the result has no such table, or it does not apply. */
const Table *table_named(Vm *vm, Result *result, const char *name);

#endif
