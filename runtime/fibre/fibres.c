#include "runtime/fibre/fibres_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/small_internal.h"

enum { ARRAYS = 3 };

static void set_stiffness(plas_fibres *fibres, double EA, double EI) {
    fibres->EA = EA;
    fibres->EI = EI;
    fibres->per_EA = 1 / EA;
    fibres->per_EI = 1 / EI;
    fibres->radius = sqrt(EI / EA);
    fibres->per_force = 1 / EA;
    fibres->per_moment = fibres->radius / EI;
}

plas_fibres plas_fibres_rigid(double EA, double EI, double stiffer) {
    plas_fibres fibres = {.stretch = INFINITY, .squeeze = INFINITY};
    set_stiffness(&fibres, EA * stiffer, EI * stiffer);
    fibres.per_force *= stiffer;
    fibres.per_moment *= stiffer;
    return fibres;
}

static double or_unlimited(double strength) {
    return isnan(strength) ? INFINITY : strength;
}

static void describe_generic(plas_fibres *fibres) {
    const plas_section *section = fibres->section;
    double Np = or_unlimited(section->Np), Mp = or_unlimited(section->Mp);
    if (fibres->action != PLAS_ACTS_BENDING)
        Mp = INFINITY;
    fibres->count = 2;
    fibres->stretch = fmin(Np * fibres->per_force, Mp * fibres->per_moment);
    fibres->squeeze = fmin(fibres->stretch, or_unlimited(section->Np_compression) / fibres->EA);
    fibres->reach = isfinite(Mp) ? fibres->radius : 0;
}

/* Whether the law reads a fibre's second word of state. */
static bool needs_memory(const plas_material *material) {
    return material->law != PLAS_LAW_PLASTIC &&
           (material->law != PLAS_LAW_BILINEAR || material->hardening != PLAS_HARDENING_KINEMATIC);
}

/* Takes the fibres of one material, and pads them to whole vectors with fibres of no area. */
static plas_status take_group(plas_fibres *fibres, const plas_fibre *list, int count) {
    const plas_material *material = &fibres->section->materials[list->material];
    plas_fibre_group *group = &fibres->groups[fibres->group_count++];
    int padded = (count + PLAS_FIBRE_LANES - 1) / PLAS_FIBRE_LANES * PLAS_FIBRE_LANES;
    *group = (plas_fibre_group){
        .material = material, .first = fibres->count, .used = count, .count = padded};
    fibres->count += padded;
    fibres->remembers |= needs_memory(material);
    fibres->law = straight_law_of(material);
    fibres->primed |= material->law == PLAS_LAW_OVERSTRESS;
    double stretch = plas_material_linear_limit(material, 1) / material->E;
    double squeeze = plas_material_linear_limit(material, -1) / material->E;
    for (int k = 0; k < count; k++) {
        int i = group->first + k;
        double prestrain = fibres->prestrain[i] = list[k].prestrain;
        fibres->y[i] = fibres->action == PLAS_ACTS_BENDING ? list[k].y : 0;
        fibres->area[i] = list[k].area;
        fibres->reach = plas_larger(fibres->reach, fabs(fibres->y[i]));
        fibres->stretch = plas_smaller(fibres->stretch, stretch - prestrain);
        fibres->squeeze = plas_smaller(fibres->squeeze, squeeze + prestrain);
        fibres->primed |= prestrain > stretch || -prestrain > squeeze;
    }
    if (!plas_material_suits_table(material))
        return PLAS_OK;
    group->table = plas_curve_table_create(material);
    return group->table ? PLAS_OK : PLAS_NO_MEMORY;
}

static plas_status cut_outline(plas_fibres *fibres, int refinement, plas_context *context) {
    plas_fibre *list = NULL;
    int count = 0;
    plas_status status = plas_section_fibres(fibres->section, refinement, &list, &count, context);
    if (status != PLAS_OK)
        return status;
    size_t materials = (size_t)fibres->section->material_count;
    size_t room = (size_t)count + PLAS_FIBRE_LANES * materials;
    fibres->groups = calloc(materials, sizeof *fibres->groups);
    fibres->y = calloc(room * ARRAYS, sizeof *fibres->y);
    if (!fibres->groups || !fibres->y) {
        free(list);
        return PLAS_NO_MEMORY;
    }
    fibres->area = fibres->y + room;
    fibres->prestrain = fibres->area + room;
    for (int first = 0, end = 0; first < count && status == PLAS_OK; first = end) {
        while (end < count && list[end].material == list[first].material)
            end++;
        status = take_group(fibres, list + first, end - first);
    }
    free(list);
    return status;
}

static plas_status check_materials(const plas_section *section, plas_context *context) {
    if (!(section->EA > 0))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the fibre solver needs an elastic modulus",
                                      .remedy = "use a material that has E"});
    for (int i = 0; i < section->material_count; i++)
        if (plas_material_softens(&section->materials[i]))
            return plas_fail(
                context, PLAS_OUT_OF_RANGE,
                (plas_fault){.reason = "the material's stress falls as it strains, so yielding "
                                       "would gather at a point and the answer mean nothing",
                             .remedy = "end the material's curve at its highest stress"});
    return PLAS_OK;
}

double plas_fibres_bending_stiffness(const plas_section *section) {
    return section->shape.kind == PLAS_SHAPE_TWO_POINT ? section->EA * section->top * section->top
                                                       : section->EI;
}

plas_status plas_fibres_cut(const plas_section *section, plas_action action, int refinement,
                            double length, plas_fibres *fibres, plas_context *context) {
    *fibres = (plas_fibres){
        .section = section, .action = action, .stretch = INFINITY, .squeeze = INFINITY};
    plas_status status = check_materials(section, context);
    if (status != PLAS_OK)
        return status;
    set_stiffness(fibres, section->EA,
                  action == PLAS_ACTS_BENDING ? plas_fibres_bending_stiffness(section)
                                              : section->EA * length * length);
    if (section->has_shape)
        status = cut_outline(fibres, refinement, context);
    else
        describe_generic(fibres);
    if (action == PLAS_ACTS_AS_CABLE)
        fibres->squeeze = fmin(fibres->squeeze, 0);
    fibres->usual = action == PLAS_ACTS_BENDING && fibres->group_count == 1 && !fibres->remembers;
    fibres->yields = isfinite(fibres->stretch) || isfinite(fibres->squeeze);
    return status;
}

void plas_fibres_free(plas_fibres *fibres) {
    for (int g = 0; g < fibres->group_count; g++)
        free(fibres->groups[g].table);
    free(fibres->groups);
    free(fibres->y);
    *fibres = (plas_fibres){0};
}

/* One elastic-perfectly plastic spring. */
static double yield_apart(double strain, double *stiffness, double lowest, double highest,
                          double committed, double *trial) {
    double force = *stiffness * (strain - committed);
    *trial = committed;
    if (force > highest || force < lowest) { /* never, for a strength that is NAN */
        force = force > 0 ? highest : lowest;
        *trial = strain - force / *stiffness;
        *stiffness = 0;
    }
    return force;
}

static plas_section_response respond_generic(const plas_fibres *fibres, double eps, double kappa,
                                             const double *committed, double *trial) {
    const plas_section *section = fibres->section;
    double Mp = fibres->action == PLAS_ACTS_BENDING ? section->Mp : INFINITY;
    plas_section_response response = {.EA = fibres->EA, .EI = fibres->EI};
    response.N = yield_apart(eps, &response.EA, -section->Np_compression, section->Np, committed[0],
                             &trial[0]);
    response.M = yield_apart(kappa, &response.EI, -Mp, Mp, committed[1], &trial[1]);
    return response;
}

static inline void respond_fibres(const plas_fibres *fibres, const double strains[2], double dt,
                                  const double *committed, double *trial,
                                  plas_section_response *response) {
    *response = (plas_section_response){0};
    for (int g = 0; g < fibres->group_count; g++) {
        const plas_fibre_group *group = &fibres->groups[g];
        int i = group->first;
        plas_section_fibre_arrays arrays = {fibres->y + i, fibres->area + i, fibres->prestrain + i,
                                            .plastic = committed + i, .new_plastic = trial + i};
        if (fibres->remembers) {
            arrays.memory = committed + fibres->count + i;
            arrays.new_memory = trial + fibres->count + i;
        }
        if (group->table)
            plas_curve_table_sum_fibres(group->table, group->used, &arrays, strains[0], strains[1],
                                        response);
        else
            plas_material_sum_fibres(group->material, group->count, &arrays, strains[0], strains[1],
                                     dt, response);
    }
}

void plas_fibres_respond(const plas_fibres *fibres, const double strains[2], double dt,
                         const double *committed, double *trial, plas_section_response *response) {
    if (fibres->group_count)
        respond_fibres(fibres, strains, dt, committed, trial, response);
    else
        *response = respond_generic(fibres, strains[0], strains[1], committed, trial);
    if (fibres->action == PLAS_ACTS_BENDING)
        return;
    if (fibres->action == PLAS_ACTS_AS_CABLE && response->N < 0) {
        response->N = response->EA = 0;
        memcpy(trial, committed, (size_t)plas_fibres_memory(fibres) * sizeof *trial);
    }
    response->EI = fibres->EI;
    response->M = fibres->EI * strains[1];
}

void plas_fibres_prime(const plas_fibres *fibres, double eps, double kappa, double *state,
                       double *scratch) {
    size_t bytes = (size_t)plas_fibres_memory(fibres) * sizeof *state;
    memset(fibres->primed ? scratch : state, 0, bytes);
    if (fibres->primed)
        respond_fibres(fibres, (double[]){eps, kappa}, 0, scratch, state,
                       &(plas_section_response){0});
}

double plas_fibres_energy(const plas_fibres *fibres, double eps, double kappa,
                          const double *state) {
    double energy = 0;
    for (int g = 0; g < fibres->group_count; g++) {
        const plas_fibre_group *group = &fibres->groups[g];
        for (int i = group->first; i < group->first + group->count; i++) {
            double before = fibres->prestrain[i];
            double now = before + eps - kappa * fibres->y[i] - state[i];
            energy += group->material->E * fibres->area[i] * (now * now - before * before);
        }
    }
    return energy / 2;
}

double plas_fibres_strength(const plas_fibres *fibres, double sign, bool slowly) {
    double strength = 0;
    for (int g = 0; g < fibres->group_count; g++) {
        const plas_fibre_group *group = &fibres->groups[g];
        if (group->material->law == PLAS_LAW_OVERSTRESS && !slowly)
            return INFINITY;
        double stress = plas_material_strength(group->material, sign);
        for (int i = 0; i < group->used; i++)
            strength += fibres->area[group->first + i] * stress;
    }
    return strength;
}
