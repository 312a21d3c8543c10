#include "interp/output/report/tex.h"

#include <ctype.h>
#include <string.h>

#include "interp/output/report/html.h"
#include "interp/output/report/tex_symbols.h"

enum { MAX_NESTING = 50, MAX_COMMAND = 32 };

typedef struct {
    Vm *vm;
    const char *at;
    const char *fault; /* the first; the rest of the text is then skipped */
    const char *font;  /* attributes for letters, inside \mathrm and the like */
    int depth;
    bool is_display;
    bool after_operand; /* so that a minus sign is a subtraction */
} Reader;

/* One element of MathML, and how it takes scripts and spaces. */
typedef struct {
    const char *markup;
    TexClass kind;
} Atom;

static const char *read_row(Reader *reader);
static Atom read_atom(Reader *reader, bool is_argument);

static Atom give_up(Reader *reader, const char *fault) {
    reader->fault = reader->fault ? reader->fault : fault;
    reader->at = "";
    return (Atom){""};
}

static const char *leaf(Reader *reader, const char *tag, const char *attributes, const char *text,
                        size_t length) {
    Text *out = scratch_text(reader->vm);
    text_format(out, "<%s%s>", tag, attributes);
    add_html_bytes(out, text, length);
    text_format(out, "</%s>", tag);
    return out->chars;
}

static char peek(Reader *reader) {
    reader->at += strspn(reader->at, " \t\n");
    return *reader->at;
}

/* Whether the token comes next; a command must not be the start of a longer one. */
static bool sees(Reader *reader, const char *token) {
    size_t length = peek(reader) ? prefix_length(reader->at, token) : 0;
    return length && !(isalpha((unsigned char)token[length - 1]) &&
                       isalpha((unsigned char)reader->at[length]));
}

static bool takes(Reader *reader, const char *token) {
    bool seen = sees(reader, token);
    reader->at += seen ? strlen(token) : 0;
    return seen;
}

static void require(Reader *reader, const char *token) {
    if (!takes(reader, token))
        give_up(reader, format(reader->vm, "`%s` is missing", token));
}

static bool at_row_end(Reader *reader) {
    static const char *const ends[] = {"}", "&", "\\\\", "\\right", "\\end"};
    for (int i = 0; i < COUNT_OF(ends); i++)
        if (sees(reader, ends[i]))
            return true;
    return !peek(reader) || (reader->is_display && !reader->depth && sees(reader, "\\qquad"));
}

static const char *read_argument(Reader *reader) {
    if (at_row_end(reader))
        return give_up(reader, "an argument is missing").markup;
    reader->after_operand = false;
    return read_atom(reader, true).markup;
}

/* What stands in braces, as it is written. */
static const char *read_words(Reader *reader) {
    Text *words = scratch_text(reader->vm);
    require(reader, "{");
    for (int open = 0; *reader->at && (open || *reader->at != '}'); reader->at++) {
        bool is_escaped =
            *reader->at == '\\' && reader->at[1] && !isalpha((unsigned char)reader->at[1]);
        char letter = *(reader->at += is_escaped);
        if (!is_escaped && strchr("{}", letter))
            open += letter == '{' ? 1 : -1;
        else if (strchr(is_escaped ? " ,;" : " ~\n", letter))
            text_add(words, "\xC2\xA0"); /* MathML drops ordinary spaces at the ends */
        else
            text_add_bytes(words, &letter, 1);
    }
    require(reader, "}");
    return text_string(words);
}

static const char *read_name(Reader *reader) {
    const char *start = ++reader->at;
    while (isalpha((unsigned char)*reader->at) && reader->at - start < MAX_COMMAND)
        reader->at++;
    reader->at += reader->at == start && *start && !(*start & 0x80);
    return format(reader->vm, "%.*s", (int)(reader->at - start), start);
}

/* The bracket after \left, \right or \big. */
static const char *read_bracket(Reader *reader, const char *attributes) {
    if (takes(reader, "."))
        return "";
    TexSymbol symbol = {TEX_OPENER, reader->at, 1};
    if (peek(reader) == '\\')
        symbol = tex_symbol(read_name(reader));
    else if (*reader->at && strchr("()[]|/<>", *reader->at))
        reader->at++;
    else
        symbol.text = NULL;
    if (!symbol.text)
        return give_up(reader, "a bracket is missing").markup;
    return leaf(reader, "mo",
                format(reader->vm,
                       " stretchy=\"true\" symmetric=\"true\" lspace=\"0\" rspace=\"0\"%s",
                       attributes),
                symbol.text, symbol.length);
}

static const char *fenced(Reader *reader, const char *opener, const char *inside,
                          const char *closer) {
    return format(reader->vm, "<mrow><mo>%s</mo>%s<mo>%s</mo></mrow>", opener, inside, closer);
}

/* Rows parted by \\ and cells by &. `sides` gives l, c or r for each column, over and over. */
static const char *read_cells(Reader *reader, const char *sides, const char *attributes) {
    Text *table = scratch_text(reader->vm);
    text_format(table, "<mtable%s>", attributes);
    do {
        if (reader->at[0] == '[') /* extra space between rows */
            reader->at += strcspn(reader->at, "]") + (strchr(reader->at, ']') != NULL);
        if (sees(reader, "\\end"))
            break;
        text_add(table, "<mtr>");
        size_t column = 0;
        do {
            char side = sides[column++ % strlen(sides)];
            reader->after_operand = side == 'l' && column > 1 && *sides == 'r';
            const char *lead = reader->after_operand ? "<mrow></mrow>" : "";
            text_format(table, "<mtd class=\"%c\">%s%s</mtd>", side, lead, read_row(reader));
        } while (takes(reader, "&"));
        text_add(table, "</mtr>");
    } while (takes(reader, "\\\\"));
    text_add(table, "</mtable>");
    return table->chars;
}

static const char *array_sides(Reader *reader) {
    Text *sides = scratch_text(reader->vm);
    for (const char *letter = read_words(reader); *letter; letter++)
        text_add_bytes(sides, letter, strchr("lcr", *letter) != NULL);
    return sides->length ? sides->chars : "c";
}

static Atom read_environment(Reader *reader) {
    static const char aligned[] = " class=\"aligned\" displaystyle=\"true\"";
    static const struct {
        const char *name, *sides, *attributes, *opener, *closer;
    } kinds[] = {{"cases", "l", "", "{", ""},
                 {"aligned", "rl", aligned},
                 {"align", "rl", aligned},
                 {"split", "rl", aligned},
                 {"gathered", "c", aligned},
                 {"gather", "c", aligned},
                 {"equation", "c", aligned},
                 {"array", NULL, ""},
                 {"matrix", "c", ""},
                 {"pmatrix", "c", "", "(", ")"},
                 {"bmatrix", "c", "", "[", "]"},
                 {"vmatrix", "c", "", "|", "|"}};
    const char *name = read_words(reader);
    for (int i = 0; i < COUNT_OF(kinds); i++) {
        size_t length = prefix_length(name, kinds[i].name);
        if (!length || (name[length] && !same_text(name + length, "*")))
            continue;
        const char *cells = read_cells(
            reader, kinds[i].sides ? kinds[i].sides : array_sides(reader), kinds[i].attributes);
        require(reader, "\\end");
        read_words(reader);
        return (Atom){kinds[i].opener ? fenced(reader, kinds[i].opener, cells, kinds[i].closer)
                                      : cells};
    }
    return give_up(reader, format(reader->vm, "the environment `%s` is not known", name));
}

static Atom read_root(Reader *reader) {
    if (!takes(reader, "["))
        return (Atom){format(reader->vm, "<msqrt>%s</msqrt>", read_argument(reader))};
    Text *degree = scratch_text(reader->vm);
    while (!at_row_end(reader) && !sees(reader, "]"))
        text_add(degree, read_atom(reader, false).markup);
    require(reader, "]");
    return (Atom){format(reader->vm, "<mroot>%s<mrow>%s</mrow></mroot>", read_argument(reader),
                         text_string(degree))};
}

static Atom read_fenced(Reader *reader) {
    const char *opener = read_bracket(reader, "");
    reader->after_operand = false;
    const char *inside = read_row(reader);
    require(reader, "\\right");
    return (Atom){
        format(reader->vm, "<mrow>%s%s%s</mrow>", opener, inside, read_bracket(reader, ""))};
}

/* Commands that put their arguments between fixed pieces of markup. Its markup is NULL for others.
 */
static Atom read_construct(Reader *reader, const char *name) {
    static const struct {
        const char *name, *before, *after;
        enum { ONE, TWO, TWO_SWAPPED } arguments;
        TexClass kind;
    } constructs[] = {
        {"frac", "<mfrac>", "</mfrac>", TWO},
        {"dfrac", "<mfrac displaystyle=\"true\">", "</mfrac>", TWO},
        {"tfrac", "<mfrac displaystyle=\"false\">", "</mfrac>", TWO},
        {"binom", "<mrow><mo>(</mo><mfrac linethickness=\"0\">", "</mfrac><mo>)</mo></mrow>", TWO},
        {"overset", "<mover>", "</mover>", TWO_SWAPPED},
        {"stackrel", "<mover>", "</mover>", TWO_SWAPPED},
        {"underset", "<munder>", "</munder>", TWO_SWAPPED},
        {"overline", "<mrow class=\"overline\">", "</mrow>"},
        {"underline", "<mrow class=\"underline\">", "</mrow>"},
        {"overbrace", "<mover>", "<mo>⏞</mo></mover>", ONE, TEX_LARGE},
        {"underbrace", "<munder>", "<mo>⏟</mo></munder>", ONE, TEX_LARGE},
        {"boxed", "<mrow class=\"boxed\">", "</mrow>"},
        {"phantom", "<mphantom>", "</mphantom>"}};
    for (int i = 0; i < COUNT_OF(constructs); i++) {
        if (!same_text(constructs[i].name, name))
            continue;
        const char *first = read_argument(reader);
        const char *second = constructs[i].arguments == ONE ? "" : read_argument(reader);
        bool swapped = constructs[i].arguments == TWO_SWAPPED;
        return (Atom){format(reader->vm, "%s%s%s%s", constructs[i].before, swapped ? second : first,
                             swapped ? first : second, constructs[i].after),
                      constructs[i].kind};
    }
    return (Atom){NULL};
}

/* Commands that change the lettering. Its markup is NULL for others. */
static Atom read_lettering(Reader *reader, const char *name) {
    static const char upright[] = " mathvariant=\"normal\"", bold[] = " class=\"bold\"";
    static const char *const fonts[][2] = {{"mathrm", upright},
                                           {"mathsf", upright},
                                           {"mathtt", upright},
                                           {"mathit", ""},
                                           {"mathcal", ""},
                                           {"boldsymbol", bold},
                                           {"mathbf", " mathvariant=\"normal\" class=\"bold\""},
                                           {"mathbb", " mathvariant=\"normal\" class=\"bold\""}};
    const char *outer = reader->font;
    for (int i = 0; i < COUNT_OF(fonts); i++)
        if (same_text(fonts[i][0], name)) {
            reader->font = fonts[i][1];
            Atom atom = {read_argument(reader)};
            reader->font = outer;
            return atom;
        }
    if (same_text(name, "rm")) {
        reader->font = upright;
        return (Atom){"<mrow></mrow>", TEX_SPACE};
    }
    bool is_function = same_text(name, "operatorname"), is_tag = same_text(name, "tag");
    if (!is_function && !is_tag && !same_text(name, "mbox") &&
        (!prefix_length(name, "text") || same_text(name, "textstyle")))
        return (Atom){NULL};
    const char *words = is_tag
                            ? format(reader->vm, "\xE2\x80\x83\xE2\x80\x83(%s)", read_words(reader))
                            : read_words(reader);
    return (Atom){leaf(reader, is_function ? "mi" : "mtext", same_text(name, "textbf") ? bold : "",
                       words, strlen(words)),
                  is_function ? TEX_FUNCTION : TEX_LETTER};
}

static Atom symbol_atom(Reader *reader, TexSymbol symbol) {
    Vm *vm = reader->vm;
    const char *tag = "mo", *attributes = "",
               *text = format(vm, "%.*s", symbol.length, symbol.text);
    switch (symbol.kind) {
    case TEX_ACCENT:
    case TEX_WIDE_ACCENT:
        return (Atom){format(vm, "<mover accent=\"true\">%s<mo stretchy=\"%s\">%s</mo></mover>",
                             read_argument(reader), symbol.kind == TEX_ACCENT ? "false" : "true",
                             text)};
    case TEX_SPACE:
        return (Atom){format(vm, "<mspace width=\"%sem\"></mspace>", text), TEX_SPACE};
    case TEX_IGNORED:
        return (Atom){"<mrow></mrow>", TEX_SPACE};
    case TEX_SIZE: {
        TexClass side = peek(reader) && strchr("([", *reader->at) ? TEX_OPENER : TEX_CLOSER;
        return (Atom){format(vm, "<mrow>%s</mrow>",
                             read_bracket(reader, format(vm, " minsize=\"%sem\" maxsize=\"%sem\"",
                                                         text, text))),
                      side};
    }
    case TEX_LETTER:
    case TEX_UPRIGHT:
    case TEX_FUNCTION:
    case TEX_LIMIT:
        tag = "mi";
        attributes = symbol.kind == TEX_UPRIGHT ? " mathvariant=\"normal\"" : reader->font;
        break;
    case TEX_OPENER:
    case TEX_CLOSER:
        attributes = " stretchy=\"false\" lspace=\"0\" rspace=\"0\"";
        break;
    default:
        attributes = !reader->after_operand && strstr("+−±∓", text) ? " form=\"prefix\"" : "";
    }
    return (Atom){leaf(reader, tag, attributes, text, strlen(text)), symbol.kind};
}

static Atom read_command(Reader *reader) {
    const char *name = read_name(reader);
    if (same_text(name, " ") || same_text(name, "\n"))
        name = ";";
    if (same_text(name, "sqrt"))
        return read_root(reader);
    if (same_text(name, "left"))
        return read_fenced(reader);
    if (same_text(name, "middle"))
        return (Atom){read_bracket(reader, ""), TEX_OPENER};
    if (same_text(name, "begin"))
        return read_environment(reader);
    if (same_text(name, "displaystyle"))
        return (Atom){
            format(reader->vm, "<mrow displaystyle=\"true\">%s</mrow>", read_row(reader))};
    Atom atom = read_construct(reader, name);
    atom = atom.markup ? atom : read_lettering(reader, name);
    if (atom.markup)
        return atom;
    TexSymbol symbol = tex_symbol(name);
    return symbol.text ? symbol_atom(reader, symbol)
                       : give_up(reader, format(reader->vm, "`\\%s` is not known", name));
}

/* As an argument, only the first digit of a number counts: \frac12. */
static Atom read_character(Reader *reader, bool is_argument) {
    const char *start = reader->at++;
    if (isdigit((unsigned char)*start)) {
        while (!is_argument && isdigit((unsigned char)reader->at[*reader->at == '.']))
            reader->at++;
        return (Atom){leaf(reader, "mn", "", start, reader->at - start)};
    }
    while (utf8_continues(*reader->at))
        reader->at++;
    TexSymbol symbol = {TEX_LETTER, start, (int)(reader->at - start)};
    if (*start == '-' || *start == '*')
        symbol = (TexSymbol){TEX_OPERATOR, *start == '-' ? "−" : "∗", (int)strlen("−")};
    else if (*start == '~')
        symbol = tex_symbol(";");
    else if (strchr("+=<>,;:", *start) || (*start == '\xE2' && strchr("\x86\x88\x89", start[1])))
        symbol.kind = TEX_OPERATOR;
    else if (strchr("([/", *start) || (*start == '|' && !reader->after_operand))
        symbol.kind = TEX_OPENER;
    else if (strchr(")]|!.", *start))
        symbol.kind = TEX_CLOSER;
    return symbol_atom(reader, symbol);
}

static Atom read_atom(Reader *reader, bool is_argument) {
    if (++reader->depth > MAX_NESTING)
        give_up(reader, "it is nested too deeply");
    Atom atom = {"<mrow></mrow>"}; /* the base of a script that has none */
    if (takes(reader, "{")) {
        const char *font = reader->font;
        reader->after_operand = false;
        atom.markup = format(reader->vm, "<mrow>%s</mrow>", read_row(reader));
        reader->font = font;
        require(reader, "}");
    } else if (peek(reader) == '\\') {
        atom = read_command(reader);
    } else if (!strchr("^_'", peek(reader))) {
        atom = read_character(reader, is_argument);
    }
    reader->depth--;
    return atom;
}

static const char *read_scripts(Reader *reader, Atom base) {
    const char *below = NULL, *above = NULL;
    Text *primes = scratch_text(reader->vm);
    bool is_stacked = base.kind == TEX_LARGE || (base.kind == TEX_LIMIT && reader->is_display);
    if (takes(reader, "\\limits") || takes(reader, "\\nolimits"))
        is_stacked = reader->at[-(int)strlen("\\limits")] == '\\';
    while (peek(reader) && strchr("^_'", *reader->at)) {
        char sign = *reader->at++;
        const char **script = sign == '_' ? &below : &above;
        if (sign == '\'')
            text_add(primes, "′");
        else
            *script = *script ? give_up(reader, "a symbol has two scripts on one side").markup
                              : read_argument(reader);
    }
    const char *markup =
        primes->length
            ? format(reader->vm, "<mrow>%s<mo lspace=\"0.05em\" rspace=\"0\">%s</mo></mrow>",
                     base.markup, primes->chars)
            : base.markup;
    if (!below && !above)
        return markup;
    static const char *const tags[][2] = {
        {"msub", "munder"}, {"msup", "mover"}, {"msubsup", "munderover"}};
    const char *tag = tags[below && above ? 2 : above != NULL][is_stacked];
    return format(reader->vm, "<%s>%s%s%s</%s>", tag, markup, below ? below : "",
                  above ? above : "", tag);
}

static const char *read_row(Reader *reader) {
    static const char thin_space[] = "<mspace width=\"0.167em\"></mspace>";
    Text *row = scratch_text(reader->vm);
    while (!at_row_end(reader)) {
        bool after_operand = reader->after_operand;
        Atom atom = read_atom(reader, false);
        bool is_function = atom.kind == TEX_FUNCTION || atom.kind == TEX_LIMIT;
        text_add(row, is_function && after_operand ? thin_space : "");
        text_add(row, read_scripts(reader, atom));
        text_add(row, is_function && !sees(reader, "(") && !at_row_end(reader) ? thin_space : "");
        reader->after_operand =
            atom.kind == TEX_SPACE
                ? after_operand
                : atom.kind == TEX_LETTER || atom.kind == TEX_UPRIGHT || atom.kind == TEX_CLOSER;
    }
    return text_string(row);
}

/* A display breaks into separate formulas at each \qquad, so that a narrow page can wrap it. */
const char *add_formula(Vm *vm, Text *out, const char *tex, bool is_display) {
    Reader reader = {vm, tex, .font = "", .is_display = is_display};
    Text *markup = scratch_text(vm);
    text_add(markup, is_display ? "<span class=\"formula\">" : "");
    do {
        reader.after_operand = false;
        text_format(markup, "<math%s>%s</math>", is_display ? " display=\"block\"" : "",
                    read_row(&reader));
        if (is_display && sees(&reader, "\\\\"))
            text_add(markup, "</span><span class=\"formula\">");
    } while (takes(&reader, "\\qquad") || (is_display && takes(&reader, "\\\\")));
    if (peek(&reader))
        give_up(&reader,
                format(vm, "`%.*s` is out of place",
                       (int)strspn(reader.at + 1, *reader.at == '\\' ? "\\rightend" : "") + 1,
                       reader.at));
    if (!reader.fault)
        text_format(out, "%s%s", markup->chars, is_display ? "</span>" : "");
    return reader.fault;
}
