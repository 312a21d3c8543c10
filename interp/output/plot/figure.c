#include "interp/output/plot/figure.h"

#include <stdlib.h>
#include <string.h>

#include "interp/output/format.h"

enum { LABEL_DIGITS = 4 };

Point direction_to(Point from, Point to) {
    double length = distance(from, to);
    return length > 0 ? (Point){(to.x - from.x) / length, (to.y - from.y) / length} : (Point){0};
}

void box_include(Box *box, Point point) {
    if (!is_gap(point))
        *box = (Box){fmin(box->left, point.x), fmin(box->bottom, point.y),
                     fmax(box->right, point.x), fmax(box->top, point.y)};
}

int hue(int index) {
    static const int hues[HUE_COUNT] = {BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK};
    return hues[index % HUE_COUNT];
}

static int blend(int from, int to, double share) {
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |= (int)lround((from >> shift & 0xFF) * (1 - share) + (to >> shift & 0xFF) * share)
                  << shift;
    return colour;
}

/* Viridis, short of the yellow that is too faint on white. */
int ramp(double share) {
    static const int stops[] = {0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151};
    double place = share * (COUNT_OF(stops) - 1);
    int below = (int)fmin(place, COUNT_OF(stops) - 2);
    return blend(stops[below], stops[below + 1], place - below);
}

int tint(int colour, double strength) {
    return blend(WHITE, colour, strength);
}

Trace *traces_add(Traces *traces, Look look, const char *name) {
    Trace *trace = allocate(sizeof *trace);
    *trace = (Trace){look, name};
    traces->items = grow(traces->items, traces->count, &traces->capacity, sizeof(void *));
    return traces->items[traces->count++] = trace;
}

void traces_free(Traces *traces) {
    for (int i = 0; i < traces->count; i++) {
        free(traces->items[i]->points);
        free(traces->items[i]);
    }
    free(traces->items);
}

static void free_figure(void *data) {
    Figure *figure = data;
    traces_free(&figure->traces);
    free(figure->labels);
}

Figure *figure_new(Vm *vm) {
    Figure *figure = scratch(vm, 1, sizeof *figure);
    figure->x = figure->y = (Axis){.low = NAN, .high = NAN};
    defer(vm, free_figure, figure);
    return figure;
}

Trace *figure_trace(Figure *figure, Look look, const char *name) {
    return traces_add(&figure->traces, look, name);
}

void figure_label(Figure *figure, Label label) {
    figure->labels =
        grow(figure->labels, figure->label_count, &figure->label_capacity, sizeof label);
    figure->labels[figure->label_count++] = label;
}

void trace_add(Trace *trace, Point point) {
    if (is_gap(point) && (!trace->count || is_gap(trace->points[trace->count - 1])))
        return;
    trace->points = grow(trace->points, trace->count, &trace->capacity, sizeof point);
    trace->points[trace->count++] = point;
}

void trace_path(Trace *trace, const Point *points, int count) {
    for (int i = 0; i < count; i++)
        trace_add(trace, points[i]);
    trace_add(trace, GAP);
}

void trace_line(Trace *trace, Point from, Point to) {
    trace_path(trace, (Point[]){from, to}, 2);
}

void trace_box(Trace *trace, Box box) {
    const Point corners[] = {{box.left, box.bottom},
                             {box.right, box.bottom},
                             {box.right, box.top},
                             {box.left, box.top},
                             {box.left, box.bottom}};
    trace_path(trace, corners, COUNT_OF(corners));
}

void figure_fit(Figure *figure, Box subject) {
    figure->pixel = fmax((subject.right - subject.left) / figure->width,
                         (subject.top - subject.bottom) / figure->height);
    if (!(figure->pixel > 0))
        figure->pixel = 1.0 / figure->width;
}

double round_step(double least) {
    double power = pow(10, floor(log10(least))), share = least / power * (1 - 1e-9);
    return power * (share <= 1 ? 1 : share <= 2 ? 2 : share <= 5 ? 5 : 10);
}

const char *typeset_unit(Vm *vm, const char *name) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    Text *text = scratch_text(vm);
    for (; *name; name++) {
        size_t power = *name == '^' ? strspn(name + 1, "-0123456789") : 0;
        if (power && name[power + 1] != '.') {
            for (name++; power--; name += power > 0)
                text_add(text, *name == '-' ? "⁻" : raised[*name - '0']);
        } else if (*name == '*') {
            text_add(text, "·");
        } else {
            text_add_bytes(text, name, 1);
        }
    }
    return text_string(text);
}

const char *typeset_number(Vm *vm, double number, int digits) {
    Text *text = scratch_text(vm);
    text_add(text, number < 0 ? "−" : "");
    add_number(text, fabs(number), digits);
    return text_string(text);
}

const char *typeset_value(Vm *vm, Value value) {
    if (value.type != VALUE_QUANTITY)
        return value_text(vm, value);
    Unit unit = display_unit(vm, value);
    return format(vm, "%s%s%s", typeset_number(vm, value.number / unit.factor, LABEL_DIGITS),
                  *unit.name && *unit.name != '%' ? " " : "", typeset_unit(vm, unit.name));
}

const char *typeset_quantity(Vm *vm, double number, Measure measure) {
    return typeset_value(vm, quantity_value(number, measure));
}
