/* What the files of `solve column` share. */
#ifndef INTERP_STATEMENTS_COLUMN_COLUMN_H
#define INTERP_STATEMENTS_COLUMN_COLUMN_H

#include "interp/statements/bar/bar.h"
#include "runtime/column/column.h"

/* In the order of `column_methods`, after "all". */
#define COLUMN_METHODS                                                                             \
    "euler", "odorowicz", "tangent", "reduced", "tetmajer", "johnson", "rankine", "perry", "ec3",  \
        "aisc", "pn90", "fibre"
enum { COLUMN_METHOD_COUNT = 12, COLUMN_METHOD_FIBRE = COLUMN_METHOD_COUNT - 1 };

#define COLUMN_CURVES "a0", "a", "b", "c", "d" /* in the order of plas_buckling_curve */

typedef struct {
    const Call *call;
    const BarModel *model;
    plas_column column; /* with the bow L/1000 when the bar has none */
    Result *result;     /* NULL when only the strength is wanted */
    bool alone; /* the only method asked for, which then adds its own values to the result */
} ColumnJob;

typedef struct {
    double P;
    double P_design, gamma; /* the codes'; else NAN */
    const char *basis;      /* a few words on what P rests on */
} Strength;

typedef struct {
    const char *title; /* completes "By ..." */
    plas_status (*solve)(Vm *vm, const ColumnJob *job, Strength *strength);
    const char *keys[2]; /* the parameters that it reads */
    Measure fault;       /* of the {value} in its faults */
} ColumnMethod;

extern const ColumnMethod column_methods[COLUMN_METHOD_COUNT];

const char *column_method_name(int index);

/* Leaves strength->P NAN unless it returns PLAS_OK. */
plas_status column_strength(Vm *vm, const ColumnJob *job, int index, Strength *strength);

/* The table `curves`, for the ColumnJob that `data` points to. */
void fill_column_curves(Vm *vm, Table *table, const void *data);

plas_status column_by_odorowicz(Vm *vm, const ColumnJob *job, Strength *strength);
plas_status column_by_ec3(Vm *vm, const ColumnJob *job, Strength *strength);
plas_status column_by_aisc(Vm *vm, const ColumnJob *job, Strength *strength);
plas_status column_by_pn90(Vm *vm, const ColumnJob *job, Strength *strength);

/* Warns of the ways of failing that no method covers, and that may come first. */
void warn_of_other_failures(Vm *vm, const ColumnJob *job);

#endif
