#include "interp/session.h"

#include <assert.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/output/console.h"
#include "interp/script.h"

static atomic_bool stop_asked;

static void ask_to_stop(int signal_number) {
    (void)signal_number;
    atomic_store(&stop_asked, true);
}

void catch_interrupts(void) {
    sigaction(SIGINT, &(struct sigaction){.sa_handler = ask_to_stop, .sa_flags = SA_RESTART}, NULL);
}

bool stop_requested(void) {
    return atomic_load_explicit(&stop_asked, memory_order_relaxed);
}

void forget_stop_request(void) {
    atomic_store(&stop_asked, false);
}

void fail_interrupted(Vm *vm) {
    fail_analysis(vm, vm->statement, NULL, "interrupted");
}

const Meaning *meaning_of(const Session *session, const Symbol *symbol) {
    static const Meaning nothing;
    return symbol->id < session->meaning_count ? &session->meanings[symbol->id] : &nothing;
}

Meaning *edit_meaning(Session *session, const Symbol *symbol) {
    int old = session->meaning_count, count = session->symbols.capacity;
    if (symbol->id >= old) {
        session->meanings = reallocate(session->meanings, count * sizeof(Meaning));
        memset(session->meanings + old, 0, (count - old) * sizeof(Meaning));
        session->meaning_count = count;
    }
    return &session->meanings[symbol->id];
}

void *session_keep(Session *session, const void *data, size_t size) {
    pthread_mutex_lock(&session->arena_lock);
    void *copy = memcpy(arena_allocate(&session->arena, size), data, size);
    pthread_mutex_unlock(&session->arena_lock);
    return copy;
}

/* The units that no definition can give, and those whose signs are not names. */
static void define_base_units(Session *session) {
    const Unit units[] = {{"m", 1, {.length = POWER_UNIT}},
                          {"kg", 1, {.mass = POWER_UNIT}},
                          {"s", 1, {.time = POWER_UNIT}},
                          {"°", degree_unit()->factor, degree_unit()->dimension},
                          *measure_info(MEASURE_ROTATION)->shown,
                          *measure_info(MEASURE_PERCENT)->shown};
    for (int i = 0; i < COUNT_OF(units); i++) {
        Symbol *symbol = symbol_intern(&session->symbols, units[i].name, strlen(units[i].name));
        symbol->is_unit = true;
        edit_meaning(session, symbol)->unit = session_keep(session, &units[i], sizeof(Unit));
    }
}

/* Returns the units that the module declared. */
static const UnitSystem *load_module(Session *session, const char *name) {
    ExitStatus status = run_source(session, module_source(session, name));
    assert(status == EXIT_DONE && "the standard library is broken");
    const UnitSystem *declared = session->vm.units.declared;
    session->vm.units = (UnitState){0};
    return declared;
}

Session *session_new(const Options *options) {
    Session *session = allocate(sizeof *session);
    session->options = *options;
    session->listener = (Listener){console_receive};
    session->vm.session = session;
    pthread_mutex_init(&session->arena_lock, NULL);
    session->result_name = symbol_intern(&session->symbols, "result", strlen("result"));
    symbol_find(&session->symbols, "result", strlen("result"))->is_variable = true;
    define_builtins(session);
    define_base_units(session);
    session->usual_units = load_module(session, "units");
    session->papers_units = load_module(session, "papers_units");
    load_module(session, "prelude");
    session->library = session->vm.model;
    session->vm.model = (Model){0};
    return session;
}

void session_free(Session *session) {
    for (int i = 0; i < session->meaning_count; i++)
        release(session->meanings[i].value);
    vm_free(&session->vm);
    model_release(&session->library);
    free(session->meanings);
    symbols_free(&session->symbols);
    arena_free(&session->arena);
    pthread_mutex_destroy(&session->arena_lock);
    free(session);
}
