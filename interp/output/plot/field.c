/* A column over a grid of two others: contours of numbers, or a map of classes. */
#include <stdlib.h>
#include <string.h>

#include "interp/output/format.h"
#include "interp/output/plot/chart.h"

enum { USUAL_LEVELS = 10, MAX_LEVELS = 100, MAX_CLASSES = 24, SPARSEST = 16 };

typedef struct {
    double *x, *y; /* rising */
    int columns, rows;
    double *z; /* row by row; NAN where there is none */
} Grid;

static int by_size(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double *distinct(Vm *vm, const double *numbers, int count, int *kept) {
    double *sorted = scratch(vm, count, sizeof *sorted);
    int finite = 0;
    for (int i = 0; i < count; i++)
        if (isfinite(numbers[i]))
            sorted[finite++] = numbers[i];
    qsort(sorted, finite, sizeof *sorted, by_size);
    *kept = 0;
    for (int i = 0; i < finite; i++)
        if (!*kept || sorted[i] != sorted[*kept - 1])
            sorted[(*kept)++] = sorted[i];
    return sorted;
}

static size_t position(const double *sorted, int count, double number) {
    return (const double *)bsearch(&number, sorted, count, sizeof number, by_size) - sorted;
}

static Grid make_grid(Chart *chart, const Layer *layer, const double *z) {
    Vm *vm = chart->vm;
    const double *x = axis_column(vm, &chart->figure->x, layer, "x", layer->x);
    const double *y = axis_column(vm, &chart->figure->y, layer, "y", layer->y[0]);
    int count = table_rows(layer->table);
    Grid grid = {0};
    grid.x = distinct(vm, x, count, &grid.columns);
    grid.y = distinct(vm, y, count, &grid.rows);
    size_t size = (size_t)grid.columns * grid.rows;
    const char *help =
        "sweep exactly two keys, each over two values or more, and name them as x and y";
    if (grid.columns < 2 || grid.rows < 2 || size > (size_t)SPARSEST * count || layer->y[1])
        fail(vm, layer_span(layer, "z"), help, "`%s` and `%s` do not form a grid", layer->x,
             layer->y[0]);
    grid.z = scratch(vm, size, sizeof *grid.z);
    bool *is_set = scratch(vm, size, sizeof *is_set);
    for (size_t i = 0; i < size; i++)
        grid.z[i] = NAN;
    for (int i = 0; i < count; i++) {
        if (is_gap((Point){x[i], y[i]}))
            continue;
        size_t at =
            position(grid.y, grid.rows, y[i]) * grid.columns + position(grid.x, grid.columns, x[i]);
        if (is_set[at])
            fail(vm, layer_span(layer, "z"), help, "two rows have the same `%s` and `%s`", layer->x,
                 layer->y[0]);
        is_set[at] = true;
        grid.z[at] = isfinite(z[i]) ? z[i] : NAN;
    }
    return grid;
}

/* ---- Contours, by marching squares. Edge 2n runs right from node n, and edge 2n + 1 up. ---- */

typedef struct {
    const Grid *grid;
    double level;
    int (*links)[2]; /* the edges that the contour goes on to from each; -1 for none */
} March;

static int far_node(const Grid *grid, int edge) {
    return edge / 2 + (edge % 2 ? grid->columns : 1);
}

static Point crossing(const March *march, int edge) {
    const Grid *grid = march->grid;
    int near = edge / 2, far = far_node(grid, edge);
    double share = (march->level - grid->z[near]) / (grid->z[far] - grid->z[near]);
    Point from = {grid->x[near % grid->columns], grid->y[near / grid->columns]};
    Point to = {grid->x[far % grid->columns], grid->y[far / grid->columns]};
    return moved(from, (Point){to.x - from.x, to.y - from.y}, share);
}

static void join(const March *march, int a, int b) {
    march->links[a][march->links[a][0] >= 0] = b;
    march->links[b][march->links[b][0] >= 0] = a;
}

static void cross_square(const March *march, int node) {
    const Grid *grid = march->grid;
    const double *z = grid->z;
    int above = node + grid->columns, crossed[4], count = 0;
    double middle = (z[node] + z[node + 1] + z[above] + z[above + 1]) / 4;
    const int edges[] = {2 * node, 2 * (node + 1) + 1, 2 * above, 2 * node + 1};
    for (int i = 0; i < COUNT_OF(edges) && !isnan(middle); i++)
        if ((z[edges[i] / 2] < march->level) != (z[far_node(grid, edges[i])] < march->level))
            crossed[count++] = edges[i];
    /* At a saddle the middle says which corners are cut off. */
    int first = count == 4 && (middle < march->level) != (z[node] < march->level);
    for (int i = 0; i + 1 < count; i += 2)
        join(march, crossed[i + first], crossed[(i + first + 1) % count]);
}

static void follow(const March *march, int edge, Trace *trace) {
    for (int previous = -1; edge >= 0;) {
        trace_add(trace, crossing(march, edge));
        int *links = march->links[edge], next = links[0] == previous ? links[1] : links[0];
        links[0] = links[1] = -1;
        previous = edge;
        edge = next;
    }
    trace_add(trace, GAP);
}

static void trace_contour(const March *march, Trace *trace) {
    const Grid *grid = march->grid;
    int edges = 2 * grid->columns * grid->rows;
    memset(march->links, -1, edges * sizeof *march->links);
    for (int row = 0; row + 1 < grid->rows; row++)
        for (int column = 0; column + 1 < grid->columns; column++)
            cross_square(march, row * grid->columns + column);
    for (int loops = 0; loops < 2; loops++) /* lines with ends first, each from one end */
        for (int edge = 0; edge < edges; edge++)
            if (march->links[edge][0] >= 0 && (loops || march->links[edge][1] < 0))
                follow(march, edge, trace);
}

static int usual_levels(const Grid *grid, double *levels) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < grid->columns * grid->rows; i++) {
        least = fmin(least, grid->z[i]);
        most = fmax(most, grid->z[i]);
    }
    if (!(most - least > 1e-9 * fmax(fabs(least), fabs(most))))
        return 0;
    double step = round_step((most - least) / USUAL_LEVELS), first = floor(least / step) + 1;
    int count = 0;
    for (; count < MAX_LEVELS && (first + count) * step < most; count++)
        levels[count] = (first + count) * step;
    return count;
}

static int given_levels(Vm *vm, const Axis *z, const Argument *given, double *levels) {
    int count = is_sequence(given->value) ? given->value.list->count : 1;
    if (count > MAX_LEVELS)
        fail(vm, given->span, "choose fewer", "there may be at most %d levels", MAX_LEVELS);
    for (int i = 0; i < count; i++)
        levels[i] = axis_number(
            vm, z, is_sequence(given->value) ? given->value.list->items[i] : given->value, "levels",
            given->span);
    return count;
}

static void draw_contours(Chart *chart, const Layer *layer, const Grid *grid, const Axis *z,
                          const Argument *given) {
    Vm *vm = chart->vm;
    double levels[MAX_LEVELS];
    int count = given ? given_levels(vm, z, given, levels) : usual_levels(grid, levels), drawn = 0;
    March march = {grid, 0,
                   scratch(vm, (size_t)2 * grid->columns * grid->rows, sizeof *march.links)};
    for (int i = 0; i < count; i++) {
        Look look = {ramp(count > 1 ? 0.85 * i / (count - 1) : 0.25), 1.5, .pen = i + 1};
        Trace *trace = figure_trace(chart->figure, look, NULL);
        march.level = levels[i];
        trace_contour(&march, trace);
        drawn += trace->count > 0;
        figure_label(chart->figure, (Label){typeset_number(vm, levels[i], SHOWN_DIGITS),
                                            .colour = INK, .on = trace});
    }
    if (!drawn)
        warn(vm, layer_span(layer, "z"), "`print` the table to see its values",
             "`%s` crosses none of the levels, so there is no contour", layer->z);
    chart->figure->caption =
        format(vm, "Contours of %s", layer->labels[0] ? layer->labels[0] : z->title);
}

/* ---- Classes ---- */

/* Halfway from a node to the one before it. */
static double boundary(const double *nodes, int count, int index) {
    return (nodes[index ? index - 1 : 0] + nodes[index < count ? index : count - 1]) / 2;
}

static void draw_classes(Chart *chart, const Layer *layer, const Grid *grid, const List *names) {
    Figure *figure = chart->figure;
    if (names->count > MAX_CLASSES)
        fail(chart->vm, layer_span(layer, "z"),
             "choose a column of numbers, or one with fewer names",
             "a map can show at most %d classes", MAX_CLASSES);
    Trace *traces[MAX_CLASSES];
    for (int i = 0; i < names->count; i++) {
        int shade = i / HUE_COUNT;
        Look area = {tint(hue(i), 0.5 / (1 + shade)), 1, .filled = true, .is_backdrop = true};
        Look letters = {.pen = i + 1, .mark = DISC};
        traces[i] = figure_trace(figure, figure->in_terminal ? letters : area,
                                 names->items[i].string->chars);
    }
    for (int row = 0; row < grid->rows; row++) {
        const double *z = &grid->z[row * grid->columns];
        for (int start = 0, end; start < grid->columns; start = end) {
            for (end = start + 1;
                 !figure->in_terminal && end < grid->columns && z[end] == z[start];)
                end++;
            if (isnan(z[start]))
                continue;
            if (figure->in_terminal)
                trace_add(traces[(int)z[start]], (Point){grid->x[start], grid->y[row]});
            else
                trace_box(traces[(int)z[start]], (Box){boundary(grid->x, grid->columns, start),
                                                       boundary(grid->y, grid->rows, row),
                                                       boundary(grid->x, grid->columns, end),
                                                       boundary(grid->y, grid->rows, row + 1)});
        }
    }
    figure->key_below = true;
    chart->hues_used = HUE_COUNT - 1; /* black shows on every class */
}

void chart_field(Chart *chart, const Layer *layer, const Argument *levels) {
    Figure *figure = chart->figure;
    Axis z = {0};
    Grid grid = make_grid(chart, layer, axis_column(chart->vm, &z, layer, "z", layer->z));
    figure->x.is_tight = figure->y.is_tight = true;
    Trace *bounds = figure_trace(figure, (Look){.pen = PEN_HIDDEN}, NULL);
    trace_line(bounds, (Point){grid.x[0], grid.y[0]},
               (Point){grid.x[grid.columns - 1], grid.y[grid.rows - 1]});
    chart->hues_used = 1;
    if (z.names)
        draw_classes(chart, layer, &grid, z.names);
    else
        draw_contours(chart, layer, &grid, &z, levels);
}
