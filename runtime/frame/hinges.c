/* Turns the sites of a path into the hinges that a user sees. One hinge may be several sites: both
 * sides of a load or a knee, and the end and then the span of a stretch that it moves into. */
#include "runtime/frame/hinges.h"

#include "runtime/frame/path_internal.h"
#include "runtime/frame/state_internal.h"

#include <math.h>
#include <stdlib.h>

/* Sites closer than this share of their member's length are one hinge. */
static const double SAME_PLACE = 1e-3;
/* Unloading from within this share of the collapse factor is unloading from collapse. */
static const double SAME_FACTOR = 1e-8;

typedef struct {
    int site; /* the one that stands for it */
    int open; /* how many of its sites are at yield */
    double at;
} place;

typedef struct {
    plas_path path;
    plas_hinges *result;
    plas_gauge gauge;
    plas_member_view view;
    plas_frame_state *state;
    bool fresh;    /* the state is the path's present one */
    int *place_of; /* for each site, or -1 */
    bool *counted; /* the site is among its place's open ones */
    int *joined;   /* for each node, the ends of members that are not pinned to it */
    place *places;
    int place_count, event_room;
} trace;

static plas_status station_at(trace *t, int member, int stretch, double at, plas_station *station) {
    plas_status status = t->fresh ? PLAS_OK : plas_path_export(&t->path, t->state);
    t->fresh = true;
    if (status == PLAS_OK)
        status = plas_member_view_set(&t->view, member);
    if (status == PLAS_OK)
        *station =
            plas_member_view_at(&t->view, plas_curve_piece_at(&t->view.curve, stretch, at), at);
    return status;
}

static plas_status read_gauge(trace *t, double *displacement) {
    const plas_gauge *gauge = &t->gauge;
    const plas_loading *loading = t->state->loading;
    const plas_member *member = &t->path.frame->members[gauge->member];
    int stretch = plas_stretch_at(loading, gauge->member, gauge->at, false);
    plas_station station = {0};
    plas_status status =
        station_at(t, gauge->member, stretch - loading->first[gauge->member], gauge->at, &station);
    int node = gauge->at > 0 ? member->to : member->from;
    *displacement = station.ux * gauge->dx + station.uy * gauge->dy +
                    t->state->displacements[PLAS_NODE_DOFS * node + PLAS_RZ] * gauge->drz;
    return status;
}

/* `where` is NULL for an event of the whole frame. */
static plas_status add_event(trace *t, plas_event_kind kind, const place *where) {
    plas_hinges *result = t->result;
    if (result->event_count == t->event_room) {
        t->event_room = 2 * t->event_room + 16;
        plas_event *events = realloc(result->events, t->event_room * sizeof *events);
        if (!events)
            return PLAS_NO_MEMORY;
        result->events = events;
    }
    plas_station s = {.member = -1, .at = NAN, .x = NAN, .y = NAN, .N = NAN, .M = NAN};
    const plas_site *site = where ? &t->path.sites[where->site] : NULL;
    plas_status status = site ? station_at(t, site->member, site->stretch, where->at, &s) : PLAS_OK;
    plas_event *event = &result->events[result->event_count++];
    *event =
        (plas_event){kind, t->path.level[PLAS_SCALED], s.member, s.at, s.x, s.y, s.N, s.M, NAN};
    if (kind <= PLAS_EVENT_YIELD && isnan(result->factor_first))
        result->factor_first = event->factor;
    return status == PLAS_OK ? read_gauge(t, &event->displacement) : status;
}

static int flowing_hinge(const plas_path *path, int site) {
    const plas_path_member *member = &path->members[path->sites[site].member];
    for (int h = 0; h < member->count; h++)
        if (member->hinges[h].site == site)
            return h;
    return -1;
}

static double position_of(const plas_path *path, int site) {
    int hinge = flowing_hinge(path, site);
    return hinge < 0 ? path->sites[site].at
                     : path->members[path->sites[site].member].hinges[hinge].at;
}

/* The node at which a site lies, if just two members pass a moment there; or -1. */
static int knee_at(const trace *t, const plas_site *site, double at) {
    const plas_member *member = &t->path.frame->members[site->member];
    double far = at / t->path.system.axes[site->member].length;
    int node = far < SAME_PLACE ? member->from : far > 1 - SAME_PLACE ? member->to : -1;
    return node >= 0 && t->joined[node] == 2 && !plas_member_pinned(member, far > 0.5) ? node : -1;
}

static bool same_place(const trace *t, const plas_site *site, double at, const place *known) {
    const plas_site *other = &t->path.sites[known->site];
    if (site->kind >= PLAS_SITE_BAR || other->kind >= PLAS_SITE_BAR)
        return site == other;
    /* At the squash load a section is at yield for both signs of moment. */
    bool squashed = known->open > 0 && other->yielded && site->stretch == other->stretch;
    if (site->member == other->member)
        return (site->sign == other->sign || squashed) &&
               fabs(at - known->at) < SAME_PLACE * t->path.system.axes[site->member].length;
    int knee = knee_at(t, site, at);
    return known->open > 0 && knee >= 0 && knee == knee_at(t, other, known->at);
}

/* Open places come first; then the site's own, which may have moved since it closed. */
static int find_place(trace *t, int s) {
    const plas_site *site = &t->path.sites[s];
    double at = position_of(&t->path, s);
    int found = t->place_of[s];
    for (int i = 0; i < t->place_count; i++)
        if ((t->places[i].open > 0 || found < 0) && same_place(t, site, at, &t->places[i]))
            found = i;
    if (found < 0)
        t->places[found = t->place_count++] = (place){0};
    if (t->places[found].open == 0)
        t->places[found] = (place){.site = s, .at = at};
    return found;
}

/* Keeps each place with the site that flows there. */
static void follow_places(trace *t) {
    for (int m = 0; m < t->path.frame->member_count; m++) {
        for (int h = 0; h < t->path.members[m].count; h++) {
            const plas_hinge *hinge = &t->path.members[m].hinges[h];
            if (!t->counted[hinge->site])
                continue;
            t->places[t->place_of[hinge->site]].site = hinge->site;
            t->places[t->place_of[hinge->site]].at = hinge->at;
        }
    }
}

static plas_event_kind event_of(const plas_site *site) {
    if (site->kind == PLAS_SITE_SLACK)
        return site->yielded ? PLAS_EVENT_SLACK : PLAS_EVENT_TAUT;
    if (!site->yielded)
        return PLAS_EVENT_CLOSE;
    return site->kind == PLAS_SITE_BAR ? PLAS_EVENT_YIELD : PLAS_EVENT_HINGE;
}

static plas_status observe(plas_path *path, void *data) {
    trace *t = data;
    plas_status status = PLAS_OK;
    t->fresh = false;
    for (int s = 0; s < path->site_count; s++)
        if (t->counted[s] && t->places[t->place_of[s]].site == s)
            t->places[t->place_of[s]].at = position_of(path, s);
    for (int opening = 1; opening >= 0; opening--) {
        for (int s = 0; s < path->site_count && status == PLAS_OK; s++) {
            if (path->sites[s].yielded != opening || t->counted[s] == opening)
                continue;
            if (opening)
                t->place_of[s] = find_place(t, s);
            place *own = &t->places[t->place_of[s]];
            t->counted[s] = opening;
            own->open += opening ? 1 : -1;
            if (own->open == opening)
                status = add_event(t, event_of(&path->sites[s]), own);
        }
    }
    follow_places(t);
    return status;
}

static plas_status list_hinges(trace *t) {
    plas_hinges *result = t->result;
    plas_hinge_record *records = result->hinges = calloc(t->place_count + 1, sizeof *records);
    if (!records)
        return PLAS_NO_MEMORY;
    for (int s = 0; s < t->path.site_count; s++) {
        const plas_site *site = &t->path.sites[s];
        if (t->place_of[s] < 0)
            continue;
        const plas_site *named = &t->path.sites[t->places[t->place_of[s]].site];
        if (site->kind < PLAS_SITE_BAR)
            records[t->place_of[s]].rotation +=
                (site->member == named->member ? site : named)->sign * site->flow;
        records[t->place_of[s]].extension += site->extension;
    }
    t->fresh = false;
    for (int i = 0; i < t->place_count; i++) {
        const plas_site *site = &t->path.sites[t->places[i].site];
        plas_station s;
        plas_status status = station_at(t, site->member, site->stretch, t->places[i].at, &s);
        if (status != PLAS_OK)
            return status;
        if (site->kind != PLAS_SITE_SLACK)
            records[result->hinge_count++] = (plas_hinge_record){s.member,
                                                                 s.at,
                                                                 s.x,
                                                                 s.y,
                                                                 s.N,
                                                                 s.M,
                                                                 records[i].rotation,
                                                                 records[i].extension,
                                                                 t->places[i].open > 0};
    }
    return PLAS_OK;
}

static plas_status start_trace(trace *t, const plas_frame *frame,
                               const plas_hinges_options *options, plas_context *context) {
    plas_path_options rules = {.rule = PLAS_YIELD_PLASTIC,
                               .interaction = options->interaction,
                               .second_order = options->second_order,
                               .observe = observe,
                               .data = t};
    plas_status status = plas_path_create(&t->path, frame, rules, context);
    if (status == PLAS_OK)
        status = plas_frame_state_allocate(frame, 0, 0, true, &t->state);
    if (status != PLAS_OK)
        return status;
    int sites = t->path.site_count;
    t->view.state = t->state;
    t->gauge = options->gauge ? *options->gauge : plas_gauge_at_load(frame);
    t->place_of = calloc(sites + 1, sizeof *t->place_of);
    t->counted = calloc(sites + 1, sizeof *t->counted);
    t->places = calloc(sites + 1, sizeof *t->places);
    t->joined = calloc(frame->node_count, sizeof *t->joined);
    if (!t->place_of || !t->counted || !t->places || !t->joined)
        return PLAS_NO_MEMORY;
    for (int s = 0; s < sites; s++)
        t->place_of[s] = -1;
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++) {
        t->joined[m->from] += !plas_member_pinned(m, 0);
        t->joined[m->to] += !plas_member_pinned(m, 1);
    }
    /* A support or a couple parts the moments on the two sides. */
    for (int i = 0; i < frame->node_count; i++) {
        int turn = PLAS_NODE_DOFS * i + PLAS_RZ;
        if (frame->nodes[i].held[PLAS_RZ] || frame->nodes[i].spring[PLAS_RZ] > 0 ||
            t->path.loads[0]->nodal[turn] != 0 || t->path.loads[1]->nodal[turn] != 0)
            t->joined[i] = 0;
    }
    return PLAS_OK;
}

static void end_trace(trace *t) {
    plas_path_free(&t->path);
    plas_frame_state_free(t->state);
    plas_curve_free(&t->view.curve);
    free(t->place_of);
    free(t->counted);
    free(t->places);
    free(t->joined);
}

static plas_status mark(trace *t, plas_event_kind kind) {
    t->fresh = false;
    return add_event(t, kind, NULL);
}

/* Loads up to `peak`, or to collapse if that comes first. */
static plas_status load(trace *t, double peak) {
    plas_path *path = &t->path;
    plas_hinges *result = t->result;
    plas_status status = plas_path_follow(path, PLAS_CONSTANT, 1);
    if (status == PLAS_OK && path->end == PLAS_PATH_ARRIVED)
        status = plas_path_follow(path, PLAS_SCALED, peak);
    if (status != PLAS_OK || path->end == PLAS_PATH_ARRIVED || path->end == PLAS_PATH_ENDLESS)
        return status;
    if (path->level[PLAS_SCALED] == 0 || path->end == PLAS_PATH_DISTORTED)
        return plas_path_fall_short(path);
    result->factor = path->level[PLAS_SCALED];
    result->mechanism = path->end == PLAS_PATH_MECHANISM;
    result->gradual = path->gradual && result->mechanism;
    result->buckled = path->gradual && !result->mechanism ? path->culprit : -1;
    bool marked =
        result->event_count > 0 && result->events[result->event_count - 1].factor == result->factor;
    return marked ? PLAS_OK : mark(t, PLAS_EVENT_COLLAPSE);
}

static plas_status unload(trace *t) {
    plas_status status = mark(t, PLAS_EVENT_REVERSE);
    if (status == PLAS_OK)
        status = plas_path_follow(&t->path, PLAS_SCALED, 0);
    if (status == PLAS_OK && t->path.end != PLAS_PATH_ARRIVED)
        return plas_fail(
            t->path.context, PLAS_COLLAPSE,
            (plas_fault){"the structure collapses while unloading, at a factor of {value}",
                         "unload from a lower factor", .value = t->path.level[PLAS_SCALED]});
    return status == PLAS_OK ? mark(t, PLAS_EVENT_UNLOADED) : status;
}

static plas_status run(const plas_frame *frame, const plas_hinges_options *options, double peak,
                       bool unloading, plas_hinges *result, plas_context *context) {
    *result = (plas_hinges){.factor = NAN, .factor_first = NAN, .buckled = -1};
    trace t = {.result = result};
    plas_status status = start_trace(&t, frame, options, context);
    if (status == PLAS_OK)
        status = load(&t, peak);
    if (status == PLAS_OK && unloading)
        status = unload(&t);
    if (status == PLAS_OK)
        status = list_hinges(&t);
    if (status == PLAS_OK)
        status = plas_path_state(&t.path, &result->state);
    end_trace(&t);
    return status;
}

static plas_status check(const plas_frame *frame, const plas_hinges_options *options,
                         plas_context *context) {
    int needs = PLAS_NEED_STIFFNESS | PLAS_NEED_STRENGTH |
                (options->interaction == PLAS_INTERACTION_NONE ? 0 : PLAS_NEED_SQUASH);
    plas_status status = plas_frame_check(frame, context);
    if (status == PLAS_OK)
        status = plas_frame_require(frame, needs, context);
    if (status == PLAS_OK)
        status = plas_frame_require_scaled_load(frame, context);
    const plas_gauge *gauge = options->gauge;
    if (status == PLAS_OK && gauge &&
        (gauge->member < 0 || gauge->member >= frame->member_count ||
         !(gauge->at >= 0 && gauge->at <= plas_member_axis(frame, gauge->member).length)))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the gauge is off the frame"});
    return status;
}

/* The path to collapse is known; this replaces it by the one that unloads. */
static plas_status run_unloading(const plas_frame *frame, const plas_hinges_options *options,
                                 plas_hinges *hinges, plas_context *context) {
    plas_hinges whole = *hinges;
    if (options->unload_at > whole.factor * (1 + SAME_FACTOR))
        return plas_fail(context, PLAS_COLLAPSE,
                         (plas_fault){"the structure collapses at a factor of {value}, before it "
                                      "can be unloaded",
                                      "unload from that factor or a lower one",
                                      .value = whole.factor});
    bool from_collapse = options->unload_at >= whole.factor * (1 - SAME_FACTOR);
    plas_hinges_free(hinges);
    plas_status status =
        run(frame, options, from_collapse ? INFINITY : options->unload_at, true, hinges, context);
    hinges->factor = whole.factor;
    hinges->factor_first = whole.factor_first;
    hinges->mechanism = whole.mechanism;
    hinges->gradual = whole.gradual;
    hinges->buckled = whole.buckled;
    return status;
}

plas_status plas_trace_hinges(const plas_frame *frame, const plas_hinges_options *options,
                              plas_hinges *hinges, plas_context *context) {
    *hinges = (plas_hinges){0};
    plas_status status = check(frame, options, context);
    if (status == PLAS_OK)
        status = run(frame, options, INFINITY, false, hinges, context);
    if (status == PLAS_OK && options->unload_at > 0)
        status = run_unloading(frame, options, hinges, context);
    else if (status == PLAS_OK && isnan(hinges->factor))
        status = plas_fail(
            context, PLAS_OUT_OF_RANGE,
            (plas_fault){.reason = "no load factor forms a mechanism: the scaled loads "
                                   "go to the supports without bending anything that can yield",
                         .remedy = "to let axial force yield the members, use "
                                   "interaction=exact or make them type=truss"});
    if (status != PLAS_OK)
        plas_hinges_free(hinges);
    return status;
}

void plas_hinges_free(plas_hinges *hinges) {
    free(hinges->events);
    free(hinges->hinges);
    plas_frame_state_free(hinges->state);
    *hinges = (plas_hinges){0};
}
