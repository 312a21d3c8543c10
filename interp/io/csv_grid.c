#include "interp/io/csv_grid.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLED_ROWS = 200 };

static const char *line_after(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

static bool is_skipped(const char *line) {
    line += blank_length(line);
    /* A spreadsheet's #DIV/0! is a cell, not a comment. */
    return *line == '\n' || (*line == '#' && strchr("# \t\n", line[1]));
}

/* Moves past one row, which in quotes may span lines, and says whether the delimiter divides it.
 * Blanks count only before a number, and a quote inside a word is an inch mark. */
static bool skip_row(const char **text, char delimiter) {
    const char *start = *text + blank_length(*text), *at = start;
    bool quoted = false, divided = false;
    for (; *at && (quoted || *at != '\n'); at++) {
        if (*at == '"' && (quoted || at == start || strchr(";\t|, \"", at[-1])))
            quoted = !quoted;
        divided |=
            !quoted && *at == delimiter && (delimiter != ' ' || strspn(at + 1, "0123456789+-."));
    }
    *text = line_after(at);
    return divided;
}

/* The first candidate that most rows have. A comma comes late, as it may be a decimal one. */
static char guess_delimiter(const char *text) {
    for (const char *candidate = ";\t|, "; *candidate; candidate++) {
        int rows = 0, having = 0;
        for (const char *at = text; *at && rows < SAMPLED_ROWS;) {
            if (is_skipped(at)) {
                at = line_after(at);
                continue;
            }
            having += skip_row(&at, *candidate);
            rows++;
        }
        if (having && 2 * having >= rows)
            return *candidate;
    }
    return 0;
}

static int padding(const char *text, char delimiter) {
    int length = blank_length(text);
    const char *tab = delimiter == '\t' ? memchr(text, '\t', length) : NULL;
    return tab ? (int)(tab - text) : length;
}

typedef struct {
    const char *in;
    char *out;
    int line;
} Cursor;

static void cut_cell(Grid *grid, Cursor *cursor) {
    const char *in = cursor->in + padding(cursor->in, grid->delimiter);
    char *out = cursor->out;
    if (*in == '"') {
        int opened = cursor->line;
        for (in++; *in && (*in != '"' || *++in == '"'); in++) {
            cursor->line += *in == '\n';
            *out++ = *in == '\n' ? ' ' : *in;
        }
        grid->open_quote_line = !*in && in[-1] != '"' ? opened : 0;
    }
    char *end = out;
    while (*in && *in != '\n' && *in != grid->delimiter) {
        int blank = padding(in, grid->delimiter);
        *out++ = blank ? ' ' : *in;
        end = blank ? end : out;
        in += blank ? blank : 1;
    }
    *end = '\0';
    grid->cells = grow(grid->cells, grid->cell_count, &grid->cell_capacity, sizeof(char *));
    grid->cells[grid->cell_count++] = cursor->out + strspn(cursor->out, " ");
    cursor->in = in;
    cursor->out = end + 1;
}

static void cut_row(Grid *grid, Cursor *cursor) {
    GridRow row = {cursor->line, grid->cell_count};
    do {
        cut_cell(grid, cursor);
        if (*grid->cells[grid->cell_count - 1])
            row.count = grid->cell_count - row.first;
    } while (*cursor->in && *cursor->in != '\n' && *++cursor->in);
    grid->cell_count = row.first + row.count;
    grid->rows = grow(grid->rows, grid->row_count, &grid->row_capacity, sizeof row);
    grid->rows[grid->row_count] = row;
    grid->row_count += row.count > 0;
}

static void free_grid(void *data) {
    Grid *grid = data;
    free(grid->cells);
    free(grid->rows);
}

const Grid *cut_grid(Vm *vm, const char *text) {
    Grid *grid = scratch(vm, 1, sizeof *grid);
    defer(vm, free_grid, grid);
    Cursor cursor = {text, scratch(vm, strlen(text) + 2, 1), 1};
    if (prefix_length(text, "sep=") && text[4] && text[4] != '\n') { /* Excel's own hint */
        grid->delimiter = text[4];
        cursor = (Cursor){line_after(text), cursor.out, 2};
    } else {
        grid->delimiter = guess_delimiter(text);
    }
    for (; *cursor.in; cursor.in = line_after(cursor.in), cursor.line++)
        if (!is_skipped(cursor.in))
            cut_row(grid, &cursor);
    return grid;
}
