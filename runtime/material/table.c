#include "runtime/material/table_internal.h"

#include <math.h>
#include <stdlib.h>

plas_curve_table *plas_curve_table_create(const plas_material *material) {
    plas_curve_table *table = calloc(1, sizeof *table);
    if (table)
        table->material = material;
    return table;
}

static double start_of(uint64_t cell) {
    uint64_t bits = (cell + PLAS_TABLE_FIRST) << PLAS_TABLE_SHIFT;
    double strain;
    memcpy(&strain, &bits, sizeof strain);
    return strain;
}

/* Hermite's cubic, tried at two places within: a corner of the curve spoils one or the other. */
static void fill(plas_curve_table *table, uint64_t cell) {
    double *c = table->cells[cell], start = start_of(cell), width = start_of(cell + 1) - start;
    double end_slope, end = plas_material_stress(table->material, start + width, &end_slope);
    c[0] = plas_material_stress(table->material, start, &c[1]);
    double chord = (end - c[0]) / width;
    c[2] = (3 * chord - 2 * c[1] - end_slope) / width;
    c[3] = (c[1] + end_slope - 2 * chord) / (width * width);
    for (int third = 1; third <= 2; third++) {
        double d = width * third / 3,
               exact = plas_material_stress(table->material, start + d, NULL);
        if (!(fabs(c[0] + d * (c[1] + d * (c[2] + d * c[3])) - exact) <
              0.5 * PLAS_TABLE_ERROR * exact))
            c[0] = -1;
    }
}

double plas_curve_table_miss(plas_curve_table *table, double strain, double *tangent) {
    uint64_t bits;
    memcpy(&bits, &strain, sizeof bits);
    uint64_t cell = (bits >> PLAS_TABLE_SHIFT) - PLAS_TABLE_FIRST;
    if (cell < PLAS_TABLE_CELLS && table->cells[cell][0] == 0)
        fill(table, cell);
    return plas_material_stress(table->material, strain, tangent);
}
