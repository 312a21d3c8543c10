#include "interp/output/console.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "interp/output/writers.h"
#include "interp/session.h"

void console_report(const Diagnostic *diagnostic, bool color) {
    Text text = {0};
    diagnostic_render(&text, diagnostic, color);
    fflush(stdout); /* keeps the order when both streams go to one place */
    fputs(text_string(&text), stderr);
    text_free(&text);
}

static void put(Vm *vm, const char *text) {
    if (fputs(text, stdout) != EOF && !ferror(stdout))
        return;
    const char *cause = strerror(errno);
    clearerr(stdout);
    fail(vm, NOWHERE, NULL, "the output cannot be written: %s", cause);
}

void console_receive(Vm *vm, const Event *event, void *data) {
    (void)data;
    static void (*const writers[])(Vm *, Text *,
                                   const Event *) = {[FORMAT_TABLE] = write_text,
                                                     [FORMAT_JSON] = write_json,
                                                     [FORMAT_CSV] = write_csv,
                                                     [FORMAT_MARKDOWN] = write_markdown};
    Session *session = vm->session;
    Format style = session->options.format;
    if (event->kind == EVENT_DIAGNOSTIC)
        console_report(event->diagnostic, session->options.color_errors);
    if (session->listener.discards_output)
        return;
    int mark = vm->pool.count;
    if (event->kind == EVENT_TEXT && (style == FORMAT_JSON || style == FORMAT_CSV)) {
        fputs(event->value.string->chars, stderr);
    } else if (event->kind == EVENT_TEXT) {
        const char *text = event->value.string->chars;
        put(vm, style == FORMAT_MARKDOWN ? format(vm, "````\n%s````\n\n", text) : text);
    } else if (event->kind == EVENT_VALUE || event->kind == EVENT_PRINT) {
        Text *out = scratch_text(vm);
        bool is_block = lone_block(event).type != VALUE_NONE;
        bool spaced = style == FORMAT_TABLE || style == FORMAT_CSV;
        if (spaced && (session->last_output == OUTPUT_BLOCK || (is_block && session->last_output)))
            text_add(out, "\n");
        session->last_output = is_block ? OUTPUT_BLOCK : OUTPUT_LINE;
        writers[style](vm, out, event);
        put(vm, text_string(out));
    }
    pool_drain(vm, mark);
}
