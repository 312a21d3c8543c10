#include "runtime/fibre/dynamic.h"

#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "runtime/fibre/motion_internal.h"
#include "runtime/fibre/passes_internal.h"
#include "runtime/fibre/small_internal.h"

enum {
    STEPS_PER_PERIOD = 40,  /* at level 0, as are the next two */
    STEPS_UNDER_LOAD = 32,  /* at least */
    MOST_PLANNED = 20000,   /* under a ramp or a history; a slower one is followed as if static */
    FREE_PERIODS = 3,       /* after the load, and then more while the mean still drifts */
    MOST_FREE_PERIODS = 30, /* likewise under a load that stays */
    MOST_PERIODS = 5000,    /* of vibration, after a load or under a sudden one */
    MOST_IN_PHASE = 200,  /* periods under an undamped step, whose end must find the right phase */
    MOST_WORK = 20000000, /* iterations times elements in one pass: about ten seconds */
    MOST_CUTS = 60,
    SURE_COLLAPSES = 4,  /* passes in a row */
    MOST_STEPS = 4000000 /* 128 MB of history */
};
#define COLLAPSED_YIELDED 0.1 /* offsets, as shares of the buckling length */
#define COLLAPSED_ELASTIC 0.3
#define LEAST_STEP 1e-3 /* of the natural one */
#define CAUTION 2       /* times the difference of two passes: a moving hinge converges slowly */
#define SNAP 0.1        /* of the way to collapse, in one step */
#define SQUASHED 0.999  /* of the section's strength */

typedef struct {
    double t, excess; /* of the moment over that of first yield */
} sample;

typedef struct {
    const plas_bar *bar;
    const plas_axial_load *load;
    const plas_fibre_dynamic_options *options;
    double period, euler, load_end;
    plas_context *context;
    plas_fibre_dynamic *result;

    int level;
    plas_motion motion;
    double t, P, w;
    double slowdown;     /* the share of the planned step that is being taken */
    double strengths[2]; /* in compression and tension; INFINITY when it hardens */
    sample recent[4];
} run;

/* Of the first mode of the unloaded bar. */
static double free_period(const plas_bar *bar) {
    static const double roots[] = {PLAS_PI, 1.87510406871196, 4.73004074486270, 3.92660231204792};
    double wave = roots[bar->ends] / bar->L;
    return 2 * PLAS_PI / (wave * wave * sqrt(plas_fibres_bending_stiffness(bar->section) / bar->m));
}

static double crossing_time(const plas_bar *bar) {
    return bar->L / sqrt(bar->section->EA / bar->m);
}

/* When the parabola through three samples passes zero, between the times `from` and `to`. */
static double zero_of(const sample *p, double from, double to) {
    double rate = (p[2].excess - p[1].excess) / (p[2].t - p[1].t);
    double bend = (rate - (p[1].excess - p[0].excess) / (p[1].t - p[0].t)) / (p[2].t - p[0].t);
    rate += isfinite(bend) ? bend * (p[2].t - p[1].t) : 0;
    double square = rate * rate - (isfinite(bend) ? 4 * bend * p[2].excess : 0);
    double t = p[2].t - 2 * p[2].excess / (rate + sqrt(square));
    return t >= from && t <= to ? t : to;
}

static void watch_yield(run *r, double dt) {
    if (!isnan(r->result->t_yield))
        return;
    sample *recent = r->recent;
    for (int i = 0; i < 3; i++)
        recent[i] = dt > 0 ? recent[i + 1] : (sample){NAN, NAN};
    recent[3] = (sample){r->t, plas_motion_yield_excess(&r->motion)};
    bool flows = r->motion.bar.model.yielded_count > 0;
    double blur = flows ? 1e-3 * r->motion.bar.model.strain / r->motion.bar.fibres.per_moment : 0;
    /* Until it is reflected, a wave is no stronger than the force; its mesh makes it overshoot. */
    bool on_its_way = r->options->axial_inertia && r->t < 0.9 * crossing_time(r->bar) &&
                      r->P < r->bar->section->Np_compression;
    if (recent[3].excess < -blur || on_its_way)
        return;
    r->result->t_yield = zero_of(recent + 1, r->t - dt, r->t);
    if (flows) /* which caps the moment, so that the steps before may be the better guide */
        r->result->t_yield = zero_of(recent, r->t - dt, r->result->t_yield);
}

static void watch_peak(plas_fibre_dynamic *result, const plas_motion_point *before,
                       const plas_motion_point *now) {
    double w = now->w, t = now->t;
    if (before->v * now->v < 0 && before->v * now->w > 0) {
        double until_rest = (now->t - before->t) * before->v / (before->v - now->v);
        t = before->t + until_rest;
        w = before->w + before->v * until_rest / 2;
    }
    if (fabs(w) <= fabs(result->w_max))
        return;
    /* Undamped swings repeat, and the first of them is wanted. */
    if (fabs(w) > 1.002 * fabs(result->w_max) || result->t_max == before->t)
        result->t_max = t;
    result->w_max = w;
}

static plas_status record(run *r, double dt) {
    plas_fibre_dynamic *result = r->result;
    if (result->count >= MOST_STEPS)
        return plas_fail(r->context, PLAS_TOO_LARGE,
                         (plas_fault){.reason = "the motion needs more than 4 million time steps",
                                      .remedy = "shorten it with until, or widen the tolerance"});
    plas_motion_point *history = plas_list_grow(result->history, result->count, sizeof *history);
    if (!history)
        return PLAS_NO_MEMORY;
    r->w = plas_fibre_bar_offset(&r->motion.bar);
    result->history = history;
    history[result->count] =
        (plas_motion_point){r->t, r->P, r->w, 0 - r->motion.velocity[r->motion.bar.sway]};
    if (result->count > 0)
        watch_peak(result, &history[result->count - 1], &history[result->count]);
    result->count++;
    watch_yield(r, dt);
    return PLAS_OK;
}

/* The largest offset anywhere, or half the shortening, as a share of that which counts as collapse.
 */
static double share_of_collapse(const run *r, const double *state) {
    const plas_model *model = &r->motion.bar.model;
    double largest = 0;
    for (int n = 0; n < model->node_count; n++)
        largest = plas_larger(largest, fabs(state[PLAS_NODE_DOFS * n + PLAS_UY]));
    largest /= plas_buckling_length(r->bar);
    double shortening = r->motion.bar.copies * fabs(state[r->motion.bar.thrust]) / r->bar->L;
    return plas_larger(largest, shortening / 2) /
           (isnan(r->result->t_yield) ? COLLAPSED_ELASTIC : COLLAPSED_YIELDED);
}

/* Ends the motion when the force passes the section's strength on its way to P at time t. */
static bool squashes(run *r, double t, double P) {
    double strength = SQUASHED * r->strengths[P < 0];
    if (fabs(P) < strength)
        return false;
    plas_fibre_dynamic *result = r->result;
    result->collapsed = result->squashed = true;
    result->t_collapse =
        r->t + (t - r->t) * fmin(1, (copysign(strength / SQUASHED, P) - r->P) / (P - r->P));
    result->t_yield = fmin(result->t_yield, result->t_collapse);
    return true;
}

/* As a bar folds, the force along its slanting parts grows past the thrust. Once that crushes the
 * fold, nothing is left to hold the loaded end, which has no mass. */
static bool is_crushed(const run *r, double P) {
    const plas_model *model = &r->motion.bar.model;
    double largest = P;
    for (int e = 0; e < model->element_count; e++)
        largest = fmax(largest, -model->committed[plas_element_offset(model, e) + PLAS_BULGES]);
    const plas_section *section = r->bar->section;
    return !isnan(r->result->t_yield) && P > 0 &&
           (largest > 0.95 * section->Np_compression ||
            (share_of_collapse(r, model->committed) > 0.3 && P * fabs(r->w) > 2 * section->Mp));
}

/* For a step to the force P that fails however short it is. */
static plas_status give_up(const run *r, double P) {
    if (r->motion.bar.model.full)
        return plas_fail_full(r->context);
    if (is_crushed(r, P)) {
        r->result->collapsed = true;
        r->result->t_collapse = r->t;
        return PLAS_OK;
    }
    return plas_fail(
        r->context, PLAS_NO_CONVERGENCE,
        (plas_fault){.reason = "the bar's motion could not be followed past {value} s",
                     .remedy = "give the material some hardening, or end sooner with until",
                     .value = r->t});
}

/* The step follows the fastest of: the first mode, the growth of a fold under the force, and the
 * axial wave. */
static double natural_step(const run *r) {
    double thrust = fabs(r->P) / r->euler;
    double dt =
        r->period / STEPS_PER_PERIOD / plas_larger(1, plas_larger(sqrt(1.2 * thrust), thrust / 2));
    if (r->options->axial_inertia)
        dt = fmin(dt, crossing_time(r->bar) / 4);
    return dt / (1 << r->level);
}

/* Errors of phase add up, so a load that lasts many periods gets shorter steps. */
static double planned_step(const run *r, double span) {
    double dt = natural_step(r), share = span / (1 << r->level);
    if (r->t >= r->load_end)
        return dt;
    double ringing = fmin(span / r->period, 0.5 / r->options->damping); /* periods */
    if (r->load->kind != PLAS_AXIAL_RAMP && r->load_end < INFINITY)
        dt /= sqrt(plas_larger(1, ringing));
    dt = fmin(dt, plas_larger(share / STEPS_UNDER_LOAD, natural_step(r) / STEPS_UNDER_LOAD));
    return r->load->kind == PLAS_AXIAL_STEP ? dt : plas_larger(dt, share / MOST_PLANNED);
}

static plas_status jump(run *r, double dt, double P) {
    if (squashes(r, r->t, P))
        return PLAS_OK;
    if (!plas_motion_jump(&r->motion, dt, P))
        return give_up(r, P);
    r->P = P;
    return record(r, 0);
}

/* One step, of about `planned`, that does not pass `stop`. */
static plas_status step(run *r, double planned, double stop) {
    const plas_model *model = &r->motion.bar.model;
    double most_change = 0.25 / (1 << r->level) * fabs(r->result->w_max);
    for (int cuts = 0; cuts < MOST_CUTS && !model->full; cuts++, r->slowdown /= 2) {
        double parts = ceil((stop - r->t) / (planned * r->slowdown) - 0.01);
        double t = parts > 1 ? r->t + (stop - r->t) / parts : stop, dt = t - r->t;
        double P = plas_axial_force_before(r->load, t);
        if (dt < LEAST_STEP * fmin(planned, natural_step(r)) && cuts > 0)
            break;
        if (fabs(P) >= SQUASHED * r->strengths[P < 0] && fabs(P - r->P) > 1e-3 * fabs(P) &&
            dt > 4 * LEAST_STEP * planned)
            continue;
        if (squashes(r, t, P))
            return PLAS_OK;
        if (!plas_motion_try(&r->motion, dt, P))
            continue;
        double change = fabs(plas_fibre_bar_offset(&r->motion.bar) - r->w);
        if (change > most_change && most_change > 0 && dt > r->period / 1e4)
            continue;
        double was = share_of_collapse(r, model->committed),
               now = share_of_collapse(r, model->trial);
        if (now - was > SNAP) /* of the loaded end, which has no mass */
            continue;
        plas_motion_accept(&r->motion, dt);
        r->t = t;
        r->P = P;
        if (now >= 1) {
            r->result->collapsed = true;
            r->result->t_collapse = t - dt * fmin(1, log(now) / log(now / was));
        }
        if (cuts == 0 && change < 0.7 * most_change)
            r->slowdown = fmin(1, 1.25 * r->slowdown);
        return record(r, dt);
    }
    return give_up(r, r->P);
}

/* `span` is the length of the stage that this stretch of time belongs to. */
static plas_status advance_to(run *r, double end, double span) {
    plas_status status = PLAS_OK;
    while (status == PLAS_OK && r->t < end && !r->result->collapsed) {
        double planned = planned_step(r, span), P = plas_axial_force(r->load, r->t);
        double stop = fmin(end, plas_axial_next_corner(r->load, r->t));
        if (fabs(P - r->P) > 1e-12 * fabs(P) + 1e-12 * fabs(r->P))
            status = jump(r, planned, P);
        else if (stop - r->t < 1e-4 * planned) /* too short to move in: it becomes a jump */
            r->t = stop;
        else
            status = step(r, planned, stop);
        if (r->result->count % 64 == 0 && !plas_keep_going(r->context, r->t / end))
            return PLAS_INTERRUPTED;
    }
    return status;
}

/* The mean offset over the last `span` of the history. */
static double recent_mean(const plas_fibre_dynamic *result, double span) {
    const plas_motion_point *point = &result->history[result->count - 1];
    double start = point->t - span, sum = 0;
    for (; point > result->history && point->t > start; point--) {
        double dt = point->t - point[-1].t, part = fmin(dt, point->t - start);
        if (part > 0)
            sum += part * (point->w + (point[-1].w - point->w) * part / dt / 2);
    }
    return sum / span;
}

static plas_status swing_freely(run *r) {
    plas_fibre_dynamic *result = r->result;
    if (r->options->until > 0)
        return advance_to(r, r->options->until, r->options->until - r->t);
    plas_status status = PLAS_OK;
    for (int k = 1; k <= MOST_FREE_PERIODS && status == PLAS_OK && !result->collapsed; k++) {
        double before = k > 1 ? recent_mean(result, r->period) : NAN;
        status = advance_to(r, r->load_end + k * r->period, r->period);
        if (k >= FREE_PERIODS &&
            fabs(recent_mean(result, r->period) - before) < 0.002 * fabs(result->w_max))
            break;
    }
    return status;
}

/* How long to follow a load that stays: a few of its swings, or until a ramp must have won. */
static double time_under_lasting_load(const run *r) {
    if (r->load->kind == PLAS_AXIAL_RAMP) {
        double strength = fmin(r->strengths[r->load->rate < 0], 2 * r->euler);
        return strength / fabs(r->load->rate) + r->period;
    }
    double slack = fabs(1 - r->load->P / r->euler);
    return fmin(FREE_PERIODS / sqrt(slack), MOST_FREE_PERIODS) * r->period;
}

static plas_status follow(run *r) {
    plas_fibre_dynamic *result = r->result;
    double until = r->options->until;
    double end = fmin(r->load_end, until > 0 ? until : INFINITY);
    plas_status status = record(r, 0);
    if (isinf(end)) {
        double span = time_under_lasting_load(r);
        bool grows = true;
        for (int k = 1; k <= MOST_FREE_PERIODS && status == PLAS_OK && grows; k++) {
            double before = fabs(result->w_max);
            status = advance_to(r, k * span, span);
            grows =
                r->load->kind == PLAS_AXIAL_RAMP ||
                (result->t_max > r->t - span / FREE_PERIODS && fabs(result->w_max) > 1.01 * before);
        }
        return status;
    }
    if (status == PLAS_OK)
        status = advance_to(r, end, end);
    if (status != PLAS_OK || result->collapsed || end < r->load_end)
        return status;
    result->w_end = r->w;
    result->v_end = result->history[result->count - 1].v;
    status = swing_freely(r);
    if (status == PLAS_OK && !result->collapsed && r->t >= r->load_end + 0.999999 * r->period) {
        result->w_residual = isnan(result->t_yield) && r->motion.bar.model.committed_count == 0
                                 ? r->bar->e
                                 : recent_mean(result, r->period);
        result->w_perm = result->w_residual - r->bar->e;
    }
    return status;
}

static void reset(plas_fibre_dynamic *result, double e) {
    *result = (plas_fibre_dynamic){.t_yield = NAN,
                                   .w_max = e,
                                   .w_end = NAN,
                                   .v_end = NAN,
                                   .w_residual = NAN,
                                   .w_perm = NAN,
                                   .t_collapse = NAN,
                                   .history = result->history,
                                   .accuracy = result->accuracy};
}

static plas_status run_pass(run r, int mesh_level) {
    plas_fibre_dynamic *result = r.result;
    plas_motion *motion = &r.motion;
    reset(result, r.bar->e);
    r.slowdown = 1;
    plas_status status = plas_motion_start(motion, r.bar, mesh_level, r.options->axial_inertia,
                                           4 * PLAS_PI * r.options->damping / r.period, r.context);
    if (status == PLAS_OK) {
        motion->bar.model.precision = plas_level_precision(r.level);
        r.strengths[0] = plas_fibres_strength(&motion->bar.fibres, -1, false);
        r.strengths[1] = plas_fibres_strength(&motion->bar.fibres, 1, false);
        status = follow(&r);
        plas_energies energies = plas_motion_energies(motion);
        result->work = energies.work;
        result->kinetic = energies.kinetic;
        result->strain_energy = energies.strain;
        result->dissipated = energies.dissipated;
        result->energy_error =
            motion->largest_work > 0 ? motion->largest_imbalance / motion->largest_work : 0;
    }
    result->accuracy.passes++;
    result->accuracy.steps = result->count - 1;
    result->accuracy.elements = (int)motion->bar.copies * motion->bar.model.element_count;
    result->accuracy.iterations += motion->bar.model.iterations;
    plas_motion_release(motion);
    return status;
}

static double difference(const plas_fibre_dynamic *a, const plas_fibre_dynamic *b) {
    if (a->collapsed != b->collapsed)
        return 1;
    if (b->collapsed)
        return b->t_collapse > 0 ? fabs(a->t_collapse / b->t_collapse - 1) : 0;
    /* fmax passes over the values that do not apply. */
    double largest = fmax(fabs(a->w_max - b->w_max),
                          fmax(fabs(a->w_end - b->w_end), fabs(a->w_residual - b->w_residual)));
    return largest > 0 ? largest / fabs(b->w_max) : 0;
}

static plas_status check(const plas_bar *bar, const plas_axial_load *load,
                         const plas_fibre_dynamic_options *options, plas_context *context) {
    plas_status status = plas_fibre_bar_check(bar, context);
    if (status == PLAS_OK)
        status = plas_axial_check(load, context);
    if (status != PLAS_OK)
        return status;
    plas_fault fault = {0};
    if (!(bar->m > 0 && isfinite(bar->m)))
        fault = (plas_fault){.reason = "the bar has no mass",
                             .remedy = "give the bar m, or its material rho"};
    else if (!(bar->e > 0))
        fault = (plas_fault){.reason = "a straight bar never moves sideways",
                             .remedy = "give the bar a bow e; L/1000 is usual"};
    else if (!(options->until >= 0 && isfinite(options->until)))
        fault = (plas_fault){.reason = "until must be a time after the start"};
    else if (!(options->damping >= 0 && options->damping <= 1))
        fault = (plas_fault){.reason = "damping is a share of the critical, from 0 to 1",
                             .remedy = "write it as 2% or 0.02"};
    return fault.reason ? plas_fail(context, PLAS_INVALID, fault) : PLAS_OK;
}

static plas_status check_length(const run *r) {
    double until = r->options->until > 0 ? r->options->until : r->load_end;
    double loaded = fmin(until, r->load_end), ringing = until - loaded;
    bool sudden = r->load->kind == PLAS_AXIAL_STEP && isfinite(loaded);
    plas_fault fault = {0};
    if (sudden && r->options->damping == 0 && r->load_end <= until &&
        loaded > MOST_IN_PHASE * r->period)
        fault = (plas_fault){.reason = "the load lasts over 200 periods of the bar, so what it "
                                       "leaves hangs on the exact phase of an undamped swing",
                             .remedy = "give some damping, or leave out t and hold the load"};
    else if (ringing > MOST_PERIODS * r->period || (sudden && until > MOST_PERIODS * r->period))
        fault = (plas_fault){
            .reason = "at most 5000 periods of vibration are followed, which here is {value} s",
            .remedy = "end sooner with until, or leave it out",
            .value = MOST_PERIODS * r->period};
    return fault.reason ? plas_fail(r->context, PLAS_TOO_LARGE, fault) : PLAS_OK;
}

/* A long elastic motion needs short steps far more than short elements. */
static plas_status converge(run r, double tolerance) {
    plas_fibre_dynamic *result = r.result, before = {.count = 0};
    int first = r.level, mesh_level = r.level, failures = 0, collapses = 0;
    for (; r.level <= PLAS_FIBRE_MAX_LEVEL; r.level++) {
        long iterations = result->accuracy.iterations;
        plas_status status = run_pass(r, mesh_level);
        if (mesh_level < first + 2 || result->count < MOST_PLANNED || !isnan(result->t_yield))
            mesh_level++;
        if (status == PLAS_NO_CONVERGENCE && failures++ == 0 && r.level < PLAS_FIBRE_MAX_LEVEL)
            continue;
        if (status != PLAS_OK)
            return status;
        if (before.count > 0)
            result->accuracy.error =
                plas_estimate_error(CAUTION * difference(&before, result), r.level);
        collapses = result->collapsed ? collapses + 1 : 0;
        if (result->accuracy.error <= tolerance || collapses == SURE_COLLAPSES)
            return PLAS_OK;
        if (before.count > 0 &&
            4 * (result->accuracy.iterations - iterations) * result->accuracy.elements > MOST_WORK)
            break;
        before = *result;
    }
    return plas_fail_tolerance(r.context, result->accuracy.error);
}

plas_status plas_fibre_dynamic_solve(const plas_bar *bar, const plas_axial_load *load,
                                     const plas_fibre_dynamic_options *options,
                                     plas_fibre_dynamic *result, plas_context *context) {
    *result = (plas_fibre_dynamic){.accuracy.error = NAN};
    reset(result, NAN);
    double tolerance = options->tolerance;
    int level = 0;
    plas_status status = check(bar, load, options, context);
    if (status == PLAS_OK)
        status = plas_plan_passes(&tolerance, &level, context);
    if (status != PLAS_OK)
        return status;
    run r = {.bar = bar,
             .load = load,
             .options = options,
             .period = free_period(bar),
             .euler = plas_euler_load(bar),
             .load_end = plas_axial_end(load),
             .context = context,
             .result = result,
             .level = level};
    status = check_length(&r);
    return status == PLAS_OK ? converge(r, tolerance) : status;
}

void plas_fibre_dynamic_free(plas_fibre_dynamic *result) {
    free(result->history);
    result->history = NULL;
    result->count = 0;
}
