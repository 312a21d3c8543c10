/* The forces in one member of a path, and how near its sites are to yield. */
#include "runtime/frame/path_internal.h"

#include "runtime/core/numeric.h"
#include "runtime/section/section.h"

#include <math.h>
#include <string.h>

/* Of a rotation, for differences in second order. The forces are linear in all but N, so the
 * error is that of round-off. */
static const double NUDGE = 1e-8;

static int stretch_count(const plas_path *path, int m) {
    return path->loads[0]->first[m + 1] - path->loads[0]->first[m];
}

static void combine_stretches(plas_path *path, int m, const double level[2]) {
    const plas_stretch *a = path->loads[0]->stretches + path->loads[0]->first[m];
    const plas_stretch *b = path->loads[1]->stretches + path->loads[1]->first[m];
    for (int i = 0, count = stretch_count(path, m); i < count; i++)
        path->stretches[i] = (plas_stretch){.from = a[i].from,
                                            .to = a[i].to,
                                            .N = level[0] * a[i].N + level[1] * b[i].N,
                                            .dN = level[0] * a[i].dN + level[1] * b[i].dN,
                                            .M = level[0] * a[i].M + level[1] * b[i].M,
                                            .dM = level[0] * a[i].dM + level[1] * b[i].dM,
                                            .p = level[0] * a[i].p + level[1] * b[i].p};
}

/* The first-order forces, which are linear in the deformations and the levels. */
static void probe_linear(plas_path *path, int m, const double *v, const double level[2],
                         plas_probe *probe) {
    const plas_tangent *t = &path->system.tangents[m];
    const plas_basic_forces *fixed = path->members[m].fixed;
    *probe = (plas_probe){path,
                          m,
                          false,
                          {t->axial * v[PLAS_STRETCH],
                           t->direct * v[PLAS_TURN_START] + t->cross * v[PLAS_TURN_END] +
                               level[0] * fixed[0].M_start + level[1] * fixed[1].M_start,
                           t->cross * v[PLAS_TURN_START] + t->direct * v[PLAS_TURN_END] +
                               level[0] * fixed[0].M_end + level[1] * fixed[1].M_end}};
    combine_stretches(path, m, level);
}

/* For the sake of second order, all that a site has turned acts at its centre. Each kink holds the
 * number of its site in place of its member. */
static int list_kinks(plas_path *path, int m, const double *change, double times) {
    const plas_path_member *member = &path->members[m];
    int count = 0;
    for (int s = member->first_site; s < member->end_site; s++) {
        const plas_site *site = &path->sites[s];
        double flow = site->flow, at = site->centre;
        for (int h = 0; change && h < member->count; h++) {
            double more = times * change[PLAS_DEFORMATIONS + member->releases + h];
            if (member->hinges[h].site != s || more == 0)
                continue;
            at += (member->hinges[h].at - at) * fabs(more) / (fabs(flow) + fabs(more));
            flow += more;
        }
        if (flow == 0 || at <= 0 || at >= path->system.axes[m].length)
            continue;
        int i = count++;
        for (; i > 0 && path->kinks[i - 1].at > at; i--)
            path->kinks[i] = path->kinks[i - 1];
        path->kinks[i] = (plas_kink){s, at, site->sign * flow};
    }
    return count;
}

plas_status plas_probe_member(plas_path *path, int member, const double *change, double times,
                              double later, plas_probe *probe) {
    const double *now = plas_locals(&path->system, path->state, member);
    double v[PLAS_DEFORMATIONS];
    for (int i = 0; i < PLAS_DEFORMATIONS; i++)
        v[i] = change ? now[i] + times * change[i] : now[i];
    double level[] = {path->level[0] + later * path->pace[0],
                      path->level[1] + later * path->pace[1]};
    probe_linear(path, member, v, level, probe);
    if (!path->options.second_order)
        return PLAS_OK;
    const plas_member *own = &path->frame->members[member];
    double length = path->system.axes[member].length, N = probe->forces[PLAS_STRETCH];
    probe->forces[PLAS_CHORD] = N * length * v[PLAS_CHORD];
    if (own->type != PLAS_MEMBER_FRAME)
        return PLAS_OK;
    plas_beam_column bent = {.stretches = path->stretches,
                             .stretch_count = stretch_count(path, member),
                             .length = length,
                             .EI = own->section->EI,
                             .second_order = true,
                             .N = N,
                             .bow = own->bow,
                             .turn_start = v[PLAS_TURN_START],
                             .turn_end = v[PLAS_TURN_END],
                             .chord = v[PLAS_CHORD],
                             .kinks = path->kinks,
                             .kink_count = list_kinks(path, member, change, times)};
    plas_status status = plas_curve_solve(&path->curve, &bent);
    if (status == PLAS_TOO_LARGE)
        path->culprit = member;
    probe->bent = true;
    probe->forces[PLAS_TURN_START] = path->curve.M_start;
    probe->forces[PLAS_TURN_END] = path->curve.M_end;
    probe->forces[PLAS_CHORD] = path->curve.sway;
    return status;
}

/* `piece` counts only in second order; -1 there to have it found. */
static inline plas_curve_point forces_at(const plas_probe *probe, int stretch, int piece,
                                         double at) {
    const plas_path *path = probe->path;
    if (probe->bent)
        return plas_curve_at(
            &path->curve, piece < 0 ? plas_curve_piece_at(&path->curve, stretch, at) : piece, at);
    const plas_stretch *s = &path->stretches[stretch];
    const double *f = probe->forces;
    double d = at - s->from;
    double shear =
        (f[PLAS_TURN_END] - f[PLAS_TURN_START]) / path->system.axes[probe->member].length;
    return (plas_curve_point){.N = f[PLAS_STRETCH] + s->N + s->dN * d,
                              .M = f[PLAS_TURN_START] + shear * at + s->M +
                                   (s->dM + s->p * d / 2) * d,
                              .dM = shear + s->dM + s->p * d};
}

static const plas_capacity_side *side_of(const plas_probe *probe, const plas_site *site) {
    return &probe->path->members[site->member].capacity->sides[site->sign > 0];
}

static plas_reading read_at(const plas_probe *probe, const plas_site *site, int branch, double at) {
    plas_curve_point point = forces_at(probe, site->stretch, -1, at);
    plas_capacity_node capacity = plas_capacity_at(side_of(probe, site), branch, point.N);
    double far = at / probe->path->system.axes[site->member].length;
    return (plas_reading){.at = at,
                          .excess = site->sign * point.M - capacity.M - site->leeway * site->unit,
                          .normal = {-capacity.slope, site->sign * (1 - far), site->sign * far},
                          .inside = true};
}

typedef struct {
    const plas_probe *probe;
    const plas_site *site;
    int branch, piece;
} span_search;

/* The slope of the excess along the member. In tension a kink puts a notch in the peak that made
 * it, which would split the hinge in two; so the site's own kink is then left out. */
static double excess_slope(double at, void *data) {
    const span_search *search = data;
    const plas_site *site = search->site;
    const plas_path *path = search->probe->path;
    plas_curve_point point = forces_at(search->probe, site->stretch, search->piece, at);
    double slope = site->sign * point.dM, dN = path->stretches[site->stretch].dN;
    for (int i = 0; search->probe->bent && point.N > 0 && i < path->curve.member.kink_count; i++) {
        const plas_kink *kink = &path->kinks[i];
        const plas_curve_piece *piece = &path->curve.pieces[search->piece];
        if (kink->member == site - path->sites)
            slope -= point.N * site->sign * kink->rotation *
                     (piece->from + piece->to > 2 * kink->at ? 0.5 : -0.5);
    }
    if (dN != 0)
        slope -= plas_capacity_at(side_of(search->probe, site), search->branch, point.N).slope * dN;
    return slope;
}

static void keep_higher(plas_reading *best, plas_reading reading) {
    if (!best->inside || reading.excess > best->excess)
        *best = reading;
}

/* The highest peak inside the stretch. With none, the nearer end stands in, and its excess is
 * lowered by its slope: so the excess is continuous as a peak comes in. */
static plas_reading read_span(const plas_probe *probe, const plas_site *site, int branch,
                              bool flowing) {
    const plas_path *path = probe->path;
    const plas_stretch *stretch = &path->stretches[site->stretch];
    plas_reading best = {.at = stretch->from, .excess = -site->unit};
    if (!probe->bent && !flowing && stretch->dN == 0 && site->sign * stretch->p >= 0)
        return best;
    bool straight =
        !probe->bent && (stretch->dN == 0 || !path->members[site->member].capacity->curved);
    span_search search = {probe, site, branch, 0};
    if (probe->bent)
        search.piece = plas_curve_piece_at(&path->curve, site->stretch, stretch->from);
    double first = NAN, last = NAN;
    int last_piece =
        probe->bent ? plas_curve_piece_at(&path->curve, site->stretch, stretch->to) : 0;
    for (; search.piece <= last_piece; search.piece++) {
        double from = probe->bent ? path->curve.pieces[search.piece].from : stretch->from;
        double to = probe->bent ? path->curve.pieces[search.piece].to : stretch->to;
        double before = last, after = excess_slope(from, &search), at;
        first = isnan(first) ? after : first;
        last = excess_slope(to, &search);
        if (before > 0 && after <= 0)
            keep_higher(&best, read_at(probe, site, branch, from));
        if (!(after > 0 && last <= 0))
            continue;
        if (straight || plas_root(excess_slope, &search, from, to, 1e-14, &at) != PLAS_OK)
            at = from + (to - from) * after / (after - last);
        keep_higher(&best, read_at(probe, site, branch, at));
    }
    if (best.inside)
        return best;
    plas_reading ends[] = {read_at(probe, site, branch, stretch->from),
                           read_at(probe, site, branch, stretch->to)};
    if (!flowing) {
        ends[0].excess -= fabs(first) * (stretch->to - stretch->from);
        ends[1].excess -= fabs(last) * (stretch->to - stretch->from);
    }
    best = ends[ends[1].excess > ends[0].excess];
    best.inside = false;
    return best;
}

static plas_reading read_bar(const plas_probe *probe, const plas_site *site) {
    double length = probe->path->system.axes[site->member].length;
    double strength = site->kind == PLAS_SITE_BAR ? site->unit : 0;
    return (plas_reading){.at = length / 2,
                          .excess = site->sign * probe->forces[PLAS_STRETCH] * length - strength,
                          .normal = {site->sign * length},
                          .inside = true};
}

int plas_find_hinge(const plas_path_member *member, int site, int branch) {
    for (int h = 0; h < member->count; h++)
        if (member->hinges[h].site == site && member->hinges[h].branch == branch)
            return h;
    return -1;
}

plas_reading plas_read_site(const plas_probe *probe, const plas_site *site, int branch) {
    const plas_path *path = probe->path;
    const plas_stretch *stretch = &path->stretches[site->stretch];
    if (site->kind >= PLAS_SITE_BAR)
        return read_bar(probe, site);
    if (site->kind != PLAS_SITE_SPAN)
        return read_at(probe, site, branch,
                       site->kind == PLAS_SITE_START ? stretch->from : stretch->to);
    int hinge = plas_find_hinge(&path->members[site->member], (int)(site - path->sites), branch);
    return read_span(probe, site, branch, hinge >= 0);
}

void plas_site_branches(const plas_probe *probe, const plas_site *site, int *low, int *high) {
    *low = *high = 0;
    if (site->kind >= PLAS_SITE_BAR || side_of(probe, site)->branches == 1)
        return;
    const plas_capacity_side *side = side_of(probe, site);
    const plas_stretch *stretch = &probe->path->stretches[site->stretch];
    double start = probe->forces[PLAS_STRETCH] + stretch->N;
    double end = start + stretch->dN * (stretch->to - stretch->from);
    *low = plas_capacity_branch(side, fmin(start, end));
    *high = plas_capacity_branch(side, fmax(start, end));
    *low -= *low > 0;
    *high += *high + 1 < side->branches;
}

void plas_survey(const plas_probe *probe, const double *change, double times, plas_site *sites) {
    const plas_path *path = probe->path;
    const plas_path_member *member = &path->members[probe->member];
    for (int s = member->first_site; s < member->end_site; s++) {
        const plas_site *site = &path->sites[s];
        plas_reading worst = {.at = site->at, .excess = -INFINITY};
        int low, high;
        plas_site_branches(probe, site, &low, &high);
        for (int branch = low; branch <= high; branch++) {
            int hinge = plas_find_hinge(member, s, branch);
            if (hinge < 0) {
                plas_reading reading = plas_read_site(probe, site, branch);
                worst = reading.excess > worst.excess ? reading : worst;
            } else if (site->kind == PLAS_SITE_SLACK) {
                /* What a slack cable waits for is the end of its gap. */
                double length = path->system.axes[probe->member].length, gap = site->flow;
                gap += change ? times * change[PLAS_DEFORMATIONS + hinge] : 0;
                worst.excess = -gap * path->system.tangents[probe->member].axial * length * length;
            }
        }
        sites[s].excess = worst.excess / site->unit;
        sites[s].at = worst.at;
        sites[s].inside = worst.inside;
    }
}

/* The outputs with each hinge held at its place and on the tangent of its capacity. */
static void read_outputs(const plas_probe *probe, const plas_hinge *hinges, int count,
                         double *outputs) {
    memcpy(outputs, probe->forces, sizeof probe->forces);
    for (int h = 0; h < count; h++) {
        const plas_site *site = &probe->path->sites[hinges[h].site];
        plas_curve_point point = forces_at(probe, site->stretch, -1, hinges[h].at);
        outputs[PLAS_DEFORMATIONS + h] =
            hinges[h].normal[0] * point.N + (site->kind < PLAS_SITE_BAR ? site->sign * point.M : 0);
    }
}

/* The size of a change, as a rotation, for choosing the step of a difference. */
static double change_size(plas_path *path, int m, const double *rates, bool loaded) {
    const plas_tangent *tangent = &path->system.tangents[m];
    double length = path->system.axes[m].length, size = 0;
    double force = fabs(tangent->axial * rates[PLAS_STRETCH]), moment = 0;
    for (int i = PLAS_TURN_START; i < PLAS_LOCALS; i++)
        size = fmax(size, fabs(rates[i]));
    combine_stretches(path, m, path->pace);
    for (int i = 0; loaded && i < stretch_count(path, m); i++) {
        const plas_stretch *s = &path->stretches[i];
        double d = s->to - s->from;
        force = fmax(force, fabs(s->N) + fabs(s->dN) * d);
        moment = fmax(moment, fabs(s->M) + (fabs(s->dM) + fabs(s->p) * d) * d);
    }
    const double *now = plas_locals(&path->system, path->state, m);
    double stiffness = tangent->direct / 4 + fabs(tangent->axial * now[PLAS_STRETCH]) * length;
    double turned = fabs(now[PLAS_TURN_START]) + fabs(now[PLAS_TURN_END]) + fabs(now[PLAS_CHORD]);
    return fmax(fmax(size, moment / stiffness) / (1 + 100 * turned),
                force * length / (10 * stiffness));
}

/* By a difference from `base`, the outputs at the present state. */
static plas_status difference(plas_path *path, int m, const double *rates, bool loaded,
                              const plas_hinge *hinges, int count, const double *base,
                              double *outputs) {
    double size = change_size(path, m, rates, loaded), step = size > 0 ? NUDGE / size : 0;
    memset(outputs, 0, (PLAS_DEFORMATIONS + count) * sizeof *outputs);
    if (step == 0)
        return PLAS_OK;
    plas_probe probe;
    plas_status status = plas_probe_member(path, m, rates, step, loaded ? step : 0, &probe);
    if (status != PLAS_OK)
        return status;
    read_outputs(&probe, hinges, count, outputs);
    for (int i = 0; i < PLAS_DEFORMATIONS + count; i++)
        outputs[i] = (outputs[i] - base[i]) / step;
    outputs[PLAS_STRETCH] = path->system.tangents[m].axial * rates[PLAS_STRETCH];
    return PLAS_OK;
}

static bool bends_in_second_order(const plas_path *path, int m) {
    return path->options.second_order && path->frame->members[m].type == PLAS_MEMBER_FRAME;
}

plas_status plas_member_rates(plas_path *path, int member, const double *rates, bool loaded,
                              const plas_hinge *hinges, int count, double *outputs) {
    plas_probe probe;
    if (!bends_in_second_order(path, member)) {
        probe_linear(path, member, rates, loaded ? path->pace : (double[2]){0}, &probe);
        read_outputs(&probe, hinges, count, outputs);
        return PLAS_OK;
    }
    double base[PLAS_LOCALS];
    plas_status status = plas_probe_member(path, member, NULL, 0, 0, &probe);
    if (status != PLAS_OK)
        return status;
    read_outputs(&probe, hinges, count, base);
    return difference(path, member, rates, loaded, hinges, count, base, outputs);
}

void plas_linearise_first_order(const plas_path *path, plas_system *system, int member,
                                bool driven) {
    plas_tangent_reset(system, member);
    for (int h = 0; h < path->members[member].count; h++)
        plas_tangent_add_hinge(&system->tangents[member], path->members[member].hinges[h].normal);
    system->tangents[member].driven = driven;
}

/* Puts the outputs of the releases before those of the hinges. */
static void insert_releases(const plas_path *path, int m, double *outputs) {
    const plas_path_member *member = &path->members[m];
    double *rows = outputs + PLAS_DEFORMATIONS;
    memmove(rows + member->releases, rows, member->count * sizeof *rows);
    for (int h = 0; h < member->releases; h++)
        rows[h] =
            outputs[path->system.tangents[m].normal[h][1] > 0 ? PLAS_TURN_START : PLAS_TURN_END];
}

static plas_status linearise_bent(plas_path *path, int m, const plas_probe *probe) {
    const plas_path_member *member = &path->members[m];
    plas_tangent *tangent = &path->system.tangents[m];
    double base[PLAS_LOCALS], *drive = path->drive + PLAS_LOCALS * m;
    int size = PLAS_DEFORMATIONS + tangent->hinges;
    read_outputs(probe, member->hinges, member->count, base);
    for (int j = 0; j <= size; j++) {
        if (j >= PLAS_DEFORMATIONS && j < PLAS_DEFORMATIONS + member->releases)
            continue;
        double unit[PLAS_LOCALS + 1] = {0};
        unit[j] = j < size;
        plas_status status =
            difference(path, m, unit, j == size, member->hinges, member->count, base, drive);
        if (status != PLAS_OK)
            return status;
        insert_releases(path, m, drive);
        for (int i = 0; j < size && i < size; i++)
            tangent->jacobian[i][j] = drive[i];
    }
    return PLAS_OK;
}

plas_status plas_linearise(plas_path *path, int member, bool driven) {
    const plas_path_member *own = &path->members[member];
    plas_tangent *tangent = &path->system.tangents[member];
    plas_linearise_first_order(path, &path->system, member, driven);
    if (path->options.second_order) {
        plas_probe probe;
        plas_status status = plas_probe_member(path, member, NULL, 0, 0, &probe);
        if (status != PLAS_OK)
            return status;
        double length = path->system.axes[member].length, N = probe.forces[PLAS_STRETCH];
        tangent->buckled = probe.bent ? !path->curve.stable
                                      : plas_bar_buckles(&path->frame->members[member], length, N);
        if (probe.bent)
            return linearise_bent(path, member, &probe);
        double chord = plas_locals(&path->system, path->state, member)[PLAS_CHORD];
        tangent->jacobian[PLAS_CHORD][PLAS_CHORD] = N * length;
        tangent->jacobian[PLAS_CHORD][PLAS_STRETCH] = tangent->axial * length * chord;
    }
    double *drive = path->drive + PLAS_LOCALS * member;
    plas_status status = plas_member_rates(path, member, (double[PLAS_LOCALS]){0}, true,
                                           own->hinges, own->count, drive);
    insert_releases(path, member, drive);
    return status;
}
