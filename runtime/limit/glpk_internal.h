/* GLPK made fit for a library: it prints nothing, never aborts, leaves no memory behind, may run
 * in several threads, and can be interrupted. */
#ifndef PLAS_LIMIT_GLPK_INTERNAL_H
#define PLAS_LIMIT_GLPK_INTERNAL_H

#include "runtime/core/status.h"

#include <glpk.h>

/* A job may be abandoned inside any GLPK call, so its memory must be reachable from `data`. It
 * must not start another job. */
typedef plas_status (*plas_glpk_job)(glp_prob *problem, void *data);

/* Runs the job on an empty problem. Abandoning it frees all of this thread's GLPK objects. */
plas_status plas_glpk_run(plas_glpk_job job, void *data, plas_context *context);

/* The simplex method from the problem's present basis, with a fresh start should that fail.
 * PLAS_OUT_OF_RANGE: unbounded. PLAS_COLLAPSE: infeasible. No fault is recorded. */
plas_status plas_glpk_simplex(glp_prob *problem, int method);

/* Branch and bound, with the same statuses. Each branching counts `*branches` down, and it gives
 * up with PLAS_NO_CONVERGENCE at zero. */
plas_status plas_glpk_integer(glp_prob *problem, int *branches);

#endif
