/* The energy theory of J. Odorowicz, "Experimental tests of compressed prismatic beam columns in
 * the range of elasto-plastic deformations" (2004). Numbers in brackets are its equations.
 * It is one author's theory, and never a design resistance. Compression is positive. */
#ifndef PLAS_COLUMN_ODOROWICZ_H
#define PLAS_COLUMN_ODOROWICZ_H

#include "runtime/column/column.h"

/* What depends on the shape alone. */
typedef struct {
    double kappa;  /* W/(A i), in (0, 1] */
    double chi_r;  /* lambda_r/lambda_H */
    double beta_H; /* Euler's load over the failure load at lambda_H */
    double zeta;   /* beta = (lambda_r/lambda)^zeta */
} plas_odorowicz_shape;

plas_status plas_odorowicz_constants(double kappa, plas_odorowicz_shape *shape,
                                     plas_context *context);

/* The limit state of a pinned bar of the column's buckling length. */
typedef struct {
    plas_odorowicz_shape shape;
    double lambda_H; /* Euler's stress is the proportional limit */
    double lambda_r; /* from here up the limit state is elastic */
    bool elastic;
    double beta, E_w; /* P_euler/P, and E/beta */
    double P, sigma;
    double P_bow;    /* bowing is held to start here */
    double w, alpha; /* deflection at midspan, rotation of the ends */
    double w_limit;  /* elastic range: the bow that brings a face to the proportional limit */
    double radius;   /* of curvature at midspan */
    double offset;   /* of the neutral axis from the centroid there */
    double shortening_axial, shortening_bend;
    double strain, strain_perm; /* on the axis */
    double sigma_concave, sigma_convex;
    double side;                 /* +1 when the concave face is the top: the farther face is */
    double U_H, U_bend, U_axial; /* 2 U_bend + U_axial = U_H */
    double n_e, n_H;             /* yield stress and proportional limit over sigma */
} plas_odorowicz;

/* PLAS_OUT_OF_RANGE for an open section, and below lambda_H, which is then the fault's {value}. */
plas_status plas_column_odorowicz(const plas_column *column, plas_odorowicz *result,
                                  plas_context *context);

typedef struct {
    double strain, stress, strain_perm;
} plas_odorowicz_fibre;

/* The state at midspan, at height y above the centroid. */
plas_odorowicz_fibre plas_odorowicz_at(const plas_odorowicz *result, double y);

#endif
