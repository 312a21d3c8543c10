#include "interp/statements/bar/dynamic.h"
#include "interp/statements/statement.h"

static void release_motion(void *motion) {
    plas_fibre_dynamic_free(motion);
}

typedef struct {
    plas_fibre_dynamic motion;
    double load_end;
} Followed;

static void fill_history(Vm *vm, Table *table, const void *data) {
    const Followed *followed = data;
    const plas_fibre_dynamic *motion = &followed->motion;
    for (int i = 0; i < motion->count; i++) {
        const plas_motion_point *at = &motion->history[i];
        bool unloaded = at->t >= followed->load_end && at->P == 0;
        table_numbers(vm, table, (double[]){at->t, at->P, at->w, at->v}, 4);
        table_text(vm, table, unloaded ? "free" : at->t >= motion->t_yield ? "yielded" : "elastic");
    }
}

static const char *verdict(const plas_fibre_dynamic *motion) {
    if (motion->squashed)
        return "The section is squashed at {t_collapse}.";
    if (isnan(motion->t_yield))
        return motion->collapsed ? "The bar buckles elastically, and has folded by {t_collapse}."
                                 : "The bar stays elastic, and swings out to {w_max}.";
    if (motion->collapsed)
        return "The bar yields at {t_yield} and collapses at {t_collapse}.";
    return isnan(motion->w_perm)
               ? "The bar yields at {t_yield}, and swings out to {w_max}."
               : "The bar yields at {t_yield}, and the bow grows for good by {w_perm}.";
}

const plas_fibre_dynamic *report_fibre_motion(Vm *vm, Result *result, const BarModel *model) {
    const Call *call = result->call;
    plas_fibre_dynamic_options options = {.tolerance = arg_number(call, "tolerance"),
                                          .until = fmax(arg_number(call, "until"), 0),
                                          .damping = arg_number(call, "damping"),
                                          .axial_inertia = arg_flag(call, "axial_inertia")};
    Followed *followed = scratch(vm, 1, sizeof *followed);
    plas_fibre_dynamic *motion = &followed->motion;
    followed->load_end = plas_axial_end(&model->load);
    defer(vm, release_motion, motion);
    plas_status status =
        plas_fibre_dynamic_solve(&model->bar, &model->load, &options, motion, solver_context(vm));
    result_lazy_table(vm, result, "history", fill_history, followed);
    if (status == PLAS_NO_CONVERGENCE && motion->count > 0) {
        result->is_partial = true;
        result->verdict = "The motion could not be followed; its history so far is kept.";
    }
    check_status(vm, call->span, status);

    bool squashed_at_once = motion->squashed && motion->t_collapse == 0;
    const NamedNumber numbers[] = {{"P_euler", plas_euler_load(&model->bar)},
                                   {"t_yield", motion->t_yield},
                                   {"w_end", motion->w_end},
                                   {"v_end", motion->v_end},
                                   {"w_max", squashed_at_once ? NAN : motion->w_max},
                                   {"t_max", motion->collapsed ? NAN : motion->t_max},
                                   {"w_perm", motion->w_perm},
                                   {"w_residual", motion->w_residual},
                                   {"t_collapse", motion->t_collapse},
                                   {"work", motion->work},
                                   {"dissipated", motion->dissipated},
                                   {"energy_error", motion->energy_error},
                                   {"error", motion->accuracy.error}};
    report_numbers(vm, result, numbers, COUNT_OF(numbers));
    result_flag(vm, result, "collapsed", motion->collapsed);
    result->verdict = verdict(motion);
    if (motion->accuracy.error > options.tolerance)
        warn(vm, call->span, "the collapse itself is certain: the finest passes all find it",
             "t_collapse is uncertain by %s, which is more than the tolerance",
             shown(vm, motion->accuracy.error, MEASURE_PERCENT));
    if (options.until > 0 && !motion->collapsed && isnan(motion->w_residual))
        result_note(vm, result,
                    "The motion was followed only to %s. The permanent set needs a full period of "
                    "free vibration after the load.",
                    shown(vm, options.until, MEASURE_TIME));
    return motion;
}
