/* N, M and their tangents when every fibre is on its virgin curve, and the inverse problems. */
#include "runtime/section/body_internal.h"

#include "runtime/material/curve_internal.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

enum {
    SMOOTH_ORDER = 8,    /* Gauss points on a piece of a smooth curve */
    MAX_HALVINGS = 40,   /* of such a piece: enough for the infinite slope of a power law */
    NEWTON_STEPS = 12,   /* in both strains at once, before the slower bracketed search */
    MAX_ITERATIONS = 400 /* to widen a bracket over the whole range and then halve it away */
};

static const double QUADRATURE = 1e-11; /* relative to the force in the strip */
static const double BALANCE = 1e-13;    /* relative to the forces on the section */
static const double ENDLESS = 1e4;      /* a strain past which the load counts as not carried */

/* Along a strip the strain is at_zero + slope y. */
typedef struct {
    const plas_strip *strip;
    const plas_material *material;
    double at_zero, slope;
} strained_strip;

static void add_response(plas_section_response *sum, plas_section_response part) {
    sum->N += part.N;
    sum->M += part.M;
    sum->EA += part.EA;
    sum->ES += part.ES;
    sum->EI += part.EI;
}

/* The mean across the width, over which the prestrain spreads evenly. */
static double mean_stress(const strained_strip *s, double y, double *tangent) {
    const plas_material *m = s->material;
    double strain = s->at_zero + s->slope * y, spread = s->strip->spread;
    if (spread == 0)
        return plas_material_stress(m, strain, tangent);
    double low = strain - spread, high = strain + spread;
    if (plas_material_is_piecewise_linear(m) && plas_material_next_corner(m, low) >= high)
        return plas_material_stress(m, strain, tangent);
    *tangent =
        (plas_material_stress(m, high, NULL) - plas_material_stress(m, low, NULL)) / (2 * spread);
    return (plas_material_energy(m, high) - plas_material_energy(m, low)) / (2 * spread);
}

/* In closed form, where the stress is linear in y. */
static plas_section_response linear_piece(const strained_strip *s, double low, double high,
                                          plas_moments area) {
    double middle = (low + high) / 2, tangent, stress = mean_stress(s, middle, &tangent);
    double gradient = s->slope == 0 || isinf(tangent) ? 0 : tangent * s->slope;
    return (plas_section_response){stress * area.A + gradient * (area.S - middle * area.A),
                                   -stress * area.S - gradient * (area.I - middle * area.S),
                                   tangent * area.A, -tangent * area.S, tangent * area.I};
}

static plas_section_response gauss_piece(const strained_strip *s, double low, double high,
                                         int order) {
    plas_nodes nodes;
    plas_section_response sum = {0};
    plas_strip_nodes(s->strip, low, high, order, &nodes);
    for (int i = 0; i < nodes.count; i++) {
        double y = nodes.y[i], tangent, force = nodes.area[i] * mean_stress(s, y, &tangent);
        double stiffness = isinf(tangent) ? 0 : nodes.area[i] * tangent;
        add_response(&sum, (plas_section_response){force, -force * y, stiffness, -stiffness * y,
                                                   stiffness * y * y});
    }
    return sum;
}

static plas_section_response refined_piece(const strained_strip *s, double low, double high,
                                           plas_section_response whole, double tolerance,
                                           int halvings) {
    double middle = (low + high) / 2;
    plas_section_response lower = gauss_piece(s, low, middle, SMOOTH_ORDER);
    plas_section_response upper = gauss_piece(s, middle, high, SMOOTH_ORDER);
    if (halvings < MAX_HALVINGS && fabs(lower.N + upper.N - whole.N) > tolerance) {
        lower = refined_piece(s, low, middle, lower, tolerance, halvings + 1);
        upper = refined_piece(s, middle, high, upper, tolerance, halvings + 1);
    }
    add_response(&lower, upper);
    return lower;
}

static double quadrature_tolerance(const strained_strip *s) {
    const plas_strip *t = s->strip;
    double strain = fmax(fabs(s->at_zero + s->slope * t->y0), fabs(s->at_zero + s->slope * t->y1));
    double width = fabs(t->w0) + fabs(t->w1) + fabs(t->arc) * t->radius;
    /* A mean across the width is a difference of energies, with their rounding. */
    double noise = t->spread > 0 ? 8 * DBL_EPSILON * strain / t->spread : 0;
    return (QUADRATURE + noise) * width * (t->y1 - t->y0) *
           plas_material_stress(s->material, strain + t->spread, NULL);
}

static plas_section_response piece(const strained_strip *s, double low, double high) {
    if (!plas_material_is_piecewise_linear(s->material))
        return refined_piece(s, low, high, gauss_piece(s, low, high, SMOOTH_ORDER),
                             quadrature_tolerance(s), 0);
    if (s->strip->spread > 0) /* the mean stress is quadratic, in a rectangle */
        return gauss_piece(s, low, high, 2);
    return linear_piece(s, low, high, plas_strip_moments(s->strip, low, high));
}

/* Walks the way the strain rises, and cuts where either side of the strip meets a corner. */
static void add_strip(plas_section_response *sum, const strained_strip *s) {
    const plas_strip *t = s->strip;
    if (s->slope == 0 || plas_strip_is_point(t)) {
        add_response(sum, linear_piece(s, t->y0, t->y1, t->whole));
        return;
    }
    double y = s->slope > 0 ? t->y0 : t->y1, end = s->slope > 0 ? t->y1 : t->y0;
    double start = s->at_zero + s->slope * y;
    double ahead = plas_material_next_corner(s->material, start + t->spread);
    double behind =
        t->spread > 0 ? plas_material_next_corner(s->material, start - t->spread) : INFINITY;
    while (y != end) {
        bool leading = ahead - t->spread <= behind + t->spread;
        double next = ((leading ? ahead - t->spread : behind + t->spread) - s->at_zero) / s->slope;
        if (!((end - next) * s->slope > 0))
            next = end;
        if ((next - y) * s->slope > 0 || next == end) {
            add_response(sum, next > y ? piece(s, y, next) : piece(s, next, y));
            y = next;
        }
        double *corner = leading ? &ahead : &behind;
        if (y != end)
            *corner = plas_material_next_corner(s->material, *corner);
    }
}

plas_section_response plas_section_respond(const plas_section *section, double eps, double kappa) {
    const plas_section_body *body = section->body;
    if (!section->has_shape || !isfinite(eps) || !isfinite(kappa))
        return (plas_section_response){NAN, NAN, NAN, NAN, NAN};
    plas_section_response sum = {0};
    for (const plas_strip *t = body->strips; t < body->strips + body->strip_count; t++) {
        double rise = t->p1 == t->p0 ? 0 : (t->p1 - t->p0) / (t->y1 - t->y0);
        add_strip(&sum, &(strained_strip){t, &body->materials[t->material],
                                          eps + t->p0 - rise * t->y0, rise - kappa});
    }
    return sum;
}

/* A search for the strains that give `goal`. Curvatures and moments are scaled by the depth. */
typedef struct {
    const plas_section *section;
    plas_forces goal;
    double depth, eps, kappa;
    plas_section_response response;
} search;

typedef struct {
    double excess, slope;
} residual;

static double force_scale(const search *s) {
    double locked_in = s->section->has_residual ? 0.01 * s->section->Np : 0;
    return fabs(s->goal.N) + fabs(s->response.M) / s->depth + locked_in;
}

/* Newton's method on a rising function of a strain, kept inside a bracket once there is one. The
 * last call of f is at the root. `others` is the size of the strains that x adds to. */
static plas_status solve_rising(search *s, plas_status (*f)(search *, double, residual *), double x,
                                double others) {
    double low = -INFINITY, high = INFINITY, stride = fmax(1e-4, others), last_step = INFINITY;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        residual r;
        plas_status status = f(s, x, &r);
        if (status != PLAS_OK || fabs(r.excess) <= BALANCE * force_scale(s))
            return status;
        if (isnan(r.excess))
            return PLAS_NO_CONVERGENCE;
        *(r.excess < 0 ? &low : &high) = x;
        double step = r.slope > 0 && isfinite(r.slope) ? -r.excess / r.slope : NAN;
        double resolution = 4 * DBL_EPSILON * (fabs(x) + others);
        if (fabs(step) <= resolution || high - low <= resolution)
            return PLAS_OK;
        if (isfinite(high - low)) {
            if (!(x + step > low && x + step < high && fabs(step) < last_step / 2))
                step = (low + high) / 2 - x;
        } else if (fabs(x) > ENDLESS + 2 * others) {
            return PLAS_COLLAPSE;
        } else if (!(fabs(step) <= stride + 4 * fabs(x))) {
            step = copysign(stride + fabs(x), -r.excess);
            stride *= 2;
        }
        last_step = fabs(step);
        x += step;
    }
    return PLAS_NO_CONVERGENCE;
}

static plas_status excess_force(search *s, double eps, residual *r) {
    s->eps = eps;
    s->response = plas_section_respond(s->section, eps, s->kappa);
    *r = (residual){s->response.N - s->goal.N, s->response.EA};
    return PLAS_OK;
}

static plas_status balance_force(search *s) {
    return solve_rising(s, excess_force, s->eps, fabs(s->kappa) * s->depth);
}

static plas_status excess_moment(search *s, double bending, residual *r) {
    const plas_section_response *at = &s->response;
    double kappa = bending / s->depth, drift = -at->ES / at->EA * (kappa - s->kappa);
    s->eps += isfinite(drift) ? drift : 0;
    s->kappa = kappa;
    plas_status status = balance_force(s);
    double stiffness = at->EA > 0 ? at->EI - at->ES * at->ES / at->EA : 0;
    *r = (residual){(at->M - s->goal.M) / s->depth, stiffness / (s->depth * s->depth)};
    return status;
}

/* True when plain Newton steps reach the goal, as they do from any fair guess. */
static bool converges_directly(search *s) {
    double previous = INFINITY;
    for (int i = 0; i < NEWTON_STEPS; i++) {
        plas_section_response r = s->response = plas_section_respond(s->section, s->eps, s->kappa);
        double dN = s->goal.N - r.N, dM = s->goal.M - r.M, error = fabs(dN) + fabs(dM) / s->depth;
        if (error <= BALANCE * force_scale(s))
            return true;
        double determinant = r.EA * r.EI - r.ES * r.ES;
        if (!(error < previous && determinant > 1e-12 * r.EA * r.EI))
            return false;
        previous = error;
        s->eps += (r.EI * dN - r.ES * dM) / determinant;
        s->kappa += (r.EA * dM - r.ES * dN) / determinant;
    }
    return false;
}

static bool can_strain(const plas_section *section) {
    for (int m = 0; m < section->material_count; m++)
        if (section->materials[m].law == PLAS_LAW_RIGID_PLASTIC)
            return false;
    return section->has_shape;
}

/* Spares a long search when no stress can pass the yield stress. */
static bool past_full_plasticity(const plas_section *section, plas_forces forces) {
    for (int m = 0; m < section->material_count; m++)
        if (!(plas_material_strength(&section->materials[m], 1) <= section->materials[m].fy))
            return false;
    double slack = 10 * BALANCE * section->Mp;
    return !(forces.M <= plas_section_plastic_moment(section, forces.N, 1, NULL) + slack &&
             forces.M >= plas_section_plastic_moment(section, forces.N, -1, NULL) - slack);
}

plas_status plas_section_bend(const plas_section *section, double N, double kappa, double *eps,
                              plas_section_response *response) {
    if (!can_strain(section) || !isfinite(N) || !isfinite(kappa))
        return PLAS_INVALID;
    search s = {.section = section,
                .goal = {.N = N},
                .depth = section->top - section->bottom,
                .eps = fabs(*eps) < ENDLESS ? *eps : 0,
                .kappa = kappa};
    plas_status status = balance_force(&s);
    if (status == PLAS_OK)
        *eps = s.eps;
    if (response)
        *response = s.response;
    return status;
}

plas_status plas_section_strains(const plas_section *section, plas_forces forces, double *eps,
                                 double *kappa, plas_section_response *response) {
    if (!can_strain(section) || !isfinite(forces.N) || !isfinite(forces.M))
        return PLAS_INVALID;
    search virgin = {.section = section, .goal = forces, .depth = section->top - section->bottom};
    search s = virgin;
    if (forces.N != 0 || forces.M != 0) {
        s.eps = *eps;
        s.kappa = *kappa;
    }
    plas_status status = PLAS_OK;
    if (!converges_directly(&s)) {
        if (past_full_plasticity(section, forces))
            return PLAS_COLLAPSE;
        s = virgin;
        status = solve_rising(&s, excess_moment, 0, 0);
    }
    if (status == PLAS_OK) {
        *eps = s.eps;
        *kappa = s.kappa;
    }
    if (response)
        *response = s.response;
    return status;
}
