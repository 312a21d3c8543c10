/* A section with its axes, and beside it the stresses at first yield and at full plasticity. */
#include "interp/statements/section.h"

#include <stdlib.h>

#include "interp/output/plot/layer.h"
#include "interp/output/plot/pictures.h"
#include "interp/solver.h"

enum { BLOCK_WIDTH = 38, BLOCK_PITCH = 150, DIMENSION_GAP = 16, STRESS_STEPS = 200 }; /* pixels */

typedef enum { STATE_FIRST_YIELD, STATE_GIVEN, STATE_PLASTIC } StateKind;

typedef struct {
    StateKind kind;
    const char *name;
    double M, eps, kappa;
    double axis; /* of a plastic state */
} State;

/* The heights that one material spans; for a point area they are one. */
typedef struct {
    const plas_material *material;
    double low, high, area;
} Stretch;

typedef struct {
    Vm *vm;
    Figure *figure;
    const plas_section *section;
    double N;
    Stretch *stretches;
    int stretch_count;
} Drawing;

static void release_outline(void *outline) {
    plas_outline_free(outline);
}

static double twice_area(const plas_ring *ring) {
    double sum = 0;
    for (int i = 0, j = ring->count - 1; i < ring->count; j = i++)
        sum += ring->points[j].x * ring->points[i].y - ring->points[i].x * ring->points[j].y;
    return sum;
}

/* Larger rings are drawn first, so that a hole covers its body and a core its hole. */
typedef struct {
    double area;
    int ring;
} Layering;

static int larger_first(const void *a, const void *b) {
    double first = fabs(((const Layering *)a)->area), second = fabs(((const Layering *)b)->area);
    if (fabs(first - second) <= 1e-6 * first)
        return (((const Layering *)a)->area > 0) - (((const Layering *)b)->area > 0);
    return (first < second) - (first > second);
}

static void draw_outline(Drawing *drawing) {
    Vm *vm = drawing->vm;
    const plas_section *section = drawing->section;
    plas_outline *outline = scratch(vm, 1, sizeof *outline);
    check_status(vm, vm->statement, plas_section_outline(section, outline));
    defer(vm, release_outline, outline);
    Layering *order = scratch(vm, outline->count, sizeof *order);
    for (int i = 0; i < outline->count; i++)
        order[i] = (Layering){twice_area(&outline->rings[i]), i};
    qsort(order, outline->count, sizeof *order, larger_first);
    drawing->stretches = scratch(vm, outline->count, sizeof(Stretch));
    for (int i = 0; i < outline->count; i++) {
        const plas_ring *ring = &outline->rings[order[i].ring];
        int material = outline->materials[order[i].ring];
        int colour = order[i].area < 0 ? WHITE
                     : material        ? tint(hue(material + 1), 0.35)
                                       : tint(GREY, 0.35);
        Trace *fill =
            figure_trace(drawing->figure, (Look){colour, .pen = PEN_HIDDEN, .filled = true}, NULL);
        Trace *edge = figure_trace(drawing->figure, (Look){INK, 1.2}, NULL);
        Box box = EMPTY_BOX;
        for (int j = 0; j <= ring->count; j++) {
            Point point = {ring->points[j % ring->count].x, ring->points[j % ring->count].y};
            trace_add(fill, point);
            trace_add(edge, point);
            box_include(&box, point);
        }
        if (order[i].area > 0)
            drawing->stretches[drawing->stretch_count++] =
                (Stretch){&section->materials[material], box.bottom, box.top};
    }
}

static void draw_point_area(const Drawing *drawing, double y, double area, int colour) {
    double size = fmax(4, 26 * sqrt(area / drawing->section->A));
    trace_add(figure_trace(drawing->figure, (Look){colour, .mark = DISC, .size = size}, NULL),
              (Point){0, y});
}

static void draw_points(Drawing *drawing) {
    enum { MAX_DISCS = 200 };
    Vm *vm = drawing->vm;
    const plas_section *section = drawing->section;
    plas_fibre *points;
    int count;
    check_status(vm, vm->statement,
                 plas_section_fibres(section, 1, &points, &count, solver_context(vm)));
    defer(vm, free, points);
    trace_line(figure_trace(drawing->figure, (Look){GREY, 1}, NULL), (Point){0, section->bottom},
               (Point){0, section->top});
    drawing->stretches = scratch(vm, count, sizeof(Stretch));
    for (const plas_fibre *point = points; point < points + count; point++) {
        if (count <= MAX_DISCS)
            draw_point_area(drawing, point->y, point->area, INK);
        drawing->stretches[drawing->stretch_count++] =
            (Stretch){&section->materials[point->material], point->y, point->y, point->area};
    }
}

static void draw_dimension(const Drawing *drawing, Point from, Point to, Point side) {
    Figure *figure = drawing->figure;
    double length = distance(from, to), pixel = figure->pixel;
    if (length == 0)
        return;
    from = moved(from, side, DIMENSION_GAP * pixel);
    to = moved(to, side, DIMENSION_GAP * pixel);
    Trace *line = figure_trace(figure, (Look){GREY, 0.7, .pen = PEN_HIDDEN}, NULL);
    trace_line(line, from, to);
    trace_line(line, moved(from, side, -5 * pixel), moved(from, side, 5 * pixel));
    trace_line(line, moved(to, side, -5 * pixel), moved(to, side, 5 * pixel));
    figure_label(figure, (Label){typeset_quantity(drawing->vm, length, MEASURE_LENGTH),
                                 moved(from, direction_to(from, to), length / 2), side, GREY});
}

/* ---- Stresses ---- */

static double plastic_stress(const Stretch *stretch, double y, double axis) {
    return y < axis ? stretch->material->fy : -stretch->material->fc;
}

/* A point area on the plastic axis carries what the others leave of N. */
static double balancing_stress(const Drawing *drawing, double axis, double near) {
    double force = drawing->N, area = 0;
    for (const Stretch *point = drawing->stretches;
         point < drawing->stretches + drawing->stretch_count; point++) {
        if (fabs(point->low - axis) <= near)
            area += point->area;
        else
            force -= point->area * plastic_stress(point, point->low, axis);
    }
    return force / area;
}

static double stress_at(const Drawing *drawing, const State *state, const Stretch *stretch,
                        double y) {
    double strain = state->eps - state->kappa * y, tangent;
    if (state->kind == STATE_FIRST_YIELD)
        return stretch->material->E * strain;
    if (state->kind == STATE_GIVEN)
        return plas_material_stress(stretch->material, strain, &tangent);
    double near = 1e-9 * (drawing->section->top - drawing->section->bottom);
    return stretch->area > 0 && fabs(y - state->axis) <= near
               ? balancing_stress(drawing, state->axis, near)
               : plastic_stress(stretch, y, state->axis);
}

static double largest_stress(const Drawing *drawing, const State *state) {
    double largest = 0;
    for (const Stretch *s = drawing->stretches; s < drawing->stretches + drawing->stretch_count;
         s++)
        largest = fmax(largest, fmax(fabs(stress_at(drawing, state, s, s->low)),
                                     fabs(stress_at(drawing, state, s, s->high))));
    return largest;
}

/* The part of one stretch's stresses that has one sign, as a closed figure on the line x = base. */
static void add_lobe(const Drawing *drawing, const State *state, const Stretch *stretch,
                     double base, double scale, double sign, Trace *trace) {
    double zero = state->kind == STATE_PLASTIC ? state->axis
                  : state->kappa != 0          ? state->eps / state->kappa
                                               : stretch->high;
    zero = fmax(stretch->low, fmin(stretch->high, zero));
    const double parts[][2] = {{stretch->low, zero}, {zero, stretch->high}};
    for (int part = 0; part < 2; part++) {
        double low = parts[part][0], depth = parts[part][1] - low;
        if ((depth == 0 && (part || stretch->area == 0)) ||
            sign * stress_at(drawing, state, stretch, low + depth / 2) <= 0)
            continue;
        int steps = state->kind == STATE_GIVEN && depth > 0 ? STRESS_STEPS : 1;
        trace_add(trace, (Point){base, low});
        for (int i = 0; i <= steps; i++) {
            double y = low + depth * fmax(1e-9, fmin(1 - 1e-9, (double)i / steps));
            trace_add(trace, (Point){base + scale * stress_at(drawing, state, stretch, y), y});
        }
        trace_line(trace, (Point){base, low + depth}, (Point){base, low});
    }
}

static void draw_block(const Drawing *drawing, const State *state, double base, double scale) {
    Figure *figure = drawing->figure;
    const plas_section *section = drawing->section;
    const Stretch *first = drawing->stretches, *end = first + drawing->stretch_count;
    for (int layer = section->discrete ? 2 : 0; layer < 4; layer++) {
        int side = layer % 2;
        Look fill = {tint(hue(side), 0.3), .pen = PEN_HIDDEN, .filled = true};
        Look edge = {hue(side), section->discrete ? 3 : 1.1, .pen = side + 1};
        Trace *trace = figure_trace(figure, layer < 2 ? fill : edge, NULL);
        for (const Stretch *stretch = first; stretch < end; stretch++)
            add_lobe(drawing, state, stretch, base, scale, side ? -1 : 1, trace);
    }
    trace_line(figure_trace(figure, (Look){INK, 1}, NULL), (Point){base, section->bottom},
               (Point){base, section->top});
    const Stretch *top = first, *bottom = first;
    for (const Stretch *stretch = first; stretch < end; stretch++) {
        top = stretch->high > top->high ? stretch : top;
        bottom = stretch->low < bottom->low ? stretch : bottom;
    }
    for (int i = 0; i < 2; i++) {
        double y = i ? top->high : bottom->low,
               stress = stress_at(drawing, state, i ? top : bottom, y);
        figure_label(figure, (Label){typeset_quantity(drawing->vm, stress, MEASURE_STRESS),
                                     {base + scale * stress / 2, y},
                                     {0, i ? 1 : -1},
                                     INK});
    }
    figure_label(figure, (Label){format(drawing->vm, "%s = %s", state->name,
                                        typeset_quantity(drawing->vm, state->M, MEASURE_MOMENT)),
                                 {base, section->bottom - 22 * figure->pixel},
                                 {0, -1},
                                 INK});
}

static int find_states(const Drawing *drawing, Result *result, State *states) {
    Vm *vm = drawing->vm;
    const plas_section *section = drawing->section;
    double N = drawing->N, M = plas_section_yield_moment(section, N, 1), axis = NAN;
    int count = 0;
    if (isfinite(M / section->EI))
        states[count++] = (State){STATE_FIRST_YIELD, N == 0 ? "Mel" : "Mel_N", M, N / section->EA,
                                  M / section->EI};
    if (result && !isnan(number_named(vm, result, "kappa")) && !section->has_residual)
        states[count++] =
            (State){STATE_GIVEN, "M", number_named(vm, result, "M"),
                    number_named(vm, result, "eps"), number_named(vm, result, "kappa")};
    M = plas_section_plastic_moment(section, N, 1, &axis);
    if (isfinite(M))
        states[count++] = (State){STATE_PLASTIC, N == 0 ? "Mp" : "Mp_N", M, .axis = axis};
    return count;
}

static void draw_axis(const Drawing *drawing, double y, double right, const char *name, Look look) {
    const plas_section *section = drawing->section;
    name = format(drawing->vm, "%s, %s from the bottom", name,
                  typeset_quantity(drawing->vm, y - section->bottom, MEASURE_LENGTH));
    trace_line(figure_trace(drawing->figure, look, name),
               (Point){section->left - 8 * drawing->figure->pixel, y}, (Point){right, y});
}

static void draw_states(const Drawing *drawing, Result *result) {
    const plas_section *section = drawing->section;
    double pixel = drawing->figure->pixel, largest = 0,
           base = section->right - 0.35 * BLOCK_PITCH * pixel;
    State states[STATE_PLASTIC + 1];
    int count = find_states(drawing, result, states);
    for (int i = 0; i < count; i++)
        largest = fmax(largest, largest_stress(drawing, &states[i]));
    for (int i = 0; i < count && largest > 0; i++)
        draw_block(drawing, &states[i], base += BLOCK_PITCH * pixel, BLOCK_WIDTH * pixel / largest);
    double right = fmax(base + BLOCK_WIDTH * pixel, section->right) + 8 * pixel;
    bool is_plastic = count && states[count - 1].kind == STATE_PLASTIC;
    double axis =
        is_plastic ? fmax(section->bottom, fmin(section->top, states[count - 1].axis)) : NAN;
    draw_axis(drawing, 0, right,
              fabs(axis) < 1e-6 * pixel ? "centroid and plastic axis" : "centroid",
              (Look){INK, 0.8, DASH_DOT, PEN_DOTS});
    if (fabs(axis) >= 1e-6 * pixel)
        draw_axis(drawing, axis, right, "plastic axis", (Look){GREEN, 1.3, DASHED, 7});
}

void draw_section(const Plot *plot) {
    Vm *vm = plot->vm;
    Figure *figure = plot->figure;
    Result *result = is_result_of(plot->result, "section") && !arg_given(plot->call, "section")
                         ? plot->result
                         : NULL;
    const Call *user = result ? result->call : plot->call;
    if (!result && !arg_given(user, "section") && model_get(&vm->model, PART_SPAN, ""))
        user = model_get(&vm->model, PART_SPAN, "");
    NamedSection named = section_for(vm, NULL, user);
    section_require(vm, named, SECTION_NEEDS_SHAPE);
    const plas_section *section = named.section;
    Drawing drawing = {vm, figure, section,
                       result && arg_given(user, "N") ? arg_number(user, "N") : 0};
    figure_fit(figure, (Box){2.2 * section->left, 1.3 * section->bottom, 2.2 * section->right,
                             1.3 * section->top});
    if (section->discrete)
        draw_points(&drawing);
    else
        draw_outline(&drawing);
    const Table *substitute = result ? table_named(vm, result, "substitute") : NULL;
    for (int row = 0; substitute && row < table_rows(substitute); row++)
        draw_point_area(&drawing, number_at(substitute, row, "y") + section->bottom,
                        number_at(substitute, row, "area"), PURPLE);
    draw_states(&drawing, result);
    draw_dimension(&drawing, (Point){section->left, section->bottom},
                   (Point){section->left, section->top}, (Point){-1, 0});
    draw_dimension(&drawing, (Point){section->left, section->top},
                   (Point){section->right, section->top}, (Point){0, 1});
    figure->caption = format(
        vm, "Section %s%s%s%s", named.name,
        drawing.N == 0 ? ""
                       : format(vm, " with N = %s", typeset_quantity(vm, drawing.N, MEASURE_FORCE)),
        substitute ? ", and its substitute points" : "",
        section->has_residual ? "; residual stresses are not drawn" : "");
    figure->has_dimensions = true;
}
