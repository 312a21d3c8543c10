/* The model's beam or frame as libplas reads it, with the names that results and errors need.
 * All of it lasts as long as the result. */
#ifndef INTERP_STATEMENTS_FRAME_FRAME_H
#define INTERP_STATEMENTS_FRAME_FRAME_H

#include "interp/statements/section.h"
#include "runtime/frame/state.h"

#define FRAME_ORDER_PARAMETER                                                                      \
    {                                                                                              \
        "order", TYPE_INTEGER, .need = DEFAULTED, .fallback = 1, .least = 1, .most = 2,            \
                               .help = "2 takes equilibrium in the displaced shape"                \
    }

/* The choices are in the order of plas_interaction. */
#define FRAME_INTERACTION_PARAMETER                                                                \
    {                                                                                              \
        "interaction", TYPE_CHOICE, CHOICES("none", "exact", "linear", "I"),                       \
            .help = "how axial force lowers Mp: not at all, on the section's own curve, by n + m " \
                    "= 1, or by m = 1.18 (1 - n)"                                                  \
    }

/* A beam is a frame along y = 0 from x = 0, its nodes and members in order from the left. It has a
 * node at each end, support, hinge, change of section and (unless very near another) point load;
 * they are named A, B, C and so on. An unnamed member is named after its nodes, "A-B". */
typedef struct {
    plas_frame frame;
    bool is_beam;
    const Call *solve;

    /* The frame's own arrays, for an analysis that changes its copy. */
    plas_node *nodes;
    plas_member *members;
    plas_load *loads;

    const char **node_names, **member_names;
    NamedSection *sections; /* of each member; all NULL for a rigid one that names none */

    /* The statement behind each. One `load` may give several loads. */
    const Call **node_calls, **member_calls, **load_calls;

    /* Each `load` is a group, but those with the same `group=` are one. */
    const char **group_names; /* that, or else the load's own name, or else NULL */
    int group_count;
} FrameModel;

/* Resolves the model and checks it with plas_frame_check(). When `solve` has an `at`, a beam gets a
 * node there. Faults of the structure and missing data (PLAS_NEED_...) end the analysis. */
FrameModel *frame_model(Vm *vm, const Call *solve, int needs);

/* The model as it stands, for a picture: unchecked, and with no sections or weight. */
FrameModel *frame_outline(Vm *vm, const Call *user);

/* Fails, naming the section and the parameter to give, unless all members have the data. */
void frame_require(Vm *vm, const FrameModel *model, int needs);

/* Fail unless there is some load, or some load that grows with the load factor. */
void frame_require_load(Vm *vm, const FrameModel *model);
void frame_require_scaled_load(Vm *vm, const FrameModel *model);

/* As check_status(), with the fault's {node} and {member} named and their statement shown.
 * Its {value} is a plain number. */
void frame_check(Vm *vm, const FrameModel *model, plas_status status);

/* For sentences: "node `B`" and "member `top`", or on a beam "the point x = 3 m" and "the stretch
 * from x = 0 m to 3 m". */
const char *frame_node_title(Vm *vm, const FrameModel *model, int node);
const char *frame_member_title(Vm *vm, const FrameModel *model, int member);

/* "at node `B`", "2 m along member `top`", or on a beam "at x = 2 m". */
const char *frame_place_title(Vm *vm, const FrameModel *model, int member, double at);

/* The node that `solve ... at=` names: on a beam, a length. */
int frame_node_at(Vm *vm, const FrameModel *model);

/* Warns when members have bows, which a first-order analysis ignores. */
void frame_warn_of_bows(Vm *vm, const FrameModel *model);

/* Warns when a state has turned too far for second-order theory. */
void frame_warn_of_slopes(Vm *vm, const FrameModel *model, const plas_frame_state *state);

#endif
