#include "runtime/material/uniaxial.h"

#include "runtime/material/curve_internal.h"

#include <math.h>
#include <stdlib.h>

enum {
    CURVE_POINTS = 40,       /* along the plastic part of one leg of a smooth law */
    MOST_CURVE_POINTS = 4000 /* in all: a long record is dense enough without them */
};

static const double LARGEST_STRAIN = 1e6; /* far past meaning, and short of overflow */

typedef struct {
    const plas_material *material;
    plas_material_state state;
    plas_uniaxial_point now;
} specimen;

typedef struct {
    plas_uniaxial_point *points;
    int count, capacity;
    bool out_of_memory;
} record;

static void keep(record *path, plas_uniaxial_point point) {
    const plas_uniaxial_point *last = path->count ? &path->points[path->count - 1] : NULL;
    if (last && last->leg == point.leg &&
        fabs(last->strain - point.strain) <= 1e-12 * fabs(point.strain) &&
        fabs(last->stress - point.stress) <= 1e-12 * fabs(point.stress))
        path->count--;
    if (path->count == path->capacity) {
        int capacity = 2 * path->capacity + 64;
        plas_uniaxial_point *grown = realloc(path->points, (size_t)capacity * sizeof *grown);
        if (!grown) {
            path->out_of_memory = true;
            return;
        }
        path->points = grown;
        path->capacity = capacity;
    }
    path->points[path->count++] = point;
}

static specimen strained(specimen s, double strain) {
    if (strain == s.now.strain)
        return s;
    plas_material_response r = plas_material_update(s.material, s.state, strain, 0);
    s.now.dissipated += plas_material_dissipation(s.material, s.state, r.state);
    s.now.plastic_work += plas_material_plastic_work(s.material, s.state, r.state);
    s.now.strain = strain;
    s.now.stress = r.stress;
    s.now.plastic_strain = r.state.plastic;
    s.state = r.state;
    return s;
}

static double elastic_strain(const plas_material *m, double stress) {
    return isnan(m->E) ? 0 : stress / m->E;
}

static double yield_stress(const specimen *s, double sign) {
    double lowest, highest;
    plas_material_elastic_range(s->material, s->state, &lowest, &highest);
    return sign > 0 ? highest : lowest;
}

/* The strain at which a multilinear curve next reaches `stress`, and the most it still reaches. */
static double climb(const plas_material *m, double strain, double stress, double *limit) {
    double from = *limit = plas_material_stress(m, strain, NULL);
    for (int i = 0; i < m->count; i++) {
        if (m->strains[i] <= strain)
            continue;
        if (m->stresses[i] >= stress)
            return strain + (m->strains[i] - strain) * (stress - from) / (m->stresses[i] - from);
        strain = m->strains[i];
        from = m->stresses[i];
        *limit = fmax(*limit, from);
    }
    return NAN;
}

/* The least change of strain that gives this stress; NAN, with the limit, when none does. */
static double strain_for(const specimen *s, double stress, double *limit) {
    const plas_material *m = s->material;
    double sign = stress < s->now.stress ? -1 : 1, yield = yield_stress(s, sign);
    double flow = 0, virgin;
    *limit = plas_material_strength(m, sign);
    if (sign * (stress - yield) <= 1e-14 * fabs(stress))
        return s->state.plastic + elastic_strain(m, stress);
    if (m->law == PLAS_LAW_BILINEAR && m->Et > 0) {
        flow = (stress - yield) * (1 / m->Et - 1 / m->E);
    } else {
        if (m->law == PLAS_LAW_MULTILINEAR)
            virgin =
                climb(m, plas_material_strain_leaving(m, s->state.memory), fabs(stress), limit);
        else
            virgin = fabs(plas_material_strain(m, stress));
        flow = sign * (virgin - elastic_strain(m, fabs(stress)) - s->state.memory);
    }
    return s->state.plastic + flow + elastic_strain(m, stress);
}

/* The points strictly inside a leg that flows. */
static void trace_leg(record *path, specimen from, double strain, int curve_points) {
    const plas_material *m = from.material;
    double sign = strain < from.now.strain ? -1 : 1;
    plas_uniaxial_point onset = from.now;
    onset.stress = yield_stress(&from, sign);
    onset.strain = from.state.plastic + elastic_strain(m, onset.stress);
    if (fabs(onset.stress - from.now.stress) > 1e-12 * fabs(onset.stress))
        keep(path, onset);
    for (int i = 0; i < m->count; i++) {
        double corner = from.state.plastic + sign * (m->strains[i] - from.state.memory);
        if (sign * (strain - corner) <= 0)
            break;
        if (sign * (corner - onset.strain) > 0)
            keep(path, strained(from, corner).now);
    }
    for (int i = 1; i < curve_points && !plas_material_is_piecewise_linear(m); i++) {
        double share = (double)i / curve_points; /* squared, to crowd them at the knee */
        keep(path, strained(from, onset.strain + (strain - onset.strain) * share * share).now);
    }
}

static plas_status fail_at(plas_context *context, plas_status status, int index, double value,
                           const char *reason, const char *remedy) {
    return plas_fail(
        context, status,
        (plas_fault){.reason = reason, .remedy = remedy, .index = index, .value = value});
}

static plas_status run(const plas_uniaxial *test, specimen *s, record *path,
                       plas_context *context) {
    if (test->count < 1 || test->count > PLAS_MAX_TURNING_POINTS)
        return fail_at(context, test->count < 1 ? PLAS_INVALID : PLAS_TOO_LARGE, 0, 0,
                       "the test needs from 1 to a million turning points",
                       "list where the loading reverses, and where it ends");
    int curve_points = (int)fmin(CURVE_POINTS, (double)MOST_CURVE_POINTS / test->count);
    for (int i = 0; i < test->count; i++) {
        if (i % 1024 == 1023 && !plas_keep_going(context, (double)i / test->count))
            return PLAS_INTERRUPTED;
        double target = test->targets[i], limit = 0;
        bool by_stress = test->control == PLAS_CONTROL_STRESS;
        double strain = by_stress ? strain_for(s, target, &limit) : target;
        if (isnan(strain) && isfinite(target))
            return fail_at(
                context, PLAS_COLLAPSE, i, copysign(limit, target),
                "turning point {index} cannot be reached: the stress is limited to {value}",
                "stay inside that limit, or control the strain instead");
        if (!(fabs(strain) <= LARGEST_STRAIN))
            return fail_at(context, PLAS_INVALID, i, 0,
                           "turning point {index} needs an absurdly large strain",
                           "check its unit");
        s->now.leg = i + 1;
        specimen next = strained(*s, strain);
        if (by_stress)
            next.now.stress = target;
        if (path && next.state.plastic != s->state.plastic)
            trace_leg(path, *s, strain, curve_points);
        if (path)
            keep(path, next.now);
        *s = next;
    }
    return path && path->out_of_memory ? PLAS_NO_MEMORY : PLAS_OK;
}

/* Under slow loading an overstress material is perfectly plastic. */
static plas_material slowly(const plas_material *material) {
    plas_material slow = *material;
    if (slow.law == PLAS_LAW_OVERSTRESS)
        slow.law = PLAS_LAW_PLASTIC;
    return slow;
}

plas_status plas_uniaxial_end(const plas_uniaxial *test, plas_uniaxial_point *end,
                              plas_context *context) {
    plas_material material = slowly(test->material);
    specimen s = {.material = &material};
    plas_status status = run(test, &s, NULL, context);
    *end = s.now;
    return status;
}

plas_status plas_uniaxial_path(const plas_uniaxial *test, plas_uniaxial_point **points, int *count,
                               plas_context *context) {
    plas_material material = slowly(test->material);
    specimen s = {.material = &material};
    record path = {0};
    keep(&path, s.now);
    plas_status status = run(test, &s, &path, context);
    if (status != PLAS_OK) {
        free(path.points);
        path = (record){0};
    }
    *points = path.points;
    *count = path.count;
    return status;
}
