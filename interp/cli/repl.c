#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "interp/cli/commands.h"
#include "interp/cli/line_editor.h"
#include "interp/script.h"
#include "interp/templates.h"

/* The state before a statement, to go back to if it fails half way. */
typedef struct {
    Model model;
    UnitState units;
    Meaning *meanings;
    int count;
} Checkpoint;

static Checkpoint checkpoint(const Session *session) {
    size_t size = session->meaning_count * sizeof(Meaning);
    Checkpoint saved = {model_copy(&session->vm.model), session->vm.units,
                        memcpy(allocate(size), session->meanings, size), session->meaning_count};
    for (int i = 0; i < saved.count; i++)
        retain(saved.meanings[i].value);
    return saved;
}

/* `result` is left alone: it may hold what an analysis had done when it stopped. */
static void roll_back(Session *session, const Checkpoint *saved) {
    model_release(&session->vm.model);
    session->vm.model = model_copy(&saved->model);
    session->vm.units = saved->units;
    for (int i = 0; i < session->meaning_count; i++) {
        if (i == session->result_name->id)
            continue;
        release(session->meanings[i].value);
        session->meanings[i].is_set = i < saved->count && saved->meanings[i].is_set;
        session->meanings[i].value = i < saved->count ? retain(saved->meanings[i].value) : NONE;
    }
}

static void discard(Checkpoint *saved) {
    for (int i = 0; i < saved->count; i++)
        release(saved->meanings[i].value);
    free(saved->meanings);
    model_release(&saved->model);
}

static bool is_worth_saving(const Node *statement) {
    return statement->kind != NODE_HELP &&
           !(statement->kind == NODE_COMMAND && same_text(statement->name->text, "save"));
}

static void run_entry(Session *session, const Node *program) {
    bool succeeded = true;
    for (const Node *statement = program->items; statement && succeeded;
         statement = statement->next) {
        Checkpoint saved = checkpoint(session);
        int failed_before = session->expects_failed;
        succeeded = run_node(session, statement) == EXIT_DONE;
        if (!succeeded)
            roll_back(session, &saved);
        else if (is_worth_saving(statement) && session->expects_failed == failed_before)
            text_format(session->transcript, "%.*s\n", SPAN_TEXT(statement->span));
        discard(&saved);
    }
}

/* The check notes a template before it knows whether the entry is sound. */
static void forget_unrun_templates(Session *session) {
    for (int i = 0; i < session->meaning_count; i++)
        session->meanings[i].checked_template = session->meanings[i].template;
}

static void read_and_run(Session *session) {
    Text entry = {0};
    for (LineOutcome line;
         (line = editor_read(entry.length ? "  ... " : "plas> ", &entry)) != LINE_END_OF_INPUT;) {
        if (same_text(entry.chars, "quit\n") || same_text(entry.chars, "exit\n"))
            break;
        const Source *source =
            line == LINE_READ ? text_source(session, "<repl>", entry.chars) : NULL;
        Node *program;
        ParseOutcome outcome = source ? compile(session, source, true, &program) : PARSE_FAILED;
        session->last_output = OUTPUT_NONE;
        if (outcome == PARSED)
            run_entry(session, program);
        if (outcome != PARSE_UNFINISHED)
            text_truncate(&entry, 0);
        forget_unrun_templates(session);
        fflush(stdout);
    }
    if (!entry.length)
        fputs("\n", stdout);
    text_free(&entry);
}

ExitStatus run_repl(const Options *options) {
    Session *session = session_new(options);
    load_all_templates(session);
    Text transcript = {0};
    session->transcript = &transcript;
    ExitStatus status = apply_defines(session, false);
    for (int i = 0; i < options->define_count; i++)
        text_format(&transcript, "let %s\n", options->defines[i]);
    for (int i = 0; i < session->meaning_count; i++)
        session->meanings[i].override = NULL;
    if (status == EXIT_DONE) {
        fputs("plas " PLAS_VERSION ". `help` explains, Tab completes, Ctrl-D leaves.\n", stderr);
        editor_open(&session->vm);
        read_and_run(session);
        editor_close();
    }
    text_free(&transcript);
    session_free(session);
    return status;
}
