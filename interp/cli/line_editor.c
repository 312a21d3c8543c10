#include "interp/cli/line_editor.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

#include <readline/history.h>
#include <readline/readline.h>

#include "interp/cli/complete.h"
#include "interp/session.h"

enum { HISTORY_LINES = 2000 };

/* Readline's callbacks take no data of their own. */
static struct {
    Vm *vm;
    Text history_path;
    char *line;
    bool has_line;
    char **matches;
    int match_count, match_capacity, next_match;
} editor;

static void collect(const char *word, void *data) {
    (void)data;
    editor.matches =
        grow(editor.matches, editor.match_count, &editor.match_capacity, sizeof(char *));
    editor.matches[editor.match_count++] = strdup(word);
}

/* Readline frees what this returns. */
static char *next_match(const char *typed, int state) {
    (void)typed;
    (void)state;
    return editor.next_match < editor.match_count ? editor.matches[editor.next_match++] : NULL;
}

static char **attempt_completion(const char *typed, int start, int end) {
    Text line = {0};
    text_add_bytes(&line, rl_line_buffer, end);
    int quotes = 0;
    for (int i = 0; i < start; i++)
        quotes += line.chars[i] == '"';
    editor.match_count = editor.next_match = 0;
    rl_attempted_completion_over = quotes % 2 == 0; /* in quotes, readline offers files */
    if (rl_attempted_completion_over)
        complete(editor.vm, line.chars, start, collect, NULL);
    text_free(&line);
    if (editor.match_count == 1 &&
        (strpbrk(editor.matches[0], "=(") || (start && rl_line_buffer[start - 1] == '.')))
        rl_completion_suppress_append = 1;
    return rl_completion_matches(typed, next_match);
}

void editor_open(Vm *vm) {
    editor.vm = vm;
    catch_interrupts();
    setlocale(LC_CTYPE, ""); /* for typing accented letters; numbers keep the C locale */
    rl_readline_name = "plas";
    /* Readline then restores the terminal on Ctrl-Z or a kill, and passes Ctrl-C on to plas. */
    rl_persistent_signal_handlers = 1;
    rl_completer_word_break_characters = " \t\n;,{}()[]=+-*/^<>~.\"";
    rl_completer_quote_characters = "\"";
    rl_attempted_completion_function = attempt_completion;
    const char *chosen = getenv("PLAS_HISTORY"), *home = getenv("HOME");
    if (chosen)
        text_add(&editor.history_path, chosen);
    else if (home)
        text_format(&editor.history_path, "%s/.plas_history", home);
    stifle_history(HISTORY_LINES);
    if (editor.history_path.length)
        read_history(editor.history_path.chars);
}

static void take_line(char *line) {
    editor.line = line;
    editor.has_line = true;
    rl_callback_handler_remove();
}

/* Written at once, so that a killed or a second REPL loses nothing. */
static void remember(const char *line) {
    const HIST_ENTRY *last = history_get(history_base + history_length - 1);
    if (!line[strspn(line, " \t")] || (last && same_text(last->line, line)))
        return;
    add_history(line);
    const char *path = editor.history_path.chars;
    if (editor.history_path.length && append_history(1, path) == ENOENT)
        write_history(path);
}

/* Signals are held back between the test and the wait, so that none can slip in there. Readline
 * deals with one by raising it again, for which they must be let through. */
static void wait_for_line(void) {
    sigset_t all, usual;
    sigfillset(&all);
    while (!editor.has_line && !stop_requested()) {
        fd_set input;
        FD_ZERO(&input);
        FD_SET(STDIN_FILENO, &input);
        pthread_sigmask(SIG_BLOCK, &all, &usual);
        bool is_signalled = rl_pending_signal() || stop_requested();
        int ready = is_signalled ? 0 : pselect(STDIN_FILENO + 1, &input, NULL, NULL, NULL, &usual);
        bool is_broken = ready < 0 && errno != EINTR;
        pthread_sigmask(SIG_SETMASK, &usual, NULL);
        if (is_broken)
            take_line(NULL);
        else if (ready > 0)
            rl_callback_read_char();
        else
            rl_check_signals();
    }
}

LineOutcome editor_read(const char *prompt, Text *entry) {
    editor.has_line = false;
    forget_stop_request();
    rl_callback_handler_install(prompt, take_line);
    wait_for_line();
    if (!editor.has_line) {
        rl_free_line_state();
        rl_callback_sigcleanup();
        rl_replace_line("", 1);
        rl_callback_handler_remove();
        fputs("\n", stdout);
        return LINE_CANCELLED;
    }
    if (!editor.line)
        return LINE_END_OF_INPUT;
    remember(editor.line);
    text_format(entry, "%s\n", editor.line);
    free(editor.line);
    return LINE_READ;
}

void editor_close(void) {
    if (editor.history_path.length)
        history_truncate_file(editor.history_path.chars, HISTORY_LINES);
    text_free(&editor.history_path);
    free(editor.matches);
}
