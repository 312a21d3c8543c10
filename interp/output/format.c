#include "interp/output/format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "interp/call.h"

/* Rounds to `digits` figures and writes them with no exponent, many times faster than printf.
 * Returns false outside the range where that is exact, and for a tie that only printf can settle.
 */
static bool add_plain_number(Text *out, double number, int digits) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
                                  1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
    double size = fabs(number);
    if (!(size >= 1e-4 && size < 1e9) || digits > DATA_DIGITS)
        return false;
    int decimals = 0;
    while (size * tens[decimals] < tens[digits - 1])
        decimals++;
    double scaled = size * tens[decimals], whole = rint(scaled);
    if (fabs(scaled - whole) == 0.5)
        return false;
    char buffer[32], *end = buffer + sizeof buffer, *start = end;
    for (uint64_t rest = (uint64_t)whole; rest || decimals >= 0; rest /= 10, decimals--) {
        if (rest % 10 || start < end || decimals <= 0)
            *--start = (char)('0' + rest % 10);
        if (decimals == 1 && start < end)
            *--start = '.';
    }
    if (number < 0)
        *--start = '-';
    text_add_bytes(out, start, end - start);
    return true;
}

static void add_printed_number(Text *out, double number, int digits) {
    char buffer[40];
    snprintf(buffer, sizeof buffer, "%.*g", digits, number + 0.0);
    const char *exponent = strchr(buffer, 'e');
    text_add_bytes(out, buffer, exponent ? (size_t)(exponent - buffer) : strlen(buffer));
    if (exponent)
        text_format(out, "e%ld", strtol(exponent + 1, NULL, 10));
}

void add_number(Text *out, double number, int digits) {
    if (isinf(number))
        text_add(out, number > 0 ? "infinite" : "-infinite");
    else if (number == 0)
        text_add(out, "0");
    else if (!add_plain_number(out, number, digits))
        add_printed_number(out, number, digits);
}

void add_exact_number(Text *out, double number) {
    size_t start = out->length;
    add_number(out, number, DATA_DIGITS);
    for (int digits = 16; digits <= 17 && strtod(out->chars + start, NULL) != number; digits++) {
        text_truncate(out, start);
        add_printed_number(out, number, digits);
    }
}

static void add_quoted(Text *out, const char *text) {
    text_add(out, "\"");
    for (; *text; text++) {
        text_add(out, *text == '"' || *text == '\\' ? "\\" : "");
        text_add_bytes(out, text, 1);
    }
    text_add(out, "\"");
}

static void add_items(Vm *vm, Text *out, Value sequence, int digits) {
    text_add(out, sequence.type == VALUE_LIST ? "[" : "(");
    for (int i = 0; i < sequence.list->count; i++) {
        text_add(out, i ? ", " : "");
        add_value(vm, out, sequence.list->items[i], digits);
    }
    text_add(out, sequence.type == VALUE_LIST ? "]" : ")");
}

static void add_fields(Vm *vm, Text *out, const Record *record, int digits) {
    text_add(out, "{");
    for (int i = 0; i < record->count; i++) {
        text_format(out, "%s%s=", i ? ", " : "", record->fields[i].name);
        add_value(vm, out, record->fields[i].value, digits);
    }
    text_add(out, "}");
}

static void add_quantity(Vm *vm, Text *out, Value quantity, int digits) {
    int mark = vm->pool.count;
    Unit unit = display_unit(vm, quantity);
    add_number(out, quantity.number / unit.factor, digits);
    if (*unit.name && isfinite(quantity.number)) {
        text_add(out, *unit.name == '%' ? "" : " ");
        text_add(out, unit.name);
    }
    pool_drain(vm, mark);
}

void add_value(Vm *vm, Text *out, Value value, int digits) {
    switch (value.type) {
    case VALUE_NONE:
        text_add(out, "none");
        break;
    case VALUE_BOOLEAN:
        text_add(out, value.truth ? "true" : "false");
        break;
    case VALUE_QUANTITY:
        add_quantity(vm, out, value, digits);
        break;
    case VALUE_STRING:
        add_quoted(out, value.string->chars);
        break;
    case VALUE_LIST:
    case VALUE_TUPLE:
        add_items(vm, out, value, digits);
        break;
    case VALUE_RECORD:
        add_fields(vm, out, value.record, digits);
        break;
    case VALUE_TABLE:
        text_format(out, "<table, %d by %d>", table_rows(value.table), value.table->column_count);
        break;
    case VALUE_RESULT:
        text_format(out, "<result of %s>", result_title(value.result));
        break;
    case VALUE_FUNCTION:
        text_add(out, "<function>");
        break;
    }
}

const char *value_text(Vm *vm, Value value) {
    if (value.type == VALUE_STRING)
        return value.string->chars;
    Text text = {0};
    add_value(vm, &text, value, SHOWN_DIGITS);
    return keep_text(vm, &text);
}

const char *result_sentence(Vm *vm, Result *result, const char *pattern) {
    Text *text = scratch_text(vm);
    while (*pattern) {
        int length = *pattern == '{' ? name_length(pattern + 1) : 0;
        Value value;
        if (length && pattern[length + 1] == '}' &&
            result_get(vm, result, format(vm, "%.*s", length, pattern + 1), &value)) {
            text_add(text, value_text(vm, value));
            pattern += length + 2;
        } else {
            text_add_bytes(text, pattern++, 1);
        }
    }
    return text_string(text);
}

const char *result_headline(Vm *vm, Result *result) {
    return result->verdict ? result_sentence(vm, result, result->verdict) : result_title(result);
}

Unit column_unit(Vm *vm, const Table *table, int column) {
    Value sample = table_column_sample(table, column);
    return sample.type == VALUE_QUANTITY ? display_unit(vm, sample) : (Unit){0};
}

void add_cell(Vm *vm, Text *out, Value cell, Unit unit, int digits) {
    if (cell.type == VALUE_QUANTITY && unit.name)
        add_number(out, cell.number / unit.factor, digits);
    else if (cell.type == VALUE_STRING)
        text_add(out, cell.string->chars);
    else
        add_value(vm, out, cell, digits);
}

Table *values_table(Vm *vm, Value value) {
    static const Field columns[] = {
        {"name", MEASURE_TEXT}, {"value"}, {"meaning", MEASURE_TEXT}, {0}};
    Table *table = table_new(vm, columns);
    bool is_result = value.type == VALUE_RESULT;
    for (int i = 0; i < (is_result ? value.result->value_count : value.record->count); i++) {
        if (is_result && !value.result->values[i].is_set)
            continue;
        const Field *field = is_result ? &value.result->call->statement->values[i] : NULL;
        table_text(vm, table, field ? field->name : value.record->fields[i].name);
        table_value(vm, table,
                    field ? value.result->values[i].value : value.record->fields[i].value);
        table_text(vm, table, field && field->meaning ? field->meaning : "");
    }
    return table;
}
