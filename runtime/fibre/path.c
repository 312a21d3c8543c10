/* Each step is predicted as a multiple of the one before, and corrected under a control. The
 * followed displacement serves while it grows. Where it turns back, the plastic work does; and
 * where nothing flows, the arc length. */
#include "runtime/fibre/path_internal.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/controls_internal.h"
#include "runtime/fibre/passes_internal.h"
#include "runtime/fibre/small_internal.h"

enum {
    MOST_OWN_STEPS = 20000, /* besides those asked for; a path takes tens or hundreds */
    MOST_CUTS = 22,         /* of one step, which is by then below rounding */
    EASY_ITERATIONS = 7
};

/* The length of a step. */
#define MOST_GROWTH 2.5    /* over the last */
#define AFTER_FAILURE 0.35 /* of the try that failed */
#define AFTER_CUT 1.0      /* of a step that had to be cut */
#define GUIDED 0.6         /* of the coarser pass's */
#define TO_SQUASH 0.9      /* of the way to a strut's squash load */
#define MOST_TURN 0.25     /* radians */

/* Extents at which a path with no given end has gone far enough. */
#define FAR_PAST_PEAK 0.15
#define FAR_YIELDED 0.3
#define FAR_ELASTIC 1.2
#define FAR_FIRST_ORDER 1000.0

#define TROUBLE 1.2         /* recent failures, above which the other controls are tried */
#define REJECTION 0.3       /* what a step that was only too long counts for among them */
#define USEFUL_SHARE 0.4    /* of the largest motion, for a displacement to control a step */
#define FLAT 0.1            /* a slope, over that from the origin, which may hide a peak */
#define TYPICAL_STRAIN 5e-4 /* for the first step, where nothing has a yield strain */

typedef enum { BY_DISPLACEMENT, BY_WORK, BY_ARC, BY_HINGE, WAYS } way;

/* In the plane of u and the factor, both turned so that the path starts up and to the right. */
typedef struct {
    double u, factor;
} point;

typedef struct {
    plas_model *model;
    const plas_path_plan *plan;
    plas_path_outcome *outcome;
    double origin, u_sign, factor_sign;

    point at, tangent;
    double peak, furthest, widest; /* the largest factor, u and |u| so far */
    double ratio;                  /* of the next step to the last */
    double last_share;             /* of the last step in the whole path */
    double precision;
    double trouble; /* failed tries, fading with each step */
    int guided;     /* the point of the guide that was passed last */
    int competing;  /* steps in a row with a second unstable mode */
    bool unstable;
    point fork;                                    /* reach and factor where it last became so */
    double reach;                                  /* the largest translation since the start */
    double extent, extent_at_peak, elastic_extent; /* the largest turn, or reach over size */
    point marker; /* reach and factor when the reach last doubled */
    double gain;  /* of the factor, in the doubling before that */
    double *weights, *start;
} tracer;

static point locate(const tracer *t, const double *state) {
    return (point){t->u_sign * (state[t->plan->followed] - t->origin),
                   t->factor_sign * state[plas_factor_offset(t->model, PLAS_SCALED)]};
}

/* The largest translation in a - b, or in a alone. Bulges count, as a member may move by itself. */
static double largest_translation(const plas_model *model, const double *a, const double *b) {
    double largest = 0;
    for (int n = 0; n < model->node_count; n++)
        for (int i = PLAS_NODE_DOFS * n; i < PLAS_NODE_DOFS * n + PLAS_RZ; i++)
            largest = plas_larger(largest, fabs(a[i] - (b ? b[i] : 0)));
    for (int e = 0; e < model->element_count; e++) {
        int i = plas_element_offset(model, e);
        largest = plas_larger(largest, 0.75 * model->elements[e].L * fabs(a[i] - (b ? b[i] : 0)));
    }
    return largest;
}

static double largest_rotation(const plas_model *model, const double *motion) {
    double largest = 0;
    for (int n = 0; n < model->node_count; n++)
        largest = plas_larger(largest, fabs(motion[PLAS_NODE_DOFS * n + PLAS_RZ]));
    return largest;
}

/* The followed unknown's part in the last step. */
static double followed_share(const tracer *t) {
    const double *step = t->model->last_step;
    double largest = largest_translation(t->model, step, NULL);
    return largest > 0 ? t->u_sign * step[t->plan->followed] / largest : 0;
}

static bool attempt(tracer *t, way by, double ratio) {
    plas_model *model = t->model;
    plas_control control = {.index = t->plan->followed};
    if (by == BY_ARC)
        control = plas_control_arc(model, ratio, t->weights);
    else if (by == BY_WORK)
        control = plas_control_work(model, ratio, t->weights);
    else if (by == BY_HINGE)
        control = plas_control_hinge(model, plas_leading_element(model), ratio, t->weights);
    else
        plas_model_predict(model, ratio);
    control.sense = t->factor_sign * (by == BY_DISPLACEMENT ? t->u_sign : 1);
    /* A very short step must not drown in the residual that is allowed. */
    model->precision = t->precision * fmin(1, plas_larger(200 * ratio * t->last_share, 1e-4));
    return plas_model_balance(model, control);
}

/* The direction in which the path goes on from the trial state. */
static point find_tangent(const tracer *t) {
    const plas_model *model = t->model;
    const double *by_factor = model->solutions[1];
    double onward = 0;
    for (int i = 0; i < PLAS_NODE_DOFS * model->node_count; i++) {
        double scale = i % PLAS_NODE_DOFS == PLAS_RZ ? 0.01 * t->plan->size * t->plan->size : 1;
        onward += scale * by_factor[i] * (model->trial[i] - model->committed[i]);
    }
    double sign = onward < 0 ? -1 : 1;
    return (point){sign * t->u_sign * by_factor[t->plan->followed], sign * t->factor_sign};
}

typedef struct {
    bool accepted, forked;
    double scale; /* for the next try, or the next step */
    point tangent;
} verdict;

/* The path lies in the triangle of the chord and the tangents at its ends. Returns the height of
 * that, and sets the share of the chord at which its apex stands. */
static double chord_error(const tracer *t, point to, point tangent, double *apex) {
    double reach = PLAS_SHARE_OF_REACH * t->reach;
    double width = plas_larger(plas_larger(t->widest, fabs(to.u)), reach + 1e-300);
    double height =
        plas_larger(plas_larger(t->peak, fabs(to.factor)), t->plan->expected_peak + 1e-300);
    double x = (to.u - t->at.u) / width, y = (to.factor - t->at.factor) / height;
    point ends[2] = {t->tangent, tangent};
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
static double hidden_peak(const tracer *t, point to, point tangent) {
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

static verdict judge(const tracer *t) {
    const plas_path_plan *plan = t->plan;
    const plas_model *model = t->model;
    point to = locate(t, model->trial);
    verdict v = {.scale = 0.3, .tangent = find_tangent(t)};
    bool rising = v.tangent.factor > 0;
    if (!rising && model->unstable_modes == 0) /* it has turned round and unloads */
        return v;
    double gain = (to.factor - t->at.factor) / plas_larger(t->peak, fabs(to.factor));
    if (model->kinematics != PLAS_FIRST_ORDER && !t->unstable && to.factor >= 0.9999 * t->peak &&
        model->unstable_modes > (rising ? 0 : 1)) {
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

/* The next u at which a step must end. */
static double next_stop(const tracer *t) {
    const plas_path_plan *plan = t->plan;
    double last = isnan(plan->to) ? INFINITY : t->u_sign * (plan->to - t->origin);
    if (!(plan->spacing > 0))
        return last;
    double next = plan->spacing * (floor(t->furthest / plan->spacing + 1e-6) + 1);
    return next < last - 1e-6 * plan->spacing ? next : last;
}

/* Shortens the step to reach the stop in equal parts. True when this one reaches it. */
static bool fit_to_stop(const tracer *t, double stop, double *ratio) {
    const plas_path_plan *plan = t->plan;
    double last = t->u_sign * t->model->last_step[plan->followed], left = stop - t->at.u;
    if (!(last > 0) || isinf(stop))
        return false;
    if (!isnan(plan->to))
        *ratio = fmin(*ratio, fabs(plan->to - t->origin) / plan->least_steps / last);
    double parts = ceil(left / (*ratio * last) - 0.1);
    if (parts < 4)
        *ratio = left / plas_larger(parts, 1) / last;
    return parts <= 1;
}

/* The ratio that the guide allows: a share of each of its steps that this one would enter. */
static double guided_ratio(tracer *t) {
    const plas_path_point *guide = t->plan->guide;
    double last = t->u_sign * t->model->last_step[t->plan->followed], allowed = INFINITY;
    for (int i = t->guided; last > 0 && i + 1 < t->plan->guide_count; i++) {
        double from = t->u_sign * (guide[i].u - guide[0].u) - t->at.u;
        double length = t->u_sign * (guide[i + 1].u - guide[i].u);
        if (from >= allowed ||
            !(length > USEFUL_SHARE * (guide[i + 1].reach - guide[i].reach) && length > 0))
            break;
        if (from + length <= 0)
            t->guided = i + 1;
        else
            allowed = plas_smaller(allowed, plas_larger(from + 0.3 * length, GUIDED * length));
    }
    return allowed / fabs(last);
}

static way preferred_way(const tracer *t, bool lands) {
    if (lands || followed_share(t) > USEFUL_SHARE)
        return BY_DISPLACEMENT;
    return t->model->committed_count > 0 && t->tangent.factor < 0 ? BY_WORK : BY_ARC;
}

/* A prediction past a strut's squash load has every fibre flowing, and so says nothing of which way
 * the strut bends. The ratio returned stops short of that, unless the strut is there already. */
static double ratio_to_squash(const plas_model *model) {
    double ratio = INFINITY;
    for (int c = 0; c < model->chain_count; c++) {
        const plas_fibres *fibres = model->elements[model->chains[c].first].fibres;
        if (!fibres->yields || fibres->action != PLAS_ACTS_BENDING)
            continue;
        int N = plas_element_offset(model, model->chains[c].first) + PLAS_BULGES;
        double strength = fibres->section->Np_compression, room = strength + model->committed[N];
        if (room > 0.002 * strength && -model->last_step[N] * ratio > TO_SQUASH * room)
            ratio = TO_SQUASH * room / -model->last_step[N];
    }
    return ratio;
}

static void accept(tracer *t, const verdict *v, long iterations) {
    plas_model *model = t->model;
    plas_model_commit(model);
    t->at = locate(t, model->committed);
    t->tangent = v->tangent;
    t->reach = largest_translation(model, model->committed, t->start);
    t->extent = t->reach / t->plan->size;
    for (int e = 0; e < model->element_count; e++)
        t->extent =
            plas_larger(t->extent, fabs(model->elements[e].turn) +
                                       3 * fabs(model->committed[plas_element_offset(model, e)]));
    if (model->committed_count == 0)
        t->elastic_extent = t->extent;
    if (t->at.factor > t->peak) {
        t->peak = t->at.factor;
        t->extent_at_peak = t->extent;
    }
    t->last_share =
        plas_larger(largest_translation(model, model->last_step, NULL) / t->reach,
                    fabs(model->last_step[plas_factor_offset(model, PLAS_SCALED)]) / t->peak);
    t->furthest = plas_larger(t->furthest, t->at.u);
    t->widest = plas_larger(t->widest, fabs(t->at.u));
    t->unstable = v->forked || (t->unstable && model->unstable_modes > 0);
    if (v->forked)
        t->fork = (point){t->reach, t->at.factor};
    /* A fork just before the peak changes nothing. */
    bool gone_on =
        t->at.factor > (1 + t->plan->peak_tolerance) * t->fork.factor ||
        (t->reach > 2 * t->fork.u && t->at.factor > (1 - t->plan->peak_tolerance) * t->fork.factor);
    if (t->unstable && gone_on && isnan(t->outcome->unstable_from))
        t->outcome->unstable_from = t->factor_sign * t->fork.factor;
    t->ratio = iterations > EASY_ITERATIONS ? fmin(v->scale, 1) : v->scale;
    if (model->kinematics != PLAS_FIRST_ORDER)
        t->ratio = fmin(fmin(t->ratio, ratio_to_squash(model)),
                        MOST_TURN / (largest_rotation(model, model->last_step) + 1e-300));
    t->outcome->steps++;
    t->outcome->rising = t->at.factor >= t->peak && t->tangent.factor > 0 &&
                         t->widest > 0.002 * t->peak * fabs(t->tangent.u);
}

/* The last iteration's tangent is of the state before it, which is too rough to place a peak. */
static bool may_be_peak(const tracer *t) {
    point to = locate(t, t->model->trial), tangent = find_tangent(t);
    bool flat = fabs(to.u) < FLAT * to.factor * fabs(tangent.u) && t->plan->spacing == 0;
    return t->model->kinematics != PLAS_FIRST_ORDER && t->tangent.factor > 0 &&
           (t->model->unstable_modes > 0 || flat);
}

/* One try under one control. Its scale is 0 when there is no equilibrium to judge. */
static verdict try_step(tracer *t, way by, double ratio, double stop, bool lands) {
    plas_model *model = t->model;
    long before = model->iterations;
    if (!attempt(t, by, ratio))
        return (verdict){0};
    if (by == BY_DISPLACEMENT && lands)
        model->trial[t->plan->followed] = t->origin + t->u_sign * stop;
    else if (locate(t, model->trial).u >= stop)
        return (verdict){.scale = 0.5};
    if (may_be_peak(t) && !plas_model_sharpen(model))
        return (verdict){0};
    verdict v = judge(t);
    if (v.accepted)
        accept(t, &v, model->iterations - before);
    return v;
}

static bool may_use(const tracer *t, way by) {
    if (by == BY_DISPLACEMENT)
        return followed_share(t) > 0;
    if (by == BY_HINGE)
        return t->model->kinematics != PLAS_FIRST_ORDER && plas_leading_element(t->model) >= 0;
    return by == BY_ARC || t->model->yielded_count > 0;
}

/* A falling path with a second unstable mode has parts that soften together, of which a real frame
 * lets one go on. Where no such step is found they are harmless, and it is sought ever more rarely.
 */
static bool localise(tracer *t, double ratio, double stop) {
    t->competing = t->tangent.factor < 0 && t->model->unstable_modes > 1 ? t->competing + 1 : 0;
    if (t->competing == 0 || (t->competing & (t->competing - 1)) != 0 || !may_use(t, BY_HINGE))
        return false;
    return try_step(t, BY_HINGE, ratio, stop, false).accepted ||
           try_step(t, BY_HINGE, ratio / 4, stop, false).accepted;
}

/* A first failure only shortens the step. While failures keep coming there is a corner ahead, which
 * shorter steps would approach for ever, so the other controls are tried as well. */
static bool take_step(tracer *t) {
    double ratio = fmin(t->ratio, guided_ratio(t)), stop = next_stop(t);
    t->trouble /= 2;
    if (localise(t, fmin(ratio, 1), stop))
        return true;
    for (int cuts = 0; cuts < MOST_CUTS && !t->model->full; cuts++) {
        bool lands = fit_to_stop(t, stop, &ratio);
        way first = preferred_way(t, lands);
        verdict v = try_step(t, first, ratio, stop, lands);
        t->trouble += v.accepted ? 0 : v.scale > 0 ? REJECTION : 1;
        for (int i = 1; i < WAYS && !v.accepted && t->trouble > TROUBLE; i++) {
            way by = (way)((first + i) % WAYS);
            if (may_use(t, by))
                v.accepted = try_step(t, by, ratio, stop, lands).accepted;
        }
        if (v.accepted && cuts > 0)
            t->ratio = fmin(t->ratio, AFTER_CUT);
        if (v.accepted)
            return true;
        ratio *= v.scale > 0 ? v.scale : AFTER_FAILURE;
    }
    return false;
}

/* The factor at which the linear response first yields, nears buckling or moves far. */
static double first_factor(const tracer *t) {
    const plas_model *model = t->model;
    double rate = 100 * largest_translation(model, model->last_step, NULL) / t->plan->size;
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
static bool set_out(tracer *t) {
    plas_model *model = t->model;
    const plas_path_plan *plan = t->plan;
    t->u_sign = 1;
    double share = followed_share(t);
    if (!(fabs(share) > 1e-11))
        return false;
    t->u_sign = copysign(1, isnan(plan->to) ? share : plan->to - t->origin);
    t->factor_sign = t->u_sign * copysign(1, share);
    /* A node that hardly moves at first may yet go the other way, so the loads are not reversed. */
    if (fabs(share) < 1e-3)
        t->factor_sign = 1;
    for (int i = 0; i < model->size; i++)
        model->last_step[i] *= t->factor_sign;
    t->tangent = (point){t->u_sign * model->last_step[plan->followed], 1};
    t->ratio = first_factor(t);
    t->last_share = 1 / t->ratio;
    return true;
}

static bool has_arrived_or_failed(const tracer *t, plas_path_end *end) {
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
    else if (left_behind && spent && followed_share(t) < 0.05)
        *end = PLAS_PATH_ASTRAY;
    else
        return false;
    return true;
}

static bool has_gone_far_enough(tracer *t, plas_path_end *end) {
    const plas_path_plan *plan = t->plan;
    bool first_order = t->model->kinematics == PLAS_FIRST_ORDER;
    if (first_order && t->reach > 2 * t->marker.u) {
        /* Behind a mechanism the gain dies away; along a slope, however slight, it doubles. */
        double gain = t->at.factor - t->marker.factor, slight = plan->peak_tolerance * t->peak;
        *end = PLAS_PATH_LEVEL;
        if (t->gain < slight && gain < plas_larger(t->gain, 0.1 * slight))
            return true;
        t->gain = gain;
        t->marker = (point){t->reach, t->at.factor};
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

static bool has_ended(tracer *t, plas_path_end *end) {
    *end = t->outcome->steps == t->plan->most_steps ? PLAS_PATH_FALLEN : PLAS_PATH_FORKED;
    if (*end == PLAS_PATH_FALLEN || (!isnan(t->outcome->unstable_from) && !t->plan->imperfect))
        return true;
    return isnan(t->plan->to) ? has_gone_far_enough(t, end) : has_arrived_or_failed(t, end);
}

static plas_status trace(tracer *t, plas_context *context) {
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
        outcome->end =
            t->gain < 2 * plan->peak_tolerance * t->peak ? PLAS_PATH_LEVEL : PLAS_PATH_STUCK;
        if (outcome->steps > MOST_OWN_STEPS + asked || !take_step(t))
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
    tracer t = {.model = model,
                .plan = plan,
                .outcome = outcome,
                .origin = model->committed[plan->followed],

                .gain = INFINITY,
                .precision = model->precision,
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
