#include "interp/output/plot/layer.h"

#include <math.h>

#include "interp/eval/eval.h"
#include "interp/output/format.h"

int name_count(const char *const *names) {
    int count = 0;
    while (names[count])
        count++;
    return count;
}

static bool has_type(const Table *table, int column, ValueType type) {
    for (int row = 0, rows = table_rows(table); row < rows; row++)
        if (table_cell(table, row, column).type == type)
            return true;
    return false;
}

bool has_text(const Table *table, int column) {
    return has_type(table, column, VALUE_STRING) || has_type(table, column, VALUE_BOOLEAN);
}

bool same_cell(Value a, Value b) {
    if (a.type != b.type || a.type == VALUE_NONE)
        return a.type == b.type;
    if (a.type == VALUE_STRING)
        return same_text(a.string->chars, b.string->chars);
    if (a.type == VALUE_QUANTITY)
        return a.number == b.number;
    return a.type == VALUE_BOOLEAN ? a.truth == b.truth : a.object == b.object;
}

Value cell_named(const Table *table, int row, const char *column) {
    int index = table_column(table, column);
    return index < 0 ? NONE : table_cell(table, row, index);
}

double number_at(const Table *table, int row, const char *column) {
    Value cell = cell_named(table, row, column);
    return cell.type == VALUE_QUANTITY ? cell.number : NAN;
}

const Table *table_named(Vm *vm, Result *result, const char *name) {
    Value table;
    return result_get(vm, result, name, &table) && table.type == VALUE_TABLE ? table.table : NULL;
}

Span layer_span(const Layer *layer, const char *key) {
    return layer->call ? arg_span(layer->call, key) : layer->span;
}

/* ---- Reading a layer from a statement or a record ---- */

static void read_names(Vm *vm, Value value, const char *key, Span span, const char **names,
                       int most) {
    int count = is_sequence(value) ? value.list->count : value.type != VALUE_NONE;
    if (count > most)
        fail(vm, span, "draw the rest in a second picture, or with `over`", "`%s` takes at most %d",
             key, most);
    for (int i = 0; i < count; i++) {
        Value name = is_sequence(value) ? value.list->items[i] : value;
        if (name.type != VALUE_STRING)
            fail(vm, span, format(vm, "put it in double quotes: %s=\"...\"", key),
                 "`%s` must be a text, not %s", key, describe(vm, name));
        names[i] = name.string->chars;
    }
}

Layer main_layer(Vm *vm, const Call *call, Value source, const char *table_name) {
    Layer layer = {source,
                   table_name,
                   arg_text(call, "x"),
                   .z = arg_text(call, "z"),
                   .text = arg_text(call, "text"),
                   .style = arg_choice(call, "style"),
                   .call = call,
                   .span = call->span};
    const char *const keys[] = {"y", "by", "label"};
    const char **lists[] = {layer.y, layer.by, layer.labels};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        const Argument *given = argument(call, keys[i]);
        if (given)
            read_names(vm, given->value, keys[i], given->span, lists[i], MAX_SERIES);
    }
    return layer;
}

static Style style_named(Vm *vm, const char *name, Span span) {
    static const char *const names[] = {STYLE_NAMES};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (!name || same_text(names[i], name))
            return i;
    fail(vm, span, "the choices are lines, points, both, dashed, bars and text",
         "`style` cannot be `%s`", name);
}

Layer overlay_layer(Vm *vm, Value given, Span span) {
    Layer layer = {given, .span = span};
    if (given.type != VALUE_RECORD)
        return layer;
    const char *style = NULL;
    const struct {
        const char *key, **names;
        int most;
    } keys[] = {{"table", &layer.table_name, 1},
                {"x", &layer.x, 1},
                {"y", layer.y, MAX_SERIES},
                {"by", layer.by, MAX_SERIES},
                {"text", &layer.text, 1},
                {"label", layer.labels, MAX_SERIES},
                {"style", &style, 1}};
    for (int i = 0; i < given.record->count; i++) {
        const Binding *field = &given.record->fields[i];
        int key = 0;
        while (key < COUNT_OF(keys) && !same_text(keys[key].key, field->name))
            key++;
        if (key < COUNT_OF(keys))
            read_names(vm, field->value, field->name, span, keys[key].names, keys[key].most);
        else if (!same_text(field->name, "of"))
            fail(vm, span, "its keys are of, table, x, y, by, text, label and style",
                 "an overlay has no key `%s`", field->name);
    }
    if (!find_field(vm, given, "of", &layer.source))
        fail(vm, span, "for example: over={of=tests, x=\"L\", y=\"P\"}", "an overlay needs `of`");
    layer.style = style_named(vm, style, span);
    return layer;
}

/* ---- Finding the table ---- */

static noreturn void fail_source(Vm *vm, const Layer *layer, const char *what) {
    fail(vm, layer_span(layer, "of"), "give a result, a table, or a list of records or of (x, y)",
         "cannot draw %s", what);
}

static const Table *table_from_list(Vm *vm, const Layer *layer, const List *rows) {
    const Record *first =
        rows->count && rows->items[0].type == VALUE_RECORD ? rows->items[0].record : NULL;
    Field *columns = scratch(vm, first ? first->count + 1 : 3, sizeof *columns);
    for (int i = 0; i < (first ? first->count : 2); i++)
        columns[i].name = first ? first->fields[i].name : i ? "y" : "x";
    Table *table = table_new(vm, columns);
    for (const Value *row = rows->items; row < rows->items + rows->count; row++) {
        if (first ? row->type != VALUE_RECORD : !is_sequence(*row) || row->list->count != 2)
            fail_source(vm, layer, format(vm, "a list that holds %s", describe(vm, *row)));
        for (int i = 0; i < table->column_count; i++) {
            Value cell = first ? NONE : row->list->items[i];
            if (first)
                find_field(vm, *row, columns[i].name, &cell);
            table_value(vm, table, cell);
        }
    }
    return table;
}

static bool has_field(const Field *fields, const char *name) {
    while (name && fields->name && !same_text(fields->name, name))
        fields++;
    return !name || fields->name;
}

/* The first table that has the columns asked for, or failing that the first of all. */
static const char *likely_table(Vm *vm, const Layer *layer) {
    Result *result = layer->source.result;
    const TableLayout *tables = result->call->statement->tables;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < result->table_count; i++)
            if ((pass || (has_field(tables[i].columns, layer->x) &&
                          has_field(tables[i].columns, layer->y[0]))) &&
                result_table_at(vm, result, i))
                return tables[i].name;
    fail(vm, layer_span(layer, "of"), "`sweep` a parameter, and plot its rows",
         "this result of `%s` has no table to draw", result_title(result));
}

static const Table *result_rows(Vm *vm, Layer *layer, const Layer *main) {
    Result *result = layer->source.result;
    if (!layer->table_name && main && result_layout(result, main->table_name))
        layer->table_name = main->table_name;
    if (!layer->table_name)
        layer->table_name = likely_table(vm, layer);
    const Table *table = table_named(vm, result, layer->table_name);
    if (table)
        return table;
    if (result_layout(result, layer->table_name))
        fail(vm, layer->span,
             format(vm, "`help solve %s` says when it has one", result_title(result)),
             "this result has no `%s`", layer->table_name);
    static const char *const drawings[] = {"section", "structure", "moment",   "shear",
                                           "axial",   "deformed",  "mechanism"};
    Suggestion nearest = {layer->table_name};
    Text *known = scratch_text(vm);
    for (int i = 0; i < COUNT_OF(drawings) + result->table_count; i++) {
        const char *name = i < result->table_count ? result->call->statement->tables[i].name
                                                   : drawings[i - result->table_count];
        suggest(&nearest, name);
        text_format(known, "%s%s", i ? ", " : "the choices are ", name);
    }
    fail(vm, layer->span, did_you_mean(vm, &nearest, text_string(known)),
         "`%s` has no table or picture `%s`", result_title(result), layer->table_name);
}

void layer_open(Vm *vm, Layer *layer, const Layer *main) {
    Value source = layer->source;
    if (source.type == VALUE_RESULT) {
        layer->table = result_rows(vm, layer, main);
        if (layer->table == as_table(vm, source))
            layer->key_count = node_count(source.result->call->node->items);
    } else if (source.type == VALUE_TABLE) {
        layer->table = source.table;
    } else if (source.type == VALUE_LIST) {
        layer->table = table_from_list(vm, layer, source.list);
    } else {
        fail_source(vm, layer, describe(vm, source));
    }
    if (!table_rows(layer->table))
        fail(vm, layer_span(layer, "of"), "`print` it to see", "the table to draw has no rows");
}

/* ---- Choosing the columns ---- */

int layer_column(Vm *vm, const Layer *layer, const char *key, const char *name) {
    const Table *table = layer->table;
    int column = table_column(table, name);
    if (column >= 0)
        return column;
    Suggestion nearest = {name};
    Text *known = scratch_text(vm);
    for (int i = 0; i < table->column_count; i++) {
        suggest(&nearest, table->columns[i].name);
        text_format(known, "%s%s", i ? ", " : "its columns are ", table->columns[i].name);
    }
    fail(vm, layer_span(layer, key), did_you_mean(vm, &nearest, text_string(known)),
         "%s has no column `%s`",
         layer->table_name ? format(vm, "the table `%s`", layer->table_name) : "the table", name);
}

static bool is_among(const char *const *names, const char *name) {
    while (*names && !same_text(*names, name))
        names++;
    return *names != NULL;
}

static bool is_drawn(const Layer *layer, int column) {
    const char *name = layer->table->columns[column].name;
    return same_text(layer->x, name) || same_text(layer->z, name) || is_among(layer->y, name) ||
           is_among(layer->by, name);
}

/* How many values a sweep's key takes, counted up to a number that settles any comparison. */
static int variety(const Table *table, int column) {
    enum { ENOUGH = 64 };
    Value seen[ENOUGH];
    int count = 0;
    for (int row = 0, rows = table_rows(table); row < rows && count < ENOUGH; row++) {
        Value cell = table_cell(table, row, column);
        int i = 0;
        while (i < count && !same_cell(seen[i], cell))
            i++;
        if (i == count)
            seen[count++] = cell;
    }
    return count;
}

/* The key that a curve runs along: of those not yet drawn, the one with most values. */
static int finest_key(const Layer *layer) {
    int best = -1, most = 0;
    for (int i = 0; i < layer->key_count; i++) {
        int count = is_drawn(layer, i)          ? 0
                    : has_text(layer->table, i) ? 1
                                                : variety(layer->table, i);
        if (count > most) {
            best = i;
            most = count;
        }
    }
    return best;
}

static int next_numbers(const Layer *layer, int from) {
    for (int i = from; i < layer->table->column_count; i++)
        if (!is_drawn(layer, i) && has_type(layer->table, i, VALUE_QUANTITY))
            return i;
    return -1;
}

static const char *column_name(Vm *vm, const Layer *layer, int column, const char *key) {
    if (column < 0)
        fail(vm, layer->span,
             format(vm, "name one with `%s=`, or `print` the table to see it", key),
             "the table has no column of numbers left for %s", key);
    return layer->table->columns[column].name;
}

/* A sweep shows all that its `row` gave of one dimension. */
static void choose_y(Vm *vm, Layer *layer) {
    int first = layer->z && finest_key(layer) >= 0 ? finest_key(layer)
                                                   : next_numbers(layer, layer->key_count);
    layer->y[0] = column_name(vm, layer, first, "y");
    Dimension dimension = table_column_sample(layer->table, first).dimension;
    for (int count = 1, i = first; layer->key_count && !layer->z && count < MAX_SERIES &&
                                   (i = next_numbers(layer, i + 1)) >= 0;)
        if (same_dimension(table_column_sample(layer->table, i).dimension, dimension))
            layer->y[count++] = layer->table->columns[i].name;
}

/* Each key of a sweep that varies, and is not on an axis, makes a family of curves. */
static void choose_families(Layer *layer) {
    bool has_key = table_column(layer->table, layer->x) < layer->key_count ||
                   table_column(layer->table, layer->y[0]) < layer->key_count;
    int along = has_key ? -1 : finest_key(layer), count = name_count(layer->by);
    for (int i = 0; i < layer->key_count && count < MAX_SERIES; i++)
        if (i != along && !is_drawn(layer, i) && variety(layer->table, i) > 1)
            layer->by[count++] = layer->table->columns[i].name;
}

static void borrow_columns(Layer *layer, const Layer *main) {
    const Table *table = layer->table;
    if (layer->source.type == VALUE_LIST && layer->source.list->items[0].type != VALUE_RECORD)
        return;
    layer->x = layer->x ? layer->x : main->x;
    bool has_y = layer->y[0], has_by = layer->by[0];
    for (int i = 0, count = 0; !has_y && main->y[i]; i++)
        if (table_column(table, main->y[i]) >= 0)
            layer->y[count++] = main->y[i];
    layer->y[0] = layer->y[0] ? layer->y[0] : main->y[0];
    for (int i = 0, count = 0; !has_by && main->by[i]; i++)
        if (table_column(table, main->by[i]) >= 0)
            layer->by[count++] = main->by[i];
}

void layer_complete(Vm *vm, Layer *layer, const Layer *main) {
    if (main)
        borrow_columns(layer, main);
    if (!layer->x) {
        int key = layer->z && layer->key_count && !is_drawn(layer, 0) ? 0 : finest_key(layer);
        int first = key >= 0 ? key : is_drawn(layer, 0) ? next_numbers(layer, 0) : 0;
        layer->x = column_name(vm, layer, first, "x");
    }
    layer_column(vm, layer, "x", layer->x);
    if (!layer->y[0])
        choose_y(vm, layer);
    layer_column(vm, layer, "y", layer->y[0]);
    if (!layer->z)
        choose_families(layer);
}
