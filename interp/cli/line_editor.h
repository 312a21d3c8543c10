/* Lines from a terminal, through readline, with history and completion. One at a time. */
#ifndef INTERP_CLI_LINE_EDITOR_H
#define INTERP_CLI_LINE_EDITOR_H

#include "interp/vm.h"

typedef enum { LINE_READ, LINE_CANCELLED, LINE_END_OF_INPUT } LineOutcome;

void editor_open(Vm *vm);
LineOutcome editor_read(const char *prompt, Text *entry); /* appends the line and a line end */
void editor_close(void);

#endif
