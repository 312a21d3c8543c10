/* What the analyses add to the charts of their tables: events, peaks, zones and supports. */
#include "interp/output/plot/chart.h"
#include "interp/output/plot/pictures.h"

enum { MAX_NAMED_EVENTS = 60 };

static void mark_point(Chart *chart, double x, double y, const char *text) {
    Figure *figure = chart->figure;
    Point at = {x / figure->x.unit.factor, y / figure->y.unit.factor};
    if (is_gap(at))
        return;
    trace_add(figure_trace(figure, (Look){BLACK, .mark = DISC}, NULL), at);
    figure_label(figure, (Label){text, at, {-1, 1}, INK});
}

/* The y of a layer where its x first reaches a value; NAN if it never does. */
static double curve_at(const Layer *layer, double x) {
    const Table *table = layer->table;
    for (int row = 1; row < table_rows(table); row++) {
        double before = number_at(table, row - 1, layer->x),
               after = number_at(table, row, layer->x);
        if (before <= x && x <= after && before < after) {
            double share = (x - before) / (after - before);
            return (1 - share) * number_at(table, row - 1, layer->y[0]) +
                   share * number_at(table, row, layer->y[0]);
        }
    }
    return NAN;
}

static void mark_history(Chart *chart, const Layer *layer, Result *result) {
    static const char *const moments[][2] = {{"t_hinge", "hinge forms"},
                                             {"t_phase2", "side hinges form"},
                                             {"t_collapse", "collapse"},
                                             {"t_crack", "crack"}};
    Vm *vm = chart->vm;
    for (int i = 0; i < COUNT_OF(moments); i++) {
        double t = number_named(vm, result, moments[i][0]);
        mark_point(chart, t, curve_at(layer, t), moments[i][1]);
    }
    double yields = number_named(vm, result, "t_yield");
    if (isnan(number_named(vm, result, "t_hinge")))
        mark_point(chart, yields, curve_at(layer, yields), "first yield");
    const Call *load = model_get(&result->model, PART_LOAD, "");
    double ends = load && is_result_of(result, "dynamic") ? arg_number(load, "t") : NAN;
    mark_point(chart, ends, curve_at(layer, ends), "load ends");
}

/* Reversed loads give negative factors, so the peak is the largest in size. */
static void mark_peak(Chart *chart, const Layer *layer) {
    const Table *table = layer->table;
    int up = table_column(table, layer->y[0]), peak = 0;
    for (int row = 1; row < table_rows(table); row++)
        if (fabs(table_cell(table, row, up).number) > fabs(table_cell(table, peak, up).number))
            peak = row;
    Value height = table_cell(table, peak, up);
    if (peak + 1 < table_rows(table))
        mark_point(chart, number_at(table, peak, layer->x), height.number,
                   format(chart->vm, "peak %s", typeset_value(chart->vm, height)));
}

/* The row of `hinges`, from 1, that an event concerns: the nearest in its member. 0 for none. */
static int hinge_number(const Table *hinges, const Table *events, int event) {
    Point place = {number_at(events, event, "x"), number_at(events, event, "y")};
    double least = INFINITY;
    int number = 0;
    for (int row = 0; row < table_rows(hinges); row++) {
        double gap =
            distance(place, (Point){number_at(hinges, row, "x"), number_at(hinges, row, "y")});
        if (gap < least &&
            same_cell(cell_named(hinges, row, "member"), cell_named(events, event, "member"))) {
            least = gap;
            number = row + 1;
        }
    }
    return number;
}

static void number_events(Chart *chart, const Layer *layer) {
    const Table *table = layer->table;
    const double *x = axis_column(chart->vm, &chart->figure->x, layer, "x", layer->x);
    const double *y = axis_column(chart->vm, &chart->figure->y, layer, "y", layer->y[0]);
    Trace *start = figure_trace(chart->figure, chart->families[0]->look, NULL);
    start->look.mark = NO_MARK;
    chart->figure->x.shows_zero = chart->figure->y.shows_zero = true;
    const Model *model = &layer->source.result->model;
    bool starts_at_rest = true;
    for (int i = 0; i < model_count(model, PART_LOAD); i++)
        starts_at_rest &= !arg_flag(model_at(model, PART_LOAD, i), "constant");
    if (starts_at_rest)
        trace_line(start, (Point){0}, (Point){x[0], y[0]});
    const Table *hinges = table_named(chart->vm, layer->source.result, "hinges");
    for (int row = 0; row < table_rows(table) && row < MAX_NAMED_EVENTS; row++) {
        const char *event = typeset_value(chart->vm, cell_named(table, row, "event"));
        bool yields = same_text(event, "hinge") || same_text(event, "yield");
        int number = hinges ? hinge_number(hinges, table, row) : 0;
        const char *text = number && (yields || same_text(event, "close"))
                               ? format(chart->vm, "%d%s", number, yields ? "" : " closes")
                               : event;
        figure_label(
            chart->figure,
            (Label){text, {x[row], y[row]}, yields ? (Point){-1, 1} : (Point){1, -1}, INK});
    }
}

static void mark_column(Chart *chart, Result *result) {
    Vm *vm = chart->vm;
    Figure *figure = chart->figure;
    for (int i = 0; i < figure->traces.count; i++) {
        Trace *curve = figure->traces.items[i];
        bool is_reference = same_text(curve->name, "fibre");
        curve->look.colour = is_reference ? BLACK : hue(i % (HUE_COUNT - 1));
        curve->look.dash = is_reference ? SOLID : i / (HUE_COUNT - 1) % DASH_COUNT;
        curve->look.width = is_reference ? 2.6 : 1.4;
    }
    double sigma = number_named(vm, result, "sigma");
    mark_point(chart, number_named(vm, result, "slenderness"), sigma,
               format(vm, "this bar, %s", typeset_quantity(vm, sigma, MEASURE_STRESS)));
    /* Euler's curve rises without end, and would flatten the others. */
    double squash = number_named(vm, result, "P_squash") / number_named(vm, result, "P") * sigma;
    if (same_text(result->method, "all") || same_text(result->method, "euler"))
        figure->y.high = 1.4 * fmax(squash, sigma) / figure->y.unit.factor;
    figure->y.shows_zero = true;
}

/* The part of a curve between two places, whose x never falls. */
static void add_stretch(const Chart *chart, const Layer *layer, double from, double to,
                        Trace *trace) {
    Point unit = {chart->figure->x.unit.factor, chart->figure->y.unit.factor};
    trace_add(trace, (Point){from / unit.x, curve_at(layer, from) / unit.y});
    for (int row = 0; row < table_rows(layer->table); row++) {
        double x = number_at(layer->table, row, layer->x);
        if (x > from && x < to)
            trace_add(trace,
                      (Point){x / unit.x, number_at(layer->table, row, layer->y[0]) / unit.y});
    }
    trace_path(trace, &(Point){to / unit.x, curve_at(layer, to) / unit.y}, 1);
}

static void mark_zones(Chart *chart, const Layer *layer, Result *result) {
    static const struct {
        const char *name;
        Look look;
    } kinds[] = {{"yielded on one side", {ORANGE, 5, .pen = 2}},
                 {"two points on one side", {PURPLE, 5, .pen = 3}},
                 {"yielded on both sides", {VERMILION, 8, .pen = 5}}};
    const Table *zones = table_named(chart->vm, result, "zones");
    for (int i = 0; zones && i < COUNT_OF(kinds); i++) {
        Trace *trace = figure_trace(chart->figure, kinds[i].look, kinds[i].name);
        for (int row = 0; row < table_rows(zones); row++)
            if (number_at(zones, row, "zone") == i + 1)
                add_stretch(chart, layer, number_at(zones, row, "from"),
                            number_at(zones, row, "to"), trace);
    }
}

/* A mark on the curve at the x of each row of `places`. */
static void mark_places(const Chart *chart, const Layer *layer, const Table *places, Trace *trace) {
    for (int row = 0; places && row < table_rows(places); row++) {
        double x = number_at(places, row, "x");
        trace_add(trace, (Point){x / chart->figure->x.unit.factor,
                                 curve_at(layer, x) / chart->figure->y.unit.factor});
    }
}

static void mark_beam(Chart *chart, const Layer *layer, Result *result) {
    Vm *vm = chart->vm;
    Figure *figure = chart->figure;
    Layer residual = *layer;
    residual.table = table_named(vm, result, "residual");
    if (residual.table) {
        figure->traces.items[0]->name = layer->labels[0] ? layer->labels[0] : "under the load";
        residual.style = STYLE_DASHED;
        residual.labels[0] = "after unloading";
        chart->hues_used = 2; /* green, apart from the zones */
        chart_layer(chart, &residual);
    }
    mark_zones(chart, layer, result);
    Trace *supports = figure_trace(figure, (Look){INK, .pen = 3, TRIANGLE, .size = 10}, "support");
    mark_places(chart, layer, table_named(vm, result, "reactions"), supports);
    Trace *marks = figure_trace(figure, (Look){INK, .pen = 1, RING, .size = 13}, "plastic hinge");
    mark_places(chart, layer, table_named(vm, result, "hinges"), marks);
    double x = number_named(vm, result, "x_max"), w = curve_at(layer, x);
    if (same_text(layer->y[0], "w"))
        mark_point(chart, x, w, typeset_quantity(vm, w, MEASURE_LENGTH));
    figure->x.has_margin = figure->y.has_margin = true;
}

void add_marks(Chart *chart, const Layer *layer, Result *result, bool is_usual) {
    Vm *vm = chart->vm;
    const char *name = layer->table_name;
    if (same_text(name, "history") && same_text(layer->x, "t") && !layer->y[1] &&
        !chart->figure->y.names)
        mark_history(chart, layer, result);
    if (same_text(name, "shape") && same_text(layer->x, "x") && !layer->y[1] && !layer->by[0] &&
        !chart->figure->y.names)
        mark_beam(chart, layer, result);
    if (!is_usual)
        return;
    if (same_text(name, "curves")) {
        mark_column(chart, result);
    } else if (same_text(name, "path") &&
               (is_result_of(result, "column") || is_result_of(result, "pushover"))) {
        mark_peak(chart, layer);
    } else if (same_text(name, "events")) {
        number_events(chart, layer);
    } else if (same_text(name, "interaction")) {
        mark_point(chart, number_named(vm, result, "N"), number_named(vm, result, "Mp_N"), "Mp_N");
    } else if (same_text(name, "limit_curve") && !arg_given(layer->call, "ylabel")) {
        chart->figure->y.title = "M/Mel";
    } else if (same_text(name, "curvature")) {
        double M = number_named(vm, result, "M");
        mark_point(chart, number_named(vm, result, "kappa"), M,
                   typeset_quantity(vm, M, MEASURE_MOMENT));
    }
}
