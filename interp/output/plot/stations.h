/* The forces and displacements along the members, read back from a result's tables. */
#ifndef INTERP_OUTPUT_PLOT_STATIONS_H
#define INTERP_OUTPUT_PLOT_STATIONS_H

#include "interp/output/plot/pictures.h"

typedef enum { FORCE_MOMENT, FORCE_SHEAR, FORCE_AXIAL, FORCE_COUNT } Force;

typedef struct {
    double at;
    Point place, motion;
    double forces[FORCE_COUNT]; /* NAN where the result has none */
} Station;

/* Those of one member, from its start. */
typedef struct {
    const char *name;
    const Station *stations;
    int count;
    Point normal; /* a positive moment stretches the other side */
} Run;

typedef struct {
    Run *runs;
    int count;
} Runs;

/* Fails, naming the picture, unless the result is that of a beam or frame. */
Runs read_runs(const Plot *plot, const char *picture);

double largest_force(Runs runs, Force force);

#endif
