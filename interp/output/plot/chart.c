#include "interp/output/plot/chart.h"

#include "interp/output/format.h"

enum {
    MAX_CATEGORIES = 1000,
    FEW_POINTS = 12,    /* of a swept curve, each of which is then marked */
    FEW_MEASURED = 100, /* rows of an overlay that is taken for measurements */
    MAX_NAMED_POINTS = 500
};

const char *axis_title(Vm *vm, const char *words, Unit unit) {
    return unit.name && *unit.name ? format(vm, "%s (%s)", words, typeset_unit(vm, unit.name))
                                   : words;
}

/* The analyses' columns are spelt out. A script's own have no meaning, and keep their names. */
static const char *spelt_out(const Field *column) {
    static const char *const glossary[][2] = {{"t", "time t"},
                                              {"w", "deflection w"},
                                              {"v", "velocity v"},
                                              {"u", "displacement u"},
                                              {"P", "load P"},
                                              {"N", "axial force N"},
                                              {"V", "shear force V"},
                                              {"M", "moment M"},
                                              {"kappa", "curvature κ"},
                                              {"sigma", "strength σ"},
                                              {"slenderness", "slenderness λ"},
                                              {"stress", "stress σ"},
                                              {"strain", "strain ε"},
                                              {"factor", "load factor"},
                                              {"at", "distance along the member"},
                                              {"n", "N/Np"}};
    for (int i = 0; i < COUNT_OF(glossary) && column->meaning; i++)
        if (same_text(glossary[i][0], column->name))
            return glossary[i][1];
    return column->name;
}

double axis_number(Vm *vm, const Axis *axis, Value value, const char *key, Span span) {
    Dimension dimension = axis->sample.dimension;
    if (is_bare(value) &&
        (!is_dimensionless(dimension) || (dimension.angle && !axis->sample.shown)))
        value = read_bare(vm, value, dimension, key, span);
    if (axis->names || value.type != VALUE_QUANTITY || !same_dimension(value.dimension, dimension))
        fail(vm, span, "all that shares an axis must have one dimension",
             "`%s` is %s, but its axis shows %s", key, describe(vm, value),
             axis->names ? "names" : describe(vm, axis->sample));
    return value.number / axis->unit.factor;
}

static double category(Vm *vm, Axis *axis, Value cell, Span span) {
    if (cell.type == VALUE_NONE)
        return NAN;
    Value names = {VALUE_LIST, .list = (List *)axis->names};
    const char *name = typeset_value(vm, cell);
    for (int i = 0; i < names.list->count; i++)
        if (same_text(names.list->items[i].string->chars, name))
            return i;
    if (names.list->count == MAX_CATEGORIES)
        fail(vm, span, "choose a column of numbers", "an axis can show at most %d names",
             MAX_CATEGORIES);
    list_add(vm, names, string_value(vm, name));
    return names.list->count - 1;
}

static void adopt_column(Vm *vm, Axis *axis, const Table *table, int column) {
    if (has_text(table, column))
        axis->names = list_new(vm, VALUE_LIST, MAX_CATEGORIES).list;
    axis->sample = axis->names ? NONE : table_column_sample(table, column);
    if (axis->sample.type == VALUE_NONE)
        axis->sample = number_value(0);
    axis->unit = display_unit(vm, axis->sample);
    if (!axis->title)
        axis->title = axis_title(vm, spelt_out(&table->columns[column]), axis->unit);
}

double *axis_column(Vm *vm, Axis *axis, const Layer *layer, const char *key, const char *name) {
    const Table *table = layer->table;
    int column = layer_column(vm, layer, key, name), rows = table_rows(table);
    if (axis->sample.type == VALUE_NONE)
        adopt_column(vm, axis, table, column);
    double *numbers = scratch(vm, rows, sizeof *numbers);
    Span span = layer_span(layer, key);
    for (int row = 0, mark = vm->pool.count; row < rows; row++) {
        Value cell = table_cell(table, row, column);
        if (axis->names)
            numbers[row] = category(vm, axis, cell, span);
        else
            numbers[row] = cell.type == VALUE_NONE ? NAN : axis_number(vm, axis, cell, name, span);
        numbers[row] = fabs(numbers[row]) <= LARGEST_DRAWN ? numbers[row] : NAN;
        pool_drain(vm, mark);
    }
    return numbers;
}

/* The rows of a layer, parted by the values in its `by` columns. */
typedef struct {
    int count;
    int *of_row;
    int first_rows[MAX_CURVES];
    int columns[MAX_SERIES], column_count;
    bool is_shaded; /* in order, as there are more numbers than colours */
} Families;

static bool in_family(const Table *table, const Families *families, int row, int family) {
    for (int i = 0; i < families->column_count; i++)
        if (!same_cell(table_cell(table, row, families->columns[i]),
                       table_cell(table, families->first_rows[family], families->columns[i])))
            return false;
    return true;
}

static const Families *find_families(Vm *vm, const Layer *layer) {
    int rows = table_rows(layer->table), family = 0;
    Families *families = scratch(vm, 1, sizeof *families);
    families->of_row = scratch(vm, rows, sizeof(int));
    for (const char *const *name = layer->by; *name; name++)
        families->columns[families->column_count++] = layer_column(vm, layer, "by", *name);
    for (int row = 0; row < rows; row++) {
        int tried = 0;
        for (; tried < families->count && !in_family(layer->table, families, row, family); tried++)
            family = (family + 1) % families->count;
        if (tried == MAX_CURVES)
            fail(vm, layer_span(layer, "by"), "sweep fewer values, or draw contours with `z=`",
                 "this would be more than %d curves", MAX_CURVES);
        if (tried == families->count)
            families->first_rows[family = families->count++] = row;
        families->of_row[row] = family;
    }
    families->is_shaded =
        families->count > HUE_COUNT &&
        (families->count > HUE_COUNT * DASH_COUNT || !has_text(layer->table, families->columns[0]));
    return families;
}

static const char *family_name(Vm *vm, const Layer *layer, const Families *families, int family) {
    Text *name = scratch_text(vm);
    for (int i = 0; i < families->column_count; i++) {
        Value cell = table_cell(layer->table, families->first_rows[family], families->columns[i]);
        text_add(name, i ? ", " : "");
        if (cell.type != VALUE_STRING)
            text_format(name, "%s = ", layer->by[i]);
        text_add(name, typeset_value(vm, cell));
    }
    return text_string(name);
}

static const char *series_name(const Chart *chart, const Layer *layer, int series) {
    if (series < name_count(layer->labels))
        return layer->labels[series];
    if (layer->y[1])
        return layer->y[series];
    bool has_method = layer->source.type == VALUE_RESULT && layer->source.result->method;
    return chart->has_overlay && has_method && !layer->by[0] ? layer->source.result->method : "";
}

static Style style_of(const Chart *chart, const Layer *layer, const Families *families) {
    int rows = table_rows(layer->table);
    if (layer->style != STYLE_AUTO)
        return layer->style;
    if (chart->figure->x.names)
        return layer->call ? STYLE_BARS : STYLE_POINTS;
    bool is_computed = layer->source.type == VALUE_RESULT || layer->table->columns->meaning;
    if (!layer->call && !is_computed && rows <= FEW_MEASURED)
        return STYLE_POINTS;
    return rows <= FEW_POINTS * families->count ? STYLE_BOTH : STYLE_LINES;
}

/* A family has its own colour, and within it each column its own dashes; without families each
 * column has its own colour. */
static Look look_of(Chart *chart, Style style, const Families *families, int family, int series) {
    bool has_families = families->column_count > 0;
    int index = chart->hues_used + (has_families ? family : series);
    int variant =
        has_families ? series + (families->is_shaded ? 0 : family / HUE_COUNT) : index / HUE_COUNT;
    Look look = {hue(index), style == STYLE_POINTS || style == STYLE_BARS ? 0 : 1.8,
                 (variant + (style == STYLE_DASHED)) % DASH_COUNT, index + 1};
    if (families->is_shaded)
        look.colour = ramp((double)family / (families->count - 1));
    if (style == STYLE_POINTS || style == STYLE_BOTH)
        look.mark = DISC + (index + (has_families ? series : 0)) % (MARK_COUNT - DISC);
    look.size = style == STYLE_BOTH ? 6 : 0;
    look.filled = style == STYLE_BARS;
    if (style == STYLE_TEXT)
        return (Look){.pen = PEN_HIDDEN};
    return look;
}

/* Measured points take the colour of the curve of their own family. */
static void match_family(const Chart *chart, const char *name, Look *look) {
    for (int i = 0; i < chart->family_count && *name; i++)
        if (same_text(chart->family_names[i], name)) {
            look->colour = chart->families[i]->look.colour;
            look->dash = look->dash == SOLID ? DASHED : look->dash;
        }
}

static void add_bar(Figure *figure, Trace *trace, Point top, double width) {
    double foot = figure->y.is_log ? top.y / 1e3 : 0;
    if (!is_gap(top))
        trace_box(trace, (Box){top.x - width * 0.46, foot, top.x + width * 0.46, top.y});
}

static double least_spacing(const double *x, int rows) {
    double least = INFINITY;
    for (int i = 1; i < rows; i++)
        if (fabs(x[i] - x[i - 1]) > 0)
            least = fmin(least, fabs(x[i] - x[i - 1]));
    return isfinite(least) ? least : 1;
}

static void name_points(Chart *chart, const Layer *layer, const double *x, const double *y) {
    int column = table_column(layer->table, layer->text);
    for (int row = 0; row < table_rows(layer->table) && row < MAX_NAMED_POINTS; row++) {
        Value cell = column < 0 ? NONE : table_cell(layer->table, row, column);
        if (column < 0 || cell.type != VALUE_NONE)
            figure_label(chart->figure,
                         (Label){column < 0 ? layer->text : typeset_value(chart->vm, cell),
                                 {x[row], y[row]},
                                 .colour = INK,
                                 .is_centred = layer->style == STYLE_TEXT});
    }
}

static void title_shared_axis(Vm *vm, Axis *axis, const Layer *layer) {
    enum { NAMED = 4 };
    Text *names = scratch_text(vm);
    for (int i = 0; layer->y[i] && i <= NAMED; i++)
        text_format(names, "%s%s", i ? ", " : "", i < NAMED ? layer->y[i] : "…");
    axis->title = axis_title(vm, text_string(names), axis->unit);
}

/* Points that are named one by one need no colour of their own. */
static bool is_annotation(const Layer *layer) {
    return !layer->call && layer->text && !layer->labels[0] && !layer->by[0];
}

static void start_curves(Chart *chart, const Layer *layer, const Families *families, int series,
                         Trace **traces) {
    Vm *vm = chart->vm;
    const char *column = series_name(chart, layer, series);
    const char **names = scratch(vm, families->count, sizeof *names);
    Style style = style_of(chart, layer, families);
    for (int i = 0; i < families->count; i++) {
        names[i] = family_name(vm, layer, families, i);
        Look look = look_of(chart, style, families, i, series);
        if (is_annotation(layer) && look.mark)
            look = (Look){BLACK, look.width, .mark = DISC};
        else if (!layer->call)
            match_family(chart, names[i], &look);
        traces[i] =
            figure_trace(chart->figure, look,
                         format(vm, "%s%s%s", column, *column && *names[i] ? ", " : "", names[i]));
    }
    if (layer->call && !series) {
        chart->families = (const Trace **)traces;
        chart->family_names = names;
        chart->family_count = families->count;
    }
}

void chart_layer(Chart *chart, const Layer *layer) {
    Vm *vm = chart->vm;
    Figure *figure = chart->figure;
    const Families *families = find_families(vm, layer);
    int rows = table_rows(layer->table), series_count = name_count(layer->y);
    bool needs_title = !figure->y.title && series_count > 1;
    const double *x = axis_column(vm, &figure->x, layer, "x", layer->x);
    int slots = series_count * families->count;
    double bar_width = 0.8 * least_spacing(x, rows) / slots;
    for (int series = 0; series < series_count; series++) {
        const double *y = axis_column(vm, &figure->y, layer, "y", layer->y[series]);
        Trace **traces = scratch(vm, families->count, sizeof(void *));
        start_curves(chart, layer, families, series, traces);
        for (int row = 0; row < rows; row++) {
            int family = families->of_row[row];
            double offset = (family * series_count + series - (slots - 1) / 2.0) * bar_width;
            if (traces[family]->look.filled)
                add_bar(figure, traces[family], (Point){x[row] + offset, y[row]}, bar_width);
            else
                trace_add(traces[family], (Point){x[row], y[row]});
        }
        if (layer->text && !series)
            name_points(chart, layer, x, y);
    }
    if (needs_title)
        title_shared_axis(vm, &figure->y, layer);
    if (!is_annotation(layer))
        chart->hues_used += families->column_count ? families->count : series_count;
}
