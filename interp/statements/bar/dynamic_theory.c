#include <stdlib.h>

#include "interp/statements/bar/dynamic.h"
#include "interp/statements/statement.h"

/* Below this ratio of plastic to elastic energy, rigid halves are a poor picture of the bar. */
static const double LEAST_ENERGY_RATIO = 3;

static const char *const TRY_FIBRE = "`solve dynamic method=fibre` has no such limit";

void fill_pulse_history(Vm *vm, Table *table, const void *model) {
    static const char *const phases[] = {"elastic", "one hinge", "three hinges", "arrested",
                                         "free"};
    const BarModel *given = model;
    plas_pulse_sample *samples;
    int count;
    check_status(
        vm, vm->statement,
        plas_pulse_history(&given->bar, &given->load, &samples, &count, solver_context(vm)));
    defer(vm, free, samples);
    for (int i = 0; i < count; i++) {
        const plas_pulse_sample *at = &samples[i];
        table_numbers(vm, table, (double[]){at->t, at->P, at->w, at->v}, 4);
        table_text(vm, table, phases[at->phase]);
    }
}

static const char *verdict(const plas_pulse *pulse) {
    switch (pulse->outcome) {
    case PLAS_PULSE_COLLAPSES:
        return "A hinge forms at {t_hinge}, and the bar collapses at {t_collapse}.";
    case PLAS_PULSE_YIELDS_LATE:
        return "The bar is elastic when the load ends, but moves fast enough to yield afterwards.";
    case PLAS_PULSE_SKIPS_PHASE_ONE:
        return "A hinge forms at {t_hinge}; the theory cannot follow the bar further.";
    case PLAS_PULSE_RAMP_HINGE:
        return "A hinge forms at {t_hinge}, when the load has reached {P_hinge}.";
    case PLAS_PULSE_COMPLETE:
        break;
    }
    if (pulse->motion == PLAS_MOTION_SQUASH)
        return "The section is squashed: the load reaches {N0}.";
    if (pulse->motion != PLAS_MOTION_ELASTIC)
        return "A hinge forms at {t_hinge}, and the bow grows for good by {w_perm}.";
    return isnan(pulse->t_needed) ? "The bar stays elastic, and swings out to {w_max}."
                                  : "The bar stays elastic: the load ends before the {t_needed} "
                                    "that it needs to yield.";
}

Value pulse_collapses(const plas_pulse *pulse) {
    if (pulse->outcome == PLAS_PULSE_COMPLETE)
        return boolean_value(pulse->motion == PLAS_MOTION_SQUASH);
    return pulse->outcome == PLAS_PULSE_COLLAPSES ? boolean_value(true) : NONE;
}

static void warn_of_limits(Vm *vm, const BarModel *model, const plas_pulse *pulse) {
    Span load = model->load_declaration->span;
    if (pulse->outcome == PLAS_PULSE_SKIPS_PHASE_ONE)
        warn(vm, load, TRY_FIBRE,
             "the hinge forms past 9 Mp/P, where the theory needs three at once: the load is too "
             "near the squash load or too far above the Euler load");
    if (pulse->outcome == PLAS_PULSE_YIELDS_LATE)
        warn(vm, load, TRY_FIBRE, "the theory has no hinge that forms after the load has ended");
    if (pulse->energy_ratio < LEAST_ENERGY_RATIO)
        warn(vm, load, TRY_FIBRE,
             "the energy ratio is below %d: the elastic bending that the theory drops after yield "
             "matters here, so w_perm is rough",
             (int)LEAST_ENERGY_RATIO);
    double peak = fmin(pulse->P_hinge, plas_axial_peak(&model->load));
    if (pulse->motion != PLAS_MOTION_SQUASH && peak > 4 * pulse->P_euler)
        warn(vm, load, "treat the result as a lower bound on the damage",
             "above four times the Euler load, bows of two or more half waves grow too, and the "
             "theory has only one");
    if (fmax(pulse->w_max, fmax(pulse->w_end, pulse->w_hinge)) > LARGE_DEFLECTION * model->bar.L)
        warn(vm, load, TRY_FIBRE,
             "the deflection passes a tenth of the length, and the theory takes it to be small");
}

static void add_notes(Result *result, const plas_pulse *pulse) {
    if (pulse->outcome == PLAS_PULSE_RAMP_HINGE)
        remark(&result->notes, "Under a ramp the theory ends at the hinge; method=fibre goes on.");
    if (!(pulse->w_perm > 0))
        return;
    remark(&result->notes,
           "The theory tends to underestimate w_perm; method=all shows by how much.");
    if (pulse->phase2)
        remark(&result->notes, "It leaves out the travel after the load, which is large here.");
    else if (pulse->w_coast_net > 0)
        remark(&result->notes,
               "It leaves out the travel after the load: {w_coast_net} to {w_coast}.");
}

void report_pulse_theory(Vm *vm, Result *result, const BarModel *model, const plas_pulse *pulse) {
    static const char *const motions[] = {"elastic",     "accelerated", "decelerated-accelerated",
                                          "decelerated", "critical",    "squash",
                                          NULL};
    bool squashed = pulse->motion == PLAS_MOTION_SQUASH, hinged = !isnan(pulse->t_hinge);
    bool ramp = model->load.kind == PLAS_AXIAL_RAMP;
    if (motions[pulse->motion])
        result_text(vm, result, "motion", motions[pulse->motion]);
    const NamedNumber numbers[] = {{"P_euler", pulse->P_euler},
                                   {"N0", pulse->N0},
                                   {"M0", pulse->M0},
                                   {"P_min", pulse->P_min},
                                   {"t_min", pulse->t_min},
                                   {"t_needed", hinged ? NAN : pulse->t_needed},
                                   {"t_hinge", pulse->t_hinge},
                                   {"P_hinge", ramp ? pulse->P_hinge : NAN},
                                   {"w_hinge", pulse->w_hinge},
                                   {"v_hinge", pulse->v_hinge},
                                   {"Mp", pulse->Mp},
                                   {"t_stop", pulse->t_stop},
                                   {"w_end", pulse->w_end},
                                   {"v_end", pulse->v_end},
                                   {"w_max", pulse->w_max},
                                   {"M_free", pulse->M_free},
                                   {"w_perm", pulse->w_perm},
                                   {"w_residual", pulse->w_residual},
                                   {"w_coast", pulse->w_coast},
                                   {"t_coast", pulse->t_coast},
                                   {"w_coast_net", pulse->w_coast_net},
                                   {"energy_ratio", pulse->energy_ratio},
                                   {"energy_ratio_paper", pulse->energy_ratio_paper},
                                   {"w_phase2", pulse->w_phase2},
                                   {"t_phase2", pulse->t_phase2},
                                   {"x_hinge", pulse->x_hinge},
                                   {"t_collapse", pulse->t_collapse},
                                   {"w_collapse", pulse->w_collapse}};
    report_numbers(vm, result, numbers, COUNT_OF(numbers));
    if (pulse->outcome != PLAS_PULSE_RAMP_HINGE)
        result_flag(vm, result, "phase2", pulse->phase2);
    result_value(vm, result, "collapsed", pulse_collapses(pulse));
    result->verdict = verdict(pulse);
    add_notes(result, pulse);
    warn_of_limits(vm, model, pulse);
    if (!squashed)
        result_lazy_table(vm, result, "history", fill_pulse_history, model);
}
