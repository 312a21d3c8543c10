/* The displaced shape, a buckling mode, and the mechanism with its hinges. */
#include "interp/output/plot/layer.h"
#include "interp/output/plot/sketch.h"
#include "interp/output/plot/stations.h"

enum { USUAL_MOTION = 44, HINGE_INSET = 8 }; /* pixels */
enum { MAX_NUMBERED = 60, MAX_LOADS = 12 };  /* more would hide the mechanism */

typedef struct {
    Sketch sketch;
    Runs runs;
    const Station *farthest;
    double reach; /* of that station */
    double magnification;
} Motion;

static Point displaced(const Motion *motion, const Station *station) {
    return moved(station->place, station->motion, motion->magnification);
}

static Motion read_motion(const Plot *plot, const char *picture, bool is_true_size) {
    Runs runs = read_runs(plot, picture);
    Motion motion = {sketch_frame(plot), runs, runs.runs->stations};
    for (const Run *run = runs.runs; run < runs.runs + runs.count; run++)
        for (const Station *station = run->stations; station < run->stations + run->count;
             station++) {
            double reach = hypot(station->motion.x, station->motion.y);
            motion.farthest = reach > motion.reach ? station : motion.farthest;
            motion.reach = fmax(motion.reach, reach);
        }
    double pixel = plot->figure->pixel, fitting = USUAL_MOTION * pixel / motion.reach;
    motion.magnification = !isfinite(fitting) ? 1
                           : is_true_size     ? round_step(fitting / 1.6)
                                              : fitting;
    if (is_true_size && motion.magnification < 1 && motion.reach < plot->figure->width * pixel)
        motion.magnification = 1;
    if (is_true_size && arg_given(plot->call, "scale"))
        motion.magnification = arg_number(plot->call, "scale");
    else if (arg_given(plot->call, "scale"))
        motion.magnification *= arg_number(plot->call, "scale");
    if (motion.magnification * motion.reach >
        2 * fmax(plot->figure->width, plot->figure->height) * pixel)
        fail(plot->vm, arg_span(plot->call, "scale"), "give a smaller one, or leave it out",
             "at this `scale` the displacements would be far larger than the picture");
    return motion;
}

static void add_run(const Motion *motion, const Run *run, Trace *trace) {
    for (int i = 0; i < run->count; i++)
        trace_add(trace, displaced(motion, &run->stations[i]));
    trace_add(trace, GAP);
}

static void draw_shape(const Motion *motion, int colour) {
    const Sketch *sketch = &motion->sketch;
    sketch_members(sketch, true);
    sketch_supports(sketch);
    double width = 2.2 * fmax(0.5, sketch->unit / sketch->figure->pixel);
    Trace *shape = figure_trace(sketch->figure, (Look){colour, width, .pen = 1}, NULL);
    for (int i = 0; i < motion->runs.count; i++)
        add_run(motion, &motion->runs.runs[i], shape);
}

static Point displaced_at(const Motion *motion, const Run *run, double at) {
    int i = 1;
    while (i + 1 < run->count && run->stations[i].at < at)
        i++;
    const Station *before = &run->stations[i - 1], *after = &run->stations[i];
    Point from = displaced(motion, before), to = displaced(motion, after);
    double length = after->at - before->at;
    return moved(from, (Point){to.x - from.x, to.y - from.y},
                 length > 0 ? (at - before->at) / length : 0);
}

/* The search starts where the last ended, as hinges mostly come in the order of the members. */
static const Run *run_named(const Runs *runs, Value name, int *cursor) {
    for (int tried = 0; name.type == VALUE_STRING && tried < runs->count; tried++) {
        if (same_text(runs->runs[*cursor].name, name.string->chars))
            return &runs->runs[*cursor];
        *cursor = (*cursor + 1) % runs->count;
    }
    return NULL;
}

/* A hinge at a joint of a frame is set in a little, to show which member it is in. */
static void draw_hinges(const Motion *motion, const Table *hinges) {
    const Sketch *sketch = &motion->sketch;
    Figure *figure = sketch->figure;
    double size = 10 * sketch->unit / figure->pixel;
    Trace *yielded =
        figure_trace(figure, (Look){VERMILION, 3, .pen = 2}, "yields along its length");
    Trace *open =
        figure_trace(figure, (Look){VERMILION, .pen = 1, DISC, .size = size}, "plastic hinge");
    Trace *closed =
        figure_trace(figure, (Look){GREY, .pen = 3, DISC, .size = size}, "hinge that has closed");
    for (int row = 0, cursor = 0; row < table_rows(hinges); row++) {
        const Run *run = run_named(&motion->runs, cell_named(hinges, row, "member"), &cursor);
        if (!run)
            continue;
        double length = run->stations[run->count - 1].at, at = number_at(hinges, row, "at");
        const plas_member *member =
            &sketch->model->members[cursor < sketch->model->frame.member_count ? cursor : 0];
        Value is_open = cell_named(hinges, row, "open");
        bool is_axial = !plas_member_bends(member) || isnan(at);
        double inset = sketch->model->is_beam ? 0 : fmin(HINGE_INSET * sketch->unit, length / 4);
        Point place = displaced_at(motion, run,
                                   is_axial ? length / 2 : fmax(inset, fmin(at, length - inset)));
        if (is_axial)
            add_run(motion, run, yielded);
        else
            trace_add(is_open.type == VALUE_BOOLEAN && !is_open.truth ? closed : open, place);
        double side = number_at(hinges, row, "M") > 0 ? -1 : 1;
        if (table_rows(hinges) <= MAX_NUMBERED)
            figure_label(figure, (Label){format(sketch->vm, "%d", row + 1), place,
                                         moved((Point){0}, run->normal, side), VERMILION});
    }
    if (!yielded->count && !closed->count)
        open->name = NULL;
}

static const char *factor_text(const Plot *plot) {
    return typeset_number(plot->vm, number_named(plot->vm, plot->result, "factor"), 4);
}

static bool gives_mechanism(const Result *result) {
    return is_result_of(result, "limit") || is_result_of(result, "mechanisms");
}

void draw_mechanism(const Plot *plot) {
    Vm *vm = plot->vm;
    const Table *hinges = plot->result ? table_named(vm, plot->result, "hinges") : NULL;
    if (!hinges)
        fail(vm, arg_span(plot->call, "of"), "`solve limit` or `solve hinges` first",
             "`plot mechanism` needs a result with hinges");
    Motion motion = read_motion(plot, "mechanism", false);
    draw_shape(&motion, INK);
    draw_hinges(&motion, hinges);
    if (model_count(&vm->model, PART_LOAD) <= MAX_LOADS)
        sketch_loads(&motion.sketch);
    bool collapses = !isnan(number_named(vm, plot->result, "factor")) &&
                     !arg_given(plot->result->call, "unload_at");
    plot->figure->caption =
        !collapses ? "Hinges, on the displaced shape"
                   : format(vm, "%s at a load factor of %s",
                            gives_mechanism(plot->result) ? "Collapse mechanism"
                                                          : "Hinges and displaced shape",
                            factor_text(plot));
}

void draw_deformed(const Plot *plot) {
    Vm *vm = plot->vm;
    if (gives_mechanism(plot->result)) {
        draw_mechanism(plot);
        return;
    }
    bool is_mode = is_result_of(plot->result, "buckling");
    Motion motion = read_motion(plot, "deformed", !is_mode);
    draw_shape(&motion, BLUE);
    if (is_mode) {
        plot->figure->caption =
            format(vm, "Buckling mode at a load factor of %s", factor_text(plot));
        return;
    }
    Point farthest = displaced(&motion, motion.farthest);
    trace_add(figure_trace(plot->figure, (Look){BLUE, .mark = DISC}, NULL), farthest);
    figure_label(plot->figure, (Label){typeset_quantity(vm, motion.reach, MEASURE_LENGTH), farthest,
                                       motion.farthest->motion, INK});
    plot->figure->caption = motion.magnification == 1
                                ? "Displaced shape, to scale"
                                : format(vm, "Displaced shape, magnified %s times",
                                         typeset_number(vm, motion.magnification, 4));
}
