/* `expect`: a failure is reported with both values, and the script goes on. */
#include <math.h>

#include "interp/eval/eval.h"
#include "interp/output/event.h"
#include "interp/output/format.h"

static const double FORMULA_TOLERANCE = 1e-6; /* relative, when no digits were written */
static const double ROUNDING = 1e-12;         /* lets a value exactly at the limit pass */

enum { REPORTED_DIGITS = 9 };

typedef struct {
    const Node *node;
    Value within;
    Diagnostic failure;
} Expectation;

/* In the unit that the expected value was written in, if it was. */
static const char *spelt(Vm *vm, Value value, const Node *literal, int digits) {
    if (value.type == VALUE_QUANTITY && literal && literal->right)
        value.shown = literal->right->meaning;
    Text *text = scratch_text(vm);
    add_value(vm, text, value, digits);
    return text_string(text);
}

static const Node *literal_of(const Node *node) {
    while (node && (node->kind == NODE_NEGATE || node->kind == NODE_CONVERT))
        node = node->left;
    return node && node->kind == NODE_NUMBER ? node : NULL;
}

static double allowed_gap(Vm *vm, const Expectation *expectation, Operand actual, Operand expected,
                          const Node *literal) {
    const Node *within = expectation->node->items;
    Value tolerance = expectation->within;
    if (within && tolerance.shown == measure_info(MEASURE_PERCENT)->shown)
        return tolerance.number * fabs(expected.value.number);
    if (within) {
        if (is_bare(tolerance) && tolerance.number != 0 &&
            !is_dimensionless(actual.value.dimension))
            fail(vm, within->span, "give it a unit, or write a relative tolerance with %",
                 "the tolerance is a pure number, but the value is %s", describe(vm, actual.value));
        require_alike(vm, "compare", actual, (Operand){tolerance, within->span});
        return tolerance.number;
    }
    if (!literal)
        return FORMULA_TOLERANCE * fabs(expected.value.number);
    if (!literal->right && !is_dimensionless(actual.value.dimension))
        fail(vm, expected.span, "give the zero a unit, or add `within`",
             "a bare 0 does not say how close %s must be", describe(vm, actual.value));
    const Unit *unit = literal->right ? literal->right->meaning : NULL;
    return literal->last_digit / 2 * (unit ? unit->factor : 1);
}

static bool is_close(Vm *vm, Expectation *expectation, Operand actual, Operand expected,
                     const Node *written);

static bool items_are_close(Vm *vm, Expectation *expectation, Operand actual, Operand expected,
                            const Node *written) {
    const List *found = actual.value.list, *wanted = expected.value.list;
    if (found->count != wanted->count) {
        expectation->failure.label = format(vm, "this has %d items", found->count);
        expectation->failure.other_label = format(vm, "expected %d", wanted->count);
        return false;
    }
    const Node *item = written && (written->kind == NODE_LIST || written->kind == NODE_TUPLE)
                           ? written->items
                           : NULL;
    for (int i = 0; i < found->count; i++, item = item ? item->next : NULL)
        if (!is_close(vm, expectation, (Operand){found->items[i], actual.span},
                      (Operand){wanted->items[i], item ? item->span : expected.span}, item)) {
            expectation->failure.label =
                format(vm, "at item %d, %s", i + 1, expectation->failure.label);
            return false;
        }
    return true;
}

static bool is_close(Vm *vm, Expectation *expectation, Operand actual, Operand expected,
                     const Node *written) {
    Diagnostic *failure = &expectation->failure;
    failure->span = actual.span;
    failure->other = expected.span;
    if (is_sequence(actual.value) && is_sequence(expected.value))
        return items_are_close(vm, expectation, actual, expected, written);
    const Node *literal = literal_of(written);
    if (actual.value.type == VALUE_QUANTITY && expected.value.type == VALUE_QUANTITY) {
        Value gap = require_alike(vm, "compare", actual, expected), allowed = gap;
        double wanted = expected.value.number;
        gap.number = actual.value.number == wanted ? 0 : fabs(actual.value.number - wanted);
        allowed.number = allowed_gap(vm, expectation, actual, expected, literal);
        if (gap.number == 0 ||
            (isfinite(gap.number) &&
             gap.number <= allowed.number * (1 + ROUNDING) + ROUNDING / 1000 * fabs(wanted)))
            return true;
        const char *share = isnormal(wanted) && isfinite(gap.number)
                                ? format(vm, " (%.3g%%)", 100 * gap.number / fabs(wanted))
                                : "";
        failure->note =
            format(vm, "the gap is %s%s, and %s is allowed%s", spelt(vm, gap, literal, 3), share,
                   spelt(vm, allowed, literal, 3),
                   literal && !expectation->node->items ? " by the digits written" : "");
    } else if (apply(vm, OP_EQUAL, actual, expected).truth) {
        return true;
    }
    failure->label = format(vm, "this is %s", spelt(vm, actual.value, literal, REPORTED_DIGITS));
    failure->other_label =
        format(vm, "expected %s", spelt(vm, expected.value, literal, REPORTED_DIGITS));
    return false;
}

static bool holds(Vm *vm, const Node *condition, Diagnostic *failure) {
    if (condition->kind == NODE_BINARY && condition->operation == OP_AND)
        return holds(vm, condition->left, failure) && holds(vm, condition->right, failure);
    if (condition->kind != NODE_BINARY || condition->operation < OP_EQUAL ||
        condition->operation == OP_OR) {
        failure->span = condition->span;
        failure->label = "this is false";
        return evaluate_condition(vm, condition);
    }
    Operand left = {evaluate(vm, condition->left), condition->left->span};
    Operand right = {evaluate(vm, condition->right), condition->right->span};
    bool lacks_number =
        condition->operation > OP_UNEQUAL && (!left.value.type || !right.value.type);
    if (!lacks_number && apply(vm, condition->operation, left, right).truth)
        return true;
    const Node *literal = literal_of(condition->right);
    failure->span = left.span;
    failure->label = format(vm, "this is %s", spelt(vm, left.value, literal, REPORTED_DIGITS));
    failure->other = right.span;
    failure->other_label =
        format(vm, "this is %s", spelt(vm, right.value, literal, REPORTED_DIGITS));
    if (left.value.type == VALUE_QUANTITY && right.value.type == VALUE_QUANTITY) {
        Value gap = require_alike(vm, "compare", left, right);
        gap.number = left.value.number == right.value.number
                         ? 0
                         : fabs(left.value.number - right.value.number);
        failure->note = format(vm, "the gap is %s", spelt(vm, gap, literal, 3));
    }
    return false;
}

void run_expect(Vm *vm, const Node *node) {
    Expectation expectation = {
        node, NONE, {.message = "the expectation failed", .caller = vm->caller}};
    bool passed;
    if (node->right) {
        Operand actual = {evaluate(vm, node->left), node->left->span};
        Operand expected = {evaluate(vm, node->right), node->right->span};
        if (node->items) {
            expectation.within = evaluate(vm, node->items);
            require_quantity(vm, (Operand){expectation.within, node->items->span});
            if (expectation.within.number < 0)
                fail(vm, node->items->span, "remove the sign", "a tolerance must not be negative");
        }
        passed = is_close(vm, &expectation, actual, expected, node->right);
    } else {
        passed = holds(vm, node->left, &expectation.failure);
    }
    emit(vm, (Event){EVENT_EXPECT, node->span, boolean_value(passed)});
    if (!passed)
        emit_diagnostic(vm, &expectation.failure);
}
