/* What the closed-form theories of a bar share. */
#ifndef PLAS_COLUMN_BAR_INTERNAL_H
#define PLAS_COLUMN_BAR_INTERNAL_H

#include "runtime/core/status.h"

/* The formulas multiply some six constants at a time, which must not overflow. */
static inline bool plas_is_moderate(double x) {
    return x > 1e-40 && x < 1e40;
}

static inline plas_status plas_refuse_scale(plas_context *context) {
    return plas_fail(
        context, PLAS_INVALID,
        (plas_fault){.reason = "the data are too large or too small to compute with",
                     .remedy =
                         "check the units of the bar, its section, its material and its load"});
}

#endif
