/* Members, supports and pins. Sizes are in pixels. */
#include "interp/output/plot/sketch.h"

enum { ROOMY_MEMBER = 90, GROUND = 13, HATCH = 5, PIN_HEIGHT = 13, SPRING_LENGTH = 28 };

Point node_point(const Sketch *sketch, int node) {
    return (Point){sketch->model->nodes[node].x, sketch->model->nodes[node].y};
}

Point member_point(const Sketch *sketch, int member, double at) {
    const plas_member *ends = &sketch->model->members[member];
    Point from = node_point(sketch, ends->from);
    return moved(from, direction_to(from, node_point(sketch, ends->to)), at);
}

Point outward(const Sketch *sketch, int node) {
    Point pull = sketch->pulls[node];
    return hypot(pull.x, pull.y) < 0.1 ? (Point){0.7, 0.7} : direction_to(pull, (Point){0});
}

Sketch sketch_frame(const Plot *plot) {
    const FrameModel *model = frame_outline(plot->vm, plot->call);
    const plas_frame *frame = &model->frame;
    Sketch sketch = {plot->vm, plot->figure, model,
                     .pulls = scratch(plot->vm, frame->node_count, sizeof(Point))};
    Box box = EMPTY_BOX;
    for (int i = 0; i < frame->node_count; i++)
        box_include(&box, node_point(&sketch, i));
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++) {
        Point from = node_point(&sketch, m->from), to = node_point(&sketch, m->to);
        sketch.pulls[m->from] = moved(sketch.pulls[m->from], direction_to(from, to), 1);
        sketch.pulls[m->to] = moved(sketch.pulls[m->to], direction_to(from, to), -1);
        sketch.member_length += distance(from, to) / frame->member_count;
    }
    figure_fit(plot->figure, box);
    double pixel = plot->figure->pixel;
    sketch.unit = model->is_beam
                      ? pixel
                      : fmax(0.4 * pixel, fmin(pixel, sketch.member_length / ROOMY_MEMBER));
    return sketch;
}

void sketch_members(const Sketch *sketch, bool is_faint) {
    static const Look looks[] = {[PLAS_MEMBER_FRAME] = {INK, 2.4},
                                 [PLAS_MEMBER_TRUSS] = {INK, 1.5},
                                 [PLAS_MEMBER_CABLE] = {INK, 1.1, DASHED},
                                 [PLAS_MEMBER_RIGID] = {INK, 5}};
    const plas_frame *frame = &sketch->model->frame;
    Trace *traces[COUNT_OF(looks)];
    for (int i = 0; i < COUNT_OF(looks); i++) {
        Look look = is_faint ? (Look){SILVER, 1.2, .pen = PEN_DOTS} : looks[i];
        look.width *= fmax(0.5, sketch->unit / sketch->figure->pixel);
        traces[i] = figure_trace(sketch->figure, look, NULL);
    }
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++)
        trace_line(traces[m->type], node_point(sketch, m->from), node_point(sketch, m->to));
}

/* A point `down` towards the ground and `side` along it. */
static Point offset(const Sketch *sketch, Point at, Point ground, double down, double side) {
    return moved(moved(at, ground, down * sketch->unit), across(ground), side * sketch->unit);
}

static void add_plate(const Sketch *sketch, Trace *lines, Point at, Point ground, double down) {
    trace_line(lines, offset(sketch, at, ground, down, -GROUND),
               offset(sketch, at, ground, down, GROUND));
}

static void add_ground(const Sketch *sketch, Trace *lines, Point at, Point ground, double down) {
    add_plate(sketch, lines, at, ground, down);
    for (int side = GROUND; side > -GROUND + 1 && !sketch->figure->in_terminal; side -= HATCH)
        trace_line(lines, offset(sketch, at, ground, down, side),
                   offset(sketch, at, ground, down + HATCH, side - HATCH));
}

void add_support(const Sketch *sketch, Trace *lines, Point at, const plas_node *node,
                 Point ground) {
    bool slides = node->held[PLAS_UX] != node->held[PLAS_UY];
    double down = node->held[PLAS_RZ] ? 0 : PIN_HEIGHT;
    if (sketch->figure->in_terminal) {
        const char *name = node->held[PLAS_RZ] ? slides ? "[guided]" : "[fixed]"
                           : slides            ? "[roller]"
                                               : "[pinned]";
        figure_label(sketch->figure, (Label){name, at, ground});
        return;
    }
    if (!node->held[PLAS_RZ])
        trace_path(lines,
                   (Point[]){at, offset(sketch, at, ground, down, -8),
                             offset(sketch, at, ground, down, 8), at},
                   4);
    else if (slides)
        add_plate(sketch, lines, at, ground, 0);
    add_ground(sketch, lines, at, ground, down + (slides ? 4 : 0));
}

static void add_spring(const Sketch *sketch, Trace *lines, Point at, Point ground) {
    enum { LEAD = 5, BENDS = 6, SWING = 5 };
    double pitch = (double)(SPRING_LENGTH - 2 * LEAD) / BENDS;
    trace_add(lines, at);
    trace_add(lines, offset(sketch, at, ground, LEAD, 0));
    for (int i = 0; i < BENDS; i++)
        trace_add(lines,
                  offset(sketch, at, ground, LEAD + (i + 0.5) * pitch, i % 2 ? -SWING : SWING));
    trace_line(lines, offset(sketch, at, ground, SPRING_LENGTH - LEAD, 0),
               offset(sketch, at, ground, SPRING_LENGTH, 0));
    add_ground(sketch, lines, at, ground, SPRING_LENGTH);
}

static void add_spiral(const Sketch *sketch, Trace *lines, Point at) {
    enum { STEPS = 48, RADIUS = 14 };
    for (int i = 0; i <= STEPS; i++) {
        double share = (double)i / STEPS, angle = 3.5 * M_PI * share;
        trace_add(lines, moved(at, (Point){cos(angle), sin(angle)}, RADIUS * share * sketch->unit));
    }
    trace_add(lines, GAP);
}

void sketch_supports(const Sketch *sketch) {
    Trace *lines = figure_trace(sketch->figure, (Look){INK, 1, .pen = PEN_HIDDEN}, NULL);
    for (int i = 0; i < sketch->model->frame.node_count; i++) {
        const plas_node *node = &sketch->model->nodes[i];
        Point at = node_point(sketch, i), pull = sketch->pulls[i];
        Point sideways = {pull.x < -0.1 ? 1 : -1, 0}, upright = {0, pull.y < -0.3 ? 1 : -1};
        bool holds_x = node->held[PLAS_UX], holds_y = node->held[PLAS_UY];
        bool in_wall =
            holds_x && (!holds_y || (node->held[PLAS_RZ] && fabs(pull.x) > fabs(pull.y) + 0.1));
        if (holds_x || holds_y)
            add_support(sketch, lines, at, node, in_wall ? sideways : upright);
        if (node->spring[PLAS_UX] > 0)
            add_spring(sketch, lines, at, sideways);
        if (node->spring[PLAS_UY] > 0)
            add_spring(sketch, lines, at, upright);
        if (node->spring[PLAS_RZ] > 0)
            add_spiral(sketch, lines, at);
    }
}

/* A pin is drawn on the node when at most one member there is not pinned, else on its member. */
void sketch_pins(const Sketch *sketch) {
    const plas_frame *frame = &sketch->model->frame;
    int *rigid = scratch(sketch->vm, frame->node_count, sizeof *rigid);
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++) {
        rigid[m->from] += !plas_member_pinned(m, 0);
        rigid[m->to] += !plas_member_pinned(m, 1);
    }
    double size = 7 * sketch->unit / sketch->figure->pixel;
    Trace *insides =
        figure_trace(sketch->figure, (Look){WHITE, .pen = PEN_HIDDEN, DISC, .size = size}, NULL);
    Trace *rings = figure_trace(sketch->figure, (Look){INK, .mark = RING, .size = size}, NULL);
    for (const plas_member *m = frame->members; m < frame->members + frame->member_count; m++)
        for (int end = 0; end < 2; end++) {
            int node = end ? m->to : m->from;
            if (!plas_member_pinned(m, end))
                continue;
            Point at = node_point(sketch, node), far = node_point(sketch, end ? m->from : m->to);
            at = moved(at, direction_to(at, far), rigid[node] > 1 ? 6 * sketch->unit : 0);
            trace_add(insides, at);
            trace_add(rings, at);
        }
}

Arrows arrows_new(Figure *figure, int colour, double width) {
    Trace *lines =
        figure_trace(figure, (Look){colour, width, .pen = width > 1 ? PEN_RULE : PEN_HIDDEN}, NULL);
    return (Arrows){lines,
                    figure_trace(figure, (Look){colour, .pen = PEN_HIDDEN, .filled = true}, NULL)};
}

void add_arrow(const Sketch *sketch, Arrows arrows, Point tail, Point tip, double head_pixels) {
    Point back = direction_to(tip, tail);
    trace_line(arrows.lines, tail, offset(sketch, tip, back, head_pixels / 2, 0));
    trace_path(arrows.heads,
               (Point[]){tip, offset(sketch, tip, back, head_pixels, 0.36 * head_pixels),
                         offset(sketch, tip, back, head_pixels, -0.36 * head_pixels), tip},
               4);
}
