/* Why a path failed or fell short, in the terms of the structure. */
#include "runtime/frame/path_internal.h"

plas_status plas_path_explain(const plas_path *path, plas_status status) {
    if (status == PLAS_NO_CONVERGENCE && path->level[0] == 0 && path->level[1] == 0)
        return plas_system_ill_conditioned(&path->system, path->context);
    if (status == PLAS_NO_CONVERGENCE)
        return plas_fail(
            path->context, status,
            (plas_fault){"the loading could not be followed past the factor {value}",
                         path->options.second_order
                             ? "`solve pushover` follows it by its displacements"
                             : "`solve limit` finds the collapse load without following it",
                         .value = path->level[PLAS_SCALED]});
    if (status == PLAS_TOO_LARGE && path->culprit >= 0)
        return plas_fail(path->context, status,
                         (plas_fault){"{member} is too slender for its axial force to be a beam",
                                      "make it type=truss or type=cable", .member = path->culprit});
    return status;
}

plas_status plas_path_fall_short(const plas_path *path) {
    bool constant = path->level[PLAS_CONSTANT] < 1, yields = path->options.rule != PLAS_YIELD_NEVER;
    plas_fault fault = {.member = path->culprit, .value = path->level[!constant]};
    if (path->end == PLAS_PATH_MECHANISM && (!yields || fault.value == 0) && path->culprit >= 0 &&
        path->frame->members[path->culprit].type == PLAS_MEMBER_CABLE) {
        fault.reason = "the structure is unstable once {member} goes slack";
        fault.remedy = "a cable takes no compression: add one that pulls the other way, or use "
                       "type=truss";
        return plas_fail(path->context, PLAS_UNSTABLE, fault);
    }
    if (path->end == PLAS_PATH_DISTORTED) {
        fault.reason = "{member} turns too far: second-order theory holds only for small slopes";
        fault.remedy = "check the loads and their units; `solve buckling` gives the critical load";
        return plas_fail(path->context, PLAS_OUT_OF_RANGE, fault);
    }
    if (path->end == PLAS_PATH_BUCKLED && (!yields || path->gradual)) {
        static const char *const reasons[2][2] = {
            {"the structure buckles at a load factor of {value}",
             "{member} buckles at a load factor of {value}"},
            {"the structure buckles under {value} times its constant loads",
             "{member} buckles under {value} times the constant loads"}};
        fault.reason = reasons[constant][path->gradual && path->culprit >= 0];
        fault.remedy = "reduce the loads or stiffen it; `solve buckling` shows the mode";
    } else if (constant) {
        fault.reason = path->culprit < 0 ? "the constant loads alone collapse the structure: only "
                                           "{value} of them is carried"
                                         : "the constant loads alone collapse the structure: only "
                                           "{value} of them is carried, and {member} gives way";
        fault.remedy = "reduce them or strengthen it";
    } else {
        fault.reason = "the structure collapses at a load factor of {value}";
    }
    return plas_fail(path->context, PLAS_COLLAPSE, fault);
}
