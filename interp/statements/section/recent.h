/* The section that an interpreter built last. A sweep or a loop mostly asks for it again. */
#ifndef INTERP_STATEMENTS_SECTION_RECENT_H
#define INTERP_STATEMENTS_SECTION_RECENT_H

#include "interp/call.h"
#include "runtime/section/section.h"

/* The section of this declaration and material, which lasts as long as scratch memory. `depth`, if
 * not 0, replaces its own. `material` is NULL for a generic section that needs none. */
const plas_section *recent_section(Vm *vm, const Call *declaration, const Call *material,
                                   double depth);

#endif
