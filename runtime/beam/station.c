/* The section at one station: its strains under given forces, and its history. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

enum { MAX_ITERATIONS = 300 }; /* enough to widen a bracket to its bound and then halve it away */

#define SHORT_STEP 0.03
#define LARGEST_STRAIN 1e15  /* a hinge on the shortest cell stays far below it */
#define HINGE_SOFTNESS 1e-13 /* K/EI; a rectangle gets there at 20000 times its yield curvature */

/* Leaves the fibres' new plastic strains and memories at the start of the scratch space. */
static plas_section_response fibre_response(beam_section *section, const double *state, double eps,
                                            double kappa) {
    int count = section->fibre_count;
    const plas_fibre *fibres = section->fibres;
    double *fresh = section->scratch, *strain = fresh + 2 * (size_t)count;
    double *stress = strain + count, *tangent = stress + count;
    for (int i = 0; i < count; i++)
        strain[i] = eps - kappa * fibres[i].y + fibres[i].prestrain;
    for (int first = 0, end = 0; first < count; first = end) {
        int material = fibres[first].material;
        end = fibres[count - 1].material == material ? count : first;
        while (end < count && fibres[end].material == material)
            end++;
        plas_fibre_arrays arrays = {.strain = strain + first,
                                    .plastic = state + first,
                                    .memory = state + count + first,
                                    .new_plastic = fresh + first,
                                    .new_memory = fresh + count + first,
                                    .stress = stress + first,
                                    .tangent = tangent + first};
        plas_material_update_all(&section->section->materials[material], end - first, &arrays,
                                 INFINITY);
    }
    plas_section_response sum = {0};
    for (int i = 0; i < count; i++) {
        double y = fibres[i].y, force = stress[i] * fibres[i].area;
        double stiffness = tangent[i] * fibres[i].area;
        sum.N += force;
        sum.M -= force * y;
        sum.EA += stiffness;
        sum.ES -= stiffness * y;
        sum.EI += stiffness * y * y;
    }
    return sum;
}

typedef struct {
    double low, high; /* of the bracket, infinite until found */
    double reach;     /* the longest step towards an open side */
    double last_step;
} bracket;

/* One step of Newton's method on a rising function that may be flat or very steep. False when x
 * can be placed no better. GSL's solvers have either a derivative or a bracket, not both. */
static bool step_to_root(bracket *search, double *x, double value, double slope, double noise) {
    *(value < 0 ? &search->low : &search->high) = *x;
    double step = slope > 0 && isfinite(slope) ? -value / slope : copysign(INFINITY, -value);
    double width = search->high - search->low;
    noise += 4 * DBL_EPSILON * fabs(*x);
    if (fabs(step) <= noise || width <= noise)
        return false;
    if (isinf(width)) {
        if (fabs(step) > search->reach) {
            step = copysign(search->reach, step);
            search->reach *= 8;
        }
    } else if (fabs(step) >= width || fabs(step) > fabs(search->last_step) / 2) {
        step = copysign(width / 2, step);
    }
    search->last_step = isinf(width) ? INFINITY : step;
    *x += step;
    return true;
}

/* What the fibres lacked when they took over fades as the section bends on, as 1/kappa^2 like the
 * elastic core that they are too coarse for; an excess fades sooner, so as not to soften. Either
 * way the plastic moment stays exact. */
static void add_offset(const beam_past *past, beam_response *response) {
    if (!(response->kappa / past->offset_kappa > 1) || past->offset == 0) {
        response->M += past->offset;
        return;
    }
    double ratio = past->offset_kappa / response->kappa, fade = ratio * ratio;
    bool lacking = past->offset * past->offset_kappa < 0;
    double offset = past->offset * (lacking ? fade : fade * fade * fade);
    response->M += offset;
    response->K -= lacking ? 2 * offset / response->kappa : 0;
}

/* The response in closed form, where it is sure to be elastic. */
static bool stays_elastic(const beam_section *section, const beam_past *past, double N,
                          double slack, beam_response *response) {
    double kappa = response->kappa, eps = N / section->EA, M = section->EI * kappa;
    if (past->fibres) {
        if (fabs(N - past->elastic.N) * section->depth > slack || kappa <= past->elastic.lowest ||
            kappa >= past->elastic.highest)
            return false;
        eps = past->elastic.eps;
        M = past->elastic.M + section->EI * (kappa - past->elastic.kappa);
    } else if (!(fabs(eps - kappa * section->section->top) < section->linear_strain &&
                 fabs(eps - kappa * section->section->bottom) < section->linear_strain)) {
        return false;
    }
    *response = (beam_response){.eps = eps,
                                .kappa = kappa,
                                .M = M,
                                .N = N,
                                .K = section->EI,
                                .compliance = 1 / section->EA};
    add_offset(past, response);
    return true;
}

/* Finds response->eps for N at response->kappa, and fills in the rest of the response. */
static bool balance_axial(beam_section *section, const beam_past *past, double N, double slack,
                          beam_response *response) {
    double kappa = response->kappa, bending = fabs(kappa) * section->depth;
    bracket search = {-INFINITY, INFINITY, 0.1 * bending + fabs(N) / section->EA + DBL_MIN,
                      INFINITY};
    for (int i = 0; i < MAX_ITERATIONS && fabs(response->eps) < LARGEST_STRAIN; i++) {
        plas_section_response found =
            past->fibres ? fibre_response(section, past->fibres, response->eps, kappa)
                         : plas_section_respond(section->section, response->eps, kappa);
        double excess = found.N - N;
        if (!isfinite(excess))
            return false;
        search.reach = fmax(search.reach, fabs(excess) / section->EA);
        if (fabs(excess) * section->depth > slack &&
            step_to_root(&search, &response->eps, excess, found.EA, 4 * DBL_EPSILON * bending))
            continue;
        bool stiff = found.EA != 0 && isfinite(found.EA);
        response->dM_dN = stiff ? found.ES / found.EA : kappa == 0 ? 0 : -response->eps / kappa;
        response->compliance = stiff ? 1 / found.EA : 0;
        response->K = found.EI - (stiff ? found.ES * response->dM_dN : 0);
        if (!isfinite(response->K) || response->K > 1e6 * section->EI)
            response->K = 1e6 * section->EI; /* a power law starts infinitely stiff */
        else if (!section->softens && response->K < 16 * DBL_EPSILON * found.EI)
            response->K = 0; /* all that is left is rounding */
        response->M = found.M - response->dM_dN * excess;
        add_offset(past, response);
        response->N = N;
        return true;
    }
    return false;
}

bool plas_beam_respond(beam_section *section, const beam_past *past, plas_forces forces,
                       double spring, double slack, beam_response *response) {
    bracket search = {-INFINITY, INFINITY, 0, INFINITY};
    double noise = DBL_EPSILON * slack / section->EI, anchor = response->kappa;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        if (!(fabs(response->kappa) * section->depth < LARGEST_STRAIN) ||
            !(stays_elastic(section, past, forces.N, slack, response) ||
              balance_axial(section, past, forces.N, slack, response)))
            return false;
        double before = response->kappa, in_spring = spring * (before - anchor);
        double excess = response->M + in_spring - forces.M;
        search.reach = fmax(search.reach, fabs(before) + 2 * fabs(excess) / section->EI);
        if (fabs(excess) <= slack ||
            !step_to_root(&search, &response->kappa, excess, response->K + spring, noise)) {
            response->M = forces.M - in_spring;
            return !section->softens || response->K > 0;
        }
        double change = response->kappa - before;
        response->eps -= response->dM_dN * change;
        /* A short step along the tangent is close enough: the beam's next iteration checks it. */
        double near = fabs(before - (past->fibres ? past->response.kappa : 0));
        if (i == 0 && fabs(change) < SHORT_STEP * near && !section->softens) {
            response->M += response->K * change;
            return true;
        }
    }
    return false;
}

bool plas_beam_is_yielding(const beam_section *section, const beam_response *response) {
    return fabs(response->K - section->EI) > 1e-9 * section->EI || !section->has_modulus;
}

bool plas_beam_is_hinge(const beam_section *section, const beam_response *response) {
    return response->K < HINGE_SOFTNESS * section->EI;
}

/* True when the strain grows about the axis on which it is zero, so that no fibre turns back. */
static bool grows_in_proportion(const beam_section *section, const beam_response *from, double eps,
                                double kappa) {
    return !section->section->has_residual && from->kappa * kappa > 0 &&
           fabs(from->eps / from->kappa - eps / kappa) < 1e-6 * section->depth;
}

double plas_beam_reversal(const beam_section *section, const beam_response *from,
                          const beam_response *to) {
    double eps = to->eps - from->eps, kappa = to->kappa - from->kappa, force = 0;
    if (!plas_beam_is_yielding(section, from) || grows_in_proportion(section, from, eps, kappa))
        return 0;
    for (int i = 0; i < section->fibre_count; i++) {
        const plas_fibre *fibre = &section->fibres[i];
        double strain = from->eps - from->kappa * fibre->y + fibre->prestrain;
        double change = eps - kappa * fibre->y;
        if (strain * change >= 0)
            continue;
        const plas_material *material = &section->section->materials[fibre->material];
        double E = section->has_modulus ? material->E : section->EA / section->section->A;
        double retraced = plas_material_stress(material, strain + change, NULL) -
                          plas_material_stress(material, strain, NULL);
        force += fibre->area * fabs(retraced - E * change);
    }
    return force;
}

static void remember(beam_section *section, beam_past *past) {
    double eps = past->response.eps, kappa = past->response.kappa, down = INFINITY, up = INFINITY;
    plas_section_response sum = fibre_response(section, past->fibres, eps, kappa);
    int count = section->fibre_count;
    const double *stress = section->scratch + 3 * (size_t)count;
    memcpy(past->fibres, section->scratch, 2 * (size_t)count * sizeof(double));
    for (int i = 0; i < count; i++) {
        const plas_fibre *fibre = &section->fibres[i];
        const plas_material *material = &section->section->materials[fibre->material];
        double lowest, highest, rate = material->E * fabs(fibre->y);
        plas_material_state state = {past->fibres[i], past->fibres[count + i]};
        plas_material_elastic_range(material, state, &lowest, &highest);
        double to_lowest = (stress[i] - lowest) / rate, to_highest = (highest - stress[i]) / rate;
        double sagging = fibre->y > 0 ? to_lowest : to_highest;
        double hogging = fibre->y > 0 ? to_highest : to_lowest;
        up = sagging < up ? sagging : up;
        down = hogging < down ? hogging : down;
    }
    past->elastic.eps = eps;
    past->elastic.kappa = kappa;
    past->elastic.M = sum.M;
    past->elastic.N = past->response.N;
    past->elastic.lowest = kappa - down;
    past->elastic.highest = kappa + up;
}

plas_status plas_beam_take_fibres(beam_section *section, beam_past *past) {
    past->fibres = calloc(2 * (size_t)section->fibre_count, sizeof(double));
    if (!past->fibres)
        return PLAS_NO_MEMORY;
    /* The fibres take over at the same N, kappa and M, so that nothing jumps. */
    beam_response by_fibres = past->response;
    double slack = 1e-13 * (fabs(by_fibres.M) + fabs(by_fibres.N) * section->depth);
    if (!balance_axial(section, past, by_fibres.N, slack, &by_fibres))
        return PLAS_NO_CONVERGENCE;
    past->offset = past->response.M - by_fibres.M;
    past->offset_kappa = by_fibres.kappa;
    past->response.eps = by_fibres.eps;
    remember(section, past);
    return PLAS_OK;
}

void plas_beam_commit(beam_section *section, beam_past *past, const beam_response *response) {
    past->flow = response->kappa - past->response.kappa;
    past->response = *response;
    past->neglected = past->pending;
    bool yielding = plas_beam_is_yielding(section, response);
    if (plas_beam_is_hinge(section, response))
        past->hinged = true;
    else if (yielding && past->flow * response->kappa > 0)
        past->hinged = false; /* that was a yield plateau, and it now hardens */
    if (past->fibres && yielding)
        remember(section, past);
}
