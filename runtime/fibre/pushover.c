#include "runtime/fibre/pushover.h"

#include <stdlib.h>

#include "runtime/fibre/compare_internal.h"
#include "runtime/fibre/frame_mesh_internal.h"
#include "runtime/fibre/passes_internal.h"
#include "runtime/fibre/path_internal.h"
#include "runtime/fibre/small_internal.h"

enum {
    MOST_PIECES = 256, /* of one member */
    MOST_REFINEMENTS = 5
};

/* Efforts of a pass beyond which no finer one, some six times as long, is tried: for the sake of
 * a falling branch that was not asked for, and for anything. */
#define TAIL_EFFORT 3e7
#define MOST_EFFORT 1.5e9

#define FALL 0.8 /* without `to`, the share of the peak at which the path ends */

typedef struct {
    const plas_frame *frame;
    const plas_pushover_options *options;
    plas_context *context;
    plas_pushover *result;
    plas_mesh_plan plan;
    plas_frame_mesh mesh;
    int *pieces;
    double *coarseness; /* of each member, in the last pass */
    double to, spacing; /* as given, or as the first pass found them */
    int most_steps;
    plas_path_outcome outcome;
    plas_pushover before; /* the last pass that ended well; only its path and factors are kept */
} analysis;

static int followed_unknown(const analysis *a) {
    return PLAS_NODE_DOFS * a->options->node + (int)a->options->dof;
}

static plas_status record(void *data, double reach) {
    analysis *a = data;
    plas_pushover *result = a->result;
    const plas_model *model = &a->mesh.model;
    plas_path_point *path = plas_list_grow(result->path, result->count, sizeof *path);
    if (!path)
        return PLAS_NO_MEMORY;
    result->u_end = model->committed[followed_unknown(a)];
    result->factor_end = model->committed[plas_factor_offset(model, PLAS_SCALED)];
    result->path = path;
    path[result->count++] = (plas_path_point){result->u_end, result->factor_end, reach};
    double sign = result->count > 1 ? copysign(1, path[1].factor) : 0;
    if (result->count == 1 || sign * result->factor_end > sign * result->factor) {
        result->factor = result->factor_end;
        result->u_peak = result->u_end;
    }
    /* Every step of the solver's own, and as many of those that were asked for. */
    if (a->spacing == 0 || a->options->steps < 32 || result->count % (a->options->steps / 16) == 0)
        plas_frame_mesh_rate(&a->mesh, a->coarseness);
    return PLAS_OK;
}

static int member_in_trouble(const plas_model *model) {
    int member = 0;
    while (member + 1 < model->chain_count &&
           model->chains[member + 1].first <= model->worst_element)
        member++;
    return member;
}

static plas_status explain(const analysis *a) {
    plas_fault fault = {.node = a->options->node,
                        .member = member_in_trouble(&a->mesh.model),
                        .value = a->result->factor_end};
    switch (a->outcome.end) {
    case PLAS_PATH_STILL:
        fault.reason = "the scaled loads do not move {node} in that direction";
        fault.remedy = "follow a displacement that they cause, or give the frame a lean";
        return plas_fail(a->context, PLAS_INVALID, fault);
    case PLAS_PATH_ASTRAY:
        fault.reason = "the frame gives way at a load factor of {value} in a shape that does not "
                       "take {node} as far as `to`";
        fault.remedy = "follow a node that moves in the collapse, or leave out `to`";
        break;
    case PLAS_PATH_TOPPLED:
        fault.reason = "no equilibrium takes {node} as far as `to`: after a peak factor of "
                       "{value} it turns back, and the frame collapses under its constant loads";
        fault.remedy = "leave out `to`, or follow a node lower down";
        fault.value = a->result->factor;
        break;
    case PLAS_PATH_STUCK:
    case PLAS_PATH_FORKED:
        fault.reason =
            "no equilibrium was found beyond a load factor of {value}; it fails worst in "
            "{member}";
        fault.remedy = "end sooner with `to`, or give the material a little hardening";
        break;
    default:
        return PLAS_OK;
    }
    return plas_fail(a->context, PLAS_NO_CONVERGENCE, fault);
}

static bool has_constant_load(const plas_frame *frame) {
    for (int i = 0; i < frame->load_count; i++)
        if (frame->loads[i].constant)
            return true;
    return false;
}

static bool strength_is_bounded(const plas_frame_mesh *mesh) {
    for (const plas_fibres *s = mesh->sections; s < mesh->sections + mesh->section_count; s++)
        if (s->section && (!s->yields || isinf(plas_fibres_strength(s, 1, true))))
            return false;
    return true;
}

static plas_status push(analysis *a) {
    plas_model *model = &a->mesh.model;
    int level = a->plan.level;
    double carried = has_constant_load(a->frame) ? plas_apply_constant_loads(model, 4 << level) : 1;
    if (carried < 1) {
        plas_frame_mesh_rate(&a->mesh, a->coarseness);
        return model->full
                   ? plas_fail_full(a->context)
                   : plas_fail(a->context, PLAS_COLLAPSE,
                               (plas_fault){.reason = "the frame gives way under {value}% of "
                                                      "the constant loads alone",
                                            .remedy = "lighten them, or let them be scaled",
                                            .value = fmin(round(100 * carried), 99)});
    }
    double distance = fabs(a->to - model->committed[followed_unknown(a)]);
    if (a->options->steps > 0 && a->before.count > 0 && distance > 0)
        a->spacing = distance / a->options->steps;
    plas_path_plan plan = {.followed = followed_unknown(a),
                           .to = a->to,
                           .spacing = a->spacing,
                           .fall = FALL,
                           .size = plas_frame_size(a->frame),
                           .chord_tolerance = 2 * plas_level_error(level),
                           .peak_tolerance = 0.5 * plas_level_error(level),
                           .least_steps = 4 << level,
                           .has_plateau = strength_is_bounded(&a->mesh),
                           .most_steps = a->most_steps,
                           .imperfect = a->plan.nudge != 0,
                           .expected_peak = a->before.count ? fabs(a->before.factor) : 0,
                           .guide = a->before.path,
                           .guide_count = a->spacing > 0 ? 0 : a->before.count,
                           .record = record,
                           .data = a};
    plas_status status = plas_follow_path(model, &plan, &a->outcome, a->context);
    plas_frame_mesh_rate(&a->mesh, a->coarseness);
    /* With no given end, a path that is past its peak has answered what was asked. */
    a->result->cut_short =
        a->most_steps > 0 ||
        (a->outcome.end == PLAS_PATH_STUCK && isnan(a->options->to) &&
         fabs(a->result->factor_end) < fabs(a->result->factor) && a->outcome.falling);
    bool own_end = isnan(a->options->to) &&
                   (a->outcome.end == PLAS_PATH_ASTRAY || a->outcome.end == PLAS_PATH_TOPPLED);
    return status == PLAS_OK && !a->result->cut_short && !own_end ? explain(a) : status;
}

static plas_status run_pass(analysis *a) {
    plas_pushover *result = a->result;
    result->count = 0;
    a->outcome = (plas_path_outcome){.end = PLAS_PATH_STUCK, .unstable_from = NAN};
    for (int m = 0; m < a->frame->member_count; m++)
        a->coarseness[m] = 0;
    plas_frame_mesh_release(&a->mesh);
    plas_status status = plas_frame_mesh_build(a->frame, &a->plan, &a->mesh, a->context);
    if (status == PLAS_OK)
        status = push(a);
    result->rising = a->outcome.rising && a->outcome.end != PLAS_PATH_LEVEL;
    result->accuracy.passes++;
    result->accuracy.steps = a->outcome.steps;
    result->accuracy.elements = a->mesh.model.element_count;
    result->accuracy.iterations += a->mesh.model.iterations;
    return status;
}

/* A perfect frame that comes to a fork is run again with a slight imperfection, which is reversed
 * if it sends the frame away from `to`. */
static plas_status run_level(analysis *a) {
    plas_status status = run_pass(a);
    bool undecided = a->outcome.end == PLAS_PATH_FORKED || a->outcome.end == PLAS_PATH_STILL;
    if (!undecided || a->plan.nudge != 0 || a->options->first_order)
        return status;
    a->plan.nudge = a->to < 0 ? -PLAS_PUSHOVER_NUDGE : PLAS_PUSHOVER_NUDGE;
    if (a->before.count > 0) {
        a->before.count = 0;
        a->to = a->options->to;
        a->spacing = 0;
    }
    status = run_pass(a);
    if (status != PLAS_NO_CONVERGENCE || !(a->result->u_end * a->to < 0))
        return status;
    a->plan.nudge *= -1;
    return run_pass(a);
}

/* Equal steps need an end: that of the first pass, if it was as far as the node got. */
static void fix_the_end(analysis *a) {
    const plas_pushover *result = a->result;
    double start = result->path[0].u, furthest = 0;
    double sign = copysign(1, result->path[result->count > 1].u - start);
    for (int i = 0; i < result->count; i++)
        furthest = fmax(furthest, sign * (result->path[i].u - start));
    bool advancing = result->count > 1 && sign * (result->u_end - start) >= furthest &&
                     sign * (result->u_end - result->path[result->count - 2].u) > 0.01 * furthest;
    if (advancing)
        a->to = result->u_end;
    else
        a->spacing = 0.95 * furthest / a->options->steps;
}

static void keep_for_comparison(analysis *a) {
    plas_path_point *spare = a->before.path;
    if (a->before.count == 0 && isnan(a->to) && a->options->steps > 0)
        fix_the_end(a);
    a->before = *a->result;
    a->result->path = spare;
    a->result->count = 0;
}

static void refine(analysis *a) {
    double allowed = 0.25 * plas_level_error(a->plan.level);
    for (int m = 0; m < a->frame->member_count; m++) {
        int times = a->coarseness[m] > 30 * allowed ? 4 : a->coarseness[m] > allowed ? 2 : 1;
        /* Two halves would hardly differ from the whole, where it yields at its ends. */
        if (times == 2 && a->pieces[m] == 1)
            times = 4;
        a->pieces[m] = a->pieces[m] * times < MOST_PIECES ? a->pieces[m] * times : MOST_PIECES;
    }
    a->plan.level++;
}

/* Past the peak, parts of a frame that are about equally weak compete to give way, and which of
 * them wins may hang on less than any pass resolves. The pass is run again as far as it is sure. */
static plas_status cut_short(analysis *a, const plas_comparison *comparison) {
    a->most_steps = comparison->agreed - 1;
    a->result->accuracy.error = plas_estimate_error(comparison->agreed_error, a->plan.level);
    return run_pass(a);
}

static plas_status fail_unsettled(const analysis *a, const plas_comparison *comparison) {
    if (!comparison->peak_agreed)
        return plas_fail_tolerance(a->context, a->result->accuracy.error);
    return plas_fail(
        a->context, PLAS_NO_CONVERGENCE,
        (plas_fault){.reason =
                         "past the peak the path does not settle beyond a load factor of {value}: "
                         "parts of the frame that are about equally weak compete to give way",
                     .remedy = "leave out `to`, or ask for a wider tolerance",
                     .value = a->result->path[comparison->agreed - 1].factor});
}

/* In about nanoseconds. It is counted and not timed, so that the
 * answer is the same on any machine. */
static double effort_of(const plas_model *model) {
    double fibres = 0;
    for (int s = 0; s < model->yielded_count; s++) {
        const plas_fibres *section = model->elements[model->yielded[s].element].fibres;
        fibres += section->count * (section->group_count && section->groups->table ? 10 : 2);
    }
    return (double)model->iterations * (fibres + 300.0 * model->element_count);
}

static plas_status converge(analysis *a, double tolerance) {
    plas_pushover *result = a->result;
    int first = a->plan.level, failures = 0;
    int last = first + MOST_REFINEMENTS < PLAS_FIBRE_MAX_LEVEL ? first + MOST_REFINEMENTS
                                                               : PLAS_FIBRE_MAX_LEVEL;
    for (;; refine(a)) {
        plas_status status = run_level(a);
        /* A finer pass may find a way, and is needed to confirm a collapse. */
        if ((status == PLAS_NO_CONVERGENCE || status == PLAS_COLLAPSE) && failures++ == 0 &&
            a->plan.level < last)
            continue;
        if (status != PLAS_OK)
            return status;
        plas_comparison comparison = {.error = NAN};
        if (a->before.count > 0) {
            comparison = plas_compare_paths(&a->before, result, !isnan(a->to), tolerance);
            result->accuracy.error = plas_estimate_error(comparison.error, a->plan.level);
            if (result->accuracy.error <= tolerance)
                return PLAS_OK;
        }
        double effort = effort_of(&a->mesh.model);
        bool refined = a->plan.level >= first + 2, spent = a->plan.level == last;
        if (comparison.peak_agreed && isnan(a->options->to) &&
            (spent || (refined && effort > TAIL_EFFORT)))
            return cut_short(a, &comparison);
        if (spent || (refined && a->before.count > 0 && effort > MOST_EFFORT))
            return fail_unsettled(a, &comparison);
        keep_for_comparison(a);
    }
}

static plas_status check_options(const plas_frame *frame, const plas_pushover_options *options,
                                 plas_context *context) {
    plas_fault fault = {.node = options->node};

    if (options->node < 0 || options->node >= frame->node_count || options->dof > PLAS_UY)
        fault.reason = "the node or the direction to follow is not in the frame";
    else if (frame->nodes[options->node].held[options->dof]) {
        fault.reason = "{node} is held by its support in the direction to follow";
        fault.remedy = "follow a displacement that is free";
    } else if (fabs(options->to) > 10 * plas_frame_size(frame)) {
        fault.reason = "`to` is many times the size of the frame";
        fault.remedy = "check its unit";
    } else if (options->steps < 0 || options->steps > PLAS_PUSHOVER_MAX_STEPS)
        fault.reason = "steps must be from 1 to 100000";
    else if (!(fabs(options->lean) <= PLAS_PUSHOVER_MAX_LEAN)) {
        fault.reason = "a lean is a slope of at most 1/5";
        fault.remedy = "write it as a ratio, such as 1/200";
    }
    return fault.reason ? plas_fail(context, PLAS_INVALID, fault) : PLAS_OK;
}

static plas_status check(const plas_frame *frame, const plas_pushover_options *options,
                         plas_context *context) {
    plas_status status = plas_frame_check(frame, context);
    if (status == PLAS_OK)
        status = plas_frame_require(frame, PLAS_NEED_STIFFNESS, context);
    if (status == PLAS_OK)
        status = plas_frame_require_scaled_load(frame, context);
    return status == PLAS_OK ? check_options(frame, options, context) : status;
}

plas_status plas_pushover_solve(const plas_frame *frame, const plas_pushover_options *options,
                                plas_pushover *result, plas_context *context) {
    *result = (plas_pushover){.accuracy.error = NAN, .unstable_from = NAN};
    analysis a = {.frame = frame,
                  .options = options,
                  .context = context,
                  .result = result,
                  .to = options->to};
    double tolerance = options->tolerance;
    plas_status status = check(frame, options, context);
    if (status == PLAS_OK)
        status = plas_plan_passes(&tolerance, &a.plan.level, context);
    if (status != PLAS_OK)
        return status;
    a.plan.kinematics = options->first_order ? PLAS_FIRST_ORDER : PLAS_LARGE_DISPLACEMENTS;
    a.plan.lean = options->lean;
    a.plan.pieces = a.pieces = calloc((size_t)frame->member_count, sizeof *a.pieces);
    a.coarseness = calloc((size_t)frame->member_count, sizeof *a.coarseness);
    for (int m = 0; a.pieces && m < frame->member_count; m++)
        a.pieces[m] = (frame->members[m].bow != 0 ? 4 : 1) << a.plan.level / 2;
    status = a.pieces && a.coarseness ? converge(&a, tolerance) : PLAS_NO_MEMORY;
    result->nudged = a.plan.nudge != 0;
    result->unstable_from = a.outcome.unstable_from;

    if (result->count > 0 && (status == PLAS_OK || status == PLAS_NO_CONVERGENCE) &&
        plas_frame_mesh_report(&a.mesh, frame, result) != PLAS_OK)
        status = PLAS_NO_MEMORY;
    plas_frame_mesh_release(&a.mesh);
    free(a.before.path);
    free(a.pieces);
    free(a.coarseness);
    return status;
}

void plas_pushover_free(plas_pushover *result) {
    free(result->path);
    free(result->displacements);
    free(result->reactions);
    free(result->members);
    free(result->stations);
    *result = (plas_pushover){.count = 0};
}
