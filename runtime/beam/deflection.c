/* The whole analysis. The cells are first fitted to the solution without history, which is cheap
 * and close. The load is then followed step by step on them, again and finer if need be. */
#include <math.h>
#include <stdlib.h>

#include "runtime/beam/beam_internal.h"

enum { MAX_FITTINGS = 40 }; /* halvings from a span to the shortest cell, with some to spare */
enum { MAX_PASSES = 10 };   /* each has four times the accuracy of the last */

/* As shares of the tolerance: the error allowed in one cell, that in one cell when there is no
 * history and accuracy comes cheap, and that in one step. */
#define CELL_SHARE 0.1
#define POLISHED_SHARE 1e-3
#define STEP_SHARE 0.05

static beam_load full_load(const plas_beam *beam) {
    return (beam_load){1, beam->options.factor};
}

/* On from the present load: the constant loads first, and then the others. */
static plas_status load_up(plas_beam *beam, beam_leg *leg) {
    leg->to = (beam_load){1, beam->load.variable};
    if (!beam->has_constant)
        beam->load.constant = 1;
    plas_status status = plas_beam_travel(beam, leg);
    leg->to = full_load(beam);
    return status ? status : plas_beam_travel(beam, leg);
}

static bool stopped_short(plas_status status) {
    return status == PLAS_COLLAPSE || status == PLAS_NO_CONVERGENCE;
}

static bool is_too_steep(const plas_beam *beam) {
    return plas_beam_steepness(beam) > 0.98;
}

static bool may_peak(const plas_beam *beam) {
    bool peaks = beam->options.level != PLAS_LEVEL_FIRST_ORDER && beam->has_horizontal;
    for (int i = 0; i < beam->section_count; i++)
        peaks |= beam->sections[i].softens;
    return peaks;
}

/* Without history, to the full load or near to the limit. */
static plas_status fit_cells(plas_beam *beam, double threshold) {
    beam->keep_history = false;
    plas_status status = PLAS_OK;
    for (int pass = 0;; pass++) {
        beam_leg leg = {.resolution = ROUGH_LIMIT, .near_limit = status && beam->peak_M > 0};
        status = load_up(beam, &leg);
        if (status && (!stopped_short(status) || is_too_steep(beam)))
            return status;
        beam->amplification = 1;
        if (!status)
            plas_beam_measure_amplification(beam);
        bool changed = false;
        plas_status refined =
            pass < MAX_FITTINGS ? plas_beam_refine(beam, threshold, &changed) : PLAS_OK;
        if (refined || !changed)
            return refined ? refined : status;
        if (plas_beam_follow(beam) && !plas_beam_settle(beam, beam->load, NULL))
            plas_beam_accept(beam, beam->load);
        else
            plas_beam_reset(beam);
    }
}

static plas_status add_to_path(plas_deflection *result, double factor, double w) {
    if (result->path_count % 64 == 0) {
        plas_beam_path_point *more =
            realloc(result->path, (result->path_count + 64) * sizeof *more);
        if (!more)
            return PLAS_NO_MEMORY;
        result->path = more;
    }
    result->path[result->path_count++] = (plas_beam_path_point){factor, w};
    return PLAS_OK;
}

static plas_status record_loading(const plas_beam *beam, plas_deflection *result) {
    const beam_trace *trace = &beam->trace;
    double x = result->loaded.x_max;
    result->path_count = 0;
    plas_status status = PLAS_OK;
    if (!beam->has_constant && beam->options.factor != 0)
        status = add_to_path(result, 0, 0);
    for (int i = 0; !status && i < trace->step_count - 1; i++) {
        int cell = plas_beam_find_cell(trace->cells, trace->cell_count, x, 1);
        if (trace->loads[i].constant == 1)
            status = add_to_path(result, trace->loads[i].variable,
                                 plas_beam_trace_at(trace, i, cell, x).w);
    }
    return status ? status : add_to_path(result, beam->options.factor, result->loaded.w_max);
}

static plas_status record_unloading(plas_beam *beam, void *data) {
    plas_deflection *result = data;
    int cell = plas_beam_find_cell(beam->cells, beam->cell_count, result->loaded.x_max, 1);
    double w = plas_beam_interpolate(&beam->field[cell * STATIONS].w, sizeof *beam->field,
                                     local_place(&beam->cells[cell], result->loaded.x_max));
    return add_to_path(result, beam->load.variable, w);
}

static plas_status unload(plas_beam *beam, plas_deflection *result, beam_leg leg) {
    leg.to = (beam_load){1, 0};
    leg.error = 0;
    leg.visit = record_unloading;
    leg.data = result;
    beam->keep_history = true;
    beam->amplification = 1;
    plas_status status = plas_beam_prepare_unloading(beam);
    if (!status)
        status = plas_beam_travel(beam, &leg);
    if (status == PLAS_NO_CONVERGENCE || (status == PLAS_COLLAPSE && !may_peak(beam)))
        return plas_fail(beam->context, PLAS_NO_CONVERGENCE,
                         (plas_fault){.reason = "no equilibrium was found while unloading below "
                                                "the factor {value}",
                                      .remedy = "move the load a little away from collapse",
                                      .value = beam->load.variable});
    if (status == PLAS_COLLAPSE)
        return plas_fail(beam->context, PLAS_OUT_OF_RANGE,
                         (plas_fault){.reason = "the bent beam cannot carry its constant loads "
                                                "once the factor falls below {value}",
                                      .remedy = "lower the factor, or leave out `unload`",
                                      .value = beam->load.variable});
    if (!status)
        status = plas_beam_capture(beam, &result->residual);
    if (status)
        return status;
    result->error = fmax(result->error, plas_beam_mesh_error(beam)) + leg.error;
    result->path[result->path_count - 1].w =
        plas_beam_at(&result->residual, result->loaded.x_max, 1).w;
    return PLAS_OK;
}

/* One pass from the straight beam to the full load, and back if that is asked for. */
static plas_status march(plas_beam *beam, plas_deflection *result, beam_leg leg) {
    plas_beam_reset(beam);
    plas_beam_trace_free(&beam->trace);
    beam->keep_history = !beam->options.ignore_history;
    beam->steps = 0;
    plas_status status = load_up(beam, &leg);
    result->steps = beam->steps;
    result->x_reversal = beam->x_reversal;
    bool remembered = beam->has_fibres;
    if (!status && !remembered)
        status = fit_cells(beam, fmax(POLISHED_SHARE * beam->options.tolerance, 1e-8));
    if (!status)
        status = plas_beam_check_margin(beam);
    if (!status)
        status = plas_beam_capture(beam, &result->loaded);
    if (!status)
        status = record_loading(beam, result);
    if (status)
        return status;
    if (isnan(result->x_reversal) && beam->options.ignore_history)
        result->x_reversal = beam->x_reversal;
    if (!remembered) { /* the last state then tells where the beam has yielded */
        plas_beam_trace_free(&beam->trace);
        status = plas_beam_trace_step(beam, NULL);
    }
    plas_beam_measure_amplification(beam);
    result->error = plas_beam_mesh_error(beam) + leg.error * beam->amplification;
    result->cells = beam->cell_count;
    return status || !beam->options.unload ? status : unload(beam, result, leg);
}

typedef struct {
    double w, w_residual, limit;
} outcome;

/* How far two passes differ; NAN unless both carried the load, or neither did. */
static double difference(outcome a, outcome b, double w_scale) {
    if (!isnan(a.limit) || !isnan(b.limit))
        return fabs(a.limit / b.limit - 1);
    return (fabs(fabs(a.w) - fabs(b.w)) + fabs(fabs(a.w_residual) - fabs(b.w_residual))) / w_scale;
}

static double carried(const plas_beam *beam) {
    return beam->load.constant < 1 ? beam->load.constant : beam->load.variable;
}

/* Finer cells and fibres for the next pass. Its agreement with the last would prove nothing about
 * cells that had stayed the same. */
static plas_status sharpen(plas_beam *beam, double *threshold) {
    bool changed = false, finer = beam->doubts_fibres;
    int tries = plas_beam_mesh_error(beam) > beam->options.tolerance / 2 ? 4 : 1;
    plas_status status = PLAS_OK;
    for (int i = 0; i < tries && !status && !changed; i++) {
        status = plas_beam_refine(beam, *threshold, &changed);
        *threshold /= 2;
    }
    beam->fineness *= finer ? 2 : 1;
    for (int i = 0; finer && !status && i < beam->section_count; i++)
        status = plas_beam_make_fibres(beam, &beam->sections[i]);
    return status;
}

static plas_status march_until_accurate(plas_beam *beam, plas_deflection *result) {
    double tolerance = beam->options.tolerance, threshold = CELL_SHARE * tolerance;
    beam_leg leg = {.resolution = PLAS_DEFLECTION_MARGIN,
                    .w_scale = beam->peak_w > 0 ? beam->peak_w : 1,
                    .step_error = STEP_SHARE * tolerance / beam->amplification,
                    .visit = plas_beam_trace_step};
    bool carried_all = beam->load.constant == 1 && beam->load.variable == beam->options.factor;
    outcome last = {NAN, NAN, carried_all ? NAN : carried(beam)}; /* as found without history */
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        plas_status status = march(beam, result, leg);
        if (status == PLAS_COLLAPSE && carried_all && !may_peak(beam) && !is_too_steep(beam) &&
            carried(beam) / beam->options.factor < 0.999)
            return PLAS_NO_CONVERGENCE; /* it has carried more, and history cannot change that */
        if ((status && status != PLAS_COLLAPSE) ||
            (status && (!beam->has_fibres || is_too_steep(beam))))
            return status;
        outcome now = {result->loaded.w_max, result->residual.w_max, status ? carried(beam) : NAN};
        /* The error is at most a few times what the last refinement changed. */
        double change = difference(now, last, beam->peak_w);
        result->error =
            status || beam->doubts_fibres ? 3 * change : fmin(result->error, 3 * change);
        /* A peak that is clearly below the load is not worth many passes. */
        double excess = now.limit == beam->load.variable ? beam->options.factor / now.limit - 1 : 0;
        if (result->error <= tolerance ||
            (pass > 0 && result->error < 0.1 && excess > 3 * result->error))
            return status;
        last = now;
        leg.step_error /= 4;
        status = sharpen(beam, &threshold);
        if (status)
            return status;
    }
    return plas_fail(beam->context, PLAS_NO_CONVERGENCE,
                     (plas_fault){.reason = "the deflection is still uncertain by {value} of "
                                            "itself on the finest steps",
                                  .remedy = "move the load away from collapse, or give a larger "
                                            "tolerance",
                                  .value = result->error});
}

static double to_figures(double value, int figures) {
    double unit = pow(10, floor(log10(fabs(value))) + 1 - figures);
    return value == 0 ? 0 : round(value / unit) * unit;
}

static plas_status report_stop(plas_beam *beam, plas_deflection *result, plas_status status) {
    bool constant = beam->load.constant < 1 || beam->options.factor == 0;
    plas_fault fault = {.value = constant ? beam->load.constant : beam->load.variable};
    if (status == PLAS_NO_CONVERGENCE) {
        fault.reason = constant ? "no equilibrium was found past {value} of the constant loads"
                                : "no equilibrium was found past the load factor {value}";
        fault.remedy = "compare with `solve limit` or `solve pushover`";
        return plas_fail(beam->context, status, fault);
    }
    result->factor_limit = constant ? NAN : fault.value;
    if (is_too_steep(beam)) {
        fault.value = to_figures(fault.value, 2);
        fault.reason = constant ? "the slope reaches 0.5 rad under about {value} of the constant "
                                  "loads, and this theory holds only for small slopes"
                                : "the slope reaches 0.5 rad at a load factor of about {value}, "
                                  "and this theory holds only for small slopes";
        fault.remedy = "`solve pushover` follows large displacements";
        return plas_fail(beam->context, PLAS_OUT_OF_RANGE, fault);
    }
    bool peaks = may_peak(beam);
    if (beam->has_fibres && !isnan(result->error)) /* it depends on the steps */
        fault.value = to_figures(fault.value, result->error < 1e-3   ? 4
                                              : result->error < 0.01 ? 3
                                                                     : 2);
    fault.reason = constant ? "the beam carries only {value} of its constant loads"
                   : peaks  ? "the load peaks at the factor {value}, so the beam cannot carry it"
                            : "the beam collapses at the load factor {value}";
    fault.remedy = constant ? "lower them, or strengthen the beam"
                            : "lower the loads or `factor`, or strengthen the beam";
    return plas_fail(beam->context, status, fault);
}

static plas_status analyse(plas_beam *beam, plas_deflection *result) {
    plas_status status = fit_cells(beam, CELL_SHARE * beam->options.tolerance);
    /* A peak in second order depends on the history, and long steps may have leapt over one. */
    bool limit_holds = beam->options.level == PLAS_LEVEL_FIRST_ORDER || is_too_steep(beam);
    if (stopped_short(status) && limit_holds && !is_too_steep(beam))
        status = load_up(beam, &(beam_leg){.resolution = PLAS_DEFLECTION_MARGIN,
                                           .near_limit = beam->peak_M > 0});
    if (!status || (stopped_short(status) && !limit_holds))
        status = march_until_accurate(beam, result);
    bool explained = status == PLAS_NO_CONVERGENCE && beam->context->fault.reason;
    return stopped_short(status) && !explained ? report_stop(beam, result, status) : status;
}

static plas_status check_options(plas_deflection_options *options, plas_context *context) {
    plas_fault fault = {0};
    if (options->tolerance == 0)
        options->tolerance = PLAS_DEFLECTION_TOLERANCE;
    if (options->level == 0)
        options->level = PLAS_LEVEL_FIRST_ORDER;
    if (!(options->tolerance >= PLAS_DEFLECTION_MIN_TOLERANCE &&
          options->tolerance <= PLAS_DEFLECTION_MAX_TOLERANCE))
        fault.reason = "the tolerance must lie between 1e-6 and 0.1";
    else if (options->level > PLAS_LEVEL_FIRST_ORDER)
        fault.reason = "the level must be 1, 2 or 3";
    else if (!isfinite(options->factor))
        fault.reason = "the load factor must be finite";
    return fault.reason ? plas_fail(context, PLAS_INVALID, fault) : PLAS_OK;
}

plas_status plas_deflection_solve(const plas_frame *frame, const plas_deflection_options *options,
                                  plas_deflection *result, plas_context *context) {
    plas_context own = {0};
    *result = (plas_deflection){.x_reversal = NAN, .factor_limit = NAN, .error = NAN};
    plas_beam *beam = result->beam = calloc(1, sizeof *beam);
    if (!beam)
        return PLAS_NO_MEMORY;
    beam->options = *options;
    beam->fineness = 1;
    beam->context = context ? context : &own;
    beam->context->fault = (plas_fault){0};
    plas_status status = check_options(&beam->options, context);
    if (!status)
        status = plas_beam_lay_out(beam, frame);
    if (!status)
        status = plas_beam_first_mesh(beam);
    if (!status)
        status = analyse(beam, result);
    result->held_twice = beam->first_hold != beam->last_hold;
    result->shared = beam->shares_horizontal;
    result->iterations = beam->iterations;
    beam->context = NULL;
    plas_beam_free_mesh(beam);
    return status;
}

void plas_deflection_free(plas_deflection *result) {
    plas_beam *beam = result->beam;
    if (beam) {
        for (int i = 0; i < beam->section_count; i++) {
            plas_section_free(beam->sections[i].owned);
            plas_beam_free_fibres(&beam->sections[i]);
        }
        plas_beam_trace_free(&beam->trace);
        free(beam->sections);
        free(beam->joints);
        free(beam->pieces);
    }
    free(beam);
    plas_beam_state_free(&result->loaded);
    plas_beam_state_free(&result->residual);
    free(result->path);
    *result = (plas_deflection){0};
}
