/* The linear equations of one iteration. The inner nodes of each chain are eliminated as it is
 * assembled, so that refinement leaves the matrix of the joints as it was. */
#include <string.h>

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

enum { D = PLAS_NODE_DOFS };

/* The stiffness between a chain's first node and the node that it has been assembled up to. Each
 * block is three columns, each in three lanes. */
typedef struct {
    plas_lanes first[D], coupling[D], last[D]; /* coupling: rows first, columns last */
} front;

/* Column j of the block whose rows begin at `row`. */
INLINED plas_lanes column_of(plas_pack_matrix matrix, int lane, int row, int j) {
    const plas_lanes *entries = matrix[0];
    return (plas_lanes){entries[plas_lower_index(PLAS_MEMBER_DOFS, row, j)][lane],
                        entries[plas_lower_index(PLAS_MEMBER_DOFS, row + 1, j)][lane],
                        entries[plas_lower_index(PLAS_MEMBER_DOFS, row + 2, j)][lane]};
}

INLINED plas_lanes combine(const plas_lanes columns[D], double a, double b, double c) {
    return columns[0] * a + columns[1] * b + columns[2] * c;
}

INLINED void begin_chain(front *f, plas_pack_matrix matrix, int lane) {
    UNROLLED
    for (int j = 0; j < D; j++) {
        f->first[j] = column_of(matrix, lane, 0, j);
        f->coupling[j] = column_of(matrix, lane, 0, D + j);
        f->last[j] = column_of(matrix, lane, D, D + j);
    }
}

/* Carries the loads on an element's start to the chain's first node and to the element's end, and
 * leaves the motion of the start were those two held. */
INLINED void carry_loads(plas_model *model, int first, const int *nodes,
                         const plas_inner_node *inner, const plas_lanes *inverse) {
    UNROLLED
    for (int r = 0; r < 2; r++) {
        double *vector = model->solutions[r], *own = vector + D * nodes[0];
        double a = own[0], b = own[1], c = own[2];
        plas_lanes to_first = combine(inner->by_first, a, b, c);
        plas_lanes to_next = combine(inner->by_next, a, b, c);
        UNROLLED
        for (int i = 0; i < D; i++) {
            vector[D * first + i] += to_first[i];
            vector[D * nodes[1] + i] += to_next[i];
            own[i] = inverse[plas_lower_index(D, i, 0)][0] * a +
                     inverse[plas_lower_index(D, i, 1)][0] * b +
                     inverse[plas_lower_index(D, i, 2)][0] * c;
        }
    }
}

/* Moves the front from the start of the element to its end. */
INLINED void eliminate(plas_model *model, int first, const plas_element *element, front *f,
                       plas_pack_matrix matrix) {
    int lane = element->lane;
    plas_lanes pivot[D * D], to_first[D], to_next[D];
    UNROLLED
    for (int i = 0; i < D; i++) {
        to_first[i] = f->coupling[i];
        to_next[i] = column_of(matrix, lane, D, i);
        UNROLLED
        for (int j = 0; j <= i; j++)
            pivot[D * i + j] = lanes_of(f->last[j][i] + matrix[i][j][lane]);
    }
    model->unstable_modes += (int)plas_invert(D, pivot)[0];
    plas_inner_node inner;
    UNROLLED
    for (int j = 0; j < D; j++) {
        plas_lanes a = pivot[plas_lower_index(D, 0, j)], b = pivot[plas_lower_index(D, 1, j)];
        plas_lanes c = pivot[plas_lower_index(D, 2, j)];
        inner.by_first[j] = -(to_first[0] * a + to_first[1] * b + to_first[2] * c);
        inner.by_next[j] = -(to_next[0] * a + to_next[1] * b + to_next[2] * c);
    }
    UNROLLED
    for (int j = 0; j < D; j++) {
        f->first[j] += combine(inner.by_first, to_first[0][j], to_first[1][j], to_first[2][j]);
        f->coupling[j] = combine(inner.by_first, to_next[0][j], to_next[1][j], to_next[2][j]);
        f->last[j] = column_of(matrix, lane, D, D + j) +
                     combine(inner.by_next, to_next[0][j], to_next[1][j], to_next[2][j]);
    }
    carry_loads(model, first, element->nodes, &inner, pivot);
    model->inner[element->nodes[0] - model->joint_count] = inner;
}

INLINED void end_chain(plas_model *model, int index, const front *f) {
    double joined[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS];
    UNROLLED
    for (int i = 0; i < D; i++) {
        UNROLLED
        for (int j = 0; j < D; j++) {
            joined[i][j] = f->first[i][j];
            joined[D + i][j] = f->coupling[i][j];
            joined[D + i][D + j] = f->last[i][j];
        }
    }
    plas_skyline_add_lower(model->matrix, index, joined[0], 1);
}

WIDE_VECTORS static void assemble(plas_model *model, double firmness) {
    plas_pack_matrix matrix;
    for (int c = 0; c < model->chain_count; c++) {
        const plas_chain *chain = &model->chains[c];
        const plas_element *elements = model->elements + chain->first;
        front f = {0};
        for (int i = 0; i < chain->count; i++) {
            int lane = elements[i].lane;
            if (lane == 0)
                plas_pack_linearise(model, &model->packs[(chain->first + i) / PLAS_LANES], firmness,
                                    matrix);
            if (chain->count == 1)
                plas_skyline_add_lower(model->matrix, c, (const double *)matrix + lane, PLAS_LANES);
            else if (i == 0)
                begin_chain(&f, matrix, lane);
            else
                eliminate(model, elements->nodes[0], &elements[i], &f, matrix);
        }
        if (chain->count > 1)
            end_chain(model, c, &f);
    }
}

static inline double dot(const plas_lanes *row, const double *b) {
    return (*row)[0] * b[0] + (*row)[1] * b[1] + (*row)[2] * b[2];
}

static void recover_chain(const plas_model *model, const plas_chain *chain, double *vector) {
    const double *first = vector + D * model->elements[chain->first].nodes[0];
    for (int e = chain->first + chain->count - 1; e > chain->first; e--) {
        const int *nodes = model->elements[e].nodes;
        const plas_inner_node *inner = &model->inner[nodes[0] - model->joint_count];
        UNROLLED
        for (int i = 0; i < D; i++)
            vector[D * nodes[0] + i] +=
                dot(&inner->by_first[i], first) + dot(&inner->by_next[i], vector + D * nodes[1]);
    }
}

static void substitute(plas_model *model, double *vector) {
    const int *dofs = model->dofs, count = model->equation_count;
    double *unknowns = model->joint_vector;
    for (int i = 0; i < count; i++)
        unknowns[i] = vector[dofs[i]];
    plas_skyline_solve(model->matrix, unknowns);
    for (int i = 0; i < count; i++)
        vector[dofs[i]] = unknowns[i];
    for (int i = count; i < D * model->joint_count; i++)
        vector[dofs[i]] = 0;
    for (int c = 0; c < model->chain_count; c++)
        if (model->chains[c].count > 1)
            recover_chain(model, &model->chains[c], vector);
}

bool plas_model_solve(plas_model *model, double firmness, bool both) {
    size_t nodal = D * (size_t)model->node_count * sizeof(double);
    memcpy(model->solutions[0], model->unbalanced, nodal);
    memcpy(model->solutions[1], model->loads[model->driven], nodal);
    model->unstable_modes = 0;
    model->iterations++;
    plas_skyline_clear(model->matrix);
    assemble(model, firmness);
    for (int i = 0; model->has_springs && i < model->equation_count; i++)
        plas_skyline_add_diagonal(model->matrix, i, model->springs[model->dofs[i]]);
    plas_pivots pivots = plas_skyline_factor(model->matrix);
    model->unstable_modes += pivots.negative;
    substitute(model, model->solutions[0]);
    if (both)
        substitute(model, model->solutions[1]);
    return pivots.dropped == 0;
}
