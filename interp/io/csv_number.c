#include "interp/io/csv_number.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/text.h"

enum { LONGEST_NUMBER = 100 };

static size_t sign_length(const char *text) {
    return *text == '-' || *text == '+'
               ? 1
               : prefix_length(text, "\u2212") + prefix_length(text, "\u2013");
}

static size_t digit_count(const char *text) {
    return strspn(text, "0123456789");
}

/* The length of a whole part in groups of three, as in 1 200 000, or 0. */
static size_t grouped_length(const char *text) {
    size_t first = digit_count(text), length = first;
    char mark = text[first];
    if (first < 1 || first > 3 || *text == '0' || !mark || !strchr(",. '", mark))
        return 0;
    while (text[length] == mark && digit_count(text + length + 1) == 3)
        length += 4;
    return length > first ? length : 0;
}

bool scan_cell_number(const char *cell, CellNumber *number) {
    *number = (CellNumber){0};
    const char *start = cell + sign_length(cell), *end = start + digit_count(start);
    char grouping = grouped_length(start) ? *end : '\0';
    const char *grouped_end = start + grouped_length(start);
    bool has_fraction =
        grouping && (*grouped_end == ',' || *grouped_end == '.') && is_digit(grouped_end[1]);
    if ((grouping == ',' || grouping == '.') && grouped_end == end + 4 && !has_fraction) {
        number->doubtful = (*grouped_end | 0x20) == 'e' ? '\0' : grouping;
        grouping = '\0';
    }
    end = grouping ? grouped_end : end;
    const char *mark = (*end == ',' || *end == '.') && *end != grouping ? end : NULL;
    end += mark ? 1 + digit_count(mark + 1) : 0;
    if (end - start <= (mark != NULL) || end - start > LONGEST_NUMBER)
        return false;
    if (!number->doubtful)
        number->decimal = mark ? *mark : grouping == ',' ? '.' : grouping == '.' ? ',' : '\0';
    char plain[LONGEST_NUMBER + 16], *out = plain;
    *out++ = start > cell && *cell != '+' ? '-' : '+';
    for (const char *at = start; at < end; at++)
        if (is_digit(*at) || at == mark)
            *out++ = at == mark ? '.' : *at;
    const char *power = (*end | 0x20) == 'e' ? end + 1 + sign_length(end + 1) : "";
    if (is_digit(*power) && digit_count(power) <= 4) {
        *out++ = 'e';
        *out++ = power > end + 1 && end[1] != '+' ? '-' : '+';
        for (end = power; is_digit(*end);)
            *out++ = *end++;
    }
    *out = '\0';
    number->value = strtod(plain, NULL);
    number->rest = end + strspn(end, " ");
    return true;
}
