#include "interp/values/value.h"

#include <stdlib.h>
#include <string.h>

#include "interp/vm.h"

void *object_new(Vm *vm, size_t size, void (*destroy)(Object *)) {
    Object *object = size < 1024 ? malloc(size) : calloc(1, size); /* glibc caches only malloc */
    if (!object)
        fail_for_memory(vm);
    if (size < 1024)
        memset(object + 1, 0, size - sizeof *object);
    atomic_init(&object->references, 1);
    object->depth = 0;
    object->weight = 0;
    object->destroy = destroy;
    defer(vm, object_release, object);
    return object;
}

void *object_retain(void *object) {
    if (object)
        atomic_fetch_add_explicit(&((Object *)object)->references, 1, memory_order_relaxed);
    return object;
}

void object_release(void *object) {
    Object *header = object;
    if (!header)
        return;
    /* The sole owner has no one to race with, and saves the locked instruction. */
    if (atomic_load_explicit(&header->references, memory_order_acquire) > 1 &&
        atomic_fetch_sub_explicit(&header->references, 1, memory_order_acq_rel) > 1)
        return;
    if (header->destroy)
        header->destroy(header);
    free(header);
}

Value contain_object(Vm *vm, Object *container, Value value) {
    container->weight += value.object->weight;
    if (value.object->depth >= container->depth)
        container->depth = value.object->depth + 1;
    if (container->depth > MAX_VALUE_DEPTH || container->weight > MAX_VALUE_WEIGHT)
        fail(vm, vm->statement, "use `append` to lengthen a list, or keep fewer values",
             "a value may be nested %d deep and hold %d items in all", MAX_VALUE_DEPTH,
             MAX_VALUE_WEIGHT);
    return retain(value);
}

Value quantity_value(double number, Measure measure) {
    const MeasureInfo *info = measure_info(measure);
    return (Value){VALUE_QUANTITY, info->dimension, info->shown, .number = number};
}

Value string_value(Vm *vm, const char *text) {
    size_t length = strlen(text);
    if (length > MAX_TEXT_LENGTH)
        fail(vm, vm->statement, "print it in parts", "a text may be at most %d bytes long",
             MAX_TEXT_LENGTH);
    String *string = object_new(vm, sizeof *string + length + 1, NULL);
    string->length = length;
    string->object.weight = length / sizeof(Value);
    memcpy(string->chars, text, length + 1);
    return (Value){VALUE_STRING, .string = string};
}

static void destroy_list(Object *object) {
    const List *list = (List *)object;
    for (int i = 0; i < list->count; i++)
        release(list->items[i]);
}

Value list_new(Vm *vm, ValueType type, double capacity) {
    if (capacity > MAX_LIST_LENGTH)
        fail(vm, vm->statement, "use fewer items, or a `for` loop over a..b",
             "a list may hold at most %d items, not %.15g", MAX_LIST_LENGTH, capacity);
    size_t size = sizeof(List) + (size_t)capacity * sizeof(Value);
    return (Value){type, .list = object_new(vm, size, destroy_list)};
}

void list_add(Vm *vm, Value list, Value item) {
    list.list->items[list.list->count] = contain(vm, list.object, item);
    list.list->count++;
}

static void destroy_record(Object *object) {
    const Record *record = (Record *)object;
    for (int i = 0; i < record->count; i++)
        release(record->fields[i].value);
    object_release(record->names);
}

Value record_new(Vm *vm, int capacity) {
    size_t size = sizeof(Record) + capacity * sizeof(Binding);
    return (Value){VALUE_RECORD, .record = object_new(vm, size, destroy_record)};
}

void record_add(Vm *vm, Value record, const char *name, Value value) {
    record.record->fields[record.record->count] =
        (Binding){name, contain(vm, record.object, value)};
    record.record->count++;
}

const char *describe(Vm *vm, Value value) {
    static const char *const names[] = {
        [VALUE_NONE] = "none",          [VALUE_BOOLEAN] = "true or false",
        [VALUE_STRING] = "a text",      [VALUE_LIST] = "a list",
        [VALUE_TUPLE] = "a tuple",      [VALUE_RECORD] = "a record",
        [VALUE_TABLE] = "a table",      [VALUE_RESULT] = "a result",
        [VALUE_FUNCTION] = "a function"};
    if (value.type != VALUE_QUANTITY)
        return names[value.type];
    Text text = {0};
    dimension_describe(&text, value.dimension);
    return keep_text(vm, &text);
}
