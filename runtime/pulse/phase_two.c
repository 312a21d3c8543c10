/* Phase II, which the paper names but does not solve. Side hinges fixed at l/2 would let the moment
 * just inboard pass -Mp, so they travel inward. M = -Mp and dM/dx = 0 at each, with a continuous
 * velocity, give the equations here. Lengths along the bar are in l, deflections in Mp/P and times
 * in 1/k, which leaves one parameter: the velocity at the onset. */
#include <math.h>
#include <stddef.h>

#include "runtime/pulse/march_internal.h"
#include "runtime/pulse/phases_internal.h"

enum {
    TIME,
    RISE, /* the deflection gained along the straight inner piece */
    W,
    V,
    SIDE, /* from the support to the side hinge */
    KINK, /* the inner piece's angular velocity less the outer's */
    VARIABLES
};

/* Past this rise a plastic zone of finite length opens, whose equation is ill-posed. */
static const double RISE_LIMIT = 6;

static void rates(const double *y, double *rate, const void *data) {
    (void)data;
    double inner = 1 - y[SIDE], per_outer = 1 / y[SIDE], per_inner = 1 / inner;
    double slope = y[RISE] * per_inner;
    /* Each piece's angular acceleration times its length. */
    double outer_swing = (1 + y[W] - slope) * per_outer * per_outer;
    double inner_swing = (2 * y[RISE] - 8) * per_inner * per_inner;
    rate[W] = y[V];
    rate[V] = (4.0 / 3 * y[RISE] - 4) * per_inner * per_inner;
    rate[KINK] = inner_swing * per_inner - outer_swing * per_outer;
    rate[SIDE] = (outer_swing + inner_swing - rate[V]) / y[KINK];
    rate[RISE] = (y[V] + y[SIDE] * y[KINK]) * inner - slope * rate[SIDE];
}

/* The kink starts at zero, so the equations are singular at the onset and stiff near it. Their
 * series in time, which is asymptotic, takes the motion clear: to about 2e-7 with these terms,
 * while the deflection gains SERIES_REACH. */
enum { TERMS = 10 };
static const double SERIES_REACH = 1.2;
static const double TOLERANCE = 1e-6;

typedef struct {
    double y[VARIABLES][TERMS];
    double slope[TERMS], inner[TERMS], outer_squared[TERMS], inner_squared[TERMS];
    double outer_swing[TERMS], inner_swing[TERMS], outer_spin[TERMS], inner_spin[TERMS];
    double acceleration[TERMS];
} series;

/* Term n of a times b, leaving out the terms of a before `first`. */
static inline double product(const double *a, const double *b, int first, int n) {
    double sum = 0;
    for (int i = first; i <= n; i++)
        sum += a[i] * b[n - i];
    return sum;
}

/* Sets term n of a quotient from term n of its numerator. */
static inline void divide(double *quotient, double numerator, const double *by, int n) {
    quotient[n] = (numerator - product(by, quotient, 1, n)) / by[0];
}

/* Term n of everything in rates(), given term n of the slope, deflection and side. */
static void derive(series *s, int n) {
    double unit = n == 0;
    s->inner[n] = unit - s->y[SIDE][n];
    s->y[RISE][n] = product(s->slope, s->inner, 0, n);
    s->outer_squared[n] = product(s->y[SIDE], s->y[SIDE], 0, n);
    s->inner_squared[n] = s->outer_squared[n] + 2 * s->inner[n] - unit;
    divide(s->outer_swing, unit + s->y[W][n] - s->slope[n], s->outer_squared, n);
    divide(s->inner_swing, 2 * s->y[RISE][n] - 8 * unit, s->inner_squared, n);
    divide(s->acceleration, 4.0 / 3 * s->y[RISE][n] - 4 * unit, s->inner_squared, n);
}

static void expand(series *s, double v) {
    /* How fast the numerator of the side's rate falls as the side moves in, at the onset. */
    const double side_stiffness = 56;
    *s = (series){.slope = {PLAS_PHASE_TWO_ONSET}};
    s->y[TIME][1] = 1;
    s->y[W][0] = PLAS_PHASE_TWO_ONSET;
    s->y[V][0] = v;
    s->y[SIDE][0] = 0.5;
    derive(s, 0);
    for (int n = 1; n < TERMS; n++) {
        divide(s->outer_spin, s->outer_swing[n - 1], s->y[SIDE], n - 1);
        divide(s->inner_spin, s->inner_swing[n - 1], s->inner, n - 1);
        s->y[W][n] = s->y[V][n - 1] / n;
        s->y[V][n] = s->acceleration[n - 1] / n;
        s->y[KINK][n] = (s->inner_spin[n - 1] - s->outer_spin[n - 1]) / n;
        s->slope[n] = (s->y[V][n - 1] + product(s->y[SIDE], s->y[KINK], 0, n - 1)) / n;
        derive(s, n);
        double unbalanced = s->outer_swing[n] + s->inner_swing[n] - s->acceleration[n];
        for (int i = 1; i < n; i++)
            unbalanced -= i * s->y[SIDE][i] * s->y[KINK][n + 1 - i];
        s->y[SIDE][n] = unbalanced / side_stiffness;
        derive(s, n);
    }
}

static void start(double v, double time, double *y) {
    series s;
    expand(&s, v);
    for (int i = 0; i < VARIABLES; i++) {
        y[i] = 0;
        for (int n = TERMS - 1; n >= 0; n--)
            y[i] = y[i] * time + s.y[i][n];
    }
}

plas_status plas_pulse_phase_two(const plas_pulse_hinge *hinge, double elapsed,
                                 plas_pulse_three_hinges *state, plas_context *context) {
    double speed = hinge->k * hinge->balance, until = hinge->k * elapsed;
    double v = plas_pulse_onset_velocity(hinge) / speed;
    double clear = (sqrt(v * v + 16 * SERIES_REACH) - v) / 8; /* w gains v t + 4 t^2 */
    double y[VARIABLES];
    start(v, fmin(until, clear), y);
    state->collapsed = false;
    if (until > clear) {
        plas_march march = {rates, NULL, VARIABLES, RISE_LIMIT, clear / 2, TOLERANCE};
        plas_status status = plas_march_on(&march, until, y, &state->collapsed, context);
        if (status != PLAS_OK)
            return plas_fail(context, status,
                             (plas_fault){.reason = "the side hinges could not be followed"});
    }
    state->elapsed = y[TIME] / hinge->k;
    state->w = y[W] * hinge->balance;
    state->v = y[V] * speed;
    state->side = y[SIDE];
    return PLAS_OK;
}
