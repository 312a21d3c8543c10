#include "runtime/linear/anderson_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEPTH = 12 }; /* more slow modes than this are rare, and each costs two vectors */
/* A difference with less than this share of its own adds only round-off. */
static const double DEPENDENT = 1e-10;

plas_status plas_anderson_create(plas_anderson *mixer, int size) {
    size_t n = size;
    double *all = malloc(((2 * DEPTH + 3) * n + 1) * sizeof *all); /* mostly never touched */
    *mixer = (plas_anderson){.size = size, .count = -1, .weights = all};
    if (!all)
        return PLAS_NO_MEMORY;
    memset(all, 0, 3 * n * sizeof *all);
    mixer->last_step = all + n;
    mixer->last_iterate = all + 2 * n;
    mixer->steps = all + 3 * n;
    mixer->iterates = mixer->steps + DEPTH * n;
    return PLAS_OK;
}

void plas_anderson_free(plas_anderson *mixer) {
    free(mixer->weights);
}

void plas_anderson_restart(plas_anderson *mixer) {
    mixer->count = -1;
}

static double dot(const double *a, const double *b, size_t n) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

static void subtract(double *from, double times, const double *what, size_t n) {
#pragma omp simd
    for (size_t i = 0; i < n; i++)
        from[i] -= times * what[i];
}

/* Makes the newest difference orthonormal to the others; false when it adds nothing to them. */
static bool orthonormalise(plas_anderson *mixer) {
    size_t n = mixer->size;
    double *step = mixer->steps + mixer->count * n, *iterate = mixer->iterates + mixer->count * n;
    double before = sqrt(dot(step, step, n));
    for (int k = 0; k < mixer->count; k++) {
        double share = dot(step, mixer->steps + k * n, n);
        subtract(step, share, mixer->steps + k * n, n);
        subtract(iterate, share, mixer->iterates + k * n, n);
    }
    double after = sqrt(dot(step, step, n));
    if (!(after > DEPENDENT * before))
        return false;
    for (size_t i = 0; i < n; i++) {
        step[i] /= after;
        iterate[i] /= after;
    }
    return true;
}

void plas_anderson_advance(plas_anderson *mixer, double *x, const double *step) {
    size_t n = mixer->size;
    bool first = mixer->count < 0;
    if (first || mixer->count == DEPTH)
        mixer->count = 0;
    double *steps = mixer->steps + mixer->count * n, *iterates = mixer->iterates + mixer->count * n;
    for (size_t i = 0; i < n; i++) {
        double weighted = mixer->weights[i] * step[i];
        x[i] += step[i];
        steps[i] = weighted - mixer->last_step[i];
        iterates[i] = x[i] - mixer->last_iterate[i];
        mixer->last_step[i] = weighted;
        mixer->last_iterate[i] = x[i];
    }
    if (first)
        return;
    mixer->count += orthonormalise(mixer);
    for (int k = 0; k < mixer->count; k++)
        subtract(x, dot(mixer->last_step, mixer->steps + k * n, n), mixer->iterates + k * n, n);
}
