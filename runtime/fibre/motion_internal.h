/* Steps a bar through time by the trapezoidal rule, and keeps its energy account. */
#ifndef PLAS_FIBRE_MOTION_INTERNAL_H
#define PLAS_FIBRE_MOTION_INTERNAL_H

#include "runtime/fibre/bar_model_internal.h"

typedef struct {
    plas_fibre_bar bar;
    double drag;                              /* the damping force per momentum */
    double last_dt;                           /* 0 after a jump of the force */
    double *velocity, *acceleration, *anchor; /* laid out as the model's unknowns */
    double work, inelastic_work, damped;      /* on the meshed part of the bar */
    double largest_work, largest_imbalance;
} plas_motion;

/* Release the motion whatever the status. */
plas_status plas_motion_start(plas_motion *motion, const plas_bar *bar, int level,
                              bool axial_inertia, double drag, plas_context *context);
void plas_motion_release(plas_motion *motion);

/* Finds the trial state dt later, under the force P. False when a shorter step is needed. */
bool plas_motion_try(plas_motion *motion, double dt, double P);
void plas_motion_accept(plas_motion *motion, double dt);

/* Changes the force while the masses stay put; `dt` is a typical step. False when it fails. */
bool plas_motion_jump(plas_motion *motion, double dt, double P);

/* Of the whole bar, at the committed state. */
typedef struct {
    double work, kinetic, strain, dissipated;
} plas_energies;

plas_energies plas_motion_energies(plas_motion *motion);

/* The most by which |M| exceeds the moment at which an extreme fibre first yields, at the trial
 * state. -INFINITY when it has no yield stress, and INFINITY when N alone yields the section. */
double plas_motion_yield_excess(const plas_motion *motion);

#endif
