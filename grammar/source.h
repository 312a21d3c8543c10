/* A script's text, and places in it. */
#ifndef GRAMMAR_SOURCE_H
#define GRAMMAR_SOURCE_H

#include <stdbool.h>

#include "grammar/memory.h"

typedef struct {
    const char *name;
    const char *text; /* UTF-8, with \n line ends */
    const char *code; /* `text`, with any prose blanked out so that offsets agree */
    int length;
    const int *line_starts;
    int line_count;
    const char *code_page; /* the guess, when the file was not Unicode */
    bool is_file;
    bool built_in; /* part of the standard library */
} Source;

/* Byte offsets. A span with no source is nowhere. */
typedef struct {
    const Source *source;
    int start, end;
} Span;

#define NOWHERE ((Span){0})

/* Copies the name and text into the arena. */
Source *source_new(Arena *arena, const char *name, const char *text);

int span_line(Span span);                         /* from 1 */
int span_column(Span span);                       /* from 1, in characters */
Span source_line(const Source *source, int line); /* without its line end */
Span span_join(Span first, Span last);

/* The arguments of a "%.*s" that prints the span. */
#define SPAN_TEXT(span) (span).end - (span).start, (span).source->text + (span).start

#endif
