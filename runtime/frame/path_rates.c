/* Which sites flow, and how fast everything changes. The flows must not be negative, no site may
 * pass yield, and one that leaves yield must not flow. Sites are brought in one at a time, as in
 * the dual method of Goldfarb and Idnani: the newcomer is made to flow, and a hinge whose own flow
 * would thereby turn backwards closes. So a false mechanism is passed without a singular matrix,
 * and a true one is a newcomer that flows with no resistance and closes nothing. */
#include "runtime/frame/path_internal.h"

#include "runtime/core/vector_internal.h"

#include <math.h>
#include <string.h>

/* An elastic share below this is a mechanism; the load could rise by about as much at most. */
static const double MECHANISM = 1e-7;

/* Sites past yield by more than this mean that an event was missed. */
static const double MISSED = 1e-6;
/* Tension spreads a hinge along its member. One hinge stands for that zone, and the sites beside
 * it are allowed past yield, in steps, up to a limit. */
static const double LEEWAY_STEP = 1e-4, MOST_LEEWAY = 1e-2;
/* With an elastic share above this, a frame that tension stiffens is still a frame. */
static const double HANGING_SHARE = 0.1;

/* Differences limit the accuracy of second-order rates. */
static double rate_tolerance(const plas_path *path) {
    return path->options.second_order ? 1e-6 : 1e-10;
}

static double solve_tolerance(const plas_path *path) {
    return path->options.second_order ? 1e-10 : 1e-12;
}

static double *flows_of(const plas_path *path, double *unknowns, int m) {
    return plas_locals(&path->system, unknowns, m) + PLAS_DEFORMATIONS + path->members[m].releases;
}

WIDE_VECTORS double plas_motion_size(const plas_system *system, const double *unknowns) {
    double size = 0;
#pragma omp simd reduction(max : size)
    for (int i = 0; i < system->length; i++) {
        double weighted = fabs(unknowns[i]) * system->mixer.weights[i];
        size = weighted > size ? weighted : size;
    }
    return size;
}

double plas_elastic_share(const plas_system *system, double *unknowns) {
    double elastic = 0, flow = 0;
    for (int m = 0; m < system->frame->member_count; m++) {
        const double *v = plas_locals(system, unknowns, m);
        double strain = fabs(v[PLAS_STRETCH]) / system->axes[m].length + fabs(v[PLAS_TURN_START]) +
                        fabs(v[PLAS_TURN_END]);
        elastic = strain > elastic ? strain : elastic;
        for (int h = PLAS_DEFORMATIONS; h < PLAS_DEFORMATIONS + system->tangents[m].hinges; h++)
            flow = fabs(v[h]) > flow ? fabs(v[h]) : flow;
    }
    for (int i = 0; i < system->dofs; i++)
        if (system->frame->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] > 0)
            elastic = fmax(elastic, fabs(unknowns[i]) * system->mixer.weights[i]);
    return flow > 0 ? elastic / flow : INFINITY;
}

bool plas_hangs_in_tension(const plas_path *path) {
    const plas_system *system = &path->system;
    if (!path->options.second_order || path->options.rule != PLAS_YIELD_PLASTIC ||
        plas_elastic_share(system, path->rates) > HANGING_SHARE)
        return false;
    double elastic = 0, geometric = 0; /* the two parts of the energy of the rates */
    for (int m = 0; m < path->frame->member_count; m++) {
        const plas_tangent *t = &system->tangents[m];
        const double *v = plas_locals(system, path->rates, m);
        double s[PLAS_LOCALS] = {0}, plastic[PLAS_DEFORMATIONS] = {0};
        plas_tangent_respond(t, v, s, plastic);
        double own = t->axial * v[0] * v[0] + t->direct * (v[1] * v[1] + v[2] * v[2]) +
                     2 * t->cross * v[1] * v[2];
        elastic += own;
        geometric -= own;
        for (int i = 0; i < PLAS_DEFORMATIONS + t->hinges; i++)
            geometric += i < PLAS_DEFORMATIONS ? s[i] * (v[i] + plastic[i]) : -s[i] * v[i];
    }
    for (int i = 0; i < system->dofs; i++)
        elastic += path->frame->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] *
                   path->rates[i] * path->rates[i];
    return geometric > elastic;
}

/* Returns whether the frame is stable. */
static bool factorise(plas_path *path) {
    plas_inertia inertia = plas_system_factor(&path->system);
    path->stale = false;
    path->culprit = inertia.member;
    return !path->options.second_order || (inertia.negative == 0 && inertia.member < 0);
}

plas_status plas_path_factor(plas_path *path, bool *stable) {
    for (int m = 0; m < path->frame->member_count; m++) {
        plas_status status = plas_linearise(path, m, false);
        if (status != PLAS_OK)
            return status;
    }
    *stable = factorise(path);
    return PLAS_OK;
}

typedef struct {
    const plas_system *system;
    const double *drive; /* or NULL */
} linear_problem;

static plas_status respond_linearly(void *data, int member, const double *locals, double *outputs,
                                    double *plastic) {
    const linear_problem *problem = data;
    if (problem->drive)
        memcpy(outputs, problem->drive + PLAS_LOCALS * member, PLAS_LOCALS * sizeof *outputs);
    plas_tangent_respond(&problem->system->tangents[member], locals, outputs, plastic);
    return PLAS_OK;
}

static plas_status solve_rates(plas_path *path) {
    plas_system *system = &path->system;
    for (int i = 0; i < system->dofs; i++)
        path->nodal[i] =
            path->pace[0] * path->loads[0]->nodal[i] + path->pace[1] * path->loads[1]->nodal[i];
    plas_problem problem = {path->nodal, respond_linearly, &(linear_problem){system, path->drive},
                            0, 0};
    plas_status status = plas_system_solve(system, &problem, path->rates, solve_tolerance(path));
    path->rate_scale = system->moment;
    return status;
}

/* The response to a unit flow of the member's last hinge, with the loads held. */
static plas_status solve_response(plas_path *path, plas_system *system, int m) {
    const plas_tangent *tangent = &system->tangents[m];
    double length = system->axes[m].length, stiffness = tangent->axial * length;
    if (tangent->direct > 0)
        stiffness = fmin(stiffness, tangent->direct / length);
    memset(path->response, 0, system->length * sizeof *path->response);
    flows_of(path, path->response, m)[path->members[m].count - 1] = 1;
    plas_problem problem = {NULL, respond_linearly, &(linear_problem){system, NULL},
                            1e-4 * stiffness, 1};
    return plas_system_solve(system, &problem, path->response, solve_tolerance(path));
}

static plas_status refresh_member(plas_path *path, int m, bool driven) {
    plas_probe probe;
    plas_status status = plas_probe_member(path, m, NULL, 0, 0, &probe);
    if (status != PLAS_OK)
        return status;
    plas_survey(&probe, NULL, 0, path->sites);
    path->members[m].near = true;
    return plas_linearise(path, m, driven);
}

static plas_status close_hinge(plas_path *path, int m, int hinge, bool driven) {
    plas_path_member *member = &path->members[m];
    double *flows = flows_of(path, path->rates, m);
    path->sites[member->hinges[hinge].site].yielded = false;
    member->count--;
    for (int h = hinge; h < member->count; h++) {
        member->hinges[h] = member->hinges[h + 1];
        flows[h] = flows[h + 1];
    }
    flows[member->count] = 0;
    path->changed = path->stale = true;
    return refresh_member(path, m, driven);
}

/* A cable with a gap may shorten it. */
static bool has_gap(const plas_path *path, const plas_hinge *hinge) {
    const plas_site *site = &path->sites[hinge->site];
    return site->kind == PLAS_SITE_SLACK && site->excess < -PLAS_AT_YIELD;
}

static plas_status close_reversing_hinges(plas_path *path) {
    double least = -10 * rate_tolerance(path) * plas_motion_size(&path->system, path->rates);
    plas_status status = PLAS_OK;
    for (int m = 0; m < path->frame->member_count; m++)
        for (int h = path->members[m].count - 1; h >= 0 && status == PLAS_OK; h--)
            if (flows_of(path, path->rates, m)[h] < least &&
                !has_gap(path, &path->members[m].hinges[h]))
                status = close_hinge(path, m, h, false);
    return status;
}

typedef struct {
    plas_hinge hinge;
    double rate; /* of its excess, as a moment */
} candidate;

static plas_status rate_site(plas_path *path, int s, candidate *best) {
    plas_site *site = &path->sites[s];
    int m = site->member, low, high;
    plas_probe probe;
    plas_status status = plas_probe_member(path, m, NULL, 0, 0, &probe);
    plas_site_branches(&probe, site, &low, &high);
    site->rate = -INFINITY;
    if (site->excess > MISSED)
        return PLAS_NO_CONVERGENCE;
    for (int branch = low; branch <= high && status == PLAS_OK; branch++) {
        if (plas_find_hinge(&path->members[m], s, branch) >= 0)
            continue;
        if (branch > low && (status = plas_probe_member(path, m, NULL, 0, 0, &probe)) != PLAS_OK)
            break;
        plas_reading reading = plas_read_site(&probe, site, branch);
        if (!reading.inside || reading.excess < (site->excess - PLAS_AT_YIELD) * site->unit)
            continue;
        candidate found = {
            .hinge = {.site = s, .branch = branch, .at = reading.at, .excess = reading.excess}};
        memcpy(found.hinge.normal, reading.normal, sizeof reading.normal);
        double outputs[PLAS_LOCALS] = {0};
        status = plas_member_rates(path, m, plas_locals(&path->system, path->rates, m), true,
                                   &found.hinge, 1, outputs);
        found.rate = outputs[PLAS_DEFORMATIONS];
        site->rate = fmax(site->rate, found.rate / site->unit);
        if (site->excess < -PLAS_AT_YIELD || found.rate <= rate_tolerance(path) * path->rate_scale)
            continue;
        site->yielded = true;
        /* Of equals the first, so that round-off does not choose. */
        if (found.rate > best->rate * (1 + 1e-6))
            *best = found;
    }
    return status;
}

/* Rates the sites that are near yield, and finds the one at yield that is pushed hardest. */
static plas_status find_candidate(plas_path *path, candidate *best) {
    *best = (candidate){.rate = 0};
    plas_status status = PLAS_OK;
    for (int m = 0; m < path->frame->member_count; m++) {
        const plas_path_member *member = &path->members[m];
        for (int s = member->first_site; member->near && s < member->end_site; s++)
            if (status == PLAS_OK && path->sites[s].inside &&
                path->sites[s].excess >= -PLAS_NEAR_YIELD)
                status = rate_site(path, s, best);
    }
    return status;
}

typedef struct {
    int member, hinge;
    double flow; /* of the newcomer when this one stops; or, for a gap, when it has closed */
} obstacle;

static obstacle find_obstacle(plas_path *path, double noise, bool gaps) {
    obstacle first = {.member = -1, .flow = INFINITY};
    noise *= plas_motion_size(&path->system, path->response);
    for (int m = 0; m < path->frame->member_count; m++) {
        for (int h = 0; h < path->members[m].count; h++) {
            const plas_hinge *hinge = &path->members[m].hinges[h];
            double response = flows_of(path, path->response, m)[h];
            if (response >= -noise || has_gap(path, hinge) != gaps)
                continue;
            double room = gaps ? path->sites[hinge->site].flow : flows_of(path, path->rates, m)[h];
            if (fmax(room, 0) / -response < first.flow)
                first = (obstacle){m, h, fmax(room, 0) / -response};
        }
    }
    return first;
}

/* A mechanism is one in first order, though tension may stiffen it or compression soften it. */
static plas_status try_first_order_flow(plas_path *path, int m) {
    if (!path->options.second_order)
        return solve_response(path, &path->system, m);
    for (int i = 0; i < path->frame->member_count; i++)
        plas_linearise_first_order(path, &path->linear, i, i == m);
    plas_system_factor(&path->linear);
    return solve_response(path, &path->linear, m);
}

static void add_response(plas_path *path, double times) {
#pragma omp simd
    for (int i = 0; i < path->system.length; i++)
        path->rates[i] += times * path->response[i];
}

/* Nothing resists the newcomer. Either the frame moves until a slack cable catches it, or the path
 * ends. */
static plas_status give_way(plas_path *path, int m, double noise, bool mechanism) {
    obstacle gap = find_obstacle(path, noise, true);
    if (gap.member >= 0) {
        path->jumped = true;
        return plas_path_move(path, path->response, gap.flow, 0);
    }
    plas_path_member *member = &path->members[m];
    int site = member->hinges[member->count - 1].site;
    plas_status status = close_hinge(path, m, member->count - 1, false);
    path->sites[site].yielded = true;
    path->end = mechanism ? PLAS_PATH_MECHANISM : PLAS_PATH_BUCKLED;
    path->culprit = m;
    return status;
}

/* Whether the newcomer, a mechanism in first order, would flow beside the hinge in its way. */
static bool spreads(const plas_path *path, candidate newcomer, double resistance, obstacle first) {
    const plas_site *site = &path->sites[newcomer.hinge.site];
    return path->options.second_order && site->kind < PLAS_SITE_BAR && site->leeway < MOST_LEEWAY &&
           newcomer.rate < resistance * first.flow;
}

/* Makes the last hinge of its member flow until that settles its own rate, or closes another hinge,
 * or shows that the frame gives way. */
static plas_status push_hinge(plas_path *path, int m, candidate *newcomer) {
    plas_path_member *member = &path->members[m];
    plas_status status = try_first_order_flow(path, m);
    if (status != PLAS_OK)
        return status;
    int rows = member->releases + member->count;
    double share = plas_elastic_share(&path->system, path->response);
    bool mechanism = share < MECHANISM || rows > PLAS_BASIC;
    double noise = rate_tolerance(path) + (mechanism ? 10 * fmin(share, MECHANISM) : 0);
    if (mechanism && find_obstacle(path, noise, false).member < 0)
        return give_way(path, m, noise, true);
    if (path->options.second_order && (status = solve_response(path, &path->system, m)) != PLAS_OK)
        return status;
    double resistance = -path->system.outputs[PLAS_LOCALS * m + PLAS_DEFORMATIONS + rows - 1];
    double enough = mechanism || resistance <= 0 ? INFINITY : fmax(newcomer->rate, 0) / resistance;
    obstacle first = find_obstacle(path, noise, false);
    if (mechanism && first.member >= 0 && spreads(path, *newcomer, resistance, first)) {
        path->sites[newcomer->hinge.site].leeway += LEEWAY_STEP;
        return close_hinge(path, m, member->count - 1, false);
    }
    if (first.flow < enough) {
        add_response(path, first.flow);
        newcomer->rate -= first.flow * resistance;
        return close_hinge(path, first.member, first.hinge, first.member == m);
    }
    if (isinf(enough))
        return give_way(path, m, noise, mechanism);
    add_response(path, enough);
    path->system.tangents[m].driven = false;
    path->stale = true;
    return PLAS_OK;
}

static plas_status open_hinge(plas_path *path, candidate newcomer, int *pivots) {
    int m = path->sites[newcomer.hinge.site].member;
    path->members[m].hinges[path->members[m].count++] = newcomer.hinge;
    path->changed = true;
    plas_status status = refresh_member(path, m, true);
    while (status == PLAS_OK && path->system.tangents[m].driven) {
        if (path->stale)
            factorise(path);
        status = --*pivots < 0 ? PLAS_NO_CONVERGENCE : push_hinge(path, m, &newcomer);
    }
    return status;
}

static void mark_yielded(plas_path *path) {
    double leaving = -10 * rate_tolerance(path) * path->rate_scale;
    for (plas_site *site = path->sites; site < path->sites + path->site_count; site++)
        if (site->yielded &&
            (site->excess < -PLAS_AT_YIELD || !site->inside ||
             (path->end == PLAS_PATH_ARRIVED && site->rate * site->unit < leaving)))
            site->yielded = false;
    for (int m = 0; m < path->frame->member_count; m++)
        for (int h = 0; h < path->members[m].count; h++)
            path->sites[path->members[m].hinges[h].site].yielded = true;
}

plas_status plas_path_find_rates(plas_path *path) {
    /* Each site should open or close but a few times. */
    int pivots = 100 + 4 * path->site_count;
    plas_status status = PLAS_OK;
    while (status == PLAS_OK && path->end == PLAS_PATH_ARRIVED) {
        if (--pivots < 0)
            return PLAS_NO_CONVERGENCE;
        if (!plas_keep_going(path->context, 0))
            return PLAS_INTERRUPTED;
        if (path->stale && !factorise(path)) {
            path->end = PLAS_PATH_BUCKLED;
            break;
        }
        status = solve_rates(path);
        if (status == PLAS_OK)
            status = close_reversing_hinges(path);
        if (status != PLAS_OK || path->stale)
            continue;
        candidate best;
        status = find_candidate(path, &best);
        if (status != PLAS_OK || best.rate == 0)
            break;
        status = open_hinge(path, best, &pivots);
        if (path->jumped && path->options.second_order)
            return status;
    }
    if (status == PLAS_OK)
        mark_yielded(path);
    return status;
}
