/* Checks that the column methods share. */
#ifndef PLAS_COLUMN_COLUMN_INTERNAL_H
#define PLAS_COLUMN_COLUMN_INTERNAL_H

#include "runtime/column/column.h"

#include <stddef.h>

enum {
    PLAS_NEEDS_E = 1,
    PLAS_NEEDS_ONE_MATERIAL = 2,
    PLAS_NEEDS_YIELD = 4,
    PLAS_NEEDS_OUTLINE = 8,
    PLAS_NEEDS_PROPORTIONAL_LIMIT = 16,
    PLAS_NEEDS_E_AND_YIELD = PLAS_NEEDS_E | PLAS_NEEDS_ONE_MATERIAL | PLAS_NEEDS_YIELD
};

/* Fails with the first of `needs` that the column lacks. */
plas_status plas_column_require(const plas_column *column, int needs, plas_context *context);

static inline plas_status plas_column_refuse(plas_context *context, plas_status status,
                                             const char *reason, const char *remedy) {
    return plas_fail(context, status, (plas_fault){.reason = reason, .remedy = remedy});
}

#endif
