/* The collapse load of a rigid-plastic frame in first order, with its proof: forces that nowhere
 * pass yield give a lower bound, a mechanism gives an upper bound, and the two must agree.
 * Springs never yield, so they act as supports. Bows play no part. */
#ifndef PLAS_LIMIT_LIMIT_H
#define PLAS_LIMIT_LIMIT_H

#include "runtime/frame/state.h"

#include <math.h>

/* The relative gap between the bounds beyond which an analysis fails. */
#define PLAS_LIMIT_AGREEMENT 1e-7

/* A place that deforms in a mechanism. A truss member or cable has one, at its middle. */
typedef struct {
    int member;
    int stretch; /* of a plas_loading: it tells the two sides of a point load apart */
    double at, x, y;
    double N, M;
    double rotation, extension; /* positive with M and N */
} plas_plastic_hinge;

/* The mechanism is scaled so that its largest rotation, or extension over the member's length, is
 * 1. Where several mechanisms tie it is one of them. The forces in parts that stay rigid are one
 * safe choice among many. */
typedef struct {
    double factor; /* 0 when the least scaled load sets it moving, as when cables go slack */
    double lower, upper;
    plas_plastic_hinge *hinges; /* ordered by member, then along it */
    int hinge_count;
    plas_frame_state *state; /* the forces at collapse and the motion of the mechanism */
} plas_limit;

/* PLAS_COLLAPSE when only {value} times the constant loads is carried, with {member} yielding.
 * PLAS_OUT_OF_RANGE when no factor collapses the frame. The frame must outlive the result. */
plas_status plas_limit_load(const plas_frame *frame, plas_interaction interaction,
                            plas_limit *limit, plas_context *context);
void plas_limit_free(plas_limit *limit);

/* What the theory leaves out, where it matters. */
typedef struct {
    /* The member whose axial force, ignored by PLAS_INTERACTION_NONE, takes it farthest past its
     * M-N curve; -1 when none is more than 3% past. */
    int axial_member;
    double axial_ratio; /* its |N|/Np */
    /* The elastic critical factor; INFINITY when above ten times the collapse factor, 0 when the
     * constant loads alone buckle the frame, and NAN when it cannot be found. */
    double critical;
    double merchant_rankine; /* 1/(1/factor + 1/critical) */
} plas_limit_caveats;

#define PLAS_NO_CAVEATS ((plas_limit_caveats){-1, NAN, NAN, NAN})

plas_status plas_limit_review(const plas_limit *limit, plas_interaction interaction,
                              plas_limit_caveats *caveats, plas_context *context);

#endif
