/* Errors, warnings and notes. */
#include "interp/vm.h"

#include <stdlib.h>

#include "interp/eval/sweep.h"
#include "interp/output/event.h"
#include "interp/values/result.h"

void vm_free(Vm *vm) {
    pool_free(&vm->pool);
    model_release(&vm->model);
    object_release(vm->recent_section);
    free(vm->mentioned.entries);
    free(vm->error);
}

bool protect(Vm *vm, void (*body)(Vm *, void *), void *data) {
    jmp_buf handler, *const outer = vm->handler;
    struct Scope *const scope = vm->scope;
    Result *const result = vm->result;
    const Span statement = vm->statement, caller = vm->caller;
    const int calls = vm->calls, depth = vm->depth;
    vm->handler = &handler;
    if (setjmp(handler) == 0) {
        body(vm, data);
        vm->handler = outer;
        return true;
    }
    vm->handler = outer;
    vm->scope = scope;
    vm->result = result;
    vm->statement = statement;
    vm->caller = caller;
    vm->calls = calls;
    vm->depth = depth;
    return false;
}

void fail_again(Vm *vm) {
    longjmp(*vm->handler, 1);
}

Span user_span(const Vm *vm, Span span) {
    if (!span.source || !span.source->built_in)
        return span;
    if (vm->statement.source && !vm->statement.source->built_in)
        return vm->statement;
    return vm->caller.source ? vm->caller : span;
}

void fail_with(Vm *vm, ExitStatus status, Diagnostic diagnostic) {
    Span span = user_span(vm, diagnostic.span);
    if (span.source != diagnostic.span.source) {
        diagnostic.span = span;
        diagnostic.other = NOWHERE;
    } else if (vm->caller.source &&
               (vm->caller.source != span.source || vm->caller.start != span.start)) {
        diagnostic.caller = vm->caller;
    }
    Diagnostic *error = diagnostic_copy(&diagnostic);
    free(vm->error);
    vm->error = error;
    vm->error_status = status;
    fail_again(vm);
}

void fail(Vm *vm, Span span, const char *help, const char *pattern, ...) {
    Diagnostic diagnostic = {.span = span, .help = help};
    FORMAT_ARGUMENTS(vm, pattern, diagnostic.message);
    fail_with(vm, EXIT_WRONG_INPUT, diagnostic);
}

void fail_analysis(Vm *vm, Span span, const char *help, const char *pattern, ...) {
    Diagnostic diagnostic = {.span = span, .help = help};
    FORMAT_ARGUMENTS(vm, pattern, diagnostic.message);
    fail_with(vm, EXIT_ANALYSIS_FAILED, diagnostic);
}

void fail_for_memory(Vm *vm) {
    fail_analysis(vm, vm->statement, "make the model, list or sweep smaller",
                  "there is not enough memory");
}

bool was_reported(const Vm *vm, Span span, const void *topic) {
    const Mentions *mentions = &vm->mentioned;
    /* A loop's repeats are recent; older entries are skipped to keep long scripts linear. */
    for (int i = mentions->count - 1; i >= 0 && i >= mentions->count - 256; i--) {
        struct Mention mention = mentions->entries[i];
        if (mention.topic == topic && mention.span.source == span.source &&
            mention.span.start == span.start)
            return true;
    }
    return false;
}

static bool is_first_time(Vm *vm, Span span, const void *topic) {
    if (was_reported(vm, span, topic))
        return false;
    Mentions *mentions = &vm->mentioned;
    mentions->entries =
        grow(mentions->entries, mentions->count, &mentions->capacity, sizeof *mentions->entries);
    mentions->entries[mentions->count++] = (struct Mention){span, topic};
    return true;
}

void report_once(Vm *vm, Span span, const void *topic, const Diagnostic *diagnostic) {
    span = user_span(vm, span);
    if (topic && !is_first_time(vm, span, topic))
        return;
    Diagnostic placed = *diagnostic;
    placed.span = user_span(vm, placed.span);
    emit(vm, (Event){EVENT_DIAGNOSTIC, span, .diagnostic = &placed, .topic = topic});
}

/* A pattern that only passes a text on does not tell warnings apart; their letters do. */
static const void *topic_of(const char *pattern, const char *message) {
    if (!same_text(pattern, "%s"))
        return pattern;
    uintptr_t hash = 1;
    for (; *message; message++)
        hash = *message > 'e' ? 31 * hash + (unsigned char)*message : hash;
    return (const void *)hash;
}

void warn(Vm *vm, Span span, const char *help, const char *pattern, ...) {
    Diagnostic diagnostic = {SEVERITY_WARNING, .span = span, .help = help};
    FORMAT_ARGUMENTS(vm, pattern, diagnostic.message);
    if (vm->result) {
        int before = vm->result->warnings.count;
        remark(&vm->result->warnings, diagnostic.message);
        if (vm->result->warnings.count == before)
            return;
    }
    if (vm->point)
        point_warning(vm, diagnostic.message);
    bool repeats = vm->result && vm->result_prints && !vm->point;
    report_once(vm, span, repeats ? NULL : topic_of(pattern, diagnostic.message), &diagnostic);
}

void note(Vm *vm, Span span, const char *pattern, ...) {
    Diagnostic diagnostic = {SEVERITY_NOTE, .span = span};
    FORMAT_ARGUMENTS(vm, pattern, diagnostic.message);
    report_once(vm, span, topic_of(pattern, diagnostic.message), &diagnostic);
}

const char *did_you_mean(Vm *vm, const Suggestion *suggestion, const char *otherwise) {
    return suggestion->best ? format(vm, "did you mean `%s`?", suggestion->best) : otherwise;
}
