/* The model: the statements that describe it, kept as they were checked. Nothing in it refers to
 * anything else until an analysis resolves the names. Copies share until one of them changes. */
#ifndef INTERP_MODEL_H
#define INTERP_MODEL_H

#include "interp/values/value.h"

typedef struct Call Call;

enum { MAX_DECLARATIONS = 1000000 }; /* of each part */

typedef enum {
    PART_MATERIAL,
    PART_SECTION,
    PART_SPAN, /* the bar or the beam */
    PART_SEGMENT,
    PART_HINGE,
    PART_NODE,
    PART_MEMBER,
    PART_SUPPORT,
    PART_LOAD,
    PART_COUNT
} Part;

typedef enum { STRUCTURE_NONE, STRUCTURE_BAR, STRUCTURE_BEAM, STRUCTURE_FRAME } Structure;

typedef struct {
    Structure structure;
    struct Declarations *parts[PART_COUNT];
} Model;

/* Replaces, in its place, the declaration with the same key; a NULL key always adds.
 * The unnamed material, section, bar, beam and axial load have the key "". */
void model_put(Vm *vm, Part part, const char *key, const Call *call);

/* A change of kind drops the old structure with its supports and loads, with a note. */
void model_use_structure(Vm *vm, Structure structure, Span span);

int model_count(const Model *model, Part part);
const Call *model_at(const Model *model, Part part, int index); /* in the order first declared */
int model_find(const Model *model, Part part, const char *key); /* -1 if there is none */
const Call *model_get(const Model *model, Part part, const char *key); /* or NULL */

/* The position of what the argument `key` names: its bare word first, then the variable of that
 * name. model_search() gives -1 where model_lookup() fails with a suggestion. */
int model_search(const Model *model, Part part, const Call *call, const char *key);
int model_lookup(Vm *vm, Part part, const Call *call, const char *key);

/* What the standard library declared: the presets. */
const Model *library_model(const Vm *vm);

void model_unshare(Vm *vm); /* gives vm->model sets of its own */
void model_clear(Model *model, Part part);
Model model_copy(const Model *model);
void model_release(Model *model);

#endif
