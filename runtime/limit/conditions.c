/* Yield conditions as cuts, and the search for those that a set of forces breaks. */
#include "runtime/limit/program_internal.h"

#include <math.h>
#include <stdlib.h>

void plas_cuts_add(plas_cuts *cuts, const plas_cut *cut) {
    if (cuts->count == cuts->capacity) {
        int capacity = cuts->capacity < 1 << 29 ? 2 * cuts->capacity + 32 : 0;
        plas_cut *items = capacity ? realloc(cuts->items, capacity * sizeof *items) : NULL;
        if (!items) {
            cuts->failed = true;
            return;
        }
        cuts->items = items;
        cuts->capacity = capacity;
    }
    cuts->items[cuts->count++] = *cut;
}

static int group_of(const plas_program *program, int member) {
    return program->groups ? program->groups[member] : -1;
}

static plas_region region_of(const plas_program *program, int member) {
    if (group_of(program, member) < 0)
        return plas_member_region(&program->frame->members[member], program->interaction);
    double bending = 1 / program->moment_scale;
    return (plas_region){.count = 2, .facets = {{0, bending, 0}, {0, -bending, 0}}};
}

static double weight_of(const plas_program *program, int member, int stretch, plas_facet facet,
                        double at, double span) {
    double weight = group_of(program, member) < 0 ? 0 : -1 / program->moment_scale;
    for (int i = 0; i < program->pattern_count; i++) {
        const plas_stretch *pattern = &program->patterns[program->pattern_count * stretch + i];
        double effect = plas_reach(facet, plas_forces_at(pattern, at, span));
        weight += effect * (effect > 0 ? program->ranges[i].max : program->ranges[i].min);
    }
    return weight;
}

plas_cut plas_make_cut(const plas_program *program, int load_case, int member, int site, double at,
                       plas_facet facet) {
    const plas_loading *constant = program->constant[load_case];
    const plas_member *ends = &program->frame->members[member];
    int stretch = site / PLAS_SITES, group = group_of(program, member);
    double t = at / constant->axes[member].length;
    return (plas_cut){
        .load_case = load_case,
        .member = member,
        .site = site,
        .unknown = group < 0 ? 0 : group,
        .at = at,
        .facet = facet,
        .basic = {facet.axial, plas_member_pinned(ends, 0) ? 0 : facet.bending * (1 - t),
                  plas_member_pinned(ends, 1) ? 0 : facet.bending * t},
        .weight = weight_of(program, member, stretch, facet, at, 0),
        .bound = facet.capacity -
                 plas_reach(facet, plas_forces_at(&constant->stretches[stretch], at, 0))};
}

plas_cut plas_end_cut(const plas_program *program, int member, int end, plas_facet facet) {
    return plas_make_cut(program, 0, member, plas_end_site(program, member, end),
                         end * program->constant[0]->axes[member].length, facet);
}

static plas_basic_forces forces_of(const plas_program *program, const plas_solution *solution,
                                   int load_case, int member) {
    return solution->forces[program->frame->member_count * load_case + member];
}

double plas_cut_excess(const plas_program *program, const plas_cut *cut,
                       const plas_solution *solution) {
    plas_basic_forces s = forces_of(program, solution, cut->load_case, cut->member);
    return cut->basic[0] * s.N + cut->basic[1] * s.M_start + cut->basic[2] * s.M_end +
           cut->weight * solution->unknowns[cut->unknown] - cut->bound;
}

/* One stretch of one member in one load case. */
typedef struct {
    const plas_program *program;
    int load_case, member, stretch;
    plas_region region;
    plas_stretch fixed; /* the forces that no multiplier changes */
    bool varies;        /* there are patterns besides */
    double z, floor;
} place;

static bool is_curved(const place *p) {
    const plas_program *program = p->program;
    bool curved = program->constant[p->load_case]->stretches[p->stretch].p != 0;
    for (int i = 0; i < program->pattern_count && !curved; i++)
        curved = program->patterns[program->pattern_count * p->stretch + i].p != 0;
    return curved;
}

/* A bar has the same force all along, so its first site stands for it. */
static bool has_site(const place *p, int part) {
    const plas_frame *frame = p->program->frame;
    if (p->program->may_yield && !p->program->may_yield[PLAS_SITES * p->stretch + part])
        return false;
    if (!plas_member_bends(&frame->members[p->member]))
        return part == PLAS_SITE_START && p->stretch == p->program->constant[0]->first[p->member];
    return part != PLAS_SITE_INSIDE || is_curved(p);
}

static void seed_stretch(const place *p, plas_cuts *cuts) {
    const plas_stretch *s = &p->program->constant[0]->stretches[p->stretch];
    const double places[PLAS_SITES] = {s->from, (s->from + s->to) / 2, s->to};
    for (int part = 0; part < PLAS_SITES; part++) {
        if (!has_site(p, part))
            continue;
        for (int i = 0; i < p->region.count; i++) {
            plas_cut cut =
                plas_make_cut(p->program, p->load_case, p->member, PLAS_SITES * p->stretch + part,
                              places[part], p->region.facets[i]);
            plas_cuts_add(cuts, &cut);
        }
    }
}

void plas_seed_cuts(const plas_program *program, plas_cuts *cuts) {
    const int *first = program->constant[0]->first;
    place p = {.program = program};
    for (p.member = 0; p.member < program->frame->member_count; p.member++) {
        p.region = region_of(program, p.member);
        for (p.load_case = 0; p.load_case < program->case_count; p.load_case++)
            for (p.stretch = first[p.member]; p.stretch < first[p.member + 1]; p.stretch++)
                seed_stretch(&p, cuts);
    }
    for (int i = 0; program->imposed && i < program->imposed->count; i++)
        plas_cuts_add(cuts, &program->imposed->items[i]);
}

static void gather_forces(place *p, const plas_solution *solution) {
    const plas_program *program = p->program;
    plas_basic_forces basic = forces_of(program, solution, p->load_case, p->member);
    const plas_loading *constant = program->constant[p->load_case];
    int group = group_of(program, p->member);
    p->z = solution->unknowns[group < 0 ? 0 : group];
    p->fixed = plas_add_basic_forces(constant->stretches[p->stretch], basic,
                                     constant->axes[p->member].length);
    p->varies = program->pattern_count > 0;
    if (program->pattern_count != 1 || program->ranges->min != program->ranges->max)
        return;
    const plas_stretch *pattern = &program->patterns[p->stretch];
    double factor = p->z * program->ranges->max;
    p->fixed.N += factor * pattern->N;
    p->fixed.dN += factor * pattern->dN;
    p->fixed.M += factor * pattern->M;
    p->fixed.dM += factor * pattern->dM;
    p->fixed.p += factor * pattern->p;
    p->varies = false;
}

static double worst_facet(const place *p, double at, double span, plas_facet *worst) {
    plas_forces forces = plas_forces_at(&p->fixed, at, span);
    bool weighted = p->varies || group_of(p->program, p->member) >= 0;
    double most = -INFINITY;
    for (int i = 0; i < p->region.count; i++) {
        plas_facet facet = p->region.facets[i];
        double excess = plas_reach(facet, forces) - facet.capacity;
        if (weighted)
            excess += p->z * weight_of(p->program, p->member, p->stretch, facet, at, span);
        if (i == 0 || excess > most) {
            most = excess;
            *worst = facet;
        }
    }
    plas_facet tangent;
    if (p->region.curve && plas_curve_tangent(p->region.curve, forces, 1 + p->floor, &tangent) &&
        plas_reach(tangent, forces) - 1 > most) {
        most = plas_reach(tangent, forces) - 1;
        *worst = tangent;
    }
    return most;
}

static double probe_excess(const void *data, double at, double span) {
    plas_facet facet;
    return worst_facet(data, at, span, &facet);
}

/* The worst place in the stretch, ends included; NAN when it is surely at an end or too low. */
static double worst_place(const place *p) {
    const plas_stretch *s = &p->fixed;
    bool axial_matters = s->dN != 0 && (p->region.curve || p->region.count > 2);
    if (!p->varies && !axial_matters)
        return s->p == 0 ? NAN : fmax(s->from, fmin(s->to, s->from - s->dM / s->p));
    double at;
    return plas_highest_point(probe_excess, p, s->from, s->to, p->floor, &at) > p->floor ? at : NAN;
}

static double search_site(place *p, int part, plas_cuts *cuts) {
    double at = part == PLAS_SITE_START ? p->fixed.from : p->fixed.to;
    if (part == PLAS_SITE_INSIDE) {
        at = worst_place(p);
        bool left_to_ends = !p->program->may_yield && (at == p->fixed.from || at == p->fixed.to);
        if (isnan(at) || left_to_ends)
            return -INFINITY;
    }
    plas_facet facet = {0};
    double excess = worst_facet(p, at, 0, &facet);
    if (excess <= p->floor)
        return -INFINITY;
    if (cuts) {
        plas_cut cut = plas_make_cut(p->program, p->load_case, p->member,
                                     PLAS_SITES * p->stretch + part, at, facet);
        plas_cuts_add(cuts, &cut);
    }
    return isnan(excess) ? INFINITY : excess;
}

static double search_stretch(place *p, double floor, const double *floors, plas_cuts *cuts) {
    int first = plas_program_sites(p->program) * p->load_case + PLAS_SITES * p->stretch;
    double most = floor;
    for (int part = 0; part < PLAS_SITES; part++) {
        p->floor = floors ? fmax(floor, floors[first + part]) : floor;
        if (has_site(p, part))
            most = fmax(most, search_site(p, part, cuts));
    }
    return most;
}

double plas_find_cuts(const plas_program *program, const plas_solution *solution, double floor,
                      const double *floors, plas_cuts *cuts) {
    const int *first = program->constant[0]->first;
    double most = floor;
    place p = {.program = program};
    for (p.member = 0; p.member < program->frame->member_count; p.member++) {
        p.region = region_of(program, p.member);
        for (p.load_case = 0; p.region.count && p.load_case < program->case_count; p.load_case++)
            for (p.stretch = first[p.member]; p.stretch < first[p.member + 1]; p.stretch++) {
                gather_forces(&p, solution);
                most = fmax(most, search_stretch(&p, floor, floors, cuts));
            }
    }
    return most;
}
