#include "interp/values/result.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "interp/call.h"

static void destroy_result(Object *object) {
    Result *result = (Result *)object;
    for (int i = 0; i < result->value_count; i++)
        release(result->values[i].value);
    for (int i = 0; i < result->table_count; i++)
        object_release(result->tables[i].table);
    free(result->assumed.lines);
    free(result->warnings.lines);
    free(result->notes.lines);
    pool_free(&result->kept);
    model_release(&result->model);
    object_release((Call *)result->call);
    pthread_mutex_destroy(&result->filling);
}

Result *result_new(Vm *vm, const Call *call) {
    const Statement *statement = call->statement;
    int values = 0, tables = 0;
    while (statement->values && statement->values[values].name)
        values++;
    while (statement->tables && statement->tables[tables].name)
        tables++;
    size_t size = sizeof(Result) + values * sizeof(ResultValue) + tables * sizeof(ResultTable);
    Result *result = object_new(vm, size, destroy_result);
    result->call = object_retain((Call *)call);
    result->model = model_copy(&vm->model);
    result->value_count = values;
    result->table_count = tables;
    result->values = (ResultValue *)(result + 1);
    result->tables = (ResultTable *)(result->values + values);
    pthread_mutex_init(&result->filling, NULL);
    return result;
}

static int find_value(const Result *result, const char *name, int start) {
    const Field *fields = result->call->statement->values;
    for (int step = 0, i = start; step < result->value_count; step++, i++) {
        i = i == result->value_count ? 0 : i;
        if (same_text(fields[i].name, name))
            return i;
    }
    return -1;
}

static int find_table(const Result *result, const char *name) {
    for (int i = 0; i < result->table_count; i++)
        if (same_text(result->call->statement->tables[i].name, name))
            return i;
    return -1;
}

const TableLayout *result_layout(const Result *result, const char *name) {
    int index = find_table(result, name);
    return index < 0 ? NULL : &result->call->statement->tables[index];
}

static int value_index(Result *result, const char *name) {
    int index = find_value(result, name, result->cursor);
    assert(index >= 0 && "the name is missing from the statement's values");
    result->cursor = index + 1;
    return index;
}

static inline void set_value(Vm *vm, Result *result, int index, Value value) {
    Value old = result->values[index].value;
    result->values[index] = (ResultValue){true, contain(vm, &result->object, value)};
    release(old);
}

void result_value(Vm *vm, Result *result, const char *name, Value value) {
    set_value(vm, result, value_index(result, name), value);
}

void result_number(Vm *vm, Result *result, const char *name, double number) {
    int index = value_index(result, name);
    set_value(vm, result, index,
              computed_value(vm, &result->call->statement->values[index], number));
}

void result_optional(Vm *vm, Result *result, const char *name, double number) {
    if (!isnan(number))
        result_number(vm, result, name, number);
}

void result_text(Vm *vm, Result *result, const char *name, const char *text) {
    result_value(vm, result, name, text ? string_value(vm, text) : NONE);
}

void result_flag(Vm *vm, Result *result, const char *name, bool truth) {
    result_value(vm, result, name, boolean_value(truth));
}

bool has_remark(const Remarks *remarks, const char *line) {
    for (int i = 0; i < remarks->count; i++)
        if (same_text(remarks->lines[i], line))
            return true;
    return false;
}

void remark(Remarks *remarks, const char *line) {
    if (has_remark(remarks, line))
        return;
    remarks->lines = grow(remarks->lines, remarks->count, &remarks->capacity, sizeof(char *));
    remarks->lines[remarks->count++] = line;
}

void result_verdict(Vm *vm, Result *result, const char *pattern, ...) {
    FORMAT_ARGUMENTS(vm, pattern, result->verdict);
}

void result_note(Vm *vm, Result *result, const char *pattern, ...) {
    const char *line;
    FORMAT_ARGUMENTS(vm, pattern, line);
    remark(&result->notes, line);
}

void assume(Vm *vm, const char *pattern, ...) {
    if (!vm->result)
        return;
    const char *line;
    FORMAT_ARGUMENTS(vm, pattern, line);
    remark(&vm->result->assumed, line);
}

static int table_index(const Result *result, const char *name) {
    int index = find_table(result, name);
    assert(index >= 0 && "the name is missing from the statement's tables");
    return index;
}

void result_set_table(Result *result, const char *name, Table *table) {
    ResultTable *slot = &result->tables[table_index(result, name)];
    object_release(slot->table);
    *slot = (ResultTable){object_retain(table)};
}

Table *result_table(Vm *vm, Result *result, const char *name) {
    Table *table =
        table_new(vm, result->call->statement->tables[table_index(result, name)].columns);
    result_set_table(result, name, table);
    return table;
}

void result_lazy_table(Vm *vm, Result *result, const char *name, TableFiller fill,
                       const void *data) {
    (void)vm;
    ResultTable *slot = &result->tables[table_index(result, name)];
    object_release(slot->table);
    *slot = (ResultTable){NULL, fill, data};
}

typedef struct {
    ResultTable *slot;
    const Field *columns;
} Filling;

static void fill_table(Vm *vm, void *data) {
    const Filling *filling = data;
    Table *table = table_new(vm, filling->columns);
    filling->slot->fill(vm, table, filling->slot->data);
    *filling->slot = (ResultTable){object_retain(table)};
}

Table *result_table_at(Vm *vm, Result *result, int index) {
    Filling filling = {&result->tables[index], result->call->statement->tables[index].columns};
    bool filled = true;
    pthread_mutex_lock(&result->filling);
    if (filling.slot->fill) {
        Model present = vm->model;
        Result *computing = vm->result;
        vm->model = result->model;
        vm->result = NULL;
        filled = protect(vm, fill_table, &filling);
        vm->model = present;
        vm->result = computing;
    }
    pthread_mutex_unlock(&result->filling);
    if (!filled)
        fail_again(vm);
    return filling.slot->table;
}

static Value remarks_value(Vm *vm, const Remarks *remarks) {
    Value list = list_new(vm, VALUE_LIST, remarks->count);
    for (int i = 0; i < remarks->count; i++)
        list_add(vm, list, string_value(vm, remarks->lines[i]));
    return list;
}

static bool get_common_field(Vm *vm, const Result *result, const char *name, Value *value) {
    if (same_text(name, "warnings"))
        *value = remarks_value(vm, &result->warnings);
    else if (same_text(name, "assumed"))
        *value = remarks_value(vm, &result->assumed);
    else if (same_text(name, "method"))
        *value = result->method ? string_value(vm, result->method) : NONE;
    else
        return false;
    return true;
}

bool result_get(Vm *vm, Result *result, const char *name, Value *value) {
    int index = find_value(result, name, 0);
    if (index >= 0) {
        *value = result->values[index].value;
        return true;
    }
    index = find_table(result, name);
    if (index < 0)
        return get_common_field(vm, result, name, value);
    Table *table = result_table_at(vm, result, index);
    *value = table ? (Value){VALUE_TABLE, .table = table} : NONE;
    return true;
}

const char *result_title(const Result *result) {
    const Statement *statement = result->call->statement;
    return statement->kind ? statement->kind : statement->keyword;
}

Table *as_table(Vm *vm, Value value) {
    if (value.type == VALUE_RESULT && !value.result->value_count &&
        find_table(value.result, "rows") == 0)
        return result_table_at(vm, value.result, 0);
    return value.type == VALUE_TABLE ? value.table : NULL;
}
