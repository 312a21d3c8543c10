/* Tables as curves, points, bars, contours and maps. */
#ifndef INTERP_OUTPUT_PLOT_CHART_H
#define INTERP_OUTPUT_PLOT_CHART_H

#include "interp/output/plot/figure.h"
#include "interp/output/plot/layer.h"

enum { MAX_CURVES = 500 }; /* of one layer: far more than can be told apart */

/* Larger numbers count as infinite, so that the range of an axis cannot overflow. */
#define LARGEST_DRAWN 1e300

typedef struct {
    Vm *vm;
    Figure *figure;
    int hues_used;
    bool has_overlay;
    const Trace **families; /* the curves of the first layer, whose colours an overlay shares */
    const char **family_names;
    int family_count;
} Chart;

/* The layer must be complete. */
void chart_layer(Chart *chart, const Layer *layer);

/* Contours of z, or a map if z is text. `levels` may be NULL. */
void chart_field(Chart *chart, const Layer *layer, const Argument *levels);

/* What the result adds to the chart of its table. `is_usual`: the script chose no columns. */
void add_marks(Chart *chart, const Layer *layer, Result *result, bool is_usual);

/* The numbers of a column in the unit of the axis, NAN where there is none. The first column to
 * come gives the axis its unit and title; texts become its categories. */
double *axis_column(Vm *vm, Axis *axis, const Layer *layer, const char *key, const char *name);

/* A limit or level in the unit of the axis. Fails if it has another dimension. */
double axis_number(Vm *vm, const Axis *axis, Value value, const char *key, Span span);

/* "deflection w (cm)" */
const char *axis_title(Vm *vm, const char *words, Unit unit);

#endif
