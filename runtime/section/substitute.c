/* Substitute sections of a few point areas, after Orkisz and Zyczkowski. The section is cut at its
 * plastic axis, and each side becomes the Gauss-Radau rule of its area with a node on the extreme
 * fibre; for an odd number of points, the Gauss-Lobatto rule with another on the axis. */
#include "runtime/section/body_internal.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_INNER = PLAS_MAX_SUBSTITUTE / 2 };

/* One material on one side of the axis, with e running from 0 at `near` to 1 at `far`. */
typedef struct {
    const plas_section_body *body;
    int material;
    double near, far;
    double at_near; /* point area on the axis that belongs to this side */
    bool lobatto;
    int inner;                                /* nodes between the ends */
    double alpha[MAX_INNER], beta[MAX_INNER]; /* the recurrence of its orthogonal polynomials */
} side;

typedef struct {
    double zeroth, first; /* integrals of a function of e, and of e times it */
} pair;

/* The weight whose Gauss nodes are the inner ones vanishes at the fixed nodes. */
static double node_weight(const side *s, double e) {
    return s->lobatto ? e * (1 - e) : 1 - e;
}

/* The weight times the square of the monic polynomial of this degree; 1 for degree -1. */
static double integrand(const side *s, int degree, double e) {
    double before = 0, p = 1;
    for (int k = 0; k < degree; k++) {
        double next = (e - s->alpha[k]) * p - s->beta[k] * before;
        before = p;
        p = next;
    }
    return degree < 0 ? 1 : node_weight(s, e) * p * p;
}

static pair integrate_side(const side *s, int degree) {
    pair sum = {s->at_near * integrand(s, degree, 0), 0};
    double low = s->far > s->near ? s->near : s->far, high = s->far > s->near ? s->far : s->near;
    for (const plas_strip *t = s->body->strips; t < s->body->strips + s->body->strip_count; t++) {
        if (t->material != s->material || (plas_strip_is_point(t) && t->y0 == s->near))
            continue;
        plas_nodes nodes;
        plas_strip_nodes(t, low, plas_strip_is_point(t) ? nextafter(high, INFINITY) : high,
                         plas_strip_order(t, 2 * degree + 3), &nodes);
        for (int i = 0; i < nodes.count; i++) {
            double e = (nodes.y[i] - s->near) / (s->far - s->near);
            double term = nodes.area[i] * integrand(s, degree, e);
            sum.zeroth += term;
            sum.first += term * e;
        }
    }
    return sum;
}

/* Stieltjes' procedure. It ends early on a side that is itself only a few points. */
static void find_recurrence(side *s, double area) {
    double previous = 1;
    for (int k = 0; k < s->inner; k++) {
        pair norm = integrate_side(s, k);
        if (norm.zeroth < 1e-13 * (k ? previous : area)) {
            s->inner = k;
            return;
        }
        s->alpha[k] = norm.first / norm.zeroth;
        s->beta[k] = norm.zeroth / previous;
        previous = norm.zeroth;
    }
}

/* Golub and Welsch: the nodes are the eigenvalues of the Jacobi matrix. */
static plas_status find_inner_nodes(const side *s, double *e, double *area) {
    size_t n = (size_t)s->inner;
    if (n == 0)
        return PLAS_OK;
    double jacobi[MAX_INNER * MAX_INNER] = {0}, vectors[MAX_INNER * MAX_INNER];
    for (size_t k = 0; k < n; k++) {
        jacobi[k * n + k] = s->alpha[k];
        if (k > 0)
            jacobi[k * n + k - 1] = jacobi[(k - 1) * n + k] = sqrt(s->beta[k]);
    }
    gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(n);
    if (!workspace)
        return PLAS_NO_MEMORY;
    gsl_matrix_view matrix = gsl_matrix_view_array(jacobi, n, n);
    gsl_matrix_view eigenvectors = gsl_matrix_view_array(vectors, n, n);
    gsl_vector_view nodes = gsl_vector_view_array(e, n);
    int state = gsl_eigen_symmv(&matrix.matrix, &nodes.vector, &eigenvectors.matrix, workspace);
    gsl_eigen_symmv_free(workspace);
    if (state != GSL_SUCCESS)
        return PLAS_NO_CONVERGENCE;
    for (size_t k = 0; k < n; k++)
        area[k] = s->beta[0] * vectors[k] * vectors[k] / node_weight(s, e[k]);
    return PLAS_OK;
}

static void add_unless_empty(plas_section_body *target, const side *s, double y, double area) {
    if (area > 1e-13 * s->body->section.A)
        plas_body_add_point(target, y, area, s->material);
}

static plas_status add_side(plas_section_body *target, side *s) {
    pair rest = s->near == s->far ? (pair){s->at_near, 0} : integrate_side(s, -1);
    double e[MAX_INNER], area[MAX_INNER];
    if (s->near == s->far || rest.zeroth <= 0)
        s->inner = 0;
    find_recurrence(s, rest.zeroth);
    plas_status status = find_inner_nodes(s, e, area);
    for (int k = 0; status == PLAS_OK && k < s->inner; k++) {
        add_unless_empty(target, s, s->near + e[k] * (s->far - s->near), area[k]);
        rest.zeroth -= area[k];
        rest.first -= area[k] * e[k];
    }
    add_unless_empty(target, s, s->far, s->lobatto ? rest.first : rest.zeroth);
    if (s->lobatto)
        add_unless_empty(target, s, s->near, rest.zeroth - rest.first);
    return status;
}

static double point_area_at(const plas_section_body *body, int material, double y) {
    for (const plas_strip *t = body->strips; t < body->strips + body->strip_count; t++)
        if (t->material == material && plas_strip_is_point(t) && t->y0 == y)
            return t->w0;
    return 0;
}

static plas_status add_rules(plas_section_body *target, const plas_section_body *body, int points) {
    double share, axis = plas_body_axis(body, &share);
    plas_status status = PLAS_OK;
    for (int m = 0; m < body->section.material_count; m++) {
        double bottom = body->extremes[2 * m].y, top = body->extremes[2 * m + 1].y;
        double cut = fmin(top, fmax(bottom, axis)), on_cut = point_area_at(body, m, cut);
        double below = cut == axis ? share : cut < axis;
        for (int up = 0; status == PLAS_OK && up < 2; up++) {
            side s = {.body = body,
                      .material = m,
                      .near = cut,
                      .far = up ? top : bottom,
                      .at_near = on_cut * (up ? 1 - below : below),
                      .lobatto = points % 2,
                      .inner = points / 2 - 1};
            status = add_side(target, &s);
        }
    }
    return status;
}

static plas_status add_points(plas_section_body *target, const plas_section *section, int points,
                              plas_context *context) {
    const plas_section_body *body = section->body;
    if (section->discrete && body->strip_count <= points) {
        for (const plas_strip *t = body->strips; t < body->strips + body->strip_count; t++)
            plas_body_add_point(target, t->y0, t->w0, t->material);
        return PLAS_OK;
    }
    if (points > 2)
        return add_rules(target, body, points);
    if (section->material_count > 1)
        return plas_fail(context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "two points cannot stand for several materials",
                                      .remedy = "use 4 points or more"});
    double arm = section->I / section->Wpl;
    plas_body_add_point(target, -arm, section->Wpl / (2 * arm), 0);
    plas_body_add_point(target, arm, section->Wpl / (2 * arm), 0);
    return PLAS_OK;
}

plas_status plas_section_substitute(const plas_section *section, int points,
                                    plas_section **substitute, plas_context *context) {
    *substitute = NULL;
    if (!section->has_shape)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "a generic section has no substitute points",
                                      .remedy = "give the section a shape"});
    if (points < 2 || points > PLAS_MAX_SUBSTITUTE)
        return plas_fail(context, points < 2 ? PLAS_INVALID : PLAS_TOO_LARGE,
                         (plas_fault){.reason = "a substitute section has from 2 to 64 points"});
    plas_body_size size = {.points = (points + 1) * section->material_count,
                           .materials = section->material_count};
    for (int m = 0; m < section->material_count; m++)
        size.curve_points += section->materials[m].count;
    plas_section_body *target = plas_body_allocate(size);
    if (!target)
        return PLAS_NO_MEMORY;
    for (int m = 0; m < section->material_count; m++)
        plas_body_add_material(target, &section->materials[m]);
    target->section.shape.kind = PLAS_SHAPE_POINTS;
    plas_status status = add_points(target, section, points, context);
    if (status == PLAS_OK)
        status = plas_body_complete(target, context);
    target->section.shape.count = target->strip_count;
    if (status == PLAS_OK)
        *substitute = &target->section;
    else
        free(target);
    return status;
}

plas_status plas_section_four_point(const plas_section *section, plas_four_point *constants,
                                    plas_context *context) {
    const plas_material *m = section->materials;
    double half = section->top, s = section->Wpl / (2 * section->A * half);
    double mu = section->Wel / (section->A * half);
    /* Equation 4.1 of the paper, over A and h/2. */
    double spread = 1 - 4 * s + mu, v1 = (mu - 4 * s * s) / (2 * spread), v2 = 0.5 - v1;
    double e = (2 * s - mu) / (1 - 2 * s);
    if (!section->has_shape || !section->symmetric_in_depth || section->material_count > 1 ||
        fabs(m->fy - m->fc) > 0 || !(spread > 1e-12 && v1 > 1e-12 && e > 1e-12))
        return plas_fail(
            context, PLAS_OUT_OF_RANGE,
            (plas_fault){.reason = "the four-point constants need one material, as strong in "
                                   "compression as in tension, and a shape symmetric in depth"});
    double one = v2 * (e * e + mu), two = mu - 4 * s * s, both = v2 * e * e;
    double C = mu * (e + v1 * (1 - e)) / (mu - v1 * (1 - e));
    double n_meet = (1 - C) / (1 + C * e * e / mu);
    *constants = (plas_four_point){.v1 = v1,
                                   .v2 = v2,
                                   .e = e,
                                   .mu = mu,
                                   .s = s,
                                   .alpha = {2, 2 * (1 - v1) * mu / one, 4 * mu / two, mu / both},
                                   .beta = {0, 2 * v1 / one, 8 * s / two, 2 * v1 / both},
                                   .C = C,
                                   .n_meet = n_meet,
                                   .m_meet = 1 + e * e / mu * n_meet,
                                   .n_corner = 2 * v2,
                                   .m_corner = 2 * v1 / mu};
    return PLAS_OK;
}
