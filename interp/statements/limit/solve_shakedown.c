/* solve shakedown. */
#include "interp/statements/frame/tables.h"
#include "interp/statements/limit/caveats.h"
#include "interp/statements/statement.h"
#include "runtime/limit/shakedown.h"

static const Field values[] = {
    {"factor", MEASURE_NUMBER, "greatest load factor at which yielding dies away"},
    {"lower", MEASURE_NUMBER, "lower bound, from the residual forces"},
    {"upper", MEASURE_NUMBER, "upper bound, from a cycle of yielding"},
    {"factor_first", MEASURE_NUMBER, "load factor at the first hinge, under the worst combination"},
    {"factor_limit", MEASURE_NUMBER, "load factor at collapse, likewise"},
    {"mode", MEASURE_TEXT,
     "above `factor`: \"incremental collapse\", \"alternating yield\" or \"collapse\""},
    {0}};

static const TableLayout tables[] = {
    {"residual", "locked-in forces that let it shake down", frame_member_columns, TABLE_SHOWN},
    {"diagram", "the residual forces along the members", frame_diagram_columns, TABLE_ON_REQUEST},
    {0}};

static void check_ranges(Vm *vm, const FrameModel *model) {
    for (int i = 0; i < model->frame.load_count; i++) {
        const plas_load *load = &model->loads[i];
        if (load->constant && (load->min != 1 || load->max != 1))
            fail(vm, model->load_calls[i]->span, "leave out `constant`, or else `min` and `max`",
                 "a constant load cannot vary");
        if (!load->constant && !arg_given(model->load_calls[i], "min"))
            assume(vm,
                   "scaled loads with no `min` come and go, each by itself or with its `group`");
    }
}

static void note_missing_yield_moments(Vm *vm, const FrameModel *model) {
    for (int m = 0; m < model->frame.member_count; m++)
        if (model->members[m].type == PLAS_MEMBER_FRAME && isnan(model->members[m].section->Mel)) {
            assume(vm, "a generic section with no Mel stays elastic up to Mp");
            return;
        }
}

static void give_verdict(Vm *vm, Result *result, const FrameModel *model,
                         const plas_shakedown *found) {
    static const char *const modes[] = {"incremental collapse", "alternating yield", "collapse"};
    const char *beyond = "it collapses under one application of the loads";
    if (found->mode == PLAS_SHAKEDOWN_INCREMENTAL)
        beyond = "every cycle adds to its deflection";
    else if (found->mode == PLAS_SHAKEDOWN_ALTERNATING)
        beyond = format(vm, "it yields to and fro %s",
                        frame_place_title(vm, model, found->member, found->at));
    result_text(vm, result, "mode", modes[found->mode]);
    result_verdict(vm, result, "It shakes down up to a load factor of {factor}; beyond that %s.",
                   beyond);
    if (isnan(found->factor_limit))
        result_note(vm, result, "The loads have too many combinations to find `factor_limit`.");
}

static void solve_shakedown(Vm *vm, const Call *call, Result *result) {
    const FrameModel *model = frame_model(vm, call, PLAS_NEED_STIFFNESS | PLAS_NEED_STRENGTH);
    frame_require_scaled_load(vm, model);
    check_ranges(vm, model);
    plas_shakedown found;
    frame_check(vm, model, plas_shake_down(&model->frame, &found, solver_context(vm)));
    frame_defer_state(vm, found.residual);
    result_number(vm, result, "factor", found.factor);
    result_number(vm, result, "lower", found.lower);
    result_number(vm, result, "upper", found.upper);
    result_optional(vm, result, "factor_first", found.factor_first);
    result_optional(vm, result, "factor_limit", found.factor_limit);
    give_verdict(vm, result, model, &found);
    frame_members_table(vm, result, "residual", model, found.residual->members);
    frame_tables(vm, result, model, found.residual);
    note_missing_yield_moments(vm, model);
    warn_of_caveats(vm, model, &found.caveats,
                    "`solve limit interaction=exact` shows what it costs at collapse");
    review_model(vm, model);
}

const Statement shakedown_statements[] = {
    {"solve", "shakedown",
     "The greatest repeated loads under which a beam or frame stops yielding.", "solve shakedown",
     .analyse = solve_shakedown, .values = values, .tables = tables},
    {0}};
