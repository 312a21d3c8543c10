#include "interp/help/help.h"

#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/output/layout.h"
#include "interp/registry.h"
#include "interp/session.h"

static const struct {
    const char *keyword, *text;
} syntax[] = {
    {"let", "let x = 2 * 3 m            names a value; `let r = solve limit` solves quietly\n"},
    {"print",
     "print \"M =\", x -> kip*ft   prints values; `->` converts; an expression alone prints too\n"},
    {"if", "if a < b { ... } else { ... }\n"},
    {"for", "for i = 1..5 { ... }       also over a list, or the rows of a table\n"},
    {"fn",
     "fn f(x, y=2) { return x*y }   a function; its changes to the model end with the call\n"},
    {"return", "return VALUE               leaves a function\n"},
    {"template",
     "template shed(span: length, height=4 m) { ... }   a new statement: shed span=8 m\n"},
    {"import",
     "import \"common.plas\"       runs a file, once; a bare word names a built-in module\n"},
    {"expect",
     "expect x ~ 0.054 s         equal to the digits written; or add `within 1%`, `within 2 ms`\n"
     "expect x > 0               any true or false expression\n"},
    {"units", "units mm kN MPa kN*m       the units of bare numbers, and of printing\n"},
    {"unit", "unit yd = 3 ft             a new unit\n"},
};

const char *help_topic_at(int index) {
    static const char *const topics[] = {"syntax",    "units",    "functions",
                                         "materials", "sections", NULL};
    return topics[index];
}

static void add_listing(Text *out, const Table *table) {
    int widths[2] = {0};
    for (int row = 0; row < table_rows(table); row++)
        for (int i = 0; i < 2; i++)
            widths[i] = wider(widths[i], table_cell(table, row, i).string->chars);
    for (int row = 0; row < table_rows(table); row++) {
        Text lead = {0};
        for (int i = 0; i < 2; i++)
            add_padded(&lead, "  ", table_cell(table, row, i).string->chars, widths[i], false);
        text_add(&lead, "  ");
        add_wrapped(out, lead.chars, table_cell(table, row, 2).string->chars);
        text_free(&lead);
    }
}

static void add_family(Vm *vm, Text *out, const Statement *statement) {
    Text *kinds = scratch_text(vm);
    const char *kind, *previous = "";
    for (int i = 0; (kind = statement->nth_kind(vm, i)); i++, previous = kind) {
        size_t letters = strcspn(kind, "0123456789");
        if (kinds->length > LINE_WIDTH && strncmp(kind, previous, letters) != 0) {
            add_wrapped(out, "  ", kinds->chars);
            text_add(out, "\n");
            text_truncate(kinds, 0);
        }
        text_format(kinds, "%s ", kind);
    }
    add_wrapped(out, "  ", text_string(kinds));
}

static void add_statement(Vm *vm, Text *out, const Statement *statement) {
    text_add(out, out->length ? "\n" : "");
    add_wrapped(out, "", statement_synopsis(vm, statement));
    add_wrapped(out, "  ", statement->help);
    const Table *tables[] = {parameter_table(vm, statement), result_field_table(vm, statement)};
    for (int i = 0; i < COUNT_OF(tables); i++)
        if (tables[i]) {
            text_add(out, i ? "\nResults:\n" : "\n");
            add_listing(out, tables[i]);
        }
    if (statement->example)
        text_format(out, "\nExample:\n  %s\n", statement->example);
}

static void add_keyword(Vm *vm, Text *out, const char *keyword, bool with_families) {
    const char *spelling;
    if (!*kind_list(vm, keyword)) {
        add_statement(vm, out, find_statement(vm, keyword, NULL, &spelling));
        return;
    }
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        if (!same_text(walk.statement->keyword, keyword))
            continue;
        add_wrapped(out, "", statement_synopsis(vm, walk.statement));
        add_wrapped(out, "    ", walk.statement->help);
        if (with_families && walk.statement->nth_kind)
            add_family(vm, out, walk.statement);
    }
    text_format(out, "\n`help %s KIND` explains each key.\n", keyword);
}

static void add_overview(Vm *vm, Text *out) {
    text_add(out,
             "Describe a model, then solve it:\n\n"
             "  section I2pt area=120; bar L=2000 e=5; load step P=250 t=0.12; solve dynamic\n\n");
    const char *keyword, *spelling;
    for (int i = 0; (keyword = keyword_at(i)); i++) {
        const Statement *plain = find_statement(vm, keyword, NULL, &spelling);
        add_wrapped(out, format(vm, "  %-10s", keyword),
                    plain ? plain->help : kind_list(vm, keyword));
    }
    text_add(out, "\nTemplates:");
    const Node *template;
    for (int i = 0; (template = template_at(vm, i)); i++)
        text_format(out, " %s", template->name->text);
    text_add(out, "\nMore: `help KEYWORD [KIND]`, or help");
    for (int i = 0; help_topic_at(i); i++)
        text_format(out, "%s %s", i ? "," : "", help_topic_at(i));
    text_add(out, ".\n");
}

static void add_units(Vm *vm, Text *out) {
    text_add(out, "\nA unit follows a number and has no spaces in it: 10 kN/m, 96000 cm^4, 5kN*m.\n"
                  "With no `units` statement, bare numbers are in cm, tf, s and kgf/cm^2.\n\n");
    for (int i = 0; i <= MEASURE_ANGLE; i++)
        if (unit_list(vm, (Measure)i))
            add_wrapped(out, format(vm, "  %-11s", measure_info((Measure)i)->word),
                        unit_list(vm, (Measure)i));
}

static void add_language_topic(Vm *vm, Text *out, const char *topic) {
    bool all = same_text(topic, "syntax");
    if (all)
        text_add(out, "KEYWORD [KIND] [NAME] key=value ...   ends at `;` or a new line; `#` starts "
                      "a comment\n");
    for (int i = 0; i < COUNT_OF(syntax); i++)
        if (all || same_text(topic, syntax[i].keyword))
            text_add(out, syntax[i].text);
    if (same_text(topic, "template")) {
        Text *words = scratch_text(vm);
        for (int i = 0; i < MEASURE_COUNT; i++)
            text_format(words, "%s ", measure_info((Measure)i)->word);
        add_wrapped(out, "Measures: ", words->chars);
    }
    if (same_text(topic, "units"))
        add_units(vm, out);
    if (same_text(topic, "functions"))
        add_listing(out, function_table(vm));
    if (same_text(topic, "sections") || same_text(topic, "materials"))
        add_keyword(vm, out, *topic == 's' ? "section" : "material", true);
}

static void add_named(Vm *vm, Text *out, const char *name) {
    const Symbol *symbol = symbol_find(&vm->session->symbols, name, strlen(name));
    const Meaning *meaning = symbol ? meaning_of(vm->session, symbol) : &(Meaning){0};
    if (meaning->checked_template)
        text_add(out, definition_text(vm, meaning->checked_template));
    if (meaning->value.type == VALUE_FUNCTION && meaning->value.function->definition)
        text_add(out, definition_text(vm, meaning->value.function->definition));
    else if (meaning->builtin)
        text_format(out, "%s(%s)\n  %s\n", name, meaning->builtin->parameters,
                    meaning->builtin->help);
    const char *keyword, *spelling;
    for (int i = 0; (keyword = keyword_at(i)); i++)
        if (find_statement(vm, keyword, name, &spelling))
            add_statement(vm, out, find_statement(vm, keyword, name, &spelling));
}

static noreturn void fail_topic(Vm *vm, const char *topic, const char *kind, Span span) {
    Suggestion nearest = {kind ? kind : topic};
    const char *keyword;
    for (int i = 0; (keyword = keyword_at(i)); i++)
        if (!kind || same_text(keyword, topic))
            suggest_kind(vm, keyword, &nearest);
    for (int i = 0; !kind && help_topic_at(i); i++)
        suggest(&nearest, help_topic_at(i));
    if (!kind)
        suggest_keyword(vm, &nearest);
    fail(vm, span, did_you_mean(vm, &nearest, "`help` alone lists the topics"),
         "there is no help on `%s`", nearest.word);
}

static const char *next_word(Vm *vm, const char **text) {
    const char *start = *text + strspn(*text, " \t\"");
    *text = start + strcspn(start, " \t\"");
    return *text > start ? format(vm, "%.*s", (int)(*text - start), start) : NULL;
}

const char *help_text(Vm *vm, const char *topic, Span span) {
    const char *first = next_word(vm, &topic), *kind = next_word(vm, &topic), *spelling;
    Text *out = scratch_text(vm);
    if (!first || same_text(first, "help"))
        add_overview(vm, out);
    else if (kind && find_statement(vm, first, kind, &spelling))
        add_statement(vm, out, find_statement(vm, first, kind, &spelling));
    else if (!kind && is_keyword(first))
        add_keyword(vm, out, first, false);
    else if (!kind)
        add_language_topic(vm, out, first);
    if (!out->length && !kind)
        add_named(vm, out, first);
    if (!out->length)
        fail_topic(vm, first, kind, span);
    return out->chars;
}
