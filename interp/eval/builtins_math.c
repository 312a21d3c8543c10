/* Functions of numbers. Those with a `math` also work on a list, item by item. */
#include <math.h>

#include "interp/eval/builtins.h"
#include "interp/output/format.h"

static Value checked(Vm *vm, const Invocation *call, Value value) {
    Operand argument = call->arguments[call->count - 1];
    if (isnan(value.number) || (isinf(value.number) && isfinite(argument.value.number)))
        fail(vm, argument.span, "check the argument's sign and size", "`%s` has no value at %s",
             call->builtin->name, value_text(vm, argument.value));
    return value;
}

static Value pure(Vm *vm, const Invocation *call) {
    Operand x = call->arguments[0];
    require_quantity(vm, x);
    if (!is_dimensionless(x.value.dimension))
        fail(vm, x.span, "divide it by a unit first, as in `x / 1 m`",
             "`%s` takes a pure number, not %s", call->builtin->name, describe(vm, x.value));
    return checked(vm, call, number_value(call->builtin->math(x.value.number)));
}

static Value of_angle(Vm *vm, const Invocation *call) {
    Operand x = call->arguments[0];
    if (is_bare(x.value) && fabs(x.value.number) >= 15 && fmod(x.value.number, 15) == 0)
        warn(vm, x.span, "write `deg` for degrees, or `rad` to end this warning",
             "`%s` reads a bare number as radians", call->builtin->name);
    return pure(vm, call);
}

static Value to_angle(Vm *vm, const Invocation *call) {
    return quantity_value(pure(vm, call).number, MEASURE_ANGLE);
}

static Value run_atan2(Vm *vm, const Invocation *call) {
    require_alike(vm, "compare", call->arguments[0], call->arguments[1]);
    return quantity_value(atan2(call->arguments[0].value.number, call->arguments[1].value.number),
                          MEASURE_ANGLE);
}

static Value run_abs(Vm *vm, const Invocation *call) {
    require_quantity(vm, call->arguments[0]);
    Value value = call->arguments[0].value;
    value.number = fabs(value.number);
    return value;
}

static Value run_sqrt(Vm *vm, const Invocation *call) {
    Operand x = call->arguments[0];
    require_quantity(vm, x);
    checked(vm, call, number_value(sqrt(x.value.number)));
    return apply(vm, OP_POWER, x, (Operand){number_value(0.5), x.span});
}

static Value run_mod(Vm *vm, const Invocation *call) {
    Value value = require_alike(vm, "divide", call->arguments[0], call->arguments[1]);
    double a = call->arguments[0].value.number, b = call->arguments[1].value.number;
    value.number = a - b * floor(a / b);
    return checked(vm, call, value);
}

const Builtin math_builtins[] = {
    {"sqrt", "x", "square root", 1, 1, run_sqrt, sqrt},
    {"abs", "x", "size, without the sign", 1, 1, run_abs, fabs},
    {"exp", "x", "e to the power x", 1, 1, pure, exp},
    {"ln", "x", "natural logarithm", 1, 1, pure, log},
    {"log10", "x", "logarithm to base 10", 1, 1, pure, log10},
    {"sin", "angle", "sine; a bare number is in radians", 1, 1, of_angle, sin},
    {"cos", "angle", "cosine", 1, 1, of_angle, cos},
    {"tan", "angle", "tangent", 1, 1, of_angle, tan},
    {"asin", "x", "the angle with this sine", 1, 1, to_angle, asin},
    {"acos", "x", "the angle with this cosine", 1, 1, to_angle, acos},
    {"atan", "x", "the angle with this tangent", 1, 1, to_angle, atan},
    {"atan2", "y, x", "the angle of the point (x, y)", 2, 2, run_atan2},
    {"sinh", "x", "hyperbolic sine", 1, 1, pure, sinh},
    {"cosh", "x", "hyperbolic cosine", 1, 1, pure, cosh},
    {"tanh", "x", "hyperbolic tangent", 1, 1, pure, tanh},
    {"asinh", "x", "inverse of sinh", 1, 1, pure, asinh},
    {"acosh", "x", "inverse of cosh", 1, 1, pure, acosh},
    {"atanh", "x", "inverse of tanh", 1, 1, pure, atanh},
    {"round", "x", "nearest whole number", 1, 1, pure, round},
    {"floor", "x", "whole number at or below", 1, 1, pure, floor},
    {"ceil", "x", "whole number at or above", 1, 1, pure, ceil},
    {"mod", "a, b", "remainder of a / b, with the sign of b", 2, 2, run_mod},
    {0}};
