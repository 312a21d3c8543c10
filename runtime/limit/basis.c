/* A first basis for the simplex method: a statically determinate part of the frame, made of its
 * least stressed members. It is triangular by construction, and so never singular. */
#include "runtime/limit/solver_internal.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double excess;
    int member;
} ranked_member;

typedef struct {
    const plas_frame *frame;
    const plas_equilibrium *equilibrium;
    int *parents, *basis;
} builder;

static int by_excess(const void *a, const void *b) {
    const ranked_member *p = a, *q = b;
    return p->excess != q->excess ? (p->excess > q->excess) - (p->excess < q->excess)
                                  : p->member - q->member;
}

static int root_of(int *parents, int node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* Kruskal's method. Each member of the tree takes over the three equations of one node, so each
 * piece is left with those of its root: its best supported node. */
static void add_to_tree(builder *b, int member) {
    const plas_member *m = &b->frame->members[member];
    int from = root_of(b->parents, m->from), to = root_of(b->parents, m->to);
    int joining =
        plas_supports_at(b->equilibrium, from) < plas_supports_at(b->equilibrium, to) ? from : to;
    if (from == to || plas_supports_at(b->equilibrium, joining) == PLAS_NODE_DOFS)
        return;
    b->parents[joining] = from + to - joining;
    for (int k = 0; k < PLAS_BASICS; k++)
        b->basis[PLAS_NODE_DOFS * joining + k] = PLAS_BASICS * member + k;
}

static bool is_free_pin(const builder *b, int node) {
    const plas_node *n = &b->frame->nodes[node];
    return plas_supports_at(b->equilibrium, node) == 1 &&
           b->equilibrium->equations[PLAS_NODE_DOFS * node + PLAS_RZ] < 0 && !n->held[PLAS_RZ] &&
           n->spring[PLAS_RZ] == 0;
}

/* The method of joints: a pin hangs from earlier nodes by two members at a fair angle. */
static void add_to_pin(builder *b, int member, const plas_axis *axes) {
    const plas_member *m = &b->frame->members[member];
    int from = is_free_pin(b, m->from) ? m->from : -1, to = is_free_pin(b, m->to) ? m->to : -1;
    if (from < 0 && to < 0)
        return;
    int *taken = &b->basis[PLAS_NODE_DOFS * (from > to ? from : to)];
    int dof = fabs(axes[member].ex) > fabs(axes[member].ey) ? PLAS_UX : PLAS_UY;
    if (taken[PLAS_UX] >= 0 || taken[PLAS_UY] >= 0) {
        dof = taken[PLAS_UX] < 0 ? PLAS_UX : PLAS_UY;
        const plas_axis *first = &axes[taken[!dof] / PLAS_BASICS];
        if (taken[dof] >= 0 ||
            fabs(first->ex * axes[member].ey - first->ey * axes[member].ex) < 0.2)
            return;
    }
    taken[dof] = PLAS_BASICS * member;
}

plas_status plas_choose_basis(const plas_program *program, const plas_bodies *bodies,
                              const plas_cuts *cuts, const plas_solution *solution, int *basis) {
    const plas_frame *frame = program->frame;
    plas_pool pool = {0};
    ranked_member *ranking = plas_pool_take(&pool, frame->member_count, sizeof *ranking);
    builder b = {frame, bodies->equilibrium, plas_pool_take(&pool, frame->node_count, sizeof(int)),
                 basis};
    if (pool.failed) {
        plas_pool_free(&pool);
        return PLAS_NO_MEMORY;
    }
    for (int m = 0; m < frame->member_count; m++)
        ranking[m] = (ranked_member){-1, m};
    for (int i = 0; i < cuts->count; i++) {
        ranked_member *ranked = &ranking[cuts->items[i].member];
        ranked->excess = fmax(ranked->excess, plas_cut_excess(program, &cuts->items[i], solution));
    }
    qsort(ranking, frame->member_count, sizeof *ranking, by_excess);
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++) {
        b.parents[i / PLAS_NODE_DOFS] = bodies->root_of[i / PLAS_NODE_DOFS];
        basis[i] = -1;
    }
    for (const ranked_member *next = ranking; next < ranking + frame->member_count; next++) {
        const plas_member *m = &frame->members[next->member];
        if (bodies->link_of[next->member] < 0)
            continue;
        if (plas_member_pinned(m, 0) || plas_member_pinned(m, 1))
            add_to_pin(&b, next->member, program->constant[0]->axes);
        else
            add_to_tree(&b, next->member);
    }
    plas_pool_free(&pool);
    return PLAS_OK;
}
