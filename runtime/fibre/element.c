/* The equations of one element; model_internal.h names its forces and deformations. */
#include <string.h>

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

/* The integrals over [0, 1] of the products of the four shapes of M. */
static const double overlap[4][4] = {{1. / 3, 1. / 6, 1. / 12, -1. / 60},
                                     {1. / 6, 1. / 3, 1. / 12, 1. / 60},
                                     {1. / 12, 1. / 12, 1. / 30, 0},
                                     {-1. / 60, 1. / 60, 0, 1. / 210}};

/* The axis is longer than the chord by L (3 g3^2 + 5 g4^2)/2. */
static const double bowing[PLAS_BULGES] = {3, 5};

/* A released end is this many times as flexible: its moment stays zero to the last digit. */
#define RELEASED 1e40

void plas_element_elastic(const plas_element *element, const double *forces,
                          double deformations[PLAS_FORCES]) {
    double bending = element->L * element->fibres->per_EI;
    deformations[0] = element->L * element->fibres->per_EA * forces[0];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        deformations[1 + i] = bending * (overlap[i][0] * forces[1] + overlap[i][1] * forces[2] +
                                         overlap[i][2] * forces[3] + overlap[i][3] * forces[4]);
}

/* The angle from the committed chord; the series is exact to rounding for the turn of one step. */
static double turn_in_step(const plas_element *element) {
    const double *was = element->committed_chord, *now = element->chord;
    double sine = was[0] * now[1] - was[1] * now[0], cosine = was[0] * now[0] + was[1] * now[1];
    if (fabs(sine) >= 0.02 * cosine)
        return atan2(sine, cosine);
    double t = sine / cosine, t2 = t * t;
    return t * (1 - t2 * (1. / 3 - t2 * (1. / 5 - t2 * (1. / 7))));
}

/* Places the chord for the motion (ux, uy) of its end from its start; returns its lengthening. */
static double place_chord(plas_element *element, plas_kinematics kinematics, double ux, double uy) {
    double dx = element->dx, dy = element->dy, L = element->L;
    bool large = kinematics == PLAS_LARGE_DISPLACEMENTS;
    double x = large ? dx + ux : dx, y = large ? dy + uy : dy;
    element->chord[0] = x;
    element->chord[1] = y;
    element->span = large ? sqrt(x * x + y * y) : L;
    double inverse = 1 / element->span, c = x * inverse, s = y * inverse;
    element->along[0] = c;
    element->along[1] = s;
    element->across[0] = -s * inverse;
    element->across[1] = c * inverse;
    if (large) {
        element->turn = element->committed_turn + turn_in_step(element);
        return (ux * (dx + x) + uy * (dy + y)) / (element->span + L);
    }
    element->turn = element->across[0] * ux + element->across[1] * uy;
    if (kinematics == PLAS_FIRST_ORDER)
        return c * ux + s * uy;
    element->along[0] -= s * (element->turn + element->tilt);
    element->along[1] += c * (element->turn + element->tilt);
    return c * ux + s * uy + L * element->turn * (element->turn / 2 + element->tilt);
}

/* The components of a load per length along the chord and across it. */
static void resolve(const plas_element *element, double qx, double qy, double *along,
                    double *across) {
    *along = (qx * element->chord[0] + qy * element->chord[1]) / element->span;
    *across = (qy * element->chord[0] - qx * element->chord[1]) / element->span;
}

/* Nodal forces from N, the end moments and a further moment on the turn of the chord. */
static inline void to_nodes(const plas_element *element, const double *forces, double turning,
                            double nodal[PLAS_MEMBER_DOFS]) {
    double shear = forces[1] - forces[2] + turning;
    nodal[3] = forces[0] * element->along[0] + shear * element->across[0];
    nodal[4] = forces[0] * element->along[1] + shear * element->across[1];
    nodal[0] = -nodal[3];
    nodal[1] = -nodal[4];
    nodal[2] = -forces[1];
    nodal[5] = forces[2];
}

static inline void take_from_nodes(const plas_element *element,
                                   const double nodal[PLAS_MEMBER_DOFS], double *vector) {
    double *start = vector + PLAS_NODE_DOFS * element->nodes[0];
    double *end = vector + PLAS_NODE_DOFS * element->nodes[1];
#pragma GCC unroll 3
    for (int i = 0; i < PLAS_NODE_DOFS; i++) {
        start[i] -= nodal[i];
        end[i] -= nodal[PLAS_NODE_DOFS + i];
    }
}

void plas_element_gather(const plas_model *model, int index, const double *vector,
                         double motion[PLAS_MASS_DOFS]) {
    const int *nodes = model->elements[index].nodes;
    const double *sources[3] = {vector + PLAS_NODE_DOFS * nodes[0],
                                vector + PLAS_NODE_DOFS * nodes[1],
                                vector + plas_element_offset(model, index)};
    for (int i = 0; i < 3; i++)
        memcpy(motion + 2 * i, sources[i], 2 * sizeof *motion);
}

/* The bar lies along x, and its bulges move along y. */
void plas_element_momentum(const plas_model *model, const plas_element *element,
                           const double motion[PLAS_MASS_DOFS], double momentum[PLAS_MASS_DOFS]) {
    double L = element->L, scale[4] = {1, 1, -bowing[0] * L, -bowing[1] * L};
    double w[4] = {motion[1], motion[3], scale[2] * motion[4], scale[3] * motion[5]};
    static const int sideways[4] = {1, 3, 4, 5};
    momentum[0] = model->mass[0] * L * (2 * motion[0] + motion[2]) / 6;
    momentum[2] = model->mass[0] * L * (motion[0] + 2 * motion[2]) / 6;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        momentum[sideways[i]] = model->mass[1] * L * scale[i] *
                                (overlap[i][0] * w[0] + overlap[i][1] * w[1] +
                                 overlap[i][2] * w[2] + overlap[i][3] * w[3]);
}

static void add_inertia(const plas_model *model, int index, double nodal[PLAS_MEMBER_DOFS]) {
    plas_element *element = &model->elements[index];
    double motion[PLAS_MASS_DOFS], anchor[PLAS_MASS_DOFS], force[PLAS_MASS_DOFS];
    plas_element_gather(model, index, model->trial, motion);
    plas_element_gather(model, index, model->anchor, anchor);
    for (int i = 0; i < PLAS_MASS_DOFS; i++)
        motion[i] = model->inertia * (motion[i] - anchor[i]);
    plas_element_momentum(model, element, motion, force);
    for (int i = 0; i < 2; i++) {
        nodal[i] += force[i];
        nodal[PLAS_NODE_DOFS + i] += force[2 + i];
        element->unbalanced[i] += force[4 + i];
    }
}

/* A load across the chord works on the area under the deflection, -L^2 g3/2. Returns the moment
 * that this puts on the turn of the chord. */
static double apply_load(const plas_model *model, plas_element *element, const double *bulges) {
    const double *factors = model->trial + plas_factor_offset(model, 0);
    resolve(element, factors[0] * element->q[0][0] + factors[1] * element->q[1][0],
            factors[0] * element->q[0][1] + factors[1] * element->q[1][1], &element->q_along,
            &element->q_across);
    double half_square = element->L * element->L / 2;
    element->unbalanced[0] += half_square * element->q_across;
    if (model->kinematics == PLAS_FIRST_ORDER)
        return 0;
    return -half_square * element->q_along * (bulges[0] + element->bow[0]);
}

void plas_element_add_work(plas_model *model, int index, double *weights) {
    plas_element *element = &model->elements[index];
    const double *start = model->trial + PLAS_NODE_DOFS * element->nodes[0];
    const double *end = model->trial + PLAS_NODE_DOFS * element->nodes[1];
    int offset = plas_element_offset(model, index);
    const double *bulges = model->trial + offset, *forces = bulges + PLAS_BULGES;
    double nodal[PLAS_MEMBER_DOFS];
    place_chord(element, model->kinematics, end[0] - start[0], end[1] - start[1]);
    to_nodes(element, (double[]){-forces[0], -forces[1], -forces[2]}, 0, nodal);
    take_from_nodes(element, nodal, weights);
    for (int k = 0; k < PLAS_BULGES; k++) {
        double bulge = element->bow[k] + (model->kinematics == PLAS_FIRST_ORDER ? 0 : bulges[k]);
        weights[offset + k] = forces[3 + k] + bowing[k] * element->L * bulge * forces[0];
    }
}

static void measure(plas_model *model, int index, double residual) {
    const plas_element *element = &model->elements[index];
    const plas_fibres *fibres = element->fibres;
    int offset = plas_element_offset(model, index) + PLAS_BULGES;
    const double *forces = model->trial + offset, *gap = element->gap;
    double bending = fabs(gap[1]) + fabs(gap[2]) + 4 * fabs(gap[3]) + 10 * fabs(gap[4]);
    residual += (fabs(gap[0]) + bending * fibres->radius) / element->L +
                (0.25 * fabs(element->unbalanced[0]) + 0.1 * fabs(element->unbalanced[1])) *
                    fibres->per_moment;
    if (!(residual <= model->residual)) {
        model->residual = isnan(residual) ? INFINITY : residual;
        model->worst_element = index;
    }
    double moment = plas_larger(plas_larger(fabs(forces[1]), fabs(forces[2])), fabs(forces[3]) / 4);
    model->bending = plas_larger(model->bending, moment * fibres->per_moment);
    model->strain = plas_larger(model->strain,
                                fabs(forces[0]) * fibres->per_force + moment * fibres->per_moment);
}

void plas_element_evaluate(plas_model *model, int index) {
    plas_element *element = &model->elements[index];
    const double *start = model->trial + PLAS_NODE_DOFS * element->nodes[0];
    const double *end = model->trial + PLAS_NODE_DOFS * element->nodes[1];
    const double *bulges = model->trial + plas_element_offset(model, index);
    const double *forces = bulges + PLAS_BULGES;
    double stretch = place_chord(element, model->kinematics, end[0] - start[0], end[1] - start[1]);
    double elastic[PLAS_FORCES], *gap = element->gap;
    plas_element_elastic(element, forces, elastic);
#pragma GCC unroll 2
    for (int k = 0; k < PLAS_BULGES; k++) {
        double moved = model->kinematics == PLAS_FIRST_ORDER ? 0 : bulges[k];
        element->lever[k] = bowing[k] * element->L * (element->bow[k] + moved);
        stretch += bowing[k] * element->L * (element->bow[k] + moved / 2) * bulges[k];
        element->unbalanced[k] = forces[3 + k] + element->lever[k] * forces[0];
        gap[3 + k] = bulges[k] - elastic[3 + k];
    }
    gap[0] = stretch - elastic[0];
    gap[1] = element->turn - start[PLAS_RZ] - elastic[1];
    gap[2] = end[PLAS_RZ] - element->turn - elastic[2];

    double turning = element->loaded ? apply_load(model, element, bulges) : 0;
    double nodal[PLAS_MEMBER_DOFS];
    element->shear = forces[1] - forces[2] + turning;
    to_nodes(element, forces, turning, nodal);
    if (model->anchor)
        add_inertia(model, index, nodal);
    take_from_nodes(element, nodal, model->unbalanced);

    double residual = element->fibres->yields ? plas_stations_evaluate(model, index, forces) : 0;
    for (int i = 0; i < 2; i++)
        if (element->released[i])
            gap[1 + i] = 0;
    measure(model, index, residual);
}

/* Inverts the flexibility, unless it is the elastic one both now and last time. */
static void update_stiffness(plas_element *element, double firmness, double owed[2][PLAS_FORCES]) {
    double flexibility[PLAS_FORCES][PLAS_FORCES], bending = element->L * element->fibres->per_EI;
    flexibility[0][0] = element->L * element->fibres->per_EA;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        flexibility[1 + i][0] = 0;
#pragma GCC unroll 4
        for (int j = 0; j <= i; j++)
            flexibility[1 + i][1 + j] = bending * overlap[i][j];
    }
    bool softened = plas_stations_linearise(element, firmness, flexibility, owed);
    if (!softened && element->elastic_stiffness)
        return;
    for (int i = 0; i < 2; i++)
        if (element->released[i])
            flexibility[1 + i][1 + i] = RELEASED * bending;
    plas_invert(PLAS_FORCES, flexibility[0]);
    memcpy(element->stiffness, flexibility, sizeof flexibility);
    element->elastic_stiffness = !softened;
}

/* The stiffness of the five forces, and their change were the deformations to stay as they are. */
static void find_stiffness(plas_element *element, double firmness) {
    double owed[2][PLAS_FORCES] = {{0}};
    if (element->yielded || !element->elastic_stiffness)
        update_stiffness(element, firmness, owed);
#pragma GCC unroll 5
    for (int i = 0; i < PLAS_FORCES; i++) {
        double by_residual = 0, by_factor = 0;
#pragma GCC unroll 5
        for (int j = 0; j < PLAS_FORCES; j++) {
            by_residual += element->stiffness[i][j] * (element->gap[j] - owed[0][j]);
            by_factor -= element->stiffness[i][j] * owed[1][j];
        }
        element->force_step[0][i] = by_residual;
        element->force_step[1][i] = by_factor;
    }
}

/* The element's equations before its bulges are eliminated. */
typedef struct {
    double own[PLAS_BULGES][PLAS_BULGES];
    double coupling[PLAS_BULGES][PLAS_MEMBER_DOFS];
    double unbalanced[2][PLAS_BULGES];
} bulge_equations;

static void stiffen_nodes(const plas_element *element, plas_kinematics kinematics, double N,
                          double matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS]) {
    const double(*k)[PLAS_FORCES] = element->stiffness;
    const double *along = element->along, *across = element->across;
    double mixed = k[0][1] - k[0][2], turning = k[1][1] - 2 * k[1][2] + k[2][2];
    if (kinematics != PLAS_FIRST_ORDER)
        turning += N * element->span;
    if (kinematics == PLAS_LARGE_DISPLACEMENTS)
        mixed -= element->shear / element->span;
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        double by_length = k[0][0] * along[i] + mixed * across[i];
        double by_turn = mixed * along[i] + turning * across[i];
#pragma GCC unroll 2
        for (int j = 0; j < 2; j++) {
            matrix[i][j] = matrix[3 + i][3 + j] = by_length * along[j] + by_turn * across[j];
            matrix[i][3 + j] = matrix[3 + i][j] = -matrix[i][j];
        }
        double first = -k[0][1] * along[i] - (k[1][1] - k[1][2]) * across[i];
        double second = k[0][2] * along[i] + (k[1][2] - k[2][2]) * across[i];
        matrix[3 + i][2] = matrix[2][3 + i] = first;
        matrix[i][2] = matrix[2][i] = -first;
        matrix[3 + i][5] = matrix[5][3 + i] = second;
        matrix[i][5] = matrix[5][i] = -second;
    }
    matrix[2][2] = k[1][1];
    matrix[5][5] = k[2][2];
    matrix[2][5] = matrix[5][2] = -k[1][2];
}

static void stiffen_bulges(const plas_element *element, bool second_order, double N,
                           bulge_equations *equations) {
    const double *lever = element->lever;
    double load_turn = second_order ? -element->L * element->L / 2 * element->q_along : 0;
#pragma GCC unroll 2
    for (int k = 0; k < PLAS_BULGES; k++) {
        double column[PLAS_FORCES];
#pragma GCC unroll 5
        for (int i = 0; i < PLAS_FORCES; i++)
            column[i] = element->stiffness[3 + k][i] + lever[k] * element->stiffness[0][i];
        to_nodes(element, column, k == 0 ? load_turn : 0, equations->coupling[k]);
        equations->own[k][0] = column[3] + lever[0] * column[0];
        equations->own[k][1] = column[4] + lever[1] * column[0];
        if (second_order)
            equations->own[k][k] += bowing[k] * element->L * N;
#pragma GCC unroll 2
        for (int r = 0; r < 2; r++)
            equations->unbalanced[r][k] =
                element->force_step[r][3 + k] + lever[k] * element->force_step[r][0];
        equations->unbalanced[0][k] += element->unbalanced[k];
    }
}

static void stiffen_by_mass(const plas_model *model, const plas_element *element,
                            double matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS],
                            bulge_equations *equations) {
    double L = element->L;
    double axial = model->inertia * model->mass[0] * L, mass = model->inertia * model->mass[1] * L;
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < 2; j++) {
            matrix[3 * i][3 * j] += axial * overlap[i][j];
            matrix[3 * i + 1][3 * j + 1] += mass * overlap[i][j];
            equations->coupling[j][3 * i + 1] -= mass * bowing[j] * L * overlap[i][2 + j];
        }
        equations->own[i][i] += mass * bowing[i] * bowing[i] * L * L * overlap[2 + i][2 + i];
    }
}

void plas_element_linearise(plas_model *model, int index, double firmness,
                            double matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS]) {
    plas_element *element = &model->elements[index];
    const double *bulges = model->trial + plas_element_offset(model, index);
    double N = bulges[PLAS_BULGES], half_square = element->L * element->L / 2;
    bool second_order = model->kinematics != PLAS_FIRST_ORDER;
    double q_across = 0, turning = 0;
    if (element->loaded) {
        const double *q = element->q[model->driven];
        resolve(element, q[0], q[1], &element->axial_gradient, &q_across);
        if (second_order)
            turning = -half_square * element->axial_gradient * (bulges[0] + element->bow[0]);
    }
    bulge_equations equations;
    find_stiffness(element, firmness);
    stiffen_nodes(element, model->kinematics, N, matrix);
    stiffen_bulges(element, second_order, N, &equations);
    equations.unbalanced[1][0] += half_square * q_across;
    if (model->anchor)
        stiffen_by_mass(model, element, matrix, &equations);

    model->unstable_modes += plas_invert(PLAS_BULGES, equations.own[0]);
    double(*inverse)[PLAS_BULGES] = equations.own;
    const double *first = equations.coupling[0], *second = equations.coupling[1];
    double(*by_node)[PLAS_MEMBER_DOFS] = element->bulge_by_node;
    for (int k = 0; k < PLAS_BULGES; k++)
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++)
            by_node[k][i] = -(inverse[k][0] * first[i] + inverse[k][1] * second[i]);
#pragma GCC unroll 6
    for (int i = 0; i < PLAS_MEMBER_DOFS; i++)
#pragma omp simd
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            matrix[i][j] += first[i] * by_node[0][j] + second[i] * by_node[1][j];
#pragma GCC unroll 2
    for (int r = 0; r < 2; r++) {
        const double *unbalanced = equations.unbalanced[r];
        double *step = element->bulge_step[r], nodal[PLAS_MEMBER_DOFS];
        for (int k = 0; k < PLAS_BULGES; k++)
            step[k] = -(inverse[k][0] * unbalanced[0] + inverse[k][1] * unbalanced[1]);
        to_nodes(element, element->force_step[r], r == 1 ? turning : 0, nodal);
#pragma GCC unroll 6
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++)
            nodal[i] += first[i] * step[0] + second[i] * step[1];
        take_from_nodes(element, nodal, model->solutions[r]);
    }
}

void plas_element_follow(const plas_model *model, int index, const double *nodal,
                         const double shares[2], double change[PLAS_ELEMENT_UNKNOWNS]) {
    const plas_element *element = &model->elements[index];
    const double *start = nodal + PLAS_NODE_DOFS * element->nodes[0];
    const double *end = nodal + PLAS_NODE_DOFS * element->nodes[1];
    double ux = end[0] - start[0], uy = end[1] - start[1];
    double turn = element->across[0] * ux + element->across[1] * uy;
    double deformations[PLAS_FORCES] = {element->along[0] * ux + element->along[1] * uy,
                                        turn - start[PLAS_RZ], end[PLAS_RZ] - turn};
#pragma GCC unroll 2
    for (int k = 0; k < PLAS_BULGES; k++) {
        const double *by_node = element->bulge_by_node[k];
        double bulge =
            shares[0] * element->bulge_step[0][k] + shares[1] * element->bulge_step[1][k];
#pragma GCC unroll 3
        for (int i = 0; i < PLAS_NODE_DOFS; i++)
            bulge += by_node[i] * start[i] + by_node[PLAS_NODE_DOFS + i] * end[i];
        change[k] = deformations[3 + k] = bulge;
        deformations[0] += element->lever[k] * bulge;
    }
#pragma GCC unroll 5
    for (int i = 0; i < PLAS_FORCES; i++) {
        double force =
            shares[0] * element->force_step[0][i] + shares[1] * element->force_step[1][i];
#pragma GCC unroll 5
        for (int j = 0; j < PLAS_FORCES; j++)
            force += element->stiffness[i][j] * deformations[j];
        change[PLAS_BULGES + i] = force;
    }
}
