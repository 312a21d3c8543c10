/* A specimen taken slowly from rest through a list of turning points of strain or of stress. */
#ifndef PLAS_MATERIAL_UNIAXIAL_H
#define PLAS_MATERIAL_UNIAXIAL_H

#include "runtime/material/material.h"

enum { PLAS_MAX_TURNING_POINTS = 1000000 }; /* a long test record, and some 50 MB of path */

typedef enum { PLAS_CONTROL_STRAIN, PLAS_CONTROL_STRESS } plas_control;

typedef struct {
    const plas_material *material;
    plas_control control;
    int count;
    const double *targets;
} plas_uniaxial;

typedef struct {
    int leg; /* the turning point that it leads to, from 1; 0 at the start */
    double strain, stress, plastic_strain;
    double dissipated, plastic_work; /* per volume, so far */
} plas_uniaxial_point;

/* The state at the last turning point. A stress that cannot be reached is PLAS_COLLAPSE, with its
 * position in fault.index and the limit in fault.value. */
plas_status plas_uniaxial_end(const plas_uniaxial *test, plas_uniaxial_point *end,
                              plas_context *context);

/* The whole path, to be released with free(): every turning point and corner exactly, and enough
 * points between them to draw a smooth law. */
plas_status plas_uniaxial_path(const plas_uniaxial *test, plas_uniaxial_point **points, int *count,
                               plas_context *context);

#endif
