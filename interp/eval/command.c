/* `KEYWORD [KIND] [NAME] key=value ...`: finding its table, checking it, and running it. */
#include "interp/eval/eval.h"
#include "interp/eval/sweep.h"
#include "interp/output/progress.h"
#include "interp/registry.h"
#include "interp/session.h"

typedef struct {
    const Statement *statement;
    const char *kind;
    const Node *name; /* the word after the kind */
} Plan;

static const char *word_text(const Node *word) {
    if (word && word->kind == NODE_NAME)
        return word->name->text;
    return word && word->kind == NODE_STRING ? word->text : NULL;
}

static noreturn void fail_unknown_kind(Vm *vm, const Node *command, const char *word) {
    const char *keyword = command->name->text;
    const char *kinds = format(vm, "the kinds are %s", kind_list(vm, keyword));
    if (!word)
        fail(vm, name_span(command), kinds, "`%s` needs a kind", keyword);
    Suggestion nearest = {word};
    suggest_kind(vm, keyword, &nearest);
    const Node *after = command->left->next;
    const char *spelling;
    if (word_text(after) && find_statement(vm, keyword, word_text(after), &spelling))
        kinds = format(vm, "the kind comes before the name: `%s %s %s`", keyword, spelling, word);
    fail(vm, command->left->span, did_you_mean(vm, &nearest, kinds), "`%s` has no kind `%s`",
         keyword, word);
}

/* `word` is what the first word says, which may have come from a variable. */
static Plan make_plan(Vm *vm, const Node *command, const char *word) {
    const char *keyword = command->name->text;
    Plan plan = {0};
    plan.statement = word ? find_statement(vm, keyword, word, &plan.kind) : NULL;
    plan.name = plan.statement ? command->left->next : command->left;
    if (!plan.statement)
        plan.statement = find_statement(vm, keyword, NULL, &plan.kind);
    if (!plan.statement ||
        (plan.name && !plan.kind && plan.statement->form == NO_NAME && *kind_list(vm, keyword)))
        fail_unknown_kind(vm, command, word);
    Form form = plan.statement->form;
    const Node *extra =
        form == NO_NAME || form == FREE_KEYS || !plan.name ? plan.name : plan.name->next;
    const char *title = statement_title(vm, plan.statement);
    if (extra)
        fail(vm, extra->span,
             is_keyword(word_text(extra))
                 ? "separate statements with `;` or a new line"
                 : format(vm, "parameters are written key=value; see `help %s`", title),
             "`%s` takes no %s", title, extra == plan.name ? "name" : "second name");
    if (!plan.name && (form == REQUIRED_NAME || form == OPERAND))
        fail(vm, name_span(command),
             plan.statement->example ? format(vm, "for example: %s", plan.statement->example)
                                     : NULL,
             "`%s` needs %s", title, form == OPERAND ? "something to act on" : "a name");
    if (!command->body != !plan.statement->takes_block)
        fail(vm, command->body ? command->body->span : command->span,
             format(vm, "see `help %s`", title), "`%s` %s block in { }", title,
             command->body ? "takes no" : "needs a");
    return plan;
}

static const Parameter *parameter_for(Vm *vm, const Statement *statement, const Node *pair) {
    const Parameter *parameter = find_parameter(statement, pair->name->text);
    if (parameter)
        return parameter;
    Suggestion nearest = {pair->name->text};
    Text *keys = scratch_text(vm);
    for (int i = 0; (parameter = parameter_at(statement, i)); i++) {
        suggest(&nearest, parameter->key);
        text_format(keys, "%s%s", i ? ", " : "its keys are ", parameter->key);
    }
    fail(vm, name_span(pair),
         did_you_mean(vm, &nearest, keys->length ? keys->chars : "it takes no keys"),
         "`%s` has no key `%s`", statement_title(vm, statement), nearest.word);
}

static bool has_pair(const Node *command, const char *key) {
    const Node *pair = command->items;
    while (pair && !same_text(pair->name->text, key))
        pair = pair->next;
    return pair != NULL;
}

/* With a call, a key that was given as none is missing too. */
static void check_required(Vm *vm, const Statement *statement, const Node *command,
                           const Call *call) {
    const Parameter *parameter;
    for (int i = 0; (parameter = parameter_at(statement, i)); i++)
        if (parameter->need == REQUIRED &&
            !(call ? arg_given(call, parameter->key) : has_pair(command, parameter->key)))
            fail(vm, command->span, format(vm, "add `%s=...`: %s", parameter->key, parameter->help),
                 "`%s` needs `%s`", statement_title(vm, statement), parameter->key);
}

void check_distinct_keys(Vm *vm, const Node *pairs) {
    if (node_count(pairs) > MAX_KEYS)
        fail(vm, pairs->span, "use a list", "there may be at most %d keys", MAX_KEYS);
    for (const Node *again = pairs; again; again = again->next)
        for (const Node *first = pairs; first != again; first = first->next)
            if (first->name == again->name)
                fail_with(
                    vm, EXIT_WRONG_INPUT,
                    (Diagnostic){.message = format(vm, "`%s` is given twice", again->name->text),
                                 .span = again->span,
                                 .other = first->span,
                                 .other_label = "first given here",
                                 .help = "remove one of them"});
}

static bool kind_is_variable(Vm *vm, const Node *command) {
    const Node *word = command->left;
    const char *keyword = command->name->text, *spelling;
    if (!word || word->kind == NODE_STRING || find_statement(vm, keyword, NULL, &spelling))
        return false;
    return word->kind != NODE_NAME ||
           (word->name->is_variable && !find_statement(vm, keyword, word->name->text, &spelling));
}

void check_command(Vm *vm, Node *command, bool wants_value) {
    const char *keyword = command->name->text;
    const Node *template = meaning_of(vm->session, command->name)->checked_template;
    check_distinct_keys(vm, command->items);
    if (!template && !is_keyword(keyword)) {
        if (!command->left && !command->items)
            fail_unknown_name(vm, command);
        const Node *word = command->left;
        if (command->name->is_variable && word && word->kind == NODE_NAME && word->name->is_unit)
            fail(vm, word->span,
                 format(vm, "multiply instead: `%s * 1 %s`", keyword, word->name->text),
                 "a unit can follow only a number");
        Suggestion nearest = {keyword};
        suggest_keyword(vm, &nearest);
        fail(vm, name_span(command), did_you_mean(vm, &nearest, "`help` lists the statements"),
             "unknown statement `%s`", keyword);
    }
    if (template) {
        check_template_keys(vm, template, command);
    } else if (kind_is_variable(vm, command)) {
        return;
    } else {
        Plan plan = make_plan(vm, command, word_text(command->left));
        for (Node *pair = command->items; pair && plan.statement->form != FREE_KEYS;
             pair = pair->next) {
            pair->meaning = parameter_for(vm, plan.statement, pair);
            check_choice(vm, pair->meaning, pair->right);
        }
        check_required(vm, plan.statement, command, NULL);
        command->meaning = session_keep(vm->session, &plan, sizeof plan);
        wants_value &= !plan.statement->analyse;
    }
    if (wants_value)
        fail(vm, command->span, "only `solve` and `sweep` do; put this on a line of its own",
             "`%s` gives no value", keyword);
}

static Plan plan_from_variable(Vm *vm, const Node *command) {
    const Node *word = command->left;
    if (word->kind == NODE_NAME && !find_variable(vm, word->name))
        fail_unknown_kind(vm, command, word->name->text);
    Value kind = evaluate(vm, word);
    if (kind.type != VALUE_STRING)
        fail_unknown_kind(vm, command, format(vm, "%.*s", SPAN_TEXT(word->span)));
    return make_plan(vm, command, kind.string->chars);
}

static const Call *make_call(Vm *vm, const Node *command, Plan plan) {
    const Statement *statement = plan.statement;
    bool has_operand = statement->form == OPERAND ||
                       (statement->form == NAME_OR_OPERAND && plan.name && !word_text(plan.name));
    const char *name = plan.name && !has_operand ? written_name(vm, plan.name) : NULL;
    if (plan.name && !has_operand && (!name || !*name))
        fail(vm, plan.name->span,
             "a name is a word, a word with indices such as n[1,2], or a text in quotes",
             "this cannot be a name");
    Call *call = call_new(vm, statement, name,
                          statement->form == FREE_KEYS ? 0 : node_count(command->items));
    call->kind = plan.kind;
    call->span = user_span(vm, command->span);
    call->node = command;
    if (has_operand)
        call->operand = retain(evaluate(vm, plan.name));
    bool complete = command->meaning != NULL;
    for (const Node *pair = command->items; pair && statement->form != FREE_KEYS;
         pair = pair->next) {
        Argument given;
        if (read_argument(vm, pair->meaning ? pair->meaning : parameter_for(vm, statement, pair),
                          pair->right, &given))
            call_add(call, given);
        else
            complete = false;
    }
    if (!complete)
        check_required(vm, statement, command, call);
    return call;
}

static void analyse(Vm *vm, void *data) {
    Result *result = data;
    vm->result = result;
    result->call->statement->analyse(vm, result->call, result);
}

static Value run_analysis(Vm *vm, const Call *call, bool prints) {
    Result *result = result_new(vm, call), *outer = vm->result;
    Value value = {VALUE_RESULT, .result = result};
    const Parameter *method = find_parameter(call->statement, "method");
    result->method = method ? method->choices[arg_choice(call, "method")] : NULL;
    int mark = vm->pool.count;
    vm->result_prints = prints;
    bool completed = protect(vm, analyse, result);
    vm->result = outer;
    if (!vm->point)
        progress_erase(vm->session);
    if (!completed && (!result->is_partial || vm->point))
        fail_again(vm);
    pool_move(vm, mark, &result->kept);
    set_result(vm, result);
    if (vm->point)
        point_assumptions(vm, &result->assumed);
    if (prints || !completed)
        emit(vm, (Event){EVENT_VALUE, call->span, value});
    if (!completed)
        fail_again(vm);
    return value;
}

Value run_command(Vm *vm, const Node *command, bool prints) {
    const Meaning *meaning = meaning_of(vm->session, command->name);
    if (meaning->checked_template) {
        call_template(vm, meaning->template ? meaning->template : meaning->checked_template,
                      command);
        return NONE;
    }
    const Plan *checked = command->meaning;
    const Call *call = make_call(vm, command, checked ? *checked : plan_from_variable(vm, command));
    if (call->statement->analyse)
        return run_analysis(vm, call, prints);
    call->statement->run(vm, call);
    return NONE;
}
