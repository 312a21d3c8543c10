/* The evaluator's parts, as they call one another. A value that they return is borrowed: it lasts
 * until the running statement ends. */
#ifndef INTERP_EVAL_EVAL_H
#define INTERP_EVAL_EVAL_H

#include "interp/call.h"
#include "interp/eval/scope.h"

enum {
    MAX_CALL_DEPTH = 200,
    MAX_KEYS = 1000,
    MAX_LOOP_LENGTH = 1000000000,
    MAX_EVALUATION_DEPTH = 3000 /* of expressions and blocks together; it bounds the C stack */
};

/* expression.c */
Value evaluate(Vm *vm, const Node *node);
bool evaluate_condition(Vm *vm, const Node *node);
double whole_number(Vm *vm, Value value, Span span, const char *what);
void go_deeper(Vm *vm, Span span); /* undone by vm->depth-- */

/* operators.c */
typedef struct {
    Value value;
    Span span;
} Operand;
Value apply(Vm *vm, Operation operation, Operand left, Operand right);
/* Fails unless both are quantities of one dimension, which it returns; a bare 0 fits any. */
Value require_alike(Vm *vm, const char *verb, Operand left, Operand right);
void require_quantity(Vm *vm, Operand operand);
Value convert(Vm *vm, Operand operand, const Node *unit);

/* access.c */
Value get_field(Vm *vm, Value owner, const Node *node);
Value get_item(Vm *vm, Value owner, const Node *node);
bool find_field(Vm *vm, Value owner, const char *name, Value *value);
const char *field_name_at(Vm *vm, Value owner, int index); /* NULL past the last */
Value as_list(Vm *vm, Value value); /* a table gives its rows as records; others are unchanged */

/* function.c */
Value make_function(Vm *vm, const Node *definition);
Value evaluate_call(Vm *vm, const Node *call);
Value call_function(Vm *vm, Value function, const Operand *arguments, int count, Span span);
void call_template(Vm *vm, const Node *definition, const Node *command);
void check_template_keys(Vm *vm, const Node *definition, const Node *command);
Measure declared_measure(Vm *vm, const Node *annotation);

/* execute.c: true when a `return` ran, with vm->returned holding a reference to its value. */
bool execute_block(Vm *vm, const Node *block);
bool execute(Vm *vm, const Node *statement);

/* command.c */
void check_command(Vm *vm, Node *command, bool wants_value);
Value run_command(Vm *vm, const Node *command, bool prints);
void check_distinct_keys(Vm *vm, const Node *pairs);

/* argument.c: false when the value is none, which counts as not given. */
bool read_argument(Vm *vm, const Parameter *parameter, const Node *node, Argument *argument);
void check_choice(Vm *vm, const Parameter *parameter, const Node *node);
const char *written_name(Vm *vm, const Node *word); /* "n[1,2]"; NULL if it is not a name */
Value read_number(Vm *vm, const Parameter *parameter, Value value, Span span);
Value name_value(Vm *vm, const Node *node);

/* rows.c */
Value read_list(Vm *vm, const Parameter *parameter, const Node *node);
Value rows_from_table(Vm *vm, const Parameter *parameter, const Table *table, Span span);

/* expect.c */
void run_expect(Vm *vm, const Node *node);

/* check.c: reports every fault that it finds, counting them in the session. */
void check_program(Vm *vm, Node *program);

#endif
