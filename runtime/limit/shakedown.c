#include "runtime/limit/shakedown.h"

#include "runtime/core/numeric.h"
#include "runtime/frame/elastic.h"
#include "runtime/limit/collapse_internal.h"

#include <math.h>
#include <stdlib.h>

/* A residual force under this share of the strength is none. */
static const double ROUND_OFF = 1e-12;

/* Pattern 0 is the sum of the scaled loads that do not vary; each varying group is another. */
typedef struct {
    const plas_frame *frame;
    plas_collapse collapse;
    plas_program program;
    int *pattern_of; /* each load; -1 for a constant one */
    plas_range *ranges;
    plas_basic_forces *elastic; /* under the constant loads */
    plas_pool pool;
} envelope;

static plas_status assign_patterns(envelope *e, plas_context *context) {
    const plas_frame *frame = e->frame;
    int *groups = plas_pool_take(&e->pool, frame->load_count + 1, sizeof(int));
    e->pattern_of = plas_pool_take(&e->pool, frame->load_count, sizeof(int));
    e->ranges = plas_pool_take(&e->pool, frame->load_count + 1, sizeof(plas_range));
    if (e->pool.failed)
        return PLAS_NO_MEMORY;
    int count = 1, stretches = plas_program_sites(&e->program) / PLAS_SITES;
    e->ranges[0] = (plas_range){1, 1};
    for (int i = 0; i < frame->load_count; i++) {
        const plas_load *load = &frame->loads[i];
        if (!load->constant && !(load->min <= load->max && isfinite(load->max - load->min)))
            return plas_fail(
                context, PLAS_INVALID,
                (plas_fault){.reason = "load {index} has `min` above `max`", .index = i});
        e->pattern_of[i] = load->constant ? -1 : 0;
        if (load->constant || load->min == load->max)
            continue;
        int pattern = count - 1;
        while (pattern > 0 && groups[pattern] != load->group)
            pattern--;
        if (pattern == 0) {
            if (count > PLAS_MAX_ENVELOPE / stretches)
                return plas_fail(context, PLAS_TOO_LARGE,
                                 (plas_fault){.reason = "too many loads vary by themselves for a "
                                                        "structure of this size",
                                              .remedy = "let fewer vary, or vary them together"});
            pattern = count++;
            groups[pattern] = load->group;
            e->ranges[pattern] = (plas_range){load->min, load->max};
        }
        e->pattern_of[i] = pattern;
    }
    e->program.pattern_count = count;
    e->program.ranges = e->ranges;
    return PLAS_OK;
}

static void store_pattern(const plas_loading *loading, const plas_basic_forces *forces, int stride,
                          plas_stretch *pattern) {
    for (int m = 0; m < loading->frame->member_count; m++)
        for (int i = loading->first[m]; i < loading->first[m + 1]; i++)
            pattern[stride * i] =
                plas_add_basic_forces(loading->stretches[i], forces[m], loading->axes[m].length);
}

static plas_status solve_patterns(envelope *e, plas_context *context) {
    const plas_frame *frame = e->frame;
    int count = e->program.pattern_count, stretches = plas_program_sites(&e->program) / PLAS_SITES;
    plas_stretch *patterns = plas_pool_take(&e->pool, count * stretches, sizeof *patterns);
    double *multipliers = plas_pool_take(&e->pool, frame->load_count, sizeof(double));
    e->elastic = plas_pool_take(&e->pool, frame->member_count, sizeof *e->elastic);
    if (e->pool.failed)
        return PLAS_NO_MEMORY;
    plas_linear_frame *linear = NULL;
    plas_status status = plas_linear_frame_create(frame, &linear, context);
    for (int pattern = 0; pattern < count && status == PLAS_OK; pattern++) {
        for (int i = 0; i < frame->load_count; i++)
            multipliers[i] = e->pattern_of[i] != pattern ? 0 : pattern ? 1 : frame->loads[i].max;
        plas_loading_combine(e->collapse.scaled, multipliers);
        status =
            plas_keep_going(context, (double)pattern / count)
                ? plas_linear_frame_solve(linear, e->collapse.scaled, e->elastic, NULL, context)
                : PLAS_INTERRUPTED;
        store_pattern(e->collapse.scaled, e->elastic, count, &patterns[pattern]);
    }
    if (status == PLAS_OK)
        status = plas_linear_frame_solve(linear, e->collapse.constant, e->elastic, NULL, context);
    plas_linear_frame_free(linear);
    e->program.patterns = patterns;
    e->program.nodal = NULL;
    return status;
}

/* The range of force over which no fibre yields both ways, whatever stress is locked in. */
static double elastic_range(const plas_member *member) {
    const plas_section *section = member->section;
    if (!plas_member_bends(member))
        return section->Np + section->Np_compression;
    if (section->has_shape && section->material_count == 1)
        return (section->Np + section->Np_compression) / section->A * section->Wel;
    double range = section->Mel + section->Mel_hogging;
    return isnan(range) ? section->Mp + section->Mp_hogging : range;
}

typedef struct {
    const plas_program *program;
    int stretch;
    plas_facet share; /* of the elastic range */
} swing;

static double probe_swing(const void *data, double at, double span) {
    const swing *s = data;
    const plas_program *program = s->program;
    double sum = 0;
    for (int i = 1; i < program->pattern_count; i++) {
        plas_forces forces =
            plas_forces_at(&program->patterns[program->pattern_count * s->stretch + i], at, span);
        sum +=
            fabs(plas_reach(s->share, forces)) * (program->ranges[i].max - program->ranges[i].min);
    }
    return sum;
}

/* The factor at which some place first yields both ways; `unit` keeps the search near 1. */
static double alternating_factor(const envelope *e, double unit, plas_shakedown *result) {
    const plas_loading *loading = e->collapse.constant;
    double widest = 1e-9;
    result->member = -1;
    for (int m = 0; m < e->frame->member_count; m++) {
        const plas_member *member = &e->frame->members[m];
        if (member->type == PLAS_MEMBER_RIGID)
            continue;
        bool bends = plas_member_bends(member);
        double share = unit / elastic_range(member);
        swing s = {&e->program, 0, {bends ? 0 : share, bends ? share : 0, 0}};
        for (s.stretch = loading->first[m]; s.stretch < loading->first[m + 1]; s.stretch++) {
            const plas_stretch *stretch = &loading->stretches[s.stretch];
            double at, width = plas_highest_point(probe_swing, &s, stretch->from, stretch->to,
                                                  widest, &at);
            if (width <= widest)
                continue;
            widest = width;
            result->member = m;
            result->at = bends ? at : loading->axes[m].length / 2;
        }
    }
    return result->member < 0 ? INFINITY : unit / widest;
}

static double elastic_excess(double factor, void *data) {
    const envelope *e = data;
    const plas_solution elastic = {.forces = e->elastic, .unknowns = &factor};
    return plas_find_cuts(&e->program, &elastic, -0.1, NULL, NULL);
}

static double first_hinge(envelope *e, double shakedown) {
    double factor = 0;
    if (elastic_excess(0, e) >= 0)
        return 0;
    if (elastic_excess(shakedown, e) <= 0)
        return shakedown;
    return plas_root(elastic_excess, e, 0, shakedown, 1e-12, &factor) == PLAS_OK ? factor : NAN;
}

/* Bit i of `corner` puts pattern i + 1 at its greatest multiplier; -1 puts all there. */
static void load_corner(const envelope *e, int corner, plas_load *loads) {
    for (int i = 0; i < e->frame->load_count; i++) {
        int pattern = e->pattern_of[i];
        loads[i] = e->frame->loads[i];
        if (pattern == 0)
            loads[i] = plas_times_load(loads[i], loads[i].max);
        else if (pattern > 0)
            loads[i] = plas_times_load(loads[i], corner < 0 || corner >> (pattern - 1) & 1
                                                     ? e->ranges[pattern].max
                                                     : e->ranges[pattern].min);
    }
}

/* Collapse comes first at a corner of the loads' ranges. When there are too many to try, the
 * caveats come from the one with every load at its greatest. */
static plas_status least_collapse(envelope *e, plas_shakedown *result, plas_context *context) {
    int varying = e->program.pattern_count - 1;
    bool all = varying <= 2 || ldexp(e->frame->member_count, varying) <= PLAS_MAX_COMBINATIONS;
    plas_frame frame = *e->frame;
    plas_load *loads = plas_pool_take(&e->pool, frame.load_count, sizeof *loads);
    frame.loads = loads;
    plas_status status = loads ? PLAS_OK : PLAS_NO_MEMORY;
    result->factor_limit = INFINITY;
    for (int corner = all ? 1 << varying : 1; corner-- > 0 && status == PLAS_OK;) {
        load_corner(e, all ? corner : -1, loads);
        plas_limit limit;
        status = plas_limit_if_any(&frame, &limit, context);
        if (status == PLAS_OK && limit.factor < result->factor_limit) {
            result->factor_limit = limit.factor;
            result->caveats = PLAS_NO_CAVEATS;
            status = plas_add_caveats(&limit, &result->caveats, context);
        }
        plas_limit_free(&limit);
    }
    if (!all)
        result->factor_limit = NAN;
    return status;
}

static double difference(double a, double b, double strength) {
    return fabs(a - b) <= ROUND_OFF * fmax(fabs(b), strength) ? 0 : a - b;
}

static plas_status keep_residual(const envelope *e, const plas_solution *solution,
                                 plas_shakedown *result) {
    plas_basic_forces *forces = solution->forces;
    double size = plas_frame_size(e->frame);
    for (int m = 0; m < e->frame->member_count; m++) {
        const plas_member *own = &e->frame->members[m];
        double Mp = own->type == PLAS_MEMBER_FRAME ? own->section->Mp : 0;
        forces[m].N = difference(forces[m].N, e->elastic[m].N, Mp / size);
        forces[m].M_start = difference(forces[m].M_start, e->elastic[m].M_start, Mp);
        forces[m].M_end = difference(forces[m].M_end, e->elastic[m].M_end, Mp);
    }
    return plas_frame_state_create(e->frame, 0, 0, forces, &result->residual);
}

/* Alternating yield has no residual forces to choose, so it caps the factor of the program. */
static plas_status apply_theorems(envelope *e, plas_solution *solution, plas_shakedown *result,
                                  plas_context *context) {
    double rough = alternating_factor(e, 1, result);
    double alternating = isinf(rough) ? rough : alternating_factor(e, rough, result);
    e->program.ceiling = isinf(alternating) ? 0 : alternating;
    plas_status status = plas_program_solve(&e->program, solution, context);
    if (status != PLAS_OK)
        return status == PLAS_OUT_OF_RANGE ? plas_never_collapses(context) : status;
    result->lower =
        plas_static_bound(&e->program, solution, e->collapse.constant, e->collapse.reserve);
    if (solution->unknowns[0] >= alternating * (1 - 1e-9)) {
        result->mode = PLAS_SHAKEDOWN_ALTERNATING;
        result->upper = alternating;
        plas_point place = plas_point_along(e->frame, result->member, result->at);
        result->x = place.x;
        result->y = place.y;
    } else {
        result->upper = plas_kinematic_bound(&e->program, solution);
        result->member = -1;
        result->at = result->x = result->y = NAN;
    }
    status = plas_check_bounds(result->lower, result->upper, solution->unknown_unit, context);
    result->factor = result->upper = fmax(0, result->upper);
    result->lower = fmin(result->lower, result->upper);
    return status;
}

static plas_status analyse(envelope *e, plas_shakedown *result, plas_context *context) {
    plas_solution solution = {0};
    e->program = e->collapse.program;
    plas_status status = assign_patterns(e, context);
    if (status == PLAS_OK)
        status = solve_patterns(e, context);
    if (status == PLAS_OK)
        status = apply_theorems(e, &solution, result, context);
    if (status == PLAS_OK)
        status = keep_residual(e, &solution, result);
    plas_solution_free(&solution);
    if (status == PLAS_OK)
        status = least_collapse(e, result, context);
    if (status != PLAS_OK)
        return status;
    result->factor_first = first_hinge(e, result->factor);
    if (result->factor_limit <= result->factor * (1 + PLAS_LIMIT_AGREEMENT)) {
        result->mode = PLAS_SHAKEDOWN_COLLAPSE;
        result->member = -1;
        result->at = result->x = result->y = NAN;
        return plas_check_bounds(result->factor_limit, result->factor, 0, context);
    }
    return PLAS_OK;
}

plas_status plas_shake_down(const plas_frame *frame, plas_shakedown *shakedown,
                            plas_context *context) {
    *shakedown = (plas_shakedown){.caveats = PLAS_NO_CAVEATS};
    plas_status status = plas_check_collapsible(frame, context);
    for (int m = 0; status == PLAS_OK && m < frame->member_count; m++)
        if (frame->members[m].type == PLAS_MEMBER_CABLE)
            status = plas_fail(
                context, PLAS_OUT_OF_RANGE,
                (plas_fault){.reason = "{member} is a cable, and the shakedown theorems do not "
                                       "hold for members that go slack",
                             .remedy = "make it type=truss if it always stays taut",
                             .member = m});
    envelope e = {.frame = frame};
    if (status == PLAS_OK)
        status = plas_collapse_create(frame, PLAS_INTERACTION_NONE, &e.collapse, context);
    if (status == PLAS_OK)
        status = analyse(&e, shakedown, context);
    plas_collapse_free(&e.collapse);
    plas_pool_free(&e.pool);
    if (status != PLAS_OK)
        plas_shakedown_free(shakedown);
    return status;
}

void plas_shakedown_free(plas_shakedown *shakedown) {
    plas_frame_state_free(shakedown->residual);
    *shakedown = (plas_shakedown){0};
}
