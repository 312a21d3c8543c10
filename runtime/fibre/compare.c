#include "runtime/fibre/compare_internal.h"

#include "runtime/fibre/path_internal.h"
#include "runtime/fibre/small_internal.h"

enum { MOST_COMPARED = 400 }; /* points of the coarser path, so that the work is linear */

typedef struct {
    double distance;
    int segment;
    bool beyond; /* the nearest place is the path's end */
} nearest;

/* With u and the factor in units of `width` and `height`. */
static nearest find_nearest(const plas_pushover *path, plas_path_point point, double width,
                            double height) {
    nearest found = {INFINITY, 0, false};
    double per_width = 1 / width, per_height = 1 / height;
    for (int i = 0; i + 1 < path->count; i++) {
        const plas_path_point *p = &path->path[i];
        double dx = (p[1].u - p->u) * per_width, dy = (p[1].factor - p->factor) * per_height;
        double x = (point.u - p->u) * per_width, y = (point.factor - p->factor) * per_height;
        double along =
            plas_smaller(plas_larger(0, (x * dx + y * dy) / (dx * dx + dy * dy + 1e-300)), 1);
        double square = (x - along * dx) * (x - along * dx) + (y - along * dy) * (y - along * dy);
        if (square < found.distance)
            found = (nearest){square, i, along == 1 && i + 2 == path->count};
    }
    found.distance = sqrt(found.distance);
    return found;
}

plas_comparison plas_compare_paths(const plas_pushover *coarse, const plas_pushover *fine,
                                   bool same_end, double tolerance) {
    double height = fabs(fine->factor), width = 0;
    if (height == 0)
        return (plas_comparison){.agreed = fine->count};
    /* Where a path with no peak is broken off is no part of the answer. */
    bool open = !same_end && coarse->rising && fine->rising;
    double error = open ? 0 : fabs(coarse->factor - fine->factor) / height;
    plas_comparison result = {.agreed = 1, .agreed_error = error};
    for (int i = 1; i < coarse->count; i += 1 + coarse->count / MOST_COMPARED) {
        plas_path_point point = coarse->path[i];
        width = fmax(width, fabs(point.u - coarse->path[0].u) + fabs(coarse->path[0].u));
        width = fmax(width, PLAS_SHARE_OF_REACH * point.reach);
        nearest found = find_nearest(fine, point, width, height);
        if (found.beyond && !same_end)
            break;
        error = fmax(error, found.distance);
        if (error <= tolerance) {
            result.agreed = found.segment + 1;
            result.agreed_error = error;
        }
    }
    if (same_end)
        error = fmax(error, fabs(coarse->factor_end - fine->factor_end) / height);
    result.error = error;
    for (int i = 0; i + 1 < result.agreed; i++)
        result.peak_agreed |= fine->path[i].factor == fine->factor;
    return result;
}
