#include "runtime/limit/solver_internal.h"

#include <math.h>
#include <stdlib.h>

/* Past this many times the factor at which one load would bend a member to yield, only rounding
 * in the members' directions resists: the loads are carried by axial force alone. */
#define ENDLESS_FACTOR 1e10
#define AMPLE_FACTOR 1e4 /* in the same terms; small enough to solve for accurately */

#define START_ERROR 1e-7 /* close enough to leave one pivot for each hinge */
#define FINE_ERROR 2e-9
enum { MAX_CURVED_HINGES = 30 };

/* A force that the member can just carry; NAN when it never yields. */
static double strength_of(const plas_program *program, int member, double length) {
    const plas_member *m = &program->frame->members[member];
    if (program->groups && program->groups[member] >= 0)
        return program->moment_scale / length;
    if (m->type == PLAS_MEMBER_RIGID)
        return NAN;
    return plas_member_bends(m) ? m->section->Mp / length : m->section->Np;
}

static void scale_member(const plas_program *program, const plas_equilibrium *equilibrium,
                         int member, double length) {
    const plas_member *m = &program->frame->members[member];
    plas_scaled_member *scaled = &equilibrium->members[member];
    double force = strength_of(program, member, length);
    if (isnan(force))
        force = equilibrium->units[PLAS_UX];
    scaled->units[0] = force;
    for (int end = 0; end < 2; end++)
        scaled->units[1 + end] = plas_member_pinned(m, end) ? 0 : force * length;
    double rows[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS];
    plas_member_compatibility(&program->constant[0]->axes[member], rows);
    for (int j = 0; j < PLAS_MEMBER_DOFS; j++) {
        int dof = j % PLAS_NODE_DOFS;
        scaled->dofs[j] = PLAS_NODE_DOFS * (j < PLAS_NODE_DOFS ? m->from : m->to) + dof;
        for (int k = 0; k < PLAS_BASICS; k++)
            scaled->rows[k][j] = rows[k][j] * (scaled->units[k] / equilibrium->units[dof]);
    }
}

plas_status plas_equilibrium_create(const plas_program *program, plas_pool *pool,
                                    plas_equilibrium *equilibrium) {
    const plas_frame *frame = program->frame;
    int dofs = PLAS_NODE_DOFS * frame->node_count, yielding = 0;
    *equilibrium = (plas_equilibrium){
        .members = plas_pool_take(pool, frame->member_count, sizeof(plas_scaled_member)),
        .equations = plas_pool_take(pool, dofs, sizeof(int))};
    if (pool->failed)
        return PLAS_NO_MEMORY;
    plas_frame_number(frame, equilibrium->equations);
    for (int i = 0; i < dofs; i++) {
        bool held = equilibrium->equations[i] < 0 ||
                    frame->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] > 0;
        equilibrium->equations[i] = held ? -1 : equilibrium->equation_count++;
    }
    double length = 0, logarithms = 0;
    for (int m = 0; m < frame->member_count; m++)
        length += program->constant[0]->axes[m].length / frame->member_count;
    for (int m = 0; m < frame->member_count; m++) {
        double strength = strength_of(program, m, length);
        yielding += !isnan(strength);
        logarithms += isnan(strength) ? 0 : log(strength);
    }
    double force = yielding ? exp(logarithms / yielding) : 1;
    equilibrium->units[PLAS_UX] = equilibrium->units[PLAS_UY] = force;
    equilibrium->units[PLAS_RZ] = force * length;
    for (int m = 0; m < frame->member_count; m++)
        scale_member(program, equilibrium, m, length);
    return PLAS_OK;
}

/* The factor at which the largest load equals a typical strength. */
static double rough_factor(const plas_program *program, const plas_equilibrium *equilibrium,
                           const plas_cuts *cuts) {
    double largest = 0;
    for (int i = 0; program->nodal && i < PLAS_NODE_DOFS * program->frame->node_count; i++)
        if (equilibrium->equations[i] >= 0)
            largest =
                fmax(largest, fabs(program->nodal[i]) / equilibrium->units[i % PLAS_NODE_DOFS]);
    for (int i = 0; i < cuts->count; i++)
        largest = fmax(largest, fabs(cuts->items[i].weight));
    return program->ceiling > 0 ? fmin(program->ceiling, 1 / largest) : 1 / largest;
}

static int curved_hinges(const plas_program *program, const plas_solution *solution) {
    if (program->interaction != PLAS_INTERACTION_EXACT)
        return 0;
    plas_cuts hinges = {0};
    plas_find_cuts(program, solution, -1e-6, NULL, &hinges);
    free(hinges.items);
    return hinges.count;
}

static void take_cuts(plas_solution *solution, plas_cuts *cuts) {
    free(solution->cuts.items);
    solution->cuts = *cuts;
    *cuts = (plas_cuts){0};
}

/* On curved regions the optimum is no vertex, and bases made of many nearly parallel cuts are too
 * ill-conditioned to pivot among. There the interior point, taken further, is itself the answer. */
static plas_status solve_in_stages(const plas_program *program, const plas_equilibrium *equilibrium,
                                   plas_cuts *cuts, plas_solution *solution,
                                   plas_context *context) {
    double target = program->interaction == PLAS_INTERACTION_EXACT ? FINE_ERROR : START_ERROR;
    plas_status status =
        plas_approach_optimum(program, equilibrium, target, cuts, solution, context);
    if (status != PLAS_OK)
        return status;
    bool hopeful = solution->error < 10 * PLAS_LIMIT_AGREEMENT;
    if (!hopeful || curved_hinges(program, solution) <= MAX_CURVED_HINGES) {
        status = plas_reach_optimum(program, equilibrium, cuts, solution, context);
        if (!hopeful || (status != PLAS_NO_CONVERGENCE && status != PLAS_COLLAPSE))
            return status;
    }
    take_cuts(solution, cuts);
    return PLAS_OK;
}

/* That nothing collapses the frame needs proof too: it must at least carry a very large factor. */
static plas_status confirm_unbounded(const plas_program *program,
                                     const plas_equilibrium *equilibrium, const plas_cuts *cuts,
                                     double rough, plas_solution *solution, plas_context *context) {
    plas_program capped = *program;
    capped.ceiling = AMPLE_FACTOR * rough;
    solution->error = INFINITY;
    solution->unknown_unit = rough;
    plas_status status = plas_reach_optimum(&capped, equilibrium, cuts, solution, context);
    if (status == PLAS_OUT_OF_RANGE)
        return PLAS_NO_CONVERGENCE;
    bool reached = solution->unknowns[0] > capped.ceiling * (1 - PLAS_LIMIT_AGREEMENT);
    return status == PLAS_OK && reached ? PLAS_OUT_OF_RANGE : status;
}

static plas_status solve_seeded(const plas_program *program, const plas_equilibrium *equilibrium,
                                plas_cuts *cuts, plas_solution *solution, plas_context *context) {
    double rough =
        program->groups ? program->moment_scale : rough_factor(program, equilibrium, cuts);
    if (isinf(rough) || (cuts->count == 0 && program->ceiling == 0))
        return PLAS_OUT_OF_RANGE;
    solution->error = INFINITY;
    solution->unknown_unit = rough;
    solution->force_unit = equilibrium->units[PLAS_UX];
    plas_status status =
        program->groups || program->may_yield || program->imposed || cuts->count == 0
            ? plas_reach_optimum(program, equilibrium, cuts, solution, context)
            : solve_in_stages(program, equilibrium, cuts, solution, context);
    double strongest = 1; /* over the typical: weak members may be relieved by it */
    for (int m = 0; m < program->frame->member_count; m++)
        strongest = fmax(strongest, equilibrium->members[m].units[0] / solution->force_unit);
    if (status == PLAS_OUT_OF_RANGE && !program->may_yield)
        return confirm_unbounded(program, equilibrium, cuts, rough * strongest, solution, context);
    if (status == PLAS_OK && solution->unknowns[0] / (rough * strongest) > ENDLESS_FACTOR)
        return PLAS_OUT_OF_RANGE;
    return status;
}

plas_status plas_program_solve(const plas_program *program, plas_solution *solution,
                               plas_context *context) {
    const plas_frame *frame = program->frame;
    size_t cases = program->case_count;
    *solution = (plas_solution){0};
    plas_pool *kept = &solution->pool, scratch = {0};
    solution->forces = plas_pool_take(kept, cases * frame->member_count, sizeof(plas_basic_forces));
    solution->unknowns = plas_pool_take(kept, plas_program_unknowns(program), sizeof(double));
    solution->motion =
        plas_pool_take(kept, cases * PLAS_NODE_DOFS * frame->node_count, sizeof(double));
    plas_equilibrium equilibrium;
    plas_cuts cuts = {0};
    plas_seed_cuts(program, &cuts);
    plas_status status = plas_equilibrium_create(program, &scratch, &equilibrium);
    if (kept->failed || cuts.failed)
        status = PLAS_NO_MEMORY;
    if (status == PLAS_OK)
        status = solve_seeded(program, &equilibrium, &cuts, solution, context);
    free(cuts.items);
    plas_pool_free(&scratch);
    if (status == PLAS_NO_CONVERGENCE || status == PLAS_COLLAPSE)
        return plas_fail(context, PLAS_NO_CONVERGENCE,
                         (plas_fault){.reason = "the linear program could not be solved",
                                      .remedy = "look for strengths, lengths or loads that differ "
                                                "by many orders of magnitude"});
    return status;
}

void plas_solution_free(plas_solution *solution) {
    free(solution->cuts.items);
    plas_pool_free(&solution->pool);
    *solution = (plas_solution){0};
}
