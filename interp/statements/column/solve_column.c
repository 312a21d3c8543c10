#include "interp/statements/column/column.h"
#include "interp/statements/statement.h"
#include "runtime/fibre/accuracy.h"

#include <string.h>

static const double USUAL_BOW = 1e-3; /* of the length */

static const Parameter parameters[] = {
    {"method", TYPE_CHOICE, CHOICES("all", COLUMN_METHODS),
     .help = "the theory or code; `all` compares them"},
    {"curve", TYPE_CHOICE, CHOICES(COLUMN_CURVES),
     .help = "ec3, pn90: the buckling curve; without it ec3 chooses from the section"},
    {"gamma", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED, .help = "ec3: the partial factor gamma_M1",
     .fallback = PLAS_EC3_GAMMA_M1, .least = 1, .most = 10},
    {"fd", TYPE_QUANTITY, MEASURE_STRESS, OPTIONAL, POSITIVE,
     .help = "pn90: the design strength, for P_design"},
    {"a", TYPE_QUANTITY, MEASURE_STRESS, OPTIONAL, POSITIVE,
     .help = "tetmajer: a tabulated line is sigma = a - b slenderness"},
    {"b", TYPE_QUANTITY, MEASURE_STRESS, OPTIONAL, POSITIVE, .help = "tetmajer: its slope"},
    {"crushing", TYPE_QUANTITY, MEASURE_STRESS, OPTIONAL, POSITIVE,
     .help = "rankine: the crushing stress, in place of fy"},
    {"k", TYPE_QUANTITY, MEASURE_NUMBER, OPTIONAL, POSITIVE,
     .help = "rankine: an empirical k in sigma = crushing/(1 + k slenderness^2)"},
    {"eta", TYPE_QUANTITY, MEASURE_NUMBER, OPTIONAL, NOT_NEGATIVE,
     .help = "perry: the imperfection, in place of the bow's e A/Wel"},
    {"robertson", TYPE_FLAG, .help = "perry: take eta = 0.003 slenderness"},
    {"tolerance", TYPE_QUANTITY, MEASURE_PERCENT, DEFAULTED,
     .help = "fibre: the error allowed in P", .fallback = PLAS_FIBRE_TOLERANCE,
     .least = PLAS_FIBRE_MIN_TOLERANCE, .most = PLAS_FIBRE_MAX_TOLERANCE},
    {0}};

static const Field values[] = {
    {"P", MEASURE_FORCE, "strength, with no partial factor"},
    {"sigma", MEASURE_STRESS, "P over the area"},
    {"error", MEASURE_PERCENT, "the fibre solver's estimate of its error in P"},
    {"P_design", MEASURE_FORCE, "design resistance"},
    {"gamma", MEASURE_NUMBER, "partial factor: P over P_design"},
    {"utilisation", MEASURE_NUMBER, "the greatest load on the bar over P_design"},
    {"P_allowable", MEASURE_FORCE, "allowable strength for ASD: P/1.67"},
    {"curve", MEASURE_TEXT, "buckling curve"},
    {"chi", MEASURE_NUMBER, "reduction factor: P over P_squash"},
    {"slenderness", MEASURE_NUMBER, "buckling length over radius of gyration"},
    {"slenderness_rel", MEASURE_NUMBER, "relative slenderness: sqrt(P_squash/P_euler)"},
    {"P_euler", MEASURE_FORCE, "elastic critical load"},
    {"P_squash", MEASURE_FORCE, "load that yields the whole section"},
    {"eta", MEASURE_NUMBER, "Perry's imperfection"},
    {"range", MEASURE_TEXT, "elastic from lambda_r up, elastoplastic below"},
    {"lambda_H", MEASURE_NUMBER, "slenderness at which Euler's stress is fp"},
    {"lambda_r", MEASURE_NUMBER, "dividing slenderness"},
    {"kappa", MEASURE_NUMBER, "shape constant Wel/(A i)"},
    {"chi_r", MEASURE_NUMBER, "lambda_r/lambda_H"},
    {"beta_H", MEASURE_NUMBER, "beta at lambda_H"},
    {"zeta", MEASURE_NUMBER, "exponent in beta = (lambda_r/slenderness)^zeta"},
    {"beta", MEASURE_NUMBER, "P_euler over P"},
    {"modulus", MEASURE_STRESS, "the E with which Euler's formula gives P"},
    {"P_bow", MEASURE_FORCE, "load at which bowing is held to start"},
    {"w", MEASURE_LENGTH, "greatest offset of the axis under P"},
    {"w_limit", MEASURE_LENGTH, "offset that would bring a face to fp"},
    {"alpha", MEASURE_ANGLE, "rotation of the ends"},
    {"radius", MEASURE_LENGTH, "radius of curvature at midspan"},
    {"offset", MEASURE_LENGTH, "from the centroid to the neutral axis there"},
    {"shortening", MEASURE_LENGTH, "approach of the ends under P"},
    {"shortening_axial", MEASURE_LENGTH, "its part from compression"},
    {"shortening_bend", MEASURE_LENGTH, "its part from bowing"},
    {"strain", MEASURE_NUMBER, "compressive strain of the axis under P"},
    {"strain_perm", MEASURE_NUMBER, "its permanent part"},
    {"sigma_concave", MEASURE_STRESS, "compression of the concave face at midspan"},
    {"sigma_convex", MEASURE_STRESS, "compression of the convex face"},
    {"U_H", MEASURE_ENERGY, "limiting energy, equal to 2 U_bend + U_axial"},
    {"U_bend", MEASURE_ENERGY, "energy of bending"},
    {"U_axial", MEASURE_ENERGY, "energy of compression"},
    {"n_e", MEASURE_NUMBER, "fy over sigma: a ratio, not a safety factor"},
    {"n_H", MEASURE_NUMBER, "fp over sigma"},
    {0}};

static const Field method_columns[] = {
    {"method", MEASURE_TEXT, "its name"},
    {"P", MEASURE_FORCE, "strength"},
    {"sigma", MEASURE_STRESS, "P over the area"},
    {"deviation", MEASURE_PERCENT, "from the fibre solver's P"},
    {"note", MEASURE_TEXT, "what P rests on, or why there is none"},
    {0}};
static const Field design_columns[] = {
    {"method", MEASURE_TEXT, "the code"},
    {"P", MEASURE_FORCE, "characteristic resistance"},
    {"gamma", MEASURE_NUMBER, "partial factor"},
    {"P_design", MEASURE_FORCE, "design resistance"},
    {"utilisation", MEASURE_NUMBER, "the greatest load on the bar over P_design"},
    {0}};
static const Field path_columns[] = {{"w", MEASURE_LENGTH, "greatest offset, bow included"},
                                     {"P", MEASURE_FORCE, "load"},
                                     {"shortening", MEASURE_LENGTH, "approach of the ends"},
                                     {0}};
static const Field stress_columns[] = {{"y", MEASURE_LENGTH, "height above the centroid"},
                                       {"stress", MEASURE_STRESS, "compression"},
                                       {"strain", MEASURE_NUMBER, "compressive strain"},
                                       {"strain_perm", MEASURE_NUMBER, "its permanent part"},
                                       {0}};
static const Field curve_columns[] = {
    {"method", MEASURE_TEXT, "its name"},
    {"slenderness", MEASURE_NUMBER, "buckling length over radius of gyration"},
    {"sigma", MEASURE_STRESS, "strength over area"},
    {0}};
static const TableLayout tables[] = {
    {"methods", "the strength by each method, with no partial factor", method_columns, TABLE_SHOWN},
    {"design", "the codes' design resistances", design_columns, TABLE_SHOWN},
    {"path", "load against deflection, by fibres", path_columns, TABLE_LISTED},
    {"stresses", "Odorowicz's stresses across the section at midspan", stress_columns,
     TABLE_LISTED},
    {"curves", "the strength at other lengths, with the bow in proportion", curve_columns,
     TABLE_ON_REQUEST},
    {0}};

static double utilisation(const ColumnJob *job, Strength strength) {
    double load = job->model->load_declaration ? plas_axial_peak(&job->model->load) : NAN;
    return isfinite(load) ? load / strength.P_design : NAN;
}

static void report_strength(Vm *vm, const ColumnJob *job, double P) {
    result_optional(vm, job->result, "P", P);
    result_optional(vm, job->result, "sigma", P / job->column.section->A);
}

/* The faults say "it": name the method that they speak of. */
static noreturn void fail_method(Vm *vm, const ColumnJob *job, int index, plas_status status) {
    plas_fault *fault = &vm->solver.fault;
    if (fault->reason)
        fault->reason =
            format(vm, "`%s` gives no strength: %s", column_method_name(index), fault->reason);
    if (job->alone)
        result_verdict(vm, job->result, "The peak load was not found.");
    fail_status(vm, job->call->span, status, (FaultNames){.value = column_methods[index].fault});
}

static void warn_of_unread_keys(Vm *vm, const Call *call, int index) {
    const char *const *keys = column_methods[index].keys;
    for (const Parameter *p = parameters + 1; p->key; p++) {
        bool read = (keys[0] && !strcmp(keys[0], p->key)) || (keys[1] && !strcmp(keys[1], p->key));
        if (!read && arg_given(call, p->key))
            warn(vm, arg_span(call, p->key),
                 "remove it; `help solve column` says which method reads it",
                 "`%s` has no effect on `method=%s`", p->key, column_method_name(index));
    }
}

static void solve_alone(Vm *vm, const ColumnJob *job, int index) {
    warn_of_unread_keys(vm, job->call, index);
    Strength strength;
    plas_status status = column_strength(vm, job, index, &strength);
    if (status != PLAS_OK)
        fail_method(vm, job, index, status);
    report_strength(vm, job, strength.P);
    result_optional(vm, job->result, "P_design", strength.P_design);
    result_optional(vm, job->result, "gamma", strength.gamma);
    result_optional(vm, job->result, "utilisation", utilisation(job, strength));
    result_verdict(vm, job->result, "By %s the column carries {P} (%s).%s",
                   column_methods[index].title, strength.basis,
                   utilisation(job, strength) > 1 ? " It is overloaded." : "");
}

static void tabulate(Vm *vm, const ColumnJob *job, const Strength *strengths) {
    Table *methods = result_table(vm, job->result, "methods");
    Table *design = result_table(vm, job->result, "design");
    for (int i = 0; i < COLUMN_METHOD_COUNT; i++) {
        Strength strength = strengths[i];
        table_text(vm, methods, column_method_name(i));
        table_optional(vm, methods, strength.P);
        table_optional(vm, methods, strength.P / job->column.section->A);
        table_optional(vm, methods, strength.P / strengths[COLUMN_METHOD_FIBRE].P - 1);
        table_text(vm, methods, strength.basis);
        if (isnan(strength.P_design))
            continue;
        table_text(vm, design, column_method_name(i));
        table_numbers(vm, design, (double[]){strength.P, strength.gamma, strength.P_design}, 3);
        table_optional(vm, design, utilisation(job, strength));
    }
}

static void solve_all(Vm *vm, const ColumnJob *job) {
    Strength strengths[COLUMN_METHOD_COUNT];
    plas_status status = PLAS_OK;
    double least = NAN, most = NAN;
    for (int i = 0; i < COLUMN_METHOD_COUNT; i++) {
        status = column_strength(vm, job, i, &strengths[i]);
        bool declined = status == PLAS_INVALID || status == PLAS_OUT_OF_RANGE;
        if (status != PLAS_OK && !declined && !job->result->is_partial)
            fail_method(vm, job, i, status);
        if (status != PLAS_OK)
            strengths[i].basis =
                fault_reason(vm, status, (FaultNames){.value = column_methods[i].fault});
        least = fmin(least, strengths[i].P);
        most = fmax(most, strengths[i].P);
    }
    if (isnan(least)) {
        section_require(vm, job->model->section, SECTION_NEEDS_E);
        fail_analysis(vm, job->call->span, "ask for one method, to see why it gives none",
                      "no method gives a strength for this column");
    }
    tabulate(vm, job, strengths);
    report_strength(vm, job, strengths[COLUMN_METHOD_FIBRE].P);
    const char *low = shown(vm, least, MEASURE_FORCE), *high = shown(vm, most, MEASURE_FORCE);
    result_verdict(vm, job->result, "%s methods give %s%s%s.",
                   status == PLAS_OK ? "By fibres the column carries {P}. The" : "The", low,
                   strcmp(low, high) ? " to " : "", strcmp(low, high) ? high : "");
    if (job->result->is_partial)
        fail_method(vm, job, COLUMN_METHOD_FIBRE, status);
}

static void solve_column(Vm *vm, const Call *call, Result *result) {
    int index = arg_choice(call, "method") - 1;
    ColumnJob *job = scratch(vm, 1, sizeof *job);
    *job = (ColumnJob){call, bar_model(vm, call), .result = result, .alone = index >= 0};
    section_require(vm, job->model->section, SECTION_NEEDS_A | SECTION_NEEDS_I);
    plas_bar bar = job->model->bar;
    if (isnan(bar.e))
        bar.e = USUAL_BOW * bar.L;
    check_status(vm, job->model->declaration->span,
                 plas_column_describe(&bar, &job->column, solver_context(vm)));
    result->method = arg_text(call, "method");
    result_number(vm, result, "slenderness", job->column.slenderness);
    result_optional(vm, result, "slenderness_rel", job->column.relative_slenderness);
    result_optional(vm, result, "P_euler", job->column.P_euler);
    result_optional(vm, result, "P_squash", job->column.P_squash);
    if (job->alone)
        solve_alone(vm, job, index);
    else
        solve_all(vm, job);
    warn_of_other_failures(vm, job);
    result_lazy_table(vm, result, "curves", fill_column_curves, job);
}

const Statement column_statements[] = {
    {"solve", "column",
     "The strength of the bar under a slow axial load, by theories, codes and fibres.",
     "solve column method=ec3 curve=b", .parameters = parameters, .analyse = solve_column,
     .values = values, .tables = tables},
    {0}};
