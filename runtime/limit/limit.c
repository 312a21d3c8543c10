#include "runtime/limit/collapse_internal.h"

#include <math.h>
#include <stdlib.h>

static plas_status set_in_motion(plas_limit *limit, const double *motion) {
    plas_kink *kinks = calloc(limit->hinge_count + 1, sizeof *kinks);
    if (!kinks)
        return PLAS_NO_MEMORY;
    int count = 0;
    for (const plas_plastic_hinge *h = limit->hinges; h < limit->hinges + limit->hinge_count; h++)
        if (h->rotation != 0)
            kinks[count++] = (plas_kink){h->member, h->at, h->rotation};
    plas_status status = plas_frame_state_displace(limit->state, motion, kinks, count);
    free(kinks);
    return status;
}

static plas_status prove(const plas_collapse *collapse, const plas_solution *solution,
                         plas_limit *limit, plas_context *context) {
    plas_status status = plas_frame_state_create(collapse->program.frame, 1, solution->unknowns[0],
                                                 solution->forces, &limit->state);
    if (status != PLAS_OK)
        return status;
    /* A factor of zero needs no proof beyond that of the constant loads. */
    if (limit->upper != 0)
        limit->lower = plas_static_bound(&collapse->program, solution, limit->state->loading,
                                         collapse->reserve);
    status = plas_check_bounds(limit->lower, limit->upper, solution->unknown_unit, context);
    limit->lower = fmin(limit->lower, limit->upper);
    limit->factor = fmax(limit->lower, fmin(solution->unknowns[0], limit->upper));
    return status == PLAS_OK ? set_in_motion(limit, solution->motion) : status;
}

plas_status plas_limit_load(const plas_frame *frame, plas_interaction interaction,
                            plas_limit *limit, plas_context *context) {
    *limit = (plas_limit){0};
    plas_collapse collapse = {0};
    plas_solution solution = {0};
    plas_status status = plas_check_collapsible(frame, context);
    if (status == PLAS_OK && interaction != PLAS_INTERACTION_NONE)
        status = plas_frame_require(frame, PLAS_NEED_SQUASH, context);
    if (status == PLAS_OK)
        status = plas_collapse_create(frame, interaction, &collapse, context);
    if (status == PLAS_OK) {
        status = plas_collapse_solve(&collapse.program, &solution, limit, context);
        if (status == PLAS_OUT_OF_RANGE)
            plas_never_collapses(context);
    }
    if (status == PLAS_OK)
        status = prove(&collapse, &solution, limit, context);
    plas_solution_free(&solution);
    plas_collapse_free(&collapse);
    if (status != PLAS_OK)
        plas_limit_free(limit);
    return status;
}

plas_load plas_times_load(plas_load load, double factor) {
    plas_scale_load(&load, factor);
    load.constant = false;
    return load;
}

plas_status plas_limit_if_any(const plas_frame *frame, plas_limit *limit, plas_context *context) {
    plas_status status = PLAS_OUT_OF_RANGE;
    if (plas_frame_is_loaded(frame, false))
        status = plas_limit_load(frame, PLAS_INTERACTION_NONE, limit, context);
    if (status != PLAS_OUT_OF_RANGE)
        return status;
    *limit = (plas_limit){.factor = INFINITY};
    if (context)
        context->fault = (plas_fault){0};
    return PLAS_OK;
}

void plas_limit_free(plas_limit *limit) {
    free(limit->hinges);
    plas_frame_state_free(limit->state);
    *limit = (plas_limit){0};
}
