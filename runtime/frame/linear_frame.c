#include "runtime/frame/elastic.h"

#include "runtime/frame/system_internal.h"

#include <stdlib.h>
#include <string.h>

static const double TOLERANCE = 1e-13;

struct plas_linear_frame {
    plas_system system;
    double *unknowns;
    const plas_basic_forces *fixed; /* the fixed-end forces of the loading being solved */
};

plas_status plas_linear_frame_create(const plas_frame *frame, plas_linear_frame **linear,
                                     plas_context *context) {
    *linear = NULL;
    plas_status status = plas_frame_check(frame, context);
    if (status == PLAS_OK)
        status = plas_frame_require(frame, PLAS_NEED_STIFFNESS, context);
    if (status != PLAS_OK)
        return status;
    plas_linear_frame *made = calloc(1, sizeof *made);
    if (!made)
        return PLAS_NO_MEMORY;
    status = plas_system_create(&made->system, frame);
    made->unknowns = calloc(made->system.length, sizeof *made->unknowns);
    if (status != PLAS_OK || !made->unknowns) {
        plas_linear_frame_free(made);
        return status == PLAS_OK ? PLAS_NO_MEMORY : status;
    }
    plas_system_factor(&made->system);
    *linear = made;
    return PLAS_OK;
}

void plas_linear_frame_free(plas_linear_frame *linear) {
    if (!linear)
        return;
    plas_system_free(&linear->system);
    free(linear->unknowns);
    free(linear);
}

static plas_status respond(void *data, int member, const double *locals, double *outputs,
                           double *plastic) {
    const plas_linear_frame *linear = data;
    plas_tangent_load(&linear->system.tangents[member], linear->fixed[member], outputs);
    plas_tangent_respond(&linear->system.tangents[member], locals, outputs, plastic);
    return PLAS_OK;
}

plas_status plas_linear_frame_solve(plas_linear_frame *linear, const plas_loading *loading,
                                    plas_basic_forces *forces, double *displacements,
                                    plas_context *context) {
    plas_system *system = &linear->system;
    const plas_frame *frame = system->frame;
    for (int m = 0; m < frame->member_count; m++)
        forces[m] = plas_fixed_end_forces(loading, m);
    linear->fixed = forces;
    memset(linear->unknowns, 0, system->length * sizeof *linear->unknowns);
    plas_problem problem = {.nodal = loading->nodal, .respond = respond, .data = linear};
    if (plas_system_solve(system, &problem, linear->unknowns, TOLERANCE) != PLAS_OK)
        return plas_system_ill_conditioned(system, context);
    for (int m = 0; m < frame->member_count; m++) {
        const double *s = system->outputs + PLAS_LOCALS * m;
        const plas_member *member = &frame->members[m];
        forces[m] = (plas_basic_forces){s[PLAS_STRETCH],
                                        plas_member_pinned(member, 0) ? 0 : s[PLAS_TURN_START],
                                        plas_member_pinned(member, 1) ? 0 : s[PLAS_TURN_END]};
    }
    if (displacements)
        memcpy(displacements, linear->unknowns, system->dofs * sizeof *displacements);
    return PLAS_OK;
}
