/* Elastic analysis of frames. Members stretch and bend but do not shear, and each is solved from
 * its differential equation, so dividing one changes nothing. Rigid members are exactly rigid. */
#ifndef PLAS_FRAME_ELASTIC_H
#define PLAS_FRAME_ELASTIC_H

#include "runtime/frame/state.h"

/* The state under the constant loads and `factor` times the others. Cables go slack. Second order
 * takes equilibrium in the displaced shape, for small slopes, and includes bows; there
 * PLAS_COLLAPSE says that the frame buckles first, at the factor {value}. */
plas_status plas_elastic(const plas_frame *frame, bool second_order, double factor,
                         plas_frame_state **state, plas_context *context);

/* Load factors at the end of the elastic range. Either is NAN when a section lacks the data or it
 * is never reached, and 0 when the constant loads alone reach it. */
typedef struct {
    double yield; /* a fibre yields under N and M */
    double hinge; /* M reaches Mp, or N reaches Np in a truss member or cable */
} plas_elastic_limits;

plas_status plas_elastic_find_limits(const plas_frame *frame, bool second_order,
                                     plas_elastic_limits *limits, plas_context *context);

/* ---- Many first-order load cases from one factorisation. Cables act as bars. ---- */

typedef struct plas_linear_frame plas_linear_frame;

/* Checks the frame, which must outlive the result. */
plas_status plas_linear_frame_create(const plas_frame *frame, plas_linear_frame **linear,
                                     plas_context *context);
void plas_linear_frame_free(plas_linear_frame *linear);

/* Fills `forces` (one for each member) and, unless NULL, displacements[PLAS_NODE_DOFS * node +
 * dof]. The loading may be of any frame with the same nodes and members. */
plas_status plas_linear_frame_solve(plas_linear_frame *linear, const plas_loading *loading,
                                    plas_basic_forces *forces, double *displacements,
                                    plas_context *context);

#endif
