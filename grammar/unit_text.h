/* The spelling of a unit: names joined by * and /, with powers and brackets, and no spaces. */
#ifndef GRAMMAR_UNIT_TEXT_H
#define GRAMMAR_UNIT_TEXT_H

#include "grammar/symbol.h"

enum { MAX_UNIT_FACTORS = 8 };

typedef struct {
    int start, length; /* of the name, within the unit's text */
    double power;
} UnitFactor;

typedef struct {
    int length, count;
    UnitFactor factors[MAX_UNIT_FACTORS];
} UnitText;

/* Reads as much of `text` as is a unit, and returns false if none is. The first name may be
 * anything; a later one must be a known unit, so that `6 m/L` divides by the variable L. */
bool scan_unit(const char *text, const Symbols *symbols, UnitText *unit);

int name_length(const char *text);  /* 0 unless a name starts here */
int blank_length(const char *text); /* spaces of any kind, within the line */

/* Reads a power written in superscripts, as in cm², and returns its length in bytes. */
int scan_superscript(const char *text, double *power);

#endif
