/* The loads on beams and frames: their statements, and what they come to on nodes and members. */
#include <stdlib.h>
#include <string.h>

#include "interp/statements/frame/build.h"
#include "interp/statements/statement.h"
#include "runtime/core/numeric.h"

static const Parameter point_parameters[] = {
    {"at", TYPE_PLACE, .need = REQUIRED,
     .help = "a node, or a distance along the beam or along the member `on`"},
    {"on", TYPE_NAME, .help = "the member that carries it"},
    {"P", TYPE_QUANTITY, MEASURE_FORCE, .help = "a force, downward"},
    {"angle", TYPE_QUANTITY, MEASURE_ANGLE, .help = "turns P from downward towards +x"},
    {"Fx", TYPE_QUANTITY, MEASURE_FORCE, .help = "a force to the right"},
    {"Fy", TYPE_QUANTITY, MEASURE_FORCE, .help = "a force upward"},
    {"M", TYPE_QUANTITY, MEASURE_MOMENT, .help = "a moment, anticlockwise"},
    {0}};

static const Parameter uniform_parameters[] = {
    {"on", TYPE_NAME, .help = "the member that carries it; a beam needs none"},
    {"q", TYPE_QUANTITY, MEASURE_LINE_LOAD, .help = "a load, downward"},
    {"angle", TYPE_QUANTITY, MEASURE_ANGLE, .help = "turns q from downward towards +x"},
    {"qx", TYPE_QUANTITY, MEASURE_LINE_LOAD, .help = "a load to the right"},
    {"qy", TYPE_QUANTITY, MEASURE_LINE_LOAD, .help = "a load upward"},
    {"qn", TYPE_QUANTITY, MEASURE_LINE_LOAD,
     .help = "a pressure square to the member: on its top, or on a column's left"},
    {"from", TYPE_QUANTITY, MEASURE_LENGTH, .help = "where it starts, if not at the start"},
    {"to", TYPE_QUANTITY, MEASURE_LENGTH, .help = "where it ends, if not at the end"},
    {"per", TYPE_CHOICE, CHOICES("length", "projection"),
     .help = "per length of the member, or of its projection square to the load, as for snow"},
    {0}};

static const Parameter weight_parameters[] = {
    {"on", TYPE_NAME, .help = "one member, in place of all"},
    {"factor", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED, POSITIVE, "multiplies it", .fallback = 1},
    {0}};

static const Parameter common_parameters[] = {
    {"constant", TYPE_FLAG, .help = "true when the load factor does not scale it"},
    {"min", TYPE_QUANTITY, MEASURE_NUMBER,
     .help = "for shakedown, its least multiplier: 0, or 1 when constant"},
    {"max", TYPE_QUANTITY, MEASURE_NUMBER, DEFAULTED,
     .help = "for shakedown, its greatest multiplier", .fallback = 1},
    {"group", TYPE_NAME, .help = "a name shared by loads that come and go together"},
    {0}};

static double least_multiplier(const Call *call) {
    return arg_number_or(call, "min", arg_flag(call, "constant"));
}

/* The keys are of the size with an angle, its two components, and the other way to give a load. */
static void check_components(Vm *vm, const Call *call, const char *const keys[4]) {
    bool sized = arg_given(call, keys[0]),
         resolved = arg_given(call, keys[1]) || arg_given(call, keys[2]);
    if (!sized && !resolved && !arg_given(call, keys[3]))
        fail(vm, call->span, format(vm, "for example: %s", call->statement->example),
             "`load %s` needs `%s`, `%s`, `%s` or `%s`", call->kind, keys[0], keys[1], keys[2],
             keys[3]);
    if (sized && resolved)
        fail(vm, arg_span(call, keys[0]),
             format(vm, "give `%s` with an `angle`, or `%s` and `%s`", keys[0], keys[1], keys[2]),
             "the load is given both by its size and by its components");
    if (!sized && arg_given(call, "angle"))
        fail(vm, arg_span(call, "angle"), format(vm, "give `%s`, or leave `angle` out", keys[0]),
             "`angle` turns only `%s`", keys[0]);
}

static void declare_load(Vm *vm, const Call *call) {
    if (call->statement->tag == LOAD_POINT)
        check_components(vm, call, (const char *[]){"P", "Fx", "Fy", "M"});
    if (call->statement->tag == LOAD_UNIFORM)
        check_components(vm, call, (const char *[]){"q", "qx", "qy", "qn"});
    if (arg_given(call, "qn") && arg_choice(call, "per"))
        fail(vm, arg_span(call, "per"), "leave `per` out",
             "`qn` is always per length of the member");
    if (least_multiplier(call) > arg_number(call, "max"))
        fail(vm, arg_span(call, arg_given(call, "min") ? "min" : "max"),
             "give both `min` and `max`, the lesser as `min`", "`min` is %g and `max` is %g",
             least_multiplier(call), arg_number(call, "max"));
    model_put(vm, PART_LOAD, call->name, call);
}

const Statement load_statements[] = {
    {"load", "point", "A force or moment at one place on a beam or frame.",
     "load point at=2 m P=50 kN", OPTIONAL_NAME, point_parameters, common_parameters,
     .run = declare_load, .tag = LOAD_POINT},
    {"load", "uniform", "A load spread evenly over a beam or member, or part of it.",
     "load uniform q=10 kN/m", OPTIONAL_NAME, uniform_parameters, common_parameters,
     .run = declare_load, .tag = LOAD_UNIFORM},
    {"load", "weight", "The weight of the members, from their sections and densities.",
     "load weight constant=true", OPTIONAL_NAME, weight_parameters, common_parameters,
     .run = declare_load, .tag = LOAD_WEIGHT},
    {0}};

bool is_transverse_load(const Call *call) {
    return call->statement->run == declare_load;
}

typedef struct {
    FrameModel *model;
    const Call *call;
    plas_load common; /* what all the loads of the statement share */
    int room;
} Loader;

static void add(Vm *vm, Loader *loader, plas_load load) {
    FrameModel *model = loader->model;
    int count = model->frame.load_count++;
    if (count == PLAS_MAX_FRAME_ITEMS)
        fail(vm, loader->call->span, "combine loads that act on the same members",
             "the loads come to more than %d on single members", PLAS_MAX_FRAME_ITEMS);
    if (count == loader->room) {
        loader->room = 2 * count + 8;
        plas_load *loads = scratch(vm, loader->room, sizeof *loads);
        const Call **calls = scratch(vm, loader->room, sizeof(const Call *));
        for (int i = 0; i < count; i++) {
            loads[i] = model->loads[i];
            calls[i] = model->load_calls[i];
        }
        model->frame.loads = model->loads = loads;
        model->load_calls = calls;
    }
    model->loads[count] = load;
    model->load_calls[count] = loader->call;
}

/* The unit vector that `angle` gives; exact along the axes. */
static void direction(const Call *call, double *x, double *y) {
    double angle = arg_number_or(call, "angle", 0);
    *x = fabs(sin(angle)) < 1e-15 ? 0 : sin(angle);
    *y = fabs(cos(angle)) < 1e-15 ? 0 : -cos(angle);
}

static int loaded_member(Vm *vm, const FrameModel *model, const Call *call) {
    if (arg_given(call, "on"))
        return model_lookup(vm, PART_MEMBER, call, "on");
    if (model->frame.member_count > 1)
        fail(vm, call->span, "name a member, as in `member top from=B to=C`, and add `on=top`",
             "this load does not say which member it is on");
    return 0;
}

static double member_length(const FrameModel *model, int member) {
    return plas_member_axis(&model->frame, member).length;
}

static double beam_length(const FrameModel *model) {
    return model->nodes[model->frame.node_count - 1].x;
}

static void warn_if_bar_is_bent(Vm *vm, const Loader *loader, int member, double x, double y) {
    const FrameModel *model = loader->model;
    plas_axis axis = plas_member_axis(&model->frame, member);
    if (vm->result && !plas_member_bends(&model->members[member]) &&
        fabs(x * axis.nx + y * axis.ny) > 1e-9 * hypot(x, y))
        warn(vm, loader->call->span, "for a pinned member that bends, use release=both",
             "%s does not bend, so this load is passed to its nodes",
             frame_member_title(vm, model, member));
}

static void add_point(Vm *vm, Loader *loader) {
    const FrameModel *model = loader->model;
    const Call *call = loader->call;
    plas_load load = loader->common;
    double x, y, P = arg_number_or(call, "P", 0);
    direction(call, &x, &y);
    load.Fx = arg_number_or(call, "Fx", P * x);
    load.Fy = arg_number_or(call, "Fy", P * y);
    load.M = arg_number_or(call, "M", 0);
    load.kind = PLAS_LOAD_POINT;
    bool is_length = argument(call, "at")->value.type == VALUE_QUANTITY &&
                     model_search(&vm->model, PART_NODE, call, "at") < 0;
    if (model->is_beam) {
        double at = place_along(vm, call, "at", beam_length(model), "the beam");
        load.node = load.member = beam_node_before(model, at);
        load.at = at - model->nodes[load.node].x;
        if (load.at <= PLAS_FRAME_RESOLUTION * beam_length(model))
            load.kind = PLAS_LOAD_NODE;
    } else if (arg_given(call, "on") || is_length) {
        load.member = loaded_member(vm, model, call);
        double length = member_length(model, load.member);
        load.at = place_along(vm, call, "at", length, frame_member_title(vm, model, load.member));
        if (load.at > 0 && load.at < length)
            warn_if_bar_is_bent(vm, loader, load.member, load.Fx, load.Fy);
    } else {
        load.kind = PLAS_LOAD_NODE;
        load.node = node_named(vm, model, call);
    }
    add(vm, loader, load);
}

static void add_uniform_on(Vm *vm, Loader *loader, int member, double from, double to) {
    const Call *call = loader->call;
    plas_axis axis = plas_member_axis(&loader->model->frame, member);
    plas_load load = loader->common;
    double x, y, q = arg_number_or(call, "q", 0), qn = arg_number_or(call, "qn", 0);
    double qx = arg_number_or(call, "qx", 0), qy = arg_number_or(call, "qy", 0);
    direction(call, &x, &y);
    load.per_projection = arg_choice(call, "per") == 1;
    if (load.per_projection) {
        q *= fabs(x * axis.nx + y * axis.ny);
        qx *= fabs(axis.ey);
        qy *= fabs(axis.ex);
    }
    load.kind = PLAS_LOAD_UNIFORM;
    load.member = member;
    load.from = from;
    load.to = to;
    load.qx = qx + q * x - qn * axis.nx;
    load.qy = qy + q * y - qn * axis.ny;
    warn_if_bar_is_bent(vm, loader, member, load.qx, load.qy);
    add(vm, loader, load);
}

static void add_uniform(Vm *vm, Loader *loader) {
    const FrameModel *model = loader->model;
    const Call *call = loader->call;
    int member = model->is_beam ? 0 : loaded_member(vm, model, call);
    double length = model->is_beam ? beam_length(model) : member_length(model, member),
           ends[] = {0, length};
    for (int i = 0; i < 2; i++)
        if (arg_given(call, i ? "to" : "from"))
            ends[i] =
                place_along(vm, call, i ? "to" : "from", length,
                            model->is_beam ? "the beam" : frame_member_title(vm, model, member));
    double near = PLAS_FRAME_RESOLUTION * length;
    if (ends[1] - ends[0] <= near)
        fail(vm, arg_span(call, arg_given(call, "to") ? "to" : "from"),
             "`from` must be less than `to`", "this load covers no length");
    if (!model->is_beam) {
        add_uniform_on(vm, loader, member, ends[0], ends[1]);
        return;
    }
    for (int m = beam_node_before(model, ends[0]); model->nodes[m].x < ends[1] - near; m++) {
        double left = model->nodes[m].x, right = model->nodes[m + 1].x;
        add_uniform_on(vm, loader, m, ends[0] < left + near ? 0 : ends[0] - left,
                       (ends[1] > right - near ? right : ends[1]) - left);
    }
}

static void add_weight(Vm *vm, Loader *loader) {
    const FrameModel *model = loader->model;
    bool one = arg_given(loader->call, "on");
    int first = one ? loaded_member(vm, model, loader->call) : 0;
    for (int m = first; m < (one ? first + 1 : model->frame.member_count); m++) {
        if (!model->sections[m].section) {
            assume(vm, "rigid members that name no section weigh nothing");
            continue;
        }
        section_require(vm, model->sections[m], SECTION_NEEDS_MASS);
        plas_load load = loader->common;
        load.kind = PLAS_LOAD_UNIFORM;
        load.member = m;
        load.to = member_length(model, m);
        load.qy =
            -arg_number(loader->call, "factor") * model->sections[m].section->mass * PLAS_GRAVITY;
        add(vm, loader, load);
    }
}

typedef struct {
    const char *group;
    int load;
} Membership;

static int by_group(const void *left, const void *right) {
    const Membership *a = left, *b = right;
    int order = strcmp(a->group, b->group);
    return order ? order : a->load - b->load;
}

static const char *group_of(const Call *call) {
    const Argument *given = argument(call, "group");
    return given && given->value.type == VALUE_STRING ? given->value.string->chars
                                                      : arg_text(call, "group");
}

/* For each `load`, the first one of its group. */
static int *find_leaders(Vm *vm, int count) {
    int *leaders = scratch(vm, count, sizeof *leaders), grouped = 0;
    Membership *members = scratch(vm, count, sizeof *members);
    for (int i = 0; i < count; i++) {
        const char *group = group_of(model_at(&vm->model, PART_LOAD, i));
        leaders[i] = i;
        if (group)
            members[grouped++] = (Membership){group, i};
    }
    qsort(members, grouped, sizeof *members, by_group);
    for (int i = 1; i < grouped; i++)
        if (same_text(members[i].group, members[i - 1].group))
            leaders[members[i].load] = leaders[members[i - 1].load];
    return leaders;
}

static plas_load common_part(const Call *call) {
    return (plas_load){.constant = arg_flag(call, "constant"),
                       .min = least_multiplier(call),
                       .max = arg_number(call, "max")};
}

static void check_load(Vm *vm, const FrameModel *model, const Call *call, const Call *leader) {
    if (!is_transverse_load(call))
        fail(vm, call->span, "use `load point`, `load uniform` or `load weight`",
             "`%s` is for a `bar`, not a %s", statement_title(vm, call->statement),
             model->is_beam ? "beam" : "frame");
    if (model->is_beam && arg_given(call, "on"))
        fail(vm, arg_span(call, "on"),
             "leave `on` out, and give distances from the beam's left end",
             "a beam has no named members");
    plas_load own = common_part(call), first = common_part(leader);
    if (own.constant != first.constant || own.min != first.min || own.max != first.max)
        fail_with(vm, EXIT_WRONG_INPUT,
                  (Diagnostic){.message = format(vm, "the loads of group `%s` do not vary alike",
                                                 group_of(call)),
                               .span = call->span,
                               .other = leader->span,
                               .other_label = "the first of the group",
                               .help = "give them the same `constant`, `min` and `max`"});
}

void add_loads(Vm *vm, FrameModel *model, bool with_weight) {
    int count = model_count(&vm->model, PART_LOAD);
    int *leaders = find_leaders(vm, count), *groups = scratch(vm, count, sizeof *groups);
    model->group_names = scratch(vm, count, sizeof(const char *));
    Loader loader = {.model = model};
    for (int i = 0; i < count; i++) {
        const Call *call = loader.call = model_at(&vm->model, PART_LOAD, i);
        check_load(vm, model, call, model_at(&vm->model, PART_LOAD, leaders[i]));
        groups[i] = leaders[i] == i ? model->group_count++ : groups[leaders[i]];
        model->group_names[groups[i]] = group_of(call) ? group_of(call) : call->name;
        loader.common = common_part(call);
        loader.common.group = groups[i];
        if (call->statement->tag == LOAD_POINT)
            add_point(vm, &loader);
        else if (call->statement->tag == LOAD_UNIFORM)
            add_uniform(vm, &loader);
        else if (with_weight)
            add_weight(vm, &loader);
    }
}
