/* The two stages that solve a plas_program, and the scaled equations that they share. */
#ifndef PLAS_LIMIT_SOLVER_INTERNAL_H
#define PLAS_LIMIT_SOLVER_INTERNAL_H

#include "runtime/limit/program_internal.h"

typedef struct {
    double units[PLAS_BASICS];                  /* of its basic forces; 0 for a pinned end */
    double rows[PLAS_BASICS][PLAS_MEMBER_DOFS]; /* the nodal forces of one unit of each */
    int dofs[PLAS_MEMBER_DOFS];                 /* PLAS_NODE_DOFS * node + dof */
} plas_scaled_member;

/* Equilibrium with every force measured against the strengths, so that units cannot matter. */
typedef struct {
    double units[PLAS_NODE_DOFS];
    plas_scaled_member *members;
    int *equations; /* of each freedom; -1 where a support or spring takes any force */
    int equation_count;
} plas_equilibrium;

plas_status plas_equilibrium_create(const plas_program *program, plas_pool *pool,
                                    plas_equilibrium *equilibrium);

/* Moves the solution towards the optimum from inside the yield conditions, until its `error` is
 * below `target` or falls no further. It adds cuts, and gives each its flow. When it gets nowhere
 * near, it leaves the forces and z at zero and `error` as it was. */
plas_status plas_approach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                                  double target, plas_cuts *cuts, plas_solution *solution,
                                  plas_context *context);

/* For each freedom, the force (PLAS_BASICS * member + i) that the simplex method first finds from
 * its equation, or -1. Members that these cuts show to be near yield are taken last. */
plas_status plas_choose_basis(const plas_program *program, const plas_equilibrium *equilibrium,
                              const plas_cuts *cuts, const plas_solution *solution, int *basis);

/* Goes from the solution to the exact optimum. When its `error` is finite, only the cuts near to
 * it are taken at first. A failure leaves the solution as it was. */
plas_status plas_reach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                               const plas_cuts *cuts, plas_solution *solution,
                               plas_context *context);

#endif
