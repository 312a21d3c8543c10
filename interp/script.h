/* From a file or text to a checked program, and running it. */
#ifndef INTERP_SCRIPT_H
#define INTERP_SCRIPT_H

#include "grammar/parse.h"
#include "interp/session.h"

/* Each reports its own failure, at `span` if a script asked for the file, and returns NULL. */
const Source *file_source(Session *session, const char *path, Span span); /* "-": standard input */
const Source *text_source(Session *session, const char *name, const char *text);
const Source *module_source(Session *session, const char *name); /* NULL, quietly, if unknown */

/* Reads, checks and runs a module of the standard library, unless that has been done. */
void import_module(Session *session, const char *name);

/* Parses and checks, with imports. PARSE_UNFINISHED needs `more_may_follow`. */
ParseOutcome compile(Session *session, const Source *source, bool more_may_follow, Node **program);

/* Sets the variables of -D. A script, if there is one, must have mentioned each. */
ExitStatus apply_defines(Session *session, bool has_script);

/* Runs a function, or a statement or block, and reports the error if it fails. */
ExitStatus run_protected(Session *session, void (*body)(Vm *, void *), void *data);
ExitStatus run_node(Session *session, const Node *node);

/* All of the above. A failed expect gives EXIT_EXPECT_FAILED, unless something worse happens. */
ExitStatus run_source(Session *session, const Source *source);

#endif
