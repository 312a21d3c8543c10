#include "tests/fuzz/fuzz.h"

#include "grammar/encoding.h"
#include "interp/output/writers.h"

static void render(Vm *vm, const Event *event, void *data) {
    (void)data;
    Text *out = scratch_text(vm);
    if (event->kind == EVENT_DIAGNOSTIC)
        diagnostic_render(out, event->diagnostic, true);
    if (event->kind != EVENT_VALUE && event->kind != EVENT_PRINT)
        return;
    write_text(vm, out, event);
    write_json(vm, out, event);
    write_csv(vm, out, event);
    write_markdown(vm, out, event);
}

Session *quiet_session(void) {
    plas_init();
    forget_stop_request();
    Session *session = session_new(&(Options){.jobs = 1, .has_no_files = true});
    session->listener = (Listener){render, .discards_output = true};
    return session;
}

Text decoded_input(const uint8_t *data, size_t size) {
    Text text = {0};
    const char *code_page;
    if (!decode_text((const char *)data, size, &text, &code_page))
        text_truncate(&text, 0);
    return text;
}
