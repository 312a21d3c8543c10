#include "runtime/fibre/column.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/fibre/bar_model_internal.h"
#include "runtime/fibre/passes_internal.h"
#include "runtime/fibre/path_internal.h"

/* At level 0. Only the peak is asked for, so the path may be rough. */
#define CHORD_TOLERANCE 0.08

typedef struct {
    plas_fibre_bar bar;
    plas_fibre_column *result;
} pass;

static plas_status record(void *data, double reach) {
    (void)reach;
    pass *run = data;
    plas_fibre_column *result = run->result;
    plas_column_point *path = plas_list_grow(result->path, result->count, sizeof *path);
    if (!path)
        return PLAS_NO_MEMORY;
    plas_column_point now = {plas_fibre_bar_force(&run->bar),
                             fabs(plas_fibre_bar_offset(&run->bar)),
                             -run->bar.copies * run->bar.model.trial[run->bar.thrust]};
    result->path = path;
    path[result->count++] = now;
    if (now.P >= result->peak.P)
        result->peak = now;
    return PLAS_OK;
}

static plas_status explain(plas_path_end end, double load, plas_context *context) {
    if (end == PLAS_PATH_FALLEN)
        return PLAS_OK;
    if (end == PLAS_PATH_RISING)
        return plas_fail(
            context, PLAS_OUT_OF_RANGE,
            (plas_fault){
                .reason =
                    "the load has no peak: it still rises when the bar is bent far out of line",
                .remedy = "use method=euler for a bar that stays elastic",
                .value = load});
    return plas_fail(context, PLAS_NO_CONVERGENCE,
                     (plas_fault){.reason = "the column's path could not be followed to its peak",
                                  .remedy = "try a larger bow e",
                                  .value = load});
}

static plas_status run_pass(const plas_bar *bar, int level, plas_fibre_column *result,
                            plas_context *context) {
    pass run = {.result = result};
    double expected = result->count > 0
                          ? result->peak.P
                          : 1 / (1 / plas_euler_load(bar) + 1 / bar->section->Np_compression);
    result->count = 0;
    result->peak = (plas_column_point){0};
    plas_status status = plas_fibre_bar_build(bar, level, PLAS_LARGE_DISPLACEMENTS,
                                              PLAS_MESH_FOR_PEAK, &run.bar, context);
    plas_path_plan plan = {.followed = run.bar.sway,
                           .to = NAN,
                           .fall = 1,
                           .size = plas_buckling_length(bar),
                           .chord_tolerance = CHORD_TOLERANCE / (1 << 2 * level),
                           .peak_tolerance = 0.5 * plas_level_error(level),
                           .imperfect = true,
                           .expected_peak = fmax(expected, 0),
                           .record = record,
                           .data = &run};
    plas_path_outcome outcome = {0};
    if (status == PLAS_OK)
        status = plas_follow_path(&run.bar.model, &plan, &outcome, context);
    /* A stub may fold in many ways at its squash load, but in none can it carry more. */
    if (status == PLAS_OK && fabs(result->peak.P / plas_fibres_strength(&run.bar.fibres, -1, true) -
                                  1) > plan.peak_tolerance)
        status = explain(isnan(outcome.unstable_from) ? outcome.end : PLAS_PATH_FORKED,
                         result->peak.P, context);
    result->accuracy.passes++;
    result->accuracy.steps = outcome.steps;
    result->accuracy.elements = (int)run.bar.copies * run.bar.model.element_count;
    result->accuracy.iterations += run.bar.model.iterations;
    plas_fibre_bar_release(&run.bar);
    return status;
}

static plas_status refine(const plas_bar *bar, double tolerance, int level,
                          plas_fibre_column *result, plas_context *context) {
    *result = (plas_fibre_column){.accuracy.error = NAN};
    double before = NAN;
    for (int failures = 0; level <= PLAS_FIBRE_MAX_LEVEL; level++) {
        plas_status status = run_pass(bar, level, result, context);
        if (status == PLAS_NO_CONVERGENCE && failures++ == 0 && level < PLAS_FIBRE_MAX_LEVEL)
            continue; /* other stations and steps may find a way */
        if (status != PLAS_OK)
            return status;
        result->accuracy.error = plas_estimate_error(fabs(before / result->peak.P - 1), level);
        if (result->accuracy.error <= tolerance)
            return PLAS_OK;
        before = result->peak.P;
    }
    return plas_fail_tolerance(context, result->accuracy.error);
}

plas_status plas_fibre_column_solve(const plas_bar *bar, double tolerance,
                                    plas_fibre_column *result, plas_context *context) {
    *result = (plas_fibre_column){.accuracy.error = NAN};
    int level = 0;
    plas_status status = plas_fibre_bar_check(bar, context);
    if (status == PLAS_OK)
        status = plas_plan_passes(&tolerance, &level, context);
    if (status != PLAS_OK)
        return status;
    if (!(bar->e >= 1e-9 * bar->L))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "a straight column has no path to follow sideways",
                                      .remedy = "give the bar a bow e of at least L/1e9; L/1000 "
                                                "is usual"});
    status = refine(bar, tolerance, level, result, context);
    if (status != PLAS_OK || bar->section->symmetric_in_depth)
        return status;
    plas_bar mirrored = *bar;
    mirrored.e = -bar->e;
    plas_fibre_column other;
    status = refine(&mirrored, tolerance, level, &other, context);
    if (status != PLAS_OK || other.peak.P < result->peak.P) {
        plas_fibre_column stronger = *result;
        *result = other;
        other = stronger;
    }
    plas_fibre_column_free(&other);
    return status;
}

void plas_fibre_column_free(plas_fibre_column *result) {
    free(result->path);
    result->path = NULL;
    result->count = 0;
}
