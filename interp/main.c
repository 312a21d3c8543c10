#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "interp/cli/arguments.h"
#include "interp/cli/commands.h"
#include "interp/cli/heap.h"
#include "interp/help/editor_syntax.h"
#include "interp/help/help.h"
#include "interp/output/report/report.h"
#include "interp/script.h"
#include "interp/templates.h"

/* Each script has a session of its own, so that the loads of one never reach the next. */
static ExitStatus run_script(const Arguments *arguments, const char *path) {
    Session *session = session_new(&arguments->options);
    const Source *source = path ? file_source(session, path, NOWHERE)
                                : text_source(session, "<-e>", arguments->script.chars);
    ExitStatus status = EXIT_WRONG_INPUT;
    Node *program;
    if (source && arguments->action == ACTION_CHECK)
        status = compile(session, source, false, &program) == PARSED ? EXIT_DONE : EXIT_WRONG_INPUT;
    else if (source && arguments->action == ACTION_REPORT)
        status = write_report(session, source, arguments->output);
    else if (source)
        status = run_source(session, source);
    session_free(session);
    return status;
}

static ExitStatus run_scripts(const Arguments *arguments) {
    if (arguments->script.chars)
        return run_script(arguments, NULL);
    if (!arguments->operand_count)
        return isatty(STDIN_FILENO) ? run_repl(&arguments->options) : run_script(arguments, "-");
    ExitStatus status = EXIT_DONE;
    for (int i = 0; i < arguments->operand_count && !stop_requested(); i++)
        status = worse(status, run_script(arguments, arguments->operands[i]));
    return status;
}

static void print_document(Vm *vm, void *data) {
    const Arguments *arguments = data;
    Text *topic = scratch_text(vm);
    for (int i = 0; i < arguments->operand_count; i++)
        text_format(topic, "%s%s", i ? " " : "", arguments->operands[i]);
    if (arguments->action == ACTION_HELP)
        fputs(help_text(vm, text_string(topic), NOWHERE), stdout);
    else
        fputs(arguments->action == ACTION_SYNTAX ? editor_syntax(vm, text_string(topic))
                                                 : reference_page(vm),
              stdout);
}

static ExitStatus run_action(const Arguments *arguments) {
    if (arguments->action == ACTION_USAGE || arguments->action == ACTION_VERSION) {
        fputs(arguments->action == ACTION_USAGE ? usage : "plas " PLAS_VERSION "\n", stdout);
        return EXIT_DONE;
    }
    if (arguments->action == ACTION_TEST)
        return run_tests(&arguments->options, arguments->operands, arguments->operand_count);
    if (arguments->action < ACTION_HELP)
        return run_scripts(arguments);
    Session *session = session_new(&arguments->options);
    load_all_templates(session);
    ExitStatus status = run_protected(session, print_document, (Arguments *)arguments);
    session_free(session);
    return status;
}

int main(int argc, char **argv) {
    prepare_heap();
    plas_init();
    /* A closed pipe or a full file then shows as a failed write, which is reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Arguments arguments;
    ExitStatus status =
        read_arguments(argc, argv, &arguments) ? run_action(&arguments) : EXIT_WRONG_INPUT;
    arguments_free(&arguments);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status < EXIT_WRONG_INPUT) {
        fprintf(stderr, "plas: error: the output cannot be written: %s\n", strerror(errno));
        status = EXIT_WRONG_INPUT;
    }
    return (int)status;
}
