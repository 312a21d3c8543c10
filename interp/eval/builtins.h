/* The built-in functions. */
#ifndef INTERP_EVAL_BUILTINS_H
#define INTERP_EVAL_BUILTINS_H

#include "interp/eval/eval.h"

typedef struct Builtin Builtin;

typedef struct {
    const Builtin *builtin;
    const Operand *arguments;
    int count;
    Span span;
} Invocation;

/* Lists of these end with {0}. */
struct Builtin {
    const char *name, *parameters, *help;
    int least, most; /* arguments */
    Value (*run)(Vm *vm, const Invocation *call);
    double (*math)(double);
};

extern const Builtin math_builtins[], list_builtins[], calculus_builtins[];

const Builtin *builtin_at(int index); /* NULL past the last */
void define_builtins(struct Session *session);
Value builtin_value(Vm *vm, const Builtin *builtin);
Value call_builtin(Vm *vm, const Builtin *builtin, const Operand *arguments, int count, Span span);

#endif
