/* With a hinge at every critical section the frame moves in a space of independent mechanisms.
 * Closing a hinge takes one dimension away; what is left at one dimension is a least set. */
#include "runtime/limit/hinge_sets_internal.h"
#include "runtime/limit/solver_internal.h"

#include <math.h>
#include <string.h>

enum {
    MAX_FREEDOMS = 1000,   /* the elimination is dense */
    MAX_CLOSINGS = 4000000 /* about a second's search */
};
#define NEGLIGIBLE 1e-9 /* in a motion whose largest term is near 1 */

typedef struct {
    const plas_program *program;
    plas_equilibrium equilibrium;
    plas_hinge_sets *found;
    plas_context *context;
    int most_hinges, closings;
} search;

static bool has_couple_at(const plas_frame *frame, int member, double at, double length) {
    for (const plas_load *load = frame->loads; load < frame->loads + frame->load_count; load++)
        if (load->kind == PLAS_LOAD_POINT && load->member == member && load->M != 0 &&
            fabs(load->at - at) <= 2 * PLAS_FRAME_RESOLUTION * length)
            return true;
    return false;
}

/* Where just two member ends meet they share one moment, so the weaker stands for both; the moment
 * at a lone end is zero. */
static bool end_is_critical(const search *s, int member, int end) {
    const plas_frame *frame = s->program->frame;
    const plas_member *m = &frame->members[member];
    int node = end ? m->to : m->from, turn = PLAS_NODE_DOFS * node + PLAS_RZ, others = 0, other = 0;
    if (plas_member_pinned(m, end)) {
        double length = s->program->constant[0]->axes[member].length;
        return has_couple_at(frame, member, end * length, length);
    }
    if (s->equilibrium.equations[turn] < 0 || s->program->nodal[turn] != 0 ||
        s->program->constant[0]->nodal[turn] != 0)
        return true;
    for (int i = 0; i < 2 * frame->member_count; i++) {
        const plas_member *candidate = &frame->members[i / 2];
        if (i / 2 != member && (i % 2 ? candidate->to : candidate->from) == node &&
            !plas_member_pinned(candidate, i % 2)) {
            others++;
            other = i / 2;
        }
    }
    if (others != 1 || frame->members[other].type == PLAS_MEMBER_RIGID)
        return others > 0;
    const plas_section *own = m->section, *next = frame->members[other].section;
    double weakest = fmin(own->Mp, own->Mp_hogging), rival = fmax(next->Mp, next->Mp_hogging);
    return rival > weakest * (1 + NEGLIGIBLE) ||
           (member < other && fmin(next->Mp, next->Mp_hogging) * (1 + NEGLIGIBLE) >= weakest);
}

static bool is_critical(const search *s, int member, int site) {
    const plas_program *program = s->program;
    const plas_loading *constant = program->constant[0];
    const plas_member *m = &program->frame->members[member];
    int stretch = site / PLAS_SITES;
    if (m->type == PLAS_MEMBER_RIGID)
        return false;
    if (!plas_member_bends(m))
        return site == plas_end_site(program, member, 0);
    for (int end = 0; end < 2; end++)
        if (site == plas_end_site(program, member, end))
            return end_is_critical(s, member, end);
    if (site % PLAS_SITES == PLAS_SITE_INSIDE)
        return program->patterns[stretch].p != 0 || constant->stretches[stretch].p != 0;
    return site % PLAS_SITES == PLAS_SITE_END ||
           has_couple_at(program->frame, member, constant->stretches[stretch].from,
                         constant->axes[member].length);
}

static plas_status find_sections(const search *s) {
    const plas_program *program = s->program;
    plas_hinge_sets *found = s->found;
    for (int m = 0; m < program->frame->member_count; m++)
        for (int site = plas_end_site(program, m, 0); site <= plas_end_site(program, m, 1);
             site++) {
            if (!is_critical(s, m, site))
                continue;
            if (found->section_count == PLAS_MAX_CRITICAL_SECTIONS)
                return PLAS_TOO_LARGE;
            /* A hinge that may be anywhere stands where no symmetry makes its place special. */
            const double shares[PLAS_SITES] = {0, 0.4 + 0.05 * sin(site), 1};
            const plas_stretch *stretch = &program->patterns[site / PLAS_SITES];
            double at = stretch->from + shares[site % PLAS_SITES] * (stretch->to - stretch->from);
            bool bends = plas_member_bends(&program->frame->members[m]);
            found->sections[found->section_count++] =
                plas_make_cut(program, 0, m, site, at, (plas_facet){!bends, bends, 0});
        }
    return PLAS_OK;
}

/* Restricts `count` motions, each `width` long, to the count - 1 combinations in which term `at`
 * is zero. False, with no change, when it is zero in all. */
static bool suppress(double *motions, int count, int width, int at) {
    int pivot = 0;
    for (int i = 1; i < count; i++)
        if (fabs(motions[i * width + at]) > fabs(motions[pivot * width + at]))
            pivot = i;
    const double *lead = &motions[pivot * width];
    if (count == 0 || fabs(lead[at]) < NEGLIGIBLE)
        return false;
    for (int i = 0; i < count; i++) {
        double *motion = &motions[i * width], share = motion[at] / lead[at], largest = 0;
        if (i == pivot || share == 0)
            continue;
        for (int j = 0; j < width; j++) {
            motion[j] -= share * lead[j];
            largest = fmax(largest, fabs(motion[j]));
        }
        for (int j = 0; j < width; j++)
            motion[j] /= largest;
    }
    memmove(&motions[pivot * width], &motions[(count - 1) * width], width * sizeof *motions);
    return true;
}

/* A motion is the flow at each section, then the freedoms, then one term to work in. */
static int independent_mechanisms(const search *s, double *motions, int width) {
    const plas_hinge_sets *found = s->found;
    int count = width - 1;
    for (int i = 0; i < count; i++)
        motions[i * width + i] = 1;
    for (int row = 0; row < PLAS_BASICS * s->program->frame->member_count; row++) {
        int member = row / PLAS_BASICS, k = row % PLAS_BASICS;
        const plas_scaled_member *m = &s->equilibrium.members[member];
        double largest = 0;
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            largest = fmax(largest, fabs(m->rows[k][j]));
        for (int i = 0; largest > 0 && i < count; i++) {
            double *motion = &motions[i * width], misfit = 0;
            for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
                if (s->equilibrium.equations[m->dofs[j]] >= 0)
                    misfit += m->rows[k][j] * (s->equilibrium.units[PLAS_UX] / m->units[0]) *
                              motion[found->section_count + s->equilibrium.equations[m->dofs[j]]];
            for (int j = 0; j < found->section_count; j++)
                if (found->sections[j].member == member)
                    misfit -= found->sections[j].basic[k] * motion[j];
            motion[width - 1] = misfit;
        }
        count -= largest > 0 && suppress(motions, count, width, width - 1);
    }
    return count;
}

static uint64_t moving_sections(const double *motions, int count, int width) {
    uint64_t moving = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < width; j++)
            moving |= (uint64_t)(fabs(motions[i * width + j]) >= NEGLIGIBLE) << j;
    return moving;
}

/* The sections before `next` are decided: those in `open` must move, and the others are closed.
 * Deeper levels work just past these motions. */
static plas_status branch(search *s, double *motions, int count, int next, uint64_t open,
                          int open_count) {
    int width = s->found->section_count;
    uint64_t moving = moving_sections(motions, count, width);
    if (count == 0 || (open & ~moving))
        return PLAS_OK;
    if (count == 1) {
        if (s->found->set_count == PLAS_MAX_MECHANISMS)
            return PLAS_TOO_LARGE;
        s->found->sets[s->found->set_count++] = moving;
        return PLAS_OK;
    }
    double *rest = &motions[count * width];
    plas_status status = PLAS_OK;
    for (int j = next; j < width && open_count <= s->most_hinges && status == PLAS_OK; j++) {
        if (!(moving >> j & 1))
            continue;
        if (++s->closings > MAX_CLOSINGS)
            return PLAS_TOO_LARGE;
        if (s->closings % 4096 == 0 && !plas_keep_going(s->context, 0))
            return PLAS_INTERRUPTED;
        memcpy(rest, motions, count * width * sizeof *motions);
        suppress(rest, count, width, j);
        status = branch(s, rest, count - 1, j + 1, open, open_count);
        open |= (uint64_t)1 << j;
        open_count++;
    }
    return status;
}

static plas_status find_sets(search *s, plas_pool *pool) {
    int sections = s->found->section_count, width = sections + s->equilibrium.equation_count + 1;
    double *whole = plas_pool_take(pool, width * width, sizeof(double));
    double *flows = plas_pool_take(pool, sections * sections * sections + 1, sizeof(double));
    if (pool->failed)
        return PLAS_NO_MEMORY;
    int count = independent_mechanisms(s, whole, width);
    if (count > sections)
        return PLAS_OK; /* so nearly a mechanism already that no set stands out */
    for (int i = 0; i < count; i++)
        memcpy(&flows[i * sections], &whole[i * width], sections * sizeof *flows);
    s->most_hinges = sections - count + 1;
    return branch(s, flows, count, 0, 0, 0);
}

plas_status plas_find_hinge_sets(const plas_program *program, plas_hinge_sets *found,
                                 plas_context *context) {
    if (program->frame->node_count > MAX_FREEDOMS / PLAS_NODE_DOFS ||
        program->frame->member_count > MAX_FREEDOMS)
        return PLAS_TOO_LARGE;
    plas_pool pool = {0};
    search s = {.program = program, .found = found, .context = context};
    plas_status status = plas_equilibrium_create(program, &pool, &s.equilibrium);
    if (status == PLAS_OK)
        status = find_sections(&s);
    if (status == PLAS_OK)
        status = find_sets(&s, &pool);
    plas_pool_free(&pool);
    return status;
}
