/* Uniaxial stress-strain laws: the virgin curve, and the response with history.
 * Tension is positive. Only PLASTIC and RIGID_PLASTIC may differ in tension and compression. */
#ifndef PLAS_MATERIAL_MATERIAL_H
#define PLAS_MATERIAL_MATERIAL_H

#include "runtime/core/status.h"

#define PLAS_PROOF_STRAIN 0.002 /* the permanent strain that defines a proof stress */

typedef enum {
    PLAS_LAW_ELASTIC,        /* E */
    PLAS_LAW_RIGID_PLASTIC,  /* fy [fc] */
    PLAS_LAW_PLASTIC,        /* E fy [fc] */
    PLAS_LAW_BILINEAR,       /* E fy Et hardening */
    PLAS_LAW_MULTILINEAR,    /* count strains stresses [fy]; level after the last point */
    PLAS_LAW_POWER,          /* s = K e^n, and no more than E e when E is given; [fy] */
    PLAS_LAW_ARCTAN,         /* s = (2 fy/pi) atan(pi E e/(2 fy)) */
    PLAS_LAW_TANH,           /* s = fy tanh(E e/fy) */
    PLAS_LAW_YLINEN,         /* E e = c s - (1 - c) fy ln(1 - s/fy) */
    PLAS_LAW_RAMBERG_OSGOOD, /* e = s/E + 0.002 (s/fy)^n */
    PLAS_LAW_OVERSTRESS      /* plastic strain rate = (|s| - fy)/(E theta); [crack_strain] */
} plas_law;

typedef enum { PLAS_HARDENING_KINEMATIC, PLAS_HARDENING_ISOTROPIC } plas_hardening;

/* Fill in what the law needs, leave the rest 0, and call plas_material_prepare. After that a
 * datum that is absent is NAN (E when rigid, fy when elastic, rho and fp when not given). */
typedef struct plas_material {
    plas_law law;
    plas_hardening hardening;
    double E;
    double fy, fc; /* yield stress in tension and in compression, both positive */
    double fp;     /* proportional limit, as given; it does not shape the curve */
    double rho;
    double Et; /* the slope after yield */
    double K, n, c;
    double theta, crack_strain;
    int count; /* points after the origin, by rising strain; the arrays are borrowed */
    const double *strains, *stresses;
    double H, flow; /* derived: stress per plastic strain after yield, and 1/(E + H) */
} plas_material;

/* Checks the data and completes them. fault.index is the offending point of a multilinear law. */
plas_status plas_material_prepare(plas_material *material, plas_context *context);

/* The virgin curve (for OVERSTRESS, under slow loading). `tangent` may be NULL. */
double plas_material_stress(const plas_material *material, double strain, double *tangent);

/* The least strain at which the virgin curve reaches `stress`; NAN when it never does. */
double plas_material_strain(const plas_material *material, double stress);

/* The slope of the virgin curve just beyond `stress`; 0 at and past the strength. */
double plas_material_tangent_at(const plas_material *material, double stress);

/* The bound on |stress| on the side of `sign`; INFINITY when the law hardens without end. */
double plas_material_strength(const plas_material *material, double sign);

/* The |stress| up to which the virgin curve is straight: 0 for a smooth law. */
double plas_material_linear_limit(const plas_material *material, double sign);

/* True when the virgin curve is made of straight lines. */
bool plas_material_is_piecewise_linear(const plas_material *material);

/* True when the virgin curve falls somewhere, as a measured one may. */
bool plas_material_softens(const plas_material *material);

/* What a fibre remembers. All zero when virgin. */
typedef struct {
    double plastic; /* plastic strain */
    double memory;  /* OVERSTRESS: the stress. Other laws: the sum of |plastic strain steps| */
} plas_material_state;

typedef struct {
    double stress, tangent; /* the tangent is the exact derivative of this update */
    plas_material_state state;
} plas_material_response;

/* One step from a committed state to the total `strain`; exact for a step of any size along which
 * the strain changes at a steady rate. Unloading has slope E; smooth and multilinear laws harden
 * isotropically. Only OVERSTRESS reads dt: 0 is instant (elastic), INFINITY is fully relaxed.
 * A law without E unloads rigidly, and its tangent is INFINITY while it does not flow. */
plas_material_response plas_material_update(const plas_material *material,
                                            plas_material_state committed, double strain,
                                            double dt);

enum { PLAS_FIBRE_LANES = 4 };

/* Fibres of one material in a section. Their count is a multiple of PLAS_FIBRE_LANES: pad it with
 * fibres of no area. No array may overlap another. */
typedef struct {
    const double *y, *area, *prestrain;
    const double *plastic, *memory;   /* committed */
    double *new_plastic, *new_memory; /* NULL keeps no memory, for a straight-line law that does not
                                         harden isotropically */
} plas_section_fibre_arrays;

typedef struct {
    double N, M;
    double EA, ES, EI; /* tangents: dN/deps, dN/dkappa = dM/deps, dM/dkappa */
} plas_section_response;

/* Updates each fibre to the strain prestrain + eps - kappa y, and adds its share to `sum`. */
void plas_material_sum_fibres(const plas_material *material, int count,
                              const plas_section_fibre_arrays *fibres, double eps, double kappa,
                              double dt, plas_section_response *sum);

/* The stresses between which a fibre in this state answers with slope E and keeps its plastic
 * strain. (An OVERSTRESS fibre's memory follows its stress even there.) */
void plas_material_elastic_range(const plas_material *material, plas_material_state state,
                                 double *lowest, double *highest);

/* The integral of stress over plastic strain, per volume, in one update. Rate-free laws only. */
double plas_material_plastic_work(const plas_material *material, plas_material_state before,
                                  plas_material_state after);

/* That work less what kinematic hardening stores and can give back. Never negative. */
double plas_material_dissipation(const plas_material *material, plas_material_state before,
                                 plas_material_state after);

#endif
