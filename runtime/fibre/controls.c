#include "runtime/fibre/controls_internal.h"

#include <string.h>

#include "runtime/fibre/small_internal.h"

#define LEAST_PLASTIC 0.1 /* of the work of a step under the control of work */
#define UNLOADING 1e-3    /* of its elastic strain: enough to give a station its elastic tangent */

static double weigh_last_step(const plas_model *model, const double *weights) {
    double sum = 0;
    for (int i = 0; i < model->size; i++)
        sum += weights[i] * model->last_step[i];
    return sum;
}

plas_control plas_control_arc(plas_model *model, double ratio, double *weights) {
    memset(weights, 0, (size_t)model->size * sizeof *weights);
    for (int e = 0; e < model->element_count; e++) {
        const plas_element *element = &model->elements[e];
        double L = element->L;
        for (int end = 0; end < 2; end++)
            for (int i = 0; i < PLAS_NODE_DOFS; i++) {
                int dof = PLAS_NODE_DOFS * element->nodes[end] + i;
                weights[dof] += model->last_step[dof] * (i == PLAS_RZ ? L * L * L / 30 : L / 2);
            }
        int bulge = plas_element_offset(model, e);
        weights[bulge] = model->last_step[bulge] * L * L * L / 3;
    }
    plas_model_predict(model, ratio);
    return (plas_control){.weights = weights};
}

/* The work of the committed forces on the deformations of elements `first` to `last`, less that on
 * their elastic part. Returns the former for the last step. Leaves the trial state committed. */
static double weigh_work(plas_model *model, int first, int last, double *weights) {
    plas_model_predict(model, 0);
    memset(weights, 0, (size_t)model->size * sizeof *weights);
    plas_elements_add_work(model, first, last, weights);
    double work = weigh_last_step(model, weights);
    plas_elements_take_elastic_work(model, first, last, weights);
    return work;
}

plas_control plas_control_work(plas_model *model, double ratio, double *weights) {
    double least = LEAST_PLASTIC * fabs(weigh_work(model, 0, model->element_count - 1, weights));
    plas_model_predict(model, ratio);
    return (plas_control){.weights = weights,
                          .gap = ratio * plas_larger(0, least - weigh_last_step(model, weights))};
}

static double last_work(const plas_model *model, const plas_yielded *station) {
    plas_forces forces = plas_committed_forces(model, station);
    return station->length * (forces.N * station->last_step[0] + forces.M * station->last_step[1]);
}

plas_control plas_control_hinge(plas_model *model, int element, double ratio, double *weights) {
    weigh_work(model, element, element, weights);
    double work = 0;
    for (int s = 0; s < model->yielded_count; s++) {
        plas_yielded *station = &model->yielded[s];
        const plas_fibres *fibres = model->elements[station->element].fibres;
        plas_forces forces = plas_committed_forces(model, station);
        bool leads = station->element == element;
        work += leads ? last_work(model, station) : 0;
        station->inelastic[0] +=
            leads ? ratio * station->last_step[0] : -UNLOADING * forces.N * fibres->per_EA;
        station->inelastic[1] +=
            leads ? ratio * station->last_step[1] : -UNLOADING * forces.M * fibres->per_EI;
    }
    return (plas_control){.weights = weights, .gap = ratio * fabs(work)};
}

int plas_leading_element(const plas_model *model) {
    int element = -1;
    double most = 0;
    for (int s = 0; s < model->committed_count; s++) {
        double work = last_work(model, &model->yielded[s]);
        if (work > most) {
            most = work;
            element = model->yielded[s].element;
        }
    }
    return element;
}
