/* Cross-sections, integrated exactly from their outline. A section is immutable once built, owns
 * copies of all it was built from, and may be shared between threads.
 *
 * Every x and y here is measured from the centroid (weighted by E when materials differ), y up,
 * unless it says otherwise. The strain at y is eps - kappa y, N = integral of stress, and
 * M = -integral of stress y: positive kappa and M sag, and compress the top. */
#ifndef PLAS_SECTION_SECTION_H
#define PLAS_SECTION_SECTION_H

#include "runtime/material/material.h"

enum {
    PLAS_MAX_VERTICES = 100000, /* outline edges or layers: each integral visits them all */
    PLAS_MAX_PARTS = 1000,      /* each may bring its own material */
    PLAS_MAX_SUBSTITUTE = 64,   /* points; more gain nothing over the true section */
    PLAS_MAX_REFINEMENT = 256   /* of fibres; far past any useful tolerance */
};

typedef enum {
    PLAS_SHAPE_TWO_POINT, /* area h [I]: half the area at each of +-h/2 */
    PLAS_SHAPE_RECT,      /* b h */
    PLAS_SHAPE_CIRCLE,    /* d */
    PLAS_SHAPE_TUBE,      /* d t */
    PLAS_SHAPE_BOX,       /* b h t [r]: r is the outer corner radius */
    PLAS_SHAPE_I,         /* h b tw tf [r] */
    PLAS_SHAPE_T,         /* h b tw tf [r]: the flange is on top */
    PLAS_SHAPE_CHANNEL,   /* h b tw tf [r]: the web is upright, on the left */
    PLAS_SHAPE_POLYGON,   /* rings: the outline, then the holes */
    PLAS_SHAPE_POINTS,    /* layers */
    PLAS_SHAPE_BUILT,     /* parts */
    PLAS_SHAPE_GENERIC    /* [Mp] [Mel] [Np] [area] [I], with no outline */
} plas_shape_kind;

typedef struct {
    double x, y;
} plas_point;

typedef struct {
    int count;
    const plas_point *points;
} plas_ring;

typedef struct {
    double y, area;
} plas_layer;

typedef struct {
    const struct plas_section *section;
    double dx, dy; /* where its centroid goes */
} plas_part;

/* What a section is built from. Leave 0 what is not given. Dimensions are those of the upright
 * shape, whichever the axis. */
typedef struct {
    plas_shape_kind kind;
    double h, b, d, t, tw, tf, r;
    double area, I, Mp, Mel, Np;
    bool weak;     /* turned anticlockwise by 90 degrees */
    bool residual; /* the ECCS residual stresses of a rolled I */
    bool rolled;   /* set for any I, T or channel with root fillets; otherwise taken as welded */
    int count;     /* of rings, layers or parts */
    const plas_ring *rings;
    const plas_layer *layers;
    const plas_part *parts;
} plas_shape;

/* A property is NAN when the shape (GENERIC) or the material (no E, fy or rho) lacks the datum. */
typedef struct plas_section {
    plas_shape shape; /* without its arrays */
    int material_count;
    const plas_material *materials; /* distinct; more than one only when BUILT */

    double A, I;        /* geometric, about the centroid */
    double I_other;     /* about the upright axis; NAN for point areas */
    double Ixy;         /* product of area */
    double yc;          /* height of the centroid above the bottom fibre */
    double top, bottom; /* the extreme fibres: top > 0 > bottom */
    double left, right; /* likewise; 0 for point areas */
    double Wel;         /* I over the distance to the farther extreme fibre; NAN if E varies */
    double Wpl;         /* first moments about the axis that halves the area */
    double EA, EI, EI_other;
    double mass; /* per length */

    double Mel, Mel_hogging;   /* first yield with N = 0, residual stresses included; both > 0 */
    double Mp, Mp_hogging;     /* fully plastic with N = 0; both > 0 */
    double Np, Np_compression; /* both > 0 */
    double y_pna;              /* the plastic neutral axis under Mp, above the bottom fibre */

    bool has_shape;          /* false for GENERIC: the functions below then give NAN or fail */
    bool discrete;           /* point areas only */
    bool closed;             /* one solid convex piece, or one that encloses a hole */
    bool symmetric;          /* about the plane of loading, so that it bends in that plane */
    bool symmetric_in_depth; /* top and bottom alike: hogging mirrors sagging */
    bool has_residual;       /* it, or a part of it, has residual stresses */

    const struct plas_section_body *body; /* private */
} plas_section;

/* `material` must be prepared; BUILT ignores it. Faults name the {place} (in the caller's
 * coordinates) or the {index} (from 0) of the ring, layer or part at fault. */
plas_status plas_section_create(const plas_shape *shape, const plas_material *material,
                                plas_section **section, plas_context *context);
void plas_section_free(plas_section *section);

/* ---- Geometry ---- */

/* Integrals of 1, y and y^2 over an area. */
typedef struct {
    double A, S, I;
} plas_moments;

/* Of the area with low <= y < high (either may be infinite), of one material or of all (-1). */
plas_moments plas_section_moments(const plas_section *section, int material, double low,
                                  double high);

/* The outline for pictures: closed rings (the first point is not repeated), arcs as short chords,
 * anticlockwise around material and clockwise around holes. Point areas have none: draw the
 * fibres of a discrete section instead. */
typedef struct {
    int count;
    plas_ring *rings;
    int *materials; /* of each ring */
} plas_outline;

plas_status plas_section_outline(const plas_section *section, plas_outline *outline);
void plas_outline_free(plas_outline *outline);

/* ---- Full plasticity and first yield. `sign` is +1 for sagging and -1 for hogging. ---- */

typedef struct {
    double N, M;
} plas_forces;

/* The greatest (sign +1) or least (-1) M that can be carried with N; NAN when N is outside
 * [-Np_compression, Np]. Near the squash load of unequal materials both may have one sign.
 * `axis`, unless NULL, receives the y of the neutral axis: there dM/dN = -y. */
double plas_section_plastic_moment(const plas_section *section, double N, int sign, double *axis);

/* The support function of the plastic M-N region: the forces on its boundary that do the most
 * work N eps + M kappa on these strain rates. That work bounds N eps + M kappa for any safe pair.
 */
plas_forces plas_section_plastic_forces(const plas_section *section, double eps, double kappa);

/* The M of that sign at which the first fibre reaches its yield stress under N, with every fibre
 * taken as linear up to it; NAN when there is no elastic state with this N. */
double plas_section_yield_moment(const plas_section *section, double N, int sign);

/* ---- Response to monotonic straining: every fibre on its virgin curve ---- */

/* Exact for straight-line laws, to about 1e-10 for smooth ones; residual stresses included. */
plas_section_response plas_section_respond(const plas_section *section, double eps, double kappa);

/* The eps that gives N at this curvature. On entry *eps is a guess (0 will do). `response` may be
 * NULL. PLAS_COLLAPSE when the section cannot carry N. */
plas_status plas_section_bend(const plas_section *section, double N, double kappa, double *eps,
                              plas_section_response *response);

/* The strains that give N and M. On entry they are a guess (0 will do). `response` may be NULL.
 * PLAS_COLLAPSE when the section cannot carry the pair. */
plas_status plas_section_strains(const plas_section *section, plas_forces forces, double *eps,
                                 double *kappa, plas_section_response *response);

/* Which sides have passed their yield stress at these strains: a set of the bits below. A fibre
 * is on the top side when y > 0. */
enum { PLAS_YIELD_TOP = 1, PLAS_YIELD_BOTTOM = 2 };
int plas_section_yielded(const plas_section *section, double eps, double kappa);

/* ---- Point areas in place of the section ---- */

typedef struct {
    double y, area;
    double residual;  /* stress in the unloaded section */
    double prestrain; /* add it to eps - kappa y: it takes a virgin fibre to `residual` */
    int material;     /* position in section->materials */
} plas_fibre;

/* Fibres ordered by material, to be released with free(). They keep A, the centroid, I and the
 * sagging Mp exactly: two Gauss points in each band, with about `refinement` (1 or more) bands on
 * each side of the plastic axis and one more for each flange. The error in between falls as
 * 1/refinement^2. A discrete section gives its own points at any refinement. */
plas_status plas_section_fibres(const plas_section *section, int refinement, plas_fibre **fibres,
                                int *count, plas_context *context);

/* The substitute section of Orkisz and Zyczkowski, as a POINTS section with the same centroid.
 * From 4 points on it keeps A, I, Wel and Wpl; 2 points keep I and Wpl; 3 keep A and
 * Wpl. Residual stresses are dropped. A discrete section with no more points is copied. */
plas_status plas_section_substitute(const plas_section *section, int points,
                                    plas_section **substitute, plas_context *context);

/* The paper's constants for the four-point substitute of a section symmetric in depth, with
 * m = M/Mel and n = N/Np. Areas v1 A lie at +-h/2 and v2 A at +-e h/2. In zone z (0 elastic, 1 one
 * outer point yielded, 2 two on one side, 3 both outer), kappa h E/fy is alpha[z] m + beta[z] (n -
 * 1), but alpha[3] m - beta[3] in zone 3. */
typedef struct {
    double v1, v2, e, mu, s;
    double alpha[4], beta[4];
    double C;                  /* zones 1 and 2 meet on C m + n = 1 */
    double n_meet, m_meet;     /* where zones 1, 2 and 3 meet on the limit curve */
    double n_corner, m_corner; /* the limit curve runs (0, 2 s/mu), this corner, (1, 0) */
} plas_four_point;

plas_status plas_section_four_point(const plas_section *section, plas_four_point *constants,
                                    plas_context *context);

#endif
