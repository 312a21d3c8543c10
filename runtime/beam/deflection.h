/* Small elastic-plastic deflections of a straight beam of any section and material: the boundary
 * value problem of Orkisz and Zyczkowski, with plastic hinges and material history added.
 * w is downward, slope = dw/dx, M is positive when it sags and N in tension. */
#ifndef PLAS_BEAM_DEFLECTION_H
#define PLAS_BEAM_DEFLECTION_H

#include "runtime/core/status.h"
#include "runtime/frame/frame.h"

#define PLAS_DEFLECTION_TOLERANCE 5e-4     /* taken when a tolerance is given as 0 */
#define PLAS_DEFLECTION_MIN_TOLERANCE 1e-6 /* the fibres that carry history resolve no more */
#define PLAS_DEFLECTION_MAX_TOLERANCE 0.1
#define PLAS_DEFLECTION_MARGIN 1e-7   /* a load this close to collapse is taken to be at it */
#define PLAS_DEFLECTION_MAX_SLOPE 0.5 /* rad, in second order: past it the forces mean nothing */

enum {
    PLAS_DEFLECTION_MAX_CELLS = 40000, /* of five sections each, which may all keep fibres */
    PLAS_DEFLECTION_MAX_ROWS = 1000000 /* of a shape; no picture or table needs more */
};

/* The paper's levels of exactness. */
typedef enum {
    PLAS_LEVEL_FULL = 1,       /* equilibrium of the deflected beam; N follows its slope */
    PLAS_LEVEL_MIDDLE = 2,     /* the same, but N is the horizontal force */
    PLAS_LEVEL_FIRST_ORDER = 3 /* equilibrium of the straight beam */
} plas_deflection_level;

typedef struct {
    int points;                  /* of the substitute section; 0 for the true one */
    plas_deflection_level level; /* 0 is taken as first order */
    bool ignore_history;         /* while loading, strain depends on the present M and N alone */
    double factor;               /* applied after the constant loads, to all the others */
    bool unload;                 /* then take the factor back to 0 */
    double tolerance;            /* on deflections, relative to the largest */
} plas_deflection_options;

typedef struct {
    int node;
    double x, Fx, Fy, M; /* on the beam: global components, M anticlockwise */
} plas_beam_reaction;

/* A section that became fully plastic, or the stretch over which such a hinge travelled. */
typedef struct {
    double x, from, to; /* x is the centre of its rotation */
    double M, N;
    double rotation; /* positive when it sags */
} plas_beam_hinge;

typedef struct {
    double w_max, x_max; /* the deflection of greatest size, with its sign, and where */
    double M_max;        /* likewise */
    double slope_max;    /* its size */
    double compression;  /* the largest */
    bool has_yielded;
    int reaction_count, hinge_count;
    plas_beam_reaction *reactions;
    plas_beam_hinge *hinges;
    struct plas_beam_profile *profile; /* private; NULL when this state was not asked for */
} plas_beam_state;

typedef struct {
    double factor, w; /* w at loaded.x_max */
} plas_beam_path_point;

typedef struct {
    plas_beam_state loaded, residual;
    int path_count; /* from the constant loads alone, up to the factor, and back when unloading */
    plas_beam_path_point *path;
    double x_reversal;   /* where a yielded fibre first turns back as the load grows, or NAN */
    double factor_limit; /* with PLAS_COLLAPSE: the most that can be carried */
    double error;        /* estimated, relative to w_max */
    bool held_twice;     /* several supports hold the axis, whose stretching is left out */
    bool shared;         /* they divide a horizontal load between them, by elastic EA */
    int cells, steps;
    long iterations;
    struct plas_beam *beam; /* private */
} plas_deflection;

/* `frame` must be one straight horizontal chain of members, and outlive the result.
 * PLAS_COLLAPSE: fault.value is the factor that can be carried or, when factor_limit is NAN, the
 * share of the constant loads. Release the result whatever the status. */
plas_status plas_deflection_solve(const plas_frame *frame, const plas_deflection_options *options,
                                  plas_deflection *result, plas_context *context);
void plas_deflection_free(plas_deflection *result);

/* How far a section has yielded under the load, numbered as in the paper. */
typedef enum {
    PLAS_ZONE_ELASTIC,
    PLAS_ZONE_ONE_SIDE,
    PLAS_ZONE_TWO_POINTS, /* on one side; point sections only */
    PLAS_ZONE_BOTH_SIDES
} plas_beam_zone_kind;

typedef struct {
    double x, w, slope, M, V, N; /* V is the upward force left of x: dM/dx in first order */
} plas_beam_point;

/* Just right of x, or just left of it when `side` is negative. x is kept within the beam. */
plas_beam_point plas_beam_at(const plas_beam_state *state, double x, int side);

/* Rows at `intervals` even steps, at x_max, and at every support, load and change of section;
 * twice where something jumps. Release them with free(). */
plas_status plas_beam_shape(const plas_beam_state *state, int intervals, plas_beam_point **rows,
                            int *count);

typedef struct {
    double from, to;
    plas_beam_zone_kind kind;
    int sign; /* of the moment that made it yield */
} plas_beam_zone;

/* The stretches that yielded on the way to the full load, from left to right; with
 * ignore_history, those that are yielded under it. Release them with free(). */
plas_status plas_deflection_zones(const plas_deflection *result, plas_beam_zone **zones,
                                  int *count);

#endif
