#include "interp/output/plot/page.h"

#include <stdlib.h>
#include <string.h>

enum { SQUARE_PIXELS = 2, LABEL_HEIGHT = 12, MAX_LABEL_WIDTH = 320 };
enum { OWNER_NONE = 0, OWNER_SEVERAL = -1, OWNER_TEXT = -2, ANY_INK = -3 };

static void free_page(void *data) {
    Page *page = data;
    traces_free(&page->strokes);
    free(page->texts);
}

Page *page_new(Vm *vm, Box room, bool in_terminal) {
    Page *page = scratch(vm, 1, sizeof *page);
    *page = (Page){vm, in_terminal, EMPTY_BOX, room};
    defer(vm, free_page, page);
    page->columns = (int)((room.right - room.left) / SQUARE_PIXELS) + 1;
    page->rows = (int)((room.top - room.bottom) / SQUARE_PIXELS) + 1;
    page->owners = scratch(vm, (size_t)page->columns * page->rows, sizeof *page->owners);
    return page;
}

Trace *page_stroke(Page *page, Look look) {
    return traces_add(&page->strokes, look, NULL);
}

static Box around(Point centre, double half_width, double half_height) {
    return (Box){centre.x - half_width, centre.y - half_height, centre.x + half_width,
                 centre.y + half_height};
}

typedef struct {
    int left, bottom, right, top;
} Squares;

static Squares squares_under(const Page *page, Box box) {
    const Box *room = &page->room;
    return (Squares){(int)fmax((box.left - room->left) / SQUARE_PIXELS, 0),
                     (int)fmax((box.bottom - room->bottom) / SQUARE_PIXELS, 0),
                     (int)floor(fmin((box.right - room->left) / SQUARE_PIXELS, page->columns - 1)),
                     (int)floor(fmin((box.top - room->bottom) / SQUARE_PIXELS, page->rows - 1))};
}

static void claim(Page *page, Box box, int owner) {
    box_include(&page->used, (Point){box.left, box.bottom});
    box_include(&page->used, (Point){box.right, box.top});
    Squares squares = squares_under(page, box);
    for (int row = squares.bottom; owner != OWNER_NONE && row <= squares.top; row++)
        for (int column = squares.left; column <= squares.right; column++) {
            int *present = &page->owners[row * page->columns + column];
            if (*present == OWNER_NONE || owner == OWNER_TEXT)
                *present = owner;
            else if (*present != owner && *present != OWNER_TEXT)
                *present = OWNER_SEVERAL;
        }
}

/* Whether the box is in the room and holds nothing but the ink of `allowed`. */
static bool fits(const Page *page, Box box, int allowed) {
    const Box *room = &page->room;
    if (box.left < room->left || box.right > room->right || box.bottom < room->bottom ||
        box.top > room->top)
        return false;
    Squares squares = squares_under(page, box);
    for (int row = squares.bottom; row <= squares.top; row++)
        for (int column = squares.left; column <= squares.right; column++) {
            int owner = page->owners[row * page->columns + column];
            if (owner == OWNER_TEXT || (owner && owner != allowed && allowed != ANY_INK))
                return false;
        }
    return true;
}

bool page_is_clear(const Page *page, Box box) {
    return fits(page, box, OWNER_NONE);
}

void page_ink(Page *page, const Trace *stroke, int owner) {
    const Look *look = &stroke->look;
    owner = look->is_backdrop ? OWNER_NONE : owner;
    double reach = look->width / 2, mark = look->mark ? look->size / 2 : reach;
    for (int i = 0; i < stroke->count; i++) {
        Point point = stroke->points[i];
        if (is_gap(point))
            continue;
        claim(page, around(point, mark, mark), owner);
        if (!owner || !i || is_gap(stroke->points[i - 1]) || !(look->width > 0 || look->filled))
            continue;
        Point back = direction_to(point, stroke->points[i - 1]);
        int steps = (int)(distance(point, stroke->points[i - 1]) / SQUARE_PIXELS);
        for (int step = 1; step <= steps; step++)
            claim(page, around(moved(point, back, step * SQUARE_PIXELS), reach, reach), owner);
    }
}

/* In ems, for DejaVu Sans, which is as wide as any font that a viewer is likely to choose. */
static double letter_width(unsigned char first_byte) {
    if (first_byte >= 0xE3)
        return 1;
    if (strchr(" .,:;'|!()[]/-fijlrtIJ", first_byte))
        return 0.35;
    if (strchr("mwMW%@=+<>&#", first_byte) || first_byte == 0xE2)
        return 0.88;
    return first_byte >= 'A' && first_byte <= 'Z' ? 0.7 : 0.63;
}

static double advance(const Page *page, char byte) {
    if (utf8_continues(byte))
        return 0;
    return page->in_terminal ? CELL_WIDTH : FONT_PIXELS * letter_width(byte);
}

double text_width(const Page *page, const char *text) {
    double width = 0;
    for (; *text; text++)
        width += advance(page, *text);
    return width;
}

const char *shortened(const Page *page, const char *text, double width) {
    int length = 0;
    while (text[length] && (width -= advance(page, text[length])) >= 0)
        length++;
    return text[length] ? format(page->vm, "%.*s…", length, text) : text;
}

void page_write(Page *page, Lettering lettering) {
    double length = text_width(page, lettering.text);
    length *= lettering.is_title && !page->in_terminal ? (double)TITLE_PIXELS / FONT_PIXELS : 1;
    double shift = length / 2 * (ALIGN_CENTRE - (int)lettering.alignment);
    double half_height = (page->in_terminal ? LINE_HEIGHT - 2 : LABEL_HEIGHT) / 2.0;
    claim(page,
          lettering.is_upright
              ? around(moved(lettering.at, (Point){0, 1}, shift), half_height, length / 2)
              : around(moved(lettering.at, (Point){1, 0}, shift), length / 2, half_height),
          OWNER_TEXT);
    page->texts = grow(page->texts, page->text_count, &page->text_capacity, sizeof lettering);
    page->texts[page->text_count++] = lettering;
}

static Box label_box(const Page *page, const char *text, Point centre) {
    return around(centre, text_width(page, text) / 2 + 2,
                  (page->in_terminal ? LINE_HEIGHT : LABEL_HEIGHT) / 2.0 + 1);
}

static void write_label(Page *page, const char *text, Point centre, int colour, bool on_white) {
    if (on_white)
        trace_box(page_stroke(page, (Look){WHITE, .pen = PEN_HIDDEN, .filled = true}),
                  label_box(page, text, centre));
    page_write(page, (Lettering){text, centre, ALIGN_CENTRE, colour});
}

/* Tries rings of places outwards from the point, each from the preferred side round. */
static bool try_rings(Page *page, const Label *label, const char *text, Point at, int allowed) {
    enum { DIRECTIONS = 16, LEADER_FROM = 20 };
    static const double gaps[] = {3, 7, 12, LEADER_FROM, 32, 48};
    Box size = label_box(page, text, (Point){0});
    double preferred = distance((Point){0}, label->toward) > 0
                           ? atan2(label->toward.y, label->toward.x)
                           : M_PI / 4;
    /* The near rings are tried on the preferred side before any is tried all round. */
    for (int attempt = -3; attempt < COUNT_OF(gaps); attempt++)
        for (int i = 0; i < (attempt < 0 ? DIRECTIONS / 2 - 1 : DIRECTIONS); i++) {
            int turns = (i + 1) / 2 * (i % 2 ? 1 : -1);
            double gap = gaps[attempt < 0 ? attempt + 3 : attempt];
            double angle = preferred + turns * 2 * M_PI / DIRECTIONS;
            Point way = {cos(angle), sin(angle)}, near = moved(at, way, gap);
            Point centre = {near.x + size.right * fmax(-1, fmin(1, 2 * way.x)),
                            near.y + size.top * fmax(-1, fmin(1, 2 * way.y))};
            if (!fits(page, label_box(page, text, centre), allowed))
                continue;
            if (gap >= LEADER_FROM) {
                Trace *leader = page_stroke(page, (Look){GREY, 0.6, .pen = PEN_HIDDEN});
                trace_line(leader, moved(at, way, 4), near);
                page_ink(page, leader, OWNER_SEVERAL);
            }
            write_label(page, text, centre, label->colour, allowed == ANY_INK);
            return true;
        }
    return false;
}

void place_label(Page *page, const Label *label, Point at) {
    const char *text = shortened(page, label->text, MAX_LABEL_WIDTH);
    if (label->is_centred && page_is_clear(page, label_box(page, text, at)))
        write_label(page, text, at, label->colour, false);
    else if (!try_rings(page, label, text, at, OWNER_NONE))
        try_rings(page, label, text, at, ANY_INK);
}

/* Tries places outwards from the middle of an unbroken line. */
static void place_on_line(Page *page, const Label *label, const Point *points, int count,
                          int owner) {
    enum { TRIES = 64 };
    const int allowed[] = {owner, ANY_INK};
    for (int pass = 0; pass < COUNT_OF(allowed); pass++)
        for (int i = 0; i < TRIES; i++) {
            int steps = (i + 1) / 2 * (i % 2 ? 1 : -1);
            double place = (0.5 + (double)steps / (TRIES + 1)) * (count - 1);
            Point from = points[(int)place], to = points[(int)place + 1];
            Point at = moved(from, direction_to(from, to), distance(from, to) * fmod(place, 1));
            if (fits(page, label_box(page, label->text, at), allowed[pass])) {
                write_label(page, label->text, at, label->colour, true);
                return;
            }
        }
}

void place_label_on(Page *page, const Label *label, const Trace *stroke, int owner) {
    enum { SHORTEST_LABELLED = 50 };
    double length = 0;
    for (int start = 0, end = 1; end <= stroke->count; end++) {
        if (end < stroke->count && !is_gap(stroke->points[end])) {
            length += end > start ? distance(stroke->points[end - 1], stroke->points[end]) : 0;
            continue;
        }
        if (length > SHORTEST_LABELLED)
            place_on_line(page, label, stroke->points + start, end - start, owner);
        start = end + 1;
        length = 0;
    }
}
