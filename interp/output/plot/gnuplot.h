/* Has gnuplot draw a page. */
#ifndef INTERP_OUTPUT_PLOT_GNUPLOT_H
#define INTERP_OUTPUT_PLOT_GNUPLOT_H

#include "interp/output/plot/page.h"

typedef enum { DEVICE_SVG, DEVICE_PNG, DEVICE_PDF, DEVICE_TERMINAL } Device;

/* The bytes of the picture. Failures are reported at `span`. */
const Text *render(Vm *vm, const Page *page, Device device, Span span);

/* What gnuplot writes when given the script. No shell is involved, and it is given no file. */
Text *run_gnuplot(Vm *vm, const Text *script, Span span);

#endif
