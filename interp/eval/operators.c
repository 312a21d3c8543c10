/* Arithmetic, comparison and conversion, with dimensions checked. Lists work item by item. */
#include <float.h>
#include <math.h>

#include "interp/eval/eval.h"

/* Quantities this close are equal, so that 12 in == 1 ft despite rounding. */
static const double ROUNDING = 16 * DBL_EPSILON;

void require_quantity(Vm *vm, Operand operand) {
    if (operand.value.type == VALUE_NONE)
        fail(vm, operand.span,
             "a result's value is none where it does not apply, and so is a function's without "
             "`return`; test it with `!= none`",
             "expected a number, but this is none");
    if (operand.value.type != VALUE_QUANTITY)
        fail(vm, operand.span,
             operand.value.type == VALUE_STRING ? "join texts with text(a, b)"
                                                : "use one of its numbers",
             "expected a number, but this is %s", describe(vm, operand.value));
}

static noreturn void fail_unlike(Vm *vm, const char *verb, Operand left, Operand right) {
    const char *first = describe(vm, left.value), *second = describe(vm, right.value);
    const char *help = mass_hint(left.value.dimension, right.value.dimension);
    help = help ? help : mass_hint(right.value.dimension, left.value.dimension);
    if (!help)
        help = is_bare(left.value) || is_bare(right.value)
                   ? "give the number its unit; only a statement's parameter may be left bare"
                   : "both sides must measure the same thing";
    fail_with(vm, EXIT_WRONG_INPUT,
              (Diagnostic){.message = format(vm, "cannot %s %s and %s", verb, first, second),
                           .span = left.span,
                           .label = first,
                           .other = right.span,
                           .other_label = second,
                           .help = help});
}

Value require_alike(Vm *vm, const char *verb, Operand left, Operand right) {
    require_quantity(vm, left);
    require_quantity(vm, right);
    Value a = left.value, b = right.value;
    if (is_bare(a) && a.number == 0)
        return b;
    if (is_bare(b) && b.number == 0)
        return a;
    if (!same_dimension(a.dimension, b.dimension))
        fail_unlike(vm, verb, left, right);
    if (!a.dimension.angle)
        a.dimension.angle = b.dimension.angle;
    a.shown = a.shown == b.shown ? a.shown : NULL;
    return a;
}

static int order(double a, double b) {
    if (a == b || (isfinite(a - b) && fabs(a - b) <= ROUNDING * fmax(fabs(a), fabs(b))))
        return 0;
    return a < b ? -1 : 1;
}

static bool equal(Vm *vm, Operand left, Operand right) {
    Value a = left.value, b = right.value;
    if (a.type == VALUE_NONE || b.type == VALUE_NONE)
        return a.type == b.type;
    if (a.type != b.type)
        fail_unlike(vm, "compare", left, right);
    if (a.type == VALUE_QUANTITY) {
        require_alike(vm, "compare", left, right);
        return order(a.number, b.number) == 0;
    }
    if (a.type == VALUE_BOOLEAN)
        return a.truth == b.truth;
    if (a.type == VALUE_STRING)
        return same_text(a.string->chars, b.string->chars);
    if (a.type == VALUE_RECORD) {
        int matched = 0;
        for (int i = 0; i < a.record->count; i++)
            for (int j = 0; j < b.record->count; j++)
                matched += same_text(a.record->fields[i].name, b.record->fields[j].name) &&
                           equal(vm, (Operand){a.record->fields[i].value, left.span},
                                 (Operand){b.record->fields[j].value, right.span});
        return matched == a.record->count && matched == b.record->count;
    }
    if (!is_sequence(a))
        fail(vm, left.span, "compare their values or columns", "%s cannot be compared whole",
             describe(vm, a));
    bool same = a.list->count == b.list->count;
    for (int i = 0; same && i < a.list->count; i++)
        same = equal(vm, (Operand){a.list->items[i], left.span},
                     (Operand){b.list->items[i], right.span});
    return same;
}

static Value product(Vm *vm, Operation operation, Operand left, Operand right) {
    Value a = left.value, b = right.value, result = number_value(0);
    bool fits;
    if (operation == OP_POWER) {
        if (!is_dimensionless(b.dimension))
            fail(vm, right.span,
                 "a unit binds to the number before it: write 1e3 kN, or 10^3 * 1 kN",
                 "an exponent must be a pure number, not %s", describe(vm, b));
        fits = is_bare(a) ||
               dimension_combine((Dimension){0}, a.dimension, b.number, &result.dimension);
        result.number = pow(a.number, b.number);
    } else {
        if (operation == OP_DIVIDE && b.number == 0)
            fail(vm, right.span, "test for zero before dividing", "division by zero");
        fits = dimension_combine(a.dimension, b.dimension, operation == OP_DIVIDE ? -1 : 1,
                                 &result.dimension);
        result.number = operation == OP_DIVIDE ? a.number / b.number : a.number * b.number;
        /* Scaling keeps an angle or an energy printing as one; a multiple of 5% is just a number.
         */
        bool keeps_unit = a.shown != measure_info(MEASURE_PERCENT)->shown &&
                          b.shown != measure_info(MEASURE_PERCENT)->shown;
        if (keeps_unit && (is_bare(b) || (is_bare(a) && operation == OP_MULTIPLY)))
            result.shown = a.shown ? a.shown : b.shown;
    }
    if (!fits)
        fail(vm, span_join(left.span, right.span), "divide by a unit first, to get a pure number",
             "%s cannot be raised to this power", describe(vm, a));
    return result;
}

static Value arithmetic(Vm *vm, Operation operation, Operand left, Operand right) {
    double a = left.value.number, b = right.value.number;
    Value result;
    if (operation == OP_ADD || operation == OP_SUBTRACT) {
        result = require_alike(vm, operation == OP_ADD ? "add" : "subtract", left, right);
        result.number = operation == OP_ADD ? a + b : a - b;
    } else {
        require_quantity(vm, left);
        require_quantity(vm, right);
        result = product(vm, operation, left, right);
    }
    if (isnan(result.number))
        fail(vm, span_join(left.span, right.span),
             operation == OP_POWER ? "a negative number has no fractional power; use `abs`"
                                   : "an operand is infinite",
             "this has no real value");
    if (isinf(result.number) && isfinite(a) && isfinite(b))
        fail(vm, span_join(left.span, right.span), "numbers lie between 1e-308 and 1e308 in SI",
             "the result is too large");
    return result;
}

static Value item_by_item(Vm *vm, Operation operation, Operand left, Operand right) {
    Value a = left.value, b = right.value, shape = is_sequence(a) ? a : b;
    if (is_sequence(a) && is_sequence(b) && a.list->count != b.list->count)
        fail(vm, span_join(left.span, right.span),
             "arithmetic pairs their items; `append` lengthens a list",
             "these lists have %d and %d items", a.list->count, b.list->count);
    Value result = list_new(vm, shape.type, shape.list->count);
    for (int i = 0; i < shape.list->count; i++) {
        left.value = is_sequence(a) ? a.list->items[i] : a;
        right.value = is_sequence(b) ? b.list->items[i] : b;
        list_add(vm, result, apply(vm, operation, left, right));
    }
    return result;
}

Value apply(Vm *vm, Operation operation, Operand left, Operand right) {
    if (operation == OP_EQUAL || operation == OP_UNEQUAL)
        return boolean_value(equal(vm, left, right) == (operation == OP_EQUAL));
    if (operation > OP_UNEQUAL) {
        require_alike(vm, "compare", left, right);
        int sign = order(left.value.number, right.value.number);
        if (sign == 0)
            return boolean_value(operation == OP_LESS_OR_EQUAL || operation == OP_GREATER_OR_EQUAL);
        return boolean_value((sign < 0) == (operation == OP_LESS || operation == OP_LESS_OR_EQUAL));
    }
    if (is_sequence(left.value) || is_sequence(right.value))
        return item_by_item(vm, operation, left, right);
    if (operation == OP_ADD && left.value.type == VALUE_STRING && right.value.type == VALUE_STRING)
        return string_value(
            vm, format(vm, "%s%s", left.value.string->chars, right.value.string->chars));
    return arithmetic(vm, operation, left, right);
}

Value convert(Vm *vm, Operand operand, const Node *unit) {
    Value value = operand.value;
    if (is_sequence(value)) {
        Value converted = list_new(vm, value.type, value.list->count);
        for (int i = 0; i < value.list->count; i++)
            list_add(vm, converted,
                     convert(vm, (Operand){value.list->items[i], operand.span}, unit));
        return converted;
    }
    if (value.type == VALUE_NONE)
        return value;
    const Unit *target = unit->meaning;
    Value one = {VALUE_QUANTITY, target->dimension, target, .number = target->factor};
    require_alike(vm, "convert between", operand, (Operand){one, unit->span});
    one.number = value.number;
    return one;
}
