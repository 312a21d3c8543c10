/* Arguments that are lists: of numbers, of rows such as (x, y), or of lists of rows. */
#include <string.h>
#include <strings.h>

#include "interp/eval/eval.h"
#include "interp/output/format.h"
#include "interp/session.h"

/* A list written out is read node by node, so that errors point into it and names stay bare. */
typedef struct {
    const Node *node; /* NULL once evaluated */
    Value value;
    Span span;
} Item;

static int column_count(const Parameter *parameter) {
    int count = 0;
    while (parameter->columns[count].name)
        count++;
    return count;
}

static const char *row_shape(Vm *vm, const Parameter *parameter) {
    Text *shape = scratch_text(vm);
    for (int i = 0; parameter->columns[i].name; i++)
        text_format(shape, "%s%s", i ? ", " : "(", parameter->columns[i].name);
    text_add(shape, ")");
    return shape->chars;
}

static noreturn void fail_shape(Vm *vm, const Parameter *parameter, Span span) {
    const char *item = parameter->type == TYPE_NUMBERS ? "a, b" : row_shape(vm, parameter);
    bool nested = parameter->type == TYPE_GROUPS;
    fail(vm, span, format(vm, "`%s`: %s", parameter->key, parameter->help),
         "`%s` must have the form %s[%s, ...]%s", parameter->key, nested ? "[" : "", item,
         nested ? ", ...]" : "");
}

static Value read_cell(Vm *vm, const Parameter *parameter, int column, Item item) {
    Parameter cell = *parameter;
    if (parameter->type != TYPE_NUMBERS)
        cell = (Parameter){parameter->columns[column].name,
                           .measure = parameter->columns[column].measure, .help = parameter->help};
    if (cell.measure != MEASURE_TEXT)
        return read_number(vm, &cell, item.node ? evaluate(vm, item.node) : item.value, item.span);
    Value name = item.node ? name_value(vm, item.node) : item.value;
    if (name.type != VALUE_STRING)
        fail_shape(vm, parameter, item.span);
    return name;
}

/* `levels` counts the lists around the cells. */
static Value read_items(Vm *vm, const Parameter *parameter, Item item, int levels) {
    bool is_row = levels == 1 && parameter->type != TYPE_NUMBERS;
    const Node *written =
        item.node && (item.node->kind == NODE_LIST || item.node->kind == NODE_TUPLE) ? item.node
                                                                                     : NULL;
    Value value = item.node && !written ? evaluate(vm, item.node) : item.value;
    if (!written && levels == 2 && as_table(vm, value))
        return rows_from_table(vm, parameter, as_table(vm, value), item.span);
    if (!written && !is_sequence(value))
        fail_shape(vm, parameter, item.span);
    int count = written ? node_count(written->items) : value.list->count;
    if (is_row && count != column_count(parameter))
        fail_shape(vm, parameter, item.span);
    Value list = list_new(vm, is_row ? VALUE_TUPLE : VALUE_LIST, count);
    const Node *node = written ? written->items : NULL;
    for (int i = 0; i < count; i++) {
        Item inner =
            node ? (Item){node, NONE, node->span} : (Item){NULL, value.list->items[i], item.span};
        list_add(vm, list,
                 levels == 1 ? read_cell(vm, parameter, i, inner)
                             : read_items(vm, parameter, inner, levels - 1));
        node = node ? node->next : NULL;
    }
    return list;
}

Value read_list(Vm *vm, const Parameter *parameter, const Node *node) {
    Item item = {node, NONE, node->span};
    if (node->kind != NODE_LIST) {
        item = (Item){NULL, evaluate(vm, node), node->span};
        if (item.value.type == VALUE_NONE)
            return NONE;
    }
    if (parameter->type == TYPE_NUMBERS && item.value.type == VALUE_QUANTITY) {
        Value single = list_new(vm, VALUE_LIST, 1);
        list_add(vm, single, item.value);
        item.value = single;
    }
    return read_items(vm, parameter, item,
                      parameter->type == TYPE_NUMBERS ? 1
                      : parameter->type == TYPE_ROWS  ? 2
                                                      : 3);
}

static int column_named(const Table *table, const char *name) {
    int found = table_column(table, name);
    size_t length = strlen(name);
    for (int i = 0; found < 0 && i < table->column_count; i++) {
        const char *heading = table->columns[i].name;
        if (!strncasecmp(heading, name, length) && (!heading[length] || heading[length] == '_'))
            found = i;
    }
    return found;
}

/* By their headings if all are found, else in order if that contradicts no heading. */
static int *choose_columns(Vm *vm, const Parameter *parameter, const Table *table, Span span) {
    int count = column_count(parameter), found = 0, in_place = 0;
    int *columns = scratch(vm, count, sizeof *columns);
    for (int i = 0; i < count; i++) {
        columns[i] = column_named(table, parameter->columns[i].name);
        found += columns[i] >= 0;
        in_place += columns[i] == i;
    }
    if (found < count && (table->column_count != count || in_place < found))
        fail(vm, span,
             format(vm, "head them %s, or give just those columns in that order",
                    row_shape(vm, parameter)),
             "cannot tell which of the %d columns are %s", table->column_count,
             row_shape(vm, parameter));
    for (int i = 0; found < count && i < count; i++)
        columns[i] = i;
    return columns;
}

/* A heading such as P_kN gives its unit, if that is one of the dimension wanted. */
static const Unit *suffix_unit(Vm *vm, const char *heading, Measure measure) {
    const char *suffix = strrchr(heading, '_');
    const Symbol *symbol =
        suffix ? symbol_find(&vm->session->symbols, suffix + 1, strlen(suffix + 1)) : NULL;
    const Unit *unit = symbol ? meaning_of(vm->session, symbol)->unit : NULL;
    return unit && same_dimension(unit->dimension, measure_info(measure)->dimension) ? unit : NULL;
}

Value rows_from_table(Vm *vm, const Parameter *parameter, const Table *table, Span span) {
    int count = column_count(parameter), rows = table_rows(table);
    const int *columns = choose_columns(vm, parameter, table, span);
    Value list = list_new(vm, VALUE_LIST, rows);
    for (int row = 0, mark = vm->pool.count; row < rows; row++) {
        Value tuple = list_new(vm, VALUE_TUPLE, count);
        for (int i = 0; i < count; i++) {
            const Field *wanted = &parameter->columns[i];
            Value cell = table_cell(table, row, columns[i]);
            if (cell.type != (wanted->measure == MEASURE_TEXT ? VALUE_STRING : VALUE_QUANTITY))
                fail(vm, span, "correct that row, or remove it",
                     "row %d of the data has %s where `%s` is due", row + 1,
                     cell.type ? format(vm, "`%s`", value_text(vm, cell)) : "nothing",
                     wanted->name);
            const Unit *unit =
                is_bare(cell) ? suffix_unit(vm, table->columns[columns[i]].name, wanted->measure)
                              : NULL;
            if (unit)
                cell =
                    (Value){VALUE_QUANTITY, unit->dimension, .number = cell.number * unit->factor};
            list_add(vm, tuple, read_cell(vm, parameter, i, (Item){NULL, cell, span}));
        }
        list_add(vm, list, tuple);
        pool_drain(vm, mark);
    }
    return list;
}
