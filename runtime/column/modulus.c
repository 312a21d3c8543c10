/* The tangent and reduced modulus loads. The straight bar is shortened until the force that it
 * carries reaches pi^2 B/length^2, where B is its bending stiffness at that strain. Working in
 * strain serves yield plateaus, several materials and residual stresses alike. */
#include "runtime/column/column_internal.h"
#include "runtime/core/numeric.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DOUBLINGS = 64 };
static const double JUST = 1e-9; /* a relative step to either side of a corner of the law */

typedef struct {
    const plas_column *column;
    bool unloads;
    plas_fibre *fibres; /* stand in for a section with residual stresses when it unloads */
    int fibre_count;
    double *tangents; /* of each fibre, or else of each material, at the present strain */
    double side;      /* +1 when the top goes on loading, -1 when the bottom does */
    plas_status status;
} search;

static void add(plas_moments *sum, double modulus, plas_moments part) {
    sum->A += modulus * part.A;
    sum->S += modulus * part.S;
    sum->I += modulus * part.I;
}

static plas_moments whole_of(const plas_section *section, int material) {
    return section->material_count == 1
               ? (plas_moments){section->A, 0, section->I}
               : plas_section_moments(section, material, -INFINITY, INFINITY);
}

/* The moments of the section, each part weighted by E where it unloads and by its tangent
 * modulus where it loads. The line y = cut divides the two. */
static plas_moments weighted_moments(const search *s, double cut) {
    const plas_section *section = s->column->section;
    plas_moments sum = {0};
    for (int i = 0; i < s->fibre_count; i++) {
        const plas_fibre *fibre = &s->fibres[i];
        bool loads = (fibre->y - cut) * s->side > 0;
        add(&sum, fibre->area * (loads ? s->tangents[i] : section->materials[fibre->material].E),
            (plas_moments){1, fibre->y, fibre->y * fibre->y});
    }
    for (int i = 0; !s->fibres && i < section->material_count; i++) {
        double E = section->materials[i].E;
        add(&sum, s->side > 0 ? s->tangents[i] : E,
            plas_section_moments(section, i, cut, INFINITY));
        add(&sum, s->side > 0 ? E : s->tangents[i],
            plas_section_moments(section, i, -INFINITY, cut));
    }
    return sum;
}

static double change_of_force(double cut, void *data) {
    plas_moments sum = weighted_moments(data, cut);
    return sum.S - cut * sum.A;
}

static double reduced_stiffness(search *s, double side) {
    const plas_section *section = s->column->section;
    double margin = JUST * (section->top - section->bottom), cut = 0;
    s->side = side;
    /* With no tangent stiffness left the force is level beyond the edge, and so B is zero. */
    plas_status status =
        plas_root(change_of_force, s, section->bottom - margin, section->top + margin, 1e-12, &cut);
    if (status != PLAS_OK) {
        s->status = status == PLAS_NO_MEMORY ? status : PLAS_NO_CONVERGENCE;
        return 0;
    }
    plas_moments sum = weighted_moments(s, cut);
    return sum.I - 2 * cut * sum.S + cut * cut * sum.A;
}

/* The axial force at a compressive strain, and the tangent bending stiffness. */
static double compress(const search *s, double strain, double *stiffness) {
    const plas_section *section = s->column->section;
    plas_moments tangent = {0};
    double force = 0;
    if (section->has_residual) {
        plas_section_response response = plas_section_respond(section, -strain, 0);
        force = -response.N;
        tangent = (plas_moments){response.EA, response.ES, response.EI};
    }
    for (int i = 0; !section->has_residual && i < section->material_count; i++) {
        plas_moments part = whole_of(section, i);
        force -= part.A * plas_material_stress(&section->materials[i], -strain, &s->tangents[i]);
        s->tangents[i] = fmax(s->tangents[i], 0);
        add(&tangent, s->tangents[i], part);
    }
    for (int i = 0; i < s->fibre_count; i++) {
        const plas_fibre *fibre = &s->fibres[i];
        plas_material_stress(&section->materials[fibre->material], fibre->prestrain - strain,
                             &s->tangents[i]);
        s->tangents[i] = fmax(s->tangents[i], 0);
    }
    *stiffness = tangent.A > 0 ? tangent.I - tangent.S / tangent.A * tangent.S : 0;
    return force;
}

/* From -1 for the unloaded bar, through 0 at bifurcation, to 1 when no stiffness is left. */
static double instability(double strain, void *data) {
    search *s = data;
    if (strain == 0)
        return -1;
    double stiffness, force = compress(s, strain, &stiffness);
    if (s->unloads && stiffness > 0) {
        double reduced = reduced_stiffness(s, 1);
        if (!s->column->section->symmetric_in_depth)
            reduced = fmin(reduced, reduced_stiffness(s, -1));
        stiffness = fmax(stiffness, reduced);
    }
    double wave = PLAS_PI / s->column->length, critical = wave * wave * stiffness;
    return critical > 0 ? (force - critical) / (force + critical) : 1;
}

/* A measured law may stiffen again, as steel does after its plateau. The first loss of stability
 * counts, so look on both sides of every corner below `high`. */
static plas_status bracket_corners(search *s, double *high, plas_context *context) {
    const plas_section *section = s->column->section;
    for (int m = 0; m < section->material_count; m++) {
        const plas_material *material = &section->materials[m];
        int count = material->law == PLAS_LAW_MULTILINEAR ? material->count : 0;
        for (int i = 0; i < 2 * count; i++) {
            double strain = material->strains[i / 2] * (i % 2 ? 1 + JUST : 1 - JUST);
            if (strain >= *high)
                break;
            if (!plas_keep_going(context, 0.5 * i / count))
                return PLAS_INTERRUPTED;
            if (instability(strain, s) >= 0)
                *high = strain;
        }
    }
    return PLAS_OK;
}

static plas_status find_bifurcation(search *s, plas_bifurcation *result, plas_context *context) {
    const plas_column *column = s->column;
    double euler_strain = pow(PLAS_PI / column->slenderness, 2);
    double high = fmin(euler_strain * (1 + JUST), PLAS_MAX_BUCKLING_STRAIN);
    for (int i = 0;
         i < MAX_DOUBLINGS && high < PLAS_MAX_BUCKLING_STRAIN && instability(high, s) < 0; i++)
        high = fmin(2 * high, PLAS_MAX_BUCKLING_STRAIN);
    plas_status status = bracket_corners(s, &high, context);
    if (status != PLAS_OK)
        return status;
    if (instability(high, s) < 0)
        return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                  "the bar is so stocky that it is still stable at 10% strain",
                                  "its strength is that of the section: use solve section");
    status = plas_root(instability, s, 0, high, 1e-13, &result->strain);
    if (status != PLAS_OK || s->status != PLAS_OK)
        return plas_column_refuse(context, status == PLAS_OK ? s->status : status,
                                  "the strain at which the bar buckles was not found",
                                  "check the material's curve");
    double stiffness;
    result->P = compress(s, result->strain, &stiffness);
    result->modulus = result->P / column->section->A / euler_strain;
    return PLAS_OK;
}

static plas_status bifurcate(search *s, plas_bifurcation *result, plas_context *context) {
    const plas_section *section = s->column->section;
    bool has_curve = section->material_count > 0;
    for (int i = 0; i < section->material_count; i++)
        has_curve = has_curve && section->materials[i].law != PLAS_LAW_RIGID_PLASTIC;
    if (!has_curve)
        return plas_column_require(&(plas_column){.P_euler = NAN}, PLAS_NEEDS_E, context);
    if (section->material_count > 1 && !section->symmetric_in_depth)
        return plas_column_refuse(context, PLAS_OUT_OF_RANGE,
                                  "materials laid unevenly in depth bend the bar as they yield",
                                  "use method=fibre");
    if (s->unloads && section->has_residual) {
        plas_status status =
            plas_section_fibres(section, PLAS_MAX_REFINEMENT, &s->fibres, &s->fibre_count, context);
        if (status != PLAS_OK)
            return status;
    }
    s->tangents = calloc((size_t)s->fibre_count + section->material_count, sizeof *s->tangents);
    plas_status status = s->tangents ? find_bifurcation(s, result, context) : PLAS_NO_MEMORY;
    free(s->tangents);
    free(s->fibres);
    /* A generic section may be given a squash load below that of its area and material. */
    if (status == PLAS_OK && !section->has_shape && section->shape.Np > 0)
        result->P = fmin(result->P, s->column->P_squash);
    return status;
}

plas_status plas_column_tangent(const plas_column *column, plas_bifurcation *result,
                                plas_context *context) {
    return bifurcate(&(search){.column = column}, result, context);
}

plas_status plas_column_reduced(const plas_column *column, plas_bifurcation *result,
                                plas_context *context) {
    plas_status status = plas_column_require(column, PLAS_NEEDS_E | PLAS_NEEDS_OUTLINE, context);
    if (status != PLAS_OK)
        return status;
    return bifurcate(&(search){.column = column, .unloads = true}, result, context);
}
