/* Values as text. */
#ifndef INTERP_OUTPUT_FORMAT_H
#define INTERP_OUTPUT_FORMAT_H

#include "interp/values/result.h"

enum { SHOWN_DIGITS = 6, SCRIPT_DIGITS = 12, DATA_DIGITS = 15 };

/* Like %g, but whole numbers below a billion keep clear of the exponent. */
void add_number(Text *out, double number, int digits);
void add_exact_number(Text *out, double number); /* the fewest digits that read back the same */

/* As a script would write it, in the script's units. */
void add_value(Vm *vm, Text *out, Value value, int digits);

/* The same to six digits, but a text has no quotes. */
const char *value_text(Vm *vm, Value value);

/* A verdict or note with each {name} filled in. */
const char *result_sentence(Vm *vm, Result *result, const char *pattern);
const char *result_headline(Vm *vm, Result *result); /* its verdict, or else its title */

/* The unit that heads a column; its name is NULL when each cell needs its own. */
Unit column_unit(Vm *vm, const Table *table, int column);
void add_cell(Vm *vm, Text *out, Value cell, Unit unit, int digits);

/* A result's or record's values, as a table of name, value and meaning. */
Table *values_table(Vm *vm, Value value);

#endif
