/* Charts of tables: the usual columns of each, overlays and limits. */
#include "interp/eval/eval.h"
#include "interp/output/plot/chart.h"
#include "interp/output/plot/pictures.h"

enum { MAX_OVERLAYS = 50 };

double number_named(Vm *vm, Result *result, const char *name) {
    Value value;
    return result_get(vm, result, name, &value) && value.type == VALUE_QUANTITY ? value.number
                                                                                : NAN;
}

/* What a table is usually drawn as. The first whose columns it has applies, so that `of=r.history`
 * comes out as `plot history` does. */
static const struct Habit {
    const char *also; /* a further column that tells the table apart */
    const char *x, *y[3], *by;
    Style style;
    const char *labels[2];
} habits[] = {
    {"method", "slenderness", {"sigma"}, "method", STYLE_LINES},
    {"strain_perm", "stress", {"y"}, NULL, STYLE_LINES},
    {"stress", "strain", {"stress"}, NULL, STYLE_LINES},
    {"t", "t", {"w"}, NULL, STYLE_LINES},
    {"M_hogging", "N", {"M"}, NULL, STYLE_LINES},
    {"eps", "kappa", {"M"}, NULL, STYLE_LINES},
    {"m_true", "n", {"m", "m_true"}, NULL, STYLE_BOTH, {"four points", "true section"}},
    {"shortening", "w", {"P"}, NULL, STYLE_LINES},
    {"u", "u", {"factor"}, NULL, STYLE_LINES},
    {"event", "displacement", {"factor"}, NULL, STYLE_BOTH},
    {"factor", "w", {"factor"}, NULL, STYLE_LINES},
    {"slope", "x", {"w"}, NULL, STYLE_LINES},
    {"member", "at", {"M"}, "member", STYLE_LINES},
    {"deviation", "method", {"P"}},
    {"deviation", "method", {"w_perm"}},
};

static bool fits(const struct Habit *habit, const Table *table) {
    return table_column(table, habit->also) >= 0 && table_column(table, habit->x) >= 0 &&
           table_column(table, habit->y[0]) >= 0;
}

static void follow_habit(Layer *layer) {
    const struct Habit *habit = habits;
    while (habit < habits + COUNT_OF(habits) && !fits(habit, layer->table))
        habit++;
    if (habit == habits + COUNT_OF(habits) || layer->key_count || layer->z)
        return;
    if (!layer->x && !same_text(layer->y[0], habit->x))
        layer->x = habit->x;
    if (!layer->y[0] && !same_text(layer->x, habit->y[0]))
        for (int i = 0; habit->y[i]; i++) {
            layer->y[i] = habit->y[i];
            layer->labels[i] = layer->labels[i] ? layer->labels[i] : habit->labels[i];
        }
    layer->by[0] = layer->by[0] ? layer->by[0] : habit->by;
    layer->style = layer->style ? layer->style : habit->style;
}

static const char *usual_table(const Result *result) {
    static const char *const tables[][2] = {
        {"dynamic", "history"}, {"creep", "history"}, {"column", "curves"},   {"uniaxial", "path"},
        {"pushover", "path"},   {"hinges", "events"}, {"deflection", "shape"}};
    for (int i = 0; i < COUNT_OF(tables); i++)
        if (is_result_of(result, tables[i][0]))
            return tables[i][1];
    return NULL;
}

/* The boundaries of full plasticity and of yield, each a closed curve. */
static void draw_interaction(Chart *chart, const Layer *layer) {
    static const struct {
        const char *sagging, *hogging, *name;
        Look look;
    } boundaries[] = {{"M", "M_hogging", "fully plastic", {BLUE, 1.8, SOLID, 1}},
                      {"M2", "M2_hogging", "both sides yield", {GREEN, 1.4, DASH_DOT, 3}},
                      {"Mel", "Mel_hogging", "first yield", {VERMILION, 1.4, DASHED, 2}}};
    Vm *vm = chart->vm;
    Figure *figure = chart->figure;
    bool is_titled = figure->y.title;
    const double *N = axis_column(vm, &figure->x, layer, "x", "N");
    for (int i = 0; i < COUNT_OF(boundaries); i++) {
        Trace *trace = figure_trace(figure, boundaries[i].look, boundaries[i].name);
        for (int side = 0; side < 2; side++) {
            const double *M = axis_column(vm, &figure->y, layer, "y",
                                          side ? boundaries[i].hogging : boundaries[i].sagging);
            for (int row = 0; row < table_rows(layer->table); row++)
                trace_add(trace, (Point){N[row], M[row]});
            trace_add(trace, GAP);
        }
    }
    chart->hues_used = COUNT_OF(boundaries);
    if (!is_titled)
        figure->y.title = axis_title(vm, "moment M", figure->y.unit);
}

static void draw_theory_beside(Chart *chart, Layer *main, Result *result) {
    Layer theory = *main;
    theory.table = table_named(chart->vm, result, "history_theory");
    theory.style = STYLE_DASHED;
    theory.labels[0] = "theory";
    main->labels[0] = main->labels[0] ? main->labels[0] : "fibre";
    chart_layer(chart, main);
    chart_layer(chart, &theory);
}

static void draw_main(Chart *chart, Layer *layer, Result *result) {
    bool is_usual = !layer->x && !layer->y[0] && !layer->by[0];
    follow_habit(layer);
    layer_complete(chart->vm, layer, NULL);
    if (layer->z) {
        chart_field(chart, layer, argument(layer->call, "levels"));
        return;
    }
    if (arg_given(layer->call, "levels"))
        fail(chart->vm, arg_span(layer->call, "levels"), "name the column with `z=`",
             "`levels` belongs to contours");
    if (is_usual && !chart->has_overlay && same_text(layer->table_name, "interaction"))
        draw_interaction(chart, layer);
    else if (same_text(layer->table_name, "history") && !layer->y[1] &&
             table_named(chart->vm, result, "history_theory"))
        draw_theory_beside(chart, layer, result);
    else
        chart_layer(chart, layer);
    chart->figure->y.is_reversed = table_column(layer->table, "slope") >= 0 &&
                                   same_text(layer->y[0], "w"); /* a beam's w is downward */
    if (result && !layer->key_count)
        add_marks(chart, layer, result, is_usual);
}

static void draw_overlays(Chart *chart, const Layer *main, const Argument *over) {
    Vm *vm = chart->vm;
    const Value *items = &over->value;
    int count = 1;
    if (over->value.type == VALUE_LIST && over->value.list->count) {
        Value first = over->value.list->items[0], source;
        bool is_row = first.type == VALUE_TUPLE ||
                      (first.type == VALUE_RECORD && !find_field(vm, first, "of", &source));
        items = is_row ? items : over->value.list->items;
        count = is_row ? 1 : over->value.list->count;
    }
    if (count > MAX_OVERLAYS)
        fail(vm, over->span, "put them in one table, and use `by`",
             "there may be at most %d overlays", MAX_OVERLAYS);
    for (int i = 0; i < count; i++) {
        Layer layer = overlay_layer(vm, items[i], over->span);
        layer_open(vm, &layer, main);
        layer_complete(vm, &layer, main);
        chart_layer(chart, &layer);
    }
}

static void limit_axis(const Plot *plot, Axis *axis, const char *name) {
    Vm *vm = plot->vm;
    const char *keys[] = {format(vm, "%smin", name), format(vm, "%smax", name)};
    double *limits[] = {&axis->low, &axis->high};
    const char *log = arg_text(plot->call, "log");
    axis->is_log = !axis->names && (same_text(log, name) || same_text(log, "both"));
    for (int i = 0; i < COUNT_OF(keys); i++) {
        const Argument *given = argument(plot->call, keys[i]);
        if (!given)
            continue;
        *limits[i] = axis_number(vm, axis, given->value, keys[i], given->span);
        if (!(fabs(*limits[i]) <= LARGEST_DRAWN) || (axis->is_log && *limits[i] <= 0))
            fail(vm, given->span, "give another limit, or leave it out", "`%s` must be %s", keys[i],
                 axis->is_log ? "finite and above zero on a logarithmic axis" : "finite");
    }
    if (axis->low >= axis->high && !arg_given(plot->call, keys[1]))
        axis->high = NAN;
    if (axis->low >= axis->high)
        fail(vm, arg_span(plot->call, keys[1]), "exchange them", "`%s` must be greater than `%s`",
             keys[1], keys[0]);
}

/* An empty or thinned-out chart must not pass for the whole truth. */
static void warn_of_hidden_points(const Plot *plot) {
    const Figure *figure = plot->figure;
    int points = 0, negative = 0;
    for (int i = 0; i < figure->traces.count; i++) {
        const Trace *trace = figure->traces.items[i];
        for (const Point *at = trace->points; at < trace->points + trace->count; at++) {
            points += !is_gap(*at);
            negative += (figure->x.is_log && at->x < 0) || (figure->y.is_log && at->y < 0);
        }
    }
    if (!points)
        warn(plot->vm, plot->call->span, "`print` the table to see its values",
             "the chart is empty: no row has numbers in both columns");
    if (negative)
        warn(plot->vm, arg_span(plot->call, "log"), "leave out `log`, or plot their size",
             "a logarithmic axis cannot show the %d negative values", negative);
}

void draw_graph(const Plot *plot, const char *table_name) {
    Vm *vm = plot->vm;
    const Argument *over = argument(plot->call, "over");
    Chart chart = {vm, plot->figure, .has_overlay = over != NULL};
    plot->figure->x.title = arg_text(plot->call, "xlabel");
    plot->figure->y.title = arg_text(plot->call, "ylabel");
    Layer layer = main_layer(vm, plot->call, plot->source, table_name);
    if (!table_name && !layer.x && !layer.y[0])
        layer.table_name = usual_table(plot->result);
    layer_open(vm, &layer, NULL);
    draw_main(&chart, &layer, plot->result);
    if (over)
        draw_overlays(&chart, &layer, over);
    limit_axis(plot, &plot->figure->x, "x");
    limit_axis(plot, &plot->figure->y, "y");
    warn_of_hidden_points(plot);
}
