#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/creep/gauge_internal.h"

enum { MAX_STEPS = 20000 }; /* tried in one pass; the finest needs a few hundred */

/* At level 0 each step adds this share to the bend. */
static const double COARSE_PACE = 0.4;

typedef struct {
    const plas_creep_bar *bar;
    plas_gauged_bar gauged;
} slow_bar;

static double force_at(slow_bar *slow, double w) {
    return plas_gauged_deflect(&slow->gauged, w) ? plas_fibre_bar_force(slow->gauged.model) : NAN;
}

static double tension_at(double w, void *data) {
    return -force_at(data, w);
}

static double past_crack(double w, void *data) {
    slow_bar *slow = data;
    if (isnan(force_at(slow, w)))
        return NAN;
    return slow->gauged.reading.plastic_strain - slow->bar->crack_strain;
}

/* The greatest force from the committed state, at `from`, to the crack or to `to`. */
static plas_status close_in(slow_bar *slow, double from, double to, bool cracks, double *P) {
    if (cracks && plas_root(past_crack, slow, from, to, 1e-9, &to) != PLAS_OK)
        return PLAS_NO_CONVERGENCE;
    double w, least;
    plas_status status = plas_minimize(tension_at, slow, from, to, 4, &w, &least);
    if (status == PLAS_OK)
        *P = -least;
    return status;
}

/* The committed state stays a step behind, so that the peak always lies ahead of it. */
static plas_status climb(slow_bar *slow, double pace, double *P, plas_context *context) {
    const plas_creep_bar *bar = slow->bar;
    double psi =
        (bar->has_residual ? 0.1 * fmin(bar->N0 / (1 + bar->Ymu), bar->P_euler) : bar->P_safe) /
        bar->P_euler;
    double behind = bar->e, w = bar->e * (1 + 0.5 * psi / (1 - psi)), share = pace;
    double force = force_at(slow, w);
    for (int steps = 0; steps < MAX_STEPS && share > 1e-9; steps++) {
        if (!plas_keep_going(context, force / fmin(bar->N0, bar->P_euler)))
            return PLAS_INTERRUPTED;
        double ahead = w + share * (w - bar->e), next = force_at(slow, ahead);
        if (isnan(next)) {
            share /= 4;
            continue;
        }
        bool cracks = slow->gauged.reading.plastic_strain >= bar->crack_strain;
        if (cracks || next <= force)
            return close_in(slow, behind, ahead, cracks, P);
        if (isnan(force_at(slow, w)))
            break;
        plas_gauged_commit(&slow->gauged);
        behind = w;
        w = ahead;
        force = next;
        share = fmin(2 * share, pace);
    }
    return PLAS_NO_CONVERGENCE;
}

static plas_status run_pass(const plas_bar *bar, const plas_creep_bar *described, int level,
                            double *P, plas_context *context) {
    plas_status status = PLAS_OK;
    *P = INFINITY;
    for (int i = 0; status == PLAS_OK && i < plas_creep_sides(bar); i++) {
        slow_bar slow = {.bar = described};
        double peak = INFINITY;
        status = plas_gauged_create(bar, i == 0 ? 1 : -1, level, &slow.gauged, context);
        if (status == PLAS_OK)
            status = climb(&slow, COARSE_PACE / (1 + level), &peak, context);
        plas_gauged_free(&slow.gauged);
        *P = fmin(*P, peak);
    }
    return status;
}

plas_status plas_creep_long_term_load(const plas_bar *bar, double tolerance, double *P,
                                      plas_fibre_accuracy *accuracy, plas_context *context) {
    plas_creep_bar described;
    *accuracy = (plas_fibre_accuracy){.error = NAN};
    *P = NAN;
    plas_status status = plas_creep_prepare(bar, &described, &tolerance, context);
    while (status == PLAS_OK && !(accuracy->error <= tolerance)) {
        double before = *P;
        status = accuracy->passes > PLAS_CREEP_MAX_LEVEL
                     ? PLAS_NO_CONVERGENCE
                     : run_pass(bar, &described, accuracy->passes++, P, context);
        accuracy->error = fabs(before / *P - 1);
    }
    if (status == PLAS_NO_CONVERGENCE)
        return plas_fail(
            context, status,
            (plas_fault){.reason = "the long-term load does not settle to the tolerance",
                         .remedy = "raise `tolerance`, or use `method=theory` for a "
                                   "safe bound"});
    return status;
}
