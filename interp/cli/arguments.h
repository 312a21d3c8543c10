/* The command line. */
#ifndef INTERP_CLI_ARGUMENTS_H
#define INTERP_CLI_ARGUMENTS_H

#include "interp/session.h"

typedef enum {
    ACTION_RUN,
    ACTION_TEST,
    ACTION_CHECK,
    ACTION_REPORT,
    ACTION_HELP,
    ACTION_REFERENCE,
    ACTION_SYNTAX,
    ACTION_USAGE,
    ACTION_VERSION
} Action;

typedef struct {
    Action action;
    Options options;
    Text script; /* of -e */
    const char *output;
    char **operands;
    int operand_count;
    const char **defines;
} Arguments;

extern const char usage[];

/* Reports what is wrong, and returns false. */
bool read_arguments(int argc, char **argv, Arguments *arguments);
void arguments_free(Arguments *arguments);

#endif
