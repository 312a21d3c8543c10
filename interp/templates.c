#include "interp/templates.h"

#include <string.h>

#include "interp/script.h"

const char *const library_templates[] = {"portal", "gable", "continuous", "multistorey", NULL};

void load_named_templates(Session *session) {
    for (const char *const *name = library_templates; *name; name++)
        if (symbol_find(&session->symbols, *name, strlen(*name)))
            import_module(session, *name);
}

void load_all_templates(Session *session) {
    for (const char *const *name = library_templates; *name; name++)
        import_module(session, *name);
}
