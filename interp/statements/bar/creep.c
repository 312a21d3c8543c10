#include "runtime/creep/creep.h"

#include "interp/statements/bar/bar.h"
#include "interp/statements/statement.h"
#include "runtime/creep/spreading.h"

enum { AUTO, THEORY, FIBRE, ALL };
enum { HISTORY_STEPS = 100 }; /* of the formula: a smooth curve on a page */

static const Parameter parameters[] = {
    {"method", TYPE_CHOICE, CHOICES("auto", "theory", "fibre", "all"),
     .help = "Madejski's formula, the fibre solver, or both; auto takes the formula where exact"},
    {"life", TYPE_QUANTITY, MEASURE_TIME, OPTIONAL, POSITIVE,
     .help = "find the load that cracks the bar after this time, in place of the model's load"},
    {"tolerance", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED, .help = "fibre: the error allowed",
     .fallback = PLAS_FIBRE_TOLERANCE, .least = PLAS_FIBRE_MIN_TOLERANCE,
     .most = PLAS_FIBRE_MAX_TOLERANCE},
    {0}};

static const Field values[] = {
    {"zone", MEASURE_TEXT, "which fibres flow: elastic, mixed, plastic or euler"},
    {"P", MEASURE_FORCE, "load"},
    {"P_estimate", MEASURE_FORCE, "the formula's load for this life: only an estimate"},
    {"t_crack", MEASURE_TIME, "time to the first crack"},
    {"t_estimate", MEASURE_TIME, "the formula's time to the crack: only an estimate"},
    {"w_start", MEASURE_LENGTH, "deflection just after loading, bow included"},
    {"w_crack", MEASURE_LENGTH, "deflection at the crack"},
    {"w_settled", MEASURE_LENGTH, "deflection at which the flow dies out"},
    {"P_long", MEASURE_FORCE, "long-term load: the most that is carried for ever"},
    {"P_safe", MEASURE_FORCE, "load at first yield"},
    {"P_plastic_min", MEASURE_FORCE, "least load of the plastic zone"},
    {"P_plastic_max", MEASURE_FORCE, "greatest load of the plastic zone"},
    {"P_euler", MEASURE_FORCE, "Euler load"},
    {"phi", MEASURE_NUMBER, "mean stress over fy"},
    {"psi", MEASURE_NUMBER, "load over the Euler load"},
    {"xi", MEASURE_NUMBER, "relative slenderness"},
    {"M", MEASURE_NUMBER, "crack strain over fy/E"},
    {"Ymu", MEASURE_NUMBER, "bow over the radius of the core"},
    {"error", MEASURE_PERCENT, "estimated error"},
    {0}};

static const Field history[] = {
    {"t", MEASURE_TIME, "time"},
    {"w", MEASURE_LENGTH, "deflection, bow included"},
    {"stress_max", MEASURE_STRESS, "greatest compressive stress"},
    {"stress_min", MEASURE_STRESS, "least compressive stress; negative in tension"},
    {"plastic_strain", MEASURE_NUMBER, "greatest plastic strain"},
    {0}};

static const Field methods[] = {
    {"method", MEASURE_TEXT, "method"},
    {"standing", MEASURE_TEXT, "whether its P and t_crack are exact or estimates"},
    {"P", MEASURE_FORCE, "load"},
    {"t_crack", MEASURE_TIME, "time to the first crack"},
    {"deviation", MEASURE_PERCENT, "of t_crack, or with `life` of P, from the fibre solver's"},
    {"P_long", MEASURE_FORCE, "long-term load"},
    {"deviation_long", MEASURE_PERCENT, "of P_long from the fibre solver's"},
    {0}};

static const TableLayout tables[] = {
    {"methods", "the formula beside the fibre solver", methods, TABLE_SHOWN},
    {"history", "the growth of bow, stress and plastic strain", history, TABLE_LISTED},
    {"history_theory", "the formula's history, with method=all", history, TABLE_LISTED},
    {0}};

typedef struct {
    const BarModel *model;
    double life; /* NAN when the load is given */
    plas_creep_bar bar;
    plas_creep theory;
    plas_creep_spreading fibre;
    double P_long; /* by fibres */
} Study;

static void add_sample(Vm *vm, Table *table, plas_creep_sample at) {
    table_numbers(vm, table,
                  (double[]){at.t, at.w, at.stress_max, at.stress_min, at.plastic_strain}, 5);
}

static void fill_theory_history(Vm *vm, Table *table, const void *data) {
    const Study *study = data;
    bool flows = study->theory.zone == PLAS_CREEP_ZONE_PLASTIC;
    double end = flows ? study->theory.t_crack : study->bar.theta;
    for (int i = 0, steps = flows ? HISTORY_STEPS : 1; i <= steps; i++)
        add_sample(vm, table, plas_creep_at(&study->bar, &study->theory, end * i / steps));
}

static void fill_fibre_history(Vm *vm, Table *table, const void *data) {
    const plas_creep_spreading *fibre = data;
    for (int i = 0; i < fibre->count; i++)
        add_sample(vm, table, fibre->history[i]);
}

static bool theory_has_history(const Study *study) {
    return study->theory.zone == PLAS_CREEP_ZONE_PLASTIC ||
           (study->theory.zone == PLAS_CREEP_ZONE_ELASTIC && isnan(study->life));
}

static bool theory_is_exact(const Study *study) {
    return theory_has_history(study) || study->theory.zone == PLAS_CREEP_ZONE_EULER;
}

static void report_load(Vm *vm, Result *result, const Study *study, const plas_creep *at) {
    static const char *const zones[] = {"elastic", "plastic", "mixed", "euler", NULL};
    const plas_creep_bar *bar = &study->bar;
    if (zones[at->zone])
        result_text(vm, result, "zone", zones[at->zone]);
    const NamedNumber numbers[] = {{"w_start", at->w_start},
                                   {"P_safe", bar->P_safe},
                                   {"P_plastic_min", bar->P_plastic_min},
                                   {"P_plastic_max", bar->P_plastic_max},
                                   {"P_euler", bar->P_euler},
                                   {"phi", at->phi},
                                   {"psi", at->psi},
                                   {"xi", bar->xi},
                                   {"M", bar->M},
                                   {"Ymu", bar->Ymu}};
    report_numbers(vm, result, numbers, COUNT_OF(numbers));
}

static void report_outcome(Vm *vm, Result *result, const Study *study, plas_creep_zone zone,
                           double t_crack, double w_last) {
    if (zone == PLAS_CREEP_ZONE_EULER)
        result->verdict = "The bar buckles at once: {P} is not below the Euler load.";
    else if (!isnan(study->life))
        result->verdict = "A load of {P} cracks the bar after {t_crack}.";
    else if (!isnan(t_crack))
        result->verdict = "The bar cracks after {t_crack}; it would carry {P_long} for ever.";
    else if (zone == PLAS_CREEP_ZONE_ELASTIC)
        result->verdict = "The bar stays elastic, and never cracks.";
    else
        result->verdict = "The flow dies out at a deflection of {w_settled}: the bar never cracks.";
    if (w_last > LARGE_DEFLECTION * plas_buckling_length(&study->model->bar))
        warn(vm, result->call->span, "the bar has failed by bending before it cracks",
             "the deflection passes a tenth of the buckling length, and slopes are taken as small");
}

static void report_theory(Vm *vm, Result *result, const Study *study) {
    const plas_creep *theory = &study->theory;
    if (theory->zone == PLAS_CREEP_ZONE_UNKNOWN)
        fail_analysis(vm, result->call->span, "use `solve creep method=fibre`",
                      "Madejski's formula does not allow for residual stresses");
    bool exact = theory_is_exact(study), seeks_load = !isnan(study->life);
    result->method = "theory";
    result_number(vm, result, seeks_load && !exact ? "P_estimate" : "P", theory->P);
    result_optional(vm, result, "t_crack", theory->t_crack);
    result_optional(vm, result, "t_estimate", theory->t_estimate);
    result_optional(vm, result, "w_crack", theory->w_crack);
    result_number(vm, result, "P_long", study->bar.P_safe);
    report_load(vm, result, study, theory);
    result_note(vm, result,
                "P_long is the paper's safe value, first yield; method=fibre gives the "
                "true one, which is higher.");
    if (theory_has_history(study))
        result_lazy_table(vm, result, "history", fill_theory_history, study);
    if (exact) {
        report_outcome(vm, result, study, theory->zone, theory->t_crack,
                       fmax(theory->w_start, theory->w_crack));
        return;
    }
    result->verdict =
        seeks_load ? "The formula does not hold for this life; its estimate is {P_estimate}."
                   : "The formula does not hold in the mixed zone; its estimate is {t_estimate}.";
    warn(vm, result->call->span, "leave out `method=theory`, and the fibre solver answers instead",
         "the formula is exact only while every fibre flows, which is not so here");
}

static void release_fibre(void *fibre) {
    plas_creep_spreading_free(fibre);
}

static void follow_fibres(Vm *vm, Result *result, Study *study, double tolerance) {
    const plas_bar *bar = &study->model->bar;
    plas_creep_spreading *fibre = &study->fibre;
    defer(vm, release_fibre, fibre);
    plas_status status =
        isnan(study->life)
            ? plas_creep_spreading_solve(bar, study->theory.P, tolerance, fibre, solver_context(vm))
            : plas_creep_spreading_life(bar, study->life, tolerance, fibre, solver_context(vm));
    result_lazy_table(vm, result, "history", fill_fibre_history, fibre);
    if (status == PLAS_NO_CONVERGENCE && fibre->count > 0) {
        result->is_partial = true;
        result->verdict = "The flow could not be followed to the tolerance; its history is kept.";
    }
    check_status(vm, result->call->span, status);
    if (fabs(fibre->P / study->P_long - 1) > tolerance / 10)
        return;
    if (isnan(study->life))
        warn(vm, result->call->span, "ask for the load with `life=`, which is well defined",
             "the load is so near the long-term load that the least change in the data decides "
             "whether the bar cracks");
    else
        result_note(vm, result, "So long a life needs the long-term load, or a shade more.");
}

static void report_fibre(Vm *vm, Result *result, Study *study) {
    const Call *call = result->call;
    double tolerance = arg_number(call, "tolerance");
    plas_fibre_accuracy accuracy;
    check_status(vm, call->span,
                 plas_creep_long_term_load(&study->model->bar, tolerance, &study->P_long, &accuracy,
                                           solver_context(vm)));
    result_number(vm, result, "P_long", study->P_long);
    plas_creep_spreading *fibre = &study->fibre;
    *fibre = (plas_creep_spreading){study->theory.P, NAN, NAN, NAN, .accuracy = accuracy};
    if (study->theory.zone != PLAS_CREEP_ZONE_EULER || !isnan(study->life))
        follow_fibres(vm, result, study, tolerance);
    if (!isnan(study->life))
        fibre->t_crack = study->life;
    plas_creep at;
    check_status(vm, call->span, plas_creep_solve(&study->bar, fibre->P, &at, solver_context(vm)));
    const NamedNumber numbers[] = {{"P", fibre->P},
                                   {"t_crack", fibre->t_crack},
                                   {"w_crack", fibre->w_crack},
                                   {"w_settled", fibre->w_settled},
                                   {"error", fmax(accuracy.error, fibre->accuracy.error)}};
    report_numbers(vm, result, numbers, COUNT_OF(numbers));
    report_load(vm, result, study, &at);
    report_outcome(vm, result, study, at.zone, fibre->t_crack,
                   fmax(fibre->w_crack, fibre->w_settled));
}

static void compare(Vm *vm, Result *result, const Study *study) {
    const plas_creep *theory = &study->theory;
    const plas_creep_spreading *fibre = &study->fibre;
    bool applies = theory->zone != PLAS_CREEP_ZONE_UNKNOWN;
    double P = applies ? theory->P : NAN, t = fmin(theory->t_crack, theory->t_estimate);
    double ratio = isnan(study->life) ? t / fibre->t_crack : P / fibre->P;
    double safe = study->bar.P_safe;
    const double rows[][5] = {{P, t, ratio - 1, safe, safe / study->P_long - 1},
                              {fibre->P, fibre->t_crack, 0, study->P_long, 0}};
    const char *standing = !applies                 ? "does not apply"
                           : theory_is_exact(study) ? "exact"
                                                    : "estimate";
    Table *table = result_table(vm, result, "methods");
    for (int row = 0; row < COUNT_OF(rows); row++) {
        table_text(vm, table, row == 0 ? "theory" : "fibre");
        table_text(vm, table, row == 0 ? standing : "reference");
        for (int i = 0; i < COUNT_OF(rows[row]); i++)
            table_optional(vm, table, rows[row][i]);
    }
    if (theory_has_history(study))
        result_lazy_table(vm, result, "history_theory", fill_theory_history, study);
    result_note(vm, result, "The values above the table are the fibre solver's.");
}

static double held_load(Vm *vm, const Call *call, const BarModel *model) {
    bar_require_load(vm, model, call);
    const Call *load = model->load_declaration;
    if (model->load.kind != PLAS_AXIAL_STEP)
        fail(vm, load->span, "use `load step P=...`", "`solve creep` needs a load that is held");
    if (isfinite(model->load.duration))
        warn(vm, arg_span(load, "t"), "compare t_crack with this duration, or leave it out",
             "`solve creep` holds the load for ever");
    return model->load.P;
}

static void solve_creep(Vm *vm, const Call *call, Result *result) {
    Study *study = scratch(vm, 1, sizeof *study);
    const BarModel *model = study->model = bar_model(vm, call);
    bar_require_bow(vm, model, call);
    check_status(vm, call->span, plas_creep_describe(&model->bar, &study->bar, solver_context(vm)));
    study->life = arg_number(call, "life");
    double P;
    if (isnan(study->life))
        P = held_load(vm, call, model);
    else
        check_status(vm, call->span,
                     plas_creep_load_for(&study->bar, study->life, &P, solver_context(vm)));
    check_status(vm, call->span,
                 plas_creep_solve(&study->bar, P, &study->theory, solver_context(vm)));

    int method = arg_choice(call, "method");
    if (method == THEORY || (method == AUTO && theory_is_exact(study))) {
        report_theory(vm, result, study);
        return;
    }
    result->method = method == ALL ? "all" : "fibre";
    report_fibre(vm, result, study);
    if (method == ALL)
        compare(vm, result, study);
}

const Statement creep_statements[] = {
    {"solve", "creep",
     "How long a bowed bar of an overstress material carries a held load before it cracks.",
     "solve creep life=1 h", .parameters = parameters, .analyse = solve_creep, .values = values,
     .tables = tables},
    {0}};
