#include "interp/output/progress.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { BAR_WIDTH = 30 };
static const double PATIENCE = 1, REDRAW_INTERVAL = 0.1; /* seconds */

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void progress_begin(Session *session) {
    if (session->options.shows_progress)
        session->progress_start = now();
}

void progress_show(Session *session, double done) {
    if (!session->options.shows_progress)
        return;
    double time = now(), spent = time - session->progress_start;
    if (spent < PATIENCE || time < session->progress_drawn + REDRAW_INTERVAL)
        return;
    session->progress_drawn = time;
    done = fmin(fmax(done, 0), 1);
    int filled = (int)(done * BAR_WIDTH);
    Text line = {0};
    text_add(&line, "\r[");
    text_repeat(&line, '#', filled);
    text_repeat(&line, ' ', BAR_WIDTH - filled);
    text_format(&line, "] %3.0f%%", floor(100 * done));
    double left = done > 0 ? ceil(spent * (1 - done) / done) : 0;
    if (left > 0)
        text_format(&line, left < 120 ? ", %.0f s left" : ", %.0f min left",
                    left < 120 ? left : left / 60);
    fprintf(stderr, "%s\033[K", line.chars);
    text_free(&line);
}

void progress_erase(Session *session) {
    if (session->progress_drawn > 0)
        fputs("\r\033[K", stderr);
    session->progress_drawn = 0;
}
