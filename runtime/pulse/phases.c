#include "runtime/pulse/phases_internal.h"

#include <math.h>

#include "runtime/pulse/march_internal.h"

/* Motion within this share of the critical velocity is critical: a load found by a root search
 * lands far closer than this, and one typed by hand far further. */
static const double CRITICAL_BAND = 1e-10;

plas_pulse_state plas_pulse_step(const plas_pulse_bar *bar, double P, double t) {
    double chi = P / bar->P_euler, half = bar->omega * t / 2;
    double root = sqrt(fabs(1 - chi)), angle = root * half;
    /* In half angles, one form holds below, at and above the Euler load with no cancellation. */
    double sine = chi == 1 ? half : (chi < 1 ? sin(angle) : sinh(angle)) / root;
    double cosine = chi < 1 ? cos(angle) : cosh(angle);
    double push = 2 * bar->e * chi * sine;
    return (plas_pulse_state){t, bar->e + push * sine, push * bar->omega * cosine};
}

plas_pulse_state plas_pulse_free(const plas_pulse_bar *bar, plas_pulse_state start, double t) {
    double angle = bar->omega * (t - start.t), bend = start.w - bar->e;
    return (plas_pulse_state){t, bar->e + bend * cos(angle) + start.v / bar->omega * sin(angle),
                              start.v * cos(angle) - bend * bar->omega * sin(angle)};
}

/* The ramp is integrated in the load P/P_euler, with the bend in units of the bow. */
enum { LOAD, USED /* M/M0 + P/N0, which is 1 at yield (1.5) */, BEND, BEND_RATE, RAMP_VARIABLES };

typedef struct {
    double Omega, used_by_load, used_by_bend;
} ramp;

static void ramp_rates(const double *y, double *rate, const void *data) {
    const ramp *r = data;
    rate[USED] = r->used_by_load + r->used_by_bend * y[BEND_RATE];
    rate[BEND] = y[BEND_RATE];
    rate[BEND_RATE] = r->Omega * (y[LOAD] - (1 - y[LOAD]) * y[BEND]);
}

plas_status plas_pulse_ramp(const plas_pulse_bar *bar, double rate, double until,
                            plas_pulse_state *state, bool *yielded, plas_context *context) {
    double euler_time = bar->P_euler / rate, radians = bar->omega * euler_time;
    ramp r = {radians * radians, bar->P_euler / bar->N0, bar->P_euler * bar->e / bar->M0};
    double y[RAMP_VARIABLES] = {[LOAD] = state->t / euler_time,
                                [BEND] = state->w / bar->e - 1,
                                [BEND_RATE] = state->v * euler_time / bar->e};
    y[USED] = r.used_by_load * y[LOAD] + r.used_by_bend * y[BEND];
    double first_step = fmin(1 / radians, 1 / r.used_by_load) / 8;
    plas_march march = {ramp_rates, &r, RAMP_VARIABLES, 1, first_step, 1e-11};
    plas_status status = plas_march_on(&march, until / euler_time, y, yielded, context);
    if (status == PLAS_TOO_LARGE)
        return plas_fail(context, status,
                         (plas_fault){.reason = "the ramp lasts too many natural periods to follow",
                                      .remedy = "so slow a load is static: the bar yields at the "
                                                "load of `solve column method=perry`"});
    if (status != PLAS_OK)
        return plas_fail(context, status,
                         (plas_fault){.reason = "the motion under the ramp could not be followed",
                                      .remedy = "check the units of the rate and of the bar"});
    *state = (plas_pulse_state){*yielded ? y[LOAD] * euler_time : until, bar->e * (1 + y[BEND]),
                                bar->e * y[BEND_RATE] / euler_time};
    return PLAS_OK;
}

plas_pulse_hinge plas_pulse_open_hinge(const plas_pulse_bar *bar, double P,
                                       plas_pulse_state start) {
    plas_pulse_hinge hinge = {.start = start,
                              .k = sqrt(3 * P / bar->m) / bar->l,
                              .balance = bar->M0 * (1 - P / bar->N0) / P};
    double offset = start.w - hinge.balance, reach = start.v / hinge.k;
    hinge.growing = fabs(offset + reach) <= CRITICAL_BAND * reach ? 0 : (offset + reach) / 2;
    hinge.fading = offset - hinge.growing;
    return hinge;
}

double plas_pulse_hinge_travel(const plas_pulse_hinge *hinge, double t, double *v) {
    double angle = hinge->k * (t - hinge->start.t);
    double growth = hinge->growing == 0 ? 0 : hinge->growing * expm1(angle);
    double fade = hinge->fading * expm1(-angle);
    *v = hinge->k * (hinge->growing + growth - (hinge->fading + fade));
    return growth + fade;
}

double plas_pulse_onset_velocity(const plas_pulse_hinge *hinge) {
    double beyond = (PLAS_PHASE_TWO_ONSET - 1) * hinge->balance;
    return hinge->k * sqrt(beyond * beyond - 4 * hinge->growing * hinge->fading);
}
