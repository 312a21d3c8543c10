#include "interp/output/report/report.h"

ExitStatus write_report(Session *session, const Source *source, const char *path) {
    (void)source;
    (void)path;
    emit_diagnostic(&session->vm, &(Diagnostic){.message = "this build cannot make reports"});
    return EXIT_WRONG_INPUT;
}
