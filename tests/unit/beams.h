/* Beams for the tests of deflections, and checks that share nothing with the solver. */
#ifndef TESTS_UNIT_BEAMS_H
#define TESTS_UNIT_BEAMS_H

#include "runtime/beam/deflection.h"
#include "tests/unit/frames.h"

#define BEAM_OPTIONS(...) ((plas_deflection_options){__VA_ARGS__})
#define BEAM_E 210e9
#define BEAM_FY 240e6
#define BEAM_RECT ((plas_shape){.kind = PLAS_SHAPE_RECT, .b = 0.05, .h = 0.1})
#define BEAM_CIRCLE ((plas_shape){.kind = PLAS_SHAPE_CIRCLE, .d = 0.1})
#define BEAM_RECT_EI (BEAM_E * 0.05 * 0.001 / 12)
#define BEAM_RECT_MP 30e3

/* One member of that steel, from node 0 at x = 0 to node 1. */
test_frame *steel_span(plas_shape shape, double length, test_support left, test_support right);

/* A section of any material, which belongs to the frame. */
const plas_section *section_of(test_frame *f, plas_shape shape, plas_material material);

/* Must succeed. A factor of 0 is taken as 1. */
plas_deflection deflect(const test_frame *f, plas_deflection_options options);
double deflection_of(const test_frame *f, plas_deflection_options options);

/* The factor at which a load far too large is said to collapse. */
double limit_of(const test_frame *f, plas_deflection_options options);

/* The largest gap between M and what statics gives from the loads, the reactions and (but in first
 * order) the deflections, and the forces left over at the right end; over `moment`. Members must
 * run from left to right. */
double statics_error(const test_frame *f, const plas_beam_state *state, plas_deflection_level level,
                     double factor, double moment);

#endif
