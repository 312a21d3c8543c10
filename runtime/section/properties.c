/* Cuts a body into strips, moves it to its centroid, and works out its elastic properties. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stdlib.h>

/* Widths are differences of x: an area below this share of the bounding box has lost its digits. */
static const double THINNEST = 1e-8;

/* A lack of symmetry below this share is taken for rounding in the data. */
static const double ASYMMETRY = 1e-6;

static void include(plas_point p, plas_point *low, plas_point *high) {
    *low = (plas_point){p.x < low->x ? p.x : low->x, p.y < low->y ? p.y : low->y};
    *high = (plas_point){p.x > high->x ? p.x : high->x, p.y > high->y ? p.y : high->y};
}

void plas_body_bounds(const plas_section_body *body, plas_point *low, plas_point *high) {
    *low = (plas_point){INFINITY, INFINITY};
    *high = (plas_point){-INFINITY, -INFINITY};
    for (int i = 0; i < body->edge_count; i++)
        include(body->edges[i].from, low, high);
    double x = body->edge_count ? low->x : 0;
    for (int i = 0; i < body->strip_count; i++)
        include((plas_point){x, body->strips[i].y0}, low, high);
}

static void shift_point(plas_point *p, plas_point by) {
    p->x += by.x;
    p->y += by.y;
}

void plas_body_shift(plas_section_body *body, plas_point by) {
    for (int i = 0; i < body->edge_count; i++) {
        shift_point(&body->edges[i].from, by);
        shift_point(&body->edges[i].to, by);
        shift_point(&body->edges[i].centre, by);
    }
    for (int i = 0; i < body->plate_count; i++)
        shift_point(&body->plates[i].centre, by);
    for (int i = 0; i < body->strip_count; i++)
        body->strips[i].y0 = body->strips[i].y1 = body->strips[i].y0 + by.y;
}

static double modulus(const plas_section_body *body, int material) {
    return body->elastic ? body->materials[material].E : 1;
}

/* Integrals over the area, with x and y as shares of the section's size. */
enum { SKEW_POWERS = 6 };

typedef struct {
    double A, x, y, xx, xy;
    double skew[2][SKEW_POWERS]; /* of x y^k and x^3 y^k: all zero when left mirrors right */
} area_integrals;

/* By Green's theorem, the integral of x^j y^k over the area is that of x^(j+1) y^k/(j+1) dy. */
static void add_edge(area_integrals *sum, const plas_edge *edge, double size, double weight) {
    if (!edge->drawn || edge->from.y == edge->to.y)
        return;
    plas_strip strip = plas_edge_strip(edge);
    plas_nodes nodes;
    plas_strip_nodes(&strip, strip.y0, strip.y1, plas_strip_order(&strip, 8), &nodes);
    for (int i = 0; i < nodes.count; i++) {
        double x = plas_edge_x(edge, nodes.y[i]) / size, y = nodes.y[i] / size;
        double area = weight * nodes.area[i], power = area * x;
        sum->A += area;
        sum->x += area * x / 2;
        sum->y += area * y;
        sum->xx += area * x * x / 3;
        sum->xy += area * x * y / 2;
        for (int k = 0; k < SKEW_POWERS; k++) {
            sum->skew[0][k] += power;
            sum->skew[1][k] += power * x * x;
            power *= y;
        }
    }
}

/* Of one material, or of all (-1); weighted by E or not. */
static area_integrals integrate(const plas_section_body *body, int material, bool weighted,
                                double size) {
    area_integrals sum = {0};
    for (const plas_edge *e = body->edges; e < body->edges + body->edge_count; e++)
        if (material < 0 || e->material == material)
            add_edge(&sum, e, size, weighted ? modulus(body, e->material) : 1);
    return sum;
}

static double unless_noise(double value, double scale) {
    return fabs(value) < 1e-14 * scale ? 0 : value;
}

/* While the body has no strips but its points. */
static plas_status move_to_centroid(plas_section_body *body, plas_context *context) {
    plas_point low, high;
    plas_body_bounds(body, &low, &high);
    plas_body_shift(body, (plas_point){-(low.x + high.x) / 2, -(low.y + high.y) / 2});
    double width = high.x - low.x, depth = high.y - low.y, size = fmax(width, depth);
    if (!plas_is_length(depth))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the section has no depth, so it cannot bend",
                                      .remedy = "put area at two or more heights"});
    area_integrals sum = integrate(body, -1, true, size);
    double area = body->section.material_count > 1 ? integrate(body, -1, false, size).A
                                                   : sum.A / modulus(body, 0);
    if (body->edge_count && !(area > THINNEST * width * depth && plas_is_length(width)))
        return plas_fail(
            context, PLAS_INVALID,
            (plas_fault){.reason = "the section has no area, or too little for its size",
                         .remedy = "check the dimensions and their units"});
    double x = body->edge_count ? sum.x / sum.A : 0;
    for (const plas_strip *s = body->strips; s < body->strips + body->strip_count; s++) {
        sum.A += modulus(body, s->material) * s->w0;
        sum.y += modulus(body, s->material) * s->w0 * s->y0 / size;
    }
    plas_body_shift(body, (plas_point){-size * unless_noise(x, 1),
                                       -size * unless_noise(sum.y / sum.A, depth / size)});
    return PLAS_OK;
}

static plas_strip plate_strip(const plas_residual_plate *plate) {
    return (plas_strip){.y0 = plate->centre.y - plate->half_size.y,
                        .y1 = plate->centre.y + plate->half_size.y,
                        .w0 = 2 * plate->half_size.x,
                        .w1 = 2 * plate->half_size.x,
                        .p0 = -plate->rise.y,
                        .p1 = plate->rise.y,
                        .spread = fabs(plate->rise.x),
                        .material = plate->material};
}

/* Strips that compare equal differ only in width, and can be added into one. */
static int compare_strips(const void *a, const void *b) {
    const plas_strip *s = a, *t = b;
    double p[] = {s->material, s->spread, s->p1, s->y0, s->y1, s->radius, s->centre};
    double q[] = {t->material, t->spread, t->p1, t->y0, t->y1, t->radius, t->centre};
    for (size_t i = 0; i < sizeof p / sizeof *p; i++)
        if (p[i] != q[i])
            return p[i] < q[i] ? -1 : 1;
    return 0;
}

static void cut_strips(plas_section_body *body) {
    plas_strip *strips = body->strips;
    int count = body->strip_count, kept = 0;
    for (const plas_edge *e = body->edges; e < body->edges + body->edge_count; e++)
        if (e->filled && e->from.y != e->to.y)
            strips[count++] = plas_edge_strip(e);
    for (int i = 0; i < body->plate_count; i++)
        strips[count++] = plate_strip(&body->plates[i]);
    qsort(strips, (size_t)count, sizeof *strips, compare_strips);
    for (int i = 0; i < count; i++) {
        if (kept > 0 && compare_strips(&strips[kept - 1], &strips[i]) == 0) {
            strips[kept - 1].w0 += strips[i].w0;
            strips[kept - 1].w1 += strips[i].w1;
            strips[kept - 1].arc += strips[i].arc;
        } else {
            strips[kept++] = strips[i];
        }
    }
    body->strip_count = kept;
    for (int i = 0; i < kept; i++) {
        strips[i].whole = plas_strip_integrate(&strips[i], strips[i].y0, strips[i].y1);
        body->levels[2 * i] = strips[i].y0;
        body->levels[2 * i + 1] = strips[i].y1;
    }
    body->level_count = plas_sort_distinct(body->levels, 2 * kept);
}

/* The lowest and highest fibre of each material come first, then the ends of the plates. */
static void list_extremes(plas_section_body *body) {
    plas_extreme *extremes = body->extremes;
    int count = 0;
    for (int m = 0; m < body->section.material_count; m++) {
        extremes[count++] = (plas_extreme){.y = INFINITY, .material = m};
        extremes[count++] = (plas_extreme){.y = -INFINITY, .material = m};
    }
    for (const plas_strip *s = body->strips; s < body->strips + body->strip_count; s++) {
        plas_extreme *pair = &extremes[2 * s->material];
        pair[0].y = fmin(pair[0].y, s->y0);
        pair[1].y = fmax(pair[1].y, s->y1);
        if (plas_strip_is_plate(s)) {
            extremes[count++] = (plas_extreme){s->y0, s->p0, s->spread, s->material};
            extremes[count++] = (plas_extreme){s->y1, s->p1, s->spread, s->material};
        }
    }
    body->extreme_count = count;
}

static bool mirrors_sideways(const area_integrals *sum) {
    for (int k = 0; k < SKEW_POWERS; k++)
        if (fmax(fabs(sum->skew[0][k]), fabs(sum->skew[1][k])) > ASYMMETRY * sqrt(sum->xx * sum->A))
            return false;
    return true;
}

static bool mirrors_in_depth(const plas_section *s) {
    static const double heights[] = {1e-7, 0.3719, 0.8137}; /* unlikely to meet a point area */
    if (fabs(s->top + s->bottom) > ASYMMETRY * s->top)
        return false;
    for (int m = 0; m < s->material_count; m++)
        for (size_t i = 0; i < sizeof heights / sizeof *heights; i++) {
            plas_moments above = plas_section_moments(s, m, heights[i] * s->top, INFINITY);
            plas_moments below = plas_section_moments(s, m, -INFINITY, -heights[i] * s->top);
            if (fabs(above.A - below.A) > ASYMMETRY * s->A ||
                fabs(above.I - below.I) > ASYMMETRY * s->I)
                return false;
        }
    return true;
}

static void find_other_axis(plas_section_body *body) {
    plas_section *s = &body->section;
    double size = 2 * fmax(fmax(s->top, -s->bottom), fmax(s->right, -s->left));
    s->symmetric = true;
    for (int m = 0; body->edge_count && m < s->material_count; m++) {
        area_integrals sum = integrate(body, m, false, size / 2);
        s->I_other += sum.xx * size * size / 4;
        s->EI_other += body->materials[m].E * sum.xx * size * size / 4;
        s->Ixy += sum.xy * size * size / 4;
        s->symmetric &= mirrors_sideways(&sum);
    }
    s->Ixy = unless_noise(s->Ixy, 100 * (s->I + s->I_other));
    if (body->point_count)
        s->I_other = s->EI_other = NAN;
}

static void find_stiffness(plas_section_body *body) {
    plas_section *s = &body->section;
    for (const plas_strip *t = body->strips; t < body->strips + body->strip_count; t++) {
        s->A += t->whole.A;
        s->I += t->whole.I;
        s->mass += body->materials[t->material].rho * t->whole.A;
        body->EA += modulus(body, t->material) * t->whole.A;
        body->EI += modulus(body, t->material) * t->whole.I;
    }
    s->EA = body->elastic ? body->EA : NAN;
    s->EI = body->elastic ? body->EI : NAN;
    s->Wel = s->I / fmax(s->top, -s->bottom);
    for (int m = 1; m < s->material_count; m++)
        if (modulus(body, m) != modulus(body, 0))
            s->Wel = NAN;
}

/* A side that runs out and straight back encloses nothing, yet would count as the extreme fibre. */
static bool ends_in_a_spike(const plas_section *s) {
    double tip = 1e-4 * (s->top - s->bottom), least = 1e-11 * tip * (s->right - s->left);
    return plas_section_moments(s, -1, s->top - tip, INFINITY).A < least ||
           plas_section_moments(s, -1, -INFINITY, s->bottom + tip).A < least;
}

static double given(double value) {
    return value > 0 ? value : NAN;
}

static plas_status complete_generic(plas_section *s, plas_context *context) {
    const plas_shape *shape = &s->shape;
    const plas_material *m = s->materials;
    double data[] = {shape->area, shape->I, shape->Mp, shape->Mel, shape->Np};
    for (size_t i = 0; i < sizeof data / sizeof *data; i++)
        if (data[i] != 0 && !(data[i] >= 1e-30 && data[i] <= 1e30))
            return plas_fail(
                context, PLAS_INVALID,
                (plas_fault){.reason = "a section constant is negative, or absurdly large or small",
                             .remedy = "each must lie between 1e-30 and 1e30 in SI units"});
    if (shape->Mp > 0 && shape->Mel > shape->Mp)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the first-yield moment Mel is above Mp"});
    s->I_other = s->EI_other = s->Ixy = s->Wel = s->Wpl = s->y_pna = NAN;
    s->yc = s->top = s->bottom = s->left = s->right = NAN;
    s->A = given(shape->area);
    s->I = given(shape->I);
    s->EA = m->E * s->A;
    s->EI = m->E * s->I;
    s->mass = m->rho * s->A;
    s->Mp = s->Mp_hogging = given(shape->Mp);
    s->Mel = s->Mel_hogging = given(shape->Mel);
    s->Np = shape->Np > 0 ? shape->Np : m->fy * s->A;
    s->Np_compression = shape->Np > 0 ? shape->Np : m->fc * s->A;
    s->symmetric = s->symmetric_in_depth = true;
    return PLAS_OK;
}

plas_status plas_body_complete(plas_section_body *body, plas_context *context) {
    plas_section *s = &body->section;
    if (s->shape.kind == PLAS_SHAPE_GENERIC)
        return complete_generic(s, context);
    s->has_shape = true;
    s->discrete = body->edge_count == 0;
    s->has_residual = body->plate_count > 0;
    body->elastic = true;
    for (int m = 0; m < s->material_count; m++)
        body->elastic &= !isnan(body->materials[m].E);
    plas_status status = move_to_centroid(body, context);
    if (status != PLAS_OK)
        return status;
    plas_point low, high;
    plas_body_bounds(body, &low, &high);
    s->left = low.x;
    s->right = high.x;
    s->bottom = low.y;
    s->top = high.y;
    s->yc = -low.y;
    cut_strips(body);
    if (s->shape.kind == PLAS_SHAPE_POLYGON && ends_in_a_spike(s))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the outline has no width at its top or bottom",
                                      .remedy = "look for a side that doubles back on itself"});
    list_extremes(body);
    find_stiffness(body);
    find_other_axis(body);
    bool two_point = s->shape.kind == PLAS_SHAPE_TWO_POINT;
    s->symmetric_in_depth = two_point || mirrors_in_depth(s);
    if (two_point && s->shape.I > 0) {
        s->I = s->shape.I;
        s->EI = body->materials[0].E * s->I;
    }
    return plas_body_find_strength(body);
}
