/* The convex region of N and M that a member can carry. */
#ifndef PLAS_LIMIT_REGION_INTERNAL_H
#define PLAS_LIMIT_REGION_INTERNAL_H

#include "runtime/limit/limit.h"
#include "runtime/section/section.h"

/* The half plane axial N + bending M <= capacity. Capacity is 1, but 0 for a slack cable. */
typedef struct {
    double axial, bending, capacity;
} plas_facet;

static inline double plas_reach(plas_facet facet, plas_forces forces) {
    return facet.axial * forces.N + facet.bending * forces.M;
}

enum { PLAS_MAX_FACETS = 8 };

typedef struct {
    const plas_section *curve; /* unless NULL, the region is this section's, inside the facets */
    int count;                 /* 0 for a rigid member */
    plas_facet facets[PLAS_MAX_FACETS];
} plas_region;

/* Where the section lacks the data for the rule, the nearest rule that it has data for. */
plas_region plas_member_region(const plas_member *member, plas_interaction interaction);

/* The tangent to the section's curve where the ray through these forces meets it. False, with
 * little work, when they are surely less than `share` of the way there. */
bool plas_curve_tangent(const plas_section *section, plas_forces forces, double share,
                        plas_facet *tangent);

/* The most work that forces in the member's region do on this flow. */
double plas_dissipation(const plas_member *member, plas_interaction interaction, double extension,
                        double rotation);

#endif
