/* The straight-line laws and their sums over fibres, for inner loops to inline. */
#ifndef PLAS_MATERIAL_STRAIGHT_INTERNAL_H
#define PLAS_MATERIAL_STRAIGHT_INTERNAL_H

#include "runtime/core/vector_internal.h"
#include "runtime/material/material.h"

/* The elastic range of a straight-line law runs from -fc to fy, moves by `kinematic` times the
 * plastic strain, and widens each way by `isotropic` times the accumulated plastic strain. */
typedef struct {
    double E, Et, fy, fc, kinematic, isotropic;
    double flow; /* plastic strain per unit of stress in excess: 1/(E + H) */
} straight_law;

static inline bool is_straight(const plas_material *m) {
    return m->law == PLAS_LAW_PLASTIC || m->law == PLAS_LAW_BILINEAR;
}

static inline straight_law straight_law_of(const plas_material *m) {
    double kinematic = m->hardening == PLAS_HARDENING_KINEMATIC ? m->H : 0;
    return (straight_law){m->E, m->Et, m->fy, m->fc, kinematic, m->H - kinematic, m->flow};
}

/* Free of branches, so that the loop over fibres vectorises. */
INLINED plas_material_response straight_step(straight_law law, double plastic, double memory,
                                             double strain) {
    double trial = law.E * (strain - plastic), relative = trial - law.kinematic * plastic;
    double highest = law.fy + law.isotropic * memory, lowest = -law.fc - law.isotropic * memory;
    double capped = relative < highest ? relative : highest;
    double step = (relative - (capped > lowest ? capped : lowest)) * law.flow;
    return (plas_material_response){
        trial - law.E * step, step == 0 ? law.E : law.Et, {plastic + step, memory + fabs(step)}};
}

/* Each lane keeps its own sums, so the order of additions does not depend on the processor. */
typedef struct {
    double N[PLAS_FIBRE_LANES], M[PLAS_FIBRE_LANES];
    double EA[PLAS_FIBRE_LANES], ES[PLAS_FIBRE_LANES], EI[PLAS_FIBRE_LANES];
} lane_sums;

INLINED void add_fibre(lane_sums *sums, plas_section_fibre_arrays f, long i, int lane,
                       plas_material_response response) {
    double y = f.y[i], force = response.stress * f.area[i],
           stiffness = response.tangent * f.area[i];
    f.new_plastic[i] = response.state.plastic;
    if (f.new_memory)
        f.new_memory[i] = response.state.memory;
    sums->N[lane] += force;
    sums->M[lane] -= force * y;
    sums->EA[lane] += stiffness;
    sums->ES[lane] -= stiffness * y;
    sums->EI[lane] += stiffness * y * y;
}

INLINED double total(const double *lanes) {
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

INLINED void add_lanes(plas_section_response *sum, const lane_sums *sums) {
    sum->N += total(sums->N);
    sum->M += total(sums->M);
    sum->EA += total(sums->EA);
    sum->ES += total(sums->ES);
    sum->EI += total(sums->EI);
}

INLINED void sum_lanes(straight_law law, int count, plas_section_fibre_arrays f, double eps,
                       double kappa, plas_section_response *sum) {
    lane_sums sums = {0};
    for (long first = 0; first < count; first += PLAS_FIBRE_LANES) {
#pragma omp simd
        for (int lane = 0; lane < PLAS_FIBRE_LANES; lane++) {
            long i = first + lane;
            add_fibre(&sums, f, i, lane,
                      straight_step(law, f.plastic[i], f.new_memory ? f.memory[i] : 0,
                                    f.prestrain[i] + eps - kappa * f.y[i]));
        }
    }
    add_lanes(sum, &sums);
}

#endif
