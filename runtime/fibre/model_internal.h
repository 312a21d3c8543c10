/* The engine of the fibre solver: chains of mixed beam-column elements between joints.
 *
 * In the frame of its chord an element has five forces and the five deformations that work with
 * them. With x from 0 to 1 along it, N is s0 and
 *
 *     M = s1 (1 - x) + s2 x + s3 x (1 - x) + s4 x (1 - x) (2x - 1).
 *
 * g0 is the stretch of the axis, and g1 to g4 are the integrals of the curvature against those
 * four shapes. g1 and g2 follow from the end rotations; g3 and g4, the bulges, are freedoms of the
 * element, and give its deflection from the chord. The elastic part of every integral is exact, so
 * a station costs nothing until it yields. From then on its inelastic strains are unknowns of the
 * same Newton iteration as the displacements and forces. */
#ifndef PLAS_FIBRE_MODEL_INTERNAL_H
#define PLAS_FIBRE_MODEL_INTERNAL_H

#include <stddef.h>
#include <stdint.h>

#include "runtime/core/vector_internal.h"
#include "runtime/fibre/fibres_internal.h"
#include "runtime/frame/frame.h"
#include "runtime/linear/skyline.h"

enum {
    PLAS_BULGES = 2,
    PLAS_FORCES = 5,
    PLAS_ELEMENT_UNKNOWNS = PLAS_BULGES + PLAS_FORCES,
    PLAS_MAX_INTERVALS = 48 /* between the stations of one element: a bit of a word for each */
};

/* The two load patterns, each with its own factor. */
enum { PLAS_CONSTANT, PLAS_SCALED, PLAS_PATTERNS };

typedef enum { PLAS_FIRST_ORDER, PLAS_SMALL_SLOPES, PLAS_LARGE_DISPLACEMENTS } plas_kinematics;

/* Gauss-Lobatto stations on [0, 1]. */
typedef struct {
    int count;
    double x[PLAS_MAX_INTERVALS + 1], weight[PLAS_MAX_INTERVALS + 1];
} plas_rule;

/* A station that has left its elastic range. Pairs are (eps, kappa) or (N, M). */
typedef struct plas_yielded {
    struct plas_yielded *next; /* in the same element */
    int element, index;
    plas_lanes shape;
    double length;
    double inelastic[2]; /* the strains, less those of an elastic section under the same forces */
    double committed[2], last_step[2], iterate[2];
    double strains[2];
    bool extrapolated;              /* `inelastic` has since been moved along a soft tangent */
    double demand[2];               /* the element's forces here */
    plas_section_response response; /* the fibres' */
    double excess[3], shift[2];     /* tangent less elastic flexibility; the strain that it owes */
    double *state, *trial_state;
} plas_yielded;

typedef struct {
    /* Set by the mesh. */
    int nodes[2];
    const plas_fibres *fibres;
    const plas_rule *rule;
    bool released[2];
    bool shares_start; /* the element before it holds the station at their common node */
    double bow[PLAS_BULGES];
    double tilt;                /* of the stress-free chord, with PLAS_SMALL_SLOPES */
    double q[PLAS_PATTERNS][2]; /* load per length, besides the halves that its nodes take */

    double L;
    double shared_length; /* that its last station takes from the next element */
    uint64_t taken;       /* stations that are yielded, or held by the element before */
    plas_yielded *yielded;
    const struct plas_pack *pack;
    int lane;
} plas_element;

/* Four elements in a row, one to a lane. Spare lanes repeat the last element. */
typedef struct plas_pack {
    plas_lanes L, dx, dy, tilt, bow[PLAS_BULGES], q[PLAS_PATTERNS][2];
    plas_mask released[2];
    plas_lanes per_EA, per_EI, radius, per_force, per_moment, stretch, squeeze, reach;

    /* At the trial state. */
    plas_lanes turn, committed_turn, committed_chord[2], chord[2], span;
    plas_lanes along[2], across[2]; /* gradients of the chord's length and turn by its end */
    plas_lanes lever[PLAS_BULGES];  /* gradients of the stretch by the bulges */
    plas_lanes q_along;
    plas_lanes shear; /* the moment that works with the turn of the chord */
    plas_lanes gap[PLAS_FORCES], unbalanced[PLAS_BULGES];

    /* Linearised. [2] is for the residual and for a unit of the driven factor. */
    plas_lanes stiffness[PLAS_FORCES * PLAS_FORCES]; /* the lower triangle */
    plas_lanes force_step[2][PLAS_FORCES], bulge_step[2][PLAS_BULGES];
    plas_lanes bulge_by_node[PLAS_BULGES][PLAS_MEMBER_DOFS];
    plas_lanes axial_gradient; /* of q_along by the driven factor */

    int start[PLAS_LANES], end[PLAS_LANES], own[PLAS_LANES]; /* where their unknowns begin */
    int first, count;
    bool loaded, elastic_stiffness;
} __attribute__((aligned(sizeof(plas_lanes)))) plas_pack;

/* One element's value of a field of its pack. */
#define OF_ELEMENT(element, field) ((element)->pack->field[(element)->lane])

/* The lanes of a field of four structs. */
#define ACROSS_LANES(structs, field)                                                               \
    lanes_from((structs)[0].field, (structs)[1].field, (structs)[2].field, (structs)[3].field)

/* Elements first to first + count - 1 run end to end from one joint to another. Chains are in the
 * order of their elements. */
typedef struct {
    int first, count;
} plas_chain;

typedef struct {
    double x, y;
    bool held[PLAS_NODE_DOFS];     /* joints only */
    double spring[PLAS_NODE_DOFS]; /* likewise */
    double load[PLAS_PATTERNS][PLAS_NODE_DOFS];
} plas_mesh_node;

/* How an inner node of a chain follows the chain's first node and the next node. */
typedef struct {
    plas_lanes by_first[PLAS_NODE_DOFS], by_next[PLAS_NODE_DOFS]; /* a row in three lanes */
} plas_inner_node;

typedef struct {
    plas_kinematics kinematics;
    int joint_count, node_count, element_count, chain_count; /* joints are the first nodes */
    plas_mesh_node *nodes;
    plas_element *elements;
    plas_pack *packs;
    int pack_count;
    plas_chain *chains;
    plas_rule *rules[PLAS_MAX_INTERVALS + 1];

    /* The unknowns in one vector: three for each node, the bulges and forces of each element, and
     * the two factors. */
    int size;
    double *trial, *committed, *last_step;
    double *iterate; /* the trial state before the last iteration */
    double *change;  /* scratch */
    int driven;      /* the pattern whose factor may change */
    double dt;       /* for the overstress law */

    /* Inertia, as springs of `inertia` times the mass that pull towards `anchor`. */
    double mass[2]; /* per length, along x and along y */
    double inertia;
    const double *anchor;

    plas_yielded *yielded;
    int yielded_count, committed_count, yielded_capacity;
    double *memory;
    size_t memory_used, memory_capacity;
    bool full; /* a station found no room */

    double *unbalanced, *weights; /* at the nodes; a weight makes a strain of a force */
    double *solutions[2];         /* at the nodes, for the residual and for the driven factor */
    double *loads[PLAS_PATTERNS], *springs; /* the nodes' own, gathered */
    int *dofs, equation_count; /* of each equation; the held ones of the joints follow */
    bool has_springs;
    double *joint_vector;
    plas_inner_node *inner;
    plas_skyline *matrix;

    /* Strains, over all elements. */
    double residual, strain, bending, greatest_strain, greatest_bending;
    double
        last_correction; /* the residual that the last iteration set out from, over the strains */
    int worst_element;
    int unstable_modes; /* of the last tangent */
    double precision;   /* of equilibrium, as a share of the greatest elastic strain */
    long iterations;
} plas_model;

static inline int plas_element_offset(const plas_model *model, int element) {
    return PLAS_NODE_DOFS * model->node_count + PLAS_ELEMENT_UNKNOWNS * element;
}

static inline int plas_factor_offset(const plas_model *model, int pattern) {
    return model->size - PLAS_PATTERNS + pattern;
}

/* ---- model.c ---- */

/* The mesh then fills in the nodes, elements and chains, and calls plas_model_prepare. Each chain
 * of n elements has n - 1 inner nodes. Free the model whatever the status. */
plas_status plas_model_allocate(plas_model *model, int joints, int chains, int elements);
plas_status plas_model_prepare(plas_model *model);
void plas_model_free(plas_model *model);

/* 0 intervals is one station in the middle. NULL when memory is short. */
const plas_rule *plas_model_rule(plas_model *model, int intervals);

/* Sets an element's bow to the part of offset(x), x from 0 to 1, that its nodes do not follow. */
void plas_element_fit_bow(plas_element *element, double L, double (*offset)(double x, void *data),
                          void *data);

/* Forgets the trial state, and starts the next at `ratio` times the last step. */
void plas_model_predict(plas_model *model, double ratio);
void plas_model_commit(plas_model *model);

/* Starts the station's history from the committed state. */
void plas_model_add_yielded(plas_model *model, int element, int index);

/* Forgets all but the first `count` stations to have yielded. */
void plas_model_keep_yielded(plas_model *model, int count);

/* ---- residual.c ---- */

/* Finds the unbalanced forces, the gaps and the residual of the trial state. */
void plas_model_evaluate(plas_model *model);

/* ---- tangent.c ---- */

typedef plas_lanes plas_pack_matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS]; /* the lower triangle */

/* The tangent, and the two load vectors in model->solutions. Yielded stations keep `firmness` of
 * the elastic stiffness in the tangent, though not in the residual. Counts unstable modes. */
void plas_pack_linearise(plas_model *model, plas_pack *pack, double firmness,
                         plas_pack_matrix matrix);

/* The change of all unknowns for a share of the residual and a change of the driven factor. */
void plas_model_follow(const plas_model *model, double residual_share, double factor_change,
                       double *change);

/* ---- work.c ---- */

/* For elements `first` to `last`: adds the work of the trial forces for a unit of each displacement
 * and bulge, and takes off that on the committed elastic deformations for a unit of each force. */
void plas_elements_add_work(plas_model *model, int first, int last, double *weights);
void plas_elements_take_elastic_work(const plas_model *model, int first, int last, double *weights);

double plas_kinetic_energy(const plas_model *model, const double *velocity);

/* What the members would hold under their committed forces had nothing yielded. */
double plas_elastic_energy(const plas_model *model);

/* ---- stations.c ---- */

/* N and M at x along an element, from its five forces. */
static inline plas_forces plas_element_forces(const plas_element *element, const double *forces,
                                              double x) {
    double hump = x * (1 - x);
    return (plas_forces){forces[0] + OF_ELEMENT(element, q_along) * element->L * (0.5 - x),
                         forces[1] * (1 - x) + forces[2] * x +
                             hump * (forces[3] + forces[4] * (2 * x - 1))};
}

/* N and M at a station, in the committed state. */
static inline plas_forces plas_committed_forces(const plas_model *model,
                                                const plas_yielded *station) {
    int offset = plas_element_offset(model, station->element) + PLAS_BULGES;
    return plas_element_forces(&model->elements[station->element], model->committed + offset,
                               station->shape[1]);
}

typedef struct {
    plas_lanes bending;
    double stretch;
} plas_deformations;

/* Wakes the stations that yield, if `may_wake`, and sums their inelastic strains. Returns the
 * largest residual. */
double plas_stations_evaluate(plas_model *model, int index, bool may_wake,
                              plas_deformations *inelastic);

/* What the stations add to an element's flexibility, and the deformations that they owe for the
 * residual and for the driven factor. */
typedef struct {
    plas_deformations by_force, owed[2];
    plas_lanes by_moment[4];
} plas_softening;

/* False when all answer elastically. */
bool plas_stations_linearise(const plas_element *element, double firmness, plas_softening *sum);

/* Moves the inelastic strains of all stations with this change of the unknowns, on the tangent. */
void plas_stations_update(plas_model *model, const double *change);

/* Sets their last steps to go with the model's. */
void plas_stations_take_tangent(plas_model *model);

/* At the trial state, yielded or not. */
void plas_station_strains(const plas_model *model, int element, int index, double *eps,
                          double *kappa);

/* ---- system.c ---- */

/* Linearises every element and fills model->solutions, the second only if `both`. False when the
 * tangent is singular. */
bool plas_model_solve(plas_model *model, double firmness, bool both);

/* ---- newton.c ---- */

/* What a step holds, by asking that one linear measure of the unknowns change by `gap` from the
 * prediction: the unknown at `index` or, when there are `weights`, their weighted sum. */
typedef struct {
    int index;
    const double *weights;
    double gap;
    double
        sense; /* the sign of the measure's change by the factor, while the structure is stable */
    double
        finer; /* times the precision to try for, so that a very short step does not drown in it */
} plas_control;

/* Brings the trial state to equilibrium. False when it fails; the trial state is then junk. */
bool plas_model_balance(plas_model *model, plas_control control);

/* Finds model->solutions and unstable_modes anew at the balanced trial state itself. */
bool plas_model_sharpen(plas_model *model);

/* Makes the last step the response of the last tangent to this change of the driven factor. */
void plas_model_take_tangent(plas_model *model, double factor_change);

/* The same for a unit of it, at the committed state. */
bool plas_model_aim(plas_model *model);

#endif
