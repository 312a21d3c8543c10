/* The shape in which a frame buckles, and the check of the factor that it gives. */
#include "runtime/frame/buckling_internal.h"

#include "runtime/core/numeric.h"
#include "runtime/frame/state_internal.h"

#include <math.h>
#include <string.h>

enum { MOST_REFINEMENTS = 40 };
/* Round-off in the pivots of an ill-conditioned frame may have moved the factor by up to this. */
static const double DOUBT = 0.05;

static void normalise_shape(search *s) {
    double size = plas_motion_size(&s->system, s->shape);
    for (int i = 0; size > 0 && i < s->system.length; i++)
        s->shape[i] /= size;
}

/* Takes the correction for the present shape, at the present forces. */
static plas_status correct_shape(search *s) {
    plas_status status = plas_system_residual(
        &s->system, &(plas_problem){.respond = plas_buckling_respond, .data = s}, s->shape,
        &(double){0});
    if (status != PLAS_OK)
        return status;
    plas_system_correct(&s->system);
    for (int i = 0; i < s->system.length; i++)
        s->shape[i] += s->system.step[i];
    normalise_shape(s);
    return PLAS_OK;
}

/* Numbers with no symmetry. */
static double scatter(int *draw) {
    ++*draw;
    return sin(*draw * (*draw + 1.0));
}

/* So close to the root, the response to almost any disturbance is the mode. */
plas_status plas_buckling_find_shape(search *s) {
    plas_system *system = &s->system;
    plas_buckling_stability(s->stable.factor * (1 - 1e-9), s);
    if (s->status != PLAS_OK)
        return s->status;
    memset(system->residual, 0, system->length * sizeof *system->residual);
    for (int m = 0, draw = 0; m < system->frame->member_count; m++) {
        const plas_member *own = &system->frame->members[m];
        double *r = plas_locals(system, system->residual, m);
        double force =
            fmax(0, plas_buckling_compression(s->mode->loading, m, s->mode->forces[m].N));
        double moment = force * system->axes[m].length;
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++) {
            int node = i < PLAS_NODE_DOFS ? own->from : own->to, dof = i % PLAS_NODE_DOFS;
            system->residual[PLAS_NODE_DOFS * node + dof] +=
                (dof == PLAS_RZ ? moment : force) * scatter(&draw);
        }
        for (int i = PLAS_TURN_START; m == buckled_member(s) && i <= PLAS_TURN_END; i++)
            r[i] = scatter(&draw);
        for (int h = 0; h < system->tangents[m].hinges; h++)
            r[PLAS_DEFORMATIONS + h] = moment * scatter(&draw);
    }
    plas_system_correct(system);
    memcpy(s->shape, system->step, system->length * sizeof *s->shape);
    normalise_shape(s);
    return PLAS_OK;
}

/* Twice the energy of the shape at a factor. It is summed from the members' own deformations, and
 * so does not suffer the round-off of the matrix. */
static double energy(double factor, void *data) {
    search *s = data;
    plas_system *system = &s->system;
    s->status = plas_buckling_set_forces(s, factor);
    if (s->status == PLAS_OK)
        s->status = plas_system_residual(
            system, &(plas_problem){.respond = plas_buckling_respond, .data = s}, s->shape,
            &(double){0});
    double sum = 0;
    for (int m = 0; m < system->frame->member_count; m++) {
        const double *v = plas_locals(system, s->shape, m);
        const double *misfit = plas_locals(system, system->residual, m);
        for (int i = 0; i < PLAS_DEFORMATIONS; i++) {
            double own = system->tangents[m].rigid && i < PLAS_BASIC ? 0 : v[i];
            sum +=
                system->outputs[PLAS_LOCALS * m + i] * (own + (i < PLAS_BASIC ? 2 * misfit[i] : 0));
        }
    }
    for (int i = 0; i < system->dofs; i++)
        sum += system->frame->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] * s->shape[i] *
               s->shape[i];
    return s->status == PLAS_OK ? sum : NAN;
}

/* Checks the root by Rayleigh's principle, and where the two differ refines both root and mode on
 * the mixed equations. That removes the round-off of the matrix and the give of rigid members. */
plas_status plas_buckling_refine(search *s, double tolerance, double *factor) {
    for (int i = 0; i < MOST_REFINEMENTS && s->status == PLAS_OK; i++) {
        double now = energy(*factor, s), before = energy(*factor * (1 - 1e-5), s);
        double change = 1e-5 * now / (before - now);
        if (!(fabs(*factor * (1 + change) / s->stable.factor - 1) < DOUBT))
            break;
        *factor *= 1 + change;
        if (fabs(change) <= tolerance)
            return PLAS_OK;
        if (i == 0)
            plas_buckling_stability(s->stable.factor * (1 - 2 * DOUBT), s);
        if (s->status == PLAS_OK)
            s->status = plas_buckling_set_forces(s, *factor);
        if (s->status == PLAS_OK)
            s->status = correct_shape(s);
    }
    return s->status != PLAS_OK && s->status != PLAS_NO_CONVERGENCE
               ? s->status
               : plas_system_ill_conditioned(&s->system, s->path.context);
}

/* A truss member has no bending of its own to show, so its half sine is drawn in. */
static void draw_bar_mode(const search *s, plas_buckling *buckling) {
    const plas_axis *axis = &s->system.axes[buckled_member(s)];
    for (plas_station *at = buckling->stations; at < buckling->stations + buckling->station_count;
         at++) {
        double w = at->member == buckled_member(s) ? sin(PLAS_PI * at->at / axis->length) : 0;
        at->ux = w * axis->nx;
        at->uy = w * axis->ny;
    }
}

plas_status plas_buckling_draw_mode(search *s, plas_buckling *buckling) {
    const plas_frame *frame = s->path.frame;
    plas_frame_state *mode = s->mode;
    mode->second_order = true;
    if (buckled_member(s) < 0)
        memcpy(mode->displacements, s->shape, s->system.dofs * sizeof *s->shape);
    for (int m = 0; m < frame->member_count; m++)
        if (buckled_member(s) < 0 || m == buckled_member(s))
            memcpy(mode->elastic + PLAS_DEFORMATIONS * m, plas_locals(&s->system, s->shape, m),
                   (buckled_member(s) < 0 ? PLAS_DEFORMATIONS : PLAS_BASIC) * sizeof(double));
    plas_status status = plas_member_view_diagram(&(plas_member_view){.state = mode, .mode = true},
                                                  &buckling->stations, &buckling->station_count);
    if (status != PLAS_OK)
        return status;
    if (buckled_member(s) >= 0 && frame->members[buckled_member(s)].type == PLAS_MEMBER_TRUSS)
        draw_bar_mode(s, buckling);
    plas_station *first = buckling->stations, *last = first + buckling->station_count;
    double largest = 0;
    for (const plas_station *at = first; at < last; at++)
        if (hypot(at->ux, at->uy) > fabs(largest) * (1 + 1e-6))
            largest =
                copysign(hypot(at->ux, at->uy), fabs(at->ux) > fabs(at->uy) ? at->ux : at->uy);
    if (largest == 0)
        return PLAS_NO_CONVERGENCE;
    for (plas_station *at = first; at < last; at++) {
        at->ux /= largest;
        at->uy /= largest;
        at->V = at->M = NAN;
    }
    for (int i = 0; i < s->system.dofs; i++)
        mode->displacements[i] = 0 + mode->displacements[i] / largest;
    buckling->displacements = mode->displacements;
    mode->displacements = NULL;
    return PLAS_OK;
}
