#include "interp/io/csv_reader.h"

#include <math.h>
#include <string.h>

#include "interp/io/csv_grid.h"
#include "interp/io/csv_number.h"
#include "interp/io/files.h"
#include "interp/session.h"

enum { MAX_CSV_BYTES = 128 << 20, MAX_COLUMNS = 1000, MAX_HEADING_ROWS = 20 };

typedef struct {
    Vm *vm;
    const char *name;
    Span span;
    const Grid *grid;
    int header, unit_row; /* -1 for none */
    int first_row, width;
    char decimal; /* 0 when nothing in the file settles it */
} Reader;

static noreturn void fail_at(const Reader *reader, int row, const char *help, const char *cause) {
    fail(reader->vm, reader->span, help, "%s, line %d: %s", reader->name,
         reader->grid->rows[row].line, cause);
}

/* Whether the whole text spells a unit that is defined. */
static bool known_unit(const Reader *reader, const char *text, Unit *unit) {
    const Session *session = reader->vm->session;
    UnitText spelling;
    if (!scan_unit(text, &session->symbols, &spelling) || text[spelling.length])
        return false;
    for (int i = 0; i < spelling.count; i++) {
        UnitFactor factor = spelling.factors[i];
        const Symbol *symbol = symbol_find(&session->symbols, text + factor.start, factor.length);
        if (!symbol || !meaning_of(session, symbol)->unit)
            return false;
    }
    *unit = resolve_unit(reader->vm, text, &spelling, reader->span);
    unit->name = text;
    return true;
}

static bool is_number(const Reader *reader, const char *cell, CellNumber *number, Unit *unit) {
    *unit = (Unit){0};
    return scan_cell_number(cell, number) &&
           (!*number->rest || known_unit(reader, number->rest, unit));
}

static int numbers_in(const Reader *reader, int row) {
    int count = 0;
    for (int i = 0; i < reader->grid->rows[row].count; i++)
        count += is_number(reader, grid_cell(reader->grid, row, i), &(CellNumber){0}, &(Unit){0});
    return count;
}

/* What stands in the brackets that end the text, or NULL. */
static const char *bracketed(Vm *vm, const char *text, size_t *before) {
    size_t length = strlen(text);
    const char *open = length && text[length - 1] == ']'   ? strrchr(text, '[')
                       : length && text[length - 1] == ')' ? strchr(text, '(')
                                                           : NULL;
    *before = open ? (size_t)(open - text) : length;
    return open ? format(vm, "%.*s", (int)(length - *before - 2), open + 1) : NULL;
}

static bool means_no_unit(const char *text) {
    return !*text || same_text(text, "-") || same_text(text, "1") || same_text(text, "\u2013");
}

static bool is_unit_row(const Reader *reader, int row) {
    for (int i = 0; i < reader->grid->rows[row].count; i++) {
        const char *cell = grid_cell(reader->grid, row, i);
        size_t before;
        bool is_bracketed = bracketed(reader->vm, cell, &before) && !before;
        if (!is_bracketed && !means_no_unit(cell) && !known_unit(reader, cell, &(Unit){0}))
            return false;
    }
    return true;
}

/* Where some columns are texts, rows with no number at all may be data too. The header is then the
 * highest row that is as wide as any, with no empty row between it and the numbers. */
static int header_above_texts(const Grid *grid, int first_numbers) {
    int header = first_numbers - 1;
    for (int row = header - 1; row >= 0 && grid->rows[row].line + 1 == grid->rows[row + 1].line;
         row--)
        if (grid->rows[row].count >= grid->rows[header].count)
            header = row;
    return header;
}

/* The header is the last row above the numbers, but for a row of units; higher ones are a title. */
static void find_header(Reader *reader) {
    const Grid *grid = reader->grid;
    int first = 0, last = grid->row_count < MAX_HEADING_ROWS ? grid->row_count : MAX_HEADING_ROWS;
    while (first < last && !numbers_in(reader, first))
        first++;
    bool has_units = first >= 2 && first < last && is_unit_row(reader, first - 1) &&
                     grid->rows[first - 2].count >= grid->rows[first - 1].count;
    reader->unit_row = has_units ? first - 1 : -1;
    reader->header = first - 1 - has_units;
    if (first && !has_units &&
        (first == last || numbers_in(reader, first) < grid->rows[first].count))
        reader->header = header_above_texts(grid, first);
    reader->first_row = reader->header + 1 + has_units;
    reader->width = grid->rows[reader->header < 0 ? 0 : reader->header].count;
    if (reader->width > MAX_COLUMNS)
        fail_at(reader, 0, "put each quantity in a column, and each reading in a row",
                "there are more than 1000 columns");
}

static void find_decimal_mark(Reader *reader) {
    const Grid *grid = reader->grid;
    int proof = 0;
    for (int row = reader->first_row; row < grid->row_count; row++)
        for (int i = 0; i < grid->rows[row].count; i++) {
            CellNumber number;
            if (!is_number(reader, grid_cell(grid, row, i), &number, &(Unit){0}) || !number.decimal)
                continue;
            if (reader->decimal && reader->decimal != number.decimal)
                fail_at(reader, row, "use one decimal mark throughout",
                        format(reader->vm, "`%s` has another decimal mark than line %d",
                               grid_cell(grid, row, i), proof));
            reader->decimal = number.decimal;
            proof = grid->rows[row].line;
        }
}

/* 1,200 or 1.200: other cells decide, or else the custom that goes with the delimiter. */
static bool reads_as_decimal(const Reader *reader, char mark) {
    if (reader->decimal)
        return mark == reader->decimal;
    return mark == (reader->grid->delimiter == ';' ? ',' : '.');
}

static Value cell_value(const Reader *reader, int row, int column, Unit unit) {
    Vm *vm = reader->vm;
    const char *cell = grid_cell(reader->grid, row, column);
    CellNumber number;
    Unit own;
    if (!*cell)
        return NONE;
    if (!is_number(reader, cell, &number, &own))
        return string_value(vm, cell + (*cell == '\'' && cell[1] && strchr("=+-@", cell[1])));
    if (number.doubtful && !reads_as_decimal(reader, number.doubtful))
        fail_at(reader, row, "save the file with no separators in thousands, and one decimal mark",
                format(vm, "`%s` could have decimals or thousands", cell));
    if (own.name && unit.name && !same_dimension(own.dimension, unit.dimension))
        fail_at(reader, row, "correct the cell or the header",
                format(vm, "`%s` is not in %s", cell, unit.name));
    unit = own.name ? own : unit;
    Value value = {VALUE_QUANTITY, unit.dimension,
                   .number = number.value * (unit.name ? unit.factor : 1)};
    if (!isfinite(value.number))
        fail_at(reader, row, "correct the cell", format(vm, "`%s` is too large", cell));
    return value;
}

/* A heading that no script could write after a dot has its other characters turned into _. */
static const char *column_name(Vm *vm, const char *heading, size_t length, int column) {
    Text *name = scratch_text(vm);
    for (size_t i = 0; i < length;) {
        size_t part = name->length ? strspn(heading + i, "0123456789") : 0;
        part += name_length(heading + i + part);
        text_add(name, part && name->length ? "_" : "");
        text_add_bytes(name, heading + i, part);
        i += part ? part : 1;
    }
    return name->length ? name->chars : format(vm, "c%d", column + 1);
}

static Unit heading_unit(const Reader *reader, int row, const char *text) {
    Unit unit = {0};
    if (!text || means_no_unit(text) || known_unit(reader, text, &unit))
        return unit;
    Vm *vm = reader->vm;
    Suggestion nearest = {text};
    suggest_unit(vm, &nearest);
    fail_at(reader, row,
            did_you_mean(vm, &nearest,
                         "brackets in a header hold the column's unit; `help units` lists them"),
            format(vm, "unknown unit `%s`", text));
}

static Field *read_header(const Reader *reader, Unit *units) {
    Vm *vm = reader->vm;
    Field *columns = scratch(vm, reader->width + 1, sizeof *columns);
    for (int i = 0; i < reader->width; i++) {
        const char *heading = reader->header < 0 ? "" : grid_cell(reader->grid, reader->header, i);
        size_t length, before;
        units[i] = heading_unit(reader, reader->header, bracketed(vm, heading, &length));
        if (reader->unit_row >= 0) {
            const char *cell = grid_cell(reader->grid, reader->unit_row, i),
                       *inner = bracketed(vm, cell, &before);
            units[i] = units[i].name ? units[i]
                                     : heading_unit(reader, reader->unit_row,
                                                    inner && !before ? inner : cell);
        }
        columns[i].name = column_name(vm, heading, length, i);
        for (int j = 0; j < i; j++)
            if (same_text(columns[j].name, columns[i].name))
                fail_at(reader, reader->header, "rename one of them",
                        format(vm, "two columns are named `%s`", columns[i].name));
    }
    return columns;
}

static void warn_of_texts_among_numbers(const Reader *reader, const Table *table, int column) {
    int numbers = 0, texts = 0, first_text = 0;
    for (int row = table_rows(table) - 1; row >= 0; row--) {
        ValueType type = table_cell(table, row, column).type;
        numbers += type == VALUE_QUANTITY;
        texts += type == VALUE_STRING;
        first_text = type == VALUE_STRING ? reader->first_row + row : first_text;
    }
    if (texts && numbers >= texts)
        warn(reader->vm, reader->span, "correct the cell, or leave it empty",
             "%s, line %d: `%s` is not a number, and is read as a text", reader->name,
             reader->grid->rows[first_text].line, grid_cell(reader->grid, first_text, column));
}

Table *parse_csv(Vm *vm, const char *name, const char *text, Span span) {
    Reader reader = {vm, name, span, cut_grid(vm, text)};
    const Grid *grid = reader.grid;
    if (grid->open_quote_line)
        fail(vm, span, "close it, and write a quote inside a cell as \"\"",
             "%s, line %d: a quote is never closed", name, grid->open_quote_line);
    if (!grid->row_count)
        fail(vm, span, "it needs a header and a row for each reading", "%s is empty", name);
    find_header(&reader);
    find_decimal_mark(&reader);
    Unit *units = scratch(vm, reader.width, sizeof *units);
    Table *table = table_new(vm, read_header(&reader, units));
    for (int row = reader.first_row, mark = vm->pool.count; row < grid->row_count; row++) {
        if (grid->rows[row].count > reader.width)
            fail_at(&reader, row,
                    grid->delimiter == ','
                        ? "with decimal commas, separate the columns by semicolons"
                        : "give every column a heading",
                    format(vm, "there are %d cells, but the table has %d column%s",
                           grid->rows[row].count, reader.width, reader.width == 1 ? "" : "s"));
        for (int i = 0; i < reader.width; i++)
            table_value(vm, table, cell_value(&reader, row, i, units[i]));
        pool_drain(vm, mark);
    }
    for (int i = 0; i < reader.width; i++)
        warn_of_texts_among_numbers(&reader, table, i);
    return table;
}

Table *read_csv(Vm *vm, const char *path, Span span) {
    Text *text = scratch_text(vm);
    const char *found = input_path(vm, path, user_span(vm, span)), *code_page;
    const char *problem = read_text_file(vm, found, MAX_CSV_BYTES, text, &code_page);
    if (problem)
        fail(vm, span, "a path is relative to the script; a workbook must be saved as CSV",
             "cannot read `%s`: %s", found, problem);
    if (code_page)
        note(vm, span, "`%s` is not UTF-8, so its letters were read as %s", path, code_page);
    return parse_csv(vm, path, text_string(text), span);
}
