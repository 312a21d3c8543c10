/* plas report: a script and its results as one HTML page. */
#ifndef INTERP_OUTPUT_REPORT_REPORT_H
#define INTERP_OUTPUT_REPORT_REPORT_H

#include "interp/session.h"

ExitStatus write_report(Session *session, const Source *source, const char *path);

#endif
