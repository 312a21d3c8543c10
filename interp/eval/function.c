/* Calls of functions and templates. */
#include "interp/eval/builtins.h"
#include "interp/eval/eval.h"
#include "interp/session.h"

static void destroy_function(Object *object) {
    object_release(((Closure *)object)->captured);
}

Value make_function(Vm *vm, const Node *definition) {
    Closure *function = object_new(vm, sizeof *function, destroy_function);
    function->definition = definition;
    Record *captured = capture_locals(vm);
    if (captured)
        function->captured =
            contain(vm, &function->object, (Value){VALUE_RECORD, .record = captured}).record;
    return (Value){VALUE_FUNCTION, .function = function};
}

Measure declared_measure(Vm *vm, const Node *annotation) {
    Suggestion nearest = {annotation->name->text};
    for (int i = 0; i < MEASURE_COUNT; i++)
        if (same_text(measure_info((Measure)i)->word, nearest.word))
            return (Measure)i;
    for (int i = 0; i < MEASURE_COUNT; i++)
        suggest(&nearest, measure_info((Measure)i)->word);
    fail(vm, annotation->span, did_you_mean(vm, &nearest, "`help template` lists the measures"),
         "unknown measure `%s`", nearest.word);
}

/* The measure that a parameter declares, or that its default has; else MEASURE_COUNT. */
static Measure measure_of(Vm *vm, const Node *parameter) {
    if (parameter->left)
        return declared_measure(vm, parameter->left);
    const Node *fallback = parameter->right;
    const Unit *unit = fallback && fallback->kind == NODE_NUMBER && fallback->right
                           ? fallback->right->meaning
                           : NULL;
    for (int i = MEASURE_LENGTH; unit && i <= MEASURE_ANGLE; i++) {
        Dimension dimension = measure_info((Measure)i)->dimension;
        if (same_dimension(dimension, unit->dimension) && dimension.angle == unit->dimension.angle)
            return (Measure)i;
    }
    return MEASURE_COUNT;
}

static Value as_declared(Vm *vm, const Node *parameter, Operand given) {
    Measure measure = measure_of(vm, parameter);
    if (measure >= MEASURE_TEXT || given.value.type == VALUE_NONE)
        return given.value;
    if (given.value.type != VALUE_LIST)
        return read_quantity(vm, given.value, measure, parameter->name->text, given.span);
    Value list = list_new(vm, VALUE_LIST, given.value.list->count);
    for (int i = 0; i < given.value.list->count; i++)
        list_add(vm, list,
                 as_declared(vm, parameter, (Operand){given.value.list->items[i], given.span}));
    return list;
}

/* Runs the body in the scope that the caller has entered. An operand with no span takes its
 * default. */
static Value run_body(Vm *vm, const Node *definition, const Operand *arguments, Span span) {
    if (vm->calls == MAX_CALL_DEPTH)
        fail(vm, span, "check that the recursion ends, or use a loop",
             "calls are nested more than %d deep", MAX_CALL_DEPTH);
    for (const Node *parameter = definition->items; parameter;
         parameter = parameter->next, arguments++)
        set_variable(vm, parameter->name,
                     arguments->span.source ? arguments->value : evaluate(vm, parameter->right));
    Span caller = vm->caller;
    const UnitSystem *units = vm->units.declared;
    vm->caller = span.source->built_in ? caller : span;
    vm->calls++;
    Value value = execute_block(vm, definition->body) ? pooled(vm, vm->returned) : NONE;
    vm->calls--;
    vm->caller = caller;
    vm->units.declared = units;
    vm->scope = vm->scope->caller;
    return value;
}

static void release_model(void *model) {
    model_release(model);
}

static Value call_defined(Vm *vm, Value function, const Operand *arguments, int count, Span span) {
    const Node *definition = function.function->definition;
    const char *name = definition->name ? definition->name->text : "fn";
    int most = node_count(definition->items), index = 0;
    Operand *values = scratch(vm, most, sizeof *values);
    for (const Node *parameter = definition->items; parameter;
         parameter = parameter->next, index++) {
        if (index < count)
            values[index] =
                (Operand){as_declared(vm, parameter, arguments[index]), arguments[index].span};
        else if (!parameter->right)
            fail(vm, span, "give it as the next argument", "`%s` needs `%s`", name,
                 parameter->name->text);
    }
    if (count > most)
        fail(vm, span, "remove the extra ones", "`%s` takes %d argument%s, not %d", name, most,
             most == 1 ? "" : "s", count);
    Model *before = scratch(vm, 1, sizeof *before);
    *before = model_copy(&vm->model);
    defer(vm, release_model, before);
    restore_locals(scope_enter(vm), function.function->captured);
    if (definition->name && function.function->captured)
        set_variable(vm, definition->name, function);
    Value value = run_body(vm, definition, values, span);
    Model changed = vm->model;
    vm->model = *before;
    *before = changed;
    return value;
}

Value call_function(Vm *vm, Value function, const Operand *arguments, int count, Span span) {
    if (function.function->builtin)
        return call_builtin(vm, function.function->builtin, arguments, count, span);
    int mark = vm->pool.count;
    Value value = retain(call_defined(vm, function, arguments, count, span));
    pool_drain(vm, mark);
    return pooled(vm, value);
}

Value evaluate_call(Vm *vm, const Node *call) {
    /* A variable that is no function does not hide a built-in: `let max = 3` is harmless. */
    const Builtin *builtin = NULL;
    if (call->left->kind == NODE_NAME) {
        const Value *variable =
            call->span.source->built_in ? NULL : find_variable(vm, call->left->name);
        if (!variable || variable->type != VALUE_FUNCTION)
            builtin = meaning_of(vm->session, call->left->name)->builtin;
    }
    Value function = builtin ? NONE : evaluate(vm, call->left);
    if (!builtin && function.type != VALUE_FUNCTION)
        fail(vm, call->left->span, "to multiply, write `*`; to index a list, use [ ]",
             "this is %s, not a function", describe(vm, function));
    int count = 0;
    Operand *arguments = scratch(vm, node_count(call->items), sizeof *arguments);
    for (const Node *item = call->items; item; item = item->next)
        arguments[count++] = (Operand){evaluate(vm, item), item->span};
    return builtin ? call_builtin(vm, builtin, arguments, count, call->span)
                   : call_function(vm, function, arguments, count, call->span);
}

static const Node *pair_named(const Node *pair, const Symbol *name) {
    while (pair && pair->name != name)
        pair = pair->next;
    return pair;
}

void check_template_keys(Vm *vm, const Node *definition, const Node *command) {
    const char *name = definition->name->text, *help = format(vm, "`help %s` lists its keys", name);
    if (command->left || command->body)
        fail(vm, command->left ? command->left->span : command->body->span, help,
             "`%s` takes only key=value pairs", name);
    for (const Node *pair = command->items; pair; pair = pair->next) {
        if (pair_named(definition->items, pair->name))
            continue;
        Suggestion nearest = {pair->name->text};
        for (const Node *parameter = definition->items; parameter; parameter = parameter->next)
            suggest(&nearest, parameter->name->text);
        fail(vm, name_span(pair), did_you_mean(vm, &nearest, help), "`%s` has no key `%s`", name,
             nearest.word);
    }
    for (const Node *parameter = definition->items; parameter; parameter = parameter->next)
        if (!parameter->right && !pair_named(command->items, parameter->name))
            fail(vm, command->span, format(vm, "add `%s=...`", parameter->name->text),
                 "`%s` needs `%s`", name, parameter->name->text);
}

/* A bare word that is no variable names something in the model. */
static Value template_argument(Vm *vm, const Node *parameter, const Node *node) {
    Measure measure = measure_of(vm, parameter);
    const Node *base = node->kind == NODE_INDEX ? node->left : node;
    bool is_word = base->kind == NODE_NAME && !find_variable(vm, base->name) &&
                   !meaning_of(vm->session, base->name)->builtin;
    if (measure == MEASURE_TEXT || (measure == MEASURE_COUNT && is_word))
        return name_value(vm, node);
    return as_declared(vm, parameter, (Operand){evaluate(vm, node), node->span});
}

void call_template(Vm *vm, const Node *definition, const Node *command) {
    check_template_keys(vm, definition, command);
    Operand *values = scratch(vm, node_count(definition->items), sizeof *values), *next = values;
    for (const Node *parameter = definition->items; parameter;
         parameter = parameter->next, next++) {
        const Node *pair = pair_named(command->items, parameter->name);
        if (pair)
            *next = (Operand){template_argument(vm, parameter, pair->right), pair->span};
    }
    scope_enter(vm)->is_template = true;
    run_body(vm, definition, values, command->span);
}
