#include <string.h>

#include "grammar/parser_state.h"

static int deepest(const Node *node, int depth) {
    for (; node; node = node->next)
        depth = node->depth > depth ? node->depth : depth;
    return depth;
}

Node *new_node(Parser *parser, Span span, Node fields) {
    Node *node = arena_allocate(parser->setup->arena, sizeof *node);
    *node = fields;
    node->span = span;
    if ((node->kind == NODE_NAME || node->kind == NODE_LET) && !parser->source->built_in)
        node->name->is_mentioned = true;
    node->depth =
        1 + deepest(node->left, deepest(node->right, deepest(node->items, deepest(node->body, 0))));
    if (node->depth > MAX_DEPTH) {
        parse_error(parser, (Diagnostic){.message = "this is more than 1000 operations deep",
                                         .span = span,
                                         .help = "split it with `let`, or use a list and `sum`"});
        parser->abandoned = true;
    }
    return node;
}

Node *new_binary(Parser *parser, Operation operation, Node *left, Node *right) {
    return new_node(parser, span_join(left->span, right->span),
                    (Node){NODE_BINARY, .left = left, .right = right, .operation = operation});
}

Sequence append_node(Sequence sequence, Node *node) {
    if (!node)
        return sequence;
    if (sequence.last)
        sequence.last->next = node;
    return (Sequence){sequence.first ? sequence.first : node, node};
}

Span name_span(const Node *node) {
    Span span = node->span;
    span.end = span.start + (int)strlen(node->name->text);
    return span;
}
