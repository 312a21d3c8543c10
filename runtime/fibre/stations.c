/* The stations of one element: when they wake, and what they add to its equations. */
#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

/* A station whose tangent is within this of the elastic one adds no flexibility. */
#define AS_ELASTIC 1e-9

enum { MOST_HALVINGS = 12 };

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

/* A flowing station's tangent is far too soft once a fibre stops flowing, and may throw that fibre
 * across its elastic range into flow the other way. Along the move from the last strains, the
 * overshoot of the forces only rises. So the move is halved until it ends short of the demand, or
 * where the tangent leads back to it; the element's gap takes up the rest. */
static void strain_station(plas_yielded *station, const plas_fibres *fibres, double dt) {
    double elastic[2] = {station->demand[0] * fibres->per_EA, station->demand[1] * fibres->per_EI};
    double from[2] = {station->strains[0], station->strains[1]};
    double eps = elastic[0] + station->inelastic[0] - from[0];
    double kappa = elastic[1] + station->inelastic[1] - from[1];
    double low = 0, high = 1, share = 1;
    for (int halvings = 0;; halvings++) {
        station->strains[0] = from[0] + share * eps;
        station->strains[1] = from[1] + share * kappa;
        plas_fibres_respond(fibres, station->strains, dt, station->state, station->trial_state,
                            &station->response);
        if (!station->extrapolated || halvings == MOST_HALVINGS)
            break;
        plas_section_response r = station->response;
        double overshoot = eps * (r.N - station->demand[0]) + kappa * (r.M - station->demand[1]);
        double slope = eps * eps * r.EA + 2 * eps * kappa * r.ES + kappa * kappa * r.EI;
        if (overshoot > 0 ? overshoot <= slope * (share - low)
                          : -overshoot <= slope * (high - share) || halvings == 0)
            break;
        *(overshoot > 0 ? &high : &low) = share;
        share = (low + high) / 2;
    }
    station->extrapolated = false;
    if (share < 1)
        for (int i = 0; i < 2; i++)
            station->inelastic[i] = station->strains[i] - elastic[i];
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
        strain_station(station, fibres, model->dt);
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
        bool soft = soften(station, element->fibres, plas_smaller(firmness * station->length, 0.9));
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

/* The change of the inelastic strains that goes with these, on the tangent. */
static inline void flow(const plas_element *element, const plas_yielded *station,
                        const double *force_change, double factor_change, double change[2]) {
    double N =
        force_change[0] + element->axial_gradient * factor_change * axial_share(element, station);
    double M = moment_at(station, force_change);
    change[0] = station->excess[0] * N + station->excess[1] * M;
    change[1] = station->excess[1] * N + station->excess[2] * M;
}

void plas_stations_update(plas_element *element, const double *force_change, double factor_change) {
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        double change[2];
        flow(element, station, force_change, factor_change, change);
        station->inelastic[0] += station->shift[0] + change[0];
        station->inelastic[1] += station->shift[1] + change[1];
        station->extrapolated = station->excess[0] != 0 || station->excess[2] != 0;
    }
}

void plas_stations_take_tangent(plas_element *element, const double *force_change,
                                double factor_change) {
    for (plas_yielded *station = element->yielded; station; station = station->next)
        flow(element, station, force_change, factor_change, station->last_step);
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
