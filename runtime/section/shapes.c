/* The outlines of the named shapes, upright and centred on their bounding box. */
#include "runtime/section/body_internal.h"

#include <math.h>
#include <stddef.h>

/* A square corner, rounded to the radius r. */
typedef struct {
    double x, y, r;
} corner;

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

bool plas_is_length(double length) {
    return length >= 1e-12 && length <= 1e9; /* no fourth power under- or overflows */
}

/* Where the rounding of `at` meets the side that leads to `next`. */
static plas_point tangent_point(corner at, corner next) {
    return (plas_point){at.x + at.r * ((next.x > at.x) - (next.x < at.x)),
                        at.y + at.r * ((next.y > at.y) - (next.y < at.y))};
}

static void add_ring(plas_section_body *body, const corner *corners, int count, plas_edge style) {
    int start = body->edge_count;
    for (int i = 0; i < count; i++) {
        corner before = corners[(i + count - 1) % count], at = corners[i];
        plas_edge line = style, arc = style;
        line.from = tangent_point(before, at);
        line.to = arc.from = tangent_point(at, before);
        arc.to = tangent_point(at, corners[(i + 1) % count]);
        arc.centre = before.y == at.y ? (plas_point){arc.from.x, arc.to.y}
                                      : (plas_point){arc.to.x, arc.from.y};
        arc.radius = at.r;
        if (line.from.x != line.to.x || line.from.y != line.to.y)
            body->edges[body->edge_count++] = line;
        if (at.r > 0)
            body->edges[body->edge_count++] = arc;
    }
    body->edges[start].first = true;
}

static const plas_edge PLAIN = {.drawn = true, .filled = true};

/* `turn` is 1 for a solid, -1 for a hole. */
static void add_rectangle(plas_section_body *body, double b, double h, double r, double turn) {
    double x = turn * b / 2, y = h / 2;
    corner corners[] = {{-x, -y, r}, {x, -y, r}, {x, y, r}, {-x, y, r}};
    add_ring(body, corners, COUNT(corners), PLAIN);
}

static void add_hollow(plas_section_body *body, double b, double h, double t, double r) {
    add_rectangle(body, b, h, r, 1);
    add_rectangle(body, b - 2 * t, h - 2 * t, fmax(0, r - t), -1);
}

/* The stress-free fillet in the corner (x, y), reaching away from the web and the flange. */
static void add_fillet(plas_section_body *body, double x, double y, double r) {
    plas_point root = {x, y}, centre = {x + copysign(r, x), y - copysign(r, y)};
    plas_point on_web = {x, centre.y}, on_flange = {centre.x, y};
    plas_point a = x * y > 0 ? on_web : on_flange, b = x * y > 0 ? on_flange : on_web;
    plas_edge *edges = &body->edges[body->edge_count];
    edges[0] = (plas_edge){.from = root, .to = a, .filled = true, .first = true};
    edges[1] = (plas_edge){.from = a, .to = b, .centre = centre, .radius = r, .filled = true};
    edges[2] = (plas_edge){.from = b, .to = root, .filled = true};
    body->edge_count += 3;
}

/* The ECCS pattern: tension where web meets flange, falling linearly to as much compression at
 * the flange tips and at the middle of the web. */
static void add_residual_stress(plas_section_body *body, const plas_shape *s) {
    const plas_material *m = &body->materials[0];
    double peak = (s->h > 1.2 * s->b * (1 + 1e-12) ? 0.3 : 0.5) * fmin(m->fy, m->fc) / m->E;
    double web = s->h / 2 - s->tf;
    for (int up = -1; up <= 1; up += 2) {
        body->plates[body->plate_count++] =
            (plas_residual_plate){{0, up * web / 2}, {s->tw / 2, web / 2}, {0, up * peak}, 0};
        for (int right = -1; right <= 1; right += 2) {
            body->plates[body->plate_count++] =
                (plas_residual_plate){{right * s->b / 4, up * (web + s->tf / 2)},
                                      {s->b / 4, s->tf / 2},
                                      {-right * peak, 0},
                                      0};
            if (s->r > 0)
                add_fillet(body, right * s->tw / 2, up * web, s->r);
        }
    }
}

static void add_flanged(plas_section_body *body, const plas_shape *s) {
    double x = s->b / 2, y = s->h / 2, w = s->tw / 2, f = y - s->tf, r = s->r;
    if (s->kind == PLAS_SHAPE_T) {
        corner tee[] = {{-w, -y, 0}, {w, -y, 0}, {w, f, r},  {x, f, 0},
                        {x, y, 0},   {-x, y, 0}, {-x, f, 0}, {-w, f, r}};
        add_ring(body, tee, COUNT(tee), PLAIN);
    } else if (s->kind == PLAS_SHAPE_CHANNEL) {
        corner channel[] = {{-x, -y, 0},       {x, -y, 0}, {x, -f, 0}, {s->tw - x, -f, r},
                            {s->tw - x, f, r}, {x, f, 0},  {x, y, 0},  {-x, y, 0}};
        add_ring(body, channel, COUNT(channel), PLAIN);
    } else {
        corner beam[] = {{-x, -y, 0}, {x, -y, 0}, {x, -f, 0}, {w, -f, r}, {w, f, r},   {x, f, 0},
                         {x, y, 0},   {-x, y, 0}, {-x, f, 0}, {-w, f, r}, {-w, -f, r}, {-x, -f, 0}};
        add_ring(body, beam, COUNT(beam), (plas_edge){.drawn = true, .filled = !s->residual});
        if (s->residual)
            add_residual_stress(body, s);
    }
}

static const char BAD_LENGTH[] = "a dimension is missing, negative, or absurdly large or small";

static const char *flanged_fault(const plas_shape *s) {
    if (!plas_is_length(s->h) || !plas_is_length(s->b) || !plas_is_length(s->tw) ||
        !plas_is_length(s->tf))
        return BAD_LENGTH;
    int flanges = s->kind == PLAS_SHAPE_T ? 1 : 2, sides = s->kind == PLAS_SHAPE_CHANNEL ? 1 : 2;
    double slack = 1 + 1e-12; /* for dimensions that match but for their units */
    if (s->tw > s->b * slack)
        return "the web (tw) is thicker than the flange is wide (b)";
    if (flanges * s->tf >= s->h)
        return "the flange thickness tf leaves no web in the depth h";
    if (s->tw + sides * s->r > s->b * slack || flanges * (s->tf + s->r) > s->h * slack)
        return "the root radius r does not fit between web and flange";
    return NULL;
}

static const char *dimension_fault(const plas_shape *s) {
    bool round = s->kind == PLAS_SHAPE_CIRCLE || s->kind == PLAS_SHAPE_TUBE;
    double b = round ? s->d : s->b, h = round ? s->d : s->h;
    if (!plas_is_length(b) || !plas_is_length(h) || (s->r != 0 && !plas_is_length(s->r)))
        return BAD_LENGTH;
    if (s->kind == PLAS_SHAPE_RECT || s->kind == PLAS_SHAPE_CIRCLE)
        return NULL;
    if (s->kind != PLAS_SHAPE_TUBE && s->kind != PLAS_SHAPE_BOX)
        return flanged_fault(s);
    if (!plas_is_length(s->t))
        return BAD_LENGTH;
    if (2 * s->t >= fmin(b, h))
        return "the wall thickness t leaves no hole";
    return 2 * s->r > fmin(b, h) ? "the corner radius r is more than half a side" : NULL;
}

plas_status plas_body_draw(plas_section_body *body, const plas_shape *shape,
                           plas_context *context) {
    const char *reason = dimension_fault(shape);
    if (reason)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = reason,
                                      .remedy = reason == BAD_LENGTH
                                                    ? "each must lie between 1e-12 m and 1e9 m"
                                                    : "check the dimensions and their units"});
    switch (shape->kind) {
    case PLAS_SHAPE_RECT:
        add_rectangle(body, shape->b, shape->h, 0, 1);
        break;
    case PLAS_SHAPE_CIRCLE:
        add_rectangle(body, shape->d, shape->d, shape->d / 2, 1);
        break;
    case PLAS_SHAPE_TUBE:
        add_hollow(body, shape->d, shape->d, shape->t, shape->d / 2);
        break;
    case PLAS_SHAPE_BOX:
        add_hollow(body, shape->b, shape->h, shape->t, shape->r);
        break;
    default:
        add_flanged(body, shape);
    }
    return PLAS_OK;
}
