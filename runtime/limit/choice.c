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
enum { MAX_PROPOSALS = 200, MAX_LESSONS = 600, MAX_BRANCHES = 20000 };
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
    size *sizes; /* each heavier and stronger than the one before */
    int size_count;
    int *best, *choice; /* a size for each group */
    double *lessons; /* [group_count * lesson + group]: the sum of lesson times Mp must reach 1 */
    int lesson_count, branches;
    int *indices;
    double *values;
} chooser;

static int by_mass(const void *a, const void *b) {
    const size *p = a, *q = b;
    return p->mass != q->mass ? (p->mass > q->mass) - (p->mass < q->mass)
                              : (p->Mp < q->Mp) - (p->Mp > q->Mp);
}

static void rank_sizes(chooser *c, int count) {
    int usable = 0;
    for (int i = 0; i < count; i++) {
        const plas_section *section = c->candidates[i];
        if (section->Mp > 0 && section->mass > 0)
            c->sizes[usable++] = (size){fmin(section->Mp, section->Mp_hogging), section->mass, i};
    }
    qsort(c->sizes, usable, sizeof *c->sizes, by_mass);
    for (int i = 0; i < usable; i++)
        if (i == 0 || c->sizes[i].Mp > c->sizes[c->size_count - 1].Mp)
            c->sizes[c->size_count++] = c->sizes[i];
}

static double mass_of(const chooser *c, const int *choice) {
    double mass = 0;
    for (int j = 0; j < c->trial.group_count; j++)
        mass += c->design->groups[j].length * c->sizes[choice[j]].mass;
    return mass;
}

static plas_status analyse(chooser *c, const int *choice, int load_case, plas_limit *limit) {
    for (int m = 0; m < c->trial.frame.member_count; m++)
        if (c->trial.groups[m] >= 0)
            c->trial.members[m].section =
                c->candidates[c->sizes[choice[c->trial.groups[m]]].candidate];
    plas_trial_load(&c->trial, load_case);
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
            sum += c->lessons[c->trial.group_count * i + j] * c->sizes[c->choice[j]].Mp;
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
        while (c->choice[j] < last && c->sizes[c->choice[j]].Mp < CARRIED * c->design->groups[j].Mp)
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
            if (c->choice[j]-- > 0)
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
        least += lesson[j] * c->sizes[0].Mp;
        for (int i = 1; lesson[j] > 0 && i < c->size_count; i++) {
            c->indices[++count] = 1 + c->size_count * j + i;
            c->values[count] = fmin(1, lesson[j] * (c->sizes[i].Mp - c->sizes[0].Mp));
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
                             c->design->groups[j].length * c->sizes[i].mass / best);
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
    c->branches = MAX_BRANCHES;
    for (int round = 0; round < MAX_PROPOSALS && !c->design->lightest; round++) {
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

static void keep_gravest(plas_limit_caveats *gravest, const plas_limit_caveats *caveats) {
    if (caveats->axial_member >= 0 && !(caveats->axial_ratio <= gravest->axial_ratio)) {
        gravest->axial_member = caveats->axial_member;
        gravest->axial_ratio = caveats->axial_ratio;
    }
    if (isnan(gravest->critical) ||
        (isfinite(caveats->critical) &&
         (isinf(gravest->critical) || caveats->merchant_rankine < gravest->merchant_rankine))) {
        gravest->critical = caveats->critical;
        gravest->merchant_rankine = caveats->merchant_rankine;
    }
}

static plas_status check_again(chooser *c) {
    plas_design *design = c->design;
    for (int j = 0; j < design->group_count; j++)
        design->groups[j].choice = c->sizes[c->best[j]].candidate;
    design->mass = mass_of(c, c->best);
    design->factor = INFINITY;
    plas_status status = PLAS_OK;
    for (int i = 0; i < c->trial.case_count && status == PLAS_OK; i++) {
        plas_limit limit;
        plas_limit_caveats caveats;
        status = analyse(c, c->best, i, &limit);
        if (status == PLAS_OK && limit.state) {
            status = plas_limit_review(&limit, PLAS_INTERACTION_NONE, &caveats, c->context);
            keep_gravest(&design->caveats, &caveats);
        }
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
    c->sizes = plas_pool_take(pool, count, sizeof *c->sizes);
    c->best = plas_pool_take(pool, groups, sizeof(int));
    c->choice = plas_pool_take(pool, groups, sizeof(int));
    c->lessons = plas_pool_take(pool, groups, sizeof(double[MAX_LESSONS]));
    c->indices = plas_pool_take(pool, (size_t)groups * count + 1, sizeof(int));
    c->values = plas_pool_take(pool, (size_t)groups * count + 1, sizeof(double));
    if (pool->failed)
        return PLAS_NO_MEMORY;
    rank_sizes(c, count);
    if (c->size_count == 0)
        return plas_fail(c->context, PLAS_INVALID,
                         (plas_fault){.reason = "no section of the family has both Mp and a mass",
                                      .remedy = "give the material fy and rho"});
    plas_status status = round_up(c);
    if (status == PLAS_OK)
        status = step_down(c);
    if (status == PLAS_OK)
        status = search(c);
    return status == PLAS_OK ? check_again(c) : status;
}

plas_status plas_choose_sections(const plas_frame *frame, const plas_load_cases *cases,
                                 const plas_section *const *candidates, int count,
                                 plas_design *design, plas_context *context) {
    plas_pool pool = {0};
    chooser c = {.design = design, .candidates = candidates, .context = context};
    design->lightest = false;
    design->caveats = (plas_limit_caveats){-1, NAN, NAN, NAN};
    plas_status status = plas_trial_create(frame, cases, &pool, &c.trial);
    if (status == PLAS_OK)
        status = choose(&c, count, &pool);
    plas_pool_free(&pool);
    return status;
}
