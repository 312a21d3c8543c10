/* The work and energy of the elements. */
#include "runtime/fibre/pack_internal.h"

static bool is_among(const plas_pack *pack, int lane, int first, int last) {
    return pack->first + lane >= first && pack->first + lane <= last;
}

void plas_elements_add_work(plas_model *model, int first, int last, double *weights) {
    for (int p = first / PLAS_LANES; p <= last / PLAS_LANES; p++) {
        plas_pack *pack = &model->packs[p];
        plas_lanes start[2], end[2], bulges[PLAS_ELEMENT_UNKNOWNS], nodal[PLAS_MEMBER_DOFS];
        gather(model->trial, pack->start, 2, start);
        gather(model->trial, pack->end, 2, end);
        gather(model->trial, pack->own, PLAS_ELEMENT_UNKNOWNS, bulges);
        const plas_lanes *forces = bulges + PLAS_BULGES;
        place_chord(pack, model->kinematics, end[0] - start[0], end[1] - start[1]);
        to_nodes(pack, (plas_lanes[]){-forces[0], -forces[1], -forces[2]}, lanes_of(0), nodal);
        for (int k = 0; k < PLAS_BULGES; k++) {
            plas_lanes moved = model->kinematics == PLAS_FIRST_ORDER ? lanes_of(0) : bulges[k];
            bulges[k] = forces[3 + k] + bowing[k] * pack->L * (pack->bow[k] + moved) * forces[0];
        }
        for (int lane = 0; lane < PLAS_LANES; lane++) {
            if (!is_among(pack, lane, first, last))
                continue;
            take_from_nodes(pack, lane, nodal, weights);
            for (int k = 0; k < PLAS_BULGES; k++)
                weights[pack->own[lane] + k] = bulges[k][lane];
        }
    }
}

void plas_elements_take_elastic_work(const plas_model *model, int first, int last,
                                     double *weights) {
    for (int p = first / PLAS_LANES; p <= last / PLAS_LANES; p++) {
        const plas_pack *pack = &model->packs[p];
        plas_lanes forces[PLAS_FORCES], deformations[PLAS_FORCES];
        gather(model->committed + PLAS_BULGES, pack->own, PLAS_FORCES, forces);
        elastic_deformations(pack, forces, deformations);
        for (int lane = 0; lane < PLAS_LANES; lane++)
            for (int i = 0; i < PLAS_FORCES && is_among(pack, lane, first, last); i++)
                weights[pack->own[lane] + PLAS_BULGES + i] -= deformations[i][lane];
    }
}

/* Half the product of two vectors, summed over the pack's elements. */
INLINED double energy_of(const plas_pack *pack, const plas_lanes *a, const plas_lanes *b,
                         int count) {
    plas_lanes products = {0};
    UNROLLED
    for (int i = 0; i < count; i++)
        products += a[i] * b[i];
    double sum = 0;
    for (int lane = 0; lane < pack->count; lane++)
        sum += products[lane];
    return sum / 2;
}

WIDE_VECTORS double plas_kinetic_energy(const plas_model *model, const double *velocity) {
    double sum = 0;
    for (const plas_pack *pack = model->packs; pack < model->packs + model->pack_count; pack++) {
        plas_lanes motion[MASS_DOFS], momentum[MASS_DOFS];
        gather_motion(pack, velocity, motion);
        momentum_of(model, pack, motion, momentum);
        sum += energy_of(pack, motion, momentum, MASS_DOFS);
    }
    return sum;
}

WIDE_VECTORS double plas_elastic_energy(const plas_model *model) {
    double sum = 0;
    for (const plas_pack *pack = model->packs; pack < model->packs + model->pack_count; pack++) {
        plas_lanes forces[PLAS_FORCES], deformations[PLAS_FORCES];
        gather(model->committed + PLAS_BULGES, pack->own, PLAS_FORCES, forces);
        elastic_deformations(pack, forces, deformations);
        sum += energy_of(pack, forces, deformations, PLAS_FORCES);
    }
    return sum;
}
