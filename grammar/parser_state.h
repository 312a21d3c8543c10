/* What the scanner, the parser and their helpers share. */
#ifndef GRAMMAR_PARSER_STATE_H
#define GRAMMAR_PARSER_STATE_H

#include "grammar/parse.h"

typedef struct {
    Node *first, *last;
} Sequence;

typedef struct {
    const ParseSetup *setup;
    const Source *source;
    Node *program;
    int offset;                /* of the next byte to scan */
    Span openers[MAX_NESTING]; /* the brackets that are open */
    int nesting;
    Span token, previous; /* the last two tokens */
    bool line_goes_on;    /* after a comma or operator */
    bool at_statement_start;
    bool in_units; /* after `units` */
    bool code_page_reported;
    int errors;
    int stray_line; /* of the last stray character: one a line is reported */
    bool unfinished, abandoned;
} Parser;

/* ast.c: these copy `fields` into the arena, and refuse a tree that is too deep. */
Node *new_node(Parser *parser, Span span, Node fields);
Node *new_binary(Parser *parser, Operation operation, Node *left, Node *right);
Sequence append_node(Sequence sequence, Node *node);

/* token.c: the values of tokens. Each reads `parser->token`. */
Symbol *token_symbol(Parser *parser);
Node *token_number(Parser *parser);
Node *token_string(Parser *parser, int quote_length);
Node *token_unit(Parser *parser, bool may_be_key); /* at `parser->offset`; NULL if there is none */
bool open_bracket(Parser *parser);
void close_bracket(Parser *parser);
bool line_end_counts(const Parser *parser);

/* syntax_error.c */
void parse_error(Parser *parser, Diagnostic diagnostic);
void report_stray_character(Parser *parser);
typedef struct {
    const char *found;    /* the kind of token */
    const char *expected; /* or NULL, when too many would do */
    bool at_end;
} Surprise;
void report_surprise(Parser *parser, Surprise surprise);

#endif
