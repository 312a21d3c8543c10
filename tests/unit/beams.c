#include "tests/unit/beams.h"

#include "tests/unit/check.h"

#include <math.h>

test_frame *steel_span(plas_shape shape, double length, test_support left, test_support right) {
    test_frame *f = new_frame();
    add_node(f, 0, 0, left);
    add_member(f, 0, add_node(f, length, 0, right), shaped_section(f, shape, BEAM_E, BEAM_FY));
    return f;
}

const plas_section *section_of(test_frame *f, plas_shape shape, plas_material material) {
    assert_ok(plas_material_prepare(&material, NULL));
    assert_ok(plas_section_create(&shape, &material, &f->sections[f->section_count], NULL));
    return f->sections[f->section_count++];
}

plas_deflection deflect(const test_frame *f, plas_deflection_options options) {
    plas_deflection result;
    plas_context context = {0};
    options.factor = options.factor == 0 ? 1 : options.factor;
    if (plas_deflection_solve(&f->frame, &options, &result, &context))
        fail_msg("%s (%g)", context.fault.reason, context.fault.value);
    return result;
}

double deflection_of(const test_frame *f, plas_deflection_options options) {
    plas_deflection result = deflect(f, options);
    double w = result.loaded.w_max;
    plas_deflection_free(&result);
    return w;
}

double limit_of(const test_frame *f, plas_deflection_options options) {
    plas_deflection result;
    options.factor = options.factor == 0 ? 1e4 : options.factor;
    plas_status status = plas_deflection_solve(&f->frame, &options, &result, NULL);
    double limit = result.factor_limit;
    plas_deflection_free(&result);
    assert_int_equal(status, PLAS_COLLAPSE);
    return limit;
}

/* The forces left of a cut, and their sagging moment about it. */
typedef struct {
    const plas_beam_state *state;
    bool deflected;
    double x, w, Fx, Fy, M;
} cut;

static void add_force(cut *c, double x, double Fx, double Fy, double M) {
    double drop = c->deflected ? c->w - plas_beam_at(c->state, x, 1).w : 0;
    c->Fx += Fx;
    c->Fy += Fy;
    c->M += Fy * (c->x - x) + Fx * drop - M;
}

static void add_spread(cut *c, const plas_load *load, double from, double to, double scale) {
    bool turns = c->deflected && load->per_projection;
    int strips = c->deflected && load->qx != 0 ? 400 : 1;
    for (int i = 0; i < strips; i++) {
        double h = (to - from) / strips, x = from + i * h, length = h;
        if (turns)
            length += load->qx / load->qy *
                      (plas_beam_at(c->state, x + h, 1).w - plas_beam_at(c->state, x, 1).w);
        add_force(c, x + h / 2, scale * load->qx * length, scale * load->qy * length, 0);
    }
}

static void sum_left(const test_frame *f, double factor, cut *c) {
    for (int i = 0; i < c->state->reaction_count; i++) {
        const plas_beam_reaction *r = &c->state->reactions[i];
        if (r->x < c->x)
            add_force(c, r->x, r->Fx, r->Fy, r->M);
    }
    for (const plas_load *load = f->loads; load < f->loads + f->frame.load_count; load++) {
        double scale = load->constant ? 1 : factor;
        bool on_node = load->kind == PLAS_LOAD_NODE;
        double start = f->nodes[on_node ? load->node : f->members[load->member].from].x;
        if (load->kind == PLAS_LOAD_UNIFORM && start + load->from < c->x)
            add_spread(c, load, start + load->from, fmin(start + load->to, c->x), scale);
        else if (load->kind != PLAS_LOAD_UNIFORM && start + load->at < c->x)
            add_force(c, start + load->at, scale * load->Fx, scale * load->Fy, scale * load->M);
    }
}

double statics_error(const test_frame *f, const plas_beam_state *state, plas_deflection_level level,
                     double factor, double moment) {
    enum { CUTS = 7 };
    double length = plas_frame_size(&f->frame), worst = 0;
    for (int i = 1; i <= CUTS; i++) {
        double x = 1.0137 * length * i / CUTS;
        plas_beam_point point = plas_beam_at(state, x, 1);
        cut c = {
            .state = state, .deflected = level != PLAS_LEVEL_FIRST_ORDER, .x = x, .w = point.w};
        sum_left(f, factor, &c);
        double gap = i < CUTS ? fabs(c.M - point.M) + fabs(c.Fy - point.V) * length / CUTS
                              : fabs(c.M) + (fabs(c.Fx) + fabs(c.Fy)) * length / CUTS;
        worst = gap <= worst ? worst : gap;
    }
    return worst / moment;
}
