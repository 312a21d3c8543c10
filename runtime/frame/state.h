/* The forces and displacements of a frame at one load, and the diagrams drawn from them. */
#ifndef PLAS_FRAME_STATE_H
#define PLAS_FRAME_STATE_H

#include "runtime/frame/statics.h"

typedef struct {
    plas_internal_forces start, end;
    double M_max, at_max; /* the moment of largest size, with its sign, and its place */
} plas_member_summary;

/* A sharp bend, positive when it sags. */
typedef struct {
    int member;
    double at, rotation;
} plas_kink;

typedef struct {
    plas_loading *loading;
    plas_basic_forces *forces;    /* of each member */
    plas_member_summary *members; /* likewise */
    double *reactions;            /* [PLAS_NODE_DOFS * node + dof]; 0 where there is no support */
    double *displacements;        /* likewise; 0 for a rotation that has no equation */
    plas_kink *kinks;             /* ordered by member */
    int kink_count;
    double
        *elastic; /* [PLAS_DEFORMATIONS * member + i]; NULL: members are straight between kinks */
    bool second_order;
} plas_frame_state;

/* A first-order state from forces found elsewhere, under the constant loads times `constant` and
 * the others times `scaled`. Nothing is displaced. The frame must outlive the state. */
plas_status plas_frame_state_create(const plas_frame *frame, double constant, double scaled,
                                    const plas_basic_forces *forces, plas_frame_state **state);
void plas_frame_state_free(plas_frame_state *state);

/* Gives the state a motion, such as a mechanism. Both arrays are copied; kinks are in any order. */
plas_status plas_frame_state_displace(plas_frame_state *state, const double *displacements,
                                      const plas_kink *kinks, int kink_count);

typedef struct {
    int member;
    double at, x, y;
    double N, V, M;
    double ux, uy;
} plas_station;

/* Stations along each member in turn: its ends, both sides of every jump, every kink and peak of
 * M, and enough between them to draw curves. Release them with free(). */
plas_status plas_frame_diagram(const plas_frame_state *state, plas_station **stations, int *count);

/* The station that moves farthest, found exactly. */
plas_status plas_frame_largest_displacement(const plas_frame_state *state, plas_station *station);

#endif
