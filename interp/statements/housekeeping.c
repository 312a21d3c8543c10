/* clear, show and save. */
#include <string.h>

#include "interp/io/files.h"
#include "interp/output/format.h"
#include "interp/session.h"
#include "interp/statements/statement.h"

static void run_clear(Vm *vm, const Call *call) {
    if (call->kind)
        model_clear(&vm->model, (Part)call->statement->tag);
    else
        model_release(&vm->model);
    /* An imported file may have held part of what is gone, so importing it again runs it again. */
    for (Import *import = vm->session->imports; import && !vm->point; import = import->next)
        import->has_run &= import->program && import->program->span.source->built_in;
}

static void add_name(Vm *vm, Text *out, const char *name) {
    const char *rest = name + name_length(name);
    bool is_indexed = *rest == '[' && same_text(rest + 1 + strspn(rest + 1, "0123456789,-"), "]");
    if (rest > name && (!*rest || is_indexed))
        text_add(out, name);
    else
        add_value(vm, out, string_value(vm, name), 0);
}

static void add_argument(Vm *vm, Text *out, const Call *call, const Argument *given) {
    const Parameter *parameter = given->parameter;
    text_format(out, " %s=", parameter->key);
    if (parameter->type == TYPE_CHOICE)
        text_add(out, arg_text(call, parameter->key));
    else if (parameter->type == TYPE_FILE)
        add_value(vm, out, (Value){VALUE_STRING, .string = given->word}, 0);
    else if (given->word && (given->value.type == VALUE_NONE ||
                             model_find(&vm->model, PART_NODE, given->word->chars) >= 0))
        add_name(vm, out, given->word->chars);
    else
        add_value(vm, out, given->value, SCRIPT_DIGITS);
}

static void add_declaration(Vm *vm, Text *out, const Call *call) {
    text_add(out, call->statement->keyword);
    const char *words[] = {call->kind, call->name};
    for (int i = 0; i < COUNT_OF(words); i++)
        if (words[i]) {
            text_add(out, " ");
            add_name(vm, out, words[i]);
        }
    for (int i = 0; i < call->count; i++)
        add_argument(vm, out, call, &call->arguments[i]);
    text_add(out, "\n");
}

static void run_show(Vm *vm, const Call *call) {
    Text *text = scratch_text(vm);
    for (Part part = 0; part < PART_COUNT; part++)
        for (int i = 0; i < model_count(&vm->model, part); i++)
            add_declaration(vm, text, model_at(&vm->model, part, i));
    emit_text(vm, call->span, text->length ? text->chars : "# the model is empty\n");
}

static void run_save(Vm *vm, const Call *call) {
    const Text *transcript = vm->session->transcript;
    if (!transcript)
        fail(vm, call->span, "a script is saved already; `write` saves a table",
             "`save` works only in the REPL");
    if (call->operand.type != VALUE_STRING)
        fail(vm, call->span, "for example: save \"work.plas\"",
             "`save` needs a file's name in quotes");
    write_file(vm, call->operand.string->chars, text_string(transcript), transcript->length,
               call->span);
}

const Statement housekeeping_statements[] = {
    {"clear", .help = "Forgets the whole model; variables stay.", .example = "clear",
     .run = run_clear},
    {"clear", "loads", "Forgets the loads.", "clear loads", .run = run_clear, .tag = PART_LOAD},
    {"clear", "supports", "Forgets the supports.", "clear supports", .run = run_clear,
     .tag = PART_SUPPORT},
    {"show", .help = "Prints the present model as statements.", .example = "show", .run = run_show},
    {"save", .help = "In the REPL, writes the statements that succeeded as a script.",
     .example = "save \"work.plas\"", .form = OPERAND, .run = run_save},
    {0}};
