/* What `solve deflection` shares with its tables. */
#ifndef INTERP_STATEMENTS_BEAM_DEFLECTION_H
#define INTERP_STATEMENTS_BEAM_DEFLECTION_H

#include "interp/statements/frame/frame.h"
#include "runtime/beam/deflection.h"

typedef struct {
    const FrameModel *model;
    plas_deflection solution;
    int intervals; /* of the shape */
} DeflectedBeam;

extern const TableLayout deflection_tables[];

/* All but `methods`. */
void set_deflection_tables(Vm *vm, Result *result, const DeflectedBeam *beam);

#endif
