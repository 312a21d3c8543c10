/* What is kept of the way to the full load, and the yield zones that are found from it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

#define SHORTEST_ZONE 1e-5 /* of the span: anything less is a hinge, or rounding */

void plas_beam_trace_free(beam_trace *trace) {
    free(trace->cells);
    free(trace->loads);
    free(trace->samples);
    *trace = (beam_trace){0};
}

plas_status plas_beam_trace_step(plas_beam *beam, void *unused) {
    (void)unused;
    beam_trace *trace = &beam->trace;
    size_t stations = station_count(beam);
    if (!trace->cells) {
        trace->cell_count = beam->cell_count;
        trace->cells = malloc(beam->cell_count * sizeof *trace->cells);
        if (!trace->cells)
            return PLAS_NO_MEMORY;
        memcpy(trace->cells, beam->cells, beam->cell_count * sizeof *trace->cells);
    }
    if (trace->step_count == trace->capacity) {
        size_t capacity = 2 * (size_t)trace->capacity + 4;
        beam_load *loads = realloc(trace->loads, capacity * sizeof *loads);
        trace->loads = loads ? loads : trace->loads;
        struct beam_sample *samples =
            realloc(trace->samples, capacity * stations * sizeof *samples);
        trace->samples = samples ? samples : trace->samples;
        if (!loads || !samples)
            return PLAS_NO_MEMORY;
        trace->capacity = (int)capacity;
    }
    struct beam_sample *row = trace->samples + trace->step_count * stations;
    for (size_t i = 0; i < stations; i++)
        row[i] = (struct beam_sample){beam->field[i].w, beam->field[i].M, beam->field[i].N};
    trace->loads[trace->step_count++] = beam->load;
    return PLAS_OK;
}

struct beam_sample plas_beam_trace_at(const beam_trace *trace, int step, int cell, double x) {
    const struct beam_sample *first =
        trace->samples + ((size_t)step * trace->cell_count + cell) * STATIONS;
    double u = local_place(&trace->cells[cell], x);
    return (struct beam_sample){plas_beam_interpolate(&first->w, sizeof *first, u),
                                plas_beam_interpolate(&first->M, sizeof *first, u),
                                plas_beam_interpolate(&first->N, sizeof *first, u)};
}

typedef struct {
    int sides, points, sign;
} yielding;

static void add_yielding(const beam_section *section, struct beam_sample forces, yielding *found) {
    const plas_section *used = section->section;
    double eps = 0, kappa = 0;
    /* On its limit curve a section has no one strain; step back until it does. */
    for (int power = -12; power < 0; power += 2) {
        double back = pow(10, power);
        plas_forces pair = {forces.N * (1 - back), forces.M * (1 - back)};
        eps = kappa = 0;
        if (plas_section_strains(used, pair, &eps, &kappa, NULL) == PLAS_OK)
            break;
    }
    int sides = plas_section_yielded(used, eps, kappa), points = 0;
    for (int i = 0; sides && used->discrete && i < section->fibre_count; i++) {
        const plas_material *material = &used->materials[section->fibres[i].material];
        double stress = plas_material_stress(material, eps - kappa * section->fibres[i].y, NULL);
        points +=
            section->fibres[i].area > 0 && (stress >= material->fy || -stress >= material->fc);
    }
    if (sides & ~found->sides)
        found->sign = forces.M < 0 ? -1 : 1;
    found->sides |= sides;
    found->points = points > found->points ? points : found->points;
}

/* Only steps after which M or N stops growing can have left a mark of their own. */
static plas_beam_zone zone_at(const plas_beam *beam, int cell, double x) {
    const beam_trace *trace = &beam->trace;
    const beam_section *section = beam->pieces[trace->cells[cell].piece].section;
    yielding found = {0};
    struct beam_sample next = {0};
    for (int step = trace->step_count - 1; step >= 0; step--) {
        struct beam_sample now = plas_beam_trace_at(trace, step, cell, x);
        if (step == trace->step_count - 1 || now.M * (next.M - now.M) < 0 ||
            now.N * (next.N - now.N) < 0)
            add_yielding(section, now, &found);
        next = now;
    }
    plas_beam_zone zone = {.from = x, .to = x, .sign = found.sign};
    if (found.sides == (PLAS_YIELD_TOP | PLAS_YIELD_BOTTOM))
        zone.kind = PLAS_ZONE_BOTH_SIDES;
    else if (found.sides)
        zone.kind = found.points > 1 ? PLAS_ZONE_TWO_POINTS : PLAS_ZONE_ONE_SIDE;
    return zone;
}

static bool alike(plas_beam_zone a, plas_beam_zone b) {
    return a.kind == b.kind && a.sign == b.sign;
}

typedef struct {
    plas_beam_zone *zones, open;
    int count, capacity;
    double shortest;
} zone_list;

/* Ends the open zone where `next` begins. */
static bool turn_to(zone_list *list, plas_beam_zone next) {
    plas_beam_zone ended = list->open, *last = list->count ? &list->zones[list->count - 1] : NULL;
    ended.to = next.from;
    list->open = next;
    if (ended.to - ended.from < list->shortest) {
        list->open.from = ended.from;
        return true;
    }
    if (ended.kind == PLAS_ZONE_ELASTIC)
        return true;
    if (last && alike(*last, ended) && last->to == ended.from) {
        last->to = ended.to;
        return true;
    }
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        plas_beam_zone *more = realloc(list->zones, list->capacity * sizeof *more);
        if (!more)
            return false;
        list->zones = more;
    }
    list->zones[list->count++] = ended;
    return true;
}

/* The first zone after `low` that is unlike the open one, which `far` is known to be. */
static plas_beam_zone next_zone(const plas_beam *beam, int cell, plas_beam_zone open, double low,
                                plas_beam_zone far) {
    for (int i = 0; i < 60 && far.from - low > 1e-12 * beam->span; i++) {
        plas_beam_zone middle = zone_at(beam, cell, (low + far.from) / 2);
        if (alike(middle, open))
            low = middle.from;
        else
            far = middle;
    }
    return far;
}

plas_status plas_deflection_zones(const plas_deflection *result, plas_beam_zone **zones,
                                  int *count) {
    const plas_beam *beam = result->beam;
    const beam_trace *trace = &beam->trace;
    zone_list list = {.open.from = beam->joints[0].x, .shortest = SHORTEST_ZONE * beam->span};
    bool fine = true;
    for (int i = 0; fine && i < trace->cell_count; i++) {
        double low = trace->cells[i].x;
        for (int j = 0; fine && j < STATIONS; j++) {
            double x = trace->cells[i].x + trace->cells[i].h * plas_beam_places[j];
            plas_beam_zone here = zone_at(beam, i, x);
            while (fine && !alike(here, list.open)) {
                plas_beam_zone next = next_zone(beam, i, list.open, low, here);
                low = next.from;
                fine = turn_to(&list, next);
            }
            low = x;
        }
    }
    if (!fine || !turn_to(&list, (plas_beam_zone){.from = beam->joints[beam->piece_count].x})) {
        free(list.zones);
        return PLAS_NO_MEMORY;
    }
    *zones = list.zones;
    *count = list.count;
    return PLAS_OK;
}
