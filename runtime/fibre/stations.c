/* The stations of one element: when they wake, and what they add to its equations. */
#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/small_internal.h"

/* A station whose tangent is within this of the elastic one adds no flexibility. */
#define AS_ELASTIC 1e-9

enum { MOST_HALVINGS = 12 };

INLINED void wake_stations(plas_model *model, int index, const double *forces) {
    const plas_element *element = &model->elements[index];
    const plas_fibres *fibres = element->fibres;
    uint64_t asleep = ~element->taken & (((uint64_t)1 << element->rule->count) - 1);
    for (; asleep; asleep &= asleep - 1) {
        int i = __builtin_ctzll(asleep);
        plas_forces here = plas_element_forces(element, forces, element->rule->x[i]);
        double eps = here.N * fibres->per_EA, swing = fabs(here.M) * fibres->per_EI * fibres->reach;
        if (eps + swing > fibres->stretch || swing - eps > fibres->squeeze)
            plas_model_add_yielded(model, index, i);
    }
}

INLINED double moment_at(const plas_yielded *station, const double *forces) {
    return station->shape[0] * forces[1] + station->shape[1] * forces[2] +
           station->shape[2] * forces[3] + station->shape[3] * forces[4];
}

/* The axial force that a unit load along the element adds at the station. */
INLINED double axial_share(const plas_element *element, const plas_yielded *station) {
    return element->L * (0.5 - station->shape[1]);
}

INLINED void spread(const plas_yielded *station, double eps, double kappa, plas_deformations *sum) {
    sum->stretch += station->length * eps;
    sum->bending += station->length * kappa * station->shape;
}

/* A flowing station's tangent is far too soft once a fibre stops flowing, and may throw that fibre
 * across its elastic range into flow the other way. Along the move from the last strains, the
 * overshoot of the forces only rises. So the move is halved until it ends short of the demand, or
 * where the tangent leads back to it; the element's gap takes up the rest. */
INLINED void strain_station(plas_yielded *station, const plas_fibres *fibres, double dt) {
    double elastic[2] = {station->demand[0] * fibres->per_EA, station->demand[1] * fibres->per_EI};
    double from[2] = {station->strains[0], station->strains[1]};
    double eps = elastic[0] + station->inelastic[0] - from[0];
    double kappa = elastic[1] + station->inelastic[1] - from[1];
    double low = 0, high = 1, share = 1;
    for (int halvings = 0;; halvings++) {
        station->strains[0] = from[0] + share * eps;
        station->strains[1] = from[1] + share * kappa;
        if (fibres->usual)
            station->response =
                plas_usual_response(fibres, station->strains[0], station->strains[1],
                                    station->state, station->trial_state);
        else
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

WIDE_VECTORS double plas_stations_evaluate(plas_model *model, int index, bool may_wake,
                                           plas_deformations *inelastic) {
    const plas_element *element = &model->elements[index];
    const plas_fibres *fibres = element->fibres;
    const double *forces = model->trial + plas_element_offset(model, index) + PLAS_BULGES;
    if (may_wake)
        wake_stations(model, index, forces);
    double residual = 0, q_along = OF_ELEMENT(element, q_along);
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        double N = forces[0] + q_along * axial_share(element, station);
        double M = moment_at(station, forces);
        station->demand[0] = N;
        station->demand[1] = M;
        strain_station(station, fibres, model->dt);
        spread(station, station->inelastic[0], station->inelastic[1], inelastic);
        residual = plas_larger(residual, fabs(N - station->response.N) * fibres->per_force +
                                             fabs(M - station->response.M) * fibres->per_moment);
    }
    return residual;
}

/* Sets the excess flexibility and the shift. False when the station answers elastically. */
INLINED bool soften(plas_yielded *station, const plas_fibres *fibres, double firmness) {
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

WIDE_VECTORS bool plas_stations_linearise(const plas_element *element, double firmness,
                                          plas_softening *sum) {
    plas_deformations by_force = {0}, by_residual = {0}, by_factor = {0};
    plas_lanes by_moment[4] = {0};
    double axial_gradient = OF_ELEMENT(element, axial_gradient);
    bool softened = false;
    firmness /= element->L; /* by length, so that a hinge is as firm at any refinement */
    for (plas_yielded *station = element->yielded; station; station = station->next) {
        bool soft = soften(station, element->fibres, plas_smaller(firmness * station->length, 0.9));
        spread(station, station->shift[0], station->shift[1], &by_residual);
        if (!soft)
            continue;
        softened = true;
        const double *excess = station->excess;
        spread(station, excess[0], excess[1], &by_force);
        plas_lanes bending = station->length * excess[2] * station->shape;
        UNROLLED
        for (int i = 0; i < 4; i++)
            by_moment[i] += station->shape[i] * bending;
        if (axial_gradient != 0) {
            double N = axial_gradient * axial_share(element, station);
            spread(station, excess[0] * N, excess[1] * N, &by_factor);
        }
    }
    *sum = (plas_softening){by_force,
                            {by_residual, by_factor},
                            {by_moment[0], by_moment[1], by_moment[2], by_moment[3]}};
    return softened;
}

/* The change of the inelastic strains that goes with one of the unknowns, on the tangent. */
INLINED void flow(const plas_model *model, const plas_yielded *station, const double *change,
                  double strains[2]) {
    const plas_element *element = &model->elements[station->element];
    const double *forces = change + plas_element_offset(model, station->element) + PLAS_BULGES;
    double q_along =
        OF_ELEMENT(element, axial_gradient) * change[plas_factor_offset(model, model->driven)];
    double N = forces[0] + q_along * axial_share(element, station), M = moment_at(station, forces);
    strains[0] = station->excess[0] * N + station->excess[1] * M;
    strains[1] = station->excess[1] * N + station->excess[2] * M;
}

WIDE_VECTORS void plas_stations_update(plas_model *model, const double *change) {
    for (int s = 0; s < model->yielded_count; s++) {
        plas_yielded *station = &model->yielded[s];
        double strains[2] = {0};
        station->extrapolated = station->excess[0] != 0 || station->excess[2] != 0;
        if (station->extrapolated)
            flow(model, station, change, strains);
        station->inelastic[0] += station->shift[0] + strains[0];
        station->inelastic[1] += station->shift[1] + strains[1];
    }
}

void plas_stations_take_tangent(plas_model *model) {
    for (int s = 0; s < model->yielded_count; s++)
        flow(model, &model->yielded[s], model->last_step, model->yielded[s].last_step);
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
