/* The frame is stable at a load factor when no member has buckled between its nodes and the exact
 * stiffness matrix has no negative pivot (Wittrick and Williams). The search keeps a stable and an
 * unstable factor, so it cannot settle on a higher mode. */
#include "runtime/frame/buckling_internal.h"

#include "runtime/core/numeric.h"
#include "runtime/frame/state_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>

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

static double axial_force(search *s, double *unknowns, int m) {
    return s->system.tangents[m].axial * plas_locals(&s->system, unknowns, m)[PLAS_STRETCH];
}

plas_status plas_buckling_set_forces(search *s, double factor) {
    plas_status status = s->scaled ? PLAS_OK : plas_path_follow(&s->path, PLAS_SCALED, factor);
    plas_loading_set(s->mode->loading, 1, factor);
    for (int m = 0; m < s->path.frame->member_count; m++)
        s->mode->forces[m].N =
            s->scaled ? s->constant[m] + factor * s->scaled[m] : axial_force(s, s->path.state, m);
    return status;
}

plas_status plas_buckling_respond(void *data, int m, const double *locals, double *outputs,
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
        plas_status status = plas_buckling_respond(s, m, unit, outputs, plastic);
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

double plas_buckling_stability(double factor, void *data) {
    search *s = data;
    s->status = plas_keep_going(s->path.context, 0) ? plas_buckling_set_forces(s, factor)
                                                    : PLAS_INTERRUPTED;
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
    if (value > 0 && factor >= s->stable.factor)
        s->stable = now;
    else if (!(value > 0) && factor < s->unstable.factor)
        s->unstable = now;
    return value;
}

/* The same, but not found again at the ends of the bracket. */
static double stability_within(double factor, void *data) {
    const search *s = data;
    const trial *end = factor == s->stable.factor ? &s->stable : &s->unstable;
    if (factor > 0 && factor == end->factor)
        return determinant(s, end);
    return plas_buckling_stability(factor, data);
}

double plas_buckling_compression(const plas_loading *loading, int m, double mean) {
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
        double force = plas_buckling_compression(s->path.loads[PLAS_SCALED], m, rate);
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
    *s = (search){.unstable = {INFINITY, .inertia.member = -1}, .reference = NAN};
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
                     (plas_fault){buckled_member(s) < 0
                                      ? "the constant loads alone buckle the structure"
                                      : "the constant loads alone buckle {member}",
                                  "remove constant=true to find the factor on all loads",
                                  .member = buckled_member(s)});
}

/* Narrows `stable` and `unstable`; the second stays INFINITY when there is no root below `most`. */
static plas_status find_root(search *s, double most, double tolerance) {
    double guess, ceiling, root;
    estimate(s, &guess, &ceiling);
    if (plas_frame_is_loaded(s->path.frame, true) && !(plas_buckling_stability(0, s) > 0))
        return s->status == PLAS_OK ? refuse_constant_loads(s) : s->status;
    ceiling = fmin(ceiling, most);
    if (isinf(guess) || ceiling == 0 || (isfinite(most) && plas_buckling_stability(ceiling, s) > 0))
        return PLAS_OK;
    s->status = s->status == PLAS_TOO_LARGE ? PLAS_OK : s->status;
    for (double next = fmin(guess, ceiling); s->status == PLAS_OK;) {
        s->reference = NAN;
        plas_buckling_stability(next, s);
        if (s->stable.factor >= ceiling || s->stable.factor > 1e30)
            return s->status;
        if (s->unstable.factor < 1e-15 * guess)
            return plas_system_ill_conditioned(&s->system, s->path.context);
        if (s->unstable.factor < 1.1 * s->stable.factor)
            break;
        next = s->stable.factor == 0 ? fmin(next, s->unstable.factor) / 4
               : s->unstable.factor > 4 * s->stable.factor
                   ? fmin(3 * s->stable.factor, ceiling)
                   : sqrt(s->stable.factor * s->unstable.factor);
    }
    plas_status status = s->status;
    if (status == PLAS_OK)
        status =
            plas_root(stability_within, s, s->stable.factor, s->unstable.factor, tolerance, &root);
    return s->status != PLAS_OK ? s->status : status;
}

static plas_status find_factor(search *s, double most, double tolerance, double *factor) {
    plas_status status = find_root(s, most, tolerance < ROUGH ? fmin(tolerance, 1e-6) : tolerance);
    *factor = isinf(s->unstable.factor) ? INFINITY : (s->stable.factor + s->unstable.factor) / 2;
    if (status != PLAS_OK || isinf(*factor) || tolerance >= ROUGH ||
        (status = plas_buckling_find_shape(s)) != PLAS_OK)
        return status;
    return buckled_member(s) >= 0 ? PLAS_OK
                                  : plas_buckling_refine(s, fmax(tolerance, 1e-9), factor);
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

plas_status plas_buckle(const plas_frame *frame, plas_buckling *buckling, plas_context *context) {
    *buckling = (plas_buckling){.member = -1};
    search s;
    plas_status status = start_search(&s, frame, context);
    if (status == PLAS_OK)
        status = find_factor(&s, INFINITY, TOLERANCE, &buckling->factor);
    if (status == PLAS_OK && isfinite(buckling->factor)) {
        buckling->member = buckled_member(&s);
        status = plas_buckling_draw_mode(&s, buckling);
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
