#include <math.h>
#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "runtime/pulse/phases_internal.h"

enum {
    SAMPLES = 200,           /* over the whole motion: a smooth curve on a page */
    SAMPLES_PER_PERIOD = 32, /* of elastic vibration */
    LEAST_PER_PHASE = 8,
    MOST_PER_PHASE = 3200, /* a hundred periods; the rest of a longer vibration is left out */
    PERIODS_SHOWN = 2,     /* of a vibration that has no end */
    MAX_PHASES = 3
};

/* Critical motion never ends; it is shown until exp(-CRITICAL_SPAN) of its way is left. */
static const double CRITICAL_SPAN = 7;

typedef struct {
    plas_pulse_phase phase;
    double start, end;
    double period; /* of its vibration; INFINITY for none */
    int count;
} stage;

typedef struct {
    plas_pulse_bar bar;
    const plas_axial_load *load;
    plas_pulse pulse;
    plas_pulse_hinge hinge;
    stage stages[MAX_PHASES];
    int stage_count;
} motion;

static void add_stage(motion *m, plas_pulse_phase phase, double end, double period) {
    double start = m->stage_count ? m->stages[m->stage_count - 1].end : 0;
    if (end > start)
        m->stages[m->stage_count++] = (stage){phase, start, end, period, 0};
}

static void plan_elastic(motion *m) {
    double end = m->load->duration, free_period = 2 * PLAS_PI / m->bar.omega, period = INFINITY;
    if (m->load->kind == PLAS_AXIAL_STEP && m->load->P < m->bar.P_euler)
        period = free_period / sqrt(1 - m->load->P / m->bar.P_euler);
    add_stage(m, PLAS_PHASE_ELASTIC, isfinite(end) ? end : PERIODS_SHOWN * period, period);
    if (isfinite(end) && m->pulse.outcome == PLAS_PULSE_COMPLETE)
        add_stage(m, PLAS_PHASE_FREE, end + PERIODS_SHOWN * free_period, free_period);
}

static void plan_plastic(motion *m) {
    const plas_pulse *p = &m->pulse;
    add_stage(m, PLAS_PHASE_ELASTIC, p->t_hinge, INFINITY);
    if (p->outcome == PLAS_PULSE_RAMP_HINGE || p->outcome == PLAS_PULSE_SKIPS_PHASE_ONE)
        return;
    m->hinge = plas_pulse_open_hinge(&m->bar, p->P_hinge,
                                     (plas_pulse_state){p->t_hinge, p->w_hinge, p->v_hinge});
    double end = m->load->duration;
    if (isinf(end) && p->motion == PLAS_MOTION_CRITICAL)
        end = p->t_hinge + CRITICAL_SPAN / m->hinge.k;
    if (isinf(end) && p->motion == PLAS_MOTION_DECELERATED)
        end = 1.5 * p->t_stop;
    /* fmin passes over the times that are NAN. */
    add_stage(m, PLAS_PHASE_ONE_HINGE, fmin(end, fmin(p->t_phase2, p->t_stop)), INFINITY);
    add_stage(m, p->phase2 ? PLAS_PHASE_THREE_HINGES : PLAS_PHASE_ARRESTED,
              fmin(end, p->t_collapse), INFINITY);
}

/* Advances `state`, which holds the sample before, to time t. */
static plas_status move(const motion *m, plas_pulse_phase phase, double t, plas_pulse_state *state,
                        plas_context *context) {
    const plas_pulse *p = &m->pulse;
    plas_status status = PLAS_OK;
    bool yielded;
    plas_pulse_three_hinges three = {0};
    switch (phase) {
    case PLAS_PHASE_ELASTIC:
        if (m->bar.e == 0)
            break;
        if (m->load->kind == PLAS_AXIAL_RAMP)
            status = plas_pulse_ramp(&m->bar, m->load->rate, t, state, &yielded, context);
        else
            *state = plas_pulse_step(&m->bar, m->load->P, t);
        break;
    case PLAS_PHASE_ONE_HINGE:
        state->w = p->w_hinge + plas_pulse_hinge_travel(&m->hinge, t, &state->v);
        break;
    case PLAS_PHASE_THREE_HINGES:
        status = plas_pulse_phase_two(&m->hinge, t - p->t_phase2, &three, context);
        *state = (plas_pulse_state){t, three.w, three.v};
        break;
    case PLAS_PHASE_ARRESTED:
        state->v = 0;
        break;
    case PLAS_PHASE_FREE:
        *state = plas_pulse_free(&m->bar, *state, t);
        break;
    }
    state->t = t;
    return status;
}

static plas_status sample(const motion *m, plas_pulse_sample *samples, plas_context *context) {
    plas_pulse_state state = {.w = m->bar.e};
    *samples++ = (plas_pulse_sample){.P = plas_axial_force(m->load, 0), .w = state.w};
    for (const stage *s = m->stages; s < m->stages + m->stage_count; s++) {
        double spacing = fmin((s->end - s->start) / s->count, s->period / SAMPLES_PER_PERIOD);
        for (int i = 1; i <= s->count; i++) {
            double t = i == s->count ? s->end : s->start + i * spacing;
            plas_status status = move(m, s->phase, t, &state, context);
            if (status != PLAS_OK)
                return status;
            double P = plas_axial_force_before(m->load, t);
            *samples++ = (plas_pulse_sample){t, P, state.w, state.v, s->phase};
        }
    }
    return PLAS_OK;
}

plas_status plas_pulse_history(const plas_bar *bar, const plas_axial_load *load,
                               plas_pulse_sample **samples, int *count, plas_context *context) {
    *samples = NULL;
    *count = 0;
    motion m = {.load = load};
    plas_status status = plas_pulse_solve(bar, load, &m.pulse, context);
    if (status == PLAS_OK)
        status = plas_pulse_describe(bar, &m.bar, context);
    if (status != PLAS_OK || m.pulse.motion == PLAS_MOTION_SQUASH)
        return status;
    if (m.pulse.motion == PLAS_MOTION_ELASTIC)
        plan_elastic(&m);
    else
        plan_plastic(&m);
    int total = 1;
    for (stage *s = m.stages; s < m.stages + m.stage_count; s++) {
        double span = s->end - s->start, whole = m.stages[m.stage_count - 1].end;
        double wanted = fmax(SAMPLES * (span / whole), SAMPLES_PER_PERIOD * (span / s->period));
        s->count = (int)fmin(fmax(ceil(wanted), LEAST_PER_PHASE), MOST_PER_PHASE);
        total += s->count;
    }
    plas_pulse_sample *rows = malloc((size_t)total * sizeof *rows);
    status = rows ? sample(&m, rows, context) : PLAS_NO_MEMORY;
    if (status != PLAS_OK) {
        free(rows);
        return status;
    }
    *samples = rows;
    *count = total;
    return PLAS_OK;
}
