#include "runtime/core/status.h"

#include <gsl/gsl_errno.h>

void plas_init(void) {
    gsl_set_error_handler_off();
}

const char *plas_status_text(plas_status status) {
    switch (status) {
    case PLAS_OK:
        return "done";
    case PLAS_INVALID:
        return "the data are not valid";
    case PLAS_OUT_OF_RANGE:
        return "the method does not hold for these data";
    case PLAS_UNSTABLE:
        return "the structure is unstable";
    case PLAS_COLLAPSE:
        return "the load cannot be carried";
    case PLAS_NO_CONVERGENCE:
        return "the solver did not reach an answer that passes its own check";
    case PLAS_TOO_LARGE:
        return "the problem is too large";
    case PLAS_NO_MEMORY:
        return "there is not enough memory";
    case PLAS_INTERRUPTED:
        return "interrupted";
    }
    return "unknown status";
}
