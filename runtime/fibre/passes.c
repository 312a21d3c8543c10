#include "runtime/fibre/passes_internal.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/fibre/accuracy.h"

enum { FIRST_ROOM = 32 };

plas_status plas_plan_passes(double *tolerance, int *level, plas_context *context) {
    if (*tolerance == 0)
        *tolerance = PLAS_FIBRE_TOLERANCE;
    *level = 0;
    if (!(*tolerance >= PLAS_FIBRE_MIN_TOLERANCE && *tolerance <= PLAS_FIBRE_MAX_TOLERANCE))
        return plas_fail(
            context, PLAS_INVALID,
            (plas_fault){.reason = "the tolerance must be from 0.001% to 10%",
                         .remedy = "write it as a share or a percentage, such as 0.1%"});
    while (plas_level_error(*level + 1) >= *tolerance)
        ++*level;
    return PLAS_OK;
}

double plas_level_error(int level) {
    return PLAS_FIBRE_TOLERANCE / (1 << 2 * level);
}

double plas_estimate_error(double difference, int level) {
    double least = plas_level_error(level);
    return difference < least ? least : difference;
}

double plas_level_precision(int level) {
    return 0.3 * plas_level_error(level);
}

plas_status plas_fail_tolerance(plas_context *context, double error) {
    return plas_fail(context, PLAS_NO_CONVERGENCE,
                     (plas_fault){.reason = "the answer does not settle: the two finest passes "
                                            "still differ by {value}%",
                                  .remedy = "ask for a tolerance above that",
                                  .value = ceil(1e5 * error) / 1e3});
}

plas_status plas_fail_full(plas_context *context) {
    return plas_fail(context, PLAS_TOO_LARGE,
                     (plas_fault){.reason = "the fibres that yield would take more than 1 GB",
                                  .remedy = "ask for a wider tolerance, or use fewer members"});
}

void *plas_list_grow(void *items, int count, size_t size) {
    if (count == 0)
        return realloc(items, FIRST_ROOM * size);
    if (count < FIRST_ROOM || (count & (count - 1)) != 0)
        return items;
    return realloc(items, 2 * (size_t)count * size);
}
