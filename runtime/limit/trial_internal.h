/* A copy of a frame in which design tries other members and each load case. */
#ifndef PLAS_LIMIT_TRIAL_INTERNAL_H
#define PLAS_LIMIT_TRIAL_INTERNAL_H

#include "runtime/limit/design.h"
#include "runtime/limit/pool_internal.h"

typedef struct {
    const plas_frame *original;
    const plas_load_cases *cases; /* may be NULL */
    int case_count;
    plas_frame frame;
    plas_member *members;
    plas_load *loads;
    int *groups; /* of each member, numbered as they first appear; -1 unless a frame member */
    int group_count;
} plas_trial;

plas_status plas_trial_create(const plas_frame *frame, const plas_load_cases *cases,
                              plas_pool *pool, plas_trial *trial);

/* Makes the loads those of one case, all scaled. */
void plas_trial_load(plas_trial *trial, int load_case);

#endif
