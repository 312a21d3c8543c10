/* Random beams up to 99.9% of collapse: all must converge, and pass checks made from outside. */
#include <math.h>
#include <stdlib.h>

#include "runtime/core/numeric.h"
#include "tests/unit/beams.h"
#include "tests/unit/check.h"

enum { BEAMS = 200, OF_ANY_COST = 36 }; /* the rest are first order, with straight-line laws */

#define DEPTH 0.2
#define TYPICAL_M 1e5

static plas_material random_material(uint64_t *seed, bool *bounded) {
    static const double strains[] = {0.0012, 0.012, 0.03, 0.08};
    static const double stresses[] = {240e6, 240e6, 320e6, 360e6};
    plas_material m = {.law = PLAS_LAW_PLASTIC, .E = 200e9, .fy = 240e6};
    switch (random_below(seed, 20)) {
    case 0:
    case 1:
        m.fc = 360e6;
        break;
    case 2:
    case 3:
        m.law = PLAS_LAW_BILINEAR;
        m.Et = m.E * pow(10, random_between(seed, -3, -1));
        m.hardening = random_below(seed, 2);
        break;
    case 4:
        m = (plas_material){
            .law = PLAS_LAW_MULTILINEAR, .count = 4, .strains = strains, .stresses = stresses};
        break;
    case 5:
        m.law =
            (plas_law[]){PLAS_LAW_TANH, PLAS_LAW_YLINEN, PLAS_LAW_ARCTAN}[random_below(seed, 3)];
        m.c = m.law == PLAS_LAW_YLINEN ? 0.9 : 0;
        break;
    case 6:
        m.law = PLAS_LAW_RAMBERG_OSGOOD;
        m.n = random_between(seed, 5, 20);
        break;
    default:
        break;
    }
    *bounded = m.law == PLAS_LAW_PLASTIC || m.law == PLAS_LAW_TANH || m.law == PLAS_LAW_YLINEN;
    return m;
}

static plas_shape random_shape(uint64_t *seed, plas_law law) {
    double h = DEPTH * random_between(seed, 0.8, 1.2);
    switch (random_below(seed, 7)) {
    case 0:
        return (plas_shape){.kind = PLAS_SHAPE_CIRCLE, .d = 0.7 * h};
    case 1:
        return (plas_shape){.kind = PLAS_SHAPE_TUBE, .d = h, .t = 0.01};
    case 2:
        return (plas_shape){.kind = PLAS_SHAPE_T, .h = h, .b = 0.15, .tw = 0.02, .tf = 0.02};
    case 3:
        return (plas_shape){.kind = PLAS_SHAPE_TWO_POINT, .h = h, .area = 0.004};
    case 4:
    case 5:
        return (plas_shape){.kind = PLAS_SHAPE_I,
                            .h = h,
                            .b = 0.15,
                            .tw = 0.007,
                            .tf = 0.011,
                            .residual = law == PLAS_LAW_PLASTIC && random_below(seed, 4) == 0};
    default:
        return (plas_shape){.kind = PLAS_SHAPE_RECT, .b = 0.04, .h = h};
    }
}

/* Up to three spans and an overhang, with one support that holds the axis. */
static void random_structure(test_frame *f, uint64_t *seed, plas_material material) {
    const plas_section *section = section_of(f, random_shape(seed, material.law), material);
    int spans = random_below(seed, 4), last = add_node(f, 0, 0, PINNED);
    bool clamped = spans == 0 || random_below(seed, 2), overhang = !spans || !random_below(seed, 4);
    double x = 0;
    f->nodes[0].held[PLAS_RZ] = clamped;
    for (int i = 0; i < spans + overhang; i++) {
        int steps = 1 + !random_below(seed, 4);
        double length = random_between(seed, 2, 5) * (i < spans ? 1 : 0.4);
        for (int j = 0; j < steps; j++) {
            x += length / steps;
            int node = add_node(f, x, 0, j == steps - 1 && i < spans ? ROLLER : FREE_NODE);
            add_member(f, last, node,
                       j ? section_of(f, random_shape(seed, material.law), material) : section);
            last = node;
        }
        plas_node *support = &f->nodes[last];
        if (i < spans && random_below(seed, 6) == 0) {
            support->held[PLAS_UY] = false;
            support->spring[PLAS_UY] = pow(10, random_between(seed, 6, 8));
        }
        if (i < spans && random_below(seed, 8) == 0)
            support->spring[PLAS_RZ] = pow(10, random_between(seed, 5, 7));
    }
    if (!overhang && random_below(seed, 3) == 0)
        f->nodes[last].held[PLAS_RZ] = true;
    if (spans > 1 && random_below(seed, 6) == 0)
        f->members[0].release_end = clamped;
}

static void random_loads(test_frame *f, uint64_t *seed, bool inclined) {
    for (int i = 0, count = 1 + random_below(seed, 4); i < count; i++) {
        int member = random_below(seed, f->frame.member_count), kind = random_below(seed, 7);
        double length = plas_member_axis(&f->frame, member).length;
        double at = length * random_between(seed, 0.1, 0.9);
        double size = TYPICAL_M * random_between(seed, 0.3, 1) * (random_below(seed, 5) ? 1 : -1);
        double lean = inclined ? random_between(seed, -3, 3) : 0;
        plas_load *load = kind < 3 ? add_point_load(f, member, at, lean * size, -size)
                                   : add_uniform_load(f, member, lean * size / 2, -size / 2);
        if (kind == 0)
            *load =
                (plas_load){.kind = load->kind, .member = member, .at = at, .M = size, .max = 1};
        if (kind == 3)
            *(random_below(seed, 2) ? &load->from : &load->to) = at;
        load->per_projection = kind == 4;
    }
    if (inclined && random_below(seed, 2))
        add_node_load(f, f->frame.node_count - 1, TYPICAL_M * random_between(seed, -4, 2), 0);
    if (random_below(seed, 5) == 0)
        add_uniform_load(f, 0, 0, -0.05 * TYPICAL_M)->constant = true;
}

typedef struct {
    test_frame *f;
    plas_deflection_options options;
    bool bounded;
    double share; /* of the limit */
} random_beam;

static random_beam draw(uint64_t *seed) {
    static const double shares[] = {0.6, 0.8, 0.9, 0.95, 0.99, 0.999};
    random_beam beam = {.f = new_frame()};
    bool inclined = random_below(seed, 5) < 2;
    random_structure(beam.f, seed, random_material(seed, &beam.bounded));
    random_loads(beam.f, seed, inclined);
    beam.options.level = inclined ? 1 + random_below(seed, 3) : random_below(seed, 8) ? 3 : 1;
    beam.options.points = random_below(seed, 3) ? 0 : (int[]){2, 4, 4, 5, 8}[random_below(seed, 5)];
    beam.options.ignore_history = random_below(seed, 3) == 0;
    beam.options.unload = random_below(seed, 2);
    beam.share = shares[random_below(seed, 6)];
    return beam;
}

static bool is_costly(const random_beam *beam) {
    bool costly = beam->options.level != PLAS_LEVEL_FIRST_ORDER ||
                  !plas_material_is_piecewise_linear(beam->f->sections[0]->materials);
    for (int i = 0; i < beam->f->section_count; i++)
        costly |= beam->f->sections[i]->has_residual;
    return costly;
}

/* A hardening beam may never collapse; it is loaded to about where a plastic one would. */
static double factor_for(const random_beam *beam) {
    plas_deflection_options options = beam->options;
    if (!beam->bounded) {
        plas_deflection r = deflect(beam->f, (plas_deflection_options){.factor = 0.02});
        double factor = 0.02 * beam->f->sections[0]->Mp / fabs(r.loaded.M_max);
        plas_deflection_free(&r);
        options.factor = 1.3 * factor;
        options.unload = false;
        plas_status status = plas_deflection_solve(&beam->f->frame, &options, &r, NULL);
        factor = status ? 0.9 * r.factor_limit : options.factor;
        plas_deflection_free(&r);
        assert_true(status == PLAS_OK || status == PLAS_COLLAPSE || status == PLAS_OUT_OF_RANGE);
        return beam->share * factor;
    }
    /* In second order a beam may hang on as a string, until its slopes are no longer small. */
    plas_deflection r;
    options.factor = 1e4;
    plas_status status = plas_deflection_solve(&beam->f->frame, &options, &r, NULL);
    double limit = r.factor_limit * (status == PLAS_OUT_OF_RANGE ? 0.5 : 1);
    plas_deflection_free(&r);
    assert_true(limit > 0 && (status == PLAS_COLLAPSE || status == PLAS_OUT_OF_RANGE));
    return beam->share * limit;
}

typedef struct {
    const plas_beam_state *state;
    const plas_section *section;
} bent_member;

static double curvature_at(double x, void *data) {
    const bent_member *member = data;
    plas_beam_point point = plas_beam_at(member->state, x, 1);
    double eps = 0, kappa = 0;
    plas_forces forces = {point.N, point.M};
    if (plas_section_strains(member->section, forces, &eps, &kappa, NULL))
        return NAN;
    /* Where a hinge has spread under N, the last digits of M and N decide the curvature. */
    return point.N != 0 && fabs(kappa) * DEPTH > 0.2 ? NAN : kappa;
}

/* Without history the slope must change by the integral of the curvature that M and N give. */
static double bending_error(const random_beam *beam, const plas_beam_state *state, uint64_t *seed) {
    const plas_member *member = &beam->f->members[random_below(seed, beam->f->frame.member_count)];
    plas_section *substitute = NULL;
    if (beam->options.points)
        assert_ok(
            plas_section_substitute(member->section, beam->options.points, &substitute, NULL));
    bent_member bent = {state, substitute ? substitute : member->section};
    double start = beam->f->nodes[member->from].x, length = beam->f->nodes[member->to].x - start;
    double from = start + length * random_between(seed, 0.01, 0.5), turn = 0;
    double to = start + length * random_between(seed, 0.5, 0.99);
    for (int i = 0; i < state->hinge_count; i++)
        if (state->hinges[i].to > from && state->hinges[i].from < to)
            to = fmax(from, state->hinges[i].from - 0.01 * length);
    plas_beam_point *joints;
    int count;
    plas_status status = PLAS_OK;
    assert_ok(plas_beam_shape(state, 1, &joints, &count));
    for (int i = 1; !status && i < count; i++) {
        double low = fmax(from, joints[i - 1].x), high = fmin(to, joints[i].x), part = 0;
        if (low < high)
            status = plas_integrate(curvature_at, &bent, low, high, 1e-5, &part);
        turn += part;
    }
    free(joints);
    plas_section_free(substitute);
    double change = plas_beam_at(state, from, 1).slope - plas_beam_at(state, to, 1).slope;
    /* Quadrature fails where M is at its limit to rounding, and says nothing there. */
    return status ? NAN : fabs(change - turn) / state->slope_max;
}

static double support_error(const test_frame *f, const plas_beam_state *state, double w,
                            double force) {
    double worst = 0;
    for (int i = 0; i < state->reaction_count; i++) {
        const plas_node *node = &f->nodes[state->reactions[i].node];
        double here = plas_beam_at(state, node->x, -1).w;
        if (node->held[PLAS_UY])
            worst = fmax(worst, fabs(here / w));
        else
            worst =
                fmax(worst, fabs(node->spring[PLAS_UY] * here - state->reactions[i].Fy) / force);
    }
    return worst;
}

/* How far the deflections of two solutions differ anywhere, over `scale`. */
static double shape_error(const test_frame *f, const plas_beam_state *a, const plas_beam_state *b,
                          double scale) {
    double worst = fabs(fabs(a->w_max) - fabs(b->w_max));
    for (int i = 0; i <= 20; i++) {
        double x = plas_frame_size(&f->frame) * i / 20;
        worst = fmax(worst, fabs(plas_beam_at(a, x, 1).w - plas_beam_at(b, x, 1).w));
    }
    return worst / fabs(scale);
}

typedef struct {
    int integrated, hinged, reversed;
} tally;

/* Frees the beam. */
static void check_beam(random_beam beam, uint64_t *seed, bool refines, tally *seen) {
    plas_deflection_options options = beam.options;
    options.factor = factor_for(&beam);
    plas_deflection r = deflect(beam.f, options);
    double M = fabs(r.loaded.M_max), w = r.loaded.w_max;
    assert_true(r.error <= PLAS_DEFLECTION_TOLERANCE);
    assert_near(statics_error(beam.f, &r.loaded, options.level, options.factor, M), 0, 1e-4);
    assert_near(support_error(beam.f, &r.loaded, w, M), 0, 1e-7);
    if (options.unload) {
        assert_near(statics_error(beam.f, &r.residual, options.level, 0, M), 0, 1e-4);
        assert_near(support_error(beam.f, &r.residual, w, M), 0, 1e-7);
    }
    double bending =
        options.ignore_history || isnan(r.x_reversal) ? bending_error(&beam, &r.loaded, seed) : NAN;
    assert_false(bending > PLAS_DEFLECTION_TOLERANCE);
    seen->integrated += !isnan(bending);
    seen->hinged += r.loaded.hinge_count > 0;
    seen->reversed += !isnan(r.x_reversal);
    if (refines) {
        options.tolerance = PLAS_DEFLECTION_TOLERANCE / 10;
        plas_deflection fine = deflect(beam.f, options);
        assert_near(shape_error(beam.f, &r.loaded, &fine.loaded, w), 0, 5e-4);
        if (options.unload)
            assert_near(shape_error(beam.f, &r.residual, &fine.residual, w), 0, 5e-4);
        plas_deflection_free(&fine);
    }
    plas_deflection_free(&r);
    free_frame(beam.f);
}

static void test_random_beams(void **state) {
    (void)state;
    tally seen = {0};
    for (int i = 0; i < BEAMS; i++) {
        uint64_t seed = 1 + i;
        random_beam beam = draw(&seed);
        while (i >= OF_ANY_COST && is_costly(&beam)) {
            free_frame(beam.f);
            beam = draw(&seed);
        }
        check_beam(beam, &seed, i % 5 == 0, &seen);
    }
    assert_true(seen.integrated > BEAMS / 3 && seen.hinged > BEAMS / 10 &&
                seen.reversed > BEAMS / 10);
}

static void check_seed(uint64_t seed) {
    random_beam beam = draw(&seed);
    check_beam(beam, &seed, false, &(tally){0});
}

/* Two flanges answer linearly, so that nothing but H shows whether the iteration is done. */
static void test_steep_load_per_projection(void **state) {
    (void)state;
    check_seed(50);
}

static void test_couple_turns_a_joint_in_second_order(void **state) {
    (void)state;
    check_seed(578);
    check_seed(953);
}

int main(void) {
    plas_init();
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_random_beams),
                                       cmocka_unit_test(test_steep_load_per_projection),
                                       cmocka_unit_test(test_couple_turns_a_joint_in_second_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
