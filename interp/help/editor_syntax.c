#include "interp/help/editor_syntax.h"

const char *editor_syntax(Vm *vm, const char *editor) {
    fail(vm, NOWHERE, NULL, "there is no syntax file for `%s`", editor);
}
