/* plot: chooses the picture, and sends it to a file, the report or the terminal. */
#include <string.h>

#include "interp/eval/scope.h"
#include "interp/io/files.h"
#include "interp/output/plot/gnuplot.h"
#include "interp/output/plot/layer.h"
#include "interp/output/plot/pictures.h"
#include "interp/session.h"
#include "interp/statements/statement.h"

enum { USUAL_WIDTH = 520, USUAL_HEIGHT = 320, TERMINAL_COLUMNS = 66, TERMINAL_ROWS = 18 };

static const Value *variable_named(Vm *vm, const char *name) {
    const Symbol *symbol = symbol_find(&vm->session->symbols, name, strlen(name));
    return symbol ? find_variable(vm, symbol) : NULL;
}

static bool has_table(Value value, const char *name) {
    return value.type == VALUE_RESULT && result_layout(value.result, name);
}

/* Sets the source, and returns the name of its table if there is one. The word after `plot` is a
 * table of the last result before it is a variable. */
static const char *choose_source(Plot *plot) {
    const Call *call = plot->call;
    const Argument *of = argument(call, "of");
    const Value *last = find_variable(plot->vm, plot->vm->session->result_name);
    const char *name = call->name;
    plot->source = of ? of->value : last ? *last : NONE;
    const Value *variable =
        name && !of && !has_table(plot->source, name) ? variable_named(plot->vm, name) : NULL;
    if (call->operand.type != VALUE_NONE && of)
        fail(plot->vm, of->span, "to draw both, use `over`",
             "`plot` already has something to draw");
    if (variable || call->operand.type != VALUE_NONE)
        plot->source = variable ? *variable : call->operand;
    if (variable && variable->type == VALUE_STRING) {
        plot->source = last ? *last : NONE;
        name = variable->string->chars;
    } else if (variable) {
        name = NULL;
    }
    plot->result = plot->source.type == VALUE_RESULT ? plot->source.result : NULL;
    if (name && plot->source.type != VALUE_NONE && !plot->result)
        fail(plot->vm, call->span, "leave out the name", "only a result has a table `%s`", name);
    return name;
}

/* A key or operand that is none must not fall back on the last result. */
static void refuse_missing_source(Vm *vm, const Call *call) {
    const Node *missing =
        !call->kind && !call->name && call->operand.type == VALUE_NONE ? call->node->left : NULL;
    for (const Node *pair = call->node->items; pair; pair = pair->next)
        if (same_text(pair->name->text, "of") && !arg_given(call, "of"))
            missing = pair->right;
    if (missing)
        fail(vm, missing->span, "`print` the result to see which tables it has",
             "this is none, so there is nothing to draw");
}

typedef void (*Painter)(const Plot *plot);

typedef enum { CHART, SECTION, STRUCTURE, MOMENT, SHEAR, AXIAL, DEFORMED, MECHANISM } Kind;

static bool asks_for_chart(const Call *call) {
    for (int i = 0; i < call->count; i++)
        if (!find_parameter(&(Statement){.parameters = call->statement->shared},
                            call->arguments[i].parameter->key))
            return true;
    return false;
}

/* NULL when the natural picture is a chart. */
static Painter natural_painter(const Plot *plot) {
    static const struct {
        const char *analysis;
        Painter painter;
    } drawings[] = {{"section", draw_section},      {"elastic", draw_forces},
                    {"buckling", draw_deformed},    {"limit", draw_mechanism},
                    {"mechanisms", draw_mechanism}, {"shakedown", draw_forces},
                    {"design", draw_structure}};
    const Model *model = &plot->vm->model;
    if (asks_for_chart(plot->call))
        return NULL;
    if (plot->source.type == VALUE_NONE && model->structure != STRUCTURE_NONE)
        return draw_structure;
    if (plot->source.type == VALUE_NONE && model_get(model, PART_SECTION, ""))
        return draw_section;
    for (int i = 0; i < COUNT_OF(drawings); i++)
        if (is_result_of(plot->result, drawings[i].analysis))
            return drawings[i].painter;
    return NULL;
}

typedef struct {
    const Plot *plot;
    Painter painter;
} Painting;

static void run_painter(Vm *vm, void *data) {
    const Painting *painting = data;
    (void)vm;
    painting->painter(painting->plot);
}

/* A result is drawn on the model as it was when it was solved. */
static void paint(const Plot *plot, Painter painter) {
    Vm *vm = plot->vm;
    Model present = vm->model;
    vm->model = plot->result ? plot->result->model : present;
    bool painted = protect(vm, run_painter, &(Painting){plot, painter});
    vm->model = present;
    if (!painted)
        fail_again(vm);
}

/* `plot section` and `plot structure` show the present model, unless `of` names another. */
static void forget_stale_result(Plot *plot, Kind kind) {
    const Model *present = &plot->vm->model, *solved = plot->result ? &plot->result->model : NULL;
    bool is_current = kind == SECTION && is_result_of(plot->result, "section") &&
                      solved->parts[PART_SECTION] == present->parts[PART_SECTION] &&
                      solved->parts[PART_MATERIAL] == present->parts[PART_MATERIAL];
    if ((kind == SECTION || kind == STRUCTURE) && !arg_given(plot->call, "of") && !is_current)
        plot->result = NULL;
}

static void draw(Plot *plot) {
    static const Painter painters[] = {NULL,       draw_section, draw_structure, draw_moment,
                                       draw_shear, draw_axial,   draw_deformed,  draw_mechanism};
    refuse_missing_source(plot->vm, plot->call);
    const char *name = choose_source(plot);
    Kind kind = (Kind)plot->call->statement->tag;
    if (kind != CHART && arg_given(plot->call, "of") && !plot->result)
        fail(plot->vm, arg_span(plot->call, "of"), "give what `solve` returned",
             "`plot %s` draws a result, not %s", plot->call->kind,
             describe(plot->vm, plot->source));
    forget_stale_result(plot, kind);
    Painter painter = kind == CHART && !name ? natural_painter(plot) : painters[kind];
    if (painter)
        paint(plot, painter);
    else if (plot->source.type != VALUE_NONE)
        draw_graph(plot, name);
    else
        fail(plot->vm, plot->call->span, "`solve` or `sweep` first, or name a table with `of=`",
             "there is nothing to draw yet");
}

static Device device_for(Vm *vm, const Call *call) {
    static const char *const extensions[] = {".svg", ".png", ".pdf"};
    const char *path = arg_text(call, "file");
    if (!path)
        return vm->session->listener.wants_pictures ? DEVICE_SVG : DEVICE_TERMINAL;
    for (int i = 0; i < COUNT_OF(extensions); i++)
        if (has_extension(path, extensions[i]))
            return i;
    fail(vm, arg_span(call, "file"), "end its name in .svg, .png or .pdf",
         "cannot tell what kind of picture `%s` should be", path);
}

static int size_of(const Call *call, const char *key, int usual, int grain) {
    return (arg_given(call, key) ? arg_integer(call, key) : usual) / grain * grain;
}

static void run_plot(Vm *vm, const Call *call) {
    Device device = device_for(vm, call);
    Figure *figure = figure_new(vm);
    bool in_terminal = figure->in_terminal = device == DEVICE_TERMINAL;
    figure->width = in_terminal ? size_of(call, "width", TERMINAL_COLUMNS * CELL_WIDTH, CELL_WIDTH)
                                : size_of(call, "width", USUAL_WIDTH, 1);
    figure->height = in_terminal ? size_of(call, "height", TERMINAL_ROWS * LINE_HEIGHT, LINE_HEIGHT)
                                 : size_of(call, "height", USUAL_HEIGHT, 1);
    draw(&(Plot){vm, call, figure});
    if (arg_given(call, "title"))
        figure->title = arg_text(call, "title");
    const Page *page = lay_out(vm, figure);
    const char *path = arg_text(call, "file");
    const Listener *listener = &vm->session->listener;
    if (vm->session->options.has_no_files || (!path && listener->discards_output))
        return;
    const Text *picture = render(vm, page, device, call->span);
    if (path)
        write_file(vm, path, picture->chars, picture->length, arg_span(call, "file"));
    if (listener->wants_pictures) {
        picture = device == DEVICE_SVG ? picture : render(vm, page, DEVICE_SVG, call->span);
        emit(vm, (Event){EVENT_PICTURE, call->span, string_value(vm, text_string(picture))});
    } else if (!path) {
        emit_text(vm, call->span, format(vm, "\n%s\n", text_string(picture)));
    }
}

static const Parameter common_parameters[] = {
    {"of", TYPE_VALUE, .help = "what to draw; by default the last result"},
    {"file", TYPE_TEXT,
     .help = "a name ending in .svg, .png or .pdf; without one it goes to the terminal or report"},
    {"title", TYPE_TEXT, .help = "written above the picture"},
    {"width", TYPE_INTEGER, .least = 100, .most = 4000,
     .help = "of the area that the data fill, in pixels of 1/96 inch; by default 520"},
    {"height", TYPE_INTEGER, .least = 100, .most = 4000, .help = "likewise; by default 320"},
    {0}};

static const Parameter chart_parameters[] = {
    {"x", TYPE_NAME, .help = "the column that runs across"},
    {"y", TYPE_NAMES, .help = "the column that runs up, or a list of them"},
    {"by", TYPE_NAMES,
     .help = "a column with a curve for each value; by default a sweep's other keys"},
    {"z", TYPE_NAME, .help = "a column to draw over x and y: numbers as contours, texts as a map"},
    {"levels", TYPE_VALUE, .help = "the values of z that get a contour"},
    {"over", TYPE_VALUE,
     .help = "a table or result to draw on top, or a record {of, table, x, y, by, text, label, "
             "style}, or a list of these"},
    {"style", TYPE_CHOICE, CHOICES(STYLE_NAMES), .help = "how to draw the rows"},
    {"label", TYPE_VALUE, .help = "the name in the key, or a list with one for each y"},
    {"text", TYPE_NAME, .help = "a column to write at each point"},
    {"xlabel", TYPE_TEXT, .help = "in place of the column's name and unit"},
    {"ylabel", TYPE_TEXT, .help = "likewise"},
    {"xmin", TYPE_VALUE, .help = "where the axis starts"},
    {"xmax", TYPE_VALUE, .help = "where it ends"},
    {"ymin", TYPE_VALUE, .help = "where the axis starts"},
    {"ymax", TYPE_VALUE, .help = "where it ends"},
    {"log", TYPE_CHOICE, CHOICES("none", "x", "y", "both"),
     .help = "the axes that are logarithmic"},
    {0}};

static const Parameter section_parameters[] = {
    {"section", TYPE_NAME,
     .help = "a named section or a catalogue shape; by default the one in use"},
    {0}};

static const Parameter deformed_parameters[] = {
    {"scale", TYPE_QUANTITY, MEASURE_NUMBER, .sign = POSITIVE,
     .help = "multiplies the displacements; for a mode or mechanism, those usually drawn"},
    {0}};

const Statement plot_statements[] = {
    {"plot", .help = "Draws the last result: its natural picture, or the table that is named.",
     .example = "plot history x=t y=w file=\"history.svg\"", .form = NAME_OR_OPERAND,
     .parameters = chart_parameters, .shared = common_parameters, .run = run_plot},
    {"plot", "section",
     "The section with its axes, and its stresses at first yield and at full plasticity.",
     "plot section file=\"section.svg\"", NO_NAME, section_parameters, common_parameters,
     .run = run_plot, .tag = SECTION},
    {"plot", "structure", "The bar, beam or frame with its supports and loads.",
     "plot structure file=\"structure.svg\"", NO_NAME, NULL, common_parameters, .run = run_plot,
     .tag = STRUCTURE},
    {"plot", "moment", "The bending moments, drawn on the side that they stretch.",
     "plot moment file=\"moment.svg\"", NO_NAME, NULL, common_parameters, .run = run_plot,
     .tag = MOMENT},
    {"plot", "shear", "The shear forces along the members.", "plot shear file=\"shear.svg\"",
     NO_NAME, NULL, common_parameters, .run = run_plot, .tag = SHEAR},
    {"plot", "axial", "The axial forces along the members.", "plot axial file=\"axial.svg\"",
     NO_NAME, NULL, common_parameters, .run = run_plot, .tag = AXIAL},
    {"plot", "deformed", "The displaced shape, or the buckling mode.",
     "plot deformed file=\"deformed.svg\"", NO_NAME, deformed_parameters, common_parameters,
     .run = run_plot, .tag = DEFORMED},
    {"plot", "mechanism", "The collapse mechanism, its hinges numbered as in the table `hinges`.",
     "plot mechanism file=\"mechanism.svg\"", NO_NAME, deformed_parameters, common_parameters,
     .run = run_plot, .tag = MECHANISM},
    {0}};
