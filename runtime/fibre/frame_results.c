/* What is read from the mesh of a frame: where it is too coarse, and its forces and shape. */
#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/frame_mesh_internal.h"
#include "runtime/fibre/small_internal.h"

enum { SAMPLES = 8 }; /* along each element, to draw it */

/* An element's deflection is a cubic. This is the size of the next two terms, over its length. */
static double missed_deflection(const plas_element *element, const double *forces) {
    double bending = element->L * element->fibres->per_EI;
    double third = bending * forces[3] / 420, fourth = bending * forces[4] / 1260;
    for (const plas_yielded *station = element->yielded; station; station = station->next) {
        double t = 2 * station->shape[1] - 1;
        double kink = station->length * station->committed[1] * station->shape[2];
        third -= kink * (5 * t * t - 1) / 4;
        fourth -= kink * t * (7 * t * t - 3) / 4;
    }
    return 0.4 * (fabs(third) + fabs(fourth));
}

/* A station's N is taken along the chord, though the section has turned. Where sections shorten as
 * they flow, the shear thereby does work that is left out: this moment, for each radian. */
static double missed_shear(const plas_element *element) {
    double shortening = 0;
    for (const plas_yielded *station = element->yielded; station; station = station->next)
        shortening += station->length * fabs(station->committed[0]);
    return 0.5 * fabs(OF_ELEMENT(element, shear)) * shortening / element->L;
}

void plas_frame_mesh_rate(const plas_frame_mesh *mesh, double *coarseness) {
    const plas_model *model = &mesh->model;
    if (model->kinematics == PLAS_FIRST_ORDER || model->greatest_strain == 0)
        return;
    for (int m = 0; m < model->chain_count; m++)
        for (int k = 0; k < model->chains[m].count; k++) {
            int e = model->chains[m].first + k;
            const plas_element *element = &model->elements[e];
            const double *bulges = model->committed + plas_element_offset(model, e);
            const double *forces = bulges + PLAS_BULGES;
            double L = element->L;
            double slope =
                3 * fabs(bulges[0] + element->bow[0]) + 5 * fabs(bulges[1] + element->bow[1]);
            double missed_moment = L * (fabs(forces[0]) * missed_deflection(element, forces) +
                                        0.03 * fabs(OF_ELEMENT(element, q_along)) * L * slope) +
                                   missed_shear(element);
            double strain = model->greatest_strain;
            if (element->yielded)
                strain =
                    plas_smaller(strain, (fabs(forces[1]) + fabs(forces[2]) + fabs(forces[3]) / 4) *
                                                 element->fibres->per_moment +
                                             0.2 * strain);
            /* One element puts the Euler load 1.3% too high. */
            double thrust = plas_larger(0, -forces[0] * L * L * element->fibres->per_EI / 10);
            double error = missed_moment * element->fibres->per_moment / strain +
                           0.1 * slope * slope + 0.013 * thrust * thrust * thrust;
            coarseness[m] = plas_larger(coarseness[m], error);
        }
}

typedef struct {
    const plas_frame_mesh *mesh;
    const plas_frame *frame;
    int member;
    plas_axis axis;
} member_view;

static double moment_slope(const double *forces, double x) {
    return forces[2] - forces[1] + forces[3] * (1 - 2 * x) + forces[4] * (6 * x * (1 - x) - 1);
}

static plas_station station_at(const member_view *view, int e, double x) {
    const plas_model *model = &view->mesh->model;
    const plas_element *element = &model->elements[e];
    const plas_chain *chain = &model->chains[view->member];
    const double *bulges = model->committed + plas_element_offset(model, e);
    const double *start = model->committed + PLAS_NODE_DOFS * element->nodes[0];
    const double *end = model->committed + PLAS_NODE_DOFS * element->nodes[1];
    double from = view->mesh->places[e];
    double to = e + 1 < chain->first + chain->count ? view->mesh->places[e + 1] : 1;
    double place = from + (to - from) * x;
    double at = view->axis.length * (view->axis.sense > 0 ? place : 1 - place);
    const plas_node *origin = &view->frame->nodes[view->frame->members[view->member].from];
    plas_forces forces = plas_element_forces(element, bulges + PLAS_BULGES, x);
    double w = -element->L / OF_ELEMENT(element, span) * x * (1 - x) *
               (3 * bulges[0] + 5 * bulges[1] * (2 * x - 1));
    bool pinned = (x == 0 && element->released[0]) || (x == 1 && element->released[1]);
    return (plas_station){
        .member = view->member,
        .at = at,
        .x = origin->x + at * view->axis.ex,
        .y = origin->y + at * view->axis.ey,
        .N = forces.N,
        .V = moment_slope(bulges + PLAS_BULGES, x) / element->L,
        .M = pinned ? 0 : forces.M,
        .ux = start[0] + (end[0] - start[0]) * x - w * OF_ELEMENT(element, chord[1]),
        .uy = start[1] + (end[1] - start[1]) * x + w * OF_ELEMENT(element, chord[0])};
}

/* Even samples, of which the one nearest to a peak of M is moved onto it. */
static double sample_place(const double *forces, int k) {
    double x = (double)k / SAMPLES, half = 0.5 / SAMPLES;
    if (k == 0 || k == SAMPLES)
        return x;
    double low = k == 1 ? 0 : x - half, high = k == SAMPLES - 1 ? 1 : x + half;
    double before = moment_slope(forces, low), after = moment_slope(forces, high);
    return before * after < 0 ? low + (high - low) * before / (before - after) : x;
}

/* Fills the member's stations, from its start to its end, and sums them up. */
static plas_member_summary describe(const member_view *view, plas_station *stations) {
    const plas_model *model = &view->mesh->model;
    const plas_chain *chain = &model->chains[view->member];
    int count = chain->count * (SAMPLES + 1);
    for (int i = 0; i < count; i++) {
        int e = chain->first + i / (SAMPLES + 1);
        const double *forces = model->committed + plas_element_offset(model, e) + PLAS_BULGES;
        stations[view->axis.sense > 0 ? i : count - 1 - i] =
            station_at(view, e, sample_place(forces, i % (SAMPLES + 1)));
    }
    const plas_station *last = &stations[count - 1], *largest = stations;
    for (const plas_station *station = stations; station <= last; station++)
        if (fabs(station->M) > fabs(largest->M))
            largest = station;
    return (plas_member_summary){.start = {stations->N, stations->V, stations->M},
                                 .end = {last->N, last->V, last->M},
                                 .M_max = largest->M,
                                 .at_max = largest->at};
}

plas_status plas_frame_mesh_report(plas_frame_mesh *mesh, const plas_frame *frame,
                                   plas_pushover *result) {
    plas_model *model = &mesh->model;
    size_t nodal = PLAS_NODE_DOFS * (size_t)frame->node_count;
    result->displacements = malloc(nodal * sizeof *result->displacements);
    result->reactions = malloc(nodal * sizeof *result->reactions);
    result->members = malloc((size_t)frame->member_count * sizeof *result->members);
    result->stations =
        calloc((size_t)model->element_count * (SAMPLES + 1), sizeof *result->stations);
    if (!result->displacements || !result->reactions || !result->members || !result->stations)
        return PLAS_NO_MEMORY;
    plas_model_predict(model, 0);
    plas_model_evaluate(model);
    memcpy(result->displacements, model->committed, nodal * sizeof *result->displacements);
    for (size_t i = 0; i < nodal; i++) {
        const plas_node *node = &frame->nodes[i / PLAS_NODE_DOFS];
        result->reactions[i] = 0 - (node->held[i % PLAS_NODE_DOFS]
                                        ? model->unbalanced[i]
                                        : node->spring[i % PLAS_NODE_DOFS] * model->committed[i]);
    }
    for (int m = 0; m < frame->member_count; m++) {
        member_view view = {mesh, frame, m, plas_member_axis(frame, m)};
        result->members[m] =
            describe(&view, result->stations + model->chains[m].first * (SAMPLES + 1));
    }
    result->station_count = model->element_count * (SAMPLES + 1);
    return PLAS_OK;
}
