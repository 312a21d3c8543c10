/* The symbols of a drawing of a structure. */
#ifndef INTERP_OUTPUT_PLOT_SKETCH_H
#define INTERP_OUTPUT_PLOT_SKETCH_H

#include "interp/output/plot/pictures.h"
#include "interp/statements/frame/frame.h"

typedef struct {
    Vm *vm;
    Figure *figure;
    const FrameModel *model; /* NULL for a bar */
    double unit;             /* a pixel in metres, or less where symbols would crowd the members */
    double member_length;    /* on average */
    Point *pulls;            /* for each node, the sum of the directions of its members */
} Sketch;

/* Sets the scale of the figure. */
Sketch sketch_frame(const Plot *plot);

Point node_point(const Sketch *sketch, int node);
Point member_point(const Sketch *sketch, int member, double at);
Point outward(const Sketch *sketch, int node); /* away from its members */

void sketch_members(const Sketch *sketch, bool is_faint);
void sketch_supports(const Sketch *sketch);
void sketch_pins(const Sketch *sketch);
void sketch_loads(const Sketch *sketch);

typedef struct {
    Trace *lines, *heads;
} Arrows;

Arrows arrows_new(Figure *figure, int colour, double width);
void add_arrow(const Sketch *sketch, Arrows arrows, Point tail, Point tip, double head_pixels);

/* `ground` points from the node to where it rests. */
void add_support(const Sketch *sketch, Trace *lines, Point at, const plas_node *node, Point ground);

#endif
