#include "runtime/fibre/motion_internal.h"

#include <stdlib.h>

#include "runtime/fibre/small_internal.h"

/* In a jump the masses are held by springs this many times as stiff as those of a time step. */
#define HELD 1000.0

plas_status plas_motion_start(plas_motion *motion, const plas_bar *bar, int level,
                              bool axial_inertia, double drag, plas_context *context) {
    *motion = (plas_motion){.drag = drag};
    plas_status status = plas_fibre_bar_build(
        bar, level, PLAS_LARGE_DISPLACEMENTS,
        axial_inertia ? PLAS_MESH_FOR_WAVES : PLAS_MESH_FOR_HISTORY, &motion->bar, context);
    if (status != PLAS_OK)
        return status;
    plas_model *model = &motion->bar.model;
    motion->velocity = calloc(3 * (size_t)model->size, sizeof *motion->velocity);
    if (!motion->velocity)
        return PLAS_NO_MEMORY;
    motion->acceleration = motion->velocity + model->size;
    model->anchor = motion->anchor = motion->acceleration + model->size;
    model->mass[0] = axial_inertia ? bar->m : 0;
    model->mass[1] = bar->m;
    return PLAS_OK;
}

void plas_motion_release(plas_motion *motion) {
    plas_fibre_bar_release(&motion->bar);
    free(motion->velocity);
}

static bool balance_under(plas_model *model, double ratio, double P) {
    int index = plas_factor_offset(model, PLAS_SCALED);
    plas_model_predict(model, ratio);
    double gap = P - model->trial[index];
    return plas_model_balance(model, (plas_control){.index = index, .gap = gap});
}

static void commit(plas_motion *motion) {
    plas_model *model = &motion->bar.model;
    int factor = plas_factor_offset(model, PLAS_SCALED), thrust = motion->bar.thrust;
    motion->work -= (model->trial[factor] + model->committed[factor]) / 2 *
                    (model->trial[thrust] - model->committed[thrust]);
    for (int s = 0; s < model->yielded_count; s++) {
        const plas_yielded *station = &model->yielded[s];
        plas_forces before = plas_committed_forces(model, station);
        motion->inelastic_work +=
            station->length / 2 *
            ((before.N + station->response.N) * (station->inelastic[0] - station->committed[0]) +
             (before.M + station->response.M) * (station->inelastic[1] - station->committed[1]));
    }
    plas_model_commit(model);
}

/* a + drag v at the end of the step is inertia (u - anchor). */
bool plas_motion_try(plas_motion *motion, double dt, double P) {
    plas_model *model = &motion->bar.model;
    model->dt = dt;
    model->inertia = (4 / dt + 2 * motion->drag) / dt;
    double by_acceleration = 1 / model->inertia;
    double by_velocity = (4 / dt + motion->drag) * by_acceleration;
#pragma omp simd
    for (int i = 0; i < model->size; i++)
        motion->anchor[i] = model->committed[i] + by_velocity * motion->velocity[i] +
                            by_acceleration * motion->acceleration[i];
    double ratio = dt < 4 * motion->last_dt ? dt / motion->last_dt : 0;
    return balance_under(model, ratio, P) && model->unstable_modes == 0;
}

void plas_motion_accept(plas_motion *motion, double dt) {
    plas_model *model = &motion->bar.model;
    commit(motion);
    double rate = 2 / dt;
#pragma omp simd
    for (int i = 0; i < model->size; i++) {
        double velocity = rate * model->last_step[i] - motion->velocity[i];
        motion->acceleration[i] = rate * (velocity - motion->velocity[i]) - motion->acceleration[i];
        motion->velocity[i] = velocity;
    }
    if (motion->drag > 0)
        motion->damped += 2 * motion->drag * plas_kinetic_energy(model, model->last_step) / dt;
    motion->last_dt = dt;
    double held = plas_kinetic_energy(model, motion->velocity) + plas_elastic_energy(model) +
                  motion->inelastic_work + motion->damped;
    motion->largest_work = plas_larger(motion->largest_work, motion->work);
    motion->largest_imbalance = plas_larger(motion->largest_imbalance, fabs(motion->work - held));
}

bool plas_motion_jump(plas_motion *motion, double dt, double P) {
    plas_model *model = &motion->bar.model;
    const double *force = &model->committed[plas_factor_offset(model, PLAS_SCALED)];
    model->dt = 0;
    model->inertia = HELD * 4 / (dt * dt);
    for (int i = 0; i < model->size; i++)
        motion->anchor[i] = model->committed[i];
    /* A bulge is a slope, and must steepen as its element shortens if its mass is to stay put. */
    double shortening = model->mass[0] > 0 ? 0 : (P - *force) * motion->bar.fibres.per_EA;
    for (int e = 0; e < model->element_count; e++)
        for (int k = 0; k < PLAS_BULGES; k++) {
            double *bulge = &motion->anchor[plas_element_offset(model, e) + k];
            *bulge += shortening * (*bulge + model->elements[e].bow[k]);
        }
    double step = P - *force, least = 1e-4 * fabs(step);
    for (bool last = false; !last;) {
        last = fabs(P - *force) <= 1.01 * fabs(step); /* rounding may leave a step of zero */
        if (balance_under(model, 0, last ? P : *force + step)) {
            commit(motion);
            continue;
        }
        step /= 2;
        last = false;
        if (!(fabs(step) > least))
            return false;
    }
    for (int i = 0; i < model->size; i++)
        motion->acceleration[i] = model->inertia * (model->committed[i] - motion->anchor[i]) -
                                  motion->drag * motion->velocity[i];
    motion->last_dt = 0;
    return true;
}

plas_energies plas_motion_energies(plas_motion *motion) {
    plas_model *model = &motion->bar.model;
    const plas_fibres *fibres = &motion->bar.fibres;
    plas_model_predict(model, 0);
    double locked = 0; /* in self-balanced stresses */
    for (int s = 0; s < model->yielded_count; s++) {
        const plas_yielded *station = &model->yielded[s];
        double eps, kappa;
        plas_station_strains(model, station->element, station->index, &eps, &kappa);
        double elastic[2] = {eps - station->inelastic[0], kappa - station->inelastic[1]};
        locked +=
            station->length *
            (plas_fibres_energy(fibres, eps, kappa, station->state) -
             (fibres->EA * elastic[0] * elastic[0] + fibres->EI * elastic[1] * elastic[1]) / 2);
    }
    double copies = motion->bar.copies;
    return (plas_energies){copies * motion->work,
                           copies * plas_kinetic_energy(model, motion->velocity),
                           copies * (plas_elastic_energy(model) + locked),
                           copies * (motion->inelastic_work - locked + motion->damped)};
}

static double excess_over_yield(const plas_section *section, double N, double M) {
    double bound = plas_section_yield_moment(section, N, M < 0 ? -1 : 1);
    return isnan(bound) ? INFINITY : M < 0 ? bound - M : M - bound;
}

double plas_motion_yield_excess(const plas_motion *motion) {
    const plas_model *model = &motion->bar.model;
    const plas_fibres *fibres = &motion->bar.fibres;
    if (isnan(fibres->section->Mel))
        return -INFINITY;
    /* For each sign of M, only the station with the most strain is worth asking about. */
    plas_forces worst[2] = {{0, 0}, {0, 0}};
    double strains[2] = {-1, -1};
    for (int e = 0; e < model->element_count; e++) {
        const plas_element *element = &model->elements[e];
        const double *forces = model->trial + plas_element_offset(model, e) + PLAS_BULGES;
        for (int i = 0; i < element->rule->count; i++) {
            plas_forces here = plas_element_forces(element, forces, element->rule->x[i]);
            double strain =
                fabs(here.N) * fibres->per_EA + fabs(here.M) * fibres->per_EI * fibres->reach;
            if (strain > strains[here.M < 0]) {
                strains[here.M < 0] = strain;
                worst[here.M < 0] = here;
            }
        }
    }
    double excess = -INFINITY;
    for (int i = 0; i < 2; i++)
        if (strains[i] >= 0)
            excess = fmax(excess, excess_over_yield(fibres->section, worst[i].N, worst[i].M));
    return excess;
}
