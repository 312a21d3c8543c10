/* The linear equations of one iteration. The inner nodes of each chain are eliminated as it is
 * assembled, so that refinement leaves the matrix of the joints as it was. */
#include <string.h>

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

enum { D = PLAS_NODE_DOFS };
typedef double member_matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS];

static inline double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* `front` joins the chain's first node to the element's start, and `next` is the element.
 * Afterwards `front` joins the first node to the element's end. */
static void eliminate(plas_model *model, int first, const plas_element *element,
                      member_matrix front, member_matrix next) {
    int node = element->nodes[0];
    plas_inner_node *inner = &model->inner[node - model->joint_count];
    double pivot[D][D], to_first[D][D], to_next[D][D]; /* rows: the other node */
#pragma GCC unroll 3
    for (int i = 0; i < D; i++)
#pragma GCC unroll 3
        for (int j = 0; j < D; j++) {
            pivot[i][j] = front[D + i][D + j] + next[i][j];
            to_first[i][j] = front[i][D + j];
            to_next[i][j] = next[D + i][j];
        }
    model->unstable_modes += plas_invert(D, pivot[0]);
    double by_first[D][D], by_next[D][D]; /* likewise */
#pragma GCC unroll 3
    for (int i = 0; i < D; i++)
#pragma GCC unroll 3
        for (int j = 0; j < D; j++) {
            inner->by_first[j][i] = by_first[i][j] = -dot(to_first[i], pivot[j]);
            inner->by_next[j][i] = by_next[i][j] = -dot(to_next[i], pivot[j]);
        }
#pragma GCC unroll 3
    for (int i = 0; i < D; i++)
#pragma GCC unroll 3
        for (int j = 0; j < D; j++) {
            front[i][j] += dot(by_first[i], to_first[j]);
            front[D + j][i] = front[i][D + j] = dot(by_first[i], to_next[j]);
            front[D + i][D + j] = next[D + i][D + j] + dot(by_next[i], to_next[j]);
        }
    for (int r = 0; r < 2; r++) {
        double *vector = model->solutions[r], load[D];
        memcpy(load, vector + D * node, sizeof load);
#pragma GCC unroll 3
        for (int i = 0; i < D; i++) {
            vector[D * first + i] += dot(by_first[i], load);
            vector[D * element->nodes[1] + i] += dot(by_next[i], load);
            vector[D * node + i] = dot(pivot[i], load);
        }
    }
}

static void assemble_chain(plas_model *model, int index, double firmness) {
    const plas_chain *chain = &model->chains[index];
    member_matrix front, next;
    plas_element_linearise(model, chain->first, firmness, front);
    for (int e = chain->first + 1; e < chain->first + chain->count; e++) {
        plas_element_linearise(model, e, firmness, next);
        eliminate(model, model->elements[chain->first].nodes[0], &model->elements[e], front, next);
    }
    plas_skyline_add(model->matrix, index, front[0]);
}

static void recover_chain(const plas_model *model, const plas_chain *chain, double *vector) {
    const double *first = vector + D * model->elements[chain->first].nodes[0];
    for (int e = chain->first + chain->count - 1; e > chain->first; e--) {
        const int *nodes = model->elements[e].nodes;
        const plas_inner_node *inner = &model->inner[nodes[0] - model->joint_count];
        for (int i = 0; i < D; i++)
            vector[D * nodes[0] + i] +=
                dot(inner->by_first[i], first) + dot(inner->by_next[i], vector + D * nodes[1]);
    }
}

static void substitute(plas_model *model, double *vector) {
    const int *equations = model->equations;
    for (int i = 0; i < D * model->joint_count; i++)
        if (equations[i] >= 0)
            model->joint_vector[equations[i]] = vector[i];
    plas_skyline_solve(model->matrix, model->joint_vector);
    for (int i = 0; i < D * model->joint_count; i++)
        vector[i] = equations[i] >= 0 ? model->joint_vector[equations[i]] : 0;
    if (model->node_count > model->joint_count)
        for (int c = 0; c < model->chain_count; c++)
            recover_chain(model, &model->chains[c], vector);
}

bool plas_model_solve(plas_model *model, double firmness, bool both) {
    memcpy(model->solutions[0], model->unbalanced, D * (size_t)model->node_count * sizeof(double));
    for (int n = 0; n < model->node_count; n++)
        memcpy(model->solutions[1] + D * n, model->nodes[n].load[model->driven],
               D * sizeof(double));
    model->unstable_modes = 0;
    model->iterations++;
    plas_skyline_clear(model->matrix);
    for (int c = 0; c < model->chain_count; c++)
        assemble_chain(model, c, firmness);
    for (int n = 0; n < model->joint_count; n++)
        for (int i = 0; i < D; i++)
            if (model->nodes[n].spring[i] != 0 && model->equations[D * n + i] >= 0)
                plas_skyline_add_diagonal(model->matrix, model->equations[D * n + i],
                                          model->nodes[n].spring[i]);
    plas_pivots pivots = plas_skyline_factor(model->matrix);
    model->unstable_modes += pivots.negative;
    substitute(model, model->solutions[0]);
    if (both)
        substitute(model, model->solutions[1]);
    return pivots.dropped == 0;
}
