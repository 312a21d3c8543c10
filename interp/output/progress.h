/* A bar with the time left, on a terminal, once a top-level statement has run for a second. */
#ifndef INTERP_OUTPUT_PROGRESS_H
#define INTERP_OUTPUT_PROGRESS_H

#include "interp/session.h"

void progress_begin(Session *session);
void progress_show(Session *session, double done); /* main thread only */
void progress_erase(Session *session);

#endif
