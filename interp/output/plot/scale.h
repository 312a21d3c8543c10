/* The range and ticks of an axis. */
#ifndef INTERP_OUTPUT_PLOT_SCALE_H
#define INTERP_OUTPUT_PLOT_SCALE_H

#include "interp/output/plot/figure.h"

enum { MAX_TICKS = 256 };

typedef struct {
    double at;        /* in pixels */
    const char *text; /* NULL for a minor tick */
} Tick;

typedef struct {
    const Axis *axis;
    double low, high; /* logarithms on a logarithmic axis */
    double pixels;
    const char *multiplier; /* of the numbers at the ticks: "×10⁻⁶"; NULL for none */
    Tick ticks[MAX_TICKS];
    int tick_count;
} Scale;

/* The data run from `least` to `most`. */
const Scale *scale_new(Vm *vm, const Axis *axis, double least, double most, double pixels,
                       bool is_upright);

/* NAN for what a logarithmic axis cannot show. */
double scale_place(const Scale *scale, double value);

#endif
