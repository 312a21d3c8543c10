/* What the drivers share in refining: the levels, and their lists of points. */
#ifndef PLAS_FIBRE_PASSES_INTERNAL_H
#define PLAS_FIBRE_PASSES_INTERNAL_H

#include <stddef.h>

#include "runtime/core/status.h"

enum { PLAS_FIBRE_MAX_LEVEL = 6 }; /* each level halves the elements and the fibres' spacing */

/* Replaces a tolerance of 0 by the default, checks it, and finds the level of the first pass. */
plas_status plas_plan_passes(double *tolerance, int *level, plas_context *context);

/* The error that a level aims at; its steps and iterations are held to shares of this. */
double plas_level_error(int level);

/* The error of a pass that differs from the one before by `difference`. Two passes may agree by
 * chance, so it is never put below what the level aims at. */
double plas_estimate_error(double difference, int level);

/* To which equilibrium is met. */
double plas_level_precision(int level);

/* For a driver whose last pass still differs from the one before by `error`. */
plas_status plas_fail_tolerance(plas_context *context, double error);

/* For a model that ran out of room for yielded stations. */
plas_status plas_fail_full(plas_context *context);

/* A list of `count` items with room for one more; its room doubles at each power of two.
 * NULL, with the list as it was, when memory is short. */
void *plas_list_grow(void *items, int count, size_t size);

#endif
