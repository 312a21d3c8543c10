#include "runtime/limit/glpk_internal.h"

#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <string.h>

enum {
    POLL_MS = 100, /* between progress lines, each a chance to stop */
    PIVOTS_PER_ROW =
        10,            /* in one call: the method needs one or two, and more means that it cycles */
    LIFETIME_CALLS = 8 /* so many such calls' worth of pivots is all that one problem gets */
};

typedef struct {
    jmp_buf escape;
    plas_context *context;
    volatile plas_status abandoned;
} guard;

/* GLPK has no callback in the simplex method, so its progress lines serve as one. They must be
 * swallowed here in any case: a fatal error turns terminal output back on. */
static int swallow_text(void *data, const char *text) {
    guard *g = data;
    if (glp_at_error()) {
        if (strstr(text, "memory"))
            g->abandoned = PLAS_NO_MEMORY;
    } else if (!plas_keep_going(g->context, 0)) {
        g->abandoned = PLAS_INTERRUPTED;
        longjmp(g->escape, 1);
    }
    return 1;
}

static void escape(void *data) {
    longjmp(((guard *)data)->escape, 1);
}

static plas_status run_guarded(plas_glpk_job job, void *data, guard *g) {
    const volatile int environment = glp_init_env(); /* 0: ours; 1: the host program's */
    if (environment > 1)
        return PLAS_NO_MEMORY;
    if (setjmp(g->escape)) {
        glp_free_env();
        return g->abandoned;
    }
    glp_term_hook(swallow_text, g);
    glp_error_hook(escape, g);
    glp_prob *problem = glp_create_prob();
    plas_status status = job(problem, data);
    glp_delete_prob(problem);
    glp_term_hook(NULL, NULL);
    glp_error_hook(NULL, NULL);
    if (environment == 0)
        glp_free_env();
    return status;
}

plas_status plas_glpk_run(plas_glpk_job job, void *data, plas_context *context) {
    guard g = {.context = context, .abandoned = PLAS_NO_CONVERGENCE};
    if (glp_config("TLS"))
        return run_guarded(job, data, &g);
    /* This build of GLPK has one environment for all threads. */
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&turn);
    plas_status status = run_guarded(job, data, &g);
    pthread_mutex_unlock(&turn);
    return status;
}

static plas_status translate(int solution_status) {
    switch (solution_status) {
    case GLP_OPT:
        return PLAS_OK;
    case GLP_UNBND:
        return PLAS_OUT_OF_RANGE;
    case GLP_NOFEAS:
        return PLAS_COLLAPSE;
    default:
        return PLAS_NO_CONVERGENCE;
    }
}

static plas_status simplex_once(glp_prob *problem, int method, double tolerance,
                                double least_pivot) {
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_ON;
    options.out_dly = options.out_frq = POLL_MS;
    options.meth = method;
    options.tol_piv = least_pivot;
    options.tol_bnd = options.tol_dj = tolerance;
    double pivots = PIVOTS_PER_ROW * (glp_get_num_rows(problem) + 100.0);
    options.it_lim = (int)fmin(pivots, INT_MAX / (LIFETIME_CALLS + 1.0));
    if (glp_get_it_cnt(problem) > LIFETIME_CALLS * options.it_lim ||
        glp_simplex(problem, &options) != 0)
        return PLAS_NO_CONVERGENCE;
    return translate(glp_get_status(problem));
}

plas_status plas_glpk_simplex(glp_prob *problem, int method) {
    /* Neighbouring cuts are nearly parallel, so small pivots are avoided at first. But then a step
     * that only a small one blocks looks endless, and rounding can pass for infeasibility. */
    plas_status status = simplex_once(problem, method, 1e-11, 1e-7);
    if (status == PLAS_OUT_OF_RANGE)
        status = simplex_once(problem, GLP_PRIMAL, 1e-11, 1e-12);
    if (status == PLAS_OK || status == PLAS_OUT_OF_RANGE)
        return status;
    status = simplex_once(problem, GLP_PRIMAL, 1e-9, 1e-9);
    if (status == PLAS_OK || status == PLAS_OUT_OF_RANGE)
        return status;
    glp_std_basis(problem);
    return simplex_once(problem, GLP_PRIMAL, 1e-9, 1e-9);
}

static void count_branch(glp_tree *tree, void *data) {
    int *branches = data;
    if (glp_ios_reason(tree) == GLP_IBRANCH && --*branches <= 0)
        glp_ios_terminate(tree);
}

plas_status plas_glpk_integer(glp_prob *problem, int *branches) {
    glp_iocp options;
    glp_init_iocp(&options);
    options.msg_lev = GLP_MSG_ON;
    options.out_dly = options.out_frq = POLL_MS;
    options.presolve = GLP_ON;
    options.tol_int = 1e-9;
    options.cb_func = count_branch;
    options.cb_info = branches;
    int failure = glp_intopt(problem, &options);
    if (failure)
        return failure == GLP_ENOPFS ? PLAS_COLLAPSE : PLAS_NO_CONVERGENCE;
    return translate(glp_mip_status(problem));
}
