/* JSON: one object a line, in SI at full precision. */
#include <math.h>

#include "interp/call.h"
#include "interp/output/writers.h"

static void add_string(Text *out, const char *text) {
    text_add(out, "\"");
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            text_add(out, "\\");
        if ((unsigned char)*text < ' ')
            text_format(out, "\\u%04x", *text);
        else
            text_add_bytes(out, text, 1);
    }
    text_add(out, "\"");
}

static void add_key(Text *out, const char *key) {
    if (out->chars[out->length - 1] != '{')
        text_add(out, ",");
    add_string(out, key);
    text_add(out, ":");
}

/* A list has the unit that its items share. */
static void add_unit(Text *out, Value value) {
    while (is_sequence(value) && value.list->count) {
        const List *list = value.list;
        for (int i = 1; i < list->count; i++)
            if (list->items[i].type != list->items[0].type || is_sequence(list->items[i]) ||
                !same_dimension(list->items[i].dimension, list->items[0].dimension)) {
                for (int j = 0; j < list->count; j++) {
                    text_add(out, j ? "," : "[");
                    add_unit(out, list->items[j]);
                }
                text_add(out, "]");
                return;
            }
        value = list->items[0];
    }
    if (value.type == VALUE_RECORD) {
        text_add(out, "{");
        for (int i = 0; i < value.record->count; i++) {
            add_key(out, value.record->fields[i].name);
            add_unit(out, value.record->fields[i].value);
        }
        text_add(out, "}");
        return;
    }
    Text name = {0};
    if (value.type == VALUE_QUANTITY && value.shown == measure_info(MEASURE_ENERGY)->shown)
        text_add(&name, "J");
    else if (value.type == VALUE_QUANTITY)
        dimension_spell_si(&name, value.dimension);
    if (name.length)
        add_string(out, name.chars);
    else
        text_add(out, "null");
    text_free(&name);
}

static void add_json(Vm *vm, Text *out, Value value);

static void add_array(Vm *vm, Text *out, const Value *items, int count) {
    text_add(out, "[");
    for (int i = 0; i < count; i++) {
        text_add(out, i ? "," : "");
        add_json(vm, out, items[i]);
    }
    text_add(out, "]");
}

static void add_table(Vm *vm, Text *out, const Table *table) {
    int count = table->column_count;
    text_add(out, "{\"columns\":[");
    for (int i = 0; i < count; i++) {
        text_add(out, i ? "," : "");
        add_string(out, table->columns[i].name);
    }
    text_add(out, "],\"units\":[");
    for (int i = 0; i < count; i++) {
        text_add(out, i ? "," : "");
        add_unit(out, table_column_sample(table, i));
    }
    text_add(out, "],\"rows\":[");
    for (int row = 0, rows = table_rows(table); row < rows; row++) {
        text_add(out, row ? "," : "");
        add_array(vm, out, table->cells + (size_t)row * count, count);
    }
    text_add(out, "]}");
}

static void add_remarks(Vm *vm, Text *out, Result *result, const char *key,
                        const Remarks *remarks) {
    add_key(out, key);
    text_add(out, "[");
    for (int i = 0; i < remarks->count; i++) {
        text_add(out, i ? "," : "");
        add_string(out, result_sentence(vm, result, remarks->lines[i]));
    }
    text_add(out, "]");
}

static void add_result(Vm *vm, Text *out, Result *result) {
    const Statement *statement = result->call->statement;
    text_format(out, "{\"analysis\":\"%s\"", result_title(result));
    add_key(out, "method");
    add_json(vm, out, result->method ? string_value(vm, result->method) : NONE);
    text_format(out, ",\"line\":%d", span_line(result->call->span));
    add_key(out, "verdict");
    add_string(out, result_sentence(vm, result, result->verdict ? result->verdict : ""));
    text_add(out, ",\"values\":{");
    for (int i = 0; i < result->value_count; i++) {
        add_key(out, statement->values[i].name);
        add_json(vm, out, result->values[i].value);
    }
    text_add(out, "},\"units\":{");
    for (int i = 0; i < result->value_count; i++) {
        Value value = result->values[i].value;
        add_key(out, statement->values[i].name);
        add_unit(out, value.type ? value : quantity_value(0, statement->values[i].measure));
    }
    text_add(out, "},\"tables\":{");
    for (int i = 0; i < result->table_count; i++) {
        bool wanted = statement->tables[i].display != TABLE_ON_REQUEST;
        const Table *table = wanted ? result_table_at(vm, result, i) : NULL;
        if (!table)
            continue;
        add_key(out, statement->tables[i].name);
        add_table(vm, out, table);
    }
    text_add(out, "}");
    add_remarks(vm, out, result, "assumed", &result->assumed);
    add_remarks(vm, out, result, "warnings", &result->warnings);
    add_remarks(vm, out, result, "notes", &result->notes);
    text_add(out, "}");
}

static void add_json(Vm *vm, Text *out, Value value) {
    if (value.type == VALUE_BOOLEAN) {
        text_add(out, value.truth ? "true" : "false");
    } else if (value.type == VALUE_QUANTITY && isfinite(value.number)) {
        add_exact_number(out, value.number);
    } else if (value.type == VALUE_STRING) {
        add_string(out, value.string->chars);
    } else if (is_sequence(value)) {
        add_array(vm, out, value.list->items, value.list->count);
    } else if (value.type == VALUE_RECORD) {
        text_add(out, "{");
        for (int i = 0; i < value.record->count; i++) {
            add_key(out, value.record->fields[i].name);
            add_json(vm, out, value.record->fields[i].value);
        }
        text_add(out, "}");
    } else if (value.type == VALUE_TABLE) {
        add_table(vm, out, value.table);
    } else if (value.type == VALUE_RESULT) {
        add_result(vm, out, value.result);
    } else {
        text_add(out, "null");
    }
}

void write_json(Vm *vm, Text *out, const Event *event) {
    if (event->value.type == VALUE_RESULT) {
        add_result(vm, out, event->value.result);
        text_add(out, "\n");
        return;
    }
    bool is_print = event->kind == EVENT_PRINT;
    const Value *items = is_print ? event->value.list->items : &event->value;
    int count = is_print ? event->value.list->count : 1;
    text_add(out, "{\"print\":");
    add_array(vm, out, items, count);
    text_add(out, ",\"units\":[");
    for (int i = 0; i < count; i++) {
        text_add(out, i ? "," : "");
        add_unit(out, items[i]);
    }
    text_format(out, "],\"line\":%d}\n", span_line(event->span));
}
