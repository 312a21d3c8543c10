/* Checks the data of a law, and derives those that follow from the rest. */
#include "runtime/material/curve_internal.h"

#include <math.h>
#include <stddef.h>

/* Wide enough for any unit system, and narrow enough that no product of data overflows. */
static const double SMALLEST = 1e-30, LARGEST = 1e30;

/* How far a measured curve may climb above an elastic reloading line, as a share of its peak. */
static const double NOISE = 0.02;

static bool in_range(double value) {
    return value >= SMALLEST && value <= LARGEST;
}

static plas_status invalid(plas_context *context, const char *reason, const char *remedy) {
    return plas_fail(context, PLAS_INVALID, (plas_fault){.reason = reason, .remedy = remedy});
}

static plas_status bad_point(plas_context *context, int index, const char *reason,
                             const char *remedy) {
    return plas_fail(context, PLAS_INVALID,
                     (plas_fault){.reason = reason, .remedy = remedy, .index = index});
}

static double slope_before(const plas_material *m, int i) {
    if (i == 0)
        return m->stresses[0] / m->strains[0];
    if (i == m->count)
        return 0;
    return (m->stresses[i] - m->stresses[i - 1]) / (m->strains[i] - m->strains[i - 1]);
}

/* The stress at a sharp end of the first straight stretch; without one, the proof stress. */
static double yield_of_points(const plas_material *m) {
    int knee = 0;
    for (int i = 0; i < m->count; i++)
        if (m->stresses[i] >= (1 - NOISE) * m->E * m->strains[i])
            knee = i;
    if (slope_before(m, knee) >= 0.9 * m->E && slope_before(m, knee + 1) <= 0.5 * m->E)
        return m->stresses[knee];
    return plas_material_stress(m, plas_material_strain_leaving(m, PLAS_PROOF_STRAIN), NULL);
}

static plas_status prepare_points(plas_material *m, plas_context *context) {
    if (m->count < 1 || !m->strains || !m->stresses)
        return invalid(context, "the curve has no point beyond the origin", NULL);
    double peak = 0, plastic = 0;
    m->E = 0;
    for (int i = 0; i < m->count; i++) {
        if (!in_range(m->strains[i]) || !in_range(m->stresses[i]))
            return bad_point(context, i, "point {index} needs a positive strain and stress",
                             "give the curve in tension; compression mirrors it");
        if (i > 0 && m->strains[i] <= m->strains[i - 1])
            return bad_point(context, i, "the strain does not rise at point {index}",
                             "give the points in order of strain, with no unloading");
        m->E = fmax(m->E, m->stresses[i] / m->strains[i]);
        peak = fmax(peak, m->stresses[i]);
    }
    for (int i = 0; i < m->count; i++) {
        double here = m->strains[i] - m->stresses[i] / m->E;
        if (m->E * (plastic - here) > NOISE * peak)
            return bad_point(context, i,
                             "the curve is steeper before point {index} than its elastic line",
                             "remove any slack from the start of a measured curve");
        plastic = fmax(plastic, here);
    }
    if (isnan(m->fy))
        m->fy = yield_of_points(m);
    return PLAS_OK;
}

static plas_status prepare_law(plas_material *m, plas_context *context) {
    switch (m->law) {
    case PLAS_LAW_ELASTIC:
        m->fy = NAN;
        break;
    case PLAS_LAW_RIGID_PLASTIC:
        m->E = NAN;
        break;
    case PLAS_LAW_BILINEAR:
        if (!(m->Et >= 0 && m->Et < m->E))
            return invalid(context, "Et must be at least 0 and less than E",
                           "Et is the slope of the stress-strain curve after yield");
        break;
    case PLAS_LAW_MULTILINEAR:
        return prepare_points(m, context);
    case PLAS_LAW_POWER:
        if (!in_range(m->K) || !(m->n >= 0.001 && m->n <= 1))
            return invalid(context, "a power law needs K > 0 and n from 0.001 to 1",
                           "the law is stress = K strain^n");
        if (m->n == 1)
            m->E = fmin(m->E, m->K);
        break;
    case PLAS_LAW_YLINEN:
        if (!(m->c >= 0 && m->c <= 1))
            return invalid(context, "c must be from 0 to 1", "1 is perfect plasticity");
        break;
    case PLAS_LAW_RAMBERG_OSGOOD:
        if (!(m->n > 1 && m->n <= 1000))
            return invalid(context, "n must be above 1 and at most 1000",
                           "the law is strain = stress/E + 0.002 (stress/fy)^n");
        break;
    case PLAS_LAW_OVERSTRESS:
        if (isnan(m->theta))
            return invalid(context, "the material needs its relaxation time theta", NULL);
        break;
    default:
        break;
    }
    return PLAS_OK;
}

plas_status plas_material_prepare(plas_material *material, plas_context *context) {
    plas_material *m = material;
    double *data[] = {&m->E, &m->fy, &m->fc, &m->fp, &m->rho, &m->theta, &m->crack_strain};
    for (size_t i = 0; i < sizeof data / sizeof *data; i++) {
        if (*data[i] == 0)
            *data[i] = NAN;
        if (!isnan(*data[i]) && !in_range(*data[i]))
            return invalid(context, "a material constant is negative, or absurdly large or small",
                           "each must lie between 1e-30 and 1e30 in SI units");
    }
    bool from_curve = m->law == PLAS_LAW_MULTILINEAR || m->law == PLAS_LAW_POWER;
    if (isnan(m->E) && !from_curve && m->law != PLAS_LAW_RIGID_PLASTIC)
        return invalid(context, "the material needs Young's modulus E", NULL);
    if (isnan(m->fy) && !from_curve && m->law != PLAS_LAW_ELASTIC)
        return invalid(context, "the material needs its yield stress fy", NULL);
    if (m->law != PLAS_LAW_MULTILINEAR)
        m->count = 0;
    if (m->law != PLAS_LAW_BILINEAR)
        m->Et = 0;
    plas_status status = prepare_law(m, context);
    if (status != PLAS_OK)
        return status;
    m->H = m->Et > 0 ? m->E * m->Et / (m->E - m->Et) : 0;
    m->flow = 1 / (m->E + m->H);
    if (isnan(m->fc))
        m->fc = m->fy;
    else if (m->fc != m->fy && m->law != PLAS_LAW_PLASTIC && m->law != PLAS_LAW_RIGID_PLASTIC)
        return invalid(context, "only a perfectly plastic material may have fc unlike fy", NULL);
    if (m->fp > fmax(m->fy, m->fc))
        return invalid(context, "the proportional limit fp is above the yield stress fy",
                       "give a lower fp");
    return PLAS_OK;
}
