/* The controls of a step that weigh many unknowns. Each predicts the step as `ratio` times the last
 * and returns its control, whose weights it writes to an array of the model's size. */
#ifndef PLAS_FIBRE_CONTROLS_INTERNAL_H
#define PLAS_FIBRE_CONTROLS_INTERNAL_H

#include "runtime/fibre/model_internal.h"

/* The length along the last step. */
plas_control plas_control_arc(plas_model *model, double ratio, double *weights);

/* The plastic work, which elastic unloading cannot supply. */
plas_control plas_control_work(plas_model *model, double ratio, double *weights);

/* The plastic work of one element alone. The other stations start out as unloading, so that where
 * several could soften together, which is not stable, only those that must go on flowing. */
plas_control plas_control_hinge(plas_model *model, int element, double ratio, double *weights);

/* The element of the station that did the most plastic work in the last step, or -1. */
int plas_leading_element(const plas_model *model);

#endif
