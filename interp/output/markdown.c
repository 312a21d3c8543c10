/* Markdown, with pipe tables. */
#include <string.h>

#include "interp/call.h"
#include "interp/output/writers.h"

/* An underscore inside a word is no emphasis, and names such as t_hinge read better bare. */
static void add_escaped(Text *out, const char *text) {
    for (const char *at = text; *at; at++) {
        bool inside_word = at > text && at[-1] != ' ' && at[-1] != '_' && at[1] && at[1] != ' ';
        if (strchr("\\`*[]<>|&#$~", *at) || (*at == '_' && !inside_word))
            text_add(out, "\\");
        text_add_bytes(out, *at == '\n' ? " " : at, 1);
    }
}

static void add_table(Vm *vm, Text *out, const Table *table) {
    int count = table->column_count;
    Unit *units = scratch(vm, count, sizeof *units);
    for (int i = 0; i < count; i++) {
        /* The values of a result differ in dimension, and keep their units beside them. */
        bool is_mixed = same_text(table->columns[i].name, "value");
        units[i] = is_mixed ? (Unit){0} : column_unit(vm, table, i);
        text_add(out, "| ");
        add_escaped(out, table->columns[i].name);
        if (units[i].name && *units[i].name)
            add_escaped(out, format(vm, " (%s)", units[i].name));
        text_add(out, " ");
    }
    text_add(out, "|\n");
    for (int i = 0; i < count; i++) {
        bool is_text = table_rows(table) && table_cell(table, 0, i).type == VALUE_STRING;
        text_add(out, is_text ? "|---" : "|--:");
    }
    text_add(out, "|\n");
    Text *cell = scratch_text(vm);
    for (int row = 0; row < table_rows(table); row++) {
        for (int i = 0; i < count; i++) {
            text_truncate(cell, 0);
            add_cell(vm, cell, table_cell(table, row, i), units[i], SHOWN_DIGITS);
            text_add(out, "| ");
            add_escaped(out, text_string(cell));
            text_add(out, " ");
        }
        text_add(out, "|\n");
    }
    text_add(out, "\n");
}

static void add_remarks(Vm *vm, Text *out, Result *result, const char *lead,
                        const Remarks *remarks) {
    for (int i = 0; i < remarks->count; i++) {
        text_add(out, lead);
        add_escaped(out, result_sentence(vm, result, remarks->lines[i]));
        text_add(out, "\n\n");
    }
}

static void add_result(Vm *vm, Text *out, Value value) {
    Result *result = value.result;
    text_add(out, "**");
    add_escaped(out, result_headline(vm, result));
    text_add(out, "**\n\n");
    add_table(vm, out, values_table(vm, value));
    for (int i = 0; i < result->table_count; i++) {
        const TableLayout *layout = &result->call->statement->tables[i];
        const Table *table = layout->display == TABLE_SHOWN ? result_table_at(vm, result, i) : NULL;
        if (!table || !table_rows(table))
            continue;
        add_escaped(out, format(vm, "%s: %s", layout->name, layout->meaning));
        text_add(out, "\n\n");
        add_table(vm, out, table);
    }
    add_remarks(vm, out, result, "", &result->notes);
    add_remarks(vm, out, result, "Assumed: ", &result->assumed);
    add_remarks(vm, out, result, "Warning: ", &result->warnings);
}

void write_markdown(Vm *vm, Text *out, const Event *event) {
    Value block = lone_block(event);
    const Table *table = as_table(vm, block);
    if (table) {
        add_table(vm, out, table);
    } else if (block.type == VALUE_RESULT) {
        add_result(vm, out, block);
    } else {
        add_escaped(out, event->kind == EVENT_PRINT ? printed_line(vm, event->value.list)
                                                    : value_text(vm, event->value));
        text_add(out, "\n\n");
    }
}
