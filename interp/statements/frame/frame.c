#include "interp/statements/frame/frame.h"

#include <string.h>

#include "interp/statements/frame/build.h"
#include "interp/statements/section/shapes.h"
#include "interp/statements/statement.h"

/* At this slope, in radians, its sine and its tangent differ by 2%. */
static const double SMALL_SLOPE = 0.2;

void allocate_structure(Vm *vm, FrameModel *model, int nodes, int members) {
    model->frame.node_count = nodes;
    model->frame.member_count = members;
    model->frame.nodes = model->nodes = scratch(vm, nodes, sizeof *model->nodes);
    model->frame.members = model->members = scratch(vm, members, sizeof *model->members);
    model->node_names = scratch(vm, nodes, sizeof(const char *));
    model->member_names = scratch(vm, members, sizeof(const char *));
    model->node_calls = scratch(vm, nodes, sizeof(const Call *));
    model->member_calls = scratch(vm, members, sizeof(const Call *));
    model->sections = scratch(vm, members, sizeof *model->sections);
}

static void read_frame(Vm *vm, FrameModel *model) {
    const Model *declared = &vm->model;
    if (model_count(declared, PART_SEGMENT) > 0)
        fail(vm, model_at(declared, PART_SEGMENT, 0)->span,
             "in a frame, give each member its own `section`", "only a `beam` has segments");
    if (model_count(declared, PART_MEMBER) == 0)
        fail(vm, model->solve->span, "join the nodes, as in `member from=A to=B`",
             "the frame has no members");
    allocate_structure(vm, model, model_count(declared, PART_NODE),
                       model_count(declared, PART_MEMBER));
    for (int i = 0; i < model->frame.node_count; i++) {
        const Call *call = model->node_calls[i] = model_at(declared, PART_NODE, i);
        model->nodes[i] = (plas_node){.x = arg_number(call, "x"), .y = arg_number(call, "y")};
        model->node_names[i] = call->name;
    }
    for (int m = 0; m < model->frame.member_count; m++) {
        const Call *call = model->member_calls[m] = model_at(declared, PART_MEMBER, m);
        int release = arg_choice(call, "release");
        model->member_names[m] = call->name;
        model->members[m].from = model_lookup(vm, PART_NODE, call, "from");
        model->members[m].to = model_lookup(vm, PART_NODE, call, "to");
        model->members[m].type = (plas_member_type)arg_choice(call, "type");
        model->members[m].release_start = release & 1;
        model->members[m].release_end = release & 2;
        model->members[m].bow = arg_given(call, "bow") ? arg_number(call, "bow") : 0;
    }
}

static void name_members(Vm *vm, FrameModel *model) {
    double near = PLAS_FRAME_RESOLUTION * plas_frame_size(&model->frame);
    for (int m = 0; m < model->frame.member_count; m++) {
        const char *from = model->node_names[model->members[m].from];
        const char *to = model->node_names[model->members[m].to];
        if (!model->member_names[m])
            model->member_names[m] = format(vm, "%s-%s", from, to);
        if (!model->is_beam && plas_member_axis(&model->frame, m).length <= near)
            fail(vm, model->member_calls[m]->span,
                 from == to
                     ? "give it two different nodes"
                     : format(vm,
                              "nodes `%s` and `%s` are at one place: move one, or use one for both",
                              from, to),
                 "%s has no length", frame_member_title(vm, model, m));
    }
}

int node_named(Vm *vm, const FrameModel *model, const Call *call) {
    if (!model->is_beam)
        return model_lookup(vm, PART_NODE, call, "at");
    return beam_node_before(model, arg_length(vm, call, "at"));
}

int frame_node_at(Vm *vm, const FrameModel *model) {
    return node_named(vm, model, model->solve);
}

static void add_supports(Vm *vm, FrameModel *model) {
    static const char *const springs[] = {"kx", "ky", "kr"};
    for (int i = 0; i < model_count(&vm->model, PART_SUPPORT); i++) {
        const Call *call = model_at(&vm->model, PART_SUPPORT, i);
        plas_node *node = &model->nodes[node_named(vm, model, call)];
        SupportKind kind = (SupportKind)call->statement->tag;
        bool slides = kind == SUPPORT_ROLLER || kind == SUPPORT_GUIDED;
        bool holds_x = slides && same_text(arg_text(call, "holds"), "x");
        node->held[PLAS_UX] = slides ? holds_x : kind != SUPPORT_SPRING;
        node->held[PLAS_UY] = slides ? !holds_x : kind != SUPPORT_SPRING;
        node->held[PLAS_RZ] = kind == SUPPORT_FIXED || kind == SUPPORT_GUIDED;
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
            node->spring[dof] = arg_given(call, springs[dof]) ? arg_number(call, springs[dof]) : 0;
    }
}

static void add_hinges(Vm *vm, FrameModel *model) {
    bool *hinged = scratch(vm, model->frame.node_count, sizeof *hinged);
    for (int i = 0; i < model_count(&vm->model, PART_HINGE); i++) {
        const Call *call = model_at(&vm->model, PART_HINGE, i);
        int node = node_named(vm, model, call);
        hinged[node] = true;
        model->node_calls[node] = call;
    }
    for (plas_member *m = model->members; m < model->members + model->frame.member_count; m++) {
        m->release_start |= hinged[m->from];
        m->release_end |= hinged[m->to];
    }
}

/* Stands for the section that `solve design` is to find, in a model that has none yet. */
static NamedSection section_to_design(Vm *vm, const FrameModel *model) {
    static const plas_material unused = {
        PLAS_LAW_RIGID_PLASTIC, .E = NAN, .fy = NAN, .fc = NAN, .fp = NAN, .rho = NAN};
    static const plas_shape shape = {PLAS_SHAPE_GENERIC, .Mp = 1};
    if (!same_text(model->solve->kind, "design") || model_count(&vm->model, PART_SECTION) > 0)
        return (NamedSection){0};
    for (int i = 0; i < model_count(&vm->model, PART_LOAD); i++)
        if (same_text(model_at(&vm->model, PART_LOAD, i)->kind, "weight"))
            return (NamedSection){0};
    return (NamedSection){create_section(vm, &shape, &unused, model->solve->span),
                          .name = "default"};
}

static void add_sections(Vm *vm, FrameModel *model) {
    SectionCache *cache = section_cache(vm);
    NamedSection open = section_to_design(vm, model);
    for (int m = 0; m < model->frame.member_count; m++) {
        const Call *call = model->member_calls[m];
        if (model->members[m].type == PLAS_MEMBER_RIGID && !arg_given(call, "section"))
            continue;
        bool is_open = open.section && model->members[m].type == PLAS_MEMBER_FRAME &&
                       !arg_given(call, "section");
        model->sections[m] = is_open ? open : section_for(vm, cache, call);
        model->members[m].section = model->sections[m].section;
    }
}

/* A beam with no load along it has no axial force in small-displacement theory, so its area cannot
 * matter. A generic section with an I and no A gets that of a bar of slenderness 100. */
static void supply_areas(Vm *vm, FrameModel *model) {
    if (!model->is_beam || same_text(model->solve->kind, "pushover"))
        return;
    for (int i = 0; i < model->frame.load_count; i++)
        if (model->loads[i].Fx != 0 || model->loads[i].qx != 0)
            return;
    double radius = plas_frame_size(&model->frame) / 100;
    for (int m = 0; m < model->frame.member_count; m++) {
        const plas_section *given = model->members[m].section;
        if (!isnan(given->A) || isnan(given->I))
            continue;
        plas_section *section = scratch(vm, 1, sizeof *section);
        *section = *given;
        section->A = given->I / (radius * radius);
        section->EA = given->EI / (radius * radius);
        model->members[m].section = model->sections[m].section = section;
    }
}

static FrameModel *read_structure(Vm *vm, const Call *solve) {
    FrameModel *model = scratch(vm, 1, sizeof *model);
    model->solve = solve;
    model->is_beam =
        vm->model.structure == STRUCTURE_BEAM && model_count(&vm->model, PART_SPAN) > 0;
    if (!model->is_beam && vm->model.structure != STRUCTURE_FRAME)
        fail(vm, solve->span,
             vm->model.structure == STRUCTURE_BAR ? "a `bar` is for `solve column`, `dynamic` and "
                                                    "`creep`; describe it as a `beam` with supports"
                                                  : "describe one first: a `beam`, or `node`s and "
                                                    "`member`s, or a template such as `portal`",
             "`%s` needs a beam or a frame", statement_title(vm, solve->statement));
    if (model->is_beam)
        divide_beam(vm, model);
    else
        read_frame(vm, model);
    name_members(vm, model);
    add_supports(vm, model);
    add_hinges(vm, model);
    return model;
}

FrameModel *frame_outline(Vm *vm, const Call *user) {
    FrameModel *model = read_structure(vm, user);
    add_loads(vm, model, false);
    return model;
}

FrameModel *frame_model(Vm *vm, const Call *solve, int needs) {
    FrameModel *model = read_structure(vm, solve);
    add_sections(vm, model);
    add_loads(vm, model, true);
    if (needs & PLAS_NEED_STIFFNESS)
        supply_areas(vm, model);
    frame_check(vm, model, plas_frame_check(&model->frame, solver_context(vm)));
    frame_require(vm, model, needs);
    return model;
}

void frame_require(Vm *vm, const FrameModel *model, int needs) {
    int of_bars = (needs & PLAS_NEED_STIFFNESS ? SECTION_NEEDS_EA : 0) |
                  (needs & (PLAS_NEED_STRENGTH | PLAS_NEED_SQUASH) ? SECTION_NEEDS_NP : 0);
    int of_beams = (needs & PLAS_NEED_STIFFNESS ? SECTION_NEEDS_EA | SECTION_NEEDS_EI : 0) |
                   (needs & PLAS_NEED_STRENGTH ? SECTION_NEEDS_MP : 0) |
                   (needs & PLAS_NEED_SQUASH ? SECTION_NEEDS_NP : 0) |
                   (needs & PLAS_NEED_OUTLINE ? SECTION_NEEDS_SHAPE : 0);
    for (int m = 0; m < model->frame.member_count; m++)
        if (model->members[m].type != PLAS_MEMBER_RIGID)
            section_require(vm, model->sections[m],
                            plas_member_bends(&model->members[m]) ? of_beams : of_bars);
    frame_check(vm, model, plas_frame_require(&model->frame, needs, solver_context(vm)));
}

void frame_require_load(Vm *vm, const FrameModel *model) {
    if (model->frame.load_count == 0)
        fail(vm, model->solve->span,
             model->is_beam ? "add one, such as `load uniform q=10 kN/m`"
                            : format(vm, "add one, such as `load point at=%s P=10 kN`",
                                     model->node_names[model->members[0].to]),
             "`%s` needs a load", statement_title(vm, model->solve->statement));
}

void frame_require_scaled_load(Vm *vm, const FrameModel *model) {
    frame_require_load(vm, model);
    frame_check(vm, model, plas_frame_require_scaled_load(&model->frame, solver_context(vm)));
}

const char *frame_node_title(Vm *vm, const FrameModel *model, int node) {
    if (model->is_beam)
        return format(vm, "the point x = %s", shown(vm, model->nodes[node].x, MEASURE_LENGTH));
    return format(vm, "node `%s`", model->node_names[node]);
}

const char *frame_member_title(Vm *vm, const FrameModel *model, int member) {
    if (model->is_beam)
        return format(vm, "the stretch from x = %s to %s",
                      shown(vm, model->nodes[member].x, MEASURE_LENGTH),
                      shown(vm, model->nodes[member + 1].x, MEASURE_LENGTH));
    return format(vm, "member `%s`", model->member_names[member]);
}

const char *frame_place_title(Vm *vm, const FrameModel *model, int member, double at) {
    const plas_member *own = &model->members[member];
    if (model->is_beam)
        return format(vm, "at x = %s", shown(vm, model->nodes[member].x + at, MEASURE_LENGTH));
    if (at == 0 || at == plas_member_axis(&model->frame, member).length)
        return format(vm, "at %s", frame_node_title(vm, model, at == 0 ? own->from : own->to));
    return format(vm, "%s along %s", shown(vm, at, MEASURE_LENGTH),
                  frame_member_title(vm, model, member));
}

static bool mentions(const plas_fault *fault, const char *word) {
    return fault->reason && strstr(fault->reason, word);
}

void frame_check(Vm *vm, const FrameModel *model, plas_status status) {
    if (status == PLAS_OK)
        return;
    const plas_fault *fault = &vm->solver.fault;
    FaultNames names = {0};
    Span span = model->solve->span;
    if (fault->member >= 0 && fault->member < model->frame.member_count) {
        names.member = frame_member_title(vm, model, fault->member);
        span = mentions(fault, "{member}") ? model->member_calls[fault->member]->span : span;
    }
    if (fault->node >= 0 && fault->node < model->frame.node_count) {
        names.node = frame_node_title(vm, model, fault->node);
        span = mentions(fault, "{node}") ? model->node_calls[fault->node]->span : span;
    }
    fail_status(vm, span, status, names);
}

void frame_warn_of_bows(Vm *vm, const FrameModel *model) {
    for (int m = 0; m < model->frame.member_count; m++) {
        if (model->members[m].bow != 0) {
            warn(vm, arg_span(model->member_calls[m], "bow"), "bows act in analyses with order=2",
                 "this first-order analysis ignores the bow of %s",
                 frame_member_title(vm, model, m));
            return;
        }
    }
}

void frame_warn_of_slopes(Vm *vm, const FrameModel *model, const plas_frame_state *state) {
    for (int m = 0; m < model->frame.member_count; m++) {
        const double *v = state->elastic + PLAS_DEFORMATIONS * m;
        double slope = fmax(fabs(v[PLAS_CHORD]), fmax(fabs(v[PLAS_CHORD] - v[PLAS_TURN_START]),
                                                      fabs(v[PLAS_CHORD] + v[PLAS_TURN_END])));
        if (slope > SMALL_SLOPE) {
            warn(vm, model->solve->span, "`solve pushover` follows large displacements",
                 "%s turns by %.2g rad, and second-order theory holds only for small slopes",
                 frame_member_title(vm, model, m), slope);
            return;
        }
    }
}
