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

static inline int plas_supports_at(const plas_equilibrium *equilibrium, int node) {
    const int *equations = &equilibrium->equations[PLAS_NODE_DOFS * node];
    return (equations[PLAS_UX] < 0) + (equations[PLAS_UY] < 0) + (equations[PLAS_RZ] < 0);
}

/* Moves the solution towards the optimum from inside the yield conditions, until its `error` is
 * below `target` or falls no further. It adds cuts, and gives each its flow. When it gets nowhere
 * near, it leaves the forces and z at zero and `error` as it was. */
plas_status plas_approach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                                  double target, plas_cuts *cuts, plas_solution *solution,
                                  plas_context *context);

/* Goes from the solution to the exact optimum. When its `error` is finite, only the cuts near to
 * it are taken at first. A failure leaves the solution as it was. */
plas_status plas_reach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                               const plas_cuts *cuts, plas_solution *solution,
                               plas_context *context);

/* ---- Rigid bodies (bodies.c). Loads are scaled, at [PLAS_NODE_DOFS * node + dof]. ---- */

typedef struct {
    int node, member; /* the member leads from the node towards its root */
} plas_branch;

typedef struct {
    const plas_frame *frame;
    const plas_equilibrium *equilibrium;
    int count, link_count, branch_count;
    int *roots;    /* of each body; no other node of it has a support */
    int *root_of;  /* each node */
    int *place_of; /* each root, among the bodies */
    int *link_of;  /* each member's place among those that may flow or join two bodies; else -1 */
    plas_branch *branches; /* from the roots outwards */
} plas_bodies;

plas_status plas_bodies_create(const plas_frame *frame, const plas_equilibrium *equilibrium,
                               const bool *may_flow, plas_pool *pool, plas_bodies *bodies);

/* Adds to `sum` what a force at the node comes to at its root. */
void plas_add_at_root(const plas_bodies *bodies, int node, const double *force, double *sum);

/* Changes a member's forces by so many of their units, and the loads left unbalanced to match. */
void plas_change_forces(const plas_scaled_member *member, const double *change,
                        plas_basic_forces *forces, double *unbalanced);

/* Changes the forces in the branches so that nothing is left unbalanced but at the roots. */
void plas_balance_bodies(const plas_bodies *bodies, plas_basic_forces *forces, double *unbalanced);

/* Moves every node with its root. */
void plas_move_bodies(const plas_bodies *bodies, double *motion);

/* For each freedom of a root, the force (PLAS_BASICS * member + i) that the simplex method first
 * finds from its equation, or -1. Members that these cuts show near yield are taken last. */
plas_status plas_choose_basis(const plas_program *program, const plas_bodies *bodies,
                              const plas_cuts *cuts, const plas_solution *solution, int *basis);

#endif
