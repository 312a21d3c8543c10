/* Syntax files for editors, made from the statement tables. */
#ifndef INTERP_HELP_EDITOR_SYNTAX_H
#define INTERP_HELP_EDITOR_SYNTAX_H

#include "interp/vm.h"

/* Fails unless the editor is "vim" or "textmate". */
const char *editor_syntax(Vm *vm, const char *editor);

#endif
