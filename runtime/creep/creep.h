/* Delayed buckling of a bowed bar whose stress above the elastic limit drives plastic flow, after
 * Madejski, "The buckling of a prismatic bar as a problem of dynamical theory of plasticity";
 * numbers in brackets are its equations. The force is applied at once and held, and the bar cracks
 * when a fibre's plastic strain reaches the material's crack_strain. Compression is positive here.
 * w is the greatest offset from the line of the supports, bow included. */
#ifndef PLAS_CREEP_CREEP_H
#define PLAS_CREEP_CREEP_H

#include "runtime/column/bar.h"

typedef enum {
    PLAS_CREEP_ZONE_ELASTIC, /* no fibre ever yields */
    PLAS_CREEP_ZONE_PLASTIC, /* every fibre flows until the crack: the formula is exact */
    PLAS_CREEP_ZONE_MIXED,   /* some fibres flow: the paper leaves this unsolved */
    PLAS_CREEP_ZONE_EULER,   /* there is no equilibrium */
    PLAS_CREEP_ZONE_UNKNOWN  /* residual stresses, which the paper's zones do not allow for */
} plas_creep_zone;

/* What does not depend on the load. A section that is not symmetric in depth is taken as bowed the
 * worse way, with its farther fibre on the concave side. */
typedef struct {
    double e, E, fy, theta, crack_strain;
    double N0, P_euler;
    double xi;  /* the slenderness over that at which P_euler = N0 (4.5) */
    double M;   /* the crack strain over the elastic limit's (4.3) */
    double Ymu; /* the bow over the radius of the section's core */
    bool has_residual;
    double P_safe;                       /* first yield (5.8): a lower bound on P_long */
    double P_plastic_min, P_plastic_max; /* the plastic zone (5.4); NAN when there is none */
} plas_creep_bar;

/* PLAS_INVALID unless the section has a shape and is of one overstress material that can crack. */
plas_status plas_creep_describe(const plas_bar *bar, plas_creep_bar *described,
                                plas_context *context);

typedef struct {
    plas_creep_zone zone;
    double P, phi, psi;      /* the load, and the load over N0 and over P_euler */
    double w_start;          /* just after loading (1.9) */
    double t_crack, w_crack; /* in the plastic zone only */
    double t_estimate;       /* (4.4) in the mixed zone, where it lets elastic fibres flow back */
} plas_creep;

plas_status plas_creep_solve(const plas_creep_bar *bar, double P, plas_creep *creep,
                             plas_context *context);

/* The load for which (4.6) gives a crack after `life`. Its zone says whether that is so. */
plas_status plas_creep_load_for(const plas_creep_bar *bar, double life, double *P,
                                plas_context *context);

typedef struct {
    double t, w;
    double stress_max, stress_min; /* of the extreme fibres, anywhere along the bar */
    double plastic_strain;         /* the greatest, of either sign */
} plas_creep_sample;

/* The state at time t (3.6 to 4.1). It holds in the elastic zone, and in the plastic one up to the
 * crack. */
plas_creep_sample plas_creep_at(const plas_creep_bar *bar, const plas_creep *creep, double t);

#endif
