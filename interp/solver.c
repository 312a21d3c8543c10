#include "interp/solver.h"

#include "interp/output/progress.h"
#include "interp/session.h"

static bool keep_going(void *data, double done) {
    Vm *vm = data;
    if (!vm->point)
        progress_show(vm->session, done);
    return !stop_requested();
}

plas_context *solver_context(Vm *vm) {
    vm->solver = (plas_context){keep_going, vm};
    return &vm->solver;
}

static const char *or_number(Vm *vm, const char *name, int position) {
    return name ? name : format(vm, "%d", position + 1);
}

static const char *filled_in(Vm *vm, const char *pattern, FaultNames names) {
    const plas_fault *fault = &vm->solver.fault;
    const char *const blanks[][2] = {
        {"{node}", or_number(vm, names.node, fault->node)},
        {"{member}", or_number(vm, names.member, fault->member)},
        {"{index}", or_number(vm, names.index, fault->index)},
        {"{value}", shown(vm, fault->value, names.value)},
        {"{place}", format(vm, "(%s, %s)", shown(vm, fault->x, MEASURE_LENGTH),
                           shown(vm, fault->y, MEASURE_LENGTH))}};
    Text text = {0};
    while (*pattern) {
        size_t length = 0;
        for (int i = 0; !length && i < COUNT_OF(blanks); i++) {
            length = prefix_length(pattern, blanks[i][0]);
            text_add(&text, length ? blanks[i][1] : "");
        }
        text_add_bytes(&text, pattern, length ? 0 : 1);
        pattern += length ? length : 1;
    }
    return keep_text(vm, &text);
}

const char *fault_reason(Vm *vm, plas_status status, FaultNames names) {
    const char *reason = vm->solver.fault.reason;
    return reason ? filled_in(vm, reason, names) : plas_status_text(status);
}

void fail_status(Vm *vm, Span span, plas_status status, FaultNames names) {
    if (status == PLAS_INTERRUPTED)
        fail_interrupted(vm);
    if (status == PLAS_NO_MEMORY)
        fail_for_memory(vm);
    const char *remedy = vm->solver.fault.remedy;
    Diagnostic diagnostic = {.message = fault_reason(vm, status, names),
                             .span = span,
                             .help = remedy ? filled_in(vm, remedy, names)
                                            : "check the data and their units; `show` lists them"};
    vm->solver.fault = (plas_fault){0};
    bool wrong_data = status == PLAS_INVALID || status == PLAS_TOO_LARGE;
    fail_with(vm, wrong_data ? EXIT_WRONG_INPUT : EXIT_ANALYSIS_FAILED, diagnostic);
}

void check_status(Vm *vm, Span span, plas_status status) {
    if (status != PLAS_OK)
        fail_status(vm, span, status, (FaultNames){0});
}
