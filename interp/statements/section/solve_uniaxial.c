/* `solve uniaxial`: a material under a history of strain or stress. */
#include <stdlib.h>

#include "interp/statements/section.h"
#include "interp/statements/section/parameters.h"
#include "interp/statements/statement.h"
#include "runtime/material/uniaxial.h"

static void fill(Vm *vm, Table *table, const plas_uniaxial *test, bool turns_only) {
    plas_uniaxial_point *points;
    int count;
    check_status(vm, vm->statement, plas_uniaxial_path(test, &points, &count, solver_context(vm)));
    defer(vm, free, points);
    for (int i = turns_only; i < count; i++) {
        const plas_uniaxial_point *p = &points[i];
        double row[] = {p->strain, p->stress, p->plastic_strain, p->dissipated, p->leg};
        if (!turns_only || i + 1 == count || p[1].leg != p->leg)
            table_numbers(vm, table, row, COUNT_OF(row));
    }
}

static void fill_turns(Vm *vm, Table *table, const void *test) {
    fill(vm, table, test, true);
}

static void fill_path(Vm *vm, Table *table, const void *test) {
    fill(vm, table, test, false);
}

static void solve_uniaxial(Vm *vm, const Call *call, Result *result) {
    bool by_stress = arg_given(call, "stress");
    if (by_stress == arg_given(call, "strain"))
        fail(vm, call->span, "list the turning points, as in `strain=[0.005, -0.005, 0]`",
             "`solve uniaxial` needs either `strain` or `stress`");
    const char *key = by_stress ? "stress" : "strain";
    const List *targets = arg_list(call, key);
    plas_uniaxial *test = scratch(vm, 1, sizeof *test);
    *test = (plas_uniaxial){material_of(vm, material_declaration(vm, call)),
                            by_stress ? PLAS_CONTROL_STRESS : PLAS_CONTROL_STRAIN, targets->count,
                            list_column(vm, targets, 0)};
    plas_uniaxial_point end;
    plas_status status = plas_uniaxial_end(test, &end, solver_context(vm));
    if (status != PLAS_OK)
        fail_status(vm, arg_span(call, key), status, (FaultNames){.value = MEASURE_STRESS});
    result_number(vm, result, "stress", end.stress);
    result_number(vm, result, "strain", end.strain);
    result_number(vm, result, "plastic_strain", end.plastic_strain);
    result_number(vm, result, "dissipated", end.dissipated);
    result_number(vm, result, "plastic_work", end.plastic_work);
    result_verdict(
        vm, result,
        end.dissipated > 0
            ? "The material yields, and ends at {stress} with a plastic strain of {plastic_strain}."
            : "The material stays elastic, and ends at {stress}.");
    if (test->material->law == PLAS_LAW_OVERSTRESS)
        result_note(vm, result, "The test is slow, so the overstress has time to relax fully.");
    for (int i = 0; !by_stress && i < test->count; i++)
        if (fabs(test->targets[i]) >= 1) {
            warn(vm, arg_span(call, key), "a strain is a fraction: write 0.005 or 0.5%",
                 "a strain of %g is far beyond these small-strain laws", test->targets[i]);
            break;
        }
    result_lazy_table(vm, result, "turns", fill_turns, test);
    result_lazy_table(vm, result, "path", fill_path, test);
}

static const Parameter parameters[] = {
    {"strain", TYPE_NUMBERS, MEASURE_NUMBER, .help = "the turning points of the strain"},
    {"stress", TYPE_NUMBERS, MEASURE_STRESS, .help = "or those of the stress"},
    MATERIAL_PARAMETER,
    {0}};

static const Field values[] = {
    {"stress", MEASURE_STRESS, "at the end"},
    {"strain", MEASURE_NUMBER, "at the end"},
    {"plastic_strain", MEASURE_NUMBER, "what would remain on elastic unloading"},
    {"dissipated", MEASURE_STRESS, "energy lost, per volume"},
    {"plastic_work", MEASURE_STRESS, "that, plus what kinematic hardening stores"},
    {0}};

static const Field columns[] = {{"strain", MEASURE_NUMBER, "total strain"},
                                {"stress", MEASURE_STRESS, "positive in tension"},
                                {"plastic_strain", MEASURE_NUMBER, "strain less stress/E"},
                                {"dissipated", MEASURE_STRESS, "energy lost so far, per volume"},
                                {"leg", MEASURE_NUMBER, "the turning point that it leads to"},
                                {0}};

static const TableLayout tables[] = {
    {"turns", "the state at each turning point", columns, TABLE_SHOWN},
    {"path", "the stress-strain path, with every corner", columns, TABLE_LISTED},
    {0}};

const Statement uniaxial_statements[] = {
    {"solve", "uniaxial", "Takes a material from rest through turning points of strain or stress.",
     "material S355; solve uniaxial strain=[0.005, -0.005, 0]", .parameters = parameters,
     .analyse = solve_uniaxial, .values = values, .tables = tables},
    {0}};
