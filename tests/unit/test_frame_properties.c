/* The frame analyses against one another and against the theorems, on seeded random frames. */
#include "runtime/frame/elastic.h"
#include "runtime/frame/hinges.h"
#include "runtime/limit/design.h"
#include "runtime/limit/mechanisms.h"
#include "runtime/limit/shakedown.h"
#include "tests/unit/check.h"
#include "tests/unit/random_frames.h"

#include <math.h>
#include <stdlib.h>

/* For a longer search: test_frame_properties FRAMES [FIRST_SEED [SIZE]] */
static int frame_count = 60, first_seed = 1, frame_size = 3;
static int seed;

static void check_solved(plas_status status, const plas_context *context, const char *analysis) {
    if (status != PLAS_OK)
        fail_msg("%s, seed %d: %s", analysis, seed,
                 context->fault.reason ? context->fault.reason : plas_status_text(status));
}

static void check_order(double low, double high, const char *what) {
    if (!(low <= high * (1 + 1e-7)))
        fail_msg("%s, seed %d: %.12g is above %.12g", what, seed, low, high);
}

static void check_same(double a, double b, double tolerance, const char *what) {
    if (!(fabs(a - b) <= tolerance * fabs(b)))
        fail_msg("%s, seed %d: %.12g is not %.12g", what, seed, a, b);
}

static plas_limit limit_of(const test_frame *f, plas_interaction interaction) {
    plas_context context = {0};
    plas_limit limit;
    check_solved(plas_limit_load(&f->frame, interaction, &limit, &context), &context, "limit");
    return limit;
}

static double collapse_factor(const test_frame *f, plas_interaction interaction) {
    plas_limit limit = limit_of(f, interaction);
    double factor = limit.factor;
    plas_limit_free(&limit);
    return factor;
}

static plas_shakedown shakedown_of(const test_frame *f) {
    plas_context context = {0};
    plas_shakedown shakedown;
    check_solved(plas_shake_down(&f->frame, &shakedown, &context), &context, "shakedown");
    return shakedown;
}

static plas_elastic_limits elastic_limits(const test_frame *f) {
    plas_context context = {0};
    plas_elastic_limits limits;
    check_solved(plas_elastic_find_limits(&f->frame, false, &limits, &context), &context,
                 "elastic");
    return limits;
}

static void check_safe(const plas_member *member, const plas_station *at, bool exact) {
    const plas_section *section = member->section;
    if (member->type == PLAS_MEMBER_RIGID)
        return;
    double N = at->N * (1 - 2e-7), M = at->M * (1 - 2e-7), slack = 1e-8 * section->Np;
    if (exact || !plas_member_bends(member))
        check_order(fabs(N), section->Np, "N");
    if (member->type == PLAS_MEMBER_CABLE)
        check_order(-N, slack, "a cable's compression");
    if (plas_member_bends(member))
        check_order(fabs(M),
                    fabs(plas_section_plastic_moment(section, exact ? N : 0, M < 0 ? -1 : 1, NULL)),
                    "M");
}

/* The work of the loads on a mechanism whose members are straight between stations. */
static double work_of(const plas_load *load, const plas_limit *limit, const plas_station *stations,
                      int count) {
    if (load->kind == PLAS_LOAD_NODE) {
        const double *u = &limit->state->displacements[PLAS_NODE_DOFS * load->node];
        return load->Fx * u[PLAS_UX] + load->Fy * u[PLAS_UY];
    }
    double work = 0;
    for (const plas_station *s = stations; s + 1 < stations + count; s++) {
        if (s->member != load->member || s[1].member != load->member)
            continue;
        if (load->kind == PLAS_LOAD_POINT && fabs(s->at - load->at) < 1e-8)
            return load->Fx * s->ux + load->Fy * s->uy;
        double length = fmin(s[1].at, load->to) - fmax(s->at, load->from);
        if (load->kind == PLAS_LOAD_UNIFORM && length > 0)
            work += length * (load->qx * (s->ux + s[1].ux) + load->qy * (s->uy + s[1].uy)) / 2;
    }
    return work;
}

static void check_work_equation(const plas_frame *frame, const plas_limit *limit,
                                const plas_station *stations, int count) {
    double work = 0, dissipation = 0;
    for (const plas_load *load = frame->loads; load < frame->loads + frame->load_count; load++)
        work += (load->constant ? 1 : limit->factor) * work_of(load, limit, stations, count);
    for (const plas_plastic_hinge *h = limit->hinges; h < limit->hinges + limit->hinge_count; h++) {
        const plas_member *member = &frame->members[h->member];
        bool slack = member->type == PLAS_MEMBER_CABLE && h->extension < 0;
        dissipation += member->section->Mp * fabs(h->rotation) +
                       (slack ? 0 : member->section->Np * fabs(h->extension));
    }
    check_same(work, dissipation, 1e-7, "the work equation");
}

static void the_proof_can_be_read_off_the_diagram(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        test_frame *f = random_frame(seed, frame_size, WITH_ANYTHING & ~WITH_COUPLES);
        for (int exact = 0; exact < 2; exact++) {
            plas_limit limit = limit_of(f, exact ? PLAS_INTERACTION_EXACT : PLAS_INTERACTION_NONE);
            check_same(limit.lower, limit.upper, 1e-7, "the bounds");
            plas_station *stations;
            int count;
            assert_ok(plas_frame_diagram(limit.state, &stations, &count));
            for (int i = 0; i < count; i++)
                check_safe(&f->members[stations[i].member], &stations[i], exact);
            if (!exact)
                check_work_equation(&f->frame, &limit, stations, count);
            free(stations);
            plas_limit_free(&limit);
        }
        free_frame(f);
    }
}

static void smaller_yield_regions_carry_less(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        test_frame *f = random_frame(seed, frame_size, WITH_ANYTHING & ~WITH_TEES);
        double none = collapse_factor(f, PLAS_INTERACTION_NONE);
        double linear = collapse_factor(f, PLAS_INTERACTION_LINEAR);
        for (int i = 0; i < 2; i++) {
            double factor =
                collapse_factor(f, i ? PLAS_INTERACTION_EXACT : PLAS_INTERACTION_I_SECTION);
            check_order(linear, factor, "the linear rule");
            check_order(factor, none, "interaction");
        }
        free_frame(f);
    }
}

/* A collapse that is only ever neared is followed to 1e-5, and any other to its end. */
static void check_hinges(const test_frame *f, plas_interaction interaction) {
    plas_context context = {0};
    plas_hinges hinges;
    const plas_hinges_options options = {.interaction = interaction};
    check_solved(plas_trace_hinges(&f->frame, &options, &hinges, &context), &context, "hinges");
    check_order(hinges.factor_first, hinges.factor, "the first hinge");
    check_same(hinges.factor, collapse_factor(f, interaction), hinges.gradual ? 1e-5 : 1e-6,
               "hinges");
    plas_hinges_free(&hinges);
}

static void hinges_end_at_the_limit_load(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        test_frame *f = random_frame(seed, frame_size, WITH_ANYTHING);
        check_hinges(f, PLAS_INTERACTION_NONE);
        check_hinges(f, PLAS_INTERACTION_EXACT + seed % 3);
        free_frame(f);
    }
}

static void shakedown_lies_between_first_hinge_and_collapse(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        test_frame *f = random_frame(seed, frame_size, WITH_ANYTHING & ~WITH_CABLES);
        plas_shakedown shakedown = shakedown_of(f);
        double collapse = collapse_factor(f, PLAS_INTERACTION_NONE),
               first = elastic_limits(f).hinge;
        check_order(shakedown.factor_first, shakedown.factor, "the first hinge");
        check_order(shakedown.factor_first, first, "the envelope's first hinge");
        check_order(shakedown.factor, shakedown.factor_limit, "shakedown");
        check_order(shakedown.factor_limit, collapse, "the worst combination");
        plas_shakedown_free(&shakedown);

        for (int i = 0; i < f->frame.load_count; i++)
            f->loads[i].min = 1;
        shakedown = shakedown_of(f);
        check_same(shakedown.factor, collapse, 1e-7, "shakedown under steady loads");
        check_same(shakedown.factor_first, first, 1e-7, "the first hinge under steady loads");
        assert_int_equal(shakedown.mode, PLAS_SHAKEDOWN_COLLAPSE);
        plas_shakedown_free(&shakedown);
        free_frame(f);
    }
}

static void every_mechanism_brackets_the_collapse_load(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        test_frame *f = random_frame(seed, 1, WITH_ANYTHING & ~WITH_CABLES);
        plas_context context = {0};
        plas_mechanisms list;
        check_solved(plas_list_mechanisms(&f->frame, 10, &list, &context), &context, "mechanisms");
        check_same(list.items[0].upper, list.limit.factor, 1e-7, "the lowest mechanism");
        for (int i = 0; i < list.count; i++) {
            check_order(list.limit.factor, list.items[i].upper, "a kinematic value");
            if (!isnan(list.items[i].lower)) {
                check_order(1e-6 * list.limit.factor, list.items[i].lower, "no static value");
                check_order(list.items[i].lower, list.limit.factor, "a static value");
            }
        }
        plas_mechanisms_free(&list);
        free_frame(f);
    }
}

/* A group that needs no strength gets a millionth of the usual, which tries the scaling too. */
static void a_lightest_design_just_collapses(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + 3 * frame_count; seed++) {
        test_frame *f = random_frame(seed, frame_size, WITH_RELEASES | WITH_COUPLES | WITH_BRACES);
        plas_context context = {0};
        plas_design design;
        check_solved(plas_design_frame(&f->frame, NULL, &design, &context), &context, "design");
        check_same(design.lower, design.weight, 1e-7, "the bounds on the weight");
        for (int j = 0; j < design.group_count; j++) {
            const plas_section *sized = generic_section(f, design.groups[j].Mp + 1e-2, 0, 0, 0);
            for (int m = 0; m < f->frame.member_count; m++)
                if (f->members[m].section == design.groups[j].section)
                    f->members[m].section = sized;
        }
        if (design.weight > 0)
            check_same(collapse_factor(f, PLAS_INTERACTION_NONE), 1, 1e-4, "the design's factor");
        plas_design_free(&design);
        free_frame(f);
    }
}

enum { FACTORS = 5 };

static void all_factors(const test_frame *f, double factors[FACTORS]) {
    plas_shakedown shakedown = shakedown_of(f);
    plas_elastic_limits limits = elastic_limits(f);
    factors[0] = collapse_factor(f, PLAS_INTERACTION_NONE);
    factors[1] = collapse_factor(f, PLAS_INTERACTION_EXACT);
    factors[2] = shakedown.factor;
    factors[3] = limits.yield;
    factors[4] = limits.hinge;
    check_hinges(f, PLAS_INTERACTION_NONE);
    plas_shakedown_free(&shakedown);
}

static void turning_and_reversing_change_nothing(void **state) {
    (void)state;
    for (seed = first_seed; seed < first_seed + frame_count; seed++) {
        int features = WITH_ANYTHING & ~WITH_CABLES & ~(seed % 2 ? WITH_TEES : 0);
        test_frame *f = random_frame(seed, frame_size, features);
        double before[FACTORS], after[FACTORS];
        all_factors(f, before);
        if (!(features & WITH_TEES))
            rotate_frame(f, seed);
        for (int m = 0; m < f->frame.member_count; m += 1 + seed % 3)
            reverse_member(f, m);
        all_factors(f, after);
        for (int i = 0; i < FACTORS; i++)
            check_same(after[i], before[i], 1e-7, "turned and reversed");
        free_frame(f);
    }
}

/* This path is lost on a very slender member or on no convergence, as rounding has it. */
static void a_lost_path_gives_its_reason(void **state) {
    (void)state;
    test_frame *f = random_frame(2003, 3, WITH_ANYTHING);
    plas_hinges_options options = {.interaction = PLAS_INTERACTION_LINEAR, .second_order = true};
    plas_context context = {0};
    plas_hinges hinges;
    assert_int_not_equal(plas_trace_hinges(&f->frame, &options, &hinges, &context), PLAS_OK);
    assert_non_null(context.fault.reason);
    free_frame(f);
}

int main(int argc, char **argv) {
    int *settings[] = {&frame_count, &first_seed, &frame_size};
    for (int i = 1; i < argc && i <= 3; i++)
        *settings[i - 1] = (int)strtol(argv[i], NULL, 10);
    plas_init();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_proof_can_be_read_off_the_diagram),
        cmocka_unit_test(smaller_yield_regions_carry_less),
        cmocka_unit_test(hinges_end_at_the_limit_load),
        cmocka_unit_test(shakedown_lies_between_first_hinge_and_collapse),
        cmocka_unit_test(every_mechanism_brackets_the_collapse_load),
        cmocka_unit_test(a_lightest_design_just_collapses),
        cmocka_unit_test(turning_and_reversing_change_nothing),
        cmocka_unit_test(a_lost_path_gives_its_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
