#include "runtime/frame/state_internal.h"

#include "runtime/core/numeric.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

plas_status plas_frame_state_allocate(const plas_frame *frame, double constant, double scaled,
                                      bool elastic, plas_frame_state **state) {
    plas_frame_state *made = *state = calloc(1, sizeof *made);
    if (!made)
        return PLAS_NO_MEMORY;
    made->forces = calloc(frame->member_count, sizeof *made->forces);
    made->members = calloc(frame->member_count, sizeof *made->members);
    made->reactions = calloc(frame->node_count, PLAS_NODE_DOFS * sizeof(double));
    made->displacements = calloc(frame->node_count, PLAS_NODE_DOFS * sizeof(double));
    if (elastic)
        made->elastic = calloc(frame->member_count, PLAS_DEFORMATIONS * sizeof(double));
    if (plas_loading_create(frame, &made->loading) != PLAS_OK || !made->forces || !made->members ||
        !made->reactions || !made->displacements || (elastic && !made->elastic)) {
        plas_frame_state_free(made);
        *state = NULL;
        return PLAS_NO_MEMORY;
    }
    plas_loading_set(made->loading, constant, scaled);
    return PLAS_OK;
}

plas_status plas_frame_state_create(const plas_frame *frame, double constant, double scaled,
                                    const plas_basic_forces *forces, plas_frame_state **state) {
    plas_status status = plas_frame_state_allocate(frame, constant, scaled, false, state);
    if (status != PLAS_OK)
        return status;
    memcpy((*state)->forces, forces, frame->member_count * sizeof *forces);
    status = plas_frame_state_summarise(*state);
    if (status != PLAS_OK) {
        plas_frame_state_free(*state);
        *state = NULL;
    }
    return status;
}

void plas_frame_state_free(plas_frame_state *state) {
    if (!state)
        return;
    plas_loading_free(state->loading);
    free(state->forces);
    free(state->members);
    free(state->reactions);
    free(state->displacements);
    free(state->kinks);
    free(state->elastic);
    free(state);
}

static int by_place(const void *left, const void *right) {
    const plas_kink *a = left, *b = right;
    return a->member != b->member ? a->member - b->member : (a->at > b->at) - (a->at < b->at);
}

plas_status plas_frame_state_displace(plas_frame_state *state, const double *displacements,
                                      const plas_kink *kinks, int kink_count) {
    plas_kink *sorted = calloc(kink_count + 1, sizeof *sorted);
    if (!sorted)
        return PLAS_NO_MEMORY;
    for (int i = 0; i < kink_count; i++)
        sorted[i] = kinks[i];
    qsort(sorted, kink_count, sizeof *sorted, by_place);
    free(state->kinks);
    state->kinks = sorted;
    state->kink_count = kink_count;
    memcpy(state->displacements, displacements,
           sizeof(double) * PLAS_NODE_DOFS * state->loading->frame->node_count);
    return PLAS_OK;
}

static int kinks_before(const plas_frame_state *state, int member) {
    int low = 0, high = state->kink_count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (state->kinks[middle].member < member)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

plas_status plas_member_view_set(plas_member_view *view, int member) {
    const plas_frame_state *state = view->state;
    const plas_loading *loading = state->loading;
    const plas_member *own = &loading->frame->members[member];
    int before = kinks_before(state, member);
    view->member = member;
    view->kinks = state->kinks ? state->kinks + before : NULL;
    view->kink_count = kinks_before(state, member + 1) - before;
    view->flexible = state->elastic && own->type == PLAS_MEMBER_FRAME;
    plas_beam_column bent = {.stretches = loading->stretches + loading->first[member],
                             .stretch_count = loading->first[member + 1] - loading->first[member],
                             .length = loading->axes[member].length,
                             .EI = 1,
                             .unloaded = view->mode || !view->flexible,
                             .kinks = view->kinks,
                             .kink_count = view->kink_count};
    if (view->flexible) {
        const double *elastic = state->elastic + PLAS_DEFORMATIONS * member;
        bent.EI = own->section->EI;
        bent.second_order = state->second_order;
        bent.N = state->forces[member].N;
        bent.bow = view->mode ? 0 : own->bow;
        bent.turn_start = elastic[PLAS_TURN_START];
        bent.turn_end = elastic[PLAS_TURN_END];
        bent.chord = elastic[PLAS_CHORD];
    }
    return plas_curve_solve(&view->curve, &bent);
}

static plas_internal_forces forces_at(const plas_member_view *view, int piece, double at) {
    const plas_loading *loading = view->state->loading;
    int m = view->member, stretch = loading->first[m] + view->curve.pieces[piece].stretch;
    plas_basic_forces basic = view->state->forces[m];
    plas_internal_forces forces = plas_stretch_forces(loading, m, stretch, basic, at);
    if (view->curve.member.second_order) {
        plas_curve_point point = plas_curve_at(&view->curve, piece, at);
        forces.V = loading->axes[m].sense * point.dM;
        if (at > 0 && at < loading->axes[m].length)
            forces.M = point.M;
    }
    return forces;
}

plas_station plas_member_view_at(const plas_member_view *view, int piece, double at) {
    const plas_frame *frame = view->state->loading->frame;
    const plas_member *own = &frame->members[view->member];
    const plas_axis *axis = &view->state->loading->axes[view->member];
    const plas_node *from = &frame->nodes[own->from], *to = &frame->nodes[own->to];
    const double *a = view->state->displacements + PLAS_NODE_DOFS * own->from;
    const double *b = view->state->displacements + PLAS_NODE_DOFS * own->to;
    double far = at / axis->length, along = 0, across = 0;
    if (at > 0 && at < axis->length) {
        if (view->flexible && !view->mode)
            along = plas_curve_pull(&view->curve, piece, at) / own->section->EA;
        across = plas_kink_deflection(view->kinks, view->kink_count, axis->length, at) +
                 plas_curve_at(&view->curve, piece, at).w;
    }
    plas_internal_forces forces = forces_at(view, piece, at);
    return (plas_station){
        .member = view->member,
        .at = at,
        .x = far < 1 ? from->x + (to->x - from->x) * far : to->x,
        .y = far < 1 ? from->y + (to->y - from->y) * far : to->y,
        .N = forces.N,
        .V = forces.V,
        .M = forces.M,
        .ux = a[PLAS_UX] * (1 - far) + b[PLAS_UX] * far + along * axis->ex + across * axis->nx,
        .uy = a[PLAS_UY] * (1 - far) + b[PLAS_UY] * far + along * axis->ey + across * axis->ny};
}

typedef struct {
    const plas_member_view *view;
    int piece;
} piece_of_view;

static double shear_at(double at, void *data) {
    const piece_of_view *where = data;
    return forces_at(where->view, where->piece, at).V;
}

double plas_member_view_apex(const plas_member_view *view, int piece) {
    const plas_loading *loading = view->state->loading;
    const plas_curve_piece *own = &view->curve.pieces[piece];
    double at = NAN, near = PLAS_FRAME_RESOLUTION * loading->axes[view->member].length;
    if (!view->curve.member.second_order)
        at = plas_stretch_apex(loading, view->member, loading->first[view->member] + own->stretch,
                               view->state->forces[view->member]);
    else if (plas_root(shear_at, &(piece_of_view){view, piece}, own->from, own->to, 1e-12, &at) !=
             PLAS_OK)
        return NAN;
    return at > own->from + near && at < own->to - near ? at : NAN;
}

static plas_member_summary summarise_member(const plas_member_view *view) {
    const plas_curve *curve = &view->curve;
    plas_member_summary summary = {.start = forces_at(view, 0, 0),
                                   .end = forces_at(view, curve->count - 1, curve->member.length)};
    for (int i = 0; i < curve->count; i++) {
        double places[] = {curve->pieces[i].from, plas_member_view_apex(view, i),
                           curve->pieces[i].to};
        for (int j = 0; j < 3; j++) {
            double M = isnan(places[j]) ? 0 : forces_at(view, i, places[j]).M;
            /* Of peaks that are equal but for round-off, the first. */
            if (fabs(M) > fabs(summary.M_max) * (1 + 1e-12)) {
                summary.M_max = M;
                summary.at_max = places[j];
            }
        }
    }
    return summary;
}

/* The couple that the axial force makes with the displaced member acts on its nodes as shear. */
static void add_sway(plas_frame_state *state, const plas_member_view *view) {
    int m = view->member;
    const plas_member *own = &state->loading->frame->members[m];
    const plas_axis *axis = &state->loading->axes[m];
    double shear = view->flexible
                       ? view->curve.sway / axis->length
                       : state->forces[m].N * state->elastic[PLAS_DEFORMATIONS * m + PLAS_CHORD];
    for (int dof = PLAS_UX; dof <= PLAS_UY; dof++) {
        double force = shear * (dof == PLAS_UX ? axis->nx : axis->ny);
        state->reactions[PLAS_NODE_DOFS * own->from + dof] -= force;
        state->reactions[PLAS_NODE_DOFS * own->to + dof] += force;
    }
}

plas_status plas_frame_state_summarise(plas_frame_state *state) {
    const plas_frame *frame = state->loading->frame;
    plas_frame_reactions(state->loading, state->forces, state->reactions);
    plas_member_view view = {.state = state};
    plas_status status = PLAS_OK;
    for (int m = 0; m < frame->member_count; m++) {
        status = plas_member_view_set(&view, m);
        if (status != PLAS_OK)
            break;
        state->members[m] = summarise_member(&view);
        if (state->second_order)
            add_sway(state, &view);
    }
    plas_curve_free(&view.curve);
    for (int node = 0; node < frame->node_count; node++)
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
            if (!frame->nodes[node].held[dof] && frame->nodes[node].spring[dof] == 0)
                state->reactions[PLAS_NODE_DOFS * node + dof] = 0;
    return status;
}
