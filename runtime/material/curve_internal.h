/* What the history rules and the section integrals need to know of a virgin curve. */
#ifndef PLAS_MATERIAL_CURVE_INTERNAL_H
#define PLAS_MATERIAL_CURVE_INTERNAL_H

#include "runtime/material/material.h"

/* The area under the virgin curve from 0 to `strain`. */
double plas_material_energy(const plas_material *material, double strain);

/* The first corner of the curve above `strain`, or INFINITY. A smooth curve is cut too, into
 * pieces short enough that a quadrature cannot step over its knee. */
double plas_material_next_corner(const plas_material *material, double strain);

/* The strain at which the virgin curve has left the plastic strain `plastic` >= 0. */
double plas_material_strain_leaving(const plas_material *material, double plastic);

#endif
