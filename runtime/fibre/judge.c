/* Whether a step keeps to the path: it must stay on its branch, and hide no bend or peak. */
#include "runtime/fibre/small_internal.h"
#include "runtime/fibre/tracer_internal.h"

#define MOST_GROWTH 2.5 /* of a step, over the last */
#define FLAT 0.1        /* a slope, over that from the origin, which may hide a peak */

/* The direction in which the path goes on from the trial state. */
static plas_place find_tangent(const plas_tracer *t) {
    const plas_model *model = t->model;
    const double *by_factor = model->solutions[1];
    double onward = 0;
    for (int i = 0; i < PLAS_NODE_DOFS * model->node_count; i++) {
        double scale = i % PLAS_NODE_DOFS == PLAS_RZ ? 0.01 * t->plan->size * t->plan->size : 1;
        onward += scale * by_factor[i] * (model->trial[i] - model->committed[i]);
    }
    double sign = onward < 0 ? -1 : 1;
    return (plas_place){sign * t->u_sign * by_factor[t->plan->followed], sign * t->factor_sign};
}

/* The last iteration's tangent is of the state before it, which is too rough to place a peak. */
static bool may_be_peak(const plas_tracer *t) {
    plas_place to = plas_locate(t, t->model->trial), tangent = find_tangent(t);
    bool flat = fabs(to.u) < FLAT * to.factor * fabs(tangent.u) && t->plan->spacing == 0;
    return t->model->kinematics != PLAS_FIRST_ORDER && t->tangent.factor > 0 &&
           (t->model->unstable_modes > 0 || flat);
}

/* The path lies in the triangle of the chord and the tangents at its ends. Returns the height of
 * that, and sets the share of the chord at which its apex stands. */
static double chord_error(const plas_tracer *t, plas_place to, plas_place tangent, double *apex) {
    double reach = PLAS_SHARE_OF_REACH * t->reach;
    double width = plas_larger(plas_larger(t->widest, fabs(to.u)), reach + 1e-300);
    double height =
        plas_larger(plas_larger(t->peak, fabs(to.factor)), t->plan->expected_peak + 1e-300);
    double x = (to.u - t->at.u) / width, y = (to.factor - t->at.factor) / height;
    plas_place ends[2] = {t->tangent, tangent};
    double slopes[2];
    for (int i = 0; i < 2; i++) {
        double tx = ends[i].u / width, ty = ends[i].factor / height;
        double across = fabs(x * ty - y * tx), along = x * tx + y * ty;
        slopes[i] = across < 2 * along ? across / along : 2;
    }
    double sum = slopes[0] + slopes[1];
    *apex = sum > 0 ? slopes[1] / sum : 0.5;
    return sqrt(x * x + y * y) * slopes[0] * *apex;
}

/* How far above both ends of the step a peak within it may be: where the tangents meet. After a
 * sharp peak the path may curve upward, so that past a long drop only the slope before it gives a
 * bound. */
static double hidden_peak(const plas_tracer *t, plas_place to, plas_place tangent) {
    double du = to.u - t->at.u, rise = to.factor - t->at.factor;
    double cross = t->tangent.u * tangent.factor - t->tangent.factor * tangent.u;
    double top =
        t->at.factor + t->tangent.factor * (du * tangent.factor - rise * tangent.u) / cross;
    double higher = plas_larger(t->at.factor, to.factor);
    if (!(top >= higher) || rise < -4 * t->plan->peak_tolerance * higher) {
        double width = plas_larger(t->widest, PLAS_SHARE_OF_REACH * t->reach) + fabs(du);
        const double *last = t->model->last_step;
        double u_per_factor =
            fmin(fabs(t->tangent.u),
                 fabs(last[t->plan->followed] / last[plas_factor_offset(t->model, PLAS_SCALED)]));
        top = t->at.factor +
              hypot(du / width, rise / higher) / hypot(u_per_factor / width, 1 / higher);
    }
    return plas_larger(top, higher) - plas_larger(higher, t->peak);
}

plas_verdict plas_judge_step(const plas_tracer *t) {
    const plas_path_plan *plan = t->plan;
    const plas_model *model = t->model;
    if (may_be_peak(t) && !plas_model_sharpen(t->model))
        return (plas_verdict){0};
    plas_place to = plas_locate(t, model->trial);
    plas_verdict v = {.scale = 0.3, .tangent = find_tangent(t)};
    bool rising = v.tangent.factor > 0;
    if (!rising && model->unstable_modes == 0) /* it has turned round and unloads */
        return v;
    double gain = (to.factor - t->at.factor) / plas_larger(t->peak, fabs(to.factor));
    if (model->kinematics != PLAS_FIRST_ORDER && !t->unstable && to.factor >= 0.9999 * t->peak &&
        model->unstable_modes > (rising ? 0 : 1)) {
        /* It has jumped to another branch, unless the instability stays however short the step. */
        if (gain > (!rising ? 0.02 : plan->imperfect ? 1e-6 : 0.1 * plan->peak_tolerance))
            return v;
        v.forked = rising;
    }
    double apex, error = chord_error(t, to, v.tangent, &apex);
    v.scale = 0.85 * sqrt(plan->chord_tolerance / (error + 1e-300));
    if (error > 1.5 * plan->chord_tolerance) {
        v.scale = fmin(plas_larger(plas_larger(v.scale, apex), 0.15), 0.7);
        return v;
    }
    if (t->tangent.factor > 0 && !rising &&
        hidden_peak(t, to, v.tangent) > plan->peak_tolerance * fmax(t->peak, to.factor)) {
        v.scale = fmin(plas_larger(apex, 0.15), 0.85);
        return v;
    }
    v.scale = fmin(v.scale, MOST_GROWTH);
    v.accepted = true;
    return v;
}
