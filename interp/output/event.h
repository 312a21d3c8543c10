/* Everything a script puts out is an event. A listener turns events into text or a page. */
#ifndef INTERP_OUTPUT_EVENT_H
#define INTERP_OUTPUT_EVENT_H

#include "interp/vm.h"

typedef enum {
    EVENT_VALUE,   /* a result, or an expression that stands alone */
    EVENT_PRINT,   /* `value` is the list of what to print */
    EVENT_TEXT,    /* `value` is preformatted text: help, the model, a drawing in characters */
    EVENT_PICTURE, /* `value` is the text of an SVG image */
    EVENT_EXPECT,  /* `value` is whether it held; if not, a diagnostic comes too */
    EVENT_DIAGNOSTIC
} EventKind;

typedef struct {
    EventKind kind;
    Span span;
    Value value;
    const Diagnostic *diagnostic;
    const void *topic; /* of a diagnostic that is given only once */
} Event;

typedef struct {
    void (*receive)(Vm *vm, const Event *event, void *data);
    void *data;
    bool wants_pictures;  /* as events, rather than drawn in the terminal */
    bool discards_output; /* only diagnostics and expects matter */
} Listener;

/* Events held back by a sweep's worker. They own their values and diagnostics. */
typedef struct Events {
    Event *items;
    int count, capacity;
} Events;

void emit(Vm *vm, Event event);
void emit_text(Vm *vm, Span span, const char *text);
void emit_diagnostic(Vm *vm, const Diagnostic *diagnostic);
void events_free(Events *events);

#endif
