/* The bending of one member between its nodes, solved to round-off.
 *
 * With w along n from the chord, EI w'' = M and M = M0 + m, where M0 is the moment of the simple
 * span under its loads. In second order m' = T + N(x) s(x), with T a constant and s the whole
 * slope: of w, the chord, the kinks and the bow. N may vary along the member. */
#ifndef PLAS_FRAME_BEAM_COLUMN_INTERNAL_H
#define PLAS_FRAME_BEAM_COLUMN_INTERNAL_H

#include "runtime/frame/state.h"

typedef struct {
    const plas_stretch *stretches;
    int stretch_count;
    double length, EI;
    bool second_order;
    bool unloaded; /* the stretches give N alone, as in a buckling mode */
    double N;      /* the mean */
    double bow;
    double turn_start, turn_end; /* elastic, as in PLAS_TURN_START and PLAS_TURN_END */
    double chord;
    const plas_kink *kinks; /* ordered by place */
    int kink_count;
} plas_beam_column;

/* The slope of w times EI/L, then m, then w times EI/L^2: all three are moments. */
typedef struct {
    double turn, m, w;
} plas_bending;

enum { PLAS_CURVE_SOLUTIONS = 3 };

/* A part of a stretch with no kink inside, short enough for power series and for M to have at
 * most one peak in it. */
typedef struct {
    double from, to;
    int stretch;  /* among the member's own */
    double slope; /* of the chord and the kinks */
    double pull;  /* the integral of the stretches' own N up to `from` */
    plas_bending start[PLAS_CURVE_SOLUTIONS]; /* once solved, start[0] is the state at `from` */
    double removed[PLAS_CURVE_SOLUTIONS];
} plas_curve_piece;

/* Starts as all zero, and may be solved again and again. */
typedef struct {
    plas_beam_column member;
    plas_curve_piece *pieces;
    int count, capacity;
    double shear; /* T L */
    double M_start, M_end;
    double sway; /* the integral of N s, which does work with PLAS_CHORD */
    bool stable; /* with both ends clamped */
} plas_curve;

/* PLAS_TOO_LARGE when L sqrt(|N|/EI) is over 8000. */
plas_status plas_curve_solve(plas_curve *curve, const plas_beam_column *member);
void plas_curve_free(plas_curve *curve);

typedef struct {
    double N, M;
    double dM;       /* dM/dx */
    double w, slope; /* elastic alone */
} plas_curve_point;

plas_curve_point plas_curve_at(const plas_curve *curve, int piece, double at);

/* EA times what loads along the member add to its movement along e, which is otherwise linear. */
double plas_curve_pull(const plas_curve *curve, int piece, double at);

/* The piece of a stretch that holds `at`. */
int plas_curve_piece_at(const plas_curve *curve, int stretch, double at);

/* Whether a truss member is past its Euler load. Without an I it never is. */
bool plas_bar_buckles(const plas_member *member, double length, double N);

/* The deflection that kinks alone give at `at`, along n. */
double plas_kink_deflection(const plas_kink *kinks, int count, double length, double at);

#endif
