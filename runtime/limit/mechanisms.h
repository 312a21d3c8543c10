/* The textbook's table for a small structure: every mechanism of one degree of freedom, with the
 * upper bound from its work equation and the lower bound from its moments. Only bending yields in
 * frame members. */
#ifndef PLAS_LIMIT_MECHANISMS_H
#define PLAS_LIMIT_MECHANISMS_H

#include "runtime/limit/limit.h"

/* Mechanisms multiply with each critical section; past these the table would take minutes. */
enum { PLAS_MAX_CRITICAL_SECTIONS = 64, PLAS_MAX_MECHANISMS = 20000 };

typedef struct {
    plas_plastic_hinge *hinges; /* one under a uniform load is at its worst place; N is NAN */
    int hinge_count;
    double upper;
    /* The forces that balance the loads at `upper`, with the hinges at yield, become safe when
     * multiplied by `correction`; so `lower` = `correction` `upper` is carried. Where statics does
     * not fix them they are the most favourable. Constant loads cannot be scaled down, so with
     * them both are NAN unless the correction is 1. */
    double correction, lower;
} plas_mechanism;

typedef struct {
    plas_limit limit;
    plas_mechanism *items; /* by rising upper bound */
    int count;
    int total; /* of mechanisms on which the scaled loads do work */
} plas_mechanisms;

/* Keeps the `most` lowest. Fails as plas_limit_load does, or with PLAS_TOO_LARGE. */
plas_status plas_list_mechanisms(const plas_frame *frame, int most, plas_mechanisms *mechanisms,
                                 plas_context *context);
void plas_mechanisms_free(plas_mechanisms *mechanisms);

#endif
