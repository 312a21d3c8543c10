/* How the analyses in this directory make states, and read them along a member. */
#ifndef PLAS_FRAME_STATE_INTERNAL_H
#define PLAS_FRAME_STATE_INTERNAL_H

#include "runtime/frame/beam_column_internal.h"

/* With everything zero but the loading; `elastic` is allocated only when asked for. */
plas_status plas_frame_state_allocate(const plas_frame *frame, double constant, double scaled,
                                      bool elastic, plas_frame_state **state);

/* Fills `members` and `reactions` from the rest. */
plas_status plas_frame_state_summarise(plas_frame_state *state);

/* One member of a state. Starts as all zero but for `state`. */
typedef struct {
    const plas_frame_state *state;
    bool mode; /* the state is a buckling mode: loads and bows do not bend its members */
    int member;
    const plas_kink *kinks;
    int kink_count;
    bool flexible; /* it bends elastically */
    plas_curve curve;
} plas_member_view;

/* Turns the view to a member, whose pieces are then in `curve`. End with plas_curve_free. */
plas_status plas_member_view_set(plas_member_view *view, int member);

plas_station plas_member_view_at(const plas_member_view *view, int piece, double at);

/* The place strictly inside a piece where V = 0, or NAN. */
double plas_member_view_apex(const plas_member_view *view, int piece);

/* plas_frame_diagram, for a view that may be of a mode. */
plas_status plas_member_view_diagram(plas_member_view *view, plas_station **stations, int *count);

#endif
