/* The linearised elements, with their forces and bulges eliminated and then found again. */
#include "runtime/fibre/pack_internal.h"

/* A released end is this many times as flexible: its moment stays zero to the last digit. */
#define RELEASED 1e40

INLINED plas_lanes stiffness_at(const plas_pack *pack, int i, int j) {
    return pack->stiffness[plas_lower_index(PLAS_FORCES, i, j)];
}

/* Inverts the elastic flexibility plus that of the stations. */
INLINED void invert_flexibility(plas_pack *pack, const plas_softening stations[PLAS_LANES]) {
    plas_lanes flexibility[PLAS_FORCES * PLAS_FORCES], bending = pack->L * pack->per_EI;
    flexibility[0] = pack->L * pack->per_EA + ACROSS_LANES(stations, by_force.stretch);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        plas_lanes *row = flexibility + PLAS_FORCES * (1 + i);
        row[0] = ACROSS_LANES(stations, by_force.bending[i]);
        UNROLLED
        for (int j = 0; j <= i; j++)
            row[1 + j] = bending * overlap[i][j] + ACROSS_LANES(stations, by_moment[i][j]);
        if (i < 2)
            row[1 + i] = lanes_choose(pack->released[i], RELEASED * bending, row[1 + i]);
    }
    plas_invert(PLAS_FORCES, flexibility);
    UNROLLED
    for (int i = 0; i < PLAS_FORCES; i++) {
        UNROLLED
        for (int j = 0; j <= i; j++)
            pack->stiffness[PLAS_FORCES * i + j] = flexibility[PLAS_FORCES * i + j];
    }
}

INLINED void multiply_by_stiffness(const plas_pack *pack, const plas_lanes *deformations,
                                   plas_lanes *forces) {
    UNROLLED
    for (int i = 0; i < PLAS_FORCES; i++) {
        forces[i] = stiffness_at(pack, i, 0) * deformations[0];
        UNROLLED
        for (int j = 1; j < PLAS_FORCES; j++)
            forces[i] += stiffness_at(pack, i, j) * deformations[j];
    }
}

/* The stiffness of the five forces, and their change were the deformations to stay as they are. */
INLINED void find_stiffness(plas_model *model, plas_pack *pack, double firmness) {
    static const plas_softening elastic = {0};
    plas_softening stations[PLAS_LANES];
    const plas_element *elements = model->elements + pack->first;
    bool softened = false;
    UNROLLED
    for (int lane = 0; lane < PLAS_LANES; lane++) {
        if (lane < pack->count && elements[lane].yielded)
            softened |= plas_stations_linearise(&elements[lane], firmness, &stations[lane]);
        else
            stations[lane] = elastic;
    }
    if (softened || !pack->elastic_stiffness)
        invert_flexibility(pack, stations);
    pack->elastic_stiffness = !softened;
    UNROLLED
    for (int r = 0; r < 2; r++) {
        if (r == 1 && !pack->loaded) /* and it stays zero */
            break;
        plas_lanes wanting[PLAS_FORCES] = {-ACROSS_LANES(stations, owed[r].stretch)};
        UNROLLED
        for (int k = 0; k < 4; k++)
            wanting[1 + k] = -ACROSS_LANES(stations, owed[r].bending[k]);
        UNROLLED
        for (int i = 0; i < PLAS_FORCES; i++)
            if (r == 0)
                wanting[i] += pack->gap[i];
        multiply_by_stiffness(pack, wanting, pack->force_step[r]);
    }
}

/* The element's equations before its bulges are eliminated. */
typedef struct {
    plas_lanes own[PLAS_BULGES * PLAS_BULGES];
    plas_lanes coupling[PLAS_BULGES][PLAS_MEMBER_DOFS];
} bulge_equations;

INLINED void stiffen_nodes(const plas_pack *pack, plas_kinematics kinematics, plas_lanes N,
                           plas_pack_matrix matrix) {
    const plas_lanes *along = pack->along, *across = pack->across;
    plas_lanes k01 = stiffness_at(pack, 0, 1), k02 = stiffness_at(pack, 0, 2);
    plas_lanes k11 = stiffness_at(pack, 1, 1), k12 = stiffness_at(pack, 1, 2);
    plas_lanes k22 = stiffness_at(pack, 2, 2), mixed = k01 - k02, turning = k11 - 2 * k12 + k22;
    if (kinematics != PLAS_FIRST_ORDER)
        turning += N * pack->span;
    if (kinematics == PLAS_LARGE_DISPLACEMENTS)
        mixed -= pack->shear / pack->span;
    UNROLLED
    for (int i = 0; i < 2; i++) {
        plas_lanes by_length = stiffness_at(pack, 0, 0) * along[i] + mixed * across[i];
        plas_lanes by_turn = mixed * along[i] + turning * across[i];
        UNROLLED
        for (int j = 0; j <= i; j++) {
            matrix[i][j] = matrix[3 + i][3 + j] = by_length * along[j] + by_turn * across[j];
            matrix[3 + i][j] = matrix[3 + j][i] = -matrix[i][j];
        }
        matrix[2][i] = k01 * along[i] + (k11 - k12) * across[i];
        matrix[3 + i][2] = -matrix[2][i];
        matrix[5][3 + i] = k02 * along[i] + (k12 - k22) * across[i];
        matrix[5][i] = -matrix[5][3 + i];
    }
    matrix[2][2] = k11;
    matrix[5][5] = k22;
    matrix[5][2] = -k12;
}

INLINED void stiffen_bulges(const plas_pack *pack, bool second_order, plas_lanes N,
                            bulge_equations *equations) {
    const plas_lanes *lever = pack->lever;
    plas_lanes load_turn = second_order ? -pack->L * pack->L / 2 * pack->q_along : lanes_of(0);
    UNROLLED
    for (int k = 0; k < PLAS_BULGES; k++) {
        plas_lanes column[PLAS_FORCES], *own = equations->own + PLAS_BULGES * k;
        UNROLLED
        for (int i = 0; i < PLAS_FORCES; i++)
            column[i] = stiffness_at(pack, 3 + k, i) + lever[k] * stiffness_at(pack, 0, i);
        to_nodes(pack, column, k == 0 ? load_turn : lanes_of(0), equations->coupling[k]);
        own[0] = column[3] + lever[0] * column[0];
        own[1] = column[4] + lever[1] * column[0];
        if (second_order)
            own[k] += bowing[k] * pack->L * N;
    }
}

INLINED void stiffen_by_mass(const plas_model *model, plas_lanes L, plas_pack_matrix matrix,
                             bulge_equations *equations) {
    plas_lanes axial = model->inertia * model->mass[0] * L;
    plas_lanes mass = model->inertia * model->mass[1] * L;
    UNROLLED
    for (int i = 0; i < 2; i++) {
        UNROLLED
        for (int j = 0; j <= i; j++) {
            matrix[3 * i][3 * j] += axial * overlap[i][j];
            matrix[3 * i + 1][3 * j + 1] += mass * overlap[i][j];
        }
        UNROLLED
        for (int k = 0; k < PLAS_BULGES; k++)
            equations->coupling[k][3 * i + 1] -= mass * bowing[k] * L * overlap[i][2 + k];
        equations->own[(PLAS_BULGES + 1) * i] +=
            mass * bowing[i] * bowing[i] * L * L * overlap[2 + i][2 + i];
    }
}

/* `own` holds the inverse by now. */
INLINED plas_lanes bulge_under(const bulge_equations *equations, int k, plas_lanes first,
                               plas_lanes second) {
    return -(equations->own[plas_lower_index(PLAS_BULGES, k, 0)] * first +
             equations->own[plas_lower_index(PLAS_BULGES, k, 1)] * second);
}

/* The load vector for the residual (r = 0) or the driven factor, given what acts on the bulges and
 * on the turn of the chord. */
INLINED void load_nodes(plas_model *model, plas_pack *pack, const bulge_equations *equations, int r,
                        const plas_lanes on_bulges[PLAS_BULGES], plas_lanes turning) {
    const plas_lanes *forces = pack->force_step[r];
    plas_lanes unbalanced[PLAS_BULGES], *step = pack->bulge_step[r], nodal[PLAS_MEMBER_DOFS];
    UNROLLED
    for (int k = 0; k < PLAS_BULGES; k++)
        unbalanced[k] = forces[3 + k] + pack->lever[k] * forces[0] + on_bulges[k];
    UNROLLED
    for (int k = 0; k < PLAS_BULGES; k++)
        step[k] = bulge_under(equations, k, unbalanced[0], unbalanced[1]);
    to_nodes(pack, forces, turning, nodal);
    UNROLLED
    for (int i = 0; i < PLAS_MEMBER_DOFS; i++)
        nodal[i] += equations->coupling[0][i] * step[0] + equations->coupling[1][i] * step[1];
    for (int lane = 0; lane < pack->count; lane++)
        take_from_nodes(pack, lane, nodal, model->solutions[r]);
}

WIDE_VECTORS void plas_pack_linearise(plas_model *model, plas_pack *pack, double firmness,
                                      plas_pack_matrix matrix) {
    bool second_order = model->kinematics != PLAS_FIRST_ORDER;
    const plas_lanes *q = pack->q[model->driven];
    if (pack->loaded)
        pack->axial_gradient = along_chord(pack, q);
    find_stiffness(model, pack, firmness);
    plas_lanes N;
    gather(model->trial + PLAS_BULGES, pack->own, 1, &N);
    bulge_equations equations;
    stiffen_nodes(pack, model->kinematics, N, matrix);
    stiffen_bulges(pack, second_order, N, &equations);
    if (model->anchor)
        stiffen_by_mass(model, pack->L, matrix, &equations);

    plas_mask unstable = plas_invert(PLAS_BULGES, equations.own);
    for (int lane = 0; lane < pack->count; lane++)
        model->unstable_modes += (int)unstable[lane];
    const plas_lanes *first = equations.coupling[0], *second = equations.coupling[1];
    UNROLLED
    for (int j = 0; j < PLAS_MEMBER_DOFS; j++) {
        plas_lanes by_first = bulge_under(&equations, 0, first[j], second[j]);
        plas_lanes by_second = bulge_under(&equations, 1, first[j], second[j]);
        pack->bulge_by_node[0][j] = by_first;
        pack->bulge_by_node[1][j] = by_second;
        UNROLLED
        for (int i = j; i < PLAS_MEMBER_DOFS; i++)
            matrix[i][j] += first[i] * by_first + second[i] * by_second;
    }
    load_nodes(model, pack, &equations, 0, pack->unbalanced, lanes_of(0));
    if (!pack->loaded)
        return;
    plas_lanes half_square = pack->L * pack->L / 2, bulge;
    gather(model->trial, pack->own, 1, &bulge);
    plas_lanes turning = -half_square * pack->axial_gradient * (bulge + pack->bow[0]);
    load_nodes(model, pack, &equations, 1,
               (plas_lanes[PLAS_BULGES]){half_square * across_chord(pack, q)},
               second_order ? turning : lanes_of(0));
}

INLINED void follow_pack(const plas_pack *pack, const double *nodal, double residual_share,
                         double factor_change, plas_lanes change[PLAS_ELEMENT_UNKNOWNS]) {
    plas_lanes start[PLAS_NODE_DOFS], end[PLAS_NODE_DOFS];
    gather(nodal, pack->start, PLAS_NODE_DOFS, start);
    gather(nodal, pack->end, PLAS_NODE_DOFS, end);
    plas_lanes ux = end[0] - start[0], uy = end[1] - start[1];
    plas_lanes turn = pack->across[0] * ux + pack->across[1] * uy;
    plas_lanes deformations[PLAS_FORCES] = {pack->along[0] * ux + pack->along[1] * uy,
                                            turn - start[PLAS_RZ], end[PLAS_RZ] - turn};
    UNROLLED
    for (int k = 0; k < PLAS_BULGES; k++) {
        const plas_lanes *by_node = pack->bulge_by_node[k];
        plas_lanes bulge =
            residual_share * pack->bulge_step[0][k] + factor_change * pack->bulge_step[1][k];
        UNROLLED
        for (int i = 0; i < PLAS_NODE_DOFS; i++)
            bulge += by_node[i] * start[i] + by_node[PLAS_NODE_DOFS + i] * end[i];
        change[k] = deformations[3 + k] = bulge;
        deformations[0] += pack->lever[k] * bulge;
    }
    multiply_by_stiffness(pack, deformations, change + PLAS_BULGES);
    UNROLLED
    for (int i = 0; i < PLAS_FORCES; i++)
        change[PLAS_BULGES + i] +=
            residual_share * pack->force_step[0][i] + factor_change * pack->force_step[1][i];
}

WIDE_VECTORS void plas_model_follow(const plas_model *model, double residual_share,
                                    double factor_change, double *change) {
    int nodal = PLAS_NODE_DOFS * model->node_count;
    const double *by_residual = model->solutions[0], *by_factor = model->solutions[1];
#pragma omp simd
    for (int i = 0; i < nodal; i++)
        change[i] = residual_share * by_residual[i] + factor_change * by_factor[i];
    for (const plas_pack *pack = model->packs; pack < model->packs + model->pack_count; pack++) {
        plas_lanes own[PLAS_ELEMENT_UNKNOWNS];
        follow_pack(pack, change, residual_share, factor_change, own);
        UNROLLED
        for (int lane = PLAS_LANES - 1; lane >= 0; lane--) { /* spare lanes are written over */
            UNROLLED
            for (int i = 0; i < PLAS_ELEMENT_UNKNOWNS; i++)
                change[pack->own[lane] + i] = own[i][lane];
        }
    }
    for (int pattern = 0; pattern < PLAS_PATTERNS; pattern++)
        change[plas_factor_offset(model, pattern)] = pattern == model->driven ? factor_change : 0;
}
