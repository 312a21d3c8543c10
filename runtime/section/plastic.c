/* Full plasticity and first yield. With the neutral axis at y, the stress is a uniform -fc (or fy)
 * plus a block of fy + fc below y, so all follows from the weighted area below a height. */
#include "runtime/section/body_internal.h"

#include "runtime/core/numeric.h"

#include <math.h>
#include <stddef.h>

static const double ROUNDING = 1e-13; /* share of the whole area */

typedef struct {
    const plas_section_body *body;
    bool by_strength; /* weight the area by fy + fc */
    double wanted;
} block;

static plas_moments below(const block *b, double y) {
    plas_moments sum = {0};
    for (const plas_strip *s = b->body->strips; s < b->body->strips + b->body->strip_count; s++) {
        const plas_material *m = &b->body->materials[s->material];
        if (s->y0 < y)
            plas_moments_add(&sum, b->by_strength ? m->fy + m->fc : 1,
                             plas_strip_moments(s, -INFINITY, y));
    }
    return sum;
}

static double excess_below(double y, void *data) {
    const block *b = data;
    return below(b, y).A - b->wanted;
}

/* With the point areas at y itself. */
static double excess_up_to(double y, block *b) {
    return excess_below(nextafter(y, INFINITY), b);
}

/* The height with the wanted area below it: the middle of the gap, if it falls in one. */
static double find_axis(block *b) {
    const plas_section_body *body = b->body;
    const double *levels = body->levels;
    double slack =
        ROUNDING * (b->by_strength ? body->tension.A + body->compression.A : body->section.A);
    int low = 0, high = body->level_count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (excess_up_to(levels[middle], b) >= -slack)
            high = middle;
        else
            low = middle + 1;
    }
    if (excess_up_to(levels[low], b) <= slack) {
        bool gap = low + 1 < body->level_count && excess_below(levels[low + 1], b) <= slack;
        return gap ? (levels[low] + levels[low + 1]) / 2 : levels[low];
    }
    if (low == 0 || excess_below(levels[low], b) <= slack)
        return levels[low];
    double axis = (levels[low - 1] + levels[low]) / 2;
    if (fabs(excess_below(axis, b)) <= slack / 100)
        return axis;
    return plas_root(excess_below, b, levels[low - 1], levels[low], 0, &axis) == PLAS_OK ? axis
                                                                                         : NAN;
}

/* The first moment of the block. What it lacks of the wanted area lies on the axis: part of a
 * point area, or the error of the root, which thus does not reach the moment. */
static double block_moment(block *b, double *axis) {
    *axis = find_axis(b);
    plas_moments part = below(b, *axis);
    return part.S + (b->wanted - part.A) * *axis;
}

double plas_section_plastic_moment(const plas_section *section, double N, int sign, double *axis) {
    const plas_section_body *body = section->body;
    double y = NAN, M = NAN, slack = ROUNDING * (section->Np + section->Np_compression);
    if (section->has_shape && N <= section->Np + slack && N >= -section->Np_compression - slack) {
        block b = {body, true, sign > 0 ? body->compression.A + N : body->tension.A - N};
        double moment = block_moment(&b, &y);
        M = sign > 0 ? body->compression.S - moment : moment - body->tension.S;
        if (fabs(M) < slack * (section->top - section->bottom))
            M = 0;
    }
    if (axis)
        *axis = y;
    return M;
}

plas_forces plas_section_plastic_forces(const plas_section *section, double eps, double kappa) {
    const plas_section_body *body = section->body;
    if (!section->has_shape)
        return (plas_forces){NAN, NAN};
    double axis = kappa != 0 ? eps / kappa : copysign(INFINITY, eps);
    plas_moments part = below(&(block){body, true, 0}, axis);
    if (kappa >= 0)
        return (plas_forces){part.A - body->compression.A, body->compression.S - part.S};
    return (plas_forces){body->tension.A - part.A, part.S - body->tension.S};
}

double plas_body_axis(const plas_section_body *body, double *share) {
    bool yields = !isnan(body->section.Mp);
    block b = {body, yields, yields ? body->compression.A : body->section.A / 2};
    double axis = find_axis(&b), lacking = -excess_below(axis, &b);
    double on_axis = excess_up_to(axis, &b) + lacking;
    *share = on_axis > 0 ? fmin(1, fmax(0, lacking / on_axis)) : 0;
    return axis;
}

static double yield_strain(const plas_section_body *body, int material, int sign) {
    const plas_material *m = &body->materials[material];
    return (sign > 0 ? m->fy : m->fc) / (body->elastic ? m->E : 1);
}

double plas_section_yield_moment(const plas_section *section, double N, int sign) {
    const plas_section_body *body = section->body;
    if (!section->has_shape || (!body->elastic && section->material_count > 1))
        return NAN;
    double least = -INFINITY, most = INFINITY, eps = N / body->EA, slack = 0; /* of kappa */
    for (const plas_extreme *e = body->extremes; e < body->extremes + body->extreme_count; e++) {
        double stretch = yield_strain(body, e->material, 1);
        if (isnan(stretch))
            continue;
        /* kappa y must lie between these two. */
        double low = eps + e->prestrain + e->spread - stretch;
        double high = eps + e->prestrain - e->spread + yield_strain(body, e->material, -1);
        if (fabs(e->y) < ROUNDING * section->top) {
            if (low > ROUNDING * stretch || high < -ROUNDING * stretch)
                return NAN;
            continue;
        }
        least = fmax(least, (e->y > 0 ? low : high) / e->y);
        most = fmin(most, (e->y > 0 ? high : low) / e->y);
        slack = fmax(slack, 100 * ROUNDING * stretch / section->top);
    }
    double kappa = sign > 0 ? most : least;
    if (least > most + slack || isinf(kappa))
        return NAN;
    return fabs(kappa) < slack ? 0 : body->EI * kappa;
}

void plas_body_utilisation(const plas_section_body *body, double eps, double kappa, double *top,
                           double *bottom) {
    *top = *bottom = 0;
    for (const plas_extreme *e = body->extremes; e < body->extremes + body->extreme_count; e++) {
        double strain = eps - kappa * e->y + e->prestrain, *side = e->y > 0 ? top : bottom;
        if (fabs(e->y) < ROUNDING * body->section.top)
            continue;
        *side = fmax(*side, (strain + e->spread) / yield_strain(body, e->material, 1));
        *side = fmax(*side, (e->spread - strain) / yield_strain(body, e->material, -1));
    }
}

int plas_section_yielded(const plas_section *section, double eps, double kappa) {
    double top, bottom;
    plas_body_utilisation(section->body, eps, kappa, &top, &bottom);
    return (top > 1 ? PLAS_YIELD_TOP : 0) | (bottom > 1 ? PLAS_YIELD_BOTTOM : 0);
}

plas_status plas_body_find_strength(plas_section_body *body) {
    plas_section *s = &body->section;
    double first_moment = 0, axis;
    for (const plas_strip *t = body->strips; t < body->strips + body->strip_count; t++) {
        plas_moments_add(&body->tension, body->materials[t->material].fy, t->whole);
        plas_moments_add(&body->compression, body->materials[t->material].fc, t->whole);
        first_moment += t->whole.S;
    }
    s->Np = body->tension.A;
    s->Np_compression = body->compression.A;
    s->Wpl = first_moment - 2 * block_moment(&(block){body, false, s->A / 2}, &axis);
    const plas_material *m = body->materials;
    if (isnan(s->Np) || (s->material_count == 1 && m->fy == m->fc)) {
        s->Mp = s->Mp_hogging = s->Np / s->A * s->Wpl;
    } else {
        s->Mp = plas_section_plastic_moment(s, 0, 1, &axis);
        s->Mp_hogging = -plas_section_plastic_moment(s, 0, -1, NULL);
    }
    s->y_pna = axis - s->bottom;
    s->Mel = plas_section_yield_moment(s, 0, 1);
    s->Mel_hogging = -plas_section_yield_moment(s, 0, -1);
    return s->Wpl > 0 && isfinite(axis) ? PLAS_OK : PLAS_NO_CONVERGENCE;
}
