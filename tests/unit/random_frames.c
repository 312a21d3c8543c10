#include "tests/unit/random_frames.h"

#include "tests/unit/check.h"

enum { SECTION_KINDS = 4 };

typedef struct {
    test_frame *f;
    uint64_t seed;
    int features;
    bool regular;
    const plas_section *sections[SECTION_KINDS], *brace;
} builder;

static bool chance(builder *b, int feature, int one_in) {
    return random_below(&b->seed, one_in) == 0 && (b->features & feature) == feature;
}

static double between(builder *b, double low, double high) {
    return b->regular ? low + (high - low) * random_below(&b->seed, 3) / 2
                      : random_between(&b->seed, low, high);
}

static const plas_section *random_section(builder *b) {
    double h = between(b, 0.2, 0.4);
    plas_shape shape = {.kind = PLAS_SHAPE_I, .h = h, .b = 0.2, .tw = 0.01, .tf = 0.015};
    if (chance(b, WITH_TEES, 4))
        shape = (plas_shape){.kind = PLAS_SHAPE_T, .h = h, .b = 0.2, .tw = 0.03, .tf = 0.03};
    else if (chance(b, 0, 4))
        shape = (plas_shape){.kind = PLAS_SHAPE_RECT, .h = h, .b = 0.04};
    else if (chance(b, 0, 6))
        shape = (plas_shape){.kind = PLAS_SHAPE_TWO_POINT, .h = h, .area = 0.006};
    return shaped_section(b->f, shape, 210e9, 250e6);
}

static int join(builder *b, int from, int to) {
    return add_member(b->f, from, to, b->sections[random_below(&b->seed, SECTION_KINDS)]);
}

static void vary(builder *b, plas_load *load) {
    load->constant = chance(b, WITH_CONSTANT_LOADS, 3);
    load->group = 1 + random_below(&b->seed, 3);
    load->min = load->group == 1 ? 1 : load->group == 2 ? 0 : -0.5;
}

static void load_beam(builder *b, int beam) {
    double length = plas_member_axis(&b->f->frame, beam).length;
    if (!chance(b, 0, 3)) {
        plas_load *load = add_uniform_load(b->f, beam, 0, -between(b, 2e3, 6e3));
        if (chance(b, 0, 4)) {
            load->from = between(b, 0, 0.4) * length;
            load->to = between(b, 0.6, 1) * length;
        }
        vary(b, load);
    }
    if (chance(b, 0, 3)) {
        double at = between(b, 0.25, 0.75) * length;
        plas_load *load = add_point_load(b->f, beam, at, 0, -between(b, 5e3, 15e3));
        load->M = chance(b, WITH_COUPLES, 4) ? 10e3 : 0;
        vary(b, load);
    }
}

/* `node` is its top right corner and `below` the step to the floor beneath. */
static void add_bay(builder *b, int node, int below) {
    int beam = join(b, node - 1, node);
    load_beam(b, beam);
    b->f->members[beam].release_end = chance(b, WITH_RELEASES, 6);
    /* A floor of rigid beams on three leaning columns could not sway at all. */
    if (chance(b, WITH_RIGID_MEMBERS, 10) && node % below == 1)
        b->f->members[beam].type = PLAS_MEMBER_RIGID;
    if (chance(b, WITH_BRACES, 6))
        add_bar(b->f, node - below - 1, node, b->brace, PLAS_MEMBER_TRUSS);
    if (chance(b, WITH_CABLES, 6))
        add_bar(b->f, node - below, node - 1, b->brace, PLAS_MEMBER_CABLE);
}

static void add_floor(builder *b, int floor, int bays) {
    for (int line = 0; line <= bays; line++) {
        double dx = b->regular ? 0 : between(b, -0.6, 0.6), dy = b->regular ? 0 : between(b, 0, 1);
        test_support base = chance(b, 0, 2) ? PINNED : FIXED;
        int node = add_node(b->f, 6 * line + dx, 4 * floor + dy, floor ? FREE_NODE : base);
        if (floor == 0)
            continue;
        int column = join(b, node - bays - 1, node);
        if (line > 0)
            add_bay(b, node, bays + 1);
        else if (floor == 1 || chance(b, 0, 2))
            add_node_load(b->f, node, (chance(b, 0, 2) ? 1 : -1) * between(b, 2e3, 12e3), 0)
                ->group = 0;
        else
            vary(b, add_uniform_load(b->f, column, between(b, 1e3, 2e3), -1e3));
        if (chance(b, 0, 4))
            vary(b, add_node_load(b->f, node, 0, -between(b, 10e3, 50e3)));
    }
}

test_frame *random_frame(uint64_t seed, int size, int features) {
    builder b = {.f = new_frame(), .seed = seed, .features = features};
    b.regular = chance(&b, 0, 2);
    for (int i = 0; i < SECTION_KINDS; i++)
        b.sections[i] = random_section(&b);
    b.brace = shaped_section(b.f, (plas_shape){.kind = PLAS_SHAPE_CIRCLE, .d = 0.02}, 210e9, 250e6);
    int bays = 1 + random_below(&b.seed, size), storeys = 1 + random_below(&b.seed, size);
    for (int floor = 0; floor <= storeys; floor++)
        add_floor(&b, floor, bays);
    return b.f;
}
