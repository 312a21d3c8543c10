/* Finds crossing edges and doubly covered area by sweeping a level line up the outline. Between
 * two successive vertex heights the edges of a sound outline keep their order from left to right,
 * and take turns to enter and leave the material. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stdlib.h>

/* Two arcs can cross and cross back between their ends, so the line also stops along each. */
enum { ARC_STOPS = 64 };

typedef struct {
    const plas_edge *edge;
    double y0, y1;
    double x; /* at the middle of the present slab */
} crossing;

typedef struct {
    crossing *edges; /* those that the line meets come first, in order of x */
    int active;
    double tolerance;
} sweep;

static int by_start(const void *a, const void *b) {
    const crossing *p = a, *q = b;
    if (p->y0 != q->y0)
        return p->y0 < q->y0 ? -1 : 1;
    return (p->x > q->x) - (p->x < q->x);
}

/* Drops the edges that end below y and sorts the rest, which are nearly in order already. */
static void move_to(sweep *s, double y) {
    int kept = 0;
    for (int i = 0; i < s->active; i++) {
        crossing item = s->edges[i];
        if (item.y1 <= y)
            continue;
        item.x = plas_edge_x(item.edge, y);
        int at = kept++;
        for (; at > 0 && s->edges[at - 1].x > item.x; at--)
            s->edges[at] = s->edges[at - 1];
        s->edges[at] = item;
    }
    s->active = kept;
}

static plas_flaw flaw_between(const plas_edge *left, const plas_edge *right, double y) {
    return (plas_flaw){true,
                       {(plas_edge_x(left, y) + plas_edge_x(right, y)) / 2, y},
                       left->owner > right->owner ? left->owner : right->owner};
}

static plas_flaw inspect_slab(const sweep *s, double low, double high) {
    double middle = (low + high) / 2;
    plas_flaw covered = {0};
    int cover = 0;
    for (int i = 0; i + 1 < s->active; i++) {
        const plas_edge *left = s->edges[i].edge, *right = s->edges[i + 1].edge;
        double gap = s->edges[i + 1].x - s->edges[i].x;
        for (int end = 0; end < 2; end++) {
            double y = end ? high : low, there = plas_edge_x(right, y) - plas_edge_x(left, y);
            if (there < -s->tolerance)
                return flaw_between(left, right, middle + (y - middle) * gap / (gap - there));
        }
        cover += left->to.y < left->from.y ? 1 : -1;
        if (gap > s->tolerance && (cover < 0 || cover > 1) && !covered.found)
            covered = flaw_between(left, right, middle);
    }
    return covered;
}

static int list_stops(const crossing *edges, int count, double *stops) {
    int total = 0;
    for (int i = 0; i < count; i++) {
        int steps = edges[i].edge->radius > 0 ? ARC_STOPS : 1;
        for (int k = 0; k < steps; k++)
            stops[total++] = edges[i].y0 + (edges[i].y1 - edges[i].y0) * k / steps;
        stops[total++] = edges[i].y1;
    }
    return plas_sort_distinct(stops, total);
}

static plas_status run(sweep *s, int count, double *stops, plas_flaw *flaw, plas_context *context) {
    qsort(s->edges, (size_t)count, sizeof *s->edges, by_start);
    int stop_count = list_stops(s->edges, count, stops), waiting = 0;
    for (int i = 0; i + 1 < stop_count && !flaw->found; i++) {
        double low = stops[i] + s->tolerance / 2, high = stops[i + 1] - s->tolerance / 2;
        if (low >= high)
            continue;
        if (i % 256 == 255 && !plas_keep_going(context, (double)i / stop_count))
            return PLAS_INTERRUPTED;
        while (waiting < count && s->edges[waiting].y0 < low)
            s->edges[s->active++] = s->edges[waiting++];
        move_to(s, (low + high) / 2);
        *flaw = inspect_slab(s, low, high);
    }
    return PLAS_OK;
}

plas_status plas_find_flaw(const plas_edge *edges, int count, double tolerance, plas_flaw *flaw,
                           plas_context *context) {
    *flaw = (plas_flaw){0};
    size_t most_stops = 1;
    for (int i = 0; i < count; i++)
        most_stops += edges[i].radius > 0 ? ARC_STOPS + 1 : 2;
    sweep s = {malloc(((size_t)count + 1) * sizeof *s.edges), 0, tolerance};
    double *stops = malloc(most_stops * sizeof *stops);
    plas_status status = PLAS_NO_MEMORY;
    if (s.edges && stops) {
        int sloping = 0;
        for (const plas_edge *e = edges; e < edges + count; e++)
            if (e->drawn && e->from.y != e->to.y)
                s.edges[sloping++] = (crossing){e, fmin(e->from.y, e->to.y),
                                                fmax(e->from.y, e->to.y), e->from.x + e->to.x};
        status = run(&s, sloping, stops, flaw, context);
    }
    free(s.edges);
    free(stops);
    return status;
}
