/* The listener that writes results to standard output and all else to standard error. */
#ifndef INTERP_OUTPUT_CONSOLE_H
#define INTERP_OUTPUT_CONSOLE_H

#include "interp/output/event.h"

void console_receive(Vm *vm, const Event *event, void *data);
void console_report(const Diagnostic *diagnostic, bool color);

#endif
