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
    double shape[4], length;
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

    double L, dx, dy;
    double shared_length; /* that its last station takes from the next element */
    bool loaded;
    uint64_t taken; /* stations that are yielded, or held by the element before */
    plas_yielded *yielded;

    /* At the trial state. */
    double turn, committed_turn, committed_chord[2], chord[2], span;
    double along[2], across[2]; /* gradients of the chord's length and turn by its end's motion */
    double lever[PLAS_BULGES];  /* gradients of the stretch by the bulges */
    double q_along, q_across;
    double shear; /* the moment that works with the turn of the chord */
    double gap[PLAS_FORCES], unbalanced[PLAS_BULGES];

    /* The linearised element. [2] is for the residual and for a unit of the driven factor. */
    bool elastic_stiffness;
    double stiffness[PLAS_FORCES][PLAS_FORCES];
    double force_step[2][PLAS_FORCES], bulge_step[2][PLAS_BULGES];
    double bulge_by_node[PLAS_BULGES][PLAS_MEMBER_DOFS];
    double axial_gradient; /* of q_along by the driven factor */
} plas_element;

/* Elements first to first + count - 1 run end to end from one joint to another. */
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
    double by_first[3][3], by_next[3][3];
} plas_inner_node;

typedef struct {
    plas_kinematics kinematics;
    int joint_count, node_count, element_count, chain_count; /* joints are the first nodes */
    plas_mesh_node *nodes;
    plas_element *elements;
    plas_chain *chains;
    plas_rule *rules[PLAS_MAX_INTERVALS + 1];

    /* The unknowns in one vector: three for each node, the bulges and forces of each element, and
     * the two factors. */
    int size;
    double *trial, *committed, *last_step;
    double *iterate; /* the trial state before the last iteration */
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
    int *equations, equation_count;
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

/* ---- element.c ---- */

/* Measures the element's residuals, and takes its end forces from model->unbalanced. */
void plas_element_evaluate(plas_model *model, int index);

/* The tangent and the two load vectors at the nodes. Yielded stations keep `firmness` of the
 * elastic stiffness in the tangent, though not in the residual. Counts unstable modes. */
void plas_element_linearise(plas_model *model, int index, double firmness,
                            double matrix[PLAS_MEMBER_DOFS][PLAS_MEMBER_DOFS]);

/* The change of its bulges and forces that goes with `nodal`, the change at all nodes, for shares
 * of the residual and of the driven factor. */
void plas_element_follow(const plas_model *model, int index, const double *nodal,
                         const double shares[2], double change[PLAS_ELEMENT_UNKNOWNS]);

/* The elastic deformations under `forces`. */
void plas_element_elastic(const plas_element *element, const double *forces,
                          double deformations[PLAS_FORCES]);

/* Adds the work of its trial forces for a unit of each displacement and bulge. */
void plas_element_add_work(plas_model *model, int index, double *weights);

/* The element's mass times a motion, both as (ux, uy at the start, ux, uy at the end, bulges). */
enum { PLAS_MASS_DOFS = 6 };
void plas_element_momentum(const plas_model *model, const plas_element *element,
                           const double motion[PLAS_MASS_DOFS], double momentum[PLAS_MASS_DOFS]);
void plas_element_gather(const plas_model *model, int index, const double *vector,
                         double motion[PLAS_MASS_DOFS]);

/* ---- stations.c ---- */

/* N and M at x along an element, from its five forces. */
static inline plas_forces plas_element_forces(const plas_element *element, const double *forces,
                                              double x) {
    double hump = x * (1 - x);
    return (plas_forces){forces[0] + element->q_along * element->L * (0.5 - x),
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

/* Wakes the stations that yield, takes their inelastic strains from element->gap, and returns the
 * largest residual. */
double plas_stations_evaluate(plas_model *model, int index, const double *forces);

/* Adds their flexibility (the lower triangle) and the deformations that they owe, for the residual
 * and for the driven factor. False when all answer elastically. */
bool plas_stations_linearise(plas_element *element, double firmness,
                             double flexibility[PLAS_FORCES][PLAS_FORCES],
                             double owed[2][PLAS_FORCES]);

void plas_stations_update(plas_element *element, const double *force_change, double factor_change);

/* Sets their last steps instead. */
void plas_stations_take_tangent(plas_element *element, const double *force_change,
                                double factor_change);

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

void plas_model_evaluate(plas_model *model);

/* Brings the trial state to equilibrium. False when it fails; the trial state is then junk. */
bool plas_model_balance(plas_model *model, plas_control control);

/* Finds model->solutions and unstable_modes anew at the balanced trial state itself. */
bool plas_model_sharpen(plas_model *model);

/* Makes the last step the response of the last tangent to this change of the driven factor. */
void plas_model_take_tangent(plas_model *model, double factor_change);

/* The same for a unit of it, at the committed state. */
bool plas_model_aim(plas_model *model);

#endif
