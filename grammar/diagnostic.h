/* An error, warning or note as data, and the one place that lays it out. */
#ifndef GRAMMAR_DIAGNOSTIC_H
#define GRAMMAR_DIAGNOSTIC_H

#include "grammar/source.h"
#include "grammar/text.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

/* Only `message` is required. */
typedef struct {
    Severity severity;
    const char *message;
    Span span;
    const char *label; /* beside the underline */
    Span other;        /* a second place that bears on it */
    const char *other_label;
    Span caller; /* the statement that called the function or template */
    const char *note;
    const char *help;
} Diagnostic;

/* One block, texts included, for free(). */
Diagnostic *diagnostic_copy(const Diagnostic *diagnostic);

void diagnostic_render(Text *out, const Diagnostic *diagnostic, bool color);

#endif
