/* The private part of a section: its edges, and the strips over which everything is integrated. */
#ifndef PLAS_SECTION_BODY_INTERNAL_H
#define PLAS_SECTION_BODY_INTERNAL_H

#include "runtime/section/section.h"

/* A line, or an arc within one quadrant of its circle. Material lies on its left. */
typedef struct {
    plas_point from, to, centre;
    double radius; /* 0 for a line */
    int material;
    int owner;   /* the ring of a polygon, or the part of a built section */
    bool first;  /* of its ring */
    bool drawn;  /* it belongs to the outline */
    bool filled; /* it bounds area that is free of residual stress */
} plas_edge;

/* A rectangle whose prestrain is linear, and zero at its centre. */
typedef struct {
    plas_point centre, half_size;
    plas_point rise; /* of the prestrain, from the centre to the right side and to the top */
    int material;
} plas_residual_plate;

/* Area between two heights. Its width is linear from w0 to w1, plus `arc` times the half chord of
 * a circle. Each edge gives one strip, so a width may be negative: only their sum is real.
 * When y0 = y1 it is the point area w0. */
typedef struct {
    double y0, y1, w0, w1;
    double arc, centre, radius;
    double p0, p1, spread; /* the prestrain is linear from p0 to p1, +-spread across the width */
    int material;
    plas_moments whole;
} plas_strip;

/* A fibre that may be the first of its material to yield. */
typedef struct {
    double y, prestrain, spread;
    int material;
} plas_extreme;

typedef struct plas_section_body {
    plas_section section;
    int edge_count, plate_count, strip_count, level_count, extreme_count, point_count;
    plas_material *materials;
    double *curve_points; /* the arrays of multilinear laws */
    plas_edge *edges;
    plas_residual_plate *plates;
    plas_strip *strips; /* ordered by material */
    double *levels;     /* the distinct ends of strips, rising */
    plas_extreme *extremes;
    double EA, EI; /* of the strips themselves, with E = 1 when a material has none */
    bool elastic;  /* every material has an E */
    plas_moments tension, compression; /* of the whole area, weighted by fy and by fc */
} plas_section_body;

/* The most that a body will hold. */
typedef struct {
    int edges, plates, points, materials;
    long curve_points;
} plas_body_size;

/* section.c. A body is allocated, given its materials, edges, plates and points, and completed. */
plas_section_body *plas_body_allocate(plas_body_size size);
int plas_body_add_material(plas_section_body *body, const plas_material *material);
void plas_body_add_point(plas_section_body *body, double y, double area, int material);

/* properties.c */
plas_status plas_body_complete(plas_section_body *body, plas_context *context);
void plas_body_bounds(const plas_section_body *body, plas_point *low, plas_point *high);
void plas_body_shift(plas_section_body *body, plas_point by);

/* shapes.c: checks the dimensions of a named shape, and adds its edges and plates. */
enum { PLAS_SHAPE_EDGES = 32, PLAS_SHAPE_PLATES = 6 };
plas_status plas_body_draw(plas_section_body *body, const plas_shape *shape, plas_context *context);
bool plas_is_length(double length);

/* overlap.c: looks for a place that the drawn edges cross at, or cover other than once or not at
 * all. Flaws thinner than `tolerance` pass. */
typedef struct {
    bool found;
    plas_point place;
    int owner; /* the later of the two edges' owners */
} plas_flaw;

plas_status plas_find_flaw(const plas_edge *edges, int count, double tolerance, plas_flaw *flaw,
                           plas_context *context);

/* strip.c */
enum { PLAS_MAX_NODES = 96 };

typedef struct {
    int count;
    double y[PLAS_MAX_NODES], area[PLAS_MAX_NODES];
} plas_nodes;

plas_strip plas_edge_strip(const plas_edge *edge);
double plas_edge_x(const plas_edge *edge, double y);
double plas_strip_width(const plas_strip *strip, double y);
double plas_strip_prestrain(const plas_strip *strip, double y);
plas_moments plas_strip_integrate(const plas_strip *strip, double low, double high);

/* Of the part of the strip with low <= y < high. */
plas_moments plas_strip_moments(const plas_strip *strip, double low, double high);

/* A Gauss rule of at least `order` points on that part; along an arc it is a rule in the angle. */
void plas_strip_nodes(const plas_strip *strip, double low, double high, int order,
                      plas_nodes *nodes);

/* The order that integrates polynomials of this degree over the strip to rounding. */
int plas_strip_order(const plas_strip *strip, int degree);
/* Sorts the values and drops repeats; returns how many are left. */
int plas_sort_distinct(double *values, int count);

static inline bool plas_strip_is_point(const plas_strip *strip) {
    return strip->y0 == strip->y1;
}

static inline bool plas_strip_is_plate(const plas_strip *strip) {
    return strip->p1 != 0 || strip->spread != 0;
}

static inline void plas_moments_add(plas_moments *sum, double weight, plas_moments part) {
    sum->A += weight * part.A;
    sum->S += weight * part.S;
    sum->I += weight * part.I;
}

/* plastic.c */
plas_status plas_body_find_strength(plas_section_body *body);

/* The sagging plastic axis with N = 0, or for want of a yield stress the axis that halves the
 * area. `share` of any point area on it belongs below. */
double plas_body_axis(const plas_section_body *body, double *share);

/* The greatest strain over yield strain on the top side and on the bottom side. */
void plas_body_utilisation(const plas_section_body *body, double eps, double kappa, double *top,
                           double *bottom);

#endif
