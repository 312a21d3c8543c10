#include "runtime/fibre/frame_mesh_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/numeric.h"
#include "runtime/fibre/passes_internal.h"

enum {
    INTERVALS = 12,        /* between the stations of a member at level 0 */
    INTERVALS_LOADED = 24, /* under a distributed load, where a hinge may form anywhere */

    LEAST_INTERVALS = 4,
    FIBRES = 3,             /* the refinement at level 0; hinges that turn far show each fibre */
    MOST_ELEMENTS = 1000000 /* about 1 GB */
};
#define SNAP 5e-4   /* of a member: a shorter element would be stiff enough to spoil the rest */
#define STIFFER 1e4 /* a rigid member, than the stiffest other: more would drown the hinges */

/* A place along a chain at which its loads change. */
typedef struct {
    int member;
    double place;
    int element; /* the one that starts here; past the chain's last at its end */
    int count;   /* of elements up to the next cut */
} cut;

typedef struct {
    const plas_frame *frame;
    const plas_mesh_plan *plan;
    plas_frame_mesh *mesh;
    plas_axis *axes;
    cut *cuts;
    int *first_cut; /* of each member, and one past the last */
    int *intervals; /* of each member, were it one element; 0 when it stays straight */
    int cut_count, next_node;
} builder;

static plas_action action_of(const plas_member *member, const plas_mesh_plan *plan) {
    if (member->type == PLAS_MEMBER_CABLE)
        return PLAS_ACTS_AS_CABLE;
    if (member->type != PLAS_MEMBER_TRUSS)
        return PLAS_ACTS_BENDING;
    bool may_buckle = member->section->EI > 0 && plan->kinematics != PLAS_FIRST_ORDER;
    return may_buckle ? PLAS_ACTS_BENDING : PLAS_ACTS_AXIALLY;
}

/* As a share of the chain. */
static double place_on(const builder *b, int member, double at) {
    double share = fmin(fmax(at / b->axes[member].length, 0), 1);
    return b->axes[member].sense > 0 ? share : 1 - share;
}

static bool pinned_at(const builder *b, int member, int chain_end) {
    return plas_member_pinned(&b->frame->members[member],
                              b->axes[member].sense > 0 ? chain_end : !chain_end);
}

/* A couple beside a pin must stay on the member. */
static double place_of_point(const builder *b, const plas_load *load) {
    double place = place_on(b, load->member, load->at);
    if (load->M == 0)
        return place;
    return fmin(fmax(place, pinned_at(b, load->member, 0) ? 1.01 * SNAP : 0),
                pinned_at(b, load->member, 1) ? 1 - 1.01 * SNAP : 1);
}

static int by_place(const void *left, const void *right) {
    const cut *a = left, *b = right;
    return a->member != b->member ? a->member - b->member
                                  : (a->place > b->place) - (a->place < b->place);
}

/* Leaves the inner cuts in order at the far end of the array, and returns where they start. */
static int sort_inner_cuts(builder *b, int room) {
    int first = room;
    for (int i = 0; i < b->frame->load_count; i++) {
        const plas_load *load = &b->frame->loads[i];
        if (load->kind == PLAS_LOAD_NODE || !plas_member_bends(&b->frame->members[load->member]))
            continue;
        bool point = load->kind == PLAS_LOAD_POINT;
        double places[2] = {point ? place_of_point(b, load) : place_on(b, load->member, load->from),
                            point ? 0 : place_on(b, load->member, load->to)};
        for (int k = 0; k < 2; k++)
            if (places[k] >= SNAP && places[k] <= 1 - SNAP)
                b->cuts[--first] = (cut){.member = load->member, .place = places[k]};
        if (!point)
            b->intervals[load->member] = INTERVALS_LOADED;
    }
    qsort(b->cuts + first, (size_t)(room - first), sizeof *b->cuts, by_place);
    return first;
}

/* Returns the number of elements. */
static long cut_members(builder *b, int room) {
    long elements = 0;
    int inner = sort_inner_cuts(b, room);
    for (int m = 0; m < b->frame->member_count; m++) {
        const plas_member *member = &b->frame->members[m];
        bool straight = action_of(member, b->plan) != PLAS_ACTS_BENDING;
        b->intervals[m] =
            straight ? 0 : (b->intervals[m] ? b->intervals[m] : INTERVALS) << b->plan->level;
        b->first_cut[m] = b->cut_count;
        b->cuts[b->cut_count++] = (cut){.member = m};
        for (; inner < room && b->cuts[inner].member == m; inner++)
            if (b->cuts[inner].place - b->cuts[b->cut_count - 1].place >= SNAP)
                b->cuts[b->cut_count++] = b->cuts[inner];
        b->cuts[b->cut_count++] = (cut){.member = m, .place = 1};
        double pieces = fmax(b->plan->pieces[m], (double)b->intervals[m] / PLAS_MAX_INTERVALS);
        if (straight || member->type == PLAS_MEMBER_RIGID)
            pieces = 1;
        for (cut *c = b->cuts + b->first_cut[m]; c < b->cuts + b->cut_count; c++) {
            c->element = (int)(elements < MOST_ELEMENTS ? elements : MOST_ELEMENTS);
            c->count = c->place < 1 ? (int)ceil(pieces * (c[1].place - c->place) - 1e-6) : 0;
            elements += c->count;
        }
    }
    b->first_cut[b->frame->member_count] = b->cut_count;
    return elements;
}

static plas_fibres rigid_section(const builder *b) {
    double size = plas_frame_size(b->frame), EA = 0, EI = 0;
    for (int m = 0; m < b->frame->member_count; m++)
        if (b->frame->members[m].type != PLAS_MEMBER_RIGID) {
            const plas_section *section = b->frame->members[m].section;
            EA = fmax(EA, section->EA);
            EI =
                fmax(EI, plas_member_bends(&b->frame->members[m]) ? section->EI
                                                                  : section->EA * size * size / 10);
        }
    for (int n = 0; n < b->frame->node_count; n++) {
        const double *spring = b->frame->nodes[n].spring;
        double k = fmax(spring[PLAS_UX], spring[PLAS_UY]);
        EA = fmax(EA, fmax(k * size, spring[PLAS_RZ] / size));
        EI = fmax(EI, fmax(k * size * size * size / 10, spring[PLAS_RZ] * size));
    }
    return plas_fibres_rigid(EA > 0 ? EA : 1e9, EI > 0 ? EI : 1e7, STIFFER);
}

typedef struct {
    uintptr_t section; /* 0 when rigid */
    plas_action action;
    int member;
} section_use;

static int by_section(const void *left, const void *right) {
    const section_use *a = left, *b = right;
    return a->section != b->section ? (a->section > b->section) - (a->section < b->section)
                                    : (int)a->action - (int)b->action;
}

/* Cuts each distinct section once, and gives it to the first element of each member. */
static plas_status cut_sections(builder *b, section_use *uses, plas_context *context) {
    plas_frame_mesh *mesh = b->mesh;
    int count = b->frame->member_count, distinct = 1;
    for (int m = 0; m < count; m++) {
        const plas_member *member = &b->frame->members[m];
        uses[m] = (section_use){member->type == PLAS_MEMBER_RIGID ? 0 : (uintptr_t)member->section,
                                action_of(member, b->plan), m};
    }
    qsort(uses, (size_t)count, sizeof *uses, by_section);
    for (int i = 1; i < count; i++)
        distinct += by_section(&uses[i - 1], &uses[i]) != 0;
    mesh->sections = calloc((size_t)distinct, sizeof *mesh->sections);
    plas_status status = mesh->sections ? PLAS_OK : PLAS_NO_MEMORY;
    double size = plas_frame_size(b->frame);
    for (int i = 0; i < count && status == PLAS_OK; i++) {
        int m = uses[i].member;
        if (i == 0 || by_section(&uses[i - 1], &uses[i]) != 0) {
            plas_fibres *fibres = &mesh->sections[mesh->section_count++];
            if (uses[i].section)
                status = plas_fibres_cut(b->frame->members[m].section, uses[i].action,
                                         FIBRES << b->plan->level, size, fibres, context);
            else
                *fibres = rigid_section(b);
        }
        mesh->model.elements[b->cuts[b->first_cut[m]].element].fibres =
            &mesh->sections[mesh->section_count - 1];
    }
    return status;
}

static plas_status place_joints(builder *b) {
    const plas_frame *frame = b->frame;
    int *equations = malloc(PLAS_NODE_DOFS * (size_t)frame->node_count * sizeof *equations);
    if (!equations)
        return PLAS_NO_MEMORY;
    plas_frame_number(frame, equations);
    double lowest = INFINITY;
    for (int n = 0; n < frame->node_count; n++)
        lowest = fmin(lowest, frame->nodes[n].y);
    for (int n = 0; n < frame->node_count; n++) {
        const plas_node *node = &frame->nodes[n];
        plas_mesh_node *joint = &b->mesh->model.nodes[n];
        joint->x = node->x + (b->plan->lean + b->plan->nudge) * (node->y - lowest);
        joint->y = node->y;
        for (int i = 0; i < PLAS_NODE_DOFS; i++) {
            joint->held[i] = equations[PLAS_NODE_DOFS * n + i] < 0;
            joint->spring[i] = node->spring[i];
        }
    }
    free(equations);
    return PLAS_OK;
}

typedef struct {
    double bow, from, to;
} bowed_part;

static double bow_along(double x, void *data) {
    const bowed_part *part = data;
    return -part->bow * sin(PLAS_PI * (part->from + (part->to - part->from) * x));
}

static double bow_of(const builder *b, int m) {
    const plas_member *member = &b->frame->members[m];
    if (b->intervals[m] == 0 || member->type == PLAS_MEMBER_RIGID)
        return 0;
    double uneven = 0.5 + fmod(0.618034 * m, 0.5); /* so that no symmetry is left */
    return member->bow + b->plan->nudge * uneven * b->axes[m].length;
}

/* Cutting a member keeps the spacing of its stations. Within an element that goes as 1/n, and at
 * its ends, which matters at a joint or a load, as 1/n^2. */
static int intervals_of(const builder *b, int m, double share, bool at_cut) {
    double wanted =
        fmax(b->intervals[m] * share, at_cut ? (INTERVALS << b->plan->level) * sqrt(share) : 0);
    double even = 2 * ceil(wanted / 2 - 1e-6);
    return b->intervals[m] == 0 ? 0 : (int)fmin(fmax(even, LEAST_INTERVALS), PLAS_MAX_INTERVALS);
}

/* Where the k-th of `count` elements starts: they are shorter towards the ends, where hinges are.
 */
static double graded(int k, int count) {
    double x = (double)k / count;
    return x * (0.4 + 0.6 * x * (3 - 2 * x));
}

static void place_chain(builder *b, int m) {
    plas_model *model = &b->mesh->model;
    const plas_member *member = &b->frame->members[m];
    const cut *first = &b->cuts[b->first_cut[m]], *last = &b->cuts[b->first_cut[m + 1] - 1];
    bool forward = b->axes[m].sense > 0;
    int node = forward ? member->from : member->to, last_node = forward ? member->to : member->from;
    const plas_mesh_node *start = &model->nodes[node];
    double dx = model->nodes[last_node].x - start->x, dy = model->nodes[last_node].y - start->y;
    double length = b->axes[m].length, bow = bow_of(b, m);
    model->chains[m] = (plas_chain){first->element, last->element - first->element};
    for (const cut *c = first; c < last; c++)
        for (int k = 0; k < c->count; k++) {
            double stretch = c[1].place - c->place;
            bowed_part part = {bow, c->place + stretch * graded(k, c->count),
                               c->place + stretch * graded(k + 1, c->count)};
            double share = part.to - part.from;
            plas_element *element = &model->elements[c->element + k];
            b->mesh->places[c->element + k] = part.from;
            element->fibres = model->elements[first->element].fibres;
            element->rule =
                plas_model_rule(model, intervals_of(b, m, share, k == 0 || k == c->count - 1));
            element->shares_start = k > 0;
            element->nodes[0] = node;
            node = element->nodes[1] =
                c->element + k + 1 < last->element ? b->next_node++ : last_node;
            if (bow != 0)
                plas_element_fit_bow(element, share * length, bow_along, &part);
            if (node != last_node) {
                double offset = bow_along(1, &part) / length;
                model->nodes[node].x = start->x + part.to * dx - offset * dy;
                model->nodes[node].y = start->y + part.to * dy + offset * dx;
            }
        }
    model->elements[first->element].released[0] = pinned_at(b, m, 0);
    model->elements[last->element - 1].released[1] = pinned_at(b, m, 1);
}

static const cut *nearest_cut(const builder *b, int member, double place) {
    const cut *low = &b->cuts[b->first_cut[member]], *high = &b->cuts[b->first_cut[member + 1] - 1];
    while (high - low > 1) {
        const cut *middle = low + (high - low) / 2;
        *(middle->place <= place ? &low : &high) = middle;
    }
    return place - low->place <= high->place - place ? low : high;
}

static double *load_at(const builder *b, const cut *c, int pattern) {
    plas_model *model = &b->mesh->model;
    int node =
        c->count ? model->elements[c->element].nodes[0] : model->elements[c->element - 1].nodes[1];
    return model->nodes[node].load[pattern];
}

static void add_force(double *load, double share, double Fx, double Fy) {
    load[PLAS_UX] += share * Fx;
    load[PLAS_UY] += share * Fy;
}

static void apply_point(const builder *b, int m, int pattern, double place, const double force[3]) {
    const plas_axis *axis = &b->axes[m];
    double across = axis->nx * force[0] + axis->ny * force[1];
    if (!plas_member_bends(&b->frame->members[m])) {
        double couple = force[2] / axis->length;
        for (int end = 0; end < 2; end++) {
            double *load = load_at(b, nearest_cut(b, m, end), pattern);
            add_force(load, end ? place : 1 - place, force[0], force[1]);
            add_force(load, end ? couple : -couple, axis->nx, axis->ny);
        }
        return;
    }
    const cut *c = nearest_cut(b, m, place);
    double *load = load_at(b, c, pattern);
    add_force(load, 1, force[0], force[1]);
    bool on_pin = (c->place == 0 && pinned_at(b, m, 0)) || (c->place == 1 && pinned_at(b, m, 1));
    if (!on_pin)
        load[PLAS_RZ] += force[2] + across * (place - c->place) * axis->length;
}

static void apply_uniform(const builder *b, const plas_load *load, int pattern) {
    int m = load->member;
    double ends[2] = {place_on(b, m, load->from), place_on(b, m, load->to)};
    double low = fmin(ends[0], ends[1]), high = fmax(ends[0], ends[1]);
    const cut *from = nearest_cut(b, m, low), *to = nearest_cut(b, m, high);
    if (from == to || !plas_member_bends(&b->frame->members[m])) {
        double length = (high - low) * b->axes[m].length;
        apply_point(b, m, pattern, (low + high) / 2,
                    (double[]){load->qx * length, load->qy * length, 0});
        return;
    }
    for (int e = from->element; e < to->element; e++)
        add_force(b->mesh->model.elements[e].q[pattern], (high - low) / (to->place - from->place),
                  load->qx, load->qy);
}

static void apply_loads(const builder *b) {
    for (int i = 0; i < b->frame->load_count; i++) {
        const plas_load *load = &b->frame->loads[i];
        int pattern = load->constant ? PLAS_CONSTANT : PLAS_SCALED;
        double force[PLAS_NODE_DOFS] = {load->Fx, load->Fy, load->M};
        if (load->kind == PLAS_LOAD_UNIFORM)
            apply_uniform(b, load, pattern);
        else if (load->kind == PLAS_LOAD_POINT)
            apply_point(b, load->member, pattern, place_of_point(b, load), force);
        else
            for (int k = 0; k < PLAS_NODE_DOFS; k++)
                b->mesh->model.nodes[load->node].load[pattern][k] += force[k];
    }
}

static plas_status build(builder *b, int room, section_use *uses, plas_context *context) {
    const plas_frame *frame = b->frame;
    plas_model *model = &b->mesh->model;
    for (int m = 0; m < frame->member_count; m++)
        b->axes[m] = plas_member_axis(frame, m);
    long elements = cut_members(b, room);
    if (elements > MOST_ELEMENTS)
        return plas_fail(context, PLAS_TOO_LARGE,
                         (plas_fault){.reason = "the frame would need more than a million elements",
                                      .remedy = "ask for a wider tolerance, or use fewer members"});
    plas_status status =
        plas_model_allocate(model, frame->node_count, frame->member_count, (int)elements);
    b->mesh->places = malloc(((size_t)elements + 1) * sizeof *b->mesh->places);
    if (status == PLAS_OK)
        status = b->mesh->places ? place_joints(b) : PLAS_NO_MEMORY;
    if (status == PLAS_OK)
        status = cut_sections(b, uses, context);
    if (status != PLAS_OK)
        return status;
    model->kinematics = b->plan->kinematics;
    model->precision = plas_level_precision(b->plan->level);
    for (int m = 0; m < frame->member_count; m++)
        place_chain(b, m);
    apply_loads(b);
    return plas_model_prepare(model);
}

plas_status plas_frame_mesh_build(const plas_frame *frame, const plas_mesh_plan *plan,
                                  plas_frame_mesh *mesh, plas_context *context) {
    *mesh = (plas_frame_mesh){.section_count = 0};
    size_t members = (size_t)frame->member_count;
    int room = 2 * (frame->member_count + frame->load_count);
    builder b = {.frame = frame,
                 .plan = plan,
                 .mesh = mesh,
                 .axes = calloc(members, sizeof *b.axes),
                 .cuts = calloc((size_t)room, sizeof *b.cuts),
                 .first_cut = calloc(members + 1, sizeof *b.first_cut),
                 .intervals = calloc(members, sizeof *b.intervals),
                 .next_node = frame->node_count};
    section_use *uses = calloc(members, sizeof *uses);
    plas_status status = b.axes && b.cuts && b.first_cut && b.intervals && uses
                             ? build(&b, room, uses, context)
                             : PLAS_NO_MEMORY;
    free(b.axes);
    free(b.cuts);
    free(b.first_cut);
    free(b.intervals);
    free(uses);
    return status;
}

void plas_frame_mesh_release(plas_frame_mesh *mesh) {
    plas_model_free(&mesh->model);
    for (int i = 0; i < mesh->section_count; i++)
        plas_fibres_free(&mesh->sections[i]);
    free(mesh->sections);
    free(mesh->places);
    *mesh = (plas_frame_mesh){.section_count = 0};
}
