/* CSV text cut into cells. */
#ifndef INTERP_IO_CSV_GRID_H
#define INTERP_IO_CSV_GRID_H

#include "interp/vm.h"

typedef struct {
    int line;
    int first, count; /* its cells; empty ones at the end are not counted */
} GridRow;

/* Empty rows and # comments are left out, and cells are trimmed and unquoted. */
typedef struct {
    char delimiter; /* ' ' for runs of blanks; 0 for a single column */
    const char **cells;
    GridRow *rows;
    int cell_count, cell_capacity, row_count, row_capacity;
    int open_quote_line; /* of a quote that is never closed */
} Grid;

const Grid *cut_grid(Vm *vm, const char *text);

static inline const char *grid_cell(const Grid *grid, int row, int column) {
    return column < grid->rows[row].count ? grid->cells[grid->rows[row].first + column] : "";
}

#endif
