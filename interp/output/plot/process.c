/* Runs gnuplot. Its three streams are nameless temporary files: unlike pipes they cannot fill up,
 * and it does no harm when another thread's gnuplot inherits them. */
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "interp/output/plot/gnuplot.h"
#include "interp/session.h"

extern char **environ;

enum { STREAM_COUNT = 3 };

static void close_stream(void *stream) {
    fclose(stream);
}

static noreturn void fail_for_room(Vm *vm, Span span) {
    fail(vm, span, "check that /tmp may be written to and has room",
         "cannot make a temporary file for gnuplot");
}

static pid_t start(Vm *vm, FILE *const *streams, Span span) {
    /* -d leaves out the user's start-up file, which could change any setting. */
    char *arguments[] = {"gnuplot", "-d", NULL};
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        fail_for_memory(vm);
    int error = 0;
    for (int i = 0; i < STREAM_COUNT && !error; i++)
        error = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child = 0;
    if (!error)
        error = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        fail(vm, span,
             "install it: `apt install gnuplot-nox`, `dnf install gnuplot` or `brew install "
             "gnuplot`",
             "`plot` needs gnuplot, which %s",
             error == ENOENT ? "is not on the PATH" : "will not start");
    return child;
}

/* Returns its status, as waitpid() gives it. */
static int await(Vm *vm, pid_t child) {
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (stop_requested())
            kill(child, SIGKILL);
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    if (stop_requested())
        fail_interrupted(vm);
    return status;
}

static Text *read_back(Vm *vm, FILE *stream) {
    Text *text = scratch_text(vm);
    char buffer[16384];
    rewind(stream);
    for (size_t count; (count = fread(buffer, 1, sizeof buffer, stream)) > 0;)
        text_add_bytes(text, buffer, count);
    return text;
}

static const char *last_line(Vm *vm, const Text *text) {
    const char *start = text_string(text), *end = start + text->length;
    while (end > start && strchr(" \n", end[-1]))
        end--;
    const char *line = end;
    while (line > start && line[-1] != '\n')
        line--;
    line += strspn(line, " \t");
    return line < end ? format(vm, "%.*s", (int)(end - line), line) : "it gave no reason";
}

Text *run_gnuplot(Vm *vm, const Text *script, Span span) {
    FILE *streams[STREAM_COUNT];
    for (int i = 0; i < STREAM_COUNT; i++) {
        streams[i] = tmpfile();
        if (!streams[i])
            fail_for_room(vm, span);
        defer(vm, close_stream, streams[i]);
    }
    if (fputs(text_string(script), streams[STDIN_FILENO]) == EOF ||
        fseek(streams[STDIN_FILENO], 0, SEEK_SET) != 0)
        fail_for_room(vm, span);
    int status = await(vm, start(vm, streams, span));
    Text *picture = read_back(vm, streams[STDOUT_FILENO]);
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0 || !picture->length)
        fail(vm, span, "`plot` needs gnuplot 5.2 or later, with cairo for PNG and PDF",
             "gnuplot failed: %s", last_line(vm, read_back(vm, streams[STDERR_FILENO])));
    return picture;
}
