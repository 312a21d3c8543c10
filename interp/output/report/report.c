#include "interp/output/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/literate.h"
#include "interp/io/files.h"
#include "interp/output/console.h"
#include "interp/output/report/html.h"
#include "interp/output/report/prose.h"
#include "interp/script.h"

typedef struct {
    Text output; /* shown under the line */
    int passed, failed;
    bool has_expect;
} Line;

typedef struct {
    const Source *source;
    const char *path;
    Line *lines; /* from 1; the 0th has what belongs to no line */
    int running; /* the last line of the latest top-level statement; 0 before the first */
    int warnings;
    ExitStatus status;
} Report;

static int last_line(Span span) {
    return span_line(
        (Span){span.source, span.end > span.start ? span.end - 1 : span.start, span.end});
}

/* Output goes under the statement that is running, wherever the function that made it stands. */
static void collect(Vm *vm, const Event *event, void *data) {
    Report *report = data;
    int own_line = event->span.source == report->source ? span_line(event->span) : report->running;
    if (event->kind == EVENT_EXPECT) {
        Line *line = &report->lines[own_line];
        ++*(event->value.truth ? &line->passed : &line->failed);
        return;
    }
    if (event->kind == EVENT_DIAGNOSTIC) {
        console_receive(vm, event, NULL);
        report->warnings += event->diagnostic->severity == SEVERITY_WARNING;
    }
    int mark = vm->pool.count;
    Text *html =
        scratch_text(vm); /* a table may fail as it is filled, and must leave no open tag */
    add_event(vm, html, event);
    text_add(&report->lines[report->running].output, html->chars);
    pool_drain(vm, mark);
}

static void find_expects(Report *report, const Node *node) {
    for (; node; node = node->next) {
        if (node->kind == NODE_EXPECT)
            report->lines[span_line(node->span)].has_expect = true;
        find_expects(report, node->left);
        find_expects(report, node->right);
        find_expects(report, node->items);
        find_expects(report, node->body);
    }
}

static ExitStatus run_statements(Session *session, Report *report) {
    Node *program;
    if (compile(session, report->source, false, &program) != PARSED)
        return EXIT_WRONG_INPUT;
    find_expects(report, program);
    ExitStatus status = apply_defines(session, true);
    for (const Node *node = program->items; node && status == EXIT_DONE; node = node->next) {
        report->running = last_line(node->span);
        status = run_node(session, node);
    }
    return status == EXIT_DONE && session->expects_failed ? EXIT_EXPECT_FAILED : status;
}

static void add_mark(Text *out, const Line *line) {
    int runs = line->passed + line->failed;
    if (line->failed && runs > 1)
        text_format(out, "<span class=\"mark failed\">✗ %d of %d failed</span>", line->failed,
                    runs);
    else if (line->failed)
        text_add(out, "<span class=\"mark failed\">✗ failed</span>");
    else if (runs > 1)
        text_format(out, "<span class=\"mark passed\">✓ ×%d</span>", runs);
    else if (runs)
        text_add(out, "<span class=\"mark passed\">✓</span>");
    else if (line->has_expect)
        text_add(out, "<span class=\"mark unchecked\">not run</span>");
}

static void add_output(Text *out, const Line *line) {
    if (line->output.length)
        text_format(out, "<div class=\"output\">%s</div>\n", line->output.chars);
}

static int indent_of(Span line) {
    return (int)strspn(line.source->code + line.start, " ");
}

static void add_lines(Vm *vm, Text *out, int first, int last, void *data) {
    const Report *report = data;
    const Source *source = report->source;
    last = last < source->line_count ? last : source->line_count;
    int indent = source->length;
    for (int number = first; number <= last; number++) {
        Span line = source_line(source, number);
        if (indent_of(line) < line.end - line.start && indent_of(line) < indent)
            indent = indent_of(line);
    }
    bool is_open = false;
    for (int number = first; number <= last; number++) {
        Span span = source_line(source, number);
        const Line *line = &report->lines[number];
        bool is_blank = indent_of(span) >= span.end - span.start;
        if (is_blank && (!is_open || number == last))
            continue;
        bool is_unrun = report->status > EXIT_EXPECT_FAILED && number > report->running;
        text_format(out, "%s<div class=\"line%s\" data-line=\"%d\"><code>",
                    is_open ? "" : "<div class=\"code\">", is_unrun ? " unrun" : "", number);
        if (!is_blank)
            add_code(vm, out, source->code + span.start + indent, span.end - span.start - indent);
        text_add(out, "</code>");
        add_mark(out, line);
        is_open = !line->output.length;
        text_add(out, is_open ? "</div>" : "</div></div>\n");
        add_output(out, line);
    }
    text_add(out, is_open ? "</div>\n" : "");
}

static const char *counted(Vm *vm, int count, const char *noun) {
    return format(vm, "%d %s%s", count, noun, count == 1 ? "" : "s");
}

/* It says what a reader could not tell from the code: -D and --shard change the results. */
static void add_header(Vm *vm, Text *out, const Report *report, const char *name) {
    const Session *session = vm->session;
    const Options *options = &session->options;
    Text *command = scratch_text(vm);
    text_add(command, name);
    for (int i = 0; i < options->define_count; i++)
        text_format(command, " -D %s", options->defines[i]);
    if (options->shard_count)
        text_format(command, " --shard %d/%d", options->shard, options->shard_count);
    text_add(out, "<header><p>");
    add_element(out, "span", NULL, command->chars);
    int checks = session->expects_passed + session->expects_failed;
    if (report->status > EXIT_EXPECT_FAILED)
        add_element(out, "strong", "failed",
                    report->running
                        ? format(vm, "✗ stopped by an error at line %d", report->running)
                        : "✗ not run");
    if (session->expects_failed)
        add_element(
            out, "strong", "failed",
            format(vm, "✗ %d of %s failed", session->expects_failed, counted(vm, checks, "check")));
    else if (checks)
        add_element(out, "strong", "passed",
                    format(vm, "✓ %s passed", counted(vm, checks, "check")));
    if (report->warnings)
        add_element(out, "strong", NULL, counted(vm, report->warnings, "warning"));
    text_add(out, "<span>plas " PLAS_VERSION "</span></p></header>\n");
}

static void write_page(Vm *vm, void *data) {
    Report *report = data;
    const Source *source = report->source;
    const char *slash = strrchr(source->name, '/'), *name = slash ? slash + 1 : source->name,
               *title = NULL;
    Text *body = scratch_text(vm), *page = scratch_text(vm);
    if (is_literate(source->name)) {
        title = add_prose(vm, body, source, add_lines, report);
    } else {
        add_element(body, "h1", NULL, name);
        add_lines(vm, body, 1, source->line_count, report);
    }
    text_add(page, "<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" "
                   "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n");
    add_element(page, "title", NULL, title ? title : name);
    text_add(page, "\n<style>\n");
    for (const char *const *rule = style_sheet; *rule; rule++)
        text_add(page, *rule);
    text_add(page, "</style></head>\n<body>");
    add_header(vm, page, report, name);
    text_add(page, "<main>\n");
    add_output(page, &report->lines[0]);
    text_add(page, text_string(body));
    text_add(page, "</main></body></html>\n");
    write_file(vm, report->path, page->chars, page->length, NOWHERE);
}

static void check_path(Vm *vm, void *data) {
    const Report *report = data;
    if (same_text(real_path(vm, report->path), real_path(vm, report->source->name)))
        fail(vm, NOWHERE, "give -o another name, ending in .html",
             "the report would replace its own script");
}

ExitStatus write_report(Session *session, const Source *source, const char *path) {
    Report report = {source, path};
    if (run_protected(session, check_path, &report) != EXIT_DONE)
        return EXIT_WRONG_INPUT;
    Listener console = session->listener;
    report.lines = allocate((source->line_count + 1) * sizeof(Line));
    session->listener = (Listener){collect, &report, .wants_pictures = true};
    report.status = run_statements(session, &report);
    session->listener = console;
    ExitStatus written = run_protected(session, write_page, &report);
    for (int i = 0; i <= source->line_count; i++)
        text_free(&report.lines[i].output);
    free(report.lines);
    return written == EXIT_DONE ? report.status : written;
}
