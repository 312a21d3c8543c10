/* What an analysis gives: named values and tables, a verdict, assumptions and warnings.
 * The names are those of the statement's table; whatever is not set reads as none. */
#ifndef INTERP_VALUES_RESULT_H
#define INTERP_VALUES_RESULT_H

#include <pthread.h>

#include "interp/model.h"
#include "interp/values/table.h"
#include "interp/vm.h"

typedef enum {
    TABLE_SHOWN,     /* printed with the result, abridged on screen when long */
    TABLE_LISTED,    /* only named on screen, but whole in JSON and CSV */
    TABLE_ON_REQUEST /* computed and printed only when a script reads it */
} TableDisplay;

/* Lists of these end with {0}. */
typedef struct {
    const char *name;
    const char *meaning;
    const Field *columns;
    TableDisplay display;
} TableLayout;

typedef void (*TableFiller)(Vm *vm, Table *table, const void *data);

typedef struct {
    bool is_set;
    Value value;
} ResultValue;

typedef struct {
    Table *table;
    TableFiller fill; /* until it has run */
    const void *data;
} ResultTable;

typedef struct {
    const char **lines;
    int count, capacity;
} Remarks;

struct Result {
    Object object;
    const Call *call; /* the statement that made it */
    Model model;      /* as it was then */
    const char *method, *verdict;
    int value_count, table_count;
    ResultValue *values; /* in the order of call->statement->values */
    ResultTable *tables;
    Remarks assumed, warnings, notes;
    bool is_partial; /* set it before failing, and what there is so far is kept and printed */
    Pool kept;       /* all that the analysis allocated */
    pthread_mutex_t filling;
    int cursor; /* where the last name was found: values are mostly set in order */
};

/* Numbers are SI and take the field's measure. A NaN fails the analysis, except in
 * result_optional(), which leaves the value unset and so off the screen. */
void result_number(Vm *vm, Result *result, const char *name, double number);
void result_optional(Vm *vm, Result *result, const char *name, double number);
void result_text(Vm *vm, Result *result, const char *name, const char *text);
void result_flag(Vm *vm, Result *result, const char *name, bool truth);
void result_value(Vm *vm, Result *result, const char *name, Value value); /* NONE prints "none" */

/* The line printed first. {name} stands for one of the result's values, with its unit. */
void result_verdict(Vm *vm, Result *result, const char *pattern, ...) PRINTF_LIKE(3);

/* A sentence printed under the values: standing, scope, how to read them. It may hold {name}. */
void result_note(Vm *vm, Result *result, const char *pattern, ...) PRINTF_LIKE(3);

/* Lists an assumption in the result being computed, once however often it is made. */
void assume(Vm *vm, const char *pattern, ...) PRINTF_LIKE(2);

/* An empty table to fill now. */
Table *result_table(Vm *vm, Result *result, const char *name);

/* A table filled when it is first read. `data` may point to anything that the analysis got from
 * scratch(), defer() or the model, all of which the result keeps alive; not to its stack. */
void result_lazy_table(Vm *vm, Result *result, const char *name, TableFiller fill,
                       const void *data);

/* For the interpreter and output. */
Result *result_new(Vm *vm, const Call *call);
void result_set_table(Result *result, const char *name, Table *table);
Table *result_table_at(Vm *vm, Result *result, int index); /* NULL when it does not apply */
bool result_get(Vm *vm, Result *result, const char *name, Value *value); /* false: no such name */
bool has_remark(const Remarks *remarks, const char *line);
void remark(Remarks *remarks, const char *line); /* the line must outlive the result */
const TableLayout *result_layout(const Result *result, const char *name); /* or NULL */
const char *result_title(const Result *result);                           /* "dynamic", "sweep" */

/* The table itself, or a sweep's rows; NULL for any other value. */
Table *as_table(Vm *vm, Value value);

#endif
