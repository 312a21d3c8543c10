#include "runtime/frame/statics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The stretches that start where a load starts and where it ends. At the end of the member that
 * is the first stretch of the next. */
struct plas_load_place {
    int from, to;
};

typedef struct {
    int member;
    double at;
    int *stretch;
} cut;

static int by_place(const void *left, const void *right) {
    const cut *a = left, *b = right;
    return a->member != b->member ? a->member - b->member : (a->at > b->at) - (a->at < b->at);
}

static int list_cuts(const plas_loading *loading, cut *cuts) {
    int count = 0;
    for (int i = 0; i < loading->frame->load_count; i++) {
        const plas_load *load = &loading->frame->loads[i];
        struct plas_load_place *place = &loading->places[i];
        if (load->kind == PLAS_LOAD_POINT) {
            cuts[count++] = (cut){load->member, load->at, &place->from};
        } else if (load->kind == PLAS_LOAD_UNIFORM) {
            cuts[count++] = (cut){load->member, load->from, &place->from};
            cuts[count++] = (cut){load->member, load->to, &place->to};
        }
    }
    qsort(cuts, count, sizeof *cuts, by_place);
    return count;
}

static void cut_members(plas_loading *loading, cut *cuts) {
    const cut *next = cuts, *last = cuts + list_cuts(loading, cuts);
    int count = 0;
    for (int m = 0; m < loading->frame->member_count; m++) {
        loading->axes[m] = plas_member_axis(loading->frame, m);
        double length = loading->axes[m].length, near = PLAS_FRAME_RESOLUTION * length;
        loading->first[m] = count;
        loading->stretches[count] = (plas_stretch){.to = length};
        for (; next < last && next->member == m; next++) {
            bool at_end = next->at >= length - near;
            if (!at_end && next->at > loading->stretches[count].from + near) {
                loading->stretches[count++].to = next->at;
                loading->stretches[count] = (plas_stretch){.from = next->at, .to = length};
            }
            *next->stretch = count + at_end;
        }
        count++;
    }
    loading->first[loading->frame->member_count] = count;
}

plas_status plas_loading_create(const plas_frame *frame, plas_loading **loading) {
    plas_loading *made = *loading = calloc(1, sizeof *made);
    if (!made)
        return PLAS_NO_MEMORY;
    size_t members = frame->member_count, loads = frame->load_count;
    cut *cuts = calloc(2 * loads + 1, sizeof *cuts);
    *made = (plas_loading){.frame = frame,
                           .axes = calloc(members, sizeof *made->axes),
                           .first = calloc(members + 1, sizeof *made->first),
                           .stretches = calloc(members + 2 * loads, sizeof *made->stretches),
                           .nodal = calloc(frame->node_count, PLAS_NODE_DOFS * sizeof(double)),
                           .places = calloc(loads + 1, sizeof *made->places)};
    if (cuts && made->axes && made->first && made->stretches && made->nodal && made->places) {
        cut_members(made, cuts);
    } else {
        plas_loading_free(made);
        *loading = NULL;
    }
    free(cuts);
    return *loading ? PLAS_OK : PLAS_NO_MEMORY;
}

void plas_loading_free(plas_loading *loading) {
    if (!loading)
        return;
    free(loading->axes);
    free(loading->first);
    free(loading->stretches);
    free(loading->nodal);
    free(loading->places);
    free(loading);
}

static void clear(plas_loading *loading) {
    memset(loading->nodal, 0, sizeof(double) * PLAS_NODE_DOFS * loading->frame->node_count);
    for (int i = 0; i < loading->first[loading->frame->member_count]; i++) {
        plas_stretch *stretch = &loading->stretches[i];
        *stretch = (plas_stretch){.from = stretch->from, .to = stretch->to};
    }
}

static void load_node(plas_loading *loading, int node, double Fx, double Fy, double M) {
    double *nodal = loading->nodal + PLAS_NODE_DOFS * node;
    nodal[PLAS_UX] += Fx;
    nodal[PLAS_UY] += Fy;
    nodal[PLAS_RZ] += M;
}

/* Shares a force and a couple between the nodes of a member, as a simple span does. */
static void load_ends(plas_loading *loading, int m, double at, double Fx, double Fy, double M) {
    const plas_member *member = &loading->frame->members[m];
    const plas_axis *axis = &loading->axes[m];
    double far = at / axis->length, pair = M / axis->length;
    double x = -axis->ey * pair, y = axis->ex * pair;
    load_node(loading, member->from, Fx * (1 - far) - x, Fy * (1 - far) - y, 0);
    load_node(loading, member->to, Fx * far + x, Fy * far + y, 0);
}

/* Until sum_jumps, a stretch holds only what changes at its start. The slope of M in a member's
 * first stretch starts from the reaction of the simple span. */
static void add_point(plas_loading *loading, const plas_load *load, int stretch, double times) {
    int m = load->member, first = loading->first[m];
    const plas_member *member = &loading->frame->members[m];
    const plas_axis *axis = &loading->axes[m];
    bool at_end = stretch == loading->first[m + 1], inside = !at_end && stretch > first;
    double Fx = times * load->Fx, Fy = times * load->Fy, M = times * load->M;
    double at = at_end ? axis->length : loading->stretches[stretch].from;
    if (!inside && !plas_member_pinned(member, at_end)) {
        load_node(loading, at_end ? member->to : member->from, Fx, Fy, M);
        return;
    }
    load_ends(loading, m, at, Fx, Fy, M);
    if (!plas_member_bends(member))
        return;
    loading->stretches[first].dM += axis->sense * M / axis->length;
    if (!at_end)
        loading->stretches[stretch].M -= axis->sense * M;
    if (inside) {
        double along = Fx * axis->ex + Fy * axis->ey, across = Fx * axis->nx + Fy * axis->ny;
        loading->stretches[first].N += along * (1 - at / axis->length);
        loading->stretches[first].dM -= across * (1 - at / axis->length);
        loading->stretches[stretch].N -= along;
        loading->stretches[stretch].dM += across;
    }
}

static void add_uniform(plas_loading *loading, const plas_load *load, struct plas_load_place place,
                        double times) {
    int m = load->member;
    const plas_axis *axis = &loading->axes[m];
    if (place.from == place.to) { /* too short to tell from a point */
        double length = load->to - load->from;
        plas_load point = {.member = m, .Fx = load->qx * length, .Fy = load->qy * length};
        add_point(loading, &point, place.from, times);
        return;
    }
    plas_stretch *stretches = loading->stretches;
    double from = stretches[place.from].from, length = stretches[place.to - 1].to - from;
    double qx = times * load->qx, qy = times * load->qy, middle = from + length / 2;
    load_ends(loading, m, middle, qx * length, qy * length, 0);
    if (!plas_member_bends(&loading->frame->members[m]))
        return;
    double along = qx * axis->ex + qy * axis->ey, across = qx * axis->nx + qy * axis->ny;
    stretches[loading->first[m]].N += along * length * (1 - middle / axis->length);
    stretches[loading->first[m]].dM -= across * length * (1 - middle / axis->length);
    stretches[place.from].dN -= along;
    stretches[place.from].p += across;
    if (place.to < loading->first[m + 1]) {
        stretches[place.to].dN += along;
        stretches[place.to].p -= across;
    }
}

static void add_load(plas_loading *loading, int index, double times) {
    const plas_load *load = &loading->frame->loads[index];
    if (times == 0)
        return;
    if (load->kind == PLAS_LOAD_NODE)
        load_node(loading, load->node, times * load->Fx, times * load->Fy, times * load->M);
    else if (load->kind == PLAS_LOAD_POINT)
        add_point(loading, load, loading->places[index].from, times);
    else
        add_uniform(loading, load, loading->places[index], times);
}

/* Where loads end, what is left of their sum may be round-off. */
static double sum_or_zero(double a, double b) {
    return fabs(a + b) <= 1e-14 * fabs(a) ? 0 : a + b;
}

static void sum_jumps(plas_loading *loading) {
    for (int m = 0; m < loading->frame->member_count; m++) {
        for (int i = loading->first[m] + 1; i < loading->first[m + 1]; i++) {
            const plas_stretch *before = &loading->stretches[i - 1];
            plas_stretch *stretch = &loading->stretches[i];
            double d = before->to - before->from;
            stretch->N += before->N + before->dN * d;
            stretch->M += before->M + (before->dM + before->p * d / 2) * d;
            stretch->dM += before->dM + before->p * d;
            stretch->dN = sum_or_zero(before->dN, stretch->dN);
            stretch->p = sum_or_zero(before->p, stretch->p);
        }
    }
}

void plas_loading_set(plas_loading *loading, double constant, double scaled) {
    clear(loading);
    for (int i = 0; i < loading->frame->load_count; i++)
        add_load(loading, i, loading->frame->loads[i].constant ? constant : scaled);
    sum_jumps(loading);
}

void plas_loading_combine(plas_loading *loading, const double *multipliers) {
    clear(loading);
    for (int i = 0; i < loading->frame->load_count; i++)
        add_load(loading, i, multipliers[i]);
    sum_jumps(loading);
}

plas_internal_forces plas_stretch_forces(const plas_loading *loading, int member, int stretch,
                                         plas_basic_forces basic, double at) {
    const plas_stretch *own = &loading->stretches[stretch];
    const plas_axis *axis = &loading->axes[member];
    double d = at - own->from, far = at / axis->length;
    double slope = (basic.M_end - basic.M_start) / axis->length + own->dM + own->p * d;
    return (plas_internal_forces){.N = basic.N + own->N + own->dN * d,
                                  .V = axis->sense * slope,
                                  .M = basic.M_start * (1 - far) + basic.M_end * far + own->M +
                                       (own->dM + own->p * d / 2) * d};
}

double plas_stretch_apex(const plas_loading *loading, int member, int stretch,
                         plas_basic_forces basic) {
    const plas_stretch *own = &loading->stretches[stretch];
    double slope = (basic.M_end - basic.M_start) / loading->axes[member].length + own->dM;
    double at = own->p == 0 ? NAN : own->from - slope / own->p;
    return at > own->from && at < own->to ? at : NAN;
}

int plas_stretch_at(const plas_loading *loading, int member, double at, bool after) {
    int low = loading->first[member], high = loading->first[member + 1] - 1;
    double near = PLAS_FRAME_RESOLUTION * loading->axes[member].length;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (at + (after ? near : -near) >= loading->stretches[middle].to)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

plas_basic_forces plas_fixed_end_forces(const plas_loading *loading, int member) {
    double length = loading->axes[member].length;
    double mean = 0, lever = 0; /* of M and of M x/L along the member */
    for (int i = loading->first[member]; i < loading->first[member + 1]; i++) {
        const plas_stretch *s = &loading->stretches[i];
        double d = s->to - s->from;
        double area = d * (s->M + d * (s->dM / 2 + d * s->p / 6));
        double moment = d * d * (s->M / 2 + d * (s->dM / 3 + d * s->p / 8));
        mean += area / length;
        lever += (area * s->from + moment) / (length * length);
    }
    return (plas_basic_forces){.M_start = 6 * lever - 4 * mean, .M_end = 2 * mean - 6 * lever};
}

double plas_frame_reactions(const plas_loading *loading, const plas_basic_forces *forces,
                            double *reactions) {
    const plas_frame *frame = loading->frame;
    double size = plas_frame_size(frame), largest = 0, error = 0;
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++) {
        reactions[i] = 0 - loading->nodal[i];
        largest = fmax(largest, fabs(reactions[i]) / (i % PLAS_NODE_DOFS == PLAS_RZ ? size : 1));
    }
    for (int m = 0; m < frame->member_count; m++) {
        double rows[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS];
        plas_member_compatibility(&loading->axes[m], rows);
        for (int i = 0; i < PLAS_MEMBER_DOFS; i++) {
            int node = i < PLAS_NODE_DOFS ? frame->members[m].from : frame->members[m].to;
            int dof = i % PLAS_NODE_DOFS;
            double force = rows[PLAS_STRETCH][i] * forces[m].N +
                           (rows[PLAS_TURN_START][i] * forces[m].M_start +
                            rows[PLAS_TURN_END][i] * forces[m].M_end);
            reactions[PLAS_NODE_DOFS * node + dof] += force;
            largest = fmax(largest, fabs(force) / (dof == PLAS_RZ ? size : 1));
        }
    }
    for (int i = 0; i < PLAS_NODE_DOFS * frame->node_count; i++) {
        const plas_node *node = &frame->nodes[i / PLAS_NODE_DOFS];
        int dof = i % PLAS_NODE_DOFS;
        if (!isfinite(reactions[i]))
            return INFINITY;
        if (!node->held[dof] && node->spring[dof] == 0)
            error = fmax(error, fabs(reactions[i]) / (dof == PLAS_RZ ? size : 1));
    }
    return error > 0 ? error / largest : 0;
}
