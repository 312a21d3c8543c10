#include "interp/statements/bar/dynamic.h"

#include "interp/statements/section/shapes.h"
#include "interp/statements/statement.h"

enum { THEORY, FIBRE, ALL };

static const Parameter parameters[] = {
    {"method", TYPE_CHOICE, CHOICES("theory", "fibre", "all"),
     .help = "the pulse theory of a pinned two-flange bar, the fibre solver, or both compared"},
    {"until", TYPE_QUANTITY, MEASURE_TIME, OPTIONAL, POSITIVE,
     .help = "fibre: when to stop; without this, a few periods after the load"},
    {"axial_inertia", TYPE_FLAG, .help = "fibre: let the mass resist motion along the bar too"},
    {"damping", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED, NOT_NEGATIVE,
     "fibre: the share of critical damping in the first mode", .most = 1},
    {"tolerance", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED, .help = "fibre: the error allowed",
     .fallback = PLAS_FIBRE_TOLERANCE, .least = PLAS_FIBRE_MIN_TOLERANCE,
     .most = PLAS_FIBRE_MAX_TOLERANCE},
    {0}};

static const Field values[] = {
    {"motion", MEASURE_TEXT, "how the bar moves under the load"},
    {"P_euler", MEASURE_FORCE, "Euler load"},
    {"N0", MEASURE_FORCE, "squash load"},
    {"M0", MEASURE_MOMENT, "plastic moment with no axial force"},
    {"P_min", MEASURE_FORCE, "least sudden load that can yield the bar"},
    {"t_min", MEASURE_TIME, "time that P_min needs to do so"},
    {"t_needed", MEASURE_TIME, "time that this load would need"},
    {"t_yield", MEASURE_TIME, "time of first yield"},
    {"t_hinge", MEASURE_TIME, "time at which the hinge forms"},
    {"P_hinge", MEASURE_FORCE, "load then"},
    {"w_hinge", MEASURE_LENGTH, "deflection then, from the chord"},
    {"v_hinge", MEASURE_VELOCITY, "velocity then"},
    {"Mp", MEASURE_MOMENT, "moment in the hinge"},
    {"t_stop", MEASURE_TIME, "time at which the hinge stops, if still loaded"},
    {"w_end", MEASURE_LENGTH, "deflection when the load ends"},
    {"v_end", MEASURE_VELOCITY, "velocity when the load ends"},
    {"w_max", MEASURE_LENGTH, "greatest deflection"},
    {"t_max", MEASURE_TIME, "time at which that is first reached"},
    {"M_free", MEASURE_MOMENT, "greatest moment of the free vibration"},
    {"w_perm", MEASURE_LENGTH, "permanent set: the added bow"},
    {"w_residual", MEASURE_LENGTH, "final bow, e + w_perm"},
    {"w_coast", MEASURE_LENGTH, "further travel after the load, at most"},
    {"t_coast", MEASURE_TIME, "time that this takes"},
    {"w_coast_net", MEASURE_LENGTH, "that travel, less elastic reloading"},
    {"energy_ratio", MEASURE_NUMBER, "plastic work over elastic energy"},
    {"energy_ratio_paper", MEASURE_NUMBER, "the same as the paper has it, from w_end"},
    {"w_phase2", MEASURE_LENGTH, "deflection at which side hinges form"},
    {"t_phase2", MEASURE_TIME, "time of that, if still loaded"},
    {"x_hinge", MEASURE_LENGTH, "last distance of a side hinge from its end"},
    {"t_collapse", MEASURE_TIME, "time of collapse"},
    {"w_collapse", MEASURE_LENGTH, "deflection at collapse"},
    {"phase2", MEASURE_TEXT, "whether side hinges form under the load"},
    {"collapsed", MEASURE_TEXT, "whether the bar collapses"},
    {"work", MEASURE_ENERGY, "work done by the load"},
    {"dissipated", MEASURE_ENERGY, "energy lost to yielding and damping"},
    {"energy_error", MEASURE_PERCENT, "greatest imbalance of energy, over the work"},
    {"error", MEASURE_PERCENT, "estimated error"},
    {0}};

static const Field history[] = {{"t", MEASURE_TIME, "time"},
                                {"P", MEASURE_FORCE, "load"},
                                {"w", MEASURE_LENGTH, "deflection from the chord"},
                                {"v", MEASURE_VELOCITY, "velocity"},
                                {"phase", MEASURE_TEXT, "state of the bar"},
                                {0}};

static const Field methods[] = {
    {"method", MEASURE_TEXT, "method"},
    {"t_yield", MEASURE_TIME, "time of first yield"},
    {"w_end", MEASURE_LENGTH, "deflection when the load ends"},
    {"w_perm", MEASURE_LENGTH, "permanent set"},
    {"collapsed", MEASURE_TEXT, "whether the bar collapses"},
    {"deviation", MEASURE_PERCENT, "from the fibre solver"},
    {"of", MEASURE_TEXT, "the value that is compared: the last that both methods give"},
    {0}};

static const TableLayout tables[] = {
    {"methods", "the theory beside the fibre solver", methods, TABLE_SHOWN},
    {"history", "the motion in time", history, TABLE_LISTED},
    {"history_theory", "the theory's motion, with method=all", history, TABLE_LISTED},
    {0}};

static void add_theory_row(Vm *vm, Table *table, const plas_pulse *pulse,
                           const plas_fibre_dynamic *motion) {
    const struct {
        const char *name;
        double theory, fibre;
    } pairs[] = {{"w_max", pulse->w_max, motion->w_max},
                 {"t_yield", pulse->t_hinge, motion->t_yield},
                 {"w_end", pulse->w_end, motion->w_end},
                 {"w_perm", pulse->w_perm, motion->w_perm}};
    int compared = -1;
    table_text(vm, table, "theory");
    for (int i = 0; i < COUNT_OF(pairs); i++) {
        if (i > 0)
            table_optional(vm, table, pairs[i].theory);
        if (isfinite(pairs[i].theory / pairs[i].fibre))
            compared = i;
    }
    table_value(vm, table, pulse_collapses(pulse));
    table_optional(vm, table,
                   compared < 0 ? NAN : pairs[compared].theory / pairs[compared].fibre - 1);
    table_text(vm, table, compared < 0 ? NULL : pairs[compared].name);
}

static void compare(Vm *vm, Result *result, const BarModel *model) {
    const plas_fibre_dynamic *motion = report_fibre_motion(vm, result, model);
    Table *table = result_table(vm, result, "methods");
    plas_pulse pulse;
    plas_status status = plas_pulse_solve(&model->bar, &model->load, &pulse, solver_context(vm));
    if (status == PLAS_OUT_OF_RANGE || status == PLAS_TOO_LARGE) {
        result_note(vm, result, "The theory gives no number: %s.",
                    fault_reason(vm, status, (FaultNames){0}));
        table_text(vm, table, "theory");
        for (int i = 1; methods[i].name; i++)
            table_value(vm, table, NONE);
    } else {
        check_status(vm, result->call->span, status);
        add_theory_row(vm, table, &pulse, motion);
        result_lazy_table(vm, result, "history_theory", fill_pulse_history, model);
    }
    table_text(vm, table, "fibre");
    table_optional(vm, table, motion->t_yield);
    table_optional(vm, table, motion->w_end);
    table_optional(vm, table, motion->w_perm);
    table_value(vm, table, boolean_value(motion->collapsed));
    table_number(vm, table, 0);
    table_text(vm, table, NULL);
    result_note(vm, result, "The values above the table are the fibre solver's.");
}

/* Fibres cannot have an I other than their own, and a comparison must be of one bar. */
static void drop_given_inertia(Vm *vm, Result *result, BarModel *model) {
    const plas_section *given = model->bar.section;
    plas_shape shape = given->shape;
    if (shape.kind != PLAS_SHAPE_TWO_POINT || !(shape.I > 0))
        return;
    shape.I = 0;
    model->bar.section = create_section(vm, &shape, given->materials, result->call->span);
    result_note(vm, result, "All of this is for the section's own I = %s, not the given one.",
                shown(vm, model->bar.section->I, MEASURE_SECOND_MOMENT));
}

static void solve_dynamic(Vm *vm, const Call *call, Result *result) {
    int method = arg_choice(call, "method");
    for (const Parameter *option = parameters + 1; method == THEORY && option->key; option++)
        if (arg_given(call, option->key))
            fail(vm, arg_span(call, option->key), "add `method=fibre`, or leave this out",
                 "the pulse theory takes no `%s`", option->key);
    BarModel *model = bar_model(vm, call);
    bar_require_bow(vm, model, call);
    bar_require_load(vm, model, call);
    section_require(vm, model->section,
                    SECTION_NEEDS_SHAPE | SECTION_NEEDS_E |
                        (isnan(model->bar.m) ? SECTION_NEEDS_MASS : 0));
    if (method != THEORY)
        drop_given_inertia(vm, result, model);
    if (method == ALL) {
        compare(vm, result, model);
    } else if (method == FIBRE) {
        report_fibre_motion(vm, result, model);
    } else {
        plas_pulse pulse;
        check_status(vm, call->span,
                     plas_pulse_solve(&model->bar, &model->load, &pulse, solver_context(vm)));
        report_pulse_theory(vm, result, model, &pulse);
    }
}

const Statement dynamic_statements[] = {
    {"solve", "dynamic", "The motion and permanent set of a bowed bar under a short axial load.",
     "solve dynamic method=all", .parameters = parameters, .analyse = solve_dynamic,
     .values = values, .tables = tables},
    {0}};
