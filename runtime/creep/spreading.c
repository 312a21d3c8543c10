#include "runtime/creep/spreading.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "runtime/creep/gauge_internal.h"
#include "runtime/fibre/passes_internal.h"

enum {
    MAX_STEPS = 50000, /* tried in one pass; the finest needs a few thousand */
    MAX_STAGES = 200,  /* tried in applying the load */
    MAX_NUDGES = 8
};

/* At level 0 a step may change the greatest overstress by this share, the plastic strain by half
 * this share of the crack strain, and the deflection by a quarter of it. */
static const double COARSE_PACE = 0.25;
/* An overstress below this share of fy is rounding. */
static const double LEAST_OVERSTRESS = 1e-9;
/* Flow has died out when waiting for ever adds less than this share to the plastic strain. */
static const double SETTLED = 0.002;

/* One load on one division of the bar. */
typedef struct {
    const plas_creep_bar *bar;
    plas_gauged_bar gauged;
    plas_creep_spreading *result;
    plas_creep_sample now;

} flow;

static double overstress(const flow *f, plas_creep_sample at) {
    return fmax(fmax(at.stress_max, -at.stress_min) / f->bar->fy - 1, LEAST_OVERSTRESS);
}

static plas_status accept_step(flow *f, double dt) {
    double t = f->now.t + plas_gauged_elapsed(&f->gauged, dt);
    plas_gauged_commit(&f->gauged);
    f->now = f->gauged.reading;
    f->now.t = t;
    plas_creep_spreading *result = f->result;
    plas_creep_sample *grown = plas_list_grow(result->history, result->count, sizeof *grown);
    if (!grown)
        return PLAS_NO_MEMORY;
    result->history = grown;
    result->history[result->count++] = f->now;
    return PLAS_OK;
}

static double past_crack(double dt, void *data) {
    flow *f = data;
    if (!plas_gauged_load(&f->gauged, f->result->P, dt))
        return NAN;
    return f->gauged.reading.plastic_strain - f->bar->crack_strain;
}

static plas_status finish_at_crack(flow *f, double longest) {
    double dt;
    if (plas_root(past_crack, f, 0, longest, 1e-7, &dt) != PLAS_OK || isnan(past_crack(dt, f)))
        return PLAS_NO_CONVERGENCE;
    plas_status status = accept_step(f, dt);
    f->result->t_crack = f->now.t;
    f->result->w_crack = f->now.w;
    return status;
}

static bool has_settled(flow *f) {
    if (!plas_gauged_load(&f->gauged, f->result->P, INFINITY))
        return false;
    double last = f->gauged.reading.plastic_strain;
    if (last >= f->bar->crack_strain || last > (1 + SETTLED) * f->now.plastic_strain)
        return false;
    f->result->w_settled = f->gauged.reading.w;
    return true;
}

/* The trial step's size, as a multiple of what the pace allows. */
static double stride(const flow *f, double pace) {
    plas_creep_sample next = f->gauged.reading;
    double change = fabs(log(overstress(f, next) / overstress(f, f->now)));
    double gain = 2 * (next.plastic_strain - f->now.plastic_strain) / f->bar->crack_strain;
    double growth = 4 * fabs(log(next.w / f->now.w));
    return fmax(change, fmax(gain, growth)) / pace;
}

/* Leaves the loaded bar as the trial state. The load comes on in no time, so the bar is elastic and
 * any stages lead to the same place. */
static bool apply_load(flow *f) {
    double applied = 0, stage = 1;
    for (int tries = 0; tries < MAX_STAGES; tries++) {
        if (!plas_gauged_load(&f->gauged, (applied + stage) * f->result->P, 0)) {
            stage /= 2;
            continue;
        }
        applied += stage;
        if (applied == 1)
            return true;
        plas_gauged_commit(&f->gauged);
    }
    return false;
}

/* Until the crack, until the flow dies out, or to `horizon`. */
static plas_status follow(flow *f, double pace, double horizon, plas_context *context) {
    double P = f->result->P, dt = pace * f->bar->theta * (1 - P / f->bar->P_euler);
    if (!apply_load(f))
        return PLAS_NO_CONVERGENCE;
    plas_status status = accept_step(f, 0);
    double next_look = fmax(overstress(f, f->now) / 16, LEAST_OVERSTRESS);
    for (int steps = 0; status == PLAS_OK && f->now.t < horizon; steps++) {
        if (steps == MAX_STEPS || f->now.t + dt == f->now.t)
            return PLAS_NO_CONVERGENCE;
        if (!plas_keep_going(context, f->now.plastic_strain / f->bar->crack_strain))
            return PLAS_INTERRUPTED;
        if (overstress(f, f->now) <= next_look) {
            if (has_settled(f))
                return PLAS_OK;
            next_look = fmax(next_look / 2, LEAST_OVERSTRESS);
        }
        double size = plas_gauged_load(&f->gauged, P, dt) ? stride(f, pace) : INFINITY;
        if (size > 1.5) {
            dt /= fmin(size, 8);
            continue;
        }
        if (f->gauged.reading.plastic_strain >= f->bar->crack_strain)
            return finish_at_crack(f, dt);
        status = accept_step(f, dt);
        dt /= fmax(size, 1 / (1 + 2 * pace));
    }
    return status;
}

typedef struct {
    const plas_bar *bar;
    plas_creep_bar described;
    int level;
    double life; /* NAN when the load is given */
    plas_creep_spreading *result;
    plas_status status; /* of a pass that failed inside a root search */
    plas_context *context;
} search;

static bool is_worse(const plas_creep_spreading *a, const plas_creep_spreading *b) {
    if (isnan(a->t_crack))
        return isnan(b->t_crack) && a->w_settled > b->w_settled;
    return !(a->t_crack >= b->t_crack);
}

/* Replaces the result by that of the worse bow under P. */
static plas_status run_pass(search *s, double P, double horizon) {
    plas_status status = PLAS_OK;
    for (int i = 0; status == PLAS_OK && i < plas_creep_sides(s->bar); i++) {
        plas_creep_spreading run = {P, NAN, NAN, NAN, .accuracy = s->result->accuracy};
        flow f = {.bar = &s->described, .result = &run};
        status = plas_gauged_create(s->bar, i == 0 ? 1 : -1, s->level, &f.gauged, s->context);
        if (status == PLAS_OK)
            status = follow(&f, ldexp(COARSE_PACE, -s->level), horizon, s->context);
        plas_gauged_free(&f.gauged);
        run.accuracy.steps = run.count - 1;
        if (i == 0 || status != PLAS_OK || is_worse(&run, s->result)) {
            plas_creep_spreading_free(s->result);
            *s->result = run;
        } else {
            plas_creep_spreading_free(&run);
        }
    }
    if (status == PLAS_NO_CONVERGENCE)
        return plas_fail(s->context, status,
                         (plas_fault){.reason = "the bar's equilibrium was lost before the crack",
                                      .remedy = "check the units of the data; a load this near "
                                                "the Euler load has no life to speak of"});
    return status;
}

/* Rises through zero with the load, and is close to straight above the long-term load. */
static double excess_rate(double P, void *data) {
    search *s = data;
    const double longest_of_interest = 8 * s->life;
    s->status = run_pass(s, P, longest_of_interest);
    if (s->status != PLAS_OK)
        return NAN;
    return isnan(s->result->t_crack) ? -1 : s->life / s->result->t_crack - 1;
}

/* Brackets the load by growing steps from a guess, and closes in until the life is right. */
static plas_status find_load(search *s, double guess, double tolerance) {
    double P = guess, before = guess, excess = excess_rate(P, s), reach = 0.02 / (1 + 4 * s->level);
    bool rising = excess < 0;
    double resolution = tolerance * 1e-4;
    while (s->status == PLAS_OK && (excess < 0) == rising && reach < 1e9) {
        before = P;
        P = rising ? fmin(P * (1 + reach), (P + s->described.P_euler) / 2) : P / (1 + reach);
        reach *= 3;
        excess = excess_rate(P, s);
    }
    plas_status status = s->status;
    if (status == PLAS_OK)
        status = plas_root(excess_rate, s, before, P, resolution, &P);
    if (s->status != PLAS_OK)
        return s->status;
    if (status != PLAS_OK)
        return plas_fail(
            s->context, PLAS_NO_CONVERGENCE,
            (plas_fault){.reason = "no load below the Euler load has so short a life"});
    /* A long life puts the root on the long-term load, where only the upper side cracks. */
    for (int i = 0; status == PLAS_OK && (i == 0 || isnan(s->result->t_crack)) && i < MAX_NUDGES;
         i++)
        status = run_pass(s, P * (1 + i * i * resolution), INFINITY);
    return status;
}

/* Between two passes: of the load when that is sought, else of how the flow ends. */
static double difference(const search *s, const plas_creep_spreading *before) {
    const plas_creep_spreading *now = s->result;
    if (!isnan(s->life))
        return fabs(before->P / now->P - 1);
    if (isnan(now->t_crack) != isnan(before->t_crack))
        return 1;
    if (isnan(now->t_crack))
        return fabs(before->w_settled / now->w_settled - 1);
    return fmax(fabs(before->t_crack / now->t_crack - 1), fabs(before->w_crack / now->w_crack - 1));
}

static plas_status refine(search *s, double P, double tolerance) {
    plas_creep_spreading *result = s->result;
    for (; s->level <= PLAS_CREEP_MAX_LEVEL; s->level++) {
        plas_creep_spreading before = *result;
        plas_status status = isnan(s->life) ? run_pass(s, P, INFINITY) : find_load(s, P, tolerance);
        if (status != PLAS_OK)
            return status;
        P = result->P;
        if (++result->accuracy.passes > 1)
            result->accuracy.error = plas_estimate_error(difference(s, &before), s->level);
        if (result->accuracy.error <= tolerance)
            return PLAS_OK;
    }
    return plas_fail(
        s->context, PLAS_NO_CONVERGENCE,
        (plas_fault){
            .reason = "the crack does not settle: the two finest passes still differ by {value}%",
            .remedy = "widen `tolerance`; near the long-term load the time is endlessly sensitive, "
                      "so ask for the load with `life=`",
            .value = 100 * result->accuracy.error});
}

static const plas_creep_spreading NO_RESULT = {NAN, NAN, NAN, NAN, .accuracy = {.error = NAN}};

plas_status plas_creep_spreading_solve(const plas_bar *bar, double P, double tolerance,
                                       plas_creep_spreading *result, plas_context *context) {
    *result = NO_RESULT;
    search s = {.bar = bar, .life = NAN, .result = result, .context = context};
    plas_creep theory;
    plas_status status = plas_creep_prepare(bar, &s.described, &tolerance, &s.level, context);
    if (status == PLAS_OK)
        status = plas_creep_solve(&s.described, P, &theory, context);
    if (status != PLAS_OK)
        return status;
    if (theory.zone == PLAS_CREEP_ZONE_EULER)
        return plas_fail(context, PLAS_COLLAPSE,
                         (plas_fault){.reason = "the load is not below the Euler load"});
    return refine(&s, P, tolerance);
}

plas_status plas_creep_spreading_life(const plas_bar *bar, double life, double tolerance,
                                      plas_creep_spreading *result, plas_context *context) {
    *result = NO_RESULT;
    search s = {.bar = bar, .life = life, .result = result, .context = context};
    double guess;
    plas_status status = plas_creep_prepare(bar, &s.described, &tolerance, &s.level, context);
    if (status == PLAS_OK)
        status = plas_creep_load_for(&s.described, life, &guess, context);
    if (status != PLAS_OK)
        return status;
    return refine(&s, fmax(guess, s.described.P_safe), tolerance);
}

void plas_creep_spreading_free(plas_creep_spreading *result) {
    free(result->history);
    result->history = NULL;
    result->count = 0;
}
