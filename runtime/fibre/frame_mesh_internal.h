/* The mesh of a frame: its nodes are the joints, and each member is one chain. A chain runs so that
 * its section is the right way up, which may be from the member's end to its start. */
#ifndef PLAS_FIBRE_FRAME_MESH_INTERNAL_H
#define PLAS_FIBRE_FRAME_MESH_INTERNAL_H

#include "runtime/fibre/model_internal.h"
#include "runtime/fibre/pushover.h"

typedef struct {
    int level;
    plas_kinematics kinematics;
    double lean;
    double nudge;      /* a further lean, and a bow of about this share of each member's length */
    const int *pieces; /* the least number of elements in each member */
} plas_mesh_plan;

typedef struct {
    plas_model model;
    plas_fibres *sections;
    int section_count;
    double *places; /* where each element starts along its chain, as a share of the length */
} plas_frame_mesh;

/* Of a frame that has passed plas_frame_check. Release the mesh whatever the status. */
plas_status plas_frame_mesh_build(const plas_frame *frame, const plas_mesh_plan *plan,
                                  plas_frame_mesh *mesh, plas_context *context);
void plas_frame_mesh_release(plas_frame_mesh *mesh);

/* ---- frame_results.c ---- */

/* Raises coarseness[member] to the relative error that the length of its elements is likely to
 * cause at the committed state. */
void plas_frame_mesh_rate(const plas_frame_mesh *mesh, double *coarseness);

/* Fills the result's displacements, reactions, members and stations from the committed state. */
plas_status plas_frame_mesh_report(plas_frame_mesh *mesh, const plas_frame *frame,
                                   plas_pushover *result);

#endif
