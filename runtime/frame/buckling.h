/* Elastic buckling of a frame in its plane, under the axial forces of a first-order analysis.
 * Members are exact beam-columns, also where N varies along them. A truss member whose section
 * has an I may buckle between its nodes. */
#ifndef PLAS_FRAME_BUCKLING_H
#define PLAS_FRAME_BUCKLING_H

#include "runtime/frame/state.h"

typedef struct {
    double factor;          /* the lowest positive one; INFINITY when there is none */
    int member;             /* the one that buckles while all nodes stay put, or -1 */
    double *displacements;  /* the mode at [PLAS_NODE_DOFS * node + dof] */
    plas_station *stations; /* the mode, whose largest translation is 1, and N at buckling */
    int station_count;
} plas_buckling;

/* PLAS_COLLAPSE when the constant loads alone buckle the frame. */
plas_status plas_buckle(const plas_frame *frame, plas_buckling *buckling, plas_context *context);
void plas_buckling_free(plas_buckling *buckling);

/* The factor alone, to a relative `tolerance`, or INFINITY when it is above `ceiling`: finding
 * that takes one factorisation. */
plas_status plas_critical_factor(const plas_frame *frame, double ceiling, double tolerance,
                                 double *factor, plas_context *context);

#endif
