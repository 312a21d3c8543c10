#include "grammar/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "grammar/memory.h"

static void reserve(Text *text, size_t more) {
    if (text->chars && text->length + more < text->capacity)
        return;
    text->capacity = 2 * text->length + more + 128;
    text->chars = reallocate(text->chars, text->capacity);
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    reserve(text, length);
    memcpy(text->chars + text->length, bytes, length);
    text->chars[text->length += length] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_repeat(Text *text, char character, int count) {
    if (count <= 0)
        return;
    reserve(text, count);
    memset(text->chars + text->length, character, count);
    text->chars[text->length += count] = '\0';
}

void text_vformat(Text *text, const char *pattern, va_list arguments) {
    reserve(text, 128);
    va_list again;
    va_copy(again, arguments);
    size_t room = text->capacity - text->length;
    int length = vsnprintf(text->chars + text->length, room, pattern, arguments);
    if (length > 0 && (size_t)length >= room) {
        reserve(text, length);
        vsnprintf(text->chars + text->length, (size_t)length + 1, pattern, again);
    }
    va_end(again);
    text->length += length > 0 ? length : 0;
}

void text_format(Text *text, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(text, pattern, arguments);
    va_end(arguments);
}

const char *text_string(const Text *text) {
    return text->chars ? text->chars : "";
}

void text_truncate(Text *text, size_t length) {
    if (length < text->length)
        text->chars[text->length = length] = '\0';
}

void text_free(Text *text) {
    free(text->chars);
    *text = (Text){0};
}

int utf8_width(const char *bytes, size_t length) {
    int width = 0;
    for (size_t i = 0; i < length; i++)
        width += !utf8_continues(bytes[i]);
    return width;
}

size_t prefix_length(const char *text, const char *prefix) {
    size_t length = 0;
    while (prefix[length] && text[length] == prefix[length])
        length++;
    return prefix[length] ? 0 : length;
}

bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

uint32_t hash_text(const char *bytes, size_t length) {
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * 16777619U;
    return hash;
}
