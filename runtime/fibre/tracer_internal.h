/* What is known of a path while it is followed. */
#ifndef PLAS_FIBRE_TRACER_INTERNAL_H
#define PLAS_FIBRE_TRACER_INTERNAL_H

#include "runtime/fibre/path_internal.h"

/* In the plane of u and the factor, both turned so that the path starts up and to the right. */
typedef struct {
    double u, factor;
} plas_place;

/* A point of the path that later ones are measured from. */
typedef struct {
    double reach, factor;
} plas_mark;

typedef struct {
    plas_model *model;
    const plas_path_plan *plan;
    plas_path_outcome *outcome;
    double origin, u_sign, factor_sign;
    double *start, *weights; /* as the model's unknowns: the first state, and scratch */

    plas_place at, tangent;
    double peak, furthest, widest;                 /* the largest factor, u and |u| so far */
    double reach;                                  /* the largest translation since the start */
    double extent, extent_at_peak, elastic_extent; /* the largest turn, or reach over size */

    double ratio;      /* of the next step to the last */
    double last_share; /* of the last step in the whole path */
    int guided;        /* the point of the guide that was passed last */
    double trouble;    /* failed tries, fading with each step */
    int competing;     /* steps in a row with a second unstable mode */
    int creeping;      /* steps since the path was last 1% from `crept_from` */
    plas_mark crept_from;

    bool unstable; /* since `fork`, where the load still rose */
    plas_mark fork;
    plas_mark doubled; /* where the reach last did */
    double gain;       /* of the factor, in the doubling before that */
} plas_tracer;

typedef struct {
    bool accepted, forked;
    double scale; /* for the next try, or the next step; 0 when there was no equilibrium */
    plas_place tangent;
} plas_verdict;

static inline plas_place plas_locate(const plas_tracer *t, const double *state) {
    return (plas_place){t->u_sign * (state[t->plan->followed] - t->origin),
                        t->factor_sign * state[plas_factor_offset(t->model, PLAS_SCALED)]};
}

/* ---- judge.c ---- */

/* Whether the balanced trial state is the next point of the path, and close enough to the last. */
plas_verdict plas_judge_step(const plas_tracer *t);

/* ---- step.c ---- */

/* In a - b, or in a alone when b is NULL. Bulges count, as a member may move by itself. */
double plas_largest_translation(const plas_model *model, const double *a, const double *b);

/* The followed unknown's part in the last step, over the largest translation. */
double plas_followed_share(const plas_tracer *t);

/* Commits the next point of the path. False when none is found. */
bool plas_take_step(plas_tracer *t);

#endif
