/* A growing UTF-8 string. Zero-initialise it. */
#ifndef GRAMMAR_TEXT_H
#define GRAMMAR_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define VPRINTF_LIKE(position) __attribute__((format(printf, position, 0)))

typedef struct {
    char *chars;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_repeat(Text *text, char character, int count);
void text_format(Text *text, const char *pattern, ...) PRINTF_LIKE(2);
void text_vformat(Text *text, const char *pattern, va_list arguments) VPRINTF_LIKE(2);
const char *text_string(const Text *text); /* never NULL */
void text_truncate(Text *text, size_t length);
void text_free(Text *text);

static inline bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool utf8_continues(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}
int utf8_width(const char *bytes, size_t length); /* in characters */

/* NULL equals only NULL. Keys and names are too short for strcmp to pay for its call. */
static inline bool same_text(const char *a, const char *b) {
    if (a == b || !a || !b)
        return a == b;
    while (*a && *a == *b) {
        a++;
        b++;
    }
    return *a == *b;
}

size_t prefix_length(const char *text, const char *prefix);  /* 0 unless text starts with it */
bool has_extension(const char *path, const char *extension); /* in either letter case */
uint32_t hash_text(const char *bytes, size_t length);

#endif
