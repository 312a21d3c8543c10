#include "grammar/source.h"

#include <string.h>

#include "grammar/text.h"

Source *source_new(Arena *arena, const char *name, const char *text) {
    Source *source = arena_allocate(arena, sizeof *source);
    source->name = arena_text(arena, name, strlen(name));
    source->length = (int)strlen(text);
    source->code = source->text = arena_text(arena, text, source->length);
    int lines = 1;
    for (const char *end = text; (end = strchr(end, '\n')); end++)
        lines++;
    int *starts = arena_allocate(arena, lines * sizeof *starts);
    source->line_count = 1;
    for (const char *end = text; (end = strchr(end, '\n')); end++)
        starts[source->line_count++] = (int)(end - text) + 1;
    source->line_starts = starts;
    return source;
}

int span_line(Span span) {
    if (!span.source)
        return 0;
    int low = 0, high = span.source->line_count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (span.source->line_starts[middle] <= span.start)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

Span source_line(const Source *source, int line) {
    int end = line < source->line_count ? source->line_starts[line] - 1 : source->length;
    return (Span){source, source->line_starts[line - 1], end};
}

int span_column(Span span) {
    int start = source_line(span.source, span_line(span)).start;
    return utf8_width(span.source->text + start, span.start - start) + 1;
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, last.end};
}
