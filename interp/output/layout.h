/* Columns and wrapped lines of plain text. */
#ifndef INTERP_OUTPUT_LAYOUT_H
#define INTERP_OUTPUT_LAYOUT_H

#include "grammar/text.h"

enum { LINE_WIDTH = 100 };

int width_of(const char *text);
int wider(int width, const char *text);
void add_padded(Text *out, const char *gap, const char *text, int width, bool to_right);
void end_line(Text *out); /* drops trailing spaces */

/* Later lines are indented to the width of `lead`. */
void add_wrapped(Text *out, const char *lead, const char *text);

#endif
