/* The tree lives in an arena, so error recovery has nothing to free. */
%require "3.6"
%define api.pure full
%define api.location.type {Span}
%define parse.error custom
%define parse.lac full
%locations
%expect 0
%param {Parser *parser} {void *scanner}
%initial-action { @$ = parser->token; }

%code requires {
#include "grammar/parser_state.h"
}

%code provides {
int yylex(YYSTYPE *value, Span *span, Parser *parser, void *scanner);
}

%code {
#include <string.h>

#define YYINITDEPTH 40 /* it grows; a larger start only touches more pages */
#define YYLLOC_DEFAULT(span, parts, count)                                  \
    ((span) = (count) ? span_join(YYRHSLOC(parts, 1), YYRHSLOC(parts, count)) \
                      : (Span){parser->source, YYRHSLOC(parts, 0).end, YYRHSLOC(parts, 0).end})
#define NODE(span, kind, ...) new_node(parser, span, (Node){kind, __VA_ARGS__})
#define EMPTY ((Sequence){0})

static Symbol *assigned(Symbol *name) {
    name->is_variable = true;
    return name;
}

/* Bison calls this only when its stack is full. */
static void yyerror(const Span *span, Parser *parser, void *scanner, const char *message) {
    parse_error(parser, (Diagnostic){.message = "this is nested too deeply", .span = *span,
                                     .help = "name the inner parts with `let`"});
}
}

%union {
    Node *node;
    Symbol *symbol;
    Sequence sequence;
}

%token YYEOF 0 "the end of the script"
%token LINE_END "the end of the line"
%token <symbol> NAME "a name" KEY "`name=`"
%token <node> NUMBER "a number" STRING "a text" SUPERSCRIPT "a power"
%token <node> CONVERSION "`->`" LISTED_UNIT "a unit"
%token ARROW "`->` with no unit after it" DOTS "`..`"
%token EQUAL "`==`" UNEQUAL "`!=`" AT_MOST "`<=`" AT_LEAST "`>=`"
%token LET "`let`" PRINT "`print`" IF "`if`" ELSE "`else`" FOR "`for`" FN "`fn`"
%token TEMPLATE "`template`" RETURN "`return`" IMPORT "`import`" EXPECT "`expect`"
%token WITHIN "`within`" AND "`and`" OR "`or`" NOT "`not`" TRUE "`true`" FALSE "`false`"
%token NONE "`none`" UNIT "`unit`" UNITS "`units`" HELP "`help`" '='

%type <node> statement block conditional value command invocation word path pair parameter
%type <node> expression primary name
%type <sequence> statements words pairs expressions items parameters parameter_list units fields

%left OR
%left AND
%precedence NOT
%nonassoc EQUAL UNEQUAL '<' '>' AT_MOST AT_LEAST
%precedence CONVERSION
%nonassoc DOTS
%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

program: statements { parser->program = NODE(@$, NODE_BLOCK, .items = $1.first); };

statements:
  statement                      { $$ = append_node(EMPTY, $1); }
| statements separator statement { $$ = append_node($1, $3); }
;

separator: LINE_END { yyerrok; } | ';' { yyerrok; };

block: '{' statements '}' { $$ = NODE(@$, NODE_BLOCK, .items = $2.first); };

statement:
  %empty               { $$ = NULL; }
| error                { $$ = NULL; }
| value
| conditional
| LET KEY value        { $$ = NODE(@$, NODE_LET, .name = assigned($2), .right = $3); }
| PRINT                { $$ = NODE(@$, NODE_PRINT, .items = NULL); }
| PRINT expressions    { $$ = NODE(@$, NODE_PRINT, .items = $2.first); }
| FOR KEY expression block
    { $$ = NODE(@$, NODE_FOR, .name = assigned($2), .left = $3, .body = $4); }
| FN NAME parameters block
    { $$ = NODE(@$, NODE_FUNCTION, .name = assigned($2), .items = $3.first, .body = $4); }
| TEMPLATE NAME parameters block
    { $$ = NODE(@$, NODE_TEMPLATE, .name = $2, .items = $3.first, .body = $4); }
| RETURN               { $$ = NODE(@$, NODE_RETURN, .right = NULL); }
| RETURN value         { $$ = NODE(@$, NODE_RETURN, .right = $2); }
| IMPORT word
    {
        $$ = NODE(@$, NODE_IMPORT, .left = $2);
        parser->setup->import(parser->setup->data, $$);
    }
| EXPECT expression    { $$ = NODE(@$, NODE_EXPECT, .left = $2); }
| EXPECT expression '~' expression { $$ = NODE(@$, NODE_EXPECT, .left = $2, .right = $4); }
| EXPECT expression '~' expression WITHIN expression
    { $$ = NODE(@$, NODE_EXPECT, .left = $2, .right = $4, .items = $6); }
| UNITS units          { $$ = NODE(@$, NODE_UNITS, .items = $2.first); }
| UNIT KEY expression
    {
        $2->is_unit = true;
        $$ = NODE(@$, NODE_DEFINE_UNIT, .name = $2, .right = $3);
    }
| HELP                 { $$ = NODE(@$, NODE_HELP, .text = ""); }
| HELP STRING          { $$ = NODE(@$, NODE_HELP, .text = $2->text); }
;

conditional:
  IF expression block                  { $$ = NODE(@$, NODE_IF, .left = $2, .body = $3); }
| IF expression block ELSE block       { $$ = NODE(@$, NODE_IF, .left = $2, .body = $3, .right = $5); }
| IF expression block ELSE conditional { $$ = NODE(@$, NODE_IF, .left = $2, .body = $3, .right = $5); }
;

units:
  LISTED_UNIT             { $$ = append_node(EMPTY, $1); }
| units comma LISTED_UNIT { $$ = append_node($1, $3); }
;

parameters: '(' ')' { $$ = EMPTY; } | '(' parameter_list comma ')' { $$ = $2; };

parameter_list:
  parameter                    { $$ = append_node(EMPTY, $1); }
| parameter_list ',' parameter { $$ = append_node($1, $3); }
;

parameter:
  NAME          { $$ = NODE(@$, NODE_PAIR, .name = assigned($1)); }
| pair          { assigned($1->name); $$ = $1; }
| NAME ':' name { $$ = NODE(@$, NODE_PAIR, .name = assigned($1), .left = $3); }
| NAME ':' KEY expression
    {
        Node *measure = NODE(@3, NODE_NAME, .name = $3);
        $$ = NODE(@$, NODE_PAIR, .name = assigned($1), .left = measure, .right = $4);
    }
;

value: expression | command;

/* A keyword alone, such as `clear`, parses as a name; only the interpreter can tell which it is. */
command:
  invocation
| invocation block
    {
        for (Node *pair = $1->items; pair; pair = pair->next)
            assigned(pair->name);
        $1->body = $2;
        $$ = new_node(parser, @$, *$1);
    }
;

invocation:
  NAME words             { $$ = NODE(@$, NODE_COMMAND, .name = $1, .left = $2.first); }
| NAME pairs             { $$ = NODE(@$, NODE_COMMAND, .name = $1, .items = $2.first); }
| NAME words comma pairs
    { $$ = NODE(@$, NODE_COMMAND, .name = $1, .left = $2.first, .items = $4.first); }
;

words:
  word       { $$ = append_node(EMPTY, $1); }
| words word { $$ = append_node($1, $2); }
;

word: STRING | path;

path:
  name
| path '[' expressions ']' { $$ = NODE(@$, NODE_INDEX, .left = $1, .items = $3.first); }
| path '(' items ')'       { $$ = NODE(@$, NODE_CALL, .left = $1, .items = $3.first); }
| path '.' name            { $$ = NODE(@$, NODE_FIELD, .left = $1, .right = $3, .name = $3->name); }
;

pairs:
  pair             { $$ = append_node(EMPTY, $1); }
| pairs comma pair { $$ = append_node($1, $3); }
;

pair: KEY expression { $$ = NODE(@$, NODE_PAIR, .name = $1, .right = $2); };

comma: %empty | ',';

expression:
  primary
| expression OR expression       { $$ = new_binary(parser, OP_OR, $1, $3); }
| expression AND expression      { $$ = new_binary(parser, OP_AND, $1, $3); }
| NOT expression                 { $$ = NODE(@$, NODE_NOT, .left = $2); }
| expression EQUAL expression    { $$ = new_binary(parser, OP_EQUAL, $1, $3); }
| expression UNEQUAL expression  { $$ = new_binary(parser, OP_UNEQUAL, $1, $3); }
| expression '<' expression      { $$ = new_binary(parser, OP_LESS, $1, $3); }
| expression '>' expression      { $$ = new_binary(parser, OP_GREATER, $1, $3); }
| expression AT_MOST expression  { $$ = new_binary(parser, OP_LESS_OR_EQUAL, $1, $3); }
| expression AT_LEAST expression { $$ = new_binary(parser, OP_GREATER_OR_EQUAL, $1, $3); }
| expression CONVERSION          { $$ = NODE(@$, NODE_CONVERT, .left = $1, .right = $2); }
| expression DOTS expression     { $$ = NODE(@$, NODE_RANGE, .left = $1, .right = $3); }
| expression '+' expression      { $$ = new_binary(parser, OP_ADD, $1, $3); }
| expression '-' expression      { $$ = new_binary(parser, OP_SUBTRACT, $1, $3); }
| expression '*' expression      { $$ = new_binary(parser, OP_MULTIPLY, $1, $3); }
| expression '/' expression      { $$ = new_binary(parser, OP_DIVIDE, $1, $3); }
| expression '^' expression      { $$ = new_binary(parser, OP_POWER, $1, $3); }
| '-' expression %prec SIGN      { $$ = NODE(@$, NODE_NEGATE, .left = $2); }
| '+' expression %prec SIGN      { $$ = $2; }
;

primary:
  NUMBER
| STRING
| name
| TRUE                        { $$ = NODE(@$, NODE_BOOLEAN, .number = 1); }
| FALSE                       { $$ = NODE(@$, NODE_BOOLEAN, .number = 0); }
| NONE                        { $$ = NODE(@$, NODE_NONE, .name = NULL); }
| '(' value ')'               { $$ = $2; if ($$->kind == NODE_BINARY) $$->span = @$; }
| '(' expressions ',' expression ')'
    { $$ = NODE(@$, NODE_TUPLE, .items = append_node($2, $4).first); }
| '[' items ']'               { $$ = NODE(@$, NODE_LIST, .items = $2.first); }
| '{' gap fields '}'          { $$ = NODE(@$, NODE_RECORD, .items = $3.first); }
| FN parameters block         { $$ = NODE(@$, NODE_FUNCTION, .items = $2.first, .body = $3); }
| primary '(' items ')'       { $$ = NODE(@$, NODE_CALL, .left = $1, .items = $3.first); }
| primary '[' expressions ']' { $$ = NODE(@$, NODE_INDEX, .left = $1, .items = $3.first); }
| primary '.' name            { $$ = NODE(@$, NODE_FIELD, .left = $1, .right = $3, .name = $3->name); }
| primary SUPERSCRIPT         { $$ = new_binary(parser, OP_POWER, $1, $2); }
;

name: NAME { $$ = NODE(@$, NODE_NAME, .name = $1); };

expressions:
  expression                 { $$ = append_node(EMPTY, $1); }
| expressions ',' expression { $$ = append_node($1, $3); }
;

items: %empty { $$ = EMPTY; } | expressions comma;

fields:
  pair comma gap        { $$ = append_node(EMPTY, $1); }
| fields pair comma gap { $$ = append_node($1, $2); }
;

gap: %empty | gap LINE_END;

%%

static void add_token_name(Text *text, yysymbol_kind_t token) {
    const char *name = yysymbol_name(token);
    if (*name == '\'')
        text_format(text, "`%c`", name[1]);
    else
        text_add(text, name);
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser, void *scanner) {
    yysymbol_kind_t tokens[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, tokens, YYNTOKENS);
    bool value_fits = false, statement_fits = false;
    for (int i = 0; i < count; i++) {
        value_fits |= tokens[i] == YYSYMBOL_NUMBER;
        statement_fits |= tokens[i] == YYSYMBOL_LET;
    }
    Text found = {0}, expected = {0};
    add_token_name(&found, yypcontext_token(context));
    if (value_fits)
        text_add(&expected, statement_fits ? "a statement" : "a value");
    for (int i = 0; !value_fits && count <= 3 && i < count; i++) {
        text_add(&expected, i ? " or " : "");
        add_token_name(&expected, tokens[i]);
    }
    bool has_article = prefix_length(found.chars, "a ") || prefix_length(found.chars, "the ");
    const char *name = has_article && !expected.chars ? strchr(found.chars, ' ') + 1 : found.chars;
    report_surprise(parser, (Surprise){name, expected.chars,
                                       yypcontext_token(context) == YYSYMBOL_YYEOF});
    text_free(&found);
    text_free(&expected);
    return 0;
}
