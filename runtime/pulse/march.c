#include "runtime/pulse/march_internal.h"

#include <float.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>
#include <string.h>

enum {
    MAX_STEPS = 400000, /* a fraction of a second */
    STEPS_PER_REPORT = 4096
};

/* Any rising component can serve as the independent variable. Changing from time to the event's
 * quantity for the last stretch lands on the event with no search (Henon's method). */
typedef struct {
    const plas_march *march;
    int clock;
    gsl_odeiv2_step *step;
    gsl_odeiv2_control *control;
    gsl_odeiv2_evolve *evolve;
    double h;
} integrator;

static int derivatives(double x, const double *y, double *rates, void *data) {
    (void)x;
    const integrator *ode = data;
    ode->march->rates(y, rates, ode->march->data);
    rates[0] = 1;
    if (ode->clock != 0) {
        double scale = 1 / rates[ode->clock];
        for (int i = 0; i < ode->march->size; i++)
            rates[i] *= scale;
    }
    return GSL_SUCCESS;
}

/* Stops at `end` of the clock or, when the clock is time, just short of the event. */
static plas_status advance(integrator *ode, double end, double *y, bool *event_ahead,
                           plas_context *context) {
    const plas_march *march = ode->march;
    gsl_odeiv2_system system = {derivatives, NULL, (size_t)march->size, ode};
    size_t bytes = (size_t)march->size * sizeof *y;
    double x = y[ode->clock], before[PLAS_MARCH_SIZE];
    for (int steps = 1; x < end; steps++) {
        if (steps > MAX_STEPS)
            return PLAS_TOO_LARGE;
        if (steps % STEPS_PER_REPORT == 0 && !plas_keep_going(context, y[1] / march->level))
            return PLAS_INTERRUPTED;
        memcpy(before, y, bytes);
        if (gsl_odeiv2_evolve_apply(ode->evolve, ode->control, ode->step, &system, &x, end, &ode->h,
                                    y) != GSL_SUCCESS ||
            !isfinite(y[1]))
            return PLAS_NO_CONVERGENCE;
        y[ode->clock] = x;
        if (ode->clock == 0 && y[1] >= march->level) {
            memcpy(y, before, bytes);
            *event_ahead = true;
            break;
        }
    }
    return PLAS_OK;
}

static plas_status run(integrator *ode, double until, double *y, bool *reached,
                       plas_context *context) {
    plas_status status = advance(ode, fmin(until, DBL_MAX), y, reached, context);
    if (status != PLAS_OK || !*reached)
        return status;
    if (gsl_odeiv2_evolve_reset(ode->evolve) != GSL_SUCCESS)
        return PLAS_NO_CONVERGENCE;
    ode->clock = 1;
    ode->h = ode->march->level - y[1];
    return advance(ode, ode->march->level, y, reached, context);
}

plas_status plas_march_on(const plas_march *march, double until, double *y, bool *reached,
                          plas_context *context) {
    size_t size = (size_t)march->size;
    integrator ode = {
        .march = march,
        .step = gsl_odeiv2_step_alloc(gsl_odeiv2_step_rk8pd, size),
        .control = gsl_odeiv2_control_y_new(march->tolerance, march->tolerance),
        .evolve = gsl_odeiv2_evolve_alloc(size),
        .h = march->first_step,
    };
    *reached = false;
    plas_status status = PLAS_NO_MEMORY;
    if (ode.step && ode.control && ode.evolve)
        status = run(&ode, until, y, reached, context);
    gsl_odeiv2_evolve_free(ode.evolve);
    gsl_odeiv2_control_free(ode.control);
    gsl_odeiv2_step_free(ode.step);
    return status;
}
