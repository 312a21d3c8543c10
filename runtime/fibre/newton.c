/* Newton's method on displacements, element forces and inelastic strains at once. */
#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

enum {
    MOST_ITERATIONS = 25,
    MOST_STALLED = 7, /* iterations in a row that come no closer */
    MOST_SETBACKS = 3 /* iterations that run wild and are taken back */
};

/* A perfectly plastic station has no stiffness, so the tangent gives it some: in proportion to the
 * residual, which bounds the step as in Levenberg's method and keeps the convergence quadratic. */
#define FIRMNESS_PER_RESIDUAL 0.1
#define LEAST_FIRMNESS 1e-7
#define AFTER_SETBACK 30.0 /* times as firm */
#define AIMING_FIRMNESS 0.02

/* The firmnesses tried on a tangent that is not stable. */
#define FIRST_FIRMER 0.003
#define FIRMER 4.0
#define MOST_FIRMNESS 3.0

/* Residuals, as shares of the strains. */
#define ROUNDING 1e-10 /* none is asked to be smaller */
#define SETTLED 1e-4   /* an iteration from this close leaves the tangent as it was */
#define LENIENCE 3.0   /* times the precision, for an iteration that chatters just above it */
#define WILD 4.0       /* above this, and this many times the one before, is a setback */
#define UNDOING 1e4    /* so is this many times the one before */

/* The control's measure of the solution for the residual (0) or for the driven factor (1). */
static double measure_solution(const plas_model *model, const plas_control *control, int which) {
    if (!control->weights)
        return model->solutions[which][control->index];
    plas_model_follow(model, 1 - which, which, model->change);
    double sum = 0;
    for (int i = 0; i < model->size; i++)
        sum += control->weights[i] * model->change[i];
    return sum;
}

WIDE_VECTORS static void advance(plas_model *model, double factor_change) {
    double *trial = model->trial, *change = model->change;
    int size = model->size;
    plas_model_follow(model, 1, factor_change, change);
#pragma omp simd
    for (int i = 0; i < size; i++)
        trial[i] += change[i];
    plas_stations_update(model, change);
}

/* The moments of a nearly straight member decide when it buckles, however small they are beside its
 * axial force. `scale` keeps an iteration that runs wild from raising its own allowance. */
static double allowed_residual(const plas_model *model, double scale, double finer) {
    double strain = plas_smaller(plas_larger(model->greatest_strain, model->strain), scale);
    double bending = 10 * plas_larger(model->greatest_bending, model->bending);
    return plas_larger(ROUNDING * strain,
                       model->precision / finer *
                           plas_smaller(strain, plas_larger(bending, 1e-4 * strain)));
}

static void remember(plas_model *model) {
    memcpy(model->iterate, model->trial, (size_t)model->size * sizeof(double));
    for (int s = 0; s < model->yielded_count; s++)
        memcpy(model->yielded[s].iterate, model->yielded[s].inelastic, 2 * sizeof(double));
}

static void take_back(plas_model *model, int yielded_count) {
    plas_model_keep_yielded(model, yielded_count);
    memcpy(model->trial, model->iterate, (size_t)model->size * sizeof(double));
    for (int s = 0; s < model->yielded_count; s++)
        memcpy(model->yielded[s].inelastic, model->yielded[s].iterate, 2 * sizeof(double));
    plas_model_evaluate(model);
}

typedef struct {
    plas_control control;
    bool holds_factor;
    double needed; /* the firmness that last made the tangent stable, or 0 */
} iteration;

/* Solves for the step and returns the change of the driven factor, or NAN. On a tangent that is
 * unstable even under the control, Newton's method heads for a saddle and circles it. The yielded
 * stations are then made firmer until the tangent is stable, so that the step runs downhill. */
static double find_step(plas_model *model, iteration *it, double firmness) {
    int unstable_modes = 0;
    for (int tries = 0;; tries++) {
        if (!plas_model_solve(model, firmness, !it->holds_factor || it->control.gap != 0))
            return NAN;
        double rate = it->holds_factor ? 1 : measure_solution(model, &it->control, 1);
        if (tries == 0)
            unstable_modes = model->unstable_modes;
        bool stable = model->unstable_modes <= (rate * it->control.sense < 0);
        if (stable || firmness > MOST_FIRMNESS || model->yielded_count == 0) {
            it->needed = tries > 0 ? firmness : it->needed;
            model->unstable_modes = unstable_modes;
            return it->holds_factor
                       ? it->control.gap
                       : (it->control.gap - measure_solution(model, &it->control, 0)) / rate;
        }
        firmness =
            plas_larger(FIRMER * firmness, it->needed > 0 ? it->needed / FIRMER : FIRST_FIRMER);
    }
}

bool plas_model_balance(plas_model *model, plas_control control) {
    iteration it = {control, !control.weights && control.index >= plas_factor_offset(model, 0), 0};
    plas_model_evaluate(model);
    double scale = plas_larger(model->greatest_strain, model->strain);
    double caution = FIRMNESS_PER_RESIDUAL, best = INFINITY;
    int setbacks = 0, stalled = 0;
    for (int count = 0; count < MOST_ITERATIONS && !model->full; count++) {
        double before = model->residual;
        int yielded = model->yielded_count;
        model->last_correction = before / (scale + 1e-300);
        double firmness = caution * plas_smaller(model->last_correction, 1);
        remember(model);
        double factor_change = find_step(model, &it, plas_larger(firmness, LEAST_FIRMNESS));
        if (!isfinite(factor_change))
            return false;
        advance(model, factor_change);
        plas_model_evaluate(model);
        if (it.control.gap != 0 && count == 0)
            scale = plas_larger(scale, model->strain);
        double finer = stalled + setbacks == 0  ? plas_larger(control.finer, 1)
                       : stalled + setbacks < 3 ? 1
                                                : 1 / LENIENCE;
        if (model->residual <= allowed_residual(model, scale, finer))
            return !model->full && isfinite(model->residual);
        if (!(model->residual <
              plas_smaller(WILD * plas_larger(before, scale), UNDOING * before)) &&
            it.control.gap == 0) {
            if (++setbacks > MOST_SETBACKS || !(model->residual < INFINITY))
                return false;
            take_back(model, yielded);
            caution *= AFTER_SETBACK;
            continue;
        }
        it.control.gap = 0;
        if (model->residual < 0.7 * best)
            stalled = 0;
        else if (++stalled > MOST_STALLED)
            return false;
        best = plas_smaller(best, model->residual);
        caution = plas_larger(caution / 2, FIRMNESS_PER_RESIDUAL);
    }
    return false;
}

bool plas_model_sharpen(plas_model *model) {
    if (model->last_correction < SETTLED && model->unstable_modes == 0)
        return true;
    return plas_model_solve(model, LEAST_FIRMNESS, true);
}

void plas_model_take_tangent(plas_model *model, double factor_change) {
    plas_model_follow(model, 0, factor_change, model->last_step);
    plas_stations_take_tangent(model);
}

bool plas_model_aim(plas_model *model) {
    plas_model_predict(model, 0);
    plas_model_evaluate(model);
    /* Whether a yielded station goes on flowing is not yet known; too stiff is the safer guess. */
    if (!plas_model_solve(model, AIMING_FIRMNESS, true))
        return false;
    plas_model_take_tangent(model, 1);
    return true;
}
