/* All that the file of a statement needs. docs/architecture.md shows how to write one. */
#ifndef INTERP_STATEMENTS_STATEMENT_H
#define INTERP_STATEMENTS_STATEMENT_H

#include <math.h>

#include "interp/call.h"
#include "interp/solver.h"

#endif
