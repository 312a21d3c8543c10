#include "runtime/frame/hinges.h"

#include <math.h>
#include <stddef.h>

plas_gauge plas_gauge_at_node(const plas_frame *frame, int node, plas_dof dof) {
    plas_gauge gauge = {.dx = dof == PLAS_UX, .dy = dof == PLAS_UY, .drz = dof == PLAS_RZ};
    for (int m = frame->member_count - 1; m >= 0; m--) {
        if (frame->members[m].from == node || frame->members[m].to == node) {
            gauge.member = m;
            gauge.at = frame->members[m].from == node ? 0 : plas_member_axis(frame, m).length;
        }
    }
    return gauge;
}

typedef struct {
    int rank; /* point forces before uniform loads before couples */
    double size, height;
} prominence;

static prominence prominence_of(const plas_frame *frame, const plas_load *load) {
    if (load->kind == PLAS_LOAD_UNIFORM) {
        double size = hypot(load->qx, load->qy) * (load->to - load->from);
        return (prominence){size > 0 ? 2 : 0, size, 0};
    }
    double force = hypot(load->Fx, load->Fy);
    if (load->kind == PLAS_LOAD_POINT)
        return (prominence){force > 0 ? 3 : 0, force, 0};
    const plas_node *node = &frame->nodes[load->node];
    bool moves = (load->Fx != 0 && !node->held[PLAS_UX]) || (load->Fy != 0 && !node->held[PLAS_UY]);
    return moves ? (prominence){3, force, node->y}
                 : (prominence){load->M != 0, fabs(load->M), node->y};
}

/* Of equal loads the highest, which sways most. */
static bool outranks(prominence a, prominence b) {
    if (a.rank != b.rank)
        return a.rank > b.rank;
    return fabs(a.size - b.size) > 1e-9 * b.size ? a.size > b.size : a.height > b.height;
}

plas_gauge plas_gauge_at_load(const plas_frame *frame) {
    const plas_load *chosen = NULL;
    prominence best = {0, INFINITY, INFINITY};
    for (int i = 0; i < frame->load_count; i++) {
        prominence own = prominence_of(frame, &frame->loads[i]);
        if (!frame->loads[i].constant && own.rank > 0 && outranks(own, best)) {
            chosen = &frame->loads[i];
            best = own;
        }
    }
    if (!chosen)
        return (plas_gauge){.at = plas_member_axis(frame, 0).length / 2, .dy = -1};
    bool uniform = chosen->kind == PLAS_LOAD_UNIFORM;
    plas_gauge gauge = {chosen->member, uniform ? (chosen->from + chosen->to) / 2 : chosen->at, 0,
                        0, 0};
    if (chosen->kind == PLAS_LOAD_NODE)
        gauge = plas_gauge_at_node(frame, chosen->node, PLAS_RZ);
    double x = uniform ? chosen->qx : chosen->Fx, y = uniform ? chosen->qy : chosen->Fy;
    bool couple = best.rank == 1;
    gauge.dx = couple ? 0 : x / hypot(x, y);
    gauge.dy = couple ? 0 : y / hypot(x, y);
    gauge.drz = couple ? copysign(1, chosen->M) : 0;
    return gauge;
}
