/* Source text to syntax tree. */
#ifndef GRAMMAR_PARSE_H
#define GRAMMAR_PARSE_H

#include "grammar/ast.h"
#include "grammar/diagnostic.h"

enum {
    MAX_NESTING = 200, /* brackets and blocks inside each other */
    MAX_DEPTH = 1000,  /* of a syntax tree, which is walked by recursion */
    MAX_ERRORS = 20    /* later ones are mostly echoes */
};

typedef struct {
    Arena *arena; /* owns the tree */
    Symbols *symbols;
    void (*report)(void *data, const Diagnostic *diagnostic);
    /* Called as soon as an import is read, since its units change how later lines are scanned. */
    void (*import)(void *data, Node *statement);
    void *data;
    bool more_may_follow; /* in the REPL an early end is not an error */
} ParseSetup;

typedef enum { PARSED, PARSE_FAILED, PARSE_UNFINISHED } ParseOutcome;

/* `program` gets a block, of the statements that were sound. */
ParseOutcome parse(const ParseSetup *setup, const Source *source, Node **program);

#endif
