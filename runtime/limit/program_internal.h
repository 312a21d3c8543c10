/* The linear program behind limit analysis, shakedown and design:
 *
 *     maximise gain . z  over unknowns z >= 0 and the basic forces of every member and load case,
 *     with each node in equilibrium and each place along each member inside its yield region.
 *
 * The places are endless, so the yield conditions enter as cuts, found where the present forces
 * break them. The multipliers of the equations and of the cuts are the mechanism. */
#ifndef PLAS_LIMIT_PROGRAM_INTERNAL_H
#define PLAS_LIMIT_PROGRAM_INTERNAL_H

#include "runtime/limit/pool_internal.h"
#include "runtime/limit/region_internal.h"

enum { PLAS_BASICS = 3 }; /* N, M_start, M_end */

/* A site is one of three parts of a stretch: PLAS_SITES * stretch + part. */
enum { PLAS_SITE_START, PLAS_SITE_INSIDE, PLAS_SITE_END, PLAS_SITES };

/* One yield condition at one place: basic . forces + weight z <= bound, where 1 is capacity. */
typedef struct {
    int load_case, member, site;
    int unknown; /* which z */
    double at;
    plas_facet facet;
    double basic[PLAS_BASICS], weight, bound;
    double flow; /* its multiplier */
} plas_cut;

typedef struct {
    plas_cut *items;
    int count, capacity;
    bool failed; /* for lack of memory */
} plas_cuts;

void plas_cuts_add(plas_cuts *cuts, const plas_cut *cut);

typedef struct {
    double min, max;
} plas_range;

/* Loads are constant or belong to a pattern, which acts times z and any multiplier in its range. */
typedef struct {
    const plas_frame *frame;
    plas_interaction interaction;
    int case_count;
    plas_loading *const *constant; /* of each case */

    int pattern_count;
    const plas_stretch *patterns; /* [pattern_count * stretch + pattern] */
    const plas_range *ranges;
    const double *nodal; /* loads, times z, that the patterns leave to the basic forces; or NULL */
    double ceiling;      /* on z; 0 for none */

    /* Design only. Otherwise there is one unknown, the load factor, and its gain is 1. */
    int group_count;
    const int *groups;   /* for each member, the unknown that is its Mp, or -1 */
    const double *gains; /* of each unknown */
    double moment_scale; /* near the largest Mp */

    const bool *may_yield;    /* for each site; NULL for all */
    const plas_cuts *imposed; /* further conditions, or NULL */
} plas_program;

typedef struct {
    plas_basic_forces *forces; /* [member_count * case + member] */
    double *unknowns;
    double *motion; /* [PLAS_NODE_DOFS * (node_count * case + node) + dof] */
    plas_cuts cuts; /* those with flow */
    double error;   /* 0 at a vertex; otherwise the relative gap, and rigid parts flow a little */
    double unknown_unit; /* a z of the right order */
    double force_unit;   /* a typical strength */
    plas_pool pool;
} plas_solution;

static inline int plas_program_unknowns(const plas_program *program) {
    return program->groups ? program->group_count : 1;
}

static inline int plas_program_sites(const plas_program *program) {
    return PLAS_SITES * program->constant[0]->first[program->frame->member_count];
}

static inline int plas_end_site(const plas_program *program, int member, int end) {
    return PLAS_SITES * program->constant[0]->first[member + end] - end;
}

/* PLAS_OUT_OF_RANGE, with no fault, when it is unbounded. Free the solution whatever happens. */
plas_status plas_program_solve(const plas_program *program, plas_solution *solution,
                               plas_context *context);
void plas_solution_free(plas_solution *solution);

/* ---- Yield conditions (conditions.c) ---- */

/* The condition of this facet at this place, under the patterns' worst multipliers. */
plas_cut plas_make_cut(const plas_program *program, int load_case, int member, int site, double at,
                       plas_facet facet);

/* The same at the start (end = 0) or the end (1) of a member, in the first case. */
plas_cut plas_end_cut(const plas_program *program, int member, int end, plas_facet facet);

/* How far the solution's forces and unknowns break the condition; negative when they keep it. */
double plas_cut_excess(const plas_program *program, const plas_cut *cut,
                       const plas_solution *solution);

/* Enough conditions to bound the program, if it is bounded at all. */
void plas_seed_cuts(const plas_program *program, plas_cuts *cuts);

/* Adds, unless `cuts` is NULL, the worst condition of each site whose excess is above `floor` and
 * above floors[sites * case + site] (unless NULL). Returns the greatest such excess, or `floor`. */
double plas_find_cuts(const plas_program *program, const plas_solution *solution, double floor,
                      const double *floors, plas_cuts *cuts);

/* The greatest value on [from, to], to 1e-11, of a convex function of parabolas, if it is above
 * `floor`. The probe evaluates it with each parabola q replaced by q(at) - q'' span^2/8. */
typedef double (*plas_arc_probe)(const void *data, double at, double span);
double plas_highest_point(plas_arc_probe probe, const void *data, double from, double to,
                          double floor, double *at);

/* `span` is that of plas_arc_probe. */
static inline plas_forces plas_forces_at(const plas_stretch *s, double at, double span) {
    double d = at - s->from;
    return (plas_forces){s->N + s->dN * d, s->M + s->dM * d + s->p * (d * d / 2 - span * span / 8)};
}

static inline plas_stretch plas_add_basic_forces(plas_stretch s, plas_basic_forces basic,
                                                 double length) {
    double slope = (basic.M_end - basic.M_start) / length;
    s.N += basic.N;
    s.M += basic.M_start + slope * s.from;
    s.dM += slope;
    return s;
}

/* ---- The two theorems, applied outside the solver (proof.c) ---- */

/* Adds to each member's misfits what the solution's motion deforms it by, less the flow of its
 * cuts. Returns the worst, as a share of the largest term. */
double plas_find_misfits(const plas_program *program, const plas_solution *solution,
                         double (*misfits)[PLAS_BASICS]);

/* An upper bound on gain . z from that motion and flow; NAN when they do not fit together. */
double plas_kinematic_bound(const plas_program *program, const plas_solution *solution);

/* A load factor that is surely carried, from the solution's forces; NAN when they are not in
 * equilibrium with `loading`. The constant loads alone must be carried `reserve` times over. */
double plas_static_bound(const plas_program *program, const plas_solution *solution,
                         const plas_loading *loading, double reserve);

bool plas_in_equilibrium(const plas_solution *solution, int load_case, const plas_loading *loading);

/* PLAS_NO_CONVERGENCE unless the bounds agree. Those far below `unit` count as 0. */
plas_status plas_check_bounds(double lower, double upper, double unit, plas_context *context);

#endif
