/* Where a path starts and ends; step.c takes it from point to point. */
#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/passes_internal.h"
#include "runtime/fibre/small_internal.h"
#include "runtime/fibre/tracer_internal.h"

enum { MOST_OWN_STEPS = 20000 }; /* besides those asked for; a path takes tens or hundreds */

/* Extents at which a path with no given end has gone far enough. */
#define FAR_PAST_PEAK 0.15
#define FAR_YIELDED 0.3
#define FAR_ELASTIC 1.2
#define FAR_FIRST_ORDER 1000.0

#define TYPICAL_STRAIN 5e-4 /* for the first step, where nothing has a yield strain */

/* The factor at which the linear response first yields, nears buckling or moves far. */
static double first_factor(const plas_tracer *t) {
    const plas_model *model = t->model;
    double rate = 100 * plas_largest_translation(model, model->last_step, NULL) / t->plan->size;
    for (int e = 0; e < model->element_count; e++) {
        const plas_element *element = &model->elements[e];
        const plas_fibres *fibres = element->fibres;
        const double *forces = model->last_step + plas_element_offset(model, e) + PLAS_BULGES;
        double M = plas_larger(plas_larger(fabs(forces[1]), fabs(forces[2])),
                               fabs(forces[1] + forces[2] + forces[3] / 2) / 2);
        double strain = fabs(forces[0]) * fibres->per_EA + M * fibres->per_EI * fibres->reach;
        double range = fibres->stretch > TYPICAL_STRAIN / 10 ? fibres->stretch : TYPICAL_STRAIN;
        rate = plas_larger(rate, strain / range);
        if (model->kinematics != PLAS_FIRST_ORDER)
            rate = plas_larger(rate, -forces[0] * element->L * element->L * fibres->per_EI / 4);
    }
    return 0.9 / rate;
}

/* Turns the last step, the linear response, towards `to`. False when it does not move u. */
static bool set_out(plas_tracer *t) {
    plas_model *model = t->model;
    const plas_path_plan *plan = t->plan;
    t->u_sign = 1;
    double share = plas_followed_share(t);
    if (!(fabs(share) > 1e-11))
        return false;
    t->u_sign = copysign(1, isnan(plan->to) ? share : plan->to - t->origin);
    t->factor_sign = t->u_sign * copysign(1, share);
    /* A node that hardly moves at first may yet go the other way, so the loads are not reversed. */
    if (fabs(share) < 1e-3)
        t->factor_sign = 1;
    plas_model_take_tangent(model, t->factor_sign);
    t->tangent = (plas_place){t->u_sign * model->last_step[plan->followed], 1};
    t->ratio = first_factor(t);
    t->last_share = 1 / t->ratio;
    return true;
}

static bool has_arrived_or_failed(const plas_tracer *t, plas_path_end *end) {
    const plas_model *model = t->model;
    double distance = fabs(t->plan->to - t->origin);
    bool left_behind =
        t->extent > FAR_PAST_PEAK && t->reach > plas_larger(2 * distance, 10 * t->at.u);
    bool spent = !t->outcome->rising || t->reach > 2 * t->plan->size;
    if (t->at.u >= distance * (1 - 1e-12))
        *end = PLAS_PATH_ARRIVED;
    else if (t->at.factor < 0 && t->at.u < t->furthest && model->committed_count > 0 &&
             model->committed[plas_factor_offset(model, PLAS_CONSTANT)] > 0)
        *end = PLAS_PATH_TOPPLED;
    else if (left_behind && spent && plas_followed_share(t) < 0.05)
        *end = PLAS_PATH_ASTRAY;
    else
        return false;
    return true;
}

static bool has_gone_far_enough(plas_tracer *t, plas_path_end *end) {
    const plas_path_plan *plan = t->plan;
    bool first_order = t->model->kinematics == PLAS_FIRST_ORDER;
    if (first_order && t->reach > 2 * t->doubled.reach) {
        /* Behind a mechanism the gain dies away; along a slope, however slight, it doubles. */
        double gain = t->at.factor - t->doubled.factor, slight = plan->peak_tolerance * t->peak;
        *end = PLAS_PATH_LEVEL;
        if (t->gain < slight && gain < plas_larger(t->gain, 0.1 * slight))
            return true;
        t->gain = gain;
        t->doubled = (plas_mark){t->reach, t->at.factor};
    }
    if ((t->at.factor < t->peak || t->tangent.factor < 0) && !first_order) {
        *end = PLAS_PATH_FALLEN;
        return (t->tangent.factor < 0 && t->at.factor <= plan->fall * t->peak) ||
               t->extent > plas_larger(FAR_PAST_PEAK, 2 * t->extent_at_peak);
    }
    *end = PLAS_PATH_RISING;
    if (first_order)
        return t->extent > (plan->has_plateau ? FAR_FIRST_ORDER : FAR_YIELDED);
    return t->extent > plas_smaller(FAR_ELASTIC, plas_larger(FAR_YIELDED, 3 * t->elastic_extent));
}

static bool has_ended(plas_tracer *t, plas_path_end *end) {
    *end = t->outcome->steps == t->plan->most_steps ? PLAS_PATH_FALLEN : PLAS_PATH_FORKED;
    if (*end == PLAS_PATH_FALLEN || (!isnan(t->outcome->unstable_from) && !t->plan->imperfect))
        return true;
    return isnan(t->plan->to) ? has_gone_far_enough(t, end) : has_arrived_or_failed(t, end);
}

static plas_status trace(plas_tracer *t, plas_context *context) {
    const plas_path_plan *plan = t->plan;
    plas_path_outcome *outcome = t->outcome;
    double distance = fabs(plan->to - t->origin);
    plas_status status = plan->record(plan->data, 0);
    if (status != PLAS_OK || !plas_model_aim(t->model))
        return status;
    outcome->end = distance == 0 ? PLAS_PATH_ARRIVED : PLAS_PATH_STILL;
    if (distance == 0 || !set_out(t))
        return PLAS_OK;
    do {
        double asked = plan->spacing > 0 ? t->furthest / plan->spacing : 0;
        /* Far along a first-order plateau there is nothing more to find. */
        outcome->end =
            t->gain < 2 * plan->peak_tolerance * t->peak ? PLAS_PATH_LEVEL : PLAS_PATH_STUCK;
        if (outcome->steps > MOST_OWN_STEPS + asked || !plas_take_step(t))
            return PLAS_OK;
        if (!plas_keep_going(context, isnan(distance) ? 0.5 : t->furthest / distance))
            return PLAS_INTERRUPTED;
        status = plan->record(plan->data, t->reach);
    } while (status == PLAS_OK && !has_ended(t, &outcome->end));
    return status;
}

plas_status plas_follow_path(plas_model *model, const plas_path_plan *plan,
                             plas_path_outcome *outcome, plas_context *context) {
    *outcome = (plas_path_outcome){.end = PLAS_PATH_STUCK, .unstable_from = NAN};
    size_t size = (size_t)model->size;
    plas_tracer t = {.model = model,
                     .plan = plan,
                     .outcome = outcome,
                     .origin = model->committed[plan->followed],
                     .gain = INFINITY,
                     .weights = malloc(2 * size * sizeof(double))};
    if (!t.weights)
        return PLAS_NO_MEMORY;
    t.start = memcpy(t.weights + size, model->committed, size * sizeof(double));
    model->driven = PLAS_SCALED;
    plas_status status = trace(&t, context);
    free(t.weights);
    if (status == PLAS_OK && model->full)
        return plas_fail_full(context);
    return status;
}

double plas_apply_constant_loads(plas_model *model, int steps) {
    model->driven = PLAS_CONSTANT;
    int index = plas_factor_offset(model, PLAS_CONSTANT);
    double step = 1;
    for (int tries = 0; model->committed[index] < 1 && step > 1e-7 && tries < MOST_OWN_STEPS;
         tries++) {
        double carried = model->committed[index], last = model->last_step[index];
        double next = carried + 1.1 * step < 1 ? carried + step : 1;
        plas_model_predict(model, last > 0 ? (next - carried) / last : 0);
        plas_control control = {.index = index, .gap = last > 0 ? 0 : next};
        bool stable = plas_model_balance(model, control) &&
                      (model->unstable_modes == 0 || model->kinematics == PLAS_FIRST_ORDER);
        if (!stable || (model->yielded_count > 0 && step * steps > 1.01)) {
            step /= 2;
            continue;
        }
        model->trial[index] = next;
        plas_model_commit(model);
        step = fmin(2 * step, 1.0 / steps);
    }
    return model->committed[index];
}
