/* Sections for the tests of sections: given in millimetres, and freed together. */
#ifndef TESTS_UNIT_SHAPES_H
#define TESTS_UNIT_SHAPES_H

#include "runtime/section/section.h"

#define MM 1e-3
#define SHAPE(name, ...) ((plas_shape){.kind = PLAS_SHAPE_##name, __VA_ARGS__})

/* E = 200 GPa, perfectly plastic. */
plas_material shapes_steel(double fy);

/* Scales the shape's own dimensions from millimetres; rings, layers and parts stay in metres. */
const plas_section *shapes_make(plas_shape shape, plas_material material);

/* Adds a section to those that shapes_free_all frees. */
const plas_section *shapes_keep(plas_section *section);
int shapes_free_all(void **state);

enum { SHAPES_VARIED = 13 };

/* One of every kind that has an outline, with arcs, holes, both axes and residual stresses. */
const plas_section *shapes_varied(int index, plas_material material);

#endif
