/* The Markdown of a literate file as HTML, with formulas and pipe tables, which cmark lacks. */
#ifndef INTERP_OUTPUT_REPORT_PROSE_H
#define INTERP_OUTPUT_REPORT_PROSE_H

#include "interp/vm.h"

/* Adds the HTML for the lines of a ```plas block. */
typedef void (*BlockWriter)(Vm *vm, Text *out, int first_line, int last_line, void *data);

/* Returns the plain text of the first heading, or NULL. */
const char *add_prose(Vm *vm, Text *out, const Source *source, BlockWriter write_block, void *data);

#endif
