/* The tables that the analyses of beams and frames have in common. Each is filled when first read,
 * so what it is made from must last as long as the result. Round-off is shown as 0. */
#ifndef INTERP_STATEMENTS_FRAME_TABLES_H
#define INTERP_STATEMENTS_FRAME_TABLES_H

#include "interp/statements/frame/frame.h"
#include "runtime/frame/state.h"

extern const Field frame_node_columns[];     /* node ux uy rz x y */
extern const Field frame_member_columns[];   /* member N_start ... M_end M_max at_max */
extern const Field frame_reaction_columns[]; /* node Fx Fy M x y */
extern const Field frame_diagram_columns[];  /* member at x y N V M ux uy */

/* Entries for a statement's `tables`. */
#define FRAME_NODES(display)                                                                       \
    { "nodes", "displacements of the nodes", frame_node_columns, display }
#define FRAME_MEMBERS(display)                                                                     \
    { "members", "forces in the members", frame_member_columns, display }
#define FRAME_REACTIONS(display)                                                                   \
    { "reactions", "forces that the supports apply", frame_reaction_columns, display }
#define FRAME_DIAGRAM                                                                              \
    {                                                                                              \
        "diagram", "forces and displacements along the members", frame_diagram_columns,            \
            TABLE_ON_REQUEST                                                                       \
    }

/* Sets those of `nodes`, `members`, `reactions` and `diagram` that the statement has. */
void frame_tables(Vm *vm, Result *result, const FrameModel *model, const plas_frame_state *state);

/* One table each, from arrays laid out as in plas_frame_state. A NAN in a station is none. */
void frame_nodes_table(Vm *vm, Result *result, const char *name, const FrameModel *model,
                       const double *displacements);
void frame_members_table(Vm *vm, Result *result, const char *name, const FrameModel *model,
                         const plas_member_summary *members);
void frame_reactions_table(Vm *vm, Result *result, const FrameModel *model,
                           const double *reactions);
void frame_diagram_table(Vm *vm, Result *result, const FrameModel *model,
                         const plas_station *stations, int count);

/* Frees the state with the result. */
void frame_defer_state(Vm *vm, plas_frame_state *state);

/* 0 when the value is round-off beside `largest`. */
double without_round_off(double value, double largest);

#endif
