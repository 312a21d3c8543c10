/* A bar of the fibre solver with a gauge on each extreme fibre of each station. The solver's own
 * fibres lie inside the section, but the crack starts at its edge. */
#ifndef PLAS_CREEP_GAUGE_INTERNAL_H
#define PLAS_CREEP_GAUGE_INTERNAL_H

#include "runtime/creep/spreading.h"
#include "runtime/fibre/bar_internal.h"
#include "runtime/material/material.h"

/* Top and bottom, each at its least and its greatest residual stress. */
enum { PLAS_MAX_EDGES = 4 };

/* A pass costs about eight times the one before, and this one some seconds. */
enum { PLAS_CREEP_MAX_LEVEL = 5 };

typedef struct {
    plas_fibre_bar *model;
    const plas_material *material;
    int stations, edges;
    double y[PLAS_MAX_EDGES], prestrain[PLAS_MAX_EDGES];
    plas_material_state *committed, *trial;
    plas_creep_sample reading; /* of the latest state found; t is left to the caller */
} plas_gauged_bar;

/* `side` is +1 or -1, the way that the bar is bowed. Release the bar whatever the status. */
plas_status plas_gauged_create(const plas_bar *bar, int side, int level, plas_gauged_bar *gauged,
                               plas_context *context);
void plas_gauged_free(plas_gauged_bar *gauged);

/* A trial step, as in the fibre solver. */
bool plas_gauged_load(plas_gauged_bar *gauged, double P, double dt);

/* The time from the committed state to the trial one, which a step of dt found. */
double plas_gauged_elapsed(const plas_gauged_bar *gauged, double dt);

void plas_gauged_commit(plas_gauged_bar *gauged);

/* How many ways the bar must be bowed: 1 or 2. */
int plas_creep_sides(const plas_bar *bar);

/* Checks what every fibre analysis of creep needs, and plans its passes. */
plas_status plas_creep_prepare(const plas_bar *bar, plas_creep_bar *described, double *tolerance,
                               int *level, plas_context *context);

#endif
