#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/help/help.h"
#include "interp/output/format.h"
#include "interp/session.h"

static const Field three_columns[] = {{"name"}, {"what"}, {"meaning"}, {0}};

static void add_row(Vm *vm, Table *table, const char *name, const char *what, const char *meaning) {
    table_text(vm, table, name);
    table_text(vm, table, what);
    table_text(vm, table, meaning ? meaning : "");
}

static const char *measure_word(Measure measure) {
    const char *name = measure_info(measure)->name;
    return measure == MEASURE_NUMBER ? "number"
           : measure == MEASURE_TEXT ? "text"
                                     : strchr(name, ' ') + 1;
}

static const char *joined_names(Vm *vm, const Field *fields) {
    Text *text = scratch_text(vm);
    for (; fields->name; fields++)
        text_format(text, "%s%s", text->length ? ", " : "", fields->name);
    return text_string(text);
}

const char *statement_synopsis(Vm *vm, const Statement *statement) {
    static const char *const forms[] = {
        [NO_NAME] = "",       [OPTIONAL_NAME] = " [NAME]",   [REQUIRED_NAME] = " NAME",
        [OPERAND] = " VALUE", [NAME_OR_OPERAND] = " [KIND]", [FREE_KEYS] = " name=value ..."};
    Text *text = scratch_text(vm);
    text_format(text, "%s%s", statement_title(vm, statement), forms[statement->form]);
    const Parameter *parameter;
    for (int i = 0; (parameter = parameter_at(statement, i)); i++)
        text_format(text, parameter->need == REQUIRED ? " %s=" : " [%s=]", parameter->key);
    text_add(text, statement->takes_block ? " { ... }" : "");
    return text->chars;
}

static void add_type(Vm *vm, Text *text, const Parameter *parameter) {
    static const char *const words[] = {[TYPE_INTEGER] = "whole number",
                                        [TYPE_FLAG] = "true or false",
                                        [TYPE_TEXT] = "text",
                                        [TYPE_NAME] = "name",
                                        [TYPE_NAMES] = "name or [name, ...]",
                                        [TYPE_PLACE] = "node or length",
                                        [TYPE_VALUE] = "value"};
    ParameterType type = parameter->type;
    if (type == TYPE_CHOICE)
        text_add(text, "choice");
    else if (type == TYPE_QUANTITY || type == TYPE_NUMBERS)
        text_format(text, type == TYPE_NUMBERS ? "[%s, ...]" : "%s",
                    measure_word(parameter->measure));
    else if (type == TYPE_ROWS || type == TYPE_GROUPS || type == TYPE_FILE)
        text_format(text,
                    type == TYPE_ROWS   ? "[(%s), ...]"
                    : type == TYPE_FILE ? "CSV of %s"
                                        : "[[(%s), ...], ...]",
                    joined_names(vm, parameter->columns));
    else
        text_add(text, words[type]);
}

Table *parameter_table(Vm *vm, const Statement *statement) {
    static const char *const signs[] = {"", " > 0", " >= 0", ", not 0"};
    Table *table = table_new(vm, three_columns);
    const Parameter *parameter;
    for (int i = 0; (parameter = parameter_at(statement, i)); i++) {
        Text *what = scratch_text(vm), *meaning = scratch_text(vm);
        add_type(vm, what, parameter);
        if (parameter->least < parameter->most)
            text_format(what, ", %s to %s", shown(vm, parameter->least, parameter->measure),
                        shown(vm, parameter->most, parameter->measure));
        else
            text_add(what, signs[parameter->sign]);
        text_add(meaning, parameter->help ? parameter->help : "");
        for (int j = 0; parameter->type == TYPE_CHOICE && parameter->choices[j]; j++)
            text_format(meaning, j ? ", %s" : "; one of %s", parameter->choices[j]);
        if (parameter->need == DEFAULTED && parameter->type != TYPE_CHOICE)
            text_format(meaning, "; by default %s",
                        parameter->type == TYPE_FLAG
                            ? value_text(vm, boolean_value(parameter->fallback != 0))
                            : shown(vm, parameter->fallback, parameter->measure));
        add_row(vm, table, parameter->key, what->chars, meaning->chars);
    }
    return table_rows(table) ? table : NULL;
}

Table *result_field_table(Vm *vm, const Statement *statement) {
    Table *table = table_new(vm, three_columns);
    for (const Field *field = statement->values; field && field->name; field++)
        add_row(vm, table, field->name,
                field->measure == MEASURE_TEXT ? "" : measure_word(field->measure), field->meaning);
    for (const TableLayout *layout = statement->tables; layout && layout->name; layout++)
        add_row(vm, table, layout->name, "table",
                layout->columns->name
                    ? format(vm, "%s: %s", layout->meaning, joined_names(vm, layout->columns))
                    : layout->meaning);
    return table_rows(table) ? table : NULL;
}

Table *function_table(Vm *vm) {
    Table *table = table_new(vm, three_columns);
    const Builtin *builtin;
    for (int i = 0; (builtin = builtin_at(i)); i++)
        add_row(vm, table, builtin->name, format(vm, "(%s)", builtin->parameters), builtin->help);
    return table;
}

const char *unit_list(Vm *vm, Measure measure) {
    const Symbols *symbols = &vm->session->symbols;
    Dimension dimension = measure_info(measure)->dimension;
    Text *text = scratch_text(vm);
    for (int i = 0; i < symbols->count; i++) {
        const Unit *unit = meaning_of(vm->session, symbols->all[i])->unit;
        if (unit && same_dimension(unit->dimension, dimension) &&
            unit->dimension.angle == dimension.angle)
            text_format(text, "%s%s", text->length ? " " : "", unit->name);
    }
    return text->chars;
}

const Node *template_at(Vm *vm, int index) {
    const Symbols *symbols = &vm->session->symbols;
    for (int i = 0; i < symbols->count; i++) {
        const Node *template = meaning_of(vm->session, symbols->all[i])->checked_template;
        if (template && index-- == 0)
            return template;
    }
    return NULL;
}

const char *definition_text(Vm *vm, const Node *definition) {
    const Source *source = definition->span.source;
    int line = span_line(definition->span);
    while (line > 1 && source->code[source_line(source, line - 1).start] == '#')
        line--;
    int start = line < span_line(definition->span) ? source_line(source, line).start
                                                   : definition->span.start;
    return format(vm, "%.*s{ ... }\n", definition->body->span.start - start, source->text + start);
}
