/* The motion within each phase of the pulse theory. */
#ifndef PLAS_PULSE_PHASES_INTERNAL_H
#define PLAS_PULSE_PHASES_INTERNAL_H

#include "runtime/pulse/pulse.h"

/* All that the theory knows of a bar. */
typedef struct {
    double e, m, l; /* l is half the length */
    double EI, P_euler, N0, M0;
    double omega; /* the natural frequency with no load: the root of the paper's Omega* */
} plas_pulse_bar;

typedef struct {
    double t, w, v;
} plas_pulse_state;

plas_status plas_pulse_describe(const plas_bar *bar, plas_pulse_bar *described,
                                plas_context *context);

/* Elastic, under a step P (1.1). */
plas_pulse_state plas_pulse_step(const plas_pulse_bar *bar, double P, double t);

/* Elastic, with no load since `start` (1.2). */
plas_pulse_state plas_pulse_free(const plas_pulse_bar *bar, plas_pulse_state start, double t);

/* Elastic, under a ramp (1.11): advances `state` to `until`, or to first yield if sooner. */
plas_status plas_pulse_ramp(const plas_pulse_bar *bar, double rate, double until,
                            plas_pulse_state *state, bool *yielded, plas_context *context);

/* Phase I (2.4), written w = balance + growing exp(k tau) + fading exp(-k tau). */
typedef struct {
    plas_pulse_state start;
    double k;
    double balance; /* Mp/P, the deflection at which the hinge just holds the load */
    double growing, fading;
} plas_pulse_hinge;

/* Phase I ends at this multiple of the balance (2.9). */
#define PLAS_PHASE_TWO_ONSET 9.0

plas_pulse_hinge plas_pulse_open_hinge(const plas_pulse_bar *bar, double P, plas_pulse_state start);

/* The deflection gained by time t since the hinge formed, and the velocity then. */
double plas_pulse_hinge_travel(const plas_pulse_hinge *hinge, double t, double *v);

/* The velocity at the end of phase I. */
double plas_pulse_onset_velocity(const plas_pulse_hinge *hinge);

typedef struct {
    double elapsed, w, v;
    double side; /* from a support to a side hinge, over l */
    bool collapsed;
} plas_pulse_three_hinges;

/* Phase II, `elapsed` after its start, or at its limit if that comes sooner. */
plas_status plas_pulse_phase_two(const plas_pulse_hinge *hinge, double elapsed,
                                 plas_pulse_three_hinges *state, plas_context *context);

#endif
