#include "runtime/limit/collapse_internal.h"
#include "runtime/limit/trial_internal.h"

#include <math.h>
#include <stdlib.h>

/* With the frame members rigid, the others must carry every case. */
static plas_status check_bars(plas_trial *trial, plas_context *context) {
    bool any_bar = false;
    for (int m = 0; m < trial->frame.member_count; m++) {
        any_bar |= !plas_member_bends(&trial->members[m]);
        if (trial->groups[m] >= 0)
            trial->members[m].type = PLAS_MEMBER_RIGID;
    }
    plas_status status = plas_frame_require(&trial->frame, PLAS_NEED_STRENGTH, context);
    for (int i = 0; any_bar && i < trial->case_count && status == PLAS_OK; i++) {
        plas_limit limit;
        plas_trial_load(trial, i);
        status = plas_limit_if_any(&trial->frame, &limit, context);
        if (status == PLAS_OK && limit.factor < 1 - 1e-10)
            status = plas_fail(
                context, PLAS_COLLAPSE,
                (plas_fault){.reason = "however strong the frame members are, {member} gives way "
                                       "at {value} of the load",
                             .remedy = "design sizes only members that bend: give the truss "
                                       "members and cables larger sections",
                             .member = limit.hinges[0].member,
                             .value = limit.factor});
        plas_limit_free(&limit);
    }
    return status;
}

/* Of the order of the largest moment that the loads could cause. */
static double typical_moment(const plas_loading *loading) {
    const plas_frame *frame = loading->frame;
    double length = 0, largest = 0;
    for (int m = 0; m < frame->member_count; m++)
        length += loading->axes[m].length / frame->member_count;
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++)
        if (!frame->nodes[i / PLAS_NODE_DOFS].held[i % PLAS_NODE_DOFS])
            largest = fmax(largest,
                           fabs(loading->nodal[i]) * (i % PLAS_NODE_DOFS == PLAS_RZ ? 1 : length));
    for (int i = 0; i < loading->first[frame->member_count]; i++) {
        const plas_stretch *s = &loading->stretches[i];
        largest = fmax(largest, fabs(s->M) + fabs(s->dM) * (s->to - s->from));
    }
    return largest;
}

/* Takes each group's Mp from the moments themselves, so that the design is safe by inspection. */
static plas_status prove(const plas_program *program, plas_solution *solution, plas_design *design,
                         plas_context *context) {
    design->lower = -plas_kinematic_bound(program, solution);
    bool safe = true;
    for (int i = 0; i < program->case_count; i++)
        safe = safe && plas_in_equilibrium(solution, i, program->constant[i]);
    plas_cuts broken = {0};
    plas_find_cuts(program, solution, 0, NULL, &broken);
    for (int i = 0; i < broken.count; i++) {
        const plas_cut *cut = &broken.items[i];
        double excess = plas_cut_excess(program, cut, solution);
        if (program->groups[cut->member] < 0)
            safe = safe && excess < 1e-8;
        else if (excess > 0)
            solution->unknowns[cut->unknown] += excess * program->moment_scale;
    }
    free(broken.items);
    if (broken.failed)
        return PLAS_NO_MEMORY;
    double length = 0;
    for (int j = 0; j < design->group_count; j++) {
        plas_design_group *group = &design->groups[j];
        group->Mp =
            solution->unknowns[j] > 1e-12 * program->moment_scale ? solution->unknowns[j] : 0;
        design->weight += group->length * group->Mp;
        length += group->length;
    }
    plas_status status = plas_check_bounds(design->lower, safe ? design->weight : NAN,
                                           100 * length * program->moment_scale, context);
    design->lower = fmax(0, fmin(design->lower, design->weight));
    return status;
}

static plas_status optimise(const plas_trial *trial, plas_loading **loadings, plas_pool *pool,
                            plas_design *design, plas_context *context) {
    double *gains = plas_pool_take(pool, trial->group_count, sizeof *gains);
    design->groups = calloc(trial->group_count, sizeof *design->groups);
    if (!gains || !design->groups)
        return PLAS_NO_MEMORY;
    design->group_count = trial->group_count;
    for (int m = 0; m < trial->frame.member_count; m++) {
        int j = trial->groups[m];
        if (j < 0)
            continue;
        gains[j] -= loadings[0]->axes[m].length;
        design->groups[j] = (plas_design_group){trial->members[m].section, -gains[j], 0, -1};
    }
    plas_program program = {.frame = trial->original,
                            .case_count = trial->case_count,
                            .constant = loadings,
                            .group_count = trial->group_count,
                            .groups = trial->groups,
                            .gains = gains};
    for (int i = 0; i < trial->case_count; i++)
        program.moment_scale = fmax(program.moment_scale, typical_moment(loadings[i]));
    if (program.moment_scale == 0)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "no load acts on the members, so there is nothing "
                                                "to design for",
                                      .remedy = "add a `load` away from the supports"});
    plas_solution solution;
    plas_status status = plas_program_solve(&program, &solution, context);
    if (status == PLAS_OK)
        status = prove(&program, &solution, design, context);
    plas_solution_free(&solution);
    return status;
}

static plas_status design_trial(plas_trial *trial, plas_pool *pool, plas_design *design,
                                plas_context *context) {
    if (trial->group_count == 0)
        return plas_fail(
            context, PLAS_INVALID,
            (plas_fault){.reason = "design sizes the members that bend, and there is none",
                         .remedy = "check a truss with `solve limit`"});
    plas_loading **loadings = plas_pool_take(pool, trial->case_count, sizeof(plas_loading *));
    if (!loadings)
        return PLAS_NO_MEMORY;
    plas_status status = check_bars(trial, context);
    for (int i = 0; i < trial->case_count && status == PLAS_OK; i++) {
        status = plas_loading_create(trial->original, &loadings[i]);
        if (status == PLAS_OK && trial->cases)
            plas_loading_combine(loadings[i],
                                 &trial->cases->multipliers[trial->frame.load_count * i]);
        else if (status == PLAS_OK)
            plas_loading_set(loadings[i], 1, 1);
    }
    if (status == PLAS_OK)
        status = optimise(trial, loadings, pool, design, context);
    for (int i = 0; i < trial->case_count; i++)
        plas_loading_free(loadings[i]);
    return status;
}

plas_status plas_design_frame(const plas_frame *frame, const plas_load_cases *cases,
                              plas_design *design, plas_context *context) {
    *design = (plas_design){.mass = NAN, .factor = NAN, .caveats = PLAS_NO_CAVEATS};
    plas_status status = plas_frame_check(frame, context);
    if (status != PLAS_OK)
        return status;
    if (cases && cases->count < 1)
        return plas_fail(context, PLAS_INVALID, (plas_fault){.reason = "there is no load case"});
    if ((cases ? cases->count : 1) > PLAS_MAX_DESIGN_SIZE / frame->member_count)
        return plas_fail(
            context, PLAS_TOO_LARGE,
            (plas_fault){.reason = "design takes at most {value} members times load cases",
                         .remedy = "leave out the cases that cannot govern",
                         .value = PLAS_MAX_DESIGN_SIZE});
    plas_pool pool = {0};
    plas_trial trial;
    status = plas_trial_create(frame, cases, &pool, &trial);
    if (status == PLAS_OK)
        status = design_trial(&trial, &pool, design, context);
    plas_pool_free(&pool);
    if (status != PLAS_OK)
        plas_design_free(design);
    return status;
}

void plas_design_free(plas_design *design) {
    free(design->groups);
    *design = (plas_design){0};
}
