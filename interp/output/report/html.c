#include "interp/output/report/html.h"

#include <math.h>
#include <string.h>

#include "interp/call.h"
#include "interp/output/writers.h"

/* A longer table shows only its ends, unless the script prints it. */
enum { MAX_ROWS = 60, ROWS_AT_EACH_END = 10 };

void add_html_bytes(Text *out, const char *text, size_t length) {
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (const char *at = text; at < text + length; at++) {
        const char *found = *at ? strchr(special, *at) : NULL;
        if (found)
            text_add(out, entities[found - special]);
        else
            text_add_bytes(out, at, 1);
    }
}

void add_html_text(Text *out, const char *text) {
    add_html_bytes(out, text, strlen(text));
}

void add_element(Text *out, const char *tag, const char *class_name, const char *text) {
    if (class_name)
        text_format(out, "<%s class=\"%s\">", tag, class_name);
    else
        text_format(out, "<%s>", tag);
    add_html_text(out, text);
    text_format(out, "</%s>", tag);
}

void add_image(Text *out, const char *type, const char *bytes, size_t length,
               const char *description) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    text_format(out, "<img src=\"data:image/%s;base64,", type);
    for (size_t i = 0; i < length; i += 3) {
        uint32_t group = 0;
        char letters[4];
        for (size_t j = i; j < i + 3; j++)
            group = group << 8 | (j < length ? (unsigned char)bytes[j] : 0);
        for (size_t j = 0; j < sizeof letters; j++)
            letters[j] = (char)(i + j <= length ? digits[group >> (18 - 6 * j) & 63] : '=');
        text_add_bytes(out, letters, sizeof letters);
    }
    text_add(out, "\" alt=\"");
    add_html_text(out, description);
    text_add(out, "\">");
}

static void add_data(Vm *vm, Text *out, Value cell, Unit unit, const char *class_name) {
    int mark = vm->pool.count;
    Text *text = scratch_text(vm);
    add_cell(vm, text, cell, unit, SHOWN_DIGITS);
    add_element(out, "td", class_name, text_string(text));
    pool_drain(vm, mark);
}

static void add_table(Vm *vm, Text *out, const Table *table, const char *caption, bool is_whole) {
    int count = table->column_count, rows = table_rows(table);
    Unit *units = scratch(vm, count, sizeof *units);
    const char **classes = scratch(vm, count, sizeof *classes);
    text_add(out, "<div class=\"wide\"><table class=\"data\">");
    if (caption)
        add_element(out, "caption", NULL, caption);
    text_add(out, "<thead><tr>");
    for (int i = 0; i < count; i++) {
        units[i] = column_unit(vm, table, i);
        for (int row = 0; row < rows && !classes[i]; row++)
            classes[i] = table_cell(table, row, i).type == VALUE_STRING ? "words" : NULL;
        text_add(out, classes[i] ? "<th class=\"words\">" : "<th>");
        add_html_text(out, table->columns[i].name);
        if (units[i].name && *units[i].name)
            add_element(out, "small", NULL, units[i].name);
        text_add(out, "</th>");
    }
    text_add(out, "</tr></thead>\n<tbody>");
    for (int row = 0; row < rows; row++) {
        if (!is_whole && rows > MAX_ROWS && row == ROWS_AT_EACH_END) {
            text_format(out,
                        "<tr><td class=\"gap\" colspan=\"%d\">%d more rows; <code>print</code> "
                        "shows a table whole</td></tr>\n",
                        count, rows - 2 * ROWS_AT_EACH_END);
            row = rows - ROWS_AT_EACH_END;
        }
        text_add(out, "<tr>");
        for (int i = 0; i < count; i++)
            add_data(vm, out, table_cell(table, row, i), units[i], classes[i]);
        text_add(out, "</tr>\n");
    }
    text_add(out, "</tbody></table></div>\n");
}

static void add_values(Vm *vm, Text *out, const Table *values) {
    text_add(out, "<table class=\"data values\">");
    for (int row = 0; row < table_rows(values); row++) {
        Value value = table_cell(values, row, 1);
        bool is_finite = value.type == VALUE_QUANTITY && isfinite(value.number);
        Unit unit = is_finite ? display_unit(vm, value) : (Unit){0};
        text_add(out, "<tr>");
        add_element(out, "th", "words", table_cell(values, row, 0).string->chars);
        add_data(vm, out, value, unit, NULL);
        add_element(out, "td", "unit", unit.name ? unit.name : "");
        add_element(out, "td", "words meaning", table_cell(values, row, 2).string->chars);
        text_add(out, "</tr>\n");
    }
    text_add(out, "</table>\n");
}

static void add_assumed(Vm *vm, Text *out, const Result *result) {
    for (int i = 0; i < result->assumed.count; i++)
        add_element(out, "p", "remark", format(vm, "Assumed: %s", result->assumed.lines[i]));
}

static void add_result(Vm *vm, Text *out, Value value) {
    Result *result = value.result;
    add_element(out, "p", "verdict", result_headline(vm, result));
    add_values(vm, out, values_table(vm, value));
    for (int i = 0; i < result->table_count; i++) {
        const TableLayout *layout = &result->call->statement->tables[i];
        const Table *table = layout->display == TABLE_SHOWN ? result_table_at(vm, result, i) : NULL;
        if (table && table_rows(table))
            add_table(vm, out, table, format(vm, "%s: %s", layout->name, layout->meaning), false);
    }
    for (int i = 0; i < result->notes.count; i++)
        add_element(out, "p", "remark", result_sentence(vm, result, result->notes.lines[i]));
}

/* The code stands just above, so only an error quotes it again. */
static void add_diagnostic(Vm *vm, Text *out, const Diagnostic *diagnostic) {
    Text *text = scratch_text(vm);
    if (diagnostic->severity == SEVERITY_ERROR) {
        diagnostic_render(text, diagnostic, false);
        add_element(out, "pre", "message error", text_string(text));
        return;
    }
    bool is_warning = diagnostic->severity == SEVERITY_WARNING;
    Span span = diagnostic->span;
    text_add(text, is_warning ? "Warning" : "Note");
    if (span.source == vm->statement.source && span.source)
        text_format(text, ", line %d", span_line(span));
    else if (span.source)
        text_format(text, ", %s:%d", span.source->name, span_line(span));
    text_format(text, ": %s", diagnostic->message);
    const char *details[] = {diagnostic->label, diagnostic->other_label, diagnostic->note,
                             diagnostic->help};
    for (int i = 0; i < COUNT_OF(details); i++)
        if (details[i])
            text_format(text, "; %s", details[i]);
    add_element(out, "p", is_warning ? "message warning" : "message",
                format(vm, "%s.", text->chars));
}

void add_event(Vm *vm, Text *out, const Event *event) {
    if (event->kind == EVENT_DIAGNOSTIC) {
        add_diagnostic(vm, out, event->diagnostic);
    } else if (event->kind == EVENT_PICTURE) {
        text_add(out, "<figure>");
        add_image(out, "svg+xml", event->value.string->chars, event->value.string->length,
                  format(vm, "%.*s", SPAN_TEXT(event->span)));
        text_add(out, "</figure>");
    } else if (event->kind == EVENT_TEXT) {
        add_element(out, "pre", "printed", event->value.string->chars);
    } else {
        Value block = lone_block(event);
        if (as_table(vm, block))
            add_table(vm, out, as_table(vm, block), NULL, event->kind == EVENT_PRINT);
        else if (block.type == VALUE_RESULT)
            add_result(vm, out, block);
        else
            add_element(out, "p", "printed",
                        event->kind == EVENT_PRINT ? printed_line(vm, event->value.list)
                                                   : value_text(vm, event->value));
        if (block.type == VALUE_RESULT)
            add_assumed(vm, out, block.result);
    }
    text_add(out, "\n");
}
