/* Fields and indices of records, results, tables and lists. */
#include "interp/eval/eval.h"
#include "interp/output/format.h"

static Value column_list(Vm *vm, const Table *table, int column) {
    Value list = list_new(vm, VALUE_LIST, table_rows(table));
    for (int row = 0, rows = table_rows(table); row < rows; row++)
        list_add(vm, list, table_cell(table, row, column));
    return list;
}

static Value row_record(Vm *vm, const Table *table, int row) {
    Value record = record_new(vm, table->column_count);
    record.record->names = object_retain((Table *)table);
    for (int i = 0; i < table->column_count; i++)
        record_add(vm, record, table->columns[i].name, table_cell(table, row, i));
    return record;
}

Value as_list(Vm *vm, Value value) {
    const Table *table = as_table(vm, value);
    if (!table)
        return value;
    Value rows = list_new(vm, VALUE_LIST, table_rows(table));
    for (int row = 0; row < table_rows(table); row++)
        list_add(vm, rows, row_record(vm, table, row));
    return rows;
}

const char *field_name_at(Vm *vm, Value owner, int index) {
    if (owner.type == VALUE_RECORD)
        return index < owner.record->count ? owner.record->fields[index].name : NULL;
    if (owner.type == VALUE_RESULT) {
        const Result *result = owner.result;
        if (index < result->value_count)
            return result->call->statement->values[index].name;
        index -= result->value_count;
        if (index < result->table_count)
            return result->call->statement->tables[index].name;
        index -= result->table_count;
    }
    const Table *table = as_table(vm, owner);
    return table && index < table->column_count ? table->columns[index].name : NULL;
}

bool find_field(Vm *vm, Value owner, const char *name, Value *value) {
    for (int i = 0; owner.type == VALUE_RECORD && i < owner.record->count; i++)
        if (same_text(owner.record->fields[i].name, name)) {
            *value = owner.record->fields[i].value;
            return true;
        }
    const Table *table = as_table(vm, owner);
    int column = table ? table_column(table, name) : -1;
    if (column >= 0)
        *value = column_list(vm, table, column);
    return column >= 0 || (owner.type == VALUE_RESULT && result_get(vm, owner.result, name, value));
}

Value get_field(Vm *vm, Value owner, const Node *node) {
    const char *name = node->name->text;
    Value value;
    if (find_field(vm, owner, name, &value))
        return value;
    if (!field_name_at(vm, owner, 0))
        fail(vm, node->left->span,
             is_sequence(owner) ? "pick an item with [1], [2] ..."
                                : "only results, records and tables have fields",
             "this is %s, which has no field `%s`", describe(vm, owner), name);
    Suggestion nearest = {name};
    Text *known = scratch_text(vm);
    const char *field;
    for (int i = 0; (field = field_name_at(vm, owner, i)); i++) {
        suggest(&nearest, field);
        text_format(known, "%s%s", i ? ", " : "it has ", field);
    }
    fail(vm, node->right->span, did_you_mean(vm, &nearest, text_string(known)),
         "`%.*s` has no field `%s`", SPAN_TEXT(node->left->span), name);
}

static int position(Vm *vm, const Node *index, Value value, int count, const char *noun) {
    double place = whole_number(vm, value, index->span, "an index");
    if (place < 1 || place > count)
        fail(vm, index->span, "indices start at 1, and last(x) gives the last",
             "there is no %s %.0f among these %d", noun, place, count);
    return (int)place - 1;
}

static int named_row(const Table *table, const char *name) {
    for (int row = 0; row < table_rows(table); row++) {
        Value first = table_cell(table, row, 0);
        if (first.type == VALUE_STRING && same_text(first.string->chars, name))
            return row;
    }
    return -1;
}

/* A row is chosen by number, or by the name in its first column: r.nodes[B]. */
static Value get_row(Vm *vm, const Table *table, const Node *index) {
    const Node *base = index->kind == NODE_INDEX ? index->left : index;
    const Value *variable = base->kind == NODE_NAME ? find_variable(vm, base->name) : NULL;
    bool is_counter = variable && base == index && is_bare(*variable);
    const char *name = base->kind == NODE_NAME && !is_counter ? written_name(vm, index) : NULL;
    if (!name || (variable && named_row(table, name) < 0)) {
        Value key = evaluate(vm, index);
        if (key.type != VALUE_STRING)
            return row_record(vm, table, position(vm, index, key, table_rows(table), "row"));
        name = key.string->chars;
    }
    if (named_row(table, name) >= 0)
        return row_record(vm, table, named_row(table, name));
    Suggestion nearest = {name};
    for (int row = 0; row < table_rows(table); row++)
        suggest(&nearest, value_text(vm, table_cell(table, row, 0)));
    fail(vm, index->span, did_you_mean(vm, &nearest, "`print` the table to see its rows"),
         "no row has `%s` in its column `%s`", name, table->columns[0].name);
}

Value get_item(Vm *vm, Value owner, const Node *node) {
    for (const Node *index = node->items; index; index = index->next) {
        const Table *table = as_table(vm, owner);
        if (table)
            owner = get_row(vm, table, index);
        else if (is_sequence(owner))
            owner =
                owner.list
                    ->items[position(vm, index, evaluate(vm, index), owner.list->count, "item")];
        else
            fail(vm, node->left->span, "only lists, tuples and tables take an index",
                 "this is %s, which has no items", describe(vm, owner));
    }
    return owner;
}
