/* A plane frame, as every beam and frame analysis reads it. The caller owns the arrays.
 * x is right, y up, and applied moments and rotations are anticlockwise. */
#ifndef PLAS_FRAME_FRAME_H
#define PLAS_FRAME_FRAME_H

#include "runtime/core/status.h"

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

enum {
    PLAS_MAX_FRAME_ITEMS = 1000000 /* nodes, members or loads: keeps every index within an int */
};

/* Places closer than this share of the frame's size, or of a member's length, are one place. */
#define PLAS_FRAME_RESOLUTION 1e-9

/* A member's own axes. Places along it run from its start, along e. A positive M stretches the
 * side opposite to n: the underside, or the +x side of a column (within 1 in 20 of upright),
 * whichever way the member was entered. The section's y points along n. */
typedef struct {
    double length;
    double ex, ey;
    double nx, ny;
    double sense; /* +1 when n is e turned anticlockwise, otherwise -1 */
} plas_axis;

plas_axis plas_member_axis(const plas_frame *frame, int member);

/* Multiplies its forces. */
void plas_scale_load(plas_load *load, double times);

/* The diagonal of the box around the nodes. */
double plas_frame_size(const plas_frame *frame);

/* A truss member or cable has one axial force and no moment: loads on it go to its nodes. */
static inline bool plas_member_bends(const plas_member *member) {
    return member->type == PLAS_MEMBER_FRAME || member->type == PLAS_MEMBER_RIGID;
}

/* Whether the start (end = 0) or the end (1) is pinned to its node. */
static inline bool plas_member_pinned(const plas_member *member, int end) {
    return !plas_member_bends(member) || (end ? member->release_end : member->release_start);
}

/* The deformations that do work with N, M_start and M_end, and the slope of the chord towards n. */
enum { PLAS_STRETCH, PLAS_TURN_START, PLAS_TURN_END, PLAS_CHORD, PLAS_DEFORMATIONS };
enum { PLAS_MEMBER_DOFS = 2 * PLAS_NODE_DOFS };

/* Row i gives deformation i from (ux, uy, rz) at the start and at the end. Its transpose gives
 * the forces that the nodes apply to the member. Pinned ends are the caller's to leave out. */
void plas_member_compatibility(const plas_axis *axis,
                               double rows[PLAS_DEFORMATIONS][PLAS_MEMBER_DOFS]);

/* Fills equations[PLAS_NODE_DOFS * node + dof] and returns their count. There is none (-1) for a
 * held freedom, nor for the rotation of a node that has only pinned ends and no spring. */
int plas_frame_number(const plas_frame *frame, int *equations);

/* Checks everything but the sections, and then that the frame is one piece and no mechanism
 * (taking springs as supports and cables as bars). The test is geometric: stiffness plays no part.
 * Faults name the {node}, the {member} or the load (`index`). Every analysis starts with this. */
plas_status plas_frame_check(const plas_frame *frame, plas_context *context);

/* How a frame member yields, with n = |N|/Np and m = |M|/Mp. */
typedef enum {
    PLAS_INTERACTION_NONE,     /* m <= 1 */
    PLAS_INTERACTION_EXACT,    /* on the section's own M-N curve; a generic one takes I_SECTION */
    PLAS_INTERACTION_LINEAR,   /* n + m <= 1 */
    PLAS_INTERACTION_I_SECTION /* m <= 1 and n + m/PLAS_I_SECTION_SLOPE <= 1 */
} plas_interaction;

#define PLAS_I_SECTION_SLOPE 1.18

/* What an analysis needs of the sections. */
enum {
    PLAS_NEED_STIFFNESS = 1, /* EA, and EI of a frame member */
    PLAS_NEED_STRENGTH = 2,  /* Mp of a frame member, Np of a truss member or cable */
    PLAS_NEED_OUTLINE = 4,   /* the shape of a frame member's section */
    PLAS_NEED_SQUASH = 8     /* Np of a frame member */
};

/* PLAS_INVALID names the first {member} that lacks a datum, and the datum. */
plas_status plas_frame_require(const plas_frame *frame, int needs, plas_context *context);

/* Whether some constant load, or some scaled one, is not zero. */
bool plas_frame_is_loaded(const plas_frame *frame, bool constant);

/* PLAS_INVALID unless some load that is not zero grows with the load factor. */
plas_status plas_frame_require_scaled_load(const plas_frame *frame, plas_context *context);

#endif
