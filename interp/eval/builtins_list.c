/* Functions of lists, tables and texts. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/io/csv_reader.h"
#include "interp/output/format.h"

static const List *list_argument(Vm *vm, const Invocation *call) {
    Value list = as_list(vm, call->arguments[0].value);
    if (!is_sequence(list))
        fail(vm, call->arguments[0].span,
             format(vm, "write %s(%s)", call->builtin->name, call->builtin->parameters),
             "`%s` takes a list, not %s", call->builtin->name, describe(vm, list));
    return list.list;
}

static noreturn void fail_empty(Vm *vm, const Invocation *call) {
    fail(vm, call->arguments[0].span, "test `len(x) > 0` first",
         "`%s` of an empty list has no value", call->builtin->name);
}

/* Runs over the arguments, or over the items of a single list. */
static Value reduce(Vm *vm, const Invocation *call, Operation operation) {
    const List *list = call->count == 1 ? list_argument(vm, call) : NULL;
    int count = list ? list->count : call->count;
    if (!count && operation != OP_ADD)
        fail_empty(vm, call);
    Operand result = {number_value(0), call->span};
    for (int i = 0; i < count; i++) {
        Operand next =
            list ? (Operand){list->items[i], call->arguments[0].span} : call->arguments[i];
        if (operation == OP_ADD) {
            result.value = apply(vm, OP_ADD, result, next);
            continue;
        }
        Value common = require_alike(vm, "compare", result, next);
        if (i == 0 || apply(vm, operation, next, result).truth)
            result = next;
        common.number = result.value.number;
        result.value = common;
    }
    return result.value;
}

static Value run_min(Vm *vm, const Invocation *call) {
    return reduce(vm, call, OP_LESS);
}

static Value run_max(Vm *vm, const Invocation *call) {
    return reduce(vm, call, OP_GREATER);
}

static Value run_sum(Vm *vm, const Invocation *call) {
    return reduce(vm, call, OP_ADD);
}

static Value run_len(Vm *vm, const Invocation *call) {
    Value value = call->arguments[0].value;
    if (value.type == VALUE_STRING)
        return number_value(utf8_width(value.string->chars, value.string->length));
    const Table *table = as_table(vm, value);
    return number_value(table ? table_rows(table) : list_argument(vm, call)->count);
}

static Value run_last(Vm *vm, const Invocation *call) {
    const List *list = list_argument(vm, call);
    if (!list->count)
        fail_empty(vm, call);
    return list->items[list->count - 1];
}

static Value run_append(Vm *vm, const Invocation *call) {
    const List *list = list_argument(vm, call);
    Value longer = list_new(vm, VALUE_LIST, list->count + call->count - 1);
    for (int i = 0; i < list->count; i++)
        list_add(vm, longer, list->items[i]);
    for (int i = 1; i < call->count; i++)
        list_add(vm, longer, call->arguments[i].value);
    return longer;
}

static Value run_range(Vm *vm, const Invocation *call) {
    const Operand *arguments = call->arguments;
    Value item = require_alike(vm, "make a range of", arguments[0], arguments[1]);
    double count = whole_number(vm, arguments[2].value, arguments[2].span, "the count of a range");
    double a = arguments[0].value.number, b = arguments[1].value.number;
    if (count < 1 || (count == 1 && a != b))
        fail(vm, arguments[2].span, "the third argument counts the values; it is not the step",
             "a range with both its ends needs at least 2 values");
    double width = apply(vm, OP_SUBTRACT, arguments[1], arguments[0]).number;
    if (!isfinite(width))
        fail(vm, call->span, "give finite ends", "a range cannot be infinite");
    Value list = list_new(vm, VALUE_LIST, count);
    for (int i = 0; i < count; i++) {
        item.number = i + 1 == count ? b : a + width / (count - 1) * i;
        list_add(vm, list, item);
    }
    return list;
}

static Value run_text(Vm *vm, const Invocation *call) {
    Text *text = scratch_text(vm);
    for (int i = 0; i < call->count; i++)
        text_add(text, value_text(vm, call->arguments[i].value));
    return string_value(vm, text_string(text));
}

static Value run_error(Vm *vm, const Invocation *call) {
    fail(vm, call->span, call->count > 1 ? value_text(vm, call->arguments[1].value) : NULL, "%s",
         value_text(vm, call->arguments[0].value));
}

static const char *text_argument(Vm *vm, const Invocation *call, int index) {
    Operand argument = call->arguments[index];
    if (argument.value.type != VALUE_STRING)
        fail(vm, argument.span, "put it in double quotes", "`%s` takes a text, not %s",
             call->builtin->name, describe(vm, argument.value));
    return argument.value.string->chars;
}

static Value run_contains(Vm *vm, const Invocation *call) {
    return boolean_value(
        strstr(value_text(vm, call->arguments[0].value), text_argument(vm, call, 1)) != NULL);
}

static Value run_read(Vm *vm, const Invocation *call) {
    return (Value){VALUE_TABLE,
                   .table = read_csv(vm, text_argument(vm, call, 0), call->arguments[0].span)};
}

const Builtin list_builtins[] = {
    {"min", "a, b, ...", "the least, also of a list", 1, INT_MAX, run_min},
    {"max", "a, b, ...", "the greatest, also of a list", 1, INT_MAX, run_max},
    {"sum", "list", "the total", 1, INT_MAX, run_sum},
    {"len", "x", "how many items, rows or letters", 1, 1, run_len},
    {"last", "x", "the last item or row", 1, 1, run_last},
    {"append", "list, item, ...", "a longer copy of the list", 2, INT_MAX, run_append},
    {"range", "a, b, count", "evenly spaced values, both ends included", 3, 3, run_range},
    {"text", "a, b, ...", "the values as they print, joined into one text", 1, INT_MAX, run_text},
    {"contains", "x, part", "whether x, as it prints, holds the text", 2, 2, run_contains},
    {"read", "\"file.csv\"", "a table from a CSV file", 1, 1, run_read},
    {"error", "cause, remedy", "stops with this message; the remedy is optional", 1, 2, run_error},
    {0}};
