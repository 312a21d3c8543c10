/* The ways in which plas is run. */
#ifndef INTERP_CLI_COMMANDS_H
#define INTERP_CLI_COMMANDS_H

#include "interp/session.h"

ExitStatus run_repl(const Options *options);
ExitStatus run_tests(const Options *options, char *const *paths, int count);

static inline ExitStatus worse(ExitStatus a, ExitStatus b) {
    return a > b ? a : b;
}

#endif
