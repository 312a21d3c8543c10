/* Elastic-plastic analysis of a frame from event to event. The constant loads go on first; then
 * the others grow until it collapses. Members are elastic between perfectly plastic hinges. */
#ifndef PLAS_FRAME_HINGES_H
#define PLAS_FRAME_HINGES_H

#include "runtime/frame/state.h"

/* The displacement that events report: that of a point on a member, along a unit vector. */
typedef struct {
    int member;
    double at;
    double dx, dy, drz;
} plas_gauge;

plas_gauge plas_gauge_at_node(const plas_frame *frame, int node, plas_dof dof);

/* Along the largest scaled point force; without one, at the middle of the largest uniform load. */
plas_gauge plas_gauge_at_load(const plas_frame *frame);

/* All zero for bending only, first order and no unloading. */
typedef struct {
    plas_interaction interaction;
    bool second_order;
    double unload_at;        /* when positive, the factor from which the scaled loads are removed */
    const plas_gauge *gauge; /* NULL for plas_gauge_at_load */
} plas_hinges_options;

typedef enum {
    PLAS_EVENT_HINGE,    /* a hinge forms */
    PLAS_EVENT_YIELD,    /* a truss member or cable yields */
    PLAS_EVENT_CLOSE,    /* either is elastic again, and keeps its set */
    PLAS_EVENT_SLACK,    /* a cable goes slack */
    PLAS_EVENT_TAUT,     /* and takes load again */
    PLAS_EVENT_COLLAPSE, /* the peak, when no other event marks it */
    PLAS_EVENT_REVERSE,  /* unloading starts */
    PLAS_EVENT_UNLOADED
} plas_event_kind;

typedef struct {
    plas_event_kind kind;
    double factor; /* 0 while the constant loads go on */
    int member;    /* -1, and NAN for the place and forces, when it is of the whole frame */
    double at, x, y;
    double N, M;
    double displacement;
} plas_event;

/* A place that has yielded. */
typedef struct {
    int member;
    double at, x, y;
    double N, M;
    double rotation, extension; /* plastic */
    bool open;                  /* still at yield */
} plas_hinge_record;

typedef struct {
    double factor;       /* at collapse; NAN when unloading a frame that never collapses */
    double factor_first; /* at the first hinge or yield; NAN when there is none */
    bool mechanism;      /* false when the frame loses its stability before it is a mechanism */
    bool gradual;        /* the peak is only neared, as displacements grow without bound */
    int buckled;         /* the member that ends the path by buckling between its nodes, or -1 */
    plas_event *events;  /* up to collapse, or to the end of unloading when that is asked for */
    int event_count;
    plas_hinge_record *hinges; /* after the last event */
    int hinge_count;
    plas_frame_state *state; /* likewise */
} plas_hinges;

/* In first order the factor is the limit load to about 1e-8; where it is only neared (`gradual`),
 * the path may stop up to about 1e-5 short.
 * PLAS_COLLAPSE when the constant loads are not carried, or `unload_at` is above the collapse
 * factor {value}. PLAS_OUT_OF_RANGE when no factor collapses the frame. */
plas_status plas_trace_hinges(const plas_frame *frame, const plas_hinges_options *options,
                              plas_hinges *hinges, plas_context *context);
void plas_hinges_free(plas_hinges *hinges);

#endif
