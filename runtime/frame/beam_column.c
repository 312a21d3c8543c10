/* Three solutions are carried along the member by power series: one with a unit moment at the
 * start, one with a unit T, and one with the loads. In tension the first grows exponentially and
 * would swamp the others, so it is taken out of them after each piece (Godunov's method). */
#include "runtime/frame/beam_column_internal.h"

#include "runtime/core/numeric.h"
#include "runtime/core/vector_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdlib.h>

enum { FREE, SHEARED, LOADED };
enum { MOST_TERMS = 80 };
/* Of a piece's length times sqrt(|N|/EI): below pi, so that no zero of a solution is missed. */
static const double REACH = 2;
static const double MOST_REACH = 8000;

/* The equations of a piece, over a length d from its start, in the scaled terms of plas_bending
 * and as polynomials in (x - from)/d. */
typedef struct {
    double d; /* over L */
    double N[2];
    double M0[3];
    double slope;
    double bow_cos, bow_sin; /* the slope of the bow at the start, and its quarter-wave partner */
} expansion;

static expansion expand(const plas_beam_column *member, const plas_curve_piece *piece, double at) {
    const plas_stretch *s = &member->stretches[piece->stretch];
    double L = member->length, stiffness = member->EI / L;
    double before = piece->from - s->from, d = at - piece->from;
    expansion e = {.d = d / L};
    if (!member->unloaded) {
        e.M0[0] = s->M + (s->dM + s->p * before / 2) * before;
        e.M0[1] = (s->dM + s->p * before) * d;
        e.M0[2] = s->p * d * d / 2;
    }
    if (!member->second_order)
        return e;
    e.N[0] = (member->N + s->N + s->dN * before) * L / stiffness;
    e.N[1] = s->dN * d * L / stiffness;
    e.slope = piece->slope * stiffness;
    if (member->bow != 0) {
        double amplitude = -member->bow * PLAS_PI / L * stiffness;
        e.bow_cos = amplitude * cos(PLAS_PI * piece->from / L);
        e.bow_sin = amplitude * sin(PLAS_PI * piece->from / L);
    }
    return e;
}

/* Carries each solution in a lane of its own; the last lane is spare. The one in LOADED takes the
 * loads, and `shear` besides. */
WIDE_VECTORS static void carry(const expansion *e, double shear,
                               plas_bending y[PLAS_CURVE_SOLUTIONS]) {
    const plas_lanes loaded = {0, 0, 1}, zero = {0};
    plas_lanes turn = lanes_from(y[0].turn, y[1].turn, y[2].turn, 0), turn_sum = turn;
    plas_lanes m = lanes_from(y[0].m, y[1].m, y[2].m, 0), m_sum = m;
    plas_lanes w_sum = lanes_from(y[0].w, y[1].w, y[2].w, 0), shears = lanes_from(0, 1, shear, 0);
    plas_lanes last_slope = zero, last_size = lanes_of(INFINITY), largest = zero;
    double wave = e->bow_cos, partner = e->bow_sin;
    for (int k = 0; k < MOST_TERMS; k++) {
        double step = e->d / (k + 1);
        plas_lanes slope = turn + loaded * wave, moment = m;
        if (k == 0)
            slope += loaded * e->slope;
        if (k < 3)
            moment += loaded * e->M0[k];
        w_sum += turn * step;
        m = (shears + e->N[0] * slope + e->N[1] * last_slope) * step;
        turn = moment * step;
        shears = zero;
        last_slope = slope;
        double next_wave = -partner * PLAS_PI * step;
        partner = wave * PLAS_PI * step;
        wave = next_wave;
        turn_sum += turn;
        m_sum += m;
        plas_lanes size =
            lanes_abs(turn) + lanes_abs(m) * e->d + loaded * (fabs(wave) + fabs(partner));
        largest = lanes_larger(size, largest);
        plas_mask spent = (plas_mask)(size + last_size <= 1e-17 * largest);
        if (k >= 3 && (spent[FREE] & spent[SHEARED] & spent[LOADED]))
            break;
        last_size = size;
    }
    for (int j = 0; j < PLAS_CURVE_SOLUTIONS; j++)
        y[j] = (plas_bending){turn_sum[j], m_sum[j], w_sum[j]};
}

static double largest_force(const plas_beam_column *member) {
    double largest = 0;
    for (int i = 0; member->second_order && i < member->stretch_count; i++) {
        const plas_stretch *s = &member->stretches[i];
        double start = member->N + s->N;
        largest = fmax(largest, fmax(fabs(start), fabs(start + s->dN * (s->to - s->from))));
    }
    return largest;
}

static plas_status reserve(plas_curve *curve, int count) {
    if (count <= curve->capacity)
        return PLAS_OK;
    plas_curve_piece *pieces = realloc(curve->pieces, 2 * (size_t)count * sizeof *pieces);
    if (!pieces)
        return PLAS_NO_MEMORY;
    curve->pieces = pieces;
    curve->capacity = 2 * count;
    return PLAS_OK;
}

double plas_curve_pull(const plas_curve *curve, int piece, double at) {
    const plas_curve_piece *own = &curve->pieces[piece];
    const plas_stretch *s = &curve->member.stretches[own->stretch];
    return own->pull + (s->N + s->dN * ((own->from + at) / 2 - s->from)) * (at - own->from);
}

/* `reach` is that of the whole member. */
static plas_status cut_into_pieces(plas_curve *curve, double reach) {
    const plas_beam_column *member = &curve->member;
    double L = member->length, near = PLAS_FRAME_RESOLUTION * L, slope = member->chord, pull = 0;
    plas_status status =
        reserve(curve, (int)(reach / REACH) + 2 + member->stretch_count + member->kink_count);
    const plas_kink *kink = member->kinks;
    int kinks_left = member->kink_count;
    for (int i = 0; i < kinks_left; i++)
        slope -= kink[i].rotation * (1 - kink[i].at / L);
    curve->count = 0;
    for (int i = 0; i < member->stretch_count && status == PLAS_OK; i++) {
        double from = member->stretches[i].from, end = member->stretches[i].to;
        while (from < end) {
            for (; kinks_left > 0 && kink->at <= from + near; kinks_left--)
                slope += kink++->rotation;
            double to = kinks_left > 0 && kink->at < end - near ? kink->at : end;
            int parts = 1 + (int)(reach * (to - from) / (L * REACH));
            for (int part = 0; part < parts; part++) {
                plas_curve_piece *piece = &curve->pieces[curve->count++];
                piece->from = from + (to - from) * part / parts;
                piece->to = part + 1 < parts ? from + (to - from) * (part + 1) / parts : to;
                piece->stretch = i;
                piece->slope = slope;
                piece->pull = pull;
                pull = plas_curve_pull(curve, curve->count - 1, piece->to);
            }
            from = to;
        }
    }
    return status;
}

static plas_bending combine(double a, plas_bending x, double b, plas_bending y) {
    return (plas_bending){a * x.turn + b * y.turn, a * x.m + b * y.m, a * x.w + b * y.w};
}

/* Leaves the solutions at the end of the member in `y`. Returns how often the slope of the free
 * one changed sign, which is the count of buckling loads passed with both end slopes held. */
static int sweep(plas_curve *curve, double reach, plas_bending *y) {
    double weight = 1 + reach * reach;
    int crossings = 0;
    for (int i = 0; i < curve->count; i++) {
        plas_curve_piece *piece = &curve->pieces[i];
        expansion e = expand(&curve->member, piece, piece->to);
        for (int j = 0; j < PLAS_CURVE_SOLUTIONS; j++)
            piece->start[j] = y[j];
        carry(&e, 0, y);
        crossings += (y[FREE].turn < 0) != (crossings % 2 == 1);
        piece->removed[FREE] = sqrt(weight * y[FREE].turn * y[FREE].turn + y[FREE].m * y[FREE].m);
        y[FREE] = combine(1 / piece->removed[FREE], y[FREE], 0, y[FREE]);
        for (int j = SHEARED; j <= LOADED; j++) {
            piece->removed[j] = weight * y[j].turn * y[FREE].turn + y[j].m * y[FREE].m;
            y[j] = combine(1, y[j], -piece->removed[j], y[FREE]);
        }
    }
    return crossings;
}

plas_status plas_curve_solve(plas_curve *curve, const plas_beam_column *member) {
    double L = member->length, stiffness = member->EI / L;
    double reach = L * sqrt(largest_force(member) / member->EI);
    if (!(reach <= MOST_REACH))
        return PLAS_TOO_LARGE;
    curve->member = *member;
    bool bowed = member->second_order && member->bow != 0;
    plas_status status = cut_into_pieces(curve, bowed ? fmax(reach, 2 * PLAS_PI) : reach);
    if (status != PLAS_OK)
        return status;
    plas_bending y[PLAS_CURVE_SOLUTIONS] = {
        [FREE] = {.m = 1}, [LOADED] = {.turn = -member->turn_start * stiffness}};
    int crossings = sweep(curve, reach, y);
    double determinant = y[FREE].turn * y[SHEARED].w - y[SHEARED].turn * y[FREE].w;
    double turn = member->turn_end * stiffness - y[LOADED].turn, w = -y[LOADED].w;
    double share = (turn * y[SHEARED].w - y[SHEARED].turn * w) / determinant;
    double shear = (y[FREE].turn * w - turn * y[FREE].w) / determinant;
    /* Holding w at the end removes at most one mode, and each that is left turns the sign. */
    curve->stable = crossings <= 1 && determinant < 0;
    curve->shear = shear;
    curve->M_end = share * y[FREE].m + shear * y[SHEARED].m + y[LOADED].m;
    for (int i = curve->count - 1; i >= 0; i--) {
        plas_curve_piece *piece = &curve->pieces[i];
        share = (share - shear * piece->removed[SHEARED] - piece->removed[LOADED]) /
                piece->removed[FREE];
        piece->start[0] = combine(share, piece->start[FREE], 1,
                                  combine(shear, piece->start[SHEARED], 1, piece->start[LOADED]));
    }
    curve->M_start = share;
    curve->sway = member->second_order ? curve->M_end - curve->M_start - shear : 0;
    return PLAS_OK;
}

void plas_curve_free(plas_curve *curve) {
    free(curve->pieces);
    *curve = (plas_curve){0};
}

plas_curve_point plas_curve_at(const plas_curve *curve, int piece, double at) {
    const plas_beam_column *member = &curve->member;
    const plas_curve_piece *own = &curve->pieces[piece];
    const plas_stretch *s = &member->stretches[own->stretch];
    double L = member->length, stiffness = member->EI / L, d = at - s->from;
    plas_bending y = own->start[0];
    if (at != own->from) {
        expansion e = expand(member, own, at);
        plas_bending solutions[PLAS_CURVE_SOLUTIONS] = {[LOADED] = y};
        carry(&e, curve->shear, solutions);
        y = solutions[LOADED];
    }
    plas_curve_point point = {.N = member->N + s->N + s->dN * d,
                              .M = y.m,
                              .dM = curve->shear / L,
                              .w = y.w * L / stiffness,
                              .slope = y.turn / stiffness};
    if (!member->unloaded) {
        point.M += s->M + (s->dM + s->p * d / 2) * d;
        point.dM += s->dM + s->p * d;
    }
    if (member->second_order) {
        double bow = member->bow == 0 ? 0 : -member->bow * PLAS_PI / L * cos(PLAS_PI * at / L);
        point.dM += point.N * (point.slope + own->slope + bow);
    }
    return point;
}

int plas_curve_piece_at(const plas_curve *curve, int stretch, double at) {
    int low = 0, high = curve->count - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        const plas_curve_piece *piece = &curve->pieces[middle];
        if (piece->stretch < stretch ||
            (piece->stretch == stretch && piece->to < at && piece[1].stretch == stretch))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool plas_bar_buckles(const plas_member *member, double length, double N) {
    return member->type == PLAS_MEMBER_TRUSS &&
           -N * length * length >= PLAS_PI * PLAS_PI * member->section->EI;
}

double plas_kink_deflection(const plas_kink *kinks, int count, double length, double at) {
    double w = 0;
    for (int i = 0; i < count; i++)
        w -= kinks[i].rotation * fmin(at, kinks[i].at) * (1 - fmax(at, kinks[i].at) / length);
    return w;
}
