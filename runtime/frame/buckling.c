/* The frame is stable at a load factor when no member has buckled between its nodes and the exact
 * stiffness matrix has no negative pivot (Wittrick and Williams). The search keeps a stable and an
 * unstable factor, so it cannot settle on a higher mode. */
#include "runtime/frame/buckling.h"

#include "runtime/core/numeric.h"
#include "runtime/frame/path_internal.h"
#include "runtime/frame/state_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_REFINEMENTS = 40 };
/* A compression below this share of the largest force is round-off. */
static const double NO_FORCE = 1e-10;
/* Struts with no I are followed until N/L is so many times the frame's greatest stiffness. */
static const double BEYOND_STIFFNESS = 100;
/* Half the greatest L sqrt(N/EI) at which a beam-column can be solved. */
static const double TAUT_REACH = 4000;
/* A strut's Euler load is often the root itself, where round-off would decide the bracket's sign.
 */
static const double OFF_ROOT = 1.01;
static const double TOLERANCE = 1e-11;
/* An estimate as rough as this is not worth refining. */
static const double ROUGH = 1e-3;
/* Round-off in the pivots of an ill-conditioned frame may have moved the factor by up to this. */
static const double DOUBT = 0.05;

typedef struct {
    double factor, logarithm; /* of the determinant */
    plas_inertia inertia;
} trial;

typedef struct {
    plas_path path; /* first order: it gives the axial forces and the slack cables */
    plas_system system;
    plas_frame_state *mode; /* holds the loads and axial forces at the factor being tried */
    plas_curve curve;
    double *constant,
        *scaled; /* the mean axial forces; both NULL when cables make them nonlinear */
    double *shape;
    double stable, unstable; /* the factors found so far that are nearest the root */
    trial ends[2];           /* those two in full */
    int member;              /* buckled at the unstable one, or -1 */
    double reference;        /* a logarithm of the determinant, to keep its values in range */
    plas_status status;      /* of the last trial */
} search;

static double axial_force(search *s, double *unknowns, int m) {
    return s->system.tangents[m].axial * plas_locals(&s->system, unknowns, m)[PLAS_STRETCH];
}

static plas_status set_forces(search *s, double factor) {
    plas_status status = s->scaled ? PLAS_OK : plas_path_follow(&s->path, PLAS_SCALED, factor);
    plas_loading_set(s->mode->loading, 1, factor);
    for (int m = 0; m < s->path.frame->member_count; m++)
        s->mode->forces[m].N =
            s->scaled ? s->constant[m] + factor * s->scaled[m] : axial_force(s, s->path.state, m);
    return status;
}

/* The outputs of a member in a mode. */
static plas_status respond(void *data, int m, const double *locals, double *outputs,
                           double *plastic) {
    search *s = data;
    const plas_loading *loading = s->mode->loading;
    const plas_member *own = &loading->frame->members[m];
    const plas_tangent *t = &s->system.tangents[m];
    double length = loading->axes[m].length, N = s->mode->forces[m].N;
    outputs[PLAS_STRETCH] = t->axial * locals[PLAS_STRETCH];
    outputs[PLAS_TURN_START] =
        t->direct * locals[PLAS_TURN_START] + t->cross * locals[PLAS_TURN_END];
    outputs[PLAS_TURN_END] = t->cross * locals[PLAS_TURN_START] + t->direct * locals[PLAS_TURN_END];
    outputs[PLAS_CHORD] = N * length * locals[PLAS_CHORD];
    if (own->type == PLAS_MEMBER_FRAME) {
        plas_beam_column bent = {.stretches = loading->stretches + loading->first[m],
                                 .stretch_count = loading->first[m + 1] - loading->first[m],
                                 .length = length,
                                 .EI = own->section->EI,
                                 .second_order = true,
                                 .unloaded = true,
                                 .N = N,
                                 .turn_start = locals[PLAS_TURN_START],
                                 .turn_end = locals[PLAS_TURN_END],
                                 .chord = locals[PLAS_CHORD]};
        plas_status status = plas_curve_solve(&s->curve, &bent);
        if (status != PLAS_OK) {
            s->path.culprit = m;
            return plas_path_explain(&s->path, status);
        }
        outputs[PLAS_TURN_START] = s->curve.M_start;
        outputs[PLAS_TURN_END] = s->curve.M_end;
        outputs[PLAS_CHORD] = s->curve.sway;
    }
    for (int h = 0; h < t->hinges; h++) {
        for (int i = 0; i < PLAS_BASIC; i++) {
            outputs[PLAS_DEFORMATIONS + h] += t->normal[h][i] * outputs[i];
            plastic[i] += t->normal[h][i] * locals[PLAS_DEFORMATIONS + h];
        }
    }
    return PLAS_OK;
}

static bool is_uniform(const plas_loading *loading, int m) {
    for (int i = loading->first[m]; i < loading->first[m + 1]; i++)
        if (loading->stretches[i].N != 0 || loading->stretches[i].dN != 0)
            return false;
    return true;
}

/* Under a uniform N a member is symmetric, so the column for its start gives the rest. */
static void mirror(plas_tangent *tangent, double sway) {
    double(*k)[PLAS_LOCALS] = tangent->jacobian;
    k[PLAS_TURN_START][PLAS_TURN_END] = k[PLAS_TURN_END][PLAS_TURN_START];
    k[PLAS_TURN_END][PLAS_TURN_END] = k[PLAS_TURN_START][PLAS_TURN_START];
    k[PLAS_CHORD][PLAS_TURN_START] = 0;
    k[PLAS_CHORD][PLAS_CHORD] = sway;
    for (int h = 0; h < tangent->hinges; h++)
        k[PLAS_DEFORMATIONS + h][PLAS_TURN_END] =
            tangent->normal[h][1] * k[PLAS_TURN_START][PLAS_TURN_END] +
            tangent->normal[h][2] * k[PLAS_TURN_END][PLAS_TURN_END];
}

static plas_status linearise(search *s, int m) {
    const plas_member *own = &s->path.frame->members[m];
    plas_tangent *tangent = &s->system.tangents[m];
    plas_linearise_first_order(&s->path, &s->system, m, false);
    int columns = is_uniform(s->mode->loading, m) ? 1 : 3;
    for (int j = PLAS_TURN_START; j < PLAS_TURN_START + columns; j++) {
        double unit[PLAS_LOCALS] = {0}, outputs[PLAS_LOCALS] = {0}, plastic[PLAS_BASIC] = {0};
        unit[j] = 1;
        plas_status status = respond(s, m, unit, outputs, plastic);
        if (status != PLAS_OK)
            return status;
        for (int i = 0; i < PLAS_LOCALS; i++)
            tangent->jacobian[i][j] = outputs[i];
    }
    if (columns == 1)
        mirror(tangent, s->mode->forces[m].N * s->system.axes[m].length);
    tangent->buckled = own->type == PLAS_MEMBER_FRAME
                           ? !s->curve.stable
                           : plas_bar_buckles(own, s->system.axes[m].length, s->mode->forces[m].N);
    return PLAS_OK;
}

/* Positive when the frame is stable; near a simple root it is the determinant. */
static double determinant(const search *s, const trial *at) {
    double size = exp(fmax(-300, fmin(at->logarithm - s->reference, 300)));
    if (at->inertia.member >= 0 || at->inertia.negative > 1)
        return -1;
    return at->inertia.negative == 0 ? size : -size;
}

/* That of the frame at the factor, whose matrix is left factorised. */
static double stability(double factor, void *data) {
    search *s = data;
    s->status = plas_keep_going(s->path.context, 0) ? set_forces(s, factor) : PLAS_INTERRUPTED;
    if (s->status == PLAS_OK && s->path.end != PLAS_PATH_ARRIVED)
        s->status = plas_path_fall_short(&s->path);
    for (int m = 0; m < s->path.frame->member_count && s->status == PLAS_OK; m++)
        s->status = linearise(s, m);
    if (s->status != PLAS_OK)
        return NAN;
    trial now = {factor, .inertia = plas_system_factor(&s->system)};
    now.logarithm = plas_skyline_log_determinant(s->system.matrix);
    if (isnan(s->reference))
        s->reference = now.logarithm;
    double value = determinant(s, &now);
    if (value > 0 && factor >= s->stable) {
        s->stable = factor;
        s->ends[0] = now;
    } else if (!(value > 0) && factor < s->unstable) {
        s->unstable = factor;
        s->ends[1] = now;
        s->member = now.inertia.member;
    }
    return value;
}

/* The same, but not found again at the ends of the bracket. */
static double stability_within(double factor, void *data) {
    const search *s = data;
    for (int i = 0; i < 2; i++)
        if (factor > 0 && factor == s->ends[i].factor)
            return determinant(s, &s->ends[i]);
    return stability(factor, data);
}

/* The greatest compression anywhere in the member, for a mean force. */
static double compression(const plas_loading *loading, int m, double mean) {
    double least = mean;
    for (int i = loading->first[m]; i < loading->first[m + 1]; i++) {
        const plas_stretch *s = &loading->stretches[i];
        least = fmin(least, mean + s->N + fmin(0, s->dN * (s->to - s->from)));
    }
    return -least;
}

/* Tension may outweigh a little compression at every factor. The search then ends before a member
 * is too taut to solve, provided that by then it is stretched to twice its length. */
static double taut_factor(const search *s, int m, double rate) {
    const plas_member *own = &s->path.frame->members[m];
    const plas_loading *loading = s->path.loads[PLAS_SCALED];
    if (own->type != PLAS_MEMBER_FRAME)
        return INFINITY;
    double tension = rate, length = s->system.axes[m].length;
    for (int i = loading->first[m]; i < loading->first[m + 1]; i++) {
        const plas_stretch *part = &loading->stretches[i];
        tension = fmax(tension, rate + part->N + fmax(0, part->dN * (part->to - part->from)));
    }
    double taut = TAUT_REACH * TAUT_REACH * own->section->EI / (length * length);
    return tension > 0 && taut > own->section->EA ? taut / tension : INFINITY;
}

/* A factor to start from, and one beyond which there is no buckling: both from the last rates. */
static void estimate(search *s, double *guess, double *ceiling) {
    const plas_frame *frame = s->path.frame;
    double noise = NO_FORCE * s->path.system.force, euler = INFINITY, strut = INFINITY;
    double taut = INFINITY;
    for (int m = 0; m < frame->member_count; m++) {
        const plas_member *own = &frame->members[m];
        double rate = axial_force(s, s->path.rates, m), length = s->system.axes[m].length;
        if (s->scaled)
            s->scaled[m] = fabs(rate) > noise ? rate : 0;
        taut = fmin(taut, taut_factor(s, m, rate));
        double force = compression(s->path.loads[PLAS_SCALED], m, rate);
        if (force <= noise || own->type == PLAS_MEMBER_CABLE)
            continue;
        strut = fmin(strut, s->system.stiffest * length / force);
        if (own->type != PLAS_MEMBER_RIGID && own->section->EI > 0)
            euler = fmin(euler, PLAS_PI * PLAS_PI * own->section->EI / (length * length * force));
    }
    *guess = OFF_ROOT * fmin(euler, strut);
    *ceiling = fmin(taut, isinf(euler) ? BEYOND_STIFFNESS * strut : INFINITY);
}

static bool has_cables(const plas_frame *frame) {
    for (int m = 0; m < frame->member_count; m++)
        if (frame->members[m].type == PLAS_MEMBER_CABLE)
            return true;
    return false;
}

/* Leaves the path's rates as those of the scaled loads. */
static plas_status start_search(search *s, const plas_frame *frame, plas_context *context) {
    *s = (search){.unstable = INFINITY, .member = -1, .reference = NAN};
    plas_status status = plas_frame_check(frame, context);
    if (status == PLAS_OK)
        status = plas_frame_require(frame, PLAS_NEED_STIFFNESS, context);
    if (status == PLAS_OK)
        status = plas_frame_require_scaled_load(frame, context);
    if (status == PLAS_OK)
        status = plas_path_create(&s->path, frame, (plas_path_options){0}, context);
    if (status == PLAS_OK)
        status = plas_system_create(&s->system, frame);
    if (status == PLAS_OK)
        status = plas_frame_state_allocate(frame, 1, 0, true, &s->mode);
    if (status == PLAS_OK)
        status = plas_path_follow(&s->path, PLAS_CONSTANT, 1);
    if (status != PLAS_OK)
        return status;
    s->shape = calloc(s->system.length + 2 * (size_t)frame->member_count, sizeof *s->shape);
    if (!s->shape)
        return PLAS_NO_MEMORY;
    if (!has_cables(frame)) {
        s->constant = s->shape + s->system.length;
        s->scaled = s->constant + frame->member_count;
        for (int m = 0; m < frame->member_count; m++)
            s->constant[m] = axial_force(s, s->path.state, m);
    }
    if (s->path.end == PLAS_PATH_ARRIVED)
        status = plas_path_follow(&s->path, PLAS_SCALED, 1);
    bool stuck = s->path.end != PLAS_PATH_ARRIVED && s->path.level[PLAS_SCALED] == 0;
    return status == PLAS_OK && stuck ? plas_path_fall_short(&s->path) : status;
}

static void end_search(search *s) {
    plas_path_free(&s->path);
    plas_system_free(&s->system);
    plas_frame_state_free(s->mode);
    plas_curve_free(&s->curve);
    free(s->shape);
}

static plas_status refuse_constant_loads(const search *s) {
    return plas_fail(s->path.context, PLAS_COLLAPSE,
                     (plas_fault){s->member < 0 ? "the constant loads alone buckle the structure"
                                                : "the constant loads alone buckle {member}",
                                  "remove constant=true to find the factor on all loads",
                                  .member = s->member});
}

/* Narrows `stable` and `unstable`; the second stays INFINITY when there is no root below `most`. */
static plas_status find_root(search *s, double most, double tolerance) {
    double guess, ceiling, root;
    estimate(s, &guess, &ceiling);
    if (plas_frame_is_loaded(s->path.frame, true) && !(stability(0, s) > 0))
        return s->status == PLAS_OK ? refuse_constant_loads(s) : s->status;
    ceiling = fmin(ceiling, most);
    if (isinf(guess) || ceiling == 0 || (isfinite(most) && stability(ceiling, s) > 0))
        return PLAS_OK;
    s->status = s->status == PLAS_TOO_LARGE ? PLAS_OK : s->status;
    for (double next = fmin(guess, ceiling); s->status == PLAS_OK;) {
        s->reference = NAN;
        stability(next, s);
        if (s->stable >= ceiling || s->stable > 1e30)
            return s->status;
        if (s->unstable < 1e-15 * guess)
            return plas_system_ill_conditioned(&s->system, s->path.context);
        if (s->unstable < 1.1 * s->stable)
            break;
        next = s->stable == 0                ? fmin(next, s->unstable) / 4
               : s->unstable > 4 * s->stable ? fmin(3 * s->stable, ceiling)
                                             : sqrt(s->stable * s->unstable);
    }
    plas_status status = s->status;
    if (status == PLAS_OK)
        status = plas_root(stability_within, s, s->stable, s->unstable, tolerance, &root);
    return s->status != PLAS_OK ? s->status : status;
}

static void normalise_shape(search *s) {
    double size = plas_motion_size(&s->system, s->shape);
    for (int i = 0; size > 0 && i < s->system.length; i++)
        s->shape[i] /= size;
}

/* Takes the correction for the present shape, at the present forces. */
static plas_status correct_shape(search *s) {
    plas_status status = plas_system_residual(
        &s->system, &(plas_problem){.respond = respond, .data = s}, s->shape, &(double){0});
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
static plas_status find_shape(search *s) {
    plas_system *system = &s->system;
    stability(s->stable * (1 - 1e-9), s);
    if (s->status != PLAS_OK)
        return s->status;
    memset(system->residual, 0, system->length * sizeof *system->residual);
    for (int m = 0, draw = 0; m < system->frame->member_count; m++) {
        const plas_member *own = &system->frame->members[m];
        double *r = plas_locals(system, system->residual, m);
        double force = fmax(0, compression(s->mode->loading, m, s->mode->forces[m].N));
        double moment = force * system->axes[m].length;
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++) {
            int node = i < PLAS_NODE_DOFS ? own->from : own->to, dof = i % PLAS_NODE_DOFS;
            system->residual[PLAS_NODE_DOFS * node + dof] +=
                (dof == PLAS_RZ ? moment : force) * scatter(&draw);
        }
        for (int i = PLAS_TURN_START; m == s->member && i <= PLAS_TURN_END; i++)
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
    s->status = set_forces(s, factor);
    if (s->status == PLAS_OK)
        s->status = plas_system_residual(system, &(plas_problem){.respond = respond, .data = s},
                                         s->shape, &(double){0});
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
static plas_status refine(search *s, double tolerance, double *factor) {
    for (int i = 0; i < MOST_REFINEMENTS && s->status == PLAS_OK; i++) {
        double now = energy(*factor, s), before = energy(*factor * (1 - 1e-5), s);
        double change = 1e-5 * now / (before - now);
        if (!(fabs(*factor * (1 + change) / s->stable - 1) < DOUBT))
            break;
        *factor *= 1 + change;
        if (fabs(change) <= tolerance)
            return PLAS_OK;
        if (i == 0)
            stability(s->stable * (1 - 2 * DOUBT), s);
        if (s->status == PLAS_OK)
            s->status = set_forces(s, *factor);
        if (s->status == PLAS_OK)
            s->status = correct_shape(s);
    }
    return s->status != PLAS_OK && s->status != PLAS_NO_CONVERGENCE
               ? s->status
               : plas_system_ill_conditioned(&s->system, s->path.context);
}

static plas_status find_factor(search *s, double most, double tolerance, double *factor) {
    plas_status status = find_root(s, most, tolerance < ROUGH ? fmin(tolerance, 1e-6) : tolerance);
    *factor = isinf(s->unstable) ? INFINITY : (s->stable + s->unstable) / 2;
    if (status != PLAS_OK || isinf(*factor) || tolerance >= ROUGH ||
        (status = find_shape(s)) != PLAS_OK)
        return status;
    return s->member >= 0 ? PLAS_OK : refine(s, fmax(tolerance, 1e-9), factor);
}

plas_status plas_critical_factor(const plas_frame *frame, double ceiling, double tolerance,
                                 double *factor, plas_context *context) {
    search s;
    plas_status status = start_search(&s, frame, context);
    if (status == PLAS_OK)
        status = find_factor(&s, ceiling, fmax(tolerance, TOLERANCE), factor);
    end_search(&s);
    return status;
}

/* A truss member has no bending of its own to show, so its half sine is drawn in. */
static void draw_bar_mode(const search *s, plas_buckling *buckling) {
    const plas_axis *axis = &s->system.axes[s->member];
    for (plas_station *at = buckling->stations; at < buckling->stations + buckling->station_count;
         at++) {
        double w = at->member == s->member ? sin(PLAS_PI * at->at / axis->length) : 0;
        at->ux = w * axis->nx;
        at->uy = w * axis->ny;
    }
}

static plas_status draw_mode(search *s, plas_buckling *buckling) {
    const plas_frame *frame = s->path.frame;
    plas_frame_state *mode = s->mode;
    mode->second_order = true;
    if (s->member < 0)
        memcpy(mode->displacements, s->shape, s->system.dofs * sizeof *s->shape);
    for (int m = 0; m < frame->member_count; m++)
        if (s->member < 0 || m == s->member)
            memcpy(mode->elastic + PLAS_DEFORMATIONS * m, plas_locals(&s->system, s->shape, m),
                   (s->member < 0 ? PLAS_DEFORMATIONS : PLAS_BASIC) * sizeof(double));
    plas_status status = plas_member_view_diagram(&(plas_member_view){.state = mode, .mode = true},
                                                  &buckling->stations, &buckling->station_count);
    if (status != PLAS_OK)
        return status;
    if (s->member >= 0 && frame->members[s->member].type == PLAS_MEMBER_TRUSS)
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

plas_status plas_buckle(const plas_frame *frame, plas_buckling *buckling, plas_context *context) {
    *buckling = (plas_buckling){.member = -1};
    search s;
    plas_status status = start_search(&s, frame, context);
    if (status == PLAS_OK)
        status = find_factor(&s, INFINITY, TOLERANCE, &buckling->factor);
    if (status == PLAS_OK && isfinite(buckling->factor)) {
        buckling->member = s.member;
        status = draw_mode(&s, buckling);
    }
    end_search(&s);
    if (status != PLAS_OK)
        plas_buckling_free(buckling);
    return status;
}

void plas_buckling_free(plas_buckling *buckling) {
    free(buckling->displacements);
    free(buckling->stations);
    *buckling = (plas_buckling){.member = -1};
}
