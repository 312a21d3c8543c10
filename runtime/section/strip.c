/* Exact integrals over one strip. */
#include "runtime/section/body_internal.h"

#include <gsl/gsl_integration.h>
#include <math.h>
#include <stdlib.h>

/* An arc's closed forms are differences, which lose digits on a slice thinner than this share of
 * the radius; a short Gauss rule is exact to rounding there. */
static const double THIN_SLICE = 0.01;

static double half_chord(double radius, double offset) {
    double square = (radius - offset) * (radius + offset);
    return square > 0 ? sqrt(square) : 0;
}

static double arc_side(const plas_edge *edge) {
    return edge->from.x + edge->to.x > 2 * edge->centre.x ? 1 : -1;
}

double plas_edge_x(const plas_edge *edge, double y) {
    if (edge->radius > 0)
        return edge->centre.x + arc_side(edge) * half_chord(edge->radius, y - edge->centre.y);
    return edge->from.x +
           (edge->to.x - edge->from.x) * (y - edge->from.y) / (edge->to.y - edge->from.y);
}

/* By Green's theorem the width at y is the sum of x over rising edges, less that over falling. */
plas_strip plas_edge_strip(const plas_edge *edge) {
    bool rises = edge->to.y > edge->from.y;
    plas_point low = rises ? edge->from : edge->to, high = rises ? edge->to : edge->from;
    double sign = rises ? 1 : -1;
    plas_strip strip = {.y0 = low.y,
                        .y1 = high.y,
                        .w0 = sign * low.x,
                        .w1 = sign * high.x,
                        .material = edge->material};
    if (edge->radius > 0) {
        strip.w0 = strip.w1 = sign * edge->centre.x;
        strip.arc = sign * arc_side(edge);
        strip.centre = edge->centre.y;
        strip.radius = edge->radius;
    }
    return strip;
}

static double straight_width(const plas_strip *strip, double y) {
    if (strip->w0 == strip->w1)
        return strip->w0;
    return strip->w0 + (strip->w1 - strip->w0) * (y - strip->y0) / (strip->y1 - strip->y0);
}

double plas_strip_width(const plas_strip *strip, double y) {
    return straight_width(strip, y) + strip->arc * half_chord(strip->radius, y - strip->centre);
}

double plas_strip_prestrain(const plas_strip *strip, double y) {
    if (strip->p0 == strip->p1)
        return strip->p0;
    return strip->p0 + (strip->p1 - strip->p0) * (y - strip->y0) / (strip->y1 - strip->y0);
}

/* Integrals of the half chord times 1, u and u^2, from the centre to the offset u. */
static plas_moments chord_integrals(double radius, double u) {
    double chord = half_chord(radius, u), square = radius * radius;
    double sector = square * atan2(u, chord);
    return (plas_moments){(u * chord + sector) / 2, -chord * chord * chord / 3,
                          (u * (2 * u * u - square) * chord + square * sector) / 8};
}

static plas_moments moved(plas_moments own, double y) {
    return (plas_moments){own.A, own.S + y * own.A, own.I + y * (2 * own.S + y * own.A)};
}

static plas_moments by_nodes(const plas_strip *strip, double low, double high, int order) {
    plas_nodes nodes;
    plas_moments sum = {0};
    plas_strip_nodes(strip, low, high, order, &nodes);
    for (int i = 0; i < nodes.count; i++)
        plas_moments_add(&sum, nodes.area[i], moved((plas_moments){.A = 1}, nodes.y[i]));
    return sum;
}

plas_moments plas_strip_integrate(const plas_strip *strip, double low, double high) {
    if (plas_strip_is_point(strip))
        return moved((plas_moments){.A = strip->w0}, strip->y0);
    double depth = high - low;
    if (strip->arc != 0 && depth < THIN_SLICE * strip->radius)
        return by_nodes(strip, low, high, 6);
    double w0 = straight_width(strip, low), w1 = straight_width(strip, high);
    double area = (w0 + w1) / 2 * depth, gyration = depth * depth / 12;
    plas_moments sum =
        moved((plas_moments){area, (w1 - w0) * gyration, area * gyration}, (low + high) / 2);
    if (strip->arc != 0) {
        plas_moments round = chord_integrals(strip->radius, high - strip->centre);
        plas_moments_add(&round, -1, chord_integrals(strip->radius, low - strip->centre));
        plas_moments_add(&sum, strip->arc, moved(round, strip->centre));
    }
    return sum;
}

plas_moments plas_strip_moments(const plas_strip *strip, double low, double high) {
    if (low <= strip->y0 && strip->y1 <= high && strip->y0 < high)
        return strip->whole;
    low = low > strip->y0 ? low : strip->y0;
    high = high < strip->y1 ? high : strip->y1;
    return low < high ? plas_strip_integrate(strip, low, high) : (plas_moments){0};
}

int plas_strip_order(const plas_strip *strip, int degree) {
    return strip->arc != 0 ? degree + 12 : (degree + 3) / 2;
}

/* GSL keeps the rules of these orders as constants, so asking for one allocates nothing. */
static const gsl_integration_glfixed_table *gauss_rule(int order) {
    int kept = order <= 20 ? order : 32 * ((order + 31) / 32);
    return gsl_integration_glfixed_table_alloc((size_t)(kept < 2 ? 2 : kept));
}

void plas_strip_nodes(const plas_strip *strip, double low, double high, int order,
                      plas_nodes *nodes) {
    nodes->count = 0;
    if (plas_strip_is_point(strip) && low <= strip->y0 && strip->y0 < high) {
        nodes->y[0] = strip->y0;
        nodes->area[nodes->count++] = strip->w0;
    }
    double a = fmax(low, strip->y0), b = fmin(high, strip->y1), radius = strip->radius;
    if (a >= b)
        return;
    if (strip->arc != 0) {
        a = atan2(a - strip->centre, half_chord(radius, a - strip->centre));
        b = atan2(b - strip->centre, half_chord(radius, b - strip->centre));
    }
    const gsl_integration_glfixed_table *rule = gauss_rule(order);
    nodes->count = (int)rule->n;
    for (int i = 0; i < nodes->count; i++) {
        double at, weight;
        gsl_integration_glfixed_point(a, b, (size_t)i, &at, &weight, rule);
        double chord = strip->arc != 0 ? radius * cos(at) : 1;
        nodes->y[i] = strip->arc != 0 ? strip->centre + radius * sin(at) : at;
        nodes->area[i] = weight * chord * (straight_width(strip, nodes->y[i]) + strip->arc * chord);
    }
}

plas_moments plas_section_moments(const plas_section *section, int material, double low,
                                  double high) {
    if (!section->has_shape)
        return (plas_moments){NAN, NAN, NAN};
    plas_moments sum = {0};
    for (int i = 0; i < section->body->strip_count; i++) {
        const plas_strip *strip = &section->body->strips[i];
        if (material < 0 || strip->material == material)
            plas_moments_add(&sum, 1, plas_strip_moments(strip, low, high));
    }
    return sum;
}

static int compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

int plas_sort_distinct(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept == 0 || values[i] > values[kept - 1])
            values[kept++] = values[i];
    return kept;
}
