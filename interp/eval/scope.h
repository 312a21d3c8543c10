/* Variables. A function, template or sweep point has a scope of its own; blocks do not. */
#ifndef INTERP_EVAL_SCOPE_H
#define INTERP_EVAL_SCOPE_H

#include "interp/vm.h"

typedef struct Scope {
    const struct Scope *outer; /* searched next; only a sweep point has one */
    struct Scope *caller;
    bool is_template;
    Binding *bindings;
    int count, capacity;
} Scope;

/* Enters a scope that lives in the pool. Leave it by going back to its `caller`. */
Scope *scope_enter(Vm *vm);
void scope_empty(Scope *scope);

const Value *find_local(const Vm *vm, const Symbol *name);    /* or NULL */
const Value *find_variable(const Vm *vm, const Symbol *name); /* or NULL */
void set_variable(Vm *vm, const Symbol *name, Value value);
void set_result(Vm *vm, Result *result); /* for the template's caller too */
Record *capture_locals(Vm *vm);          /* NULL at the top level */
void restore_locals(Scope *scope, const Record *captured);
noreturn void fail_unknown_name(Vm *vm, const Node *name);

#endif
