/* The section at one station: its strains under given forces. */
#include <float.h>
#include <math.h>

#include "runtime/beam/beam_internal.h"

enum { MAX_ITERATIONS = 300 }; /* enough to widen a bracket to its bound and then halve it away */

#define SHORT_STEP 0.03
#define LARGEST_STRAIN 1e15  /* a hinge on the shortest cell stays far below it */
#define HINGE_SOFTNESS 1e-13 /* K/EI; a rectangle gets there at 20000 times its yield curvature */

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

/* The response in closed form, where it is sure to be elastic. */
static bool stays_elastic(beam_section *section, const beam_past *past, double N, double slack,
                          beam_response *response) {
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
    plas_beam_correct(section, past, response);
    return true;
}

bool plas_beam_balance(beam_section *section, const beam_past *past, double N, double slack,
                       beam_response *response) {
    double kappa = response->kappa, bending = fabs(kappa) * section->depth;
    bracket search = {-INFINITY, INFINITY, 0.1 * bending + fabs(N) / section->EA + DBL_MIN,
                      INFINITY};
    for (int i = 0; i < MAX_ITERATIONS && fabs(response->eps) < LARGEST_STRAIN; i++) {
        plas_section_response found =
            past->fibres ? plas_beam_fibre_response(section, past->fibres, response->eps, kappa)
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
        response->N = N;
        response->drift = response->dM_dN;
        plas_beam_correct(section, past, response);
        return true;
    }
    return false;
}

bool plas_beam_respond(beam_section *section, const beam_past *past, plas_forces forces,
                       double spring, double slack, bool hasty, beam_response *response) {
    bracket search = {-INFINITY, INFINITY, 0, INFINITY};
    double noise = DBL_EPSILON * slack / section->EI, anchor = response->kappa;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        if (!(fabs(response->kappa) * section->depth < LARGEST_STRAIN) ||
            !(stays_elastic(section, past, forces.N, slack, response) ||
              plas_beam_balance(section, past, forces.N, slack, response)))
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
        response->eps -= response->drift * change;
        double near = fabs(before - (past->fibres ? past->response.kappa : 0));
        if (hasty && i == 0 && fabs(change) < SHORT_STEP * near && !section->softens) {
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
