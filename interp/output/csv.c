/* CSV in the script's units, which the header names. */
#include <math.h>
#include <string.h>

#include "interp/call.h"
#include "interp/output/writers.h"

/* A spreadsheet would run a text that starts like a formula; an apostrophe keeps it text. */
static void add_field(Text *out, const char *text) {
    const char *first = text + strspn(text, " ");
    bool is_formula = *first && strchr("=+-@\t\r", *first);
    bool needs_quotes = is_formula || strpbrk(text, ",;\t\"\r\n");
    text_add(out, needs_quotes ? "\"" : "");
    text_add(out, is_formula ? "'" : "");
    for (; *text; text++)
        text_add_bytes(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    text_add(out, needs_quotes ? "\"" : "");
}

static void add_datum(Vm *vm, Text *out, Value value, Unit unit) {
    if (value.type == VALUE_QUANTITY && isfinite(value.number))
        add_cell(vm, out, value, unit, DATA_DIGITS);
    else if (value.type != VALUE_NONE && value.type != VALUE_QUANTITY)
        add_field(out, value_text(vm, value));
}

static void add_table(Vm *vm, Text *out, const Table *table) {
    int count = table->column_count;
    Unit *units = scratch(vm, count, sizeof *units);
    for (int i = 0; i < count; i++) {
        const char *name = table->columns[i].name;
        units[i] = column_unit(vm, table, i);
        add_field(out, units[i].name && *units[i].name ? format(vm, "%s [%s]", name, units[i].name)
                                                       : name);
        text_add(out, i + 1 < count ? "," : "\n");
    }
    for (int row = 0, rows = table_rows(table); row < rows; row++)
        for (int i = 0; i < count; i++) {
            add_datum(vm, out, table_cell(table, row, i), units[i]);
            text_add(out, i + 1 < count ? "," : "\n");
        }
}

static void add_remarks(Text *out, const char *name, const Remarks *remarks) {
    for (int i = 0; i < remarks->count; i++) {
        text_format(out, "%s,", name);
        add_field(out, remarks->lines[i]);
        text_add(out, ",\n");
    }
}

static void add_result(Vm *vm, Text *out, Value value) {
    Result *result = value.result;
    const Table *values = values_table(vm, value);
    text_add(out, "name,value,unit\n");
    for (int row = 0; row < table_rows(values); row++) {
        Value datum = table_cell(values, row, 1);
        Unit unit = datum.type == VALUE_QUANTITY ? display_unit(vm, datum) : (Unit){""};
        text_format(out, "%s,", table_cell(values, row, 0).string->chars);
        add_datum(vm, out, datum, unit);
        text_format(out, ",%s\n", unit.name);
    }
    add_remarks(out, "assumed", &result->assumed);
    add_remarks(out, "warning", &result->warnings);
    for (int i = 0; i < result->table_count; i++) {
        const TableLayout *layout = &result->call->statement->tables[i];
        const Table *table =
            layout->display == TABLE_ON_REQUEST ? NULL : result_table_at(vm, result, i);
        if (!table)
            continue;
        text_format(out, "\n%s\n", layout->name);
        add_table(vm, out, table);
    }
}

void write_csv(Vm *vm, Text *out, const Event *event) {
    Value block = lone_block(event);
    const Table *table = as_table(vm, block);
    if (table) {
        add_table(vm, out, table);
    } else if (block.type == VALUE_RESULT) {
        add_result(vm, out, block);
    } else {
        bool is_print = event->kind == EVENT_PRINT;
        for (int i = 0; i < (is_print ? event->value.list->count : 1); i++) {
            text_add(out, i ? "," : "");
            add_datum(vm, out, is_print ? event->value.list->items[i] : event->value, (Unit){0});
        }
        text_add(out, "\n");
    }
}
