/* A bowed, pinned two-flange bar under a short axial load, after "Anelastic buckling of a bar under
 * short duration load" (1965); numbers in brackets are its equations. The bar is elastic until
 * midspan yields, then two rigid halves and a hinge (phase I), then has three hinges (phase II).
 * w is the midspan deflection from the chord, bow included, and v its rate. */
#ifndef PLAS_PULSE_PULSE_H
#define PLAS_PULSE_PULSE_H

#include "runtime/column/bar.h"

typedef enum {
    PLAS_MOTION_ELASTIC, /* no hinge forms while the load acts */
    PLAS_MOTION_ACCELERATED,
    PLAS_MOTION_DECELERATED_ACCELERATED,
    PLAS_MOTION_DECELERATED,
    PLAS_MOTION_CRITICAL,
    PLAS_MOTION_SQUASH,
    PLAS_MOTION_UNCLASSED /* a hinge under a ramp: the classes are for a constant force */
} plas_motion;

/* Where the theory stops short of the end of the motion. */
typedef enum {
    PLAS_PULSE_COMPLETE,
    PLAS_PULSE_COLLAPSES,       /* phase II reaches its limit under the load */
    PLAS_PULSE_YIELDS_LATE,     /* the free vibration after the load passes M0 */
    PLAS_PULSE_SKIPS_PHASE_ONE, /* the hinge forms beyond 9 Mp/P */
    PLAS_PULSE_RAMP_HINGE       /* the paper has no plastic phase for a ramp */
} plas_pulse_outcome;

typedef struct {
    plas_motion motion;
    plas_pulse_outcome outcome;
    bool phase2; /* w_phase2 is passed under the load */

    double P_euler, N0, M0;
    double P_min, t_min; /* the least step that can yield the bar, and how long it needs */
    double t_needed;     /* how long this step would have to last to form a hinge */

    double t_hinge, P_hinge, w_hinge, v_hinge, Mp;
    double w_phase2, t_phase2; /* the end of phase I, were the load to last that long */
    double t_stop;             /* decelerated motion comes to rest */
    double t_collapse, w_collapse;
    double x_hinge; /* from a support to a side hinge, at the end of the load or at collapse */

    double w_end, v_end; /* when the load ends */
    double w_max;        /* only where the theory follows the bar to its turning point */
    double M_free;       /* the moment amplitude of an elastic bar after the load */
    double w_perm;       /* the added bow */
    double w_residual;   /* e + w_perm */

    /* The travel that v_end would add to w_perm: rigid, and less what elastic reloading takes. */
    double w_coast, t_coast, w_coast_net;
    /* Plastic work over elastic capacity: from the hinge's rotation, and as (3.2) has it. */
    double energy_ratio, energy_ratio_paper;
} plas_pulse;

/* PLAS_OUT_OF_RANGE unless the bar is pinned, of two equal flanges and perfectly plastic, and the
 * load a step or a ramp. PLAS_TOO_LARGE for a ramp that outlasts some 20000 natural periods. */
plas_status plas_pulse_solve(const plas_bar *bar, const plas_axial_load *load, plas_pulse *pulse,
                             plas_context *context);

typedef enum {
    PLAS_PHASE_ELASTIC,
    PLAS_PHASE_ONE_HINGE,
    PLAS_PHASE_THREE_HINGES,
    PLAS_PHASE_ARRESTED,
    PLAS_PHASE_FREE
} plas_pulse_phase;

typedef struct {
    double t, P, w, v;
    plas_pulse_phase phase;
} plas_pulse_sample;

/* The motion as far as the theory follows it, with a sample at the end of each phase.
 * The caller frees *samples. */
plas_status plas_pulse_history(const plas_bar *bar, const plas_axial_load *load,
                               plas_pulse_sample **samples, int *count, plas_context *context);

#endif
