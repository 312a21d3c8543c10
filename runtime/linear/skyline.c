/* The lower triangle is kept in 4 x 4 tiles, row of tiles by row, each row from its first tile
 * that is not zero to the diagonal. A column of a tile is one vector, so the inner loops are
 * vector multiply-adds on registers, with no sums across lanes. */
#include "runtime/linear/skyline.h"

#include "runtime/core/vector_internal.h"
#include "runtime/linear/ordering_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = PLAS_LANES, MAX_TILES = 1 << 24 };

typedef struct {
    plas_lanes column[SIDE];
} tile;

/* An entry of an element's lower triangle, and the one of the tiles that it adds to. */
typedef struct {
    int from, to;
} transfer;

struct plas_skyline {
    int size, rows, width; /* `rows` counts rows of tiles */
    int *position;         /* of each equation in the order of elimination */
    int *coupled;          /* the positions that each element couples */
    int *first;            /* the first column of tiles in each row */
    int *start;            /* where each row starts in `tiles` */
    transfer *transfers;
    size_t *first_transfer; /* of each element */
    tile *tiles;
    tile *scaled;        /* the row being factorised, times D */
    plas_lanes *inverse; /* of D */
    plas_lanes *work;
};

static void *allocate_aligned(size_t count, size_t size) {
    return aligned_alloc(sizeof(plas_lanes), (count + 1) * size);
}

/* Fills `first` for the present order and returns a measure of the work of factorising. */
static double find_profile(plas_skyline *matrix, int elements, const int *equations) {
    for (int row = 0; row < matrix->rows; row++)
        matrix->first[row] = row;
    for (size_t e = 0; e < (size_t)elements; e++) {
        int *coupled = matrix->coupled + e * matrix->width, lowest = matrix->size;
        for (int i = 0; i < matrix->width; i++) {
            int equation = equations[e * matrix->width + i];
            coupled[i] = equation < 0 ? -1 : matrix->position[equation];
            if (coupled[i] >= 0 && coupled[i] < lowest)
                lowest = coupled[i];
        }
        for (int i = 0; i < matrix->width; i++)
            if (coupled[i] >= 0 && lowest / SIDE < matrix->first[coupled[i] / SIDE])
                matrix->first[coupled[i] / SIDE] = lowest / SIDE;
    }
    double work = 0;
    for (int row = 0; row < matrix->rows; row++)
        work += (double)(row - matrix->first[row]) * (row - matrix->first[row]);
    return work;
}

static double keep_given_order(plas_skyline *matrix, int elements, const int *equations) {
    for (int i = 0; i < matrix->size; i++)
        matrix->position[i] = i;
    return find_profile(matrix, elements, equations);
}

static plas_status lay_out(plas_skyline *matrix, int elements, const int *equations) {
    double given = keep_given_order(matrix, elements, equations);
    plas_status status =
        plas_order_equations(matrix->size, elements, matrix->width, equations, matrix->position);
    if (status != PLAS_OK)
        return status;
    if (find_profile(matrix, elements, equations) > given)
        keep_given_order(matrix, elements, equations);
    for (int row = 0; row < matrix->rows; row++) {
        int length = row - matrix->first[row] + 1;
        if (length > MAX_TILES - matrix->start[row])
            return PLAS_TOO_LARGE;
        matrix->start[row + 1] = matrix->start[row] + length;
    }
    matrix->tiles = allocate_aligned(matrix->start[matrix->rows], sizeof(tile));
    return matrix->tiles ? PLAS_OK : PLAS_NO_MEMORY;
}

/* To be indexed by the column of tiles. Every row holds its diagonal, so this is never before
 * the start of the array. */
static inline tile *row_of(const plas_skyline *matrix, int row) {
    return matrix->tiles + (matrix->start[row] - matrix->first[row]);
}

/* Entry (i, j) is at [SIDE * j] from here. */
static inline double *entries_of(const plas_skyline *matrix, unsigned i) {
    return (double *)row_of(matrix, (int)(i / SIDE)) + i % SIDE;
}

static plas_status plan_assembly(plas_skyline *matrix, int elements) {
    int width = matrix->width;
    matrix->first_transfer = calloc((size_t)elements + 1, sizeof *matrix->first_transfer);
    matrix->transfers = malloc(((size_t)elements * width * width + 1) * sizeof(transfer));
    if (!matrix->first_transfer || !matrix->transfers)
        return PLAS_NO_MEMORY;
    size_t count = 0;
    for (int e = 0; e < elements; e++) {
        const int *coupled = matrix->coupled + (size_t)e * width;
        for (int i = 0; i < width; i++)
            for (int j = 0; j < width; j++) {
                if (coupled[j] < 0 || coupled[j] > coupled[i])
                    continue;
                const double *entry = entries_of(matrix, coupled[i]) + SIDE * coupled[j];
                matrix->transfers[count++] = (transfer){i > j ? i * width + j : j * width + i,
                                                        (int)(entry - (double *)matrix->tiles)};
            }
        matrix->first_transfer[e + 1] = count;
    }
    return PLAS_OK;
}

plas_status plas_skyline_create(int size, int elements, int width, const int *equations,
                                plas_skyline **matrix) {
    plas_skyline *made = *matrix = malloc(sizeof *made);
    if (!made)
        return PLAS_NO_MEMORY;
    int rows = (size + SIDE - 1) / SIDE;
    *made = (plas_skyline){.size = size,
                           .rows = rows,
                           .width = width,
                           .position = calloc(size + 1, sizeof(int)),
                           .coupled = calloc((size_t)elements * width + 1, sizeof(int)),
                           .first = calloc(rows + 1, sizeof(int)),
                           .start = calloc(rows + 1, sizeof(int)),
                           .scaled = allocate_aligned(rows, sizeof(tile)),
                           .inverse = allocate_aligned(rows, sizeof(plas_lanes)),
                           .work = allocate_aligned(rows, sizeof(plas_lanes))};
    plas_status status = PLAS_NO_MEMORY;
    if (made->position && made->coupled && made->first && made->start && made->scaled &&
        made->inverse && made->work)
        status = lay_out(made, elements, equations);
    if (status == PLAS_OK)
        status = plan_assembly(made, elements);
    if (status == PLAS_OK) {
        plas_skyline_clear(made);
    } else {
        plas_skyline_free(made);
        *matrix = NULL;
    }
    return status;
}

void plas_skyline_free(plas_skyline *matrix) {
    if (!matrix)
        return;
    free(matrix->position);
    free(matrix->coupled);
    free(matrix->first);
    free(matrix->start);
    free(matrix->transfers);
    free(matrix->first_transfer);
    free(matrix->tiles);
    free(matrix->scaled);
    free(matrix->inverse);
    free(matrix->work);
    free(matrix);
}

void plas_skyline_clear(plas_skyline *matrix) {
    memset(matrix->tiles, 0, matrix->start[matrix->rows] * sizeof(tile));
    for (int padding = matrix->size; padding < SIDE * matrix->rows; padding++)
        entries_of(matrix, padding)[SIDE * padding] = 1;
}

void plas_skyline_add_lower(plas_skyline *matrix, int element, const double *values, int stride) {
    double *entries = (double *)matrix->tiles;
    const transfer *end = matrix->transfers + matrix->first_transfer[element + 1];
    for (const transfer *t = matrix->transfers + matrix->first_transfer[element]; t < end; t++)
        entries[t->to] += values[stride * t->from];
}

void plas_skyline_add(plas_skyline *matrix, int element, const double *values) {
    plas_skyline_add_lower(matrix, element, values, 1);
}

void plas_skyline_add_diagonal(plas_skyline *matrix, int equation, double value) {
    int i = matrix->position[equation];
    entries_of(matrix, i)[SIDE * i] += value;
}

/* Takes from the columns c0 to c3 the sum over k in [from, to) of left[k] right[k]^T. */
#define SUBTRACT_PRODUCTS(left, right, from, to)                                                   \
    for (int k = (from); k < (to); k++) {                                                          \
        const plas_lanes *a = (left)[k].column;                                                    \
        const double *b = (const double *)&(right)[k];                                             \
        c0 -= (a[0] * b[0] + a[1] * b[4]) + (a[2] * b[8] + a[3] * b[12]);                          \
        c1 -= (a[0] * b[1] + a[1] * b[5]) + (a[2] * b[9] + a[3] * b[13]);                          \
        c2 -= (a[0] * b[2] + a[1] * b[6]) + (a[2] * b[10] + a[3] * b[14]);                         \
        c3 -= (a[0] * b[3] + a[1] * b[7]) + (a[2] * b[11] + a[3] * b[15]);                         \
    }

/* Turns a row into its part of L, and leaves its diagonal tile ready to be factorised. */
INLINED void eliminate_row(plas_skyline *matrix, int i) {
    tile *row = row_of(matrix, i), *scaled = matrix->scaled;
    int first = matrix->first[i];
    for (int j = first; j <= i; j++) {
        const tile *above = row_of(matrix, j);
        plas_lanes *own = row[j].column, c0 = own[0], c1 = own[1], c2 = own[2], c3 = own[3];
        SUBTRACT_PRODUCTS(scaled, above, first > matrix->first[j] ? first : matrix->first[j], j)
        if (j == i) {
            row[j] = (tile){{c0, c1, c2, c3}};
            return;
        }
        const double *unit = (const double *)&above[j];
        const double *inverse = (const double *)&matrix->inverse[j];
        c1 -= c0 * unit[1];
        c2 -= c0 * unit[2] + c1 * unit[6];
        c3 -= c0 * unit[3] + c1 * unit[7] + c2 * unit[11];
        scaled[j].column[0] = c0;
        scaled[j].column[1] = c1;
        scaled[j].column[2] = c2;
        scaled[j].column[3] = c3;
        own[0] = c0 * inverse[0];
        own[1] = c1 * inverse[1];
        own[2] = c2 * inverse[2];
        own[3] = c3 * inverse[3];
    }
}

WIDE_VECTORS static plas_pivots factor(plas_skyline *matrix, bool definite, double threshold) {
    plas_pivots pivots = {.suspect = -1};
    int suspect = -1;
    for (int i = 0; i < matrix->rows; i++) {
        double(*a)[SIDE] = (double(*)[SIDE]) & row_of(matrix, i)[i];
        double diagonal[SIDE] = {a[0][0], a[1][1], a[2][2], a[3][3]};
        eliminate_row(matrix, i);
        UNROLLED
        for (int c = 0; c < SIDE; c++) {
            double pivot = a[c][c], inverse = 1 / pivot;
            bool drop = !isnormal(pivot) || (definite && pivot <= threshold * fabs(diagonal[c]));
            if (drop)
                inverse = 0;
            if ((drop || pivot < 0) && suspect < 0)
                suspect = SIDE * i + c;
            pivots.dropped += drop;
            pivots.negative += inverse < 0;
            matrix->inverse[i][c] = inverse;
            UNROLLED
            for (int later = c + 1; later < SIDE; later++) {
                double multiplier = a[c][later] * inverse;
                UNROLLED
                for (int r = later; r < SIDE; r++)
                    a[later][r] -= a[c][r] * multiplier;
                a[c][later] = multiplier;
            }
        }
    }
    for (int i = 0; suspect >= 0 && i < matrix->size; i++)
        if (matrix->position[i] == suspect)
            pivots.suspect = i;
    return pivots;
}

plas_pivots plas_skyline_factor(plas_skyline *matrix) {
    return factor(matrix, false, 0);
}

plas_pivots plas_skyline_factor_definite(plas_skyline *matrix, double threshold) {
    return factor(matrix, true, threshold);
}

INLINED void substitute_forward(plas_skyline *matrix) {
    plas_lanes *x = matrix->work;
    for (int i = 0; i < matrix->rows; i++) {
        const tile *row = row_of(matrix, i);
        plas_lanes sum = x[i];
        for (int j = matrix->first[i]; j < i; j++) {
            const plas_lanes *a = row[j].column;
            const double *b = (const double *)&x[j];
            sum -= (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
        }
        const double *unit = (const double *)&row[i];
        double x0 = sum[0], x1 = sum[1] - unit[1] * x0, x2 = sum[2] - unit[2] * x0 - unit[6] * x1;
        x[i] = (plas_lanes){x0, x1, x2, sum[3] - unit[3] * x0 - unit[7] * x1 - unit[11] * x2};
    }
    for (int i = 0; i < matrix->rows; i++)
        x[i] *= matrix->inverse[i];
}

/* The products with the columns of L gather lane by lane in `scaled`, and are summed across the
 * lanes only once, when their row is reached. */
INLINED void substitute_back(plas_skyline *matrix) {
    plas_lanes *x = matrix->work;
    tile *gathered = matrix->scaled;
    memset(gathered, 0, matrix->rows * sizeof *gathered);
    for (int i = matrix->rows - 1; i >= 0; i--) {
        const tile *row = row_of(matrix, i);
        const double *unit = (const double *)&row[i];
        double rest[SIDE];
        UNROLLED
        for (int c = 0; c < SIDE; c++) {
            const double *parts = (const double *)&gathered[i].column[c];
            rest[c] = x[i][c] - ((parts[0] + parts[1]) + (parts[2] + parts[3]));
        }
        double x3 = rest[3], x2 = rest[2] - unit[11] * x3;
        double x1 = rest[1] - unit[7] * x3 - unit[6] * x2;
        plas_lanes known = {rest[0] - unit[3] * x3 - unit[2] * x2 - unit[1] * x1, x1, x2, x3};
        x[i] = known;
        for (int j = i - 1, first = matrix->first[i]; j >= first; j--) {
            gathered[j].column[0] += row[j].column[0] * known;
            gathered[j].column[1] += row[j].column[1] * known;
            gathered[j].column[2] += row[j].column[2] * known;
            gathered[j].column[3] += row[j].column[3] * known;
        }
    }
}

WIDE_VECTORS static void solve(plas_skyline *matrix, double *vector) {
    double *work = (double *)matrix->work;
    matrix->work[matrix->rows - 1] = (plas_lanes){0};
    for (int i = 0; i < matrix->size; i++)
        work[matrix->position[i]] = vector[i];
    substitute_forward(matrix);
    substitute_back(matrix);
    for (int i = 0; i < matrix->size; i++)
        vector[i] = work[matrix->position[i]];
}

void plas_skyline_solve(plas_skyline *matrix, double *vector) {
    if (matrix->size > 0)
        solve(matrix, vector);
}

double plas_skyline_log_determinant(const plas_skyline *matrix) {
    const double *inverse = (const double *)matrix->inverse;
    double product = 1, exponents = 0;
    for (int i = 0; i < matrix->size; i++) {
        int exponent;
        product = frexp(product * inverse[i], &exponent);
        exponents += exponent;
    }
    return product == 0 ? -INFINITY : -log(fabs(product)) - exponents * log(2);
}
