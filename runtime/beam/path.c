/* The load in steps: short where fibres turn back, and ever shorter towards a limit. */
#include <math.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

enum { MAX_ATTEMPTS = 20000 }; /* a travelling hinge takes a few hundred */
enum { CURVE_STEPS = 12 };     /* at least, once the beam yields */

#define STRAYING 0.025 /* of w from the tangent; a chord of the path errs by a quarter of that */

/* Steps, relative to the load: to which a peak with history is found, and below which the error
 * of a step cannot matter. */
#define PEAK_RESOLUTION 1e-5
#define SHORTEST_FOR_ACCURACY 1e-4
#define SHORTEST_STEP 1e-305

static beam_load between(beam_load from, beam_load to, double share) {
    if (share == 1)
        return to;
    return (beam_load){from.constant + share * (to.constant - from.constant),
                       from.variable + share * (to.variable - from.variable)};
}

static void save(plas_beam *beam) {
    memcpy(beam->saved_field, beam->field, station_count(beam) * sizeof *beam->field);
}

static void restore(plas_beam *beam) {
    memcpy(beam->field, beam->saved_field, station_count(beam) * sizeof *beam->field);
    for (int i = 0; i < station_count(beam); i++)
        beam->response[i] = beam->past[i].response;
}

static bool any_yielding(const plas_beam *beam) {
    for (int i = 0; i < station_count(beam); i++)
        if (plas_beam_is_yielding(piece_of(beam, i)->section, &beam->response[i]))
            return true;
    return false;
}

static void expect_elastic(plas_beam *beam, int station) {
    const beam_section *section = piece_of(beam, station)->section;
    beam_response *response = &beam->response[station];
    *response = beam->past[station].response;
    response->K = section->EI;
    response->dM_dN = response->drift = 0;
    response->compliance = 1 / section->EA;
}

static plas_status take_fibres(plas_beam *beam, int station) {
    const beam_piece *piece = piece_of(beam, station);
    if (!piece->section->has_modulus)
        return plas_fail(beam->context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "fibres of {member} unload, and its material has "
                                                "no E with which to do so",
                                      .remedy = "give the material E",
                                      .member = piece->member});
    beam->has_fibres = true;
    plas_status status = plas_beam_take_fibres(piece->section, &beam->past[station]);
    expect_elastic(beam, station);
    return status;
}

plas_status plas_beam_prepare_unloading(plas_beam *beam) {
    plas_status status = PLAS_OK;
    for (int i = 0; !status && i < station_count(beam); i++)
        if (!beam->past[i].fibres &&
            plas_beam_is_yielding(piece_of(beam, i)->section, &beam->response[i]))
            status = take_fibres(beam, i);
    return status;
}

/* How much the fibres that have turned back would change M, as a share of the largest. */
static double reversal_share(const plas_beam *beam, int station) {
    const beam_section *section = piece_of(beam, station)->section;
    double force =
        plas_beam_reversal(section, &beam->past[station].response, &beam->response[station]);
    return force == 0 ? 0 : force * section->depth / beam->peak_M;
}

/* Notes reversals in the step just solved. With history, their stations take to fibres, and so do
 * those that soon would. */
static plas_status find_reversals(plas_beam *beam, bool *again) {
    double matters = fmax(4e-3 * beam->options.tolerance, 1e-7), worst = matters;
    int where = -1;
    for (int i = 0; i < station_count(beam); i++) {
        beam_past *past = &beam->past[i];
        past->pending = past->fibres ? 0 : past->neglected + reversal_share(beam, i);
        if (past->pending > worst) {
            worst = past->pending;
            where = i;
        }
    }
    if (where >= 0 && isnan(beam->x_reversal))
        beam->x_reversal = place_of(beam, where);
    *again = where >= 0 && beam->keep_history;
    plas_status status = PLAS_OK;
    for (int i = 0; *again && !status && i < station_count(beam); i++)
        if (beam->past[i].pending > matters / 10)
            status = take_fibres(beam, i);
    return status;
}

/* A hinge that forms within a step, and travels, has all its rotation laid where it ends up. */
static double misplacement(const plas_beam *beam, int station, beam_load load, double V_ahead) {
    const beam_piece *piece = piece_of(beam, station);
    const beam_response *start = &beam->past[station].response, *end = &beam->response[station];
    double soft = 1e-3 * piece->section->EI, V = beam->field[station].V;
    double q = applied(piece->down, load);
    if (start->K < soft || end->K > soft || !(fabs(V) < 0.02 * fabs(q) * piece->span))
        return 0;
    return weight_of(beam, station) * fabs((end->kappa - start->kappa) * (V_ahead - V) / q) / 2;
}

/* A station that stops flowing within a step loses some plastic curvature, since the step knows
 * only its two ends. This bounds the loss from the rates at both, and finds its effect on w. */
static double step_error(plas_beam *beam, beam_load load) {
    beam_field *ahead = beam->trial;
    bool any = false;
    double misplaced = 0;
    plas_beam_transfer(beam, between(beam->load, load, 2), ahead);
    for (int i = 0; i < station_count(beam); i++) {
        const beam_section *section = piece_of(beam, i)->section;
        const beam_response *start = &beam->past[i].response;
        beam_response *end = &beam->response[i];
        double foreseen = beam->predicted[i].kappa - start->kappa;
        double next = ahead[i].kappa - end->kappa, lost = 0;
        if (beam->past[i].fibres && end->K > start->K && foreseen * beam->past[i].flow > 0 &&
            plas_beam_is_yielding(section, start))
            lost = foreseen / 2 * (1 - start->K / end->K);
        if (next * (end->kappa - start->kappa) < 0 && plas_beam_is_yielding(section, end))
            lost -= next / 2 * fmax(1 - end->K / section->EI, 0);
        any |= lost != 0;
        misplaced += misplacement(beam, i, load, ahead[i].V);
        beam->predicted[i].kappa = end->kappa; /* kept here, to be put back exactly */
        end->kappa += lost;
    }
    if (any)
        plas_beam_transfer(beam, load, ahead);
    for (int i = 0; i < station_count(beam); i++)
        beam->response[i].kappa = beam->predicted[i].kappa;
    return fmax(any ? plas_beam_distance(beam, ahead, beam->field) : 0, misplaced / 2);
}

/* In second order, a deflection far beyond what the tangent foresaw may be a snap past a peak. */
static bool has_snapped(const plas_beam *beam) {
    double moved = plas_beam_distance(beam, beam->field, beam->saved_field);
    return beam->options.level != PLAS_LEVEL_FIRST_ORDER && beam->has_horizontal &&
           beam->peak_w > 0 && moved > 0.02 * beam->peak_w &&
           moved > 4 * plas_beam_distance(beam, beam->predicted, beam->saved_field);
}

double plas_beam_steepness(const plas_beam *beam) {
    double slope = 0;
    for (int i = 0; beam->options.level != PLAS_LEVEL_FIRST_ORDER && i < station_count(beam); i++)
        slope = fabs(beam->field[i].phi) > slope ? fabs(beam->field[i].phi) : slope;
    return slope / PLAS_DEFLECTION_MAX_SLOPE;
}

static plas_status attempt(plas_beam *beam, const beam_leg *leg, beam_load load) {
    plas_status status = plas_beam_settle(beam, load, beam->predicted);
    for (bool again = leg->w_scale > 0; !status && again;) {
        status = find_reversals(beam, &again);
        if (!status && again)
            status = plas_beam_settle(beam, load, NULL);
    }
    if (!status && (plas_beam_steepness(beam) > 1 || (leg->w_scale > 0 && has_snapped(beam))))
        return PLAS_COLLAPSE;
    return status;
}

/* How far the step just solved strayed from its tangent, over what a fair curve allows. */
static double crookedness(const plas_beam *beam, const beam_leg *leg) {
    double w = fmax(beam->peak_w, fmax(plas_beam_largest_w(beam, beam->field), leg->w_scale / 10));
    return plas_beam_distance(beam, beam->field, beam->predicted) / (STRAYING * w);
}

/* The next step over the last, whose errors were `excess` times what is allowed. */
static double growth(const plas_beam *beam, const beam_leg *leg, double step, double excess) {
    if (leg->w_scale == 0)
        return 2;
    double most = any_yielding(beam) ? 1.0 / CURVE_STEPS : 2.0 / CURVE_STEPS;
    return fmin(fmin(most / step, 2), 0.8 / sqrt(excess));
}

/* How much of the leg a load step of relative size `resolution` is, at `load`. */
static double finest_step(beam_load from, beam_load to, beam_load load, double resolution) {
    double constant = fabs(load.constant / (to.constant - from.constant));
    double variable =
        fabs(fmax(fabs(load.variable), fabs(from.variable)) / (to.variable - from.variable));
    return fmax(resolution * (to.constant == from.constant ? variable : constant), SHORTEST_STEP);
}

/* The relative growth of the deflection over that of all the loads, on the tangent. */
static double sensitivity(plas_beam *beam) {
    const double nudge = 1e-6;
    if (beam->peak_w == 0)
        return 0;
    plas_beam_transfer(beam, between((beam_load){0}, beam->load, 1 + nudge), beam->trial);
    double turned = 0; /* a joint under a couple may turn while nothing deflects */
    for (int i = 0; i < station_count(beam); i++)
        turned += weight_of(beam, i) * fabs(beam->trial[i].kappa - beam->field[i].kappa);
    double moved = plas_beam_distance(beam, beam->trial, beam->field);
    return fmax(moved / beam->peak_w, turned / plas_beam_turning(beam)) / nudge;
}

static bool is_spent(const plas_beam *beam, int station) {
    const beam_section *section = piece_of(beam, station)->section;
    const beam_field *field = &beam->field[station];
    double limit =
        plas_section_plastic_moment(section->section, field->N, field->M < 0 ? -1 : 1, NULL);
    return !section->hardens && fabs(field->M) >= (1 - beam->options.tolerance) * fabs(limit);
}

/* Whether a couple has brought both sides of a free joint to their plastic moments. The joint then
 * turns by itself, over so short a length that the beam hardly softens. */
static bool joint_gives_way(const plas_beam *beam) {
    for (int i = STATIONS; i < station_count(beam); i += STATIONS) {
        const beam_joint *joint = &beam->joints[beam->cells[i / STATIONS].piece];
        if (!is_copy(beam, i) && !joint->holds_phi && joint->kr == 0 &&
            beam->field[i - 1].M * beam->field[i].M < 0 && is_spent(beam, i - 1) &&
            is_spent(beam, i))
            return true;
    }
    return false;
}

/* Very near a limit the iteration may fail with no clear cause. It is taken for one if a load
 * barely higher has collapsed the beam, or if the beam has next to no stiffness left. */
static plas_status name_the_stop(plas_beam *beam, bool collapsed_nearby) {
    double at_limit = beam->options.level == PLAS_LEVEL_FIRST_ORDER ? 1e4 : 100;
    bool is_limit = collapsed_nearby || joint_gives_way(beam) ||
                    (!beam->has_plateau && sensitivity(beam) > at_limit);
    return is_limit ? PLAS_COLLAPSE : PLAS_NO_CONVERGENCE;
}

plas_status plas_beam_travel(plas_beam *beam, beam_leg *leg) {
    beam_load from = beam->load;
    bool marching = leg->w_scale > 0,
         turning = marching && (beam->has_fibres || any_yielding(beam)), failed = false;
    double done = 0, collapsed_at = INFINITY,
           step = !marching ? 1
                  : turning ? 1.0 / 64
                            : 1.0 / CURVE_STEPS;
    if (from.constant == leg->to.constant && from.variable == leg->to.variable)
        return PLAS_OK;
    if (leg->near_limit)
        step = fmin(4 * finest_step(from, leg->to, from, ROUGH_LIMIT), 1);
    for (int count = 0; count < MAX_ATTEMPTS; count++) {
        if (!plas_keep_going(beam->context, done))
            return PLAS_INTERRUPTED;
        double reach = done + 1.1 * step >= 1 ? 1 : done + step;
        bool rough = beam->has_fibres && beam->options.level != PLAS_LEVEL_FIRST_ORDER;
        double finest =
            finest_step(from, leg->to, beam->load, rough ? PEAK_RESOLUTION : leg->resolution);
        double shortest = finest_step(from, leg->to, beam->load, SHORTEST_FOR_ACCURACY);
        beam_load load = between(from, leg->to, reach);
        step = reach - done;
        save(beam);
        for (int i = 0; turning && done == 0 && i < station_count(beam); i++)
            expect_elastic(beam, i);
        plas_status status = attempt(beam, leg, load);
        double error = 0, excess = !status && marching ? crookedness(beam, leg) : 0;
        if (!status && marching && beam->keep_history && (beam->has_fibres || any_yielding(beam)))
            error = step_error(beam, load) / fmax(leg->w_scale, beam->peak_w);
        excess = error > 0 ? fmax(excess, error / leg->step_error) : excess;
        if (status || (excess > 1 && step > shortest)) {
            restore(beam);
            if (status && status != PLAS_COLLAPSE && status != PLAS_NO_CONVERGENCE)
                return status;
            if (status == PLAS_COLLAPSE)
                collapsed_at = reach;
            if (status && step <= 1.01 * finest)
                return name_the_stop(beam, collapsed_at - done <= 20 * finest);
            step *= status ? (done == 0 && failed ? 0.0625 : 0.25) : fmax(0.2, 0.7 / sqrt(excess));
            failed = true;
            continue;
        }
        double wanted = step * fmin(growth(beam, leg, step, excess), failed ? 1 : 2);
        step = fmax(wanted, fmax(fmin(step, shortest), finest));
        failed = false;
        done = reach;
        leg->error += error;
        beam->steps++;
        plas_beam_accept(beam, load);
        status = leg->visit ? leg->visit(beam, leg->data) : PLAS_OK;
        if (status || done == 1)
            return status;
    }
    return PLAS_NO_CONVERGENCE;
}

void plas_beam_measure_amplification(plas_beam *beam) {
    bool amplifies = beam->options.level != PLAS_LEVEL_FIRST_ORDER && beam->has_horizontal;
    beam->amplification = amplifies ? fmin(fmax(sensitivity(beam) / 2, 1), 1e3) : 1;
}

plas_status plas_beam_check_margin(plas_beam *beam) {
    /* The first probe is long enough to show reversals that began within the last step. */
    const double probes[] = {1e-4, PLAS_DEFLECTION_MARGIN};
    plas_status status = PLAS_COLLAPSE;
    save(beam);
    for (int k = 0; status && k < 2; k++) {
        beam_load load = beam->load;
        *(load.variable == 0 ? &load.constant : &load.variable) *= 1 + probes[k];
        status = plas_beam_settle(beam, load, NULL);
        for (int i = 0; !status && k == 0 && i < station_count(beam); i++)
            if (isnan(beam->x_reversal) && reversal_share(beam, i) > 1e-7)
                beam->x_reversal = place_of(beam, i);
        restore(beam);
    }
    return status;
}
