/* Stations along the members of a state. */
#include "runtime/frame/state_internal.h"

#include "runtime/core/numeric.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_DIVISIONS = 24,    /* of a member: its curves then look smooth */
    LEAST_DIVISIONS = 4,    /* in a frame so large that a member is a few pixels long */
    STATION_BUDGET = 20000, /* between those two, the stations of the whole frame */
    SAMPLES = 6             /* of a piece, which bends one way or two, to bracket its peak */
};

typedef struct {
    plas_station *items;
    size_t count, capacity;
} station_list;

static plas_status append(station_list *list, plas_station station) {
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 64;
        plas_station *items = realloc(list->items, capacity * sizeof *items);
        if (!items)
            return PLAS_NO_MEMORY;
        list->items = items;
        list->capacity = capacity;
    }
    list->items[list->count++] = station;
    return PLAS_OK;
}

static bool jumps(const plas_station *a, const plas_station *b, double length) {
    double change = fabs(a->N - b->N) + fabs(a->V - b->V) + fabs(a->M - b->M) / length;
    return change > 1e-9 * (fabs(a->N) + fabs(a->V) + fabs(a->M) / length);
}

static plas_status sample_piece(const plas_member_view *view, int piece, int divisions,
                                station_list *list) {
    const plas_curve_piece *own = &view->curve.pieces[piece];
    double length = view->curve.member.length, span = own->to - own->from;
    double apex = view->mode ? NAN : plas_member_view_apex(view, piece);
    plas_station first = plas_member_view_at(view, piece, own->from);
    plas_status status = PLAS_OK;
    if (piece == 0 || jumps(&list->items[list->count - 1], &first, length))
        status = append(list, first);
    int parts = (int)ceil(divisions * span / length - 1e-9);
    for (int i = 1; status == PLAS_OK && (i == 1 || i <= parts); i++) {
        double at = i < parts ? own->from + span * i / parts : own->to;
        if (apex < at + 1e-9 * length) {
            if (apex < at - 1e-9 * length)
                status = append(list, plas_member_view_at(view, piece, apex));
            apex = NAN;
        }
        if (status == PLAS_OK)
            status = append(list, plas_member_view_at(view, piece, at));
    }
    return status;
}

plas_status plas_member_view_diagram(plas_member_view *view, plas_station **stations, int *count) {
    const plas_frame *frame = view->state->loading->frame;
    int divisions = STATION_BUDGET / frame->member_count / 2 * 2;
    divisions = (int)fmax(LEAST_DIVISIONS, fmin(divisions, MOST_DIVISIONS));
    station_list list = {0};
    plas_status status = PLAS_OK;
    for (int m = 0; m < frame->member_count && status == PLAS_OK; m++) {
        status = plas_member_view_set(view, m);
        bool straight = !view->mode && !plas_member_bends(&frame->members[m]);
        for (int i = 0; status == PLAS_OK && i < view->curve.count; i++)
            status = sample_piece(view, i, straight ? 1 : divisions, &list);
    }
    plas_curve_free(&view->curve);
    if (status != PLAS_OK) {
        free(list.items);
        list = (station_list){0};
    }
    *stations = list.items;
    *count = (int)list.count;
    return status;
}

plas_status plas_frame_diagram(const plas_frame_state *state, plas_station **stations, int *count) {
    return plas_member_view_diagram(&(plas_member_view){.state = state}, stations, count);
}

typedef struct {
    const plas_member_view *view;
    int piece;
} search;

static double negative_distance(double at, void *data) {
    const search *where = data;
    plas_station station = plas_member_view_at(where->view, where->piece, at);
    return -hypot(station.ux, station.uy);
}

static void keep_farther(plas_station *farthest, plas_station station) {
    if (hypot(station.ux, station.uy) > hypot(farthest->ux, farthest->uy) * (1 + 1e-12))
        *farthest = station;
}

static void search_piece(const plas_member_view *view, int piece, plas_station *farthest) {
    const plas_curve_piece *own = &view->curve.pieces[piece];
    search where = {view, piece};
    keep_farther(farthest, plas_member_view_at(view, piece, own->from));
    keep_farther(farthest, plas_member_view_at(view, piece, own->to));
    double sampled = 0, at, least;
    for (int i = 0; view->flexible && i <= SAMPLES; i++)
        sampled = fmax(sampled,
                       -negative_distance(own->from + (own->to - own->from) * i / SAMPLES, &where));
    /* Between samples the curve rises by a few per cent at most. */
    if (1.2 * sampled > hypot(farthest->ux, farthest->uy)) {
        /* Should a flat peak stall the search, its best place so far is still a true station. */
        at = own->from;
        (void)plas_minimize(negative_distance, &where, own->from, own->to, 2 * SAMPLES, &at,
                            &least);
        keep_farther(farthest, plas_member_view_at(view, piece, at));
    }
}

plas_status plas_frame_largest_displacement(const plas_frame_state *state, plas_station *station) {
    plas_member_view view = {.state = state};
    plas_status status = PLAS_OK;
    for (int m = 0; m < state->loading->frame->member_count && status == PLAS_OK; m++) {
        status = plas_member_view_set(&view, m);
        if (m == 0 && status == PLAS_OK)
            *station = plas_member_view_at(&view, 0, 0);
        for (int i = 0; status == PLAS_OK && i < view.curve.count; i++)
            search_piece(&view, i, station);
    }
    plas_curve_free(&view.curve);
    return status;
}
