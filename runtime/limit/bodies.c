/* Members far from yield join their nodes into rigid bodies. Each body needs only the three
 * equations of its root, and a tree of its members then balances its other nodes. */
#include "runtime/limit/solver_internal.h"

typedef struct {
    int *first, *next; /* linked lists of the member ends 1 + 2 member + end at each node */
} adjacency;

static int far_node(const plas_frame *frame, int member, int node) {
    return frame->members[member].from + frame->members[member].to - node;
}

static void grow_body(plas_bodies *bodies, const adjacency *joints, int root) {
    int head = bodies->branch_count;
    bodies->root_of[root] = root;
    bodies->place_of[root] = bodies->count;
    bodies->roots[bodies->count++] = root;
    for (int node = root;; node = bodies->branches[head++].node) {
        for (int end = joints->first[node]; end; end = joints->next[end]) {
            int member = (end - 1) / 2, far = far_node(bodies->frame, member, node);
            if (bodies->root_of[far] >= 0 || plas_supports_at(bodies->equilibrium, far) > 0)
                continue;
            bodies->root_of[far] = root;
            bodies->branches[bodies->branch_count++] = (plas_branch){far, member};
        }
        if (head == bodies->branch_count)
            return;
    }
}

plas_status plas_bodies_create(const plas_frame *frame, const plas_equilibrium *equilibrium,
                               const bool *may_flow, plas_pool *pool, plas_bodies *bodies) {
    int nodes = frame->node_count, members = frame->member_count;
    *bodies = (plas_bodies){.frame = frame,
                            .equilibrium = equilibrium,
                            .root_of = plas_pool_take(pool, nodes, sizeof(int)),
                            .place_of = plas_pool_take(pool, nodes, sizeof(int)),
                            .roots = plas_pool_take(pool, nodes, sizeof(int)),
                            .branches = plas_pool_take(pool, nodes, sizeof(plas_branch)),
                            .link_of = plas_pool_take(pool, members, sizeof(int))};
    adjacency joints = {plas_pool_take(pool, nodes, sizeof(int)),
                        plas_pool_take(pool, 2 * members + 1, sizeof(int))};
    if (pool->failed)
        return PLAS_NO_MEMORY;
    for (int end = 1; end <= 2 * members; end++) {
        const plas_member *m = &frame->members[(end - 1) / 2];
        if (may_flow[(end - 1) / 2] || plas_member_pinned(m, 0) || plas_member_pinned(m, 1))
            continue;
        int *first = &joints.first[end % 2 ? m->from : m->to];
        joints.next[end] = *first;
        *first = end;
    }
    for (int node = 0; node < nodes; node++)
        bodies->root_of[node] = -1;
    for (int supported = 1; supported >= 0; supported--)
        for (int node = 0; node < nodes; node++)
            if (bodies->root_of[node] < 0 && plas_supports_at(equilibrium, node) >= supported)
                grow_body(bodies, &joints, node);
    for (int m = 0; m < members; m++) {
        bool inside =
            bodies->root_of[frame->members[m].from] == bodies->root_of[frame->members[m].to];
        bodies->link_of[m] = inside && !may_flow[m] ? -1 : bodies->link_count++;
    }
    return PLAS_OK;
}

void plas_add_at_root(const plas_bodies *bodies, int node, const double *force, double *sum) {
    const plas_node *here = &bodies->frame->nodes[node];
    const plas_node *root = &bodies->frame->nodes[bodies->root_of[node]];
    double length = bodies->equilibrium->units[PLAS_RZ] / bodies->equilibrium->units[PLAS_UX];
    sum[PLAS_UX] += force[PLAS_UX];
    sum[PLAS_UY] += force[PLAS_UY];
    sum[PLAS_RZ] +=
        force[PLAS_RZ] +
        ((here->x - root->x) * force[PLAS_UY] - (here->y - root->y) * force[PLAS_UX]) / length;
}

void plas_change_forces(const plas_scaled_member *member, const double *change,
                        plas_basic_forces *forces, double *unbalanced) {
    forces->N += change[0] * member->units[0];
    forces->M_start += change[1] * member->units[1];
    forces->M_end += change[2] * member->units[2];
    for (int k = 0; k < PLAS_BASICS; k++)
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            unbalanced[member->dofs[j]] -= member->rows[k][j] * change[k];
}

static double determinant(const double *a, const double *b, const double *c) {
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
}

void plas_balance_bodies(const plas_bodies *bodies, plas_basic_forces *forces, double *unbalanced) {
    for (int i = bodies->branch_count - 1; i >= 0; i--) {
        plas_branch branch = bodies->branches[i];
        const plas_scaled_member *m = &bodies->equilibrium->members[branch.member];
        int end = bodies->frame->members[branch.member].from == branch.node ? 0 : PLAS_NODE_DOFS;
        const double *a = m->rows[0] + end, *b = m->rows[1] + end, *c = m->rows[2] + end;
        const double *load = &unbalanced[PLAS_NODE_DOFS * branch.node],
                     whole = determinant(a, b, c);
        const double change[PLAS_BASICS] = {determinant(load, b, c) / whole,
                                            determinant(a, load, c) / whole,
                                            determinant(a, b, load) / whole};
        plas_change_forces(m, change, &forces[branch.member], unbalanced);
    }
}

void plas_move_bodies(const plas_bodies *bodies, double *motion) {
    for (int i = 0; i < bodies->branch_count; i++) {
        int node = bodies->branches[i].node, root = bodies->root_of[node];
        const plas_node *here = &bodies->frame->nodes[node], *origin = &bodies->frame->nodes[root];
        const double *lead = &motion[PLAS_NODE_DOFS * root];
        double *own = &motion[PLAS_NODE_DOFS * node];
        own[PLAS_UX] = lead[PLAS_UX] - lead[PLAS_RZ] * (here->y - origin->y);
        own[PLAS_UY] = lead[PLAS_UY] + lead[PLAS_RZ] * (here->x - origin->x);
        own[PLAS_RZ] = lead[PLAS_RZ];
    }
}
