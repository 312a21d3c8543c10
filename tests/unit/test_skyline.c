#include "runtime/linear/skyline.h"
#include "tests/unit/check.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

enum { MOST = 40, WIDTH = 3 };

static void check_inertia(plas_skyline *matrix, plas_pivots pivots, double *dense, int size) {
    double values[MOST], log_determinant = 0;
    gsl_matrix_view a = gsl_matrix_view_array_with_tda(dense, size, size, MOST);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, size);
    gsl_eigen_symm_workspace *workspace = gsl_eigen_symm_alloc(size);
    assert_int_equal(gsl_eigen_symm(&a.matrix, &eigenvalues.vector, workspace), 0);
    gsl_eigen_symm_free(workspace);
    int negative = 0;
    for (int i = 0; i < size; i++) {
        negative += values[i] < 0;
        log_determinant += log(fabs(values[i]));
    }
    assert_int_equal(pivots.negative, negative);
    assert_int_equal(pivots.dropped, 0);
    assert_near(plas_skyline_log_determinant(matrix), log_determinant, 1e-8);
}

static void check_random_matrix(uint64_t *seed) {
    int size = 1 + random_below(seed, MOST), elements = random_below(seed, MOST);
    int equations[MOST][WIDTH];
    for (int e = 0; e < elements; e++)
        for (int i = 0; i < WIDTH; i++)
            equations[e][i] = random_below(seed, size + 1) - 1;
    plas_skyline *matrix;
    assert_ok(plas_skyline_create(size, elements, WIDTH, *equations, &matrix));
    for (int round = 0; round < 2; round++) {
        double dense[MOST][MOST] = {{0}}, x[MOST], b[MOST] = {0};
        plas_skyline_clear(matrix);
        for (int e = 0; e < elements; e++) {
            double k[WIDTH][WIDTH];
            for (int i = 0; i < WIDTH; i++)
                for (int j = 0; j <= i; j++)
                    k[i][j] = k[j][i] = random_between(seed, -1, 1);
            plas_skyline_add(matrix, e, *k);
            for (int i = 0; i < WIDTH; i++)
                for (int j = 0; j < WIDTH; j++)
                    if (equations[e][i] >= 0 && equations[e][j] >= 0)
                        dense[equations[e][i]][equations[e][j]] += k[i][j];
        }
        for (int i = 0; i < size; i++) {
            double diagonal = random_between(seed, 3, 6) * (random_below(seed, 3) ? 1 : -1);
            plas_skyline_add_diagonal(matrix, i, diagonal);
            dense[i][i] += diagonal;
            x[i] = random_between(seed, -1, 1);
        }
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                b[i] += dense[i][j] * x[j];
        plas_pivots pivots = plas_skyline_factor(matrix);
        plas_skyline_solve(matrix, b);
        for (int i = 0; i < size; i++)
            assert_near(b[i], x[i], 1e-9);
        check_inertia(matrix, pivots, *dense, size);
    }
    plas_skyline_free(matrix);
}

static void indefinite_matrices_are_solved_and_their_negative_eigenvalues_counted(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++)
        check_random_matrix(&seed);
}

static void a_singular_pivot_holds_its_unknown(void **state) {
    (void)state;
    plas_skyline *matrix;
    assert_ok(plas_skyline_create(2, 1, 2, (int[]){0, 1}, &matrix));
    plas_skyline_add(matrix, 0, (double[]){2, -2, -2, 2 + 1e-14});
    plas_pivots pivots = plas_skyline_factor_definite(matrix, 1e-12);
    assert_int_equal(pivots.dropped, 1);
    double b[] = {-4, 4};
    plas_skyline_solve(matrix, b);
    assert_near(b[pivots.suspect], 0, 0);
    assert_close(b[1] - b[0], 2, 1e-12);
    plas_skyline_free(matrix);
}

/* In the order given, its skyline would be far past the limit on memory. */
static void a_scrambled_chain_is_reordered(void **state) {
    (void)state;
    enum { SIZE = 100003, STRIDE = 40009 };
    static int equations[SIZE][2];
    static double b[SIZE];
    for (int e = 0, previous = -1; e < SIZE; previous = equations[e++][1]) {
        equations[e][0] = previous;
        equations[e][1] = (previous + STRIDE) % SIZE;
    }
    plas_skyline *matrix;
    assert_ok(plas_skyline_create(SIZE, SIZE, 2, *equations, &matrix));
    for (int e = 0; e < SIZE; e++)
        plas_skyline_add(matrix, e, (double[]){1, -1, -1, 1});
    assert_int_equal(plas_skyline_factor(matrix).suspect, -1);
    int tip = equations[SIZE - 1][1];
    b[tip] = 1;
    plas_skyline_solve(matrix, b);
    assert_close(b[tip], SIZE, 1e-6);
    plas_skyline_free(matrix);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(indefinite_matrices_are_solved_and_their_negative_eigenvalues_counted),
        cmocka_unit_test(a_singular_pivot_holds_its_unknown),
        cmocka_unit_test(a_scrambled_chain_is_reordered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
