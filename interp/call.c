#include "interp/call.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static void destroy_call(Object *object) {
    const Call *call = (Call *)object;
    release(call->operand);
    for (int i = 0; i < call->count; i++) {
        release(call->arguments[i].value);
        object_release(call->arguments[i].word);
    }
}

Call *call_new(Vm *vm, const Statement *statement, const char *name, int capacity) {
    size_t size = sizeof(Call) + capacity * sizeof(Argument),
           name_size = name ? strlen(name) + 1 : 0;
    Call *call = object_new(vm, size + name_size, destroy_call);
    call->statement = statement;
    call->kind = statement->kind;
    call->name = name ? memcpy((char *)call + size, name, name_size) : NULL;
    return call;
}

void call_add(Call *call, Argument given) {
    retain(given.value);
    object_retain(given.word);
    call->arguments[call->count++] = given;
}

const Parameter *parameter_at(const Statement *statement, int index) {
    const Parameter *lists[] = {statement->parameters, statement->shared};
    for (int i = 0; i < COUNT_OF(lists); i++)
        for (const Parameter *parameter = lists[i]; parameter && parameter->key; parameter++)
            if (index-- == 0)
                return parameter;
    return NULL;
}

static const Parameter *find_in(const Parameter *parameter, const char *key) {
    for (; parameter && parameter->key; parameter++)
        if (same_text(parameter->key, key))
            return parameter;
    return NULL;
}

const Parameter *find_parameter(const Statement *statement, const char *key) {
    const Parameter *own = find_in(statement->parameters, key);
    return own ? own : find_in(statement->shared, key);
}

const char *statement_title(Vm *vm, const Statement *statement) {
    return statement->kind ? format(vm, "%s %s", statement->keyword, statement->kind)
                           : statement->keyword;
}

const Argument *argument(const Call *call, const char *key) {
    for (int i = 0; i < call->count; i++)
        if (same_text(call->arguments[i].parameter->key, key))
            return &call->arguments[i];
    return NULL;
}

bool arg_given(const Call *call, const char *key) {
    return argument(call, key) != NULL;
}

double arg_number(const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    if (given)
        return given->value.type == VALUE_QUANTITY ? given->value.number : NAN;
    const Parameter *parameter = find_parameter(call->statement, key);
    return parameter && parameter->need == DEFAULTED ? parameter->fallback : NAN;
}

double arg_number_or(const Call *call, const char *key, double otherwise) {
    return arg_given(call, key) ? arg_number(call, key) : otherwise;
}

int arg_integer(const Call *call, const char *key) {
    double number = arg_number(call, key);
    return isnan(number) ? 0 : (int)number;
}

bool arg_flag(const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    return given ? given->value.truth : arg_integer(call, key) != 0;
}

int arg_choice(const Call *call, const char *key) {
    return arg_given(call, key) ? arg_integer(call, key) : 0;
}

const char *arg_text(const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    const Parameter *parameter = given ? given->parameter : find_parameter(call->statement, key);
    if (parameter && parameter->type == TYPE_CHOICE)
        return parameter->choices[arg_choice(call, key)];
    if (!given)
        return NULL;
    if (given->word)
        return given->word->chars;
    return given->value.type == VALUE_STRING ? given->value.string->chars : NULL;
}

const List *arg_list(const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    return given ? given->value.list : NULL;
}

double arg_length(Vm *vm, const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    if (given && given->value.type != VALUE_QUANTITY)
        fail(vm, given->span, format(vm, "give the distance from the start, as in `%s=2 m`", key),
             "`%s` must be a length here, and `%s` is not one", key, arg_text(call, key));
    return arg_number(call, key);
}

Span arg_span(const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    return given ? given->span : call->span;
}

double *list_column(Vm *vm, const List *list, int column) {
    double *numbers = scratch(vm, list->count, sizeof *numbers);
    for (int i = 0; i < list->count; i++) {
        Value item = list->items[i];
        assert(is_sequence(item) ? column < item.list->count : column == 0);
        numbers[i] = is_sequence(item) ? item.list->items[column].number : item.number;
    }
    return numbers;
}

const Call *call_override(Vm *vm, const Call *base, const Call *overrides) {
    Call *call = call_new(vm, base->statement, overrides->name, base->count + overrides->count);
    call->kind = overrides->kind;
    call->span = overrides->span;
    call->node = overrides->node;
    for (int i = 0; i < base->count; i++) {
        Argument inherited = base->arguments[i];
        inherited.span = overrides->span;
        if (!arg_given(overrides, inherited.parameter->key))
            call_add(call, inherited);
    }
    for (int i = 0; i < overrides->count; i++) {
        Argument given = overrides->arguments[i];
        const char *key = given.parameter->key, *title = statement_title(vm, base->statement);
        given.parameter = find_parameter(base->statement, key);
        if (!given.parameter)
            fail(vm, given.span, "choose a kind that has it, and give all its values",
                 "`%s` is a `%s`, which takes no `%s`", overrides->kind, title, key);
        call_add(call, given);
    }
    return call;
}
