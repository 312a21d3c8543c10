/* What the search for the critical factor shares with that for the mode. */
#ifndef PLAS_FRAME_BUCKLING_INTERNAL_H
#define PLAS_FRAME_BUCKLING_INTERNAL_H

#include "runtime/frame/buckling.h"
#include "runtime/frame/path_internal.h"

typedef struct {
    double factor, logarithm; /* of the determinant */
    plas_inertia inertia;
} trial;

typedef struct {
    plas_path path; /* first order: it gives the axial forces and the slack cables */
    plas_system system;
    plas_frame_state *mode; /* holds the loads and axial forces at the factor being tried */
    plas_curve curve;
    double *constant, *scaled; /* the mean axial forces; NULL when cables make them nonlinear */
    double *shape;
    trial stable, unstable; /* those so far that are nearest the root */
    double reference;       /* a logarithm of the determinant, to keep its values in range */
    plas_status status;     /* of the last trial */
} search;

/* The one that buckles between its nodes just past the root, or -1. */
static inline int buckled_member(const search *s) {
    return s->unstable.inertia.member;
}

/* ---- buckling.c ---- */

plas_status plas_buckling_set_forces(search *s, double factor);

/* The outputs of a member in a mode. `data` is the search, here and below. */
plas_status plas_buckling_respond(void *data, int m, const double *locals, double *outputs,
                                  double *plastic);

/* Positive when the frame is stable at the factor. Its matrix is left factorised. */
double plas_buckling_stability(double factor, void *data);

/* The greatest anywhere in the member, for a mean force. */
double plas_buckling_compression(const plas_loading *loading, int m, double mean);

/* ---- buckling_mode.c: the shape comes first ---- */

plas_status plas_buckling_find_shape(search *s);
plas_status plas_buckling_refine(search *s, double tolerance, double *factor);
plas_status plas_buckling_draw_mode(search *s, plas_buckling *buckling);

#endif
