/* The TeX commands that stand for one symbol. */
#ifndef INTERP_OUTPUT_REPORT_TEX_SYMBOLS_H
#define INTERP_OUTPUT_REPORT_TEX_SYMBOLS_H

#include "grammar/text.h"

typedef enum {
    TEX_LETTER,
    TEX_UPRIGHT,
    TEX_OPERATOR,
    TEX_OPENER,
    TEX_CLOSER,
    TEX_FUNCTION,
    TEX_LIMIT, /* a function with its scripts beneath it */
    TEX_LARGE, /* a sum or product, likewise */
    TEX_INTEGRAL,
    TEX_ACCENT,
    TEX_WIDE_ACCENT,
    TEX_SPACE, /* the text is its width in ems */
    TEX_SIZE,  /* of the bracket that follows, likewise */
    TEX_IGNORED,
    TEX_UNKNOWN
} TexClass;

typedef struct {
    TexClass kind;
    const char *text;
    int length;
} TexSymbol;

/* The name has no backslash. */
TexSymbol tex_symbol(const char *name);

#endif
