#ifndef INTERP_CLI_CORES_H
#define INTERP_CLI_CORES_H

/* How many cores this process may run on, which a batch system may have limited. */
int usable_cores(void);

#endif
