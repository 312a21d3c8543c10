/* What the `section` statements and the building of sections share. */
#ifndef INTERP_STATEMENTS_SECTION_SHAPES_H
#define INTERP_STATEMENTS_SECTION_SHAPES_H

#include "interp/statements/section.h"

enum { CATALOGUE_TAG = -1 }; /* the other kinds are tagged with their plas_shape_kind */

/* All that a declaration says of its shape, but for the parts of a built section. */
plas_shape declared_shape(Vm *vm, const Call *declaration);

/* Fails at `span` if it cannot be built; it is freed with the statement or the result. */
const plas_section *create_section(Vm *vm, const plas_shape *shape, const plas_material *material,
                                   Span span);

/* In a sweep, lists the assumption without its numbers, which would cost more to write at every
 * point than a formula takes to solve. Elsewhere it does nothing, and returns false. */
static inline bool assumed_briefly(Vm *vm, const char *assumption) {
    if (vm->point && vm->result)
        remark(&vm->result->assumed, assumption);
    return vm->point != NULL;
}

#endif
