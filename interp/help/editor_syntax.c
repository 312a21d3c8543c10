#include "interp/help/editor_syntax.h"

#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/registry.h"
#include "interp/session.h"

enum { MAX_LISTED_KINDS = 40 }; /* a larger family, such as a catalogue, is matched by pattern */

/* Adds to a list of alternatives, "a|b", unless it is there. */
static void add_choice(Vm *vm, Text *choices, const char *word) {
    if (!strstr(format(vm, "|%s|", text_string(choices)), format(vm, "|%s|", word)))
        text_format(choices, "%s%s", choices->length ? "|" : "", word);
}

static const char *listed(Vm *vm, const char *const *words) {
    Text *choices = scratch_text(vm);
    for (; *words; words++)
        add_choice(vm, choices, *words);
    return text_string(choices);
}

static void add_family(Vm *vm, Text *kinds, const Statement *family) {
    int count = 0;
    while (family->nth_kind(vm, count))
        count++;
    bool is_catalogue = count > MAX_LISTED_KINDS;
    const char *kind;
    for (int i = 0; (kind = family->nth_kind(vm, i)); i++)
        add_choice(vm, kinds,
                   is_catalogue
                       ? format(vm, "%.*s[0-9][0-9xX]*", (int)strcspn(kind, "0123456789"), kind)
                       : kind);
}

/* Empty when the keyword takes none. */
static const char *kinds_of(Vm *vm, const char *keyword) {
    Text *kinds = scratch_text(vm);
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        const Statement *statement = walk.statement;
        if (same_text(statement->keyword, keyword) && statement->nth_kind)
            add_family(vm, kinds, statement);
        else if (same_text(statement->keyword, keyword) && statement->kind)
            add_choice(vm, kinds, statement->kind);
    }
    return text_string(kinds);
}

/* An analysis gives a value, so it need not start its statement. */
static bool gives_value(const char *keyword) {
    for (StatementWalk walk = {0}; next_statement(&walk);)
        if (same_text(walk.statement->keyword, keyword))
            return walk.statement->analyse != NULL;
    return false;
}

/* The words that the standard library and the built-in functions bring. */
typedef struct {
    const char *units, *templates, *functions;
} Vocabulary;

static Vocabulary vocabulary(Vm *vm) {
    Text *units = scratch_text(vm), *templates = scratch_text(vm), *functions = scratch_text(vm);
    const Symbols *symbols = &vm->session->symbols;
    for (int i = 0; i < symbols->count; i++) {
        const Symbol *symbol = symbols->all[i];
        if (symbol->is_unit && name_length(symbol->text))
            add_choice(vm, units, symbol->text);
        if (meaning_of(vm->session, symbol)->checked_template)
            add_choice(vm, templates, symbol->text);
    }
    for (int i = 0; builtin_at(i); i++)
        add_choice(vm, functions, builtin_at(i)->name);
    return (Vocabulary){text_string(units), text_string(templates), text_string(functions)};
}

static const char POWER[] = "(\\^-?[0-9]+)?";

static void add_vim_statement(Text *out, const char *keywords, bool is_anywhere) {
    text_format(out, "syntax match plasStatement '\\v%s<(%s)>(\\s*\\=)@!'",
                is_anywhere ? "" : "((^|[;{])\\s*)@80<=", keywords);
}

static void write_vim(Vm *vm, Text *out) {
    Vocabulary words = vocabulary(vm);
    text_add(out, "\" Made by `plas syntax vim` from the statement tables; do not edit.\n"
                  "if exists('b:current_syntax')\n  finish\nendif\nscriptencoding utf-8\n\n");
    text_format(out, "syntax match plasFunction '\\v<(%s)\\ze\\('\n", words.functions);
    text_add(out, "syntax match plasKey '\\v<\\K\\k*\\ze\\s*\\=\\=@!'\n");
    text_format(out, "syntax match plasKeyword '\\v<(%s|and|or|not)>'\n",
                listed(vm, language_keywords));
    text_add(out, "syntax keyword plasConstant true false none\n");
    add_vim_statement(out, words.templates, false);
    const char *keyword;
    for (int i = 0; (keyword = keyword_at(i)); i++) {
        const char *kinds = kinds_of(vm, keyword);
        text_add(out, "\n");
        add_vim_statement(out, keyword, gives_value(keyword));
        if (*kinds)
            text_format(out,
                        " skipwhite nextgroup=plasKind_%s\n"
                        "syntax match plasKind_%s '\\v\\c(%s)>(\\s*\\=)@!' contained\n"
                        "highlight default link plasKind_%s Type",
                        keyword, keyword, kinds, keyword);
    }
    text_add(out, "\nsyntax match plasNumber '\\v<[0-9]+([.][0-9]+)?([eE][-+]?[0-9]+)?' skipwhite "
                  "nextgroup=plasUnit\n");
    text_add(out, "syntax match plasOperator '->' skipwhite nextgroup=plasUnit\n");
    text_format(
        out, "syntax match plasUnit '\\v[%%°]|(%s)>%s([*/](%s)>%s)*(\\s*\\=\\=@!)@!' contained\n",
        words.units, POWER, words.units, POWER);
    text_add(out, "syntax region plasString start='\"' skip='\\\\.' end='\"' oneline\n"
                  "syntax match plasComment '#.*' contains=@Spell\n\n");
    static const char *const groups[][2] = {{"Function", "Function"},   {"Key", "Identifier"},
                                            {"Keyword", "Keyword"},     {"Constant", "Constant"},
                                            {"Statement", "Statement"}, {"Number", "Number"},
                                            {"Operator", "Operator"},   {"Unit", "Special"},
                                            {"String", "String"},       {"Comment", "Comment"}};
    for (int i = 0; i < COUNT_OF(groups); i++)
        text_format(out, "highlight default link plas%s %s\n", groups[i][0], groups[i][1]);
    text_add(out, "\nlet b:current_syntax = 'plas'\n");
}

/* The scopes are those of the pattern's first two groups. */
static void add_rule(Text *out, const char *pattern, const char *scope, const char *second_scope) {
    text_add(out, out->chars[out->length - 1] == '[' ? "\n" : ",\n");
    text_add(out, "    {\"match\": \"");
    for (; *pattern; pattern++) {
        text_add(out, strchr("\\\"", *pattern) ? "\\" : "");
        text_add_bytes(out, pattern, 1);
    }
    text_format(out, "\",\n     \"captures\": {\"1\": {\"name\": \"%s.plas\"}", scope);
    if (second_scope)
        text_format(out, ", \"2\": {\"name\": \"%s.plas\"}", second_scope);
    text_add(out, "}}");
}

static void write_textmate(Vm *vm, Text *out) {
    static const char start[] = "(?:^|(?<=[;{]))\\s*", no_key[] = "\\b(?!\\s*=(?!=))";
    Vocabulary words = vocabulary(vm);
    text_add(
        out,
        "{\n  \"comment\": \"Made by `plas syntax textmate` from the statement tables; do not "
        "edit.\",\n"
        "  \"name\": \"plas\",\n  \"scopeName\": \"source.plas\",\n  \"fileTypes\": [\"plas\"],\n"
        "  \"patterns\": [");
    add_rule(out, "(#.*)", "comment.line.number-sign", NULL);
    add_rule(out, "(\"(?:[^\"\\\\]|\\\\.)*\")", "string.quoted.double", NULL);
    const char *keyword;
    for (int i = 0; (keyword = keyword_at(i)); i++) {
        const char *kinds = kinds_of(vm, keyword);
        add_rule(out,
                 format(vm, "%s(%s)%s%s", gives_value(keyword) ? "\\b" : start, keyword, no_key,
                        *kinds ? format(vm, "(?:\\s+((?i:%s))%s)?", kinds, no_key) : ""),
                 "keyword.other.statement", *kinds ? "support.type" : NULL);
    }
    add_rule(out, format(vm, "%s(%s)%s", start, words.templates, no_key), "keyword.other.statement",
             NULL);
    add_rule(out, format(vm, "\\b(%s|and|or|not)\\b", listed(vm, language_keywords)),
             "keyword.control", NULL);
    add_rule(out, "\\b(true|false|none)\\b", "constant.language", NULL);
    const char *factor = format(vm, "(?:%s)\\b%s", words.units, POWER);
    const char *unit = format(vm, "(?:\\s*([%%°]|%s(?:[*/]%s)*(?!\\s*=(?!=))))?", factor, factor);
    add_rule(out, format(vm, "\\b([0-9]+(?:[.][0-9]+)?(?:[eE][-+]?[0-9]+)?)%s", unit),
             "constant.numeric", "keyword.other.unit");
    add_rule(out, format(vm, "(->)%s", unit), "keyword.operator", "keyword.other.unit");
    add_rule(out, "\\b(\\w+)(?=\\s*=(?!=))", "variable.parameter", NULL);
    add_rule(out, format(vm, "\\b(%s)(?=\\()", words.functions), "support.function", NULL);
    text_add(out, "\n  ]\n}\n");
}

const char *editor_syntax(Vm *vm, const char *editor) {
    Text *out = scratch_text(vm);
    if (same_text(editor, "vim"))
        write_vim(vm, out);
    else if (same_text(editor, "textmate"))
        write_textmate(vm, out);
    else
        fail(vm, NOWHERE,
             "write `plas syntax vim`, or `plas syntax textmate` for VS Code and others",
             "there is no syntax file for `%s`", editor);
    return text_string(out);
}
