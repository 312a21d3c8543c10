#include "runtime/fibre/model_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/numeric.h"

/* Room for the stations that may yield is reserved at once, and touched only as they do. */
#define MOST_RESERVED ((size_t)1 << 30) /* bytes, for the stations and again for their fibres */

plas_status plas_model_allocate(plas_model *model, int joints, int chains, int elements) {
    int nodes = joints + elements - chains;
    *model = (plas_model){.joint_count = joints,
                          .node_count = nodes,
                          .element_count = elements,
                          .pack_count = (elements + PLAS_LANES - 1) / PLAS_LANES,
                          .chain_count = chains,
                          .size = PLAS_NODE_DOFS * nodes + PLAS_ELEMENT_UNKNOWNS * elements +
                                  PLAS_PATTERNS,
                          .driven = PLAS_SCALED,
                          .dt = INFINITY};
    size_t size = (size_t)model->size, nodal = PLAS_NODE_DOFS * (size_t)nodes;
    model->nodes = calloc((size_t)nodes, sizeof *model->nodes);
    model->elements = calloc((size_t)elements, sizeof *model->elements);
    model->packs = aligned_alloc(sizeof(plas_lanes), (size_t)model->pack_count * sizeof(plas_pack));
    model->chains = calloc((size_t)chains, sizeof *model->chains);
    model->inner = calloc((size_t)(nodes - joints) + 1, sizeof *model->inner);
    model->dofs = calloc(PLAS_NODE_DOFS * (size_t)joints, sizeof *model->dofs);
    model->trial = calloc(5 * size + 8 * nodal, sizeof *model->trial);
    if (!model->nodes || !model->elements || !model->packs || !model->chains || !model->inner ||
        !model->dofs || !model->trial)
        return PLAS_NO_MEMORY;
    model->committed = model->trial + size;
    model->last_step = model->committed + size;
    model->iterate = model->last_step + size;
    model->change = model->iterate + size;
    model->unbalanced = model->change + size;
    model->weights = model->unbalanced + nodal;
    model->solutions[0] = model->weights + nodal;
    model->solutions[1] = model->solutions[0] + nodal;
    model->loads[0] = model->solutions[1] + nodal;
    model->loads[1] = model->loads[0] + nodal;
    model->springs = model->loads[1] + nodal;
    model->joint_vector = model->springs + nodal;
    return PLAS_OK;
}

void plas_model_free(plas_model *model) {
    for (int i = 0; i <= PLAS_MAX_INTERVALS; i++)
        free(model->rules[i]);
    free(model->nodes);
    free(model->elements);
    free(model->packs);
    free(model->chains);
    free(model->inner);
    free(model->dofs);
    free(model->trial);
    free(model->yielded);
    free(model->memory);
    plas_skyline_free(model->matrix);
    *model = (plas_model){0};
}

/* The stations are the roots of t P_n - P_(n-1), whose slope is (n + 1) P_n. */
static void place_stations(plas_rule *rule, int n) {
    for (int i = 0; 2 * i <= n; i++) {
        double t = -cos(PLAS_PI * i / n), legendre = 1, change = 1;
        for (int tries = 0; tries < 20 && fabs(change) > 1e-14; tries++) {
            double lower = 1;
            legendre = t;
            for (int k = 2; k <= n; k++) {
                double next = ((2 * k - 1) * t * legendre - (k - 1) * lower) / k;
                lower = legendre;
                legendre = next;
            }
            change = (t * legendre - lower) / ((n + 1) * legendre);
            t -= change;
        }
        rule->x[i] = (1 + t) / 2;
        rule->x[n - i] = (1 - t) / 2;
        rule->weight[i] = rule->weight[n - i] = 1 / (n * (n + 1) * legendre * legendre);
    }
}

const plas_rule *plas_model_rule(plas_model *model, int intervals) {
    if (model->rules[intervals])
        return model->rules[intervals];
    plas_rule *rule = malloc(sizeof *rule);
    if (!rule)
        return NULL;
    *rule = (plas_rule){.count = intervals + 1, .x = {0.5}, .weight = {1}};
    if (intervals > 0)
        place_stations(rule, intervals);
    return model->rules[intervals] = rule;
}

/* The deflection from the chord is -L x (1 - x) (3 g3 + 5 g4 (2x - 1)). This one keeps the area
 * and the first moment of the offset, by three Gauss points. */
void plas_element_fit_bow(plas_element *element, double L, double (*offset)(double x, void *data),
                          void *data) {
    double start = offset(0, data), end = offset(1, data), t = sqrt(0.6), rise[3];
    for (int i = 0; i < 3; i++) {
        double x = (1 + (i - 1) * t) / 2;
        rise[i] = offset(x, data) - start - (end - start) * x;
    }
    element->bow[0] = -2 * (5 * (rise[0] + rise[2]) + 8 * rise[1]) / (18 * L);
    element->bow[1] = -6 * 5 * t * (rise[2] - rise[0]) / (18 * L);
}

static void prepare_element(plas_model *model, plas_element *element) {
    plas_mesh_node *start = &model->nodes[element->nodes[0]],
                   *end = &model->nodes[element->nodes[1]];
    element->L = hypot(end->x - start->x, end->y - start->y);
    if (element->shares_start) {
        element->taken = 1;
        element[-1].shared_length = element->L * element->rule->weight[0];
    }
    for (int pattern = 0; pattern < PLAS_PATTERNS; pattern++)
        for (int axis = 0; axis < 2; axis++) {
            double half = element->q[pattern][axis] * element->L / 2;
            start->load[pattern][axis] += half;
            end->load[pattern][axis] += half;
        }
}

static void fill_lane(const plas_model *model, plas_pack *pack, int lane, int index) {
    const plas_element *element = &model->elements[index];
    const plas_mesh_node *start = &model->nodes[element->nodes[0]];
    const plas_mesh_node *end = &model->nodes[element->nodes[1]];
    pack->start[lane] = PLAS_NODE_DOFS * element->nodes[0];
    pack->end[lane] = PLAS_NODE_DOFS * element->nodes[1];
    pack->own[lane] = plas_element_offset(model, index);
    pack->L[lane] = element->L;
    pack->dx[lane] = pack->committed_chord[0][lane] = pack->chord[0][lane] = end->x - start->x;
    pack->dy[lane] = pack->committed_chord[1][lane] = pack->chord[1][lane] = end->y - start->y;
    pack->tilt[lane] = element->tilt;
    for (int i = 0; i < 2; i++) {
        pack->bow[i][lane] = element->bow[i];
        pack->released[i][lane] = element->released[i] ? -1 : 0;
        for (int pattern = 0; pattern < PLAS_PATTERNS; pattern++) {
            pack->q[pattern][i][lane] = element->q[pattern][i];
            pack->loaded |= element->q[pattern][i] != 0;
        }
    }
    const plas_fibres *fibres = element->fibres;
    pack->per_EA[lane] = fibres->per_EA;
    pack->per_EI[lane] = fibres->per_EI;
    pack->radius[lane] = fibres->radius;
    pack->per_force[lane] = fibres->per_force;
    pack->per_moment[lane] = fibres->per_moment;
    pack->stretch[lane] = fibres->stretch;
    pack->squeeze[lane] = fibres->squeeze;
    pack->reach[lane] = fibres->reach;
}

static void fill_pack(plas_model *model, plas_pack *pack, int first) {
    int left = model->element_count - first;
    *pack = (plas_pack){.first = first, .count = left < PLAS_LANES ? left : PLAS_LANES};
    for (int lane = 0; lane < PLAS_LANES; lane++)
        fill_lane(model, pack, lane, lane < left ? first + lane : model->element_count - 1);
    for (int lane = 0; lane < pack->count; lane++) {
        model->elements[first + lane].pack = pack;
        model->elements[first + lane].lane = lane;
    }
}

/* A force counts as the strain that it causes in the weakest member at its node. */
static void weigh_nodes(plas_model *model, const plas_chain *chain) {
    const plas_element *elements = model->elements + chain->first;
    double length = 0;
    for (int i = 0; i < chain->count; i++)
        length += elements[i].L;
    for (int i = 0; i < chain->count; i++) {
        const plas_fibres *fibres = elements[i].fibres;
        double force = fmax(fibres->per_force, fibres->per_moment * length / 4);
        for (int end = 0; end < 2; end++) {
            double *weights = model->weights + PLAS_NODE_DOFS * elements[i].nodes[end];
            weights[PLAS_UX] = weights[PLAS_UY] = fmax(weights[PLAS_UX], force);
            if (!elements[i].released[end])
                weights[PLAS_RZ] = fmax(weights[PLAS_RZ], fibres->per_moment);
        }
    }
}

static void gather_nodes(plas_model *model) {
    for (int i = 0; i < PLAS_NODE_DOFS * model->node_count; i++) {
        const plas_mesh_node *node = &model->nodes[i / PLAS_NODE_DOFS];
        for (int pattern = 0; pattern < PLAS_PATTERNS; pattern++)
            model->loads[pattern][i] = node->load[pattern][i % PLAS_NODE_DOFS];
        model->springs[i] = node->spring[i % PLAS_NODE_DOFS];
        model->has_springs |= model->springs[i] != 0;
    }
}

static void number_equations(plas_model *model, int *equations) {
    int count = PLAS_NODE_DOFS * model->joint_count;
    for (int i = 0, last = count; i < count; i++) {
        bool held = model->nodes[i / PLAS_NODE_DOFS].held[i % PLAS_NODE_DOFS];
        equations[i] = held ? -1 : model->equation_count++;
        model->dofs[held ? --last : equations[i]] = i;
        if (held)
            model->weights[i] = 0;
    }
}

static plas_status create_matrix(plas_model *model) {
    size_t ends = PLAS_MEMBER_DOFS * (size_t)model->chain_count;
    int *coupled = calloc(ends + PLAS_NODE_DOFS * (size_t)model->joint_count, sizeof *coupled);
    if (!coupled)
        return PLAS_NO_MEMORY;
    int *equations = coupled + ends;
    number_equations(model, equations);
    for (int c = 0; c < model->chain_count; c++) {
        const plas_element *first = &model->elements[model->chains[c].first];
        int joints[2] = {first->nodes[0], first[model->chains[c].count - 1].nodes[1]};
        for (int end = 0; end < 2; end++)
            memcpy(coupled + PLAS_NODE_DOFS * (2 * c + end),
                   equations + PLAS_NODE_DOFS * joints[end], PLAS_NODE_DOFS * sizeof(int));
    }
    plas_status status = plas_skyline_create(model->equation_count, model->chain_count,
                                             PLAS_MEMBER_DOFS, coupled, &model->matrix);
    free(coupled);
    return status;
}

static size_t at_most_reserved(size_t count, size_t size) {
    return count < MOST_RESERVED / size ? count : MOST_RESERVED / size;
}

static plas_status reserve_stations(plas_model *model) {
    size_t stations = 1, memory = 1;
    for (int e = 0; e < model->element_count; e++) {
        const plas_element *element = &model->elements[e];
        if (element->fibres->yields) {
            stations += (size_t)element->rule->count;
            memory +=
                2 * (size_t)element->rule->count * (size_t)plas_fibres_memory(element->fibres);
        }
    }
    model->yielded_capacity = (int)at_most_reserved(stations, sizeof *model->yielded);
    model->memory_capacity = at_most_reserved(memory, sizeof *model->memory);
    model->yielded = malloc((size_t)model->yielded_capacity * sizeof *model->yielded);
    model->memory = malloc(model->memory_capacity * sizeof *model->memory);
    return model->yielded && model->memory ? PLAS_OK : PLAS_NO_MEMORY;
}

plas_status plas_model_prepare(plas_model *model) {
    for (int e = 0; e < model->element_count; e++) {
        if (!model->elements[e].rule)
            return PLAS_NO_MEMORY;
        prepare_element(model, &model->elements[e]);
    }
    for (int p = 0; p < model->pack_count; p++)
        fill_pack(model, &model->packs[p], PLAS_LANES * p);
    for (int c = 0; c < model->chain_count; c++)
        weigh_nodes(model, &model->chains[c]);
    gather_nodes(model);
    plas_status status = create_matrix(model);
    return status == PLAS_OK ? reserve_stations(model) : status;
}

void plas_model_add_yielded(plas_model *model, int element, int index) {
    plas_element *owner = &model->elements[element];
    const plas_fibres *fibres = owner->fibres;
    size_t memory = (size_t)plas_fibres_memory(fibres);
    if (model->yielded_count == model->yielded_capacity ||
        model->memory_used + 2 * memory > model->memory_capacity) {
        model->full = true;
        return;
    }
    double x = owner->rule->x[index], hump = x * (1 - x);
    plas_yielded *station = &model->yielded[model->yielded_count++];
    *station = (plas_yielded){.next = owner->yielded,
                              .element = element,
                              .index = index,
                              .shape = {1 - x, x, hump, hump * (2 * x - 1)},
                              .length = owner->L * owner->rule->weight[index],
                              .state = model->memory + model->memory_used,
                              .trial_state = model->memory + model->memory_used + memory};
    if (index == owner->rule->count - 1)
        station->length += owner->shared_length;
    model->memory_used += 2 * memory;
    owner->yielded = station;
    owner->taken |= (uint64_t)1 << index;
    plas_forces before = plas_committed_forces(model, station);
    plas_fibres_prime(fibres, before.N * fibres->per_EA, before.M * fibres->per_EI, station->state,
                      station->trial_state);
}

void plas_model_keep_yielded(plas_model *model, int count) {
    while (model->yielded_count > count) {
        plas_yielded *station = &model->yielded[--model->yielded_count];
        plas_element *owner = &model->elements[station->element];
        owner->yielded = station->next;
        owner->taken &= ~((uint64_t)1 << station->index);
        model->memory_used -= 2 * (size_t)plas_fibres_memory(owner->fibres);
    }
}

WIDE_VECTORS void plas_model_predict(plas_model *model, double ratio) {
    plas_model_keep_yielded(model, model->committed_count);
    double *trial = model->trial;
    const double *committed = model->committed, *last_step = model->last_step;
    int size = model->size;
#pragma omp simd
    for (int i = 0; i < size; i++)
        trial[i] = committed[i] + ratio * last_step[i];
    for (int s = 0; s < model->yielded_count; s++) {
        plas_yielded *station = &model->yielded[s];
        for (int i = 0; i < 2; i++)
            station->inelastic[i] = station->committed[i] + ratio * station->last_step[i];
    }
}

WIDE_VECTORS void plas_model_commit(plas_model *model) {
    const double *trial = model->trial;
    double *committed = model->committed, *last_step = model->last_step;
    int size = model->size;
#pragma omp simd
    for (int i = 0; i < size; i++) {
        last_step[i] = trial[i] - committed[i];
        committed[i] = trial[i];
    }
    for (int s = 0; s < model->yielded_count; s++) {
        plas_yielded *station = &model->yielded[s];
        for (int i = 0; i < 2; i++) {
            station->last_step[i] = station->inelastic[i] - station->committed[i];
            station->committed[i] = station->inelastic[i];
        }
        double *spare = station->state;
        station->state = station->trial_state;
        station->trial_state = spare;
    }
    for (plas_pack *pack = model->packs; pack < model->packs + model->pack_count; pack++) {
        pack->committed_turn = pack->turn;
        memcpy(pack->committed_chord, pack->chord, sizeof pack->chord);
    }
    model->committed_count = model->yielded_count;
    model->greatest_bending = fmax(model->greatest_bending, model->bending);
    model->greatest_strain = fmax(model->greatest_strain, model->strain);
}
