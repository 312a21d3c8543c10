#include "runtime/fibre/pushover.h"
#include "interp/statements/frame/tables.h"
#include "interp/statements/statement.h"

static const Parameter parameters[] = {
    {"at", TYPE_PLACE, MEASURE_LENGTH, REQUIRED,
     .help = "the node to follow; on a beam, a length from the left end"},
    {"dof", TYPE_CHOICE, .need = REQUIRED, CHOICES("ux", "uy"),
     .help = "its displacement to follow: to the right, or upward"},
    {"to", TYPE_QUANTITY, MEASURE_LENGTH, OPTIONAL, NOT_ZERO,
     .help = "the displacement at which to stop, with its sign; otherwise well past the peak"},
    {"steps", TYPE_INTEGER, .least = 1, .most = PLAS_PUSHOVER_MAX_STEPS,
     .help = "at least so many equal steps; otherwise the solver picks its own"},
    {"order", TYPE_INTEGER, .need = DEFAULTED, .fallback = 2, .least = 1, .most = 2,
     .help = "1 takes equilibrium in the unloaded shape; 2 follows large displacements"},
    {"lean", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED, .least = -PLAS_PUSHOVER_MAX_LEAN,
     .most = PLAS_PUSHOVER_MAX_LEAN, .help = "a stress-free tilt towards +x, such as 1/200"},
    {"tolerance", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED, .fallback = PLAS_FIBRE_TOLERANCE,
     .least = PLAS_FIBRE_MIN_TOLERANCE, .most = PLAS_FIBRE_MAX_TOLERANCE,
     .help = "the error allowed in the path, as a share of the peak factor"},
    {0}};

static const Field values[] = {
    {"factor", MEASURE_NUMBER, "the peak load factor on the path"},
    {"u_peak", MEASURE_LENGTH, "the displacement at which it is reached"},
    {"factor_end", MEASURE_NUMBER, "the load factor at the end of the path"},
    {"u_end", MEASURE_LENGTH, "the displacement there"},
    {"error", MEASURE_PERCENT, "the solver's estimate of its error, as a share of the peak factor"},
    {0}};

static const Field path_columns[] = {
    {"u", MEASURE_LENGTH, "the displacement that is followed"},
    {"factor", MEASURE_NUMBER, "of the loads that are not constant"},
    {0}};

static const TableLayout tables[] = {
    {"path", "load factor against displacement, from the constant loads alone", path_columns,
     TABLE_LISTED},
    FRAME_NODES(TABLE_LISTED),
    FRAME_MEMBERS(TABLE_LISTED),
    FRAME_REACTIONS(TABLE_LISTED),
    FRAME_DIAGRAM,
    {0}};

static void release_pushover(void *pushover) {
    plas_pushover_free(pushover);
}

static void fill_path(Vm *vm, Table *table, const void *data) {
    const plas_pushover *pushover = data;
    for (int i = 0; i < pushover->count; i++)
        table_numbers(vm, table, (double[]){pushover->path[i].u, pushover->path[i].factor}, 2);
}

static void report_tables(Vm *vm, Result *result, const FrameModel *model,
                          const plas_pushover *pushover) {
    result_lazy_table(vm, result, "path", fill_path, pushover);
    frame_nodes_table(vm, result, "nodes", model, pushover->displacements);
    frame_members_table(vm, result, "members", model, pushover->members);
    frame_reactions_table(vm, result, model, pushover->reactions);
    frame_diagram_table(vm, result, model, pushover->stations, pushover->station_count);
}

static const char *verdict(const plas_pushover *pushover) {
    if (pushover->rising)
        return "The load factor is {factor} at {u_end}, and still rising.";
    if (!pushover->cut_short &&
        fabs(pushover->factor_end) > (1 - pushover->accuracy.error) * fabs(pushover->factor))
        return "The load factor levels off at {factor}.";
    return "The load factor peaks at {factor}, at {u_peak}, and is {factor_end} at {u_end}.";
}

static void remark_on(Vm *vm, Result *result, const FrameModel *model,
                      const plas_pushover *pushover) {
    const Call *call = result->call;
    if (pushover->rising && !arg_given(call, "to"))
        warn(vm, call->span, "give `to` to go further",
             "no peak was found before the displacements grew large, so `factor` is no strength");
    if (pushover->factor < 0)
        warn(vm, arg_span(call, "to"), "change its sign to push with the loads",
             "`to` lies against the way that the loads move the node, so they were reversed");
    if (pushover->cut_short)
        result_note(vm, result,
                    "The path ends early: beyond {u_end} its falling branch does not settle to the "
                    "tolerance. Give `to`, or a wider tolerance, to follow it further.");
    if (pushover->nudged)
        warn(vm, call->span, "a real frame is weaker: give it a `lean`, or its members a `bow`",
             "the frame is perfect, so a lean and bows of 1 in a million were added to let it "
             "buckle");
    if (!isnan(pushover->unstable_from))
        warn(vm, call->span, "give the frame a `lean`, or its members a `bow`",
             "from a factor of %.4g the path is not stable, so a real frame may carry less",
             pushover->unstable_from);
    for (int m = 0; m < model->frame.member_count; m++) {
        const plas_member *member = &model->members[m];
        if (member->type == PLAS_MEMBER_FRAME && !member->section->has_shape) {
            result_note(vm, result,
                        "A generic section yields at Mp and at Np, each whatever the other force, "
                        "and stays elastic where it has neither.");
            break;
        }
    }
}

static void solve_pushover(Vm *vm, const Call *call, Result *result) {
    FrameModel *model = frame_model(vm, call, PLAS_NEED_STIFFNESS);
    frame_require_scaled_load(vm, model);
    plas_pushover_options options = {.node = frame_node_at(vm, model),
                                     .dof = (plas_dof)arg_choice(call, "dof"),
                                     .to = arg_number(call, "to"),
                                     .steps = arg_integer(call, "steps"),
                                     .first_order = arg_integer(call, "order") == 1,
                                     .lean = arg_number(call, "lean"),
                                     .tolerance = arg_number(call, "tolerance")};
    plas_pushover *pushover = scratch(vm, 1, sizeof *pushover);
    defer(vm, release_pushover, pushover);
    plas_status status = plas_pushover_solve(&model->frame, &options, pushover, solver_context(vm));
    if (pushover->station_count > 0) {
        report_tables(vm, result, model, pushover);
        result_number(vm, result, "factor_end", pushover->factor_end);
        result_number(vm, result, "u_end", pushover->u_end);
        result_optional(vm, result, "error", pushover->accuracy.error);
        result->is_partial = status != PLAS_OK;
        result->verdict = "The analysis did not finish. Its last path, to {u_end}, is kept.";
    }
    frame_check(vm, model, status);
    result_number(vm, result, "factor", pushover->factor);
    result_number(vm, result, "u_peak", pushover->u_peak);
    result->verdict = verdict(pushover);
    remark_on(vm, result, model, pushover);
}

const Statement pushover_statements[] = {
    {"solve", "pushover",
     "The whole load-displacement path of a beam or frame, with spreading plasticity and large "
     "displacements.",
     "solve pushover at=B dof=ux to=200 mm", .parameters = parameters, .analyse = solve_pushover,
     .values = values, .tables = tables},
    {0}};
