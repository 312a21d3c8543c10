/* solve limit and solve mechanisms. */
#include "interp/statements/frame/tables.h"
#include "interp/statements/limit/caveats.h"
#include "interp/statements/statement.h"
#include "runtime/limit/mechanisms.h"

static const Parameter limit_parameters[] = {FRAME_INTERACTION_PARAMETER, {0}};

static const Field limit_values[] = {
    {"factor", MEASURE_NUMBER, "load factor at collapse"},
    {"lower", MEASURE_NUMBER, "lower bound, from forces that nowhere pass yield"},
    {"upper", MEASURE_NUMBER, "upper bound, from the work equation of the mechanism"},
    {"factor_critical", MEASURE_NUMBER, "elastic buckling factor, when under ten times `factor`"},
    {"factor_rankine", MEASURE_NUMBER, "Merchant-Rankine estimate of failure, likewise"},
    {0}};

static const Field hinge_columns[] = {
    {"member", MEASURE_TEXT, "its name"},
    {"at", MEASURE_LENGTH, "from its start; the middle of a truss member or cable"},
    {"x", MEASURE_LENGTH, "the place"},
    {"y", MEASURE_LENGTH, "the place"},
    {"M", MEASURE_MOMENT, "moment at collapse"},
    {"N", MEASURE_FORCE, "axial force at collapse"},
    {"rotation", MEASURE_ROTATION, "in the mechanism, positive when it sags; only ratios matter"},
    {"extension", MEASURE_LENGTH, "in the mechanism, to the same scale"},
    {0}};

static const TableLayout limit_tables[] = {
    {"hinges", "where the mechanism turns or stretches", hinge_columns, TABLE_SHOWN},
    FRAME_MEMBERS(TABLE_LISTED),
    FRAME_REACTIONS(TABLE_LISTED),
    {"nodes", "motion of the nodes in the mechanism", frame_node_columns, TABLE_ON_REQUEST},
    FRAME_DIAGRAM,
    {0}};

typedef struct {
    const FrameModel *model;
    plas_mechanisms mechanisms; /* `solve limit` fills only its limit */
} Collapse;

static void free_collapse(void *collapse) {
    plas_mechanisms_free(&((Collapse *)collapse)->mechanisms);
}

static Collapse *prepare(Vm *vm, const Call *call, int needs) {
    Collapse *collapse = scratch(vm, 1, sizeof *collapse);
    collapse->model = frame_model(vm, call, PLAS_NEED_STRENGTH | needs);
    frame_require_scaled_load(vm, collapse->model);
    defer(vm, free_collapse, collapse);
    return collapse;
}

static void fill_hinges(Vm *vm, Table *table, const void *data) {
    const Collapse *collapse = data;
    const plas_limit *limit = &collapse->mechanisms.limit;
    const plas_plastic_hinge *first = limit->hinges, *last = first + limit->hinge_count;
    double size = plas_frame_size(&collapse->model->frame), force = 0;
    for (const plas_plastic_hinge *h = first; h < last; h++)
        force = fmax(force, fmax(fabs(h->N), fabs(h->M) / size));
    for (const plas_plastic_hinge *h = first; h < last; h++) {
        table_text(vm, table, collapse->model->member_names[h->member]);
        table_numbers(vm, table,
                      (double[]){h->at, h->x, h->y, without_round_off(h->M, force * size),
                                 without_round_off(h->N, force), without_round_off(h->rotation, 1),
                                 without_round_off(h->extension, size)},
                      7);
    }
}

static const char *counted(Vm *vm, int count, const char *one, const char *many) {
    return format(vm, "%d %s", count, count == 1 ? one : many);
}

static const char *what_yields(Vm *vm, const Collapse *collapse) {
    const plas_limit *limit = &collapse->mechanisms.limit;
    int hinges = 0;
    for (int i = 0; i < limit->hinge_count; i++)
        hinges += plas_member_bends(&collapse->model->members[limit->hinges[i].member]);
    int bars = limit->hinge_count - hinges;
    const char *turning = counted(vm, hinges, "hinge", "hinges");
    const char *stretching = counted(vm, bars, "bar that gives way", "bars that give way");
    return bars == 0     ? turning
           : hinges == 0 ? stretching
                         : format(vm, "%s and %s", turning, stretching);
}

static void note_generic_sections(Vm *vm, const FrameModel *model) {
    for (int m = 0; m < model->frame.member_count; m++)
        if (model->members[m].type == PLAS_MEMBER_FRAME && !model->members[m].section->has_shape) {
            assume(vm, "a generic section has no curve of its own, and follows interaction=I");
            return;
        }
}

static void solve_limit(Vm *vm, const Call *call, Result *result) {
    plas_interaction interaction = (plas_interaction)arg_choice(call, "interaction");
    Collapse *collapse = prepare(vm, call, interaction ? PLAS_NEED_SQUASH : 0);
    const FrameModel *model = collapse->model;
    plas_limit *limit = &collapse->mechanisms.limit;
    frame_check(vm, model, plas_limit_load(&model->frame, interaction, limit, solver_context(vm)));
    result_number(vm, result, "factor", limit->factor);
    result_number(vm, result, "lower", limit->lower);
    result_number(vm, result, "upper", limit->upper);
    result_verdict(vm, result, "It collapses at a load factor of {factor}, with %s.",
                   what_yields(vm, collapse));
    result_lazy_table(vm, result, "hinges", fill_hinges, collapse);
    frame_tables(vm, result, model, limit->state);
    if (interaction == PLAS_INTERACTION_EXACT)
        note_generic_sections(vm, model);
    plas_limit_caveats caveats = review_limit(vm, model, limit, interaction);
    if (isfinite(caveats.critical)) {
        result_number(vm, result, "factor_critical", caveats.critical);
        result_number(vm, result, "factor_rankine", caveats.merchant_rankine);
    }
}

static const Parameter mechanisms_parameters[] = {
    {"most", TYPE_INTEGER, .need = DEFAULTED, .fallback = 20, .least = 1,
     .most = PLAS_MAX_MECHANISMS, .help = "how many to list, from the lowest up"},
    {0}};

static const Field mechanisms_values[] = {
    {"factor", MEASURE_NUMBER, "load factor at collapse: the least kinematic value"},
    {"count", MEASURE_NUMBER, "mechanisms on which the scaled loads do work"},
    {0}};

static const Field mechanism_columns[] = {
    {"hinges", MEASURE_TEXT, "where they are, and the bars that give way"},
    {"kinematic", MEASURE_NUMBER, "upper bound, from the work equation"},
    {"k", MEASURE_NUMBER, "the least Mp/|M| at that factor, with the hinges at Mp"},
    {"static", MEASURE_NUMBER, "lower bound: k times the kinematic value"},
    {0}};

static const TableLayout mechanisms_tables[] = {
    {"mechanisms", "each with one degree of freedom", mechanism_columns, TABLE_SHOWN},
    {"hinges", "those of the collapse mechanism", hinge_columns, TABLE_ON_REQUEST},
    FRAME_DIAGRAM,
    {0}};

static int members_joined_at(const plas_frame *frame, int node) {
    int count = 0;
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++)
        count += (m->from == node && !plas_member_pinned(m, 0)) +
                 (m->to == node && !plas_member_pinned(m, 1));
    return count + (frame->nodes[node].held[PLAS_RZ] || frame->nodes[node].spring[PLAS_RZ] > 0);
}

/* "B", "B (top)" where the joint has several ends to choose from, "top at 2 m", or a bar's name. */
static const char *hinge_label(Vm *vm, const FrameModel *model, const plas_plastic_hinge *hinge) {
    const plas_member *member = &model->members[hinge->member];
    const char *name = model->member_names[hinge->member];
    if (!plas_member_bends(member))
        return name;
    if (model->is_beam)
        return shown(vm, hinge->x, MEASURE_LENGTH);
    double length = plas_member_axis(&model->frame, hinge->member).length;
    if (fmin(hinge->at, length - hinge->at) > PLAS_FRAME_RESOLUTION * length)
        return format(vm, "%s at %s", name, shown(vm, hinge->at, MEASURE_LENGTH));
    int node = hinge->at < length / 2 ? member->from : member->to;
    if (members_joined_at(&model->frame, node) > 2)
        return format(vm, "%s (%s)", model->node_names[node], name);
    return model->node_names[node];
}

static void fill_mechanisms(Vm *vm, Table *table, const void *data) {
    const Collapse *collapse = data;
    for (int i = 0; i < collapse->mechanisms.count; i++) {
        const plas_mechanism *mechanism = &collapse->mechanisms.items[i];
        const char *places = "";
        for (int j = 0; j < mechanism->hinge_count; j++)
            places = format(vm, "%s%s%s", places, j ? ", " : "",
                            hinge_label(vm, collapse->model, &mechanism->hinges[j]));
        table_text(vm, table, places);
        table_number(vm, table, mechanism->upper);
        table_optional(vm, table, mechanism->correction);
        table_optional(vm, table, mechanism->lower);
    }
}

static void solve_mechanisms(Vm *vm, const Call *call, Result *result) {
    Collapse *collapse = prepare(vm, call, 0);
    const FrameModel *model = collapse->model;
    plas_mechanisms *list = &collapse->mechanisms;
    frame_check(
        vm, model,
        plas_list_mechanisms(&model->frame, arg_integer(call, "most"), list, solver_context(vm)));
    result_number(vm, result, "factor", list->limit.factor);
    result_number(vm, result, "count", list->total);
    result_verdict(vm, result, "It collapses at a load factor of {factor}, in %s.",
                   list->total == 1 ? "its only mechanism" : "the lowest of {count} mechanisms");
    if (list->count < list->total)
        result_note(vm, result, "The table has the lowest %d; `most=%d` lists them all.",
                    list->count, list->total);
    if (isnan(list->items[list->count - 1].lower))
        result_note(vm, result,
                    "Constant loads cannot be scaled down by k, so only the collapse mechanism has "
                    "a static value.");
    result_lazy_table(vm, result, "mechanisms", fill_mechanisms, collapse);
    result_lazy_table(vm, result, "hinges", fill_hinges, collapse);
    frame_tables(vm, result, model, list->limit.state);
    review_limit(vm, model, &list->limit, PLAS_INTERACTION_NONE);
}

const Statement limit_statements[] = {
    {"solve", "limit", "The collapse load of a beam, frame or truss, proved by both bounds.",
     "solve limit interaction=exact", .parameters = limit_parameters, .analyse = solve_limit,
     .values = limit_values, .tables = limit_tables},
    {"solve", "mechanisms", "Every mechanism of a small structure, with its upper and lower bound.",
     "solve mechanisms most=10", .parameters = mechanisms_parameters, .analyse = solve_mechanisms,
     .values = mechanisms_values, .tables = mechanisms_tables},
    {0}};
