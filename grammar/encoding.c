#include "grammar/encoding.h"

#include <string.h>

#include "grammar/memory.h"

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

/* The characters from 0x80 up. These few tables stand in for iconv, which loads modules at run time
 * and so is unsafe in a statically linked program. Windows-1252 is Latin-1 from 0xA0 on. */
static const uint16_t CENTRAL[128] = {
    0x20AC, 0xFFFD, 0x201A, 0xFFFD, 0x201E, 0x2026, 0x2020, 0x2021, 0xFFFD, 0x2030, 0x0160, 0x2039,
    0x015A, 0x0164, 0x017D, 0x0179, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
    0xFFFD, 0x2122, 0x0161, 0x203A, 0x015B, 0x0165, 0x017E, 0x017A, 0x00A0, 0x02C7, 0x02D8, 0x0141,
    0x00A4, 0x0104, 0x00A6, 0x00A7, 0x00A8, 0x00A9, 0x015E, 0x00AB, 0x00AC, 0x00AD, 0x00AE, 0x017B,
    0x00B0, 0x00B1, 0x02DB, 0x0142, 0x00B4, 0x00B5, 0x00B6, 0x00B7, 0x00B8, 0x0105, 0x015F, 0x00BB,
    0x013D, 0x02DD, 0x013E, 0x017C, 0x0154, 0x00C1, 0x00C2, 0x0102, 0x00C4, 0x0139, 0x0106, 0x00C7,
    0x010C, 0x00C9, 0x0118, 0x00CB, 0x011A, 0x00CD, 0x00CE, 0x010E, 0x0110, 0x0143, 0x0147, 0x00D3,
    0x00D4, 0x0150, 0x00D6, 0x00D7, 0x0158, 0x016E, 0x00DA, 0x0170, 0x00DC, 0x00DD, 0x0162, 0x00DF,
    0x0155, 0x00E1, 0x00E2, 0x0103, 0x00E4, 0x013A, 0x0107, 0x00E7, 0x010D, 0x00E9, 0x0119, 0x00EB,
    0x011B, 0x00ED, 0x00EE, 0x010F, 0x0111, 0x0144, 0x0148, 0x00F3, 0x00F4, 0x0151, 0x00F6, 0x00F7,
    0x0159, 0x016F, 0x00FA, 0x0171, 0x00FC, 0x00FD, 0x0163, 0x02D9};
static const uint16_t WESTERN[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

/* Several Polish letters of Windows-1250 are symbols in Windows-1252, where no letter follows. */
static bool looks_polish(const unsigned char *bytes, size_t length) {
    for (size_t i = 0; i + 1 < length; i++)
        if (bytes[i] && strchr("\xB9\xB3\x9C\x9F\xBF\xA5\xA3\x8C\x8F\xAF", bytes[i]) &&
            (is_ascii_letter(bytes[i + 1]) || bytes[i + 1] >= 0xB9))
            return true;
    return false;
}

static void add_character(Text *out, uint32_t code) {
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4];
    for (int i = more; i > 0; i--, code >>= 6)
        bytes[i] = (unsigned char)(0x80 | (code & 0x3F));
    bytes[0] = (unsigned char)(leads[more] | code);
    text_add_bytes(out, (const char *)bytes, more + 1);
}

/* Returns the name of the code page that it guessed. */
static const char *decode_code_page(const unsigned char *bytes, size_t length, Text *out) {
    bool central = looks_polish(bytes, length);
    for (size_t i = 0; i < length; i++) {
        int high = bytes[i] - 0x80;
        if (high >= 0 && (central || high < COUNT_OF(WESTERN)))
            add_character(out, (central ? CENTRAL : WESTERN)[high]);
        else
            add_character(out, bytes[i]);
    }
    return central ? "WINDOWS-1250" : "WINDOWS-1252";
}

/* UTF-16 or UTF-32; a width of 0 is neither. */
typedef struct {
    size_t width;
    bool big_endian;
} Wide;

static Wide wide_encoding(const unsigned char *bytes, size_t length) {
    if (length >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        return (Wide){4, !bytes[0]};
    if (length >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])))
        return (Wide){2, false};
    if (length >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])))
        return (Wide){2, true};
    return (Wide){0};
}

static bool decode_wide(const unsigned char *bytes, size_t length, Wide wide, Text *out) {
    uint32_t high = 0; /* the first half of a surrogate pair */
    for (size_t at = 0; at + wide.width <= length; at += wide.width) {
        uint32_t code = 0;
        for (size_t i = 0; i < wide.width; i++)
            code = code << 8 | bytes[at + (wide.big_endian ? i : wide.width - 1 - i)];
        bool is_high = code >> 10 == 0xD800 >> 10, is_low = code >> 10 == 0xDC00 >> 10;
        if (code > 0x10FFFF || is_low != (high != 0))
            return false;
        if (!is_high)
            add_character(out, is_low ? 0x10000 + ((high & 0x3FF) << 10 | (code & 0x3FF)) : code);
        high = is_high ? code : 0;
    }
    return !high && length % wide.width == 0;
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
    Wide wide = wide_encoding(raw, length);
    bool is_plain = !wide.width && is_utf8(raw, length);
    text_add_bytes(decoded, bytes, is_plain ? length : 0);
    *code_page = is_plain || wide.width ? NULL : decode_code_page(raw, length, decoded);
    if ((wide.width && !decode_wide(raw, length, wide, decoded)) ||
        memchr(decoded->chars, '\0', decoded->length))
        return false;
    tidy(decoded);
    return true;
}
