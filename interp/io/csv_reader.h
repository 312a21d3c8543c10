/* CSV files, as spreadsheets and instruments save them. docs/data-files.md gives the rules. */
#ifndef INTERP_IO_CSV_READER_H
#define INTERP_IO_CSV_READER_H

#include "interp/values/table.h"

/* Both fail at `span`, naming the file's line. `path` is as the script wrote it. */
Table *read_csv(Vm *vm, const char *path, Span span);
Table *parse_csv(Vm *vm, const char *name, const char *text, Span span);

#endif
