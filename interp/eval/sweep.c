/* Running the points of a sweep. Each worker has its own interpreter, and only reads its parent. */
#include <stdlib.h>
#include <string.h>

#include "interp/eval/eval.h"
#include "interp/eval/sweep_parts.h"
#include "interp/output/progress.h"
#include "interp/session.h"
#include "runtime/core/status.h"

enum {
    BATCHES_A_JOB = 64, /* enough to even out points of unequal cost */
    LARGEST_BATCH = 1024,
    SWEEP_DEPTH = 10, /* what a sweep within a sweep counts towards the limit of nesting */
    STACK_BYTES = 8 << 20
};

typedef struct SweepPoint {
    Sweep *sweep;
    Vm vm;
    Model model; /* the parent's, in sets of this thread's own, to keep their counts uncontended */
    Batch *batch;
    int index, warnings;
    bool has_model, has_warned;
    bool shows_progress, has_thread;
    pthread_t thread;
} Worker;

static char *duplicate(const char *text) {
    return memcpy(allocate(strlen(text) + 1), text, strlen(text) + 1);
}

static Outcome *add_outcome(Worker *worker) {
    Batch *batch = worker->batch;
    batch->outcomes =
        grow(batch->outcomes, batch->outcome_count, &batch->outcome_capacity, sizeof(Outcome));
    batch->outcomes[batch->outcome_count] = (Outcome){worker->index, batch->cell_count};
    return &batch->outcomes[batch->outcome_count++];
}

void point_row(Vm *vm, const Node *pairs) {
    Worker *worker = vm->point;
    Value row = record_new(vm, node_count(pairs));
    for (const Node *pair = pairs; pair; pair = pair->next)
        record_add(vm, row, pair->name->text, evaluate(vm, pair->right));
    Batch *batch = worker->batch;
    if (batch->cell_count > MAX_TABLE_CELLS)
        fail(vm, vm->statement, "split the work into parts", "a table may hold at most %d cells",
             MAX_TABLE_CELLS);
    add_outcome(worker)->cell_count = row.record->count;
    for (int i = 0; i < row.record->count; i++) {
        batch->cells =
            grow(batch->cells, batch->cell_count, &batch->cell_capacity, sizeof(Binding));
        batch->cells[batch->cell_count++] = row.record->fields[i];
        retain(row.record->fields[i].value);
    }
}

void point_warning(Vm *vm, const char *message) {
    Worker *worker = vm->point;
    if (worker->has_warned)
        return;
    worker->has_warned = true;
    worker->batch->points_warned++;
    /* A worker meets its points in order, so its first warnings include any of the sweep's first.
     */
    if (worker->warnings++ < MAX_WARNED_ROWS)
        add_outcome(worker)->warning = duplicate(message);
}

void point_assumptions(Vm *vm, const Remarks *assumed) {
    Remarks *listed = &vm->point->batch->assumed;
    for (int i = 0; i < assumed->count && listed->count <= MAX_LISTED_ASSUMPTIONS; i++)
        if (!has_remark(listed, assumed->lines[i]))
            remark(listed, duplicate(assumed->lines[i]));
}

static void run_body(Vm *vm, void *data) {
    Worker *worker = data;
    const Sweep *sweep = worker->sweep;
    if (!worker->has_model) {
        vm->model = model_copy(&sweep->parent->model);
        model_unshare(vm);
        worker->model = vm->model;
        worker->has_model = true;
    }
    vm->model = model_copy(&worker->model);
    for (int i = 0; i < sweep->axis_count; i++)
        set_variable(vm, sweep->axes[i].name, axis_value(&sweep->axes[i], worker->index));
    execute_block(vm, sweep->body);
}

static void run_point(Worker *worker) {
    Vm *vm = &worker->vm;
    Batch *batch = worker->batch;
    int mark = vm->pool.count;
    vm->units = worker->sweep->parent->units;
    worker->has_warned = false;
    bool succeeded = protect(vm, run_body, worker);
    if (succeeded || !stop_requested())
        batch->points_done++;
    if (!succeeded && !stop_requested()) {
        add_outcome(worker)->error = duplicate(vm->error->message);
        if (!batch->first_error) {
            batch->first_error = diagnostic_copy(vm->error);
            batch->first_status = vm->error_status;
        }
    }
    if (!batch->units.bare.key)
        batch->units = vm->units;
    scope_empty(vm->scope);
    model_release(&vm->model);
    pool_drain(vm, mark);
}

static void *work(void *data) {
    Worker *worker = data;
    Sweep *sweep = worker->sweep;
    const Vm *parent = sweep->parent;
    Vm *vm = &worker->vm;
    *vm =
        (Vm){parent->session,        .statement = parent->statement,       .caller = parent->caller,
             .calls = parent->calls, .depth = parent->depth + SWEEP_DEPTH, .point = worker};
    scope_enter(vm)->outer = parent->scope;
    for (int next; !stop_requested() &&
                   (next = atomic_fetch_add(&sweep->next_batch, 1)) < sweep->batch_count;) {
        Batch batch = {0}; /* filled here, as its neighbours in the array belong to other threads */
        worker->batch = &batch;
        vm->held = &batch.events;
        for (int i = next * sweep->batch_size;
             i < (next + 1) * sweep->batch_size && i < sweep->point_count && !stop_requested();
             i++) {
            worker->index = sweep->first_point + i;
            run_point(worker);
            if (worker->shows_progress)
                progress_show(parent->session,
                              (double)(atomic_load(&sweep->points_done) + batch.points_done) /
                                  sweep->point_count);
        }
        sweep->batches[next] = batch;
        atomic_fetch_add(&sweep->points_done, batch.points_done);
    }
    worker->batch = NULL;
    vm->held = NULL;
    model_release(&worker->model);
    vm_free(vm);
    return NULL;
}

/* The calling thread works too, so a thread that cannot be started only costs time. */
static void run_workers(Vm *vm, Sweep *sweep, int jobs) {
    Worker *workers = scratch(vm, jobs, sizeof *workers);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (int i = jobs - 1; i >= 0; i--) {
        workers[i] = (Worker){sweep, .shows_progress = !i && !vm->point};
        if (i)
            workers[i].has_thread =
                pthread_create(&workers[i].thread, &attributes, work, &workers[i]) == 0;
    }
    pthread_attr_destroy(&attributes);
    work(&workers[0]);
    for (int i = 1; i < jobs; i++)
        if (workers[i].has_thread)
            pthread_join(workers[i].thread, NULL);
}

static void free_batches(void *data) {
    const Sweep *sweep = data;
    for (Batch *batch = sweep->batches; batch < sweep->batches + sweep->batch_count; batch++) {
        for (int i = 0; i < batch->outcome_count; i++) {
            free(batch->outcomes[i].error);
            free(batch->outcomes[i].warning);
        }
        for (int i = 0; i < batch->cell_count; i++)
            release(batch->cells[i].value);
        for (int i = 0; i < batch->assumed.count; i++)
            free((char *)batch->assumed.lines[i]);
        free(batch->outcomes);
        free(batch->cells);
        free(batch->assumed.lines);
        free(batch->first_error);
        events_free(&batch->events);
    }
}

/* The last key varies fastest. Returns the number of points. */
static int read_axes(Vm *vm, const Call *call, Axis *axes) {
    double points = 1;
    int count = 0;
    for (const Node *pair = call->node->items; pair; pair = pair->next) {
        Value values = as_list(vm, evaluate(vm, pair->right));
        if (values.type != VALUE_LIST || !values.list->count)
            fail(vm, pair->right->span, "write `range(a, b, count)`, `1..5` or `[a, b]`",
                 "`%s` needs a list of at least one value", pair->name->text);
        axes[count++] = (Axis){pair->name, pooled(vm, retain(values)).list};
        points *= values.list->count;
    }
    if (points > MAX_SWEEP_POINTS)
        fail(vm, call->span, "use fewer values, or several sweeps",
             "a sweep may have at most %d points, not %.15g", MAX_SWEEP_POINTS, points);
    for (int stride = 1; count--; stride *= axes[count].values->count)
        axes[count].stride = stride;
    return (int)points;
}

void run_sweep(Vm *vm, const Call *call, Result *result) {
    const Options *options = &vm->session->options;
    int mark = vm->pool.count, axis_count = node_count(call->node->items);
    Axis *axes = scratch(vm, axis_count, sizeof *axes);
    Sweep *sweep = scratch(vm, 1, sizeof *sweep);
    *sweep =
        (Sweep){vm, call->node->body, axes, axis_count, .point_count = read_axes(vm, call, axes)};
    if (options->shard_count && !vm->point) {
        long long points = sweep->point_count;
        sweep->first_point = (int)(points * (options->shard - 1) / options->shard_count);
        sweep->point_count =
            (int)(points * options->shard / options->shard_count) - sweep->first_point;
    }
    int jobs = vm->point || options->jobs < 1 ? 1 : options->jobs;
    int size = sweep->point_count / (jobs * BATCHES_A_JOB);
    sweep->batch_size = size < 1 ? 1 : size > LARGEST_BATCH ? LARGEST_BATCH : size;
    sweep->batch_count = (sweep->point_count + sweep->batch_size - 1) / sweep->batch_size;
    sweep->batches = scratch(vm, sweep->batch_count, sizeof(Batch));
    defer(vm, free_batches, sweep);
    run_workers(vm, sweep,
                sweep->batch_count && sweep->batch_count < jobs ? sweep->batch_count : jobs);
    gather_sweep(vm, sweep, result);
    pool_drain(vm, mark);
}
