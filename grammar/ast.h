/* The syntax tree. Statement keywords such as `bar` and `solve` are plain names here. */
#ifndef GRAMMAR_AST_H
#define GRAMMAR_AST_H

#include "grammar/source.h"
#include "grammar/symbol.h"
#include "grammar/unit_text.h"

typedef enum {
    NODE_NUMBER,  /* number, last_digit; right: its unit, if any */
    NODE_UNIT,    /* unit */
    NODE_STRING,  /* text */
    NODE_BOOLEAN, /* number */
    NODE_NONE,
    NODE_NAME,        /* name */
    NODE_LIST,        /* [items] */
    NODE_TUPLE,       /* (items) */
    NODE_RECORD,      /* {items}, each a pair */
    NODE_PAIR,        /* name=right; as a parameter, name: left = right, with either left out */
    NODE_NEGATE,      /* -left */
    NODE_NOT,         /* not left */
    NODE_BINARY,      /* left operation right */
    NODE_RANGE,       /* left..right */
    NODE_CONVERT,     /* left -> right */
    NODE_CALL,        /* left(items) */
    NODE_INDEX,       /* left[items] */
    NODE_FIELD,       /* left.name; right is the name as a node */
    NODE_COMMAND,     /* name, left: its words, items: its pairs, body: its block, if any */
    NODE_BLOCK,       /* {items} */
    NODE_LET,         /* let name = right */
    NODE_PRINT,       /* print items */
    NODE_IF,          /* if left body else right */
    NODE_FOR,         /* for name = left body */
    NODE_FUNCTION,    /* fn name(items) body; a function with no name is an expression */
    NODE_TEMPLATE,    /* template name(items) body */
    NODE_RETURN,      /* return right */
    NODE_IMPORT,      /* import left, a name or string */
    NODE_EXPECT,      /* expect left, or expect left ~ right within items */
    NODE_UNITS,       /* units items */
    NODE_DEFINE_UNIT, /* unit name = right */
    NODE_HELP         /* help text */
} NodeKind;

typedef enum {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_LESS_OR_EQUAL,
    OP_GREATER,
    OP_GREATER_OR_EQUAL,
    OP_AND,
    OP_OR
} Operation;

/* Sequences are linked through `next`. */
typedef struct Node {
    NodeKind kind;
    int depth; /* of the tree below */
    Span span;
    struct Node *next, *left, *right, *items, *body;
    Symbol *name;
    union {
        struct {
            double number;
            double last_digit; /* the value of a 1 in the last place written */
        };
        Operation operation;
        const char *text;
        const UnitText *unit;
    };
    const void *meaning; /* what the interpreter has resolved the node to */
} Node;

static inline int node_count(const Node *first) {
    int count = 0;
    for (; first; first = first->next)
        count++;
    return count;
}

/* The name of a pair or the keyword of a command, which starts its node. */
Span name_span(const Node *node);

#endif
