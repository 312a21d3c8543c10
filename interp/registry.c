#include "interp/registry.h"

#include <strings.h>

#include "interp/templates.h"

const char *const language_keywords[] = {"let",    "print",    "if",     "else",   "for",
                                         "fn",     "template", "return", "import", "expect",
                                         "within", "units",    "unit",   "help",   NULL};

bool next_statement(StatementWalk *walk) {
    walk->statement = walk->statement ? walk->statement + 1 : statement_tables[0];
    while (walk->statement && !walk->statement->keyword)
        walk->statement = statement_tables[++walk->table];
    return walk->statement != NULL;
}

const Statement *find_statement(Vm *vm, const char *keyword, const char *kind,
                                const char **spelling) {
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        const Statement *statement = walk.statement;
        *spelling = statement->kind;
        if (same_text(statement->keyword, keyword) && !statement->nth_kind &&
            same_text(statement->kind, kind))
            return statement;
    }
    for (StatementWalk walk = {0}; kind && next_statement(&walk);) {
        const Statement *statement = walk.statement;
        bool is_family = statement->nth_kind && same_text(statement->keyword, keyword);
        for (int i = 0; is_family && (*spelling = statement->nth_kind(vm, i)); i++)
            if (strcasecmp(*spelling, kind) == 0)
                return statement;
    }
    return NULL;
}

bool is_keyword(const char *word) {
    for (StatementWalk walk = {0}; next_statement(&walk);)
        if (same_text(walk.statement->keyword, word))
            return true;
    return false;
}

const char *keyword_at(int index) {
    static const char *const first[] = {"material", "section", "bar",   "beam",
                                        "segment",  "hinge",   "node",  "member",
                                        "support",  "load",    "solve", "sweep"};
    for (int i = 0; i < COUNT_OF(first); i++)
        if (is_keyword(first[i]) && index-- == 0)
            return first[i];
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        bool listed = walk.statement->kind != NULL;
        for (int i = 0; i < COUNT_OF(first); i++)
            listed |= same_text(first[i], walk.statement->keyword);
        if (!listed && index-- == 0)
            return walk.statement->keyword;
    }
    return NULL;
}

const char *kind_list(Vm *vm, const char *keyword) {
    Text *kinds = scratch_text(vm), *families = scratch_text(vm);
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        const Statement *statement = walk.statement;
        if (!same_text(statement->keyword, keyword) || !statement->kind)
            continue;
        if (statement->nth_kind)
            text_format(families, ", or a name such as %s", statement->nth_kind(vm, 0));
        else
            text_format(kinds, "%s%s", kinds->length ? ", " : "", statement->kind);
    }
    text_add(kinds, text_string(families));
    return text_string(kinds);
}

void suggest_keyword(Vm *vm, Suggestion *suggestion) {
    for (StatementWalk walk = {0}; next_statement(&walk);)
        suggest(suggestion, walk.statement->keyword);
    for (int i = 0; language_keywords[i]; i++)
        suggest(suggestion, language_keywords[i]);
    for (int i = 0; library_templates[i]; i++)
        suggest(suggestion, library_templates[i]);
    const Symbols *symbols = &vm->session->symbols;
    for (int i = 0; i < symbols->count; i++)
        if (meaning_of(vm->session, symbols->all[i])->checked_template)
            suggest(suggestion, symbols->all[i]->text);
}

void suggest_kind(Vm *vm, const char *keyword, Suggestion *suggestion) {
    for (StatementWalk walk = {0}; next_statement(&walk);) {
        const Statement *statement = walk.statement;
        if (!same_text(statement->keyword, keyword))
            continue;
        const char *kind = statement->nth_kind ? statement->nth_kind(vm, 0) : statement->kind;
        for (int i = 1; kind; kind = statement->nth_kind ? statement->nth_kind(vm, i++) : NULL)
            suggest(suggestion, kind);
    }
}
