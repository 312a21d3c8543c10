#include <math.h>

#include "runtime/creep/gauge_internal.h"
#include "runtime/fibre/passes_internal.h"

/* Raises the load slowly, halving the step whenever the bar cracks or has no stable state. The
 * steps shrink as the limit nears, which is where fibres begin to unload and the path matters. */
static plas_status climb(plas_gauged_bar *gauged, const plas_creep_bar *bar, int level, double *P,
                         plas_context *context) {
    double ceiling = fmin(bar->N0, bar->P_euler), resolution = plas_level_error(level) / 200;
    double step = fmin(bar->N0 / (1 + bar->Ymu), bar->P_euler) / (8 << level / 2);
    for (*P = 0; step > resolution * *P;) {
        if (!plas_keep_going(context, *P / ceiling))
            return PLAS_INTERRUPTED;
        if (step < resolution * resolution * ceiling / (1 + bar->Ymu))
            return PLAS_NO_CONVERGENCE;
        if (*P + step < ceiling && plas_gauged_load(gauged, *P + step, INFINITY) &&
            gauged->reading.plastic_strain < bar->crack_strain) {
            plas_gauged_commit(gauged);
            *P += step;
        } else {
            step /= 2;
        }
    }
    return PLAS_OK;
}

static plas_status run_pass(const plas_bar *bar, const plas_creep_bar *described, int level,
                            double *P, plas_context *context) {
    plas_status status = PLAS_OK;
    *P = INFINITY;
    for (int i = 0; status == PLAS_OK && i < plas_creep_sides(bar); i++) {
        plas_gauged_bar gauged;
        double limit = INFINITY;
        status = plas_gauged_create(bar, i == 0 ? 1 : -1, level, &gauged, context);
        if (status == PLAS_OK)
            status = climb(&gauged, described, level, &limit, context);
        plas_gauged_free(&gauged);
        *P = fmin(*P, limit);
    }
    if (status == PLAS_NO_CONVERGENCE)
        return plas_fail(context, status,
                         (plas_fault){.reason = "the bar has no stable state under any load",
                                      .remedy = "check the units of the data"});
    return status;
}

plas_status plas_creep_long_term_load(const plas_bar *bar, double tolerance, double *P,
                                      plas_fibre_accuracy *accuracy, plas_context *context) {
    plas_creep_bar described;
    int level = 0;
    *accuracy = (plas_fibre_accuracy){.error = NAN};
    *P = NAN;
    plas_status status = plas_creep_prepare(bar, &described, &tolerance, &level, context);
    for (; status == PLAS_OK && !(accuracy->error <= tolerance); level++) {
        if (level > PLAS_CREEP_MAX_LEVEL)
            return plas_fail_tolerance(context, accuracy->error);
        double before = *P;
        status = run_pass(bar, &described, level, P, context);
        accuracy->passes++;
        accuracy->error = plas_estimate_error(fabs(before / *P - 1), level);
    }
    /* First yield is an exact lower bound, which the search stops just short of. */
    if (status == PLAS_OK)
        *P = fmax(*P, described.P_safe);
    return status;
}
