/* The static and kinematic theorems, applied to a solution with no trust in its solver. */
#include "runtime/limit/program_internal.h"

#include <math.h>
#include <stdlib.h>

#define ROUNDING 1e-9 /* in equilibrium and in a fit, as a share of the largest term */

/* Adds a term to a misfit; `largest` keeps the greatest, with lengths over the frame's size. */
static void add_term(double *misfit, int k, double term, double size, double *largest) {
    misfit[k] += term;
    *largest = fmax(*largest, fabs(term) / (k == PLAS_STRETCH ? size : 1));
}

double plas_find_misfits(const plas_program *program, const plas_solution *solution,
                         double (*misfits)[PLAS_BASICS]) {
    const plas_frame *frame = program->frame;
    double size = plas_frame_size(frame), largest = 0, worst = 0;
    for (int i = 0; i < solution->cuts.count; i++) {
        const plas_cut *cut = &solution->cuts.items[i];
        for (int k = 0; k < PLAS_BASICS; k++)
            add_term(misfits[frame->member_count * cut->load_case + cut->member], k,
                     -cut->flow * cut->basic[k], size, &largest);
    }
    for (int i = 0; i < program->case_count * frame->member_count; i++) {
        int member = i % frame->member_count, load_case = i / frame->member_count;
        const plas_member *m = &frame->members[member];
        const double *motion = &solution->motion[PLAS_NODE_DOFS * frame->node_count * load_case];
        double rows[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS];
        plas_member_compatibility(&program->constant[0]->axes[member], rows);
        for (int k = 0; k < PLAS_BASICS; k++) {
            if (k > 0 && plas_member_pinned(m, k - 1))
                continue;
            for (int j = 0; j < PLAS_MEMBER_DOFS; j++) {
                int node = j < PLAS_NODE_DOFS ? m->from : m->to;
                add_term(misfits[i], k,
                         rows[k][j] * motion[PLAS_NODE_DOFS * node + j % PLAS_NODE_DOFS], size,
                         &largest);
            }
            double misfit = fabs(misfits[i][k]) / (k == PLAS_STRETCH ? size : 1);
            worst = isnan(misfit) ? INFINITY : fmax(worst, misfit);
        }
    }
    return worst == 0 ? 0 : worst / largest;
}

static bool is_mechanism(const plas_program *program, const plas_solution *solution) {
    size_t members = (size_t)program->case_count * program->frame->member_count;
    double(*misfits)[PLAS_BASICS] = calloc(members, sizeof *misfits);
    double misfit = misfits ? plas_find_misfits(program, solution, misfits) : NAN;
    free(misfits);
    return misfit <= 10 * ROUNDING;
}

static double nodal_work(const plas_frame *frame, const double *loads, const double *motion) {
    double work = 0;
    for (int i = 0; loads && i < PLAS_NODE_DOFS * frame->node_count; i++)
        work += loads[i] * motion[i];
    return work;
}

/* Virtual work: sum of work[j] z[j] <= dissipation less the work of the constant loads. */
static double work_equation(const plas_program *program, const plas_solution *solution,
                            double *work) {
    const plas_frame *frame = program->frame;
    double dissipation = 0;
    work[0] = nodal_work(frame, program->nodal, solution->motion);
    for (int load_case = 0; load_case < program->case_count; load_case++)
        dissipation -=
            nodal_work(frame, program->constant[load_case]->nodal,
                       &solution->motion[PLAS_NODE_DOFS * frame->node_count * load_case]);
    for (int i = 0; i < solution->cuts.count; i++) {
        const plas_cut *cut = &solution->cuts.items[i];
        dissipation += cut->flow * cut->bound;
        work[cut->unknown] += cut->flow * cut->weight;
    }
    if (!program->groups)
        return work[0] > 0 ? dissipation / work[0] : NAN;
    /* No group may turn through more than its length allows (Foulkes). */
    double scale = 1;
    for (int j = 0; j < program->group_count; j++)
        scale = fmax(scale, work[j] / program->gains[j]);
    return dissipation / scale;
}

double plas_kinematic_bound(const plas_program *program, const plas_solution *solution) {
    double *work = calloc(plas_program_unknowns(program), sizeof *work);
    double bound =
        work && is_mechanism(program, solution) ? work_equation(program, solution, work) : NAN;
    free(work);
    return bound;
}

/* Forces that are all but zero, as residual ones may be, are measured against the strengths. */
static bool is_negligible(const plas_frame *frame, const double *unbalanced, double force) {
    double size = plas_frame_size(frame);
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++) {
        const plas_node *node = &frame->nodes[i / PLAS_NODE_DOFS];
        int dof = i % PLAS_NODE_DOFS;
        if (!node->held[dof] && node->spring[dof] == 0 &&
            !(fabs(unbalanced[i]) <= ROUNDING * force * (dof == PLAS_RZ ? size : 1)))
            return false;
    }
    return true;
}

bool plas_in_equilibrium(const plas_solution *solution, int load_case,
                         const plas_loading *loading) {
    const plas_frame *frame = loading->frame;
    const plas_basic_forces *forces = &solution->forces[frame->member_count * load_case];
    double *reactions = calloc(frame->node_count, sizeof(double[PLAS_NODE_DOFS]));
    bool balanced = reactions && (plas_frame_reactions(loading, forces, reactions) <= ROUNDING ||
                                  is_negligible(frame, reactions, solution->force_unit));
    free(reactions);
    return balanced;
}

double plas_static_bound(const plas_program *program, const plas_solution *solution,
                         const plas_loading *loading, double reserve) {
    if (!plas_in_equilibrium(solution, 0, loading))
        return NAN;
    /* Mixing in a little of the state under the constant loads alone takes away the excess. Where
     * they leave no room for that, an excess is let pass only if it is mere rounding. */
    double excess = plas_find_cuts(program, solution, 0, NULL, NULL), room = 1 - 1 / reserve;
    if (excess <= ROUNDING)
        room = fmax(room, 0.1);
    return solution->unknowns[0] * room / (room + excess);
}

plas_status plas_check_bounds(double lower, double upper, double unit, plas_context *context) {
    double gap = fabs(upper - lower);
    if (isfinite(gap) && gap <= fmax(PLAS_LIMIT_AGREEMENT * upper, 1e-12 * unit))
        return PLAS_OK;
    return plas_fail(
        context, PLAS_NO_CONVERGENCE,
        (plas_fault){.reason = "the answer could not be proved: its lower and upper bounds differ",
                     .remedy = "look for strengths, lengths or loads that differ by many orders "
                               "of magnitude"});
}
