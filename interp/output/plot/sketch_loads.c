/* Arrows for the loads. Sizes are in pixels. */
#include "interp/output/plot/sketch.h"

enum { ARROW = 48, HEAD = 10, BAND = 22, BAND_PITCH = 18, CLEARANCE = 3, ROOM_FOR_NAME = 22 };
enum { MAX_NAMED_LOADS = 24 };

/* The bands of spread load that lie on one side of a member so far. */
typedef struct {
    double from, to, height;
} Pile;

typedef struct {
    const Sketch *sketch;
    Arrows thick[2], thin[2]; /* for scaled loads, and for constant ones */
    Pile (*piles)[2];
    double heaviest;
    const char *named[MAX_NAMED_LOADS];
    int named_count;
} Loading;

static int colour_of(const plas_load *load) {
    return load->constant ? GREY : BLUE;
}

/* Where there are many loads, each size is named once. */
static void name_load(Loading *loading, const plas_load *load, const char *text, Point at,
                      Point toward) {
    const Sketch *sketch = loading->sketch;
    text = load->constant ? format(sketch->vm, "%s, constant", text) : text;
    bool is_crowded = model_count(&sketch->vm->model, PART_LOAD) > MAX_NAMED_LOADS / 2;
    for (int i = 0; i < loading->named_count && is_crowded; i++)
        if (same_text(loading->named[i], text))
            return;
    if (is_crowded && loading->named_count == MAX_NAMED_LOADS)
        return;
    if (is_crowded)
        loading->named[loading->named_count++] = text;
    figure_label(sketch->figure, (Label){text, at, toward, colour_of(load)});
}

/* The terminal cannot draw the head of an arrow. */
static const char *with_sense(const Sketch *sketch, const char *text, Point force) {
    static const char *const arrows[] = {"←", "↙", "↓", "↘", "→", "↗", "↑", "↖"};
    long eighths = lround(4 + 4 * atan2(force.y, force.x) / M_PI);
    return sketch->figure->in_terminal ? format(sketch->vm, "%s %s", text, arrows[eighths % 8])
                                       : text;
}

static bool has_member_towards(const Sketch *sketch, int node, Point way) {
    Point pull = sketch->pulls[node];
    return pull.x * way.x + pull.y * way.y > 0.9;
}

static void add_force(Loading *loading, const plas_load *load, Point at, Point force) {
    const Sketch *sketch = loading->sketch;
    double size = hypot(force.x, force.y);
    if (size == 0)
        return;
    Point back = direction_to(force, (Point){0});
    bool pulls = load->kind == PLAS_LOAD_NODE && has_member_towards(sketch, load->node, back);
    Point way = pulls ? (Point){-back.x, -back.y} : back;
    Point near = moved(at, way, CLEARANCE * sketch->unit),
          far = moved(at, way, ARROW * sketch->unit);
    add_arrow(sketch, loading->thick[load->constant], pulls ? near : far, pulls ? far : near, HEAD);
    name_load(loading, load,
              with_sense(sketch, typeset_quantity(sketch->vm, size, MEASURE_FORCE), force), far,
              way);
}

static void add_moment(Loading *loading, const plas_load *load, Point at) {
    enum { STEPS = 24, RADIUS = 17 };
    const Sketch *sketch = loading->sketch;
    Arrows arrows = loading->thick[load->constant];
    Point arc[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
        double angle = M_PI / 2 + copysign(1.4 * M_PI, load->M) * ((double)i / STEPS - 0.5);
        arc[i] = moved(at, (Point){cos(angle), sin(angle)}, RADIUS * sketch->unit);
    }
    trace_path(arrows.lines, arc, STEPS - 2);
    add_arrow(sketch, arrows, arc[STEPS - 3], arc[STEPS], HEAD - 1);
    name_load(loading, load, typeset_quantity(sketch->vm, fabs(load->M), MEASURE_MOMENT),
              arc[STEPS / 2], (Point){0, 1});
}

static void add_point_load(Loading *loading, const plas_load *load, const Call *call) {
    const Sketch *sketch = loading->sketch;
    Point at = load->kind == PLAS_LOAD_NODE ? node_point(sketch, load->node)
                                            : member_point(sketch, load->member, load->at);
    if (arg_given(call, "P")) {
        add_force(loading, load, at, (Point){load->Fx, load->Fy});
    } else {
        add_force(loading, load, at, (Point){load->Fx, 0});
        add_force(loading, load, at, (Point){0, load->Fy});
    }
    if (load->M != 0)
        add_moment(loading, load, at);
}

static const char *spread_text(Vm *vm, const plas_load *load, const Call *call) {
    double size = hypot(load->qx, load->qy);
    if (load->per_projection)
        size = arg_given(call, "q") ? fabs(arg_number(call, "q"))
                                    : hypot(fmax(0, fabs(arg_number(call, "qx"))),
                                            fmax(0, fabs(arg_number(call, "qy"))));
    return format(vm, "%s%s", typeset_quantity(vm, size, MEASURE_LINE_LOAD),
                  load->per_projection ? " projected" : "");
}

static Pile *pile_under(const Loading *loading, const plas_load *load) {
    plas_axis axis = plas_member_axis(&loading->sketch->model->frame, load->member);
    return &loading->piles[load->member][load->qx * axis.nx + load->qy * axis.ny > 0];
}

/* One statement's load: `count` pieces in a straight line, since a beam has several members. */
static void add_spread_load(Loading *loading, const plas_load *load, int count, const Call *call) {
    const Sketch *sketch = loading->sketch;
    const plas_load *last = load + count - 1;
    double size = hypot(load->qx, load->qy), base = CLEARANCE, unit = sketch->unit;
    if (size == 0)
        return;
    double height = BAND * (0.55 + 0.45 * size / loading->heaviest);
    for (const plas_load *piece = load; piece <= last; piece++) {
        const Pile *pile = pile_under(loading, piece);
        if (piece->from < pile->to && piece->to > pile->from)
            base = fmax(base, pile->height + ROOM_FOR_NAME);
    }
    for (const plas_load *piece = load; piece <= last; piece++) {
        Pile *pile = pile_under(loading, piece);
        *pile = (Pile){pile->height > 0 ? fmin(pile->from, piece->from) : piece->from,
                       fmax(pile->to, piece->to), fmax(pile->height, base + height)};
    }
    Point from = member_point(sketch, load->member, load->from);
    Point to = member_point(sketch, last->member, last->to), along = direction_to(from, to);
    Point back = direction_to((Point){load->qx, load->qy}, (Point){0});
    bool is_axial = fabs(back.x * along.y - back.y * along.x) < 0.2;
    Point away = is_axial ? across(along) : back;
    double length = distance(from, to), lift = (is_axial ? base + 4 : base) * unit;
    int steps = (int)ceil(length / (BAND_PITCH * unit));
    Arrows arrows = loading->thin[load->constant];
    for (int i = is_axial; i <= steps - is_axial && !sketch->figure->in_terminal; i++) {
        Point tip = moved(moved(from, along, length * i / steps), away, lift);
        add_arrow(sketch, arrows, moved(tip, back, (is_axial ? BAND_PITCH - 5 : height) * unit),
                  tip, 6);
    }
    lift += is_axial ? 0 : height * unit;
    if (!is_axial)
        trace_line(arrows.lines, moved(from, away, lift), moved(to, away, lift));
    name_load(loading, load,
              with_sense(sketch, spread_text(sketch->vm, load, call), (Point){load->qx, load->qy}),
              moved(moved(from, along, length / 2), away, lift), away);
}

void sketch_loads(const Sketch *sketch) {
    const FrameModel *model = sketch->model;
    const plas_load *loads = model->loads;
    int count = model->frame.load_count;
    Loading loading = {
        sketch, .piles = scratch(sketch->vm, model->frame.member_count, sizeof *loading.piles)};
    for (int constant = 0; constant < 2; constant++) {
        int colour = colour_of(&(plas_load){.constant = constant});
        loading.thin[constant] = arrows_new(sketch->figure, colour, 0.9);
        loading.thin[constant].lines->look.pen = PEN_DOTS;
        loading.thick[constant] = arrows_new(sketch->figure, colour, 1.8);
    }
    for (int i = 0; i < count; i++)
        loading.heaviest = fmax(loading.heaviest, hypot(loads[i].qx, loads[i].qy));
    for (int i = 0; i < count; i++)
        if (loads[i].kind != PLAS_LOAD_UNIFORM)
            add_point_load(&loading, &loads[i], model->load_calls[i]);
    for (int first = 0, end; first < count; first = end) {
        const Call *call = model->load_calls[first];
        for (end = first + 1; end < count && model->load_calls[end] == call;)
            end++;
        if (loads[first].kind == PLAS_LOAD_UNIFORM)
            add_spread_load(&loading, &loads[first], end - first, call);
    }
}
