/* Making a path, and reading its state. */
#include "runtime/frame/path_internal.h"

#include "runtime/frame/state_internal.h"
#include "runtime/section/section.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SITES_IN_STRETCH = 6 }; /* its start, span and end, for each sign */

typedef struct {
    uintptr_t section;
    int member;
} usage;

static int by_section(const void *left, const void *right) {
    const usage *a = left, *b = right;
    return (a->section > b->section) - (a->section < b->section);
}

/* One for each section that frame members use. */
static plas_status make_capacities(plas_path *path) {
    const plas_frame *frame = path->frame;
    usage *uses = calloc(frame->member_count, sizeof *uses);
    if (!uses)
        return PLAS_NO_MEMORY;
    int count = 0;
    for (int m = 0; m < frame->member_count && path->options.rule != PLAS_YIELD_NEVER; m++)
        if (frame->members[m].type == PLAS_MEMBER_FRAME)
            uses[count++] = (usage){(uintptr_t)frame->members[m].section, m};
    qsort(uses, count, sizeof *uses, by_section);
    plas_status status = PLAS_OK;
    for (int i = 0; i < count && status == PLAS_OK; i++) {
        const plas_section *section = frame->members[uses[i].member].section;
        if (i == 0 || uses[i].section != uses[i - 1].section) {
            plas_capacity *capacity = &path->capacities[path->capacity_count++];
            status = path->options.rule == PLAS_YIELD_FIRST_FIBRE
                         ? plas_capacity_first_yield(capacity, section)
                         : plas_capacity_plastic(capacity, section, path->options.interaction,
                                                 path->context);
        }
        path->members[uses[i].member].capacity = &path->capacities[path->capacity_count - 1];
        if (status == PLAS_TOO_LARGE)
            plas_fail(path->context, status,
                      (plas_fault){"the M-N curve of {member} has too many corners to follow",
                                   "use a section with fewer layers", .member = uses[i].member});
    }
    free(uses);
    return status;
}

static void add_site(plas_path *path, plas_site site) {
    site.excess = site.kind == PLAS_SITE_SLACK ? 0 : -1;
    site.inside = site.kind == PLAS_SITE_SLACK;
    path->sites[path->site_count++] = site;
}

/* `force` stands in for the strength of a cable that cannot yield. */
static void add_sites(plas_path *path, int m, double force) {
    const plas_member *own = &path->frame->members[m];
    const plas_capacity *capacity = path->members[m].capacity;
    int stretches = path->loads[0]->first[m + 1] - path->loads[0]->first[m];
    for (int i = 0; capacity && i < stretches * SITES_IN_STRETCH; i++)
        add_site(path, (plas_site){.kind = (plas_site_kind)(i % SITES_IN_STRETCH / 2),
                                   .member = m,
                                   .stretch = i / SITES_IN_STRETCH,
                                   .sign = i % 2 ? -1 : 1,
                                   .unit = capacity->moment});
    if (plas_member_bends(own))
        return;
    double length = path->system.axes[m].length;
    bool yields = path->options.rule != PLAS_YIELD_NEVER;
    if (yields)
        add_site(path, (plas_site){PLAS_SITE_BAR, m, .sign = 1, .unit = own->section->Np * length});
    if (own->type == PLAS_MEMBER_CABLE)
        add_site(path, (plas_site){PLAS_SITE_SLACK, m, .sign = -1,
                                   .unit = (yields ? own->section->Np : force) * length});
    else if (yields)
        add_site(path, (plas_site){PLAS_SITE_BAR, m, .sign = -1,
                                   .unit = own->section->Np_compression * length});
}

static double largest_load(const plas_path *path) {
    double largest = 0;
    for (int i = 0; i < path->system.dofs; i++)
        largest = fmax(largest, (fabs(path->loads[0]->nodal[i]) + fabs(path->loads[1]->nodal[i])) /
                                    (i % PLAS_NODE_DOFS == PLAS_RZ ? path->system.size : 1));
    return largest > 0 ? largest : 1;
}

static bool allocate(plas_path *path) {
    size_t members = path->frame->member_count, length = path->system.length;
    size_t stretches = path->loads[0]->first[members];
    size_t sites = path->options.rule == PLAS_YIELD_NEVER ? members : SITES_IN_STRETCH * stretches;
    path->state = calloc(5 * length, sizeof(double));
    path->drive = calloc(members, PLAS_LOCALS * sizeof(double));
    path->nodal = calloc(path->system.dofs, sizeof(double));
    path->members = calloc(2 * members, sizeof *path->members);
    path->sites = calloc(3 * sites, sizeof *path->sites);
    path->capacities = calloc(members, sizeof *path->capacities);
    path->stretches = calloc(stretches, sizeof *path->stretches);
    path->kinks = calloc(sites, sizeof *path->kinks);
    if (!path->state || !path->drive || !path->nodal || !path->members || !path->sites ||
        !path->capacities || !path->stretches || !path->kinks)
        return false;
    path->rates = path->state + length;
    path->increment = path->state + 2 * length;
    path->response = path->state + 3 * length;
    path->saved_state = path->state + 4 * length;
    path->saved_members = path->members + members;
    path->trial_sites = path->sites + sites;
    path->saved_sites = path->sites + 2 * sites;
    return true;
}

plas_status plas_path_create(plas_path *path, const plas_frame *frame, plas_path_options options,
                             plas_context *context) {
    *path = (plas_path){.frame = frame, .options = options, .context = context, .culprit = -1};
    plas_status status = plas_system_create(&path->system, frame);
    if (status == PLAS_OK && options.second_order)
        status = plas_system_create(&path->linear, frame);
    for (int i = 0; i < 2 && status == PLAS_OK; i++)
        if ((status = plas_loading_create(frame, &path->loads[i])) == PLAS_OK)
            plas_loading_set(path->loads[i], i == PLAS_CONSTANT, i == PLAS_SCALED);
    if (status == PLAS_OK)
        status = allocate(path) ? make_capacities(path) : PLAS_NO_MEMORY;
    if (status != PLAS_OK)
        return status;
    double force = largest_load(path);
    for (int m = 0; m < frame->member_count; m++) {
        plas_path_member *member = &path->members[m];
        member->first_site = path->site_count;
        add_sites(path, m, force);
        member->end_site = path->site_count;
        member->releases = path->system.tangents[m].hinges;
        member->near = frame->members[m].type == PLAS_MEMBER_CABLE;
        for (int i = 0; i < 2; i++)
            member->fixed[i] = plas_fixed_end_forces(path->loads[i], m);
    }
    return PLAS_OK;
}

void plas_path_free(plas_path *path) {
    plas_system_free(&path->system);
    plas_system_free(&path->linear);
    plas_loading_free(path->loads[0]);
    plas_loading_free(path->loads[1]);
    for (int i = 0; i < path->capacity_count; i++)
        plas_capacity_free(&path->capacities[i]);
    free(path->state);
    free(path->drive);
    free(path->nodal);
    free(path->members);
    free(path->sites);
    free(path->capacities);
    free(path->stretches);
    free(path->kinks);
    plas_curve_free(&path->curve);
}

/* All that unloading leaves of an elastic state is round-off, which is cleared. */
static void clear_round_off(plas_path *path) {
    const plas_system *system = &path->system;
    if (plas_motion_size(system, path->state) <= 1e-11 * path->largest_motion)
        memset(path->state, 0, system->length * sizeof *path->state);
    for (int m = 0; m < path->frame->member_count; m++) {
        const plas_tangent *tangent = &system->tangents[m];
        double *v = plas_locals(system, path->state, m);
        if (tangent->axial * fabs(v[PLAS_STRETCH]) > 1e-11 * path->largest_force ||
            tangent->direct * (fabs(v[PLAS_TURN_START]) + fabs(v[PLAS_TURN_END])) >
                1e-11 * path->largest_moment)
            return;
    }
    for (int m = 0; m < path->frame->member_count; m++)
        memset(plas_locals(system, path->state, m), 0, PLAS_BASIC * sizeof *path->state);
}

static bool is_slack(const plas_path *path, int member) {
    const plas_path_member *own = &path->members[member];
    return own->count > 0 && path->sites[own->hinges[0].site].kind == PLAS_SITE_SLACK;
}

plas_status plas_path_export(plas_path *path, plas_frame_state *state) {
    plas_kink *kinks = calloc(path->site_count + 1, sizeof *kinks);
    if (!kinks)
        return PLAS_NO_MEMORY;
    if (path->pace[PLAS_SCALED] < 0 && path->level[PLAS_SCALED] == 0)
        clear_round_off(path);
    int count = 0;
    for (const plas_site *site = path->sites; site < path->sites + path->site_count; site++)
        if (site->kind < PLAS_SITE_BAR && site->flow != 0)
            kinks[count++] = (plas_kink){site->member, site->centre, site->sign * site->flow};
    plas_status status = plas_frame_state_displace(state, path->state, kinks, count);
    free(kinks);
    if (path->system.stiffest == 0) /* nothing is elastic, so any motion is round-off */
        memset(state->displacements, 0, path->system.dofs * sizeof *state->displacements);
    plas_loading_set(state->loading, path->level[PLAS_CONSTANT], path->level[PLAS_SCALED]);
    state->second_order = path->options.second_order;
    for (int m = 0; m < path->frame->member_count && status == PLAS_OK; m++) {
        const plas_member *own = &path->frame->members[m];
        plas_probe probe;
        status = plas_probe_member(path, m, NULL, 0, 0, &probe);
        state->forces[m] = (plas_basic_forces){
            own->type == PLAS_MEMBER_CABLE && is_slack(path, m) ? 0 : probe.forces[PLAS_STRETCH],
            plas_member_pinned(own, 0) ? 0 : probe.forces[PLAS_TURN_START],
            plas_member_pinned(own, 1) ? 0 : probe.forces[PLAS_TURN_END]};
        memcpy(state->elastic + PLAS_DEFORMATIONS * m, plas_locals(&path->system, path->state, m),
               PLAS_DEFORMATIONS * sizeof(double));
    }
    return status;
}

plas_status plas_path_state(plas_path *path, plas_frame_state **state) {
    plas_status status = plas_frame_state_allocate(path->frame, 0, 0, true, state);
    if (status == PLAS_OK)
        status = plas_path_export(path, *state);
    if (status == PLAS_OK)
        status = plas_frame_state_summarise(*state);
    if (status != PLAS_OK) {
        plas_frame_state_free(*state);
        *state = NULL;
    }
    return status;
}
