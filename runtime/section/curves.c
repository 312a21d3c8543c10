#include "runtime/section/curves.h"

#include "runtime/core/numeric.h"
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stddef.h>

/* Past 2^this yield curvatures the section is fully plastic to rounding. */
enum { MAX_DOUBLINGS = 24 };

typedef struct {
    const plas_section *section;
    double N, eps;
    bool second; /* watch the side that is farther from yield, not the nearer */
    plas_section_response response;
} bending;

static double past_yield(double kappa, void *data) {
    bending *b = data;
    double top, bottom;
    if (plas_section_bend(b->section, b->N, kappa, &b->eps, &b->response) != PLAS_OK)
        return NAN;
    plas_body_utilisation(b->section->body, b->eps, kappa, &top, &bottom);
    return (b->second ? fmin(top, bottom) : fmax(top, bottom)) - 1;
}

/* The curvature of that sign at which the watched side yields; `b` is left in that state. */
static double find_yield(bending *b, int sign) {
    double near = 0, far = sign * plas_section_yield_curvature(b->section), kappa;
    if (!b->section->body->elastic || !(past_yield(near, b) < -1e-12))
        return NAN;
    for (int i = 0; past_yield(far, b) < 0; i++) {
        if (i == MAX_DOUBLINGS)
            return NAN;
        near = far;
        far *= 2;
    }
    if (plas_root(past_yield, b, near, far, 1e-12, &kappa) != PLAS_OK ||
        !(fabs(past_yield(kappa, b)) < 1e-6))
        return NAN;
    return kappa;
}

double plas_section_second_yield_moment(const plas_section *section, double N, int sign,
                                        double *kappa) {
    bending b = {.section = section, .N = N, .second = true};
    double found = section->has_shape ? find_yield(&b, sign) : NAN;
    if (kappa)
        *kappa = found;
    return isnan(found) ? NAN : b.response.M;
}

double plas_section_yield_curvature(const plas_section *section) {
    if (isnan(section->Mel) || isnan(section->EI) || !section->has_shape)
        return PLAS_PROOF_STRAIN / fmax(section->top, -section->bottom);
    return section->Mel / section->body->EI;
}

plas_status plas_section_curvature_at(const plas_section *section, double N, double kappa,
                                      plas_curvature_point *near) {
    plas_section_response r;
    plas_status status = plas_section_bend(section, N, kappa, &near->eps, &r);
    if (status != PLAS_OK)
        return status;
    near->kappa = kappa;
    near->M = fabs(r.M) < 1e-13 * fabs(N) * section->top ? 0 : r.M;
    if (fabs(near->eps) < 1e-13 * fabs(kappa) * section->top)
        near->eps = 0;
    near->stiffness = r.EA == 0 || isinf(r.EA) ? r.EI : r.EI - r.ES * r.ES / r.EA;
    if (fabs(near->stiffness) < 1e-13 * r.EI)
        near->stiffness = 0;
    /* A point that was placed at the start of yield counts as still short of it. */
    near->yielded = section->body->elastic
                        ? plas_section_yielded(section, near->eps * (1 - 1e-9), kappa * (1 - 1e-9))
                        : 0;
    return PLAS_OK;
}

/* Tenths of the yield curvature at first, then steps that widen as the curve flattens. */
static int list_curvatures(double unit, double last, double *curvatures) {
    int count = 0, room = PLAS_CURVATURE_POINTS - 3;
    double reach = last / unit;
    if (reach < 2 || reach > 100) {
        for (; count < 40; count++)
            curvatures[count] = last * pow(count / 40.0, reach < 2 ? 1 : 3);
    } else {
        for (int tenths = 0; tenths < 10 * reach * (1 - 1e-9) && count < room;) {
            curvatures[count++] = unit * tenths / 10;
            tenths += tenths < 20    ? 1
                      : tenths < 40  ? 2
                      : tenths < 100 ? 5
                      : tenths < 200 ? 10
                                     : 100;
        }
    }
    curvatures[count++] = last;
    return count;
}

plas_status plas_section_curvature(const plas_section *section, double N, double last,
                                   plas_curvature_point *points, int *count,
                                   plas_context *context) {
    double curvatures[PLAS_CURVATURE_POINTS];
    int sign = last < 0 ? -1 : 1;
    *count = 0;
    if (!section->has_shape || !isfinite(last))
        return PLAS_INVALID;
    int listed = list_curvatures(plas_section_yield_curvature(section), fabs(last), curvatures);
    for (int second = 0; second < 2; second++) {
        double kappa =
            fabs(find_yield(&(bending){.section = section, .N = N, .second = second}, sign));
        bool is_new = kappa < fabs(last);
        for (int i = 0; is_new && i < listed; i++)
            is_new = fabs(curvatures[i] - kappa) > 1e-9 * kappa;
        if (is_new)
            curvatures[listed++] = kappa;
    }
    listed = plas_sort_distinct(curvatures, listed);
    plas_curvature_point point = {0};
    for (int i = 0; i < listed; i++) {
        if (!plas_keep_going(context, (double)i / listed))
            return PLAS_INTERRUPTED;
        plas_status status =
            plas_section_curvature_at(section, N, i ? sign * curvatures[i] : 0, &point);
        if (status != PLAS_OK)
            return status;
        points[(*count)++] = point;
    }
    return PLAS_OK;
}

int plas_section_interaction_forces(const plas_section *section, double *forces) {
    const plas_section_body *body = section->body;
    int count = 0, kept = 0;
    for (int i = -20; i <= 20; i++)
        forces[count++] = (i < 0 ? section->Np_compression : section->Np) * i / 20;
    for (int i = 0; body->point_count <= PLAS_MAX_SUBSTITUTE && i < body->strip_count; i++) {
        if (!plas_strip_is_point(&body->strips[i]))
            continue;
        double y = body->strips[i].y0, heights[] = {y, nextafter(y, INFINITY)};
        for (int k = 0; k < 4; k++) {
            double kappa = k % 2 ? 1 : -1;
            forces[count++] = plas_section_plastic_forces(section, kappa * heights[k / 2], kappa).N;
        }
    }
    count = plas_sort_distinct(forces, count);
    for (int i = 0; i < count; i++) {
        double N = fabs(forces[i]) < 1e-9 * section->Np ? 0 : forces[i];
        if (kept == 0 || N - forces[kept - 1] > 1e-9 * section->Np)
            forces[kept++] = N;
    }
    return kept;
}
