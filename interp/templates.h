/* The standard library's templates. Reading them takes as long as all the rest of starting up, so
 * each is read only when a script names it. */
#ifndef INTERP_TEMPLATES_H
#define INTERP_TEMPLATES_H

#include "interp/session.h"

/* Each is also the name of the module that holds it. Ends with NULL. */
extern const char *const library_templates[];

/* Those that have been named so far, or all. Main thread only; none is read twice. */
void load_named_templates(Session *session);
void load_all_templates(Session *session);

#endif
