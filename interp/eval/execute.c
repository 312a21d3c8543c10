/* Statements of the language itself: variables, control flow and printing. */
#include "interp/eval/eval.h"
#include "interp/help/help.h"
#include "interp/output/progress.h"
#include "interp/session.h"

static void run_print(Vm *vm, const Node *node) {
    Value items = list_new(vm, VALUE_LIST, node_count(node->items));
    for (const Node *item = node->items; item; item = item->next)
        list_add(vm, items, evaluate(vm, item));
    emit(vm, (Event){EVENT_PRINT, node->span, items});
}

/* -D has already set the variable. Where the script's own value is a plain quantity, it shows
 * which dimension is meant. */
static Value overridden(Vm *vm, const Node *let, const Node *override) {
    Value value = *find_variable(vm, let->name);
    const Node *literal = let->right->kind == NODE_NEGATE ? let->right->left : let->right;
    if (literal->kind != NODE_NUMBER || !literal->right || value.type != VALUE_QUANTITY)
        return value;
    Value original = evaluate(vm, literal);
    if (is_bare(value) && !original.shown)
        return read_bare(vm, value, original.dimension, let->name->text, override->span);
    require_alike(vm, "exchange", (Operand){value, override->span},
                  (Operand){original, literal->span});
    return value;
}

static void run_let(Vm *vm, const Node *node) {
    const Node *override = vm->scope ? NULL : meaning_of(vm->session, node->name)->override;
    if (override)
        edit_meaning(vm->session, node->name)->override = NULL;
    set_variable(vm, node->name,
                 override ? overridden(vm, node, override) : evaluate(vm, node->right));
}

static bool run_for(Vm *vm, const Node *node) {
    const Node *range = node->left;
    double first = 1, last;
    Value items = NONE;
    if (range->kind == NODE_RANGE) {
        first = whole_number(vm, evaluate(vm, range->left), range->left->span, "the start of `..`");
        last = whole_number(vm, evaluate(vm, range->right), range->right->span, "the end of `..`");
        if (last - first >= MAX_LOOP_LENGTH)
            fail(vm, range->span, "check the ends of the range", "a loop may run at most %d times",
                 MAX_LOOP_LENGTH);
    } else {
        items = pooled(vm, retain(as_list(vm, evaluate(vm, range))));
        if (!is_sequence(items))
            fail(vm, range->span, "write `1..5`, `[a, b]` or `range(a, b, count)`",
                 "`for` runs over a range, list or table, not %s", describe(vm, items));
        last = items.list->count;
    }
    for (int i = 0, mark = vm->pool.count; first + i <= last; i++) {
        set_variable(vm, node->name, items.type ? items.list->items[i] : number_value(first + i));
        pool_drain(vm, mark);
        if (stop_requested())
            fail_interrupted(vm);
        if (execute_block(vm, node->body))
            return true;
    }
    return false;
}

static void run_import(Vm *vm, const Node *node) {
    Import *import = (Import *)node->meaning;
    if (import->has_run)
        return;
    import->has_run = true;
    execute_block(vm, import->program);
}

static void run_expression(Vm *vm, const Node *node) {
    Value value = evaluate(vm, node);
    if (value.type != VALUE_NONE || node->kind != NODE_CALL)
        emit(vm, (Event){EVENT_VALUE, node->span, value});
}

static bool dispatch(Vm *vm, const Node *node) {
    switch (node->kind) {
    case NODE_COMMAND:
        run_command(vm, node, true);
        return false;
    case NODE_BLOCK:
        return execute_block(vm, node);
    case NODE_LET:
        run_let(vm, node);
        return false;
    case NODE_PRINT:
        run_print(vm, node);
        return false;
    case NODE_IF:
        if (evaluate_condition(vm, node->left))
            return execute_block(vm, node->body);
        return node->right && execute(vm, node->right);
    case NODE_FOR:
        return run_for(vm, node);
    case NODE_FUNCTION:
        if (node->name)
            set_variable(vm, node->name, make_function(vm, node));
        else
            run_expression(vm, node);
        return false;
    case NODE_TEMPLATE:
        edit_meaning(vm->session, node->name)->template = node;
        return false;
    case NODE_RETURN:
        vm->returned = node->right ? retain(evaluate(vm, node->right)) : NONE;
        return true;
    case NODE_IMPORT:
        run_import(vm, node);
        return false;
    case NODE_EXPECT:
        run_expect(vm, node);
        return false;
    case NODE_UNITS:
        vm->units.declared = system_from(vm, node, vm->units.declared);
        return false;
    case NODE_HELP:
        emit_text(vm, node->span, help_text(vm, node->text, node->span));
        return false;
    case NODE_DEFINE_UNIT: /* done by the check */
        return false;
    default:
        run_expression(vm, node);
        return false;
    }
}

bool execute(Vm *vm, const Node *statement) {
    Span outer = vm->statement;
    int mark = vm->pool.count;
    vm->statement = statement->span;
    if (stop_requested() && !statement->span.source->built_in) /* the library must load whole */
        fail_interrupted(vm);
    if (!vm->scope)
        progress_begin(vm->session);
    go_deeper(vm, statement->span);
    bool returned = dispatch(vm, statement);
    vm->depth--;
    pool_drain(vm, mark);
    vm->statement = outer;
    return returned;
}

bool execute_block(Vm *vm, const Node *block) {
    for (const Node *statement = block->items; statement; statement = statement->next)
        if (execute(vm, statement))
            return true;
    return false;
}
