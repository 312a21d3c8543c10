/* Help and the reference page, both made from the statement tables. */
#ifndef INTERP_HELP_HELP_H
#define INTERP_HELP_HELP_H

#include "interp/call.h"

/* Fails at `span` for an unknown topic. */
const char *help_text(Vm *vm, const char *topic, Span span);
const char *help_topic_at(int index); /* those that are not statements; NULL past the last */
const char *reference_page(Vm *vm);

/* describe.c: tables of text for either to lay out. Each is NULL when it would be empty. */
const char *statement_synopsis(Vm *vm, const Statement *statement);
Table *parameter_table(Vm *vm, const Statement *statement);
Table *result_field_table(Vm *vm, const Statement *statement);
Table *function_table(Vm *vm);
const char *unit_list(Vm *vm, Measure measure);
const Node *template_at(Vm *vm, int index);
const char *definition_text(Vm *vm, const Node *definition); /* its comment and heading */

#endif
