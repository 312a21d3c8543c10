/* A bar of the fibre solver under a static axial load, stepped by the caller. */
#ifndef PLAS_FIBRE_BAR_INTERNAL_H
#define PLAS_FIBRE_BAR_INTERNAL_H

#include "runtime/column/bar.h"

typedef struct plas_fibre_bar plas_fibre_bar;

/* Level 0 is good to about 0.5%, and each further one gains about a factor of 4.
 * `small_slopes` keeps the lengths as they were and takes sin x = x: the classical beam-column.
 * The bow is towards the side that a positive curvature stretches, or away if bar->e < 0. */
plas_status plas_fibre_bar_create(const plas_bar *bar, int level, bool small_slopes,
                                  plas_fibre_bar **made, plas_context *context);
void plas_fibre_bar_free(plas_fibre_bar *bar);

/* Each finds a trial state from the committed one, which stays as it is; false when it finds none,
 * and a shorter step may then succeed. The overstress law flows for dt meanwhile: 0 is instant
 * and INFINITY slow. `load` holds the compression P and accepts only a stable state; `deflect`
 * holds the offset w. */
bool plas_fibre_bar_load(plas_fibre_bar *bar, double P, double dt);
bool plas_fibre_bar_deflect(plas_fibre_bar *bar, double w, double dt);

/* Makes the trial state the committed one. A trial that is not committed is forgotten. */
void plas_fibre_bar_commit(plas_fibre_bar *bar);

/* The rest read the latest state found, trial or committed. */
double plas_fibre_bar_force(const plas_fibre_bar *bar);

/* From the line of the supports where the bow peaks, bow included. */
double plas_fibre_bar_offset(const plas_fibre_bar *bar);

/* Stations keep their numbers. There is one where the bow peaks, and one at each end. */
int plas_fibre_bar_stations(const plas_fibre_bar *bar);
void plas_fibre_bar_strains(const plas_fibre_bar *bar, int station, double *eps, double *kappa);

#endif
