/* Whether a frame is one piece and no mechanism, from its geometry alone. */
#ifndef PLAS_FRAME_STABILITY_INTERNAL_H
#define PLAS_FRAME_STABILITY_INTERNAL_H

#include "runtime/frame/frame.h"

/* The nodes and members must be valid. */
plas_status plas_frame_check_stability(const plas_frame *frame, plas_context *context);

#endif
