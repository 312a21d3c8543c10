#include <math.h>
#include <stdlib.h>

#include "runtime/material/table_internal.h"
#include "tests/unit/fibre_models.h"

static void tables_keep_to_their_curves(void **state) {
    (void)state;
    const double strains[] = {0.001, 0.00101, 0.02}, stresses[] = {200e6, 201e6, 250e6};
    const plas_material laws[] = {
        {.law = PLAS_LAW_MULTILINEAR, .count = 3, .strains = strains, .stresses = stresses},
        {.law = PLAS_LAW_POWER, .E = 200e9, .K = 600e6, .n = 0.2},
        {.law = PLAS_LAW_ARCTAN, .E = 200e9, .fy = 300e6},
        {.law = PLAS_LAW_TANH, .E = 200e9, .fy = 300e6},
        {.law = PLAS_LAW_YLINEN, .E = 200e9, .fy = 300e6, .c = 0.997},
        {.law = PLAS_LAW_RAMBERG_OSGOOD, .E = 70e9, .fy = 250e6, .n = 50}};
    uint64_t seed = 1;
    for (size_t law = 0; law < sizeof laws / sizeof *laws; law++) {
        plas_material material = fibre_material(laws[law]);
        assert_true(plas_material_suits_table(&material));
        plas_curve_table *table = plas_curve_table_create(&material);
        assert_non_null(table);
        for (int i = 0; i < 20000; i++) {
            double strain = i > 0 ? pow(10, random_between(&seed, -9, 3)) : 0, slope, tangent;
            double stress = plas_material_stress(&material, strain, &slope);
            assert_close(plas_curve_table_stress(table, strain, &tangent), stress,
                         PLAS_TABLE_ERROR);
            assert_near(tangent, slope, 1e-4 * material.E);
        }
        free(table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tables_keep_to_their_curves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
