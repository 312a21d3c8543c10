/* docs/reference.md. */
#include "interp/help/help.h"
#include "interp/output/writers.h"
#include "interp/registry.h"

static void add_listing(Text *out, const char *heading, const Table *table) {
    if (!table)
        return;
    text_format(out, "| %s | | meaning |\n|---|---|---|\n", heading);
    for (int row = 0; row < table_rows(table); row++) {
        text_format(out, "| `%s` | ", table_cell(table, row, 0).string->chars);
        for (int i = 1; i < 3; i++) {
            for (const char *at = table_cell(table, row, i).string->chars; *at; at++) {
                text_add(out, *at == '|' || *at == '*' ? "\\" : "");
                text_add_bytes(out, at, 1);
            }
            text_add(out, i == 1 ? " | " : " |\n");
        }
    }
    text_add(out, "\n");
}

static void add_statement(Vm *vm, Text *out, const Statement *statement) {
    if (statement->kind)
        text_format(out, "### %s\n\n", statement_title(vm, statement));
    text_format(out, "`%s`\n\n%s\n\n", statement_synopsis(vm, statement), statement->help);
    add_listing(out, "key", parameter_table(vm, statement));
    add_listing(out, "result", result_field_table(vm, statement));
    if (statement->example)
        text_format(out, "Example: `%s`\n\n", statement->example);
}

const char *reference_page(Vm *vm) {
    Text *out = scratch_text(vm);
    text_add(out, "# Reference\n\nEvery statement, template, function and unit. A key in [ ] is "
                  "optional, and a "
                  "choice is its first\nunless given. `plas reference` writes this page from the "
                  "tables that drive "
                  "the program.\n\n");
    const char *keyword;
    for (int i = 0; (keyword = keyword_at(i)); i++) {
        text_format(out, "## %s\n\n", keyword);
        for (StatementWalk walk = {0}; next_statement(&walk);)
            if (same_text(walk.statement->keyword, keyword))
                add_statement(vm, out, walk.statement);
    }
    text_add(out, "## Templates\n\n");
    const Node *template;
    for (int i = 0; (template = template_at(vm, i)); i++)
        text_format(out, "```\n%s```\n\n", definition_text(vm, template));
    text_add(out, "## Functions\n\n");
    add_listing(out, "function", function_table(vm));
    text_add(out, "## Units\n\n| measure | units |\n|---|---|\n");
    for (int i = 0; i <= MEASURE_ANGLE; i++)
        if (unit_list(vm, (Measure)i))
            text_format(out, "| %s | `%s` |\n", measure_info((Measure)i)->word,
                        unit_list(vm, (Measure)i));
    return out->chars;
}
