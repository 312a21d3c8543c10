/* The stations of one element: when they wake, and what they add to its equations. */
#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

/* A station whose tangent is within this of the elastic one adds no flexibility. */
#define AS_ELASTIC 1e-9

static bool leaves_elastic_range(const plas_fibres *fibres, double N, double spread, double M) {
    double eps = N * fibres->per_EA;
    double swing = spread * fibres->per_EA + M * fibres->per_EI * fibres->reach;
    return eps + swing > fibres->stretch || swing - eps > fibres->squeeze;
}

static void wake_stations(plas_model *model, int index, const double *forces) {
    const plas_element *element = &model->elements[index];
    const plas_fibres *fibres = element->fibres;
    double most = plas_larger(fabs(forces[1]), fabs(forces[2])) + 0.25 * fabs(forces[3]) +
                  0.1 * fabs(forces[4]);
    if (!leaves_elastic_range(fibres, forces[0], fabs(element->q_along) * element->L / 2, most))
        return;
    for (int i = 0; i < element->rule->count; i++) {
        if (element->taken >> i & 1)
            continue;
        plas_forces here = plas_element_forces(element, forces, element->rule->x[i]);
        if (leaves_elastic_range(fibres, here.N, 0, fabs(here.M)))
            plas_model_add_yielded(model, index, i);
    }
}

static double moment_at(const plas_yielded *station, const double *forces) {
    return station->shape[0] * forces[1] + station->shape[1] * forces[2] +
           station->shape[2] * forces[3] + station->shape[3] * forces[4];
}

/* The axial force that a unit load along the element adds at the station. */
static double axial_share(const plas_element *element, const plas_yielded *station) {
    return element->L * (0.5 - station->shape[1]);
}

static void spread(const plas_yielded *station, double eps, double kappa, double *deformations) {
    deformations[0] += station->length * eps;
    for (int k = 0; k < 4; k++)
        deformations[1 + k] += station->length * kappa * station->shape[k];
}

double plas_stations_evaluate(plas_model *model, int index, const double *forces) {
    plas_element *element = &model->elements[index];
    const plas_fibres *fibres = element->fibres;
    wake_stations(model, index, forces);
    double residual = 0;
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        double N = forces[0] + element->q_along * axial_share(element, station);
        double M = moment_at(station, forces);
        station->demand[0] = N;
        station->demand[1] = M;
        station->response = plas_fibres_respond(fibres, N * fibres->per_EA + station->inelastic[0],
                                                M * fibres->per_EI + station->inelastic[1],
                                                model->dt, station->state, station->trial_state);
        spread(station, -station->inelastic[0], -station->inelastic[1], element->gap);
        residual = plas_larger(residual, fabs(N - station->response.N) * fibres->per_force +
                                             fabs(M - station->response.M) * fibres->per_moment);
    }
    return residual;
}

/* Sets the excess flexibility and the shift. False when the station answers elastically. */
static bool soften(plas_yielded *station, const plas_fibres *fibres, double firmness) {
    const plas_section_response *response = &station->response;
    double N = station->demand[0] - response->N, M = station->demand[1] - response->M;
    if (fabs(response->EA * fibres->per_EA - 1) + fabs(response->EI * fibres->per_EI - 1) <
        AS_ELASTIC) {
        station->excess[0] = station->excess[1] = station->excess[2] = 0;
        station->shift[0] = N * fibres->per_EA;
        station->shift[1] = M * fibres->per_EI;
        return false;
    }
    double EA = response->EA + firmness * (fibres->EA - response->EA);
    double EI = response->EI + firmness * (fibres->EI - response->EI);
    double ES = response->ES * (1 - firmness), inverse = 1 / (EA * EI - ES * ES);
    station->excess[0] = EI * inverse - fibres->per_EA;
    station->excess[1] = -ES * inverse;
    station->excess[2] = EA * inverse - fibres->per_EI;
    station->shift[0] = (EI * N - ES * M) * inverse;
    station->shift[1] = (EA * M - ES * N) * inverse;
    return true;
}

bool plas_stations_linearise(plas_element *element, double firmness,
                             double flexibility[PLAS_FORCES][PLAS_FORCES],
                             double owed[2][PLAS_FORCES]) {
    bool softened = false;
    firmness /= element->L; /* by length, so that a hinge is as firm at any refinement */
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        bool soft = soften(station, element->fibres, firmness * station->length);
        spread(station, station->shift[0], station->shift[1], owed[0]);
        if (!soft)
            continue;
        softened = true;
        const double *shape = station->shape, *excess = station->excess;
        flexibility[0][0] += station->length * excess[0];
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            double weight = station->length * shape[i];
            flexibility[1 + i][0] += weight * excess[1];
#pragma GCC unroll 4
            for (int j = 0; j <= i; j++)
                flexibility[1 + i][1 + j] += weight * excess[2] * shape[j];
        }
        if (element->loaded) {
            double N = element->axial_gradient * axial_share(element, station);
            spread(station, excess[0] * N, excess[1] * N, owed[1]);
        }
    }
    return softened;
}

/* The tangent of a flowing station is far too soft for unloading, and would throw it across its
 * elastic range into flow the other way. It is put down in the middle of that range instead. */
static void catch_unloading(plas_yielded *station, const plas_fibres *fibres,
                            const double before[2], double N_change, double M_change) {
    double N = station->response.N, M = station->response.M;
    double elastic = N * N * fibres->per_EA + M * M * fibres->per_EI;
    double was = N * (before[0] - station->committed[0]) + M * (before[1] - station->committed[1]);
    double now = N * (station->inelastic[0] - station->committed[0]) +
                 M * (station->inelastic[1] - station->committed[1]);
    if (was < -0.01 * elastic || now > -0.5 * elastic)
        return;
    station->inelastic[0] =
        station->committed[0] + (0.5 * N - station->demand[0] - N_change) * fibres->per_EA;
    station->inelastic[1] =
        station->committed[1] + (0.5 * M - station->demand[1] - M_change) * fibres->per_EI;
}

void plas_stations_update(plas_element *element, const double *force_change, double factor_change) {
    double q_change = element->axial_gradient * factor_change;
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        double N = force_change[0] + q_change * axial_share(element, station);
        double M = moment_at(station, force_change);
        double before[2] = {station->inelastic[0], station->inelastic[1]};
        const double *excess = station->excess;
        station->inelastic[0] += station->shift[0] + excess[0] * N + excess[1] * M;
        station->inelastic[1] += station->shift[1] + excess[1] * N + excess[2] * M;
        if (excess[0] != 0 || excess[2] != 0)
            catch_unloading(station, element->fibres, before, N, M);
    }
}

void plas_station_strains(const plas_model *model, int element, int index, double *eps,
                          double *kappa) {
    const plas_element *owner = &model->elements[element];
    plas_forces forces =
        plas_element_forces(owner, model->trial + plas_element_offset(model, element) + PLAS_BULGES,
                            owner->rule->x[index]);
    *eps = forces.N * owner->fibres->per_EA;
    *kappa = forces.M * owner->fibres->per_EI;
    for (const plas_yielded *station = owner->yielded; station; station = station->next)
        if (station->index == index) {
            *eps += station->inelastic[0];
            *kappa += station->inelastic[1];
        }
}
