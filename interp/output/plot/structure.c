/* The model as it was entered: a bar, beam or frame with its supports and loads. */
#include "interp/output/plot/layer.h"
#include "interp/output/plot/sketch.h"
#include "runtime/column/bar.h"

enum { MAX_NAMED = 40 }; /* nodes or members; more names would hide the drawing */

static const char *axial_load_text(Vm *vm, const Call *load) {
    const char *size = "P(t)";
    if (arg_given(load, "P"))
        size = typeset_quantity(vm, arg_number(load, "P"), MEASURE_FORCE);
    if (arg_given(load, "rate"))
        size = typeset_quantity(vm, arg_number(load, "rate"), MEASURE_FORCE_RATE);
    return arg_given(load, "t") ? format(vm, "%s for %s", size,
                                         typeset_quantity(vm, arg_number(load, "t"), MEASURE_TIME))
                                : size;
}

static void draw_bar(const Plot *plot) {
    enum { STEPS = 60, BOW_PIXELS = 18 };
    Vm *vm = plot->vm;
    Figure *figure = plot->figure;
    const Call *bar = model_get(&vm->model, PART_SPAN, ""),
               *load = model_get(&vm->model, PART_LOAD, "");
    double L = arg_number(bar, "L"), e = arg_number(bar, "e");
    plas_ends ends = (plas_ends)arg_choice(bar, "ends");
    figure_fit(figure, (Box){0, 0, 1.25 * L, 0});
    Sketch sketch = {vm, figure, .unit = figure->pixel};
    double bow = e > 0 ? BOW_PIXELS * figure->pixel : 0;
    trace_line(figure_trace(figure, (Look){SILVER, 1, DASH_DOT, PEN_DOTS}, NULL), (Point){0},
               (Point){L, 0});
    Trace *axis = figure_trace(figure, (Look){INK, 2.4, .pen = 1}, NULL);
    for (int i = 0; i <= STEPS; i++)
        trace_add(axis, (Point){L * i / STEPS, bow * plas_mode_shape(ends, (double)i / STEPS)});
    Point tip = axis->points[STEPS];
    Trace *lines = figure_trace(figure, (Look){INK, 1, .pen = PEN_HIDDEN}, NULL);
    bool is_clamped = ends != PLAS_ENDS_PINNED;
    add_support(&sketch, lines, (Point){0}, &(plas_node){.held = {true, true, is_clamped}},
                is_clamped ? (Point){-1, 0} : (Point){0, -1});
    for (int side = -1; ends != PLAS_ENDS_CANTILEVER && side <= (ends == PLAS_ENDS_FIXED);
         side += 2)
        add_support(&sketch, lines,
                    moved(tip, (Point){-4, side}, ends == PLAS_ENDS_FIXED ? 3 * sketch.unit : 0),
                    &(plas_node){.held = {false, true, ends == PLAS_ENDS_FIXED}}, (Point){0, side});
    if (load) {
        Point tail = moved(tip, (Point){1, 0}, 52 * sketch.unit);
        add_arrow(&sketch, arrows_new(figure, BLUE, 1.8), tail,
                  moved(tip, (Point){1, 0}, 4 * sketch.unit), 10);
        figure_label(figure, (Label){axial_load_text(vm, load), tail, {0, 1}, BLUE});
    }
    figure_label(figure, (Label){format(vm, "L = %s", typeset_quantity(vm, L, MEASURE_LENGTH)),
                                 {L / 2, 0},
                                 {0, -1},
                                 INK});
    if (e > 0) {
        figure_label(figure, (Label){format(vm, "e = %s", typeset_quantity(vm, e, MEASURE_LENGTH)),
                                     {L * plas_mode_peak(ends), bow},
                                     {0, 1},
                                     INK});
        figure->caption = "The bow is not to scale.";
    }
}

/* What `solve design` chose for a section, if that is what is drawn. */
static const char *chosen(const Plot *plot, const char *section) {
    const Table *table = is_result_of(plot->result, "design")
                             ? table_named(plot->vm, plot->result, "sections")
                             : NULL;
    for (int row = 0; table && row < table_rows(table); row++) {
        if (!same_text(typeset_value(plot->vm, cell_named(table, row, "section")), section))
            continue;
        Value choice = cell_named(table, row, "choice");
        return choice.type == VALUE_STRING
                   ? choice.string->chars
                   : format(plot->vm, "Mp = %s",
                            typeset_value(plot->vm, cell_named(table, row, "Mp")));
    }
    return section;
}

static void name_members(const Plot *plot, const Sketch *sketch) {
    const FrameModel *model = sketch->model;
    for (int m = 0; m < model->frame.member_count; m++) {
        const Call *call = model->member_calls[m];
        const char *name = model->is_beam ? NULL : call->name;
        const char *section =
            arg_given(call, "section") ? chosen(plot, arg_text(call, "section")) : NULL;
        if (!name && !section)
            continue;
        plas_axis axis = plas_member_axis(&model->frame, m);
        figure_label(plot->figure,
                     (Label){name && section ? format(plot->vm, "%s: %s", name, section)
                             : name          ? name
                                             : section,
                             member_point(sketch, m, axis.length / 2),
                             {-axis.nx, -axis.ny},
                             GREY});
    }
}

void draw_structure(const Plot *plot) {
    const Model *declared = &plot->vm->model;
    if (declared->structure == STRUCTURE_NONE)
        fail(plot->vm, plot->call->span, "describe a `bar`, a `beam`, or nodes and members first",
             "there is no structure to draw");
    if (declared->structure == STRUCTURE_BAR) {
        draw_bar(plot);
        return;
    }
    Sketch sketch = sketch_frame(plot);
    const FrameModel *model = sketch.model;
    sketch_supports(&sketch);
    sketch_members(&sketch, false);
    sketch_loads(&sketch);
    sketch_pins(&sketch);
    for (int i = 0; i < model->frame.node_count && model->frame.node_count <= MAX_NAMED; i++)
        figure_label(plot->figure,
                     (Label){model->node_names[i], node_point(&sketch, i),
                             model->is_beam ? (Point){1, -1} : outward(&sketch, i), INK});
    if (model->frame.member_count <= MAX_NAMED)
        name_members(plot, &sketch);
    for (int i = 0; i < model_count(declared, PART_LOAD); i++)
        if (same_text(model_at(declared, PART_LOAD, i)->kind, "weight"))
            plot->figure->caption = "It also carries its own weight.";
}
