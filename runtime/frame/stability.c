/* Rigidly joined members are merged into bodies, so a frame with no releases has three unknowns
 * however large it is. Pins, bars and supports then give constraints C x = 0 on the motion of the
 * bodies, and the frame is a mechanism when some x other than zero meets them all. */
#include "runtime/frame/stability_internal.h"

#include "runtime/linear/skyline.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 30 };
/* Just above round-off, so that C^T C can be factorised when it is singular. */
static const double SHIFT = 1e-14;
/* A motion that strains the constraints less than this, relative to its size, is free. */
static const double FREE = 1e-9;
/* A trial motion that has shrunk to this held no free part. */
static const double GONE = 1e-11;

typedef struct {
    int parent;  /* towards the node that stands for the body */
    bool turns;  /* false for a lone pin */
    int unknown; /* the first of ux, uy and (when it turns) rotation times radius */
    int count;   /* of nodes */
    double x, y; /* centre */
    double radius;
} body;

typedef struct {
    const plas_frame *frame;
    body *bodies; /* one for each node */
    int size, rows;
    int (*unknowns)[PLAS_MEMBER_DOFS];
    double (*weights)[PLAS_MEMBER_DOFS];
} linkage;

static body *body_of(const linkage *links, int node) {
    body *bodies = links->bodies;
    while (bodies[node].parent != node)
        node = bodies[node].parent = bodies[bodies[node].parent].parent;
    return &bodies[node];
}

static void merge_nodes(linkage *links, bool across_pins) {
    const plas_frame *frame = links->frame;
    for (int i = 0; i < frame->node_count; i++)
        links->bodies[i] = (body){.parent = i};
    for (int m = 0; m < frame->member_count; m++) {
        const plas_member *member = &frame->members[m];
        if (across_pins || (!plas_member_pinned(member, 0) && !plas_member_pinned(member, 1)))
            body_of(links, member->to)->parent = body_of(links, member->from)->parent;
    }
    for (int i = 0; i < frame->node_count; i++) {
        body *own = body_of(links, i);
        own->count++;
        own->x += (frame->nodes[i].x - own->x) / own->count;
        own->y += (frame->nodes[i].y - own->y) / own->count;
    }
}

static plas_status check_connected(linkage *links, plas_context *context) {
    merge_nodes(links, true);
    const body *largest = body_of(links, 0);
    for (int i = 0; i < links->frame->node_count; i++)
        if (body_of(links, i)->count > largest->count)
            largest = body_of(links, i);
    for (int i = 0; i < links->frame->node_count; i++) {
        if (body_of(links, i)->count == 1)
            return plas_fail(context, PLAS_UNSTABLE,
                             (plas_fault){"no member meets {node}",
                                          "end a member there, or remove the node: a member that "
                                          "only passes through a node is not joined to it",
                                          .node = i});
        if (body_of(links, i) != largest)
            return plas_fail(
                context, PLAS_UNSTABLE,
                (plas_fault){
                    "the part that holds {node} is not joined to the rest of the structure",
                    "members are joined only where they share a node", .node = i});
    }
    return PLAS_OK;
}

static void form_bodies(linkage *links) {
    const plas_frame *frame = links->frame;
    merge_nodes(links, false);
    for (int m = 0; m < frame->member_count; m++) {
        const plas_member *member = &frame->members[m];
        const plas_node *from = &frame->nodes[member->from], *to = &frame->nodes[member->to];
        for (int end = 0; end < 2; end++) {
            if (plas_member_pinned(member, end))
                continue;
            body *own = body_of(links, end ? member->to : member->from);
            own->turns = true;
            own->radius = fmax(own->radius, fmax(hypot(from->x - own->x, from->y - own->y),
                                                 hypot(to->x - own->x, to->y - own->y)));
        }
    }
    for (int i = 0; i < frame->node_count; i++) {
        if (links->bodies[i].parent == i) {
            links->bodies[i].unknown = links->size;
            links->size += links->bodies[i].turns ? 3 : 2;
        }
    }
}

/* How far the point of a body that lies at `place` moves along (dx, dy). */
static void describe_motion(const body *own, const plas_node *place, double dx, double dy,
                            int *unknowns, double *weights) {
    unknowns[0] = own->unknown;
    unknowns[1] = own->unknown + 1;
    unknowns[2] = own->turns ? own->unknown + 2 : -1;
    weights[0] = dx;
    weights[1] = dy;
    weights[2] =
        own->turns ? (dy * (place->x - own->x) - dx * (place->y - own->y)) / own->radius : 0;
}

/* Two points move alike along (dx, dy); with no second body, the first point stays put. */
static void constrain(linkage *links, const body *first, const plas_node *here, const body *second,
                      const plas_node *there, double dx, double dy) {
    if (first == second)
        return;
    int *unknowns = links->unknowns[links->rows];
    double *weights = links->weights[links->rows++];
    describe_motion(first, here, dx, dy, unknowns, weights);
    if (second)
        describe_motion(second, there, -dx, -dy, unknowns + 3, weights + 3);
    else
        unknowns[3] = unknowns[4] = unknowns[5] = -1;
}

static bool supported(const plas_node *node, plas_dof dof) {
    return node->held[dof] || node->spring[dof] > 0;
}

static int constrain_supports(linkage *links) {
    for (int i = 0; i < links->frame->node_count; i++) {
        const plas_node *node = &links->frame->nodes[i];
        const body *own = body_of(links, i);
        if (supported(node, PLAS_UX))
            constrain(links, own, node, NULL, NULL, 1, 0);
        if (supported(node, PLAS_UY))
            constrain(links, own, node, NULL, NULL, 0, 1);
        if (supported(node, PLAS_RZ) && own->turns) {
            constrain(links, own, node, NULL, NULL, 0, 0);
            links->weights[links->rows - 1][2] = 1;
        }
    }
    return links->rows;
}

static void constrain_members(linkage *links) {
    const plas_frame *frame = links->frame;
    for (int m = 0; m < frame->member_count; m++) {
        const plas_member *member = &frame->members[m];
        const plas_node *from = &frame->nodes[member->from], *to = &frame->nodes[member->to];
        const body *first = body_of(links, member->from), *second = body_of(links, member->to);
        if (plas_member_pinned(member, 0) && plas_member_pinned(member, 1)) {
            plas_axis axis = plas_member_axis(frame, m);
            constrain(links, first, from, second, to, axis.ex, axis.ey);
        } else {
            const plas_node *pin = plas_member_pinned(member, 0) ? from : to;
            constrain(links, first, pin, second, pin, 1, 0);
            constrain(links, first, pin, second, pin, 0, 1);
        }
    }
}

static double combine(const int *unknowns, const double *weights, int count, const double *x) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        if (unknowns[i] >= 0)
            sum += weights[i] * x[unknowns[i]];
    return sum;
}

static void factor_constraints(const linkage *links, plas_skyline *matrix, double *diagonal) {
    for (int row = 0; row < links->rows; row++) {
        double product[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS];
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++) {
            for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
                product[i][j] = links->weights[row][i] * links->weights[row][j];
            if (links->unknowns[row][i] >= 0)
                diagonal[links->unknowns[row][i]] += product[i][i];
        }
        plas_skyline_add(matrix, row, *product);
    }
    for (int i = 0; i < links->size; i++)
        plas_skyline_add_diagonal(matrix, i, SHIFT * (1 + diagonal[i]));
    plas_skyline_factor(matrix);
}

/* Takes the constrained part out of an arbitrary motion, again and again. It measures C x and not
 * the pivots of C^T C, whose squares would not tell a slender truss from a mechanism. */
static bool find_free_motion(const linkage *links, plas_skyline *matrix, double *x, double *work) {
    factor_constraints(links, matrix, work);
    for (int i = 0; i < links->size; i++)
        x[i] = 1 + sin((i + 1.0) * (i + 2.0)) / 2;
    for (int round = 0; round < ROUNDS; round++) {
        double size = 0, strain = 0;
        for (int i = 0; i < links->size; i++) {
            size = fmax(size, fabs(x[i]));
            work[i] = 0;
        }
        for (int row = 0; row < links->rows; row++) {
            double gap = combine(links->unknowns[row], links->weights[row], PLAS_MEMBER_DOFS, x);
            strain = fmax(strain, fabs(gap));
            for (int i = 0; i < PLAS_MEMBER_DOFS; i++)
                if (links->unknowns[row][i] >= 0)
                    work[links->unknowns[row][i]] += links->weights[row][i] * gap;
        }
        if (size <= GONE || strain <= FREE * size)
            return size > GONE;
        plas_skyline_solve(matrix, work);
        for (int i = 0; i < links->size; i++)
            x[i] -= work[i];
    }
    return false;
}

static plas_status report_motion(const linkage *links, const double *x, plas_context *context) {
    int moving = 0;
    double most = 0, motion[2] = {0};
    for (int i = 0; i < links->frame->node_count; i++) {
        double u[2], weights[3];
        int unknowns[3];
        for (int dof = 0; dof < 2; dof++) {
            describe_motion(body_of(links, i), &links->frame->nodes[i], !dof, dof, unknowns,
                            weights);
            u[dof] = fabs(combine(unknowns, weights, 3, x));
        }
        if (hypot(u[0], u[1]) > most * (1 + 1e-6)) {
            most = hypot(u[0], u[1]);
            moving = i;
            motion[0] = u[0];
            motion[1] = u[1];
        }
    }
    const char *reason = "the structure is unstable: {node} is free to move";
    if (motion[1] <= 1e-6 * most)
        reason = "the structure is unstable: {node} is free to move along x";
    if (motion[0] <= 1e-6 * most)
        reason = "the structure is unstable: {node} is free to move along y";
    return plas_fail(context, PLAS_UNSTABLE,
                     (plas_fault){reason, "add a support or a member, or remove a hinge or release",
                                  .node = moving});
}

static plas_status check_motion(linkage *links, plas_context *context) {
    form_bodies(links);
    if (constrain_supports(links) == 0)
        return plas_fail(context, PLAS_UNSTABLE,
                         (plas_fault){.reason = "the structure is unstable: it has no supports",
                                      .remedy = "add a fixed, pinned or roller support"});
    constrain_members(links);
    plas_skyline *matrix;
    plas_status status =
        plas_skyline_create(links->size, links->rows, PLAS_MEMBER_DOFS, *links->unknowns, &matrix);
    double *x = calloc(2 * (size_t)links->size + 1, sizeof *x);
    if (status == PLAS_OK && !x)
        status = PLAS_NO_MEMORY;
    if (status == PLAS_OK && find_free_motion(links, matrix, x, x + links->size))
        status = report_motion(links, x, context);
    plas_skyline_free(matrix);
    free(x);
    return status;
}

plas_status plas_frame_check_stability(const plas_frame *frame, plas_context *context) {
    size_t rows = (size_t)PLAS_NODE_DOFS * frame->node_count + 2 * (size_t)frame->member_count;
    linkage links = {.frame = frame,
                     .bodies = calloc(frame->node_count, sizeof *links.bodies),
                     .unknowns = calloc(rows, sizeof *links.unknowns),
                     .weights = calloc(rows, sizeof *links.weights)};
    plas_status status = PLAS_NO_MEMORY;
    if (links.bodies && links.unknowns && links.weights)
        status = check_connected(&links, context);
    if (status == PLAS_OK)
        status = check_motion(&links, context);
    free(links.bodies);
    free(links.unknowns);
    free(links.weights);
    return status;
}
