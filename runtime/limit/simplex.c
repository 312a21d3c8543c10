/* The exact optimum, by GLPK's simplex method and rounds of cuts.
 *
 * The columns are the changes from the starting forces, and are free, so those outside the basis
 * keep their starting values. Only the cuts that matter are rows. From a good start and first basis
 * that leaves about one pivot for each hinge. */
#include "runtime/limit/glpk_internal.h"
#include "runtime/limit/solver_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ROUNDS = 300 }; /* each at least quarters the excess at the places that matter */
#define ALLOWED_EXCESS 1e-10
#define NEAR_YIELD (-0.01) /* conditions this close at the start are rows from the start */

typedef struct {
    const plas_program *program;
    const plas_equilibrium *equilibrium;
    const plas_cuts *offered;
    plas_solution *solution;
    plas_context *context;
    plas_solution start;
    plas_cuts rows; /* those after the equations, of which every freedom has one */
    int equation_rows, force_columns, unknown_count;
    double objective_unit;
    plas_cuts peaks;
    int *only_cut; /* of each site: 1 + its one tight row; 0 for none, -1 for several */
    int *basis, *indices;
    double *values;
} simplex;

static int dofs_of(const simplex *s) {
    return PLAS_NODE_DOFS * s->program->frame->node_count;
}

static int column_of(const simplex *s, int load_case, int member, int basic) {
    return 1 + PLAS_BASICS * (s->program->frame->member_count * load_case + member) + basic;
}

/* Collects the entries of a row or column for GLPK, which counts from 1. */
static int append(simplex *s, int count, int index, double value) {
    if (value == 0)
        return count;
    s->indices[++count] = index;
    s->values[count] = value;
    return count;
}

static void set_force_columns(glp_prob *lp, simplex *s, int load_case, int member) {
    const plas_scaled_member *m = &s->equilibrium->members[member];
    for (int k = 0; k < PLAS_BASICS; k++) {
        int column = column_of(s, load_case, member, k), count = 0;
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            count = append(s, count, 1 + dofs_of(s) * load_case + m->dofs[j], m->rows[k][j]);
        glp_set_col_bnds(lp, column, m->units[k] > 0 ? GLP_FR : GLP_FX, 0, 0);
        glp_set_mat_col(lp, column, count, s->indices, s->values);
    }
}

static void set_unknown_columns(glp_prob *lp, simplex *s) {
    const plas_program *program = s->program;
    double unit = s->solution->unknown_unit, largest_gain = program->gains ? 0 : 1;
    for (int j = 0; program->gains && j < s->unknown_count; j++)
        largest_gain = fmax(largest_gain, fabs(program->gains[j]));
    s->objective_unit = largest_gain * unit;
    for (int j = 0; j < s->unknown_count; j++) {
        glp_set_col_bnds(lp, s->force_columns + 1 + j, program->groups ? GLP_LO : GLP_FR, 0, 0);
        glp_set_obj_coef(lp, s->force_columns + 1 + j,
                         program->gains ? program->gains[j] / largest_gain : 1);
    }
    int count = 0;
    for (int i = 0; program->nodal && i < dofs_of(s); i++)
        if (s->equilibrium->equations[i] >= 0)
            count = append(s, count, 1 + i,
                           -program->nodal[i] * unit / s->equilibrium->units[i % PLAS_NODE_DOFS]);
    glp_set_mat_col(lp, s->force_columns + 1, count, s->indices, s->values);
}

/* Each equation asks for the load that the starting forces leave unbalanced. */
static void set_equations(glp_prob *lp, simplex *s, int load_case) {
    const plas_program *program = s->program;
    int members = program->frame->member_count;
    double *unbalanced = s->values;
    for (int i = 0; i < dofs_of(s); i++)
        unbalanced[i] = (program->constant[load_case]->nodal[i] +
                         (program->nodal ? program->nodal[i] * s->start.unknowns[0] : 0)) /
                        s->equilibrium->units[i % PLAS_NODE_DOFS];
    for (int member = 0; member < members; member++) {
        const plas_scaled_member *m = &s->equilibrium->members[member];
        plas_basic_forces start = s->start.forces[members * load_case + member];
        const double forces[PLAS_BASICS] = {start.N, start.M_start, start.M_end};
        for (int k = 0; k < PLAS_BASICS; k++)
            for (int j = 0; m->units[k] > 0 && j < PLAS_MEMBER_DOFS; j++)
                unbalanced[m->dofs[j]] -= m->rows[k][j] * (forces[k] / m->units[k]);
    }
    for (int i = 0; i < dofs_of(s); i++)
        glp_set_row_bnds(lp, 1 + dofs_of(s) * load_case + i,
                         s->equilibrium->equations[i] < 0 ? GLP_FR : GLP_FX, unbalanced[i],
                         unbalanced[i]);
}

static bool set_row(glp_prob *lp, simplex *s, int i) {
    const plas_cut *cut = &s->rows.items[i];
    double room = -plas_cut_excess(s->program, cut, &s->start);
    if (!isfinite(room))
        return false;
    int count =
        append(s, 0, s->force_columns + 1 + cut->unknown, cut->weight * s->solution->unknown_unit);
    for (int k = 0; k < PLAS_BASICS; k++)
        count = append(s, count, column_of(s, cut->load_case, cut->member, k),
                       cut->basic[k] * s->equilibrium->members[cut->member].units[k]);
    glp_set_mat_row(lp, s->equation_rows + 1 + i, count, s->indices, s->values);
    glp_set_row_bnds(lp, s->equation_rows + 1 + i, GLP_UP, 0, room);
    return true;
}

/* Gives GLPK the cuts that it does not have yet. */
static plas_status add_rows(glp_prob *lp, simplex *s) {
    int known = glp_get_num_rows(lp) - s->equation_rows;
    if (s->rows.failed)
        return PLAS_NO_MEMORY;
    if (s->rows.count > known)
        glp_add_rows(lp, s->rows.count - known);
    for (int i = known; i < s->rows.count; i++)
        if (!set_row(lp, s, i))
            return PLAS_NO_CONVERGENCE;
    return PLAS_OK;
}

static void take_offered(simplex *s, bool near) {
    for (int i = 0; i < s->offered->count; i++)
        if ((plas_cut_excess(s->program, &s->offered->items[i], &s->start) > NEAR_YIELD) == near)
            plas_cuts_add(&s->rows, &s->offered->items[i]);
}

static void set_basis(glp_prob *lp, const simplex *s) {
    for (int load_case = 0; load_case < s->program->case_count; load_case++)
        for (int i = 0; i < dofs_of(s); i++)
            if (s->basis[i] >= 0) {
                glp_set_col_stat(lp, column_of(s, load_case, 0, s->basis[i]), GLP_BS);
                /* GLPK takes any such status to mean non-basic. */
                glp_set_row_stat(lp, 1 + dofs_of(s) * load_case + i, GLP_NS);
            }
}

static void set_up(glp_prob *lp, simplex *s) {
    const plas_program *program = s->program;
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, s->equation_rows);
    glp_add_cols(lp, s->force_columns + s->unknown_count);
    for (int load_case = 0; load_case < program->case_count; load_case++) {
        set_equations(lp, s, load_case);
        for (int member = 0; member < program->frame->member_count; member++)
            set_force_columns(lp, s, load_case, member);
    }
    set_unknown_columns(lp, s);
    if (program->ceiling > 0)
        plas_cuts_add(&s->rows,
                      &(plas_cut){.site = -1, .weight = 1 / program->ceiling, .bound = 1});
}

static void read_forces(glp_prob *lp, const simplex *s) {
    int members = s->program->frame->member_count;
    for (int i = 0; i < s->force_columns / PLAS_BASICS; i++) {
        const double *units = s->equilibrium->members[i % members].units;
        plas_basic_forces start = s->start.forces[i];
        s->solution->forces[i] = (plas_basic_forces){
            start.N + units[0] * glp_get_col_prim(lp, PLAS_BASICS * i + 1),
            start.M_start + units[1] * glp_get_col_prim(lp, PLAS_BASICS * i + 2),
            start.M_end + units[2] * glp_get_col_prim(lp, PLAS_BASICS * i + 3)};
    }
    for (int j = 0; j < s->unknown_count; j++)
        s->solution->unknowns[j] =
            fmax(0, s->start.unknowns[j] +
                        s->solution->unknown_unit * glp_get_col_prim(lp, s->force_columns + 1 + j));
}

static plas_status read_mechanism(glp_prob *lp, simplex *s) {
    for (int i = 0; i < s->equation_rows; i++)
        if (s->equilibrium->equations[i % dofs_of(s)] >= 0)
            s->solution->motion[i] = -glp_get_row_dual(lp, 1 + i) * s->objective_unit /
                                     s->equilibrium->units[i % PLAS_NODE_DOFS];
    s->solution->error = 0;
    double total = 0;
    for (int i = 0; i < s->rows.count; i++) {
        s->rows.items[i].flow = glp_get_row_dual(lp, s->equation_rows + 1 + i) * s->objective_unit;
        total += fabs(s->rows.items[i].flow);
    }
    for (int i = 0; i < s->rows.count; i++)
        if (s->rows.items[i].site >= 0 && s->rows.items[i].flow > 1e-13 * total)
            plas_cuts_add(&s->solution->cuts, &s->rows.items[i]);
    return s->solution->cuts.failed ? PLAS_NO_MEMORY : PLAS_OK;
}

static plas_status solve_rows(glp_prob *lp, simplex *s, int method) {
    plas_status status = add_rows(lp, s);
    return status == PLAS_OK ? plas_glpk_simplex(lp, method) : status;
}

/* Rounds of cuts, until none is broken or the solver no longer feels them. */
static plas_status cut_until_safe(glp_prob *lp, simplex *s, plas_status status) {
    for (int round = 0; status == PLAS_OK; round++) {
        read_forces(lp, s);
        if (!plas_keep_going(s->context, 0))
            return PLAS_INTERRUPTED;
        int rows = s->rows.count, pivots = glp_get_it_cnt(lp);
        if (round < MAX_ROUNDS)
            plas_find_cuts(s->program, s->solution, ALLOWED_EXCESS, NULL, &s->rows);
        if (s->rows.count > rows || s->rows.failed)
            status = solve_rows(lp, s, GLP_DUALP);
        if (glp_get_it_cnt(lp) == pivots)
            break;
    }
    return status;
}

/* An excess too small to cut off may leave a hinge 1e-5 of its span from the peak of M. Where it
 * rests on one cut, moving that cut to the peak is a step of Newton's method. */
static bool centre_hinges(glp_prob *lp, simplex *s) {
    for (int i = 0; i < s->rows.count; i++)
        if (s->rows.items[i].site % PLAS_SITES == PLAS_SITE_INSIDE &&
            glp_get_row_stat(lp, s->equation_rows + 1 + i) != GLP_BS) {
            int *only = &s->only_cut[s->rows.items[i].site];
            *only = *only ? -1 : 1 + i;
        }
    plas_find_cuts(s->program, s->solution, -ALLOWED_EXCESS, NULL, &s->peaks);
    bool moved = false;
    for (int i = 0; i < s->peaks.count; i++) {
        const plas_cut *peak = &s->peaks.items[i];
        int only = s->only_cut[peak->site] - 1;
        if (only < 0 || s->rows.items[only].at == peak->at ||
            fabs(plas_cut_excess(s->program, &s->rows.items[only], s->solution)) > ALLOWED_EXCESS ||
            s->rows.items[only].facet.bending * peak->facet.bending <= 0)
            continue;
        s->rows.items[only] = *peak;
        moved |= set_row(lp, s, only);
    }
    return moved;
}

static plas_status optimise(glp_prob *lp, void *data) {
    simplex *s = data;
    const plas_program *program = s->program;
    bool warm = isfinite(s->solution->error);
    set_up(lp, s);
    take_offered(s, true);
    if (!warm)
        take_offered(s, false);
    if (plas_choose_basis(program, s->equilibrium, &s->rows, &s->start, s->basis) != PLAS_OK)
        return PLAS_NO_MEMORY;
    set_basis(lp, s);
    plas_status status = solve_rows(lp, s, program->groups ? GLP_DUALP : GLP_PRIMAL);
    if (status == PLAS_OUT_OF_RANGE && warm) {
        take_offered(s, false);
        status = solve_rows(lp, s, GLP_PRIMAL);
    }
    status = cut_until_safe(lp, s, status);
    if (status == PLAS_OK && !program->groups && !program->imposed && centre_hinges(lp, s))
        status = cut_until_safe(lp, s, plas_glpk_simplex(lp, GLP_PRIMAL));
    return status == PLAS_OK ? read_mechanism(lp, s) : status;
}

static void copy_forces(const simplex *s, const plas_solution *from, plas_solution *to) {
    memcpy(to->forces, from->forces, s->force_columns / PLAS_BASICS * sizeof *to->forces);
    memcpy(to->unknowns, from->unknowns, s->unknown_count * sizeof *to->unknowns);
}

plas_status plas_reach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                               const plas_cuts *cuts, plas_solution *solution,
                               plas_context *context) {
    const plas_frame *frame = program->frame;
    int forces = program->case_count * frame->member_count;
    int entries = PLAS_NODE_DOFS * frame->node_count + 1;
    plas_pool pool = {0};
    simplex s = {.program = program,
                 .equilibrium = equilibrium,
                 .offered = cuts,
                 .solution = solution,
                 .context = context,
                 .equation_rows = program->case_count * PLAS_NODE_DOFS * frame->node_count,
                 .force_columns = PLAS_BASICS * forces,
                 .unknown_count = plas_program_unknowns(program),
                 .only_cut = plas_pool_take(&pool, plas_program_sites(program), sizeof(int)),
                 .indices = plas_pool_take(&pool, entries, sizeof(int)),
                 .basis = plas_pool_take(&pool, entries, sizeof(int)),
                 .values = plas_pool_take(&pool, entries, sizeof(double))};
    s.start.forces = plas_pool_take(&pool, forces, sizeof(plas_basic_forces));
    s.start.unknowns = plas_pool_take(&pool, s.unknown_count, sizeof(double));
    plas_status status = PLAS_NO_MEMORY;
    if (!pool.failed) {
        copy_forces(&s, solution, &s.start);
        status = plas_glpk_run(optimise, &s, context);
        if (status != PLAS_OK)
            copy_forces(&s, &s.start, solution);
    }
    free(s.peaks.items);
    free(s.rows.items);
    plas_pool_free(&pool);
    return status;
}
