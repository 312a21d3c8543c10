/* The mesh of a bar. It lies along x and is bowed towards -y; a unit factor is a unit of thrust. */
#ifndef PLAS_FIBRE_BAR_MODEL_INTERNAL_H
#define PLAS_FIBRE_BAR_MODEL_INTERNAL_H

#include "runtime/fibre/bar_internal.h"
#include "runtime/fibre/model_internal.h"

struct plas_fibre_bar {
    plas_model model;
    plas_fibres fibres;
    double e;
    double copies; /* 2 when the mesh is one half of a symmetric bar */
    int sway;      /* the unknown uy where the bow peaks */
    int thrust;    /* the unknown ux of the loaded end, which moves towards -x */
};

typedef enum {
    PLAS_MESH_FOR_PEAK, /* one smooth shape, which half as many elements hold */
    PLAS_MESH_FOR_HISTORY,
    PLAS_MESH_FOR_WAVES /* the whole bar, as axial waves are not symmetric */
} plas_bar_mesh;

plas_status plas_fibre_bar_build(const plas_bar *bar, int level, plas_kinematics kinematics,
                                 plas_bar_mesh mesh, plas_fibre_bar *built, plas_context *context);
void plas_fibre_bar_release(plas_fibre_bar *bar);

/* PLAS_INVALID unless the bar has what the fibre solver needs. */
plas_status plas_fibre_bar_check(const plas_bar *bar, plas_context *context);

#endif
