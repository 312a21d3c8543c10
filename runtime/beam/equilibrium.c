/* Equilibrium under one load, by Newton's method.
 *
 * Each iteration solves the beam with every section on its tangent, and then brings each section
 * back to its true response. Neither the moment nor the curvature can be held for that: a perfectly
 * plastic section has no curvature to offer for a moment past its limit, and an elastic one would
 * answer a hinge's curvature with any moment. So it moves as if held by a spring, with a fraction
 * of the stiffness that the rest of the span offers.
 *
 * The tangent is steadied by like springs, which fade with the residual (Levenberg-Marquardt). */
#include <math.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

enum { MAX_ITERATIONS = 80 };

/* Tolerances: of the beam, far inside PLAS_DEFLECTION_MARGIN, and of each section's moment. */
#define IN_MOMENT 1e-9
#define IN_ROTATION 1e-7
#define SLACK 1e-12

#define HOLDING 1e-2
#define TRACE_STEADYING 1e-8 /* leaves the tangent the beam's own */
#define LEAST_STEADYING 1e-9
#define MOST_STEADYING 0.1 /* a beam that needs more to be stable has buckled */
#define LONGEST_STEP 3     /* times the rotation so far */

/* Times the elastic rotation: where a beam that keeps moving as a mechanism is past any yield
 * plateau, and where any other has run away. */
#define MECHANISM 300
#define RUNAWAY 1e6

double plas_beam_largest_w(const plas_beam *beam, const beam_field *field) {
    double largest = 0;
    for (int i = 0; i < station_count(beam); i++)
        largest = fabs(field[i].w) > largest ? fabs(field[i].w) : largest;
    return largest;
}

double plas_beam_distance(const plas_beam *beam, const beam_field *a, const beam_field *b) {
    double largest = 0;
    for (int i = 0; i < station_count(beam); i++)
        largest = fabs(a[i].w - b[i].w) > largest ? fabs(a[i].w - b[i].w) : largest;
    return largest;
}

double plas_beam_turning(const plas_beam *beam) {
    double sum = 0;
    for (int i = 0; i < station_count(beam); i++)
        sum += weight_of(beam, i) * fabs(beam->field[i].kappa);
    return sum;
}

/* Residual stresses are summed with rounding, however small the load. */
static double moment_scale(const plas_beam *beam, const beam_field *field) {
    double largest = beam->peak_M;
    for (int i = 0; i < station_count(beam); i++) {
        const beam_section *section = piece_of(beam, i)->section;
        double size = fabs(field[i].M) + fabs(field[i].N) * section->depth;
        if (section->section->has_residual)
            size += 0.01 * section->section->Mel;
        largest = size > largest || isnan(size) ? size : largest;
    }
    return largest;
}

static double holding_spring(const plas_beam *beam, int station) {
    /* All but the shortest cells get the same, so that a stretch under a constant plastic moment
     * bends evenly, as it would with the least hardening. */
    const beam_piece *piece = piece_of(beam, station);
    double length = weight_of(beam, station) / piece->span;
    return HOLDING * piece->section->EI * (length < 1e-3 ? length : 1e-3);
}

/* Under M and the station's N, held by a spring that is slack at the curvature `anchor`. */
static bool respond_at(plas_beam *beam, int station, double M, double anchor, double slack) {
    beam_response *response = &beam->response[station];
    double N = beam->field[station].N;
    response->eps +=
        response->compliance * (N - response->N) - response->dM_dN * (anchor - response->kappa);
    response->kappa = anchor;
    return plas_beam_respond(piece_of(beam, station)->section, &beam->past[station],
                             (plas_forces){N, M}, holding_spring(beam, station), slack, response);
}

static bool is_soft(const plas_beam *beam, int station) {
    return beam->response[station].K < holding_spring(beam, station);
}

/* The curvature of the beam; but a hinge that is sent far backwards has only closed. */
static double anchor_for(const plas_beam *beam, int station) {
    const beam_field *field = &beam->field[station];
    const beam_response *past = &beam->past[station].response;
    bool remembers = beam->past[station].fibres;
    double closed = (remembers ? past->kappa : 0) +
                    (field->M - (remembers ? past->M : 0)) / piece_of(beam, station)->section->EI;
    bool sent_back = (field->kappa - closed) * (beam->response[station].kappa - closed) < 0;
    return sent_back && beam->response[station].K < 1e-3 * piece_of(beam, station)->section->EI
               ? closed
               : field->kappa;
}

static bool respond(plas_beam *beam, double slack) {
    for (int i = 0; i < station_count(beam); i++)
        if (!respond_at(beam, i, beam->field[i].M, anchor_for(beam, i), slack))
            return false;
    return true;
}

bool plas_beam_follow(plas_beam *beam) {
    for (int i = 0; i < station_count(beam); i++)
        beam->field[i].kappa = beam->response[i].kappa;
    return respond(beam, SLACK * moment_scale(beam, beam->field));
}

static double overload(const plas_beam *beam, int station) {
    double excess = beam->field[station].M - beam->response[station].M;
    return beam->field[station].M < 0 ? -excess : excess;
}

/* Where a stretch is asked for more than it can carry, the hinge belongs at its worst station, and
 * will relieve the others by as much. So their tangents are taken at the relieved moment, as in
 * the exchange method; left as they are, they would all act as hinges, and shed one by one. */
static bool relieve(plas_beam *beam, int first, int end, double slack) {
    int worst = first;
    for (int i = first; i < end; i++)
        worst = overload(beam, i) > overload(beam, worst) ? i : worst;
    double excess = overload(beam, worst), sign = beam->field[worst].M < 0 ? -1 : 1;
    double lowest = sign * beam->field[worst].M - 3 * excess;
    for (int way = -1; way <= 1 && excess > 1e2 * slack; way += 2) {
        for (int i = worst + way; i >= 0 && i < station_count(beam); i += way) {
            const beam_field *field = &beam->field[i];
            bool inside = i >= first && i < end;
            if (piece_of(beam, i) != piece_of(beam, worst) ||
                (!inside && (sign * field->M < lowest ||
                             (way > 0 && is_soft(beam, i) && overload(beam, i) > 0))))
                break;
            double anchor = fabs(field->kappa) < fabs(beam->response[i].kappa)
                                ? field->kappa
                                : beam->response[i].kappa;
            if (overload(beam, i) < excess - 1e2 * slack &&
                !respond_at(beam, i, field->M - sign * excess, anchor, slack))
                return false;
        }
    }
    return true;
}

static bool relieve_all(plas_beam *beam, double slack) {
    for (int first = 0, end = 0; first<station_count(beam); first = end> first ? end : first + 1) {
        end = first;
        while (end < station_count(beam) && piece_of(beam, end) == piece_of(beam, first) &&
               is_soft(beam, end) && overload(beam, end) > 0)
            end++;
        if (end > first && !relieve(beam, first, end, slack))
            return false;
    }
    return true;
}

/* Gives each station a spring that `share` of the largest moment stretches by its own curvature. */
static void steady(plas_beam *beam, double share, double moment) {
    for (int i = 0; i < station_count(beam); i++) {
        double reach = fabs(beam->response[i].kappa) + moment / piece_of(beam, i)->section->EI;
        beam->response[i].spring = moment > 0 ? share * (moment / reach) : 0;
    }
}

/* Stiffens the springs until the tangent is stable: it may be so only once some hinge closes. */
static bool stable_transfer(plas_beam *beam, beam_load load, double share, double moment,
                            bool *wavered) {
    while (!plas_beam_transfer(beam, load, beam->trial)) {
        *wavered = true;
        share = fmax(10 * share, TRACE_STEADYING);
        if (share > MOST_STEADYING)
            return false;
        steady(beam, share, moment);
    }
    return true;
}

/* The share of the step to beam->trial that keeps a passing mechanism from running wild. */
static double safe_share(const plas_beam *beam) {
    double change = 0, so_far = 0;
    for (int i = 0; i < station_count(beam); i++) {
        double kappa = beam->response[i].kappa, weight = weight_of(beam, i);
        change += weight * fabs(beam->trial[i].kappa - kappa);
        so_far += weight * (fabs(kappa) + fabs(beam->trial[i].M) / piece_of(beam, i)->section->EI);
    }
    return change > LONGEST_STEP * so_far ? LONGEST_STEP * so_far / change : 1;
}

static void advance(plas_beam *beam, double share) {
    if (share == 1) {
        memcpy(beam->field, beam->trial, station_count(beam) * sizeof *beam->field);
        return;
    }
    for (int i = 0; i < station_count(beam); i++) {
        const beam_field *a = &beam->field[i], *b = &beam->trial[i];
        const beam_response *section = &beam->response[i];
        double rest = 1 - share;
        beam->field[i] = (beam_field){.kappa = rest * section->kappa + share * b->kappa,
                                      .w = rest * a->w + share * b->w,
                                      .phi = rest * a->phi + share * b->phi,
                                      .M = rest * section->M + share * b->M,
                                      .V = rest * a->V + share * b->V,
                                      .H = rest * a->H + share * b->H,
                                      .N = rest * section->N + share * b->N};
    }
}

typedef struct {
    double M, turn; /* the largest gaps between the beam and its sections, relative */
} residual;

static residual find_residual(const plas_beam *beam, double moment, double turning) {
    residual gap = {0};
    for (int i = 0; i < station_count(beam); i++) {
        double M = fabs(beam->response[i].M - beam->field[i].M);
        double turn = fabs(beam->response[i].kappa - beam->field[i].kappa) * weight_of(beam, i);
        gap.M = M <= gap.M ? gap.M : M;
        gap.turn = turn <= gap.turn ? gap.turn : turn;
    }
    return (residual){gap.M == 0 ? 0 : gap.M / moment, gap.turn == 0 ? 0 : gap.turn / turning};
}

static plas_status confirm_stable(plas_beam *beam, beam_load load) {
    bool stable = beam->options.level == PLAS_LEVEL_FIRST_ORDER ||
                  plas_beam_transfer(beam, load, beam->trial);
    return stable ? PLAS_OK : PLAS_COLLAPSE;
}

plas_status plas_beam_settle(plas_beam *beam, beam_load load, beam_field *predicted) {
    double steadying = TRACE_STEADYING, best = INFINITY, moment = moment_scale(beam, beam->field);
    bool wavered = false;
    steady(beam, steadying, moment);
    for (int i = 0, stalled = 0, running = 0; i < MAX_ITERATIONS; i++) {
        beam->iterations++;
        if (!stable_transfer(beam, load, steadying, moment, &wavered))
            return PLAS_COLLAPSE;
        if (i == 0 && predicted)
            memcpy(predicted, beam->trial, station_count(beam) * sizeof *predicted);
        double share = safe_share(beam);
        if (stalled > 3 && stalled % 4 != 3) /* half steps break a cycle between corners */
            share = fmin(share, 0.5);
        advance(beam, share);
        moment = moment_scale(beam, beam->field);
        double turning = plas_beam_turning(beam), elastic = moment * beam->span / beam->EI;
        running = share < 0.3 ? running + 1 : 0;
        if (!(turning <= (running < 3 ? RUNAWAY : MECHANISM) * elastic) ||
            !respond(beam, SLACK * moment))
            return PLAS_COLLAPSE;
        residual gap = find_residual(beam, moment, fmax(turning, 0.01 * elastic));
        if (share == 1 && gap.M <= IN_MOMENT && gap.turn <= IN_ROTATION &&
            (i > 0 || beam->options.level == PLAS_LEVEL_FIRST_ORDER)) {
            steady(beam, TRACE_STEADYING, moment);
            return confirm_stable(beam, load);
        }
        stalled = gap.M < best / 2 ? 0 : stalled + 1;
        best = stalled ? best : gap.M;
        if (!relieve_all(beam, SLACK * moment))
            return PLAS_COLLAPSE;
        steadying = fmax(1e-4 * fmin(gap.M, 1), LEAST_STEADYING);
        steady(beam, steadying, moment);
    }
    return wavered ? PLAS_COLLAPSE : PLAS_NO_CONVERGENCE;
}

void plas_beam_accept(plas_beam *beam, beam_load load) {
    for (int i = 0; i < station_count(beam); i++)
        plas_beam_commit(piece_of(beam, i)->section, &beam->past[i], &beam->response[i]);
    beam->load = load;
    beam->peak_M = moment_scale(beam, beam->field);
    beam->peak_w = fmax(beam->peak_w, plas_beam_largest_w(beam, beam->field));
}
