/* A figure laid out: strokes and texts at their places in pixels, y up. The page knows where its
 * ink is, so that labels and the key can keep clear of it. */
#ifndef INTERP_OUTPUT_PLOT_PAGE_H
#define INTERP_OUTPUT_PLOT_PAGE_H

#include "interp/output/plot/figure.h"

/* The font's size, and the cell of one character in the terminal. */
enum { FONT_PIXELS = 12, TITLE_PIXELS = 14, CELL_WIDTH = 8, LINE_HEIGHT = 16 };
enum { USUAL_MARK = 7 };

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Alignment;

typedef struct {
    const char *text;
    Point at; /* halfway up the letters */
    Alignment alignment;
    int colour;
    bool is_upright; /* reads upwards */
    bool is_title;
} Lettering;

typedef struct {
    Vm *vm;
    bool in_terminal;
    Box used; /* by everything so far */
    Box room; /* where labels may go */
    Traces strokes;
    Lettering *texts;
    int text_count, text_capacity;
    int *owners; /* of each small square of the room */
    int columns, rows;
} Page;

/* Lays out a whole figure. */
const Page *lay_out(Vm *vm, const Figure *figure);

Page *page_new(Vm *vm, Box room, bool in_terminal);
Trace *page_stroke(Page *page, Look look);
void page_ink(Page *page, const Trace *stroke, int owner); /* once it has its points; from 1 */
void page_write(Page *page, Lettering lettering);
double text_width(const Page *page, const char *text);
const char *shortened(const Page *page, const char *text, double width);
bool page_is_clear(const Page *page, Box box);

void place_label(Page *page, const Label *label, Point at);
void place_label_on(Page *page, const Label *label, const Trace *stroke, int owner);

/* The key goes into a free corner of the room, or failing that under everything. */
bool place_key_inside(Page *page, const Figure *figure);
void place_key_below(Page *page, const Figure *figure, Box area);

#endif
