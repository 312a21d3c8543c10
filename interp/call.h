/* Statement tables, and a statement's arguments once they have been checked against its table.
 * The table alone drives checking, suggestions, help, completion and the reference page. */
#ifndef INTERP_CALL_H
#define INTERP_CALL_H

#include "interp/values/result.h"

typedef enum {
    TYPE_QUANTITY, /* of the parameter's measure; arg_number() */
    TYPE_INTEGER,  /* arg_integer() */
    TYPE_FLAG,     /* true or false; arg_flag() */
    TYPE_CHOICE,   /* one of `choices`, the first by default; arg_choice(), arg_text() */
    TYPE_TEXT,     /* arg_text() */
    TYPE_NAME,     /* of a node, member, section, material or column; model_lookup(), arg_text() */
    TYPE_NAMES,    /* one name or a list of them; arg_list() gives strings */
    TYPE_PLACE,    /* a node's name or a length; model_lookup() or arg_length() */
    TYPE_NUMBERS,  /* a list of quantities of the measure; arg_list() */
    TYPE_ROWS,     /* a list of tuples shaped as `columns`, or a table; arg_list() */
    TYPE_GROUPS,   /* a list of such lists; arg_list() */
    TYPE_FILE,     /* a CSV file, read at once into rows shaped as `columns`; arg_list() */
    TYPE_VALUE     /* anything; argument()->value */
} ParameterType;

typedef enum { OPTIONAL, REQUIRED, DEFAULTED /* to `fallback` */ } Need;
typedef enum { ANY_SIGN, POSITIVE, NOT_NEGATIVE, NOT_ZERO } Sign;

/* Lists of these end with {0}. */
typedef struct {
    const char *key;
    ParameterType type;
    Measure measure;
    Need need;
    Sign sign;
    const char *help;
    double fallback;            /* SI */
    double least, most;         /* inclusive, SI; they apply when least < most */
    const char *const *choices; /* ends with NULL */
    const Field *columns;       /* a MEASURE_TEXT column holds names */
} Parameter;

#define CHOICES(...)                                                                               \
    .choices = (const char *const[]) {                                                             \
        __VA_ARGS__, NULL                                                                          \
    }

/* What may follow the keyword and kind, before the parameters. */
typedef enum {
    NO_NAME,
    OPTIONAL_NAME,
    REQUIRED_NAME,
    OPERAND,         /* an expression, as in `write r.history`; call->operand */
    NAME_OR_OPERAND, /* optional: a word is a name, and `r.history` an operand */
    FREE_KEYS        /* any keys at all, left unevaluated in call->node */
} Form;

/* One keyword with one kind. Each file under statements/ exports arrays of these, ending with {0},
 * as `const Statement some_name[] = {`; the build finds them. */
typedef struct Statement {
    const char *keyword;
    const char *kind; /* NULL when the keyword takes none */
    const char *help; /* one sentence */
    const char *example;
    Form form;
    const Parameter *parameters;
    const Parameter *shared; /* more parameters, common to several kinds */

    /* For a family of kinds such as a catalogue: the index-th, or NULL past the last. They match
     * in either letter case, and `kind` is then only a label for help. */
    const char *(*nth_kind)(Vm *vm, int index);

    /* Exactly one of these. An analysis leaves the model alone and fills in the result. */
    void (*run)(Vm *vm, const Call *call);
    void (*analyse)(Vm *vm, const Call *call, Result *result);
    const Field *values;
    const TableLayout *tables;

    int tag; /* for the functions' own use, to tell kinds apart */
    bool takes_block;
} Statement;

typedef struct {
    const Parameter *parameter;
    Value value;  /* SI; for a bare word, the variable of that name if there is a fitting one */
    String *word; /* a bare word as written, or the name of a file */
    Span span;    /* of the value */
} Argument;

struct Call {
    Object object;
    const Statement *statement;
    const char *kind; /* as the table or the family spells it */
    const char *name; /* with its indices worked out, "n[1,2]"; NULL when unnamed */
    Span span;
    const Node *node;
    Value operand;
    int count;
    Argument arguments[]; /* those that were given; `none` counts as not given */
};

/* Each takes a key from the statement's table. */
const Argument *argument(const Call *call, const char *key); /* NULL when not given */
bool arg_given(const Call *call, const char *key);    /* false too for a key that this kind lacks */
double arg_number(const Call *call, const char *key); /* SI; else the default, else NAN */
double arg_number_or(const Call *call, const char *key, double otherwise);
int arg_integer(const Call *call, const char *key); /* else the default, else 0 */
bool arg_flag(const Call *call, const char *key);
int arg_choice(const Call *call, const char *key);            /* the index in `choices` */
const char *arg_text(const Call *call, const char *key);      /* or NULL */
const List *arg_list(const Call *call, const char *key);      /* or NULL; rows are tuples in SI */
double arg_length(Vm *vm, const Call *call, const char *key); /* a place; fails for a name */
Span arg_span(const Call *call, const char *key); /* the whole statement when not given */

/* One column of a list of rows, or with column 0 a plain list, as an array of list->count. */
double *list_column(Vm *vm, const List *list, int column);

/* A copy of `base` that has the place, name and arguments of `overrides`: a preset, changed.
 * Fails for a key that the base's kind does not take. */
const Call *call_override(Vm *vm, const Call *base, const Call *overrides);

const Parameter *parameter_at(const Statement *statement, int index); /* NULL past the last */
const Parameter *find_parameter(const Statement *statement, const char *key);
const char *statement_title(Vm *vm, const Statement *statement); /* "section rect" */
Call *call_new(Vm *vm, const Statement *statement, const char *name, int capacity);
void call_add(Call *call, Argument given);

#endif
