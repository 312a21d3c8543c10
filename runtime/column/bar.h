/* A single compressed bar and its axial load, as every column analysis reads them. */
#ifndef PLAS_COLUMN_BAR_H
#define PLAS_COLUMN_BAR_H

struct plas_section;

typedef enum {
    PLAS_ENDS_PINNED,
    PLAS_ENDS_CANTILEVER,
    PLAS_ENDS_FIXED,
    PLAS_ENDS_FIXED_PINNED
} plas_ends;

typedef struct {
    const struct plas_section *section;
    double L; /* the real length, not the buckling length */
    double e; /* the largest offset of the stress-free bow, shaped as the first buckling mode */
    double m; /* mass per length */
    plas_ends ends;
} plas_bar;

typedef enum { PLAS_AXIAL_STEP, PLAS_AXIAL_RAMP, PLAS_AXIAL_HISTORY } plas_axial_kind;

/* Compression is positive. */
typedef struct {
    plas_axial_kind kind;
    double P;        /* step */
    double rate;     /* ramp */
    double duration; /* step and ramp: the load is zero afterwards; INFINITY when it stays */
    int count;       /* history: straight lines between the points, and zero after the last */
    const double *times, *forces;
} plas_axial_load;

#endif
