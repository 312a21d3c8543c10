/* Joins the batches of a sweep, in order, into its tables and messages. */
#include <string.h>

#include "interp/eval/eval.h"
#include "interp/eval/sweep_parts.h"
#include "interp/output/format.h"
#include "interp/session.h"

typedef struct {
    Field *columns; /* the axes, the keys of `row` as first met, and `error` if need be */
    int count;
    int done, failed, warned, rows;
    const Batch *first_failed;
} Survey;

/* The batches are freed before the result is, so its remarks need copies that it owns. */
static void keep_remark(Vm *vm, Result *result, Remarks *remarks, const char *line) {
    if (has_remark(remarks, line))
        return;
    Value copy = retain(string_value(vm, line));
    pool_add(&result->kept, object_release, copy.object);
    remark(remarks, copy.string->chars);
}

static int column_of(Vm *vm, Survey *survey, const char *name) {
    int column = 0;
    while (column < survey->count && survey->columns[column].name != name)
        column++;
    if (column == MAX_KEYS)
        fail(vm, vm->statement, "use fewer keys", "a sweep may have at most %d columns", MAX_KEYS);
    if (column == survey->count)
        survey->columns[survey->count++].name = name;
    return column;
}

static Survey survey_batches(Vm *vm, const Sweep *sweep) {
    Survey survey = {scratch(vm, MAX_KEYS + 2, sizeof(Field))};
    for (int i = 0; i < sweep->axis_count; i++)
        column_of(vm, &survey, sweep->axes[i].name->text);
    for (const Batch *batch = sweep->batches; batch < sweep->batches + sweep->batch_count;
         batch++) {
        survey.done += batch->points_done;
        survey.warned += batch->points_warned;
        for (int i = 0; i < batch->cell_count; i++)
            column_of(vm, &survey, batch->cells[i].name);
        for (int i = 0; i < batch->outcome_count; i++) {
            survey.failed += batch->outcomes[i].error != NULL;

            survey.rows += batch->outcomes[i].warning == NULL;
        }
        if (batch->first_error && !survey.first_failed)
            survey.first_failed = batch;
    }
    return survey;
}

static void add_rows(Vm *vm, const Sweep *sweep, Survey *survey, Table *rows, Table *warned) {
    Value *cells = scratch(vm, survey->count + 1, sizeof *cells);
    int mark = vm->pool.count;
    for (const Batch *batch = sweep->batches; batch < sweep->batches + sweep->batch_count; batch++)
        for (int i = 0; i < batch->outcome_count; i++) {
            const Outcome *outcome = &batch->outcomes[i];
            const char *text = outcome->warning ? outcome->warning : outcome->error;
            Table *table = outcome->warning ? warned : rows;
            if (outcome->warning && table_rows(warned) == MAX_WARNED_ROWS)
                continue;
            for (int j = 0; j < table->column_count; j++)
                cells[j] =
                    j < sweep->axis_count ? axis_value(&sweep->axes[j], outcome->point) : NONE;
            for (int j = outcome->first_cell; j < outcome->first_cell + outcome->cell_count; j++)
                cells[column_of(vm, survey, batch->cells[j].name)] = batch->cells[j].value;
            if (text)
                cells[table->column_count - 1] = string_value(vm, text);
            for (int j = 0; j < table->column_count; j++)
                table_value(vm, table, cells[j]);
            pool_drain(vm, mark);
        }
}

static void make_tables(Vm *vm, const Sweep *sweep, Survey *survey, Result *result) {
    Field *columns = scratch(vm, sweep->axis_count + 2, sizeof *columns);
    memcpy(columns, survey->columns, sweep->axis_count * sizeof *columns);
    columns[sweep->axis_count].name = "warning";
    survey->columns[survey->count].name = survey->failed ? "error" : NULL;
    Table *rows = table_new(vm, survey->columns), *warned = table_new(vm, columns);
    table_reserve(vm, rows, (size_t)survey->rows * rows->column_count);
    add_rows(vm, sweep, survey, rows, warned);
    result_set_table(result, "rows", rows);
    result_set_table(result, "warned", warned);
}

static void replay(Vm *vm, const Batch *batch, Result *result) {
    if (!vm->units.bare.key && batch->units.bare.key)
        vm->units.bare = batch->units.bare;
    for (int i = 0; i < batch->events.count; i++) {
        Event event = batch->events.items[i];
        if (event.topic)
            report_once(vm, event.span, event.topic, event.diagnostic);
        else
            emit(vm, event);
    }
    for (int i = 0; i < batch->assumed.count; i++)
        keep_remark(vm, result, &result->assumed,
                    result->assumed.count < MAX_LISTED_ASSUMPTIONS ||
                            has_remark(&result->assumed, batch->assumed.lines[i])
                        ? batch->assumed.lines[i]
                        : "the like at other points");
}

static const char *first_failure(Vm *vm, const Sweep *sweep, const Batch *batch) {
    const Outcome *outcome = batch->outcomes;
    while (!outcome->error)
        outcome++;
    Text *place = scratch_text(vm);
    for (int i = 0; i < sweep->axis_count; i++)
        text_format(place, "%s%s=%s", i ? ", " : "", sweep->axes[i].name->text,
                    value_text(vm, axis_value(&sweep->axes[i], outcome->point)));
    return text_string(place);
}

static void summarise(Vm *vm, Result *result, const char *help, const char *message) {
    keep_remark(vm, result, &result->warnings, message);
    if (vm->point)
        point_warning(vm, message);
    emit_diagnostic(
        vm, &(Diagnostic){SEVERITY_WARNING, message, name_span(result->call->node), .help = help});
}

void gather_sweep(Vm *vm, const Sweep *sweep, Result *result) {
    Survey survey = survey_batches(vm, sweep);
    make_tables(vm, sweep, &survey, result);
    bool has_output = false;
    for (int i = 0; i < sweep->batch_count; i++) {
        replay(vm, &sweep->batches[i], result);
        has_output |= sweep->batches[i].events.count > 0;
    }
    result->is_partial = true;
    if (survey.done < sweep->point_count)
        fail_analysis(vm, vm->statement, "the rows so far are in `result`",
                      "interrupted after %d of %d points", survey.done, sweep->point_count);
    /* A shard that fails throughout may be just one corner of the whole. */
    if (survey.first_failed && survey.failed == survey.done && !vm->session->options.shard_count) {
        Diagnostic error = *survey.first_failed->first_error;
        error.note = format(vm, "every point of the sweep failed; this is the first, %s",
                            first_failure(vm, sweep, survey.first_failed));
        fail_with(vm, survey.first_failed->first_status, error);
    }
    if (survey.first_failed)
        summarise(vm, result, "the column `error` gives each reason",
                  format(vm, "%d of %d points failed; the first, %s: %s", survey.failed,
                         survey.done, first_failure(vm, sweep, survey.first_failed),
                         survey.first_failed->first_error->message));
    if (survey.warned)
        summarise(vm, result, "`print result.warned` lists them",
                  format(vm, "%d of %d points gave a warning", survey.warned, survey.done));
    if (survey.done && !survey.rows && !has_output)
        summarise(vm, result, "end its block with `row name=value ...`", "the sweep gave no rows");
}
