#include "interp/eval/scope.h"

#include <stdlib.h>

#include "interp/registry.h"
#include "interp/session.h"

void scope_empty(Scope *scope) {
    while (scope->count)
        release(scope->bindings[--scope->count].value);
}

static void free_scope(void *data) {
    Scope *scope = data;
    scope_empty(scope);
    free(scope->bindings);
    free(scope);
}

Scope *scope_enter(Vm *vm) {
    Scope *scope = allocate(sizeof *scope);
    scope->caller = vm->scope;
    defer(vm, free_scope, scope);
    return vm->scope = scope;
}

static Value *find_in(const Scope *scope, const char *name) {
    for (int i = 0; i < scope->count; i++)
        if (scope->bindings[i].name == name)
            return &scope->bindings[i].value;
    return NULL;
}

const Value *find_local(const Vm *vm, const Symbol *name) {
    const Value *value = NULL;
    for (const Scope *scope = vm->scope; scope && !value; scope = scope->outer)
        value = find_in(scope, name->text);
    return value;
}

const Value *find_variable(const Vm *vm, const Symbol *name) {
    const Value *local = find_local(vm, name);
    const Meaning *global = meaning_of(vm->session, name);
    return local ? local : global->is_set ? &global->value : NULL;
}

static void set_in(Vm *vm, Scope *scope, const Symbol *name, Value value) {
    Value *slot = scope ? find_in(scope, name->text) : NULL;
    if (!scope) {
        Meaning *global = edit_meaning(vm->session, name);
        global->is_set = true;
        slot = &global->value;
    } else if (!slot) {
        scope->bindings = grow(scope->bindings, scope->count, &scope->capacity, sizeof(Binding));
        scope->bindings[scope->count] = (Binding){name->text};
        slot = &scope->bindings[scope->count++].value;
    }
    pooled(vm, *slot); /* the running statement may still be reading the old value */
    *slot = retain(value);
}

void set_variable(Vm *vm, const Symbol *name, Value value) {
    set_in(vm, vm->scope, name, value);
}

void set_result(Vm *vm, Result *result) {
    for (Scope *scope = vm->scope;; scope = scope->caller) {
        set_in(vm, scope, vm->session->result_name, (Value){VALUE_RESULT, .result = result});
        if (!scope || !scope->is_template)
            return;
    }
}

/* Inner scopes come first, so a search of the record finds what a search of the scopes would. */
Record *capture_locals(Vm *vm) {
    if (!vm->scope)
        return NULL;
    int count = 0;
    for (const Scope *scope = vm->scope; scope; scope = scope->outer)
        count += scope->count;
    Value captured = record_new(vm, count);
    for (const Scope *scope = vm->scope; scope; scope = scope->outer)
        for (int i = 0; i < scope->count; i++)
            record_add(vm, captured, scope->bindings[i].name, scope->bindings[i].value);
    return captured.record;
}

void restore_locals(Scope *scope, const Record *captured) {
    for (int i = 0; captured && i < captured->count; i++) {
        scope->bindings = grow(scope->bindings, scope->count, &scope->capacity, sizeof(Binding));
        scope->bindings[scope->count++] = captured->fields[i];
        retain(captured->fields[i].value);
    }
}

void fail_unknown_name(Vm *vm, const Node *name) {
    const Session *session = vm->session;
    const char *word = name->name->text;
    Suggestion nearest = {word};
    for (int i = 0; i < session->symbols.count; i++) {
        const Symbol *symbol = session->symbols.all[i];
        if (find_variable(vm, symbol) || meaning_of(session, symbol)->builtin)
            suggest(&nearest, symbol->text);
    }
    if (name->span.start == vm->statement.start && name->span.end == vm->statement.end)
        suggest_keyword(vm, &nearest);
    const char *help =
        did_you_mean(vm, &nearest, format(vm, "define it first: `let %s = ...`", word));
    const Value *last = find_variable(vm, session->result_name);
    Value field;
    if (name->name == session->result_name)
        help = "`result` is set by `solve`, and none has run here yet";
    else if (same_text(word, "log"))
        help = "write `ln` for the natural logarithm, or `log10`";
    else if (last && last->type == VALUE_RESULT && result_get(vm, last->result, word, &field))
        help = format(vm, "did you mean `result.%s`?", word);
    else if (meaning_of(session, name->name)->unit && !name->name->is_variable)
        help = format(vm, "define it with `let`; as a unit it must follow a number: `1 %s`", word);
    fail(vm, name->span, help, "unknown name `%s`", word);
}
