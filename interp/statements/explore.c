/* sweep, row and write. */
#include "interp/eval/sweep.h"
#include "interp/io/files.h"
#include "interp/output/writers.h"
#include "interp/statements/statement.h"

static void run_row(Vm *vm, const Call *call) {
    if (!vm->point)
        fail(vm, call->span, "use `print` here", "`row` belongs in a sweep");
    point_row(vm, call->node->items);
}

static void run_write(Vm *vm, const Call *call) {
    const char *path = arg_text(call, "file");
    Value value = call->operand;
    if (value.type != VALUE_TABLE && value.type != VALUE_RESULT)
        fail(vm, call->node->left->span, "name a table, such as `result.history`",
             "`write` saves a table or a result, not %s", describe(vm, value));
    Text *text = scratch_text(vm);
    Event event = {EVENT_VALUE, call->span, value};
    if (has_extension(path, ".json"))
        write_json(vm, text, &event);
    else if (has_extension(path, ".md"))
        write_markdown(vm, text, &event);
    else
        write_csv(vm, text, &event);
    write_file(vm, path, text_string(text), text->length, arg_span(call, "file"));
}

static const Parameter write_parameters[] = {
    {"file", TYPE_TEXT, .need = REQUIRED,
     .help = "where to save it: CSV, unless the name ends in .json or .md"},
    {0}};

static const Field no_columns[] = {{0}};

static const TableLayout sweep_tables[] = {
    {"rows", "the swept values, then what `row` gave, then `error` if a point failed", no_columns},
    {"warned", "the first 10000 points that gave a warning, each with its first", no_columns,
     TABLE_ON_REQUEST},
    {0}};

const Statement explore_statements[] = {
    {"sweep", .help = "Runs a block for every combination of the listed values, on all cores.",
     .example = "sweep b=range(10 mm, 50 mm, 5) h=[80 mm, 100 mm] { row area=b*h }",
     .form = FREE_KEYS, .analyse = run_sweep, .tables = sweep_tables, .takes_block = true},
    {"row", .help = "Adds a row to the table of the sweep that is running.",
     .example = "row set=r.w_perm", .form = FREE_KEYS, .run = run_row},
    {"write", .help = "Saves a table, or a whole result, to a file.",
     .example = "write result.history file=\"history.csv\"", .form = OPERAND,
     .parameters = write_parameters, .run = run_write},
    {0}};
