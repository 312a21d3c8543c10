/* The output formats. Each appends the text for a value or print event. */
#ifndef INTERP_OUTPUT_WRITERS_H
#define INTERP_OUTPUT_WRITERS_H

#include "interp/output/event.h"
#include "interp/output/format.h"

void write_text(Vm *vm, Text *out, const Event *event);
void write_markdown(Vm *vm, Text *out, const Event *event);
void write_csv(Vm *vm, Text *out, const Event *event);
void write_json(Vm *vm, Text *out, const Event *event);

/* What a print event says, with no line end; tables and results in it are only named. */
const char *printed_line(Vm *vm, const List *items);

/* The table or result that the event shows on its own, or none. */
Value lone_block(const Event *event);

#endif
