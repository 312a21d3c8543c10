/* Builds a section's body from its shape. */
#include "runtime/section/body_internal.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Flaws thinner than these shares of the section's size are rounding. Parts get more, since they
 * are placed by centroids that were printed to a few digits. */
static const double POLYGON_SLACK = 1e-9, PART_SLACK = 1e-5;

static void *carve(char **block, size_t bytes) {
    *block += bytes;
    return *block - bytes;
}

/* One allocation, because a sweep builds a section at each of its points. */
plas_section_body *plas_body_allocate(plas_body_size size) {
    size_t strip_count = (size_t)size.edges + size.plates + size.points;
    size_t materials = size.materials * sizeof(plas_material),
           curves = 2 * size.curve_points * sizeof(double), edges = size.edges * sizeof(plas_edge),
           plates = size.plates * sizeof(plas_residual_plate),
           strips = strip_count * sizeof(plas_strip), levels = 2 * strip_count * sizeof(double),
           extremes = 2 * ((size_t)size.materials + size.plates) * sizeof(plas_extreme);
    char *block = malloc(sizeof(plas_section_body) + materials + curves + edges + plates + strips +
                         levels + extremes);
    if (!block)
        return NULL;
    plas_section_body *body = carve(&block, sizeof *body);
    *body = (plas_section_body){.materials = carve(&block, materials)};
    body->curve_points = carve(&block, curves);
    body->edges = carve(&block, edges);
    body->plates = carve(&block, plates);
    body->strips = carve(&block, strips);
    body->levels = carve(&block, levels);
    body->extremes = carve(&block, extremes);
    body->section.body = body;
    body->section.materials = body->materials;
    return body;
}

void plas_section_free(plas_section *section) {
    free(section);
}

static bool same_material(const plas_material *a, const plas_material *b) {
    double p[] = {a->E, a->fy, a->fc, a->fp,    a->rho,         a->Et,
                  a->K, a->n,  a->c,  a->theta, a->crack_strain};
    double q[] = {b->E, b->fy, b->fc, b->fp,    b->rho,         b->Et,
                  b->K, b->n,  b->c,  b->theta, b->crack_strain};
    bool same = a->law == b->law && a->hardening == b->hardening && a->count == b->count;
    for (size_t i = 0; same && i < sizeof p / sizeof *p; i++)
        same = p[i] == q[i] || (isnan(p[i]) && isnan(q[i]));
    for (int i = 0; same && i < a->count; i++)
        same = a->strains[i] == b->strains[i] && a->stresses[i] == b->stresses[i];
    return same;
}

int plas_body_add_material(plas_section_body *body, const plas_material *material) {
    for (int i = 0; i < body->section.material_count; i++)
        if (same_material(&body->materials[i], material))
            return i;
    plas_material *copy = &body->materials[body->section.material_count];
    *copy = *material;
    if (material->count > 0) {
        size_t bytes = material->count * sizeof(double);
        copy->strains = memcpy(body->curve_points, material->strains, bytes);
        copy->stresses = memcpy(body->curve_points + material->count, material->stresses, bytes);
        body->curve_points += 2 * material->count;
    }
    return body->section.material_count++;
}

void plas_body_add_point(plas_section_body *body, double y, double area, int material) {
    body->strips[body->strip_count++] =
        (plas_strip){.y0 = y, .y1 = y, .w0 = area, .w1 = area, .material = material};
    body->point_count++;
}

static plas_status invalid(plas_context *context, int index, const char *reason,
                           const char *remedy) {
    return plas_fail(context, PLAS_INVALID,
                     (plas_fault){.reason = reason, .remedy = remedy, .index = index});
}

static bool is_coordinate(double value) {
    return plas_is_length(fabs(value) + 1);
}

static bool is_area(double area) {
    return area > 0 && plas_is_length(sqrt(area));
}

/* Fails with `fault`, given the place and index of the flaw, if these edges have one. */
static plas_status check_edges(const plas_edge *edges, int count, double tolerance,
                               plas_fault fault, plas_context *context) {
    plas_flaw flaw;
    plas_status status = plas_find_flaw(edges, count, tolerance, &flaw, context);
    if (status != PLAS_OK || !flaw.found)
        return status;
    fault.x = fabs(flaw.place.x) < tolerance ? 0 : flaw.place.x;
    fault.y = fabs(flaw.place.y) < tolerance ? 0 : flaw.place.y;
    fault.index = flaw.owner;
    return plas_fail(context, PLAS_INVALID, fault);
}

static double tolerance_of(const plas_section_body *body, double share) {
    plas_point low, high;
    plas_body_bounds(body, &low, &high);
    double reach = fmax(fmax(-low.x, high.x), fmax(-low.y, high.y));
    return share * fmax(high.x - low.x, high.y - low.y) + 8 * DBL_EPSILON * reach;
}

/* The outline is turned anticlockwise and the holes clockwise, however they were given. */
static plas_status add_ring(plas_section_body *body, plas_ring ring, int index,
                            plas_context *context) {
    const plas_point *p = ring.points;
    double twice_area = 0;
    for (int i = 0; i < ring.count; i++) {
        if (!is_coordinate(p[i].x) || !is_coordinate(p[i].y))
            return invalid(context, index, "a corner lies absurdly far away", NULL);
        plas_point next = p[(i + 1) % ring.count];
        twice_area += (p[i].x - p[0].x) * (next.y - p[0].y) - (next.x - p[0].x) * (p[i].y - p[0].y);
    }
    bool reverse = (twice_area < 0) == (index == 0);
    int start = body->edge_count, last = ring.count - 1;
    for (int i = 0; i < ring.count; i++) {
        int next = (i + 1) % ring.count;
        plas_edge edge = {.from = p[reverse ? last - i : i],
                          .to = p[reverse ? last - next : next],
                          .owner = index,
                          .first = body->edge_count == start,
                          .drawn = true,
                          .filled = true};
        if (edge.from.x != edge.to.x || edge.from.y != edge.to.y)
            body->edges[body->edge_count++] = edge;
    }
    if (body->edge_count - start < 3)
        return invalid(context, index,
                       index ? "a hole needs at least three different corners"
                             : "a polygon needs at least three different corners",
                       NULL);
    return PLAS_OK;
}

static bool is_convex(const plas_edge *edges, int count, double tolerance) {
    for (int i = 0; i < count; i++) {
        plas_point a = edges[i].from, b = edges[i].to, c = edges[(i + 1) % count].to;
        double turn = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
        if (turn < -tolerance * hypot(c.x - a.x, c.y - a.y))
            return false;
    }
    return true;
}

static plas_status add_polygon(plas_section_body *body, const plas_shape *shape,
                               plas_context *context) {
    plas_status status = add_ring(body, shape->rings[0], 0, context);
    if (status != PLAS_OK)
        return status;
    double tolerance = tolerance_of(body, POLYGON_SLACK);
    body->section.closed = shape->count > 1 || is_convex(body->edges, body->edge_count, tolerance);
    status = check_edges(body->edges, body->edge_count, tolerance,
                         (plas_fault){.reason = "the outline crosses itself near {place}",
                                      .remedy = "list the corners in order around the section"},
                         context);
    for (int i = 1; status == PLAS_OK && i < shape->count; i++)
        status = add_ring(body, shape->rings[i], i, context);
    if (status != PLAS_OK || shape->count == 1)
        return status;
    return check_edges(
        body->edges, body->edge_count, tolerance,
        (plas_fault){.reason = "a hole lies outside the material near {place}",
                     .remedy = "keep each hole inside the outline, clear of other holes, and "
                               "list its corners in order"},
        context);
}

static plas_status add_layers(plas_section_body *body, const plas_shape *shape,
                              plas_context *context) {
    for (int i = 0; i < shape->count; i++) {
        if (!is_coordinate(shape->layers[i].y) || !is_area(shape->layers[i].area))
            return invalid(context, i, "layer {index} needs a positive area and a sensible height",
                           "a layer is (y, area)");
        plas_body_add_point(body, shape->layers[i].y, shape->layers[i].area, 0);
    }
    return PLAS_OK;
}

static void add_part(plas_section_body *body, plas_part part, int index) {
    const plas_section_body *source = part.section->body;
    plas_section_body added = {.edges = body->edges + body->edge_count,
                               .edge_count = source->edge_count,
                               .plates = body->plates + body->plate_count,
                               .plate_count = source->plate_count};
    int material[PLAS_MAX_PARTS];
    for (int i = 0; i < part.section->material_count; i++)
        material[i] = plas_body_add_material(body, &source->materials[i]);
    for (int i = 0; i < source->edge_count; i++) {
        added.edges[i] = source->edges[i];
        added.edges[i].material = material[source->edges[i].material];
        added.edges[i].owner = index;
    }
    for (int i = 0; i < source->plate_count; i++) {
        added.plates[i] = source->plates[i];
        added.plates[i].material = material[source->plates[i].material];
    }
    plas_body_shift(&added, (plas_point){part.dx, part.dy});
    body->edge_count += source->edge_count;
    body->plate_count += source->plate_count;
    for (const plas_strip *s = source->strips; s < source->strips + source->strip_count; s++)
        if (plas_strip_is_point(s))
            plas_body_add_point(body, s->y0 + part.dy, s->w0, material[s->material]);
}

/* Closed when a closed part encloses the rest, or when the parts wall in the whole bounding box. */
static bool parts_are_closed(const plas_section_body *body, const plas_shape *shape,
                             double tolerance) {
    plas_point low, high;
    plas_body_bounds(body, &low, &high);
    double half_perimeter = high.x - low.x + high.y - low.y, walled = 0;
    for (int i = 0; i < shape->count; i++) {
        const plas_section *s = shape->parts[i].section;
        if (s->closed && s->right - s->left + s->top - s->bottom > half_perimeter - tolerance)
            return true;
    }
    for (const plas_edge *e = body->edges; e < body->edges + body->edge_count; e++) {
        plas_point middle = {(e->from.x + e->to.x) / 2, (e->from.y + e->to.y) / 2};
        double inset = fmin(fmin(middle.x - low.x, high.x - middle.x),
                            fmin(middle.y - low.y, high.y - middle.y));
        if (e->drawn && inset < tolerance)
            walled += hypot(e->to.x - e->from.x, e->to.y - e->from.y);
    }
    return walled > 2 * half_perimeter - 16 * tolerance;
}

static plas_status add_parts(plas_section_body *body, const plas_shape *shape,
                             plas_context *context) {
    for (int i = 0; i < shape->count; i++) {
        plas_part part = shape->parts[i];
        if (!part.section->has_shape)
            return invalid(context, i, "part {index} is generic, and so has no outline to place",
                           NULL);
        if (!is_coordinate(part.dx) || !is_coordinate(part.dy))
            return invalid(context, i, "part {index} lies absurdly far away", NULL);
        add_part(body, part, i);
    }
    double tolerance = tolerance_of(body, PART_SLACK);
    body->section.closed = parts_are_closed(body, shape, tolerance);
    return check_edges(body->edges, body->edge_count, tolerance,
                       (plas_fault){.reason = "part {index} overlaps another near {place}",
                                    .remedy = "dx and dy place the centroid of each part"},
                       context);
}

static plas_point turned(plas_point p) {
    return (plas_point){-p.y, p.x};
}

static void turn(plas_section_body *body) {
    for (plas_edge *e = body->edges; e < body->edges + body->edge_count; e++) {
        e->from = turned(e->from);
        e->to = turned(e->to);
        e->centre = turned(e->centre);
    }
    for (plas_residual_plate *p = body->plates; p < body->plates + body->plate_count; p++) {
        p->centre = turned(p->centre);
        p->rise = turned(p->rise);
        p->half_size = (plas_point){p->half_size.y, p->half_size.x};
    }
}

static plas_status fill(plas_section_body *body, const plas_shape *shape, plas_context *context) {
    switch (shape->kind) {
    case PLAS_SHAPE_TWO_POINT:
        if (!is_area(shape->area) || !plas_is_length(shape->h) ||
            (shape->I != 0 && !is_area(sqrt(shape->I))))
            return invalid(context, 0, "two points need a positive area and depth of sensible size",
                           NULL);
        plas_body_add_point(body, -shape->h / 2, shape->area / 2, 0);
        plas_body_add_point(body, shape->h / 2, shape->area / 2, 0);
        return PLAS_OK;
    case PLAS_SHAPE_POLYGON:
        return add_polygon(body, shape, context);
    case PLAS_SHAPE_POINTS:
        return add_layers(body, shape, context);
    case PLAS_SHAPE_BUILT:
        return add_parts(body, shape, context);
    case PLAS_SHAPE_GENERIC:
        return PLAS_OK;
    default:
        body->section.closed = shape->kind != PLAS_SHAPE_I && shape->kind != PLAS_SHAPE_T &&
                               shape->kind != PLAS_SHAPE_CHANNEL;
        body->section.shape.rolled |= !body->section.closed && shape->r > 0;
        return plas_body_draw(body, shape, context);
    }
}

/* False when the shape is past a limit. */
static bool measure(const plas_shape *shape, const plas_material *material, plas_body_size *size) {
    *size = (plas_body_size){0};
    if (shape->kind == PLAS_SHAPE_BUILT) {
        for (int i = 0; i < shape->count; i++) {
            const plas_section_body *part = shape->parts[i].section->body;
            size->edges += part->edge_count;
            size->plates += part->plate_count;
            size->points += part->point_count;
            size->materials += part->section.material_count;
            for (int k = 0; k < part->section.material_count; k++)
                size->curve_points += part->materials[k].count;
            if (size->edges + size->points > PLAS_MAX_VERTICES || size->materials > PLAS_MAX_PARTS)
                return false;
        }
        return true;
    }
    size->materials = 1;
    size->curve_points = material->count;
    if (shape->kind == PLAS_SHAPE_POLYGON) {
        for (int i = 0; i < shape->count; i++) {
            if (shape->rings[i].count > PLAS_MAX_VERTICES - size->edges)
                return false;
            size->edges += shape->rings[i].count;
        }
    } else if (shape->kind == PLAS_SHAPE_POINTS || shape->kind == PLAS_SHAPE_TWO_POINT) {
        size->points = shape->kind == PLAS_SHAPE_POINTS ? shape->count : 2;
    } else if (shape->kind != PLAS_SHAPE_GENERIC) {
        size->edges = PLAS_SHAPE_EDGES;
        size->plates = PLAS_SHAPE_PLATES;
    }
    return size->points <= PLAS_MAX_VERTICES;
}

static plas_status check_options(const plas_shape *shape, const plas_material *material,
                                 plas_body_size size, plas_context *context) {
    if (shape->residual && shape->kind != PLAS_SHAPE_I)
        return invalid(context, 0, "the ECCS residual stresses are defined for I-sections only",
                       "in a built section, give them to the I-section that is its part");
    if (shape->residual && (isnan(material->E) || isnan(material->fy)))
        return invalid(context, 0, "residual stresses need a material with both E and fy", NULL);
    if (shape->weak && (size.points > 0 || shape->kind == PLAS_SHAPE_GENERIC))
        return invalid(context, 0, "a section with no width cannot be turned to its weak axis",
                       "give its data about the axis of bending");
    return PLAS_OK;
}

plas_status plas_section_create(const plas_shape *shape, const plas_material *material,
                                plas_section **section, plas_context *context) {
    *section = NULL;
    bool listed = shape->kind == PLAS_SHAPE_POLYGON || shape->kind == PLAS_SHAPE_POINTS ||
                  shape->kind == PLAS_SHAPE_BUILT;
    if (listed && shape->count < 1)
        return invalid(context, 0, "the section is empty", NULL);
    plas_body_size size;
    if (!measure(shape, material, &size))
        return plas_fail(context, PLAS_TOO_LARGE,
                         (plas_fault){.reason = "a section may have at most 100000 corners or "
                                                "layers, and 1000 parts"});
    plas_status status = check_options(shape, material, size, context);
    if (status != PLAS_OK)
        return status;
    plas_section_body *body = plas_body_allocate(size);
    if (!body)
        return PLAS_NO_MEMORY;
    plas_shape *kept = &body->section.shape;
    *kept = *shape;
    kept->rings = NULL;
    kept->layers = NULL;
    kept->parts = NULL;
    if (shape->kind != PLAS_SHAPE_BUILT)
        plas_body_add_material(body, material);
    status = fill(body, shape, context);
    if (status == PLAS_OK && shape->weak)
        turn(body);
    if (status == PLAS_OK)
        status = plas_body_complete(body, context);
    if (status == PLAS_OK)
        *section = &body->section;
    else
        free(body);
    return status;
}
