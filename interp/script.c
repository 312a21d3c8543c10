#include "interp/script.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/encoding.h"
#include "grammar/literate.h"
#include "interp/eval/eval.h"
#include "interp/io/embedded.h"
#include "interp/io/files.h"
#include "interp/output/progress.h"
#include "interp/templates.h"

enum { MAX_SCRIPT_BYTES = 32 << 20, MAX_IMPORT_DEPTH = 50 };

static void report(void *data, const Diagnostic *diagnostic) {
    Session *session = data;
    session->errors += diagnostic->severity == SEVERITY_ERROR;
    emit_diagnostic(&session->vm, diagnostic);
}

static void complain(Session *session, Span span, const char *help, const char *pattern, ...)
    PRINTF_LIKE(4);
static void complain(Session *session, Span span, const char *help, const char *pattern, ...) {
    Diagnostic diagnostic = {.span = span, .help = help};
    FORMAT_ARGUMENTS(&session->vm, pattern, diagnostic.message);
    report(session, &diagnostic);
}

const Source *file_source(Session *session, const char *path, Span span) {
    Text *text = scratch_text(&session->vm);
    const char *code_page,
        *problem = read_text_file(&session->vm, path, MAX_SCRIPT_BYTES, text, &code_page);
    if (problem) {
        complain(session, span,
                 span.source ? "a path is relative to the file that imports it"
                             : "`plas --help` shows the usage",
                 "cannot read `%s`: %s", path, problem);
        return NULL;
    }
    bool is_input = same_text(path, "-");
    Source *source = source_new(&session->arena, is_input ? "<stdin>" : path, text_string(text));
    source->code_page = code_page;
    source->is_file = !is_input;
    text_free(text);
    if (is_literate(path) && !keep_code_blocks(&session->arena, source) &&
        !session->listener.discards_output)
        report(session, &(Diagnostic){SEVERITY_WARNING,
                                      format(&session->vm, "`%s` has no ```plas block", path)});
    return source;
}

const Source *text_source(Session *session, const char *name, const char *text) {
    Text decoded = {0};
    const char *code_page;
    Source *source = NULL;
    if (decode_text(text, strlen(text), &decoded, &code_page)) {
        source = source_new(&session->arena, name, text_string(&decoded));
        source->code_page = code_page;
    } else {
        complain(session, NOWHERE, "use UTF-8", "%s is not text", name);
    }
    text_free(&decoded);
    return source;
}

const Source *module_source(Session *session, const char *name) {
    const char *text = embedded_file(format(&session->vm, "%s.plas", name));
    if (!text)
        return NULL;
    Source *source =
        source_new(&session->arena, format(&session->vm, "<stdlib>/%s.plas", name), text);
    source->built_in = true;
    return source;
}

static void load_import(void *data, Node *statement);

static ParseOutcome parse_source(Session *session, const Source *source, bool more_may_follow,
                                 Node **program) {
    ParseSetup setup = {&session->arena, &session->symbols, report,
                        load_import,     session,           more_may_follow};
    return parse(&setup, source, program);
}

static Import *add_import(Session *session, const char *identity) {
    Import *import = arena_allocate(&session->arena, sizeof *import);
    *import =
        (Import){arena_text(&session->arena, identity, strlen(identity)), .next = session->imports};
    return session->imports = import;
}

static void complain_of_module(Session *session, const Node *word) {
    Vm *vm = &session->vm;
    Suggestion nearest = {word->kind == NODE_NAME ? word->name->text : NULL};
    for (const EmbeddedFile *file = embedded_files; file->name; file++)
        if (has_extension(file->name, ".plas"))
            suggest(&nearest, format(vm, "%.*s", (int)strcspn(file->name, "."), file->name));
    complain(session, word->span,
             did_you_mean(vm, &nearest, "a file's name goes in quotes: import \"common.plas\""),
             "the standard library has no module `%.*s`", SPAN_TEXT(word->span));
}

static Import *find_import(const Session *session, const char *identity) {
    Import *import = session->imports;
    while (import && !same_text(import->identity, identity))
        import = import->next;
    return import;
}

static Import *read_import(Session *session, const char *identity, const Source *source) {
    Import *import = add_import(session, identity);
    Node *program = NULL;
    session->import_depth++;
    parse_source(session, source, false, &program);
    session->import_depth--;
    const Node nothing = {NODE_BLOCK, .span.source = source};
    import->program = program ? program : session_keep(session, &nothing, sizeof nothing);
    return import;
}

static void load_import(void *data, Node *statement) {
    Session *session = data;
    const Node *word = statement->left;
    const char *path =
        word->kind == NODE_STRING ? input_path(&session->vm, word->text, word->span) : NULL;
    const char *identity = path                      ? real_path(&session->vm, path)
                           : word->kind == NODE_NAME ? word->name->text
                                                     : "";
    Import *import = find_import(session, identity);
    if ((import && !import->program) || session->import_depth == MAX_IMPORT_DEPTH) {
        complain(session, word->span, "move what they share into a file that imports neither",
                 import ? "the files import each other in a circle"
                        : "imports are nested more than 50 deep");
        return;
    }
    if (!import) {
        const Source *source =
            path ? file_source(session, path, word->span) : module_source(session, identity);
        if (!source && !path)
            complain_of_module(session, word);
        if (!source)
            return;
        import = read_import(session, identity, source);
    }
    statement->meaning = import;
}

void import_module(Session *session, const char *name) {
    Import *import = find_import(session, name);
    if (!import)
        import = read_import(session, name, module_source(session, name));
    if (import->has_run)
        return;
    int errors = session->errors; /* a script's faults must not cut this check short */
    session->errors = 0;
    check_program(&session->vm, import->program);
    execute_block(&session->vm, import->program);
    import->checked = import->has_run = true;
    session->errors = errors;
}

/* Files are read afresh for each script or entry in the REPL, as they may have been edited. */
static void forget_imported_files(Session *session) {
    for (Import **link = &session->imports; *link;) {
        if ((*link)->program && (*link)->program->span.source->built_in)
            link = &(*link)->next;
        else
            *link = (*link)->next;
    }
}

ParseOutcome compile(Session *session, const Source *source, bool more_may_follow, Node **program) {
    session->errors = 0;
    forget_imported_files(session);
    for (int i = 0; i < session->options.define_count; i++) {
        const char *definition = session->options.defines[i];
        symbol_intern(&session->symbols, definition, name_length(definition))->is_variable = true;
    }
    if (source->is_file)
        add_import(session, real_path(&session->vm, source->name));
    ParseOutcome outcome = parse_source(session, source, more_may_follow, program);
    load_named_templates(session);
    if (outcome == PARSED && !session->errors)
        check_program(&session->vm, *program);
    pool_drain(&session->vm, 0);
    return outcome == PARSED && session->errors ? PARSE_FAILED : outcome;
}

static void execute_node(Vm *vm, void *node) {
    execute(vm, node);
}

ExitStatus run_protected(Session *session, void (*body)(Vm *, void *), void *data) {
    Vm *vm = &session->vm;
    bool succeeded = protect(vm, body, data);
    progress_erase(session);
    pool_drain(vm, 0);
    if (!succeeded)
        emit_diagnostic(vm, vm->error);
    return succeeded ? EXIT_DONE : vm->error_status;
}

ExitStatus run_node(Session *session, const Node *node) {
    if (!node->span.source->built_in)
        catch_interrupts(); /* not sooner, so that Ctrl-C can end a wait for the script itself */
    return run_protected(session, execute_node, (Node *)node);
}

/* A bare word is a text, so that -D name=IPE300 needs no quotes. */
static void define(Vm *vm, void *data) {
    const Node *let = data, *value = let->right;
    bool is_word = value->kind == NODE_NAME && !find_variable(vm, value->name);
    set_variable(vm, let->name,
                 is_word ? string_value(vm, value->name->text) : evaluate(vm, value));
    edit_meaning(vm->session, let->name)->override = value;
}

static bool is_mentioned(const Session *session, const char *name, size_t length) {
    const Symbol *symbol = symbol_find(&session->symbols, name, length);
    return symbol && symbol->is_mentioned;
}

ExitStatus apply_defines(Session *session, bool has_script) {
    Vm *vm = &session->vm;
    for (int i = 0; i < session->options.define_count; i++) {
        const char *definition = session->options.defines[i];
        int length = name_length(definition);
        if (has_script && !is_mentioned(session, definition, length)) {
            Suggestion nearest = {format(vm, "%.*s", length, definition)};
            for (int j = 0; j < session->symbols.count; j++)
                if (session->symbols.all[j]->is_mentioned)
                    suggest(&nearest, session->symbols.all[j]->text);
            complain(session, NOWHERE,
                     did_you_mean(vm, &nearest, "-D replaces the value of a `let`"),
                     "-D sets `%s`, but the script has no such variable", nearest.word);
            return EXIT_WRONG_INPUT;
        }
        const Source *source = text_source(session, "<-D>", format(vm, "let %s", definition));
        Node *program;
        if (!source || compile(session, source, false, &program) != PARSED)
            return EXIT_WRONG_INPUT;
        ExitStatus status = run_protected(session, define, program->items);
        if (status != EXIT_DONE)
            return status;
    }
    return EXIT_DONE;
}

ExitStatus run_source(Session *session, const Source *source) {
    Node *program;
    if (!source || compile(session, source, false, &program) != PARSED)
        return EXIT_WRONG_INPUT;
    ExitStatus status = source->built_in ? EXIT_DONE : apply_defines(session, true);
    if (status == EXIT_DONE)
        status = run_node(session, program);
    return status == EXIT_DONE && session->expects_failed ? EXIT_EXPECT_FAILED : status;
}
