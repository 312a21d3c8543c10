/* An arc of a parabola lies in the triangle of its ends and the crossing of their tangents, so a
 * convex function on the arc is no greater than at those three points. Halving the arcs that
 * might still hold a higher point therefore misses no peak. */
#include "runtime/limit/program_internal.h"

#include <math.h>

#define PEAK_TOLERANCE 1e-11
enum { MAX_DEPTH = 24 }; /* the triangle's height falls fourfold at each level */

typedef struct {
    plas_arc_probe probe;
    const void *data;
    double floor, best, at;
} search;

static void explore(search *s, double middle, double span, double control, int depth) {
    if (!(control > fmax(s->best, s->floor) + PEAK_TOLERANCE) || depth == MAX_DEPTH)
        return;
    double value = s->probe(s->data, middle, 0);
    if (value > s->best) {
        s->best = value;
        s->at = middle;
    }
    double halves[2] = {middle - span / 4, middle + span / 4}, controls[2];
    for (int i = 0; i < 2; i++)
        controls[i] = s->probe(s->data, halves[i], span / 2);
    int first = controls[1] > controls[0];
    explore(s, halves[first], span / 2, controls[first], depth + 1);
    explore(s, halves[!first], span / 2, controls[!first], depth + 1);
}

/* The vertex of the parabola through three close points places a smooth peak far more finely. */
static void sharpen(search *s, double from, double to) {
    double step = 1e-4 * (to - from);
    if (s->at - step < from || s->at + step > to)
        return;
    double before = s->probe(s->data, s->at - step, 0), after = s->probe(s->data, s->at + step, 0);
    double bend = 2 * s->best - before - after;
    if (!(bend > fabs(after - before)))
        return;
    double vertex = s->at + step * (after - before) / (2 * bend);
    double value = s->probe(s->data, vertex, 0);
    if (value >= s->best) {
        s->best = value;
        s->at = vertex;
    }
}

double plas_highest_point(plas_arc_probe probe, const void *data, double from, double to,
                          double floor, double *at) {
    double start = probe(data, from, 0), end = probe(data, to, 0), middle = (from + to) / 2;
    search s = {probe, data, floor, fmax(start, end), start > end ? from : to};
    explore(&s, middle, to - from, probe(data, middle, to - from), 0);
    if (s.best > floor)
        sharpen(&s, from, to);
    *at = s.at;
    return s.best;
}
