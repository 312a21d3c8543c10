#include "grammar/unit_text.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/text.h"

/* The same letters as LETTER in lexer.l. */
static int letter_length(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return byte[0] == '_' || ((byte[0] | 0x20) >= 'a' && (byte[0] | 0x20) <= 'z');
    if (byte[0] == 0xC2)
        return byte[1] == 0xB5 ? 2 : 0;
    if (byte[0] == 0xC3)
        return byte[1] == 0x97 || byte[1] == 0xB7 ? 0 : 2;
    if (byte[0] >= 0xC4 && byte[0] <= 0xDF)
        return 2;
    if (byte[0] == 0xE2)
        return byte[1] == 0x82 ? 3 : 0;
    return byte[0] >= 0xE0 && byte[0] <= 0xED ? 3 : 0;
}

int name_length(const char *text) {
    int length = letter_length(text), more = length;
    while (more) {
        more = is_digit(text[length]) ? 1 : letter_length(text + length);
        length += more;
    }
    return length;
}

static int any_prefix(const char *text, const char *const *prefixes) {
    for (; *prefixes; prefixes++)
        if (*text == **prefixes && prefix_length(text, *prefixes))
            return (int)strlen(*prefixes);
    return 0;
}

int blank_length(const char *text) {
    static const char *const blanks[] = {" ",      "\t",     "\u00A0", "\u202F", "\u2009", "\u200A",
                                         "\u2002", "\u2003", "\u2007", "\u200B", NULL};
    int length = 0;
    for (int more; (more = any_prefix(text + length, blanks));)
        length += more;
    return length;
}

int scan_superscript(const char *text, double *power) {
    static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    if ((unsigned char)*text < 0x80)
        return 0;
    size_t sign = prefix_length(text, "⁻"), length = sign;
    double value = 0;
    for (int digit = 0; digit < COUNT_OF(digits); digit++) {
        size_t more = prefix_length(text + length, digits[digit]);
        if (more) {
            value = 10 * value + digit;
            length += more;
            digit = -1;
        }
    }
    if (length == sign)
        return 0;
    *power = sign ? -value : value;
    return (int)length;
}

static int scan_power(const char *text, double *power) {
    static const char *const minus_signs[] = {"-", "\u2212", "\u2013", NULL};
    if (*text != '^')
        return scan_superscript(text, power);
    int start = 1 + any_prefix(text + 1, minus_signs);
    if (!is_digit(text[start]))
        return 0;
    char *end;
    *power = (start > 1 ? -1 : 1) * strtod(text + start, &end);
    return (int)(end - text) - (end[-1] == '.');
}

static bool scan_product(const char *text, const Symbols *symbols, UnitText *unit, bool nested);

static bool scan_name(const char *text, const Symbols *symbols, UnitText *unit) {
    static const char *const signs[] = {"%", "°", NULL};
    const char *name = text + unit->length;
    int length = any_prefix(name, signs);
    if (!length) {
        length = name_length(name);
        const Symbol *symbol = symbol_find(symbols, name, length);
        if (unit->length && (!symbol || !symbol->is_unit || name[length] == '('))
            return false;
    }
    if (!length || unit->count == MAX_UNIT_FACTORS)
        return false;
    unit->factors[unit->count++] = (UnitFactor){unit->length, length, 1};
    unit->length += length;
    return true;
}

/* Leaves `unit` in an unfinished state on failure. */
static bool scan_factor(const char *text, const Symbols *symbols, UnitText *unit, bool nested,
                        double sign) {
    int first = unit->count;
    if (text[unit->length] == '(' && unit->length && !nested) {
        unit->length++;
        if (!scan_product(text, symbols, unit, true) || text[unit->length++] != ')')
            return false;
    } else if (!scan_name(text, symbols, unit)) {
        return false;
    }
    double power = 1;
    unit->length += scan_power(text + unit->length, &power);
    for (int i = first; i < unit->count; i++)
        unit->factors[i].power *= sign * power;
    return true;
}

static bool scan_product(const char *text, const Symbols *symbols, UnitText *unit, bool nested) {
    static const char *const joins[] = {"*", "/", "\u00B7", "\u22C5", "\u2219", "\u00D7", NULL};
    if (!scan_factor(text, symbols, unit, nested, 1))
        return false;
    for (int join; (join = any_prefix(text + unit->length, joins));) {
        UnitText longer = *unit;
        longer.length += join;
        if (!scan_factor(text, symbols, &longer, nested, text[unit->length] == '/' ? -1 : 1))
            break;
        *unit = longer;
    }
    return true;
}

bool scan_unit(const char *text, const Symbols *symbols, UnitText *unit) {
    *unit = (UnitText){0};
    if (!prefix_length(text, "1/"))
        return scan_product(text, symbols, unit, false);
    unit->length = 2;
    return scan_factor(text, symbols, unit, false, -1);
}
