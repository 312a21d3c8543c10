%top{
#include "grammar/parser_state.h"
#include "parser.h"
}

%{
#define YY_DECL static int scan(YYSTYPE *value, Parser *parser, yyscan_t yyscanner)
#define YY_USER_ACTION                                                                    \
    parser->token = (Span){parser->source, parser->offset, parser->offset + (int)yyleng}; \
    parser->offset += (int)yyleng;

/* A unit is read from the source by token_unit(), so flex has to catch up with it. */
#define SKIP_TO(position)                            \
    for (int end = (position); parser->offset < end; parser->token.end = ++parser->offset) \
        input(yyscanner)

#define AT_START(kind)                                \
    if (parser->at_statement_start)                   \
        return kind;                                  \
    value->symbol = token_symbol(parser);             \
    return NAME
%}

%option reentrant noyywrap nounput nodefault never-interactive 8bit warn
%option noyyalloc noyyrealloc noyyfree
%x TOPIC

TAIL    [\x80-\xBF]
LETTER  [A-Za-z_]|\xC2\xB5|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4-\xDF]{TAIL}|\xE2\x82{TAIL}|[\xE0\xE1\xE3-\xED]{TAIL}{TAIL}
NAME    {LETTER}({LETTER}|[0-9])*
BLANK   [ \t\f]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xEF\xBB\xBF
MINUS   -|\xE2\x88\x92|\xE2\x80[\x90\x91\x93]
DIGITS  [0-9]+
POWER   [eE](\+|{MINUS})?{DIGITS}
SUPER   \xC2[\xB2\xB3\xB9]|\xE2\x81[\xB0\xB4-\xB9]
CURLY   \xE2\x80[\x9C-\x9E]
UNCURLY [^\n\xE2]|\xE2[^\x80]|\xE2\x80[^\x9C-\x9E]

%%

{BLANK}+                ;
#[^\n]*                 ;
\n                      { if (line_end_counts(parser)) return LINE_END; }
";"                     return ';';

"let"                   return LET;
"print"                 return PRINT;
"if"                    return IF;
"else"                  return ELSE;
"for"                   return FOR;
"fn"                    return FN;
"template"              return TEMPLATE;
"return"                return RETURN;
"import"                return IMPORT;
"expect"                return EXPECT;
"within"                return WITHIN;
"and"                   return AND;
"or"                    return OR;
"not"                   return NOT;
"true"                  return TRUE;
"false"                 return FALSE;
"none"                  return NONE;
"unit"                  { AT_START(UNIT); }
"units"                 { parser->in_units = parser->at_statement_start; AT_START(UNITS); }
"help"                  { if (parser->at_statement_start) BEGIN(TOPIC); AT_START(HELP); }
<TOPIC>[^\n;#}]+        {
                            BEGIN(INITIAL);
                            char *topic = arena_text(parser->setup->arena, yytext, yyleng);
                            value->node = new_node(parser, parser->token,
                                                   (Node){NODE_STRING, .text = topic});
                            return STRING;
                        }
<TOPIC>[\n;#}]          { BEGIN(INITIAL); parser->offset--; yyless(0); }

{NAME}{BLANK}*"=="      {
                            int length = name_length(yytext);
                            parser->token.end = parser->offset = parser->token.start + length;
                            yyless(length);
                            value->symbol = token_symbol(parser);
                            if (!strcmp(yytext, "true"))
                                return TRUE;
                            if (!strcmp(yytext, "false"))
                                return FALSE;
                            return strcmp(yytext, "none") ? NAME : NONE;
                        }
{NAME}{BLANK}*"="       { value->symbol = token_symbol(parser); return KEY; }
{NAME}                  { value->symbol = token_symbol(parser); return NAME; }

{DIGITS}/".."           { value->node = token_number(parser); return NUMBER; }
({DIGITS}("."{DIGITS}?)?|"."{DIGITS}){POWER}? {
                            value->node = token_number(parser);
                            SKIP_TO(value->node->span.end);
                            return NUMBER;
                        }
(\xE2\x81\xBB)?{SUPER}+ {
                            Node power = {NODE_NUMBER, .last_digit = 1};
                            scan_superscript(yytext, &power.number);
                            value->node = new_node(parser, parser->token, power);
                            return SUPERSCRIPT;
                        }
\"([^"\\\n]|\\.)*\"     { value->node = token_string(parser, 1); return STRING; }
{CURLY}{UNCURLY}*{CURLY} { value->node = token_string(parser, 3); return STRING; }
\"([^"\\\n]|\\.)*       {
                            parse_error(parser, (Diagnostic){
                                .message = "this text has no closing quote", .span = parser->token,
                                .help = "end it with \" on the same line"});
                            return YYerror;
                        }

"->"|\xE2\x86\x92       {
                            value->node = token_unit(parser, false);
                            if (!value->node)
                                return ARROW;
                            SKIP_TO(value->node->span.end);
                            return CONVERSION;
                        }
".."                    return DOTS;
"=="                    return EQUAL;
"!="|\xE2\x89\xA0       return UNEQUAL;
"<="|\xE2\x89\xA4       return AT_MOST;
">="|\xE2\x89\xA5       return AT_LEAST;
"~"|\xE2\x89\x88        return '~';
{MINUS}                 return '-';
\xC2\xB7|\xC3\x97|\xE2\x8B\x85|\xE2\x88\x99 return '*';
[+*/^<>,.:=]            return yytext[0];
[(\[{]                  return open_bracket(parser) ? yytext[0] : YYEOF;
[)\]}]                  { close_bracket(parser); return yytext[0]; }

[\xC0-\xFF]{TAIL}+|.    { report_stray_character(parser); return YYerror; }

%%

void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return reallocate(NULL, size);
}

void *yyrealloc(void *block, yy_size_t size, yyscan_t scanner) {
    return reallocate(block, size);
}

void yyfree(void *block, yyscan_t scanner) {
    free(block);
}

static int scan_listed_unit(YYSTYPE *value, Parser *parser, yyscan_t yyscanner) {
    value->node = token_unit(parser, false);
    if (!value->node)
        return scan(value, parser, yyscanner);
    parser->token = value->node->span;
    SKIP_TO(value->node->span.end);
    return LISTED_UNIT;
}

static bool carries_on(int token) {
    switch (token) {
    case ',': case '+': case '-': case '*': case '/': case '^': case '<': case '>': case '~':
    case EQUAL: case UNEQUAL: case AT_MOST: case AT_LEAST: case DOTS: case AND: case OR:
    case NOT: case WITHIN:
        return true;
    default:
        return false;
    }
}

int yylex(YYSTYPE *value, Span *span, Parser *parser, void *scanner) {
    parser->previous = parser->token;
    int token = YYEOF;
    if (!parser->abandoned)
        token = (parser->in_units ? scan_listed_unit : scan)(value, parser, scanner);
    if (token == YYEOF)
        parser->token = (Span){parser->source, parser->source->length, parser->source->length};
    parser->line_goes_on = carries_on(token);
    parser->at_statement_start = token == LINE_END || token == ';' || token == '{';
    parser->in_units &= token == UNITS || token == LISTED_UNIT || token == ',';
    *span = parser->token;
    return token;
}

ParseOutcome parse(const ParseSetup *setup, const Source *source, Node **program) {
    Parser parser = {setup, source, .token = {source, 0, 0}, .at_statement_start = true};
    yyscan_t scanner;
    yylex_init(&scanner);
    yy_scan_bytes(source->code, source->length, scanner);
    int failed = yyparse(&parser, scanner);
    yylex_destroy(scanner);
    *program = parser.program;
    if (parser.unfinished)
        return PARSE_UNFINISHED;
    return failed || parser.errors ? PARSE_FAILED : PARSED;
}
