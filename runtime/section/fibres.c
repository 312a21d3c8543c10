/* Few, well placed fibres: the two-point Gauss rule of the area in each of a few bands. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stdlib.h>

/* Sudden changes of width are looked for only in outlines this simple: each adds a band. */
enum { MAX_STEP_LEVELS = 64 };

static const double WIDTH_STEP = 1.5; /* the ratio of widths that marks a flange */

typedef struct {
    const plas_section_body *body;
    int refinement;
    double axis;
    plas_fibre *fibres;
    int count, capacity;
    bool out_of_memory;
} layout;

/* Strips that share their fibres: the stress-free area of a material, or one plate. */
typedef struct {
    const plas_strip *first, *end;
} group;

static void add_fibre(layout *l, double y, double area, double prestrain, int material) {
    if (l->count == l->capacity) {
        int capacity = 2 * l->capacity + 32;
        plas_fibre *grown = realloc(l->fibres, (size_t)capacity * sizeof *grown);
        if (!grown) {
            l->out_of_memory = true;
            return;
        }
        l->fibres = grown;
        l->capacity = capacity;
    }
    double residual = plas_material_stress(&l->body->materials[material], prestrain, NULL);
    l->fibres[l->count++] = (plas_fibre){y, area, residual, prestrain, material};
}

/* Where the prestrain varies across the width, that too is cut into bands of two points. */
static void add_row(layout *l, const plas_strip *strip, double y, double area) {
    double prestrain = plas_strip_prestrain(strip, y);
    if (strip->spread == 0) {
        add_fibre(l, y, area, prestrain, strip->material);
        return;
    }
    for (int i = 0; i < l->refinement; i++)
        for (int side = -1; side <= 1; side += 2) {
            double across = (2 * i + 1 + side / sqrt(3)) / l->refinement - 1;
            add_fibre(l, y, area / (2 * l->refinement), prestrain + across * strip->spread,
                      strip->material);
        }
}

static void add_band(layout *l, group g, double low, double high) {
    double middle = (low + high) / 2, moment[4] = {0};
    for (const plas_strip *s = g.first; s < g.end; s++) {
        plas_nodes nodes;
        if (plas_strip_is_point(s))
            continue;
        plas_strip_nodes(s, low, high, plas_strip_order(s, 3), &nodes);
        for (int i = 0; i < nodes.count; i++) {
            double term = nodes.area[i];
            for (int k = 0; k < 4; k++) {
                moment[k] += term;
                term *= nodes.y[i] - middle;
            }
        }
    }
    double area = moment[0];
    if (area < 1e-13 * l->body->section.A)
        return;
    double mean = moment[1] / area, variance = moment[2] / area - mean * mean;
    if (variance < 1e-12 * (high - low) * (high - low)) {
        add_row(l, g.first, middle + mean, area);
        return;
    }
    double skew = (moment[3] / area - mean * (3 * variance + mean * mean)) / (2 * variance);
    double reach = sqrt(variance + skew * skew);
    add_row(l, g.first, middle + mean + skew - reach, area * (reach + skew) / (2 * reach));
    add_row(l, g.first, middle + mean + skew + reach, area * (reach - skew) / (2 * reach));
}

static bool width_steps_at(group g, double y) {
    double under = 0, over = 0, scale = 0;
    for (const plas_strip *s = g.first; s < g.end; s++) {
        if (plas_strip_is_point(s))
            continue;
        under += s->y0 < y && y <= s->y1 ? plas_strip_width(s, y) : 0;
        over += s->y0 <= y && y < s->y1 ? plas_strip_width(s, y) : 0;
        scale = fmax(scale, fabs(s->w0) + s->radius);
    }
    return fmax(under, over) > WIDTH_STEP * fmin(under, over) + 1e-6 * scale;
}

static void add_group(layout *l, group g) {
    const plas_section_body *body = l->body;
    double cuts[MAX_STEP_LEVELS + 3] = {INFINITY, -INFINITY};
    for (const plas_strip *s = g.first; s < g.end; s++) {
        if (plas_strip_is_point(s)) {
            add_fibre(l, s->y0, s->w0, 0, s->material);
        } else {
            cuts[0] = fmin(cuts[0], s->y0);
            cuts[1] = fmax(cuts[1], s->y1);
        }
    }
    if (cuts[0] > cuts[1])
        return;
    int count = 2;
    if (cuts[0] < l->axis && l->axis < cuts[1])
        cuts[count++] = l->axis;
    for (int i = 0; body->level_count <= MAX_STEP_LEVELS && i < body->level_count; i++)
        if (width_steps_at(g, body->levels[i]))
            cuts[count++] = body->levels[i];
    count = plas_sort_distinct(cuts, count);
    for (int i = 0; i + 1 < count; i++) {
        double low = cuts[i], depth = cuts[i + 1] - low;
        double side = low < l->axis ? l->axis - body->section.bottom : body->section.top - l->axis;
        int bands = (int)fmax(1, ceil(l->refinement * depth / side - 0.25));
        for (int k = 0; k < bands; k++)
            add_band(l, g, low + depth * k / bands, low + depth * (k + 1) / bands);
    }
}

plas_status plas_section_fibres(const plas_section *section, int refinement, plas_fibre **fibres,
                                int *count, plas_context *context) {
    *fibres = NULL;
    *count = 0;
    if (!section->has_shape)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "a generic section has no fibres",
                                      .remedy = "give the section a shape"});
    if (refinement < 1 || refinement > PLAS_MAX_REFINEMENT)
        return plas_fail(context, refinement < 1 ? PLAS_INVALID : PLAS_TOO_LARGE,
                         (plas_fault){.reason = "the refinement of fibres must be from 1 to 256"});
    double share;
    layout l = {.body = section->body, .refinement = refinement};
    l.axis = plas_body_axis(l.body, &share);
    const plas_strip *last = l.body->strips + l.body->strip_count;
    for (group g = {l.body->strips, l.body->strips}; g.first < last; g.first = g.end) {
        g.end = g.first + 1;
        while (g.end < last && g.end->material == g.first->material &&
               !plas_strip_is_plate(g.first) && !plas_strip_is_plate(g.end))
            g.end++;
        add_group(&l, g);
    }
    if (l.out_of_memory) {
        free(l.fibres);
        return PLAS_NO_MEMORY;
    }
    *fibres = l.fibres;
    *count = l.count;
    return PLAS_OK;
}
