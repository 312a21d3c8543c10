/* solve deflection. */
#include "interp/statements/beam/deflection.h"
#include "interp/statements/statement.h"

/* Small-slope theory errs by about the square of the slope. */
static const double SMALL_SLOPE = 0.1;

/* The share of the largest moment that first order may leave out without a word. */
static const double SMALL_SECOND_ORDER = 0.02;

enum { FIBRE, MULTIPOINT, ALL };

static const Parameter parameters[] = {
    {"method", TYPE_CHOICE, CHOICES("fibre", "multipoint", "all"),
     .help = "integrate the true section, or the substitute of Orkisz and Zyczkowski"},
    {"points", TYPE_INTEGER, .need = DEFAULTED, .fallback = 4, .least = 2,
     .most = PLAS_MAX_SUBSTITUTE, .help = "multipoint: point areas in the substitute section"},
    FRAME_ORDER_PARAMETER,
    {"level", TYPE_INTEGER, .least = 1, .most = 3,
     .help = "the paper's: 1 is order=2, 3 is order=1, and 2 is order=2 with N kept horizontal"},
    {"factor", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED,
     .help = "multiplies the loads that are not constant", .fallback = 1},
    {"unload", TYPE_FLAG, .help = "then take the factor back to 0"},
    {"history", TYPE_FLAG,
     .help = "whether fibres may unload while the load grows; fibre does so unless told not to, "
             "multipoint only if told to"},
    {"at", TYPE_PLACE, .help = "a place at which to report the deflection too"},
    {"intervals", TYPE_INTEGER, .need = DEFAULTED, .fallback = 100, .least = 1,
     .most = PLAS_DEFLECTION_MAX_ROWS,
     .help = "even steps in `shape`; they do not affect accuracy"},
    {"tolerance", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED,
     .help = "the error allowed in a deflection, as a share of w_max",
     .fallback = PLAS_DEFLECTION_TOLERANCE, .least = PLAS_DEFLECTION_MIN_TOLERANCE,
     .most = PLAS_DEFLECTION_MAX_TOLERANCE},
    {0}};

static const Field values[] = {
    {"w_max", MEASURE_LENGTH, "largest deflection, positive downward"},
    {"x_max", MEASURE_LENGTH, "where it is"},
    {"w_at", MEASURE_LENGTH, "deflection at `at`"},
    {"M_max", MEASURE_MOMENT, "size of the largest moment"},
    {"w_residual", MEASURE_LENGTH, "largest deflection after unloading"},
    {"x_residual", MEASURE_LENGTH, "where it is"},
    {"w_residual_at", MEASURE_LENGTH, "deflection at `at` after unloading"},
    {"M_residual", MEASURE_MOMENT, "largest moment after unloading, positive when it sags"},
    {"deviation", MEASURE_PERCENT, "of the substitute's w_max from the true one"},
    {"error", MEASURE_PERCENT, "estimated numerical error, as a share of w_max"},
    {0}};

static plas_deflection_level level_of(Vm *vm, const Call *call) {
    bool second_order = arg_integer(call, "order") == 2;
    if (!arg_given(call, "level"))
        return second_order ? PLAS_LEVEL_FULL : PLAS_LEVEL_FIRST_ORDER;
    int level = arg_integer(call, "level");
    if (arg_given(call, "order") && second_order == (level == PLAS_LEVEL_FIRST_ORDER))
        fail(vm, arg_span(call, "level"), "give only one of them",
             "level=%d is of %s order, but order=%d was asked for", level,
             second_order ? "first" : "second", arg_integer(call, "order"));
    return (plas_deflection_level)level;
}

static plas_deflection_options options_of(Vm *vm, const Call *call, int method) {
    bool history = arg_given(call, "history") ? arg_flag(call, "history") : method == FIBRE;
    return (plas_deflection_options){.points = method == FIBRE ? 0 : arg_integer(call, "points"),
                                     .level = level_of(vm, call),
                                     .ignore_history = !history,
                                     .factor = arg_number(call, "factor"),
                                     .unload = arg_flag(call, "unload"),
                                     .tolerance = arg_number(call, "tolerance")};
}

static void free_solution(void *solution) {
    plas_deflection_free(solution);
}

static plas_status bend(Vm *vm, const FrameModel *model, const plas_deflection_options *options,
                        DeflectedBeam **made) {
    DeflectedBeam *beam = *made = scratch(vm, 1, sizeof *beam);
    beam->model = model;
    beam->intervals = arg_integer(model->solve, "intervals");
    defer(vm, free_solution, &beam->solution);
    return plas_deflection_solve(&model->frame, options, &beam->solution, solver_context(vm));
}

static void check_sections(Vm *vm, Result *result, const FrameModel *model, int method) {
    bool residual = false, generic = false, viscous = false;
    for (int m = 0; m < model->frame.member_count; m++) {
        const plas_section *section = model->sections[m].section;
        if (!section)
            continue;
        if (!section->has_shape)
            section_require(vm, model->sections[m], SECTION_NEEDS_EI);
        generic |= !section->has_shape && isfinite(section->Mp);
        residual |= section->has_residual;
        for (int i = 0; i < section->material_count; i++)
            viscous |= section->materials[i].law == PLAS_LAW_OVERSTRESS;
    }
    if (generic)
        result_note(vm, result,
                    "A generic section is elastic up to Mp (less N/Np of it, if it has Np), so "
                    "yielding does not spread and deflections are too small.");
    if (viscous)
        result_note(vm, result, "The load is taken to be slow: all overstress has relaxed.");
    if (residual && method != FIBRE)
        warn(vm, model->solve->span, "method=fibre keeps them",
             "the substitute section has no residual stresses");
}

static void warn_of_reversal(Vm *vm, const DeflectedBeam *beam, plas_deflection_options options) {
    if (!options.ignore_history || isnan(beam->solution.x_reversal))
        return;
    warn(vm, beam->model->solve->span,
         options.points ? "history=true lets them unload, and so does method=fibre"
                        : "history=true lets them unload",
         "yielded %s near x = %s turn back as the load grows, which breaks the paper's condition "
         "of no unloading",
         options.points ? "points" : "fibres",
         shown(vm, beam->solution.x_reversal, MEASURE_LENGTH));
}

/* The theory's axis does not stretch, which matters where two supports would stop it. */
static void warn_of_restraint(Vm *vm, const DeflectedBeam *beam, plas_deflection_options options) {
    const FrameModel *model = beam->model;
    bool lengthens = beam->solution.shared;
    for (int m = 0; m < model->frame.member_count; m++) {
        const plas_section *section = model->sections[m].section;
        lengthens |= section->has_shape && !section->symmetric_in_depth;
        for (int i = 0; i < section->material_count; i++)
            lengthens |= fabs(section->materials[i].fc - section->materials[i].fy) > 0;
    }
    if (beam->solution.shared)
        assume(vm, "the supports share the horizontal load as if the beam were elastic");
    if (beam->solution.held_twice && options.level != PLAS_LEVEL_FIRST_ORDER)
        warn(vm, model->solve->span, "`solve pushover` includes it",
             "two supports hold the beam lengthwise, and the tension between them is left out");
    else if (beam->solution.held_twice && lengthens && beam->solution.loaded.has_yielded)
        warn(vm, model->solve->span, "`solve pushover` includes it",
             "two supports hold the beam lengthwise, and the force that arises as yielding changes "
             "its length is left out");
}

static void warn_of_geometry(Vm *vm, Result *result, const DeflectedBeam *beam,
                             plas_deflection_options options) {
    const plas_beam_state *state = &beam->solution.loaded;
    Span span = beam->model->solve->span;
    if (state->slope_max > SMALL_SLOPE)
        warn(vm, span, "`solve pushover` follows large displacements",
             "the slope reaches %.2g rad, and this theory holds only for small slopes",
             state->slope_max);
    if (options.level != PLAS_LEVEL_FIRST_ORDER)
        return;
    double left_out = state->compression * fabs(state->w_max / state->M_max);
    if (left_out > 10 * SMALL_SECOND_ORDER)
        warn(vm, span, "use order=2: it may not even carry the load",
             "compression times deflection is %.3g%% of the largest moment, and first order leaves "
             "it out",
             100 * left_out);
    else if (left_out > SMALL_SECOND_ORDER)
        result_note(vm, result,
                    "Compression times deflection is %.2g%% of the largest moment; order=2 "
                    "includes it.",
                    100 * left_out);
}

static void report(Vm *vm, Result *result, const DeflectedBeam *beam) {
    const plas_beam_state *loaded = &beam->solution.loaded, *residual = &beam->solution.residual;
    const FrameModel *model = beam->model;
    double at = arg_given(model->solve, "at") ? model->nodes[frame_node_at(vm, model)].x : NAN;
    result_number(vm, result, "w_max", loaded->w_max);
    result_number(vm, result, "x_max", loaded->x_max);
    if (!isnan(at))
        result_number(vm, result, "w_at", plas_beam_at(loaded, at, 1).w);
    result_number(vm, result, "M_max", fabs(loaded->M_max));
    if (residual->profile) {
        result_number(vm, result, "w_residual", residual->w_max);
        result_number(vm, result, "x_residual", residual->x_max);
        if (!isnan(at))
            result_number(vm, result, "w_residual_at", plas_beam_at(residual, at, 1).w);
        result_number(vm, result, "M_residual", residual->M_max);
    }
    /* To two figures, and no less than what the iteration leaves. */
    double error = fmax(beam->solution.error, 1e-7), figure = pow(10, floor(log10(error)) - 1);
    result_number(vm, result, "error", ceil(error / figure - 1e-9) * figure);
    result_verdict(vm, result, "The largest deflection is {w_max}, at x = {x_max}%s.",
                   !residual->profile     ? ""
                   : residual->w_max == 0 ? "; none remains after unloading"
                                          : "; {w_residual} remains after unloading");
    set_deflection_tables(vm, result, beam);
}

static void add_method(Vm *vm, Table *table, const char *name, const plas_deflection *solution,
                       double deviation, const char *basis) {
    table_text(vm, table, name);
    table_optional(vm, table, solution ? solution->loaded.w_max : NAN);
    table_optional(vm, table, solution ? solution->loaded.x_max : NAN);
    table_optional(vm, table,
                   solution && solution->residual.profile ? solution->residual.w_max : NAN);
    table_optional(vm, table, deviation);
    table_text(vm, table, basis);
}

static void compare(Vm *vm, Result *result, const DeflectedBeam *exact) {
    plas_deflection_options options = options_of(vm, exact->model->solve, MULTIPOINT);
    DeflectedBeam *beam;
    plas_status status = bend(vm, exact->model, &options, &beam);
    Table *table = result_table(vm, result, "methods");
    add_method(vm, table, "fibre", &exact->solution, 0, "the true section");
    if (status == PLAS_INTERRUPTED || status == PLAS_NO_MEMORY)
        frame_check(vm, exact->model, status);
    if (status) {
        FaultNames names = {.member =
                                frame_member_title(vm, exact->model, vm->solver.fault.member)};
        add_method(vm, table, "multipoint", NULL, NAN, fault_reason(vm, status, names));
        return;
    }
    double true_w = exact->solution.loaded.w_max;
    double deviation = true_w == 0 ? NAN : fabs(beam->solution.loaded.w_max / true_w) - 1;
    deviation = fabs(deviation) < 1e-9 ? 0 : deviation;
    add_method(vm, table, "multipoint", &beam->solution, deviation,
               format(vm, "%d points", options.points));
    result_optional(vm, result, "deviation", deviation);
    warn_of_reversal(vm, beam, options);
}

static void solve_deflection(Vm *vm, const Call *call, Result *result) {
    int method = arg_choice(call, "method");
    if (method == FIBRE && arg_given(call, "points"))
        fail(vm, arg_span(call, "points"), "add method=multipoint or method=all",
             "`points` is for the substitute section, and method=fibre takes the true one");
    plas_deflection_options options = options_of(vm, call, method == ALL ? FIBRE : method);
    FrameModel *model = frame_model(vm, call, 0);
    frame_require_load(vm, model);
    check_sections(vm, result, model, method);
    DeflectedBeam *beam;
    frame_check(vm, model, bend(vm, model, &options, &beam));
    report(vm, result, beam);
    warn_of_reversal(vm, beam, options);
    warn_of_geometry(vm, result, beam, options);
    warn_of_restraint(vm, beam, options);
    if (method == ALL)
        compare(vm, result, beam);
}

const Statement deflection_statements[] = {
    {"solve", "deflection",
     "The elastic-plastic deflection of a straight beam, and what is left after unloading.",
     "solve deflection unload=true", .parameters = parameters, .analyse = solve_deflection,
     .values = values, .tables = deflection_tables},
    {0}};
