/* The program for a collapse factor, as limit analysis and the analyses built on it set it up. */
#ifndef PLAS_LIMIT_COLLAPSE_INTERNAL_H
#define PLAS_LIMIT_COLLAPSE_INTERNAL_H

#include "runtime/limit/program_internal.h"

/* Its program points into it, so it must not be copied. */
typedef struct {
    plas_program program;
    plas_loading *constant, *scaled; /* the caller may give `scaled` other multipliers */
    double reserve; /* how many times over the constant loads alone are surely carried */
} plas_collapse;

/* Of a frame that has passed its checks. Fails as plas_limit_load does when the constant loads
 * are not carried. Free it whatever happens. */
plas_status plas_collapse_create(const plas_frame *frame, plas_interaction interaction,
                                 plas_collapse *collapse, plas_context *context);
void plas_collapse_free(plas_collapse *collapse);

/* Solves a collapse's program, or a variant of it, and fills `upper` and the hinges, leaving
 * `lower`, `factor` and `state` alone. The solution's cuts become the hinges, one each, with the
 * facet holding its extension and rotation. Free both whatever happens. */
plas_status plas_collapse_solve(const plas_program *program, plas_solution *solution,
                                plas_limit *limit, plas_context *context);

/* The checks that every analysis here starts with. */
plas_status plas_check_collapsible(const plas_frame *frame, plas_context *context);

/* The place `at` from the member's start. */
plas_point plas_point_along(const plas_frame *frame, int member, double at);

/* `factor` times the load, as a scaled load. */
plas_load plas_times_load(plas_load load, double factor);

/* Bending-only limit analysis of one combination among many: the factor is INFINITY, with no
 * hinges or state, when it has no scaled load or never collapses. */
plas_status plas_limit_if_any(const plas_frame *frame, plas_limit *limit, plas_context *context);

/* Reviews the result of plas_limit_if_any, and keeps the graver of each caveat. */
plas_status plas_add_caveats(const plas_limit *limit, plas_limit_caveats *gravest,
                             plas_context *context);

/* Records why no factor collapses the frame and returns PLAS_OUT_OF_RANGE. */
plas_status plas_never_collapses(plas_context *context);

#endif
