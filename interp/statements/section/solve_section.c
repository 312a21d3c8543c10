/* `solve section`: properties, yield boundaries, moment-curvature and substitute points. */
#include <stdlib.h>

#include "interp/statements/section.h"
#include "interp/statements/statement.h"
#include "runtime/section/curves.h"

/* The curve ends at this many yield curvatures: a rectangle is then within 0.1% of Mp. */
static const double CURVE_REACH = 20;

typedef struct {
    const plas_section *section;
    double N, last_curvature;
    int points;
    plas_four_point four;
} Study;

static void fill_interaction(Vm *vm, Table *table, const void *data) {
    const plas_section *s = ((const Study *)data)->section;
    double forces[PLAS_INTERACTION_FORCES];
    int count = plas_section_interaction_forces(s, forces);
    for (int i = 0; i < count; i++) {
        if (!plas_keep_going(solver_context(vm), (double)i / count))
            check_status(vm, vm->statement, PLAS_INTERRUPTED);
        table_number(vm, table, forces[i]);
        for (int sign = 1; sign >= -1; sign -= 2)
            table_number(vm, table, plas_section_plastic_moment(s, forces[i], sign, NULL));
        for (int sign = 1; sign >= -1; sign -= 2)
            table_optional(vm, table, plas_section_yield_moment(s, forces[i], sign));
        for (int sign = 1; sign >= -1; sign -= 2)
            table_optional(vm, table, plas_section_second_yield_moment(s, forces[i], sign, NULL));
    }
}

static const char *yielded_text(int sides) {
    static const char *const names[] = {"elastic", "top", "bottom", "both"};
    return names[sides];
}

static void fill_curvature(Vm *vm, Table *table, const void *data) {
    const Study *study = data;
    plas_curvature_point points[PLAS_CURVATURE_POINTS];
    int count;
    check_status(vm, vm->statement,
                 plas_section_curvature(study->section, study->N, study->last_curvature, points,
                                        &count, solver_context(vm)));
    for (const plas_curvature_point *p = points; p < points + count; p++) {
        table_numbers(vm, table, (double[]){p->kappa, p->M, p->eps}, 3);
        table_optional(vm, table, isfinite(p->stiffness) ? p->stiffness : NAN);
        table_text(vm, table,
                   isnan(study->section->Mel * study->section->EI) ? NULL
                                                                   : yielded_text(p->yielded));
    }
}

static void fill_substitute(Vm *vm, Table *table, const void *data) {
    const Study *study = data;
    const plas_section *s = study->section;
    plas_section *substitute;
    plas_fibre *points;
    int count;
    check_status(vm, vm->statement,
                 plas_section_substitute(s, study->points, &substitute, solver_context(vm)));
    plas_status status = plas_section_fibres(substitute, 1, &points, &count, solver_context(vm));
    plas_section_free(substitute);
    check_status(vm, vm->statement, status);
    defer(vm, free, points);
    for (const plas_fibre *p = points; p < points + count; p++) {
        double offset = fabs(p->y) < 1e-12 * s->top ? 0 : p->y, height = offset + s->yc;
        double row[] = {height < 1e-12 * s->yc ? 0 : height, p->area, offset / fmax(s->top, s->yc),
                        p->area / s->A};
        table_numbers(vm, table, row, COUNT_OF(row));
    }
}

static void fill_zones(Vm *vm, Table *table, const void *data) {
    static const char *const yielded[] = {"no point", "one outer point", "two on one side",
                                          "both outer points"};
    const plas_four_point *four = &((const Study *)data)->four;
    for (int zone = 0; zone < COUNT_OF(yielded); zone++) {
        table_number(vm, table, zone);
        table_text(vm, table, yielded[zone]);
        table_numbers(vm, table, (double[]){four->alpha[zone], four->beta[zone]}, 2);
    }
}

static void fill_limit_curve(Vm *vm, Table *table, const void *data) {
    const Study *study = data;
    const plas_section *s = study->section;
    const plas_four_point *f = &study->four;
    const double corners[][2] = {
        {0, 2 * f->s / f->mu}, {f->n_meet, f->m_meet}, {f->n_corner, f->m_corner}, {1, 0}};
    for (int i = 0; i < COUNT_OF(corners); i++) {
        table_numbers(vm, table, corners[i], 2);
        table_optional(vm, table,
                       plas_section_plastic_moment(s, corners[i][0] * s->Np, 1, NULL) /
                           (s->materials->fy * s->Wel));
    }
}

static void report_properties(Vm *vm, Result *result, const plas_section *s) {
    const plas_material *m = s->materials;
    bool uniform = s->has_shape && s->material_count == 1 && !(fabs(m->fy - m->fc) > 0);
    double shape_factor = uniform ? s->Wpl / s->Wel : s->Mp / s->Mel;
    const struct {
        const char *name;
        double value;
    } rows[] = {{"A", s->A},
                {"yc", s->yc},
                {"I", s->I},
                {"i", sqrt(s->I / s->A)},
                {"I_other", s->I_other},
                {"Wel", s->Wel},
                {"Wpl", s->Wpl},
                {"y_pna", s->y_pna},
                {"shape_factor", shape_factor},
                {"reserve", (isnan(s->Mp) ? shape_factor : s->Mp / s->Mel) - 1},
                {"EA", s->EA},
                {"EI", s->EI},
                {"mass", s->mass},
                {"Np", s->Np},
                {"Np_compression", s->Np_compression == s->Np ? NAN : s->Np_compression},
                {"Mel", s->Mel},
                {"Mp", s->Mp},
                {"Mp_hogging", fabs(s->Mp_hogging - s->Mp) > 1e-10 * s->Mp ? -s->Mp_hogging : NAN}};
    for (int i = 0; i < COUNT_OF(rows); i++)
        result_optional(vm, result, rows[i].name, rows[i].value);
}

static noreturn void fail_squashed(Vm *vm, const Call *call, const plas_section *s, double N) {
    fail_analysis(
        vm, arg_span(call, "N"), "N is positive in tension; reduce it, or enlarge the section",
        "N = %s is beyond the squash load of the section, %s", shown(vm, N, MEASURE_FORCE),
        shown(vm, N > 0 ? s->Np : -s->Np_compression, MEASURE_FORCE));
}

static void report_axial_force(Vm *vm, const Call *call, Result *result, const Study *study) {
    const plas_section *s = study->section;
    double sagging = plas_section_plastic_moment(s, study->N, 1, NULL);
    if (isnan(sagging) && !isnan(s->Np))
        fail_squashed(vm, call, s, study->N);
    result_number(vm, result, "N", study->N);
    result_optional(vm, result, "Mel_N", plas_section_yield_moment(s, study->N, 1));
    result_optional(vm, result, "Mp_N", sagging);
    result_optional(vm, result, "Mp_N_hogging", plas_section_plastic_moment(s, study->N, -1, NULL));
}

static double curvature_under(Vm *vm, const Call *call, const Study *study) {
    double M = arg_number(call, "M"), eps = 0, kappa = 0;
    plas_status status =
        plas_section_strains(study->section, (plas_forces){study->N, M}, &eps, &kappa, NULL);
    if (status == PLAS_COLLAPSE)
        fail_analysis(vm, arg_span(call, "M"), "leave out `M` to see what it can carry",
                      "the section cannot carry M = %s with N = %s", shown(vm, M, MEASURE_MOMENT),
                      shown(vm, study->N, MEASURE_FORCE));
    check_status(vm, arg_span(call, "M"), status);
    return kappa;
}

/* One point of the moment-curvature curve, which then runs that way and at least that far. */
static void report_state(Vm *vm, const Call *call, Result *result, Study *study) {
    const plas_section *s = study->section;
    if (arg_given(call, "M") && arg_given(call, "kappa"))
        fail(vm, arg_span(call, "M"), "each follows from the other",
             "give `kappa` or `M`, not both");
    double kappa =
        arg_given(call, "M") ? curvature_under(vm, call, study) : arg_number(call, "kappa");
    if (!arg_given(call, "M") && fabs(kappa) * fmax(s->top, s->yc) > 1000)
        fail(vm, arg_span(call, "kappa"),
             "a curvature is one over a radius, as in `kappa=0.05 m^-1`",
             "this curvature is absurdly large for the depth of the section");
    plas_curvature_point point = {0};
    check_status(vm, call->span, plas_section_curvature_at(s, study->N, kappa, &point));
    result_number(vm, result, "kappa", kappa);
    result_number(vm, result, "M", point.M);
    result_number(vm, result, "eps", point.eps);
    if (!isnan(s->Mel * s->EI))
        result_text(vm, result, "yielded", yielded_text(point.yielded));
    study->last_curvature = copysign(fmax(study->last_curvature, fabs(kappa)), kappa);
}

static void report_substitute(Vm *vm, Result *result, Study *study) {
    fill_substitute(vm, result_table(vm, result, "substitute"), study);
    if (study->points != 4 ||
        plas_section_four_point(study->section, &study->four, NULL) != PLAS_OK)
        return;
    result_number(vm, result, "v1", study->four.v1);
    result_number(vm, result, "v2", study->four.v2);
    result_number(vm, result, "e", study->four.e);
    result_number(vm, result, "mu", study->four.mu);
    result_number(vm, result, "C", study->four.C);
    result_lazy_table(vm, result, "zones", fill_zones, study);
    result_lazy_table(vm, result, "limit_curve", fill_limit_curve, study);
}

static void explain(Vm *vm, const Call *call, Result *result, NamedSection named) {
    const plas_section *s = named.section;
    const Call *declared = named.declaration;
    bool nameless = declared && !declared->name && !declared->statement->nth_kind;
    const char *subject = nameless ? "The section" : format(vm, "Section %s", named.name);
    if (isnan(s->Mp))
        result_verdict(vm, result, "%s has no plastic moment, for want of `%s`.", subject,
                       s->has_shape ? "fy" : "Mp");
    else if (arg_given(call, "N"))
        result_verdict(vm, result,
                       "%s carries Mp_N = {Mp_N} with N = {N}, against Mp = {Mp} alone.", subject);
    else if (isnan(s->Mel))
        result_verdict(vm, result, "%s is fully plastic at Mp = {Mp}.", subject);
    else
        result_verdict(vm, result,
                       "%s first yields at Mel = {Mel} and is fully plastic at Mp = {Mp}.",
                       subject);
    bool nominal = false;
    for (const plas_material *m = s->materials; m < s->materials + s->material_count; m++)
        nominal |= plas_material_strength(m, 1) > m->fy || plas_material_linear_limit(m, 1) < m->fy;
    if (nominal && s->has_shape)
        result_note(vm, result,
                    "Mel, Mp, Np and `interaction` take the material as perfectly plastic at fy; "
                    "`curvature` follows its whole law.");
    if (s->has_shape && isnan(s->Wel))
        result_note(
            vm, result,
            "E varies, so yc is weighted by E; A, I and i are those of the bare outline about it.");
}

static bool has_rigid_part(const plas_section *s) {
    for (int i = 0; i < s->material_count; i++)
        if (s->materials[i].law == PLAS_LAW_RIGID_PLASTIC)
            return true;
    return false;
}

static void solve_section(Vm *vm, const Call *call, Result *result) {
    NamedSection named = section_for(vm, NULL, call);
    const plas_section *s = named.section;
    bool loaded = arg_given(call, "N"), bent = arg_given(call, "kappa") || arg_given(call, "M");
    if (loaded || bent || arg_given(call, "points"))
        section_require(vm, named,
                        SECTION_NEEDS_SHAPE | (bent && has_rigid_part(s) ? SECTION_NEEDS_E : 0));
    Study *study = scratch(vm, 1, sizeof *study);
    *study = (Study){s, loaded ? arg_number(call, "N") : 0,
                     CURVE_REACH * plas_section_yield_curvature(s), arg_integer(call, "points")};
    report_properties(vm, result, s);
    if (loaded)
        report_axial_force(vm, call, result, study);
    if (bent)
        report_state(vm, call, result, study);
    if (arg_given(call, "points"))
        report_substitute(vm, result, study);
    if (s->has_shape && !isnan(s->Mp))
        result_lazy_table(vm, result, "interaction", fill_interaction, study);
    double eps = 0;
    if (s->has_shape && (!loaded || plas_section_bend(s, study->N, 0, &eps, NULL) == PLAS_OK) &&
        !has_rigid_part(s))
        result_lazy_table(vm, result, "curvature", fill_curvature, study);
    explain(vm, call, result, named);
}

static const Parameter parameters[] = {
    {"section", TYPE_NAME,
     .help = "a named section or a catalogue shape; by default the unnamed one"},
    {"N", TYPE_QUANTITY, MEASURE_FORCE, .help = "axial force, positive in tension"},
    {"points", TYPE_INTEGER, .least = 2, .most = PLAS_MAX_SUBSTITUTE,
     .help = "find the substitute section of this many points"},
    {"kappa", TYPE_QUANTITY, MEASURE_CURVATURE, .help = "find the moment at this curvature"},
    {"M", TYPE_QUANTITY, MEASURE_MOMENT, .help = "find the curvature under this moment"},
    {0}};

static const Field values[] = {
    {"A", MEASURE_AREA, "area"},
    {"yc", MEASURE_LENGTH, "centroid, above the bottom fibre"},
    {"I", MEASURE_SECOND_MOMENT, "second moment of area"},
    {"i", MEASURE_LENGTH, "radius of gyration"},
    {"I_other", MEASURE_SECOND_MOMENT, "about the other axis"},
    {"Wel", MEASURE_VOLUME, "elastic modulus, to the farther fibre"},
    {"Wpl", MEASURE_VOLUME, "plastic modulus"},
    {"y_pna", MEASURE_LENGTH, "plastic neutral axis, above the bottom fibre"},
    {"shape_factor", MEASURE_NUMBER, "Wpl/Wel; with unequal strengths, Mp/Mel"},
    {"reserve", MEASURE_PERCENT, "of Mp over Mel"},
    {"EA", MEASURE_FORCE, "axial stiffness"},
    {"EI", MEASURE_RIGIDITY, "bending stiffness"},
    {"mass", MEASURE_MASS_PER_LENGTH, "per length"},
    {"Np", MEASURE_FORCE, "squash load"},
    {"Np_compression", MEASURE_FORCE, "in compression, where that differs from tension"},
    {"Mel", MEASURE_MOMENT, "moment at first yield"},
    {"Mp", MEASURE_MOMENT, "plastic moment"},
    {"Mp_hogging", MEASURE_MOMENT, "hogging, where that differs from sagging"},
    {"N", MEASURE_FORCE, "axial force"},
    {"Mel_N", MEASURE_MOMENT, "first yield with N, sagging"},
    {"Mp_N", MEASURE_MOMENT, "plastic moment with N, sagging, about the centroid"},
    {"Mp_N_hogging", MEASURE_MOMENT, "the same, hogging"},
    {"kappa", MEASURE_CURVATURE, "curvature"},
    {"M", MEASURE_MOMENT, "moment at that curvature"},
    {"eps", MEASURE_NUMBER, "strain at the centroid"},
    {"yielded", MEASURE_TEXT, "the sides that have yielded: elastic, top, bottom or both"},
    {"v1", MEASURE_NUMBER, "four points: share of the area at each outer one"},
    {"v2", MEASURE_NUMBER, "four points: share at each inner one"},
    {"e", MEASURE_NUMBER, "four points: inner over outer distance"},
    {"mu", MEASURE_NUMBER, "four points: (2 i/h)^2"},
    {"C", MEASURE_NUMBER, "four points: zones 1 and 2 meet on C m + n = 1"},
    {0}};

#define COLUMNS(...)                                                                               \
    (const Field[]) {                                                                              \
        __VA_ARGS__, {                                                                             \
            0                                                                                      \
        }                                                                                          \
    }

static const TableLayout tables[] = {
    {"interaction", "the M-N curves of full plasticity and of yield",
     COLUMNS({"N", MEASURE_FORCE, "axial force"}, {"M", MEASURE_MOMENT, "fully plastic, sagging"},
             {"M_hogging", MEASURE_MOMENT, "fully plastic, hogging"},
             {"Mel", MEASURE_MOMENT, "one side starts to yield, sagging"},
             {"Mel_hogging", MEASURE_MOMENT, "one side starts to yield, hogging"},
             {"M2", MEASURE_MOMENT, "the second side starts to yield, sagging"},
             {"M2_hogging", MEASURE_MOMENT, "the second side starts to yield, hogging"}),
     TABLE_LISTED},
    {"curvature", "moment against curvature at N",
     COLUMNS({"kappa", MEASURE_CURVATURE, "curvature"}, {"M", MEASURE_MOMENT, "moment"},
             {"eps", MEASURE_NUMBER, "strain at the centroid"},
             {"EI", MEASURE_RIGIDITY, "slope of the curve"},
             {"yielded", MEASURE_TEXT, "elastic, top, bottom or both"}),
     TABLE_LISTED},
    {"substitute", "the point areas that stand for the section",
     COLUMNS({"y", MEASURE_LENGTH, "above the bottom fibre"}, {"area", MEASURE_AREA, "area"},
             {"e", MEASURE_NUMBER, "height above the centroid, over that of the farther fibre"},
             {"v", MEASURE_NUMBER, "share of the area"}),
     TABLE_SHOWN},
    {"zones", "kappa h E/fy = alpha m + beta (n - 1), but alpha m - beta in zone 3",
     COLUMNS({"zone", MEASURE_NUMBER, "its number"}, {"yielded", MEASURE_TEXT, "what has yielded"},
             {"alpha", MEASURE_NUMBER, "coefficient"}, {"beta", MEASURE_NUMBER, "coefficient"}),
     TABLE_SHOWN},
    {"limit_curve", "of the four points; zones 1, 2 and 3 meet in its second row",
     COLUMNS({"n", MEASURE_NUMBER, "N/Np"}, {"m", MEASURE_NUMBER, "M/(fy Wel)"},
             {"m_true", MEASURE_NUMBER, "the same for the true section"}),
     TABLE_SHOWN},
    {0}};

const Statement solve_section_statements[] = {
    {"solve", "section",
     "Finds the properties of a section, its M-N curves and its moment-curvature curve.",
     "material S355; section IPE300; solve section N=-500 kN", .parameters = parameters,
     .analyse = solve_section, .values = values, .tables = tables},
    {0}};
