/* A solution described along the whole beam: its shape, extremes, reactions and hinges. */
#include <gsl/gsl_poly.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"
#include "runtime/core/numeric.h"

#define ROUNDING 1e-9  /* of the largest value of a kind: anything less is reported as 0 */
#define HINGE_GAP 0.02 /* of the span: fully plastic stations this close are one hinge */

int plas_beam_find_cell(const beam_cell *cells, int count, double x, int side) {
    double slack = 1e-13 * (fabs(cells[0].x) + fabs(cells[count - 1].x + cells[count - 1].h));
    int low = 0, high = count;
    x += side < 0 ? -slack : slack;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(cells[middle].x <= x ? &low : &high) = middle;
    }
    return low;
}

static double clean(double value, double scale) {
    return fabs(value) <= ROUNDING * scale ? 0 : value;
}

/* w and the slope come from integrating the quartic through the cell's curvatures. */
static plas_beam_point point_in(const plas_beam_profile *profile, int index, double u) {
    const beam_cell *cell = &profile->cells[index];
    const beam_field *first = &profile->field[index * STATIONS];
    double kappa[STATIONS], once[STATIONS + 1] = {0}, twice[STATIONS + 2] = {0}, half = cell->h / 2;
    plas_beam_fit(&first->kappa, sizeof *first, kappa);
    for (int k = 0; k < STATIONS; k++)
        once[k + 1] = kappa[k] / (k + 1);
    once[0] = -gsl_poly_eval(once, STATIONS + 1, -1);
    for (int k = 0; k <= STATIONS; k++)
        twice[k + 1] = once[k] / (k + 1);
    twice[0] = -gsl_poly_eval(twice, STATIONS + 2, -1);
    double slope = first->phi + plas_beam_weights[0] * cell->h * first->kappa;
    return (plas_beam_point){
        .x = cell->x + half * (u + 1),
        .w = first->w + half * (slope * (u + 1) - half * gsl_poly_eval(twice, STATIONS + 2, u)),
        .slope = slope - half * gsl_poly_eval(once, STATIONS + 1, u),
        .M = plas_beam_interpolate(&first->M, sizeof *first, u),
        .V = -plas_beam_interpolate(&first->V, sizeof *first, u),
        .N = plas_beam_interpolate(&first->N, sizeof *first, u)};
}

plas_beam_point plas_beam_at(const plas_beam_state *state, double x, int side) {
    const plas_beam_profile *profile = state->profile;
    const plas_beam *beam = profile->beam;
    int cell = plas_beam_find_cell(profile->cells, profile->cell_count, x, side);
    double u = local_place(&profile->cells[cell], x), force = beam->peak_M / beam->span;
    plas_beam_point point = point_in(profile, cell, u);
    int end = cell * STATIONS + (u < 0 ? 0 : STATIONS - 1);
    if (fabs(u) > 1 - 1e-6 && profile->hinged[end])
        point.slope = profile->field[end].phi; /* on this side of the kink */
    point.x = fmin(fmax(x, beam->joints[0].x), beam->joints[beam->piece_count].x);
    point.w = clean(point.w, beam->peak_w);
    point.slope = clean(point.slope, beam->peak_w / beam->span);
    point.M = clean(point.M, beam->peak_M);
    point.V = clean(point.V, force);
    point.N = clean(point.N, force);
    return point;
}

/* ---- Extremes ---- */

typedef struct {
    const plas_beam_profile *profile;
    int cell;
    double M[STATIONS];
} in_cell;

static double slope_in(double u, void *data) {
    const in_cell *where = data;
    return point_in(where->profile, where->cell, u).slope;
}

static double shear_in(double u, void *data) {
    double derivatives[2];
    gsl_poly_eval_derivs(((const in_cell *)data)->M, STATIONS, u, derivatives, 2);
    return derivatives[1];
}

/* Of equal extremes, the leftmost is kept. */
static void consider(plas_beam_state *state, plas_beam_point point) {
    if (fabs(point.w) > fabs(state->w_max) * (1 + 1e-7)) {
        state->w_max = point.w;
        state->x_max = point.x;
    }
    if (fabs(point.M) > fabs(state->M_max) * (1 + 1e-7))
        state->M_max = point.M;
    state->compression = fmax(state->compression, -point.N);
    state->slope_max = fmax(state->slope_max, fabs(point.slope));
}

static void find_extremes(plas_beam_state *state) {
    const plas_beam_profile *profile = state->profile;
    state->x_max = profile->cells[0].x;
    for (int i = 0; i < profile->cell_count; i++) {
        const beam_field *field = &profile->field[i * STATIONS];
        in_cell where = {.profile = profile, .cell = i};
        plas_beam_fit(&field->M, sizeof *field, where.M);
        bool smooth = true;
        for (int j = 0; j < STATIONS; j++)
            smooth &= !profile->hinged[i * STATIONS + j];
        double u;
        /* Roots come first, so that a neighbour that is almost as high does not take their place.
         */
        if (smooth && plas_root(slope_in, &where, -1, 1, 1e-12, &u) == PLAS_OK) {
            plas_beam_point top = point_in(profile, i, u);
            if (fabs(top.w) >= fabs(state->w_max) &&
                fabs(top.x - state->x_max) < 1e-3 * profile->beam->span)
                state->w_max = 0;
            consider(state, top);
        }
        if (smooth && plas_root(shear_in, &where, -1, 1, 1e-12, &u) == PLAS_OK)
            consider(state, (plas_beam_point){.M = point_in(profile, i, u).M});
        for (int j = 0; j < STATIONS; j++) {
            plas_beam_point point = point_in(profile, i, 2 * plas_beam_places[j] - 1);
            if (!smooth)
                point =
                    (plas_beam_point){point.x, field[j].w, field[j].phi, field[j].M, 0, field[j].N};
            consider(state, point);
        }
    }
    state->w_max = clean(state->w_max, profile->beam->peak_w);
    state->M_max = clean(state->M_max, profile->beam->peak_M);
    if (state->w_max == 0)
        state->x_max = profile->cells[0].x;
}

/* ---- Reactions and hinges ---- */

/* What the supports must add at each joint. Where there is none, that is an error. */
static bool find_reactions(const plas_beam *beam, plas_beam_state *state) {
    double force = beam->peak_M / beam->span, worst = 0;
    for (int i = 0; i < station_count(beam); i++)
        force = fmax(force, fabs(beam->field[i].V));
    for (int i = 0, next = 0; i <= beam->piece_count; i++) {
        const beam_joint *joint = &beam->joints[i];
        while (next < beam->cell_count && beam->cells[next].piece < i)
            next++;
        beam_field left = i > 0 ? beam->field[next * STATIONS - 1] : (beam_field){0};
        beam_field right = i < beam->piece_count ? beam->field[next * STATIONS] : (beam_field){0};
        double Fx = right.H - left.H - applied(joint->along, beam->load);
        double Fy = left.V - right.V + applied(joint->down, beam->load), M = left.M - right.M;
        for (int part = 0; part < JOINT_PARTS; part++)
            M -= applied(joint->couple[part], beam->load);
        bool lifts = joint->holds_w || joint->ky > 0, turns = joint->holds_phi || joint->kr > 0;
        worst = fmax(worst, fabs(lifts ? 0 : Fy) + fabs(turns ? 0 : M) / beam->span);
        if (lifts || turns || joint->holds_axis)
            state->reactions[state->reaction_count++] = (plas_beam_reaction){
                joint->node, joint->x, joint->holds_axis ? clean(Fx, force) : 0,
                lifts ? clean(Fy, force) : 0, turns ? clean(M, beam->peak_M) : 0};
    }
    return worst <= 1e-6 * force;
}

/* Beside a hinge the curvature of a solid section grows as 1/sqrt(x). The cell's rule misses a
 * known share of that, which the hinge's station takes up but which is no part of the kink. */
static double kink_at(const plas_beam *beam, int station) {
    const beam_field *field = &beam->field[station];
    const beam_piece *piece = piece_of(beam, station);
    double kink = weight_of(beam, station) * (field->kappa - field->M / piece->section->EI);
    int place = station % STATIONS, far = station - 2 * place + STATIONS - 1;
    double h = beam->cells[station / STATIONS].h;
    if (place % (STATIONS - 1) || beam->past[far].hinged || h > 1e-5 * piece->span)
        return kink;
    double missed = 0.4927 * h * beam->field[far].kappa;
    return fabs(missed) < fabs(kink) ? kink - missed : 0;
}

static void find_hinges(const plas_beam *beam, plas_beam_state *state) {
    plas_beam_hinge *hinge = NULL;
    for (int i = 0; i < station_count(beam); i++) {
        const beam_field *field = &beam->field[i];
        const beam_piece *piece = piece_of(beam, i);
        double x = place_of(beam, i);
        double rotation = beam->past[i].hinged ? kink_at(beam, i) : 0;
        if (rotation == 0)
            continue;
        if (!hinge || x - hinge->to > fmax(HINGE_GAP * piece->span, 2 * weight_of(beam, i)) ||
            rotation * hinge->rotation < 0) {
            hinge = &state->hinges[state->hinge_count++];
            *hinge = (plas_beam_hinge){.x = x, .from = x};
        }
        hinge->to = x;
        hinge->rotation += rotation;
        hinge->x += (x - hinge->x) * (rotation / hinge->rotation);
        if (fabs(field->M) >= fabs(hinge->M)) {
            hinge->M = clean(field->M, beam->peak_M);
            hinge->N = clean(field->N, beam->peak_M / beam->span);
        }
    }
}

/* The sections' own curvatures, integrated cell by cell, must give the deflections. */
static bool is_compatible(const plas_beam *beam, const plas_beam_profile *profile) {
    double worst = 0;
    for (int i = 0; i < beam->cell_count; i++) {
        double gap = point_in(profile, i, 1).w - beam->field[i * STATIONS + STATIONS - 1].w;
        worst = fabs(gap) <= worst ? worst : fabs(gap);
    }
    return worst <= 1e-6 * beam->peak_w;
}

void plas_beam_state_free(plas_beam_state *state) {
    if (state->profile) {
        free(state->profile->cells);
        free(state->profile->field);
        free(state->profile->hinged);
    }
    free(state->profile);
    free(state->reactions);
    free(state->hinges);
    *state = (plas_beam_state){0};
}

plas_status plas_beam_capture(const plas_beam *beam, plas_beam_state *state) {
    size_t stations = station_count(beam), hinged = 0;
    plas_beam_state_free(state);
    plas_beam_profile *profile = state->profile = malloc(sizeof *profile);
    if (!profile)
        return PLAS_NO_MEMORY;
    *profile = (plas_beam_profile){
        beam, beam->cell_count, malloc(beam->cell_count * sizeof *profile->cells),
        malloc(stations * sizeof *profile->field), malloc(stations * sizeof *profile->hinged)};
    if (!profile->cells || !profile->field || !profile->hinged)
        return PLAS_NO_MEMORY;
    memcpy(profile->cells, beam->cells, beam->cell_count * sizeof *profile->cells);
    memcpy(profile->field, beam->field, stations * sizeof *profile->field);
    for (size_t i = 0; i < stations; i++)
        hinged += profile->hinged[i] = beam->past[i].hinged;
    state->reactions = malloc((beam->piece_count + 1) * sizeof *state->reactions);
    state->hinges = malloc((hinged + 1) * sizeof *state->hinges);
    if (!state->reactions || !state->hinges)
        return PLAS_NO_MEMORY;
    for (int i = 0; i < station_count(beam); i++)
        state->has_yielded |= beam->past[i].fibres ||
                              plas_beam_is_yielding(piece_of(beam, i)->section, &beam->response[i]);
    find_extremes(state);
    find_hinges(beam, state);
    if (find_reactions(beam, state) && is_compatible(beam, profile))
        return PLAS_OK;
    return plas_fail(beam->context, PLAS_NO_CONVERGENCE,
                     (plas_fault){.reason = "the deflections found fail the check of equilibrium "
                                            "and continuity",
                                  .remedy = "look for lengths or stiffnesses of absurd size"});
}

/* ---- The shape as rows ---- */

static bool jumps(const plas_beam *beam, plas_beam_point left, plas_beam_point right) {
    double force = beam->peak_M / beam->span;
    return fabs(left.slope - right.slope) > 1e-6 * beam->peak_w / beam->span ||
           fabs(left.M - right.M) > 1e-6 * beam->peak_M ||
           fabs(left.V - right.V) + fabs(left.N - right.N) > 1e-6 * force;
}

plas_status plas_beam_shape(const plas_beam_state *state, int intervals, plas_beam_point **rows,
                            int *count) {
    const plas_beam *beam = state->profile->beam;
    if (intervals < 1 || intervals > PLAS_DEFLECTION_MAX_ROWS)
        return PLAS_INVALID;
    plas_beam_point *row = malloc((intervals + 2 * (size_t)beam->piece_count + 4) * sizeof *row);
    if (!row)
        return PLAS_NO_MEMORY;
    *rows = row;
    double start = beam->joints[0].x, length = beam->joints[beam->piece_count].x - start;
    double slack = 1e-7 * length;
    *row++ = plas_beam_at(state, start, 1);
    for (int joint = 1, even = 1; joint <= beam->piece_count;) {
        double last = row[-1].x, end = beam->joints[joint].x;
        double x = even < intervals ? start + length * even / intervals : INFINITY;
        if (x < last + slack) {
            even++;
            continue;
        }
        if (state->x_max > last + slack && state->x_max < x - slack)
            x = state->x_max;
        if (x < end - slack) {
            *row++ = plas_beam_at(state, x, 1);
            continue;
        }
        *row++ = plas_beam_at(state, end, -1);
        *row = plas_beam_at(state, end, 1);
        row += joint++ < beam->piece_count && jumps(beam, row[-1], *row);
    }
    *count = (int)(row - *rows);
    return PLAS_OK;
}
