/* What running a sweep hands to the code that gathers its outcome. */
#ifndef INTERP_EVAL_SWEEP_PARTS_H
#define INTERP_EVAL_SWEEP_PARTS_H

#include "interp/eval/sweep.h"
#include "interp/output/event.h"

enum { MAX_LISTED_ASSUMPTIONS = 8, MAX_WARNED_ROWS = 10000 };

typedef struct {
    const Symbol *name;
    const List *values;
    int stride; /* points from one of its values to the next */
} Axis;

/* A row, a failure or a warning of one point. */
typedef struct {
    int point;
    int first_cell, cell_count;
    char *error, *warning;
} Outcome;

/* A run of consecutive points. One thread fills it; they are joined in order. */
typedef struct {
    Outcome *outcomes;
    Binding *cells;
    int outcome_count, outcome_capacity, cell_count, cell_capacity;
    Events events;
    Remarks assumed; /* owns its lines */
    int points_done, points_warned;
    Diagnostic *first_error;
    ExitStatus first_status;
    UnitState units; /* as the first point that read a bare number left them */
} Batch;

typedef struct {
    const Vm *parent;
    const Node *body;
    const Axis *axes;
    int axis_count;
    int first_point, point_count, batch_size, batch_count;
    Batch *batches;
    atomic_int next_batch, points_done;
} Sweep;

static inline Value axis_value(const Axis *axis, int point) {
    return axis->values->items[point / axis->stride % axis->values->count];
}

void gather_sweep(Vm *vm, const Sweep *sweep, Result *result);

#endif
