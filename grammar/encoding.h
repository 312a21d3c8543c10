/* Turns a file's bytes, however an editor or spreadsheet saved them, into UTF-8 with \n ends. */
#ifndef GRAMMAR_ENCODING_H
#define GRAMMAR_ENCODING_H

#include "grammar/text.h"

/* False when the bytes are not text. `code_page` gets the guess for a file that is not Unicode,
 * and otherwise NULL. */
bool decode_text(const char *bytes, size_t length, Text *decoded, const char **code_page);

#endif
