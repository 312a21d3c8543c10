/* The equations of a frame in mixed form: equilibrium at the nodes, compatibility of each member,
 * and one condition for each of its hinges. The stiffness matrix only proposes corrections, and the
 * iteration ends when the equations themselves are met. So forces stay accurate where the matrix is
 * ill-conditioned, and a rigid member, though finite in the matrix, ends up exactly rigid. */
#ifndef PLAS_FRAME_SYSTEM_INTERNAL_H
#define PLAS_FRAME_SYSTEM_INTERNAL_H

#include "runtime/frame/statics.h"
#include "runtime/linear/anderson_internal.h"
#include "runtime/linear/skyline.h"

#include <stddef.h>

enum {
    PLAS_BASIC = 3,       /* forces of a member: at most this many hinges can be independent */
    PLAS_MOST_HINGES = 4, /* those, and one more on trial */
    PLAS_LOCALS = PLAS_DEFORMATIONS + PLAS_MOST_HINGES
};

/* A member's unknowns are its elastic deformations, the slope of its chord, and the flow of each
 * hinge. Its outputs match them: N, M_start, M_end, the sway moment, and how far each hinge is
 * past yield, as a moment. A release is a hinge with no strength. */
typedef struct {
    int hinges;
    bool driven; /* the flow of the last hinge is given, and it has no condition */
    double normal[PLAS_MOST_HINGES][PLAS_BASIC]; /* the deformations of a unit flow */
    double jacobian[PLAS_LOCALS][PLAS_LOCALS];   /* of the outputs by the unknowns */
    double axial, direct, cross;                 /* first-order stiffness: EA/L, 4 EI/L, -2 EI/L */
    bool rigid;
    bool buckled; /* it is past a buckling load with its nodes held */
    double coupling[PLAS_BASIC][PLAS_DEFORMATIONS], compliance[PLAS_BASIC][PLAS_BASIC];
} plas_tangent;

/* A vector of unknowns holds the freedoms of all nodes, and then PLAS_LOCALS for each member. */
typedef struct {
    const plas_frame *frame;
    plas_axis *axes;
    plas_tangent *tangents;
    int dofs, length; /* of the nodes, and of a whole vector */
    double size;
    double stiffest; /* the largest stiffness against translation that is not a rigid member's */
    int *equations;
    plas_skyline *matrix;
    plas_anderson mixer;
    double *outputs;  /* PLAS_LOCALS for each member, from the last residual */
    double *residual; /* laid out as the unknowns */
    double *step, *packed, *nearest;
    double force, moment; /* the largest in the last residual */
} plas_system;

/* The frame must have passed its checks. Tangents start as after plas_tangent_reset.
 * Free the system even when this fails. */
plas_status plas_system_create(plas_system *system, const plas_frame *frame);
void plas_system_free(plas_system *system);

static inline double *plas_locals(const plas_system *system, double *vector, int member) {
    return vector + system->dofs + (size_t)PLAS_LOCALS * member;
}

/* First order, with the releases as its only hinges. */
void plas_tangent_reset(plas_system *system, int member);
void plas_tangent_add_hinge(plas_tangent *tangent, const double normal[PLAS_BASIC]);

/* Adds the outputs and the plastic deformations that the tangent gives for these unknowns. */
void plas_tangent_respond(const plas_tangent *tangent, const double *locals, double *outputs,
                          double *plastic);

/* Sets the outputs that fixed-end forces give in first order. */
void plas_tangent_load(const plas_tangent *tangent, plas_basic_forces fixed, double *outputs);

typedef struct {
    int negative; /* pivots that are not positive */
    int member;   /* one that is unstable between its nodes, or -1 */
} plas_inertia;

/* Factorises the symmetric part of the tangents: that at constant axial forces. */
plas_inertia plas_system_factor(plas_system *system);

typedef struct {
    const double *nodal; /* the loads, or NULL for none */
    /* Both results start as zero. */
    plas_status (*respond)(void *data, int member, const double *locals, double *outputs,
                           double *plastic);
    void *data;
    /* Errors are judged against at least these, for problems whose own terms may vanish. */
    double least_force, least_rotation;
} plas_problem;

/* Evaluates the equations, and gives their error relative to the terms in them. */
plas_status plas_system_residual(plas_system *system, const plas_problem *problem, double *unknowns,
                                 double *error);

/* Leaves in `step` the correction that the factorised matrix gives for the last residual. */
void plas_system_correct(plas_system *system);

/* Iterates from the unknowns given, to `tolerance` or as near as round-off allows. On success
 * `outputs` belong to the solution. */
plas_status plas_system_solve(plas_system *system, const plas_problem *problem, double *unknowns,
                              double tolerance);

/* The fault for a first-order solution that failed. */
plas_status plas_system_ill_conditioned(const plas_system *system, plas_context *context);

#endif
