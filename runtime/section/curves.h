/* The curves that describe a section: its yield boundaries in N and M, and moment-curvature. */
#ifndef PLAS_SECTION_CURVES_H
#define PLAS_SECTION_CURVES_H

#include "runtime/section/section.h"

/* The M of that sign, and its curvature, at which the second side of the section starts to yield
 * under N: yield is one-sided between plas_section_yield_moment and this. NAN when only one side
 * ever yields. `kappa` may be NULL. */
double plas_section_second_yield_moment(const plas_section *section, double N, int sign,
                                        double *kappa);

/* The curvature at which the section first yields with N = 0; for a law with no yield stress, the
 * one that strains the extreme fibre by the proof strain. */
double plas_section_yield_curvature(const plas_section *section);

typedef struct {
    double kappa, M, eps;
    double stiffness; /* dM/dkappa at this N */
    int yielded;      /* as from plas_section_yielded */
} plas_curvature_point;

enum { PLAS_CURVATURE_POINTS = 64 };

/* Moment against curvature at a constant N, from 0 to `last` (negative for hogging), at round
 * multiples of the yield curvature and at the start of yield on each side. Fills at most
 * PLAS_CURVATURE_POINTS. PLAS_COLLAPSE when the section cannot carry N. */
plas_status plas_section_curvature(const plas_section *section, double N, double last,
                                   plas_curvature_point *points, int *count, plas_context *context);

/* One point of that curve. `near` is a neighbouring point or zeroed, and receives the answer. */
plas_status plas_section_curvature_at(const plas_section *section, double N, double kappa,
                                      plas_curvature_point *near);

enum { PLAS_INTERACTION_FORCES = 41 + 2 * 2 * PLAS_MAX_SUBSTITUTE };

/* Rising values of N at which to draw the M-N curves: twentieths of each squash load, and the
 * corners that a few point areas give. Returns how many, at most PLAS_INTERACTION_FORCES. */
int plas_section_interaction_forces(const plas_section *section, double *forces);

#endif
