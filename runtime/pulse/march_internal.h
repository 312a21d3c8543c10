/* A small system of differential equations, integrated by GSL up to a time or an event. */
#ifndef PLAS_PULSE_MARCH_INTERNAL_H
#define PLAS_PULSE_MARCH_INTERNAL_H

#include "runtime/core/status.h"

enum { PLAS_MARCH_SIZE = 6 };

/* y[0] is time, and y[1] a quantity that rises to `level` at the event. */
typedef struct {
    void (*rates)(const double *y, double *rates, const void *data); /* all but rates[0] */
    const void *data;
    int size;
    double level;
    double first_step, tolerance;
} plas_march;

/* Advances y until y[0] is `until` or y[1] is the level. PLAS_TOO_LARGE after too many steps. */
plas_status plas_march_on(const plas_march *march, double until, double *y, bool *reached,
                          plas_context *context);

#endif
