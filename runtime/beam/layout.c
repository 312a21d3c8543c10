/* From a frame to the joints and pieces of a straight beam. */
#include <math.h>
#include <stdlib.h>

#include "runtime/beam/beam_internal.h"

#define NEGLIGIBLE 1e-12 /* a component that is only the rounding of a cosine */

static int compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double place_on(const plas_frame *frame, int member, double at) {
    double from = frame->nodes[frame->members[member].from].x;
    return frame->nodes[frame->members[member].to].x > from ? from + at : from - at;
}

static int nearest_joint(const plas_beam *beam, double x) {
    int low = 0, high = beam->piece_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(beam->joints[middle].x <= x ? &low : &high) = middle;
    }
    return x - beam->joints[low].x <= beam->joints[high].x - x ? low : high;
}

static plas_status not_a_beam(plas_beam *beam, int member, const char *reason) {
    return plas_fail(beam->context, PLAS_OUT_OF_RANGE,
                     (plas_fault){.reason = reason,
                                  .remedy = "`solve deflection` is for one straight horizontal "
                                            "beam; use `solve pushover` for a frame",
                                  .member = member});
}

static plas_status check_members(plas_beam *beam, const plas_frame *frame) {
    double slack = PLAS_FRAME_RESOLUTION * plas_frame_size(frame);
    for (int i = 0; i < frame->member_count; i++) {
        const plas_member *member = &frame->members[i];
        if (fabs(frame->nodes[member->from].y - frame->nodes[member->to].y) > slack)
            return not_a_beam(beam, i, "{member} is not horizontal");
        if (member->type != PLAS_MEMBER_FRAME || !member->section)
            return not_a_beam(beam, i, "{member} is not a member that bends");
        if (member->bow != 0)
            return not_a_beam(beam, i, "{member} has a bow");
    }
    return PLAS_OK;
}

static plas_status place_joints(plas_beam *beam, const plas_frame *frame) {
    size_t count = 0, most = (size_t)frame->node_count + 2 * (size_t)frame->load_count;
    double *places = malloc(most * sizeof *places);
    beam->joints = calloc(most, sizeof *beam->joints);
    beam->pieces = calloc(most, sizeof *beam->pieces);
    if (!places || !beam->joints || !beam->pieces) {
        free(places);
        return PLAS_NO_MEMORY;
    }
    for (int i = 0; i < frame->node_count; i++)
        places[count++] = frame->nodes[i].x;
    for (int i = 0; i < frame->load_count; i++) {
        const plas_load *load = &frame->loads[i];
        if (load->kind == PLAS_LOAD_POINT)
            places[count++] = place_on(frame, load->member, load->at);
        if (load->kind == PLAS_LOAD_UNIFORM) {
            places[count++] = place_on(frame, load->member, load->from);
            places[count++] = place_on(frame, load->member, load->to);
        }
    }
    qsort(places, count, sizeof *places, compare_doubles);
    double slack = PLAS_FRAME_RESOLUTION * plas_frame_size(frame);
    int joints = 0;
    for (size_t i = 0; i < count; i++)
        if (joints == 0 || places[i] - beam->joints[joints - 1].x > slack)
            beam->joints[joints++] = (beam_joint){.x = places[i], .node = -1};
    beam->piece_count = joints - 1;
    free(places);
    return PLAS_OK;
}

static beam_section *section_for(plas_beam *beam, const plas_section *given) {
    for (int i = beam->section_count - 1; i >= 0; i--)
        if (beam->sections[i].given == given)
            return &beam->sections[i];
    beam->sections[beam->section_count].given = given;
    return &beam->sections[beam->section_count++];
}

static bool place_node(beam_joint *joint, const plas_frame *frame, int index) {
    if (joint->node >= 0)
        return joint->node == index;
    const plas_node *node = &frame->nodes[index];
    joint->node = index;
    joint->x = node->x;
    joint->holds_w = node->held[PLAS_UY];
    joint->holds_phi = node->held[PLAS_RZ];
    joint->holds_axis = node->held[PLAS_UX] || node->spring[PLAS_UX] > 0;
    joint->gives_axially = joint->holds_axis && !node->held[PLAS_UX];
    joint->ky = node->spring[PLAS_UY];
    joint->kr = node->spring[PLAS_RZ];
    return true;
}

static plas_status place_members(plas_beam *beam, const plas_frame *frame) {
    beam->sections = calloc(frame->member_count, sizeof *beam->sections);
    if (!beam->sections)
        return PLAS_NO_MEMORY;
    for (int i = 0; i < frame->member_count; i++) {
        const plas_member *member = &frame->members[i];
        bool forward = frame->nodes[member->to].x > frame->nodes[member->from].x;
        int left = forward ? member->from : member->to, right = forward ? member->to : member->from;
        int first = nearest_joint(beam, frame->nodes[left].x);
        int end = nearest_joint(beam, frame->nodes[right].x);
        bool alone = first < end && place_node(&beam->joints[first], frame, left) &&
                     place_node(&beam->joints[end], frame, right);
        beam_section *section = section_for(beam, member->section);
        for (int p = first; alone && p < end; p++) {
            alone = !beam->pieces[p].section;
            beam->pieces[p].section = section;
            beam->pieces[p].member = i;
        }
        if (!alone)
            return not_a_beam(beam, i, "{member} overlaps another member");
        beam->joints[first].release_right = plas_member_pinned(member, !forward);
        beam->joints[end].release_left = plas_member_pinned(member, forward);
    }
    return PLAS_OK;
}

/* A node with only released ends, and nothing else to hold it, turns with one of them. */
static void drop_idle_releases(plas_beam *beam) {
    for (int i = 0; i <= beam->piece_count; i++) {
        beam_joint *joint = &beam->joints[i];
        if (joint->holds_phi || joint->kr > 0)
            continue;
        if (i == 0 || joint->release_left)
            joint->release_right = false;
        if (i == beam->piece_count)
            joint->release_left = false;
    }
}

static void measure_spans(plas_beam *beam) {
    beam->first_hold = beam->last_hold = -1;
    for (int i = 0, start = 0; i <= beam->piece_count; i++) {
        const beam_joint *joint = &beam->joints[i];
        if (joint->holds_axis) {
            beam->first_hold = beam->first_hold < 0 ? i : beam->first_hold;
            beam->last_hold = i;
        }
        if (!joint->holds_w && joint->ky == 0 && i < beam->piece_count)
            continue;
        double span = joint->x - beam->joints[start].x;
        beam->span = fmax(beam->span, span);
        for (; start < i; start++)
            beam->pieces[start].span = span;
    }
}

static void add(beam_load *sum, const plas_load *load, double value) {
    *(load->constant ? &sum->constant : &sum->variable) += value;
}

static void add_point(plas_beam *beam, const plas_load *load, int index) {
    beam_joint *joint = &beam->joints[index];
    int part = ON_NODE;
    if (load->kind == PLAS_LOAD_POINT)
        part = index > 0 && beam->pieces[index - 1].member == load->member ? ON_LEFT : ON_RIGHT;
    add(&joint->down, load, -load->Fy);
    add(&joint->couple[part], load, load->M);
    if (fabs(load->Fx) > NEGLIGIBLE * fabs(load->Fy))
        add(&joint->along, load, load->Fx);
}

static void add_uniform(plas_beam *beam, const plas_load *load, int first, int end) {
    double along = fabs(load->qx) > NEGLIGIBLE * fabs(load->qy) ? load->qx : 0;
    /* q = qbar (1 - phi tan d), at d from the vertical. */
    bool turns = load->per_projection && beam->options.level != PLAS_LEVEL_FIRST_ORDER &&
                 fabs(load->qy) > NEGLIGIBLE * fabs(load->qx);
    for (beam_piece *piece = &beam->pieces[first]; piece < &beam->pieces[end]; piece++) {
        add(&piece->down, load, -load->qy);
        add(&piece->along, load, along);
        if (turns) {
            add(&piece->down_per_slope, load, along);
            add(&piece->along_per_slope, load, -along * (along / load->qy));
        }
    }
}

static void place_loads(plas_beam *beam, const plas_frame *frame) {
    for (int i = 0; i < frame->load_count; i++) {
        const plas_load *load = &frame->loads[i];
        beam->has_constant |= load->constant;
        if (load->kind == PLAS_LOAD_UNIFORM) {
            int a = nearest_joint(beam, place_on(frame, load->member, load->from));
            int b = nearest_joint(beam, place_on(frame, load->member, load->to));
            add_uniform(beam, load, a < b ? a : b, a < b ? b : a);
        } else {
            double x = load->kind == PLAS_LOAD_NODE ? frame->nodes[load->node].x
                                                    : place_on(frame, load->member, load->at);
            add_point(beam, load, nearest_joint(beam, x));
        }
    }
}

static bool is_zero(beam_load load) {
    return load.constant == 0 && load.variable == 0;
}

/* Statics cannot divide a horizontal load between two supports, so the elastic EA does. */
static bool can_share(const plas_beam *beam) {
    for (int i = beam->first_hold; i <= beam->last_hold; i++)
        if (beam->joints[i].gives_axially)
            return false;
    for (int i = 0; beam->section_count > 1 && i < beam->section_count; i++) {
        const plas_section *given = beam->sections[i].given;
        if (!given || !isfinite(given->EA))
            return false;
    }
    return true;
}

static plas_status check_horizontal(plas_beam *beam) {
    for (int i = 0; i <= beam->piece_count; i++) {
        const beam_joint *joint = &beam->joints[i];
        bool spread = !is_zero(beam->pieces[i].along), point = !is_zero(joint->along);
        if (!spread && !(point && (!joint->holds_axis || joint->gives_axially)))
            continue;
        beam->has_horizontal = true;
        if (beam->first_hold < 0)
            return plas_fail(beam->context, PLAS_UNSTABLE,
                             (plas_fault){.reason = "no support holds the beam against the "
                                                    "horizontal load at {place}",
                                          .remedy = "make one support pinned or fixed",
                                          .x = joint->x});
        beam->shares_horizontal |= i >= beam->first_hold && i < beam->last_hold;
    }
    /* A spring at the outermost hold would pass on part of any horizontal load. */
    bool passed_on = beam->has_horizontal && beam->first_hold != beam->last_hold &&
                     (beam->joints[beam->first_hold].gives_axially ||
                      beam->joints[beam->last_hold].gives_axially);
    if (passed_on || (beam->shares_horizontal && !can_share(beam)))
        return plas_fail(beam->context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "several supports hold the beam lengthwise, and "
                                                "their shares of the horizontal load are unknown",
                                      .remedy = "make all but one of them rollers, or make them "
                                                "rigid and give every section A and E"});
    return PLAS_OK;
}

plas_status plas_beam_lay_out(plas_beam *beam, const plas_frame *frame) {
    plas_status status = plas_frame_check(frame, beam->context);
    if (status || (status = check_members(beam, frame)) || (status = place_joints(beam, frame)) ||
        (status = place_members(beam, frame)))
        return status;
    drop_idle_releases(beam);
    measure_spans(beam);
    place_loads(beam, frame);
    status = check_horizontal(beam);
    for (int i = 0; !status && i < beam->piece_count; i++) {
        beam_piece *piece = &beam->pieces[i];
        if (!piece->section->section)
            status = plas_beam_prepare_section(beam, piece->section, piece->member);
        if (piece->span == beam->span)
            beam->EI = piece->section->EI;
    }
    return status;
}
