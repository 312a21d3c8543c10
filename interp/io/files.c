#include "interp/io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "grammar/encoding.h"
#include "interp/session.h"

static const char *error_text(Vm *vm, int number) {
    char text[128] = "unknown error";
    strerror_r(number, text, sizeof text);
    return format(vm, "%c%s", text[0] | 0x20, text + 1);
}

const char *read_text_file(Vm *vm, const char *path, size_t limit, Text *text,
                           const char **code_page) {
    if (vm->session->options.has_no_files)
        return "files are turned off";
    bool is_input = same_text(path, "-");
    int file = is_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return error_text(vm, errno);
    Text bytes = {0};
    char buffer[4096];
    ssize_t count = 0;
    while (bytes.length <= limit && (count = read(file, buffer, sizeof buffer)) > 0)
        text_add_bytes(&bytes, buffer, count);
    const char *problem = NULL;
    if (count < 0)
        problem = error_text(vm, errno);
    else if (bytes.length > limit)
        problem = format(vm, "it is larger than %zu MB", limit >> 20);
    else if (!decode_text(text_string(&bytes), bytes.length, text, code_page))
        problem = "it is not a text file";
    text_free(&bytes);
    if (!is_input)
        close(file);
    return problem;
}

const char *input_path(Vm *vm, const char *path, Span span) {
    const char *script = span.source && span.source->is_file ? span.source->name : "";
    const char *slash = strrchr(script, '/');
    if (*path == '/' || !slash)
        return path;
    const char *beside = format(vm, "%.*s/%s", (int)(slash - script), script, path);
    return access(beside, F_OK) != 0 && access(path, F_OK) == 0 ? path : beside;
}

const char *real_path(Vm *vm, const char *path) {
    char *real = realpath(path, NULL);
    defer(vm, free, real);
    return real ? real : path;
}

/* Closes the file, and returns 0 or the errno. */
static int write_all(int file, const char *bytes, size_t length) {
    int error = 0;
    while (length && !error) {
        ssize_t count = write(file, bytes, length);
        error = count < 0 ? errno : 0;
        bytes += count > 0 ? count : 0;
        length -= count > 0 ? count : 0;
    }
    return close(file) != 0 && !error ? errno : error;
}

static int replace(Vm *vm, const char *path, const char *bytes, size_t length,
                   const struct stat *old) {
    /* The address tells apart the threads of a sweep. */
    const char *temporary = format(vm, "%s.%ld-%p.part", path, (long)getpid(), (void *)vm);
    int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0)
        return errno;
    if (old)
        fchmod(file, old->st_mode & 0777);
    int error = write_all(file, bytes, length);
    if (!error && rename(temporary, path) != 0)
        error = errno;
    if (error)
        unlink(temporary);
    return error;
}

void write_file(Vm *vm, const char *path, const char *bytes, size_t length, Span span) {
    if (vm->session->options.has_no_files)
        fail(vm, span, NULL, "files are turned off");
    struct stat old;
    bool exists = stat(path, &old) == 0;
    int error;
    if (exists && !S_ISREG(old.st_mode)) { /* a device or pipe cannot be replaced */
        fflush(stdout);
        int file = open(path, O_WRONLY | O_CLOEXEC);
        error = file < 0 ? errno : write_all(file, bytes, length);
    } else if (exists && access(path, W_OK) != 0) {
        error = errno;
    } else {
        error = replace(vm, real_path(vm, path), bytes, length, exists ? &old : NULL);
    }
    if (error)
        fail(vm, span, "check that the folder exists, may be written to, and has room",
             "cannot write `%s`: %s", path, error_text(vm, error));
}
