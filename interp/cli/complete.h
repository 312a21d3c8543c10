/* Tab completion. */
#ifndef INTERP_CLI_COMPLETE_H
#define INTERP_CLI_COMPLETE_H

#include "interp/vm.h"

/* Offers each word that may stand at `line + start` and begins as the text there does. A key
 * ends with `=`, and a function with `(`. The word being typed ends the line. */
void complete(Vm *vm, const char *line, int start, void (*offer)(const char *word, void *data),
              void *data);

#endif
