/* Follows a frame while one set of its loads changes, from event to event.
 *
 * A site is a place that may yield: either end of a stretch, the peak of M inside it, a bar. At
 * each state the rates of all unknowns solve a complementarity problem, which settles the sites
 * that flow (path_rates.c). The rates predict the next event (path_events.c); a step to it is then
 * corrected on the exact equations, and shortened when it passes an event or bends too much
 * (path.c). With fixed hinges in first order the prediction is exact. */
#ifndef PLAS_FRAME_PATH_INTERNAL_H
#define PLAS_FRAME_PATH_INTERNAL_H

#include "runtime/frame/beam_column_internal.h"
#include "runtime/frame/capacity_internal.h"
#include "runtime/frame/system_internal.h"

/* A site within this share of its strength is at yield. */
#define PLAS_AT_YIELD 1e-9
/* And within this it is near: its approach is predicted from its own rate. */
#define PLAS_NEAR_YIELD 1e-3

enum { PLAS_CONSTANT, PLAS_SCALED };

typedef enum {
    PLAS_SITE_START,
    PLAS_SITE_SPAN,
    PLAS_SITE_END,
    PLAS_SITE_BAR,
    PLAS_SITE_SLACK /* of a cable: it yields at no force, and its flow is a gap that may close */
} plas_site_kind;

typedef struct {
    plas_site_kind kind;
    int member, stretch; /* the stretch among the member's own */
    int sign;            /* of M, or of a bar's N */
    double unit;         /* its strength, as a moment */
    double at;
    double excess;          /* past yield, over `unit`, on the branches that do not flow */
    double rate;            /* of that, when it is near yield */
    bool inside;            /* false for a SPAN site whose stretch has no peak */
    bool yielded;           /* it flows, or the loads have brought it to yield and keep it there */
    bool watched;           /* the search for the next event looks at it */
    double leeway;          /* strength added in place of spreading the hinge, over `unit` */
    double flow, extension; /* so far; the flow is a rotation, or a bar's strain */
    double centre;          /* of the flow, along the member */
} plas_site;

/* A site that flows on one branch of its capacity. */
typedef struct {
    int site, branch;
    double at;
    double normal[PLAS_BASIC];
    double excess; /* as it opened, and kept so: near collapse, removing it would upset the rest */
} plas_hinge;

typedef struct {
    int first_site, end_site;
    int releases;
    int count; /* of hinges; their flows follow those of the releases among the unknowns */
    plas_hinge hinges[PLAS_MOST_HINGES];
    bool near; /* some site is near yield */
    const plas_capacity *capacity;
    plas_basic_forces fixed[2];
} plas_path_member;

typedef enum { PLAS_YIELD_NEVER, PLAS_YIELD_FIRST_FIBRE, PLAS_YIELD_PLASTIC } plas_yield_rule;

typedef enum {
    PLAS_PATH_ARRIVED,
    PLAS_PATH_YIELDED, /* when asked to stop at that */
    PLAS_PATH_MECHANISM,
    PLAS_PATH_BUCKLED,
    PLAS_PATH_DISTORTED, /* in second order, past any slope that the theory could mean */
    PLAS_PATH_ENDLESS
} plas_path_end;

typedef struct plas_path plas_path;

typedef struct {
    plas_yield_rule rule;
    plas_interaction interaction;
    bool second_order;
    bool stop_at_yield;
    /* Called at each state once the sites that yield there are known. May be NULL. */
    plas_status (*observe)(plas_path *path, void *data);
    void *data;
} plas_path_options;

struct plas_path {
    const plas_frame *frame;
    plas_path_options options;
    plas_context *context;
    plas_system system;
    plas_system linear; /* in second order, the same in first order: it tells mechanisms */
    plas_loading *loads[2];
    double level[2]; /* the multipliers of the loads */
    double pace[2];  /* their rates: 0, 1 or -1 */
    double *state;   /* unknowns; only displacements and deformations are kept */
    double *rates, *increment, *response;
    double *drive; /* the rates of the members' outputs with no motion */
    double *nodal;
    double rate_scale;                                    /* the largest moment among the rates */
    double largest_force, largest_moment, largest_motion; /* so far */
    plas_path_member *members;
    plas_site *sites, *trial_sites;
    int site_count;
    plas_capacity *capacities;
    int capacity_count;
    plas_path_end end;
    int culprit;  /* the member whose event ended the path, or -1 */
    bool changed; /* the set of hinges, since the last step */
    bool jumped;  /* the frame has moved at a constant load, until a slack cable caught it */
    bool gradual; /* it ended at a peak that no event marks */
    bool stale;   /* the factorised matrix is not that of the present hinges */
    /* Scratch for one member. */
    plas_stretch *stretches;
    plas_kink *kinks;
    plas_curve curve;
    /* The last state, in second order, to return to when the next is unstable. */
    double *saved_state;
    plas_path_member *saved_members;
    plas_site *saved_sites;
};

/* Of an unloaded frame that has passed its checks. Free it even when this fails. */
plas_status plas_path_create(plas_path *path, const plas_frame *frame, plas_path_options options,
                             plas_context *context);
void plas_path_free(plas_path *path);

/* Takes the multiplier of PLAS_CONSTANT or PLAS_SCALED loads to `target`, which may be INFINITY,
 * or as far as it goes: `end` says which. */
plas_status plas_path_follow(plas_path *path, int loads, double target);

/* Copies the present state into one made with `elastic`, without summarising it. */
plas_status plas_path_export(plas_path *path, plas_frame_state *state);

/* A new, summarised state. */
plas_status plas_path_state(plas_path *path, plas_frame_state **state);

/* ---- Faults (path_faults.c) ---- */

/* Gives a failure of plas_path_follow its fault, and returns it. */
plas_status plas_path_explain(const plas_path *path, plas_status status);

/* The failure for a path that had to arrive, but gave way. */
plas_status plas_path_fall_short(const plas_path *path);

/* ---- Members (path_member.c) ---- */

/* A member at a state, until the next is probed. */
typedef struct {
    plas_path *path;
    int member;
    bool bent; /* its forces are in the path's curve */
    double forces[PLAS_DEFORMATIONS];
} plas_probe;

/* At the present state plus `times` the member's unknowns in `change`, which may be NULL, with the
 * loads `later` along their pace. */
plas_status plas_probe_member(plas_path *path, int member, const double *change, double times,
                              double later, plas_probe *probe);

typedef struct {
    double at;
    double excess; /* as a moment */
    double normal[PLAS_BASIC];
    bool inside;
} plas_reading;

plas_reading plas_read_site(const plas_probe *probe, const plas_site *site, int branch);

/* The branches of its capacity that the site may meet, from `low` to `high`. */
void plas_site_branches(const plas_probe *probe, const plas_site *site, int *low, int *high);

/* The position among its member's hinges of that site and branch, or -1. */
int plas_find_hinge(const plas_path_member *member, int site, int branch);

/* Reads the sites of the member into `sites`, laid out as the path's. `change` and `times` are
 * those of the probe. */
void plas_survey(const plas_probe *probe, const double *change, double times, plas_site *sites);

/* The rates of the member's outputs for rates of its unknowns and, when `loaded`, of the loads.
 * The hinges need not be the member's own. */
plas_status plas_member_rates(plas_path *path, int member, const double *rates, bool loaded,
                              const plas_hinge *hinges, int count, double *outputs);

/* Sets the member's tangent in the path's system, and its drive. */
plas_status plas_linearise(plas_path *path, int member, bool driven);

/* Sets its first-order tangent in any system. */
void plas_linearise_first_order(const plas_path *path, plas_system *system, int member,
                                bool driven);

/* ---- Rates (path_rates.c) ---- */

/* Linearises all members and factorises. `stable` is always true in first order. */
plas_status plas_path_factor(plas_path *path, bool *stable);

/* Settles which sites flow, and leaves their rates; or sets `end`. The path must be factorised. */
plas_status plas_path_find_rates(plas_path *path);

/* The largest elastic deformation among the unknowns over the largest flow: 0 in a mechanism. */
double plas_elastic_share(const plas_system *system, double *unknowns);

/* In second order, whether the frame is all but a mechanism, which only tension holds up. */
bool plas_hangs_in_tension(const plas_path *path);

/* The largest of the unknowns, each as a rotation. */
double plas_motion_size(const plas_system *system, const double *unknowns);

/* ---- Events (path_events.c) ---- */

/* The step along the rates to the next event, up to `most`. `guess` only speeds the search. */
double plas_path_predict(plas_path *path, double guess, double most);

/* The share of a corrected step, whose unknowns are in `increment`, that passes no event. */
double plas_path_share_before_event(plas_path *path, double step);

/* ---- Steps (path.c) ---- */

/* Moves the state by `times` the unknowns in `change`, and the loads by `later`. */
plas_status plas_path_move(plas_path *path, double *change, double times, double later);

#endif
