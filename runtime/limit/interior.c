/* A start for the simplex method, by Mehrotra's interior-point method. In scaled terms it solves
 *
 *     maximise z  with  B x = f0 + f z  (multipliers u)  and  G x + w z + t = h, t >= 0  (y).
 *
 * Each cut touches one member, so eliminating x, t and y leaves B H^-1 B^T with H = G^T (y/t) G:
 * the stiffness matrix of a frame that softens where it nears yield. Some twenty factorisations
 * take the place of a pivot for every section that yields on the way to collapse, and the parts
 * that stay rigid are left well inside their limits, where later cuts do not disturb them. */
#include "runtime/limit/solver_internal.h"
#include "runtime/linear/skyline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_STEPS = 150, MAX_IDLE_STEPS = 20 };
#define USEFUL_ERROR 1e-3
#define LEAST_DAMPING 1e-10
#define LEAST_CENTRING 0.25 /* a gap that closes faster than the cuts arrive shortens the steps */

typedef struct {
    int member, site;
    double g[PLAS_BASICS], w, h;
    double t, y, dt, dy;
    double residual, aim; /* h - G x - w z - t, and the t y to step towards */
} row;

typedef struct {
    int equations[PLAS_MEMBER_DOFS];
    double x[PLAS_BASICS], dx[PLAS_BASICS], best[PLAS_BASICS];
    double factor[PLAS_BASICS][PLAS_BASICS];    /* H, then its Cholesky factor */
    double coupling[PLAS_BASICS];               /* G^T (y/t) w */
    double lag[PLAS_BASICS], rate[PLAS_BASICS]; /* dx = H^-1 B^T du - lag - rate dz */
} block;

typedef struct {
    const plas_program *program;
    const plas_equilibrium *equilibrium;
    plas_cuts *cuts;
    plas_solution *solution;
    plas_skyline *matrix;
    block *blocks;
    row *rows; /* the ceiling, then one for each cut */
    int row_count, member_count, size;
    double z, dz, best_z, target;
    double damping; /* added to H, or forces that nothing bounds would be infinitely stiff */
    double *f0, *f, *u, *du;
    double *load, *response, pivot; /* of the equation for dz */
    double *floors;
    int *tightest; /* row of each site */
} interior;

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* vector += scale B x, for one member. */
static void scatter(const interior *s, int member, double scale, const double *x, double *vector) {
    const plas_scaled_member *m = &s->equilibrium->members[member];
    for (int j = 0; j < PLAS_MEMBER_DOFS; j++) {
        int equation = s->blocks[member].equations[j];
        if (equation >= 0)
            vector[equation] +=
                scale * (m->rows[0][j] * x[0] + m->rows[1][j] * x[1] + m->rows[2][j] * x[2]);
    }
}

/* B^T u, for one member. */
static void gather(const interior *s, int member, const double *u, double *strain) {
    double local[PLAS_MEMBER_DOFS];
    for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
        local[j] = s->blocks[member].equations[j] < 0 ? 0 : u[s->blocks[member].equations[j]];
    for (int k = 0; k < PLAS_BASICS; k++)
        strain[k] = dot(s->equilibrium->members[member].rows[k], local, PLAS_MEMBER_DOFS);
}

/* In place, with the reciprocals of the diagonal. */
static void factor_block(double a[PLAS_BASICS][PLAS_BASICS], double least) {
    for (int i = 0; i < PLAS_BASICS; i++) {
        for (int j = 0; j < i; j++)
            a[i][j] = (a[i][j] - dot(a[i], a[j], j)) * a[j][j];
        a[i][i] = 1 / sqrt(a[i][i] * (1 + 1e-14) + least - dot(a[i], a[i], i));
    }
}

static void solve_forward(const block *b, double *v) {
    for (int i = 0; i < PLAS_BASICS; i++)
        v[i] = (v[i] - dot(b->factor[i], v, i)) * b->factor[i][i];
}

static void solve_block(const block *b, double *v) {
    solve_forward(b, v);
    for (int i = PLAS_BASICS - 1; i >= 0; i--) {
        for (int j = i + 1; j < PLAS_BASICS; j++)
            v[i] -= b->factor[j][i] * v[j];
        v[i] *= b->factor[i][i];
    }
}

static void add_stiffness(interior *s, int member) {
    double halves[PLAS_MEMBER_DOFS][PLAS_BASICS], stiffness[PLAS_MEMBER_DOFS * PLAS_MEMBER_DOFS];
    for (int i = 0; i < PLAS_MEMBER_DOFS; i++) {
        for (int k = 0; k < PLAS_BASICS; k++)
            halves[i][k] = s->equilibrium->members[member].rows[k][i];
        solve_forward(&s->blocks[member], halves[i]);
        for (int j = 0; j <= i; j++)
            stiffness[PLAS_MEMBER_DOFS * i + j] = stiffness[PLAS_MEMBER_DOFS * j + i] =
                dot(halves[i], halves[j], PLAS_BASICS);
    }
    plas_skyline_add(s->matrix, member, stiffness);
}

static void factor_system(interior *s) {
    for (int m = 0; m < s->member_count; m++) {
        memset(s->blocks[m].factor, 0, sizeof s->blocks[m].factor);
        memset(s->blocks[m].coupling, 0, sizeof s->blocks[m].coupling);
    }
    s->pivot = 0;

    for (const row *r = s->rows; r < s->rows + s->row_count; r++) {
        block *b = &s->blocks[r->member];
        double weight = r->y / r->t;
        for (int i = 0; i < PLAS_BASICS; i++) {
            for (int j = 0; j <= i; j++)
                b->factor[i][j] += weight * r->g[i] * r->g[j];
            b->coupling[i] += weight * r->g[i] * r->w;
        }
        s->pivot += weight * r->w * r->w;
    }
    plas_skyline_clear(s->matrix);
    memcpy(s->load, s->f, s->size * sizeof *s->f);
    for (int m = 0; m < s->member_count; m++) {
        block *b = &s->blocks[m];
        factor_block(b->factor, s->damping);
        add_stiffness(s, m);
        memcpy(b->rate, b->coupling, sizeof b->rate);
        solve_block(b, b->rate);
        scatter(s, m, 1, b->rate, s->load);
        s->pivot -= dot(b->coupling, b->rate, PLAS_BASICS);
    }
    plas_skyline_factor_definite(s->matrix, 1e-16);
    memcpy(s->response, s->load, s->size * sizeof *s->load);
    plas_skyline_solve(s->matrix, s->response);
    s->pivot += dot(s->load, s->response, s->size);
}

/* dx, dt and dy from du and dz. */
static void complete_direction(interior *s) {
    for (int m = 0; m < s->member_count; m++) {
        block *b = &s->blocks[m];
        gather(s, m, s->du, b->dx);
        solve_block(b, b->dx);
        for (int k = 0; k < PLAS_BASICS; k++)
            b->dx[k] -= b->lag[k] + b->rate[k] * s->dz;
    }
    for (row *r = s->rows; r < s->rows + s->row_count; r++) {
        r->dt = r->residual - dot(r->g, s->blocks[r->member].dx, PLAS_BASICS) - r->w * s->dz;
        r->dy = (r->aim - r->y * (r->t + r->dt)) / r->t;
    }
}

static void find_direction(interior *s) {
    double drive = 1 - dot(s->f, s->u, s->size);
    for (int m = 0; m < s->member_count; m++) {
        gather(s, m, s->u, s->blocks[m].lag);
        for (int k = 0; k < PLAS_BASICS; k++)
            s->blocks[m].lag[k] *= -1;
    }
    for (const row *r = s->rows; r < s->rows + s->row_count; r++) {
        double flow = (r->aim - r->y * r->residual) / r->t;
        for (int k = 0; k < PLAS_BASICS; k++)
            s->blocks[r->member].lag[k] += r->g[k] * flow;
        drive -= r->w * flow;
    }
    for (int i = 0; i < s->size; i++)
        s->du[i] = s->f0[i] + s->f[i] * s->z;
    for (int m = 0; m < s->member_count; m++) {
        block *b = &s->blocks[m];
        solve_block(b, b->lag);
        drive += dot(b->coupling, b->lag, PLAS_BASICS);
        const double net[PLAS_BASICS] = {b->lag[0] - b->x[0], b->lag[1] - b->x[1],
                                         b->lag[2] - b->x[2]};
        scatter(s, m, 1, net, s->du);
    }
    plas_skyline_solve(s->matrix, s->du);
    s->dz = (drive - dot(s->load, s->du, s->size)) / s->pivot;
    for (int i = 0; i < s->size; i++)
        s->du[i] += s->response[i] * s->dz;
    complete_direction(s);
}

/* How much of the direction keeps t and y above `1 - share` of their present values. */
static void step_lengths(const interior *s, double share, double *primal, double *dual) {
    *primal = *dual = 1;
    for (const row *r = s->rows; r < s->rows + s->row_count; r++) {
        if (*primal * -r->dt > share * r->t)
            *primal = share * r->t / -r->dt;
        if (*dual * -r->dy > share * r->y)
            *dual = share * r->y / -r->dy;
    }
}

/* The largest load that this much of the step would leave unbalanced. */
static double unbalance(interior *s, double step) {
    double worst = 0;
    for (int i = 0; i < s->size; i++)
        s->du[i] = s->f0[i] + s->f[i] * (s->z + step * s->dz);
    for (int m = 0; m < s->member_count; m++) {
        scatter(s, m, -1, s->blocks[m].x, s->du);
        scatter(s, m, -step, s->blocks[m].dx, s->du);
    }
    for (int i = 0; i < s->size; i++)
        worst = fabs(s->du[i]) <= worst ? worst : fabs(s->du[i]);
    return worst;
}

/* Damping slows the method and its lack spoils the factors, so it is kept as low as they allow. */
static bool predict(interior *s) {
    for (int i = 0; i < s->row_count; i++)
        s->rows[i].aim = 0;
    for (s->damping = fmax(LEAST_DAMPING, s->damping / 2); s->damping < 1; s->damping *= 30) {
        factor_system(s);
        find_direction(s);
        if (unbalance(s, 1) < 1e-6)
            return true;
    }
    return false;
}

static void take_step(interior *s) {
    double gap = 0, predicted = 0, primal, dual;
    step_lengths(s, 1, &primal, &dual);
    for (const row *r = s->rows; r < s->rows + s->row_count; r++) {
        gap += r->t * r->y;
        predicted += (r->t + primal * r->dt) * (r->y + dual * r->dy);
    }
    double centre = fmax(LEAST_CENTRING, pow(predicted / gap, 3)) * gap;
    centre = fmax(centre, s->target * s->z / 2) / s->row_count;
    for (row *r = s->rows; r < s->rows + s->row_count; r++)
        r->aim = centre - primal * dual * r->dt * r->dy;
    find_direction(s);
    step_lengths(s, 0.95, &primal, &dual);
    for (row *r = s->rows; r < s->rows + s->row_count; r++) {
        r->t += primal * r->dt;
        r->y += dual * r->dy;
    }
    for (int m = 0; m < s->member_count; m++)
        for (int k = 0; k < PLAS_BASICS; k++)
            s->blocks[m].x[k] += primal * s->blocks[m].dx[k];
    for (int i = 0; i < s->size; i++)
        s->u[i] += dual * s->du[i];
    s->z += primal * s->dz;
}

static double row_excess(const interior *s, const row *r) {
    return dot(r->g, s->blocks[r->member].x, PLAS_BASICS) + r->w * s->z - r->h;
}

/* The work that the members could do on the misfit between the motion and the flow. */
static double misfit_work(interior *s) {
    for (int m = 0; m < s->member_count; m++)
        gather(s, m, s->u, s->blocks[m].lag);
    for (const row *r = s->rows; r < s->rows + s->row_count; r++)
        for (int k = 0; k < PLAS_BASICS; k++)
            s->blocks[r->member].lag[k] -= r->g[k] * r->y;
    double work = 0;
    for (const block *b = s->blocks; b < s->blocks + s->member_count; b++)
        for (int k = 0; k < PLAS_BASICS; k++)
            work += fabs(b->lag[k]) * (1 + fabs(b->x[k]));
    return work;
}

/* The largest of the duality gap and the errors in the conditions. */
static double measure_error(interior *s) {
    double gap = 0, worst = unbalance(s, 0) / 100, work = dot(s->f, s->u, s->size);
    for (row *r = s->rows; r < s->rows + s->row_count; r++) {
        double excess = row_excess(s, r);
        r->residual = -excess - r->t;
        worst = excess > worst ? excess : worst;
        gap += fabs(excess) * r->y;
        work += r->w * r->y;
    }
    gap = (gap + misfit_work(s)) / fmax(1, s->z);
    worst = fmax(worst, fabs(work - 1));
    return worst > gap ? worst : gap;
}

static void publish(interior *s, bool best) {
    for (int m = 0; m < s->member_count; m++) {
        const double *x = best ? s->blocks[m].best : s->blocks[m].x;
        const double *units = s->equilibrium->members[m].units;
        s->solution->forces[m] =
            (plas_basic_forces){x[0] * units[0], x[1] * units[1], x[2] * units[2]};
    }
    s->solution->unknowns[0] = (best ? s->best_z : s->z) * s->solution->unknown_unit;
}

static row scaled_row(const interior *s, const plas_cut *cut) {
    row r = {.member = cut->member, .site = cut->site, .h = cut->bound, .t = 1, .y = 1};
    for (int k = 0; k < PLAS_BASICS; k++)
        r.g[k] = cut->basic[k] * s->equilibrium->members[cut->member].units[k];
    r.w = cut->weight * s->solution->unknown_unit;
    return r;
}

/* Adds a cut wherever the true condition is much nearer than the nearest cut so far, which then
 * shares its multiplier with the new one. */
static bool refine_cuts(interior *s) {
    int sites = plas_program_sites(s->program);
    memset(s->tightest, 0, sites * sizeof *s->tightest);
    for (int i = 0; i < sites; i++)
        s->floors[i] = -INFINITY;
    for (int i = 1; i < s->row_count; i++) {
        const row *r = &s->rows[i];
        double floor = row_excess(s, r) + r->t / 4;
        if (floor > s->floors[r->site]) {
            s->floors[r->site] = floor;
            s->tightest[r->site] = i;
        }
    }
    publish(s, false);
    plas_find_cuts(s->program, s->solution, -0.5, s->floors, s->cuts);
    row *rows = realloc(s->rows, (s->cuts->count + 1) * sizeof *rows);
    if (!rows)
        return false;
    for (s->rows = rows; s->row_count <= s->cuts->count; s->row_count++) {
        row *r = &rows[s->row_count];
        *r = scaled_row(s, &s->cuts->items[s->row_count - 1]);
        row *nearest = &rows[s->tightest[r->site]];
        r->t = nearest->t;
        r->y = nearest->y /= 2;
    }
    return !s->cuts->failed;
}

/* The ceiling's row is idle when there is none. */
static void load_program(interior *s) {
    const plas_program *program = s->program;
    double unit = s->solution->unknown_unit;
    for (int i = 0; i < PLAS_NODE_DOFS * program->frame->node_count; i++) {
        int equation = s->equilibrium->equations[i];
        double force = s->equilibrium->units[i % PLAS_NODE_DOFS];
        if (equation < 0)
            continue;
        s->f0[equation] = program->constant[0]->nodal[i] / force;
        s->f[equation] = program->nodal ? program->nodal[i] * unit / force : 0;
    }
    s->rows[0] = (row){.h = 1, .t = 1, .y = 1};
    if (program->ceiling > 0)
        s->rows[0].w = unit / program->ceiling;
    for (int i = 1; i < s->row_count; i++)
        s->rows[i] = scaled_row(s, &s->cuts->items[i - 1]);
}

/* Takes as the unit of z the first yield of the frame whose stiffnesses follow its strengths. */
static bool choose_unit(interior *s) {
    load_program(s);
    if (!predict(s))
        return false;
    for (int m = 0; m < s->member_count; m++)
        memset(s->blocks[m].lag, 0, sizeof s->blocks[m].lag);
    memcpy(s->du, s->response, s->size * sizeof *s->du);
    s->dz = 1;
    complete_direction(s);
    double fastest = 0;
    for (int i = 0; i < s->row_count; i++)
        fastest = fmax(fastest, fabs(s->rows[i].dt));
    if (!(fastest > 1e-5 && isfinite(fastest)))
        return false;
    s->solution->unknown_unit /= fastest;
    s->damping = LEAST_DAMPING;
    load_program(s);
    for (int i = 0; i < s->row_count; i++)
        s->rows[i].y = 10.0 / s->row_count;
    return true;
}

static void keep_as_best(interior *s) {
    s->best_z = s->z;
    for (int m = 0; m < s->member_count; m++)
        memcpy(s->blocks[m].best, s->blocks[m].x, sizeof s->blocks[m].x);
    double unit = s->solution->unknown_unit;
    for (int i = 1; i < s->row_count; i++)
        s->cuts->items[i - 1].flow = s->rows[i].y * unit;
    for (int i = 0; i < PLAS_NODE_DOFS * s->program->frame->node_count; i++)
        if (s->equilibrium->equations[i] >= 0)
            s->solution->motion[i] = s->u[s->equilibrium->equations[i]] * unit /
                                     s->equilibrium->units[i % PLAS_NODE_DOFS];
}

static plas_status iterate(interior *s, plas_context *context) {
    s->damping = LEAST_DAMPING;
    if (!choose_unit(s))
        return PLAS_OK;
    double least = INFINITY;
    measure_error(s);
    for (int step = 0, idle = 0; step < MAX_STEPS && idle < MAX_IDLE_STEPS; step++) {
        if (!plas_keep_going(context, 0))
            return PLAS_INTERRUPTED;
        if (!predict(s))
            break;
        take_step(s);
        if (!isfinite(s->z))
            break;
        if (!refine_cuts(s))
            return PLAS_NO_MEMORY;
        double error = measure_error(s);
        idle = error < least || least > USEFUL_ERROR ? 0 : idle + 1;
        if (error < least && error < USEFUL_ERROR) {
            keep_as_best(s);
            s->solution->error = error;
        }
        least = fmin(least, error);
        if (error < s->target)
            break;
    }
    publish(s, true);
    return PLAS_OK;
}

static plas_status create_matrix(interior *s, int *equations) {
    for (int m = 0; m < s->member_count; m++)
        for (int j = 0; j < PLAS_MEMBER_DOFS; j++)
            equations[PLAS_MEMBER_DOFS * m + j] = s->blocks[m].equations[j] =
                s->equilibrium->equations[s->equilibrium->members[m].dofs[j]];
    return plas_skyline_create(s->size, s->member_count, PLAS_MEMBER_DOFS, equations, &s->matrix);
}

plas_status plas_approach_optimum(const plas_program *program, const plas_equilibrium *equilibrium,
                                  double target, plas_cuts *cuts, plas_solution *solution,
                                  plas_context *context) {
    plas_pool pool = {0};
    int members = program->frame->member_count, sites = plas_program_sites(program);
    interior s = {.program = program,
                  .equilibrium = equilibrium,
                  .target = target,
                  .cuts = cuts,
                  .solution = solution,
                  .blocks = plas_pool_take(&pool, members, sizeof(block)),
                  .rows = calloc(cuts->count + 1, sizeof(row)),
                  .row_count = cuts->count + 1,
                  .member_count = members,
                  .size = equilibrium->equation_count,
                  .floors = plas_pool_take(&pool, sites, sizeof(double)),
                  .tightest = plas_pool_take(&pool, sites, sizeof(int))};
    double **vectors[] = {&s.f0, &s.f, &s.u, &s.du, &s.load, &s.response};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = plas_pool_take(&pool, s.size, sizeof(double));
    int *equations = plas_pool_take(&pool, members, sizeof(int[PLAS_MEMBER_DOFS]));
    plas_status status = pool.failed || !s.rows ? PLAS_NO_MEMORY : create_matrix(&s, equations);
    if (status == PLAS_OK)
        status = iterate(&s, context);
    plas_skyline_free(s.matrix);
    free(s.rows);
    plas_pool_free(&pool);
    return status;
}
