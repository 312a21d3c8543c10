/* From the model's `bar` and its axial `load` to what libplas computes with. All that these return
 * lasts as long as the result. */
#ifndef INTERP_STATEMENTS_BAR_BAR_H
#define INTERP_STATEMENTS_BAR_BAR_H

#include "interp/statements/section.h"
#include "runtime/column/bar.h"

typedef struct {
    plas_bar bar; /* e is NAN when it is not given, and m when neither it nor a density is */
    const Call *declaration;
    NamedSection section;
    plas_axial_load load;
    const Call *load_declaration; /* NULL when there is no load */
} BarModel;

/* Fails when the model has no bar or no section, or has loads or supports that a bar cannot take.
 */
BarModel *bar_model(Vm *vm, const Call *solve);

/* Each fails, naming what to add, when the model lacks it. */
void bar_require_bow(Vm *vm, const BarModel *model, const Call *solve);
void bar_require_load(Vm *vm, const BarModel *model, const Call *solve);

/* Past this share of the buckling length, taking slopes as small costs several per cent. */
#define LARGE_DEFLECTION 0.1

typedef struct {
    const char *name;
    double number;
} NamedNumber;

/* Sets each of these values of the result, but for those that are NAN. */
void report_numbers(Vm *vm, Result *result, const NamedNumber *numbers, int count);

#endif
