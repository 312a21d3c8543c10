#include <math.h>

#include "runtime/limit/limit.h"
#include "tests/unit/fibre_models.h"

static plas_pushover converged(const test_frame *f, const plas_pushover_options *options,
                               int index) {
    plas_context context = {0};
    plas_pushover result;
    if (plas_pushover_solve(&f->frame, options, &result, &context) != PLAS_OK)
        fail_msg("frame %d: %s (%g)", index, context.fault.reason, context.fault.value);
    assert_true(result.accuracy.error <= PLAS_FIBRE_TOLERANCE);
    return result;
}

static void first_order_tends_to_the_limit_load(void **state) {
    uint64_t seed = 3;
    for (int i = 0; i < 50; i++) {
        plas_pushover_options options;
        test_frame *f = random_sway_frame(&seed, true, &options);
        options.first_order = true;
        plas_limit limit;
        assert_ok(plas_limit_load(&f->frame, PLAS_INTERACTION_EXACT, &limit, NULL));
        plas_pushover result = converged(f, &options, i);
        assert_close(result.factor, limit.factor, 0.005);
        plas_pushover_free(&result);
        plas_limit_free(&limit);
        free_frame(f);
        shapes_free_all(state);
    }
}

/* The supports must also balance the loads, all of which keep their direction. */
static void second_order_converges(void **state) {
    uint64_t seed = 5;
    for (int i = 0; i < 120; i++) {
        plas_pushover_options options;
        test_frame *f = random_sway_frame(&seed, false, &options);
        plas_pushover result = converged(f, &options, i);
        double weight = 0, carried = 0;
        for (const plas_load *load = f->loads; load < f->loads + f->frame.load_count; load++)
            weight -= (load->constant ? 1 : result.factor_end) *
                      (load->Fy + load->qy * (load->to - load->from));
        for (int n = 0; n < f->frame.node_count; n++)
            carried += result.reactions[PLAS_NODE_DOFS * n + PLAS_UY];
        assert_close(carried, weight, 0.005);
        plas_pushover_free(&result);
        free_frame(f);
        shapes_free_all(state);
    }
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(first_order_tends_to_the_limit_load),
                                       cmocka_unit_test(second_order_converges)};
    return cmocka_run_group_tests(tests, NULL, shapes_free_all);
}
