#include "interp/output/layout.h"

#include <string.h>

int width_of(const char *text) {
    return utf8_width(text, strlen(text));
}

int wider(int width, const char *text) {
    int other = width_of(text);
    return other > width ? other : width;
}

void add_padded(Text *out, const char *gap, const char *text, int width, bool to_right) {
    int padding = width - width_of(text);
    text_add(out, gap);
    text_repeat(out, ' ', to_right ? padding : 0);
    text_add(out, text);
    text_repeat(out, ' ', to_right ? 0 : padding);
}

void end_line(Text *out) {
    while (out->length && out->chars[out->length - 1] == ' ')
        text_truncate(out, out->length - 1);
    text_add(out, "\n");
}

void add_wrapped(Text *out, const char *lead, const char *text) {
    int indent = width_of(lead), column = indent;
    text_add(out, lead);
    while (*text) {
        size_t length = strcspn(text, " ");
        int width = utf8_width(text, length);
        if (column > indent && column + width > LINE_WIDTH) {
            end_line(out);
            text_repeat(out, ' ', column = indent);
        }
        length += text[length] == ' ';
        text_add_bytes(out, text, length);
        column += width + 1;
        text += length;
    }
    end_line(out);
}
