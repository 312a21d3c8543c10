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

enum { MAX_ITERATIONS = 80, MAX_STALLED = 16, MAX_SEARCHES = 8 };

/* Tolerances: of the beam, far inside PLAS_DEFLECTION_MARGIN, and of each section's moment. */
#define IN_MOMENT 1e-9
#define IN_ROTATION 1e-7
#define IN_PROJECTION 1e-6
#define SLACK 1e-12
#define NOISE 100 /* times that slack: an overload that is not worth telling from another */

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

static bool has_level_moment(const plas_beam *beam, int station) {
    if (station < 0 || station >= station_count(beam))
        return false;
    const beam_piece *piece = piece_of(beam, station);
    return fabs(beam->field[station].V) * piece->span < 1e-7 * fabs(beam->field[station].M) &&
           applied(piece->down, (beam_load){1, beam->options.factor}) == 0;
}

/* A stretch under a constant plastic moment is to bend evenly, as it would with the least
 * hardening. So there, and at its ends, every station gets the same spring however short its cell.
 */
static double holding_spring(const plas_beam *beam, int station) {
    const beam_piece *piece = piece_of(beam, station);
    double length = whole_weight(beam, station) / piece->span;
    int place = station % STATIONS, across = station + (place == STATIONS - 1) - (place == 0);
    if (length > 1e-3 || has_level_moment(beam, station) ||
        (across != station && has_level_moment(beam, across)))
        length = 1e-3;
    return HOLDING * piece->section->EI * length;
}

/* Under M and the station's N, held by a spring that is slack at the curvature `anchor`. */
static bool respond_at(plas_beam *beam, int station, double M, double anchor, double slack,
                       bool hasty) {
    beam_response *response = &beam->response[station];
    if (is_copy(beam, station)) {
        *response = response[-1];
        return true;
    }
    double N = beam->field[station].N;
    response->eps +=
        response->compliance * (N - response->N) - response->drift * (anchor - response->kappa);
    response->kappa = anchor;
    return plas_beam_respond(piece_of(beam, station)->section, &beam->past[station],
                             (plas_forces){N, M}, holding_spring(beam, station), slack, hasty,
                             response);
}

static bool is_soft(const plas_beam *beam, int station) {
    return beam->response[station].K < holding_spring(beam, station);
}

/* The curvature that a station would have under its moment, were it elastic through this step. */
static double closed_curvature(const plas_beam *beam, int station) {
    const beam_past *past = &beam->past[station];
    double M = beam->field[station].M, EI = piece_of(beam, station)->section->EI;
    return past->fibres ? past->response.kappa + (M - past->response.M) / EI : M / EI;
}

/* The curvature of the beam; but a hinge that is sent far backwards has only closed. */
static double anchor_for(const plas_beam *beam, int station) {
    const beam_response *response = &beam->response[station];
    double kappa = beam->field[station].kappa;
    if (response->K > 1e-3 * piece_of(beam, station)->section->EI)
        return kappa;
    double closed = closed_curvature(beam, station);
    return (kappa - closed) * (response->kappa - closed) < 0 ? closed : kappa;
}

static bool respond(plas_beam *beam, double slack, bool hasty) {
    for (int i = 0; i < station_count(beam); i++) {
        bool was_soft = is_soft(beam, i);
        if (!respond_at(beam, i, beam->field[i].M, anchor_for(beam, i), slack, hasty))
            return false;
        beam->response[i].was_soft = was_soft;
    }
    return true;
}

bool plas_beam_follow(plas_beam *beam) {
    for (int i = 0; i < station_count(beam); i++)
        beam->field[i].kappa = beam->response[i].kappa;
    return respond(beam, SLACK * moment_scale(beam, beam->field), false);
}

static double overload(const plas_beam *beam, int station) {
    double excess = beam->field[station].M - beam->response[station].M;
    return beam->field[station].M < 0 ? -excess : excess;
}

static bool is_overloaded(const plas_beam *beam, int station) {
    return is_soft(beam, station) && overload(beam, station) > 0;
}

/* Takes the tangent of one station at a moment that is smaller by `excess`. Where second
 * order lets a hinge spread, what was a hinge stays one; unless it is to `close` in favour of
 * another. */
static bool relieve(plas_beam *beam, int station, double excess, bool close, double slack) {
    const beam_field *field = &beam->field[station];
    const beam_response *response = &beam->response[station];
    const beam_piece *piece = piece_of(beam, station);
    double little_shear = fabs(applied(piece->down, beam->load)) * piece->section->depth;
    bool may_spread = response->was_soft && beam->options.level != PLAS_LEVEL_FIRST_ORDER &&
                      (field->H != 0 || fabs(field->V) > little_shear);
    if ((may_spread && !close) || overload(beam, station) > excess - NOISE * slack)
        return true;
    double anchor = fabs(field->kappa) < fabs(response->kappa) ? field->kappa : response->kappa;
    return respond_at(beam, station, field->M - copysign(excess, field->M),
                      may_spread ? closed_curvature(beam, station) : anchor, slack, false);
}

/* Where a stretch is asked for more than it can carry, the hinge belongs at its worst station, and
 * will relieve the others by as much, as in the exchange method. Left as they are, they would all
 * act as hinges and drop out a few at a time. Two hinges that have `clashed` under compression
 * cannot both turn, so there the older one closes. */
static bool exchange(plas_beam *beam, int first, int end, bool clashed, double slack) {
    int worst = first;
    for (int i = first; i < end; i++)
        worst = overload(beam, i) > overload(beam, worst) ? i : worst;
    double excess = overload(beam, worst), sign = beam->field[worst].M < 0 ? -1 : 1;
    double lowest = sign * beam->field[worst].M - 3 * excess;
    bool close = clashed && beam->field[worst].H > 0 && !beam->response[worst].was_soft;
    for (int way = -1; way <= 1 && excess > NOISE * slack; way += 2) {
        for (int i = worst + way; i >= 0 && i < station_count(beam); i += way) {
            bool inside = i >= first && i < end, hinge = beam->response[i].was_soft;
            bool next_stretch = way > 0 && is_overloaded(beam, i) && !(close && hinge);
            if (piece_of(beam, i) != piece_of(beam, worst) ||
                (!inside &&
                 ((sign * beam->field[i].M < lowest && !(close && hinge)) || next_stretch)))
                break;
            if (!relieve(beam, i, excess, close, slack))
                return false;
        }
    }
    return true;
}

static bool exchange_all(plas_beam *beam, bool clashed, double slack) {
    int count = station_count(beam);
    for (int first = 0, end = 0; first < count; first = (end > first) ? end : first + 1) {
        end = first;
        while (end < count && piece_of(beam, end) == piece_of(beam, first) &&
               is_overloaded(beam, end))
            end++;
        if (end > first && !exchange(beam, first, end, clashed, slack))
            return false;
    }
    for (int i = STATIONS; i < count; i += STATIONS)
        if (is_copy(beam, i))
            beam->response[i] = beam->response[i - 1];
    return true;
}

/* Gives each station a spring that `share` of the largest moment stretches by its own curvature. */
static void steady(plas_beam *beam, double share, double moment) {
    for (int i = 0; i < station_count(beam); i++) {
        double reach = fabs(beam->response[i].kappa) + moment / piece_of(beam, i)->section->EI;
        double spring = moment > 0 ? share * (moment / reach) : 0;
        beam->response[i].spring = spring > 1e-6 * beam->response[i].K ? spring : 0;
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

/* The step starts from the sections' curvatures, and if it is to be cut short for safety, from
 * their forces too. */
static void depart(plas_beam *beam, bool from_sections) {
    for (int i = 0; i < station_count(beam); i++) {
        beam_field *start = &beam->departure[i];
        *start = beam->field[i];
        start->kappa = beam->response[i].kappa;
        start->M = from_sections ? beam->response[i].M : start->M;
        start->N = from_sections ? beam->response[i].N : start->N;
    }
}

static void advance(plas_beam *beam, double share) {
    double rest = 1 - share;
    if (share == 1)
        memcpy(beam->field, beam->trial, station_count(beam) * sizeof *beam->field);
    for (int i = 0; share < 1 && i < station_count(beam); i++) {
        const beam_field *a = &beam->departure[i], *b = &beam->trial[i];
        beam->field[i] = (beam_field){.kappa = rest * a->kappa + share * b->kappa,
                                      .w = rest * a->w + share * b->w,
                                      .phi = rest * a->phi + share * b->phi,
                                      .M = rest * a->M + share * b->M,
                                      .V = rest * a->V + share * b->V,
                                      .H = rest * a->H + share * b->H,
                                      .N = rest * a->N + share * b->N};
    }
}

/* The slope of the complementary energy along the step, where the sections now are. */
static double energy_slope(const plas_beam *beam) {
    double sum = 0;
    for (int i = 0; i < station_count(beam); i++)
        sum += weight_of(beam, i) * (beam->trial[i].M - beam->departure[i].M) *
               (beam->response[i].kappa - beam->trial[i].kappa);
    return sum;
}

/* Across a yield plateau the curvature jumps, which no tangent foresees, so a whole step may
 * overshoot the least energy. This seeks it instead, and gives the share taken; 0 on failure. */
static double search_line(plas_beam *beam, double slack) {
    depart(beam, false);
    double descent = -energy_slope(beam), low = 0, high = 1, share = 1;
    for (int i = 0; i < MAX_SEARCHES; i++) {
        share = i ? (low + high) / 2 : 1;
        advance(beam, share);
        if (!respond(beam, slack, false))
            return 0;
        double slope = energy_slope(beam);
        if (!(descent > 0) || fabs(slope) < descent / 5 || (i == 0 && slope < 0))
            break;
        *(slope > 0 ? &high : &low) = share;
    }
    return share;
}

typedef struct {
    double M, turn; /* between the beam and its sections, relative: the largest gap, and the sum */
} residual;

static residual find_residual(const plas_beam *beam, double moment) {
    double turning = fmax(plas_beam_turning(beam), 0.01 * moment * beam->span / beam->EI);
    residual gap = {0};
    for (int i = 0; i < station_count(beam); i++) {
        double M = fabs(beam->response[i].M - beam->field[i].M);
        double turn = fabs(beam->response[i].kappa - beam->field[i].kappa) * weight_of(beam, i);
        gap.M = M <= gap.M ? gap.M : M;
        gap.turn += turn;
    }
    return (residual){gap.M == 0 ? 0 : gap.M / moment, gap.turn == 0 ? 0 : gap.turn / turning};
}

/* H takes loads per projection at the deflection before the step to beam->trial. This bounds the
 * moment that it thereby gets wrong. */
static double lag_of_projection(const plas_beam *beam, beam_load load) {
    double per_slope = 0, depth = 0;
    for (const beam_piece *piece = beam->pieces; piece < beam->pieces + beam->piece_count;
         piece++) {
        per_slope += fabs(applied(piece->along_per_slope, load));
        depth = fmax(depth, piece->section->depth);
    }
    return per_slope == 0 ? 0
                          : per_slope * plas_beam_distance(beam, beam->trial, beam->field) *
                                (depth + plas_beam_largest_w(beam, beam->trial));
}

static plas_status confirm_stable(plas_beam *beam, beam_load load) {
    bool stable = beam->options.level == PLAS_LEVEL_FIRST_ORDER ||
                  plas_beam_transfer(beam, load, beam->trial);
    return stable ? PLAS_OK : PLAS_COLLAPSE;
}

typedef struct {
    double moment;    /* the scale of the residual */
    double steadying; /* its share that the springs take */
    double best;      /* residual so far */
    int stalled;      /* iterations since that was halved */
    int fresh_starts; /* of that count */
    int running;      /* iterations in a row that moved as a mechanism */
    int away;         /* iterations in a row that were bent far more than the start */
    bool wavered;     /* some tangent was not stable */
    bool clashed;     /* or had two hinges that cannot both turn */
} iteration;

/* Towards beam->trial. Gives the share of the way, or 0 when the beam runs away. */
static double take_step(plas_beam *beam, iteration *now) {
    double share = safe_share(beam);
    now->running = share < 0.3 ? now->running + 1 : 0;
    if (beam->has_plateau && share == 1 && now->stalled > 0)
        return search_line(beam, SLACK * now->moment);
    if (now->stalled > 3 && now->stalled % 4 != 3) /* half steps break a cycle between corners */
        share = fmin(share, 0.5);
    if (share < 1)
        depart(beam, true);
    advance(beam, share);
    now->moment = moment_scale(beam, beam->field);
    double most = (now->running < 3 ? RUNAWAY : MECHANISM) * now->moment * beam->span / beam->EI;
    bool carried = plas_beam_turning(beam) <= most && plas_beam_steepness(beam) < 10 &&
                   respond(beam, SLACK * now->moment, now->stalled < 2);
    return carried ? share : 0;
}

plas_status plas_beam_settle(plas_beam *beam, beam_load load, beam_field *predicted) {
    iteration now = {moment_scale(beam, beam->field), TRACE_STEADYING, INFINITY};
    bool second_order = beam->options.level != PLAS_LEVEL_FIRST_ORDER;
    double first_turning = plas_beam_turning(beam);
    for (int i = 0; i < MAX_ITERATIONS && now.stalled < MAX_STALLED; i++) {
        beam->iterations++;
        steady(beam, now.steadying, now.moment);
        if (!stable_transfer(beam, load, now.steadying, now.moment, &now.wavered))
            return PLAS_COLLAPSE;
        now.wavered |= beam->falls;
        now.clashed |= now.wavered || beam->clashes;
        if (i == 0 && predicted)
            memcpy(predicted, beam->trial, station_count(beam) * sizeof *predicted);
        double lag = lag_of_projection(beam, load), share = take_step(beam, &now);
        if (share == 0)
            return PLAS_COLLAPSE;
        residual gap = find_residual(beam, now.moment);
        if (lag > 0)
            gap.M += IN_MOMENT / IN_PROJECTION * lag / now.moment;
        bool away = first_turning > 0 && plas_beam_turning(beam) > 1.5 * first_turning;
        now.away = away ? now.away + 1 : 0;
        /* The edges of a hinge that spreads may flicker, by far too little to matter. */
        double leeway = !second_order || i < 8 ? 1 : i < 12 ? 100 : 1000;
        if (share == 1 && gap.M <= leeway * IN_MOMENT &&
            gap.turn <= (i < 8          ? 1
                         : second_order ? 3 * leeway
                                        : 30) *
                            IN_ROTATION &&
            (i > 0 || !second_order)) {
            steady(beam, TRACE_STEADYING, now.moment);
            return confirm_stable(beam, load);
        }
        if (gap.M > 1e3 * now.best && now.fresh_starts++ < 2) /* a new hinge has come into play */
            now.best = INFINITY;
        now.stalled = gap.M < now.best / 2 || now.running ? 0 : now.stalled + 1;
        now.best = now.stalled || now.running ? now.best : gap.M;
        if (!exchange_all(beam, now.clashed, SLACK * now.moment))
            return PLAS_COLLAPSE;
        double caution = second_order && now.stalled > 2 && gap.M < 1e-4 ? 3 : 1e-4;
        now.steadying = fmax(caution * fmin(gap.M, 1), LEAST_STEADYING);
    }
    return now.wavered || (second_order && now.away >= 8) ? PLAS_COLLAPSE : PLAS_NO_CONVERGENCE;
}

void plas_beam_accept(plas_beam *beam, beam_load load) {
    for (int i = 0; i < station_count(beam); i++) {
        beam_section *section = piece_of(beam, i)->section;
        const beam_response *response = &beam->response[i];
        plas_beam_commit(section, &beam->past[i], response);
        beam->doubts_fibres |= beam->past[i].fibres && !section->section->discrete &&
                               response->K < 0.01 * section->EI &&
                               fabs(response->N) * section->depth > 0.1 * fabs(response->M);
    }
    beam->load = load;
    beam->peak_M = moment_scale(beam, beam->field);
    beam->peak_w = fmax(beam->peak_w, plas_beam_largest_w(beam, beam->field));
}
