#include "runtime/column/bar.h"

#include <math.h>

#include "runtime/core/numeric.h"
#include "runtime/section/section.h"

/* The least positive root of tan u = u: kL of a bar clamped at one end and pinned at the other. */
static const double PROPPED = 4.493409457909064;

static plas_status invalid(plas_context *context, const char *reason) {
    return plas_fail(context, PLAS_INVALID, (plas_fault){.reason = reason});
}

static plas_status invalid_history(plas_context *context, const char *reason, int index) {
    return plas_fail(
        context, PLAS_INVALID,
        (plas_fault){.reason = reason,
                     .remedy = "list two or more (t, P) points by rising time, from t = 0 or later",
                     .index = index});
}

plas_status plas_bar_check(const plas_bar *bar, plas_context *context) {
    if (!bar->section)
        return invalid(context, "the bar has no section");
    if (!(bar->L > 0 && isfinite(bar->L)))
        return invalid(context, "the bar's length must be positive");
    if (!(bar->e >= 0 && isfinite(bar->e)))
        return invalid(context, "the bar's bow must be zero or positive");
    return PLAS_OK;
}

double plas_effective_length_factor(plas_ends ends) {
    switch (ends) {
    case PLAS_ENDS_CANTILEVER:
        return 2;
    case PLAS_ENDS_FIXED:
        return 0.5;
    case PLAS_ENDS_FIXED_PINNED:
        return PLAS_PI / PROPPED;
    default:
        return 1;
    }
}

double plas_buckling_length(const plas_bar *bar) {
    return plas_effective_length_factor(bar->ends) * bar->L;
}

double plas_euler_load(const plas_bar *bar) {
    double k = PLAS_PI / plas_buckling_length(bar);
    return k * k * bar->section->EI;
}

/* The propped mode is sin us - u cos us + u (1 - s); it peaks at 2 pi where us = 2 atan u. */
double plas_mode_shape(plas_ends ends, double s) {
    double angle = PLAS_PI * s / plas_effective_length_factor(ends);
    if (ends == PLAS_ENDS_PINNED)
        return sin(angle);
    if (ends == PLAS_ENDS_FIXED_PINNED)
        return (sin(angle) + PROPPED * (1 - s - cos(angle))) / (2 * PLAS_PI);
    return plas_mode_amplitude(ends) * (1 - cos(angle));
}

double plas_mode_slope(plas_ends ends, double s) {
    double k = PLAS_PI / plas_effective_length_factor(ends);
    if (ends == PLAS_ENDS_PINNED)
        return k * cos(k * s);
    if (ends == PLAS_ENDS_FIXED_PINNED)
        return k * (cos(k * s) + k * sin(k * s) - 1) / (2 * PLAS_PI);
    return plas_mode_amplitude(ends) * k * sin(k * s);
}

double plas_mode_peak(plas_ends ends) {
    if (ends == PLAS_ENDS_FIXED_PINNED)
        return 2 * atan(PROPPED) / PROPPED;
    return ends == PLAS_ENDS_CANTILEVER ? 1 : 0.5;
}

double plas_mode_amplitude(plas_ends ends) {
    if (ends == PLAS_ENDS_FIXED_PINNED)
        return hypot(1, PROPPED) / (2 * PLAS_PI);
    return ends == PLAS_ENDS_FIXED ? 0.5 : 1;
}

static plas_status check_history(const plas_axial_load *load, plas_context *context) {
    if (load->count < 2 || !load->times || !load->forces)
        return invalid_history(context, "a load history needs at least two points", 0);
    for (int i = 0; i < load->count; i++) {
        if (!isfinite(load->times[i]) || !isfinite(load->forces[i]))
            return invalid_history(context, "point {index} of the load history is not finite", i);
        if (load->times[i] < 0)
            return invalid_history(context, "point {index} of the load history has a negative time",
                                   i);
        if (i > 0 && load->times[i] < load->times[i - 1])
            return invalid_history(context, "point {index} of the load history goes back in time",
                                   i);
    }
    if (load->times[load->count - 1] == load->times[0])
        return invalid_history(context, "the load history lasts no time", 0);
    return PLAS_OK;
}

plas_status plas_axial_check(const plas_axial_load *load, plas_context *context) {
    if (load->kind == PLAS_AXIAL_HISTORY)
        return check_history(load, context);
    double size = load->kind == PLAS_AXIAL_STEP ? load->P : load->rate;
    if (!(size > 0 && isfinite(size)))
        return invalid(context, "the axial load must compress the bar");
    if (!(load->duration > 0))
        return invalid(context, "the axial load must last some time");
    return PLAS_OK;
}

/* How many points of the history come before t, or also at t. */
static int points_passed(const plas_axial_load *load, double t, bool inclusive) {
    int low = 0, high = load->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (load->times[middle] < t || (inclusive && load->times[middle] == t))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double force(const plas_axial_load *load, double t, bool after) {
    if (load->kind != PLAS_AXIAL_HISTORY) {
        bool acting = after ? t >= 0 && t < load->duration : t > 0 && t <= load->duration;
        if (!acting)
            return 0;
        return load->kind == PLAS_AXIAL_STEP ? load->P : load->rate * t;
    }
    int next = points_passed(load, t, after);
    if (next == 0 || next == load->count)
        return 0;
    double share = (t - load->times[next - 1]) / (load->times[next] - load->times[next - 1]);
    return (1 - share) * load->forces[next - 1] + share * load->forces[next];
}

double plas_axial_force(const plas_axial_load *load, double t) {
    return force(load, t, true);
}

double plas_axial_force_before(const plas_axial_load *load, double t) {
    return force(load, t, false);
}

double plas_axial_next_corner(const plas_axial_load *load, double t) {
    if (load->kind != PLAS_AXIAL_HISTORY) {
        if (t < 0)
            return 0;
        return t < load->duration ? load->duration : INFINITY;
    }
    int next = points_passed(load, t, true);
    return next < load->count ? load->times[next] : INFINITY;
}

double plas_axial_end(const plas_axial_load *load) {
    return load->kind == PLAS_AXIAL_HISTORY ? load->times[load->count - 1] : load->duration;
}

double plas_axial_peak(const plas_axial_load *load) {
    if (load->kind != PLAS_AXIAL_HISTORY)
        return load->kind == PLAS_AXIAL_STEP ? load->P : load->rate * load->duration;
    double peak = 0;
    for (int i = 0; i < load->count; i++)
        peak = fmax(peak, load->forces[i]);
    return peak;
}
