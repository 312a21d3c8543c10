#include "runtime/frame/frame.h"

#include <math.h>

/* A column that leans a little keeps the signs of an upright one. */
static const double COLUMN_LEAN = 0.05;

plas_axis plas_member_axis(const plas_frame *frame, int member) {
    const plas_node *from = &frame->nodes[frame->members[member].from];
    const plas_node *to = &frame->nodes[frame->members[member].to];
    double dx = to->x - from->x, dy = to->y - from->y, length = hypot(dx, dy);
    double sense = (fabs(dx) <= COLUMN_LEAN * fabs(dy) ? dy : dx) > 0 ? 1 : -1;
    return (plas_axis){.length = length,
                       .ex = dx / length,
                       .ey = dy / length,
                       .nx = -sense * dy / length,
                       .ny = sense * dx / length,
                       .sense = sense};
}

void plas_scale_load(plas_load *load, double times) {
    load->Fx *= times;
    load->Fy *= times;
    load->M *= times;
    load->qx *= times;
    load->qy *= times;
}

double plas_frame_size(const plas_frame *frame) {
    double left = INFINITY, right = -INFINITY, bottom = INFINITY, top = -INFINITY;
    for (int i = 0; i < frame->node_count; i++) {
        left = fmin(left, frame->nodes[i].x);
        right = fmax(right, frame->nodes[i].x);
        bottom = fmin(bottom, frame->nodes[i].y);
        top = fmax(top, frame->nodes[i].y);
    }
    return frame->node_count ? hypot(right - left, top - bottom) : 0;
}

void plas_member_compatibility(const plas_axis *axis,
                               double rows[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS]) {
    double cx = axis->nx / axis->length, cy = axis->ny / axis->length;
    const double made[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS] = {
        [PLAS_STRETCH] = {-axis->ex, -axis->ey, 0, axis->ex, axis->ey, 0},
        [PLAS_TURN_START] = {-cx, -cy, -axis->sense, cx, cy, 0},
        [PLAS_TURN_END] = {cx, cy, 0, -cx, -cy, axis->sense},
        [PLAS_CHORD] = {-cx, -cy, 0, cx, cy, 0}};
    for (int i = 0; i < PLAS_DEFORMATIONS; i++)
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            rows[i][j] = made[i][j];
}

int plas_frame_number(const plas_frame *frame, int *equations) {
    for (int node = 0; node < frame->node_count; node++)
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
            equations[PLAS_NODE_DOFS * node + dof] =
                dof != PLAS_RZ || frame->nodes[node].spring[dof] > 0;
    for (int m = 0; m < frame->member_count; m++) {
        const plas_member *member = &frame->members[m];
        equations[PLAS_NODE_DOFS * member->from + PLAS_RZ] |= !plas_member_pinned(member, 0);
        equations[PLAS_NODE_DOFS * member->to + PLAS_RZ] |= !plas_member_pinned(member, 1);
    }
    int count = 0;
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++) {
        bool held = frame->nodes[i / PLAS_NODE_DOFS].held[i % PLAS_NODE_DOFS];
        equations[i] = equations[i] && !held ? count++ : -1;
    }
    return count;
}
