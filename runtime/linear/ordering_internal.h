/* An order of the equations that keeps the skyline low. */
#ifndef PLAS_LINEAR_ORDERING_INTERNAL_H
#define PLAS_LINEAR_ORDERING_INTERNAL_H

#include "runtime/core/status.h"

/* Reverse Cuthill-McKee, for elements as in plas_skyline_create. position[equation] receives the
 * place of the equation in the new order. */
plas_status plas_order_equations(int size, int elements, int width, const int *equations,
                                 int *position);

#endif
