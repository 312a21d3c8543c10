/* The virgin curve of each law. The static functions here take strains and stresses >= 0. */
#include "runtime/material/curve_internal.h"

#include "runtime/core/numeric.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

enum { MAX_ITERATIONS = 100 }; /* both inversions start from a close bound, and need far fewer */

typedef struct {
    double stress, tangent;
} curve_point;

static double yield_stress(const plas_material *m, double sign) {
    return sign < 0 ? m->fc : m->fy;
}

/* How many points of a multilinear law lie at or before `strain`. */
static int points_up_to(const plas_material *m, double strain) {
    int low = 0, high = m->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (m->strains[middle] <= strain)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double strain_before(const plas_material *m, int i) {
    return i ? m->strains[i - 1] : 0;
}

static double stress_before(const plas_material *m, int i) {
    return i ? m->stresses[i - 1] : 0;
}

static curve_point multilinear(const plas_material *m, double strain) {
    int i = points_up_to(m, strain);
    double e0 = strain_before(m, i), s0 = stress_before(m, i);
    double slope = i < m->count ? (m->stresses[i] - s0) / (m->strains[i] - e0) : 0;
    return (curve_point){s0 + slope * (strain - e0), slope};
}

static curve_point bilinear(const plas_material *m, double fy, double strain) {
    if (m->E * strain < fy)
        return (curve_point){m->E * strain, m->E};
    return (curve_point){fy + m->Et * (strain - fy / m->E), m->Et};
}

/* Where a power law leaves its elastic line. */
static double power_knee(const plas_material *m) {
    if (isnan(m->E))
        return 0;
    return m->n == 1 ? INFINITY : pow(m->K / m->E, 1 / (1 - m->n));
}

static curve_point power(const plas_material *m, double strain) {
    double stress = m->K * pow(strain, m->n);
    if (m->E * strain <= stress)
        return (curve_point){m->E * strain, m->E};
    return (curve_point){stress, strain > 0 ? m->n * stress / strain : INFINITY};
}

/* With u = -ln(1 - s/fy) the law is c (1 - exp(-u)) + (1 - c) u = E e/fy, concave in u. */
static curve_point ylinen(const plas_material *m, double strain) {
    double x = m->E * strain / m->fy, c = m->c;
    if (c == 1)
        return bilinear(m, m->fy, strain);
    double u = fmax(x, (x - c) / (1 - c)), share = 0;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        share = -expm1(-u);
        double step = (x - c * share - (1 - c) * u) / (1 - c * share);
        u += step;
        if (step <= 1e-8 * fmin(u, 1) + 2 * DBL_EPSILON * u) { /* its square is rounding */
            share += (1 - share) * step;
            break;
        }
    }
    return (curve_point){m->fy * share, m->E * (1 - share) / (1 - c * share)};
}

/* Halley's method, down from the bound that either term alone sets. It triples the digits at each
 * step, so a step that small leaves only rounding. */
static curve_point ramberg_osgood(const plas_material *m, double strain) {
    double s = m->E * strain, n = m->n, compliance = 1 / m->E;
    if (s < DBL_MIN)
        return (curve_point){s, m->E};
    if (s > m->fy)
        s = fmin(s, m->fy * pow(strain / PLAS_PROOF_STRAIN, 1 / n));
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        double plastic = PLAS_PROOF_STRAIN * pow(s / m->fy, n), elastic = s * compliance;
        double slope = elastic + n * plastic, newton = (elastic + plastic - strain) / slope;
        double step = newton / (1 - newton * n * (n - 1) * plastic / (2 * slope));
        s -= s * step;
        if (n * fabs(step) < 1e-5)
            break;
    }
    return (curve_point){s, s / (s * compliance + n * fmax(0, strain - s * compliance))};
}

static curve_point virgin(const plas_material *m, double fy, double strain) {
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        return (curve_point){m->E * strain, m->E};
    case PLAS_LAW_RIGID_PLASTIC:
        return strain > 0 ? (curve_point){fy, 0} : (curve_point){0, INFINITY};
    case PLAS_LAW_MULTILINEAR:
        return multilinear(m, strain);
    case PLAS_LAW_POWER:
        return power(m, strain);
    case PLAS_LAW_ARCTAN: {
        double x = PLAS_PI / 2 * m->E * strain / fy;
        return (curve_point){2 / PLAS_PI * fy * atan(x), m->E / (1 + x * x)};
    }
    case PLAS_LAW_TANH: {
        double share = tanh(m->E * strain / fy);
        return (curve_point){fy * share, m->E * (1 - share * share)};
    }
    case PLAS_LAW_YLINEN:
        return ylinen(m, strain);
    case PLAS_LAW_RAMBERG_OSGOOD:
        return ramberg_osgood(m, strain);
    default:
        return bilinear(m, fy, strain);
    }
}

double plas_material_stress(const plas_material *material, double strain, double *tangent) {
    curve_point point = virgin(material, yield_stress(material, strain), fabs(strain));
    if (tangent)
        *tangent = point.tangent;
    return strain < 0 ? -point.stress : point.stress;
}

static double multilinear_strain(const plas_material *m, double stress) {
    for (int i = 0; i < m->count; i++) {
        double e0 = strain_before(m, i), s0 = stress_before(m, i);
        if (stress == m->stresses[i])
            return m->strains[i];
        if (stress < m->stresses[i])
            return e0 + (m->strains[i] - e0) * (stress - s0) / (m->stresses[i] - s0);
    }
    return NAN;
}

static double virgin_strain(const plas_material *m, double fy, double stress) {
    double share = stress / fy, elastic = stress / m->E;
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        return elastic;
    case PLAS_LAW_RIGID_PLASTIC:
        return share <= 1 ? 0 : NAN;
    case PLAS_LAW_MULTILINEAR:
        return multilinear_strain(m, stress);
    case PLAS_LAW_POWER:
        return fmax(elastic, pow(stress / m->K, 1 / m->n));
    case PLAS_LAW_ARCTAN:
        return share < 1 ? 2 / PLAS_PI * fy / m->E * tan(PLAS_PI / 2 * share) : NAN;
    case PLAS_LAW_TANH:
        return share < 1 ? fy / m->E * atanh(share) : NAN;
    case PLAS_LAW_YLINEN:
        if (m->c == 1)
            return share <= 1 ? elastic : NAN;
        return share < 1 ? m->c * elastic - (1 - m->c) * fy / m->E * log1p(-share) : NAN;
    case PLAS_LAW_RAMBERG_OSGOOD:
        return elastic + PLAS_PROOF_STRAIN * pow(share, m->n);
    default:
        if (share <= 1)
            return elastic;
        return m->Et > 0 ? fy / m->E + (stress - fy) / m->Et : NAN;
    }
}

double plas_material_strain(const plas_material *material, double stress) {
    double strain = virgin_strain(material, yield_stress(material, stress), fabs(stress));
    return stress < 0 ? -strain : strain;
}

double plas_material_tangent_at(const plas_material *material, double stress) {
    if (fabs(stress) >= plas_material_strength(material, stress))
        return 0;
    if (material->law == PLAS_LAW_BILINEAR || material->law == PLAS_LAW_PLASTIC)
        return fabs(stress) < yield_stress(material, stress) ? material->E : material->Et;
    double tangent;
    plas_material_stress(material, plas_material_strain(material, stress), &tangent);
    return tangent;
}

double plas_material_strength(const plas_material *material, double sign) {
    switch (material->law) {
    case PLAS_LAW_ELASTIC:
    case PLAS_LAW_POWER:
    case PLAS_LAW_RAMBERG_OSGOOD:
        return INFINITY;
    case PLAS_LAW_MULTILINEAR: {
        double peak = 0;
        for (int i = 0; i < material->count; i++)
            peak = fmax(peak, material->stresses[i]);
        return peak;
    }
    default:
        return material->Et > 0 ? INFINITY : yield_stress(material, sign);
    }
}

double plas_material_linear_limit(const plas_material *material, double sign) {
    const plas_material *m = material;
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        return INFINITY;
    case PLAS_LAW_POWER:
        return isnan(m->E) ? 0 : m->E * power_knee(m);
    case PLAS_LAW_MULTILINEAR: {
        int straight = 0;
        while (straight < m->count &&
               m->stresses[straight] >= (1 - 1e-9) * m->E * m->strains[straight])
            straight++;
        return stress_before(m, straight);
    }
    default:
        return plas_material_is_piecewise_linear(m) ? yield_stress(m, sign) : 0;
    }
}

bool plas_material_is_piecewise_linear(const plas_material *material) {
    switch (material->law) {
    case PLAS_LAW_POWER:
        return material->n == 1;
    case PLAS_LAW_YLINEN:
        return material->c == 1;
    case PLAS_LAW_ARCTAN:
    case PLAS_LAW_TANH:
    case PLAS_LAW_RAMBERG_OSGOOD:
        return false;
    default:
        return true;
    }
}

bool plas_material_softens(const plas_material *material) {
    for (int i = 1; i < material->count; i++)
        if (material->stresses[i] < material->stresses[i - 1])
            return true;
    return false;
}

static double multilinear_energy(const plas_material *m, double strain, double stress) {
    int passed = points_up_to(m, strain);
    double twice = (stress + stress_before(m, passed)) * (strain - strain_before(m, passed));
    for (int i = 0; i < passed; i++)
        twice += (m->stresses[i] + stress_before(m, i)) * (m->strains[i] - strain_before(m, i));
    return twice / 2;
}

double plas_material_energy(const plas_material *material, double strain) {
    const plas_material *m = material;
    double fy = yield_stress(m, strain), e = fabs(strain), s = virgin(m, fy, e).stress;
    double x = m->E * e / fy, unit = fy * fy / m->E;
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        return s * e / 2;
    case PLAS_LAW_RIGID_PLASTIC:
        return s * e;
    case PLAS_LAW_MULTILINEAR:
        return multilinear_energy(m, e, s);
    case PLAS_LAW_POWER: {
        double knee = power_knee(m), at_knee = knee > 0 ? m->E * knee * knee : 0;
        return e <= knee ? s * e / 2 : at_knee / 2 + (s * e - at_knee) / (1 + m->n);
    }
    case PLAS_LAW_ARCTAN:
        return s * e - 2 / (PLAS_PI * PLAS_PI) * unit * log1p(PLAS_PI * PLAS_PI / 4 * x * x);
    case PLAS_LAW_TANH: /* ln cosh x, in a form that cannot overflow */
        return unit * (x - log1p(s / fy));
    case PLAS_LAW_YLINEN:
        return unit * (x - s / fy + m->c * s * s / (2 * fy * fy));
    case PLAS_LAW_RAMBERG_OSGOOD:
        return s * s / (2 * m->E) + m->n / (m->n + 1) * s * (e - s / m->E);
    default:
        return x <= 1 ? s * e / 2 : unit / 2 + (fy + s) / 2 * (e - fy / m->E);
    }
}

static double next_of_three(double strain, double a, double b, double c) {
    if (strain < a)
        return a;
    if (strain < b)
        return b;
    return strain < c ? c : INFINITY;
}

static double next_point(const plas_material *m, double strain) {
    int passed = points_up_to(m, fabs(strain));
    if (strain >= 0)
        return passed < m->count ? m->strains[passed] : INFINITY;
    if (passed > 0 && m->strains[passed - 1] == -strain)
        passed--;
    return passed > 0 ? -m->strains[passed - 1] : m->strains[0];
}

/* The next of 0, +-knee, +-4 knee, +-16 knee and so on. */
static double next_cut(double knee, double strain) {
    double inner = 0, outer = knee;
    while (strain < 0 ? outer < -strain : outer <= strain) {
        if (isinf(outer))
            break;
        inner = outer;
        outer *= 4;
    }
    return strain < 0 ? -inner : outer;
}

double plas_material_next_corner(const plas_material *material, double strain) {
    const plas_material *m = material;
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        return INFINITY;
    case PLAS_LAW_RIGID_PLASTIC:
        return strain < 0 ? 0 : INFINITY;
    case PLAS_LAW_MULTILINEAR:
        return next_point(m, strain);
    case PLAS_LAW_POWER:
        return next_of_three(strain, -power_knee(m), 0, power_knee(m));
    default:
        if (!plas_material_is_piecewise_linear(m))
            return next_cut(m->fy / m->E, strain);
        return next_of_three(strain, -m->fc / m->E, m->fy / m->E, INFINITY);
    }
}

typedef struct {
    const plas_material *material;
    double plastic;
} permanent_set;

static double excess_set(double strain, void *data) {
    const permanent_set *goal = data;
    return strain - plas_material_stress(goal->material, strain, NULL) / goal->material->E -
           goal->plastic;
}

static double multilinear_leaving(const plas_material *m, double plastic) {
    double before = 0;
    for (int i = 0; i < m->count; i++) {
        double here = m->strains[i] - m->stresses[i] / m->E, e0 = strain_before(m, i);
        if (here > plastic)
            return e0 + (m->strains[i] - e0) * (plastic - before) / (here - before);
        before = here;
    }
    return plastic + m->stresses[m->count - 1] / m->E;
}

double plas_material_strain_leaving(const plas_material *material, double plastic) {
    const plas_material *m = material;
    if (isnan(m->E))
        return plastic;
    if (plastic == 0)
        return plas_material_linear_limit(m, 1) / m->E;
    if (m->law == PLAS_LAW_MULTILINEAR)
        return multilinear_leaving(m, plastic);
    if (m->law == PLAS_LAW_RAMBERG_OSGOOD)
        return plastic + m->fy / m->E * pow(plastic / PLAS_PROOF_STRAIN, 1 / m->n);
    permanent_set goal = {m, plastic};
    double far = 2 * plastic, strain;
    while (isfinite(far) && excess_set(far, &goal) < 0)
        far *= 4;
    return plas_root(excess_set, &goal, plastic, far, 0, &strain) == PLAS_OK ? strain : NAN;
}
