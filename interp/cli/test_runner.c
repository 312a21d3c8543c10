/* plas test: runs every script below the paths, and counts the expects. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "grammar/literate.h"
#include "interp/cli/commands.h"
#include "interp/output/console.h"
#include "interp/script.h"

typedef struct {
    const Options *options;
    int files, passed, failed;
    ExitStatus status;
} Tally;

static void show_errors_only(Vm *vm, const Event *event, void *data) {
    if (event->kind == EVENT_DIAGNOSTIC && event->diagnostic->severity == SEVERITY_ERROR)
        console_receive(vm, event, data);
}

static void test_file(Tally *tally, const char *path) {
    Session *session = session_new(tally->options);
    session->listener = (Listener){show_errors_only, .discards_output = true};
    ExitStatus status = run_source(session, file_source(session, path, NOWHERE));
    /* A script that stops counts as one failure, whatever its expects did until then. */
    int failed = session->expects_failed + (status > EXIT_EXPECT_FAILED);
    if (session->expects_passed || failed)
        printf("%-4s  %s (%d)\n", failed ? "FAIL" : "ok", path, session->expects_passed + failed);
    tally->files++;
    tally->passed += session->expects_passed;
    tally->failed += failed;
    tally->status = worse(tally->status, status);
    session_free(session);
}

/* Links to folders are not followed, as they may lead in a circle. */
static void test_folder(Tally *tally, const char *folder) {
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0) {
        test_file(tally, folder); /* which says why it cannot be read */
        return;
    }
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        Text path = {0};
        text_add(&path, folder);
        text_format(&path, "%s%s", path.chars[path.length - 1] == '/' ? "" : "/", name);
        struct stat info;
        if (*name != '.' && !stop_requested() && lstat(path.chars, &info) == 0) {
            if (S_ISDIR(info.st_mode))
                test_folder(tally, path.chars);
            else if (has_extension(name, ".plas") || is_literate(name))
                test_file(tally, path.chars);
        }
        text_free(&path);
        free(entries[i]);
    }
    free(entries);
}

ExitStatus run_tests(const Options *options, char *const *paths, int count) {
    Tally tally = {options};
    for (int i = 0; i < count && !stop_requested(); i++)
        test_folder(&tally, paths[i]);
    if (!tally.files) {
        console_report(&(Diagnostic){.message = "there is no script to test",
                                     .help = "scripts end in .plas or .md"},
                       options->color_errors);
        return EXIT_WRONG_INPUT;
    }
    printf("%d passed, %d failed\n", tally.passed, tally.failed);
    return tally.status;
}
