#include "runtime/limit/mechanisms.h"

#include "runtime/limit/collapse_internal.h"
#include "runtime/limit/hinge_sets_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool agree(double a, double b) {
    return fabs(a - b) <= PLAS_LIMIT_AGREEMENT * fmax(a, b);
}

/* A hinge inside a stretch belongs at a peak of M. One that has slid to an end, or that turns
 * against the load and so would be better off there, is part of another set. */
static bool is_misplaced(const plas_program *program, const plas_cuts *hinges, double factor) {
    for (int i = 0; i < hinges->count; i++) {
        const plas_cut *hinge = &hinges->items[i];
        int stretch = hinge->site / PLAS_SITES;
        const plas_stretch *s = &program->constant[0]->stretches[stretch];
        double load = s->p + factor * program->patterns[stretch].p;
        if (hinge->site % PLAS_SITES == PLAS_SITE_INSIDE &&
            (load * hinge->facet.bending >= 0 ||
             fmin(hinge->at - s->from, s->to - hinge->at) < 1e-5 * (s->to - s->from)))
            return true;
    }
    return false;
}

static void add_mechanism(plas_mechanisms *list, plas_plastic_hinge *hinges, int count,
                          double upper, const plas_frame *frame) {
    for (int i = 0; i < count; i++)
        if (plas_member_bends(&frame->members[hinges[i].member]))
            hinges[i].N = NAN;
    list->items[list->count++] = (plas_mechanism){hinges, count, upper, NAN, NAN};
}

/* The work equation at its least is the limit analysis in which nothing else may yield. */
static plas_status try_set(const plas_program *program, plas_mechanisms *list,
                           plas_context *context) {
    plas_solution solution;
    plas_limit limit;
    plas_status status = plas_collapse_solve(program, &solution, &limit, context);
    if (status == PLAS_OK)
        status =
            plas_check_bounds(solution.unknowns[0], limit.upper, solution.unknown_unit, context);
    if (status == PLAS_OK && !is_misplaced(program, &solution.cuts, limit.upper)) {
        add_mechanism(list, limit.hinges, limit.hinge_count, limit.upper, program->frame);
        limit.hinges = NULL;
    }
    plas_limit_free(&limit);
    plas_solution_free(&solution);
    return status == PLAS_OUT_OF_RANGE ? PLAS_OK : status;
}

static plas_status try_sets(const plas_program *whole, const plas_hinge_sets *found,
                            plas_mechanisms *list, plas_context *context) {
    bool *may_yield = calloc(plas_program_sites(whole), sizeof *may_yield);
    list->items = calloc(found->set_count + 1, sizeof *list->items);
    plas_program program = *whole;
    program.may_yield = may_yield;
    plas_status status = may_yield && list->items ? PLAS_OK : PLAS_NO_MEMORY;
    for (int i = 0; i < found->set_count && status == PLAS_OK; i++) {
        for (int j = 0; j < found->section_count; j++)
            may_yield[found->sections[j].site] = found->sets[i] >> j & 1;
        status = plas_keep_going(context, (double)i / found->set_count)
                     ? try_set(&program, list, context)
                     : PLAS_INTERRUPTED;
    }
    free(may_yield);
    return status;
}

static int by_upper_bound(const void *a, const void *b) {
    const plas_mechanism *p = a, *q = b;
    return (p->upper > q->upper) - (p->upper < q->upper);
}

static bool same_hinges(const plas_program *program, const plas_mechanism *a,
                        const plas_mechanism *b) {
    bool same = a->hinge_count == b->hinge_count;
    for (int i = 0; same && i < a->hinge_count; i++)
        same = a->hinges[i].stretch == b->hinges[i].stretch &&
               fabs(a->hinges[i].at - b->hinges[i].at) <
                   1e-4 * program->constant[0]->axes[a->hinges[i].member].length;
    return same;
}

/* Two sets meet in one mechanism when a moving hinge finds the place where another stops turning.
 */
static void sort_distinct(const plas_program *program, plas_mechanisms *list) {
    qsort(list->items, list->count, sizeof *list->items, by_upper_bound);
    int kept = 0;
    for (int i = 0; i < list->count; i++) {
        plas_mechanism item = list->items[i];
        bool repeated = false;
        for (int j = kept - 1; j >= 0 && !repeated && agree(list->items[j].upper, item.upper); j--)
            repeated = same_hinges(program, &list->items[j], &item);
        if (repeated)
            free(item.hinges);
        else
            list->items[kept++] = item;
    }
    list->total = list->count = kept;
}

/* The sets miss a mechanism that exists only with its hinges at special places. */
static plas_status include_collapse(const plas_program *program, plas_mechanisms *list,
                                    plas_context *context) {
    const plas_limit *limit = &list->limit;
    double lowest = INFINITY;
    for (int i = 0; i < list->count; i++)
        lowest = fmin(lowest, list->items[i].upper);
    if (lowest <= limit->factor * (1 + PLAS_LIMIT_AGREEMENT))
        return plas_check_bounds(limit->factor, lowest, 0, context);
    plas_plastic_hinge *hinges = calloc(limit->hinge_count + 1, sizeof *hinges);
    if (!hinges)
        return PLAS_NO_MEMORY;
    memcpy(hinges, limit->hinges, limit->hinge_count * sizeof *hinges);
    add_mechanism(list, hinges, limit->hinge_count, limit->factor, program->frame);
    return PLAS_OK;
}

/* Holds the hinge to z/upper of its strength. */
static void hold_hinge(const plas_program *program, const plas_plastic_hinge *hinge, double upper,
                       plas_cuts *imposed) {
    double strength = plas_dissipation(&program->frame->members[hinge->member],
                                       PLAS_INTERACTION_NONE, hinge->extension, hinge->rotation);
    if (strength == 0)
        return;
    plas_facet facet = {hinge->extension / strength, hinge->rotation / strength, 0};
    plas_cut cut =
        plas_make_cut(program, 0, hinge->member, PLAS_SITES * hinge->stretch, hinge->at, facet);
    cut.weight -= (1 + 1e-11) / upper;
    plas_cuts_add(imposed, &cut);
}

/* The greatest safe factor with every hinge at the same share of its strength. */
static plas_status correct(const plas_program *whole, plas_mechanism *mechanism,
                           plas_context *context) {
    plas_cuts imposed = {0};
    for (int i = 0; i < mechanism->hinge_count; i++)
        hold_hinge(whole, &mechanism->hinges[i], mechanism->upper, &imposed);
    plas_program program = *whole;
    program.imposed = &imposed;
    plas_solution solution = {0};
    plas_status status =
        imposed.failed ? PLAS_NO_MEMORY : plas_program_solve(&program, &solution, context);
    if (status == PLAS_OK) {
        mechanism->lower =
            solution.unknowns[0] / (1 + plas_find_cuts(whole, &solution, 0, NULL, NULL));
        mechanism->correction = mechanism->lower / mechanism->upper;
    }
    plas_solution_free(&solution);
    free(imposed.items);
    return status;
}

static plas_status tabulate(const plas_collapse *collapse, const plas_hinge_sets *found, int most,
                            plas_mechanisms *list, plas_context *context) {
    const plas_program *program = &collapse->program;
    plas_status status = try_sets(program, found, list, context);
    if (status == PLAS_OK)
        status = include_collapse(program, list, context);
    if (status != PLAS_OK)
        return status;
    sort_distinct(program, list);
    while (list->count > most && list->count > 1)
        free(list->items[--list->count].hinges);
    for (int i = 0; i < list->count && status == PLAS_OK; i++) {
        plas_mechanism *mechanism = &list->items[i];
        if (agree(mechanism->upper, list->limit.factor)) {
            mechanism->correction = 1;
            mechanism->lower = fmin(list->limit.lower, mechanism->upper);
        } else if (isinf(collapse->reserve))
            status = correct(program, mechanism, context);
    }
    return status;
}

plas_status plas_list_mechanisms(const plas_frame *frame, int most, plas_mechanisms *mechanisms,
                                 plas_context *context) {
    *mechanisms = (plas_mechanisms){0};
    plas_collapse collapse = {0};
    plas_hinge_sets *found = calloc(1, sizeof *found);
    plas_status status = found ? plas_check_collapsible(frame, context) : PLAS_NO_MEMORY;
    if (status == PLAS_OK)
        status = plas_collapse_create(frame, PLAS_INTERACTION_NONE, &collapse, context);
    if (status == PLAS_OK)
        status = plas_find_hinge_sets(&collapse.program, found, context);
    if (status == PLAS_TOO_LARGE)
        plas_fail(context, status,
                  (plas_fault){.reason = "the structure has too many mechanisms to list",
                               .remedy = "`solve limit` finds the lowest without listing them"});
    if (status == PLAS_OK)
        status = plas_limit_load(frame, PLAS_INTERACTION_NONE, &mechanisms->limit, context);
    if (status == PLAS_OK)
        status = tabulate(&collapse, found, most, mechanisms, context);
    free(found);
    plas_collapse_free(&collapse);
    if (status != PLAS_OK)
        plas_mechanisms_free(mechanisms);
    return status;
}

void plas_mechanisms_free(plas_mechanisms *mechanisms) {
    for (int i = 0; i < mechanisms->count; i++)
        free(mechanisms->items[i].hinges);
    free(mechanisms->items);
    plas_limit_free(&mechanisms->limit);
    *mechanisms = (plas_mechanisms){0};
}
