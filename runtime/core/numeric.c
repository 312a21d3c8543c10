#include "runtime/core/numeric.h"

#include <float.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_min.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum {
    MAX_ITERATIONS = 500, /* Brent needs at most about the square of bisection's count */
    MAX_INTERVALS = 1000,
    END_PROBES = 6 /* samples that close in on an end, each ten times nearer */
};

/* GSL evaluates the ends of a bracket again; they may cost a whole analysis each. */
typedef struct {
    plas_function f;
    void *data;
    double a, fa, b, fb;
} bracket;

static double bracketed(double x, void *data) {
    const bracket *ends = data;
    if (x == ends->a)
        return ends->fa;
    return x == ends->b ? ends->fb : ends->f(x, ends->data);
}

plas_status plas_root(plas_function f, void *data, double a, double b, double tolerance,
                      double *root) {
    bracket ends = {.f = f, .data = data, .a = fmin(a, b), .b = fmax(a, b)};
    ends.fa = f(ends.a, data);
    ends.fb = f(ends.b, data);
    if (!isfinite(ends.fa) || !isfinite(ends.fb))
        return PLAS_NO_CONVERGENCE;
    if (ends.fa == 0 || ends.fb == 0) {
        *root = ends.fa == 0 ? ends.a : ends.b;
        return PLAS_OK;
    }
    if ((ends.fa < 0) == (ends.fb < 0))
        return PLAS_INVALID;
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return PLAS_NO_MEMORY;
    gsl_function function = {bracketed, &ends};
    double floor = DBL_EPSILON * DBL_EPSILON * (ends.b - ends.a); /* for a root at zero */
    int state = gsl_root_fsolver_set(solver, &function, ends.a, ends.b);
    plas_status status = PLAS_NO_CONVERGENCE;
    for (int i = 0; state == GSL_SUCCESS && status != PLAS_OK && i < MAX_ITERATIONS; i++) {
        state = gsl_root_fsolver_iterate(solver);
        if (state == GSL_SUCCESS &&
            gsl_root_test_interval(gsl_root_fsolver_x_lower(solver),
                                   gsl_root_fsolver_x_upper(solver), floor,
                                   fmax(tolerance, 4 * DBL_EPSILON)) == GSL_SUCCESS)
            status = PLAS_OK;
    }
    *root = gsl_root_fsolver_root(solver);
    gsl_root_fsolver_free(solver);
    return status;
}

typedef struct {
    double x, f;
} sample;

static plas_status refine_minimum(gsl_function *function, sample low, sample *best, sample high) {
    gsl_min_fminimizer *solver = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent);
    if (!solver)
        return PLAS_NO_MEMORY;
    int state = gsl_min_fminimizer_set_with_values(solver, function, best->x, best->f, low.x, low.f,
                                                   high.x, high.f);
    plas_status status = PLAS_NO_CONVERGENCE;
    /* A smooth minimum is flat: it cannot be placed closer than the root of the precision. */
    double resolution = 4 * sqrt(DBL_EPSILON);
    for (int i = 0; state == GSL_SUCCESS && status != PLAS_OK && i < MAX_ITERATIONS; i++) {
        state = gsl_min_fminimizer_iterate(solver);
        *best =
            (sample){gsl_min_fminimizer_x_minimum(solver), gsl_min_fminimizer_f_minimum(solver)};
        double width = gsl_min_fminimizer_x_upper(solver) - gsl_min_fminimizer_x_lower(solver);
        if (state == GSL_SUCCESS && width <= resolution * (fabs(best->x) + high.x - low.x))
            status = PLAS_OK;
    }
    gsl_min_fminimizer_free(solver);
    return status;
}

plas_status plas_minimize(plas_function f, void *data, double a, double b, int samples, double *x,
                          double *least) {
    double start = fmin(a, b), length = fabs(b - a);
    sample best = {start, f(start, data)}, low = best, high = best, previous = best;
    for (int i = 1; i <= samples && isfinite(previous.f); i++) {
        sample next = {.x = i == samples ? fmax(a, b) : start + length * i / samples};
        next.f = f(next.x, data);
        if (next.f < best.f) {
            low = previous;
            best = high = next;
        } else if (previous.x == best.x) {
            high = next;
        }
        previous = next;
    }
    if (!isfinite(previous.f))
        return PLAS_NO_CONVERGENCE;
    /* Brent needs a point below both neighbours: look between a tie, or just inside an end. */
    double reach = 0.5;
    for (int i = 0; i < END_PROBES && !(best.f < low.f && best.f < high.f); i++) {
        sample other = best.x == high.x ? low : high;
        sample probe = {.x = best.x + (other.x - best.x) * reach};
        probe.f = f(probe.x, data);
        if (!isfinite(probe.f))
            return PLAS_NO_CONVERGENCE;
        if (probe.f < best.f)
            best = probe;
        reach /= 10;
    }
    plas_status status = PLAS_OK;
    if (best.f < low.f && best.f < high.f)
        status = refine_minimum(&(gsl_function){f, data}, low, &best, high);
    *x = best.x;
    *least = best.f;
    return status;
}

plas_status plas_integrate(plas_function f, void *data, double a, double b, double tolerance,
                           double *integral) {
    gsl_function function = {f, data};
    double error, magnitude, spread;
    gsl_integration_qk21(&function, a, b, integral, &error, &magnitude, &spread);
    if (!isfinite(*integral))
        return PLAS_NO_CONVERGENCE;
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(MAX_INTERVALS);
    if (!workspace)
        return PLAS_NO_MEMORY;
    double relative = fmax(tolerance, 100 * DBL_EPSILON);
    int state = gsl_integration_qags(&function, a, b, relative * magnitude, relative, MAX_INTERVALS,
                                     workspace, integral, &error);
    gsl_integration_workspace_free(workspace);
    return state == GSL_SUCCESS && isfinite(*integral) ? PLAS_OK : PLAS_NO_CONVERGENCE;
}
