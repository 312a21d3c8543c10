/* The exact optimum, by GLPK's simplex method and rounds of cuts.
 *
 * The columns are the changes from the starting forces, and are free, so those outside the basis
 * keep their starting values. Only the cuts that matter are rows, and members without any are
 * merged into rigid bodies. From a good start that leaves a program the size of the mechanism, and
 * about one pivot for each hinge. */
#include "runtime/limit/glpk_internal.h"
#include "runtime/limit/solver_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_ROUNDS = 300,   /* each at least quarters the excess at the places that matter */
    MAX_REGROUPINGS = 2 /* of the bodies, before every member is let flow */
};
#define ALLOWED_EXCESS 1e-10
#define TOLERABLE_EXCESS 5e-9 /* when rounding keeps it from falling further */
#define NEAR_YIELD (-0.01)    /* conditions this close at the start are rows from the start */

typedef struct {
    const plas_program *program;
    const plas_equilibrium *equilibrium;
    plas_solution *solution;
    plas_context *context;
    plas_solution start;
    plas_cuts rows; /* those after the equations, of which each body has three in each case */
    plas_bodies bodies;
    bool *may_flow;
    bool regroup; /* a member inside a body has reached yield */
    int equation_rows, force_columns, unknown_count;
    double objective_unit;
    plas_cuts peaks;
    int *only_cut; /* of each site: 1 + its one tight row; 0 for none, -1 for several */
    int *basis, *indices;
    double *values, *loads;
} simplex;

static int row_of(const simplex *s, int load_case, int node, int dof) {
    int body = s->bodies.place_of[s->bodies.root_of[node]];
    return 1 + PLAS_NODE_DOFS * (s->bodies.count * load_case + body) + dof;
}

static int column_of(const simplex *s, int load_case, int member, int basic) {
    return 1 + PLAS_BASICS * (s->bodies.link_count * load_case + s->bodies.link_of[member]) + basic;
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
    const int nodes[2] = {s->program->frame->members[member].from,
                          s->program->frame->members[member].to};
    bool inside = s->bodies.root_of[nodes[0]] == s->bodies.root_of[nodes[1]];
    for (int k = 0; k < PLAS_BASICS; k++) {
        int column = column_of(s, load_case, member, k), count = 0;
        for (int end = 0; end < 2 && !inside; end++) {
            double force[PLAS_NODE_DOFS] = {0};
            plas_add_at_root(&s->bodies, nodes[end], &m->rows[k][PLAS_NODE_DOFS * end], force);
            for (int dof = 0; dof < PLAS_NODE_DOFS; dof++)
                count = append(s, count, row_of(s, load_case, nodes[end], dof), force[dof]);
        }
        glp_set_col_bnds(lp, column, m->units[k] > 0 ? GLP_FR : GLP_FX, 0, 0);
        glp_set_mat_col(lp, column, count, s->indices, s->values);
    }
}

/* Into `loads`: the constant loads of a case (none for -1), and z times the others. */
static void set_loads(simplex *s, int load_case, double z) {
    const plas_program *program = s->program;
    for (int i = 0; i < PLAS_NODE_DOFS * program->frame->node_count; i++)
        s->loads[i] = ((load_case < 0 ? 0 : program->constant[load_case]->nodal[i]) +
                       (program->nodal ? program->nodal[i] * z : 0)) /
                      s->equilibrium->units[i % PLAS_NODE_DOFS];
}

/* The same, less what the starting forces balance. */
static void set_unbalanced(simplex *s, int load_case, double z) {
    int members = s->program->frame->member_count;
    set_loads(s, load_case, z);
    for (int member = 0; member < members; member++) {
        const plas_scaled_member *m = &s->equilibrium->members[member];
        plas_basic_forces start = s->start.forces[members * load_case + member], unused = {0};
        double scaled[PLAS_BASICS] = {start.N, start.M_start, start.M_end};
        for (int k = 0; k < PLAS_BASICS; k++)
            scaled[k] = m->units[k] > 0 ? scaled[k] / m->units[k] : 0;
        plas_change_forces(m, scaled, &unused, s->loads);
    }
}

static void move_loads_to_roots(simplex *s) {
    for (int i = 0; i < s->bodies.branch_count; i++) {
        int node = s->bodies.branches[i].node;
        plas_add_at_root(&s->bodies, node, &s->loads[PLAS_NODE_DOFS * node],
                         &s->loads[PLAS_NODE_DOFS * s->bodies.root_of[node]]);
    }
}

/* The freedom of the frame that one of a case's equations belongs to. */
static int freedom_of(const simplex *s, int equation) {
    return PLAS_NODE_DOFS * s->bodies.roots[equation / PLAS_NODE_DOFS] + equation % PLAS_NODE_DOFS;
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
    set_loads(s, -1, unit);
    move_loads_to_roots(s);
    for (int i = 0; i < PLAS_NODE_DOFS * s->bodies.count; i++)
        if (s->equilibrium->equations[freedom_of(s, i)] >= 0)
            count = append(s, count, 1 + i, -s->loads[freedom_of(s, i)]);
    glp_set_mat_col(lp, s->force_columns + 1, count, s->indices, s->values);
}

static void set_equations(glp_prob *lp, simplex *s, int load_case) {
    int equations = PLAS_NODE_DOFS * s->bodies.count;
    set_unbalanced(s, load_case, s->start.unknowns[0]);
    move_loads_to_roots(s);
    for (int i = 0; i < equations; i++) {
        int row = 1 + equations * load_case + i, freedom = freedom_of(s, i),
            basic = s->basis[freedom];
        glp_set_row_bnds(lp, row, s->equilibrium->equations[freedom] < 0 ? GLP_FR : GLP_FX,
                         s->loads[freedom], s->loads[freedom]);
        if (basic < 0)
            continue;
        glp_set_col_stat(lp, column_of(s, load_case, basic / PLAS_BASICS, basic % PLAS_BASICS),
                         GLP_BS);
        glp_set_row_stat(lp, row, GLP_NS); /* GLPK takes any such status to mean non-basic */
    }
}

static void set_up(glp_prob *lp, simplex *s) {
    const plas_program *program = s->program;
    s->equation_rows = program->case_count * PLAS_NODE_DOFS * s->bodies.count;
    s->force_columns = program->case_count * PLAS_BASICS * s->bodies.link_count;
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, s->equation_rows);
    glp_add_cols(lp, s->force_columns + s->unknown_count);
    for (int load_case = 0; load_case < program->case_count; load_case++) {
        for (int member = 0; member < program->frame->member_count; member++)
            if (s->bodies.link_of[member] >= 0)
                set_force_columns(lp, s, load_case, member);
        set_equations(lp, s, load_case);
    }
    set_unknown_columns(lp, s);
}

static bool set_row(glp_prob *lp, simplex *s, int i) {
    const plas_cut *cut = &s->rows.items[i];
    double room = -plas_cut_excess(s->program, cut, &s->start);
    if (!isfinite(room))
        return false;
    int count =
        append(s, 0, s->force_columns + 1 + cut->unknown, cut->weight * s->solution->unknown_unit);
    for (int k = 0; cut->site >= 0 && k < PLAS_BASICS; k++)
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
    for (int i = known; i < s->rows.count; i++)
        s->regroup |= s->rows.items[i].site >= 0 && s->bodies.link_of[s->rows.items[i].member] < 0;
    if (s->regroup)
        return PLAS_NO_CONVERGENCE;
    if (s->rows.count > known)
        glp_add_rows(lp, s->rows.count - known);
    for (int i = known; i < s->rows.count; i++)
        if (!set_row(lp, s, i))
            return PLAS_NO_CONVERGENCE;
    return PLAS_OK;
}

static void read_forces(glp_prob *lp, simplex *s) {
    int members = s->program->frame->member_count;
    for (int j = 0; j < s->unknown_count; j++)
        s->solution->unknowns[j] =
            fmax(0, s->start.unknowns[j] +
                        s->solution->unknown_unit * glp_get_col_prim(lp, s->force_columns + 1 + j));
    for (int load_case = 0; load_case < s->program->case_count; load_case++) {
        plas_basic_forces *forces = &s->solution->forces[members * load_case];
        memcpy(forces, &s->start.forces[members * load_case], members * sizeof *forces);
        set_unbalanced(s, load_case, s->solution->unknowns[0]);
        for (int m = 0; m < members; m++) {
            if (s->bodies.link_of[m] < 0)
                continue;
            double change[PLAS_BASICS];
            for (int k = 0; k < PLAS_BASICS; k++)
                change[k] = glp_get_col_prim(lp, column_of(s, load_case, m, k));
            plas_change_forces(&s->equilibrium->members[m], change, &forces[m], s->loads);
        }
        plas_balance_bodies(&s->bodies, forces, s->loads);
    }
}

static plas_status read_mechanism(glp_prob *lp, simplex *s) {
    int equations = PLAS_NODE_DOFS * s->bodies.count;
    for (int load_case = 0; load_case < s->program->case_count; load_case++) {
        double *motion =
            &s->solution->motion[PLAS_NODE_DOFS * s->program->frame->node_count * load_case];
        for (int i = 0; i < equations; i++)
            if (s->equilibrium->equations[freedom_of(s, i)] >= 0)
                motion[freedom_of(s, i)] = -glp_get_row_dual(lp, 1 + equations * load_case + i) *
                                           s->objective_unit /
                                           s->equilibrium->units[i % PLAS_NODE_DOFS];
        plas_move_bodies(&s->bodies, motion);
    }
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
    double excess = INFINITY;
    for (int round = 0; status == PLAS_OK; round++) {
        read_forces(lp, s);
        if (!plas_keep_going(s->context, 0))
            return PLAS_INTERRUPTED;
        int rows = s->rows.count, pivots = glp_get_it_cnt(lp);
        double before = excess;
        excess = plas_find_cuts(s->program, s->solution, ALLOWED_EXCESS, NULL, &s->rows);
        if (round == MAX_ROUNDS || (excess >= before && excess < TOLERABLE_EXCESS))
            s->rows.count = rows;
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
    memset(s->only_cut, 0, plas_program_sites(s->program) * sizeof *s->only_cut);
    s->peaks.count = 0;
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
    set_up(lp, s);
    plas_status status =
        cut_until_safe(lp, s, solve_rows(lp, s, program->groups ? GLP_DUALP : GLP_PRIMAL));
    if (status == PLAS_OK && !program->groups && !program->imposed && centre_hinges(lp, s))
        status = cut_until_safe(lp, s, plas_glpk_simplex(lp, GLP_PRIMAL));
    return status == PLAS_OK ? read_mechanism(lp, s) : status;
}

static plas_status solve_with_bodies(simplex *s) {
    const plas_frame *frame = s->program->frame;
    plas_status status = PLAS_OK;
    s->regroup = true;
    for (int attempt = 0; s->regroup; attempt++) {
        for (int i = 0; i < s->rows.count; i++)
            s->may_flow[s->rows.items[i].member] |= s->rows.items[i].site >= 0;
        for (int m = 0; attempt == MAX_REGROUPINGS && m < frame->member_count; m++)
            s->may_flow[m] = true;
        plas_pool pool = {0};
        s->regroup = false;
        status = plas_bodies_create(frame, s->equilibrium, s->may_flow, &pool, &s->bodies);
        if (status == PLAS_OK)
            status = plas_choose_basis(s->program, &s->bodies, &s->rows, &s->start, s->basis);
        if (status == PLAS_OK)
            status = plas_glpk_run(optimise, s, s->context);
        plas_pool_free(&pool);
    }
    return status;
}

static void take_cuts(simplex *s, const plas_cuts *cuts, bool near) {
    for (int i = 0; i < cuts->count; i++)
        if ((plas_cut_excess(s->program, &cuts->items[i], &s->start) > NEAR_YIELD) == near)
            plas_cuts_add(&s->rows, &cuts->items[i]);
}

static plas_status solve_from_start(simplex *s, const plas_cuts *cuts) {
    double ceiling = s->program->ceiling;
    if (ceiling > 0)
        plas_cuts_add(&s->rows, &(plas_cut){.site = -1, .weight = 1 / ceiling, .bound = 1});
    take_cuts(s, cuts, true);
    plas_status status = isfinite(s->solution->error) ? solve_with_bodies(s) : PLAS_OUT_OF_RANGE;
    if (status != PLAS_OUT_OF_RANGE)
        return status;
    take_cuts(s, cuts, false);
    return solve_with_bodies(s);
}

static void copy_forces(const simplex *s, const plas_solution *from, plas_solution *to) {
    memcpy(to->forces, from->forces,
           s->program->case_count * s->program->frame->member_count * sizeof *to->forces);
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

                 .solution = solution,
                 .context = context,
                 .may_flow = plas_pool_take(&pool, frame->member_count, sizeof(bool)),
                 .unknown_count = plas_program_unknowns(program),
                 .only_cut = plas_pool_take(&pool, plas_program_sites(program), sizeof(int)),
                 .indices = plas_pool_take(&pool, entries, sizeof(int)),
                 .basis = plas_pool_take(&pool, entries, sizeof(int)),
                 .loads = plas_pool_take(&pool, entries, sizeof(double)),
                 .values = plas_pool_take(&pool, entries, sizeof(double))};
    s.start.forces = plas_pool_take(&pool, forces, sizeof(plas_basic_forces));
    s.start.unknowns = plas_pool_take(&pool, s.unknown_count, sizeof(double));
    plas_status status = PLAS_NO_MEMORY;
    if (!pool.failed) {
        copy_forces(&s, solution, &s.start);
        status = solve_from_start(&s, cuts);
        if (status != PLAS_OK)
            copy_forces(&s, &s.start, solution);
    }
    free(s.peaks.items);
    free(s.rows.items);
    plas_pool_free(&pool);
    return status;
}
