#include "runtime/fibre/bar_model_internal.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/fibre/passes_internal.h"

enum {
    INTERVALS = 4, /* between the stations of an element */
    FIBRES = 2     /* the refinement at level 0 */
};

/* The part of the bar that is meshed, as shares of its length, and its elements. */
typedef struct {
    double start, peak;
    int before, after; /* the peak */
    int intervals;
} layout;

static layout lay_out(plas_ends ends, plas_bar_mesh mesh, int level) {
    bool for_peak = mesh == PLAS_MESH_FOR_PEAK;
    int quarter = (for_peak ? 1 : 2) << level; /* elements in a quarter of a wave */
    int intervals = for_peak ? INTERVALS + 1 : INTERVALS;
    int half_bar = ends == PLAS_ENDS_FIXED ? 2 * quarter : quarter;
    if (ends == PLAS_ENDS_CANTILEVER)
        return (layout){0, 1, quarter, 0, intervals};
    if (ends == PLAS_ENDS_FIXED_PINNED)
        return (layout){0, plas_mode_peak(ends), 2 * quarter, quarter, intervals};
    if (mesh == PLAS_MESH_FOR_WAVES)
        return (layout){0, 0.5, half_bar, half_bar, intervals};
    return (layout){0.5, 0.5, 0, half_bar, intervals};
}

typedef struct {
    const plas_bar *bar;
    double from, to;
} stretch;

static double bow_along(double x, void *data) {
    const stretch *part = data;
    return -part->bar->e *
           plas_mode_shape(part->bar->ends, part->from + (part->to - part->from) * x);
}

static double place_of(const layout *plan, int k) {
    if (k < plan->before)
        return plan->start + (plan->peak - plan->start) * k / plan->before;
    return plan->after ? plan->peak + (1 - plan->peak) * (k - plan->before) / plan->after : 1;
}

/* The ends are the two joints; the other nodes follow in order. */
static int node_at(int k, int count) {
    return k == 0 ? 0 : k == count ? 1 : k + 1;
}

static void place_elements(plas_fibre_bar *built, const plas_bar *bar, const layout *plan) {
    plas_model *model = &built->model;
    int count = model->element_count;
    bool straight = model->kinematics == PLAS_SMALL_SLOPES;
    for (int k = 0; k < count; k++) {
        stretch part = {bar, place_of(plan, k), place_of(plan, k + 1)};
        double y[2] = {bow_along(0, &part), bow_along(1, &part)};
        double length = (part.to - part.from) * bar->L;
        plas_element *element = &model->elements[k];
        element->fibres = &built->fibres;
        element->rule = plas_model_rule(model, plan->intervals);
        element->shares_start = k > 0;
        element->tilt = straight ? (y[1] - y[0]) / length : 0;
        plas_element_fit_bow(element, length, bow_along, &part);
        for (int end = 0; end < 2; end++) {
            element->nodes[end] = node_at(k + end, count);
            model->nodes[element->nodes[end]].x = (end ? part.to : part.from) * bar->L;
            model->nodes[element->nodes[end]].y = straight ? 0 : y[end];
        }
    }
    model->chains[0] = (plas_chain){0, count};
}

static void hold_ends(plas_model *model, plas_ends ends, bool half) {
    plas_mesh_node *base = &model->nodes[0], *top = &model->nodes[1];
    base->held[PLAS_UX] = true;
    base->held[PLAS_UY] = !half;
    base->held[PLAS_RZ] = half || ends != PLAS_ENDS_PINNED;
    top->held[PLAS_UY] = ends != PLAS_ENDS_CANTILEVER;
    top->held[PLAS_RZ] = ends == PLAS_ENDS_FIXED;
    top->load[PLAS_SCALED][PLAS_UX] = -1;
}

plas_status plas_fibre_bar_check(const plas_bar *bar, plas_context *context) {
    plas_status status = plas_bar_check(bar, context);
    if (status != PLAS_OK)
        return status;
    if (!bar->section->has_shape)
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "a generic section has no fibres",
                                      .remedy = "give the section a shape"});
    if (bar->section->EA > 0 && !(bar->section->EI > 0))
        return plas_fail(context, PLAS_INVALID,
                         (plas_fault){.reason = "the bar's section has no bending stiffness",
                                      .remedy = "give it some depth"});
    if (!(bar->e < 0.25 * plas_buckling_length(bar)))
        return plas_fail(context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "a bow of a quarter of the buckling length or more "
                                                "makes an arch, not a column",
                                      .remedy = "check e, or model the arch as a frame"});
    return PLAS_OK;
}

plas_status plas_fibre_bar_build(const plas_bar *bar, int level, plas_kinematics kinematics,
                                 plas_bar_mesh mesh, plas_fibre_bar *built, plas_context *context) {
    layout plan = lay_out(bar->ends, mesh, level);
    int count = plan.before + plan.after;
    *built = (plas_fibre_bar){.e = bar->e,
                              .copies = plan.start > 0 ? 2 : 1,
                              .sway = PLAS_NODE_DOFS * node_at(plan.before, count) + PLAS_UY,
                              .thrust = PLAS_NODE_DOFS + PLAS_UX};
    plas_status status = plas_fibres_cut(bar->section, PLAS_ACTS_BENDING, FIBRES << level, bar->L,
                                         &built->fibres, context);
    if (status == PLAS_OK)
        status = plas_model_allocate(&built->model, 2, 1, count);
    if (status != PLAS_OK)
        return status;
    built->model.kinematics = kinematics;
    place_elements(built, bar, &plan);
    hold_ends(&built->model, bar->ends, plan.start > 0);
    built->model.precision = plas_level_precision(level);
    return plas_model_prepare(&built->model);
}

void plas_fibre_bar_release(plas_fibre_bar *bar) {
    plas_model_free(&bar->model);
    plas_fibres_free(&bar->fibres);
}

plas_status plas_fibre_bar_create(const plas_bar *bar, int level, bool small_slopes,
                                  plas_fibre_bar **made, plas_context *context) {
    *made = malloc(sizeof **made);
    if (!*made)
        return PLAS_NO_MEMORY;
    plas_status status = plas_fibre_bar_build(
        bar, level, small_slopes ? PLAS_SMALL_SLOPES : PLAS_LARGE_DISPLACEMENTS,
        PLAS_MESH_FOR_HISTORY, *made, context);
    /* The caller's steps may be far smaller than a path's, and must not drown in the residual. */
    (*made)->model.precision = fmin((*made)->model.precision, 1e-8);
    if (status != PLAS_OK) {
        plas_fibre_bar_free(*made);
        *made = NULL;
    }
    return status;
}

void plas_fibre_bar_free(plas_fibre_bar *bar) {
    if (bar)
        plas_fibre_bar_release(bar);
    free(bar);
}

/* Starts from the last step when that moved the same unknown the same way, or else from rest. */
static bool step_to(plas_fibre_bar *bar, int index, double value, double dt) {
    plas_model *model = &bar->model;
    double ratio = (value - model->committed[index]) / model->last_step[index];
    bool onward = ratio > 0 && ratio < 4;
    model->dt = dt;
    for (int tries = onward ? 2 : 1; tries > 0; tries--) {
        plas_model_predict(model, tries == 2 ? ratio : 0);
        if (plas_model_balance(model, (plas_control){.index = index,
                                                     .gap = value - model->trial[index],
                                                     .sense = index == bar->sway ? -bar->e : 1}))
            return true;
    }
    return false;
}

bool plas_fibre_bar_load(plas_fibre_bar *bar, double P, double dt) {
    plas_model *model = &bar->model;
    return step_to(bar, plas_factor_offset(model, PLAS_SCALED), P, dt) &&
           model->unstable_modes == 0;
}

bool plas_fibre_bar_deflect(plas_fibre_bar *bar, double w, double dt) {
    return step_to(bar, bar->sway, bar->e - w, dt);
}

void plas_fibre_bar_commit(plas_fibre_bar *bar) {
    plas_model_commit(&bar->model);
}

double plas_fibre_bar_force(const plas_fibre_bar *bar) {
    return bar->model.trial[plas_factor_offset(&bar->model, PLAS_SCALED)];
}

double plas_fibre_bar_offset(const plas_fibre_bar *bar) {
    return bar->e - bar->model.trial[bar->sway];
}

int plas_fibre_bar_stations(const plas_fibre_bar *bar) {
    return INTERVALS * bar->model.element_count + 1;
}

void plas_fibre_bar_strains(const plas_fibre_bar *bar, int station, double *eps, double *kappa) {
    int element = station > 0 ? (station - 1) / INTERVALS : 0;
    plas_station_strains(&bar->model, element, station - INTERVALS * element, eps, kappa);
}
