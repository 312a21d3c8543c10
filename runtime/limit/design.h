/* Plastic design for least weight. The frame members that share a section are a group with one
 * unknown Mp; that section's own properties play no part. Only bending yields in them. Truss
 * members and cables keep their sections. Every load acts at its full value, constant or not. */
#ifndef PLAS_LIMIT_DESIGN_H
#define PLAS_LIMIT_DESIGN_H

#include "runtime/limit/limit.h"

enum { PLAS_MAX_DESIGN_SIZE = 20000 /* members times load cases: about a minute's work */ };

typedef struct {
    int count;
    const double *multipliers; /* [load_count * case + load] */
} plas_load_cases;

typedef struct {
    const struct plas_section *section; /* the one that its members share */
    double length;                      /* of all of them */
    double Mp;
    int choice; /* among the candidates; -1 until plas_choose_sections */
} plas_design_group;

typedef struct {
    double weight;             /* the sum of length times Mp, of a design that is safe */
    double lower;              /* no safe design weighs less: from mechanisms (Foulkes) */
    plas_design_group *groups; /* in the order in which the members first use them */
    int group_count;

    /* Filled by plas_choose_sections. */
    double mass;   /* of the groups */
    bool lightest; /* false when the search stopped before it proved that */
    double factor; /* at collapse, in the worst case; at least 1 */
    int worst_case;
    plas_limit_caveats caveats; /* the gravest of any case */
} plas_design;

/* `cases` may be NULL for one case with every load. PLAS_COLLAPSE when truss members or cables,
 * among them {member}, give way at the factor {value} however strong the frame members are. */
plas_status plas_design_frame(const plas_frame *frame, const plas_load_cases *cases,
                              plas_design *design, plas_context *context);
void plas_design_free(plas_design *design);

/* Gives the groups of that design the candidates of least total mass that carry every case, as
 * limit analysis proves. Group j chooses among the `count` from candidates[count * j], which need
 * Mp and mass. PLAS_OUT_OF_RANGE when even the strongest are too weak. */
plas_status plas_choose_sections(const plas_frame *frame, const plas_load_cases *cases,
                                 const struct plas_section *const *candidates, int count,
                                 plas_design *design, plas_context *context);

#endif
