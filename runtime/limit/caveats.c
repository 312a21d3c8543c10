/* What first-order limit analysis leaves out: axial force in the hinges, and buckling. */
#include "runtime/frame/buckling.h"
#include "runtime/limit/collapse_internal.h"

#include <math.h>
#include <stdlib.h>

#define NOTABLE_EXCESS 0.03 /* beyond the M-N curve: an I under about 0.15 Np */
#define STIFF_ENOUGH 10     /* critical over collapse factor, above which first order will do */

static plas_status review_axial_forces(const plas_frame_state *state, plas_limit_caveats *caveats) {
    const plas_frame *frame = state->loading->frame;
    const plas_program program = {.frame = frame,
                                  .interaction = PLAS_INTERACTION_EXACT,
                                  .case_count = 1,
                                  .constant = &state->loading};
    double none = 0, worst = 0;
    const plas_solution solution = {.forces = state->forces, .unknowns = &none};
    plas_cuts cuts = {0};
    plas_find_cuts(&program, &solution, NOTABLE_EXCESS, NULL, &cuts);
    for (int i = 0; i < cuts.count; i++) {
        const plas_cut *cut = &cuts.items[i];
        double excess = plas_cut_excess(&program, cut, &solution);
        if (excess <= worst)
            continue;
        worst = excess;
        const plas_section *section = frame->members[cut->member].section;
        double N = plas_stretch_forces(state->loading, cut->member, cut->site / PLAS_SITES,
                                       state->forces[cut->member], cut->at)
                       .N;
        caveats->axial_member = cut->member;
        caveats->axial_ratio = N > 0 ? N / section->Np : -N / section->Np_compression;
    }
    free(cuts.items);
    return cuts.failed ? PLAS_NO_MEMORY : PLAS_OK;
}

plas_status plas_limit_review(const plas_limit *limit, plas_interaction interaction,
                              plas_limit_caveats *caveats, plas_context *context) {
    const plas_frame *frame = limit->state->loading->frame;
    *caveats = PLAS_NO_CAVEATS;
    plas_status status = PLAS_OK;
    if (interaction == PLAS_INTERACTION_NONE)
        status = review_axial_forces(limit->state, caveats);
    if (status != PLAS_OK || limit->factor == 0 ||
        plas_frame_require(frame, PLAS_NEED_STIFFNESS, NULL) != PLAS_OK)
        return status;
    double critical;
    status = plas_critical_factor(frame, STIFF_ENOUGH * limit->factor, 1e-3, &critical, context);
    if (status == PLAS_INTERRUPTED || status == PLAS_NO_MEMORY)
        return status;
    if (status == PLAS_OK || status == PLAS_COLLAPSE) {
        caveats->critical = status == PLAS_OK ? critical : 0;
        caveats->merchant_rankine = 1 / (1 / limit->factor + 1 / caveats->critical);
    }
    return PLAS_OK;
}

plas_status plas_add_caveats(const plas_limit *limit, plas_limit_caveats *gravest,
                             plas_context *context) {
    if (!limit->state)
        return PLAS_OK;
    plas_limit_caveats caveats;
    plas_status status = plas_limit_review(limit, PLAS_INTERACTION_NONE, &caveats, context);
    if (caveats.axial_member >= 0 && !(caveats.axial_ratio <= gravest->axial_ratio)) {
        gravest->axial_member = caveats.axial_member;
        gravest->axial_ratio = caveats.axial_ratio;
    }
    if (isnan(gravest->critical) ||
        (isfinite(caveats.critical) &&
         (isinf(gravest->critical) || caveats.merchant_rankine < gravest->merchant_rankine))) {
        gravest->critical = caveats.critical;
        gravest->merchant_rankine = caveats.merchant_rankine;
    }
    return status;
}
