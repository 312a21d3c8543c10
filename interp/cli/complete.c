#include "interp/cli/complete.h"

#include <string.h>

#include "interp/eval/builtins.h"
#include "interp/help/help.h"
#include "interp/registry.h"
#include "interp/session.h"

typedef struct {
    Vm *vm;
    const char *line, *typed;
    void (*offer)(const char *word, void *data);
    void *data;
} Completion;

static void consider(const Completion *completion, const char *word, const char *suffix) {
    if (word && !strncmp(word, completion->typed, strlen(completion->typed)))
        completion->offer(format(completion->vm, "%s%s", word, suffix), completion->data);
}

static const Meaning *meaning_named(const Vm *vm, const char *name, size_t length) {
    static const Meaning nothing;
    const Symbol *symbol = symbol_find(&vm->session->symbols, name, length);
    return symbol ? meaning_of(vm->session, symbol) : &nothing;
}

static void offer_values(const Completion *completion) {
    const Session *session = completion->vm->session;
    for (int i = 0; i < session->symbols.count; i++) {
        const Meaning *meaning = meaning_of(session, session->symbols.all[i]);
        bool is_function =
            meaning->is_set ? meaning->value.type == VALUE_FUNCTION : meaning->builtin != NULL;
        if (meaning->is_set || is_function)
            consider(completion, session->symbols.all[i]->text, is_function ? "(" : "");
    }
}

/* Follows a path such as r.hinges[1]. that ends where the word starts. */
static void offer_fields(const Completion *completion) {
    Vm *vm = completion->vm;
    const char *at = completion->typed;
    while (at > completion->line && !strchr(" \t=(,;{+-*/^<>~", at[-1]))
        at--;
    at += strspn(at, "[");
    Value value = meaning_named(vm, at, name_length(at))->value;
    for (at += name_length(at); at < completion->typed - 1;) {
        int length = name_length(at + 1);
        if (*at == '[') /* a row has the fields of its table */
            at += strcspn(at, "]") + 1;
        else if (length && find_field(vm, value, format(vm, "%.*s", length, at + 1), &value))
            at += length + 1;
        else
            return;
    }
    const char *name;
    for (int i = 0; (name = field_name_at(vm, value, i)); i++)
        consider(completion, name, "");
}

static void offer_keywords(const Completion *completion) {
    for (int i = 0; keyword_at(i); i++)
        consider(completion, keyword_at(i), "");
    for (int i = 0; language_keywords[i]; i++)
        consider(completion, language_keywords[i], "");
    const Node *template;
    for (int i = 0; (template = template_at(completion->vm, i)); i++)
        consider(completion, template->name->text, "");
}

static void offer_kinds(const Completion *completion, const char *keyword) {
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        const Statement *statement = walk.statement;
        if (!same_text(statement->keyword, keyword))
            continue;
        consider(completion, statement->nth_kind ? NULL : statement->kind, "");
        for (int i = 0;
             statement->nth_kind && *completion->typed && statement->nth_kind(completion->vm, i);
             i++)
            consider(completion, statement->nth_kind(completion->vm, i), "");
    }
}

static void offer_argument(const Completion *completion, const Statement *statement) {
    Vm *vm = completion->vm;
    const char *end = completion->typed - 1, *key = end;
    while (key > completion->line && !strchr(" \t,", key[-1]))
        key--;
    const Parameter *parameter =
        statement ? find_parameter(statement, format(vm, "%.*s", (int)(end - key), key)) : NULL;
    ParameterType type = parameter ? parameter->type : TYPE_VALUE;
    for (int i = 0; type == TYPE_CHOICE && parameter->choices[i]; i++)
        consider(completion, parameter->choices[i], "");
    for (Part part = 0; (type == TYPE_NAME || type == TYPE_PLACE) && part < PART_COUNT; part++)
        for (int i = 0; i < model_count(&vm->model, part); i++)
            consider(completion, model_at(&vm->model, part, i)->name, "");
    consider(completion, type == TYPE_FLAG ? "true" : NULL, "");
    consider(completion, type == TYPE_FLAG ? "false" : NULL, "");
    if (type != TYPE_CHOICE && type != TYPE_FLAG && type != TYPE_NAME)
        offer_values(completion);
}

static const char *word_at(Vm *vm, const char **text, const char *limit) {
    const char *start = *text + strspn(*text, " \t");
    int length = start < limit ? name_length(start) : 0;
    *text = start + length;
    return length ? format(vm, "%.*s", length, start) : NULL;
}

static void offer_in_statement(const Completion *completion, const char *at) {
    Vm *vm = completion->vm;
    const char *typed = completion->typed, *keyword = word_at(vm, &at, typed), *spelling;
    if (same_text(keyword, "let") && memchr(at, '=', typed - at)) {
        at = strchr(at, '=') + 1;
        keyword = word_at(vm, &at, typed);
    }
    if (same_text(keyword, "help")) {
        keyword = word_at(vm, &at, typed);
        for (int i = 0; !keyword && help_topic_at(i); i++)
            consider(completion, help_topic_at(i), "");
    }
    if (!keyword) {
        offer_keywords(completion);
        offer_values(completion);
        return;
    }
    const char *kind = word_at(vm, &at, typed);
    const Statement *statement = kind ? find_statement(vm, keyword, kind, &spelling) : NULL;
    statement = statement ? statement : find_statement(vm, keyword, NULL, &spelling);
    const Node *template = meaning_named(vm, keyword, strlen(keyword))->checked_template;
    bool starts_word = strchr(" \t,", typed[-1]) && (is_keyword(keyword) || template);
    if (typed[-1] == '=')
        offer_argument(completion, statement);
    else if (!starts_word || (statement && statement->form == OPERAND && !kind))
        offer_values(completion);
    if (!starts_word)
        return;
    if (!kind)
        offer_kinds(completion, keyword);
    for (int i = 0; statement && parameter_at(statement, i); i++)
        consider(completion, parameter_at(statement, i)->key, "=");
    for (const Node *parameter = template ? template->items : NULL; parameter;
         parameter = parameter->next)
        consider(completion, parameter->name->text, "=");
}

static void find_completions(Vm *vm, void *data) {
    (void)vm;
    const Completion *completion = data;
    const char *start = completion->typed;
    while (start > completion->line && !strchr(";{\n", start[-1]))
        start--;
    if (completion->typed > start && completion->typed[-1] == '.')
        offer_fields(completion);
    else
        offer_in_statement(completion, start);
}

void complete(Vm *vm, const char *line, int start, void (*offer)(const char *word, void *data),
              void *data) {
    int mark = vm->pool.count;
    protect(vm, find_completions, &(Completion){vm, line, line + start, offer, data});
    pool_drain(vm, mark);
}
