#ifndef INTERP_CLI_HEAP_H
#define INTERP_CLI_HEAP_H

/* Asks for the heap in huge pages, where the system has them. The faults of small pages take up to
 * a third of a run's time. Call it first. */
void prepare_heap(void);

#endif
