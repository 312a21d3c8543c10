/* Each step is predicted as a multiple of the one before, and corrected under a control. The
 * followed displacement serves while it grows. Where it turns back, the plastic work does; and
 * where nothing flows, the arc length. */
#include "runtime/fibre/controls_internal.h"
#include "runtime/fibre/small_internal.h"
#include "runtime/fibre/tracer_internal.h"

enum {
    MOST_CUTS = 22,      /* of one step, which is by then below rounding */
    EASY_ITERATIONS = 7, /* after more, the next step is no longer */
    CUTS_BEFORE_LEAP = 8,
    MOST_CREEPING = 600, /* steps that lead nowhere; a troubled one counts as ten */
    LEAPS = 8            /* each twice as long */
};

/* The length of a step. */
#define AFTER_FAILURE 0.35 /* of the try that failed */
#define FIRST_LEAP 0.005   /* of the way so far */
#define SHORT 1e-3         /* of the way so far: such a step always tries to grow */
#define GUIDED 0.6         /* of the coarser pass's */
#define TO_SQUASH 0.9      /* of the way to a strut's squash load */
#define PAST_YIELD 1.3     /* times the strain of first yield */
#define MOST_TURN 0.25     /* radians */

#define TROUBLE 1.2      /* recent failures, above which the other controls are tried */
#define REJECTION 0.3    /* what a step that was only too long counts for among them */
#define USEFUL_SHARE 0.4 /* of the largest motion, for a displacement to control a step */
#define LEVEL 0.002      /* a slope, over that from the origin, which is no longer a rise */

typedef enum { BY_DISPLACEMENT, BY_WORK, BY_ARC, BY_HINGE, WAYS } way;

double plas_largest_translation(const plas_model *model, const double *a, const double *b) {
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

double plas_followed_share(const plas_tracer *t) {
    const double *step = t->model->last_step;
    double largest = plas_largest_translation(t->model, step, NULL);
    return largest > 0 ? t->u_sign * step[t->plan->followed] / largest : 0;
}

static bool attempt(plas_tracer *t, way by, double ratio) {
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
    control.finer = fmin(5 * SHORT / (ratio * t->last_share), 1e4);
    return plas_model_balance(model, control);
}

/* The next u at which a step must end. */
static double next_stop(const plas_tracer *t) {
    const plas_path_plan *plan = t->plan;
    double last = isnan(plan->to) ? INFINITY : t->u_sign * (plan->to - t->origin);
    if (!(plan->spacing > 0))
        return last;
    double next = plan->spacing * (floor(t->furthest / plan->spacing + 1e-6) + 1);
    return next < last - 1e-6 * plan->spacing ? next : last;
}

/* Shortens the step to reach the stop in equal parts. True when this one reaches it. */
static bool fit_to_stop(const plas_tracer *t, double stop, double *ratio) {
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
static double guided_ratio(plas_tracer *t) {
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

static way preferred_way(const plas_tracer *t, bool lands) {
    if (lands || plas_followed_share(t) > USEFUL_SHARE)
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

/* A path bends most just after it first yields, where a long elastic step would be wasted. */
static double ratio_past_first_yield(const plas_model *model) {
    double ratio = INFINITY;
    for (int e = 0; e < model->element_count; e++) {
        const plas_fibres *fibres = model->elements[e].fibres;
        int offset = plas_element_offset(model, e) + PLAS_BULGES;
        const double *now = model->committed + offset, *step = model->last_step + offset;
        for (int end = 1; end <= 2 && fibres->action == PLAS_ACTS_BENDING; end++) {
            double bending = fibres->per_EI * fibres->reach;
            double strain = fabs(now[0]) * fibres->per_EA + fabs(now[end]) * bending;
            double rate = fabs(step[0]) * fibres->per_EA + fabs(step[end]) * bending;
            ratio = plas_smaller(ratio, (PAST_YIELD * fibres->stretch - strain) / (rate + 1e-300));
        }
    }
    return plas_larger(ratio, 0.1);
}

static void measure_motion(plas_tracer *t) {
    const plas_model *model = t->model;
    t->at = plas_locate(t, model->committed);
    t->furthest = plas_larger(t->furthest, t->at.u);
    t->widest = plas_larger(t->widest, fabs(t->at.u));
    t->reach = plas_largest_translation(model, model->committed, t->start);
    t->extent = t->reach / t->plan->size;
    for (int e = 0; e < model->element_count; e++) {
        double bulge = model->committed[plas_element_offset(model, e)];
        t->extent =
            plas_larger(t->extent, fabs(OF_ELEMENT(&model->elements[e], turn)) + 3 * fabs(bulge));
    }
    if (model->committed_count == 0)
        t->elastic_extent = t->extent;
    if (t->at.factor > t->peak) {
        t->peak = t->at.factor;
        t->extent_at_peak = t->extent;
    }
    t->last_share =
        plas_larger(plas_largest_translation(model, model->last_step, NULL) / t->reach,
                    fabs(model->last_step[plas_factor_offset(model, PLAS_SCALED)]) / t->peak);
}

/* A fork counts only once the path has gone on from it: just before the peak it changes nothing. */
static void watch_stability(plas_tracer *t, bool forked) {
    t->unstable = forked || (t->unstable && t->model->unstable_modes > 0);
    if (forked)
        t->fork = (plas_mark){t->reach, t->at.factor};
    double rise = t->at.factor - t->fork.factor, slight = t->plan->peak_tolerance * t->fork.factor;
    bool gone_on = rise > slight || (t->reach > 2 * t->fork.reach && rise > -slight);
    if (t->unstable && gone_on && isnan(t->outcome->unstable_from))
        t->outcome->unstable_from = t->factor_sign * t->fork.factor;
}

static void watch_progress(plas_tracer *t) {
    t->creeping += t->trouble > 0.1 ? 10 : t->plan->spacing == 0;
    if (fabs(t->reach - t->crept_from.reach) > 0.01 * t->reach ||
        fabs(t->at.factor - t->crept_from.factor) > 0.01 * t->peak) {
        t->crept_from = (plas_mark){t->reach, t->at.factor};
        t->creeping = 0;
    }
}

static void accept(plas_tracer *t, const plas_verdict *v, long iterations) {
    plas_model *model = t->model;
    plas_model_commit(model);
    t->tangent = v->tangent;
    measure_motion(t);
    watch_stability(t, v->forked);
    watch_progress(t);
    t->ratio = iterations > EASY_ITERATIONS && t->last_share > SHORT ? fmin(v->scale, 1) : v->scale;
    if (model->kinematics != PLAS_FIRST_ORDER)
        t->ratio = fmin(fmin(t->ratio, ratio_to_squash(model)),
                        MOST_TURN / (largest_rotation(model, model->last_step) + 1e-300));
    if (model->committed_count == 0 && t->plan->expected_peak == 0)
        t->ratio = fmin(t->ratio, ratio_past_first_yield(model));
    t->outcome->steps++;
    t->outcome->falling = t->tangent.factor < 0 || model->unstable_modes > 0;
    t->outcome->rising = t->at.factor >= t->peak && t->tangent.factor > 0 &&
                         t->widest > LEVEL * t->peak * fabs(t->tangent.u);
}

static plas_verdict try_step(plas_tracer *t, way by, double ratio, double stop, bool lands) {
    plas_model *model = t->model;
    long before = model->iterations;
    if (!attempt(t, by, ratio))
        return (plas_verdict){0};
    if (by == BY_DISPLACEMENT && lands)
        model->trial[t->plan->followed] = t->origin + t->u_sign * stop;
    else if (plas_locate(t, model->trial).u >= stop)
        return (plas_verdict){.scale = 0.5};
    plas_verdict v = plas_judge_step(t);
    if (v.accepted)
        accept(t, &v, model->iterations - before);
    return v;
}

static bool may_use(const plas_tracer *t, way by) {
    if (by == BY_DISPLACEMENT)
        return plas_followed_share(t) > 0;
    if (by == BY_HINGE)
        return t->model->kinematics != PLAS_FIRST_ORDER && plas_leading_element(t->model) >= 0;
    return by == BY_ARC || t->model->yielded_count > 0;
}

/* A falling path with a second unstable mode has parts that soften together, of which a real frame
 * lets one go on. Where no such step is found they are harmless, and it is sought ever more rarely.
 */
static bool localise(plas_tracer *t, double ratio, double stop) {
    t->competing = t->tangent.factor < 0 && t->model->unstable_modes > 1 ? t->competing + 1 : 0;
    if (t->competing == 0 || (t->competing & (t->competing - 1)) != 0 || !may_use(t, BY_HINGE))
        return false;
    return try_step(t, BY_HINGE, ratio, stop, false).accepted ||
           try_step(t, BY_HINGE, ratio / 4, stop, false).accepted;
}

/* Where the path cannot be followed round a corner, the structure is let snap to a stable state
 * further on, as it would under a jack. The comparison of passes sees what this skips. */
static bool leap(plas_tracer *t, double stop) {
    plas_model *model = t->model;
    double width = plas_larger(t->widest, 0.1 * t->reach);
    if (model->committed_count == 0 || !(width > 0))
        return false;
    for (int tries = 0; tries < LEAPS; tries++) {
        double u = fmin(t->furthest + FIRST_LEAP * (1 << tries) * width, stop);
        plas_model_predict(model, 0);
        plas_control control = {.index = t->plan->followed,
                                .gap = t->u_sign * (u - t->at.u),
                                .sense = t->factor_sign * t->u_sign};
        if (!plas_model_balance(model, control) || !plas_model_sharpen(model))
            continue;
        plas_verdict v = {
            .scale = 0.25,
            .tangent = {t->u_sign * model->solutions[1][control.index], t->factor_sign}};
        if (v.tangent.u < 0)
            v.tangent = (plas_place){-v.tangent.u, -v.tangent.factor};
        if (model->unstable_modes != (v.tangent.factor < 0))
            continue;
        accept(t, &v, 0);
        /* The leap is no guide to the next step; the tangent is. */
        double length = v.tangent.factor * t->factor_sign * FIRST_LEAP * width / v.tangent.u;
        plas_model_take_tangent(model, length);
        t->ratio = 1;
        t->last_share = FIRST_LEAP;
        t->creeping = 0;
        return true;
    }
    return false;
}

/* A first failure only shortens the step. While failures keep coming there is a corner ahead, which
 * shorter steps would approach for ever, so the other controls are tried as well. */
bool plas_take_step(plas_tracer *t) {
    double ratio = fmin(t->ratio, guided_ratio(t)), stop = next_stop(t);
    t->trouble /= 2;
    if (t->creeping >= MOST_CREEPING)
        return leap(t, stop);
    if (localise(t, fmin(ratio, 1), stop))
        return true;
    for (int cuts = 0; cuts < MOST_CUTS && !t->model->full; cuts++) {
        if (cuts == (t->last_share > SHORT * SHORT ? CUTS_BEFORE_LEAP : 1) && leap(t, stop))
            return true;
        bool lands = fit_to_stop(t, stop, &ratio);
        way first = preferred_way(t, lands);
        plas_verdict v = try_step(t, first, ratio, stop, lands);
        t->trouble += v.accepted ? 0 : v.scale > 0 ? REJECTION : 1;
        for (int i = 1; i < WAYS && !v.accepted && t->trouble > TROUBLE; i++) {
            way by = (way)((first + i) % WAYS);
            if (may_use(t, by))
                v.accepted = try_step(t, by, ratio, stop, lands).accepted;
        }
        if (v.accepted && cuts > 0 && t->last_share > SHORT)
            t->ratio = fmin(t->ratio, 1);
        if (v.accepted)
            return true;
        ratio *= v.scale > 0 ? v.scale : AFTER_FAILURE;
    }
    return false;
}
