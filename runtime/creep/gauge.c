#include "runtime/creep/gauge_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/fibre/passes_internal.h"
#include "runtime/section/section.h"

/* The outermost fibres of the finest division stand for the residual stresses at an edge. */
static plas_status find_prestrains(const plas_section *section, plas_gauged_bar *gauged,
                                   plas_context *context) {
    plas_fibre *fibres;
    int count;
    plas_status status =
        plas_section_fibres(section, PLAS_MAX_REFINEMENT, &fibres, &count, context);
    if (status != PLAS_OK)
        return status;
    for (int edge = 0; edge < 2; edge++) {
        double least = INFINITY, greatest = -INFINITY, y = gauged->y[edge];
        double nearest = INFINITY, skin = fabs(y) / PLAS_MAX_REFINEMENT;
        for (int i = 0; i < count; i++)
            nearest = fmin(nearest, fabs(fibres[i].y - y));
        for (int i = 0; i < count; i++) {
            if (fabs(fibres[i].y - y) <= nearest + skin) {
                least = fmin(least, fibres[i].prestrain);
                greatest = fmax(greatest, fibres[i].prestrain);
            }
        }
        gauged->y[edge + 2] = y;
        gauged->prestrain[edge] = least;
        gauged->prestrain[edge + 2] = greatest;
    }
    gauged->edges = PLAS_MAX_EDGES;
    free(fibres);
    return PLAS_OK;
}

plas_status plas_gauged_create(const plas_bar *bar, int side, int level, plas_gauged_bar *gauged,
                               plas_context *context) {
    const plas_section *section = bar->section;
    *gauged = (plas_gauged_bar){
        .material = section->materials, .edges = 2, .y = {section->top, section->bottom}};
    plas_bar bowed = *bar;
    bowed.e *= side;
    plas_status status = plas_fibre_bar_create(&bowed, level, true, &gauged->model, context);
    if (status == PLAS_OK && section->has_residual)
        status = find_prestrains(section, gauged, context);
    if (status != PLAS_OK)
        return status;

    gauged->stations = plas_fibre_bar_stations(gauged->model);
    size_t gauges = (size_t)gauged->stations * (size_t)gauged->edges;
    gauged->committed = calloc(gauges, sizeof *gauged->committed);
    gauged->trial = calloc(gauges, sizeof *gauged->trial);
    return gauged->committed && gauged->trial ? PLAS_OK : PLAS_NO_MEMORY;
}

void plas_gauged_free(plas_gauged_bar *gauged) {
    plas_fibre_bar_free(gauged->model);
    free(gauged->committed);
    free(gauged->trial);
}

static void read_gauges(plas_gauged_bar *gauged, double dt) {
    plas_creep_sample reading = {.w = fabs(plas_fibre_bar_offset(gauged->model)),
                                 .stress_max = -INFINITY,
                                 .stress_min = INFINITY};
    for (int station = 0, gauge = 0; station < gauged->stations; station++) {
        double eps, kappa;
        plas_fibre_bar_strains(gauged->model, station, &eps, &kappa);
        for (int edge = 0; edge < gauged->edges; edge++, gauge++) {
            double strain = eps - kappa * gauged->y[edge] + gauged->prestrain[edge];
            plas_material_response fibre =
                plas_material_update(gauged->material, gauged->committed[gauge], strain, dt);
            gauged->trial[gauge] = fibre.state;
            reading.stress_max = fmax(reading.stress_max, -fibre.stress);
            reading.stress_min = fmin(reading.stress_min, -fibre.stress);
            reading.plastic_strain = fmax(reading.plastic_strain, fabs(fibre.state.plastic));
        }
    }
    gauged->reading = reading;
}

bool plas_gauged_load(plas_gauged_bar *gauged, double P, double dt) {
    if (!plas_fibre_bar_load(gauged->model, P, dt))
        return false;
    read_gauges(gauged, dt);
    return true;
}

/* A step much longer than theta flows throughout at the rate of its end, which is good only to
 * first order. The states are better than that, so the time between them is taken from the rates at
 * both, as if they changed exponentially. */
double plas_gauged_elapsed(const plas_gauged_bar *gauged, double dt) {
    const plas_material *material = gauged->material;
    int fastest = 0;
    for (int gauge = 1; gauge < gauged->stations * gauged->edges; gauge++)
        if (fabs(gauged->committed[gauge].memory) > fabs(gauged->committed[fastest].memory))
            fastest = gauge;
    plas_material_state from = gauged->committed[fastest], to = gauged->trial[fastest];
    double first = fabs(from.memory) - material->fy, last = fabs(to.memory) - material->fy;
    double mean = first == last ? first : (last - first) / log1p((last - first) / first);
    double elapsed = fabs(to.plastic - from.plastic) * material->E * material->theta / mean;
    return elapsed > dt / 2 && elapsed < 2 * dt ? elapsed : dt; /* else it is lost in rounding */
}

void plas_gauged_commit(plas_gauged_bar *gauged) {
    plas_fibre_bar_commit(gauged->model);
    memcpy(gauged->committed, gauged->trial,
           (size_t)gauged->stations * (size_t)gauged->edges * sizeof *gauged->trial);
}

int plas_creep_sides(const plas_bar *bar) {
    return bar->section->symmetric_in_depth ? 1 : 2;
}

plas_status plas_creep_prepare(const plas_bar *bar, plas_creep_bar *described, double *tolerance,
                               int *level, plas_context *context) {
    plas_status status = plas_creep_describe(bar, described, context);
    if (status != PLAS_OK)
        return status;
    if (bar->e == 0)
        return plas_fail(context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "the fibre solver needs a bow to bend the bar",
                                      .remedy = "give the bar a bow `e` above zero"});
    return plas_plan_passes(tolerance, level, context);
}
