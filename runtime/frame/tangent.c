/* The linearised members of a system, and the matrix made from them. */
#include "runtime/frame/system_internal.h"

#include <math.h>
#include <string.h>

void plas_tangent_reset(plas_system *system, int member) {
    plas_tangent *tangent = &system->tangents[member];
    const plas_member *own = &system->frame->members[member];
    memset(tangent->jacobian, 0, sizeof tangent->jacobian);
    tangent->hinges = 0;
    tangent->driven = tangent->buckled = false;
    tangent->jacobian[PLAS_STRETCH][PLAS_STRETCH] = tangent->axial;
    for (int i = PLAS_TURN_START; i <= PLAS_TURN_END; i++)
        for (int j = PLAS_TURN_START; j <= PLAS_TURN_END; j++)
            tangent->jacobian[i][j] = i == j ? tangent->direct : tangent->cross;
    for (int end = 0; end < 2 && plas_member_bends(own); end++)
        if (plas_member_pinned(own, end))
            plas_tangent_add_hinge(tangent, (double[]){0, !end, end});
}

void plas_tangent_add_hinge(plas_tangent *tangent, const double normal[PLAS_BASIC]) {
    double *row = tangent->jacobian[PLAS_DEFORMATIONS + tangent->hinges];
    memcpy(tangent->normal[tangent->hinges++], normal, sizeof *tangent->normal);
    row[PLAS_STRETCH] = tangent->axial * normal[0];
    row[PLAS_TURN_START] = tangent->direct * normal[1] + tangent->cross * normal[2];
    row[PLAS_TURN_END] = tangent->cross * normal[1] + tangent->direct * normal[2];
}

void plas_tangent_respond(const plas_tangent *tangent, const double *locals, double *outputs,
                          double *plastic) {
    for (int i = 0; i < PLAS_DEFORMATIONS + tangent->hinges; i++) {
        const double *row = tangent->jacobian[i];
        double sum =
            (row[0] * locals[0] + row[1] * locals[1]) + (row[2] * locals[2] + row[3] * locals[3]);
        for (int j = PLAS_DEFORMATIONS; j < PLAS_DEFORMATIONS + tangent->hinges; j++)
            sum += row[j] * locals[j];
        outputs[i] += sum;
    }
    for (int h = 0; h < tangent->hinges; h++)
        for (int i = 0; i < PLAS_BASIC; i++)
            plastic[i] += tangent->normal[h][i] * locals[PLAS_DEFORMATIONS + h];
}

void plas_tangent_load(const plas_tangent *tangent, plas_basic_forces fixed, double *outputs) {
    outputs[PLAS_TURN_START] = fixed.M_start;
    outputs[PLAS_TURN_END] = fixed.M_end;
    for (int h = 0; h < tangent->hinges; h++)
        outputs[PLAS_DEFORMATIONS + h] =
            tangent->normal[h][1] * fixed.M_start + tangent->normal[h][2] * fixed.M_end;
}

/* In place, by Gauss-Jordan; false unless the matrix is positive definite. */
static bool invert(double a[PLAS_BASIC][PLAS_BASIC], int size) {
    bool definite = true;
    for (int k = 0; k < size; k++) {
        definite = definite && a[k][k] > 0;
        double inverse = a[k][k] != 0 ? 1 / a[k][k] : 0;
        a[k][k] = 1;
        for (int j = 0; j < size; j++)
            a[k][j] *= inverse;
        for (int i = 0; i < size; i++) {
            if (i == k)
                continue;
            double multiplier = a[i][k];
            a[i][k] = 0;
            for (int j = 0; j < size; j++)
                a[i][j] -= multiplier * a[k][j];
        }
    }
    return definite;
}

/* Eliminates the flows. With C the coupling and D the stiffness against flow alone, a deformation v
 * gives the flows D^-1 C v and meets the stiffness k - C^T D^-1 C. */
static bool condense(plas_tangent *t, double k[PLAS_DEFORMATIONS][PLAS_DEFORMATIONS]) {
    int count = t->hinges - t->driven;
    for (int i = 0; i < PLAS_DEFORMATIONS; i++)
        for (int j = 0; j < PLAS_DEFORMATIONS; j++)
            k[i][j] = i == PLAS_STRETCH || j != PLAS_STRETCH ? t->jacobian[i][j] : 0;
    for (int h = 0; h < count; h++)
        for (int i = 0; i < PLAS_DEFORMATIONS; i++)
            t->coupling[h][i] = k[i][0] * t->normal[h][0] + k[i][1] * t->normal[h][1] +
                                k[i][2] * t->normal[h][2] - t->jacobian[i][PLAS_DEFORMATIONS + h];
    for (int a = 0; a < count; a++) {
        for (int b = 0; b <= a; b++) {
            double entry = -t->jacobian[PLAS_DEFORMATIONS + a][PLAS_DEFORMATIONS + b];
            for (int i = 0; i < PLAS_BASIC; i++)
                entry += t->coupling[a][i] * t->normal[b][i];
            t->compliance[a][b] = t->compliance[b][a] = entry;
        }
    }
    bool stable = invert(t->compliance, count);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            for (int i = 0; i < PLAS_DEFORMATIONS; i++)
                for (int j = 0; j < PLAS_DEFORMATIONS; j++)
                    k[i][j] -= t->coupling[a][i] * t->compliance[a][b] * t->coupling[b][j];
    return stable;
}

/* B^T k B, by way of the four motions that B is made of: the stretch, the slope of the chord and
 * the rotations of the two nodes. */
static void add_member(plas_system *system, int member,
                       double k[PLAS_DEFORMATIONS][PLAS_DEFORMATIONS]) {
    const plas_axis *axis = &system->axes[member];
    double cx = axis->nx / axis->length, cy = axis->ny / axis->length;
    double sway[PLAS_DEFORMATIONS];
    for (int i = 0; i < PLAS_DEFORMATIONS; i++)
        sway[i] = k[i][PLAS_TURN_START] - k[i][PLAS_TURN_END] + k[i][PLAS_CHORD];
    double chord = sway[PLAS_TURN_START] - sway[PLAS_TURN_END] + sway[PLAS_CHORD];
    double along[2] = {axis->ex, axis->ey}, across[2] = {cx, cy};
    double values[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS];
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < 2; j++) {
            double entry = k[0][0] * along[i] * along[j] + chord * across[i] * across[j] +
                           sway[0] * (along[i] * across[j] + across[i] * along[j]);
            values[i][j] = values[3 + i][3 + j] = entry;
            values[i][3 + j] = values[3 + i][j] = -entry;
            double sign = j ? axis->sense : -axis->sense;
            entry = sign * (k[1 + j][0] * along[i] + sway[1 + j] * across[i]);
            values[3 + i][3 * j + 2] = values[3 * j + 2][3 + i] = entry;
            values[i][3 * j + 2] = values[3 * j + 2][i] = -entry;
            values[3 * i + 2][3 * j + 2] = i == j ? k[1 + i][1 + j] : -k[1 + i][1 + j];
        }
    }
    plas_skyline_add(system->matrix, member, *values);
}

plas_inertia plas_system_factor(plas_system *system) {
    const plas_frame *frame = system->frame;
    plas_inertia inertia = {.member = -1};
    plas_skyline_clear(system->matrix);
    for (int m = 0; m < frame->member_count; m++) {
        double k[PLAS_DEFORMATIONS][PLAS_DEFORMATIONS];
        if (!condense(&system->tangents[m], k) || system->tangents[m].buckled)
            inertia.member = m;
        add_member(system, m, k);
    }
    for (int node = 0, i = 0; node < frame->node_count; node++)
        for (int dof = 0; dof < PLAS_NODE_DOFS; dof++, i++)
            if (frame->nodes[node].spring[dof] > 0 && system->equations[i] >= 0)
                plas_skyline_add_diagonal(system->matrix, system->equations[i],
                                          frame->nodes[node].spring[dof]);
    plas_pivots pivots = plas_skyline_factor(system->matrix);
    inertia.negative = pivots.negative + pivots.dropped;
    return inertia;
}
