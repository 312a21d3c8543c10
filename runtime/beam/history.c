/* The history of a station, kept in fibres once a yielded one turns back.
 *
 * Near collapse a deflection magnifies an error in the plastic moment a hundredfold, and fibres
 * alone would need to be very many. So their moment is corrected twice: to the exact limit curve
 * as they near their own, and to the exact response at the moment they take over. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/beam/beam_internal.h"

#define BLENDING 16 /* the limit is blended in over so many times its correction */

enum { NEW_PLASTIC, NEW_MEMORY, HEIGHT, AREA, PRESTRAIN, COLUMNS }; /* of the scratch */

/* With the fibres up to one stretched and the rest compressed. */
typedef struct beam_limit_point {
    double y, N, M;
} limit_point;

static int by_height(const void *a, const void *b) {
    double p = ((const limit_point *)a)->y, q = ((const limit_point *)b)->y;
    return (p > q) - (p < q);
}

/* The corners of the fibres' own limit curve: count + 1 sagging ones, then as many hogging. */
static plas_status trace_limit(beam_section *section) {
    const plas_section *used = section->section;
    if (used->discrete || section->hardens)
        return PLAS_OK;
    size_t count = section->fibre_count;
    section->limit = calloc(2 * (count + 1), sizeof *section->limit);
    if (!section->limit)
        return PLAS_NO_MEMORY;
    for (int sign = 1; sign >= -1; sign -= 2) {
        limit_point *corner = section->limit + (sign < 0) * (count + 1);
        for (size_t i = 0; i < count; i++) {
            const plas_fibre *fibre = &section->fibres[i];
            const plas_material *material = &used->materials[fibre->material];
            double y = sign * fibre->y, swing = (material->fy + material->fc) * fibre->area;
            corner[0].N -= material->fc * fibre->area;
            corner[0].M += material->fc * fibre->area * y;
            corner[i + 1] = (limit_point){y, swing, -swing * y};
        }
        qsort(corner + 1, count, sizeof *corner, by_height);
        for (size_t i = 1; i <= count; i++) {
            corner[i].N += corner[i - 1].N;
            corner[i].M += corner[i - 1].M;
        }
    }
    section->last_limit.N = NAN;
    return PLAS_OK;
}

void plas_beam_free_fibres(beam_section *section) {
    free(section->fibres);
    free(section->scratch);
    free(section->limit);
    section->fibres = NULL;
    section->scratch = NULL;
    section->limit = NULL;
}

/* Pads the fibres of each material to whole lanes, and sets their columns out in the scratch. */
static plas_status arrange(beam_section *section, const plas_fibre *fibres, int count) {
    size_t most = count + (size_t)PLAS_FIBRE_LANES * section->section->material_count, made = 0;
    section->fibres = malloc(most * sizeof *section->fibres);
    section->scratch = malloc(COLUMNS * most * sizeof *section->scratch);
    if (!section->fibres || !section->scratch)
        return PLAS_NO_MEMORY;
    for (int i = 0; i < count; i++) {
        section->fibres[made++] = fibres[i];
        bool last = i + 1 == count || fibres[i + 1].material != fibres[i].material;
        for (; last && made % PLAS_FIBRE_LANES; made++) {
            section->fibres[made] = fibres[i];
            section->fibres[made].area = 0;
        }
    }
    section->fibre_count = (int)made;
    for (size_t i = 0; i < made; i++) {
        section->scratch[HEIGHT * made + i] = section->fibres[i].y;
        section->scratch[AREA * made + i] = section->fibres[i].area;
        section->scratch[PRESTRAIN * made + i] = section->fibres[i].prestrain;
    }
    return trace_limit(section);
}

/* Their error in M falls as 1/refinement^2. */
plas_status plas_beam_make_fibres(const plas_beam *beam, beam_section *section) {
    const plas_section *used = section->section;
    double tightening = PLAS_DEFLECTION_TOLERANCE / beam->options.tolerance;
    double refinement = 32 * beam->fineness * sqrt(tightening);
    /* Flanges with residual stresses are cut across too, and smooth curves need few points. */
    if (used->has_residual || !plas_material_is_piecewise_linear(used->materials))
        refinement /= 3;
    plas_beam_free_fibres(section);
    plas_fibre *fibres = NULL;
    int count = 0;
    plas_status status = plas_section_fibres(
        used, (int)fmin(fmax(refinement, 8), PLAS_MAX_REFINEMENT), &fibres, &count, beam->context);
    if (!status)
        status = arrange(section, fibres, count);
    free(fibres);
    return status;
}

/* Leaves the fibres' new plastic strains and memories at the start of the scratch space. */
plas_section_response plas_beam_fibre_response(beam_section *section, const double *state,
                                               double eps, double kappa) {
    size_t count = section->fibre_count;
    const plas_fibre *fibres = section->fibres;
    plas_section_response sum = {0};
    for (size_t first = 0, end = 0; first < count; first = end) {
        int material = fibres[first].material;
        end = fibres[count - 1].material == material ? count : first;
        while (end < count && fibres[end].material == material)
            end += PLAS_FIBRE_LANES;
        double *column = section->scratch + first;
        plas_section_fibre_arrays arrays = {.y = column + HEIGHT * count,
                                            .area = column + AREA * count,
                                            .prestrain = column + PRESTRAIN * count,
                                            .plastic = state + first,
                                            .memory = state + count + first,
                                            .new_plastic = column + NEW_PLASTIC * count,
                                            .new_memory = column + NEW_MEMORY * count};
        plas_material_sum_fibres(&section->section->materials[material], (int)(end - first),
                                 &arrays, eps, kappa, INFINITY, &sum);
    }
    return sum;
}

static void blend_limit(beam_section *section, beam_response *response) {
    int sign = response->M < 0 ? -1 : 1, low = 0, high = section->fibre_count;
    const limit_point *corner = section->limit + (sign < 0) * (section->fibre_count + 1);
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(corner[middle].N <= response->N ? &low : &high) = middle;
    }
    double own = corner[low].M - corner[high].y * (response->N - corner[low].N);
    double reserve = fmax(own - sign * response->M, 0);
    if (reserve > 0.05 * section->section->Mp)
        return;
    if (section->last_limit.N != response->N || section->last_limit.sign != sign) {
        section->last_limit.N = response->N;
        section->last_limit.sign = sign;
        section->last_limit.M = plas_section_plastic_moment(section->section, response->N, sign,
                                                            &section->last_limit.axis);
    }
    double lacking = sign * section->last_limit.M - own;
    double nearness = 1 - reserve / (BLENDING * fabs(lacking));
    if (!(nearness > 0))
        return;
    response->M += sign * lacking * nearness * nearness;
    response->K *= 1 + copysign(2 * nearness / BLENDING, lacking);
    response->dM_dN += (sign * corner[high].y - section->last_limit.axis) * nearness * nearness;
}

/* What the fibres lacked when they took over fades as the section bends on, as 1/kappa^2 like the
 * elastic core that they are too coarse for; an excess fades sooner, so as not to soften. */
static void add_offset(const beam_past *past, beam_response *response) {
    if (!(response->kappa / past->offset_kappa > 1) || past->offset == 0) {
        response->M += past->offset;
        return;
    }
    double ratio = past->offset_kappa / response->kappa, fade = ratio * ratio;
    bool lacking = past->offset * past->offset_kappa < 0;
    double offset = past->offset * (lacking ? fade : fade * fade * fade);
    response->M += offset;
    response->K -= lacking ? 2 * offset / response->kappa : 0;
}

void plas_beam_correct(beam_section *section, const beam_past *past, beam_response *response) {
    if (!past->fibres)
        return;
    if (section->limit)
        blend_limit(section, response);
    add_offset(past, response);
}

/* True when the strain grows about the axis on which it is zero, so that no fibre turns back. */
static bool grows_in_proportion(const beam_section *section, const beam_response *from, double eps,
                                double kappa) {
    return !section->section->has_residual && from->kappa * kappa > 0 &&
           fabs(from->eps / from->kappa - eps / kappa) < 1e-6 * section->depth;
}

double plas_beam_reversal(const beam_section *section, const beam_response *from,
                          const beam_response *to) {
    double eps = to->eps - from->eps, kappa = to->kappa - from->kappa, force = 0;
    if (!plas_beam_is_yielding(section, from) || grows_in_proportion(section, from, eps, kappa))
        return 0;
    for (int i = 0; i < section->fibre_count; i++) {
        const plas_fibre *fibre = &section->fibres[i];
        double strain = from->eps - from->kappa * fibre->y + fibre->prestrain;
        double change = eps - kappa * fibre->y;
        if (strain * change >= 0)
            continue;
        const plas_material *material = &section->section->materials[fibre->material];
        if (!section->has_modulus) { /* its stress is too steep near zero to be a guide */
            force += fibre->area / section->section->A * section->EA * fabs(change);
            continue;
        }
        double retraced = plas_material_stress(material, strain + change, NULL) -
                          plas_material_stress(material, strain, NULL);
        force += fibre->area * fabs(retraced - material->E * change);
    }
    return force;
}

static void remember(beam_section *section, beam_past *past) {
    double eps = past->response.eps, kappa = past->response.kappa, down = INFINITY, up = INFINITY;
    plas_section_response sum = plas_beam_fibre_response(section, past->fibres, eps, kappa);
    int count = section->fibre_count;
    memcpy(past->fibres, section->scratch, 2 * (size_t)count * sizeof(double));
    for (int i = 0; i < count; i++) {
        const plas_fibre *fibre = &section->fibres[i];
        const plas_material *material = &section->section->materials[fibre->material];
        double lowest, highest, rate = material->E * fabs(fibre->y);
        plas_material_state state = {past->fibres[i], past->fibres[count + i]};
        plas_material_elastic_range(material, state, &lowest, &highest);
        double stress = material->E * (eps - kappa * fibre->y + fibre->prestrain - state.plastic);
        double to_lowest = (stress - lowest) / rate, to_highest = (highest - stress) / rate;
        double sagging = fibre->y > 0 ? to_lowest : to_highest;
        double hogging = fibre->y > 0 ? to_highest : to_lowest;
        up = sagging < up ? sagging : up;
        down = hogging < down ? hogging : down;
    }
    past->elastic.eps = eps;
    past->elastic.kappa = kappa;
    past->elastic.M = sum.M;
    past->elastic.N = past->response.N;
    past->elastic.lowest = kappa - down;
    past->elastic.highest = kappa + up;
}

plas_status plas_beam_take_fibres(beam_section *section, beam_past *past) {
    past->fibres = calloc(2 * (size_t)section->fibre_count, sizeof(double));
    if (!past->fibres)
        return PLAS_NO_MEMORY;
    /* The fibres take over at the same N, kappa and M, so that nothing jumps. */
    beam_response by_fibres = past->response;
    double slack = 1e-13 * (fabs(by_fibres.M) + fabs(by_fibres.N) * section->depth);
    if (!plas_beam_balance(section, past, by_fibres.N, slack, &by_fibres))
        return PLAS_NO_CONVERGENCE;
    past->offset = past->response.M - by_fibres.M;
    past->offset_kappa = by_fibres.kappa;
    past->response.eps = by_fibres.eps;
    remember(section, past);
    return PLAS_OK;
}

void plas_beam_commit(beam_section *section, beam_past *past, const beam_response *response) {
    past->flow = response->kappa - past->response.kappa;
    past->response = *response;
    past->neglected = past->pending;
    bool yielding = plas_beam_is_yielding(section, response);
    if (plas_beam_is_hinge(section, response))
        past->hinged = true;
    else if (section->hardens && yielding && past->flow * response->kappa > 0)
        past->hinged = false; /* that was a yield plateau, and it now hardens */
    if (past->fibres && yielding)
        remember(section, past);
}
