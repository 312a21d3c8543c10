/* A plane frame, as every beam and frame analysis reads it. The caller owns the arrays.
 * x is right, y up, and applied moments and rotations are anticlockwise. */
#ifndef PLAS_FRAME_FRAME_H
#define PLAS_FRAME_FRAME_H

#include <stdbool.h>

struct plas_section;

typedef enum { PLAS_UX, PLAS_UY, PLAS_RZ, PLAS_NODE_DOFS } plas_dof;

typedef struct {
    double x, y;
    bool held[PLAS_NODE_DOFS];
    double spring[PLAS_NODE_DOFS]; /* stiffness to the ground; 0 for none */
} plas_node;

typedef enum {
    PLAS_MEMBER_FRAME,
    PLAS_MEMBER_TRUSS, /* pinned at both ends */
    PLAS_MEMBER_CABLE, /* a truss member that takes no compression */
    PLAS_MEMBER_RIGID  /* neither deforms nor yields */
} plas_member_type;

typedef struct {
    int from, to;
    const struct plas_section *section; /* may be NULL for a rigid member */
    plas_member_type type;
    bool release_start, release_end;
    double bow; /* stress-free half sine, positive towards the side that a positive M stretches */
} plas_member;

typedef enum {
    PLAS_LOAD_NODE,   /* Fx, Fy, M at `node` */
    PLAS_LOAD_POINT,  /* Fx, Fy, M on `member`, `at` from its start */
    PLAS_LOAD_UNIFORM /* qx, qy per length of `member`, between `from` and `to` along it */
} plas_load_kind;

typedef struct {
    plas_load_kind kind;
    int node, member;
    double at, from, to;
    double Fx, Fy, M, qx, qy; /* global components */
    bool per_projection;      /* qx, qy are already per length, but change as the member turns */
    bool constant;            /* not scaled by the load factor */
    double min, max;          /* the multipliers that it varies between, for shakedown */
    int group;                /* loads of one group vary together */
} plas_load;

typedef struct {
    const plas_node *nodes;
    const plas_member *members;
    const plas_load *loads;
    int node_count, member_count, load_count;
} plas_frame;

#endif
