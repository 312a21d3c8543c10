/* The lightest catalogue sections. Rounding each Mp up is safe but seldom lightest, since one
 * group's surplus can relieve another. So every choice that collapses leaves its work equation
 * behind, and an integer program proposes the lightest choice that none of them rules out. */
#include "runtime/limit/collapse_internal.h"
#include "runtime/limit/glpk_internal.h"
#include "runtime/limit/trial_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Past these a frame of many groups keeps the best choice so far. */
enum {
    MAX_LESSONS = 600,
    STEPPING_EFFORT = 100000,  /* members in all the trial analyses: a few seconds */
    SEARCH_EFFORT = 6000000,   /* branchings times columns: likewise */
    MAX_SEARCHED_GROUPS = 24,  /* with more, even one branching is slow, and none would finish */
    BRANCHES_PER_PROPOSAL = 30 /* what starting one costs */
};
#define CARRIED (1 - 1e-9)

typedef struct {
    double Mp, mass;
    int candidate;
} size;

typedef struct {
    plas_trial trial;
    plas_design *design;
    const plas_section *const *candidates;
    plas_context *context;
    size *sizes; /* for each group, each heavier and stronger than the one before */
    int candidate_count, size_count;
    int *best, *choice; /* a size for each group */
    double *lessons; /* [group_count * lesson + group]: the sum of lesson times Mp must reach 1 */
    int lesson_count, branches, members_analysed;
    int *indices;
    double *values;
} chooser;

static int by_mass(const void *a, const void *b) {
    const size *p = a, *q = b;
    return p->mass != q->mass ? (p->mass > q->mass) - (p->mass < q->mass)
                              : (p->Mp < q->Mp) - (p->Mp > q->Mp);
}

static const size *size_of(const chooser *c, int group, int rank) {
    return &c->sizes[c->candidate_count * group + rank];
}

/* A group with fewer sizes than another repeats its last. False when it has none. */
static bool rank_sizes(chooser *c, int group) {
    size *sizes = &c->sizes[c->candidate_count * group];
    int usable = 0, kept = 0;
    for (int i = 0; i < c->candidate_count; i++) {
        const plas_section *section = c->candidates[c->candidate_count * group + i];
        if (section->Mp > 0 && section->mass > 0)
            sizes[usable++] = (size){fmin(section->Mp, section->Mp_hogging), section->mass, i};
    }
    qsort(sizes, usable, sizeof *sizes, by_mass);
    for (int i = 0; i < usable; i++)
        if (i == 0 || sizes[i].Mp > sizes[kept - 1].Mp)
            sizes[kept++] = sizes[i];
    for (int i = kept; kept > 0 && i < c->candidate_count; i++)
        sizes[i] = sizes[kept - 1];
    c->size_count = kept > c->size_count ? kept : c->size_count;
    return kept > 0;
}

static double mass_of(const chooser *c, const int *choice) {
    double mass = 0;
    for (int j = 0; j < c->trial.group_count; j++)
        mass += c->design->groups[j].length * size_of(c, j, choice[j])->mass;
    return mass;
}

static plas_status analyse(chooser *c, const int *choice, int load_case, plas_limit *limit) {
    for (int m = 0; m < c->trial.frame.member_count; m++) {
        int j = c->trial.groups[m];
        if (j >= 0)
            c->trial.members[m].section =
                c->candidates[c->candidate_count * j + size_of(c, j, choice[j])->candidate];
    }
    plas_trial_load(&c->trial, load_case);
    c->members_analysed += c->trial.frame.member_count;
    return plas_limit_if_any(&c->trial.frame, limit, c->context);
}

static void learn(chooser *c, const plas_limit *limit) {
    if (c->lesson_count == MAX_LESSONS)
        return;
    double *lesson = &c->lessons[c->trial.group_count * c->lesson_count++], needed = 0;
    for (const plas_plastic_hinge *h = limit->hinges; h < limit->hinges + limit->hinge_count; h++) {
        int group = c->trial.groups[h->member];
        double dissipation = plas_dissipation(&c->trial.members[h->member], PLAS_INTERACTION_NONE,
                                              h->extension, h->rotation);
        needed += dissipation / limit->factor - (group < 0 ? dissipation : 0);
        if (group >= 0)
            lesson[group] += fabs(h->rotation);
    }
    for (int j = 0; j < c->trial.group_count; j++)
        lesson[j] /= needed;
}

static bool is_ruled_out(const chooser *c) {
    for (int i = 0; i < c->lesson_count; i++) {
        double sum = 0;
        for (int j = 0; j < c->trial.group_count; j++)
            sum += c->lessons[c->trial.group_count * i + j] * size_of(c, j, c->choice[j])->Mp;
        if (sum < CARRIED)
            return true;
    }
    return false;
}

/* The choice becomes the best if it carries every case. */
static plas_status try_choice(chooser *c, bool *carried) {
    plas_status status = PLAS_OK;
    *carried = !is_ruled_out(c);
    for (int i = 0; *carried && i < c->trial.case_count; i++) {
        plas_limit limit;
        status = analyse(c, c->choice, i, &limit);
        *carried = status == PLAS_OK && limit.factor >= CARRIED;
        if (status == PLAS_OK && !*carried)
            learn(c, &limit);
        plas_limit_free(&limit);
    }
    if (*carried)
        memcpy(c->best, c->choice, c->trial.group_count * sizeof *c->best);
    return status;
}

static plas_status round_up(chooser *c) {
    int last = c->size_count - 1;
    for (int j = 0; j < c->trial.group_count; j++)
        while (c->choice[j] < last &&
               size_of(c, j, c->choice[j])->Mp < CARRIED * c->design->groups[j].Mp)
            c->choice[j]++;
    bool carried;
    plas_status status = try_choice(c, &carried);
    if (status != PLAS_OK || carried)
        return status;
    for (int j = 0; j < c->trial.group_count; j++)
        c->choice[j] = last;
    status = try_choice(c, &carried);
    if (status != PLAS_OK || carried)
        return status;
    return plas_fail(c->context, PLAS_OUT_OF_RANGE,
                     (plas_fault){.reason = "even the strongest section of the family is too weak",
                                  .remedy = "choose a heavier family, or leave `family` out to "
                                            "see the Mp that each group needs"});
}

static plas_status step_down(chooser *c) {
    plas_status status = PLAS_OK;
    for (bool lighter = true; lighter && status == PLAS_OK;) {
        lighter = false;
        for (int j = 0; j < c->trial.group_count && status == PLAS_OK; j++) {
            bool carried = false;
            memcpy(c->choice, c->best, c->trial.group_count * sizeof *c->best);
            if (c->choice[j]-- > 0 && c->members_analysed < STEPPING_EFFORT)
                status = try_choice(c, &carried);
            lighter |= carried;
        }
    }
    return status;
}

static void add_lesson(glp_prob *problem, chooser *c, const double *lesson) {
    int row = glp_add_rows(problem, 1), count = 0;
    double least = 0;
    for (int j = 0; j < c->trial.group_count; j++) {
        least += lesson[j] * size_of(c, j, 0)->Mp;
        for (int i = 1; lesson[j] > 0 && i < c->size_count; i++) {
            c->indices[++count] = 1 + c->size_count * j + i;
            c->values[count] = fmin(1, lesson[j] * (size_of(c, j, i)->Mp - size_of(c, j, 0)->Mp));
        }
    }
    glp_set_mat_row(problem, row, count, c->indices, c->values);
    glp_set_row_bnds(problem, row, GLP_LO, CARRIED - least, 0);
}

/* Column 1 + size_count group + size is 1 when the group takes that size. */
static plas_status propose(glp_prob *problem, void *data) {
    chooser *c = data;
    int groups = c->trial.group_count;
    double best = mass_of(c, c->best);
    glp_add_cols(problem, groups * c->size_count);
    glp_add_rows(problem, groups);
    for (int j = 0; j < groups; j++) {
        for (int i = 0; i < c->size_count; i++) {
            int column = c->indices[1 + i] = 1 + c->size_count * j + i;
            c->values[1 + i] = 1;
            glp_set_col_kind(problem, column, GLP_BV);
            glp_set_obj_coef(problem, column,
                             c->design->groups[j].length * size_of(c, j, i)->mass / best);
        }
        glp_set_mat_row(problem, 1 + j, c->size_count, c->indices, c->values);
        glp_set_row_bnds(problem, 1 + j, GLP_FX, 1, 1);
    }
    for (int i = 0; i < c->lesson_count; i++)
        add_lesson(problem, c, &c->lessons[groups * i]);
    plas_status status = plas_glpk_integer(problem, &c->branches);
    for (int i = 0; status == PLAS_OK && i < groups * c->size_count; i++)
        if (glp_mip_col_val(problem, 1 + i) > 0.5)
            c->choice[i / c->size_count] = i % c->size_count;
    return status;
}

static plas_status search(chooser *c) {
    c->branches = SEARCH_EFFORT / (c->trial.group_count * c->size_count);
    while (!c->design->lightest && (c->branches -= BRANCHES_PER_PROPOSAL) > 0) {
        int lessons = c->lesson_count;
        plas_status status = plas_glpk_run(propose, c, c->context);
        if (status != PLAS_OK)
            return status == PLAS_INTERRUPTED || status == PLAS_NO_MEMORY ? status : PLAS_OK;
        c->design->lightest = mass_of(c, c->choice) >= mass_of(c, c->best) * CARRIED;
        if (!c->design->lightest)
            status = try_choice(c, &c->design->lightest);
        if (status != PLAS_OK || c->lesson_count == lessons)
            return status;
    }
    return PLAS_OK;
}

static plas_status check_again(chooser *c) {
    plas_design *design = c->design;
    for (int j = 0; j < design->group_count; j++)
        design->groups[j].choice = size_of(c, j, c->best[j])->candidate;
    design->mass = mass_of(c, c->best);
    design->factor = INFINITY;
    plas_status status = PLAS_OK;
    for (int i = 0; i < c->trial.case_count && status == PLAS_OK; i++) {
        plas_limit limit;
        status = analyse(c, c->best, i, &limit);
        if (status == PLAS_OK)
            status = plas_add_caveats(&limit, &design->caveats, c->context);
        if (limit.factor < design->factor) {
            design->factor = limit.factor;
            design->worst_case = i;
        }
        plas_limit_free(&limit);
    }
    return status;
}

static plas_status choose(chooser *c, int count, plas_pool *pool) {
    int groups = c->trial.group_count;
    c->candidate_count = count;
    c->sizes = plas_pool_take(pool, (size_t)groups * count, sizeof *c->sizes);
    c->best = plas_pool_take(pool, groups, sizeof(int));
    c->choice = plas_pool_take(pool, groups, sizeof(int));
    c->lessons = plas_pool_take(pool, groups, sizeof(double[MAX_LESSONS]));
    c->indices = plas_pool_take(pool, (size_t)groups * count + 1, sizeof(int));
    c->values = plas_pool_take(pool, (size_t)groups * count + 1, sizeof(double));
    if (pool->failed)
        return PLAS_NO_MEMORY;
    for (int j = 0; j < groups; j++)
        if (!rank_sizes(c, j))
            return plas_fail(
                c->context, PLAS_INVALID,
                (plas_fault){.reason = "no section of the family has both Mp and a mass",
                             .remedy = "give the material fy and rho"});
    plas_status status = round_up(c);
    if (status == PLAS_OK)
        status = step_down(c);
    if (status == PLAS_OK && groups <= MAX_SEARCHED_GROUPS)
        status = search(c);
    return status == PLAS_OK ? check_again(c) : status;
}

plas_status plas_choose_sections(const plas_frame *frame, const plas_load_cases *cases,
                                 const plas_section *const *candidates, int count,
                                 plas_design *design, plas_context *context) {
    plas_pool pool = {0};
    chooser c = {.design = design, .candidates = candidates, .context = context};
    design->lightest = false;
    design->caveats = PLAS_NO_CAVEATS;
    plas_status status = plas_trial_create(frame, cases, &pool, &c.trial);
    if (status == PLAS_OK)
        status = choose(&c, count, &pool);
    plas_pool_free(&pool);
    return status;
}
