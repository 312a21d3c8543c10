/* The outline as polylines, for pictures. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stdlib.h>

enum { CHORDS = 16 }; /* to a quarter circle: they stray from it by 0.1% of the radius */

static int trace(const plas_edge *edge, plas_point *points) {
    points[0] = edge->from;
    if (edge->radius == 0)
        return 1;
    plas_point a = {edge->from.x - edge->centre.x, edge->from.y - edge->centre.y};
    plas_point b = {edge->to.x - edge->centre.x, edge->to.y - edge->centre.y};
    double turn = atan2(a.x * b.y - a.y * b.x, a.x * b.x + a.y * b.y);
    for (int i = 1; i < CHORDS; i++) {
        double c = cos(turn * i / CHORDS), s = sin(turn * i / CHORDS);
        points[i] =
            (plas_point){edge->centre.x + c * a.x - s * a.y, edge->centre.y + s * a.x + c * a.y};
    }
    return CHORDS;
}

plas_status plas_section_outline(const plas_section *section, plas_outline *outline) {
    const plas_edge *edges = section->body->edges, *end = edges + section->body->edge_count;
    size_t ring_count = 0, point_count = 0;
    *outline = (plas_outline){0};
    for (const plas_edge *e = edges; e < end; e++) {
        ring_count += e->drawn && e->first;
        point_count += e->radius > 0 ? CHORDS : 1;
    }
    if (ring_count == 0)
        return PLAS_OK;
    /* One block: the rings, their points, their materials. */
    plas_ring *rings =
        calloc(1, ring_count * (sizeof *rings + sizeof(int)) + point_count * sizeof(plas_point));
    if (!rings)
        return PLAS_NO_MEMORY;
    plas_point *points = (plas_point *)(rings + ring_count);
    *outline = (plas_outline){0, rings, (int *)(points + point_count)};
    for (const plas_edge *e = edges; e < end; e++) {
        if (!e->drawn)
            continue;
        if (e->first) {
            outline->materials[outline->count] = e->material;
            rings[outline->count++].points = points;
        }
        int added = trace(e, points);
        rings[outline->count - 1].count += added;
        points += added;
    }
    return PLAS_OK;
}

void plas_outline_free(plas_outline *outline) {
    free(outline->rings);
    *outline = (plas_outline){0};
}
