/* How far the trial state is from equilibrium and from compatibility. */
#include "runtime/fibre/pack_internal.h"

INLINED void add_inertia(const plas_model *model, plas_pack *pack,
                         plas_lanes nodal[PLAS_MEMBER_DOFS]) {
    plas_lanes motion[MASS_DOFS], anchor[MASS_DOFS], force[MASS_DOFS];
    gather_motion(pack, model->trial, motion);
    gather_motion(pack, model->anchor, anchor);
    UNROLLED
    for (int i = 0; i < MASS_DOFS; i++)
        motion[i] = model->inertia * (motion[i] - anchor[i]);
    momentum_of(model, pack, motion, force);
    UNROLLED
    for (int i = 0; i < 2; i++) {
        nodal[i] += force[i];
        nodal[PLAS_NODE_DOFS + i] += force[2 + i];
        pack->unbalanced[i] += force[4 + i];
    }
}

/* A load across the chord works on the area under the deflection, -L^2 g3/2. Returns the moment
 * that this puts on the turn of the chord. */
INLINED plas_lanes apply_load(const plas_model *model, plas_pack *pack, plas_lanes bulge) {
    const double *factors = model->trial + plas_factor_offset(model, 0);
    plas_lanes q[2] = {factors[0] * pack->q[0][0] + factors[1] * pack->q[1][0],
                       factors[0] * pack->q[0][1] + factors[1] * pack->q[1][1]};
    plas_lanes half_square = pack->L * pack->L / 2;
    pack->q_along = along_chord(pack, q);
    pack->unbalanced[0] += half_square * across_chord(pack, q);
    if (model->kinematics == PLAS_FIRST_ORDER)
        return lanes_of(0);
    return -half_square * pack->q_along * (bulge + pack->bow[0]);
}

/* Whether any station may be out of its elastic range. */
INLINED plas_mask may_yield(const plas_pack *pack, const plas_lanes *forces) {
    plas_lanes M = lanes_larger(lanes_abs(forces[1]), lanes_abs(forces[2])) +
                   0.25 * lanes_abs(forces[3]) + 0.1 * lanes_abs(forces[4]);
    plas_lanes eps = forces[0] * pack->per_EA;
    plas_lanes swing =
        lanes_abs(pack->q_along) * pack->L / 2 * pack->per_EA + M * pack->per_EI * pack->reach;
    return (plas_mask)(eps + swing > pack->stretch) | (plas_mask)(swing - eps > pack->squeeze);
}

/* Takes the inelastic deformations from the gaps, and returns the stations' residuals. */
INLINED plas_lanes strain_stations(plas_model *model, plas_pack *pack, const plas_lanes *forces) {
    plas_mask wakes = may_yield(pack, forces);
    plas_deformations inelastic[PLAS_LANES];
    double residuals[PLAS_LANES] = {0};
    bool any = false;
    UNROLLED
    for (int lane = 0; lane < PLAS_LANES; lane++) {
        int e = pack->first + lane;
        inelastic[lane] = (plas_deformations){0};
        if (lane < pack->count && (wakes[lane] || model->elements[e].yielded)) {
            residuals[lane] = plas_stations_evaluate(model, e, wakes[lane], &inelastic[lane]);
            any = true;
        }
    }
    if (any) {
        pack->gap[0] -= ACROSS_LANES(inelastic, stretch);
        UNROLLED
        for (int k = 0; k < 4; k++)
            pack->gap[1 + k] -= ACROSS_LANES(inelastic, bending[k]);
    }
    return (plas_lanes){residuals[0], residuals[1], residuals[2], residuals[3]};
}

INLINED void measure(plas_model *model, const plas_pack *pack, const plas_lanes *forces,
                     plas_lanes residual) {
    const plas_lanes *gap = pack->gap, *unbalanced = pack->unbalanced;
    plas_lanes kinks =
        lanes_abs(gap[1]) + lanes_abs(gap[2]) + 4 * lanes_abs(gap[3]) + 10 * lanes_abs(gap[4]);
    residual +=
        (lanes_abs(gap[0]) + kinks * pack->radius) / pack->L +
        (0.25 * lanes_abs(unbalanced[0]) + 0.1 * lanes_abs(unbalanced[1])) * pack->per_moment;
    plas_lanes ends = lanes_larger(lanes_abs(forces[1]), lanes_abs(forces[2]));
    plas_lanes bending = lanes_larger(ends, lanes_abs(forces[3]) / 4) * pack->per_moment;
    plas_lanes strain = lanes_abs(forces[0]) * pack->per_force + bending;
    for (int lane = 0; lane < pack->count; lane++) {
        if (!(residual[lane] <= model->residual)) {
            model->residual = isnan(residual[lane]) ? INFINITY : residual[lane];
            model->worst_element = pack->first + lane;
        }
        model->bending = plas_larger(model->bending, bending[lane]);
        model->strain = plas_larger(model->strain, strain[lane]);
    }
}

INLINED void evaluate_pack(plas_model *model, plas_pack *pack) {
    plas_lanes start[PLAS_NODE_DOFS], end[PLAS_NODE_DOFS], bulges[PLAS_ELEMENT_UNKNOWNS];
    gather(model->trial, pack->start, PLAS_NODE_DOFS, start);
    gather(model->trial, pack->end, PLAS_NODE_DOFS, end);
    gather(model->trial, pack->own, PLAS_ELEMENT_UNKNOWNS, bulges);
    const plas_lanes *forces = bulges + PLAS_BULGES;
    plas_lanes stretch = place_chord(pack, model->kinematics, end[0] - start[0], end[1] - start[1]);
    plas_lanes elastic[PLAS_FORCES], *gap = pack->gap;
    elastic_deformations(pack, forces, elastic);
    UNROLLED
    for (int k = 0; k < PLAS_BULGES; k++) {
        plas_lanes moved = model->kinematics == PLAS_FIRST_ORDER ? lanes_of(0) : bulges[k];
        pack->lever[k] = bowing[k] * pack->L * (pack->bow[k] + moved);
        stretch += bowing[k] * pack->L * (pack->bow[k] + moved / 2) * bulges[k];
        pack->unbalanced[k] = forces[3 + k] + pack->lever[k] * forces[0];
        gap[3 + k] = bulges[k] - elastic[3 + k];
    }
    gap[0] = stretch - elastic[0];
    gap[1] = pack->turn - start[PLAS_RZ] - elastic[1];
    gap[2] = end[PLAS_RZ] - pack->turn - elastic[2];

    plas_lanes turning = pack->loaded ? apply_load(model, pack, bulges[0]) : lanes_of(0);
    plas_lanes nodal[PLAS_MEMBER_DOFS];
    pack->shear = forces[1] - forces[2] + turning;
    to_nodes(pack, forces, turning, nodal);
    if (model->anchor)
        add_inertia(model, pack, nodal);
    for (int lane = 0; lane < pack->count; lane++)
        take_from_nodes(pack, lane, nodal, model->unbalanced);

    plas_lanes residual = strain_stations(model, pack, forces);
    for (int i = 0; i < 2; i++)
        gap[1 + i] = lanes_choose(pack->released[i], lanes_of(0), gap[1 + i]);
    measure(model, pack, forces, residual);
}

WIDE_VECTORS void plas_model_evaluate(plas_model *model) {
    const double *trial = model->trial, *factors = trial + plas_factor_offset(model, 0);
    const double *constant = model->loads[PLAS_CONSTANT], *scaled = model->loads[PLAS_SCALED];
    double by_constant = factors[PLAS_CONSTANT], by_scaled = factors[PLAS_SCALED];
    double *unbalanced = model->unbalanced;
    int nodal = PLAS_NODE_DOFS * model->node_count;
#pragma omp simd
    for (int i = 0; i < nodal; i++)
        unbalanced[i] =
            by_constant * constant[i] + by_scaled * scaled[i] - model->springs[i] * trial[i];
    model->residual = model->strain = model->bending = 0;
    for (int p = 0; p < model->pack_count; p++)
        evaluate_pack(model, &model->packs[p]);
    double residual = model->residual;
    for (int i = 0; i < nodal; i++)
        residual = plas_larger(residual, fabs(unbalanced[i]) * model->weights[i]);
    model->residual = residual;
}
