/* The values of the language. All are immutable once built, so threads share them freely.
 *
 * Objects are counted. A new one belongs to the running statement's pool and goes when that
 * statement ends, however it ends; whatever keeps it longer retains it. */
#ifndef INTERP_VALUES_VALUE_H
#define INTERP_VALUES_VALUE_H

#include <stdatomic.h>

#include "grammar/ast.h"
#include "interp/values/dimension.h"

typedef struct Vm Vm;
typedef struct Result Result;
typedef struct Table Table;

enum {
    MAX_LIST_LENGTH = 10000000, /* 320 MB */
    MAX_TEXT_LENGTH = 1 << 24,
    MAX_VALUE_DEPTH = 100,       /* values inside values are printed and freed by recursion */
    MAX_VALUE_WEIGHT = 100000000 /* items in all, since shared parts print once for each use */
};

typedef struct Object {
    atomic_int references;
    int depth;                        /* of the values inside */
    size_t weight;                    /* their number, at all depths */
    void (*destroy)(struct Object *); /* releases what it holds; may be NULL */
} Object;

typedef enum {
    VALUE_NONE,
    VALUE_BOOLEAN,
    VALUE_QUANTITY,
    VALUE_STRING,
    VALUE_LIST,
    VALUE_TUPLE,
    VALUE_RECORD,
    VALUE_TABLE,
    VALUE_RESULT,
    VALUE_FUNCTION
} ValueType;

typedef struct {
    ValueType type;
    Dimension dimension;
    const Unit *shown; /* set by `->`; NULL for the script's units */
    union {
        bool truth;
        double number; /* SI */
        Object *object;
        struct String *string;
        struct List *list; /* list or tuple */
        struct Record *record;
        Table *table;
        Result *result;
        struct Closure *function;
    };
} Value;

typedef struct String {
    Object object;
    size_t length;
    char chars[];
} String;

typedef struct List {
    Object object;
    int count;
    Value items[];
} List;

typedef struct {
    const char *name; /* a variable's is its symbol's text, and compares by address */
    Value value;
} Binding;

typedef struct Record {
    Object object;
    Object *names; /* what holds the names of the fields, unless they are symbols */
    int count;
    Binding fields[];
} Record;

typedef struct Closure {
    Object object;
    const Node *definition; /* NULL for a built-in */
    const struct Builtin *builtin;
    Record *captured; /* the local variables as they were where it was defined */
} Closure;

#define NONE ((Value){VALUE_NONE})

void *object_new(Vm *vm, size_t size, void (*destroy)(Object *)); /* zeroed, in the pool */
void *object_retain(void *object);                                /* NULL is allowed */
void object_release(void *object);

static inline Value retain(Value value) {
    if (value.type >= VALUE_STRING)
        object_retain(value.object);
    return value;
}

static inline void release(Value value) {
    if (value.type >= VALUE_STRING)
        object_release(value.object);
}

Value contain_object(Vm *vm, Object *container, Value value);

/* Retains a value for the container that is being filled. */
static inline Value contain(Vm *vm, Object *container, Value value) {
    container->weight++;
    return value.type < VALUE_STRING ? value : contain_object(vm, container, value);
}

static inline Value boolean_value(bool truth) {
    return (Value){VALUE_BOOLEAN, .truth = truth};
}

static inline Value number_value(double number) {
    return (Value){VALUE_QUANTITY, .number = number};
}

Value quantity_value(double number, Measure measure);
Value string_value(Vm *vm, const char *text);

/* Containers are made with room for `capacity` items, then filled in order. */
Value list_new(Vm *vm, ValueType type, double capacity);
void list_add(Vm *vm, Value list, Value item);
Value record_new(Vm *vm, int capacity);
void record_add(Vm *vm, Value record, const char *name, Value value);

static inline bool is_sequence(Value value) {
    return value.type == VALUE_LIST || value.type == VALUE_TUPLE;
}

/* A number with no unit of any kind, not even deg or %. */
static inline bool is_bare(Value value) {
    return value.type == VALUE_QUANTITY && is_dimensionless(value.dimension) &&
           !value.dimension.angle && !value.shown;
}

const char *describe(Vm *vm, Value value); /* "a length", "a list" */

#endif
