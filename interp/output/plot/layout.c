/* From a figure to a page: axes or a scale bar, then traces, key, labels and titles. */
#include <string.h>

#include "interp/output/plot/page.h"
#include "interp/output/plot/scale.h"

enum {
    LABEL_MARGIN = 120,  /* round a drawing */
    MAX_DRAWING = 12000, /* pixels each way; the map of the ink grows with its square */
    MAX_TITLE_LINES = 6,
    MAX_TICK_TEXT = 160
};

/* Points closer than this many pixels are one point, so a long table makes no large file. */
static const double FINEST_DETAIL = 0.4;

typedef struct {
    const Figure *figure;
    const Scale *x, *y; /* NULL for a drawing */
    Point origin;       /* of a drawing */
    Box area;
} View;

static Point project(const View *view, Point point) {
    if (view->x)
        return (Point){scale_place(view->x, point.x), scale_place(view->y, point.y)};
    return (Point){(point.x - view->origin.x) / view->figure->pixel,
                   (point.y - view->origin.y) / view->figure->pixel};
}

static Point clamped(Box box, Point point) {
    return (Point){fmax(box.left, fmin(box.right, point.x)),
                   fmax(box.bottom, fmin(box.top, point.y))};
}

static bool is_inside(Box box, Point point) {
    return !is_gap(point) && distance(clamped(box, point), point) < 0.01;
}

/* Liang and Barsky's clipping; false when nothing of the line is left. */
static bool clip(Box box, Point *from, Point *to) {
    Point start = *from, run = {to->x - from->x, to->y - from->y};
    const double rates[] = {-run.x, run.x, -run.y, run.y};
    const double slack[] = {start.x - box.left, box.right - start.x, start.y - box.bottom,
                            box.top - start.y};
    double first = 0, last = 1;
    for (int i = 0; i < COUNT_OF(rates); i++) {
        double allowed = slack[i] + 0.01;
        if (rates[i] < 0)
            first = fmax(first, allowed / rates[i]);
        else if (rates[i] > 0)
            last = fmin(last, allowed / rates[i]);
        else if (allowed < 0)
            return false;
    }
    *from = moved(start, run, first);
    *to = moved(start, run, last);
    return first <= last;
}

static void add_distinct(Trace *stroke, Point point) {
    if (!stroke->count || !(distance(stroke->points[stroke->count - 1], point) < FINEST_DETAIL))
        trace_add(stroke, point);
}

static void add_line(const View *view, const Trace *trace, Trace *stroke) {
    Point previous = GAP;
    for (int i = 0; i < trace->count; i++) {
        Point point = project(view, trace->points[i]), from = previous, to = point;
        previous = point;
        if (!is_gap(from) && !is_gap(to) && clip(view->area, &from, &to)) {
            add_distinct(stroke, from);
            add_distinct(stroke, to);
        }
        if (!is_inside(view->area, point))
            trace_add(stroke, GAP);
    }
}

/* A point between two gaps makes no line, so it gets a mark. */
static void add_marks(const View *view, const Trace *trace, Trace *stroke) {
    for (int i = 0; i < trace->count; i++) {
        bool is_alone = (!i || is_gap(trace->points[i - 1])) &&
                        (i + 1 == trace->count || is_gap(trace->points[i + 1]));
        if (!trace->look.mark && !is_alone)
            continue;
        Point point = project(view, trace->points[i]);
        if (is_inside(view->area, point))
            add_distinct(stroke, point);
    }
}

static const Trace *draw_trace(Page *page, const View *view, const Trace *trace, int owner) {
    Look line = trace->look, marks = line;
    if (page->in_terminal && line.pen == PEN_HIDDEN)
        return NULL;
    line.mark = NO_MARK;
    Trace *stroke = page_stroke(page, line);
    for (int i = 0; line.filled && i < trace->count; i++) {
        Point point = project(view, trace->points[i]);
        add_distinct(stroke, is_gap(trace->points[i]) ? GAP : clamped(view->area, point));
    }
    if (line.width > 0 && !line.filled)
        add_line(view, trace, stroke);
    page_ink(page, stroke, owner);
    if (!line.filled && (marks.mark || marks.width > 0)) {
        marks.size = marks.size > 0 ? marks.size : marks.mark ? USUAL_MARK : 4;
        marks.mark = marks.mark ? marks.mark : DISC;
        marks.width = 0;
        Trace *dots = page_stroke(page, marks);
        add_marks(view, trace, dots);
        page_ink(page, dots, owner);
    }
    return stroke;
}

static bool is_within_limits(const Axis *axis, double value) {
    return !(value < axis->low) && !(value > axis->high) && (!axis->is_log || value > 0);
}

/* Limits on one axis narrow the other to the data that are left. */
static Box extent(const Figure *figure) {
    Box box = EMPTY_BOX;
    for (int i = 0; i < figure->traces.count; i++) {
        const Trace *trace = figure->traces.items[i];
        for (const Point *point = trace->points; point < trace->points + trace->count; point++)
            if (is_within_limits(&figure->x, point->x) && is_within_limits(&figure->y, point->y))
                box_include(&box, *point);
    }
    return box;
}

static void draw_grid(Page *page, const View *view) {
    Box area = view->area;
    Trace *grid = page_stroke(page, (Look){MIST, 0.7, .pen = PEN_HIDDEN});
    for (const Tick *tick = view->x->ticks; tick < view->x->ticks + view->x->tick_count; tick++)
        if (!view->figure->x.names)
            trace_line(grid, (Point){tick->at, 0}, (Point){tick->at, area.top});
    for (const Tick *tick = view->y->ticks; tick < view->y->ticks + view->y->tick_count; tick++)
        trace_line(grid, (Point){0, tick->at}, (Point){area.right, tick->at});
    Trace *zero = page_stroke(page, (Look){SILVER, 0.8, .pen = PEN_DOTS});
    Point origin = project(view, (Point){0});
    if (origin.x > 1 && origin.x < area.right - 1 && !view->figure->x.names)
        trace_line(zero, (Point){origin.x, 0}, (Point){origin.x, area.top});
    if (origin.y > 1 && origin.y < area.top - 1)
        trace_line(zero, (Point){0, origin.y}, (Point){area.right, origin.y});
}

static double widest_tick(const Page *page, const Scale *scale) {
    double width = 0;
    for (int i = 0; i < scale->tick_count; i++)
        if (scale->ticks[i].text)
            width = fmax(width, text_width(page, scale->ticks[i].text));
    return width;
}

static void number_x_axis(Page *page, const Scale *scale, Trace *ticks) {
    double width = widest_tick(page, scale), last = -INFINITY;
    bool is_upright =
        scale->axis->names && !page->in_terminal && (width + 4) * scale->tick_count > scale->pixels;
    for (const Tick *tick = scale->ticks; tick < scale->ticks + scale->tick_count; tick++) {
        trace_line(ticks, (Point){tick->at, 0}, (Point){tick->at, tick->text ? -4 : -2});
        if (!tick->text)
            continue;
        double room = scale->axis->names && page->in_terminal
                          ? scale->pixels / scale->tick_count - 2 * CELL_WIDTH
                          : MAX_TICK_TEXT;
        const char *text = shortened(page, tick->text, room);
        if (is_upright) {
            page_write(page, (Lettering){text, {tick->at, -8}, ALIGN_RIGHT, INK, true});
        } else if (fabs(tick->at - last) > fmin(width, room) + 2) {
            page_write(page, (Lettering){text, {tick->at, -LINE_HEIGHT}, ALIGN_CENTRE, INK});
            last = tick->at;
        }
    }
}

static void draw_axes(Page *page, const View *view) {
    const Figure *figure = view->figure;
    Box area = view->area;
    Trace *ticks = page_stroke(page, (Look){INK, 0.9});
    trace_box(ticks, area);
    number_x_axis(page, view->x, ticks);
    for (const Tick *tick = view->y->ticks; tick < view->y->ticks + view->y->tick_count; tick++) {
        trace_line(ticks, (Point){0, tick->at}, (Point){tick->text ? -3.9 : -2, tick->at});
        if (tick->text)
            page_write(page, (Lettering){tick->text, {-CELL_WIDTH, tick->at}, ALIGN_RIGHT, INK});
    }
    page_ink(page, ticks, 1);
    double bottom = page->used.bottom;
    if (view->x->multiplier)
        page_write(
            page,
            (Lettering){view->x->multiplier, {area.right, -2 * LINE_HEIGHT}, ALIGN_RIGHT, INK});
    if (view->y->multiplier)
        page_write(page, (Lettering){view->y->multiplier,
                                     {page->in_terminal ? -CELL_WIDTH : 0,
                                      area.top + (page->in_terminal ? LINE_HEIGHT : 10)},
                                     page->in_terminal ? ALIGN_RIGHT : ALIGN_LEFT,
                                     INK});
    if (figure->x.title)
        page_write(page, (Lettering){shortened(page, figure->x.title, area.right),
                                     {area.right / 2, bottom - 12},
                                     ALIGN_CENTRE,
                                     INK});
    if (figure->y.title && page->in_terminal)
        page_write(page, (Lettering){shortened(page, figure->y.title, area.right),
                                     {0, area.top + LINE_HEIGHT}});
    else if (figure->y.title)
        page_write(page, (Lettering){shortened(page, figure->y.title, area.top + 2 * LINE_HEIGHT),
                                     {page->used.left - 14, area.top / 2},
                                     ALIGN_CENTRE,
                                     INK,
                                     true});
}

static void draw_scale_bar(Page *page, const Figure *figure) {
    Value length = quantity_value(0, MEASURE_LENGTH);
    double factor = display_unit(page->vm, length).factor;
    length.number = factor * round_step(40 * figure->pixel / factor);
    Point start = {0, page->used.bottom - LINE_HEIGHT};
    Point end = {length.number / figure->pixel, start.y};
    Trace *bar = page_stroke(page, (Look){GREY, 1});
    trace_line(bar, start, end);
    for (int i = 0; i < 2 && !page->in_terminal; i++)
        trace_line(bar, (Point){i * end.x, end.y - 3}, (Point){i * end.x, end.y + 3});
    page_ink(page, bar, 1);
    page_write(page, (Lettering){typeset_value(page->vm, length),
                                 {end.x + 2 * CELL_WIDTH - 6, end.y},
                                 .colour = GREY});
}

/* Breaks a text at spaces into lines no wider than `width`, and returns their number. */
static int wrap(const Page *page, const char *text, double width, const char **lines) {
    int count = 0;
    while (text && *text && count < MAX_TITLE_LINES) {
        const char *line = shortened(page, text, width), *space = strrchr(line, ' ');
        bool goes_on = line != text && space && count + 1 < MAX_TITLE_LINES;
        lines[count++] = goes_on ? format(page->vm, "%.*s", (int)(space - line), line) : line;
        text = goes_on ? text + (space - line) + 1 : NULL;
    }
    return count;
}

static void draw_titles(Page *page, const Figure *figure, Box area) {
    const char *lines[MAX_TITLE_LINES];
    double middle = (area.left + area.right) / 2, width = area.right - area.left;
    int count = wrap(page, figure->caption, width, lines);
    for (int i = 0; i < count; i++)
        page_write(
            page,
            (Lettering){lines[i], {middle, page->used.bottom - (i ? 9 : 14)}, ALIGN_CENTRE, GREY});
    count = wrap(page, figure->title, width * FONT_PIXELS / TITLE_PIXELS, lines);
    for (int i = count - 1; i >= 0; i--)
        page_write(page, (Lettering){lines[i],
                                     {middle, page->used.top + (i + 1 < count ? 11 : 16)},
                                     ALIGN_CENTRE,
                                     BLACK,
                                     .is_title = true});
}

static Page *open_view(Vm *vm, const Figure *figure, View *view) {
    Box data = extent(figure);
    if (figure->pixel > 0) {
        *view = (View){figure, .origin = {data.left, data.bottom}};
        Point corner = project(view, (Point){data.right, data.top});
        view->area =
            (Box){0, 0, fmax(0, fmin(corner.x, MAX_DRAWING)), fmax(0, fmin(corner.y, MAX_DRAWING))};
        Box room = {-LABEL_MARGIN, -LABEL_MARGIN, view->area.right + LABEL_MARGIN,
                    view->area.top + LABEL_MARGIN};
        return page_new(vm, room, figure->in_terminal);
    }
    *view = (View){figure, scale_new(vm, &figure->x, data.left, data.right, figure->width, false),
                   scale_new(vm, &figure->y, data.bottom, data.top, figure->height, true),
                   .area = {0, 0, figure->width, figure->height}};
    return page_new(vm, view->area, figure->in_terminal);
}

const Page *lay_out(Vm *vm, const Figure *figure) {
    View view;
    Page *page = open_view(vm, figure, &view);
    if (view.x) {
        draw_grid(page, &view);
        draw_axes(page, &view);
    }
    const Traces *traces = &figure->traces;
    const Trace **strokes = scratch(vm, traces->count + 1, sizeof(void *));
    for (int i = 0; i < traces->count; i++)
        strokes[i] = draw_trace(page, &view, traces->items[i], i + 1);
    if (view.x && !page->in_terminal) /* again, over whatever was filled */
        trace_box(page_stroke(page, (Look){INK, 0.9}), view.area);
    for (const Label *label = figure->labels; label < figure->labels + figure->label_count;
         label++) {
        for (int i = 0; label->on && i < traces->count; i++)
            if (traces->items[i] == label->on && strokes[i])
                place_label_on(page, label, strokes[i], i + 1);
        if (!label->on && is_inside(page->room, project(&view, label->at)))
            place_label(page, label, project(&view, label->at));
    }
    Box column = view.area;
    if (!view.x) {
        if (!figure->has_dimensions)
            draw_scale_bar(page, figure);
        double middle = (page->used.left + page->used.right) / 2;
        double half = fmax(page->used.right - middle, figure->width / 2.0);
        column = (Box){middle - half, .right = middle + half};
    }
    if (!view.x || figure->key_below || !place_key_inside(page, figure))
        place_key_below(page, figure, column);
    draw_titles(page, figure, column);
    return page;
}
