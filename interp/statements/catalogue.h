/* The rolled shapes of stdlib/sections/, read when first asked for. */
#ifndef INTERP_STATEMENTS_CATALOGUE_H
#define INTERP_STATEMENTS_CATALOGUE_H

#include "runtime/section/section.h"

#define CATALOGUE_FAMILIES "IPE", "HEA", "HEB", "HEM", "W", "UB", "UC"

typedef struct {
    char name[24];
    char family[4];
    double h, b, tw, tf, r;
} CatalogueEntry;

const CatalogueEntry *catalogue_at(int index);          /* NULL past the last */
const CatalogueEntry *catalogue_find(const char *name); /* in either letter case; or NULL */

/* Upright, and free of residual stress. */
plas_shape catalogue_shape(const CatalogueEntry *entry);

#endif
