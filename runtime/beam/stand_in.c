/* The section that is integrated in place of the one given. */
#include <math.h>

#include "runtime/beam/beam_internal.h"

#define SECANT_STRAIN 1e-3 /* at which a law with no E is given a stiffness, as a scale */

static plas_status refuse(plas_beam *beam, int member, const char *reason, const char *remedy) {
    return plas_fail(beam->context, PLAS_INVALID,
                     (plas_fault){.reason = reason, .remedy = remedy, .member = member});
}

/* A section with no outline is elastic up to Mp (1 - |N|/Np), and so are two points. */
static plas_status replace_generic(plas_beam *beam, beam_section *section, int member) {
    const plas_section *given = section->given;
    if (!isfinite(given->EI))
        return refuse(beam, member, "the section of {member} has no bending stiffness",
                      "give it I, and a material with E");
    bool yields = isfinite(given->Mp), squashes = yields && isfinite(given->Np);
    /* Without Np they are put so close together that N takes nothing from Mp. */
    double h = squashes ? 2 * given->Mp / given->Np : (yields ? 1e-8 : 1e-2) * beam->span;
    plas_shape shape = {.kind = PLAS_SHAPE_TWO_POINT, .h = h, .area = 1};
    plas_material material = {.law = yields ? PLAS_LAW_PLASTIC : PLAS_LAW_ELASTIC,
                              .E = 4 * given->EI / (h * h),
                              .fy = yields ? 2 * given->Mp / h : 0};
    plas_status status = plas_material_prepare(&material, beam->context);
    return status ? status : plas_section_create(&shape, &material, &section->owned, beam->context);
}

static plas_status measure(plas_beam *beam, beam_section *section, int member) {
    const plas_section *used = section->section;
    section->depth = used->top - used->bottom;
    section->has_modulus = true;
    for (int i = 0; i < used->material_count; i++) {
        const plas_material *material = &used->materials[i];
        if (material->law == PLAS_LAW_RIGID_PLASTIC)
            return refuse(beam, member, "{member} is rigid-plastic, so it does not deflect",
                          "use `material plastic` with E, or `solve limit` for the collapse load");
        section->has_modulus &= isfinite(material->E);
        section->hardens |= !(plas_material_strength(material, 1) == material->fy);
        beam->has_plateau |= material->law == PLAS_LAW_MULTILINEAR;
        section->softens |= plas_material_softens(material);
    }
    if (section->has_modulus) {
        plas_section_response unstrained = plas_section_respond(used, 0, 0);
        section->EA = unstrained.EA;
        section->EI = unstrained.EI - unstrained.ES * (unstrained.ES / unstrained.EA);
    } else {
        double kappa = 2 * SECANT_STRAIN / section->depth;
        section->EA = plas_section_respond(used, SECANT_STRAIN, 0).N / SECANT_STRAIN;
        section->EI = plas_section_respond(used, 0, kappa).M / kappa;
    }
    if (!(isnormal(section->EI) && section->EI > 0 && isnormal(section->EA)))
        return refuse(beam, member, "the section of {member} has no bending stiffness",
                      "give it a depth, and area on both sides of its centroid");
    return PLAS_OK;
}

static double linear_strain(const beam_section *section) {
    const plas_section *used = section->section;
    double linear = section->has_modulus ? INFINITY : 0, locked_in = 0;
    for (int i = 0; i < used->material_count; i++)
        for (int sign = -1; sign <= 1; sign += 2)
            linear = fmin(linear, plas_material_linear_limit(&used->materials[i], sign) /
                                      used->materials[i].E);
    for (int i = 0; i < section->fibre_count; i++)
        locked_in = fmax(locked_in, fabs(section->fibres[i].prestrain));
    return linear - 2 * locked_in; /* the tips lie beyond the outermost fibres */
}

/* Two points may be given an I other than their own, as the stiffness of the bar they stand for. */
static bool has_borrowed_stiffness(const plas_section *given) {
    const plas_shape *shape = &given->shape;
    return shape->kind == PLAS_SHAPE_TWO_POINT && shape->I > 0 &&
           fabs(4 * shape->I / (shape->area * shape->h * shape->h) - 1) > 1e-6;
}

plas_status plas_beam_prepare_section(plas_beam *beam, beam_section *section, int member) {
    const plas_section *given = section->given;
    const plas_material *material = given->materials;
    plas_status status = PLAS_OK;
    if (!given->has_shape && beam->options.points)
        return plas_fail(beam->context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "the section of {member} has no outline from "
                                                "which to make a substitute",
                                      .remedy = "give it a shape, or use method=fibre",
                                      .member = member});
    if (has_borrowed_stiffness(given) && material->law != PLAS_LAW_ELASTIC &&
        !(material->law == PLAS_LAW_PLASTIC && material->fy == material->fc))
        return refuse(beam, member, "the two points of {member} do not have the I that it is given",
                      "leave out `I` or `h`, or use an elastic or plastic material");
    if (!given->has_shape || has_borrowed_stiffness(given))
        status = replace_generic(beam, section, member);
    else if (beam->options.points)
        status = plas_section_substitute(section->given, beam->options.points, &section->owned,
                                         beam->context);
    section->section = section->owned ? section->owned : section->given;
    if (!status)
        status = measure(beam, section, member);
    if (!status)
        status = plas_beam_make_fibres(beam, section);
    if (!status)
        section->linear_strain = linear_strain(section);
    return status;
}
