#include <math.h>

#include "interp/eval/builtins.h"
#include "interp/eval/eval.h"
#include "interp/session.h"

void go_deeper(Vm *vm, Span span) {
    if (++vm->depth > MAX_EVALUATION_DEPTH)
        fail(vm, span, "use a loop in place of recursion", "evaluation is nested more than %d deep",
             MAX_EVALUATION_DEPTH);
}

double whole_number(Vm *vm, Value value, Span span, const char *what) {
    if (value.type != VALUE_QUANTITY || !is_dimensionless(value.dimension))
        fail(vm, span, "give a whole number with no unit", "%s must be a whole number, not %s",
             what, describe(vm, value));
    double whole = rint(value.number);
    if (!(fabs(whole) < 1e15) || fabs(value.number - whole) > 1e-9)
        fail(vm, span, "use `round`, `floor` or `ceil`", "%s must be a whole number, not %.10g",
             what, value.number);
    return whole + 0.0;
}

static void warn_if_ambiguous(Vm *vm, const Node *unit) {
    const char *text = unit->span.source->code + unit->span.start;
    for (int i = 1; i < unit->unit->count && !unit->span.source->built_in; i++) {
        UnitFactor factor = unit->unit->factors[i];
        const Symbol *name = symbol_find(&vm->session->symbols, text + factor.start, factor.length);
        if (name && name->is_variable && find_variable(vm, name) &&
            !was_reported(vm, unit->span, unit))
            report_once(vm, unit->span, unit,
                        &(Diagnostic){SEVERITY_WARNING,
                                      format(vm, "`%s` is read as a unit here, not as the variable",
                                             name->text),
                                      unit->span,
                                      .help =
                                          "for the variable, put spaces around the operator; for "
                                          "the unit, rename the variable to end this warning"});
    }
}

static Value evaluate_number(Vm *vm, const Node *node) {
    if (!node->right)
        return number_value(node->number);
    const Unit *unit = node->right->meaning;
    warn_if_ambiguous(vm, node->right);
    Value value = {VALUE_QUANTITY, unit->dimension, .number = node->number * unit->factor};
    if (!isfinite(value.number))
        fail(vm, node->span, "numbers lie between 1e-308 and 1e308 in SI",
             "this quantity is too large");
    if (same_text(unit->name, "%"))
        value.shown = measure_info(MEASURE_PERCENT)->shown;
    return value;
}

static Value evaluate_name(Vm *vm, const Node *node) {
    const Value *variable = find_variable(vm, node->name);
    if (variable)
        return *variable;
    const Builtin *builtin = meaning_of(vm->session, node->name)->builtin;
    if (!builtin)
        fail_unknown_name(vm, node);
    return builtin_value(vm, builtin);
}

static Value evaluate_items(Vm *vm, const Node *node) {
    int count = node_count(node->items);
    Value container = node->kind == NODE_RECORD
                          ? record_new(vm, count)
                          : list_new(vm, node->kind == NODE_LIST ? VALUE_LIST : VALUE_TUPLE, count);
    for (const Node *item = node->items; item; item = item->next) {
        if (node->kind == NODE_RECORD)
            record_add(vm, container, item->name->text, evaluate(vm, item->right));
        else
            list_add(vm, container, evaluate(vm, item));
    }
    return container;
}

static Value evaluate_range(Vm *vm, const Node *node) {
    double first =
        whole_number(vm, evaluate(vm, node->left), node->left->span, "the start of `..`");
    double last = whole_number(vm, evaluate(vm, node->right), node->right->span, "the end of `..`");
    Value list = list_new(vm, VALUE_LIST, fmax(last - first + 1, 0));
    for (int i = 0; first + i <= last; i++)
        list_add(vm, list, number_value(first + i));
    return list;
}

bool evaluate_condition(Vm *vm, const Node *node) {
    Value value = evaluate(vm, node);
    if (value.type != VALUE_BOOLEAN)
        fail(vm, node->span, "compare it with something, as in `x > 0` or `x != none`",
             "expected true or false, but this is %s", describe(vm, value));
    return value.truth;
}

static Operand operand(Vm *vm, const Node *node) {
    return (Operand){evaluate(vm, node), node->span};
}

static Value evaluate_binary(Vm *vm, const Node *node) {
    if (node->operation == OP_AND)
        return boolean_value(evaluate_condition(vm, node->left) &&
                             evaluate_condition(vm, node->right));
    if (node->operation == OP_OR)
        return boolean_value(evaluate_condition(vm, node->left) ||
                             evaluate_condition(vm, node->right));
    Operand left = operand(vm, node->left);
    return apply(vm, node->operation, left, operand(vm, node->right));
}

static Value evaluate_compound(Vm *vm, const Node *node) {
    switch (node->kind) {
    case NODE_NEGATE:
        return apply(vm, OP_SUBTRACT, (Operand){number_value(0), node->span},
                     operand(vm, node->left));
    case NODE_NOT:
        return boolean_value(!evaluate_condition(vm, node->left));
    case NODE_BINARY:
        return evaluate_binary(vm, node);
    case NODE_RANGE:
        return evaluate_range(vm, node);
    case NODE_CONVERT:
        return convert(vm, operand(vm, node->left), node->right);
    case NODE_CALL:
        return evaluate_call(vm, node);
    case NODE_INDEX:
        return get_item(vm, evaluate(vm, node->left), node);
    case NODE_FIELD:
        return get_field(vm, evaluate(vm, node->left), node);
    case NODE_FUNCTION:
        return make_function(vm, node);
    case NODE_COMMAND:
        return run_command(vm, node, false);
    default:
        return evaluate_items(vm, node);
    }
}

Value evaluate(Vm *vm, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER:
        return evaluate_number(vm, node);
    case NODE_NAME:
        return evaluate_name(vm, node);
    case NODE_STRING:
        return string_value(vm, node->text);
    case NODE_BOOLEAN:
        return boolean_value(node->number != 0);
    case NODE_NONE:
        return NONE;
    default:
        go_deeper(vm, node->span);
        Value value = evaluate_compound(vm, node);
        vm->depth--;
        return value;
    }
}
