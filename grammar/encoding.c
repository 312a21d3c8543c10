#include "grammar/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

static bool is_utf8(const unsigned char *bytes, size_t length) {
    for (size_t i = 0; i < length;) {
        unsigned lead = bytes[i++];
        if (lead < 0x80)
            continue;
        size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
        if (lead < 0xC2 || lead > 0xF4 || i + more > length)
            return false;
        /* These second bytes would give an overlong form, a surrogate or too large a code. */
        if ((lead == 0xE0 && bytes[i] < 0xA0) || (lead == 0xED && bytes[i] > 0x9F) ||
            (lead == 0xF0 && bytes[i] < 0x90) || (lead == 0xF4 && bytes[i] > 0x8F))
            return false;
        while (more--)
            if (!utf8_continues((char)bytes[i++]))
                return false;
    }
    return true;
}

static bool is_ascii_letter(unsigned char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* Several Polish letters of Windows-1250 are symbols in Windows-1252, where no letter follows. */
static const char *guess_code_page(const unsigned char *bytes, size_t length) {
    for (size_t i = 0; i + 1 < length; i++)
        if (bytes[i] && strchr("\xB9\xB3\x9C\x9F\xBF\xA5\xA3\x8C\x8F\xAF", bytes[i]) &&
            (is_ascii_letter(bytes[i + 1]) || bytes[i + 1] >= 0xB9))
            return "WINDOWS-1250";
    return "WINDOWS-1252";
}

static const char *wide_encoding(const unsigned char *bytes, size_t length) {
    if (length >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    if (length < 2)
        return NULL;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

static bool convert(const char *encoding, const char *bytes, size_t length, Text *out) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *input = (char *)bytes;
    bool valid = true;
    while (length && valid) {
        char buffer[4096], *end = buffer;
        size_t room = sizeof buffer;
        bool stuck = iconv(converter, &input, &length, &end, &room) == (size_t)-1 && errno != E2BIG;
        text_add_bytes(out, buffer, end - buffer);
        if (stuck && prefix_length(encoding, "UTF")) {
            valid = false;
        } else if (stuck) { /* a byte that the code page leaves undefined */
            text_add(out, "\uFFFD");
            input++;
            length--;
        }
    }
    iconv_close(converter);
    return valid;
}

static void tidy(Text *text) {
    size_t kept = 0, length = text->length;
    if (length && text->chars[length - 1] == '\x1A') /* the end mark of DOS */
        length--;
    for (size_t i = prefix_length(text->chars, "\uFEFF"); i < length; i++) {
        char byte = text->chars[i];
        if (byte != '\r')
            text->chars[kept++] = byte;
        else if (text->chars[i + 1] != '\n')
            text->chars[kept++] = '\n';
    }
    text_truncate(text, kept);
}

bool decode_text(const char *bytes, size_t length, Text *decoded, const char **code_page) {
    const unsigned char *raw = (const unsigned char *)bytes;
    const char *encoding = wide_encoding(raw, length);
    *code_page = NULL;
    if (!encoding && !is_utf8(raw, length))
        encoding = *code_page = guess_code_page(raw, length);
    text_add_bytes(decoded, bytes, encoding ? 0 : length);
    if ((encoding && !convert(encoding, bytes, length, decoded)) ||
        memchr(decoded->chars, '\0', decoded->length))
        return false;
    tidy(decoded);
    return true;
}
