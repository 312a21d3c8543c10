#include "interp/eval/builtins.h"

#include <string.h>

#include "interp/session.h"

const Builtin *builtin_at(int index) {
    const Builtin *const lists[] = {math_builtins, list_builtins, calculus_builtins};
    for (int i = 0; i < COUNT_OF(lists); i++)
        for (const Builtin *builtin = lists[i]; builtin->name; builtin++)
            if (index-- == 0)
                return builtin;
    return NULL;
}

void define_builtins(Session *session) {
    const Builtin *builtin;
    for (int i = 0; (builtin = builtin_at(i)); i++)
        edit_meaning(session,
                     symbol_intern(&session->symbols, builtin->name, strlen(builtin->name)))
            ->builtin = builtin;
}

Value builtin_value(Vm *vm, const Builtin *builtin) {
    Closure *function = object_new(vm, sizeof *function, NULL);
    function->builtin = builtin;
    return (Value){VALUE_FUNCTION, .function = function};
}

Value call_builtin(Vm *vm, const Builtin *builtin, const Operand *arguments, int count, Span span) {
    if (count < builtin->least || count > builtin->most)
        fail(vm, span, format(vm, "write %s(%s)", builtin->name, builtin->parameters),
             "`%s` cannot take %d argument%s", builtin->name, count, count == 1 ? "" : "s");
    if (!builtin->math || !is_sequence(arguments[0].value))
        return builtin->run(vm, &(Invocation){builtin, arguments, count, span});
    const List *items = arguments[0].value.list;
    Value mapped = list_new(vm, arguments[0].value.type, items->count);
    for (int i = 0; i < items->count; i++)
        list_add(
            vm, mapped,
            call_builtin(vm, builtin, &(Operand){items->items[i], arguments[0].span}, 1, span));
    return mapped;
}
