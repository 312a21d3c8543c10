#include "interp/statements/bar/bar.h"

#include "interp/statements/statement.h"

static const Parameter bar_parameters[] = {
    {"L", TYPE_QUANTITY, MEASURE_LENGTH, REQUIRED, POSITIVE, .help = "the length between the ends"},
    {"e", TYPE_QUANTITY, MEASURE_LENGTH, OPTIONAL, NOT_NEGATIVE,
     .help = "the bow: the greatest offset of the unstressed axis, shaped as the buckling mode"},
    {"ends", TYPE_CHOICE, CHOICES("pinned", "cantilever", "fixed", "fixed_pinned"),
     .help = "how the ends are held"},
    {"m", TYPE_QUANTITY, MEASURE_MASS_PER_LENGTH, OPTIONAL, POSITIVE,
     .help = "the mass per length, in place of the section's own"},
    {"section", TYPE_NAME, .help = "a named or catalogue section, in place of the unnamed one"},
    {0}};

static const Parameter step_parameters[] = {
    {"P", TYPE_QUANTITY, MEASURE_FORCE, REQUIRED, POSITIVE, .help = "the compression"},
    {"t", TYPE_QUANTITY, MEASURE_TIME, OPTIONAL, POSITIVE,
     .help = "how long it lasts; without this it is held"},
    {0}};

static const Parameter ramp_parameters[] = {
    {"rate", TYPE_QUANTITY, MEASURE_FORCE_RATE, REQUIRED, POSITIVE,
     .help = "how fast the compression grows"},
    {"t", TYPE_QUANTITY, MEASURE_TIME, OPTIONAL, POSITIVE,
     .help = "when it drops to zero; without this it grows on"},
    {0}};

static const Field point_columns[] = {
    {"t", MEASURE_TIME, "time"}, {"P", MEASURE_FORCE, "compression"}, {0}};

static const Parameter history_parameters[] = {
    {"points", TYPE_ROWS, .columns = point_columns,
     .help = "(t, P) pairs in order of time; two at one time make a jump"},
    {"file", TYPE_FILE, .columns = point_columns, .help = "a CSV file of such pairs"},
    {0}};

static void declare_bar(Vm *vm, const Call *call) {
    model_use_structure(vm, STRUCTURE_BAR, call->span);
    model_put(vm, PART_SPAN, "", call);
}

static const char *history_key(const Call *call) {
    return arg_given(call, "file") ? "file" : "points";
}

static plas_axial_load read_load(Vm *vm, const Call *call) {
    plas_axial_load load = {.kind = (plas_axial_kind)call->statement->tag};
    if (load.kind == PLAS_AXIAL_HISTORY) {
        const List *points = arg_list(call, history_key(call));
        load.count = points->count;
        load.times = list_column(vm, points, 0);
        load.forces = list_column(vm, points, 1);
        return load;
    }
    load.duration = fmin(arg_number(call, "t"), INFINITY);
    if (load.kind == PLAS_AXIAL_STEP)
        load.P = arg_number(call, "P");
    else
        load.rate = arg_number(call, "rate");
    return load;
}

static void declare_load(Vm *vm, const Call *call) {
    model_put(vm, PART_LOAD, "", call);
}

static void declare_history(Vm *vm, const Call *call) {
    if (arg_given(call, "points") == arg_given(call, "file"))
        fail(vm, call->span, "write `points=[(t, P), ...]` or `file=\"record.csv\"`",
             "`load history` needs either `points` or `file`");
    plas_axial_load load = read_load(vm, call);
    Span span = arg_span(call, history_key(call));
    check_status(vm, span, plas_axial_check(&load, solver_context(vm)));
    if (plas_axial_peak(&load) == 0)
        warn(vm, span, "on a bar, a positive P compresses", "this load never compresses the bar");
    declare_load(vm, call);
}

static void refuse_strangers(Vm *vm, const Call *axial) {
    for (int part = PART_SEGMENT; part < PART_COUNT; part++) {
        for (int i = 0; i < model_count(&vm->model, (Part)part); i++) {
            const Call *other = model_at(&vm->model, (Part)part, i);
            const char *help = part == PART_LOAD
                                   ? "a bar takes `load step`, `load ramp` or `load history`; "
                                     "for loads across it, use a `beam`"
                               : part == PART_SUPPORT ? "say how it is held with `bar ... ends=`"
                                                      : "use a `beam`, or nodes and members";
            if (other != axial)
                fail(vm, other->span, help, "a bar cannot take `%s`",
                     statement_title(vm, other->statement));
        }
    }
}

BarModel *bar_model(Vm *vm, const Call *solve) {
    const Call *call = model_get(&vm->model, PART_SPAN, "");
    if (vm->model.structure != STRUCTURE_BAR || !call)
        fail(vm, solve->span, "describe one first, such as `bar L=3 m e=3 mm`", "`%s` needs a bar",
             statement_title(vm, solve->statement));
    BarModel *model = scratch(vm, 1, sizeof *model);
    model->declaration = call;
    model->load_declaration = model_get(&vm->model, PART_LOAD, "");
    refuse_strangers(vm, model->load_declaration);
    if (model->load_declaration)
        model->load = read_load(vm, model->load_declaration);
    model->section = section_for(vm, NULL, call);
    double m = arg_number(call, "m");
    model->bar = (plas_bar){.section = model->section.section,
                            .L = arg_number(call, "L"),
                            .e = arg_number(call, "e"),
                            .m = isnan(m) ? model->section.section->mass : m,
                            .ends = (plas_ends)arg_choice(call, "ends")};
    return model;
}

void bar_require_bow(Vm *vm, const BarModel *model, const Call *solve) {
    if (isnan(model->bar.e))
        fail(vm, model->declaration->span,
             "add `e=...`, the greatest offset of the unstressed bar; L/1000 is usual",
             "`%s` needs the bar's bow `e`", statement_title(vm, solve->statement));
}

void bar_require_load(Vm *vm, const BarModel *model, const Call *solve) {
    if (!model->load_declaration)
        fail(vm, solve->span, "add one first, such as `load step P=500 kN`",
             "`%s` needs a load on the bar", statement_title(vm, solve->statement));
}

void report_numbers(Vm *vm, Result *result, const NamedNumber *numbers, int count) {
    for (int i = 0; i < count; i++)
        result_optional(vm, result, numbers[i].name, numbers[i].number);
}

const Statement bar_statements[] = {
    {"bar", NULL, "A single compressed bar, for `solve column`, `solve dynamic` and `solve creep`.",
     "bar L=6 m e=6 mm ends=cantilever", .parameters = bar_parameters, .run = declare_bar},
    {"load", "step", "An axial force on the bar, applied at once.", "load step P=2500 kN t=0.12 s",
     .parameters = step_parameters, .run = declare_load, .tag = PLAS_AXIAL_STEP},
    {"load", "ramp", "An axial force on the bar that grows steadily from zero.",
     "load ramp rate=20 MN/s", .parameters = ramp_parameters, .run = declare_load,
     .tag = PLAS_AXIAL_RAMP},
    {"load", "history",
     "An axial force on the bar that runs straight between points, and is zero outside them.",
     "load history points=[(0 s, 0 kN), (10 ms, 2500 kN), (0.2 s, 0 kN)]",
     .parameters = history_parameters, .run = declare_history, .tag = PLAS_AXIAL_HISTORY},
    {0}};
