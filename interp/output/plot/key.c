/* The key, which names the traces. */
#include "interp/output/plot/page.h"

enum { MAX_ENTRIES = 24, SAMPLE_WIDTH = 24, SPACING = 8, MAX_NAME_WIDTH = 400 };

typedef struct {
    const char *names[MAX_ENTRIES];
    Look looks[MAX_ENTRIES];
    int count;
    double width; /* of the widest entry */
} Key;

static bool is_listed(const Page *page, const Trace *trace) {
    return trace->name && *trace->name && trace->count &&
           !(page->in_terminal && trace->look.pen == PEN_HIDDEN);
}

/* A long family of curves is shaded in order, so an even sample of them is key enough. */
static Key gather(const Page *page, const Traces *traces) {
    int total = 0;
    for (int i = 0; i < traces->count; i++)
        total += is_listed(page, traces->items[i]);
    int stride = total <= MAX_ENTRIES ? 1 : (total + MAX_ENTRIES / 2 - 1) / (MAX_ENTRIES / 2);
    Key key = {0};
    for (int i = 0, seen = 0; i < traces->count; i++) {
        const Trace *trace = traces->items[i];
        if (!is_listed(page, trace) || (seen++ % stride && seen < total))
            continue;
        key.looks[key.count] = trace->look;
        key.names[key.count] = shortened(page, trace->name, MAX_NAME_WIDTH);
        key.width =
            fmax(key.width, SAMPLE_WIDTH + SPACING + text_width(page, key.names[key.count++]));
    }
    return key;
}

static void draw_entry(Page *page, const Key *key, int index, Point at) {
    Look line = key->looks[index], mark = line;
    line.mark = NO_MARK;
    line.is_backdrop = false;
    mark.width = 0;
    Trace *sample = page_stroke(page, line);
    if (line.filled && !page->in_terminal)
        trace_box(sample, (Box){at.x, at.y - 5, at.x + SAMPLE_WIDTH, at.y + 5});
    else if (line.width > 0 || line.filled)
        trace_line(sample, at, (Point){at.x + SAMPLE_WIDTH - CELL_WIDTH * page->in_terminal, at.y});
    page_ink(page, sample, 1);
    if (mark.mark) {
        sample = page_stroke(page, mark);
        trace_add(sample, (Point){at.x + SAMPLE_WIDTH / 2.0, at.y});
        page_ink(page, sample, 1);
    }
    page_write(
        page, (Lettering){key->names[index], {at.x + SAMPLE_WIDTH + SPACING, at.y}, .colour = INK});
}

bool place_key_inside(Page *page, const Figure *figure) {
    static const Point places[] = {{1, 1},   {0, 1},   {1, 0},   {0, 0},
                                   {0.5, 1}, {1, 0.5}, {0.5, 0}, {0, 0.5}};
    Key key = gather(page, &figure->traces);
    double width = key.width + 2 * SPACING, height = key.count * LINE_HEIGHT + SPACING;
    const Box *room = &page->room;
    for (int i = 0; i < COUNT_OF(places) && key.count && !page->in_terminal; i++) {
        double left =
            room->left + SPACING + places[i].x * (room->right - room->left - 2 * SPACING - width);
        double bottom = room->bottom + SPACING +
                        places[i].y * (room->top - room->bottom - 2 * SPACING - height);
        Box box = {left, bottom, left + width, bottom + height};
        if (!page_is_clear(page, box))
            continue;
        trace_box(page_stroke(page, (Look){WHITE, .filled = true}), box);
        Trace *border = page_stroke(page, (Look){SILVER, 0.6});
        trace_box(border, box);
        page_ink(page, border, 1);
        for (int j = 0; j < key.count; j++)
            draw_entry(page, &key, j,
                       (Point){left + SPACING, box.top - SPACING / 2.0 - (j + 0.5) * LINE_HEIGHT});
        return true;
    }
    return !key.count;
}

void place_key_below(Page *page, const Figure *figure, Box area) {
    Key key = gather(page, &figure->traces);
    if (!key.count)
        return;
    double pitch = key.width + 2 * SPACING, room = area.right - area.left + 2 * SPACING;
    int most = (int)fmax(1, room / pitch), rows = (key.count + most - 1) / most;
    int columns = (key.count + rows - 1) / rows;
    double left = area.left + CELL_WIDTH * floor((room - columns * pitch) / 2 / CELL_WIDTH);
    double top = page->used.bottom - LINE_HEIGHT - 2;
    for (int i = 0; i < key.count; i++) {
        int column = i / rows, row = i % rows;
        draw_entry(page, &key, i, (Point){left + column * pitch, top - row * LINE_HEIGHT});
    }
}
