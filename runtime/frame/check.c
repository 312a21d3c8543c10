/* What makes a frame's data unusable. */
#include "runtime/frame/frame.h"

#include "runtime/frame/stability_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>

/* Between these, no product that the analyses form leaves the range of a double. */
static const double LEAST = 1e-30, MOST = 1e30;
static const double LEAST_SIZE = 1e-9, MOST_SIZE = 1e9;
/* A bow is taken as a small slope. */
static const double MOST_BOW = 0.1;

static bool within_range(double value) {
    return value == 0 || (fabs(value) >= LEAST && fabs(value) <= MOST);
}

static plas_status invalid(plas_context *context, plas_fault fault) {
    return plas_fail(context, PLAS_INVALID, fault);
}

static plas_status check_node(const plas_frame *frame, int index, plas_context *context) {
    const plas_node *node = &frame->nodes[index];
    if (!(fabs(node->x) <= MOST_SIZE && fabs(node->y) <= MOST_SIZE))
        return invalid(context, (plas_fault){"{node} is more than 1e9 m from the origin",
                                             "check its coordinates", .node = index});
    for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
        if (node->spring[dof] < 0 || !within_range(node->spring[dof]))
            return invalid(context, (plas_fault){"the spring at {node} has an impossible stiffness",
                                                 "give one between 1e-30 and 1e30 in SI units",
                                                 .node = index});
    return PLAS_OK;
}

static bool is_node(const plas_frame *frame, int index) {
    return index >= 0 && index < frame->node_count;
}

static plas_status check_member(const plas_frame *frame, int index, double size,
                                plas_context *context) {
    const plas_member *member = &frame->members[index];
    if (!is_node(frame, member->from) || !is_node(frame, member->to))
        return invalid(
            context, (plas_fault){"{member} ends at a node that does not exist", .member = index});
    double length = plas_member_axis(frame, index).length;
    if (!(length > PLAS_FRAME_RESOLUTION * size && length >= LEAST_SIZE))
        return invalid(context, (plas_fault){"{member} has no length",
                                             "move one of its nodes, or use one node for both",
                                             .member = index});
    if (!(fabs(member->bow) <= MOST_BOW * length))
        return invalid(context,
                       (plas_fault){"the bow of {member} is more than a tenth of its length",
                                    "model a curved member as several straight ones",
                                    .member = index});
    return PLAS_OK;
}

static double load_size(const plas_load *load) {
    return load->kind == PLAS_LOAD_UNIFORM ? hypot(load->qx, load->qy)
                                           : hypot(load->Fx, load->Fy) + fabs(load->M);
}

static plas_status check_load(const plas_frame *frame, int index, plas_context *context) {
    const plas_load *load = &frame->loads[index];
    if (load->kind == PLAS_LOAD_NODE ? !is_node(frame, load->node)
                                     : load->member < 0 || load->member >= frame->member_count)
        return invalid(context, (plas_fault){"a load acts on nothing", .index = index});
    plas_fault fault = {.node = load->node, .member = load->member, .index = index};
    if (!within_range(load_size(load))) {
        fault.reason = load->kind == PLAS_LOAD_NODE ? "a load at {node} has an impossible size"
                                                    : "a load on {member} has an impossible size";
        fault.remedy = "give one between 1e-30 and 1e30 in SI units";
        return invalid(context, fault);
    }
    if (load->kind == PLAS_LOAD_NODE)
        return PLAS_OK;
    bool point = load->kind == PLAS_LOAD_POINT;
    double from = point ? load->at : load->from, to = point ? load->at : load->to;
    double length = plas_member_axis(frame, load->member).length;
    double slack = PLAS_FRAME_RESOLUTION * length;
    if (from >= -slack && from <= to && to <= length + slack)
        return PLAS_OK;
    fault.reason = "a load lies off {member}";
    fault.remedy = "measure its place from the member's start, up to the member's length";
    return invalid(context, fault);
}

static plas_status check_couples(const plas_frame *frame, plas_context *context) {
    int *equations = calloc((size_t)PLAS_NODE_DOFS * frame->node_count, sizeof *equations);
    if (!equations)
        return PLAS_NO_MEMORY;
    plas_frame_number(frame, equations);
    plas_status status = PLAS_OK;
    for (int i = 0; i < frame->load_count && status == PLAS_OK; i++) {
        const plas_load *load = &frame->loads[i];
        int node = load->node;
        if (load->kind == PLAS_LOAD_NODE && load->M != 0 &&
            equations[PLAS_NODE_DOFS * node + PLAS_RZ] < 0 && !frame->nodes[node].held[PLAS_RZ])
            status = plas_fail(
                context, PLAS_UNSTABLE,
                (plas_fault){"a moment acts at {node}, where every member is pinned",
                             "apply it to one of the members, or join one rigidly to the node",
                             .node = node, .index = i});
    }
    free(equations);
    return status;
}

plas_status plas_frame_check(const plas_frame *frame, plas_context *context) {
    if (frame->member_count < 1 || frame->node_count < 1 || frame->load_count < 0)
        return invalid(context, (plas_fault){.reason = "the structure has no members"});
    if (frame->node_count > PLAS_MAX_FRAME_ITEMS || frame->member_count > PLAS_MAX_FRAME_ITEMS ||
        frame->load_count > PLAS_MAX_FRAME_ITEMS)
        return plas_fail(
            context, PLAS_TOO_LARGE,
            (plas_fault){.reason = "the structure has over a million nodes, members or loads"});
    plas_status status = PLAS_OK;
    for (int i = 0; i < frame->node_count && status == PLAS_OK; i++)
        status = check_node(frame, i, context);
    double size = plas_frame_size(frame);
    for (int i = 0; i < frame->member_count && status == PLAS_OK; i++)
        status = check_member(frame, i, size, context);
    for (int i = 0; i < frame->load_count && status == PLAS_OK; i++)
        status = check_load(frame, i, context);
    if (status == PLAS_OK)
        status = plas_frame_check_stability(frame, context);
    return status == PLAS_OK ? check_couples(frame, context) : status;
}

static plas_fault missing_stiffness(const plas_section *section, bool bends) {
    if (isnan(section->EA) && isnan(section->A))
        return (plas_fault){.reason = "the section of {member} has no `A`",
                            .remedy = "this analysis needs its stiffness: add A= to the section"};
    if (bends && isnan(section->EI) && isnan(section->I))
        return (plas_fault){.reason = "the section of {member} has no `I`",
                            .remedy = "this analysis needs its stiffness: add I= to the section"};
    if (isnan(section->EA) || (bends && isnan(section->EI)))
        return (plas_fault){.reason = "the material of {member} has no `E`",
                            .remedy = "this analysis needs its stiffness: use a material with E"};
    if (!(section->EA > 0 && within_range(section->EA)) ||
        (bends && !(section->EI > 0 && within_range(section->EI))))
        return (plas_fault){.reason = "{member} has an impossible stiffness",
                            .remedy = "EA and EI must lie between 1e-30 and 1e30 in SI units"};
    return (plas_fault){0};
}

static plas_fault missing_strength(const plas_section *section, bool bends) {
    double strength = bends ? section->Mp : section->Np;
    if (isnan(strength) && section->has_shape)
        return (plas_fault){.reason = "the material of {member} has no `fy`",
                            .remedy = "this analysis needs its strength: use a material with fy"};
    if (isnan(strength) && bends)
        return (plas_fault){.reason = "the section of {member} has no `Mp`",
                            .remedy = "this analysis needs its strength: add Mp= to the section"};
    if (isnan(strength))
        return (plas_fault){.reason = "the section of {member} has no `Np`",
                            .remedy = "this analysis needs its strength: add Np= to the section"};
    if (!(strength > 0 && within_range(strength)))
        return (plas_fault){.reason = "{member} has an impossible strength",
                            .remedy = "Mp and Np must lie between 1e-30 and 1e30 in SI units"};
    return (plas_fault){0};
}

static plas_fault missing_datum(const plas_member *member, int needs) {
    bool bends = plas_member_bends(member);
    plas_fault fault = {0};
    if (!member->section)
        return (plas_fault){.reason = "{member} has no section"};
    if (needs & PLAS_NEED_STIFFNESS)
        fault = missing_stiffness(member->section, bends);
    if (!fault.reason && needs & PLAS_NEED_STRENGTH)
        fault = missing_strength(member->section, bends);
    if (!fault.reason && needs & PLAS_NEED_SQUASH)
        fault = missing_strength(member->section, false);
    if (!fault.reason && needs & PLAS_NEED_OUTLINE && bends && !member->section->has_shape)
        fault = (plas_fault){.reason = "the generic section of {member} has no shape",
                             .remedy = "this analysis needs one: use a section such as rect or I"};
    return fault;
}

plas_status plas_frame_require(const plas_frame *frame, int needs, plas_context *context) {
    for (int m = 0; m < frame->member_count; m++) {
        if (frame->members[m].type == PLAS_MEMBER_RIGID)
            continue;
        plas_fault fault = missing_datum(&frame->members[m], needs);
        fault.member = m;
        if (fault.reason)
            return invalid(context, fault);
    }
    return PLAS_OK;
}

bool plas_frame_is_loaded(const plas_frame *frame, bool constant) {
    for (int i = 0; i < frame->load_count; i++)
        if (frame->loads[i].constant == constant && load_size(&frame->loads[i]) > 0)
            return true;
    return false;
}

plas_status plas_frame_require_scaled_load(const plas_frame *frame, plas_context *context) {
    if (plas_frame_is_loaded(frame, false))
        return PLAS_OK;
    return invalid(context,
                   (plas_fault){.reason = "no load grows with the load factor",
                                .remedy = "add a load that is not zero and not constant=true"});
}
