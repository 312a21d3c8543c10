/* Aligned tables, for reading. */
#include <math.h>

#include "interp/call.h"
#include "interp/output/layout.h"
#include "interp/output/writers.h"
#include "interp/session.h"

enum {
    ROWS_IN_RESULT = 24, /* a longer table is abridged */
    ROWS_ALONE = 60,
    ROWS_AT_EACH_END = 6
};

const char *printed_line(Vm *vm, const List *items) {
    Text *line = scratch_text(vm);
    for (int i = 0; i < items->count; i++) {
        text_add(line, i ? " " : "");
        text_add(line, value_text(vm, items->items[i]));
    }
    return text_string(line);
}

Value lone_block(const Event *event) {
    Value value = event->value;
    if (event->kind == EVENT_PRINT)
        value = value.list->count == 1 ? value.list->items[0] : NONE;
    return value.type == VALUE_TABLE || value.type == VALUE_RESULT ? value : NONE;
}

typedef struct {
    Unit unit;
    int width;
    bool is_text;
} Column;

static const char *cell_text(Vm *vm, Text *buffer, Value cell, Unit unit) {
    if (cell.type == VALUE_NONE)
        return "-";
    text_truncate(buffer, 0);
    add_cell(vm, buffer, cell, unit, SHOWN_DIGITS);
    return text_string(buffer);
}

static int next_row(int row, int rows, bool abridged) {
    return abridged && row + 1 == ROWS_AT_EACH_END ? rows - ROWS_AT_EACH_END : row + 1;
}

static void add_table(Vm *vm, Text *out, const Table *table, const char *indent, bool abridged) {
    int rows = table_rows(table), count = table->column_count;
    Column *columns = scratch(vm, count, sizeof *columns);
    Text *buffer = scratch_text(vm);
    bool has_units = false;
    for (int i = 0; i < count; i++) {
        Column *column = &columns[i];
        column->unit = column_unit(vm, table, i);
        const char *unit = column->unit.name ? column->unit.name : "";
        has_units |= *unit != '\0';
        column->width = wider(width_of(unit), table->columns[i].name);
        for (int row = 0; row < rows; row = next_row(row, rows, abridged)) {
            Value cell = table_cell(table, row, i);
            column->width = wider(column->width, cell_text(vm, buffer, cell, column->unit));
            column->is_text |= cell.type == VALUE_STRING;
        }
    }
    for (int row = -2; row < rows; row = next_row(row, rows, abridged)) {
        if (row == -1 && !has_units)
            continue;
        for (int i = 0; i < count; i++) {
            const char *text =
                row == -2   ? table->columns[i].name
                : row == -1 ? columns[i].unit.name
                            : cell_text(vm, buffer, table_cell(table, row, i), columns[i].unit);
            add_padded(out, i ? "  " : indent, text ? text : "", columns[i].width,
                       !columns[i].is_text);
        }
        end_line(out);
        if (next_row(row, rows, abridged) != row + 1)
            text_format(out, "%s... %d more rows; `print` shows a table whole\n", indent,
                        rows - 2 * ROWS_AT_EACH_END);
    }
}

static void add_values(Vm *vm, Text *out, const Table *values) {
    int rows = table_rows(values), widths[3] = {0};
    const char *(*cells)[3] = scratch(vm, rows, sizeof *cells);
    Text *buffer = scratch_text(vm);
    for (int row = 0; row < rows; row++) {
        Value value = table_cell(values, row, 1);
        bool is_finite = value.type == VALUE_QUANTITY && isfinite(value.number);
        Unit unit = is_finite ? display_unit(vm, value) : (Unit){0};
        text_truncate(buffer, 0);
        add_cell(vm, buffer, value, unit, SHOWN_DIGITS);
        cells[row][0] = table_cell(values, row, 0).string->chars;
        cells[row][1] = format(vm, "%s", text_string(buffer));
        cells[row][2] = unit.name ? unit.name : "";
        widths[0] = wider(widths[0], cells[row][0]);
        widths[1] = is_finite ? wider(widths[1], cells[row][1]) : widths[1];
        widths[2] = wider(widths[2], cells[row][2]);
    }
    /* A long text may reach into the room that its name leaves. */
    for (int row = 0; row < rows; row++)
        widths[1] = wider(widths[1] + widths[0] - width_of(cells[row][0]), cells[row][1]) -
                    widths[0] + width_of(cells[row][0]);
    for (int row = 0; row < rows; row++) {
        text_format(out, "  %s", cells[row][0]);
        add_padded(out, "  ", cells[row][1], widths[0] + widths[1] - width_of(cells[row][0]), true);
        add_padded(out, " ", cells[row][2], widths[2], false);
        text_format(out, "  %s", table_cell(values, row, 2).string->chars);
        end_line(out);
    }
}

static void add_tables(Vm *vm, Text *out, Result *result, Text *others) {
    for (int i = 0; i < result->table_count; i++) {
        const TableLayout *layout = &result->call->statement->tables[i];
        if (layout->display != TABLE_SHOWN) {
            if (result->tables[i].table || result->tables[i].fill)
                text_format(others, "%sresult.%s", others->length ? ", " : "", layout->name);
            continue;
        }
        const Table *table = result_table_at(vm, result, i);
        if (!table || !table_rows(table))
            continue;
        text_format(out, "\n%s: %s\n", layout->name, layout->meaning);
        add_table(vm, out, table, "  ", table_rows(table) > ROWS_IN_RESULT);
    }
}

static void add_assumed(Text *out, const Result *result) {
    for (int i = 0; i < result->assumed.count; i++)
        add_wrapped(out, i ? "         " : "Assumed: ", result->assumed.lines[i]);
}

static void add_result(Vm *vm, Text *out, Value value) {
    Result *result = value.result;
    bool color = vm->session->options.color_output;
    text_add(out, color ? "\033[1m" : "");
    text_add(out, result_headline(vm, result));
    text_add(out, color ? "\033[0m\n" : "\n");
    const Table *values = values_table(vm, value);
    text_add(out, table_rows(values) ? "\n" : "");
    add_values(vm, out, values);
    Text *others = scratch_text(vm);
    add_tables(vm, out, result, others);
    if (result->notes.count || result->assumed.count || others->length)
        text_add(out, "\n");
    for (int i = 0; i < result->notes.count; i++)
        add_wrapped(out, "", result_sentence(vm, result, result->notes.lines[i]));
    add_assumed(out, result);
    if (others->length)
        add_wrapped(out, "Tables:  ", others->chars);
}

/* Tables go below the line of the other values. */
static void add_printed(Vm *vm, Text *out, const List *items) {
    Value others = list_new(vm, VALUE_LIST, items->count);
    for (int i = 0; i < items->count; i++)
        if (!as_table(vm, items->items[i]))
            list_add(vm, others, items->items[i]);
    if (others.list->count || !items->count)
        text_format(out, "%s\n", printed_line(vm, others.list));
    for (int i = 0; i < items->count; i++)
        if (as_table(vm, items->items[i]))
            add_table(vm, out, as_table(vm, items->items[i]), "", false);
}

void write_text(Vm *vm, Text *out, const Event *event) {
    Value block = lone_block(event);
    const Table *table = as_table(vm, block);
    if (table) {
        bool on_screen = event->kind == EVENT_VALUE && vm->session->options.on_terminal;
        add_table(vm, out, table, "", on_screen && table_rows(table) > ROWS_ALONE);
        if (block.type == VALUE_RESULT && block.result->assumed.count) {
            text_add(out, "\n");
            add_assumed(out, block.result);
        }
    } else if (block.type == VALUE_RESULT) {
        add_result(vm, out, block);
    } else if (event->kind == EVENT_PRINT) {
        add_printed(vm, out, event->value.list);
    } else {
        text_format(out, "%s\n", value_text(vm, event->value));
    }
}
