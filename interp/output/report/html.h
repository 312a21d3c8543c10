/* Pieces of the page. All text from a script or a file goes through add_html_text(). */
#ifndef INTERP_OUTPUT_REPORT_HTML_H
#define INTERP_OUTPUT_REPORT_HTML_H

#include "interp/output/event.h"

void add_html_bytes(Text *out, const char *text, size_t length);
void add_html_text(Text *out, const char *text);

/* <tag class="...">text</tag>; the class may be NULL. */
void add_element(Text *out, const char *tag, const char *class_name, const char *text);

/* An image held in the page itself, where it can run no script and clash with no other. */
void add_image(Text *out, const char *type, const char *bytes, size_t length,
               const char *description);

/* A result, table, printed line, picture or diagnostic. */
void add_event(Vm *vm, Text *out, const Event *event);

/* One line of a script, in colour. */
void add_code(Vm *vm, Text *out, const char *line, int length);

extern const char *const style_sheet[]; /* in pieces, ending with NULL */

#endif
