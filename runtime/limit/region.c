#include "runtime/limit/region_internal.h"

#include <math.h>

static void add_facet(plas_region *region, double axial, double bending, double capacity) {
    region->facets[region->count++] = (plas_facet){axial, bending, capacity};
}

static void add_sloping_facets(plas_region *region, const plas_section *section, double slope) {
    for (int corner = 0; corner < 4; corner++)
        add_facet(region, 1 / (corner & 1 ? section->Np : -section->Np_compression),
                  1 / (slope * (corner & 2 ? section->Mp : -section->Mp_hogging)), 1);
}

static plas_facet supporting_facet(const plas_section *section, double eps, double kappa) {
    plas_forces at = plas_section_plastic_forces(section, eps, kappa);
    double work = at.N * eps + at.M * kappa;
    return (plas_facet){eps / work, kappa / work, 1};
}

plas_region plas_member_region(const plas_member *member, plas_interaction interaction) {
    const plas_section *section = member->section;
    plas_region region = {0};
    if (member->type == PLAS_MEMBER_RIGID)
        return region;
    if (!plas_member_bends(member)) {
        add_facet(&region, 1 / section->Np, 0, 1);
        if (member->type == PLAS_MEMBER_CABLE)
            add_facet(&region, -1 / section->Np, 0, 0);
        else
            add_facet(&region, -1 / section->Np_compression, 0, 1);
        return region;
    }
    if (isnan(section->Np))
        interaction = PLAS_INTERACTION_NONE;
    if (interaction == PLAS_INTERACTION_EXACT && section->has_shape) {
        region.curve = section;
        for (int sign = -1; sign <= 1; sign += 2) {
            region.facets[region.count++] = supporting_facet(section, 0, sign);
            region.facets[region.count++] = supporting_facet(section, sign, 0);
            for (int side = -1; side <= 1; side += 2)
                region.facets[region.count++] =
                    supporting_facet(section, side / section->Np, sign / section->Mp);
        }
        return region;
    }
    if (interaction != PLAS_INTERACTION_LINEAR) {
        add_facet(&region, 0, 1 / section->Mp, 1);
        add_facet(&region, 0, -1 / section->Mp_hogging, 1);
    }
    if (interaction != PLAS_INTERACTION_NONE)
        add_sloping_facets(&region, section,
                           interaction == PLAS_INTERACTION_LINEAR ? 1 : PLAS_I_SECTION_SLOPE);
    return region;
}

/* Newton's method along the ray: the tangent at the present N says how far to scale the forces. */
static plas_facet tangent_on_side(const plas_section *section, plas_forces forces, int sign) {
    plas_facet best = {0};
    double share = 1, farthest = -INFINITY;
    for (int step = 0; step < 20; step++) {
        double N = fmax(-section->Np_compression, fmin(section->Np, forces.N / share)), axis;
        double M = plas_section_plastic_moment(section, N, sign, &axis);
        double work = M + axis * N;
        plas_facet tangent = {axis / work, 1 / work, 1};
        double reached = plas_reach(tangent, forces);
        if (!(sign * work > 0 && reached > farthest))
            break;
        best = tangent;
        farthest = reached;
        if (reached <= 0 || fabs(reached - share) < 1e-7 * share)
            break;
        share = reached;
    }
    return best;
}

bool plas_curve_tangent(const plas_section *section, plas_forces forces, double share,
                        plas_facet *tangent) {
    /* With one material the squash loads lie on M = 0, so the region holds this diamond. */
    if (section->material_count == 1 &&
        fmax(forces.N / section->Np, -forces.N / section->Np_compression) +
                fmax(forces.M / section->Mp, -forces.M / section->Mp_hogging) <
            share)
        return false;
    int sign = forces.M < 0 ? -1 : 1;
    *tangent = tangent_on_side(section, forces, sign);
    if (section->material_count > 1) {
        plas_facet other = tangent_on_side(section, forces, -sign);
        if (plas_reach(other, forces) > plas_reach(*tangent, forces))
            *tangent = other;
    }
    return tangent->capacity > 0;
}

double plas_dissipation(const plas_member *member, plas_interaction interaction, double extension,
                        double rotation) {
    const plas_section *section = member->section;
    double squash = member->type == PLAS_MEMBER_CABLE ? 0 : section->Np_compression;
    double axial = extension * (extension > 0 ? section->Np : -squash);
    if (!plas_member_bends(member))
        return axial;
    double bending = rotation * (rotation > 0 ? section->Mp : -section->Mp_hogging);
    if (interaction == PLAS_INTERACTION_NONE)
        return bending;
    if (interaction == PLAS_INTERACTION_LINEAR)
        return fmax(axial, bending);
    if (interaction == PLAS_INTERACTION_I_SECTION || !section->has_shape)
        return fmax(axial, bending + axial * (1 - 1 / PLAS_I_SECTION_SLOPE));
    plas_forces at = plas_section_plastic_forces(section, extension, rotation);
    return at.N * extension + at.M * rotation;
}
