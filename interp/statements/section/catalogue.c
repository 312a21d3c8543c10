#include "interp/statements/catalogue.h"

#include <assert.h>
#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "interp/io/embedded.h"

enum { MAX_ENTRIES = 1024 }; /* twice what the files hold */

static CatalogueEntry entries[MAX_ENTRIES];
static int entry_count;
static pthread_once_t once = PTHREAD_ONCE_INIT;

/* A line is a name, then h, b, tw, tf, and either the root radius or the reach of the fillet from
 * the outer face of the flange. */
static void read_entry(const char *line, double unit, bool reach) {
    assert(entry_count < MAX_ENTRIES);
    CatalogueEntry *entry = &entries[entry_count++];
    size_t length = strcspn(line, ",");
    assert(length < sizeof entry->name);
    memcpy(entry->name, line, length);
    for (size_t i = 0; i + 1 < sizeof entry->family && isalpha((unsigned char)line[i]); i++)
        entry->family[i] = line[i];
    double *sizes[] = {&entry->h, &entry->b, &entry->tw, &entry->tf, &entry->r};
    char *end = strchr(line, ',');
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        *sizes[i] = unit * strtod(end + 1, &end);
    if (reach)
        entry->r -= entry->tf;
}

static void read_file(const char *name, double unit, bool reach) {
    const char *end = strchr(embedded_file(name), '\n');
    for (; end && end[1]; end = strchr(end + 1, '\n'))
        read_entry(end + 1, unit, reach);
}

static void read_files(void) {
    read_file("sections/european.csv", 0.001, false);
    read_file("sections/aisc-w.csv", 0.0254, true);
    read_file("sections/british.csv", 0.001, false);
}

const CatalogueEntry *catalogue_at(int index) {
    pthread_once(&once, read_files);
    return index < entry_count ? &entries[index] : NULL;
}

const CatalogueEntry *catalogue_find(const char *name) {
    const CatalogueEntry *entry;
    for (int i = 0; (entry = catalogue_at(i)); i++)
        if (strcasecmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

plas_shape catalogue_shape(const CatalogueEntry *entry) {
    return (plas_shape){PLAS_SHAPE_I,    .h = entry->h, .b = entry->b, .tw = entry->tw,
                        .tf = entry->tf, .r = entry->r, .rolled = true};
}
