/* The beam as the deflection solver sees it. Joints cut it into pieces of one section and one
 * uniform load; pieces are cut into cells; each cell has five Lobatto stations, and the curvature
 * of a station acts there as a kink of weight times curvature. A plastic hinge is then no special
 * case: it is a station of tiny weight and huge curvature.
 *
 * Here V and H sum the downward and the rightward forces left of x, as in the paper:
 *   w' = phi   phi' = -kappa   M' = -V + H phi   N = -(H + V phi) */
#ifndef PLAS_BEAM_BEAM_INTERNAL_H
#define PLAS_BEAM_BEAM_INTERNAL_H

#include <stddef.h>

#include "runtime/beam/deflection.h"
#include "runtime/section/section.h"

enum { STATIONS = 5 };

/* A load in its two parts; or the two multipliers that are applied to them. */
typedef struct {
    double constant, variable;
} beam_load;

static inline double applied(beam_load load, beam_load multiplier) {
    return load.constant * multiplier.constant + load.variable * multiplier.variable;
}

typedef struct {
    const plas_section *given;
    const plas_section *section; /* the given one, or what stands in for it */
    plas_section *owned;
    double EI, EA, depth; /* initial stiffnesses; secants for a law with no E */
    double linear_strain; /* within which every fibre is linear */
    bool softens, hardens, has_modulus;
    int fibre_count;
    plas_fibre *fibres;
    double *scratch;                /* five arrays of fibre_count */
    struct beam_limit_point *limit; /* of the fibres; NULL when there is none to correct */
    struct {
        double N, M, axis;
        int sign;
    } last_limit; /* the exact plastic moment last asked for */
} beam_section;

enum { ON_LEFT, ON_NODE, ON_RIGHT, JOINT_PARTS }; /* which the releases keep apart */

typedef struct {
    double x;
    int node; /* -1 inside a member */
    bool holds_w, holds_phi, holds_axis;
    bool gives_axially; /* what holds the axis is a spring */
    double ky, kr;
    bool release_left, release_right;
    beam_load down, along, couple[JOINT_PARTS];
} beam_joint;

/* Piece i lies between joints i and i + 1. */
typedef struct {
    beam_section *section;
    int member;
    double span; /* between the supports or ends on either side of it */
    beam_load down, along;
    beam_load down_per_slope, along_per_slope; /* lost by loads per projection as it turns */
} beam_piece;

typedef struct {
    double x, h;
    int piece;
} beam_cell;

/* At a station, from a solution that is compatible and in equilibrium. */
typedef struct {
    double kappa, w, phi, M, V, H, N;
} beam_field;

/* At a station, a point on the response of its section. The two agree at convergence. */
typedef struct {
    double eps, kappa, M, N;
    double K;             /* dM/dkappa at constant N */
    double dM_dN;         /* at constant kappa */
    double drift;         /* -deps/dkappa at constant N */
    double compliance;    /* deps/dN at constant kappa; 0 where no fibre is stiff */
    double spring;        /* added to K, to steady the next iteration */
    bool was_soft;        /* in the tangent that gave the present field */
    bool stands_for_rest; /* of its cluster of hinges, in the test of stability */
} beam_response;

/* What a station keeps from the last step. Until a yielded fibre turns back it needs no fibres:
 * the exact response to monotonic straining holds. */
typedef struct {
    beam_response response;
    double flow;               /* the last change of curvature */
    double neglected, pending; /* the share of M by which reversals were ignored; with this step */
    bool hinged;               /* it has been fully plastic */
    double *fibres;            /* plastic strains, then memories; NULL while there is no need */
    double offset,
        offset_kappa; /* exact M less that of the fibres, and kappa, when they took over */
    struct {
        double eps, kappa, M, N, lowest, highest;
    } elastic; /* a state of the fibres, and the curvatures between which they stay elastic at its N
                */
} beam_past;

/* The fields of every step on the way to the full load. */
typedef struct {
    int cell_count, step_count, capacity;
    beam_cell *cells;
    beam_load *loads;
    struct beam_sample {
        double w, M, N;
    } * samples;
} beam_trace;

typedef struct plas_beam {
    plas_deflection_options options;
    plas_context *context;

    int piece_count, section_count;
    beam_joint *joints;
    beam_piece *pieces;
    beam_section *sections;
    int first_hold, last_hold; /* the joints that hold the axis */
    double span, EI;           /* the longest span and its stiffness, as scales */
    bool has_constant, has_horizontal;
    bool shares_horizontal; /* some of that load lies between two supports that hold the axis */
    bool has_plateau;       /* some law may harden again after it has levelled off */

    int cell_count;
    beam_cell *cells;
    beam_field *field, *saved_field, *predicted, *trial, *departure;
    beam_response *response;
    beam_past *past;
    struct transfer_record *records;

    beam_load load;     /* the multipliers of the last solution */
    double peak_M;      /* the largest so far, as a scale for what is left after unloading */
    double peak_w;      /* likewise */
    bool keep_history;  /* stations may take to fibres */
    bool clashes;       /* the last tangent solved had a negative determinant */
    bool falls;         /* and not from hinges side by side, so it belongs to a falling branch */
    bool has_fibres;    /* some have */
    bool doubts_fibres; /* some have flowed far under N, which moves the axis between them */
    double fineness;    /* of the fibres, relative to what the tolerance usually needs */
    double x_reversal;
    double amplification; /* of errors, by compression */
    beam_trace trace;
    int steps;
    long iterations;
} plas_beam;

/* ---- layout.c, stand_in.c ---- */

plas_status plas_beam_lay_out(plas_beam *beam, const plas_frame *frame);
plas_status plas_beam_prepare_section(plas_beam *beam, beam_section *section, int member);

/* ---- mesh.c ---- */

/* On a cell of length 1. */
extern const double plas_beam_places[STATIONS], plas_beam_weights[STATIONS];

static inline int station_count(const plas_beam *beam) {
    return beam->cell_count * STATIONS;
}

static inline const beam_piece *piece_of(const plas_beam *beam, int station) {
    return &beam->pieces[beam->cells[station / STATIONS].piece];
}

static inline double weight_of(const plas_beam *beam, int station) {
    return beam->cells[station / STATIONS].h * plas_beam_weights[station % STATIONS];
}

/* Within a piece, the first station of a cell is the last of the one before, and only copies it. */
static inline bool is_copy(const plas_beam *beam, int station) {
    int cell = station / STATIONS;
    return station % STATIONS == 0 && cell > 0 && cell < beam->cell_count &&
           beam->cells[cell].piece == beam->cells[cell - 1].piece;
}

/* With that of its copy. */
static inline double whole_weight(const plas_beam *beam, int station) {
    return weight_of(beam, station) +
           (is_copy(beam, station + 1) ? weight_of(beam, station + 1) : 0);
}

static inline double place_of(const plas_beam *beam, int station) {
    const beam_cell *cell = &beam->cells[station / STATIONS];
    return cell->x + cell->h * plas_beam_places[station % STATIONS];
}

/* The quartic in u (-1 to 1 along a cell) through five values `stride` bytes apart. */
void plas_beam_fit(const double *first, size_t stride, double coefficients[STATIONS]);
double plas_beam_interpolate(const double *first, size_t stride, double u);

static inline double local_place(const beam_cell *cell, double x) {
    double u = 2 * (x - cell->x) / cell->h - 1;
    return u < -1 ? -1 : u > 1 ? 1 : u;
}

plas_status plas_beam_first_mesh(plas_beam *beam);
void plas_beam_free_mesh(plas_beam *beam);

/* Makes the beam straight, unloaded and virgin again. */
void plas_beam_reset(plas_beam *beam);

/* The error of the quadrature, relative to the largest deflection. */
double plas_beam_mesh_error(const plas_beam *beam);

/* Cuts the cells whose share of that error exceeds `threshold`. The solution is carried over as a
 * guess, and the past is forgotten. */
plas_status plas_beam_refine(plas_beam *beam, double threshold, bool *changed);

/* ---- station.c ---- */

/* Moves `response` to where the section, and a spring beside it that is slack at the start,
 * carry M and N to within `slack` in M. False when they cannot. If `hasty`, a short step along
 * the tangent will do. */
bool plas_beam_respond(beam_section *section, const beam_past *past, plas_forces forces,
                       double spring, double slack, bool hasty, beam_response *response);

bool plas_beam_is_yielding(const beam_section *section, const beam_response *response);
bool plas_beam_is_hinge(const beam_section *section, const beam_response *response);

/* Finds response->eps for N at response->kappa, and fills in the rest of the response. */
bool plas_beam_balance(beam_section *section, const beam_past *past, double N, double slack,
                       beam_response *response);

/* ---- history.c ---- */

plas_status plas_beam_make_fibres(const plas_beam *beam, beam_section *section);
void plas_beam_free_fibres(beam_section *section);

/* One step from the committed `state`, which it leaves alone. */
plas_section_response plas_beam_fibre_response(beam_section *section, const double *state,
                                               double eps, double kappa);

/* From the fibres' response to the section's. */
void plas_beam_correct(beam_section *section, const beam_past *past, beam_response *response);

/* The force by which the response to monotonic straining errs between these two states. */
double plas_beam_reversal(const beam_section *section, const beam_response *from,
                          const beam_response *to);

plas_status plas_beam_take_fibres(beam_section *section, beam_past *past);
void plas_beam_commit(beam_section *section, beam_past *past, const beam_response *response);

/* ---- transfer.c ---- */

struct transfer_record *plas_beam_allocate_records(int cells, int joints);

/* Solves the beam with every section on its tangent, and geometry linearised about beam->field.
 * False when that beam is not stable. */
bool plas_beam_transfer(plas_beam *beam, beam_load load, beam_field *field);

/* ---- equilibrium.c ---- */

double plas_beam_largest_w(const plas_beam *beam, const beam_field *field);
double plas_beam_distance(const plas_beam *beam, const beam_field *a, const beam_field *b);

/* The sum of |curvature| along the beam. */
double plas_beam_turning(const plas_beam *beam);

/* Puts every station on its section's response to the forces in beam->field. */
bool plas_beam_follow(plas_beam *beam);

/* Newton's method from the present responses to equilibrium under `load`. PLAS_COLLAPSE when the
 * beam runs away or is unstable. It records no fault, since the caller may try a shorter step.
 * `predicted`, unless NULL, receives the first iterate. */
plas_status plas_beam_settle(plas_beam *beam, beam_load load, beam_field *predicted);

/* Makes the present responses the past of the next step. */
void plas_beam_accept(plas_beam *beam, beam_load load);

/* ---- path.c ---- */

#define ROUGH_LIMIT 1e-4 /* how near to a limit the cells are fitted */

typedef struct {
    beam_load to;
    double resolution; /* to which a limit on the way is found, relative */
    bool near_limit;   /* the beam is thought to be, so the first step is short */
    double w_scale;    /* the deflection expected; 0 to take the longest steps that converge */
    double step_error; /* allowed in each step, relative to w_scale */
    double error;      /* the sum of them */
    plas_status (*visit)(plas_beam *beam, void *data); /* after each step; may be NULL */
    void *data;
} beam_leg;

/* Takes the load to leg->to in steps. On failure the beam is left at the last load carried. */
plas_status plas_beam_travel(plas_beam *beam, beam_leg *leg);

/* The largest slope over the most allowed; 0 in first order, which has no such limit. */
double plas_beam_steepness(const plas_beam *beam);

/* Gives fibres to every station that is yielding, before the load turns back. */
plas_status plas_beam_prepare_unloading(plas_beam *beam);

/* Sets beam->amplification from the response to a little more of every load. */
void plas_beam_measure_amplification(plas_beam *beam);

/* PLAS_OK when the beam would carry a little more than its present variable load. */
plas_status plas_beam_check_margin(plas_beam *beam);

/* ---- state.c ---- */

typedef struct plas_beam_profile {
    const plas_beam *beam;
    int cell_count;
    beam_cell *cells;
    beam_field *field;
    bool *hinged;
} plas_beam_profile;

/* The cell that holds x; at a boundary, the one on that `side`. */
int plas_beam_find_cell(const beam_cell *cells, int count, double x, int side);

/* Describes the present solution, and checks it. */
plas_status plas_beam_capture(const plas_beam *beam, plas_beam_state *state);
void plas_beam_state_free(plas_beam_state *state);

/* ---- trace.c ---- */

plas_status plas_beam_trace_step(plas_beam *beam, void *unused);
struct beam_sample plas_beam_trace_at(const beam_trace *trace, int step, int cell, double x);
void plas_beam_trace_free(beam_trace *trace);

#endif
