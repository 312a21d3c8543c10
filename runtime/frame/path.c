/* The steps of a path: predicted from the rates, corrected, checked and accepted. */
#include "runtime/frame/path_internal.h"

#include <math.h>
#include <string.h>

enum { MOST_TRIES = 200, STEPS_FOR_ANY_FRAME = 5000, STEPS_FOR_A_SITE = 20 };

static const double TOLERANCE = 1e-13;
/* Limits on one step. The flow follows the mean of its normals, so the error in the hinges'
 * rotations is of the order of the product of the two. */
static const double MOST_BEND = 0.15; /* departure from the rates */
static const double MOST_TURN =
    0.005; /* of a hinge's normal: for a moving one, its travel over L */
/* Steps that have shrunk to this share of the load have met a peak. */
static const double LEAST_STEP = 1e-10;
/* With moving hinges or curved capacities, collapse may be neared but never reached. The load that
 * is lacking goes as the square of the elastic share. */
static const double CLOSE_SHARE = 1e-4, CLOSE_STEP = 2e-9, STALLED_SHARE = 3e-3;
/* A peak in second order: the frame is so much softer than on the way to it. */
static const double SOFTENED = 100, JUST_AHEAD = 1e-3;
/* In radians. Textbook cases with unit stiffness and loads go far past small slopes, and are
 * followed there for as long as that is easy. */
static const double MOST_SLOPE = 10, MOST_HARD_SLOPE = 0.5;
/* Moments so far past every strength, had there been any, mean that nothing will yield. */
static const double HORIZON = 1e5;

/* A hinge that has come to the end of its stretch stays there as that end's. */
static int site_after_move(const plas_path *path, const plas_hinge *hinge, plas_reading reading) {
    const plas_site *site = &path->sites[hinge->site];
    if (reading.inside)
        return hinge->site;
    return hinge->site + (reading.at == path->stretches[site->stretch].from ? -2 : 2);
}

static void add_flow(plas_path *path, const plas_hinge *hinge, const plas_reading *reading,
                     double flow) {
    plas_site *site = &path->sites[hinge->site];
    double at = path->options.second_order ? hinge->at : (hinge->at + reading->at) / 2;
    if (flow != 0)
        site->centre += (at - site->centre) * fabs(flow) / (fabs(site->flow) + fabs(flow));
    site->flow += flow;
    site->extension += flow * (hinge->normal[0] + reading->normal[0]) / 2;
}

static plas_status move_member(plas_path *path, int m, const double *change, double times,
                               double later) {
    plas_path_member *member = &path->members[m];
    plas_probe probe;
    plas_status status = plas_probe_member(path, m, change, times, later, &probe);
    if (status != PLAS_OK)
        return status;
    for (int h = 0; h < member->count; h++) {
        plas_hinge *hinge = &member->hinges[h];
        plas_reading reading = plas_read_site(&probe, &path->sites[hinge->site], hinge->branch);
        add_flow(path, hinge, &reading, times * change[PLAS_DEFORMATIONS + member->releases + h]);
        hinge->site = site_after_move(path, hinge, reading);
        hinge->at = reading.at;
        memcpy(hinge->normal, reading.normal, sizeof reading.normal);
    }
    plas_survey(&probe, NULL, 0, path->sites);
    member->near = false;
    for (int s = member->first_site; s < member->end_site; s++)
        member->near |= path->sites[s].excess >= -PLAS_NEAR_YIELD;
    return PLAS_OK;
}

plas_status plas_path_move(plas_path *path, double *change, double times, double later) {
    for (int m = 0; m < path->frame->member_count; m++) {
        plas_status status =
            move_member(path, m, plas_locals(&path->system, change, m), times, later);
        if (status != PLAS_OK)
            return status;
    }
    for (int i = 0; i < path->system.length; i++)
        path->state[i] += times * change[i];
    for (int i = 0; i < 2; i++)
        path->level[i] += later * path->pace[i];
    return PLAS_OK;
}

/* ---- Correction ---- */

typedef struct {
    plas_path *path;
    double step;
    double turn; /* the largest of a hinge's normal, in the last evaluation */
} correction;

static plas_status respond_exactly(void *data, int m, const double *change, double *outputs,
                                   double *plastic) {
    correction *work = data;
    plas_path *path = work->path;
    const plas_path_member *member = &path->members[m];
    plas_probe probe;
    plas_status status = plas_probe_member(path, m, change, 1, work->step, &probe);
    if (status != PLAS_OK)
        return status;
    work->turn = m == 0 ? 0 : work->turn;
    memcpy(outputs, probe.forces, sizeof probe.forces);
    int row = PLAS_DEFORMATIONS;
    for (int h = 0; h < member->releases; h++, row++) {
        int end = path->system.tangents[m].normal[h][1] > 0 ? PLAS_TURN_START : PLAS_TURN_END;
        outputs[row] = outputs[end];
        plastic[end] += change[row];
    }
    for (const plas_hinge *hinge = member->hinges; hinge < member->hinges + member->count;
         hinge++, row++) {
        const plas_site *site = &path->sites[hinge->site];
        plas_reading reading = plas_read_site(&probe, site, hinge->branch);
        outputs[row] = reading.excess - hinge->excess;
        for (int i = 0; i < PLAS_BASIC; i++)
            plastic[i] += change[row] * (hinge->normal[i] + reading.normal[i]) / 2;
        double turn = fabs(reading.normal[1] - hinge->normal[1]);
        if (reading.normal[0] != hinge->normal[0])
            turn += fabs(reading.normal[0] - hinge->normal[0]) / member->capacity->lever / 4;
        work->turn = turn > work->turn ? turn : work->turn;
    }
    return PLAS_OK;
}

/* Solves for the increment of a step. `strain` is its curvature over what is allowed. */
static plas_status correct(plas_path *path, double step, double *strain) {
    plas_system *system = &path->system;
    double level[] = {path->level[0] + step * path->pace[0], path->level[1] + step * path->pace[1]};
    for (int i = 0; i < system->dofs; i++)
        path->nodal[i] =
            level[0] * path->loads[0]->nodal[i] + level[1] * path->loads[1]->nodal[i] -
            path->frame->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] * path->state[i];
    for (int i = 0; i < system->length; i++)
        path->increment[i] = step * path->rates[i];
    correction work = {.path = path, .step = step};
    double motion = plas_motion_size(system, path->state);
    plas_problem problem = {path->nodal, respond_exactly, &work, path->largest_force / 100, motion};
    plas_status status = plas_system_solve(system, &problem, path->increment, TOLERANCE);
    if (status != PLAS_OK)
        return status;
    for (int i = 0; i < system->length; i++)
        path->response[i] = path->increment[i] - step * path->rates[i];
    /* The second term allows for round-off in a very short step. */
    double allowed = MOST_BEND * step * plas_motion_size(system, path->rates) + 1e-5 * motion;
    double bend = plas_motion_size(system, path->response);
    *strain = fmax(bend > 0 ? bend / allowed : 0, work.turn / MOST_TURN);
    return PLAS_OK;
}

/* ---- Steps ---- */

static void copy_state(plas_path *path, bool restore) {
    void *now[] = {path->state, path->members, path->sites};
    void *saved[] = {path->saved_state, path->saved_members, path->saved_sites};
    size_t sizes[] = {path->system.length * sizeof *path->state,
                      path->frame->member_count * sizeof *path->members,
                      path->site_count * sizeof *path->sites};
    for (int i = 0; i < 3; i++)
        memcpy(restore ? now[i] : saved[i], restore ? saved[i] : now[i], sizes[i]);
}

/* Takes the corrected step, unless the frame is unstable after it. */
static plas_status accept(plas_path *path, double step, bool *stable) {
    double level[] = {path->level[0], path->level[1]};
    if (path->options.second_order)
        copy_state(path, false);
    path->largest_force = fmax(path->largest_force, path->system.force);
    path->largest_moment = fmax(path->largest_moment, path->system.moment);
    path->largest_motion = fmax(path->largest_motion, plas_motion_size(&path->system, path->state));
    plas_status status = plas_path_move(path, path->increment, 1, step);
    if (status == PLAS_OK)
        status = plas_path_factor(path, stable);
    if (status != PLAS_OK || *stable)
        return status;
    int culprit = path->culprit;
    copy_state(path, true);
    memcpy(path->level, level, sizeof level);
    status = plas_path_factor(path, &(bool){true});
    path->culprit = culprit;
    return status;
}

typedef struct {
    double limit;   /* on the next step */
    double last;    /* the step taken; 0 when none could be */
    int failures;   /* of the corrector, since the last change of hinges */
    int misses;     /* steps cut to almost nothing since the last change of hinges */
    bool too_large; /* the last step that failed made a member too slender for its force */
    int slender;    /* that member */
    bool unstable;  /* a step since the last change of hinges was refused for that */
    int buckled;    /* the member that was unstable by itself in that step, or -1 */
} stride;

static plas_status take_step(plas_path *path, double step, double least, stride *pace) {
    pace->last = 0;
    for (int tries = 0, overshoots = 0; tries < MOST_TRIES; tries++) {
        double strain = INFINITY, share;
        plas_status status = correct(path, step, &strain);
        pace->too_large = status == PLAS_OK ? pace->too_large : status == PLAS_TOO_LARGE;
        pace->slender = status == PLAS_TOO_LARGE ? path->culprit : pace->slender;
        if (status != PLAS_OK && status != PLAS_NO_CONVERGENCE && status != PLAS_TOO_LARGE)
            return status;
        pace->failures += status != PLAS_OK;
        if (strain > 1) {
            share = isinf(strain) ? 0.25 : fmax(0.1, 0.7 / strain);
            pace->limit = share * step;
        } else if ((share = plas_path_share_before_event(path, step)) < 1) {
            /* Where the chord of a step keeps misplacing an event, halving finds it. */
            pace->misses += share < 1e-3;
            if (pace->misses > 3 && share < 1e-3)
                share = 0.5;
            else if (++overshoots > 3)
                pace->limit = (share = fmin(share, 0.5)) * step;
        } else {
            bool stable = true;
            if ((status = accept(path, step, &stable)) != PLAS_OK)
                return status;
            if (stable) {
                double growth = tries == 0 && !pace->unstable ? 4 : 1;
                pace->limit =
                    fmin(growth * pace->limit, strain > 0.01 ? 0.8 * step / strain : INFINITY);
                pace->last = step;
                return PLAS_OK;
            }
            pace->unstable = true;
            pace->buckled = path->culprit;
            pace->limit = (share = 0.5) * step;
        }
        if (pace->limit < least)
            break;
        step *= share;
    }
    return PLAS_OK;
}

/* The corrector may fail just short of buckling, as its matrix nears a singular one. */
static bool buckles_just_ahead(plas_path *path, double level) {
    bool stable = true;
    for (int i = 0; i < path->system.length; i++)
        path->increment[i] = JUST_AHEAD * level * path->rates[i];
    double before[] = {path->level[0], path->level[1]};
    plas_status status = accept(path, JUST_AHEAD * level, &stable);
    memcpy(path->level, before, sizeof before);
    return status == PLAS_OK && !stable;
}

/* No further step can be taken. That is a peak only if the frame has lost its stiffness. */
static plas_status stall(plas_path *path, double level, const stride *pace) {
    plas_system *system = &path->system;
    double rate = plas_motion_size(system, path->rates);
    if (plas_elastic_share(system, path->rates) < STALLED_SHARE)
        path->end = PLAS_PATH_MECHANISM;
    else if (path->options.second_order &&
             (pace->unstable || level * rate > SOFTENED * plas_motion_size(system, path->state) ||
              buckles_just_ahead(path, level)))
        path->end = PLAS_PATH_BUCKLED;
    else {
        path->culprit = pace->too_large ? pace->slender : path->culprit;
        return pace->too_large ? PLAS_TOO_LARGE : PLAS_NO_CONVERGENCE;
    }
    path->gradual = true;
    path->culprit = pace->unstable ? pace->buckled : -1;
    return PLAS_OK;
}

static bool any_site_yields(const plas_path *path) {
    for (const plas_site *site = path->sites; site < path->sites + path->site_count; site++)
        if (site->kind != PLAS_SITE_SLACK && site->excess >= -PLAS_AT_YIELD)
            return true;
    return false;
}

/* The first member that has turned too far for second order, or -1. */
static int find_distortion(const plas_path *path, double most) {
    for (int m = 0; path->options.second_order && m < path->frame->member_count; m++) {
        const double *v = plas_locals(&path->system, path->state, m);
        if (fabs(v[PLAS_CHORD]) + fmax(fabs(v[PLAS_TURN_START]), fabs(v[PLAS_TURN_END])) > most)
            return m;
    }
    return -1;
}

static double strongest_site(const plas_path *path) {
    double strongest = 0;
    for (const plas_site *site = path->sites; site < path->sites + path->site_count; site++)
        strongest = site->unit > strongest ? site->unit : strongest;
    return strongest;
}

static plas_status advance(plas_path *path, int loads, double target, stride *pace) {
    double level = path->level[loads], left = fabs(target - level),
           strongest = strongest_site(path);
    double scale = path->rate_scale > 0 ? strongest / path->rate_scale : 0; /* of the load */
    if (path->changed)
        *pace = (stride){.limit = INFINITY, .last = pace->last};
    path->changed = false;
    if (isinf(target) && (path->largest_moment >= HORIZON * strongest || path->rate_scale == 0)) {
        path->end = PLAS_PATH_ENDLESS;
        return PLAS_OK;
    }
    int distorted = find_distortion(path, pace->failures > 3 ? MOST_HARD_SLOPE : MOST_SLOPE);
    if (distorted >= 0) {
        path->culprit = distorted;
        path->end = PLAS_PATH_DISTORTED;
        return PLAS_OK;
    }
    if (path->pace[loads] > 0 && plas_hangs_in_tension(path)) {
        path->end = PLAS_PATH_MECHANISM;
        return PLAS_OK;
    }
    if (pace->last > 0 && pace->limit < CLOSE_STEP * level &&
        plas_elastic_share(&path->system, path->rates) < CLOSE_SHARE)
        return stall(path, level, pace);
    double most = fmin(fmin(left, pace->limit), isinf(target) ? 2 * HORIZON * scale : INFINITY);
    double guess = fmax(4 * pace->last, level > 0 ? 1e-4 * level : scale);
    double step = plas_path_predict(path, guess > 0 ? guess : most, most);
    if (isfinite(left) && left - step < LEAST_STEP * fmax(level, target))
        step = left;
    double least = LEAST_STEP * (level > 0 ? level : step);
    plas_status status = pace->limit < least ? PLAS_OK : take_step(path, step, least, pace);
    if (status == PLAS_OK && pace->last == left)
        path->level[loads] = target;
    else if (status == PLAS_OK && (pace->last == 0 || pace->limit < least))
        status = stall(path, level, pace);
    return status;
}

/* In second order a jump upsets the balance. The frame must find a new one with nothing more
 * yielding, or the jump is its end. */
static plas_status land(plas_path *path) {
    bool stable = false;
    plas_status status = plas_path_factor(path, &(bool){true});
    if (status == PLAS_OK)
        status = correct(path, 0, &(double){0});
    if (status == PLAS_OK)
        status = plas_path_move(path, path->increment, 1, 0);
    if (status == PLAS_OK)
        status = plas_path_factor(path, &stable);
    for (int s = 0; s < path->site_count; s++)
        stable = stable && path->sites[s].excess <= 100 * PLAS_AT_YIELD;
    if (stable || status == PLAS_NO_MEMORY)
        return status;
    copy_state(path, true);
    path->end = PLAS_PATH_BUCKLED;
    return PLAS_OK;
}

static plas_status settle(plas_path *path) {
    plas_status status = PLAS_OK;
    for (int jumps = 0; jumps <= path->site_count; jumps++) {
        path->jumped = false;
        if (path->options.second_order)
            copy_state(path, false);
        status = plas_path_find_rates(path);
        if (status != PLAS_OK || !path->jumped || !path->options.second_order)
            return status;
        if (path->end != PLAS_PATH_ARRIVED) {
            copy_state(path, true);
            return PLAS_OK;
        }
        if ((status = land(path)) != PLAS_OK || path->end != PLAS_PATH_ARRIVED)
            return status;
    }
    return PLAS_NO_CONVERGENCE;
}

plas_status plas_path_follow(plas_path *path, int loads, double target) {
    path->end = PLAS_PATH_ARRIVED;
    path->gradual = false;
    if (!plas_frame_is_loaded(path->frame, loads == PLAS_CONSTANT) ||
        path->level[loads] == target) {
        path->end = isinf(target) ? PLAS_PATH_ENDLESS : PLAS_PATH_ARRIVED;
        path->level[loads] = isinf(target) ? 0 : target;
        return PLAS_OK;
    }
    path->pace[loads] = target > path->level[loads] ? 1 : -1;
    path->pace[!loads] = 0;
    memset(path->rates, 0, path->system.length * sizeof *path->rates);
    stride pace = {.limit = INFINITY};
    plas_status status = plas_path_factor(path, &(bool){true});
    long steps = STEPS_FOR_ANY_FRAME + (long)STEPS_FOR_A_SITE * path->site_count;
    while (status == PLAS_OK && path->end == PLAS_PATH_ARRIVED && path->level[loads] != target) {
        if (path->options.stop_at_yield && any_site_yields(path)) {
            path->end = PLAS_PATH_YIELDED;
            break;
        }
        bool loose = plas_elastic_share(&path->system, path->rates) < STALLED_SHARE;
        status = --steps < 0 ? PLAS_NO_CONVERGENCE : settle(path);
        if (status == PLAS_NO_CONVERGENCE && loose &&
            pace.last < CLOSE_SHARE * path->level[loads]) {
            path->end = PLAS_PATH_MECHANISM;
            path->gradual = true;
            return PLAS_OK;
        }
        if (status == PLAS_OK && path->options.observe)
            status = path->options.observe(path, path->options.data);
        if (status == PLAS_OK && path->end == PLAS_PATH_ARRIVED)
            status = advance(path, loads, target, &pace);
    }
    return plas_path_explain(path, status);
}
