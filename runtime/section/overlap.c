/* Finds crossing edges and doubly covered area by sweeping a level line up the outline, after
 * Shamos and Hoey. Along the line the edges of a sound outline keep their order, and take turns to
 * enter and leave the material, so only edges that have just become neighbours need a look. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    LANES = 9,       /* of the skip list, each with a quarter of the edges of the one below */
    ARC_SAMPLES = 64 /* an arc can cross a neighbour and cross back between its ends */
};

/* An edge, as the line meets it. */
typedef struct crossing {
    const plas_edge *edge;
    double y0, y1;
    struct crossing *left[LANES], *right[LANES];
    int lanes;    /* 0 while the line does not meet it */
    int cover;    /* how many times the area to its right is covered */
    bool stale;   /* its cover is to be worked out */
    bool pending; /* the gap to its left is to be inspected */
} crossing;

typedef struct {
    crossing head;
    crossing **pending;
    int pending_count;
    double y, tolerance;
    uint32_t chance;
} sweep;

/* The extremes of the gap between two edges, from the line up to where either ends. */
typedef struct {
    double here, least, most, y_least, y_most;
} gaps;

static double gap_at(const crossing *left, const crossing *right, double y) {
    return plas_edge_x(right->edge, y) - plas_edge_x(left->edge, y);
}

static gaps gaps_between(const sweep *s, const crossing *left, const crossing *right) {
    double low = fmax(left->y0, right->y0) + s->tolerance / 2;
    double high = fmin(left->y1, right->y1) - s->tolerance / 2, here = gap_at(left, right, s->y);
    int steps = left->edge->radius > 0 || right->edge->radius > 0 ? ARC_SAMPLES : 1;
    gaps g = {here, here, here, s->y, s->y};
    for (int i = 0; low < high && i <= steps; i++) {
        double y = low + (high - low) * i / steps, gap = gap_at(left, right, y);
        g.y_least = gap < g.least ? y : g.y_least;
        g.y_most = gap > g.most ? y : g.y_most;
        g.least = fmin(g.least, gap);
        g.most = fmax(g.most, gap);
    }
    return g;
}

static bool precedes(const sweep *s, const crossing *a, const crossing *b) {
    double gap = gap_at(a, b, s->y);
    if (fabs(gap) > s->tolerance)
        return gap > 0;
    gaps g = gaps_between(s, a, b);
    return g.most > -g.least;
}

static void disturb(sweep *s, crossing *c) {
    if (!c)
        return;
    if (!c->pending)
        s->pending[s->pending_count++] = c;
    c->pending = c->stale = true;
}

static void insert(sweep *s, crossing *c) {
    s->chance = s->chance * 1664525U + 1013904223U;
    c->lanes = 1;
    while (c->lanes < LANES && s->chance >> (32 - 2 * c->lanes) == 0)
        c->lanes++;
    crossing *at = &s->head;
    for (int lane = LANES - 1; lane >= 0; lane--) {
        while (at->right[lane] && precedes(s, at->right[lane], c))
            at = at->right[lane];
        if (lane >= c->lanes)
            continue;
        c->left[lane] = at;
        c->right[lane] = at->right[lane];
        if (at->right[lane])
            at->right[lane]->left[lane] = c;
        at->right[lane] = c;
    }
    disturb(s, c);
    disturb(s, c->right[0]);
}

static void drop(sweep *s, crossing *c) {
    disturb(s, c->right[0]);
    for (int lane = 0; lane < c->lanes; lane++) {
        c->left[lane]->right[lane] = c->right[lane];
        if (c->right[lane])
            c->right[lane]->left[lane] = c->left[lane];
    }
    c->lanes = 0;
}

static void update_cover(sweep *s, crossing *c) {
    while (c->left[0]->stale)
        c = c->left[0];
    for (; c; c = c->right[0]) {
        int cover = c->left[0]->cover + (c->edge->to.y < c->edge->from.y ? 1 : -1);
        if (!c->stale && cover == c->cover)
            return;
        disturb(s, c);
        c->cover = cover;
        c->stale = false;
    }
}

static plas_flaw flaw_between(const crossing *left, const crossing *right, double y) {
    const plas_edge *a = left->edge, *b = right->edge;
    return (plas_flaw){true,
                       {(plas_edge_x(a, y) + plas_edge_x(b, y)) / 2, y},
                       a->owner > b->owner ? a->owner : b->owner};
}

/* A crossing says more of the cause than the wrongly covered area beside it, and so comes first. */
static plas_flaw inspect(sweep *s) {
    for (int i = 0; i < s->pending_count; i++)
        if (s->pending[i]->lanes && s->pending[i]->stale)
            update_cover(s, s->pending[i]);
    plas_flaw covered = {0};
    while (s->pending_count > 0) {
        crossing *right = s->pending[--s->pending_count], *left = right->left[0];
        right->pending = false;
        if (!right->lanes || !left->edge)
            continue;
        gaps g = gaps_between(s, left, right);
        if (g.least < -s->tolerance) {
            double share = g.most > 0 ? g.most / (g.most - g.least) : 1;
            return flaw_between(left, right, g.y_most + share * (g.y_least - g.y_most));
        }
        if (g.most > s->tolerance && (left->cover < 0 || left->cover > 1))
            covered = flaw_between(left, right, g.here > s->tolerance ? s->y : g.y_most);
    }
    return covered;
}

typedef struct {
    double y;
    crossing *crossing;
} event;

static int by_height(const void *a, const void *b) {
    double p = ((const event *)a)->y, q = ((const event *)b)->y;
    return (p > q) - (p < q);
}

/* The line stops midway between heights of vertices, but not among those that lie within the
 * tolerance of one another. */
static plas_status run(sweep *s, event *events, int count, plas_flaw *flaw, plas_context *context) {
    qsort(events, (size_t)count, sizeof *events, by_height);
    for (int first = 0, next = 1; next < count && !flaw->found; next++) {
        if (next % 1024 == 0 && !plas_keep_going(context, (double)next / count))
            return PLAS_INTERRUPTED;
        if (events[next].y - events[first].y <= s->tolerance)
            continue;
        s->y = (events[next - 1].y + events[next].y) / 2;
        for (int i = first; i < next; i++)
            if (events[i].crossing->lanes)
                drop(s, events[i].crossing);
        for (int i = first; i < next; i++)
            if (events[i].crossing->y1 >= events[next].y)
                insert(s, events[i].crossing);
        *flaw = inspect(s);
        first = next;
    }
    return PLAS_OK;
}

plas_status plas_find_flaw(const plas_edge *edges, int count, double tolerance, plas_flaw *flaw,
                           plas_context *context) {
    *flaw = (plas_flaw){0};
    size_t room = (size_t)count + 1;
    crossing *crossings = calloc(room, sizeof *crossings);
    event *events = malloc(2 * room * sizeof *events);
    sweep s = {.pending = malloc(room * sizeof(crossing *)), .tolerance = tolerance};
    plas_status status = PLAS_NO_MEMORY;
    if (crossings && events && s.pending) {
        int event_count = 0;
        for (int i = 0; i < count; i++) {
            const plas_edge *e = &edges[i];
            if (!e->drawn || e->from.y == e->to.y)
                continue;
            crossings[i] = (crossing){
                .edge = e, .y0 = fmin(e->from.y, e->to.y), .y1 = fmax(e->from.y, e->to.y)};
            events[event_count++] = (event){crossings[i].y0, &crossings[i]};
            events[event_count++] = (event){crossings[i].y1, &crossings[i]};
        }
        status = run(&s, events, event_count, flaw, context);
    }
    free(crossings);
    free(events);
    free(s.pending);
    return status;
}
