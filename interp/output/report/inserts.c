#include "interp/output/report/inserts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "interp/output/report/html.h"
#include "interp/output/report/tex.h"

/* No formula or span of code is longer, so an unmatched $ or ` cannot make the search quadratic. */
enum { MAX_INLINE_BYTES = 4000 };

static void free_inserts(void *inserts) {
    free(((Inserts *)inserts)->items);
}

Inserts *inserts_new(Vm *vm) {
    Inserts *inserts = scratch(vm, 1, sizeof *inserts);
    inserts->vm = vm;
    defer(vm, free_inserts, inserts);
    return inserts;
}

const char *insert_token(Inserts *inserts, Insert insert) {
    inserts->items = grow(inserts->items, inserts->count, &inserts->capacity, sizeof insert);
    inserts->items[inserts->count++] = insert;
    return format(inserts->vm, TOKEN_START "%d" TOKEN_END, inserts->count);
}

void expand_tokens(const Inserts *inserts, Text *out, const char *text, bool is_plain) {
    bool in_tag = false;
    while (*text) {
        char *end = NULL;
        long number =
            prefix_length(text, TOKEN_START) ? strtol(text + strlen(TOKEN_START), &end, 10) : 0;
        if (!end || !prefix_length(end, TOKEN_END)) {
            in_tag = *text == '<' || (in_tag && *text != '>');
            text_add_bytes(out, text++, 1);
            continue;
        }
        Insert insert =
            number > 0 && number <= inserts->count ? inserts->items[number - 1] : (Insert){"", ""};
        if (in_tag && !is_plain)
            add_html_text(out, insert.plain);
        else
            text_add(out, is_plain ? insert.plain : insert.html);
        text = end + strlen(TOKEN_END);
    }
}

static bool ends_paragraph(const char *at) {
    const char *next = *at == '\n' ? at + 1 + strspn(at + 1, " \t") : "x";
    return !*at || *next == '\n' || prefix_length(next, "```") || prefix_length(next, "~~~");
}

/* The length of a span of code, or else of the backquotes that open none. */
static size_t code_span_length(const char *start) {
    size_t ticks = strspn(start, "`");
    for (const char *at = start + ticks; at - start < MAX_INLINE_BYTES && !ends_paragraph(at);) {
        size_t run = strspn(at, "`");
        if (run == ticks)
            return at + run - start;
        at += run ? run : 1;
    }
    return ticks;
}

/* As in pandoc, "$5 and $6" is no formula: an inline one has no space just inside its signs, and
 * no digit after. Returns 0 when there is none. */
static size_t formula_length(const char *start, size_t signs) {
    if (signs > 2 || (signs == 1 && isspace((unsigned char)start[1])))
        return 0;
    for (const char *at = start + signs; at - start < MAX_INLINE_BYTES && !ends_paragraph(at);
         at++) {
        if (*at == '\\' && at[1] && at[1] != '\n')
            at++;
        else if (*at == '$' && signs == 2)
            return at[1] == '$' ? at + 2 - start : 0;
        else if (*at == '$' || (*at == '`' && signs == 1))
            return *at == '`' || isspace((unsigned char)at[-1]) || isdigit((unsigned char)at[1])
                       ? 0
                       : at + 1 - start;
    }
    return 0;
}

/* Without the marks of a quotation at the start of each line, or a table's escape of |. */
static const char *formula_text(Vm *vm, Span span, bool in_table) {
    Span line = source_line(span.source, span_line(span));
    const char *text = span.source->text;
    bool is_quoted = text[line.start + strspn(text + line.start, " ")] == '>';
    Text *tex = scratch_text(vm);
    for (const char *at = text + span.start; at < text + span.end; at++) {
        text_add_bytes(tex, at, !(in_table && prefix_length(at, "\\|")));
        at += *at == '\n' && is_quoted ? strspn(at + 1, " >") : 0;
    }
    return text_string(tex);
}

static void set_aside(Inserts *inserts, Text *out, Span span, int signs, bool in_table) {
    Vm *vm = inserts->vm;
    const char *tex =
        formula_text(vm, (Span){span.source, span.start + signs, span.end - signs}, in_table);
    Text *html = scratch_text(vm);
    int mark = vm->pool.count;
    const char *fault = add_formula(vm, html, tex, signs == 2);
    if (fault) {
        add_element(html, "code", "failed", tex);
        warn(vm, span, "it is shown as written; docs/pictures.md lists the TeX that is understood",
             "cannot typeset this formula: %s", fault);
    }
    pool_drain(vm, mark);
    text_add(out, insert_token(inserts, (Insert){text_string(html), tex}));
    for (const char *at = tex; (at = strchr(at, '\n')); at++)
        text_add(out, "\n" EMPTY_TOKEN);
}

/* The length of what follows, if no formula can start inside it. */
static size_t verbatim_length(const char *at) {
    if (*at == '\\' && at[1] && at[1] != '\n')
        return 2;
    if (*at == '`')
        return code_span_length(at);
    if (prefix_length(at, "](") || prefix_length(at, "<http"))
        return strcspn(at, ")> \n");
    return *at == '$' ? strspn(at, "$") : 1;
}

const char *set_formulas_aside(Inserts *inserts, const Source *source, const bool *is_code) {
    Text *out = scratch_text(inserts->vm);
    const char *text = source->text;
    for (int at = 0, line = 1; at < source->length;) {
        while (line < source->line_count && source_line(source, line).end < at)
            line++;
        int start = source_line(source, line).start;
        size_t signs = is_code[line] ? 0 : strspn(text + at, "$");
        int length = signs ? (int)formula_length(text + at, signs) : 0;
        if (length) {
            set_aside(inserts, out, (Span){source, at, at + length}, (int)signs,
                      text[start + strspn(text + start, " >")] == '|');
        } else {
            length = is_code[line] ? 1 : (int)verbatim_length(text + at);
            text_add_bytes(out, text + at, length);
        }
        at += length;
    }
    return text_string(out);
}
