#include "grammar/diagnostic.h"

#include <stdio.h>
#include <string.h>

enum { SHOWN_BEFORE = 100, SHOWN_AFTER = 140 }; /* bytes of a long line around the place */

Diagnostic *diagnostic_copy(const Diagnostic *diagnostic) {
    Diagnostic fields = *diagnostic;
    const char **texts[] = {&fields.message, &fields.label, &fields.other_label, &fields.note,
                            &fields.help};
    size_t size = sizeof fields;
    for (int i = 0; i < COUNT_OF(texts); i++)
        size += *texts[i] ? strlen(*texts[i]) + 1 : 0;
    Diagnostic *copy = allocate(size);
    char *room = (char *)(copy + 1);
    for (int i = 0; i < COUNT_OF(texts); i++) {
        if (!*texts[i])
            continue;
        size_t length = strlen(*texts[i]) + 1;
        *texts[i] = memcpy(room, *texts[i], length);
        room += length;
    }
    *copy = fields;
    return copy;
}

typedef struct {
    Text *out;
    int gutter;
    const char *accent, *margin, *bold, *plain;
} Page;

/* Control characters from a script must not reach the terminal. */
static void add_printable(Text *out, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        text_add_bytes(out, (unsigned char)bytes[i] < ' ' || bytes[i] == 0x7F ? " " : bytes + i, 1);
}

static Span visible_part(Span place) {
    Span line = source_line(place.source, span_line(place));
    if (place.start - line.start > SHOWN_BEFORE)
        line.start = place.start - SHOWN_BEFORE;
    if (line.end - place.start > SHOWN_AFTER)
        line.end = place.start + SHOWN_AFTER;
    while (utf8_continues(line.source->text[line.start]))
        line.start++;
    while (utf8_continues(line.source->text[line.end]))
        line.end++;
    return line;
}

static void add_source_line(const Page *page, Span shown) {
    text_format(page->out, "%s%*d |%s ", page->margin, page->gutter, span_line(shown), page->plain);
    add_printable(page->out, shown.source->text + shown.start, shown.end - shown.start);
    text_add(page->out, "\n");
}

static void add_underline(const Page *page, Span shown, Span place, char mark, const char *label) {
    const char *text = place.source->text;
    int end = place.end < shown.end ? place.end : shown.end;
    int width = end > place.start ? utf8_width(text + place.start, end - place.start) : 1;
    text_format(page->out, "%s%*s |%s ", page->margin, page->gutter, "", page->plain);
    text_repeat(page->out, ' ', utf8_width(text + shown.start, place.start - shown.start));
    text_add(page->out, mark == '^' ? page->accent : page->margin);
    text_repeat(page->out, mark, width);
    if (label) {
        text_add(page->out, " ");
        add_printable(page->out, label, strlen(label));
    }
    text_format(page->out, "%s\n", page->plain);
}

static void add_second_place(const Page *page, Span *shown, Span place, const char *label) {
    if (!place.source)
        return;
    if (place.source != shown->source)
        text_format(page->out, "%s%*s :%s in %s\n", page->margin, page->gutter, "", page->plain,
                    place.source->name);
    if (place.source != shown->source || place.start < shown->start || place.start > shown->end)
        add_source_line(page, *shown = visible_part(place));
    add_underline(page, *shown, place, '-', label);
}

static void add_footer(const Page *page, const char *title, const char *text) {
    if (!text)
        return;
    text_format(page->out, "%s%*s =%s %s%s:%s ", page->margin, page->gutter, "", page->plain,
                page->bold, title, page->plain);
    add_printable(page->out, text, strlen(text));
    text_add(page->out, "\n");
}

void diagnostic_render(Text *out, const Diagnostic *diagnostic, bool color) {
    static const char *const titles[] = {"error", "warning", "note"};
    static const char *const accents[] = {"\033[1;31m", "\033[1;33m", "\033[1;36m"};
    Page page = {out, 2, "", "", "", ""};
    if (color)
        page = (Page){out, 2, accents[diagnostic->severity], "\033[34m", "\033[1m", "\033[0m"};
    Span span = diagnostic->span;
    const Span places[] = {span, diagnostic->other, diagnostic->caller};
    for (int i = 0; i < COUNT_OF(places); i++) {
        int width = snprintf(NULL, 0, " %d", span_line(places[i]));
        page.gutter = width > page.gutter ? width : page.gutter;
    }
    if (span.source)
        text_format(out, "%s%s:%d:%d: ", page.bold, span.source->name, span_line(span),
                    span_column(span));
    else
        text_format(out, "%splas: ", page.bold);
    text_format(out, "%s%s:%s %s", page.accent, titles[diagnostic->severity], page.plain,
                page.bold);
    add_printable(out, diagnostic->message, strlen(diagnostic->message));
    text_format(out, "%s\n", page.plain);
    if (span.source && diagnostic->severity != SEVERITY_NOTE) {
        Span shown = visible_part(span);
        add_source_line(&page, shown);
        add_underline(&page, shown, span, '^', diagnostic->label);
        add_second_place(&page, &shown, diagnostic->other, diagnostic->other_label);
        add_second_place(&page, &shown, diagnostic->caller, "called from here");
    }
    add_footer(&page, "note", diagnostic->note);
    add_footer(&page, "help", diagnostic->help);
}
