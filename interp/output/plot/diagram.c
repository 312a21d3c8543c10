/* Diagrams of moment, shear and axial force, drawn on the members. */
#include <stdlib.h>

#include "interp/output/plot/sketch.h"
#include "interp/output/plot/stations.h"

enum { MAX_ORDINATE = 64, SAME_PLACE = 30 }; /* pixels */
enum { MAX_VALUES = 48, FEW_VALUES = 8 };

static const double NEGLIGIBLE = 1e-6; /* of the largest value */

typedef struct {
    double value;
    Point tip, toward;
} Peak;

typedef struct {
    Force force;
    double scale, largest;      /* metres along the normal for a unit of the force */
    double near;                /* stations closer than this are the two sides of a jump */
    Trace *fills[2], *edges[2]; /* positive, negative */
    Peak *peaks;
    int peak_count;
} Diagram;

static double value_at(const Diagram *diagram, const Run *run, int i) {
    double value = run->stations[i].forces[diagram->force];
    return fabs(value) > NEGLIGIBLE * diagram->largest ? value : 0;
}

static void add_corner(const Diagram *diagram, int side, Point corner) {
    trace_add(diagram->fills[side], corner);
    trace_add(diagram->edges[side], corner);
}

/* The lobes of one sign, each closed on the member. */
static void add_lobes(const Diagram *diagram, const Run *run, int side) {
    double sign = side ? -1 : 1;
    for (int i = 0; i < run->count; i++) {
        double value = value_at(diagram, run, i);
        if (value * sign <= 0)
            continue;
        Point place = run->stations[i].place, feet[2];
        bool is_end[2];
        for (int after = 0; after < 2; after++) {
            int other = i + (after ? 1 : -1);
            other = other < 0 || other == run->count ? i : other;
            double neighbour = other == i ? 0 : value_at(diagram, run, other);
            Point next = run->stations[other].place;
            is_end[after] = neighbour * sign <= 0;
            feet[after] = moved(place, (Point){next.x - place.x, next.y - place.y},
                                is_end[after] ? value / (value - neighbour) : 0);
        }
        if (is_end[0])
            add_corner(diagram, side, feet[0]);
        add_corner(diagram, side, moved(place, run->normal, value * diagram->scale));
        if (is_end[1]) {
            add_corner(diagram, side, feet[1]);
            add_corner(diagram, side, GAP);
        }
    }
}

/* The moment turns a corner where the shear jumps. */
static bool is_corner(const Diagram *diagram, const Station *before, const Station *after) {
    double left = before->forces[FORCE_SHEAR], right = after->forces[FORCE_SHEAR];
    return diagram->force == FORCE_MOMENT && fabs(right - left) > NEGLIGIBLE * fabs(right + left);
}

/* Each level stretch, or single station, that is an end, a peak, a corner or one side of a jump. */
static void find_peaks(Diagram *diagram, const Run *run) {
    const Station *stations = run->stations;
    for (int first = 0, last; first < run->count; first = last + 1) {
        double value = value_at(diagram, run, first);
        for (last = first; last + 1 < run->count && fabs(value_at(diagram, run, last + 1) -
                                                         value) <= NEGLIGIBLE * diagram->largest;)
            last++;
        bool is_end = first == 0 || last == run->count - 1;
        bool stands_out =
            is_end || is_corner(diagram, &stations[first], &stations[last]) ||
            distance(stations[first - 1].place, stations[first].place) < diagram->near ||
            distance(stations[last + 1].place, stations[last].place) < diagram->near ||
            (value_at(diagram, run, first - 1) - value) *
                    (value_at(diagram, run, last + 1) - value) >
                0;
        if (!stands_out || value == 0)
            continue;
        Point from = stations[first].place, to = stations[last].place;
        Point place = {(from.x + to.x) / 2, (from.y + to.y) / 2};
        diagram->peaks[diagram->peak_count++] =
            (Peak){value, moved(place, run->normal, value * diagram->scale),
                   moved((Point){0}, run->normal, copysign(1, value * diagram->scale))};
    }
}

static int larger_first(const void *a, const void *b) {
    double first = fabs(((const Peak *)a)->value), second = fabs(((const Peak *)b)->value);
    return (first < second) - (first > second);
}

/* Equal values side by side are written once. Where all would not fit, the largest few are. */
static void write_peaks(const Sketch *sketch, Diagram *diagram, double unit) {
    qsort(diagram->peaks, diagram->peak_count, sizeof(Peak), larger_first);
    bool is_crowded = diagram->peak_count > MAX_VALUES;
    const Peak *written[MAX_VALUES];
    for (int i = 0, count = 0;
         i < diagram->peak_count && count < (is_crowded ? FEW_VALUES : MAX_VALUES); i++) {
        const Peak *peak = &diagram->peaks[i];
        bool is_repeat = false;
        for (int j = 0; j < count; j++)
            is_repeat |=
                fabs(written[j]->value - peak->value) <= NEGLIGIBLE * diagram->largest &&
                (is_crowded || distance(written[j]->tip, peak->tip) < SAME_PLACE * sketch->unit);
        if (is_repeat)
            continue;
        written[count++] = peak;
        figure_label(sketch->figure, (Label){typeset_number(sketch->vm, peak->value / unit, 4),
                                             peak->tip, peak->toward, INK});
    }
}

static const char *state_of(const Plot *plot) {
    double factor = number_named(plot->vm, plot->result, "factor");
    if (is_result_of(plot->result, "shakedown") || arg_given(plot->result->call, "unload_at"))
        return ", after unloading";
    if (is_result_of(plot->result, "pushover"))
        return ", at the end of the path";
    return isfinite(factor)
               ? format(plot->vm, ", at a load factor of %s", typeset_number(plot->vm, factor, 4))
               : "";
}

static void draw_diagram(const Plot *plot, Runs runs, Force force) {
    static const struct {
        const char *name, *convention;
        Measure measure;
    } kinds[] = {{"Bending moment", ", on the stretched side", MEASURE_MOMENT},
                 {"Shear force", "", MEASURE_FORCE},
                 {"Axial force", ", tension positive", MEASURE_FORCE}};
    Vm *vm = plot->vm;
    Figure *figure = plot->figure;
    Diagram diagram = {force, .largest = largest_force(runs, force)};
    if (isnan(diagram.largest))
        fail(vm, plot->call->span, "`solve elastic` gives all three diagrams",
             "this result of `%s` has no such diagram", result_title(plot->result));
    Sketch sketch = sketch_frame(plot);
    double ordinate = MAX_ORDINATE * figure->pixel;
    if (!sketch.model->is_beam)
        ordinate =
            fmin(ordinate, fmax(8 * figure->pixel,
                                sketch.member_length * (force == FORCE_AXIAL ? 0.12 : 0.25)));
    diagram.scale = (force == FORCE_MOMENT ? -ordinate : ordinate) / diagram.largest;
    for (int side = 0; side < 2; side++)
        diagram.fills[side] = figure_trace(
            figure, (Look){tint(hue(side), 0.25), .pen = PEN_HIDDEN, .filled = true}, NULL);
    for (int side = 0; side < 2; side++)
        diagram.edges[side] = figure_trace(figure, (Look){hue(side), 1.2, .pen = side + 1}, NULL);
    const Run *last = &runs.runs[runs.count - 1];
    Run whole = *runs.runs;
    whole.count = (int)(last->stations + last->count - whole.stations);
    if (sketch.model->is_beam) /* its nodes are no joints */
        runs = (Runs){&whole, 1};
    diagram.peaks = scratch(vm, whole.count, sizeof(Peak));
    diagram.near = 1e-6 * figure->pixel;
    for (const Run *run = runs.runs; run < runs.runs + runs.count; run++) {
        add_lobes(&diagram, run, 0);
        add_lobes(&diagram, run, 1);
        find_peaks(&diagram, run);
    }
    Unit unit = display_unit(vm, quantity_value(0, kinds[force].measure));
    write_peaks(&sketch, &diagram, unit.factor);
    sketch_supports(&sketch);
    sketch_members(&sketch, false);
    sketch_pins(&sketch);
    figure->caption = diagram.largest > 0 ? format(vm, "%s (%s)%s%s", kinds[force].name,
                                                   typeset_unit(vm, unit.name),
                                                   kinds[force].convention, state_of(plot))
                                          : format(vm, "%s is zero throughout.", kinds[force].name);
}

void draw_moment(const Plot *plot) {
    draw_diagram(plot, read_runs(plot, "moment"), FORCE_MOMENT);
}

void draw_shear(const Plot *plot) {
    draw_diagram(plot, read_runs(plot, "shear"), FORCE_SHEAR);
}

void draw_axial(const Plot *plot) {
    draw_diagram(plot, read_runs(plot, "axial"), FORCE_AXIAL);
}

void draw_forces(const Plot *plot) {
    Runs runs = read_runs(plot, "moment");
    draw_diagram(plot, runs, largest_force(runs, FORCE_MOMENT) > 0 ? FORCE_MOMENT : FORCE_AXIAL);
}
