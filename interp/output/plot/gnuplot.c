#include "interp/output/plot/gnuplot.h"

#include <ctype.h>
#include <string.h>

enum { PAGE_MARGIN = 8, PNG_ZOOM = 2, PIXELS_PER_INCH = 96 };

/* All but letters and spaces go as octal escapes, which gnuplot expands only after it has
 * looked for quotes, backquotes and macros. So no text can be a command. */
static void add_string(Text *out, const char *text, bool is_plain) {
    text_add(out, "\"");
    for (const char *at = text; *at; at++) {
        unsigned char byte = *at;
        if (is_plain && prefix_length(at, "−")) {
            byte = '-';
            at += strlen("−") - 1;
        }
        /* gnuplot copies "&#x" and "]]>" into SVG as they are; a word joiner breaks them up. */
        if (!is_plain && (prefix_length(at, "#x") || prefix_length(at, "]>")))
            text_format(out, "\\%03o\\342\\201\\240", byte);
        else if (byte <= ' ' || byte == 0x7F)
            text_add(out, " ");
        else if (byte < 0x80 && isalpha(byte))
            text_add_bytes(out, at, 1);
        else
            text_format(out, "\\%03o", byte);
    }
    text_add(out, "\"");
}

/* Gives the page its terminal, with one unit of x and y to a pixel. */
static void add_terminal(Text *out, Box box, Device device) {
    int width = (int)(box.right - box.left), height = (int)(box.top - box.bottom);
    text_add(out, "set encoding utf8\nset terminal ");
    if (device == DEVICE_SVG)
        text_format(out, "svg size %d,%d font 'sans-serif,%d'", width, height, FONT_PIXELS);
    else if (device == DEVICE_PNG)
        text_format(out,
                    "pngcairo size %d,%d font 'sans,%d' fontscale %g linewidth %d dashlength 2",
                    PNG_ZOOM * width, PNG_ZOOM * height, FONT_PIXELS, 0.75 * PNG_ZOOM, PNG_ZOOM);
    else if (device == DEVICE_PDF)
        text_format(
            out,
            "pdfcairo size %gin,%gin font 'sans,%d' fontscale 0.5625 linewidth 1.5 dashlength 2",
            (double)width / PIXELS_PER_INCH, (double)height / PIXELS_PER_INCH, FONT_PIXELS);
    else
        text_format(out, "dumb nofeed size %d,%d", width / CELL_WIDTH + 1,
                    height / LINE_HEIGHT + 1);
    text_add(out, device == DEVICE_TERMINAL ? " noenhanced\n"
                                            : " noenhanced rounded background rgb 'white'\n");
    text_format(out,
                "unset key; unset border; unset tics; set margins 0, 0, 0, 0\n"
                "set xrange [%g:%g]; set yrange [%g:%g]\n",
                box.left, box.right, box.bottom, box.top);
}

static void add_lettering(Text *out, const Lettering *lettering, Device device) {
    static const char *const alignments[] = {"left", "center", "right"};
    text_add(out, "set label ");
    add_string(out, lettering->text, device == DEVICE_TERMINAL);
    text_format(out, " at %.2f,%.2f %s front noenhanced textcolor rgb '#%06X'%s", lettering->at.x,
                lettering->at.y, alignments[lettering->alignment], lettering->colour,
                lettering->is_upright ? " rotate by 90" : "");
    if (lettering->is_title)
        text_format(out, " font ',%d'", TITLE_PIXELS);
    text_add(out, "\n");
}

static void add_terminal_style(Text *out, const Look *look) {
    static const char marks[] = "o+x@%=#$";
    if (look->mark)
        text_format(out, "points pointtype '%c'",
                    marks[look->pen > 0 ? (look->pen - 1) % strlen(marks) : 0]);
    else
        text_format(out, "lines linetype %d",
                    look->pen == PEN_RULE   ? -1
                    : look->pen == PEN_DOTS ? 0
                                            : look->pen);
}

static void add_style(Text *out, const Look *look, Device device) {
    static const int marks[MARK_COUNT] = {0, 7, 5, 9, 13, 6};
    static const char *const dashes[DASH_COUNT] = {"solid", "(6,5)", "(1,4)", "(9,4,1,4)"};
    static const double mark_pixels[] = {[DEVICE_SVG] = 9, [DEVICE_PNG] = 3, [DEVICE_PDF] = 8};
    if (device == DEVICE_TERMINAL) {
        add_terminal_style(out, look);
        return;
    }
    if (look->filled)
        text_format(out, "filledcurves closed fillcolor rgb '#%06X' fillstyle solid %s",
                    look->colour, look->width > 0 ? "border" : "noborder");
    else if (look->mark)
        text_format(out, "points pointtype %d pointsize %.3f", marks[look->mark],
                    (look->size > 0 ? look->size : USUAL_MARK) / mark_pixels[device]);
    else
        text_format(out, "lines linewidth %g dashtype %s", look->width, dashes[look->dash]);
    if (!look->filled)
        text_format(out, " linecolor rgb '#%06X'", look->colour);
}

static void add_strokes(Vm *vm, Text *out, const Traces *strokes, Device device) {
    Text *data = scratch_text(vm);
    text_add(out, "plot NaN");
    for (int i = 0; i < strokes->count; i++) {
        const Trace *stroke = strokes->items[i];
        if (!stroke->count || (device == DEVICE_TERMINAL && stroke->look.pen == PEN_HIDDEN))
            continue;
        text_add(out, ", '-' with ");
        add_style(out, &stroke->look, device);
        for (const Point *point = stroke->points; point < stroke->points + stroke->count; point++) {
            if (is_gap(*point))
                text_add(data, "\n");
            else
                text_format(data, "%.2f %.2f\n", point->x, point->y);
        }
        text_add(data, "e\n");
    }
    text_format(out, "\n%s", text_string(data));
}

/* Drops gnuplot's titles, which a browser shows as tooltips, and its many empty groups. */
static const Text *tidy_svg(Vm *vm, const char *svg) {
    Text *out = scratch_text(vm);
    while (*svg) {
        size_t length = strcspn(svg + 1, "<") + 1;
        bool is_empty = prefix_length(svg, "<g ") && prefix_length(svg + length, "</g>");
        if (is_empty || prefix_length(svg, "<title>") || prefix_length(svg, "<desc>"))
            length += strcspn(svg + length + (svg[length] != '\0'), "<") + (svg[length] != '\0');
        else
            text_add_bytes(out, svg, length);
        svg += length;
    }
    return out;
}

/* Drops blank lines, and spaces at the ends of the others. */
static const Text *tidy_characters(Vm *vm, const char *drawing) {
    Text *out = scratch_text(vm);
    while (*drawing) {
        size_t length = strcspn(drawing, "\n"), kept = length;
        while (kept && drawing[kept - 1] == ' ')
            kept--;
        if (kept || (out->length && drawing[length + strspn(drawing + length, " \n")]))
            text_format(out, "%.*s\n", (int)kept, drawing);
        drawing += length + (drawing[length] == '\n');
    }
    return out;
}

const Text *render(Vm *vm, const Page *page, Device device, Span span) {
    Point grain = device == DEVICE_TERMINAL ? (Point){CELL_WIDTH, LINE_HEIGHT} : (Point){1, 1};
    Box box = {grain.x * floor((page->used.left - PAGE_MARGIN) / grain.x),
               grain.y * floor((page->used.bottom - PAGE_MARGIN) / grain.y),
               grain.x * ceil((page->used.right + PAGE_MARGIN) / grain.x),
               grain.y * ceil((page->used.top + PAGE_MARGIN) / grain.y)};
    Text *script = scratch_text(vm);
    add_terminal(script, box, device);
    for (int i = 0; i < page->text_count; i++)
        add_lettering(script, &page->texts[i], device);
    add_strokes(vm, script, &page->strokes, device);
    const Text *picture = run_gnuplot(vm, script, span);
    if (device == DEVICE_SVG)
        return tidy_svg(vm, text_string(picture));
    return device == DEVICE_TERMINAL ? tidy_characters(vm, text_string(picture)) : picture;
}
