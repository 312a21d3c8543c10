#include "interp/output/event.h"

#include <stdlib.h>

#include "interp/output/progress.h"
#include "interp/session.h"

void emit(Vm *vm, Event event) {
    Session *session = vm->session;
    Events *held = vm->held;
    if (held) {
        retain(event.value);
        event.diagnostic = event.diagnostic ? diagnostic_copy(event.diagnostic) : NULL;
        held->items = grow(held->items, held->count, &held->capacity, sizeof event);
        held->items[held->count++] = event;
        return;
    }
    if (event.kind == EVENT_EXPECT)
        ++*(event.value.truth ? &session->expects_passed : &session->expects_failed);
    progress_erase(session);
    session->listener.receive(vm, &event, session->listener.data);
}

void emit_text(Vm *vm, Span span, const char *text) {
    emit(vm, (Event){EVENT_TEXT, span, string_value(vm, text)});
}

void emit_diagnostic(Vm *vm, const Diagnostic *diagnostic) {
    emit(vm, (Event){EVENT_DIAGNOSTIC, diagnostic->span, .diagnostic = diagnostic});
}

void events_free(Events *events) {
    for (int i = 0; i < events->count; i++) {
        release(events->items[i].value);
        free((Diagnostic *)events->items[i].diagnostic);
    }
    free(events->items);
    *events = (Events){0};
}
