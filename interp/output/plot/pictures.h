/* The pictures that `plot` can ask for. Each fills in the figure. */
#ifndef INTERP_OUTPUT_PLOT_PICTURES_H
#define INTERP_OUTPUT_PLOT_PICTURES_H

#include "interp/call.h"
#include "interp/output/plot/figure.h"

typedef struct {
    Vm *vm;
    const Call *call;
    Figure *figure;
    Value source;   /* what to draw; none when nothing has been solved */
    Result *result; /* the source, if it is one */
} Plot;

/* A table of the source as a chart; with no name, its usual one. */
void draw_graph(const Plot *plot, const char *table_name);

/* Drawings to scale. They read vm->model, which must be that of the result, if there is one. */
void draw_section(const Plot *plot);
void draw_structure(const Plot *plot);
void draw_moment(const Plot *plot);
void draw_shear(const Plot *plot);
void draw_axial(const Plot *plot);
void draw_forces(const Plot *plot); /* the moments, or in a truss the axial forces */
void draw_deformed(const Plot *plot);
void draw_mechanism(const Plot *plot);

static inline bool is_result_of(const Result *result, const char *analysis) {
    return result && same_text(result_title(result), analysis);
}

/* NAN when the result has no such number. */
double number_named(Vm *vm, Result *result, const char *name);

#endif
