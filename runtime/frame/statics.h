/* Forces along members from their loads and end forces, in first order and exactly.
 * N is positive in tension and M when it sags (see plas_axis). V is the slope of M from left to
 * right, or up a column. */
#ifndef PLAS_FRAME_STATICS_H
#define PLAS_FRAME_STATICS_H

#include "runtime/frame/frame.h"

/* With its loads, these fix all forces in a member. N is the mean along it. */
typedef struct {
    double N, M_start, M_end;
} plas_basic_forces;

typedef struct {
    double N, V, M;
} plas_internal_forces;

/* A length of a member over which its loads do not change, with the forces that they cause when
 * the basic forces are zero. At d past `from` those are N + dN d and M + dM d + p d^2/2. */
typedef struct {
    double from, to;
    double N, dN;
    double M, dM;
    double p; /* load per length along n: negative where M has a sagging peak */
} plas_stretch;

/* One combination of a frame's loads. Members are cut at every load of the frame, whatever its
 * multiplier, so all loadings of a frame have the same stretches and may be added term by term.
 * A load at the very end of a member acts on the node, but for a couple at a released end. */
typedef struct {
    const plas_frame *frame;
    plas_axis *axes;         /* of each member */
    int *first;              /* member m has stretches[first[m]] to stretches[first[m + 1] - 1] */
    plas_stretch *stretches; /* at least one for each member */
    double *nodal; /* [PLAS_NODE_DOFS * node + dof], with member loads shared by the lever rule */
    struct plas_load_place *places; /* private */
} plas_loading;

/* Of a frame that has passed plas_frame_check and outlives it. It starts with no load. */
plas_status plas_loading_create(const plas_frame *frame, plas_loading **loading);
void plas_loading_free(plas_loading *loading);

/* The constant loads times `constant` and the others times `scaled`. */
void plas_loading_set(plas_loading *loading, double constant, double scaled);

/* Load i times multipliers[i]. */
void plas_loading_combine(plas_loading *loading, const double *multipliers);

/* The forces at `at` from the member's start, which lies in stretches[stretch]. */
plas_internal_forces plas_stretch_forces(const plas_loading *loading, int member, int stretch,
                                         plas_basic_forces basic, double at);

/* The place in a stretch where V = 0, or NAN when there is none strictly inside it. */
double plas_stretch_apex(const plas_loading *loading, int member, int stretch,
                         plas_basic_forces basic);

/* The stretch that holds `at`; at a cut, the one after it when `after` and else the one before. */
int plas_stretch_at(const plas_loading *loading, int member, double at, bool after);

/* The end moments of the member under its loads, were it prismatic and clamped at both ends. */
plas_basic_forces plas_fixed_end_forces(const plas_loading *loading, int member);

/* What the members need at each freedom less the loads there: the reaction at a support or
 * spring, and zero elsewhere when the forces are in equilibrium. Returns the largest of the
 * latter, as a share of the largest force in the frame (moments count divided by its size). */
double plas_frame_reactions(const plas_loading *loading, const plas_basic_forces *forces,
                            double *reactions);

#endif
