/* Numbers in a CSV file, where a comma or point may mark decimals or thousands. */
#ifndef INTERP_IO_CSV_NUMBER_H
#define INTERP_IO_CSV_NUMBER_H

#include <stdbool.h>

typedef struct {
    char decimal;     /* the mark that this cell proves its file to use, or 0 */
    char doubtful;    /* the mark in a cell such as 1,200 or 1.200, or 0 */
    double value;     /* taking a doubtful mark as decimal */
    const char *rest; /* what follows: a unit, or nothing */
} CellNumber;

/* False unless the cell starts with a well-formed number. */
bool scan_cell_number(const char *cell, CellNumber *number);

#endif
