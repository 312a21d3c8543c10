/* Syntax errors, with advice for the common slips. */
#include <string.h>

#include "grammar/parser_state.h"

void parse_error(Parser *parser, Diagnostic diagnostic) {
    if (parser->abandoned)
        return;
    parser->setup->report(parser->setup->data, &diagnostic);
    parser->abandoned = ++parser->errors == MAX_ERRORS;
}

void report_stray_character(Parser *parser) {
    static const struct {
        const char *start, *help;
    } advice[] = {
        {"'", "text goes between double quotes"},
        {"‘", "text goes between double quotes"},
        {"&", "write `and`"},
        {"|", "write `or`"},
        {"!", "write `not`, or `!=` for unequal"},
        {"%", "`%` is a unit, as in 5%; the remainder is mod(a, b)"},
        {"\\", "a line goes on after a comma or an operator, or inside brackets"},
        {"`", "a file with ```plas blocks needs a name that ends in .md"},
    };
    const char *text = parser->source->code + parser->token.start, *help = "remove it";
    for (int i = 0; i < COUNT_OF(advice); i++)
        if (prefix_length(text, advice[i].start))
            help = advice[i].help;
    if (span_line(parser->token) == parser->stray_line)
        return;
    parser->stray_line = span_line(parser->token);
    parse_error(parser, (Diagnostic){.message = "this character has no meaning here",
                                     .span = parser->token,
                                     .help = help});
}

/* Whether a number's digits go on after a comma at `comma`. */
static bool splits_number(const char *code, int comma) {
    return comma > 0 && code[comma] == ',' && is_digit(code[comma - 1]) &&
           is_digit(code[comma + 1]);
}

static bool explain_slip(const Parser *parser, Diagnostic *diagnostic) {
    const char *code = parser->source->code;
    Span token = parser->token, previous = parser->previous;
    char first = code[token.start], before = previous.end ? code[previous.end - 1] : '\n';
    bool is_key = name_length(code + token.start) && code[token.end - 1] == '=';
    if (splits_number(code, token.start) || splits_number(code, token.start - 1)) {
        diagnostic->message = "a comma cannot stand inside a number";
        diagnostic->help = "write a decimal point, as in 5.5, and no separator in thousands: 1200";
    } else if (is_digit(first) && is_digit(before) && is_digit(code[previous.start])) {
        diagnostic->help =
            "write a number with no spaces in it, or put a comma or operator between";
    } else if (is_key && (previous.end == 0 || strchr("\n;{", before))) {
        diagnostic->help = "a variable is set with `let`, as in `let x = 1`; to carry parameters "
                           "on to a new line, end the last one with a comma";
    } else if (is_key || first == '=') {
        diagnostic->help = before == '=' ? "the key before this one has no value"
                                         : "`==` compares; `=` follows a key or `let NAME`";
    } else if (first == '*' && before == '*') {
        diagnostic->help = "a power is written with `^`";
    } else if (first == '/' &&
               (before == '/' || code[token.end] == '/' || code[token.end] == '*')) {
        diagnostic->help = "a comment starts with `#`";
    } else if (first == '~') {
        diagnostic->help = "`~` belongs to `expect`, as in `expect x ~ 1.25 m`";
    } else if (name_length(code + token.start) && previous.end && !strchr(",=+-*/^<>", before)) {
        const Symbol *symbol =
            symbol_find(parser->setup->symbols, code + token.start, token.end - token.start);
        diagnostic->help =
            symbol && symbol->is_unit
                ? "a unit follows only a number: multiply instead, as in `x * 1 m`"
                : "an operator, comma, `=` or `;` is missing; parameters are written key=value";
    } else if (is_digit(first) && name_length(code + previous.start)) {
        diagnostic->help = "an operator or `=` is missing, or this should be a name such as n1";
    }
    return diagnostic->help != NULL;
}

static bool closes_later(const char *code) {
    for (int open = 1; *code; code++) {
        if (*code == '#')
            code += strcspn(code, "\n") - 1;
        open += (*code == '(' || *code == '[') - (*code == ')' || *code == ']');
        if (!open)
            return true;
    }
    return false;
}

/* Brackets that never close would swallow every later line end, and with them every later error. */
static void forget_unclosed(Parser *parser) {
    const char *code = parser->source->code;
    while (parser->nesting && code[parser->openers[parser->nesting - 1].start] != '{')
        parser->nesting--;
}

void report_surprise(Parser *parser, Surprise surprise) {
    if (surprise.at_end && parser->setup->more_may_follow && !parser->errors) {
        parser->unfinished = parser->abandoned = true;
        return;
    }
    const char *code = parser->source->code;
    Span token = parser->token;
    Span opener = parser->nesting ? parser->openers[parser->nesting - 1] : NOWHERE;
    bool in_brackets = opener.source && code[opener.start] != '{';
    bool unclosed =
        in_brackets && (strchr(")]}", code[token.start]) || !closes_later(code + token.start));
    while (surprise.at_end && token.start && strchr(" \t\n", code[token.start - 1]))
        token.end = --token.start;
    Text message = {0};
    Diagnostic diagnostic = {.span = token};
    if (opener.source && (surprise.at_end || (unclosed && !closes_later(code + token.start)))) {
        text_format(&message, "this `%c` is never closed", code[opener.start]);
        diagnostic = (Diagnostic){.span = opener,
                                  .other = token,
                                  .other_label = "still open here",
                                  .help = "add the closing bracket"};
    } else if (surprise.expected) {
        text_format(&message, "expected %s, found %s", surprise.expected, surprise.found);
    } else {
        text_format(&message, "unexpected %s", surprise.found);
    }
    diagnostic.message = message.chars;
    if (!diagnostic.help && !explain_slip(parser, &diagnostic))
        diagnostic.help = "`help syntax` shows the form of each statement";
    if (unclosed && !diagnostic.other.source) {
        diagnostic.other = opener;
        diagnostic.other_label = "inside this bracket";
    }
    parse_error(parser, diagnostic);
    text_free(&message);
    if (unclosed)
        forget_unclosed(parser);
}
