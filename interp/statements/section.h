/* From the model's `material` and `section` statements to what libplas computes with. All that
 * these return lasts as long as the result, and whatever they assume is listed in it. */
#ifndef INTERP_STATEMENTS_SECTION_H
#define INTERP_STATEMENTS_SECTION_H

#include "interp/call.h"
#include "runtime/section/section.h"

/* The declaration that `user` names with `material=`, which may be a preset. Without that key, or
 * for a NULL `user`, the unnamed material; without one of those, mild_steel, as an assumption. */
const Call *material_declaration(Vm *vm, const Call *user);
const plas_material *material_of(Vm *vm, const Call *declaration);

/* Remembers the sections built so far, for an analysis that asks for many. */
typedef struct SectionCache SectionCache;
SectionCache *section_cache(Vm *vm);

/* A section with the names it goes by. */
typedef struct {
    const plas_section *section;
    const Call *declaration; /* NULL for a catalogue shape that was named but not declared */
    const char *name;        /* its own name, else its kind: "rafter", "IPE300", "rect" */
} NamedSection;

/* The section that `user` (a bar, beam, segment, member or solve) names with `section=`, which may
 * be a catalogue shape. Without that key it is the unnamed section, and an error if there is none.
 * An I2pt with no depth takes L/25 when the structure is a bar. `cache` may be NULL. */
NamedSection section_for(Vm *vm, SectionCache *cache, const Call *user);

enum {
    SECTION_NEEDS_SHAPE = 1, /* anything but `generic` */
    SECTION_NEEDS_A = 2,
    SECTION_NEEDS_I = 4,
    SECTION_NEEDS_E = 8,
    SECTION_NEEDS_MP = 16,
    SECTION_NEEDS_NP = 32,
    SECTION_NEEDS_MASS = 64,
    SECTION_NEEDS_EA = SECTION_NEEDS_A | SECTION_NEEDS_E,
    SECTION_NEEDS_EI = SECTION_NEEDS_I | SECTION_NEEDS_E
};

/* Fails, naming the parameter to give, unless the section has all of `needs`. */
void section_require(Vm *vm, NamedSection section, int needs);

#endif
