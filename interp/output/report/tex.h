/* Formulas: the usual part of TeX, as the MathML that browsers typeset by themselves. */
#ifndef INTERP_OUTPUT_REPORT_TEX_H
#define INTERP_OUTPUT_REPORT_TEX_H

#include "interp/vm.h"

/* Returns NULL, or what is wrong with the formula; it then adds nothing. */
const char *add_formula(Vm *vm, Text *out, const char *tex, bool is_display);

#endif
