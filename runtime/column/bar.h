/* A single compressed bar and its axial load, as every column analysis reads them.
 * x runs along the bar from the clamped end, where there is just one. */
#ifndef PLAS_COLUMN_BAR_H
#define PLAS_COLUMN_BAR_H

#include "runtime/core/status.h"

struct plas_section;

typedef enum {
    PLAS_ENDS_PINNED,
    PLAS_ENDS_CANTILEVER,
    PLAS_ENDS_FIXED,
    PLAS_ENDS_FIXED_PINNED
} plas_ends;

typedef struct {
    const struct plas_section *section;
    double L; /* the real length, not the buckling length */
    double e; /* the largest offset of the stress-free bow, shaped as the first buckling mode */
    double m; /* mass per length; NAN when unknown, which only dynamics minds */
    plas_ends ends;
} plas_bar;

typedef enum { PLAS_AXIAL_STEP, PLAS_AXIAL_RAMP, PLAS_AXIAL_HISTORY } plas_axial_kind;

/* Compression is positive. */
typedef struct {
    plas_axial_kind kind;
    double P;        /* step */
    double rate;     /* ramp */
    double duration; /* step and ramp: the load is zero afterwards; INFINITY when it stays */
    int count;       /* history: straight lines between the points, and zero outside them */
    const double *times, *forces; /* times never fall; two equal ones make a jump */
} plas_axial_load;

/* PLAS_INVALID unless the bar has a section, a positive length and a bow of zero or more. */
plas_status plas_bar_check(const plas_bar *bar, plas_context *context);

/* K: 1, 2, 0.5 and 0.6992, in the order of plas_ends. */
double plas_effective_length_factor(plas_ends ends);

/* K L */
double plas_buckling_length(const plas_bar *bar);

/* pi^2 EI/(K L)^2, with the section's elastic stiffness. */
double plas_euler_load(const plas_bar *bar);

/* The first buckling mode at s = x/L, scaled to a peak of 1, and its derivative by s. */
double plas_mode_shape(plas_ends ends, double s);
double plas_mode_slope(plas_ends ends, double s);

/* The s at which the mode peaks. */
double plas_mode_peak(plas_ends ends);

/* The amplitude of the mode's sine wave about the line of thrust, for a peak of 1. A bow e acts as
 * this share of e does on a pinned bar of the buckling length: 1, 1, 0.5 and 0.7326. */
double plas_mode_amplitude(plas_ends ends);

/* PLAS_INVALID unless the load is finite, lasts some time and has its points in order.
 * The fault's {index} is the point at fault. */
plas_status plas_axial_check(const plas_axial_load *load, plas_context *context);

/* The force at time t, and just before it. They differ only at a jump: a step is P at t = 0
 * and zero at t = duration, and the reverse just before. */
double plas_axial_force(const plas_axial_load *load, double t);
double plas_axial_force_before(const plas_axial_load *load, double t);

/* The first time after t at which the force jumps or turns; INFINITY when there is none. */
double plas_axial_next_corner(const plas_axial_load *load, double t);

/* When the load is gone for good; INFINITY when it stays. */
double plas_axial_end(const plas_axial_load *load);

/* The greatest compression; INFINITY for a ramp with no end. */
double plas_axial_peak(const plas_axial_load *load);

#endif
