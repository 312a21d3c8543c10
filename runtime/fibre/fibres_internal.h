/* A section as flat arrays of fibres, and its response to a step of strain. */
#ifndef PLAS_FIBRE_FIBRES_INTERNAL_H
#define PLAS_FIBRE_FIBRES_INTERNAL_H

#include "runtime/material/straight_internal.h"
#include "runtime/material/table_internal.h"
#include "runtime/section/section.h"

typedef enum {
    PLAS_ACTS_BENDING,
    PLAS_ACTS_AXIALLY, /* stays straight */
    PLAS_ACTS_AS_CABLE /* stays straight, and takes no compression */
} plas_action;

typedef struct {
    const plas_material *material;
    plas_curve_table *table; /* for a curved law */
    int first, used, count;  /* the count includes the padding */
} plas_fibre_group;

typedef struct {
    const plas_section *section; /* NULL when rigid */
    plas_action action;
    double EA, EI;
    double per_EA, per_EI;
    double radius;                /* turns a curvature into a comparable strain */
    double per_force, per_moment; /* likewise for N and M */

    /* A virgin section is elastic while -squeeze < eps -+ reach |kappa| < stretch. */
    double stretch, squeeze, reach;
    bool yields;
    bool primed; /* its fibres remember something even while elastic */

    int count, group_count; /* no groups: N and M yield apart, at Np and Mp */
    plas_fibre_group *groups;
    double *y, *area, *prestrain;
    bool remembers; /* a state holds each fibre's memory after all the plastic strains */
    bool usual;     /* it bends, and is all of `law`, which needs no memory */
    straight_law law;
} plas_fibres;

/* `length` is that of the structure: it stands in for the depth of a section that stays straight.
 */
plas_status plas_fibres_cut(const plas_section *section, plas_action action, int refinement,
                            double length, plas_fibres *fibres, plas_context *context);

/* The EI of the fibres themselves, where a two-point section was given another. */
double plas_fibres_bending_stiffness(const plas_section *section);

/* `stiffer` times as stiff as a section with this EA and EI, and never yielding. */
plas_fibres plas_fibres_rigid(double EA, double EI, double stiffer);
void plas_fibres_free(plas_fibres *fibres);

/* The doubles that one station needs to remember one state. */
static inline int plas_fibres_memory(const plas_fibres *fibres) {
    return fibres->remembers ? 2 * fibres->count : fibres->count;
}

/* The state of a section that has reached these strains without yielding. */
void plas_fibres_prime(const plas_fibres *fibres, double eps, double kappa, double *state,
                       double *scratch);

/* To the strains (eps, kappa), a time dt after the committed state. */
void plas_fibres_respond(const plas_fibres *fibres, const double strains[2], double dt,
                         const double *committed, double *trial, plas_section_response *response);

/* The same, for a `usual` section alone. */
INLINED plas_section_response plas_usual_response(const plas_fibres *fibres, double eps,
                                                  double kappa, const double *committed,
                                                  double *trial) {
    plas_section_response response = {0};
    plas_section_fibre_arrays arrays = {fibres->y, fibres->area, fibres->prestrain, committed};
    arrays.new_plastic = trial;
    straight_law law = fibres->law;
    law.isotropic = 0;
    sum_lanes(law, fibres->count, arrays, eps, kappa, &response);
    return response;
}

/* The elastic energy per length that the fibres hold at these strains, above that of the residual
 * stresses. */
double plas_fibres_energy(const plas_fibres *fibres, double eps, double kappa, const double *state);

/* The bound on |N| on the side of `sign`, INFINITY when there is none, and 0 without fibres.
 */
double plas_fibres_strength(const plas_fibres *fibres, double sign, bool slowly);

#endif
