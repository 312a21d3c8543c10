#include "interp/model.h"

#include <stdlib.h>
#include <string.h>

#include "interp/call.h"
#include "interp/session.h"

typedef struct {
    const Call *call;
    const char *key; /* the call's name, a static "", or `own_key` */
    String *own_key;
    int next_in_bucket; /* position + 1 */
} Entry;

typedef struct Declarations {
    Object object;
    Entry *entries; /* followed by as many buckets */
    int count, capacity;
} Declarations;

static void destroy_declarations(Object *object) {
    Declarations *set = (Declarations *)object;
    for (int i = 0; i < set->count; i++) {
        object_release((Call *)set->entries[i].call);
        object_release(set->entries[i].own_key);
    }
    free(set->entries);
}

static int *bucket_of(const Declarations *set, const char *key) {
    return (int *)(set->entries + set->capacity) + hash_text(key, strlen(key)) % set->capacity;
}

static void chain(Declarations *set, int index) {
    Entry *entry = &set->entries[index];
    if (!entry->key)
        return;
    int *bucket = bucket_of(set, entry->key);
    entry->next_in_bucket = *bucket;
    *bucket = index + 1;
}

/* Gives the set new room that holds `count` entries copied from `entries`. */
static void refill(Vm *vm, Declarations *set, const Entry *entries, int count) {
    int capacity = 2 * count + 2;
    Entry *room = malloc(capacity * (sizeof(Entry) + sizeof(int)));
    if (!room)
        fail_for_memory(vm);
    memset(room + capacity, 0, capacity * sizeof(int));
    if (count)
        memcpy(room, entries, count * sizeof *room);
    free(set->entries);
    set->entries = room;
    set->count = count;
    set->capacity = capacity;
    for (int i = 0; i < count; i++)
        chain(set, i);
}

static Declarations *unshared(Vm *vm, Part part) {
    Declarations *set = vm->model.parts[part];
    if (set && atomic_load(&set->object.references) == 1)
        return set;
    int mark = vm->pool.count;
    Declarations *copy = object_new(vm, sizeof *copy, destroy_declarations);
    refill(vm, copy, set ? set->entries : NULL, set ? set->count : 0);
    for (int i = 0; i < copy->count; i++) {
        object_retain((Call *)copy->entries[i].call);
        object_retain(copy->entries[i].own_key);
    }
    vm->pool.count = mark; /* the model takes over the pool's reference */
    object_release(set);
    return vm->model.parts[part] = copy;
}

void model_unshare(Vm *vm) {
    for (Part part = 0; part < PART_COUNT; part++)
        if (vm->model.parts[part])
            unshared(vm, part);
}

void model_put(Vm *vm, Part part, const char *key, const Call *call) {
    int index = key ? model_find(&vm->model, part, key) : -1;
    if (index < 0 && model_count(&vm->model, part) == MAX_DECLARATIONS)
        fail(vm, call->span, "look for a loop that runs too long",
             "a model may hold at most %d `%s` statements", MAX_DECLARATIONS,
             call->statement->keyword);
    Entry entry = {call, key && !*key ? "" : key};
    if (key && *key && key != call->name) {
        entry.own_key = string_value(vm, key).string;
        entry.key = entry.own_key->chars;
    }
    Declarations *set = unshared(vm, part);
    if (index < 0 && set->count == set->capacity)
        refill(vm, set, set->entries, set->count);
    object_retain((Call *)call);
    object_retain(entry.own_key);
    if (index < 0) {
        set->entries[set->count] = entry;
        chain(set, set->count++);
        return;
    }
    Entry old = set->entries[index];
    entry.next_in_bucket = old.next_in_bucket;
    set->entries[index] = entry;
    object_release((Call *)old.call);
    object_release(old.own_key);
}

void model_use_structure(Vm *vm, Structure structure, Span span) {
    static const char *const names[] = {"", "bar", "beam", "frame"};
    Structure old = vm->model.structure;
    vm->model.structure = structure;
    if (old == STRUCTURE_NONE || old == structure)
        return;
    note(vm, span, "this starts a %s, so the %s is dropped with its supports and loads",
         names[structure], names[old]);
    for (int part = PART_SPAN; part < PART_COUNT; part++)
        model_clear(&vm->model, (Part)part);
}

int model_count(const Model *model, Part part) {
    return model->parts[part] ? model->parts[part]->count : 0;
}

const Call *model_at(const Model *model, Part part, int index) {
    return model->parts[part]->entries[index].call;
}

int model_find(const Model *model, Part part, const char *key) {
    const Declarations *set = model->parts[part];
    int position = set ? *bucket_of(set, key) : 0;
    while (position && !same_text(set->entries[position - 1].key, key))
        position = set->entries[position - 1].next_in_bucket;
    return position - 1;
}

const Call *model_get(const Model *model, Part part, const char *key) {
    int index = model_find(model, part, key);
    return index < 0 ? NULL : model_at(model, part, index);
}

int model_search(const Model *model, Part part, const Call *call, const char *key) {
    const Argument *given = argument(call, key);
    if (!given)
        return -1;
    int index = given->word ? model_find(model, part, given->word->chars) : -1;
    if (index < 0 && given->value.type == VALUE_STRING && given->value.string->length)
        index = model_find(model, part, given->value.string->chars);
    return index;
}

int model_lookup(Vm *vm, Part part, const Call *call, const char *key) {
    static const char *const nouns[PART_COUNT] = {[PART_MATERIAL] = "material",
                                                  [PART_SECTION] = "section",
                                                  [PART_NODE] = "node",
                                                  [PART_MEMBER] = "member"};
    int index = model_search(&vm->model, part, call, key);
    if (index >= 0)
        return index;
    const Argument *given = argument(call, key);
    const char *name = given && given->value.type == VALUE_STRING ? given->value.string->chars
                                                                  : arg_text(call, key);
    if (!name)
        fail(vm, arg_span(call, key), format(vm, "write `%s=NAME`", key),
             "`%s` must name a %s here", key, nouns[part]);
    Suggestion nearest = {name};
    for (int i = 0; i < model_count(&vm->model, part); i++)
        suggest(&nearest, model_at(&vm->model, part, i)->name);
    const char *help =
        format(vm, "define it with a `%s` statement that gives that name", nouns[part]);
    fail(vm, arg_span(call, key), did_you_mean(vm, &nearest, help), "there is no %s named `%s`",
         nouns[part], name);
}

const Model *library_model(const Vm *vm) {
    return &vm->session->library;
}

void model_clear(Model *model, Part part) {
    object_release(model->parts[part]);
    model->parts[part] = NULL;
}

Model model_copy(const Model *model) {
    for (int part = 0; part < PART_COUNT; part++)
        if (model->parts[part])
            object_retain(model->parts[part]);
    return *model;
}

void model_release(Model *model) {
    for (int part = 0; part < PART_COUNT; part++)
        if (model->parts[part])
            model_clear(model, (Part)part);
    model->structure = STRUCTURE_NONE;
}
