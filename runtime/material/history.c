/* Loading, unloading and reloading: one step of a fibre from its committed state. */
#include "runtime/material/curve_internal.h"

#include "runtime/material/straight_internal.h"
#include "runtime/material/table_internal.h"

#include <math.h>
#include <stddef.h>

/* Isotropic hardening along the virgin curve needs no iteration: the trial stress is the one that
 * a virgin fibre would have on reloading to the accumulated plastic strain plus its elastic one. */
static inline plas_material_response step_to_curve(double E, plas_material_state state,
                                                   double elastic, double stress, double tangent) {
    if (fabs(stress) >= E * fabs(elastic))
        return (plas_material_response){E * elastic, E, state};
    double step = isnan(E) ? elastic : elastic - stress / E;
    return (plas_material_response){
        stress, tangent, {state.plastic + step, state.memory + fabs(step)}};
}

static plas_material_response curved_step(const plas_material *m, plas_material_state state,
                                          double strain) {
    double elastic = strain - state.plastic, sign = elastic < 0 ? -1 : 1, tangent;
    double stress = plas_material_stress(m, sign * (state.memory + fabs(elastic)), &tangent);
    if (isnan(m->E) && elastic == 0)
        return (plas_material_response){0, INFINITY, state};
    return step_to_curve(m->E, state, elastic, stress, tangent);
}

/* Over the step's own time u from 0 to 1, ds/du = rise - rate (overstress). */
typedef struct {
    double fy, rise, rate;
    double stress, sensitivity; /* s and ds/d(rise) */
    double left;                /* of u */
} relaxation;

/* Flows on the side of `sign` until the step ends or the stress is back at the yield stress. */
static void relax(relaxation *r, double sign) {
    double excess = sign * r->stress - r->fy, rise = sign * r->rise, span = r->left;
    if (rise < 0)
        span = fmin(span, log1p(excess * r->rate / -rise) / r->rate);
    double lost = -expm1(-r->rate * span), gain = lost / r->rate;
    r->stress = sign * (r->fy + (span < r->left ? 0 : excess * (1 - lost) + rise * gain));
    r->sensitivity = r->sensitivity * (1 - lost) + gain;
    r->left -= span;
}

static plas_material_response overstress_step(const plas_material *m, plas_material_state state,
                                              double strain, double dt) {
    double trial = m->E * (strain - state.plastic), rate = dt / m->theta;
    if (rate < 1e-100 || (fabs(trial) <= m->fy && fabs(state.memory) <= m->fy))
        return (plas_material_response){trial, m->E, {state.plastic, trial}};
    if (rate > 1e100) {
        plas_material_response slow = straight_step(straight_law_of(m), state.plastic, 0, strain);
        slow.state.memory = slow.stress;
        return slow;
    }
    relaxation r = {m->fy, trial - state.memory, rate, state.memory, 0, 1};
    if (fabs(r.stress) > m->fy)
        relax(&r, r.stress < 0 ? -1 : 1);
    if (r.left > 0) {
        double sign = r.rise < 0 ? -1 : 1;
        double span = fmin(r.left, (m->fy - sign * r.stress) / fabs(r.rise));
        r.stress += r.rise * span;
        r.sensitivity += span;
        r.left -= span;
        if (r.left > 0)
            relax(&r, sign);
    }
    return (plas_material_response){
        r.stress, m->E * r.sensitivity, {strain - r.stress / m->E, r.stress}};
}

plas_material_response plas_material_update(const plas_material *material,
                                            plas_material_state committed, double strain,
                                            double dt) {
    if (is_straight(material))
        return straight_step(straight_law_of(material), committed.plastic, committed.memory,
                             strain);
    if (material->law == PLAS_LAW_ELASTIC)
        return (plas_material_response){material->E * strain, material->E, committed};
    if (material->law == PLAS_LAW_OVERSTRESS)
        return overstress_step(material, committed, strain, dt);
    return curved_step(material, committed, strain);
}

/* Each call is compiled apart, without the work on a memory that is not kept. */
WIDE_VECTORS static void sum_straight(const plas_material *material, int count,
                                      const plas_section_fibre_arrays *fibres, double eps,
                                      double kappa, plas_section_response *sum) {
    plas_section_fibre_arrays f = *fibres;
    straight_law law = straight_law_of(material);
    if (f.new_memory) {
        sum_lanes(law, count, f, eps, kappa, sum);
        return;
    }
    law.isotropic = 0;
    sum_lanes(law, count, f, eps, kappa, sum);
}

void plas_material_sum_fibres(const plas_material *material, int count,
                              const plas_section_fibre_arrays *fibres, double eps, double kappa,
                              double dt, plas_section_response *sum) {
    if (is_straight(material)) {
        sum_straight(material, count, fibres, eps, kappa, sum);
        return;
    }
    plas_section_fibre_arrays f = *fibres;
    lane_sums sums = {0};
    for (int i = 0; i < count; i++) {
        plas_material_response response = {.state = {f.plastic[i], f.memory[i]}};
        if (f.area[i] != 0)
            response = plas_material_update(material, response.state,
                                            f.prestrain[i] + eps - kappa * f.y[i], dt);
        add_fibre(&sums, f, i, i % PLAS_FIBRE_LANES, response);
    }
    add_lanes(sum, &sums);
}

static bool follows_curve(const plas_material *m) {
    return !is_straight(m) && m->law != PLAS_LAW_RIGID_PLASTIC && m->law != PLAS_LAW_OVERSTRESS;
}

bool plas_material_suits_table(const plas_material *material) {
    return follows_curve(material) && material->law != PLAS_LAW_ELASTIC && !isnan(material->E);
}

void plas_curve_table_sum_fibres(plas_curve_table *table, int count,
                                 const plas_section_fibre_arrays *fibres, double eps, double kappa,
                                 plas_section_response *sum) {
    plas_section_fibre_arrays f = *fibres;
    double E = table->material->E;
    lane_sums sums = {0};
    for (int i = 0; i < count; i++) {
        plas_material_state state = {f.plastic[i], f.memory[i]};
        double elastic = f.prestrain[i] + eps - kappa * f.y[i] - state.plastic, tangent;
        double stress = plas_curve_table_stress(table, state.memory + fabs(elastic), &tangent);
        add_fibre(&sums, f, i, 0,
                  step_to_curve(E, state, elastic, copysign(stress, elastic), tangent));
    }
    add_lanes(sum, &sums);
}

void plas_material_elastic_range(const plas_material *material, plas_material_state state,
                                 double *lowest, double *highest) {
    if (isinf(plas_material_linear_limit(material, 1))) {
        *highest = INFINITY;
        *lowest = -INFINITY;
    } else if (follows_curve(material)) {
        double strain = plas_material_strain_leaving(material, state.memory);
        *highest = plas_material_stress(material, strain, NULL);
        *lowest = -*highest;
    } else {
        straight_law law = straight_law_of(material);
        *highest = law.kinematic * state.plastic + law.fy + law.isotropic * state.memory;
        *lowest = law.kinematic * state.plastic - law.fc - law.isotropic * state.memory;
    }
}

/* The plastic work that takes a virgin fibre to this plastic strain. */
static double work_to(const plas_material *m, double plastic) {
    if (plastic == 0)
        return 0;
    double strain = plas_material_strain_leaving(m, plastic);
    double stress = plas_material_stress(m, strain, NULL);
    return plas_material_energy(m, strain) - (isnan(m->E) ? 0 : stress * stress / (2 * m->E));
}

double plas_material_dissipation(const plas_material *material, plas_material_state before,
                                 plas_material_state after) {
    double step = after.plastic - before.plastic;
    if (step == 0 || isinf(plas_material_linear_limit(material, 1)))
        return 0;
    if (follows_curve(material))
        return fmax(0, work_to(material, after.memory) - work_to(material, before.memory));
    straight_law law = straight_law_of(material);
    double widening = law.isotropic * (before.memory + after.memory) / 2;
    return ((step > 0 ? law.fy : law.fc) + widening) * fabs(step);
}

double plas_material_plastic_work(const plas_material *material, plas_material_state before,
                                  plas_material_state after) {
    double stored = straight_law_of(material).kinematic * (after.plastic - before.plastic) *
                    (after.plastic + before.plastic) / 2;
    return plas_material_dissipation(material, before, after) + stored;
}
