/* Models for the tests of the fibre solver. Their sections are freed by shapes_free_all. */
#ifndef TESTS_UNIT_FIBRE_MODELS_H
#define TESTS_UNIT_FIBRE_MODELS_H

#include "runtime/column/bar.h"
#include "runtime/fibre/pushover.h"
#include "tests/unit/check.h"
#include "tests/unit/frames.h"
#include "tests/unit/shapes.h"

plas_material fibre_material(plas_material material);
#define STEEL(modulus, yield)                                                                      \
    fibre_material((plas_material){.law = PLAS_LAW_PLASTIC, .E = (modulus), .fy = (yield)})

/* Bays of 6 m and storeys of 3.5 m in hardening steel, with constant gravity at every joint and
 * 1 kN along x at each floor. The options push the left of the roof to a drift of 2%. */
test_frame *tall_frame(int bays, int storeys, double gravity, plas_pushover_options *options);

/* The calibration portal after Vogel, with or without root fillets. */
test_frame *vogel_portal(bool fillets, plas_pushover_options *options);

/* Any shape, law and residual stress; the depth is about `depth` mm. */
const plas_section *random_section(uint64_t *seed, double depth, bool perfectly_plastic);

/* Up to 3 bays and 4 storeys, with gables, braces, releases, springs and every kind of load. */
test_frame *random_sway_frame(uint64_t *seed, bool perfectly_plastic,
                              plas_pushover_options *options);

plas_bar random_bar(uint64_t *seed);

/* The factor where the path first reaches u, by straight lines between its points. */
double factor_at(const plas_pushover *result, double u);

#endif
