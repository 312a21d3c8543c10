#include "runtime/limit/collapse_internal.h"

#include <math.h>
#include <stdlib.h>

/* Showing more reserve than this under the constant loads would cost time and gain nothing. */
#define AMPLE_RESERVE 1.5
/* Cuts closer than this share of their stretch straddle one hinge. */
#define SAME_HINGE 1e-3

static const plas_range exactly_once = {1, 1};

plas_status plas_check_collapsible(const plas_frame *frame, plas_context *context) {
    plas_status status = plas_frame_check(frame, context);
    if (status == PLAS_OK)
        status = plas_frame_require(frame, PLAS_NEED_STRENGTH, context);
    return status == PLAS_OK ? plas_frame_require_scaled_load(frame, context) : status;
}

plas_status plas_never_collapses(plas_context *context) {
    return plas_fail(
        context, PLAS_OUT_OF_RANGE,
        (plas_fault){.reason = "no load factor forms a mechanism: the scaled loads go to the "
                               "supports without bending anything that can yield",
                     .remedy = "check where they act; to let axial force yield the members, use "
                               "`solve limit interaction=exact` or make them type=truss"});
}

static plas_status find_reserve(plas_collapse *collapse, plas_context *context) {
    plas_program program = collapse->program;
    program.ceiling = AMPLE_RESERVE;
    plas_loading_set(collapse->scaled, 1, 0);
    plas_solution solution;
    plas_status status = plas_program_solve(&program, &solution, context);
    if (status == PLAS_OK) {
        double factor = solution.unknowns[0];
        plas_loading_set(collapse->constant, factor, 0);
        bool balanced = plas_in_equilibrium(&solution, 0, collapse->constant);
        plas_loading_set(collapse->constant, 0, 0);
        collapse->reserve = factor / (1 + plas_find_cuts(&program, &solution, 0, NULL, NULL));
        const plas_cut *most = solution.cuts.items;
        for (int i = 1; i < solution.cuts.count; i++)
            if (solution.cuts.items[i].flow > most->flow)
                most = &solution.cuts.items[i];
        if (most && factor < 1 - 1e-9 - solution.error)
            status = plas_fail(
                context, PLAS_COLLAPSE,
                (plas_fault){.reason = "the constant loads alone collapse the structure: only "
                                       "{value} of them is carried, and {member} gives way",
                             .remedy = "reduce them or strengthen it",
                             .member = most->member,
                             .value = factor < 1e-9 ? 0 : factor});
        else
            status = plas_check_bounds(balanced ? collapse->reserve : NAN, factor, 1, context);
        collapse->reserve = fmax(1, collapse->reserve);
    }
    plas_solution_free(&solution);
    return status;
}

plas_status plas_collapse_create(const plas_frame *frame, plas_interaction interaction,
                                 plas_collapse *collapse, plas_context *context) {
    *collapse = (plas_collapse){.reserve = INFINITY};
    plas_status status = plas_loading_create(frame, &collapse->constant);
    if (status == PLAS_OK)
        status = plas_loading_create(frame, &collapse->scaled);
    if (status != PLAS_OK)
        return status;
    collapse->program = (plas_program){.frame = frame,
                                       .interaction = interaction,
                                       .case_count = 1,
                                       .constant = &collapse->constant,
                                       .pattern_count = 1,
                                       .patterns = collapse->scaled->stretches,
                                       .ranges = &exactly_once,
                                       .nodal = collapse->scaled->nodal};
    bool any_constant = false;
    for (int i = 0; i < frame->load_count; i++)
        any_constant |= frame->loads[i].constant;
    if (any_constant)
        status = find_reserve(collapse, context);
    plas_loading_set(collapse->constant, 1, 0);
    plas_loading_set(collapse->scaled, 0, 1);
    return status;
}

void plas_collapse_free(plas_collapse *collapse) {
    plas_loading_free(collapse->constant);
    plas_loading_free(collapse->scaled);
    *collapse = (plas_collapse){0};
}

/* With interaction the ends of a member may stretch and turn at will, so hinges there make any
 * motion a mechanism. They take up what an interior point, or a poor basis, leaves over. */
static plas_status absorb_misfits(const plas_program *program, plas_solution *solution) {
    const plas_frame *frame = program->frame;
    double(*misfits)[PLAS_BASICS] = calloc(frame->member_count, sizeof *misfits);
    if (!misfits)
        return PLAS_NO_MEMORY;
    double misfit = plas_find_misfits(program, solution, misfits);
    if (misfit > 1e-9)
        solution->error = fmax(solution->error, misfit);
    for (int m = 0; solution->error > 0 && m < frame->member_count; m++) {
        int ends = plas_member_bends(&frame->members[m]) ? 2 : 1;
        for (int end = 0; frame->members[m].type != PLAS_MEMBER_RIGID && end < ends; end++) {
            plas_facet flow = {misfits[m][PLAS_STRETCH] / ends, misfits[m][PLAS_TURN_START + end],
                               0};
            plas_cut cut = plas_end_cut(program, m, end, flow);
            cut.flow = 1;
            plas_cuts_add(&solution->cuts, &cut);
        }
    }
    free(misfits);
    return solution->cuts.failed ? PLAS_NO_MEMORY : PLAS_OK;
}

static int by_place(const void *a, const void *b) {
    const plas_cut *p = a, *q = b;
    return p->site != q->site ? p->site - q->site : (p->at > q->at) - (p->at < q->at);
}

static bool same_hinge(const plas_program *program, const plas_cut *a, const plas_cut *b,
                       double reach) {
    if (a->site == b->site && a->at == b->at)
        return true;
    const plas_stretch *stretch = &program->patterns[a->site / PLAS_SITES];
    return a->site / PLAS_SITES == b->site / PLAS_SITES &&
           (a->facet.bending > 0) == (b->facet.bending > 0) &&
           fabs(a->at - b->at) < reach * (stretch->to - stretch->from);
}

/* Rotations close together move the member's ends as their sum does at their centre of gravity,
 * so the hinges are a mechanism too. Each dissipates what the true yield region says. */
static void merge_into_hinges(const plas_program *program, plas_cuts *cuts, double reach) {
    if (cuts->count > 1)
        qsort(cuts->items, cuts->count, sizeof *cuts->items, by_place);
    int hinges = 0;
    for (int i = 0; i < cuts->count;) {
        plas_cut first = cuts->items[i], last = first;
        plas_facet flow = {0};
        double offset = 0;
        for (; i < cuts->count && same_hinge(program, &last, &cuts->items[i], reach); i++) {
            const plas_cut *cut = &cuts->items[i];
            last = *cut;
            flow.axial += cut->flow * cut->facet.axial;
            flow.bending += cut->flow * cut->facet.bending;
            offset += cut->flow * cut->facet.bending * (cut->at - first.at);
        }
        flow.capacity = plas_dissipation(&program->frame->members[first.member],
                                         program->interaction, flow.axial, flow.bending);
        double at = first.at + (offset == 0 ? 0 : offset / flow.bending);
        cuts->items[hinges] = plas_make_cut(program, 0, first.member, first.site, at, flow);
        cuts->items[hinges++].flow = 1;
    }
    cuts->count = hinges;
}

plas_point plas_point_along(const plas_frame *frame, int member, double at) {
    const plas_node *start = &frame->nodes[frame->members[member].from];
    const plas_node *end = &frame->nodes[frame->members[member].to];
    double t = at / plas_member_axis(frame, member).length;
    return (plas_point){(1 - t) * start->x + t * end->x, (1 - t) * start->y + t * end->y};
}

static plas_plastic_hinge describe_hinge(const plas_program *program, const plas_solution *solution,
                                         const plas_cut *cut) {
    const plas_member *member = &program->frame->members[cut->member];
    const plas_axis *axis = &program->constant[0]->axes[cut->member];
    double at = plas_member_bends(member) ? cut->at : axis->length / 2;
    plas_cut N = plas_make_cut(program, 0, cut->member, cut->site, cut->at, (plas_facet){1, 0, 0});
    plas_cut M = plas_make_cut(program, 0, cut->member, cut->site, cut->at, (plas_facet){0, 1, 0});
    plas_point place = plas_point_along(program->frame, cut->member, at);
    return (plas_plastic_hinge){.member = cut->member,
                                .stretch = cut->site / PLAS_SITES,
                                .at = at,
                                .x = place.x,
                                .y = place.y,
                                .N = plas_cut_excess(program, &N, solution),
                                .M = plas_cut_excess(program, &M, solution),
                                .rotation = cut->facet.bending,
                                .extension = cut->facet.axial};
}

static double size_of(const plas_program *program, const plas_cut *hinge) {
    return fmax(fabs(hinge->facet.bending),
                fabs(hinge->facet.axial) / program->constant[0]->axes[hinge->member].length);
}

/* Scales the mechanism, and leaves out of the list what is only rounding. */
static plas_status list_hinges(const plas_program *program, plas_solution *solution,
                               plas_limit *limit) {
    plas_cuts *cuts = &solution->cuts;
    limit->hinges = calloc(cuts->count + 1, sizeof *limit->hinges);
    if (!limit->hinges)
        return PLAS_NO_MEMORY;
    double largest = 0, least = solution->error > 0 ? 1e-5 : 1e-9;
    for (int i = 0; i < cuts->count; i++)
        largest = fmax(largest, size_of(program, &cuts->items[i]));
    for (int i = 0; i < cuts->count; i++) {
        if (size_of(program, &cuts->items[i]) < least * largest)
            continue;
        plas_plastic_hinge hinge = describe_hinge(program, solution, &cuts->items[i]);
        hinge.rotation /= largest;
        hinge.extension /= largest;
        cuts->items[limit->hinge_count] = cuts->items[i];
        limit->hinges[limit->hinge_count++] = hinge;
    }
    cuts->count = limit->hinge_count;
    for (int i = 0; i < PLAS_NODE_DOFS * program->frame->node_count; i++)
        solution->motion[i] /= largest;
    return PLAS_OK;
}

plas_status plas_collapse_solve(const plas_program *program, plas_solution *solution,
                                plas_limit *limit, plas_context *context) {
    *limit = (plas_limit){0};
    plas_status status = plas_program_solve(program, solution, context);
    if (status == PLAS_OK && program->interaction != PLAS_INTERACTION_NONE)
        status = absorb_misfits(program, solution);
    if (status != PLAS_OK)
        return status;
    merge_into_hinges(program, &solution->cuts, 0);
    double apart = plas_kinematic_bound(program, solution);
    merge_into_hinges(program, &solution->cuts, SAME_HINGE);
    limit->upper = fmin(apart, plas_kinematic_bound(program, solution));
    if (fabs(limit->upper) < 1e-12 * solution->unknown_unit)
        limit->upper = 0;
    return list_hinges(program, solution, limit);
}
