#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "grammar/parser_state.h"

static const char *token_text(const Parser *parser) {
    return parser->source->code + parser->token.start;
}

/* A wrong guess is harmless in a comment, but would change a name or a string. */
static void check_code_page(Parser *parser, const char *text, int length) {
    if (!parser->source->code_page || parser->code_page_reported ||
        utf8_width(text, length) == length)
        return;
    parser->code_page_reported = true;
    Text message = {0};
    text_format(&message, "the file is not UTF-8, so this was read as %s",
                parser->source->code_page);
    parser->setup->report(parser->setup->data,
                          &(Diagnostic){SEVERITY_WARNING, message.chars, parser->token,
                                        .help = "save the file as UTF-8"});
    text_free(&message);
}

Symbol *token_symbol(Parser *parser) {
    const char *text = token_text(parser);
    int length = name_length(text);
    check_code_page(parser, text, length);
    return symbol_intern(parser->setup->symbols, text, length);
}

static bool is_word(const char *text, int length, const char *word) {
    return (int)prefix_length(text, word) == length;
}

static bool is_key_or_keyword(const char *text) {
    int length = name_length(text);
    const char *after = text + length + blank_length(text + length);
    return length && ((after[0] == '=' && after[1] != '=') || is_word(text, length, "and") ||
                      is_word(text, length, "or") || is_word(text, length, "within"));
}

Node *token_unit(Parser *parser, bool may_be_key) {
    const char *code = parser->source->code;
    int start = parser->offset + blank_length(code + parser->offset);
    UnitText unit;
    if ((may_be_key && (code[start] == '1' || is_key_or_keyword(code + start))) ||
        !scan_unit(code + start, parser->setup->symbols, &unit))
        return NULL;
    size_t size =
        offsetof(UnitText, factors) + unit.count * sizeof(UnitFactor); /* no unused factors */
    const UnitText *kept = memcpy(arena_allocate(parser->setup->arena, size), &unit, size);
    return new_node(parser, (Span){parser->source, start, start + unit.length},
                    (Node){NODE_UNIT, .unit = kept});
}

Node *token_number(Parser *parser) {
    Text digits = {0};
    const char *text = token_text(parser);
    for (int i = 0; i < parser->token.end - parser->token.start; i++)
        if (!utf8_continues(text[i])) /* the only wide character is an exponent's minus */
            text_add_bytes(&digits, (unsigned char)text[i] < 0x80 ? text + i : "-", 1);
    const char *written = text_string(&digits);
    const char *point = strchr(written, '.'), *exponent = strpbrk(written, "eE");
    double decimals = point ? (double)strspn(point + 1, "0123456789") : 0;
    Node number = {NODE_NUMBER, .number = strtod(written, NULL),
                   .last_digit = pow(10, (exponent ? strtod(exponent + 1, NULL) : 0) - decimals)};
    bool vanished = number.number == 0 && strcspn(written, "123456789") < strcspn(written, "eE");
    text_free(&digits);
    if (!isfinite(number.number) || !isfinite(number.last_digit) || vanished)
        parse_error(parser, (Diagnostic){.message = "this number is out of range",
                                         .span = parser->token,
                                         .help = "numbers lie between 1e-308 and 1e308 in size"});
    number.right = token_unit(parser, true);
    return new_node(parser,
                    number.right ? span_join(parser->token, number.right->span) : parser->token,
                    number);
}

/* Any other backslash stands for itself, so that a Windows path needs no care. */
Node *token_string(Parser *parser, int quote_length) {
    const char *text = token_text(parser) + quote_length;
    int length = parser->token.end - parser->token.start - 2 * quote_length;
    check_code_page(parser, text, length);
    char *string = arena_allocate(parser->setup->arena, length + 1), *end = string;
    for (int i = 0; i < length; i++) {
        if (text[i] == '\\' && i + 1 < length && (text[i + 1] == '"' || text[i + 1] == '\\'))
            i++;
        *end++ = text[i];
    }
    return new_node(parser, parser->token, (Node){NODE_STRING, .text = string});
}

bool open_bracket(Parser *parser) {
    if (parser->nesting == MAX_NESTING) {
        parse_error(parser, (Diagnostic){.message = "brackets are nested more than 200 deep",
                                         .span = parser->token,
                                         .help = "name the inner parts with `let`"});
        parser->abandoned = true;
        return false;
    }
    parser->openers[parser->nesting++] = parser->token;
    return true;
}

static char innermost_bracket(const Parser *parser) {
    return parser->nesting ? parser->source->code[parser->openers[parser->nesting - 1].start] : '{';
}

/* A closer of the wrong kind leaves the bracket open, for the error to point at. */
void close_bracket(Parser *parser) {
    char closer = *token_text(parser);
    if (parser->nesting && innermost_bracket(parser) == (closer == ')' ? '(' : closer - 2))
        parser->nesting--;
}

bool line_end_counts(const Parser *parser) {
    if (parser->line_goes_on || innermost_bracket(parser) != '{')
        return false;
    const char *code = parser->source->code;
    if (!parser->previous.end || code[parser->previous.end - 1] != '}' ||
        parser->at_statement_start)
        return true;
    const char *next = code + parser->offset;
    while (*(next += strspn(next, " \t\n")) == '#')
        next += strcspn(next, "\n");
    return !(name_length(next) == 4 && prefix_length(next, "else"));
}
