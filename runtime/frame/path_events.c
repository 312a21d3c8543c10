/* Where along a step the next event lies: foreseen before it, and checked after it. */
#include "runtime/frame/path_internal.h"

#include "runtime/core/numeric.h"

#include <math.h>

/* The excess at which a site's event is due. One that is at yield already, and does not flow, is
 * allowed a little more, so that the path moves on. */
static double due_at(const plas_site *site) {
    return site->excess < -PLAS_AT_YIELD ? 0 : fmax(site->excess, 0) + PLAS_AT_YIELD / 2;
}

typedef struct {
    plas_path *path;
    int member;
    double *direction; /* unknowns, for a unit of load */
} forecast;

/* How far past due the member's watched sites are after a step; NAN when it cannot be told. */
static double overdue(double step, void *data) {
    const forecast *ahead = data;
    plas_path *path = ahead->path;
    const plas_path_member *member = &path->members[ahead->member];
    const double *change = plas_locals(&path->system, ahead->direction, ahead->member);
    int s = member->first_site;
    while (s < member->end_site && !path->sites[s].watched)
        s++;
    if (s == member->end_site)
        return -1;
    plas_probe probe;
    if (plas_probe_member(path, ahead->member, change, step, step, &probe) != PLAS_OK)
        return NAN;
    plas_survey(&probe, change, step, path->trial_sites);
    double worst = -1;
    for (; s < member->end_site; s++) {
        double past = path->trial_sites[s].excess - due_at(&path->sites[s]);
        if (past > worst && path->sites[s].watched)
            worst = past;
    }
    return worst;
}

/* Shortens the step to the first event of a watched site along the direction. */
static double first_event(plas_path *path, double *direction, double step) {
    for (int m = 0; m < path->frame->member_count; m++) {
        forecast ahead = {path, m, direction};
        double due;
        if (overdue(step, &ahead) > PLAS_AT_YIELD / 100)
            step = plas_root(overdue, &ahead, 0, step, 1e-13, &due) == PLAS_OK ? due : step / 2;
    }
    return step;
}

/* In second order, no member's N L^2/EI may change by much more than 1, or a half of itself. */
static double geometric_limit(plas_path *path) {
    double limit = INFINITY;
    for (int m = 0; path->options.second_order && m < path->frame->member_count; m++) {
        const plas_tangent *tangent = &path->system.tangents[m];
        double now = plas_locals(&path->system, path->state, m)[PLAS_STRETCH];
        double rate = plas_locals(&path->system, path->rates, m)[PLAS_STRETCH];
        double unit = tangent->direct / (4 * tangent->axial * path->system.axes[m].length);
        if (path->frame->members[m].type == PLAS_MEMBER_FRAME && rate != 0)
            limit = fmin(limit, (unit + fabs(now) / 2) / fabs(rate));
    }
    return limit;
}

/* Looks ever farther ahead from `guess`, as most members then need no search. A site that shadows
 * a hinge stays at yield with it, though a straight line from the state does not; so sites near
 * yield are foreseen by their own rates. */
double plas_path_predict(plas_path *path, double guess, double most) {
    most = fmin(most, geometric_limit(path));
    for (plas_site *site = path->sites; site < path->sites + path->site_count; site++) {
        bool below = site->excess < -PLAS_AT_YIELD;
        site->watched = below && !(site->inside && site->excess >= -PLAS_NEAR_YIELD);
        if (below && !site->watched && site->rate > 0)
            most = fmin(most, -site->excess / site->rate);
    }
    for (double reach = fmin(guess, most);; reach = fmin(8 * reach, most)) {
        double step = first_event(path, path->rates, reach);
        if (step < reach || reach == most)
            return step;
    }
}

/* The share of the step after which a hinge has clearly stopped flowing, or 1. */
static double share_before_closing(plas_path *path, double step) {
    plas_system *system = &path->system;
    double noise = 1e-4 * plas_motion_size(system, path->increment) +
                   1e-7 * plas_motion_size(system, path->state);
    double share = 1;
    bool discernible = step > 1e-7 * path->level[path->pace[PLAS_SCALED] != 0];
    for (int m = 0; discernible && m < path->frame->member_count; m++) {
        const plas_path_member *member = &path->members[m];
        for (int h = 0; h < member->count; h++) {
            int row = PLAS_DEFORMATIONS + member->releases + h;
            double first = fmax(0, step * plas_locals(system, path->rates, m)[row]);
            double last = 2 * plas_locals(system, path->increment, m)[row] - first;
            if (last < -noise && path->sites[member->hinges[h].site].kind != PLAS_SITE_SLACK)
                share = fmin(share, fmax(0.1, (first + noise / 2) / (first - last)));
        }
    }
    return share;
}

/* The share of the step up to the first event that it has passed, or 1. */
static double share_before_yield(plas_path *path, double step) {
    bool passed = false;
    for (int i = 0; i < path->system.length; i++)
        path->response[i] = path->increment[i] / step;
    for (int s = 0; s < path->site_count; s++)
        path->sites[s].watched = true;
    for (int m = 0; m < path->frame->member_count; m++) {
        bool own = !(overdue(step, &(forecast){path, m, path->response}) <= PLAS_AT_YIELD / 2);
        for (int s = path->members[m].first_site; s < path->members[m].end_site; s++)
            path->sites[s].watched =
                own && path->trial_sites[s].excess - due_at(&path->sites[s]) > PLAS_AT_YIELD / 2;
        passed |= own;
    }
    return passed ? fmin(first_event(path, path->response, step) / step, 1 - 1e-12) : 1;
}

double plas_path_share_before_event(plas_path *path, double step) {
    return fmin(share_before_closing(path, step), share_before_yield(path, step));
}
