/* One run of plas: its sources, names, options and main interpreter. */
#ifndef INTERP_SESSION_H
#define INTERP_SESSION_H

#include <pthread.h>

#include "interp/output/event.h"
#include "interp/vm.h"

typedef enum { FORMAT_TABLE, FORMAT_JSON, FORMAT_CSV, FORMAT_MARKDOWN } Format;

typedef struct {
    Format format;
    bool color_output, color_errors;
    bool on_terminal;    /* standard output is one */
    bool shows_progress; /* standard error is one */
    bool has_no_files;   /* scripts may neither read nor write any, as when fuzzing */
    int jobs;
    int shard, shard_count;     /* from 1; 0 for the whole */
    const char *const *defines; /* "name=value" */
    int define_count;
} Options;

/* All that a name stands for at the top level. Variables and units do not clash. */
typedef struct {
    bool is_set;
    Value value;
    const Unit *unit;
    const struct Builtin *builtin;
    const Node *template, *checked_template; /* as the run, and the check, last met it */
    const Node *override;                    /* from -D, until the first `let` takes it */
} Meaning;

typedef struct Import {
    const char *identity; /* the real path */
    Node *program;        /* NULL while it is being parsed */
    bool checked, has_run;
    struct Import *next;
} Import;

typedef struct Session {
    Options options;
    Listener listener; /* gets all output */
    Arena arena;       /* sources, trees and units */
    pthread_mutex_t arena_lock;
    Symbols symbols;
    Meaning *meanings; /* by symbol id */
    int meaning_count;
    const Symbol *result_name;
    Import *imports;
    int import_depth;
    const UnitSystem *papers_units, *usual_units;
    Model library;
    Text *transcript; /* in the REPL, the statements that succeeded */
    int errors;       /* found before running */
    int expects_passed, expects_failed;
    double progress_start, progress_drawn;
    enum { OUTPUT_NONE, OUTPUT_LINE, OUTPUT_BLOCK } last_output; /* blocks get a blank line */
    Vm vm;
} Session;

/* Loads the standard library. Output goes to the terminal until `listener` is replaced. */
Session *session_new(const Options *options);
void session_free(Session *session);

const Meaning *meaning_of(const Session *session, const Symbol *symbol);
Meaning *edit_meaning(Session *session, const Symbol *symbol); /* main thread only */

/* A copy that lasts as long as the session. */
void *session_keep(Session *session, const void *data, size_t size);

/* Ctrl-C only asks; the work stops at the next safe point. */
void catch_interrupts(void);
bool stop_requested(void);
void forget_stop_request(void);
noreturn void fail_interrupted(Vm *vm);

#endif
