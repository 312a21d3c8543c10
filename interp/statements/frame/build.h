/* The steps by which frame_model() resolves the declarations. */
#ifndef INTERP_STATEMENTS_FRAME_BUILD_H
#define INTERP_STATEMENTS_FRAME_BUILD_H

#include "interp/statements/frame/frame.h"

typedef enum {
    SUPPORT_FIXED,
    SUPPORT_PINNED,
    SUPPORT_ROLLER,
    SUPPORT_GUIDED,
    SUPPORT_SPRING
} SupportKind;
typedef enum { LOAD_POINT, LOAD_UNIFORM, LOAD_WEIGHT } LoadKind;

/* Room for the nodes and members, with their names and statements. */
void allocate_structure(Vm *vm, FrameModel *model, int nodes, int members);

/* Makes a beam's nodes and members. Each member's statement is its segment, or the beam. */
void divide_beam(Vm *vm, FrameModel *model);

/* The argument as a distance along something of that length, which `where` names; fails when it is
 * off it. One that is within round-off of an end is that end. */
double place_along(Vm *vm, const Call *call, const char *key, double length, const char *where);

/* The last node of a beam that is not past x, to round-off. */
int beam_node_before(const FrameModel *model, double x);

/* The node that the statement's `at` names. */
int node_named(Vm *vm, const FrameModel *model, const Call *call);

/* Weight is left out unless the members have their sections. */
void add_loads(Vm *vm, FrameModel *model, bool with_weight);

bool is_transverse_load(const Call *call);

#endif
