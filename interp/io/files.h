/* Reading and writing whole files. */
#ifndef INTERP_IO_FILES_H
#define INTERP_IO_FILES_H

#include "interp/vm.h"

/* Reads and decodes a file, or standard input for "-". Returns NULL, or what went wrong. */
const char *read_text_file(Vm *vm, const char *path, size_t limit, Text *text,
                           const char **code_page);

/* A path that a script gives at `span` is relative to that script, or failing that to here. */
const char *input_path(Vm *vm, const char *path, Span span);
const char *real_path(Vm *vm, const char *path); /* unchanged if it does not exist */

/* Replaces the file only once the new one is whole. Fails at `span`. */
void write_file(Vm *vm, const char *path, const char *bytes, size_t length, Span span);

#endif
