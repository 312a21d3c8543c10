/* A curved law as cubics between close strains, which are many times cheaper than its formula.
 * A cell is filled when it is first used, so only one thread at a time may use a table. */
#ifndef PLAS_MATERIAL_TABLE_INTERNAL_H
#define PLAS_MATERIAL_TABLE_INTERNAL_H

#include <stdint.h>
#include <string.h>

#include "runtime/material/material.h"

#define PLAS_TABLE_ERROR 1e-7 /* relative, in the stress; a cell that is worse uses the formula */

/* A strain's exponent and leading bits number its cell: 32 cells for each doubling, from 2^-24. */
enum { PLAS_TABLE_SHIFT = 47, PLAS_TABLE_FIRST = (1023 - 24) * 32, PLAS_TABLE_CELLS = 28 * 32 };

typedef struct {
    const plas_material *material;
    double cells[PLAS_TABLE_CELLS][4]; /* powers of the strain past the cell's start; [0] is 0
                                          until it is filled, and negative where a cubic fails */
} plas_curve_table;

/* For a law with E that hardens along its virgin curve: not a straight-line or overstress law. */
bool plas_material_suits_table(const plas_material *material);

/* To be released with free(). NULL when memory is short. */
plas_curve_table *plas_curve_table_create(const plas_material *material);

/* Fills the strain's cell, if it has one, and answers from the formula. */
double plas_curve_table_miss(plas_curve_table *table, double strain, double *tangent);

/* plas_material_stress, for a strain of 0 or more. */
static inline double plas_curve_table_stress(plas_curve_table *table, double strain,
                                             double *tangent) {
    uint64_t bits;
    memcpy(&bits, &strain, sizeof bits);
    uint64_t cell = (bits >> PLAS_TABLE_SHIFT) - PLAS_TABLE_FIRST;
    if (cell >= PLAS_TABLE_CELLS || !(table->cells[cell][0] > 0)) {
        double slope, stress = plas_curve_table_miss(table, strain, &slope);
        *tangent = slope;
        return stress;
    }
    double start;
    bits = bits >> PLAS_TABLE_SHIFT << PLAS_TABLE_SHIFT;
    memcpy(&start, &bits, sizeof start);
    const double *c = table->cells[cell];
    double d = strain - start;
    *tangent = c[1] + d * (2 * c[2] + 3 * d * c[3]);
    return c[0] + d * (c[1] + d * (c[2] + d * c[3]));
}

/* plas_material_sum_fibres, by the table. */
void plas_curve_table_sum_fibres(plas_curve_table *table, int count,
                                 const plas_section_fibre_arrays *fibres, double eps, double kappa,
                                 plas_section_response *sum);

#endif
