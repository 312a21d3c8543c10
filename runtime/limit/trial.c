#include "runtime/limit/trial_internal.h"

#include "runtime/limit/collapse_internal.h"

plas_status plas_trial_create(const plas_frame *frame, const plas_load_cases *cases,
                              plas_pool *pool, plas_trial *trial) {
    *trial = (plas_trial){.original = frame,
                          .cases = cases,
                          .case_count = cases ? cases->count : 1,
                          .frame = *frame,
                          .members = plas_pool_take(pool, frame->member_count, sizeof(plas_member)),
                          .loads = plas_pool_take(pool, frame->load_count, sizeof(plas_load)),
                          .groups = plas_pool_take(pool, frame->member_count, sizeof(int))};
    int *founders = plas_pool_take(pool, frame->member_count, sizeof(int));
    if (pool->failed)
        return PLAS_NO_MEMORY;
    trial->frame.members = trial->members;
    trial->frame.loads = trial->loads;
    for (int m = 0; m < frame->member_count; m++) {
        trial->members[m] = frame->members[m];
        trial->groups[m] = -1;
        if (frame->members[m].type != PLAS_MEMBER_FRAME)
            continue;
        int group = 0;
        while (group < trial->group_count &&
               frame->members[founders[group]].section != frame->members[m].section)
            group++;
        if (group == trial->group_count)
            founders[trial->group_count++] = m;
        trial->groups[m] = group;
    }
    plas_trial_load(trial, 0);
    return PLAS_OK;
}

void plas_trial_load(plas_trial *trial, int load_case) {
    int count = trial->frame.load_count;
    for (int i = 0; i < count; i++)
        trial->loads[i] =
            plas_times_load(trial->original->loads[i],
                            trial->cases ? trial->cases->multipliers[count * load_case + i] : 1);
}
