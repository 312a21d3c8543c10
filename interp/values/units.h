/* The units in which a script's bare numbers are read and its results printed. */
#ifndef INTERP_VALUES_UNITS_H
#define INTERP_VALUES_UNITS_H

#include "grammar/suggest.h"
#include "interp/values/value.h"

enum { MAX_LISTED_UNITS = 24 };

typedef struct {
    const Unit *listed[MAX_LISTED_UNITS];
    int count;
} UnitSystem;

/* The first bare and the first dimensioned datum, for the warning about mixing them. */
typedef struct {
    Span span;
    const char *key;
    Value value;
} Datum;

typedef struct {
    const UnitSystem *declared; /* by a `units` statement; NULL without one */
    Datum bare, dimensioned;
} UnitState;

/* Gives a spelt unit its factor and dimension. Fails at `span`, the place of `text`, for an
 * unknown name. The unit's name is left NULL. */
Unit resolve_unit(Vm *vm, const char *text, const UnitText *spelling, Span span);

void suggest_unit(const Vm *vm, Suggestion *suggestion);

const UnitSystem *system_from(Vm *vm, const Node *statement, const UnitSystem *before);

/* Checks that `value`, given to `key` at `span`, is a finite quantity of the measure, reading a
 * bare number in the script's units. */
Value read_quantity(Vm *vm, Value value, Measure measure, const char *key, Span span);
Value read_bare(Vm *vm, Value value, Dimension dimension, const char *key, Span span);

/* The unit in which a quantity prints. Its name is "" for a pure number. */
Unit display_unit(Vm *vm, Value quantity);

/* "80 cm": an SI number in the script's units, for messages. */
const char *shown(Vm *vm, double number, Measure measure);

/* Advice when a mass stands where a force is due, or NULL. */
const char *mass_hint(Dimension found, Dimension wanted);

#endif
