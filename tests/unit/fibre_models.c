#include "tests/unit/fibre_models.h"

#include <math.h>

#include "runtime/core/numeric.h"

plas_material fibre_material(plas_material material) {
    assert_ok(plas_material_prepare(&material, NULL));
    return material;
}

test_frame *tall_frame(int bays, int storeys, double gravity, plas_pushover_options *options) {
    plas_material steel = fibre_material(
        (plas_material){.law = PLAS_LAW_BILINEAR, .E = 210e9, .fy = 355e6, .Et = 2.1e9});
    const plas_section *column =
        shapes_make(SHAPE(I, .h = 400, .b = 300, .tw = 13.5, .tf = 24), steel);
    const plas_section *beam =
        shapes_make(SHAPE(I, .h = 400, .b = 180, .tw = 8.6, .tf = 13.5), steel);
    test_frame *f = new_frame();
    for (int floor = 0; floor <= storeys; floor++)
        for (int line = 0; line <= bays; line++) {
            int node = add_node(f, 6 * line, 3.5 * floor, floor ? FREE_NODE : FIXED);
            if (floor == 0)
                continue;
            add_member(f, node - bays - 1, node, column);
            add_node_load(f, node, 0, -gravity)->constant = true;
            if (line > 0)
                add_member(f, node - 1, node, beam);
            else
                add_node_load(f, node, 1e3, 0);
        }
    *options = (plas_pushover_options){.node = storeys * (bays + 1), .to = 0.02 * 3.5 * storeys};
    return f;
}

test_frame *vogel_portal(bool fillets, plas_pushover_options *options) {
    plas_material steel = STEEL(205e9, 235e6);
    double r = fillets ? 27 : 0;
    const plas_section *column = shapes_make(
        SHAPE(I, .h = 300, .b = 300, .tw = 11, .tf = 19, .r = r, .residual = true), steel);
    const plas_section *beam = shapes_make(
        SHAPE(I, .h = 330, .b = 300, .tw = 9.5, .tf = 16.5, .r = r, .residual = true), steel);
    test_frame *f = new_frame();
    int left = add_node(f, 0, 5, FREE_NODE), right = add_node(f, 4, 5, FREE_NODE);
    add_member(f, add_node(f, 0, 0, FIXED), left, column);
    add_member(f, add_node(f, 4, 0, FIXED), right, column);
    add_member(f, left, right, beam);
    add_node_load(f, left, 35e3, -2800e3);
    add_node_load(f, right, 0, -2800e3);
    *options = (plas_pushover_options){.node = left, .to = NAN, .lean = 1.0 / 400};
    return f;
}

static bool one_in(uint64_t *seed, int count) {
    return random_below(seed, count) == 0;
}

static plas_material random_material(uint64_t *seed, bool perfectly_plastic) {
    static const double strains[] = {0.0012, 0.002, 0.012, 0.08},
                        stresses[] = {240e6, 290e6, 300e6, 420e6};
    plas_material m = {
        .law = PLAS_LAW_PLASTIC, .E = 200e9, .fy = random_between(seed, 230e6, 460e6)};
    int choice = perfectly_plastic ? 0 : random_below(seed, 10);
    if (choice >= 5 && choice <= 6) {
        m.law = PLAS_LAW_BILINEAR;
        m.Et = m.E * random_between(seed, 0.002, 0.03);
        m.hardening = choice == 5 ? PLAS_HARDENING_KINEMATIC : PLAS_HARDENING_ISOTROPIC;
    } else if (choice == 7) {
        m = (plas_material){
            .law = PLAS_LAW_MULTILINEAR, .count = 4, .strains = strains, .stresses = stresses};
    } else if (choice == 8) {
        m.law = PLAS_LAW_RAMBERG_OSGOOD;
        m.n = random_between(seed, 5, 25);
    } else if (choice == 9) {
        m.law = PLAS_LAW_TANH;
    }
    return fibre_material(m);
}

const plas_section *random_section(uint64_t *seed, double depth, bool perfectly_plastic) {
    double h = depth * random_between(seed, 0.8, 1.2), b = h * random_between(seed, 0.45, 1);
    plas_shape shapes[] = {
        SHAPE(I, .h = h, .b = b, .tw = h / 35, .tf = h / 20),
        SHAPE(I, .h = h, .b = b, .tw = h / 35, .tf = h / 20, .r = h / 15, .residual = true),
        SHAPE(I, .h = h, .b = h, .tw = h / 30, .tf = h / 16, .weak = true, .residual = true),
        SHAPE(TWO_POINT, .h = h, .area = h * h * MM * MM / 10),
        SHAPE(RECT, .h = h, .b = b / 5),
        SHAPE(TUBE, .d = h, .t = h / 25),
        SHAPE(BOX, .h = h, .b = b, .t = h / 30),
        SHAPE(T, .h = h, .b = b, .tw = h / 15, .tf = h / 12)};
    int choice = random_below(seed, sizeof shapes / sizeof *shapes);
    return shapes_make(shapes[choice], random_material(seed, perfectly_plastic));
}

/* Gravity on a beam, of about `share` of what it could carry as a simple span. */
static void load_beam(uint64_t *seed, test_frame *f, int member, double share, bool constant) {
    double L = plas_member_axis(&f->frame, member).length;
    double M = share * f->members[member].section->Mp * random_between(seed, 0.5, 1);
    int kind = random_below(seed, 4);
    plas_load *load =
        kind == 0 ? add_point_load(f, member, L * random_between(seed, 0.2, 0.8), 0, -4 * M / L)
                  : add_uniform_load(f, member, 0, -8 * M / (L * L));
    if (kind == 1)
        load->from = L * random_between(seed, 0.1, 0.6);
    load->constant = constant;
}

static void add_bay(uint64_t *seed, test_frame *f, int left, int right, bool roof,
                    const plas_section *beam, bool constant) {
    const plas_node *a = &f->nodes[left], *b = &f->nodes[right];
    if (roof && one_in(seed, 3)) {
        int ridge =
            add_node(f, (a->x + b->x) / 2, a->y + random_between(seed, 0.3, 1.5), FREE_NODE);
        load_beam(seed, f, add_member(f, left, ridge, beam), 0.15, constant);
        load_beam(seed, f, add_member(f, right, ridge, beam), 0.15, constant);
        return;
    }
    int member = add_member(f, left, right, beam);
    f->members[member].release_end = one_in(seed, 8);
    if (!one_in(seed, 4))
        load_beam(seed, f, member, 0.7, constant);
}

static void add_brace(uint64_t *seed, test_frame *f, int from, int to, bool perfectly_plastic) {
    plas_material steel = random_material(seed, perfectly_plastic);
    if (one_in(seed, 2)) {
        add_bar(f, from, to, shapes_make(SHAPE(CIRCLE, .d = 16), steel), PLAS_MEMBER_CABLE);
        return;
    }
    int brace =
        add_bar(f, from, to, shapes_make(SHAPE(TUBE, .d = 90, .t = 3), steel), PLAS_MEMBER_TRUSS);
    f->members[brace].bow = perfectly_plastic ? 0 : 0.01;
}

test_frame *random_sway_frame(uint64_t *seed, bool perfectly_plastic,
                              plas_pushover_options *options) {
    test_frame *f = new_frame();
    int lines = 2 + random_below(seed, 3), storeys = 1 + random_below(seed, 4);
    const plas_section *column = random_section(seed, 320, perfectly_plastic);
    const plas_section *beam = random_section(seed, 320, perfectly_plastic);
    double bay = random_between(seed, 4, 8), storey = random_between(seed, 3, 4.5);
    double gravity = random_between(seed, 0, 0.25) * column->Np / storeys;
    bool constant = one_in(seed, 2), pinned = one_in(seed, 4);
    for (int n = 0; n < lines * (storeys + 1); n++) {
        int floor = n / lines;
        add_node(f, bay * (n % lines), storey * floor, floor ? FREE_NODE : pinned ? PINNED : FIXED);
        if (floor == 0 && pinned)
            f->nodes[n].spring[PLAS_RZ] = random_between(seed, 0.5, 5) * column->EI / storey;
    }
    for (int n = lines; n < lines * (storeys + 1); n++) {
        int post = add_member(f, n - lines, n, column);
        if (!perfectly_plastic && one_in(seed, 6))
            f->members[post].bow = storey * random_between(seed, -0.003, 0.003);
        add_node_load(f, n, 0, -gravity)->constant = constant;
        if (n % lines == 0) {
            add_node_load(f, n, random_between(seed, 0.2, 1) * column->Mp / storey / storeys, 0);
            continue;
        }
        add_bay(seed, f, n - 1, n, n >= lines * storeys, beam, constant);
        if (one_in(seed, 10)) {
            int back = random_below(seed, 2);
            add_brace(seed, f, n - lines - back, n - 1 + back, perfectly_plastic);
        }
    }
    *options = (plas_pushover_options){.node = lines * storeys, .to = NAN};
    return f;
}

plas_bar random_bar(uint64_t *seed) {
    plas_bar bar = {.section = random_section(seed, 300, false),
                    .ends = (plas_ends)random_below(seed, 4)};
    double slenderness = random_between(seed, 0.25, 2.2);
    double length = slenderness * PLAS_PI * sqrt(bar.section->EI / bar.section->Np);
    bar.L = length / plas_effective_length_factor(bar.ends);
    bar.e = length * pow(10, random_between(seed, -4, -2));
    bar.m = 7850 * bar.section->A;
    return bar;
}

double factor_at(const plas_pushover *result, double u) {
    for (const plas_path_point *p = result->path; p + 1 < result->path + result->count; p++)
        if ((p->u - u) * (p[1].u - u) <= 0)
            return p->factor + (p[1].factor - p->factor) * (u - p->u) / (p[1].u - p->u);
    return NAN;
}
