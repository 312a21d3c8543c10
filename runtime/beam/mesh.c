/* The cells: how well they integrate the curvature, and how they are cut where they do not. */
#include <gsl/gsl_poly.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

enum { FIRST_CELLS = 4, BUCKLING_CELLS = 16, YIELDING_CELLS = 16 }; /* at least, to a span */
enum { MOST_CUTS = 3 };

/* The shortest cells, as shares of the span. Beside a hinge at a joint the curvature grows as
 * 1/sqrt(x), so the last cell holds a thousandth of the rotation. A hinge that travels is only
 * misplaced by the length of its cell. */
#define SHORTEST_AT_JOINT 1e-6
#define SHORTEST_AT_PEAK 1e-5
#define SHORTEST_TRAVELLING 2e-4

#define LOBATTO 0.6546536707079771 /* sqrt(3/7) */

const double plas_beam_places[STATIONS] = {0, (1 - LOBATTO) / 2, 0.5, (1 + LOBATTO) / 2, 1};
const double plas_beam_weights[STATIONS] = {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20};

void plas_beam_fit(const double *first, size_t stride, double c[STATIONS]) {
    double f[STATIONS], square = LOBATTO * LOBATTO;
    for (int j = 0; j < STATIONS; j++)
        memcpy(&f[j], (const char *)first + j * stride, sizeof f[j]);
    double even = (f[0] + f[4]) / 2 - f[2], inner_even = ((f[1] + f[3]) / 2 - f[2]) / square;
    double odd = (f[4] - f[0]) / 2, inner_odd = (f[3] - f[1]) / (2 * LOBATTO);
    c[0] = f[2];
    c[3] = (odd - inner_odd) / (1 - square);
    c[1] = odd - c[3];
    c[4] = (even - inner_even) / (1 - square);
    c[2] = even - c[4];
}

double plas_beam_interpolate(const double *first, size_t stride, double u) {
    double coefficients[STATIONS];
    plas_beam_fit(first, stride, coefficients);
    return gsl_poly_eval(coefficients, STATIONS, u);
}

static void forget(plas_beam *beam) {
    for (int i = 0; beam->past && i < station_count(beam); i++)
        free(beam->past[i].fibres);
    beam->has_fibres = false;
}

void plas_beam_free_mesh(plas_beam *beam) {
    forget(beam);
    free(beam->cells);
    free(beam->field);
    free(beam->response);
    free(beam->past);
    free(beam->records);
    beam->cells = NULL;
    beam->field = NULL;
    beam->response = NULL;
    beam->past = NULL;
    beam->records = NULL;
    beam->cell_count = 0;
}

static plas_status allocate(plas_beam *beam, size_t cells) {
    if (cells < 1 || cells > PLAS_DEFLECTION_MAX_CELLS)
        return plas_fail(beam->context, PLAS_TOO_LARGE,
                         (plas_fault){.reason = "the beam needs more than {value} cells",
                                      .remedy = "use fewer spans or loads, or a larger tolerance",
                                      .value = PLAS_DEFLECTION_MAX_CELLS});
    size_t stations = cells * STATIONS;
    beam->cell_count = (int)cells;
    beam->cells = calloc(cells, sizeof *beam->cells);
    beam->field = calloc(5 * stations, sizeof *beam->field);
    beam->response = calloc(stations, sizeof *beam->response);
    beam->past = calloc(stations, sizeof *beam->past);
    beam->records = plas_beam_allocate_records((int)cells, beam->piece_count + 1);
    if (!beam->cells || !beam->field || !beam->response || !beam->past || !beam->records)
        return PLAS_NO_MEMORY;
    beam->saved_field = beam->field + stations;
    beam->predicted = beam->saved_field + stations;
    beam->trial = beam->predicted + stations;
    beam->departure = beam->trial + stations;
    return PLAS_OK;
}

void plas_beam_reset(plas_beam *beam) {
    forget(beam);
    for (int i = 0; i < station_count(beam); i++) {
        const beam_section *section = piece_of(beam, i)->section;
        beam->field[i] = (beam_field){0};
        beam->response[i] = (beam_response){.K = section->EI, .compliance = 1 / section->EA};
        beam->past[i] = (beam_past){.response = beam->response[i]};
    }
    beam->load = (beam_load){0};
    beam->peak_M = beam->peak_w = 0;
    beam->x_reversal = NAN;
    beam->doubts_fibres = false;
}

static int first_cell_count(const plas_beam *beam, int piece) {
    double length = beam->joints[piece + 1].x - beam->joints[piece].x;
    bool buckles = beam->has_horizontal && beam->options.level != PLAS_LEVEL_FIRST_ORDER;
    double cells = (buckles ? BUCKLING_CELLS : FIRST_CELLS) * length / beam->pieces[piece].span;
    return (int)fmax(1, ceil(cells - 1e-6));
}

plas_status plas_beam_first_mesh(plas_beam *beam) {
    size_t total = first_cell_count(beam, 0);
    for (int i = 1; i < beam->piece_count; i++)
        total += first_cell_count(beam, i);
    plas_status status = allocate(beam, total);
    if (status)
        return status;
    beam_cell *cell = beam->cells;
    for (int i = 0; i < beam->piece_count; i++) {
        int count = first_cell_count(beam, i);
        double x = beam->joints[i].x, h = (beam->joints[i + 1].x - x) / count;
        for (int j = 0; j < count; j++)
            *cell++ = (beam_cell){x + j * h, h, i};
    }
    plas_beam_reset(beam);
    return PLAS_OK;
}

/* ---- The error ---- */

typedef struct {
    double error; /* in the cell's rotation */
    bool yields, hinged;
    bool slack;   /* like a string, it takes the curvature that equilibrium asks for */
    int sharpest; /* the station of largest curvature */
} verdict;

static verdict judge(const plas_beam *beam, int cell) {
    int first = cell * STATIONS, yielding = 0, remembering = 0;
    const beam_section *section = piece_of(beam, first)->section;
    const beam_field *field = &beam->field[first];
    verdict found = {.slack = beam->options.level != PLAS_LEVEL_FIRST_ORDER};
    double h = beam->cells[cell].h;
    bool kinked = false;
    for (int j = 0; j < STATIONS; j++) {
        const beam_response *response = &beam->response[first + j];
        yielding += plas_beam_is_yielding(section, response);
        remembering += beam->past[first + j].fibres != NULL;
        found.hinged |= beam->past[first + j].hinged;
        double turning = beam->options.level == PLAS_LEVEL_FULL ? response->dM_dN * field[j].V : 0;
        found.slack &= response->K < (fabs(turning) - fmin(field[j].H, 0) * h) * h;
        kinked |= section->section->discrete &&
                  fabs(response->K - beam->response[first].K) > 1e-6 * response->K;
        if (fabs(field[j].kappa) > fabs(field[found.sharpest].kappa))
            found.sharpest = j;
    }
    kinked |= yielding % STATIONS != 0 || remembering % STATIONS != 0;
    found.yields = yielding + remembering > 0;
    /* The two highest Legendre terms, discounted by how fast the series falls if it is smooth. */
    double c[STATIONS];
    plas_beam_fit(&field->kappa, sizeof *field, c);
    double high = fabs(0.4 * c[3]) + fabs(8.0 / 35 * c[4]);
    double low = fabs(c[1] + 0.6 * c[3]) + fabs(2.0 / 3 * c[2] + 4.0 / 7 * c[4]);
    double decay = high < low ? high / low : 1;
    double share = fmin(fmax(5 * decay * decay, kinked ? 0.08 : 0.003), 0.5);
    found.error = h * high * share * (found.slack ? h / beam->span : 1);
    return found;
}

/* The rotation that, misplaced, would put the deflections out by their own size. */
static double rotation_scale(const plas_beam *beam) {
    double by_deflection = beam->peak_w / beam->span;
    double by_bending = fmax(plas_beam_turning(beam), 0.1 * beam->peak_M * beam->span / beam->EI);
    return fmin(by_deflection, by_bending) / beam->amplification;
}

double plas_beam_mesh_error(const plas_beam *beam) {
    double squares = 0, scale = rotation_scale(beam);
    for (int i = 0; i < beam->cell_count && scale > 0; i++) {
        verdict found = judge(beam, i);
        /* A hinge takes up whatever rotation its cell gets wrong, a little out of place. */
        double error = found.error / scale * (found.hinged ? beam->cells[i].h / beam->span : 1);
        squares += error * error;
    }
    return sqrt(squares);
}

/* ---- Cutting ---- */

/* Where M has a peak that the stations miss and that matters, as a share of the cell; or NAN. */
static double missed_peak(const plas_beam *beam, int cell) {
    const beam_field *field = &beam->field[cell * STATIONS];
    const beam_piece *piece = piece_of(beam, cell * STATIONS);
    int top = 0;
    for (int j = 1; j < STATIONS; j++)
        top = fabs(field[j].M) > fabs(field[top].M) ? j : top;
    double c[STATIONS], at[3], u = 2 * plas_beam_places[top] - 1, M = field[top].M;
    plas_beam_fit(&field->M, sizeof *field, c);
    for (int i = 0; i < 3; i++) {
        gsl_poly_eval_derivs(c, STATIONS, u, at, 3);
        if (!(at[2] * M < 0))
            return NAN;
        u -= at[1] / at[2];
    }
    double gain = gsl_poly_eval(c, STATIONS, u) / M - 1;
    double clearance = (1 - fabs(u)) / 2 * beam->cells[cell].h;
    if (!(clearance > SHORTEST_AT_PEAK * piece->span *
                          (beam->options.level == PLAS_LEVEL_FIRST_ORDER ? 1 : 10) &&
          gain > 1e-10))
        return NAN;
    const plas_section *section = piece->section->section;
    int sign = M > 0 ? 1 : -1;
    double limit = gain > 1e-4 ? plas_section_yield_moment(section, field[top].N, sign)
                               : plas_section_plastic_moment(section, field[top].N, sign, NULL);
    return fabs(M) * (1 + gain) > 0.999 * sign * limit ? (u + 1) / 2 : NAN;
}

static double shortest_cell(const plas_beam *beam, const beam_cell *cell, bool hinged,
                            double threshold) {
    double span = beam->pieces[cell->piece].span, inside = SHORTEST_AT_PEAK;
    double from_joint = fmin(cell->x - beam->joints[cell->piece].x,
                             beam->joints[cell->piece + 1].x - cell->x - cell->h);
    if (beam->has_fibres)
        inside = fmin(fmax(4 * threshold, SHORTEST_AT_PEAK), SHORTEST_TRAVELLING);
    else if (hinged && beam->options.level != PLAS_LEVEL_FIRST_ORDER)
        inside = SHORTEST_TRAVELLING;
    double tightening = fmin(fmax(beam->options.tolerance / PLAS_DEFLECTION_TOLERANCE, 0.01), 1);
    return fmax(SHORTEST_AT_JOINT * tightening * span, fmin(inside * span, from_joint / 2));
}

typedef struct {
    int count;
    double at[MOST_CUTS + 1]; /* rising shares of the cell; the last is 1 */
} cuts;

static bool at_joint(const plas_beam *beam, int cell) {
    return !is_copy(beam, cell * STATIONS) || !is_copy(beam, (cell + 1) * STATIONS);
}

static cuts choose_cuts(const plas_beam *beam, int index, double threshold, double allowed) {
    const beam_cell *cell = &beam->cells[index];
    verdict found = judge(beam, index);
    double span = beam->pieces[cell->piece].span;
    double peak = beam->has_fibres || found.slack ? NAN : missed_peak(beam, index);
    double room = cell->h / shortest_cell(beam, cell, found.hinged, threshold);
    double oversize = found.yields ? cell->h * YIELDING_CELLS / span : 0;
    if (found.hinged && !at_joint(beam, index)) /* as in the total, with a margin for the kink */
        found.error *= fmin(1, 20 * cell->h / span);
    bool too_rough = found.error > allowed && room > 2;
    if (!isnan(peak))
        return (cuts){2, {peak, 1}};
    if (oversize > 2.001 ||
        (too_rough && beam->has_fibres && found.error > 4 * allowed && room > 4))
        return (cuts){4, {0.25, 0.5, 0.75, 1}};
    /* Towards a hinge at its end, or a near one, cells shrink by four at a time. */
    if (too_rough && found.sharpest % (STATIONS - 1) == 0) {
        const beam_field *tip = &beam->field[index * STATIONS + found.sharpest];
        double spike = tip->kappa / tip[found.sharpest ? -1 : 1].kappa;
        if (fabs(spike) > 8 && room > 16)
            return found.sharpest ? (cuts){3, {0.75, 0.9375, 1}} : (cuts){3, {0.0625, 0.25, 1}};
        if (fabs(spike) > 2)
            return (cuts){2, {found.sharpest ? 0.75 : 0.25, 1}};
    }
    return too_rough || oversize > 1.001 ? (cuts){2, {0.5, 1}} : (cuts){1, {1}};
}

/* A guess for a new station at `share` of an old cell: the forces there, and the response of the
 * nearest old station that is no sharper. A hinge at the same place keeps its rotation. */
static void inherit(plas_beam *beam, int station, const plas_beam *old, int cell, double share) {
    int first = cell * STATIONS, next = 1;
    while (next < STATIONS - 1 && plas_beam_places[next] < share)
        next++;
    const beam_field *field = &old->field[first];
    double along = (share - plas_beam_places[next - 1]) /
                   (plas_beam_places[next] - plas_beam_places[next - 1]);
    bool same_place = fabs(along) < 1e-9 || fabs(along - 1) < 1e-9;
    int source = same_place ? next - (along < 0.5)
                            : next - (fabs(field[next - 1].kappa) < fabs(field[next].kappa));
    beam_field *guess = &beam->field[station];
    *guess = field[source];
    guess->M = plas_beam_interpolate(&field->M, sizeof *field, 2 * share - 1);
    guess->N = field[next - 1].N + along * (field[next].N - field[next - 1].N);
    guess->w = field[next - 1].w + along * (field[next].w - field[next - 1].w);
    beam_response *response = &beam->response[station];
    int origin = first + source - is_copy(old, first + source);
    *response = old->response[origin];
    if (same_place && old->past[origin].hinged &&
        !old->past[first + (source ? source - 1 : 1)].hinged) {
        double squeeze =
            whole_weight(old, origin) / whole_weight(beam, station - is_copy(beam, station));
        response->kappa *= squeeze;
        response->eps *= squeeze;
    }
}

static void apply_cuts(plas_beam *beam, const plas_beam *old, const cuts *plan) {
    for (int i = 0, made = 0; i < old->cell_count; i++) {
        const beam_cell *cell = &old->cells[i];
        for (int k = 0; k < plan[i].count; k++) {
            double from = k ? plan[i].at[k - 1] : 0, share = plan[i].at[k] - from;
            beam->cells[made++] =
                (beam_cell){cell->x + from * cell->h, share * cell->h, cell->piece};
        }
    }
    for (int i = 0, station = 0; i < old->cell_count; i++) {
        for (int k = 0; k < plan[i].count; k++) {
            double from = k ? plan[i].at[k - 1] : 0, share = plan[i].at[k] - from;
            for (int j = 0; j < STATIONS; j++)
                inherit(beam, station++, old, i, from + share * plas_beam_places[j]);
        }
    }
}

plas_status plas_beam_refine(plas_beam *beam, double threshold, bool *changed) {
    cuts *plan = malloc(beam->cell_count * sizeof *plan);
    if (!plan)
        return PLAS_NO_MEMORY;
    size_t total = 0;
    double allowed = threshold * rotation_scale(beam);
    for (int i = 0; i < beam->cell_count; i++) {
        plan[i] = choose_cuts(beam, i, threshold, allowed > 0 ? allowed : INFINITY);
        total += plan[i].count;
    }
    *changed = total > (size_t)beam->cell_count;
    plas_status status = PLAS_OK;
    if (*changed) {
        plas_beam old = *beam;
        beam->past = NULL;
        status = allocate(beam, total);
        if (status == PLAS_TOO_LARGE) {
            *beam = old;
        } else {
            if (!status)
                apply_cuts(beam, &old, plan);
            beam->has_fibres = false;
            plas_beam_free_mesh(&old);
        }
    }
    free(plan);
    return status;
}
