/* The equations of an element, for the four of a pack at once; model_internal.h names its forces
 * and deformations. */
#ifndef PLAS_FIBRE_PACK_INTERNAL_H
#define PLAS_FIBRE_PACK_INTERNAL_H

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

/* The integrals over [0, 1] of the products of the four shapes of M. */
static const double overlap[4][4] = {{1. / 3, 1. / 6, 1. / 12, -1. / 60},
                                     {1. / 6, 1. / 3, 1. / 12, 1. / 60},
                                     {1. / 12, 1. / 12, 1. / 30, 0},
                                     {-1. / 60, 1. / 60, 0, 1. / 210}};

/* The axis is longer than the chord by L (3 g3^2 + 5 g4^2)/2. */
static const double bowing[PLAS_BULGES] = {3, 5};

/* `count` unknowns in a row, from a place of its own for each lane. */
INLINED void gather(const double *vector, const int places[PLAS_LANES], int count,
                    plas_lanes *values) {
    const double *a = vector + places[0], *b = vector + places[1];
    const double *c = vector + places[2], *d = vector + places[3];
    UNROLLED
    for (int i = 0; i < count; i++)
        values[i] = lanes_from(a[i], b[i], c[i], d[i]);
}

INLINED void take_from_nodes(const plas_pack *pack, int lane,
                             const plas_lanes nodal[PLAS_MEMBER_DOFS], double *vector) {
    double *start = vector + pack->start[lane], *end = vector + pack->end[lane];
    UNROLLED
    for (int i = 0; i < PLAS_NODE_DOFS; i++) {
        start[i] -= nodal[i][lane];
        end[i] -= nodal[PLAS_NODE_DOFS + i][lane];
    }
}

INLINED plas_lanes overlap_of(int i, const plas_lanes shapes[4]) {
    return overlap[i][0] * shapes[0] + overlap[i][1] * shapes[1] + overlap[i][2] * shapes[2] +
           overlap[i][3] * shapes[3];
}

INLINED void elastic_deformations(const plas_pack *pack, const plas_lanes forces[PLAS_FORCES],
                                  plas_lanes deformations[PLAS_FORCES]) {
    plas_lanes bending = pack->L * pack->per_EI;
    deformations[0] = pack->L * pack->per_EA * forces[0];
    UNROLLED
    for (int i = 0; i < 4; i++)
        deformations[1 + i] = bending * overlap_of(i, forces + 1);
}

/* The angle from the committed chord; the series is exact to rounding for the turn of one step. */
INLINED plas_lanes turn_in_step(const plas_pack *pack) {
    const plas_lanes *was = pack->committed_chord, *now = pack->chord;
    plas_lanes sine = was[0] * now[1] - was[1] * now[0], cosine = was[0] * now[0] + was[1] * now[1];
    plas_lanes t = sine / cosine, t2 = t * t;
    plas_lanes turn = t * (1 - t2 * (1. / 3 - t2 * (1. / 5 - t2 * (1. / 7))));
    plas_mask far = (plas_mask)(lanes_abs(sine) >= 0.02 * cosine);
    if (!(far[0] | far[1] | far[2] | far[3]))
        return turn;
    plas_lanes exact = {0};
    for (int lane = 0; lane < PLAS_LANES; lane++)
        exact[lane] = atan2(sine[lane], cosine[lane]);
    return lanes_choose(far, exact, turn);
}

/* Places the chord for the motion (ux, uy) of its end from its start; returns its lengthening. */
INLINED plas_lanes place_chord(plas_pack *pack, plas_kinematics kinematics, plas_lanes ux,
                               plas_lanes uy) {
    plas_lanes dx = pack->dx, dy = pack->dy, L = pack->L, x = dx, y = dy, span = L;
    if (kinematics == PLAS_LARGE_DISPLACEMENTS) {
        x += ux;
        y += uy;
        span = lanes_sqrt(x * x + y * y);
    }
    plas_lanes inverse = 1 / span, c = x * inverse, s = y * inverse;
    pack->chord[0] = x;
    pack->chord[1] = y;
    pack->span = span;
    pack->along[0] = c;
    pack->along[1] = s;
    pack->across[0] = -s * inverse;
    pack->across[1] = c * inverse;
    if (kinematics == PLAS_LARGE_DISPLACEMENTS) {
        pack->turn = pack->committed_turn + turn_in_step(pack);
        return (ux * (dx + x) + uy * (dy + y)) / (span + L);
    }
    pack->turn = pack->across[0] * ux + pack->across[1] * uy;
    if (kinematics == PLAS_FIRST_ORDER)
        return c * ux + s * uy;
    pack->along[0] -= s * (pack->turn + pack->tilt);
    pack->along[1] += c * (pack->turn + pack->tilt);
    return c * ux + s * uy + L * pack->turn * (pack->turn / 2 + pack->tilt);
}

/* The components of a load per length along the chord and across it. */
INLINED plas_lanes along_chord(const plas_pack *pack, const plas_lanes q[2]) {
    return (q[0] * pack->chord[0] + q[1] * pack->chord[1]) / pack->span;
}

INLINED plas_lanes across_chord(const plas_pack *pack, const plas_lanes q[2]) {
    return (q[1] * pack->chord[0] - q[0] * pack->chord[1]) / pack->span;
}

/* Nodal forces from N, the end moments and a further moment on the turn of the chord. */
INLINED void to_nodes(const plas_pack *pack, const plas_lanes *forces, plas_lanes turning,
                      plas_lanes nodal[PLAS_MEMBER_DOFS]) {
    plas_lanes shear = forces[1] - forces[2] + turning;
    nodal[3] = forces[0] * pack->along[0] + shear * pack->across[0];
    nodal[4] = forces[0] * pack->along[1] + shear * pack->across[1];
    nodal[0] = -nodal[3];
    nodal[1] = -nodal[4];
    nodal[2] = -forces[1];
    nodal[5] = forces[2];
}

/* A motion, for its mass, is (ux, uy at the start, ux, uy at the end, bulges). */
enum { MASS_DOFS = 6 };

INLINED void gather_motion(const plas_pack *pack, const double *vector,
                           plas_lanes motion[MASS_DOFS]) {
    gather(vector, pack->start, 2, motion);
    gather(vector, pack->end, 2, motion + 2);
    gather(vector, pack->own, PLAS_BULGES, motion + 4);
}

/* The bar lies along x, and its bulges move along y. */
INLINED void momentum_of(const plas_model *model, const plas_pack *pack,
                         const plas_lanes motion[MASS_DOFS], plas_lanes momentum[MASS_DOFS]) {
    plas_lanes axial = model->mass[0] / 6 * pack->L, mass = model->mass[1] * pack->L;
    plas_lanes rise[PLAS_BULGES] = {-bowing[0] * pack->L, -bowing[1] * pack->L};
    plas_lanes w[4] = {motion[1], motion[3], rise[0] * motion[4], rise[1] * motion[5]};
    momentum[0] = axial * (2 * motion[0] + motion[2]);
    momentum[1] = mass * overlap_of(0, w);
    momentum[2] = axial * (motion[0] + 2 * motion[2]);
    momentum[3] = mass * overlap_of(1, w);
    momentum[4] = mass * rise[0] * overlap_of(2, w);
    momentum[5] = mass * rise[1] * overlap_of(3, w);
}

#endif
