#include "interp/statements/limit/caveats.h"

#include "interp/statements/statement.h"

void warn_of_caveats(Vm *vm, const FrameModel *model, const plas_limit_caveats *caveats,
                     const char *remedy) {
    Span span = model->solve->span;
    if (caveats->axial_member >= 0)
        warn(vm, span, remedy,
             "the axial force in %s is %.0f%% of its squash load and lowers its plastic moment, so "
             "the answer may be unsafe",
             frame_member_title(vm, model, caveats->axial_member), 100 * caveats->axial_ratio);
    const char *second_order = "allow for it with `solve hinges order=2` or `solve pushover`";
    if (caveats->critical == 0)
        warn(vm, span, "see `solve buckling`",
             "the constant loads alone buckle the structure elastically, so the answer is unsafe");
    else if (isfinite(caveats->critical))
        warn(vm, span, second_order,
             "the elastic critical factor, %.3g, is under ten times the collapse factor, so the "
             "answer is unsafe: the Merchant-Rankine estimate is %.3g",
             caveats->critical, caveats->merchant_rankine);
}

static bool has_curved_law(const plas_section *section) {
    for (int i = 0; section && i < section->material_count; i++) {
        plas_law law = section->materials[i].law;
        if (law != PLAS_LAW_PLASTIC && law != PLAS_LAW_RIGID_PLASTIC && law != PLAS_LAW_ELASTIC)
            return true;
    }
    return false;
}

void review_model(Vm *vm, const FrameModel *model) {
    frame_warn_of_bows(vm, model);
    for (int m = 0; m < model->frame.member_count; m++)
        if (has_curved_law(model->members[m].section)) {
            assume(vm, "materials are perfectly plastic at fy, whatever the shape of their curve");
            break;
        }
    for (int i = 0; i < PLAS_NODE_DOFS * model->frame.node_count; i++)
        if (model->nodes[i / PLAS_NODE_DOFS].spring[i % PLAS_NODE_DOFS] > 0) {
            assume(vm, "springs never yield");
            return;
        }
}

plas_limit_caveats review_limit(Vm *vm, const FrameModel *model, const plas_limit *limit,
                                plas_interaction interaction) {
    plas_limit_caveats caveats;
    frame_check(vm, model, plas_limit_review(limit, interaction, &caveats, solver_context(vm)));
    warn_of_caveats(vm, model, &caveats, "allow for it with `solve limit interaction=exact`");
    if (limit->factor == 0)
        warn(vm, model->solve->span,
             "look for cables that are pushed, or constant loads at the limit",
             "the least scaled load sets it moving: %s gives way at once",
             frame_member_title(vm, model, limit->hinges[0].member));
    review_model(vm, model);
    return caveats;
}
