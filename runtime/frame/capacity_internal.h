/* The moment that a section can take with an axial force, as a path follower needs it: in smooth
 * branches that meet at the corners of the curve. Each branch runs on along its end tangents, so
 * the safe region is where all branches are satisfied. */
#ifndef PLAS_FRAME_CAPACITY_INTERNAL_H
#define PLAS_FRAME_CAPACITY_INTERNAL_H

#include "runtime/frame/frame.h"

typedef struct {
    double N, M, slope;
} plas_capacity_node;

/* Of one sign of moment, times that sign. Branch b has nodes[first[b]] up to first[b + 1]. */
typedef struct {
    plas_capacity_node *nodes;
    int *first;
    int node_count, branches, room;
} plas_capacity_side;

typedef struct {
    plas_capacity_side sides[2]; /* hogging, then sagging */
    double moment;               /* with no axial force: the scale of the curve */
    double lever;                /* that over the squash load: the scale of its slope */
    bool curved;
} plas_capacity;

/* Both must be freed even when they fail. */
plas_status plas_capacity_plastic(plas_capacity *capacity, const struct plas_section *section,
                                  plas_interaction interaction, plas_context *context);
plas_status plas_capacity_first_yield(plas_capacity *capacity, const struct plas_section *section);
void plas_capacity_free(plas_capacity *capacity);

/* The branch that governs at N. */
int plas_capacity_branch(const plas_capacity_side *side, double N);

plas_capacity_node plas_capacity_at(const plas_capacity_side *side, int branch, double N);

#endif
