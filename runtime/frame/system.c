#include "runtime/frame/system_internal.h"

#include "runtime/core/vector_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ITERATIONS = 200,
    PATIENCE = 15 /* iterations without halving the error, before giving up */
};
/* An error that round-off keeps from falling is accepted up to this. */
static const double STALLED = 1e-10;
/* In the matrix a rigid member is so much stiffer than any other: much, so that one iteration takes
 * out nearly all its strain, but not so much that the softest member is lost in round-off. */
static const double RIGID_MOST = 1e6, RIGID_LEAST = 1e3, WIDEST_RANGE = 1e11;

/* With nothing elastic to compare it with, one that no axial force can overcome. */
static const double WHOLLY_RIGID = 1e70;

static double transverse_stiffness(const plas_system *system, int member) {
    double length = system->axes[member].length;
    return 3 * system->tangents[member].direct / (length * length);
}

static void set_rigid_stiffness(plas_system *system, double softest) {
    const plas_frame *frame = system->frame;
    double mean = 0, springs = 0;
    for (int m = 0; m < frame->member_count; m++)
        mean += system->axes[m].length / frame->member_count;
    for (const plas_node *node = frame->nodes; node < frame->nodes + frame->node_count; node++)
        springs = fmax(fmax(springs, node->spring[PLAS_RZ] / (mean * mean)),
                       fmax(node->spring[PLAS_UX], node->spring[PLAS_UY]));
    double members = system->stiffest;
    system->stiffest = members > 0 ? fmax(members, fmin(springs, RIGID_LEAST * members)) : springs;
    double stiffness = WHOLLY_RIGID;
    if (system->stiffest > 0)
        stiffness = fmax(RIGID_LEAST * system->stiffest,
                         fmin(RIGID_MOST * system->stiffest, WIDEST_RANGE * softest));
    for (int m = 0; m < frame->member_count; m++) {
        plas_tangent *tangent = &system->tangents[m];
        if (!tangent->rigid)
            continue;
        /* A short link must be stiff against turning without being far stiffer against shear. */
        double length = system->axes[m].length, reach = fmax(length, mean);
        double shear = stiffness * length * length / 4, bending = stiffness * reach * reach / 12;
        tangent->axial = stiffness;
        tangent->direct = bending + shear;
        tangent->cross = bending - shear;
    }
}

static void set_stiffness(plas_system *system) {
    double softest = INFINITY;
    for (int m = 0; m < system->frame->member_count; m++) {
        const plas_member *member = &system->frame->members[m];
        plas_tangent *tangent = &system->tangents[m];
        system->axes[m] = plas_member_axis(system->frame, m);
        tangent->rigid = member->type == PLAS_MEMBER_RIGID;
        if (tangent->rigid)
            continue;
        tangent->axial = member->section->EA / system->axes[m].length;
        if (plas_member_bends(member)) {
            tangent->direct = 4 * member->section->EI / system->axes[m].length;
            tangent->cross = -tangent->direct / 2;
            softest = fmin(softest, transverse_stiffness(system, m));
        }
        softest = fmin(softest, tangent->axial);
        system->stiffest =
            fmax(system->stiffest, fmax(tangent->axial, transverse_stiffness(system, m)));
    }
    set_rigid_stiffness(system, softest);
}

static plas_status create_matrix(plas_system *system) {
    const plas_frame *frame = system->frame;
    int count = plas_frame_number(frame, system->equations);
    int *coupled = calloc(frame->member_count, PLAS_MEMBER_DOFS * sizeof *coupled);
    if (!coupled)
        return PLAS_NO_MEMORY;
    for (int m = 0; m < frame->member_count; m++) {
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++) {
            int *own = coupled + PLAS_MEMBER_DOFS * m + dof;
            own[0] = system->equations[PLAS_NODE_DOFS * frame->members[m].from + dof];
            own[PLAS_NODE_DOFS] = system->equations[PLAS_NODE_DOFS * frame->members[m].to + dof];
        }
    }
    plas_status status =
        plas_skyline_create(count, frame->member_count, PLAS_MEMBER_DOFS, coupled, &system->matrix);
    free(coupled);
    return status;
}

plas_status plas_system_create(plas_system *system, const plas_frame *frame) {
    int members = frame->member_count, dofs = PLAS_NODE_DOFS * frame->node_count;
    int length = dofs + PLAS_LOCALS * members;
    *system = (plas_system){.frame = frame,
                            .axes = calloc(members, sizeof(plas_axis)),
                            .tangents = calloc(members, sizeof(plas_tangent)),
                            .dofs = dofs,
                            .length = length,
                            .size = plas_frame_size(frame),
                            .equations = calloc(dofs, sizeof(int)),
                            .outputs = calloc(members, PLAS_LOCALS * sizeof(double)),
                            .residual = calloc(length, sizeof(double)),
                            .step = calloc(length, sizeof(double)),
                            .nearest = calloc(length, sizeof(double)),
                            .packed = calloc(dofs, sizeof(double))};
    if (plas_anderson_create(&system->mixer, length) != PLAS_OK || !system->axes ||
        !system->tangents || !system->equations || !system->outputs || !system->residual ||
        !system->step || !system->nearest || !system->packed)
        return PLAS_NO_MEMORY;
    set_stiffness(system);
    for (int i = 0; i < length; i++)
        system->mixer.weights[i] = i < dofs && i % PLAS_NODE_DOFS != PLAS_RZ ? 1 / system->size : 1;
    for (int m = 0; m < members; m++) {
        plas_locals(system, system->mixer.weights, m)[PLAS_STRETCH] = 1 / system->axes[m].length;
        plas_tangent_reset(system, m);
    }
    return create_matrix(system);
}

void plas_system_free(plas_system *system) {
    free(system->axes);
    free(system->tangents);
    free(system->equations);
    free(system->outputs);
    free(system->residual);
    free(system->step);
    free(system->nearest);
    free(system->packed);
    plas_skyline_free(system->matrix);
    plas_anderson_free(&system->mixer);
}

/* Returns the size of the terms, as a rotation, for judging their round-off. */
static inline double deform(const plas_system *system, int member, const double *u, double *v) {
    const plas_axis *axis = &system->axes[member];
    const double *a = u + PLAS_NODE_DOFS * system->frame->members[member].from;
    const double *b = u + PLAS_NODE_DOFS * system->frame->members[member].to;
    double dx = b[PLAS_UX] - a[PLAS_UX], dy = b[PLAS_UY] - a[PLAS_UY], inverse = 1 / axis->length;
    v[PLAS_STRETCH] = dx * axis->ex + dy * axis->ey;
    v[PLAS_CHORD] = (dx * axis->nx + dy * axis->ny) * inverse;
    v[PLAS_TURN_START] = v[PLAS_CHORD] - axis->sense * a[PLAS_RZ];
    v[PLAS_TURN_END] = axis->sense * b[PLAS_RZ] - v[PLAS_CHORD];
    return (fabs(a[PLAS_UX]) + fabs(a[PLAS_UY]) + fabs(b[PLAS_UX]) + fabs(b[PLAS_UY])) * inverse;
}

/* Takes from the nodes what the member needs of them, and returns its shear. */
static inline double resist(const plas_system *system, int member, const double *s, double *nodal) {
    const plas_axis *axis = &system->axes[member];
    double *a = nodal + PLAS_NODE_DOFS * system->frame->members[member].from;
    double *b = nodal + PLAS_NODE_DOFS * system->frame->members[member].to;
    double shear = (s[PLAS_TURN_START] - s[PLAS_TURN_END] + s[PLAS_CHORD]) / axis->length;
    double x = s[PLAS_STRETCH] * axis->ex + shear * axis->nx;
    double y = s[PLAS_STRETCH] * axis->ey + shear * axis->ny;
    a[PLAS_UX] += x;
    a[PLAS_UY] += y;
    a[PLAS_RZ] += axis->sense * s[PLAS_TURN_START];
    b[PLAS_UX] -= x;
    b[PLAS_UY] -= y;
    b[PLAS_RZ] -= axis->sense * s[PLAS_TURN_END];
    return shear;
}

/* The largest terms and errors of the equations. */
typedef struct {
    double force, moment, rotation;
    double force_error, moment_error, misfit;
    double sum; /* not finite if any of them is not */
} measures;

/* A moment and a force set a floor for each other's round-off, through the member's length. */
static const double LEVERAGE = 0.01;

static plas_status evaluate_member(plas_system *system, const plas_problem *problem, int m,
                                   double *unknowns, measures *found) {
    const plas_tangent *tangent = &system->tangents[m];
    double *locals = plas_locals(system, unknowns, m), *s = system->outputs + PLAS_LOCALS * m;
    double *r = plas_locals(system, system->residual, m), plastic[PLAS_BASIC] = {0};
    double length = system->axes[m].length, reach = deform(system, m, unknowns, r);
    locals[PLAS_CHORD] = r[PLAS_CHORD];
    memset(s, 0, PLAS_LOCALS * sizeof *s);
    plas_status status = problem->respond(problem->data, m, locals, s, plastic);
    int parts = tangent->direct > 0 ? PLAS_BASIC : 1;
    double misfit = 0, rotation = fabs(r[PLAS_CHORD]);
    for (int i = 0; i < PLAS_BASIC; i++) {
        double unit = i == PLAS_STRETCH ? 1 / length : 1;
        r[i] = i < parts ? r[i] - plastic[i] - (tangent->rigid ? 0 : locals[i]) : 0;
        misfit += fabs(r[i]) * unit;
        rotation = plas_larger(rotation, (fabs(locals[i]) + fabs(plastic[i])) * unit);
    }
    found->rotation = plas_larger(found->rotation, rotation);
    r[PLAS_CHORD] = reach;
    found->sum += misfit;
    for (int h = PLAS_DEFORMATIONS; h < PLAS_DEFORMATIONS + tangent->hinges - tangent->driven;
         h++) {
        r[h] = s[h];
        found->rotation = plas_larger(found->rotation, fabs(locals[h]));
        found->moment_error = plas_larger(found->moment_error, fabs(s[h]));
        found->sum += s[h];
    }
    double force = plas_larger(fabs(s[PLAS_STRETCH]), fabs(resist(system, m, s, system->residual)));
    double moment = plas_larger(fabs(s[PLAS_TURN_START]), fabs(s[PLAS_TURN_END]));
    /* A dislocation or a load may leave no moment at all, as the difference of large ones. */
    moment = plas_larger(moment, tangent->direct * (fabs(locals[1]) + fabs(locals[2])) / 4);
    found->force = plas_larger(found->force, plas_larger(force, LEVERAGE * moment / length));
    found->moment = plas_larger(found->moment, plas_larger(moment, LEVERAGE * force * length));
    return status;
}

static void measure_misfit(const plas_system *system, measures *found) {
    for (int m = 0; m < system->frame->member_count; m++) {
        const double *r = plas_locals(system, system->residual, m);
        double misfit = fabs(r[PLAS_STRETCH]) / system->axes[m].length + fabs(r[1]) + fabs(r[2]);
        double scale = found->rotation + r[PLAS_CHORD];
        if (misfit > found->misfit * scale)
            found->misfit = misfit / scale;
    }
}

static double ratio(double error, double scale) {
    return error > 0 ? error / scale : 0;
}

plas_status plas_system_residual(plas_system *system, const plas_problem *problem, double *unknowns,
                                 double *error) {
    const plas_frame *frame = system->frame;
    measures found = {.rotation = problem->least_rotation};
    double *r = system->residual;
    memset(r, 0, system->dofs * sizeof *r);
    for (int m = 0; m < frame->member_count; m++) {
        plas_status status = evaluate_member(system, problem, m, unknowns, &found);
        if (status != PLAS_OK)
            return status;
    }
    for (int node = 0, i = 0; node < frame->node_count; node++) {
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++, i++) {
            if (system->equations[i] < 0)
                continue;
            double load = problem->nodal ? problem->nodal[i] : 0;
            r[i] += load - frame->nodes[node].spring[dof] * unknowns[i];
            found.sum += r[i];
            double *scale = dof == PLAS_RZ ? &found.moment : &found.force;
            double *worst = dof == PLAS_RZ ? &found.moment_error : &found.force_error;
            *scale = plas_larger(*scale, fabs(load));
            *worst = plas_larger(*worst, fabs(r[i]));
        }
    }
    measure_misfit(system, &found);
    system->force =
        plas_larger(plas_larger(found.force, found.moment / system->size), problem->least_force);
    system->moment = plas_larger(found.moment, LEVERAGE * problem->least_force * system->size);
    *error = plas_larger(found.misfit, plas_larger(ratio(found.force_error, system->force),
                                                   ratio(found.moment_error, system->moment)));
    return isfinite(found.sum) ? PLAS_OK : PLAS_NO_CONVERGENCE;
}

/* The flows that keep the hinges at yield under a deformation v. */
static inline void find_flows(const plas_tangent *t, const double *v, const double *r,
                              double *flows) {
    int count = t->hinges - t->driven;
    double excess[PLAS_BASIC];
    for (int h = 0; h < count; h++) {
        const double *c = t->coupling[h];
        excess[h] =
            r[PLAS_DEFORMATIONS + h] + c[0] * v[0] + c[1] * v[1] + c[2] * v[2] + c[3] * v[3];
    }
    for (int a = 0; a < PLAS_MOST_HINGES; a++) {
        flows[a] = 0;
        for (int b = 0; a < count && b < count; b++)
            flows[a] += t->compliance[a][b] * excess[b];
    }
}

void plas_system_correct(plas_system *system) {
    int members = system->frame->member_count;
    double *step = system->step;
    memcpy(step, system->residual, system->dofs * sizeof *step);
    for (int m = 0; m < members; m++) {
        const plas_tangent *t = &system->tangents[m];
        const double *r = plas_locals(system, system->residual, m);
        double v[PLAS_DEFORMATIONS] = {r[0], r[1], r[2], 0}, flows[PLAS_MOST_HINGES];
        double s[PLAS_DEFORMATIONS] = {t->jacobian[0][0] * v[0]};
        for (int i = 1; i < PLAS_DEFORMATIONS; i++)
            s[i] = t->jacobian[i][1] * v[1] + t->jacobian[i][2] * v[2];
        find_flows(t, v, r, flows);
        for (int h = 0; h < t->hinges - t->driven; h++)
            for (int i = 0; i < PLAS_DEFORMATIONS; i++)
                s[i] -= t->coupling[h][i] * flows[h];
        resist(system, m, s, step);
    }
    for (int i = 0; i < system->dofs; i++)
        if (system->equations[i] >= 0)
            system->packed[system->equations[i]] = step[i];
    plas_skyline_solve(system->matrix, system->packed);
    for (int i = 0; i < system->dofs; i++)
        step[i] = system->equations[i] < 0 ? 0 : system->packed[system->equations[i]];
    for (int m = 0; m < members; m++) {
        const plas_tangent *t = &system->tangents[m];
        const double *r = plas_locals(system, system->residual, m);
        double *v = plas_locals(system, step, m), *flows = v + PLAS_DEFORMATIONS;
        deform(system, m, step, v);
        for (int i = 0; i < PLAS_BASIC; i++)
            v[i] = i == PLAS_STRETCH || t->direct > 0 ? v[i] + r[i] : 0;
        find_flows(t, v, r, flows);
        for (int h = 0; h < t->hinges - t->driven; h++)
            for (int i = 0; i < PLAS_BASIC; i++)
                v[i] -= t->normal[h][i] * flows[h];
    }
}

static void take_correction(plas_system *system, double *unknowns, bool accelerated) {
    plas_system_correct(system);
    if (accelerated) {
        plas_anderson_advance(&system->mixer, unknowns, system->step);
        return;
    }
#pragma omp simd
    for (int j = 0; j < system->length; j++)
        unknowns[j] += system->step[j];
}

plas_status plas_system_solve(plas_system *system, const plas_problem *problem, double *unknowns,
                              double tolerance) {
    double last = INFINITY, best = INFINITY, error;
    bool slow = false;
    plas_status status = PLAS_OK;
    plas_anderson_restart(&system->mixer);
    for (int i = 0, waited = 0; i < MOST_ITERATIONS && waited < PATIENCE; i++, waited++) {
        status = plas_system_residual(system, problem, unknowns, &error);
        if (status != PLAS_OK)
            break;
        if (error <= tolerance)
            return PLAS_OK;
        if (error < best / 2) {
            best = error;
            waited = 0;
            if (best <= STALLED)
                memcpy(system->nearest, unknowns, system->length * sizeof *unknowns);
        } else if (best <= STALLED && waited > PATIENCE / 2) {
            break;
        }
        slow = slow || (i > 0 && error > last / (i > 1 ? 100 : 1));
        last = error;
        take_correction(system, unknowns, slow);
    }
    if (best > STALLED)
        return status == PLAS_OK ? PLAS_NO_CONVERGENCE : status;
    memcpy(unknowns, system->nearest, system->length * sizeof *unknowns);
    return plas_system_residual(system, problem, unknowns, &error);
}

plas_status plas_system_ill_conditioned(const plas_system *system, plas_context *context) {
    int stiffest = 0;
    double most = 0;
    for (int m = 0; m < system->frame->member_count; m++) {
        double stiffness = fmax(system->tangents[m].axial, transverse_stiffness(system, m));
        if (!system->tangents[m].rigid && stiffness > most) {
            most = stiffness;
            stiffest = m;
        }
    }
    return plas_fail(
        context, PLAS_NO_CONVERGENCE,
        (plas_fault){
            "the stiffnesses are too far apart to solve accurately; the stiffest is {member}",
            "make a very stiff or very short member type=rigid, or use fewer members",
            .member = stiffest});
}
