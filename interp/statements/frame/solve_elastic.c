/* solve elastic and solve buckling. */
#include "interp/statements/frame/tables.h"
#include "interp/statements/statement.h"
#include "runtime/frame/buckling.h"
#include "runtime/frame/elastic.h"

/* Above this critical factor, second-order effects are under about a tenth. */
static const double STIFF_ENOUGH = 10;

static const Parameter elastic_parameters[] = {
    FRAME_ORDER_PARAMETER,
    {"factor", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED, NOT_NEGATIVE,
     "multiplies the loads that are not constant", .fallback = 1},
    {0}};

static const Field elastic_values[] = {
    {"M_max", MEASURE_MOMENT, "size of the largest moment"},
    {"u_max", MEASURE_LENGTH, "largest displacement of any point"},
    {"factor_yield", MEASURE_NUMBER, "load factor at which a fibre first yields, under N and M"},
    {"factor_hinge", MEASURE_NUMBER,
     "load factor at which M first reaches Mp, or a bar's N reaches Np"},
    {0}};

static const TableLayout elastic_tables[] = {FRAME_NODES(TABLE_SHOWN),
                                             FRAME_MEMBERS(TABLE_SHOWN),
                                             FRAME_REACTIONS(TABLE_SHOWN),
                                             FRAME_DIAGRAM,
                                             {0}};

static void describe_peaks(Vm *vm, Result *result, const FrameModel *model,
                           const plas_frame_state *state) {
    int worst = 0;
    double force = 0;
    for (int m = 0; m < model->frame.member_count; m++) {
        if (fabs(state->members[m].M_max) > fabs(state->members[worst].M_max) * (1 + 1e-9))
            worst = m;
        force = fmax(force, fabs(state->forces[m].N));
    }
    plas_station farthest;
    frame_check(vm, model, plas_frame_largest_displacement(state, &farthest));
    double moment = without_round_off(fabs(state->members[worst].M_max),
                                      force * plas_frame_size(&model->frame));
    result_number(vm, result, "M_max", moment);
    result_number(vm, result, "u_max", hypot(farthest.ux, farthest.uy));
    if (moment == 0)
        result_verdict(vm, result, "Nothing bends; the largest displacement is {u_max}.");
    else
        result_verdict(vm, result,
                       "The largest moment is {M_max}, %s; the largest displacement is {u_max}.",
                       frame_place_title(vm, model, worst, state->members[worst].at_max));
}

/* First order is silent about buckling, so this speaks for it. */
static void check_stability(Vm *vm, Result *result, const FrameModel *model, double factor) {
    plas_frame all = model->frame;
    plas_load *loads = scratch(vm, all.load_count, sizeof *loads);
    for (int i = 0; i < all.load_count; i++) {
        loads[i] = model->loads[i];
        plas_scale_load(&loads[i], loads[i].constant ? 1 : factor);
        loads[i].constant = false;
    }
    all.loads = loads;
    double critical = INFINITY;
    plas_status status =
        plas_critical_factor(&all, STIFF_ENOUGH, 1e-3, &critical, solver_context(vm));
    if (status == PLAS_INTERRUPTED || status == PLAS_NO_MEMORY)
        frame_check(vm, model, status);
    if (status == PLAS_OK && critical <= 1)
        warn(vm, model->solve->span, "`solve buckling` shows the mode",
             "the structure buckles at %.3g times these loads, which first order does not show",
             critical);
    else if (status == PLAS_OK && critical < STIFF_ENOUGH)
        result_note(vm, result,
                    "It buckles at %.3g times these loads, so order=2 may give larger moments.",
                    critical);
}

static void solve_elastic(Vm *vm, const Call *call, Result *result) {
    FrameModel *model = frame_model(vm, call, PLAS_NEED_STIFFNESS);
    bool second_order = arg_integer(call, "order") == 2;
    double factor = arg_number(call, "factor");
    frame_require_load(vm, model);
    plas_frame_state *state;
    frame_check(vm, model,
                plas_elastic(&model->frame, second_order, factor, &state, solver_context(vm)));
    frame_defer_state(vm, state);
    plas_elastic_limits limits;
    plas_status status =
        plas_elastic_find_limits(&model->frame, second_order, &limits, solver_context(vm));
    if (status == PLAS_NO_CONVERGENCE)
        warn(vm, call->span, NULL,
             "the loading could not be followed to the end of the elastic range");
    else
        frame_check(vm, model, status);
    describe_peaks(vm, result, model, state);
    result_optional(vm, result, "factor_yield", limits.yield);
    result_optional(vm, result, "factor_hinge", limits.hinge);
    frame_tables(vm, result, model, state);
    if (fmin(limits.yield, limits.hinge) < factor * (1 - 1e-9))
        result_note(vm, result,
                    "These loads are past first yield, so the real structure is not elastic; "
                    "`solve hinges` follows it.");
    if (second_order) {
        frame_warn_of_slopes(vm, model, state);
    } else {
        frame_warn_of_bows(vm, model);
        check_stability(vm, result, model, factor);
    }
}

static const Field buckling_values[] = {
    {"factor", MEASURE_NUMBER,
     "lowest load factor at which it buckles in its plane; none if it never does"},
    {0}};

static const TableLayout buckling_tables[] = {
    {"mode", "the buckled shape at the nodes, scaled so that its largest displacement is 1 m",
     frame_node_columns, TABLE_SHOWN},
    {"diagram", "the buckled shape along the members, and N at buckling", frame_diagram_columns,
     TABLE_ON_REQUEST},
    {0}};

static void free_buckling(void *buckling) {
    plas_buckling_free(buckling);
}

static void note_unchecked_struts(Vm *vm, Result *result, const FrameModel *model) {
    for (int m = 0; m < model->frame.member_count; m++) {
        if (model->members[m].type == PLAS_MEMBER_TRUSS && isnan(model->members[m].section->EI)) {
            result_note(vm, result,
                        "Truss members whose section has no I, such as %s, cannot buckle between "
                        "their nodes.",
                        frame_member_title(vm, model, m));
            return;
        }
    }
}

static void solve_buckling(Vm *vm, const Call *call, Result *result) {
    FrameModel *model = frame_model(vm, call, PLAS_NEED_STIFFNESS);
    frame_require_scaled_load(vm, model);
    plas_buckling *buckling = scratch(vm, 1, sizeof *buckling);
    frame_check(vm, model, plas_buckle(&model->frame, buckling, solver_context(vm)));
    defer(vm, free_buckling, buckling);
    note_unchecked_struts(vm, result, model);
    if (isinf(buckling->factor)) {
        result_value(vm, result, "factor", NONE);
        result_verdict(
            vm, result,
            "No load factor buckles it in its plane: the loads compress nothing that can buckle.");
        return;
    }
    result_number(vm, result, "factor", buckling->factor);
    if (buckling->member < 0)
        result_verdict(vm, result, "It buckles at a load factor of {factor}.");
    else
        result_verdict(vm, result, "At a load factor of {factor}, %s buckles between its nodes.",
                       frame_member_title(vm, model, buckling->member));
    result_note(vm, result, "The structure is taken as perfect, elastic and held in its plane.");
    frame_nodes_table(vm, result, "mode", model, buckling->displacements);
    frame_diagram_table(vm, result, model, buckling->stations, buckling->station_count);
}

const Statement elastic_statements[] = {
    {"solve", "elastic", "Elastic forces and displacements of a beam or frame.",
     "solve elastic order=2", .parameters = elastic_parameters, .analyse = solve_elastic,
     .values = elastic_values, .tables = elastic_tables},
    {"solve", "buckling", "The elastic critical load of a beam or frame, and its mode.",
     "solve buckling", .analyse = solve_buckling, .values = buckling_values,
     .tables = buckling_tables},
    {0}};
