/* solve hinges. */
#include "interp/statements/frame/tables.h"
#include "interp/statements/limit/caveats.h"
#include "interp/statements/statement.h"
#include "runtime/frame/hinges.h"

/* Between the end of a first-order path and the limit load: worth a word, and a failure. */
static const double SHORTFALL = 1e-6, DISAGREEMENT = 1e-3;

/* In radians: several times what a compact steel section is expected to give. */
static const double DUCTILE_ROTATION = 0.2;

static const Parameter parameters[] = {
    FRAME_INTERACTION_PARAMETER,
    FRAME_ORDER_PARAMETER,
    {"unload_at", TYPE_QUANTITY, MEASURE_NUMBER, OPTIONAL, POSITIVE,
     .help = "the load factor from which to remove the scaled loads, for the residual state"},
    {"at", TYPE_PLACE,
     .help = "the node, or place on a beam, whose displacement the events give; by default that of "
             "the largest load, along it"},
    {"dof", TYPE_CHOICE, CHOICES("uy", "ux"), .help = "which displacement of `at`"},
    {0}};

static const Field values[] = {
    {"factor", MEASURE_NUMBER, "load factor at collapse"},
    {"factor_first", MEASURE_NUMBER, "load factor at the first hinge or yield"},
    {"reserve", MEASURE_PERCENT, "gain from the first to collapse"},
    {"mode", MEASURE_TEXT, "how it ends: \"mechanism\", or in second order \"instability\""},
    {0}};

static const Field event_columns[] = {
    {"factor", MEASURE_NUMBER, "load factor; 0 while the constant loads go on"},
    {"event", MEASURE_TEXT, "hinge, yield, close, slack, taut, collapse, reverse or unloaded"},
    {"member", MEASURE_TEXT, "where it happens"},
    {"x", MEASURE_LENGTH, "the place"},
    {"y", MEASURE_LENGTH, "the place"},
    {"displacement", MEASURE_LENGTH, "of the place that is watched"},
    {"M", MEASURE_MOMENT, "moment where it happens"},
    {"N", MEASURE_FORCE, "axial force there"},
    {0}};

static const Field hinge_columns[] = {
    {"member", MEASURE_TEXT, "its name"},
    {"at", MEASURE_LENGTH, "from its start; for a hinge that moved, where it was last"},
    {"x", MEASURE_LENGTH, "the place"},
    {"y", MEASURE_LENGTH, "the place"},
    {"M", MEASURE_MOMENT, "moment"},
    {"N", MEASURE_FORCE, "axial force"},
    {"rotation", MEASURE_ROTATION, "plastic, positive when it sags"},
    {"extension", MEASURE_LENGTH, "plastic"},
    {"open", MEASURE_TEXT, "true while it is at yield"},
    {0}};

static const TableLayout tables[] = {
    {"events", "what happens, in order", event_columns, TABLE_SHOWN},
    {"hinges", "the places that have yielded, after the last event", hinge_columns, TABLE_SHOWN},
    FRAME_NODES(TABLE_LISTED),
    FRAME_MEMBERS(TABLE_LISTED),
    FRAME_REACTIONS(TABLE_LISTED),
    {"residual", "forces in the members after unloading", frame_member_columns, TABLE_SHOWN},
    FRAME_DIAGRAM,
    {0}};

typedef struct {
    const FrameModel *model;
    plas_gauge gauge;
    plas_hinges hinges;
} Trace;

/* The largest force at any event, moments counting over the frame's size. */
static double force_scale(const Trace *trace, double size) {
    double largest = 0;
    for (int i = 0; i < trace->hinges.event_count; i++)
        largest = fmax(
            largest, fmax(fabs(trace->hinges.events[i].N), fabs(trace->hinges.events[i].M) / size));
    return largest;
}

static void fill_events(Vm *vm, Table *table, const void *data) {
    static const char *const names[] = {"hinge", "yield",    "close",   "slack",
                                        "taut",  "collapse", "reverse", "unloaded"};
    const Trace *trace = data;
    const plas_event *first = trace->hinges.events, *last = first + trace->hinges.event_count;
    double size = plas_frame_size(&trace->model->frame), force = force_scale(trace, size),
           motion = 0;
    for (const plas_event *event = first; event < last; event++) {
        motion = fmax(motion, fabs(event->displacement));
        table_number(vm, table, event->factor);
        table_text(vm, table, names[event->kind]);
        table_text(vm, table, event->member < 0 ? NULL : trace->model->member_names[event->member]);
        table_optional(vm, table, event->x);
        table_optional(vm, table, event->y);
        if (trace->gauge.drz != 0)
            table_value(vm, table, quantity_value(event->displacement, MEASURE_ROTATION));
        else
            table_number(vm, table, without_round_off(event->displacement, motion));
        table_optional(vm, table, without_round_off(event->M, force * size));
        table_optional(vm, table, without_round_off(event->N, force));
    }
}

static void fill_hinges(Vm *vm, Table *table, const void *data) {
    const Trace *trace = data;
    const plas_hinge_record *first = trace->hinges.hinges,
                            *last = first + trace->hinges.hinge_count;
    double size = plas_frame_size(&trace->model->frame), force = force_scale(trace, size), turn = 0;
    for (const plas_hinge_record *hinge = first; hinge < last; hinge++)
        turn = fmax(turn, fmax(fabs(hinge->rotation), fabs(hinge->extension) / size));
    for (const plas_hinge_record *hinge = first; hinge < last; hinge++) {
        table_text(vm, table, trace->model->member_names[hinge->member]);
        table_numbers(
            vm, table,
            (double[]){hinge->at, hinge->x, hinge->y, without_round_off(hinge->M, force * size),
                       without_round_off(hinge->N, force), without_round_off(hinge->rotation, turn),
                       without_round_off(hinge->extension, turn * size)},
            7);
        table_value(vm, table, boolean_value(hinge->open));
    }
}

static plas_gauge choose_gauge(Vm *vm, const Call *call, const FrameModel *model, Result *result) {
    if (arg_given(call, "at")) {
        int node = frame_node_at(vm, model);
        result_note(vm, result, "`displacement` is %s of %s.", arg_text(call, "dof"),
                    frame_node_title(vm, model, node));
        return plas_gauge_at_node(&model->frame, node, arg_choice(call, "dof") ? PLAS_UX : PLAS_UY);
    }
    if (arg_given(call, "dof"))
        fail(vm, arg_span(call, "dof"), "add `at=NODE`", "`dof` needs the place that it is of");
    plas_gauge gauge = plas_gauge_at_load(&model->frame);
    result_note(
        vm, result,
        "`displacement` is measured %s, along the load there; `at=` and `dof=` choose another.",
        frame_place_title(vm, model, gauge.member, gauge.at));
    return gauge;
}

static void free_hinges(void *hinges) {
    plas_hinges_free(hinges);
}

static void give_verdict(Vm *vm, Result *result, const Trace *trace, double unload_at) {
    const plas_hinges *hinges = &trace->hinges;
    const char *first = isnan(hinges->factor_first) ? "Nothing has yielded by then."
                        : hinges->factor_first == 0 ? "It first yields under the constant loads."
                                                    : "It first yields at {factor_first}.";
    if (isnan(hinges->factor))
        result_verdict(vm, result, "No load factor makes it a mechanism.");
    else if (hinges->buckled >= 0)
        result_verdict(vm, result, "At a load factor of {factor}, %s buckles between its nodes. %s",
                       frame_member_title(vm, trace->model, hinges->buckled), first);
    else
        result_verdict(vm, result, "It %s at a load factor of {factor}. %s",
                       hinges->mechanism ? "collapses as a mechanism" : "loses its stability",
                       first);
    if (hinges->gradual)
        result_note(vm, result,
                    "Collapse is neared but never reached: the last displacements and rotations "
                    "grow without bound, and their sizes mean nothing.");
    double rotation = 0;
    for (int i = 0; i < hinges->hinge_count; i++)
        rotation = fmax(rotation, fabs(hinges->hinges[i].rotation));
    if (!hinges->gradual && rotation > DUCTILE_ROTATION)
        result_note(vm, result,
                    "A hinge turns by %.2g rad, which is more than most real sections can.",
                    rotation);
    if (unload_at > 0)
        result_note(vm, result,
                    "The tables are for loading to %g and then removing the scaled loads.",
                    unload_at);
}

static void free_limit(void *limit) {
    plas_limit_free(limit);
}

static void review(Vm *vm, const FrameModel *model, const plas_limit *collapse,
                   plas_interaction interaction, bool second_order) {
    plas_limit_caveats caveats;
    frame_check(vm, model, plas_limit_review(collapse, interaction, &caveats, solver_context(vm)));
    if (second_order)
        caveats.critical = INFINITY;
    warn_of_caveats(vm, model, &caveats, "allow for it with interaction=exact");
}

/* In first order the path must end at the limit load, which is found in a quite different way.
 * Returns the collapse factor: where the path only nears it, that of the limit analysis. */
static double check_against_limit(Vm *vm, Result *result, const FrameModel *model,
                                  plas_interaction interaction, const plas_hinges *hinges) {
    double factor = hinges->factor;
    plas_limit *limit = scratch(vm, 1, sizeof *limit);
    plas_status status = plas_limit_load(&model->frame, interaction, limit, solver_context(vm));
    if (status == PLAS_INTERRUPTED || status == PLAS_NO_MEMORY)
        frame_check(vm, model, status);
    if (status != PLAS_OK) {
        warn(vm, model->solve->span, "`solve limit` says why",
             "limit analysis could not confirm this collapse factor");
        return factor;
    }
    defer(vm, free_limit, limit);
    double gap = fabs(factor - limit->factor);
    if (gap > DISAGREEMENT * factor)
        fail_analysis(vm, model->solve->span, "use `solve limit`, whose answer is proved",
                      "the path ends at a load factor of %.6g, but the limit load is %.6g", factor,
                      limit->factor);
    if (gap > SHORTFALL * factor)
        result_note(vm, result, "The path could be followed to %.8g; the limit load is %.8g.",
                    factor, limit->factor);
    review(vm, model, limit, interaction, false);
    return hinges->gradual || gap > SHORTFALL * factor ? limit->factor : factor;
}

static void solve_hinges(Vm *vm, const Call *call, Result *result) {
    plas_hinges_options options = {.interaction = (plas_interaction)arg_choice(call, "interaction"),
                                   .second_order = arg_integer(call, "order") == 2,
                                   .unload_at = fmax(0, arg_number(call, "unload_at"))};
    FrameModel *model = frame_model(vm, call,
                                    PLAS_NEED_STIFFNESS | PLAS_NEED_STRENGTH |
                                        (options.interaction ? PLAS_NEED_SQUASH : 0));
    frame_require_scaled_load(vm, model);
    Trace *trace = scratch(vm, 1, sizeof *trace);
    plas_hinges *hinges = &trace->hinges;
    trace->model = model;
    trace->gauge = choose_gauge(vm, call, model, result);
    options.gauge = &trace->gauge;
    frame_check(vm, model, plas_trace_hinges(&model->frame, &options, hinges, solver_context(vm)));
    defer(vm, free_hinges, hinges);
    if (options.second_order)
        frame_warn_of_slopes(vm, model, hinges->state);
    else
        review_model(vm, model);
    if (options.second_order && !options.interaction && options.unload_at == 0)
        review(vm, model, &(plas_limit){.factor = hinges->factor, .state = hinges->state},
               options.interaction, true);
    if (!options.second_order && !isnan(hinges->factor))
        hinges->factor = check_against_limit(vm, result, model, options.interaction, hinges);
    result_optional(vm, result, "factor", hinges->factor);
    result_optional(vm, result, "factor_first", hinges->factor_first);
    if (hinges->factor_first > 0)
        result_optional(vm, result, "reserve",
                        without_round_off(hinges->factor / hinges->factor_first - 1, 1e4));
    if (!isnan(hinges->factor))
        result_text(vm, result, "mode", hinges->mechanism ? "mechanism" : "instability");
    give_verdict(vm, result, trace, options.unload_at);
    result_lazy_table(vm, result, "events", fill_events, trace);
    result_lazy_table(vm, result, "hinges", fill_hinges, trace);
    frame_tables(vm, result, model, hinges->state);
    if (options.unload_at > 0)
        frame_members_table(vm, result, "residual", model, hinges->state->members);
}

const Statement hinges_statements[] = {
    {"solve", "hinges",
     "Follows a beam or frame hinge by hinge to collapse, and unloads it on request.",
     "solve hinges interaction=exact order=2", .parameters = parameters, .analyse = solve_hinges,
     .values = values, .tables = tables},
    {0}};
