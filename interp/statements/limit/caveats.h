/* What the plastic analyses of frames say about their own standing. */
#ifndef INTERP_STATEMENTS_LIMIT_CAVEATS_H
#define INTERP_STATEMENTS_LIMIT_CAVEATS_H

#include "interp/statements/frame/frame.h"
#include "runtime/limit/limit.h"

/* Warns of high axial force and of buckling, with `remedy` for the first. */
void warn_of_caveats(Vm *vm, const FrameModel *model, const plas_limit_caveats *caveats,
                     const char *remedy);

/* Finds the caveats of a limit analysis and warns of them, and of bows and springs. */
plas_limit_caveats review_limit(Vm *vm, const FrameModel *model, const plas_limit *limit,
                                plas_interaction interaction);

/* The same for what the model alone shows. */
void review_model(Vm *vm, const FrameModel *model);

#endif
