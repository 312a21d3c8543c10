/* Dividing a beam into the nodes and members of a frame. */
#include <stdlib.h>

#include "interp/statements/frame/build.h"
#include "interp/statements/statement.h"

/* A point load closer than this share of the beam to a node stays on the member, as a very short
 * member would cost accuracy. */
static const double LOAD_NODE_GAP = 1e-3;

typedef struct {
    double x;
    const Call *call;
    bool optional;
} Cut;

double place_along(Vm *vm, const Call *call, const char *key, double length, const char *where) {
    double at = arg_length(vm, call, key), near = PLAS_FRAME_RESOLUTION * length;
    if (at < -near || at > length + near)
        fail(vm, arg_span(call, key),
             format(vm, "give a distance from its start, between 0 and %s",
                    shown(vm, length, MEASURE_LENGTH)),
             "this %s is off %s: `%s` is %s",
             same_text(call->statement->keyword, "solve") ? "place" : call->statement->keyword,
             where, key, shown(vm, at, MEASURE_LENGTH));
    return at <= near ? 0 : at >= length - near ? length : at;
}

int beam_node_before(const FrameModel *model, double x) {
    int low = 0, high = model->frame.node_count - 1;
    x += PLAS_FRAME_RESOLUTION * model->nodes[high].x;
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (model->nodes[middle].x <= x)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static int by_place(const void *left, const void *right) {
    const Cut *a = left, *b = right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : a->optional - b->optional;
}

static int list_cuts(Vm *vm, const FrameModel *model, const Call *beam, Cut *cuts) {
    static const struct {
        Part part;
        const char *key;
    } sources[] = {{PART_SUPPORT, "at"},
                   {PART_HINGE, "at"},
                   {PART_SEGMENT, "from"},
                   {PART_SEGMENT, "to"},
                   {PART_LOAD, "at"}};
    double length = arg_number(beam, "L");
    int count = 0;
    cuts[count++] = (Cut){0, beam, false};
    cuts[count++] = (Cut){length, beam, false};
    if (arg_given(model->solve, "at"))
        cuts[count++] =
            (Cut){place_along(vm, model->solve, "at", length, "the beam"), model->solve, false};
    for (int s = 0; s < COUNT_OF(sources); s++) {
        for (int i = 0; i < model_count(&vm->model, sources[s].part); i++) {
            const Call *call = model_at(&vm->model, sources[s].part, i);
            if (arg_given(call, sources[s].key))
                cuts[count++] = (Cut){place_along(vm, call, sources[s].key, length, "the beam"),
                                      call, sources[s].part == PART_LOAD};
        }
    }
    qsort(cuts, count, sizeof *cuts, by_place);
    return count;
}

/* Keeps one cut for each node, and returns their count. */
static int merge_cuts(Cut *cuts, int count, double length) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        double gap = kept ? cuts[i].x - cuts[kept - 1].x : INFINITY;
        bool crowded = gap < LOAD_NODE_GAP * length;
        if (crowded && !cuts[i].optional && cuts[kept - 1].optional)
            cuts[kept - 1] = cuts[i];
        else if (!(crowded && cuts[i].optional) && gap > PLAS_FRAME_RESOLUTION * length)
            cuts[kept++] = cuts[i];
    }
    return kept;
}

/* A to Z, then AA and so on. */
static const char *lettered(Vm *vm, int index) {
    char letters[8] = "", *first = letters + sizeof letters - 1;
    for (index++; index > 0; index = (index - 1) / 26)
        *--first = (char)('A' + (index - 1) % 26);
    return format(vm, "%s", first);
}

void divide_beam(Vm *vm, FrameModel *model) {
    const Call *beam = model_get(&vm->model, PART_SPAN, "");
    size_t room = 3;
    for (Part part = PART_SEGMENT; part < PART_COUNT; part++)
        room += 2 * (size_t)model_count(&vm->model, part);
    Cut *cuts = scratch(vm, room, sizeof *cuts);
    int count = merge_cuts(cuts, list_cuts(vm, model, beam, cuts), arg_number(beam, "L"));
    allocate_structure(vm, model, count, count - 1);
    for (int i = 0; i < count; i++) {
        model->nodes[i].x = cuts[i].x;
        model->node_names[i] = lettered(vm, i);
        model->node_calls[i] = cuts[i].call;
        if (i == 0)
            continue;
        model->members[i - 1] = (plas_member){.from = i - 1, .to = i};
        model->member_calls[i - 1] = beam;
    }
    for (int i = 0; i < model_count(&vm->model, PART_SEGMENT); i++) {
        const Call *segment = model_at(&vm->model, PART_SEGMENT, i);
        int end = beam_node_before(model, arg_number(segment, "to"));
        for (int m = beam_node_before(model, arg_number(segment, "from")); m < end; m++)
            model->member_calls[m] = segment;
    }
}
