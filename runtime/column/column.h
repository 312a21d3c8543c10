/* The strength of a centrally compressed bar, by the classical theories and the design codes.
 * All of it is flexural buckling in the plane of the section's y. Compression is positive. */
#ifndef PLAS_COLUMN_COLUMN_H
#define PLAS_COLUMN_COLUMN_H

#include "runtime/column/bar.h"
#include "runtime/section/section.h"

/* Far beyond any real bar; between them no formula overflows. */
#define PLAS_MIN_SLENDERNESS 1e-3
#define PLAS_MAX_SLENDERNESS 1e6

/* The modulus theories neglect the change of area and length, which past this strain matters. */
#define PLAS_MAX_BUCKLING_STRAIN 0.1

/* What every method reads. NAN marks what the section or its material lacks. */
typedef struct {
    plas_bar bar;
    const plas_section *section;
    const plas_material *material; /* NULL when the section has several */
    double length;                 /* K L */
    double slenderness;            /* K L/i */
    double relative_slenderness;   /* sqrt(P_squash/P_euler) */
    double P_euler, P_squash;
} plas_column;

/* PLAS_INVALID without A and I, or with a slenderness (the fault's {value}) outside the limits. */
plas_status plas_column_describe(const plas_bar *bar, plas_column *column, plas_context *context);

/* Each method below fails with PLAS_INVALID when a datum that it needs is absent, and with
 * PLAS_OUT_OF_RANGE when it does not hold for this column. */

/* ---- Classical formulas: each gives the load P ---- */

/* Holds up to the proportional limit, or up to first yield if that comes sooner. */
plas_status plas_column_euler(const plas_column *column, double *P, plas_context *context);

/* The stress a - b slenderness, capped at yield, and Euler's beyond the line. With a and b NAN
 * the line runs from the yield stress to Euler's curve at the proportional limit. */
plas_status plas_column_tetmajer(const plas_column *column, double a, double b, double *P,
                                 plas_context *context);

plas_status plas_column_johnson(const plas_column *column, double *P, plas_context *context);

/* The stress crushing/(1 + k slenderness^2). A NAN `crushing` is the yield stress, and a NAN k
 * the value that tends to Euler's load. */
plas_status plas_column_rankine(const plas_column *column, double crushing, double k, double *P,
                                plas_context *context);

/* Perry's imperfection e A/W for the bar's bow, in the worse direction. NAN without an outline. */
double plas_column_imperfection(const plas_column *column);

/* Robertson's empirical value of it. */
double plas_column_robertson(const plas_column *column);

/* First yield of the bowed bar, for the imperfection eta. */
plas_status plas_column_perry(const plas_column *column, double eta, double *P,
                              plas_context *context);

/* ---- Bifurcation of the straight bar past the elastic range, residual stresses included ---- */

typedef struct {
    double P, strain;
    double modulus; /* the E with which Euler's formula gives P */
} plas_bifurcation;

/* Engesser and Shanley: every fibre goes on loading. */
plas_status plas_column_tangent(const plas_column *column, plas_bifurcation *result,
                                plas_context *context);

/* Engesser and Karman: the convex side unloads. The weaker direction counts. */
plas_status plas_column_reduced(const plas_column *column, plas_bifurcation *result,
                                plas_context *context);

/* ---- Design codes: out of range unless E is that of steel ---- */

typedef enum {
    PLAS_CURVE_A0,
    PLAS_CURVE_A,
    PLAS_CURVE_B,
    PLAS_CURVE_C,
    PLAS_CURVE_D
} plas_buckling_curve;

typedef struct {
    double P;        /* characteristic: no partial factor */
    double chi;      /* P/P_squash */
    double P_design; /* NAN when its factor is unknown */
    double gamma;    /* P/P_design */
} plas_resistance;

#define PLAS_EC3_GAMMA_M1 1.0 /* recommended; a national annex may differ */
#define PLAS_AISC_PHI 0.9     /* LRFD */
#define PLAS_AISC_OMEGA 1.67  /* ASD */

/* EN 1993-1-1:2005 table 6.2. Where the row depends on how the section was made, it takes the
 * lowest curve. `row` describes the row taken. PLAS_INVALID for a shape that the table lacks. */
plas_status plas_ec3_curve(const plas_column *column, plas_buckling_curve *curve, const char **row,
                           plas_context *context);

/* EN 1993-1-1:2005 6.3.1. */
plas_status plas_column_ec3(const plas_column *column, plas_buckling_curve curve, double gamma_M1,
                            plas_resistance *result, plas_context *context);

/* AISC 360 E3; the design value is LRFD's. */
plas_status plas_column_aisc(const plas_column *column, plas_resistance *result,
                             plas_context *context);

/* PN-90/B-03200. The code works with a design strength fd throughout: P_design is its result for
 * `fd` (which may be NAN), and P its result with the yield stress in that place. */
plas_status plas_column_pn90(const plas_column *column, plas_buckling_curve curve, double fd,
                             plas_resistance *result, plas_context *context);

/* ---- What may fail sooner ---- */

/* Euler's load about the weakest axis, for the same ends; NAN when the section does not tell. */
double plas_column_least_euler_load(const plas_column *column);

typedef struct {
    const char *name;    /* "web", "flange" or "wall"; NULL when the shape has no known plates */
    double ratio, limit; /* width over thickness, and the most for class 3 in EN 1993-1-1 */
} plas_plate;

/* The plate nearest to, or farthest past, local buckling under uniform compression. */
plas_plate plas_column_slenderest_plate(const plas_column *column);

#endif
