/* One argument, checked against its parameter and brought to SI. */
#include <limits.h>
#include <math.h>

#include "interp/eval/eval.h"
#include "interp/io/csv_reader.h"
#include "interp/output/format.h"

/* No structure has a datum outside these, in SI, and within them no product overflows. */
static const double SMALLEST_DATUM = 1e-30, LARGEST_DATUM = 1e30;

const char *written_name(Vm *vm, const Node *word) {
    if (word->kind == NODE_STRING)
        return word->text;
    if (word->kind == NODE_NAME)
        return word->name->text;
    if (word->kind != NODE_INDEX || word->left->kind != NODE_NAME)
        return NULL;
    Text *name = scratch_text(vm);
    text_add(name, word->left->name->text);
    for (const Node *index = word->items; index; index = index->next) {
        bool is_word = index->kind == NODE_NAME && !index->name->is_variable;
        Value value = is_word ? string_value(vm, index->name->text) : evaluate(vm, index);
        text_add(name, index == word->items ? "[" : ",");
        if (value.type == VALUE_STRING)
            text_add(name, value.string->chars);
        else
            add_number(name, whole_number(vm, value, index->span, "the index of a name"),
                       DATA_DIGITS);
    }
    text_add(name, "]");
    return name->chars;
}

static bool is_declared(const Vm *vm, const char *name) {
    static const Part parts[] = {PART_MATERIAL, PART_SECTION, PART_NODE, PART_MEMBER};
    for (int i = 0; i < COUNT_OF(parts); i++)
        if (model_find(&vm->model, parts[i], name) >= 0)
            return true;
    return false;
}

/* Splits a bare word into the name that it spells and the variable that it may also be. */
static const char *read_word(Vm *vm, const Node *node, Value *value, bool *has_value) {
    const char *word = node->kind == NODE_STRING ? NULL : written_name(vm, node);
    const Symbol *base = !word ? NULL : node->kind == NODE_NAME ? node->name : node->left->name;
    if (!word || (node->span.source->built_in && find_local(vm, base))) {
        *has_value = true;
        *value = evaluate(vm, node);
        return NULL;
    }
    const Value *variable = find_variable(vm, base);
    *has_value =
        variable && (node->kind == NODE_NAME || (is_sequence(*variable) && !is_declared(vm, word)));
    *value = *has_value ? evaluate(vm, node) : NONE;
    return word;
}

Value name_value(Vm *vm, const Node *node) {
    Value value;
    bool has_value;
    const char *word = read_word(vm, node, &value, &has_value);
    bool variable_fits =
        has_value && (value.type == VALUE_STRING || value.type == VALUE_NONE || is_sequence(value));
    return word && (!variable_fits || is_declared(vm, word)) ? string_value(vm, word) : value;
}

static noreturn void fail_type(Vm *vm, const Parameter *parameter, Value value, Span span,
                               const char *wanted) {
    fail_with(vm, EXIT_WRONG_INPUT,
              (Diagnostic){.message = format(vm, "`%s` must be %s", parameter->key, wanted),
                           .span = span,
                           .label = format(vm, "this is %s", describe(vm, value)),
                           .help = format(vm, "`%s`: %s", parameter->key, parameter->help)});
}

static bool read_reference(Vm *vm, const Parameter *parameter, const Node *node,
                           Argument *argument) {
    Value value;
    bool has_value;
    const char *word = read_word(vm, node, &value, &has_value);
    bool is_free = !word || (has_value && !is_declared(vm, word));
    if (is_free && value.type == VALUE_NONE)
        return false;
    argument->word = word ? string_value(vm, word).string : NULL;
    bool is_length = value.type == VALUE_QUANTITY &&
                     same_dimension(value.dimension, measure_info(MEASURE_LENGTH)->dimension);
    if (value.type == VALUE_STRING)
        argument->value = value;
    else if (parameter->type == TYPE_PLACE && (!word || is_length || (is_free && is_bare(value))))
        argument->value = read_number(
            vm, &(Parameter){parameter->key, .measure = MEASURE_LENGTH, .help = parameter->help},
            value, node->span);
    else if (!word)
        fail_type(vm, parameter, value, node->span, "a name");
    return true;
}

static bool is_names(Value value) {
    for (int i = 0; is_sequence(value) && i < value.list->count; i++)
        if (value.list->items[i].type != VALUE_STRING)
            return false;
    return is_sequence(value) || value.type == VALUE_STRING;
}

/* A word stays as written unless its variable holds names: columns and variables often share one.
 */
static Value read_names(Vm *vm, const Parameter *parameter, const Node *node) {
    const Value *variable = node->kind == NODE_NAME ? find_variable(vm, node->name) : NULL;
    bool is_list = node->kind == NODE_LIST;
    Value value = NONE;
    if (!is_list)
        value = node->kind == NODE_NAME && !(variable && is_names(*variable))
                    ? string_value(vm, node->name->text)
                    : evaluate(vm, node);
    if (!is_list && !is_names(value))
        fail_type(vm, parameter, value, node->span, "a name or a list of names");
    if (is_sequence(value))
        return value;
    Value names = list_new(vm, VALUE_LIST, is_list ? node_count(node->items) : 1);
    if (!is_list)
        list_add(vm, names, value);
    for (const Node *item = is_list ? node->items : NULL; item; item = item->next) {
        const List *one = read_names(vm, parameter, item).list;
        if (one->count != 1)
            fail_type(vm, parameter, names, item->span, "a flat list of names");
        list_add(vm, names, one->items[0]);
    }
    return names;
}

static int choice_index(const Parameter *parameter, const char *word) {
    for (int i = 0; word && parameter->choices[i]; i++)
        if (same_text(parameter->choices[i], word))
            return i;
    return -1;
}

static noreturn void fail_choice(Vm *vm, const Parameter *parameter, const char *word, Span span) {
    Suggestion nearest = {word};
    Text *choices = scratch_text(vm);
    for (int i = 0; parameter->choices[i]; i++) {
        suggest(&nearest, parameter->choices[i]);
        text_format(choices, "%s%s", i ? ", " : "the choices are ", parameter->choices[i]);
    }
    fail(vm, span, did_you_mean(vm, &nearest, choices->chars), "`%s` cannot be `%s`",
         parameter->key, word);
}

void check_choice(Vm *vm, const Parameter *parameter, const Node *node) {
    bool is_fixed =
        node->kind == NODE_STRING || (node->kind == NODE_NAME && !node->name->is_variable);
    if (parameter->type == TYPE_CHOICE && is_fixed &&
        choice_index(parameter, written_name(vm, node)) < 0)
        fail_choice(vm, parameter, written_name(vm, node), node->span);
}

static bool read_choice(Vm *vm, const Parameter *parameter, const Node *node, Argument *argument) {
    bool is_word =
        node->kind == NODE_NAME && !(node->span.source->built_in && find_local(vm, node->name));
    const char *word = is_word ? node->name->text : NULL;
    if (!word || (choice_index(parameter, word) < 0 && find_variable(vm, node->name))) {
        Value value = evaluate(vm, node);
        word = value_text(vm, value);
        if (value.type == VALUE_NONE && choice_index(parameter, word) < 0)
            return false;
    }
    if (choice_index(parameter, word) < 0)
        fail_choice(vm, parameter, word, node->span);
    argument->value = number_value(choice_index(parameter, word));
    return true;
}

Value read_number(Vm *vm, const Parameter *parameter, Value value, Span span) {
    static const char *const signs[] = {[POSITIVE] = "be greater than zero",
                                        [NOT_NEGATIVE] = "not be negative",
                                        [NOT_ZERO] = "not be zero"};
    const char *key = parameter->key;
    if (parameter->type == TYPE_INTEGER)
        value = number_value(whole_number(vm, value, span, format(vm, "`%s`", key)));
    else
        value = read_quantity(vm, value, parameter->measure, key, span);
    double number = value.number, size = fabs(number);
    Sign sign = parameter->sign;
    bool refuses_zero = sign == POSITIVE || sign == NOT_ZERO;
    const char *rule = NULL;
    if ((number < 0 && (sign == POSITIVE || sign == NOT_NEGATIVE)) || (number == 0 && refuses_zero))
        rule = signs[sign];
    else if (parameter->least < parameter->most &&
             (number < parameter->least || number > parameter->most))
        rule = isinf(parameter->most)
                   ? format(vm, "be at least %s", shown(vm, parameter->least, parameter->measure))
                   : format(vm, "lie between %s and %s",
                            shown(vm, parameter->least, parameter->measure),
                            shown(vm, parameter->most, parameter->measure));
    else if (size > (parameter->type == TYPE_INTEGER ? INT_MAX : LARGEST_DATUM) ||
             (refuses_zero && size < SMALLEST_DATUM))
        rule = "be of a physical size";
    if (rule)
        fail(vm, span, format(vm, "check the value and unit of `%s` (%s)", key, parameter->help),
             "`%s` must %s, but is %s", key, rule, value_text(vm, value));
    return value;
}

static bool mentions_pi(const Node *node) {
    if (node->kind == NODE_NAME)
        return same_text(node->name->text, "pi") || same_text(node->name->text, "π");
    return (node->kind == NODE_BINARY || node->kind == NODE_NEGATE) &&
           (mentions_pi(node->left) || (node->right && mentions_pi(node->right)));
}

static bool read_plain(Vm *vm, const Parameter *parameter, const Node *node, Argument *argument) {
    Value value = argument->value = evaluate(vm, node);
    if (value.type == VALUE_NONE)
        return false;
    if (parameter->type == TYPE_FLAG && value.type != VALUE_BOOLEAN)
        fail_type(vm, parameter, value, node->span, "true or false");
    if ((parameter->type == TYPE_TEXT || parameter->type == TYPE_FILE) &&
        value.type != VALUE_STRING)
        fail_type(vm, parameter, value, node->span, "a text in double quotes");
    if (parameter->type == TYPE_FILE) {
        argument->word = value.string;
        argument->value = rows_from_table(
            vm, parameter, read_csv(vm, value.string->chars, node->span), node->span);
    } else if (parameter->type == TYPE_QUANTITY || parameter->type == TYPE_INTEGER) {
        argument->value = read_number(vm, parameter, value, node->span);
        if (parameter->measure == MEASURE_ANGLE && is_bare(value) && mentions_pi(node))
            warn(vm, node->span, "for radians, multiply by `1 rad`",
                 "this bare angle is read as %s", value_text(vm, argument->value));
    }
    return true;
}

bool read_argument(Vm *vm, const Parameter *parameter, const Node *node, Argument *argument) {
    *argument = (Argument){parameter, .span = user_span(vm, node->span)};
    switch (parameter->type) {
    case TYPE_CHOICE:
        return read_choice(vm, parameter, node, argument);
    case TYPE_NAME:
    case TYPE_PLACE:
        return read_reference(vm, parameter, node, argument);
    case TYPE_NAMES:
        argument->value = read_names(vm, parameter, node);
        return true;
    case TYPE_NUMBERS:
    case TYPE_ROWS:
    case TYPE_GROUPS:
        argument->value = read_list(vm, parameter, node);
        return argument->value.type != VALUE_NONE;
    default:
        return read_plain(vm, parameter, node, argument);
    }
}
