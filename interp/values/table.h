/* Tables: named columns over rows of values. */
#ifndef INTERP_VALUES_TABLE_H
#define INTERP_VALUES_TABLE_H

#include "interp/values/value.h"

enum { MAX_TABLE_CELLS = 50000000 }; /* 1.6 GB */

/* A named value of a result, or a column. Lists of these end with {0}. */
typedef struct {
    const char *name;
    Measure measure;
    const char *meaning;
} Field;

struct Table {
    Object object;
    const Field *columns;
    int column_count;
    size_t cell_count, capacity;
    Value *cells; /* row by row */
};

/* The columns and their names are copied. */
Table *table_new(Vm *vm, const Field *columns);

/* Each adds the next cell, left to right and then down. Numbers are SI and take the column's
 * measure. A NaN fails the analysis, except in table_optional(), where it means none. */
void table_number(Vm *vm, Table *table, double number);
void table_optional(Vm *vm, Table *table, double number);
void table_numbers(Vm *vm, Table *table, const double *numbers, int count);
void table_text(Vm *vm, Table *table, const char *text);     /* NULL gives none */
void table_reserve(Vm *vm, Table *table, size_t cell_count); /* only for speed */
void table_value(Vm *vm, Table *table, Value value);

static inline int table_rows(const Table *table) {
    return table->column_count ? (int)(table->cell_count / table->column_count) : 0;
}

static inline Value table_cell(const Table *table, int row, int column) {
    return table->cells[(size_t)row * table->column_count + column];
}

int table_column(const Table *table, const char *name); /* -1 if there is none */

/* A quantity that stands for the column's unit, or none when its cells have no common one. */
Value table_column_sample(const Table *table, int column);

/* Refuses a NaN from a solver, so that it can never reach the user as a number. */
Value computed_value(Vm *vm, const Field *field, double number);

#endif
