/* One thread's interpreter state, with its memory and its errors.
 *
 * An error unwinds to the nearest protect(), and the pool then frees what the statement had
 * allocated. So code that runs under the interpreter neither checks for errors nor frees. Never
 * fail from a callback that libplas or GSL is calling. */
#ifndef INTERP_VM_H
#define INTERP_VM_H

#include <setjmp.h>
#include <stdnoreturn.h>

#include "grammar/diagnostic.h"
#include "grammar/suggest.h"
#include "interp/model.h"
#include "interp/values/units.h"
#include "runtime/core/status.h"

typedef enum { EXIT_DONE, EXIT_EXPECT_FAILED, EXIT_WRONG_INPUT, EXIT_ANALYSIS_FAILED } ExitStatus;

typedef struct {
    struct Cleanup {
        void (*run)(void *);
        void *data;
    } * entries;
    int count, capacity;
} Pool;

/* What has been reported already: a place, and the address of the message's pattern. */
typedef struct {
    struct Mention {
        Span span;
        const void *topic;
    } * entries;
    int count, capacity;
} Mentions;

struct Vm {
    struct Session *session; /* shared between threads, and read-only while they run */
    struct Scope *scope;     /* NULL at the top level */
    Model model;
    UnitState units;
    Pool pool;
    Span statement; /* the one that is running */
    Span caller;    /* the innermost call that a user's script made */
    int calls, depth;
    Result *result; /* being computed */
    bool result_prints;
    Value returned;
    struct SweepPoint *point; /* when this is a sweep's worker */
    struct Events *held;      /* output kept back, to be put in order */
    Mentions mentioned;
    struct RecentSection *recent_section;
    plas_context solver;
    jmp_buf *handler;
    Diagnostic *error;
    ExitStatus error_status;
};

/* Memory that lasts until the statement ends; in an analysis, as long as its result. */
void *scratch(Vm *vm, size_t count, size_t size); /* zeroed */
void defer(Vm *vm, void (*cleanup)(void *), void *data);
const char *format(Vm *vm, const char *pattern, ...) PRINTF_LIKE(2);
const char *keep_text(Vm *vm, Text *text); /* takes over its buffer */
Text *scratch_text(Vm *vm);

/* A wrong script (exit status 2), and an analysis that cannot be completed (3). The message gives
 * the cause and `help` the remedy; both start in lower case and have no full stop. */
noreturn void fail(Vm *vm, Span span, const char *help, const char *pattern, ...) PRINTF_LIKE(4);
noreturn void fail_analysis(Vm *vm, Span span, const char *help, const char *pattern, ...)
    PRINTF_LIKE(4);
noreturn void fail_with(Vm *vm, ExitStatus status, Diagnostic diagnostic);
noreturn void fail_for_memory(Vm *vm);

/* Goes to standard error, and into the result being computed. A loop repeats it only for results
 * that it prints. `help` may be NULL. */
void warn(Vm *vm, Span span, const char *help, const char *pattern, ...) PRINTF_LIKE(4);
void note(Vm *vm, Span span, const char *pattern, ...) PRINTF_LIKE(3);

/* "did you mean `x`?", or `otherwise`. */
const char *did_you_mean(Vm *vm, const Suggestion *suggestion, const char *otherwise);

/* Runs `body`, and returns false if it failed, with vm->error and vm->error_status set. */
bool protect(Vm *vm, void (*body)(Vm *, void *), void *data);
noreturn void fail_again(Vm *vm);

/* For the interpreter itself. */
void vm_free(Vm *vm);
void pool_drain(Vm *vm, int mark); /* frees what came after `mark`, an earlier vm->pool.count */
void pool_move(Vm *vm, int mark, Pool *destination);
void pool_add(Pool *pool, void (*cleanup)(void *), void *data);
void pool_free(Pool *pool);
Value pooled(Vm *vm, Value owned);       /* hands a reference over to the pool */
Span user_span(const Vm *vm, Span span); /* the call, for a place in the standard library */

/* Reports a diagnostic unless that topic has come up at that place. A NULL topic always does. */
bool was_reported(const Vm *vm, Span span, const void *topic);
void report_once(Vm *vm, Span span, const void *topic, const Diagnostic *diagnostic);

/* In a variadic function whose last named parameter is `pattern`. */
const char *vformat(Vm *vm, const char *pattern, va_list arguments) VPRINTF_LIKE(2);
#define FORMAT_ARGUMENTS(vm, pattern, destination)                                                 \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, pattern);                                                              \
        (destination) = vformat(vm, pattern, arguments);                                           \
        va_end(arguments);                                                                         \
    } while (0)

#endif
