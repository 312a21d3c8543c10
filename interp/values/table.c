#include "interp/values/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "interp/vm.h"

static void destroy_table(Object *object) {
    Table *table = (Table *)object;
    for (size_t i = 0; i < table->cell_count; i++)
        release(table->cells[i]);
    free(table->cells);
}

Table *table_new(Vm *vm, const Field *columns) {
    int count = 0;
    size_t name_bytes = 0;
    for (; columns[count].name; count++)
        name_bytes += strlen(columns[count].name) + 1;
    size_t size = sizeof(Table) + (count + 1) * sizeof(Field) + name_bytes;
    Table *table = object_new(vm, size, destroy_table);
    Field *copies = (Field *)(table + 1);
    char *room = (char *)(copies + count + 1);
    for (int i = 0; i < count; i++) {
        copies[i] = columns[i];
        copies[i].name = room;
        room = stpcpy(room, columns[i].name) + 1;
    }
    table->columns = copies;
    table->column_count = count;
    return table;
}

void table_reserve(Vm *vm, Table *table, size_t cell_count) {
    size_t capacity = cell_count < MAX_TABLE_CELLS ? cell_count : MAX_TABLE_CELLS;
    if (capacity <= table->capacity)
        return;
    Value *cells = realloc(table->cells, capacity * sizeof *cells);
    if (!cells)
        fail_for_memory(vm);
    table->cells = cells;
    table->capacity = capacity;
}

void table_value(Vm *vm, Table *table, Value value) {
    if (table->cell_count == table->capacity) {
        if (table->cell_count >= MAX_TABLE_CELLS)
            fail(vm, vm->statement, "split the work into parts",
                 "a table may hold at most %d cells", MAX_TABLE_CELLS);
        table_reserve(vm, table, table->capacity + table->capacity / 2 + 64);
    }
    table->cells[table->cell_count] = contain(vm, &table->object, value);
    table->cell_count++;
}

Value computed_value(Vm *vm, const Field *field, double number) {
    if (isnan(number))
        fail_analysis(vm, vm->statement, "look for data of an absurd size, and check their units",
                      "`%s` could not be computed", field->name);
    return quantity_value(number + 0.0, field->measure); /* adding 0 turns -0 into 0 */
}

void table_number(Vm *vm, Table *table, double number) {
    const Field *column = &table->columns[table->cell_count % table->column_count];
    table_value(vm, table, computed_value(vm, column, number));
}

void table_optional(Vm *vm, Table *table, double number) {
    if (isnan(number))
        table_value(vm, table, NONE);
    else
        table_number(vm, table, number);
}

void table_numbers(Vm *vm, Table *table, const double *numbers, int count) {
    for (int i = 0; i < count; i++)
        table_number(vm, table, numbers[i]);
}

void table_text(Vm *vm, Table *table, const char *text) {
    table_value(vm, table, text ? string_value(vm, text) : NONE);
}

int table_column(const Table *table, const char *name) {
    for (int i = 0; i < table->column_count; i++)
        if (same_text(table->columns[i].name, name))
            return i;
    return -1;
}

Value table_column_sample(const Table *table, int column) {
    Value sample = NONE;
    for (int row = 0, rows = table_rows(table); row < rows; row++) {
        Value cell = table_cell(table, row, column);
        if (cell.type != VALUE_QUANTITY || (is_bare(cell) && cell.number == 0))
            continue;
        if (sample.type == VALUE_NONE)
            sample = cell;
        else if (!same_dimension(sample.dimension, cell.dimension))
            return NONE;
    }
    Measure measure = table->columns[column].measure;
    if (sample.type == VALUE_NONE)
        return quantity_value(0, measure);
    return sample;
}
