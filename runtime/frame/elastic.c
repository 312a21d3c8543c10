#include "runtime/frame/elastic.h"

#include "runtime/frame/buckling.h"
#include "runtime/frame/path_internal.h"
#include "runtime/section/section.h"

#include <math.h>

static plas_status check(const plas_frame *frame, plas_context *context) {
    plas_status status = plas_frame_check(frame, context);
    return status == PLAS_OK ? plas_frame_require(frame, PLAS_NEED_STIFFNESS, context) : status;
}

static plas_status apply_loads(plas_path *path, double factor) {
    plas_status status = plas_path_follow(path, PLAS_CONSTANT, 1);
    if (status == PLAS_OK && path->end == PLAS_PATH_ARRIVED)
        status = plas_path_follow(path, PLAS_SCALED, factor);
    return status;
}

/* Displacements that run away below `factor` are best explained by a buckling load there. */
static bool blame_buckling(plas_path *path, double factor) {
    double critical;
    if (plas_critical_factor(path->frame, factor, 1e-7, &critical, NULL) != PLAS_OK ||
        isinf(critical))
        return false;
    path->end = PLAS_PATH_BUCKLED;
    path->culprit = -1;
    path->level[PLAS_CONSTANT] = 1;
    path->level[PLAS_SCALED] = critical;
    return true;
}

plas_status plas_elastic(const plas_frame *frame, bool second_order, double factor,
                         plas_frame_state **state, plas_context *context) {
    *state = NULL;
    if (!(factor >= 0 && factor <= 1e30))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the load factor must lie between 0 and 1e30"});
    plas_status status = check(frame, context);
    if (status != PLAS_OK)
        return status;
    plas_path path;
    status =
        plas_path_create(&path, frame, (plas_path_options){.second_order = second_order}, context);
    if (status == PLAS_OK)
        status = apply_loads(&path, factor);
    bool ran_away =
        status == PLAS_NO_CONVERGENCE || (status == PLAS_OK && path.end == PLAS_PATH_DISTORTED);
    if (second_order && ran_away && blame_buckling(&path, factor))
        status = PLAS_OK;
    if (status == PLAS_OK)
        status = path.end == PLAS_PATH_ARRIVED ? plas_path_state(&path, state)
                                               : plas_path_fall_short(&path);
    plas_path_free(&path);
    return status;
}

static plas_status find_limit(const plas_frame *frame, plas_yield_rule rule, bool second_order,
                              double *factor, plas_context *context) {
    plas_path path;
    plas_path_options options = {.rule = rule, .second_order = second_order, .stop_at_yield = true};
    plas_status status = plas_path_create(&path, frame, options, context);
    if (status == PLAS_OK)
        status = apply_loads(&path, INFINITY);
    if (status == PLAS_OK && path.end == PLAS_PATH_YIELDED)
        *factor = path.level[PLAS_SCALED];
    plas_path_free(&path);
    /* Tension that grows past all reason, with nothing yielding, is a limit never reached. */
    return status == PLAS_TOO_LARGE && path.culprit >= 0 ? PLAS_OK : status;
}

static bool knows_first_yield(const plas_frame *frame) {
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++)
        if (m->type != PLAS_MEMBER_RIGID &&
            !((plas_member_bends(m) ? m->section->Mel : m->section->Np) > 0))
            return false;
    return true;
}

plas_status plas_elastic_find_limits(const plas_frame *frame, bool second_order,
                                     plas_elastic_limits *limits, plas_context *context) {
    *limits = (plas_elastic_limits){NAN, NAN};
    plas_status status = check(frame, context);
    if (status == PLAS_OK && knows_first_yield(frame))
        status = find_limit(frame, PLAS_YIELD_FIRST_FIBRE, second_order, &limits->yield, context);
    if (status == PLAS_OK && plas_frame_require(frame, PLAS_NEED_STRENGTH, NULL) == PLAS_OK)
        status = find_limit(frame, PLAS_YIELD_PLASTIC, second_order, &limits->hinge, context);
    return status;
}
