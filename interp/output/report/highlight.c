/* Colours for a line of a script. It must cope with lines that do not parse. */
#include <ctype.h>
#include <string.h>

#include "interp/output/report/html.h"
#include "interp/registry.h"
#include "interp/session.h"

typedef struct {
    Vm *vm;
    const char *keyword; /* the last word, if it began a statement */
    bool at_start;       /* of a statement */
} Scanner;

static bool is_language_keyword(const char *word) {
    static const char *const operators[] = {"and", "or", "not", "true", "false", "none"};
    for (int i = 0; i < COUNT_OF(operators); i++)
        if (same_text(operators[i], word))
            return true;
    for (int i = 0; language_keywords[i]; i++)
        if (same_text(language_keywords[i], word))
            return true;
    return false;
}

static bool starts_pair(const char *after) {
    after += strspn(after, " \t");
    return after[0] == '=' && after[1] != '=';
}

static int string_length(const char *text) {
    int length = 1;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (text[length] == '"');
}

/* A number with its unit. */
static int quantity_length(const Scanner *scanner, const char *text) {
    static const char digits[] = "0123456789";
    const char *at = text + strspn(text, digits);
    if (at[0] == '.' && at[1] != '.')
        at += 1 + strspn(at + 1, digits);
    const char *power = *at == 'e' || *at == 'E' ? at + 1 + (at[1] == '-' || at[1] == '+') : "";
    if (isdigit((unsigned char)*power))
        at = power + strspn(power, digits);
    const char *next = at + blank_length(at);
    UnitText unit;
    const Symbols *symbols = &scanner->vm->session->symbols;
    const Symbol *first = symbol_find(symbols, next, *next == '%' ? 1 : name_length(next));
    if (first && first->is_unit && scan_unit(next, symbols, &unit) &&
        !starts_pair(next + unit.length))
        at = next + unit.length;
    return (int)(at - text);
}

static const char *word_class(Scanner *scanner, const char *text, int length) {
    Vm *vm = scanner->vm;
    const char *word = format(vm, "%.*s", length, text), *before = scanner->keyword, *spelling;
    const Symbol *symbol = symbol_find(&vm->session->symbols, text, length);
    bool is_statement =
        scanner->at_start
            ? is_keyword(word) || (symbol && meaning_of(vm->session, symbol)->checked_template)
            : same_text(word, "solve") || same_text(word, "sweep");
    scanner->keyword = NULL;
    if (starts_pair(text + length))
        return same_text(before, "let") || same_text(before, "for") ? NULL : "key";
    if (before && find_statement(vm, before, word, &spelling))
        return "kind";
    if (!is_statement && !is_language_keyword(word))
        return NULL;
    scanner->keyword = word;
    return "keyword";
}

void add_code(Vm *vm, Text *out, const char *line, int length) {
    int mark = vm->pool.count;
    Scanner scanner = {vm, .at_start = true};
    for (const char *at = format(vm, "%.*s", length, line); *at; at += length) {
        const char *class_name = NULL;
        length = 1;
        if (*at == '#') {
            length = (int)strlen(at);
            class_name = "comment";
        } else if (*at == '"') {
            length = string_length(at);
            class_name = "string";
        } else if (isdigit((unsigned char)*at)) {
            length = quantity_length(&scanner, at);
            class_name = "number";
        } else if (name_length(at)) {
            length = name_length(at);
            class_name = word_class(&scanner, at, length);
        }
        if (class_name)
            add_element(out, "span", class_name, format(vm, "%.*s", length, at));
        else
            add_html_bytes(out, at, length);
        if (!strchr(" \t", *at))
            scanner.at_start = *at == ';' || *at == '{';
    }
    pool_drain(vm, mark);
}
