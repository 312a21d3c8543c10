/* The pass before a script runs. It checks keywords, kinds, keys and units, and writes what each
 * resolves to into the tree, so that running changes nothing that threads share. */
#include <math.h>

#include "grammar/parse.h"
#include "interp/eval/eval.h"
#include "interp/registry.h"
#include "interp/templates.h"

typedef struct {
    Node *node;
    bool is_nested;  /* in any block */
    bool may_return; /* in a function or template, and not in a sweep */
} Place;

static void check_block(Vm *vm, Place place);

static void check_unit(Vm *vm, Node *node) {
    const char *text = node->span.source->code + node->span.start;
    const Symbol *name = symbol_find(&vm->session->symbols, text, node->unit->length);
    node->meaning = name ? meaning_of(vm->session, name)->unit : NULL;
    if (node->meaning)
        return;
    Unit unit = resolve_unit(vm, text, node->unit, node->span);
    unit.name = arena_text(&vm->session->arena, text, node->unit->length);
    node->meaning = session_keep(vm->session, &unit, sizeof unit);
}

static void define_unit(Vm *vm, const Node *node) {
    Value value = evaluate(vm, node->right);
    if (value.type != VALUE_QUANTITY || !isnormal(value.number) || value.number < 0)
        fail(vm, node->right->span, "for example: unit yd = 3 ft",
             "a unit must be a positive quantity");
    const Unit *old = meaning_of(vm->session, node->name)->unit;
    if (old && (fabs(old->factor / value.number - 1) > 1e-15 ||
                !same_dimension(old->dimension, value.dimension)))
        fail(vm, node->span, "choose another name", "`%s` is already a unit", old->name);
    Unit unit = {node->name->text, value.number, value.dimension};
    edit_meaning(vm->session, node->name)->unit = session_keep(vm->session, &unit, sizeof unit);
}

static void check_parameters(Vm *vm, const Node *definition) {
    check_distinct_keys(vm, definition->items);
    for (const Node *parameter = definition->items; parameter; parameter = parameter->next)
        if (parameter->left)
            declared_measure(vm, parameter->left);
}

static void check_node(Vm *vm, Node *node, Place place, bool is_statement);

static void check_children(Vm *vm, Node *node, Place place) {
    Node *lists[] = {node->left, node->right, node->items};
    for (int i = 0; i < COUNT_OF(lists); i++)
        for (Node *child = lists[i]; child; child = child->next)
            check_node(vm, child, place, false);
    if (node->kind == NODE_FUNCTION || node->kind == NODE_TEMPLATE || node->kind == NODE_COMMAND)
        place.may_return = node->kind != NODE_COMMAND;
    if (node->body)
        check_block(vm, (Place){node->body, true, place.may_return});
}

static void require_top_level(Vm *vm, const Node *node, Place place, const char *keyword) {
    if (place.is_nested)
        fail(vm, node->span, "move it out of the block", "`%s` belongs at the top level", keyword);
}

/* A word alone is a statement, unless it can be a value. One that is neither is then reported as a
 * misspelt statement, before anything runs. */
static bool is_lone_keyword(const Vm *vm, const Symbol *name) {
    const Meaning *meaning = meaning_of(vm->session, name);
    return !name->is_variable && !meaning->builtin && !meaning->is_set;
}

static void check_import(Vm *vm, const Node *node) {
    Import *import = (Import *)node->meaning;
    if (import && !import->checked) {
        import->checked = true;
        check_program(vm, import->program);
    }
}

static void check_node(Vm *vm, Node *node, Place place, bool is_statement) {
    if (node->kind == NODE_NAME && is_statement && is_lone_keyword(vm, node->name))
        node->kind = NODE_COMMAND;
    switch (node->kind) {
    case NODE_BLOCK:
        check_block(vm, (Place){node, true, place.may_return});
        return;
    case NODE_IMPORT:
        require_top_level(vm, node, place, "import");
        check_import(vm, node);
        return;
    case NODE_DEFINE_UNIT:
        require_top_level(vm, node, place, "unit");
        check_children(vm, node, place);
        define_unit(vm, node);
        return;
    case NODE_UNIT:
        check_unit(vm, node);
        break;
    case NODE_COMMAND:
        check_command(vm, node, !is_statement);
        break;
    case NODE_HELP:
        load_all_templates(vm->session);
        break;
    case NODE_RECORD:
        check_distinct_keys(vm, node->items);
        break;
    case NODE_TEMPLATE:
        require_top_level(vm, node, place, "template");
        if (is_keyword(node->name->text))
            fail(vm, node->span, "choose another name", "`%s` is a built-in statement",
                 node->name->text);
        edit_meaning(vm->session, node->name)->checked_template = node;
        check_parameters(vm, node);
        break;
    case NODE_FUNCTION:
        check_parameters(vm, node);
        break;
    case NODE_RETURN:
        if (!place.may_return)
            fail(vm, node->span, "use `if` to skip the rest",
                 "`return` belongs in a function or template");
        break;
    default:
        break;
    }
    check_children(vm, node, place);
}

static void check_statement(Vm *vm, void *data) {
    const Place *place = data;
    vm->statement = place->node->span;
    check_node(vm, place->node, *place, true);
}

static void check_block(Vm *vm, Place place) {
    Session *session = vm->session;
    for (place.node = place.node->items; place.node && session->errors < MAX_ERRORS;
         place.node = place.node->next) {
        int mark = vm->pool.count;
        if (!protect(vm, check_statement, &place)) {
            emit_diagnostic(vm, vm->error);
            session->errors++;
        }
        pool_drain(vm, mark);
    }
}

void check_program(Vm *vm, Node *program) {
    /* A function may use a template that is defined further down. */
    for (const Node *node = program->items; node; node = node->next)
        if (node->kind == NODE_TEMPLATE && !is_keyword(node->name->text) &&
            !meaning_of(vm->session, node->name)->checked_template) {
            edit_meaning(vm->session, node->name)->checked_template = node;
        }
    check_block(vm, (Place){program});
}
